"""Whether the wire's thermocouple can be believed."""

from itertools import combinations

import numpy as np

from smawire.model.findings import Finding
from smawire.model.tables import Readings, Step
from smawire.physics import Array
from smawire.settings.params import Params

_WANDERING_K = 100.0
_ATTACHED_K = 8.0  # a channel that moves more than this is attached to something
_SURE_RISE_K = 1.5
_IDLE_SWINGS = 8  # of its whole extent, beyond those that the power explains
_COMPARED = 300  # readings, few enough that noise does not add up to swings
_DETACHED = "an open or detached thermocouple"


def thermocouple_fault(
    readings: Readings, valid: Array, steady: list[Step], params: Params, ever_steady: bool = False
) -> Finding | None:
    """A log that is still growing may be `ever_steady` without having a `steady` step yet."""
    if params.by_resistance:
        return None
    if not np.isfinite(readings.wire_c).any():
        return Finding("thermocouple_silent", f"{_DETACHED}: the wire channel has no reading")
    wire_c, time_s = readings.wire_c[valid], readings.time_s[valid]
    power = (readings.voltage_v * readings.current_a)[valid]
    if len(wire_c) < params.steady.readings:
        return None
    ordered = np.sort(wire_c)
    extent = ordered[-1 - len(ordered) // 100] - ordered[len(ordered) // 100]
    if extent > _WANDERING_K and _wanders(wire_c, power, extent, ever_steady or bool(steady)):
        text = f"{_DETACHED}: the wire channel wanders over {extent:.0f} K"
        return Finding("thermocouple_wanders", text)
    least = _least_rise_k(time_s, power, params)
    if least > _SURE_RISE_K and extent < min(least / 2, _ATTACHED_K):
        text = f"{_DETACHED}: the wire channel ignores the current"
        return Finding("thermocouple_ignores_current", text)
    if any(_reads_cooler_with_more_current(*pair) for pair in combinations(steady, 2)):
        text = f"{_DETACHED}, or its leads are reversed: more current reads cooler"
        return Finding("thermocouple_reversed", text)
    return None


def _wanders(wire_c: Array, power: Array, extent_k: float, ever_steady: bool) -> bool:
    """A wire that is cycled swings as often as its power does."""
    compared = np.array([wire_c, power])[:, :: max(len(wire_c) // _COMPARED, 1)]
    travelled_k, travelled_w = np.abs(np.diff(compared)).sum(axis=1)
    is_varied = np.ptp(power) > 0.1 * power.max()
    explained = 2 * travelled_w / np.ptp(power) if is_varied else 0.0
    follows = is_varied and np.corrcoef(wire_c, power)[0, 1] > 0.6
    return bool(travelled_k / extent_k > _IDLE_SWINGS + explained or not (follows or ever_steady))


def _least_rise_k(time_s: Array, power: Array, params: Params) -> float:
    """Even in a draught (Nu = 3, say) and before it settles, this power warms the wire so much."""
    wire = params.wire
    gauge_m = wire.longest_gauge_mm / 1000
    conductance = gauge_m * np.pi * (3 * 0.03 + 10 * wire.diameter_m)
    capacity = gauge_m * params.material.alloy().heat_capacity_j_mk(wire.diameter_m)
    return float(min(np.ptp(power) / conductance, np.trapezoid(power, time_s) / capacity / 10))


def _reads_cooler_with_more_current(earlier: Step, later: Step) -> bool:
    is_more = later.current_a > 1.2 * earlier.current_a and later.polarity == earlier.polarity
    return is_more and later.wire_k < earlier.wire_k - 2
