"""Small estimators that several steps of the method share."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

MAD_TO_SIGMA = 1.4826  # the standard deviation of normal scatter, over its median deviation
_MEDIAN_ERROR = 1.2533  # the standard error of a median, over that of a mean
_KNEE_GRIDS = (21, 9, 9, 9)  # the points of each search; each spans two cells of the one before
_RIDGE = 1e-13  # keeps a matrix invertible when two of its columns are alike


def regression(basis: Floats, y: Floats, sigma: Floats, priors: Floats) -> tuple[Floats, Floats]:
    """Return the coefficients of a weighted linear fit, and their standard errors.

    Parameters
    ----------
    basis : a row for each point, and a column for each coefficient.
    y, sigma : the value of each point, and its standard uncertainty.
    priors : for each coefficient, the standard deviation with which it is expected to lie about
        zero. Infinity leaves it free.
    """
    weighted = basis / sigma[:, None]
    normal_matrix = weighted.T @ weighted + np.diag(1 / priors**2)

    # Scaling the matrix to a diagonal of ones keeps its inverse accurate.
    scale = np.sqrt(np.diag(normal_matrix)) + 1e-150
    scales = np.outer(scale, scale)
    covariance = np.linalg.inv(normal_matrix / scales + _RIDGE * np.eye(len(scale))) / scales

    coefficients = covariance @ (weighted.T @ (y / sigma))
    return coefficients, np.sqrt(np.diag(covariance))


def median_and_error(values: Floats) -> tuple[Floats, Floats]:
    """Return the median down the first axis, and its standard error. Wild values move neither."""
    median = np.median(values, axis=0)
    scatter = MAD_TO_SIGMA * np.median(np.abs(values - median), axis=0)
    return median, _MEDIAN_ERROR * scatter / np.sqrt(len(values))


@dataclass(frozen=True)
class Ramp:
    """A straight line, plus a step that is spread evenly between two knees, `low` and `high`."""

    slope: float
    step: float
    low: float
    high: float


def fit_ramp(x: Floats, y: Floats, weights: Floats) -> Ramp:
    """Return the line with a spread-out step that comes closest to the points (x, y).

    Each residual is multiplied by its weight. For given knees the fit is linear, so only the knees
    are searched for, on finer and finer grids.
    """
    line_basis, _ = np.linalg.qr(np.column_stack([weights, weights * x]))

    def less_best_line(curves: Floats) -> Floats:
        weighted = curves * weights
        return weighted - (weighted @ line_basis) @ line_basis.T

    y_off_line = less_best_line(y)
    low = high = (x.min() + x.max()) / 2
    search_radius = np.ptp(x) / 2
    for grid_points in _KNEE_GRIDS:
        shifts = np.linspace(-search_radius, search_radius, grid_points)
        lows, highs = np.reshape(np.meshgrid(low + shifts, high + shifts), (2, -1))
        is_ordered = highs > lows
        lows = lows[is_ordered]
        highs = highs[is_ordered]

        # A row for each pair of knees: a step from 0 to 1, less what a line can do of it.
        unit_steps = ((x - lows[:, None]) / (highs - lows)[:, None]).clip(0, 1)
        steps_off_line = less_best_line(unit_steps)
        overlaps = steps_off_line @ y_off_line
        heights = overlaps / ((steps_off_line**2).sum(axis=1) + 1e-9 * (weights @ weights))

        best = np.argmax(heights * overlaps)  # it takes the most off the sum of squares
        low = lows[best]
        high = highs[best]
        height = heights[best]
        search_radius = 2 * search_radius / (grid_points - 1)

    y_less_step = y - height * np.interp(x, (low, high), (0, 1))
    slope, _ = np.polyfit(x, y_less_step, 1, w=weights)
    return Ramp(slope, height, low, high)
