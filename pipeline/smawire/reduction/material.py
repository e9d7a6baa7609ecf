"""A load's material, from the cooling curve and the R against T that every run already has.

Each run is measured alone, and the median is taken. Temperatures are those that the reduction
uses, so that the material goes with the fitted law.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from smawire.model.calibration import Curve, MeasuredMaterial
from smawire.model.findings import Finding
from smawire.model.tables import Trace
from smawire.numerics import Ramp, fit_ramp, median_and_error
from smawire.physics import Array
from smawire.physics.air import ZERO_C
from smawire.physics.alloy import Alloy
from smawire.physics.heat_balance import HeatBalance
from smawire.reduction import cooling_curve
from smawire.reduction.cooling_curve import LEAST_POINTS, LEAST_RISE_K, OwnLoss
from smawire.reduction.corrections import hidden_by_leads, lost_to_clamps
from smawire.reduction.flags import RESISTANCE_CHANGE
from smawire.reduction.inputs import Measurement, measurement_of, textbook_wire
from smawire.settings.params import Params

_MOST_RUNS = 8  # at the lowest pressures, where the wire is slowest beside the scans
_LEAST_LATENT_K = 5.0  # as kelvin of sensible heat
_LEAST_RESISTANCE_STEP = 0.01
_LEAST_SPAN_K = 5.0  # of readings, to show how the resistance rises
_CLEAR_K = 3.0  # of readings on both sides of a transformation, to have seen all of it
_MOST_ROUNDS, _SETTLED = 8, 0.01
# What the method itself leaves in doubt, as standard uncertainties.
_HEAT_DOUBT, _LATENT_DOUBT, _RANGE_DOUBT_K, _RATIO_DOUBT = 0.03, 0.08, 2.0, 0.005

_OR_NONE = "If the wire does not transform, set material.latent_heat_j_kg to 0"
_NO_RESISTANCE = Finding("no_resistance", "no run has a reading at a held current")
_FEW_RESISTANCES = Finding(
    "too_few_resistances",
    "there are too few readings of resistance on the way up. Log the runs in time",
)
_NO_STEP = Finding("resistance_has_no_step", f"the resistance shows no step on heating. {_OR_NONE}")
_UNFINISHED = Finding(
    "transformation_unfinished",
    "the runs do not cross the whole transformation. Heat the wire further, and log until it has "
    "cooled",
)
_SET_NOT_TO = Finding(
    "set_not_to_transform", "material.latent_heat_j_kg is 0, so the wire does not transform"
)
_NO_COOLING = Finding(
    "no_cooling_curve",
    f"no run has a cooling curve of {LEAST_POINTS} readings. Go on logging after the current is "
    "off, with scans faster than the wire cools",
)
_NO_THERMOMETER = Finding(
    "no_reading_while_cooling", "a resistance gives no temperature once the current is off"
)
_NO_PLATEAU = Finding(
    "cooling_has_no_plateau", f"the cooling curves show no latent heat. {_OR_NONE}"
)

# Fields of a MeasuredMaterial. One that the logs cannot tell holds the Finding that says why.
Found = dict[str, Any]


@dataclass(frozen=True)
class _Run:
    steps: np.recarray
    top: np.record  # its hottest step
    trace: Trace
    textbook: HeatBalance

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
    top: np.record
    wire_k: Array
    ohm_per_m: Array
    current_a: Array  # the weight of each reading
    ramp: Ramp | None
    cold: float
    hot: float


def measure_material(
    steps: pd.DataFrame, traces: dict[str, Trace], params: Params
) -> tuple[MeasuredMaterial, Curve | None, Curve | None]:
    """The material of one load; and a run's cooling curve and its resistance, to show."""
    x = measurement_of(steps, params)
    rows = _as_used(steps, x, params)
    coolings = list(islice(_coolings(_runs(rows, x, traces, params), params), _MOST_RUNS))
    heatings = list(islice(_heatings(_runs(rows, x, traces, params), params), _MOST_RUNS))
    # Leads that are left uncorrected count as uncertainty, in full.
    share = params.uncertainty.leads_percent / 100 if params.corrections.leads else 1.0
    leads = share * np.median(rows.hidden[rows.hottest]) if rows.hottest.any() else 0.0
    found = _from_heating(heatings, leads, params)
    found |= _from_cooling(coolings, found["heating_c"] is _UNFINISHED, leads, params)
    reasons = {name: why for name, why in found.items() if isinstance(why, Finding)}
    material = MeasuredMaterial(
        **found | dict.fromkeys(reasons),
        as_set=params.material.alloy(),
        density_kg_m3=params.material.density_kg_m3,
        reasons=reasons,
    )
    load = float(steps.load_mpa.iloc[0])
    return (
        material,
        _cooling_curve(load, coolings[len(coolings) // 2], material) if coolings else None,
        _resistance_curve(load, heatings[len(heatings) // 2], material) if heatings else None,
    )


def _as_used(steps: pd.DataFrame, x: Measurement, params: Params) -> np.recarray:
    """As records, because a frame is slow to take apart run by run."""
    on = params.corrections
    # Pickup is taken off whenever it shows: the cooling curve has none, so the steps must not.
    taken = x.pickup_k_a * (steps.has_pickup.to_numpy() | on.pickup)
    zero_k = steps.offset_k.median() if steps.offset_k.notna().any() else 0.0
    spot_k = x.read_k - zero_k - taken * x.current_a
    hidden = hidden_by_leads(x, spot_k, params)
    factor = 1 + hidden * on.leads
    rise_k = factor * (spot_k - x.ambient_k)
    lost = lost_to_clamps(x, x.ambient_k + rise_k, params) if on.clamps else 0.0
    kept = ("run", "hottest", "diameter_mm", "emissivity", "resistance_change")
    columns = {name: steps[name].to_numpy() for name in kept} | {
        "pressure_pa": x.pressure_pa,
        "gauge_m": x.gauge_m,
        "ambient_k": x.ambient_k,
        "specific_heat_j_kgk": x.specific_heat_j_kgk,
        "taken_k_a": taken,
        "zero_k": zero_k,
        "hidden": hidden,
        "rise_factor": factor,
        "rise_k": rise_k,
        "power_w_m": (1 - lost) * x.voltage_v * x.current_a / x.gauge_m,
        "warming_k_s": factor * x.warming_k_s,
    }
    return pd.DataFrame(columns).to_records(index=False)


def _runs(
    steps: np.recarray, x: Measurement, traces: dict[str, Trace], params: Params
) -> Iterator[_Run]:
    for top in sorted(steps[steps.hottest], key=lambda top: top.pressure_pa):
        its_air = replace(x, pressure_pa=top.pressure_pa, ambient_k=top.ambient_k)
        wire = textbook_wire(its_air, top.diameter_mm / 1000, top.emissivity, params)
        yield _Run(steps[steps.run == top.run], top, traces[top.run], wire)


def _coolings(runs: Iterator[_Run], params: Params) -> Iterator[_Cooling]:
    for run in runs:
        wire_k, own = run.kelvin(run.trace.cooling_c, 0.0), run.steps
        warm = wire_k > run.top.ambient_k + LEAST_RISE_K
        transforming = np.abs(own.resistance_change) > RESISTANCE_CHANGE
        own = own[(own.rise_k > 1) & (own.power_w_m > 0) & ~transforming]
        if warm.sum() >= LEAST_POINTS and len(own):
            found = _cooling(run, own, run.trace.cooling_s[warm], wire_k[warm], params)
            yield from [found] * bool(found.ramp.slope > 0)


def _cooling(
    run: _Run, steps: np.recarray, time_s: Array, wire_k: Array, params: Params
) -> _Cooling:
    """The heat that a hurried step still stores depends on the result, so this goes round."""
    alloy, specific_heat = params.material.alloy(), run.top.specific_heat_j_kgk
    mass = float(alloy.mass_kg_m(run.textbook.diameter_m))
    least_k = _LEAST_LATENT_K if alloy.latent_heat_j_kg else np.inf
    for _ in range(_MOST_ROUNDS):
        loss = cooling_curve.own_loss(run.textbook, steps, mass * specific_heat)
        content = cooling_curve.heat_content(loss, time_s, wire_k) / mass
        ramp = cooling_curve.fit_heat_content(wire_k, content, least_k)
        if abs(ramp.slope / specific_heat - 1) < _SETTLED or ramp.slope <= 0:
            break
        specific_heat = ramp.slope
    return _Cooling(run.top.run, time_s, wire_k, loss, ramp)


def _heatings(runs: Iterator[_Run], params: Params) -> Iterator[_Heating]:
    for run in (run for run in runs if len(run.trace.heating_a)):
        amps, area = run.trace.heating_a, (run.top.diameter_mm / params.wire.diameters_mm[0]) ** 2
        wire_k = run.kelvin(run.trace.heating_c, amps)
        ohms, ramp = run.trace.heating_ohm / run.top.gauge_m * area, None
        cold = hot = float(np.median(ohms[: len(ohms) // 3 + 1]))
        if params.material.latent_heat_j_kg and len(amps) >= LEAST_POINTS and np.ptp(wire_k) > 0:
            ramp = fit_ramp(wire_k, ohms, amps)
            if abs(ramp.step) > _LEAST_RESISTANCE_STEP * cold and _is_whole(ramp, wire_k):
                cold, hot = (
                    float(np.median(ohms[side])) for side in (wire_k < ramp.low, wire_k > ramp.high)
                )
        yield _Heating(run.top, wire_k, ohms, amps, ramp, cold, hot)


def _is_whole(ramp: Ramp, wire_k: Array) -> bool:
    return bool(wire_k.min() + _CLEAR_K < ramp.low and ramp.high < wire_k.max() - _CLEAR_K)


def _summed_up(name: str, values: list[Any], share: float, least: float = 0.0) -> Found:
    """The median, and its uncertainty: from the scatter, from a share of it, and at the least."""
    middle, error = median_and_error(np.array(values))
    both = {name: middle, f"u_{name}": np.sqrt(error**2 + (share * middle) ** 2 + least**2)}
    return {key: tuple(own.tolist()) if own.ndim else float(own) for key, own in both.items()}


def _from_heating(runs: list[_Heating], leads: float, params: Params) -> Found:
    if not runs:
        return dict.fromkeys(("ohm_per_m", "heating_c", "resistance_ratio"), _NO_RESISTANCE)
    u = params.uncertainty
    share = np.hypot(u.shunt_percent / 100, u.gauge_length_mm / 1000 / runs[0].top.gauge_m)
    found = _summed_up("ohm_per_m", [run.cold for run in runs], share)
    whole = [(run, run.ramp) for run in runs if run.ramp and run.hot != run.cold]
    if 2 * len(whole) >= len(runs):
        ranges = [(ramp.low - ZERO_C, ramp.high - ZERO_C) for _, ramp in whole]
        found |= _summed_up("heating_c", ranges, leads, _RANGE_DOUBT_K)
        ratios = [run.hot / run.cold for run, _ in whole]
        return found | _summed_up("resistance_ratio", ratios, _RATIO_DOUBT)
    steps = [abs(run.ramp.step) / run.cold for run in runs if run.ramp]
    why = _FEW_RESISTANCES if params.material.latent_heat_j_kg else _SET_NOT_TO
    if steps:
        why = _UNFINISHED if np.median(steps) > _LEAST_RESISTANCE_STEP else _NO_STEP
    line = _resistance_line(runs, share, may_transform=why in (_UNFINISHED, _FEW_RESISTANCES))
    return found | line | {"heating_c": why, "resistance_ratio": why}


def _resistance_line(runs: list[_Heating], share: float, may_transform: bool) -> Found:
    """The resistance at room temperature and its slope; unless a transformation may bend it."""
    room_k = float(np.median([run.top.ambient_k for run in runs]))
    runs = [run for run in runs if np.ptp(run.wire_k) > _LEAST_SPAN_K]
    if not runs:
        return {}
    slopes, colds = np.transpose(
        [np.polyfit(run.wire_k - room_k, run.ohm_per_m, 1, w=run.current_a) for run in runs]
    )
    per_k, span_k = float(np.median(slopes / colds)), max(np.ptp(run.wire_k) for run in runs)
    if may_transform and per_k * span_k < _LEAST_RESISTANCE_STEP:
        return {}
    line = {"resistance_per_k": per_k, "resistance_at_c": room_k - ZERO_C}
    return line | _summed_up("ohm_per_m", list(colds), share)


def _from_cooling(runs: list[_Cooling], unfinished: bool, leads: float, params: Params) -> Found:
    area = 2 * params.uncertainty.diameter_percent / 100
    found: Found = {"specific_heat_j_kgk": _NO_THERMOMETER if params.by_resistance else _NO_COOLING}
    if runs:
        share = float(np.linalg.norm([_HEAT_DOUBT, area, leads]))
        found = _summed_up("specific_heat_j_kgk", [run.ramp.slope for run in runs], share)
    if not params.material.latent_heat_j_kg:
        return found | {"latent_heat_j_kg": 0.0, "cooling_c": _SET_NOT_TO}
    whole = [run.ramp for run in runs if _is_whole(run.ramp, run.wire_k)]
    for why, applies in (
        (_NO_COOLING, not runs),
        (_NO_PLATEAU, 2 * sum(run.ramp.step > 0 for run in runs) < len(runs)),
        # A wire that was only partly transformed gives up only part of its latent heat.
        (_UNFINISHED, 2 * len(whole) < len(runs) or unfinished),
    ):
        if applies:
            return found | {"latent_heat_j_kg": why, "cooling_c": why}
    heats = [ramp.step for ramp in whole]
    found |= _summed_up("latent_heat_j_kg", heats, np.hypot(_LATENT_DOUBT, area))
    ranges = [(ramp.high - ZERO_C, ramp.low - ZERO_C) for ramp in whole]
    return found | _summed_up("cooling_c", ranges, leads, _RANGE_DOUBT_K)


def _cooling_curve(load: float, run: _Cooling, found: MeasuredMaterial) -> Curve:
    alloy = found.alloy(Alloy(latent_heat_j_kg=0.0))
    alloy = replace(alloy, heating_c=alloy.cooling_c[::-1])  # all that matters on the way down
    modelled = cooling_curve.modelled_cooling(run.loss, alloy, run.time_s, run.wire_k[0])
    return Curve(load, run.run, run.time_s - run.time_s[0], run.wire_k - ZERO_C, modelled - ZERO_C)


def _resistance_curve(load: float, run: _Heating, found: MeasuredMaterial) -> Curve:
    modelled = np.full(len(run.wire_k), found.ohm_per_m, dtype=float)
    modelled *= found.alloy(Alloy()).resistance_factor(run.wire_k)
    return Curve(load, run.top.run, run.wire_k - ZERO_C, run.ohm_per_m, modelled)
