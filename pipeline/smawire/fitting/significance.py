"""The F-test of whether two groups of points differ at all."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import block_diag
from scipy.special import fdtrc

from smawire.fitting.contrast import Contrast, condition_columns, unexplained_squares
from smawire.physics import Array

# The shares of a probable error of the gauge length that are tried, from none of it to all.
_GAUGE_ERROR_SHARES = np.linspace(0, 1, 11)


@dataclass(frozen=True)
class FTest:
    f_statistic: float
    degrees_of_freedom: tuple[int, int]
    p_value: float


def f_test(contrast: Contrast, rows: Array | None = None) -> FTest:
    """Return the test of one law for both groups against a law for each.

    Each error that moves many points together may explain a difference up to its own uncertainty.
    That covers each group's emissivity and its mounting. Where the resistance puts a gauge length
    in question, any length from the stated to the probable one may explain it too. The mask `rows`
    limits the test to some of the points.
    """
    groups = contrast.groups
    shares = _GAUGE_ERROR_SHARES if groups.gauge_errors.any() else [0.0]
    tests = [
        _f_test(contrast, rows, groups.mounting_shifts, share * groups.gauge_errors)
        for share in shares
    ]
    return min(tests, key=lambda test: test.f_statistic)


def f_test_of_one_mounting(contrast: Contrast, rows: Array | None = None) -> FTest:
    """Return the test of `f_test` as it would be if no error of mounting were allowed for."""
    count = len(contrast.sample.nu)
    return _f_test(contrast, rows, np.empty((count, 0)), np.zeros(count))


def _f_test(
    contrast: Contrast, rows: Array | None, mounting_shifts: Array, known_errors: Array
) -> FTest:
    """Return the F-test on the points in `rows`, with `known_errors` taken from their ln Nu."""
    sample = contrast.sample
    law = contrast.joint_law
    if rows is None:
        rows = np.ones(len(sample.nu), dtype=bool)
    residuals = (contrast.residuals_from(law) - known_errors)[rows] / contrast.scatter
    budget_shifts = sample.shifts_off(law) / sample.nu[:, None]
    shifts = np.hstack([budget_shifts, mounting_shifts])[rows] / contrast.scatter

    one_law = condition_columns(sample) if contrast.paired else contrast.log_gradient(law)
    two_laws = contrast.design_about(law, law)
    chi_square_of_one, freedom_of_one = _chi_square(one_law[rows], shifts, residuals)
    chi_square_of_two, freedom_of_two = _chi_square(two_laws[rows], shifts, residuals)

    extra_constants = max(freedom_of_one - freedom_of_two, 1)
    f_statistic = max(chi_square_of_one - chi_square_of_two, 0.0) / extra_constants
    p_value = float(fdtrc(extra_constants, contrast.freedom, f_statistic))
    return FTest(f_statistic, (extra_constants, contrast.freedom), p_value)


def _chi_square(design: Array, shifts: Array, residuals: Array) -> tuple[float, int]:
    """Return the χ² that a linear model leaves, and its degrees of freedom.

    `residuals` and `shifts` are in units of the scatter. Each column of `shifts` is an error whose
    size is fitted too. One more row for each says that this size is 0 ± 1.
    """
    point_count, constant_count = design.shape
    error_count = shifts.shape[1]
    with_errors = block_diag(design, np.eye(error_count))
    with_errors[:point_count, constant_count:] = shifts
    return unexplained_squares(with_errors, np.append(residuals, np.zeros(error_count)))
