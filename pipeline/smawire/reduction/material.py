"""A load's material, from the cooling curve and the R against T that every run already has.

Each run is measured alone, and the median is taken. Temperatures are those that the reduction
uses, so that the material goes with the fitted law.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
import pandas as pd

from smawire.model.calibration import Curve, MeasuredMaterial
from smawire.model.findings import Finding
from smawire.model.tables import Trace
from smawire.numerics import Ramp, fit_ramp, median_and_error
from smawire.physics import Array
from smawire.physics.air import ZERO_C
from smawire.physics.alloy import Alloy
from smawire.reduction import cooling_curve, measurement
from smawire.reduction.cooling_curve import LEAST_POINTS, LEAST_RISE_K, OwnLoss
from smawire.reduction.flags import RESISTANCE_CHANGE
from smawire.settings.params import Params

_MOST_RUNS = 8  # at the lowest pressures, where the wire is slowest beside the scans
_LEAST_LATENT_K = 5.0  # as kelvin of sensible heat
_LEAST_RESISTANCE_STEP = 0.01
_CLEAR_K = 3.0  # of readings on both sides of a transformation, to have seen all of it
_MOST_ROUNDS, _SETTLED = 8, 0.01
# What the method itself leaves in doubt, as standard uncertainties.
_HEAT_DOUBT, _LATENT_DOUBT, _RANGE_DOUBT_K, _RATIO_DOUBT = 0.03, 0.08, 2.0, 0.005


@dataclass(frozen=True)
class _Run:
    steps: pd.DataFrame
    top: pd.Series  # its hottest step
    trace: Trace

    def kelvin(self, read_c: Array, current_a: Array | float) -> Array:
        top = self.top
        rise = read_c + ZERO_C - top.ambient_k - top.zero_k - top.taken_k_a * current_a
        return top.ambient_k + top.rise_factor * rise


@dataclass(frozen=True)
class _Cooling:
    run: str
    time_s: Array
    wire_k: Array
    loss: OwnLoss
    ramp: Ramp


@dataclass(frozen=True)
class _Heating:
    run: str
    wire_k: Array
    ohm_per_m: Array
    ramp: Ramp | None
    cold: float
    hot: float


def measure_material(
    steps: pd.DataFrame, traces: dict[str, Trace], params: Params
) -> tuple[MeasuredMaterial, Curve | None, Curve | None]:
    """The material of one load; and a run's cooling curve and its resistance, to show."""
    steps = _as_used(steps, params)
    coolings = list(islice(_coolings(_runs(steps, traces), params), _MOST_RUNS))
    heatings = list(islice(_heatings(_runs(steps, traces), params), _MOST_RUNS))
    # Leads that are left uncorrected count as uncertainty, in full.
    share = params.uncertainty.leads_percent / 100 if params.corrections.leads else 1.0
    leads = share * steps.hidden[steps.hottest].median()
    found = MeasuredMaterial(density_kg_m3=params.material.density_kg_m3)
    found = _with_resistance(found, heatings, leads, params)
    found = _with_heats(found, coolings, leads, params)
    load = float(steps.load_mpa.iloc[0])
    return (
        found,
        _cooling_curve(load, coolings[len(coolings) // 2], found) if coolings else None,
        _resistance_curve(load, heatings[len(heatings) // 2], found) if heatings else None,
    )


def _as_used(steps: pd.DataFrame, params: Params) -> pd.DataFrame:
    """Pickup is taken off whenever it shows: the cooling curve has none, so the steps must not."""
    taken = steps.pickup_k_a * (steps.has_pickup | params.corrections.pickup)
    zero_k = steps.offset_k.median() if steps.offset_k.notna().any() else 0.0
    x = measurement.measurement_of(steps, params)
    spot_k = x.read_k - zero_k - taken.to_numpy() * x.current_a
    hidden = measurement.hidden_by_leads(x, spot_k, params)
    factor = 1 + hidden * params.corrections.leads
    rise_k = factor * (spot_k - x.ambient_k)
    kept = (
        1 - measurement.lost_to_clamps(x, x.ambient_k + rise_k, params) * params.corrections.clamps
    )
    return steps.assign(
        taken_k_a=taken,
        zero_k=zero_k,
        hidden=hidden,
        rise_factor=factor,
        rise_k=rise_k,
        power_w_m=kept * x.voltage_v * x.current_a / x.gauge_m,
        warming_k_s=factor * x.warming_k_s,
    )


def _runs(steps: pd.DataFrame, traces: dict[str, Trace]) -> Iterator[_Run]:
    for _, top in steps[steps.hottest].sort_values("pressure_pa", kind="stable").iterrows():
        yield _Run(steps[steps.run == top.run], top, traces[top.run])


def _coolings(runs: Iterator[_Run], params: Params) -> Iterator[_Cooling]:
    for run in runs:
        wire_k = run.kelvin(run.trace.cooling_c, 0.0)
        warm = wire_k > run.top.ambient_k + LEAST_RISE_K
        own = run.steps
        own = own[
            (own.rise_k > 1)
            & (own.power_w_m > 0)
            & ~(own.resistance_change.abs() > RESISTANCE_CHANGE)
        ]
        if warm.sum() >= LEAST_POINTS and len(own):
            found = _cooling(run, own, run.trace.cooling_s[warm], wire_k[warm], params)
            yield from [found] * bool(found.ramp.slope > 0)


def _cooling(
    run: _Run, steps: pd.DataFrame, time_s: Array, wire_k: Array, params: Params
) -> _Cooling:
    """The heat that a hurried step still stores depends on the result, so this goes round."""
    top, alloy = run.top, params.material.alloy()
    x = replace(
        measurement.measurement_of(steps, params),
        pressure_pa=top.pressure_pa,
        ambient_k=top.ambient_k,
    )
    textbook = measurement.textbook_wire(x, top.diameter_mm / 1000, top.emissivity, params)
    mass, specific_heat = float(alloy.mass_kg_m(textbook.diameter_m)), top.specific_heat_j_kgk
    least_k = _LEAST_LATENT_K if alloy.latent_heat_j_kg else np.inf
    for _ in range(_MOST_ROUNDS):
        loss = cooling_curve.own_loss(textbook, steps, mass * specific_heat)
        content = cooling_curve.heat_content(loss, time_s, wire_k) / mass
        ramp = cooling_curve.fit_heat_content(wire_k, content, least_k)
        if abs(ramp.slope / specific_heat - 1) < _SETTLED or ramp.slope <= 0:
            break
        specific_heat = ramp.slope
    return _Cooling(top.run, time_s, wire_k, loss, ramp)


def _heatings(runs: Iterator[_Run], params: Params) -> Iterator[_Heating]:
    for run in runs:
        amps = run.trace.heating_a
        if not len(amps):
            continue
        wire_k = run.kelvin(run.trace.heating_c, amps)
        area = (run.top.diameter_mm / params.wire.diameters_mm[0]) ** 2
        ohms, ramp = run.trace.heating_ohm / params.wire.gauge_m * area, None
        cold = hot = float(np.median(ohms[: len(ohms) // 3 + 1]))
        if params.material.latent_heat_j_kg and len(amps) >= LEAST_POINTS and np.ptp(wire_k) > 0:
            ramp = fit_ramp(wire_k, ohms, amps)
            if abs(ramp.step) > _LEAST_RESISTANCE_STEP * cold and _is_whole(ramp, wire_k):
                cold, hot = (
                    float(np.median(ohms[side])) for side in (wire_k < ramp.low, wire_k > ramp.high)
                )
        yield _Heating(run.top.run, wire_k, ohms, ramp, cold, hot)


def _is_whole(ramp: Ramp, wire_k: Array) -> bool:
    return bool(wire_k.min() + _CLEAR_K < ramp.low and ramp.high < wire_k.max() - _CLEAR_K)


def _summed_up(
    values: list[float] | list[tuple[float, float]], share: float, least: float = 0.0
) -> tuple:
    """The median, and its uncertainty: from the scatter, from a share of it, and at the least."""
    middle, error = median_and_error(np.array(values))
    return middle.tolist(), np.sqrt(error**2 + (share * middle) ** 2 + least**2).tolist()


def _with(found: MeasuredMaterial, name: str, measured: tuple) -> MeasuredMaterial:
    value, u = (tuple(part) if isinstance(part, list) else part for part in measured)
    return replace(found, **{name: value, f"u_{name}": u})  # type: ignore[arg-type]


def _without(found: MeasuredMaterial, why: Finding, *names: str) -> MeasuredMaterial:
    return replace(found, reasons=found.reasons | dict.fromkeys(names, why))


def _with_resistance(
    found: MeasuredMaterial, runs: list[_Heating], leads: float, params: Params
) -> MeasuredMaterial:
    if not runs:
        return _without(
            found, Finding("no_resistance"), "ohm_per_m", "heating_c", "resistance_ratio"
        )
    u = params.uncertainty
    share = np.hypot(u.shunt_percent / 100, u.gauge_length_mm / params.wire.gauge_length_mm)
    found = _with(found, "ohm_per_m", _summed_up([run.cold for run in runs], share))
    whole = [(run, run.ramp) for run in runs if run.ramp and run.hot != run.cold]
    if 2 * len(whole) < len(runs):
        return _without(found, _why_no_heating_range(runs, params), "heating_c", "resistance_ratio")
    ranges = [(ramp.low - ZERO_C, ramp.high - ZERO_C) for _, ramp in whole]
    found = _with(found, "heating_c", _summed_up(ranges, leads, _RANGE_DOUBT_K))
    ratios = [run.hot / run.cold for run, _ in whole]
    return _with(found, "resistance_ratio", _summed_up(ratios, _RATIO_DOUBT))


def _why_no_heating_range(runs: list[_Heating], params: Params) -> Finding:
    if not params.material.latent_heat_j_kg:
        return Finding("set_not_to_transform")
    steps = [abs(run.ramp.step) / run.cold for run in runs if run.ramp]
    if not steps:
        return Finding("too_few_resistances")
    return Finding(
        "transformation_unfinished"
        if np.median(steps) > _LEAST_RESISTANCE_STEP
        else "resistance_has_no_step"
    )


def _with_heats(
    found: MeasuredMaterial, runs: list[_Cooling], leads: float, params: Params
) -> MeasuredMaterial:
    area, transforms = (
        2 * params.uncertainty.diameter_percent / 100,
        params.material.latent_heat_j_kg,
    )
    if runs:
        share = float(np.linalg.norm([_HEAT_DOUBT, area, leads]))
        found = _with(
            found, "specific_heat_j_kgk", _summed_up([run.ramp.slope for run in runs], share)
        )
    else:
        lack = Finding("no_reading_while_cooling" if params.by_resistance else "no_cooling_curve")
        found = _without(found, lack, "specific_heat_j_kgk")
    if not transforms:
        return _without(
            replace(found, latent_heat_j_kg=0.0), Finding("set_not_to_transform"), "cooling_c"
        )
    whole = [run.ramp for run in runs if _is_whole(run.ramp, run.wire_k)]
    if why := _why_no_latent_heat(found, runs, len(whole)):
        return _without(found, why, "latent_heat_j_kg", "cooling_c")
    found = _with(
        found,
        "latent_heat_j_kg",
        _summed_up([ramp.step for ramp in whole], np.hypot(_LATENT_DOUBT, area)),
    )
    ranges = [(ramp.high - ZERO_C, ramp.low - ZERO_C) for ramp in whole]
    return _with(found, "cooling_c", _summed_up(ranges, leads, _RANGE_DOUBT_K))


def _why_no_latent_heat(
    found: MeasuredMaterial, runs: list[_Cooling], whole: int
) -> Finding | None:
    if not runs:
        return Finding("no_cooling_curve")
    if 2 * sum(run.ramp.step > 0 for run in runs) < len(runs):
        return Finding("cooling_has_no_plateau")
    # A wire that was only partly transformed gives up only part of its latent heat.
    heating = found.reasons.get("heating_c")
    if 2 * whole < len(runs) or (heating and heating.kind == "transformation_unfinished"):
        return Finding("transformation_unfinished")
    return None


def _cooling_curve(load: float, run: _Cooling, found: MeasuredMaterial) -> Curve:
    alloy = found.alloy(Alloy(latent_heat_j_kg=0.0))
    if found.cooling_c:  # all that matters on the way down
        alloy = replace(alloy, heating_c=found.cooling_c[::-1], cooling_c=found.cooling_c)
    modelled = cooling_curve.modelled_cooling(run.loss, alloy, run.time_s, run.wire_k[0])
    return Curve(load, run.run, run.time_s - run.time_s[0], run.wire_k - ZERO_C, modelled - ZERO_C)


def _resistance_curve(load: float, run: _Heating, found: MeasuredMaterial) -> Curve:
    celsius, cold = run.wire_k - ZERO_C, found.ohm_per_m or np.nan
    ends = cold, cold * (found.resistance_ratio or np.nan)
    return Curve(
        load, run.run, celsius, run.ohm_per_m, np.interp(celsius, found.heating_c or (0, 1), ends)
    )
