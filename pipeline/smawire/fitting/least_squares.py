"""Weighted least squares through lmfit, with what is needed to propagate errors afterwards."""

from collections.abc import Callable
from dataclasses import dataclass

import lmfit
import numpy as np

from smawire.physics import Array


@dataclass(frozen=True)
class Solution:
    values: Array
    covariance: Array  # from the scatter about the fit
    gain: Array  # how the values move with each y
    residuals: Array  # (y − model)/sigma
    jacobian: Array  # of model/sigma
    freedom: int
    full_rank: bool


def least_squares(
    model: Callable[[Array], Array],
    jacobian: Callable[[Array], Array],
    start: Array,
    y: Array,
    sigma: Array,
    groups: Array | None = None,
) -> Solution:
    """`sigma` only weights the points. Points in one of `groups` may share their scatter."""
    parameters = lmfit.Parameters()
    parameters.add_many(*((f"p{index}", float(value)) for index, value in enumerate(start)))

    tried: list[tuple[float, Array]] = []

    def values_of(trial: lmfit.Parameters) -> Array:
        return np.array([parameter.value for parameter in trial.values()])

    def misfit(trial: lmfit.Parameters) -> Array:
        values = values_of(trial)
        off = np.fmin((model(values) - y) / sigma, 1e9).clip(-1e9)
        tried.append((off @ off, values))
        return off

    def slopes(trial: lmfit.Parameters) -> Array:
        return jacobian(values_of(trial)) / sigma[:, None]

    with np.errstate(all="ignore"):  # a trial step may overflow, and is then refused
        lmfit.Minimizer(misfit, parameters, max_nfev=200).leastsq(
            Dfun=slopes, xtol=1e-10, ftol=1e-10
        )
    # Data that the model cannot follow may use up the trials, and the last need not be the best.
    # Such a fit shows by its standard errors.
    best = min(tried, key=lambda trial: trial[0])[1]
    residuals, weighted = (y - model(best)) / sigma, jacobian(best) / sigma[:, None]
    scale = np.linalg.norm(weighted, axis=0) + 1e-300
    inverse = np.linalg.pinv(weighted / scale, rcond=1e-11) / scale[:, None]
    independent = len(y) if groups is None else len(set(groups))
    freedom = independent - len(start)
    if independent == len(y):
        covariance = inverse @ inverse.T * (residuals @ residuals) / freedom
    else:
        assert groups is not None
        covariance = _between_groups(weighted, inverse, residuals, groups)
    full_rank = np.linalg.matrix_rank(weighted / scale, rtol=1e-10) == len(start)
    return Solution(
        best,
        covariance,
        inverse / sigma,
        residuals,
        weighted,
        freedom,
        bool(full_rank),
    )


def _between_groups(jacobian: Array, inverse: Array, residuals: Array, groups: Array) -> Array:
    """The cluster-robust covariance, corrected for leverage (Bell and McCaffrey's CR2)."""
    pulls = []
    for group in np.unique(groups):
        rows = groups == group
        spare, axes = np.linalg.eigh(np.eye(rows.sum()) - jacobian[rows] @ inverse[:, rows])
        pulls.append(
            inverse[:, rows] @ axes @ (axes.T @ residuals[rows] / np.sqrt(spare.clip(1e-6)))
        )
    return np.transpose(pulls) @ np.array(pulls)
