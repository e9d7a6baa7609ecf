"""Signs that the form A + C·Ra^n, or the tie A = n, does not describe the points."""

import numpy as np
from scipy.special import fdtrc

from smawire.fitting.polynomial_fit import POOR_RMS_PERCENT
from smawire.fitting.sample import Sample
from smawire.fitting.surface import Surface, fit_surface
from smawire.physics import Array

LEAST_MISFIT = 0.01  # of Nu: a point or a pressure that is closer to the fit than this is on it
_LEAST_RUNS_AT_A_PRESSURE = 4
_STANDARD_ERRORS = 5  # the median residual at a pressure must lie this far from zero
_TIE_MATTERS = 0.005  # of Nu
_TIE_P = 0.001


def power_law_fits_poorly(sample: Sample, residuals: Array) -> bool:
    """Return whether the residuals are large, or lie all to one side at some pressure.

    The second shows that the form of the law is wrong, however small the rms. Each residual is a
    share of its point's Nu.
    """
    if sample.rms_percent(residuals * sample.nu / sample.sigma) > POOR_RMS_PERCENT:
        return True
    for pressure in np.unique(sample.pressure_level):
        at_pressure = sample.pressure_level == pressure
        runs = len(set(sample.run[at_pressure]))
        if runs < _LEAST_RUNS_AT_A_PRESSURE:
            continue
        standard_error = residuals[at_pressure].std(ddof=1) / np.sqrt(runs)
        offset = abs(np.median(residuals[at_pressure]))
        if offset > max(LEAST_MISFIT, _STANDARD_ERRORS * standard_error):
            return True
    return False


def f_test_p(
    simple_squares: float, simple_freedom: int, full_squares: float, full_freedom: int
) -> float:
    """Return the chance that scatter alone lets the fuller of two models fit so much better.

    Each model comes with its sum of squared residuals and its degrees of freedom.
    """
    extra_terms = simple_freedom - full_freedom
    gain_for_each_term = max(simple_squares - full_squares, 0) / extra_terms
    scatter_variance = full_squares / full_freedom + 1e-300
    return float(fdtrc(extra_terms, full_freedom, gain_for_each_term / scatter_variance))


def tie_is_rejected(tied: Surface, sample: Sample) -> bool:
    """Return whether freeing A from n fits far better, and moves the curve by enough to matter."""
    free = fit_surface(sample, tied=False)
    if free is None or np.abs(free.residuals - tied.residuals).max() < _TIE_MATTERS:
        return False
    p_value = f_test_p(
        tied.solution.squares, tied.solution.freedom, free.solution.squares, free.solution.freedom
    )
    return p_value < _TIE_P
