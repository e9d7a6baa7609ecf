"""The drive voltage that a thermocouple picks up, in kelvin per ampere, pooled over the runs.

pickup_estimates.py gives an estimate from each run. The direction of a run's current is always the
one that its channels show. A run that disagrees with the others is named, and never turned round.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri

from smawire.model.calibration import MeasuredRig, Pickup
from smawire.model.findings import Finding
from smawire.numerics import MAD_TO_SIGMA
from smawire.reduction.pickup_estimates import pickup_estimates
from smawire.settings.params import Params

_SIGNIFICANT = 3.5  # standard uncertainties, for a pickup or a difference of two to count as real
_FALSE_ALARM = 0.001  # the chance that noise alone makes any run of a load disagree
# If the runs scatter more than this many times their uncertainty, noise is not the cause.
_MOST_EXCESS_SCATTER = 2.0
_NOTHING_SHOWS = Finding(
    "too_few_jumps",
    "no log shows two changes of current while the wire is cool, and no step is repeated with the "
    "supply reversed. Log the runs in time, and climb in several steps from a small current",
)


@dataclass(frozen=True)
class _Mean:
    """A pickup in K/A, and its standard uncertainty."""

    k_a: float
    u_k_a: float


def measure_pickup(steps: pd.DataFrame, params: Params) -> MeasuredRig:
    """Return the pickup of each wire at each load, or the reason why the logs do not show it.

    `steps` are all the steps, steady or not. They need the columns of `Step`, those that
    `calibrated` adds, and a rough `emissivity`.
    """
    estimates = pickup_estimates(steps, params)
    if estimates.empty:
        return MeasuredRig(reason=_NOTHING_SHOWS)
    loads = estimates.groupby(["diameter_mm", "load_mpa"])
    estimates = pd.concat([_with_disagreement(of_load) for _, of_load in loads])

    measured_mm = [mm for mm in params.wire.diameters_mm if mm in set(estimates.diameter_mm)]
    pickups = []
    for diameter_mm in measured_mm:
        of_wire = estimates[estimates.diameter_mm == diameter_mm]
        for load_mpa in sorted(set(of_wire.load_mpa)):
            pickups.append(_pickup_at(load_mpa, diameter_mm, of_wire))
    first_wire = _weighted_mean(estimates[estimates.diameter_mm == measured_mm[0]])
    return MeasuredRig(
        pickup_k_a=first_wire.k_a, u_pickup_k_a=first_wire.u_k_a, pickups=tuple(pickups)
    )


def _with_disagreement(estimates: pd.DataFrame) -> pd.DataFrame:
    """Return one load's estimates with the columns `disagrees` and `is_outlier`.

    An estimate disagrees if it lies further from the median than noise can explain, allowing for
    the number of estimates. It is also an outlier, and stays out of the mean, if it lies that far
    out even beside the scatter of the others.
    """
    deviation = (estimates.k_a - estimates.k_a.median()).abs()
    z_scores = deviation / np.hypot(estimates.u_k_a, estimates.u_model_k_a)
    limit = -ndtri(_FALSE_ALARM / 2 / len(estimates))
    excess_scatter = max(MAD_TO_SIGMA * z_scores.median(), 1.0)
    return estimates.assign(
        disagrees=z_scores > limit * min(excess_scatter, _MOST_EXCESS_SCATTER),
        is_outlier=z_scores > limit * excess_scatter,
    )


def _pickup_at(load_mpa: float, diameter_mm: float, of_wire: pd.DataFrame) -> Pickup:
    """Return one load's pickup: the mean over all the wire's loads, unless this one differs.

    A thermocouple that was welded anew for a load has a pickup of its own. `of_wire` holds that
    wire's rows of `pickup_estimates`, with the columns that `_with_disagreement` adds.
    """
    of_load = of_wire[of_wire.load_mpa == load_mpa]
    of_other_loads = of_wire[of_wire.load_mpa != load_mpa]
    mean = _weighted_mean(of_load)
    if len(of_other_loads) and _agree(mean, _weighted_mean(of_other_loads)):
        mean = _weighted_mean(of_wire)
    return Pickup(
        load_mpa=load_mpa,
        diameter_mm=diameter_mm,
        k_a=mean.k_a,
        u_k_a=mean.u_k_a,
        shown=abs(mean.k_a) > _SIGNIFICANT * mean.u_k_a,
        disagreeing_runs=tuple(of_load.run[of_load.disagrees].unique()),
    )


def _agree(first: _Mean, second: _Mean) -> bool:
    """Return whether two pickups differ by no more than their uncertainties explain."""
    return bool(abs(first.k_a - second.k_a) <= _SIGNIFICANT * np.hypot(first.u_k_a, second.u_k_a))


def _weighted_mean(estimates: pd.DataFrame) -> _Mean:
    """Return the weighted mean of the estimates that are no outliers.

    Its random uncertainty is what the estimates state, or what their scatter shows if that is
    more. The error of the model is common to all the runs, so it does not average out.
    """
    kept = estimates[~estimates.is_outlier]
    count = len(kept)
    weights = 1 / (kept.u_k_a**2 + count * kept.u_model_k_a**2)
    weights /= weights.sum()
    mean_k_a = weights @ kept.k_a
    u_stated = np.sqrt(weights**2 @ kept.u_k_a**2)
    u_scatter = np.sqrt(weights**2 @ (kept.k_a - mean_k_a) ** 2 * count / max(count - 1, 1))
    u_model = weights @ kept.u_model_k_a
    return _Mean(float(mean_k_a), float(np.hypot(max(u_stated, u_scatter), u_model)))
