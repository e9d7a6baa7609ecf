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
    """A wire brought to this temperature with this much austenite: 0 from cold, 1 from hot."""
    least, most = (
        np.interp(wire_k - ZERO_C, span, (0.0, 1.0))
        for span in (alloy.heating_c, alloy.cooling_c[::-1])
    )
    return State(wire_k, np.clip(austenite, least, most))


def resistance_factor(alloy: Alloy, state: State) -> Values:
    return 1 + (alloy.resistance_ratio - 1) * state.austenite


def advance(
    wire: HeatBalance,
    alloy: Alloy,
    state: State,
    cold_power_w_m: Values,
    duration_s: float,
    step_k: float = 0.25,
) -> Iterator[tuple[float, State]]:
    """Hold a current for a time, yielding (elapsed, state) after each internal step.

    `cold_power_w_m` is I²R with the resistance of martensite. Each step solves the linearised
    balance exactly, so a thin, fast wire near its steady state takes long steps safely.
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
