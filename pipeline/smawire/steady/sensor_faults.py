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


def thermocouple_fault(
    readings: Readings, valid: Array, steady: list[Step], params: Params, ever_steady: bool = False
) -> Finding | None:
    """A log that is still growing may be `ever_steady` without having a `steady` step yet."""
    if params.by_resistance:
        return None
    if not np.isfinite(readings.wire_c).any():
        return Finding("thermocouple_silent")
    wire_c, time_s = readings.wire_c[valid], readings.time_s[valid]
    power = (readings.voltage_v * readings.current_a)[valid]
    if len(wire_c) < params.steady.readings:
        return None
    ordered = np.sort(wire_c)
    extent = ordered[-1 - len(ordered) // 100] - ordered[len(ordered) // 100]
    if extent > _WANDERING_K and _wanders(wire_c, power, extent, ever_steady or bool(steady)):
        return Finding("thermocouple_wanders", kelvin=extent)
    least = _least_rise_k(time_s, power, params)
    if least > _SURE_RISE_K and extent < min(least / 2, _ATTACHED_K):
        return Finding("thermocouple_ignores_current")
    return Finding("thermocouple_reversed") if _reads_cooler_with_more_current(steady) else None


def _wanders(wire_c: Array, power: Array, extent_k: float, ever_steady: bool) -> bool:
    travelled = np.abs(np.diff(wire_c[:: max(len(wire_c) // 300, 1)])).sum()
    follows = np.ptp(power) > 0.1 * power.max() and np.corrcoef(wire_c, power)[0, 1] > 0.6
    return bool(travelled > 8 * extent_k or not (follows or ever_steady))


def _least_rise_k(time_s: Array, power: Array, params: Params) -> float:
    """Even in a draught (Nu = 3, say) and before it settles, this power warms the wire so much."""
    wire = params.wire
    conductance = wire.gauge_m * np.pi * (3 * 0.03 + 10 * wire.diameter_m)
    capacity = wire.gauge_m * params.material.alloy().heat_capacity_j_mk(wire.diameter_m)
    return float(min(np.ptp(power) / conductance, np.trapezoid(power, time_s) / capacity / 10))


def _reads_cooler_with_more_current(steady: list[Step]) -> bool:
    return any(
        later.current_a > 1.2 * earlier.current_a and later.wire_k < earlier.wire_k - 2
        for earlier, later in combinations(steady, 2)
    )
