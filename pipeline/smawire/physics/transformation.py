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

_NUDGE_K = 1e-3  # a wire that is this close to its steady temperature has arrived
_STEP_SHARE = 0.003  # of its rise: a hot wire may take larger steps than `step_k`
_STEPS_IN_A_TIME_CONSTANT = 4


@dataclass(frozen=True)
class State:
    """A temperature in K, and the fraction of the wire that is austenite, from 0 to 1."""

    wire_k: Values
    austenite: Values


def _with_enthalpy(alloy: Alloy, enthalpy: Values, austenite: Values) -> State:
    """The state with this enthalpy in J/kg, for a wire whose austenite fraction was as given.

    The fraction stays as it was, unless the heating or the cooling branch pushes it along.
    """
    c = alloy.specific_heat_j_kgk
    latent = alloy.latent_heat_j_kg

    def fraction_on_branch(low_c: float, high_c: float) -> Values:
        fraction = (enthalpy - c * (low_c + ZERO_C)) / (c * (high_c - low_c) + latent)
        return np.minimum(np.maximum(fraction, 0.0), 1.0)

    least = fraction_on_branch(*alloy.heating_c)
    most = fraction_on_branch(*alloy.cooling_c[::-1])
    austenite = np.minimum(np.maximum(austenite, least), most)
    return State((enthalpy - latent * austenite) / c, austenite)


def at_rest(alloy: Alloy, wire_k: Values, austenite: float = 0.0) -> State:
    """The state of a wire that was brought slowly to a temperature in K.

    `austenite` is the fraction that it had on the way: 0 from cold, and 1 from hot.
    """
    least = np.interp(wire_k - ZERO_C, alloy.heating_c, (0.0, 1.0))
    most = np.interp(wire_k - ZERO_C, alloy.cooling_c[::-1], (0.0, 1.0))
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
    c = alloy.specific_heat_j_kgk
    mass_kg_m = alloy.mass_kg_m(wire.diameter_m)

    def heating_w_kg(now: State) -> Values:
        power_w_m = cold_power_w_m * resistance_factor(alloy, now)
        return (power_w_m - wire.loss_w_m(now.wire_k)) / mass_kg_m

    elapsed_s = 0.0
    while elapsed_s < duration_s:
        enthalpy = c * state.wire_k + alloy.latent_heat_j_kg * state.austenite
        rate = heating_w_kg(state)

        # How fast the heating dies away, which is 1/τ, from a small step in its direction.
        nudge = np.copysign(_NUDGE_K * c, rate)
        nudged = _with_enthalpy(alloy, enthalpy + nudge, state.austenite)
        decay = (rate - heating_w_kg(nudged)) / nudge + 1e-30

        # A step is short while the wire changes. A wire that is steady sets no limit.
        most_heat = c * np.maximum(step_k, _STEP_SHARE * (state.wire_k - wire.ambient_k))
        safe_s = 1 / (np.abs(rate) / most_heat + _STEPS_IN_A_TIME_CONSTANT * np.abs(decay))
        is_steady = np.abs(rate) < decay * c * _NUDGE_K
        remaining_s = duration_s - elapsed_s
        step_s = min(remaining_s, float(np.min(np.where(is_steady, np.inf, safe_s))))

        enthalpy = enthalpy - rate * np.expm1(-decay * step_s) / decay
        state = _with_enthalpy(alloy, enthalpy, state.austenite)
        elapsed_s = duration_s if step_s == remaining_s else elapsed_s + step_s
        yield elapsed_s, state
