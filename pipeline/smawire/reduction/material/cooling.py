"""The specific and latent heats of a wire, from how it cools once the current is off."""

from dataclasses import dataclass, replace

import numpy as np

from smawire.model.calibration import Curve, MeasuredMaterial
from smawire.model.findings import Finding
from smawire.numerics import Ramp
from smawire.physics import Array
from smawire.physics.air import ZERO_C
from smawire.physics.alloy import Alloy
from smawire.reduction.flags import RESISTANCE_CHANGE
from smawire.reduction.material import heat_content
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

_LEAST_READINGS = 8
_LEAST_RISE_K = 3.0  # of a reading; below it, the sensors' offsets take over
_LEAST_STEP_RISE_K = 1.0  # of a steady step, to show the wire's loss
_LEAST_LATENT_K = 5.0  # a latent heat counts if it would warm the wire by this much
_MOST_ITERATIONS = 8
_CONVERGED = 0.01  # the relative change of the specific heat in one iteration
# The relative standard uncertainties of the method itself.
_U_SPECIFIC_HEAT = 0.03
_U_LATENT_HEAT = 0.08

_NO_COOLING = Finding(
    "no_cooling_curve",
    f"no run has a cooling curve of {_LEAST_READINGS} readings. Go on logging after the current is "
    "off, with scans faster than the wire cools",
)
_NO_THERMOMETER = Finding(
    "no_reading_while_cooling", "a resistance gives no temperature once the current is off"
)
_NO_PLATEAU = Finding(
    "cooling_has_no_plateau", f"the cooling curves show no latent heat. {IF_IT_DOES_NOT_TRANSFORM}"
)


@dataclass(frozen=True)
class Cooling:
    """One run's cooling curve, and the fit of its heat content against its temperature."""

    run: str
    time_s: Array
    wire_k: Array
    loss: heat_content.ScaledLoss
    ramp: Ramp  # its slope is the specific heat, and its step the latent heat


def fit_cooling(run: CorrectedRun, params: Params) -> Cooling | None:
    """Return the fit of a run's cooling curve, or None if the run gives no specific heat.

    The wire's loss comes from the run's steady steps, less the heat that they were still storing.
    That heat depends on the specific heat which is sought, so the two are found by iteration.
    """
    wire_k = run.wire_k(run.trace.cooling_c, current_a=0.0)
    is_warm = wire_k > run.hottest.ambient_k + _LEAST_RISE_K
    steps = run.steps
    is_transforming = np.abs(steps.resistance_change) > RESISTANCE_CHANGE
    steps = steps[(steps.rise_k > _LEAST_STEP_RISE_K) & (steps.power_w_m > 0) & ~is_transforming]
    if is_warm.sum() < _LEAST_READINGS or len(steps) == 0:
        return None
    time_s = run.trace.cooling_s[is_warm]
    wire_k = wire_k[is_warm]

    alloy = params.material.alloy()
    mass_kg_m = float(alloy.mass_kg_m(run.hottest.diameter_m))
    least_latent_k = _LEAST_LATENT_K if alloy.latent_heat_j_kg else np.inf
    specific_heat = float(run.hottest.specific_heat_j_kgk)
    for _ in range(_MOST_ITERATIONS):
        loss = heat_content.loss_through_steps(run.textbook, steps, mass_kg_m * specific_heat)
        content_j_kg = heat_content.heat_content_j_m(loss, time_s, wire_k) / mass_kg_m
        ramp = heat_content.fit_heat_content(wire_k, content_j_kg, least_latent_k)
        if not ramp.slope > 0:
            return None
        if abs(ramp.slope / specific_heat - 1) < _CONVERGED:
            break
        specific_heat = ramp.slope
    return Cooling(run.trace.run, time_s, wire_k, loss, ramp)


def with_heats(
    material: MeasuredMaterial, coolings: list[Cooling], relative_u_rise: float, params: Params
) -> MeasuredMaterial:
    """Return the material with its specific heat, its latent heat and its range on cooling.

    For each that the runs do not give, it has the reason instead. `material` must already have
    its range on heating, or the reason for none. `relative_u_rise` is the relative standard
    uncertainty of the temperatures, from the thermocouple's leads.
    """
    relative_u_area = 2 * params.uncertainty.diameter_percent / 100
    if coolings:
        specific_heats = [cooling.ramp.slope for cooling in coolings]
        relative_u = float(np.linalg.norm([_U_SPECIFIC_HEAT, relative_u_area, relative_u_rise]))
        material = with_median(material, "specific_heat_j_kgk", specific_heats, relative_u)
    else:
        why_none = _NO_THERMOMETER if params.by_resistance else _NO_COOLING
        material = with_reason(material, why_none, "specific_heat_j_kgk")

    if not params.material.latent_heat_j_kg:
        material = replace(material, latent_heat_j_kg=0.0)
        return with_reason(material, SET_NOT_TO_TRANSFORM, "cooling_c")
    whole_ramps = [
        cooling.ramp
        for cooling in coolings
        if is_whole_transformation(cooling.ramp, cooling.wire_k)
    ]
    if reason := _why_no_latent_heat(coolings, len(whole_ramps), material):
        return with_reason(material, reason, "latent_heat_j_kg", "cooling_c")
    latent_heats = [ramp.step for ramp in whole_ramps]
    relative_u = float(np.hypot(_U_LATENT_HEAT, relative_u_area))
    material = with_median(material, "latent_heat_j_kg", latent_heats, relative_u)
    ranges_c = [(ramp.high - ZERO_C, ramp.low - ZERO_C) for ramp in whole_ramps]
    ambient_c = float(coolings[0].loss.ambient_k) - ZERO_C
    return with_median(
        material, "cooling_c", ranges_c, relative_u_rise, U_RANGE_K, origin=ambient_c
    )


def _why_no_latent_heat(
    coolings: list[Cooling], whole_count: int, material: MeasuredMaterial
) -> Finding | None:
    """Return why these runs give no latent heat, or None if at least half of them give one.

    `whole_count` is the number of them that cross the whole transformation.
    """
    if not coolings:
        return _NO_COOLING
    half = len(coolings) / 2
    if sum(cooling.ramp.step > 0 for cooling in coolings) < half:
        return _NO_PLATEAU
    # A wire that was only partly transformed on heating gives up only part of its latent heat.
    was_partly_transformed = material.reasons.get("heating_c") is UNFINISHED
    if whole_count < half or was_partly_transformed:
        return UNFINISHED
    return None


def curve_to_show(load_mpa: float, cooling: Cooling, material: MeasuredMaterial) -> Curve:
    """Return one run's °C against seconds, beside what the measured material gives."""
    alloy = material.alloy(Alloy(latent_heat_j_kg=0.0))
    # Only the range on cooling matters here, but an alloy needs one on heating that fits it.
    alloy = replace(alloy, heating_c=alloy.cooling_c[::-1])
    elapsed_s = cooling.time_s - cooling.time_s[0]
    modelled_k = heat_content.modelled_cooling(cooling.loss, alloy, elapsed_s, cooling.wire_k[0])
    return Curve(load_mpa, cooling.run, elapsed_s, cooling.wire_k - ZERO_C, modelled_k - ZERO_C)
