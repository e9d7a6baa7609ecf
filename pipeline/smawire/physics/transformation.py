"""The heat balance in time, through the transformation.

The state is enthalpy per kilogram, H = c·T + L·ξ, where ξ is the austenite fraction. ξ moves
linearly across each transformation range and stays put between the two, which is the hysteresis.
Stepping H, not T, keeps latent heat from being skipped or counted twice.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from smawire.physics import Values
from smawire.physics.air import ZERO_C
from smawire.physics.alloy import Alloy
from smawire.physics.heat_balance import HeatBalance


@dataclass(frozen=True)
class State:
    """A temperature in K, and the fraction of the wire that is austenite, from 0 to 1."""

    wire_k: Values
    austenite: Values


def _with_enthalpy(alloy: Alloy, enthalpy: Values, austenite: Values) -> State:
    c, latent = alloy.specific_heat_j_kgk, alloy.latent_heat_j_kg

    def branch(low_c: float, high_c: float) -> Values:
        fraction = (enthalpy - c * (low_c + ZERO_C)) / (c * (high_c - low_c) + latent)
        return np.minimum(np.maximum(fraction, 0.0), 1.0)

    least, most = branch(*alloy.heating_c), branch(*alloy.cooling_c[::-1])
    austenite = np.minimum(np.maximum(austenite, least), most)
    return State((enthalpy - latent * austenite) / c, austenite)


def at_rest(alloy: Alloy, wire_k: Values, austenite: float = 0.0) -> State:
    """The state of a wire that was brought slowly to a temperature in K.

    `austenite` is the fraction that it had on the way: 0 from cold, and 1 from hot.
    """
    least, most = (
        np.interp(wire_k - ZERO_C, span, (0.0, 1.0))
        for span in (alloy.heating_c, alloy.cooling_c[::-1])
    )
    return State(wire_k, np.clip(austenite, least, most))


def resistance_factor(alloy: Alloy, state: State) -> Values:
    """The resistance in this state, over that of the cold wire."""
    return alloy.resistance_factor(state.wire_k, state.austenite)


def advance(
    wire: HeatBalance,
    alloy: Alloy,
    state: State,
    cold_power_w_m: Values,
    duration_s: float,
    step_k: float = 0.25,
) -> Iterator[tuple[float, State]]:
    """Hold a current for a time, yielding the elapsed seconds and the state after each step.

    This is Eq. 12 with the stored heat, m·dH/dt = I²R' − loss, for a wire of one temperature
    (Biot number below 0.1). `cold_power_w_m` is I²R' in W/m, with the cold resistance. Each step
    solves the linearised balance exactly, so a thin, fast wire takes long steps safely.
    `step_k` bounds the heat taken in one step, as kelvin of sensible heat.
    """
    c, mass = alloy.specific_heat_j_kgk, alloy.mass_kg_m(wire.diameter_m)

    def gain(now: State) -> Values:
        return (cold_power_w_m * resistance_factor(alloy, now) - wire.loss_w_m(now.wire_k)) / mass

    elapsed = 0.0
    while elapsed < duration_s:
        left = duration_s - elapsed
        enthalpy = c * state.wire_k + alloy.latent_heat_j_kg * state.austenite
        rate = gain(state)
        nudge = np.copysign(1e-3 * c, rate)
        nudged = _with_enthalpy(alloy, enthalpy + nudge, state.austenite)
        decay = (rate - gain(nudged)) / nudge + 1e-30  # 1/τ
        most = c * np.maximum(step_k, 0.003 * (state.wire_k - wire.ambient_k))
        arrived = np.abs(rate) < decay * c * 1e-3
        safe_s = 1 / (np.abs(rate) / most + 4 * np.abs(decay))
        step = min(left, float(np.min(np.where(arrived, np.inf, safe_s))))
        enthalpy = enthalpy - rate * np.expm1(-decay * step) / decay
        state = _with_enthalpy(alloy, enthalpy, state.austenite)
        elapsed = duration_s if step == left else elapsed + step
        yield elapsed, state
