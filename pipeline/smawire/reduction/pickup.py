"""The drive voltage that a junction picks up, as kelvin per ampere.

A wire takes time to warm, but its pickup follows the current at once. So across each change of
current the reading jumps by pickup·ΔI, plus the warming within one scan, which goes with Δ(V·I).
And a step that is repeated with the supply reversed reads twice the pickup lower.
"""

import numpy as np
import pandas as pd

from smawire.model.calibration import MeasuredRig, Pickup
from smawire.model.columns import frame_of, rows_of
from smawire.model.findings import Finding
from smawire.model.tables import Step
from smawire.numerics import regression
from smawire.physics import Array
from smawire.physics.air import VACUUM_PA
from smawire.physics.heat_balance import convection_w_m
from smawire.reduction.inputs import measurement_of, textbook_wire
from smawire.settings.params import Params
from smawire.steady.reversal import mean_of, pairs_among

_LEAST_JUMPS = 2  # in a run
_COOL_K = 35.0  # of rise; a hotter wire may be taking up latent heat
_TIMING_DOUBT = 0.2  # of the warming, as a switch may fall anywhere between two scans
_SHAPE_DOUBT = 0.15  # of the warming, for a wire so fast that its h decides it
_WILD = 4.0  # a run this many deviations from the median is not believed
_SHOWN = 3.5  # standard uncertainties
_CLEAR = 2.0  # standard uncertainties of one run, for its sign to be told
_PAIR_DOUBT_K, _PAIR_DOUBT = 0.05, 0.005  # how well a step repeats; the second is of its rise
_NOTHING_SHOWS = Finding(
    "too_few_jumps",
    "no log shows two changes of current while the wire is cool, and no step is repeated with the "
    "supply reversed. Log the runs in time, and climb in several steps from a small current",
)


def measure_pickup(steps: pd.DataFrame, params: Params) -> MeasuredRig:
    """From steps, steady or not, that are calibrated and have an `emissivity`."""
    jumps = steps[steps.jump_from_k + steps.jump_k - steps.ambient_k < _COOL_K]
    jumps = jumps[jumps.groupby("run").step.transform("size") >= _LEAST_JUMPS]
    found = [_each_run(jumps, params)] if len(jumps) else []
    others = steps[steps.steady & ((steps.polarity == 0) | ~steps.run.isin(jumps.run))]
    if (others.polarity < 1).any() and not params.by_resistance:
        found += [pairs] if len(pairs := _each_pair(others)) else []
    if not found:
        return MeasuredRig(reason=_NOTHING_SHOWS)
    runs, pickups, overall = pd.concat(found, ignore_index=True), [], []
    for diameter in filter(set(runs.diameter_mm).__contains__, params.wire.diameters_mm):
        wire = runs[runs.diameter_mm == diameter]
        overall.append(pooled := _pooled(wire))
        for load in sorted(set(wire.load_mpa)):
            # A thermocouple that was welded anew for a load has a pickup of its own.
            own = wire[wire.load_mpa == load]
            k_a, u = _pooled(own)
            k_a, u = (k_a, u) if abs(k_a - pooled[0]) > _SHOWN * u else pooled
            pickups.append(
                Pickup(
                    load_mpa=load,
                    diameter_mm=diameter,
                    k_a=k_a,
                    u_k_a=u,
                    shown=abs(k_a) > _SHOWN * u,
                    reversed_runs=tuple(own.run[own.is_reversed]),
                )
            )
    return MeasuredRig(pickup_k_a=overall[0][0], u_pickup_k_a=overall[0][1], pickups=tuple(pickups))


