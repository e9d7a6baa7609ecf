"""Which points lie far off the fit through a fault of their own, and not of the angle law."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from smawire.fitting.misfit import LEAST_MISFIT
from smawire.fitting.sample import LEAST_PRESSURES, Sample
from smawire.fitting.surface import Surface
from smawire.physics import Array

_FALSE_ALARM = 0.01  # the chance that scatter alone puts any point of a load far off
# More points than this, far off, are a misfit of the law.
_MOST_OUTLIERS_SHARE = 0.15
_MOST_OUTLIERS = 12
_OWN_SHARE = 0.5  # of an outlier's misfit must remain when that of its group is taken out
_LEAST_RUNS_AT_A_PRESSURE = 4  # with fewer, two bad runs would pass for a misfit of the pressure
_HIGHEST_LEVERAGE = 0.99


@dataclass(frozen=True)
class _LinearFit:
    """The residuals of a linear fit, and how strongly each value draws the fit to itself."""

    residuals: Array
    leverage: Array  # from 0 to 1; the sum is the number of constants that were fitted

    @classmethod
    def of(cls, values: Array, design: Array) -> "_LinearFit":
        """Return the least-squares fit of the values on the columns of `design`."""
        design = design / np.linalg.norm(design, axis=0).clip(1e-300)
        inverse = np.linalg.pinv(design, rcond=1e-9)
        residuals = values - design @ (inverse @ values)
        return cls(residuals, leverage=(design * inverse.T).sum(axis=1))

    def deleted_residuals(self) -> Array:
        """Return each value's residual from a fit of the others, or NaN if they cannot fix it."""
        return self.residuals / np.where(
            self.leverage < _HIGHEST_LEVERAGE, 1 - self.leverage, np.nan
        )


def find_outliers(sample: Sample, surface: Surface, other: Surface | None) -> Array:
    """Return a mask of the sample's points that lie far off the fit.

    `surface` is the fit of the study's angle law, and `other` that of the other angle law, if it
    could be fitted. A law of the wrong shape puts good points far off, and hides bad ones. So the
    points are judged by the law that fits better. A point is not to blame if the other points of
    its angle, or of its pressure, lie off the law in the same way.
    """
    best = surface if other is None else min(surface, other, key=_scatter_variance)
    residuals = best.solution.residuals
    jacobian = best.solution.jacobian
    is_outlier = _far_off(residuals, jacobian)
    is_outlier &= np.abs(best.residuals) > LEAST_MISFIT
    is_outlier &= np.abs(surface.residuals) > LEAST_MISFIT
    if not is_outlier.any():
        return is_outlier

    # Let each angle and each pressure move by itself, and see how much of a misfit that takes up.
    with_group_terms = np.hstack([jacobian, _group_terms(sample, best)])
    before = _LinearFit.of(residuals, jacobian).deleted_residuals()
    after = _LinearFit.of(residuals, with_group_terms).deleted_residuals()
    shares_misfit_of_group = np.abs(after) < _OWN_SHARE * np.abs(before)
    return is_outlier & ~shares_misfit_of_group


def _scatter_variance(surface: Surface) -> float:
    """Return the variance of a surface's weighted residuals, allowing for its constants."""
    return surface.solution.squares / surface.solution.freedom


def _group_terms(sample: Sample, surface: Surface) -> Array:
    """Return weighted columns that let each angle shift and slope, and each pressure shift.

    An angle or a pressure with too few runs gets none.
    """
    # The fitted Nu, since columns made from the measured one would hold the residuals themselves.
    weighted_nu = sample.nusselt(surface.law) / sample.sigma
    columns = []
    for angle in sample.spanned_angles():
        at_angle = sample.angle_level == angle
        columns.append(weighted_nu * at_angle)
        # With no pressure to spare, a slope in ln Ra would take up any single bad point.
        if len(set(sample.pressure_level[at_angle])) > LEAST_PRESSURES:
            columns.append(weighted_nu * at_angle * np.log(sample.ra))
    for pressure in np.unique(sample.pressure_level):
        at_pressure = sample.pressure_level == pressure
        if len(set(sample.run[at_pressure])) >= _LEAST_RUNS_AT_A_PRESSURE:
            columns.append(weighted_nu * at_pressure)
    return np.column_stack(columns)


def _far_off(values: Array, design: Array) -> Array:
    """Return a mask of the values that lie far off their linear fit on the columns of `design`.

    Several outliers can hide each other, because each adds to the scatter. So the worst values are
    set aside one by one, and each is tested against the rest. If one is far off, then so are all
    that were set aside before it. This is Rosner's generalised extreme Studentised deviate test.
    """
    most_outliers = np.clip(int(_MOST_OUTLIERS_SHARE * len(values)), 1, _MOST_OUTLIERS)
    is_set_aside = np.zeros(len(values), dtype=bool)
    is_outlier = is_set_aside.copy()
    for _ in range(most_outliers):
        rows = np.flatnonzero(~is_set_aside)
        worst, is_far = _worst_value(values[rows], design[rows])
        is_set_aside[rows[worst]] = True
        if is_far:
            is_outlier = is_set_aside.copy()
    return is_outlier


def _worst_value(values: Array, design: Array) -> tuple[int, bool]:
    """Return the index of the value that fits worst, and whether it is too far off for scatter.

    It is set against the scatter of the others by Student's t, allowing for their number.
    """
    fit = _LinearFit.of(values, design)
    residuals = fit.residuals

    # This is what the sum of squares would lose if the value were left out of the fit.
    own_squares = residuals**2 / np.maximum(1 - fit.leverage, 1e-9)
    worst = int(own_squares.argmax())
    freedom = len(values) - round(fit.leverage.sum()) - 1
    if freedom < 1:
        return worst, False
    variance_of_others = (residuals @ residuals - own_squares[worst]) / freedom
    student_t = stdtrit(freedom, 1 - _FALSE_ALARM / 2 / len(values))
    return worst, bool(own_squares[worst] > student_t**2 * variance_of_others)
