"""Weighted least squares through lmfit, with what is needed to propagate errors afterwards."""

from collections.abc import Callable
from dataclasses import dataclass

import lmfit
import numpy as np

from smawire.physics import Array

_MOST_EVALUATIONS = 200
_TOLERANCE = 1e-10
_HUGE_RESIDUAL = 1e9  # stands in for one that overflows


@dataclass(frozen=True)
class Solution:
    """The best values of the unknowns, and how well the points fix them."""

    values: Array
    covariance: Array  # of the values, from the scatter about the fit
    gain: Array  # how each value (a row) moves with each y (a column)
    residuals: Array  # (y − model)/sigma
    jacobian: Array  # of model/sigma, by each value
    freedom: int  # independent points less unknowns
    full_rank: bool  # False if some unknowns cannot be told apart at all

    @property
    def squares(self) -> float:
        """The sum of the squared residuals."""
        return float(self.residuals @ self.residuals)


def least_squares(
    model: Callable[[Array], Array],
    jacobian: Callable[[Array], Array],
    start: Array,
    y: Array,
    sigma: Array,
    groups: Array | None = None,
) -> Solution:
    """Return the values of the unknowns for which `model` comes closest to `y`.

    `model` and its `jacobian` are functions of the unknowns, which begin at `start`. `sigma` only
    weights the points: the size of the scatter is taken from the residuals. Points with the same
    number in `groups` may share their scatter, as the steps of one run do, and count as one.
    """
    values = _minimise(model, jacobian, start, y, sigma)
    residuals = (y - model(values)) / sigma
    weighted_jacobian = jacobian(values) / sigma[:, None]

    # Columns of like size keep the inverse accurate.
    scale = np.linalg.norm(weighted_jacobian, axis=0) + 1e-300
    scaled_jacobian = weighted_jacobian / scale
    inverse = np.linalg.pinv(scaled_jacobian, rcond=1e-11) / scale[:, None]
    rank = np.linalg.matrix_rank(scaled_jacobian, rtol=1e-10)

    if groups is None or len(set(groups)) == len(y):
        freedom = len(y) - len(start)
        covariance = inverse @ inverse.T * (residuals @ residuals) / freedom
    else:
        freedom = len(set(groups)) - len(start)
        covariance = _covariance_between_groups(weighted_jacobian, inverse, residuals, groups)
    return Solution(
        values=values,
        covariance=covariance,
        gain=inverse / sigma,
        residuals=residuals,
        jacobian=weighted_jacobian,
        freedom=freedom,
        full_rank=bool(rank == len(start)),
    )


def _minimise(
    model: Callable[[Array], Array],
    jacobian: Callable[[Array], Array],
    start: Array,
    y: Array,
    sigma: Array,
) -> Array:
    """Return the unknowns with the least sum of squares that Levenberg–Marquardt finds."""
    parameters = lmfit.Parameters()
    parameters.add_many(*((f"p{index}", float(value)) for index, value in enumerate(start)))
    trials: list[tuple[float, Array]] = []

    def values_of(trial: lmfit.Parameters) -> Array:
        return np.array([parameter.value for parameter in trial.values()])

    def weighted_residuals(trial: lmfit.Parameters) -> Array:
        values = values_of(trial)
        residuals = (model(values) - y) / sigma
        residuals = np.fmin(residuals, _HUGE_RESIDUAL).clip(-_HUGE_RESIDUAL)  # fmin drops a NaN
        trials.append((residuals @ residuals, values))
        return residuals

    def weighted_jacobian(trial: lmfit.Parameters) -> Array:
        return jacobian(values_of(trial)) / sigma[:, None]

    minimizer = lmfit.Minimizer(weighted_residuals, parameters, max_nfev=_MOST_EVALUATIONS)
    with np.errstate(all="ignore"):  # a trial step may overflow, and is then refused
        minimizer.leastsq(Dfun=weighted_jacobian, xtol=_TOLERANCE, ftol=_TOLERANCE)

    # Data that the model cannot follow may use up the trials, and the last need not be the best.
    # Such a fit shows by its standard errors.
    _, best_values = min(trials, key=lambda trial: trial[0])
    return best_values


def _covariance_between_groups(
    jacobian: Array, inverse: Array, residuals: Array, groups: Array
) -> Array:
    """Return the covariance of the unknowns when the points of a group share their scatter.

    It is the cluster-robust estimate CR2 of Bell and McCaffrey (2002). `inverse` is the
    pseudo-inverse of `jacobian`.
    """
    pulls = []
    for group in np.unique(groups):
        rows = groups == group
        # The fit is drawn towards the group, which shrinks its residuals. Undo that.
        leverage = jacobian[rows] @ inverse[:, rows]
        shrinkage, axes = np.linalg.eigh(np.eye(rows.sum()) - leverage)
        restored_residuals = axes @ (axes.T @ residuals[rows] / np.sqrt(shrinkage.clip(1e-6)))
        pulls.append(inverse[:, rows] @ restored_residuals)
    return np.transpose(pulls) @ np.array(pulls)
