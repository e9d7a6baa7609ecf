"""Whether the wire's thermocouple can be believed."""

from itertools import combinations

import numpy as np

from smawire.model.findings import Finding
from smawire.model.tables import Readings, Step
from smawire.physics import Array
from smawire.settings.params import Params

_DETACHED = "an open or detached thermocouple"

_WANDERING_K = 100.0  # an open thermocouple wanders over more than this range
_UNEXPLAINED_SWINGS = 8  # and crosses its range this often, beyond what the power explains
_COMPARED_READINGS = 300  # few enough that noise does not add up to swings
_VARIED_POWER = 0.1  # the power counts as varied if its range is this share of its largest value
_FOLLOWS_POWER = 0.6  # the correlation of a sound temperature with the power is above this

_ATTACHED_K = 8.0  # a channel that moves more than this is attached to something
_SURE_RISE_K = 1.5  # a rise that no sound thermocouple would miss
# More cooling than any wire in a chamber has, even in a draught.
_LARGEST_NU = 3
_AIR_CONDUCTIVITY_W_MK = 0.03
_LARGEST_RADIATIVE_H_W_M2K = 10
_LEAST_STORED_SHARE = 0.1  # of the energy that was put in

_CLEARLY_MORE_CURRENT = 1.2  # a factor
_CLEARLY_COOLER_K = 2


def thermocouple_fault(
    readings: Readings,
    is_valid: Array,
    steady_steps: list[Step],
    params: Params,
    may_become_steady: bool = False,
) -> Finding | None:
    """Return the fault of the wire's thermocouple that a run shows, or None if it shows none.

    `readings` have no signs, and only those for which `is_valid` is true are used. A log that is
    still growing `may_become_steady`, so the lack of a steady step does not count against it.
    """
    if params.by_resistance:
        return None
    if not np.isfinite(readings.wire_c).any():
        return Finding("thermocouple_silent", f"{_DETACHED}: the wire channel has no reading")
    wire_c = readings.wire_c[is_valid]
    power_w = (readings.voltage_v * readings.current_a)[is_valid]
    if len(wire_c) < params.steady.readings:
        return None

    range_k = _range_without_extremes(wire_c)
    has_steady_step = may_become_steady or bool(steady_steps)
    if range_k > _WANDERING_K and _wanders(wire_c, power_w, range_k, has_steady_step):
        text = f"{_DETACHED}: the wire channel wanders over {range_k:.0f} K"
        return Finding("thermocouple_wanders", text)

    least_rise_k = _least_rise_k(readings.time_s[is_valid], power_w, params)
    if least_rise_k > _SURE_RISE_K and range_k < min(least_rise_k / 2, _ATTACHED_K):
        text = f"{_DETACHED}: the wire channel ignores the current"
        return Finding("thermocouple_ignores_current", text)

    for earlier, later in combinations(steady_steps, 2):
        if _reads_cooler_with_more_current(earlier, later):
            text = f"{_DETACHED}, or its leads are reversed: more current reads cooler"
            return Finding("thermocouple_reversed", text)
    return None


def _range_without_extremes(values: Array) -> float:
    """Return the highest value less the lowest, without the top and the bottom 1 % of them."""
    ordered = np.sort(values)
    extremes = len(ordered) // 100
    return ordered[-1 - extremes] - ordered[extremes]


def _wanders(wire_c: Array, power_w: Array, range_k: float, has_steady_step: bool) -> bool:
    """Return whether the temperature moves in a way that the power does not explain.

    It does if it crosses its range far more often than the power does. It also does if it neither
    follows the power nor is ever steady. `range_k` is the range of `wire_c`, without its extremes.
    """
    every = max(len(wire_c) // _COMPARED_READINGS, 1)
    temperature_swings = np.abs(np.diff(wire_c[::every])).sum() / range_k
    power_swings = 0.0
    follows_power = False
    if np.ptp(power_w) > _VARIED_POWER * power_w.max():
        power_swings = np.abs(np.diff(power_w[::every])).sum() / np.ptp(power_w)
        follows_power = np.corrcoef(wire_c, power_w)[0, 1] > _FOLLOWS_POWER
    if temperature_swings > _UNEXPLAINED_SWINGS + 2 * power_swings:
        return True
    return not (follows_power or has_steady_step)


def _least_rise_k(time_s: Array, power_w: Array, params: Params) -> float:
    """Return the least that this power warms the wire, in K, even in a draught or a short run."""
    diameter_m = params.wire.diameter_m
    gauge_m = params.wire.longest_gauge_mm / 1000
    largest_h = _LARGEST_NU * _AIR_CONDUCTIVITY_W_MK / diameter_m + _LARGEST_RADIATIVE_H_W_M2K
    conductance_w_k = largest_h * np.pi * diameter_m * gauge_m
    steady_rise_k = np.ptp(power_w) / conductance_w_k

    capacity_j_k = gauge_m * params.material.alloy().heat_capacity_j_mk(diameter_m)
    energy_j = np.trapezoid(power_w, time_s)
    early_rise_k = _LEAST_STORED_SHARE * energy_j / capacity_j_k
    return float(min(steady_rise_k, early_rise_k))


def _reads_cooler_with_more_current(earlier: Step, later: Step) -> bool:
    """Return whether the later step is clearly cooler, with more current in the same direction."""
    has_more_current = later.current_a > _CLEARLY_MORE_CURRENT * earlier.current_a
    is_cooler = later.wire_k < earlier.wire_k - _CLEARLY_COOLER_K
    return has_more_current and is_cooler and later.polarity == earlier.polarity