def _warming_k(steps: pd.DataFrame, params: Params) -> tuple[Array, Array]:
    """What a textbook wire would warm by across each jump; and that as a share of all it will."""
    x = measurement_of(steps, params)
    wire = textbook_wire(x, x.diameter_m, steps.emissivity.to_numpy(), params)
    midway_k = np.maximum((steps.jump_from_k + steps.jump_k / 2).to_numpy(), x.ambient_k + 0.1)
    slope = convection_w_m(
        wire.total_h(midway_k) * wire.loss_exponent(midway_k), x.diameter_m, 1.0, 0.0
    )
    capacity = params.material.alloy().heat_capacity_j_mk(x.diameter_m)
    settled = -np.expm1(-steps.jump_s.to_numpy() * slope / capacity)
    return steps.jump_w.to_numpy() / x.gauge_m / slope * settled, settled


def _each_run(steps: pd.DataFrame, params: Params) -> pd.DataFrame:
    warming_k, settled = _warming_k(steps, params)
    basis = np.column_stack([steps.polarity * steps.jump_a, warming_k])
    sigma = np.hypot(steps.se_jump_k.to_numpy() + 1e-3, _TIMING_DOUBT * warming_k)
    runs = steps.groupby("run", sort=False)

    def fitted(jumps_k: Array) -> tuple[Array, Array]:
        return regression(basis, jumps_k, sigma, np.full(2, np.inf), runs.ngroup().to_numpy())

    values, errors = fitted(steps.jump_k.to_numpy())
    # What would pass for pickup, in every run alike, if the first step's h were not as assumed.
    is_first = runs.cumcount().to_numpy() == 0
    shape = fitted(_SHAPE_DOUBT * settled * warming_k * is_first)[0]
    found = runs[["load_mpa", "diameter_mm"]].first().reset_index()
    return _one_way(found.assign(k_a=values[:, 0], u=errors[:, 0], shape=np.abs(shape[:, 0])))


def _one_way(runs: pd.DataFrame) -> pd.DataFrame:
    """A run whose pickup is clearly the opposite of the others' had its current the other way.

    Its channel did not show that: the shunt's leads were swapped, or the supply logs no sign.
    """
    wires = [runs.load_mpa, runs.diameter_mm]
    size = runs.k_a.abs().groupby(wires).transform("median")
    along = runs.k_a * np.sign(runs.k_a.groupby(wires).transform("sum"))
    opposite = (along < -size / 2) & (size > _CLEAR * np.hypot(runs.u, runs["shape"]))
    return runs.assign(k_a=runs.k_a.mask(opposite, -runs.k_a), is_reversed=opposite)


def _each_pair(steps: pd.DataFrame) -> pd.DataFrame:
    """The pairs within a run, which are averaged already, and those of two runs alike."""
    level = np.log(steps.pressure_pa.clip(lower=VACUUM_PA)).round(1)
    alike = steps.groupby(["load_mpa", "diameter_mm", "angle_deg", level], dropna=False)
    means = [mean_of(*pair) for _, own in alike for pair in pairs_among(rows_of(own, Step))]
    pairs = frame_of([*rows_of(steps, Step), *means], Step).dropna(subset="pair_pickup_k_a")
    doubt_k = np.hypot(_PAIR_DOUBT_K, _PAIR_DOUBT * (pairs.wire_k - pairs.ambient_k))
    found = pairs[["run", "load_mpa", "diameter_mm"]].assign(shape=0.0, is_reversed=False)
    return found.assign(k_a=pairs.pair_pickup_k_a, u=doubt_k / pairs.current_a)


def _pooled(runs: pd.DataFrame) -> tuple[float, float]:
    """The weighted mean. Its uncertainty grows to match the scatter between the runs."""
    off = ((runs.k_a - runs.k_a.median()) / runs.u).abs()
    runs = runs[off <= _WILD * max(1.48 * off.median(), 1)]
    weights = 1 / (runs.u**2 + len(runs) * runs["shape"] ** 2)
    weights /= weights.sum()
    k_a = weights @ runs.k_a
    scatter = np.sqrt((weights**2 @ (runs.k_a - k_a) ** 2) * len(runs) / max(len(runs) - 1, 1))
    stated = np.sqrt(weights**2 @ runs.u**2)
    return float(k_a), float(np.hypot(max(scatter, stated), weights @ runs["shape"]))
