"""The resistance of a wire as it heats up: its size, and where the transformation moves it."""

from dataclasses import dataclass, replace

import numpy as np

from smawire.model.calibration import Curve, MeasuredMaterial
from smawire.model.findings import Finding
from smawire.numerics import Ramp, fit_ramp
from smawire.physics import Array
from smawire.physics.air import ZERO_C
from smawire.physics.alloy import Alloy
from smawire.reduction.material.corrected_runs import CorrectedRun
from smawire.reduction.material.summary import (
    IF_IT_DOES_NOT_TRANSFORM,
    SET_NOT_TO_TRANSFORM,
    U_RANGE_K,
    UNFINISHED,
    is_whole_transformation,
    with_median,
    with_reason,
)
from smawire.settings.params import Params

_LEAST_READINGS = 8  # to fit a step
_LEAST_STEP = 0.01  # of the cold resistance, to count as a transformation
_LEAST_SPAN_K = 5.0  # of the readings, to show how the resistance rises
_U_RATIO = 0.005  # the relative standard uncertainty that the method gives to hot over cold

_NO_RESISTANCE = Finding("no_resistance", "no run has a reading at a held current")
_FEW_RESISTANCES = Finding(
    "too_few_resistances",
    "there are too few readings of resistance on the way up. Log the runs in time",
)
_NO_STEP = Finding(
    "resistance_has_no_step", f"the resistance shows no step on heating. {IF_IT_DOES_NOT_TRANSFORM}"
)


@dataclass(frozen=True)
class Heating:
    """One run's resistance against its temperature, scaled to the study's first diameter."""

    run: CorrectedRun
    wire_k: Array
    ohm_per_m: Array
    ramp: Ramp | None  # None if no step was looked for
    cold_ohm_per_m: float
    hot_ohm_per_m: float | None = None  # None unless the readings cross a whole step


def fit_heating(run: CorrectedRun, params: Params) -> Heating | None:
    """Return a run's resistance with a step fitted to it, or None if it has no such readings."""
    current_a = run.trace.heating_a
    if len(current_a) == 0:
        return None
    wire_k = run.wire_k(run.trace.heating_c, current_a)
    area_ratio = (run.hottest.diameter_m / params.wire.diameter_m) ** 2
    ohm_per_m = run.trace.heating_ohm / run.hottest.gauge_m * area_ratio
    first_third = ohm_per_m[: len(ohm_per_m) // 3 + 1]
    cold_ohm_per_m = float(np.median(first_third))
    heating = Heating(run, wire_k, ohm_per_m, ramp=None, cold_ohm_per_m=cold_ohm_per_m)

    can_show_a_step = len(wire_k) >= _LEAST_READINGS and np.ptp(wire_k) > 0
    if not (params.material.latent_heat_j_kg and can_show_a_step):
        return heating
    ramp = fit_ramp(wire_k, ohm_per_m, weights=current_a)  # V/I is noisier at a small current
    has_a_step = abs(ramp.step) > _LEAST_STEP * heating.cold_ohm_per_m
    if not (has_a_step and is_whole_transformation(ramp, wire_k)):
        return replace(heating, ramp=ramp)
    return replace(
        heating,
        ramp=ramp,
        cold_ohm_per_m=float(np.median(ohm_per_m[wire_k < ramp.low])),
        hot_ohm_per_m=float(np.median(ohm_per_m[wire_k > ramp.high])),
    )


def with_resistance(
    material: MeasuredMaterial, heatings: list[Heating], relative_u_rise: float, params: Params
) -> MeasuredMaterial:
    """Return the material with its resistance, its range on heating, and its resistance ratio.

    For each that the runs do not give, it has the reason instead. `relative_u_rise` is the
    relative standard uncertainty of the temperatures, from the thermocouple's leads.
    """
    if not heatings:
        return with_reason(material, _NO_RESISTANCE, "ohm_per_m", "heating_c", "resistance_ratio")
    relative_u_gauge = params.uncertainty.gauge_length_mm / 1000 / heatings[0].run.hottest.gauge_m
    relative_u = float(np.hypot(params.uncertainty.shunt_percent / 100, relative_u_gauge))
    cold_ohm_per_m = [heating.cold_ohm_per_m for heating in heatings]
    material = with_median(material, "ohm_per_m", cold_ohm_per_m, relative_u)

    ranges_c = []
    ratios = []
    for heating in heatings:
        if heating.ramp and heating.hot_ohm_per_m is not None:
            ranges_c.append((heating.ramp.low - ZERO_C, heating.ramp.high - ZERO_C))
            ratios.append(heating.hot_ohm_per_m / heating.cold_ohm_per_m)
    if len(ratios) >= len(heatings) / 2:
        ambient_c = float(heatings[0].run.hottest.ambient_k) - ZERO_C
        material = with_median(
            material, "heating_c", ranges_c, relative_u_rise, U_RANGE_K, origin=ambient_c
        )
        return with_median(material, "resistance_ratio", ratios, _U_RATIO)

    reason = _why_no_transformation(heatings, params)
    material = with_reason(material, reason, "heating_c", "resistance_ratio")
    may_transform = reason.kind in (UNFINISHED.kind, _FEW_RESISTANCES.kind)
    return _with_straight_line(material, heatings, relative_u, may_transform)


def _why_no_transformation(heatings: list[Heating], params: Params) -> Finding:
    """Return why most of these runs show no whole step in their resistance."""
    if not params.material.latent_heat_j_kg:
        return SET_NOT_TO_TRANSFORM
    relative_steps = [
        abs(heating.ramp.step) / heating.cold_ohm_per_m for heating in heatings if heating.ramp
    ]
    if not relative_steps:
        return _FEW_RESISTANCES
    return UNFINISHED if np.median(relative_steps) > _LEAST_STEP else _NO_STEP


def _with_straight_line(
    material: MeasuredMaterial, heatings: list[Heating], relative_u: float, may_transform: bool
) -> MeasuredMaterial:
    """Return the material with its resistance as a straight line from room temperature.

    It is left as it is if the readings span too few kelvin. So it is, too, if the wire may
    transform and its resistance does not clearly rise, as that of a plain metal does.
    `relative_u` is the relative standard uncertainty of the resistance for each metre.
    """
    room_k = float(np.median([heating.run.hottest.ambient_k for heating in heatings]))
    heatings = [heating for heating in heatings if np.ptp(heating.wire_k) > _LEAST_SPAN_K]
    if not heatings:
        return material
    lines = [
        np.polyfit(heating.wire_k - room_k, heating.ohm_per_m, 1, w=heating.run.trace.heating_a)
        for heating in heatings
    ]
    slopes, at_room = np.transpose(lines)
    per_k = float(np.median(slopes / at_room))
    span_k = max(np.ptp(heating.wire_k) for heating in heatings)
    if may_transform and per_k * span_k < _LEAST_STEP:
        return material
    material = replace(material, resistance_per_k=per_k, resistance_at_c=room_k - ZERO_C)
    return with_median(material, "ohm_per_m", at_room, relative_u)


def curve_to_show(load_mpa: float, heating: Heating, material: MeasuredMaterial) -> Curve:
    """Return one run's Ω/m against °C, beside what the measured material gives."""
    factor = material.alloy(Alloy()).resistance_factor(heating.wire_k)
    modelled = np.full(len(heating.wire_k), material.ohm_per_m, dtype=float) * factor
    wire_c = heating.wire_k - ZERO_C
    return Curve(load_mpa, heating.run.trace.run, wire_c, heating.ohm_per_m, modelled)
