"""Which points lie far off the fit through a fault of their own, and not of the angle law."""

import numpy as np
from scipy.special import stdtrit

from smawire.fitting.misfit import LEAST_MISFIT
from smawire.fitting.sample import LEAST_PRESSURES, Sample
from smawire.fitting.surface import Surface
from smawire.numerics import MAD_TO_SIGMA
from smawire.physics import Array

_FALSE_ALARM = 0.01  # the chance that scatter alone puts any point of a load far off
_LEAST_POINTS_FOR_MEDIAN = 30
_ROBUST_SIGMAS = 6


def find_outliers(sample: Sample, surface: Surface, other: Surface | None) -> Array:
    """Return a mask of the sample's points that lie far off the fit.

    `surface` is the fit of the study's angle law, and `other` that of the other angle law, if it
    could be fitted. A law of the wrong shape puts good points far off, and hides bad ones. So the
    points are judged by the law that fits better. A point must also stay far off when its whole
    angle may shift and slope, since otherwise it only shares the misfit of that angle.
    """
    best = surface if other is None else min(surface, other, key=_scatter_variance)
    residuals = best.solution.residuals
    jacobian = best.solution.jacobian
    is_outlier = _far_off(residuals, jacobian)
    is_outlier &= np.abs(best.residuals) > LEAST_MISFIT
    is_outlier &= np.abs(surface.residuals) > LEAST_MISFIT
    if not is_outlier.any():
        return is_outlier

    with_angle_terms = np.hstack([jacobian, _angle_terms(sample)])
    return is_outlier & _far_off(residuals, with_angle_terms)


def _scatter_variance(surface: Surface) -> float:
    """Return the variance of a surface's weighted residuals, allowing for its constants."""
    return surface.solution.squares / surface.solution.freedom


def _angle_terms(sample: Sample) -> Array:
    """Return weighted columns that let each angle with enough pressures shift, and slope."""
    weighted_nu = sample.nu / sample.sigma
    columns = []
    for angle in sample.spanned_angles():
        at_angle = sample.angle_level == angle
        columns.append(weighted_nu * at_angle)
        # With no pressure to spare, a slope in ln Ra would take up any single bad point.
        if len(set(sample.pressure_level[at_angle])) > LEAST_PRESSURES:
            columns.append(weighted_nu * at_angle * np.log(sample.ra))
    return np.column_stack(columns)


def _far_off(values: Array, design: Array) -> Array:
    """Return a mask of the values that lie far off their linear fit on the columns of `design`.

    A value is far off by Student's test against the scatter of the others, allowing for the number
    of values (Bonferroni). Several outliers can hide each other from that test, so with enough
    values the median scatter is tried too.
    """
    design = design / np.linalg.norm(design, axis=0).clip(1e-300)
    projection = design @ np.linalg.pinv(design, rcond=1e-9)
    leverage = np.diag(projection)
    residuals = values - projection @ values

    count = len(values)
    freedom = count - round(leverage.sum()) - 1
    if freedom < 1:
        return np.zeros(count, dtype=bool)

    # This is what the sum of squares would lose if the point were left out of the fit.
    own_squares = residuals**2 / np.maximum(1 - leverage, 1e-9)
    variance_of_others = (residuals @ residuals - own_squares) / freedom
    student_t = stdtrit(freedom, 1 - _FALSE_ALARM / 2 / count)
    is_far = own_squares > student_t**2 * variance_of_others

    if count >= _LEAST_POINTS_FOR_MEDIAN:
        distance = np.abs(residuals - np.median(residuals))
        is_far |= distance > _ROBUST_SIGMAS * MAD_TO_SIGMA * np.median(distance)
    return is_far
