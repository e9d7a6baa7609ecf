"""Small estimators that several steps of the method share."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

MAD_TO_SIGMA = 1.4826
_MEDIAN_ERROR = 1.2533  # of a median, over that of a mean
_KNEE_GRIDS = (21, 9, 9, 9)  # each spans two cells of the one before


def regression(
    basis: Floats,
    y: Floats,
    sigma: Floats,
    priors: Floats,
    group: NDArray[np.integer] | None = None,
) -> tuple[Floats, Floats]:
    """The coefficients and their standard errors, a row for each group (numbered from 0).

    A prior is how far from zero a coefficient is expected to be; infinity leaves it free.
    """
    group = np.zeros(len(y), dtype=np.intp) if group is None else group
    weighted, size = basis / sigma[:, None], basis.shape[1]
    normal, right = np.zeros((group.max() + 1, size, size)), np.zeros((group.max() + 1, size))
    np.add.at(normal, group, weighted[:, :, None] * weighted[:, None, :])
    np.add.at(right, group, weighted * (y / sigma)[:, None])
    normal += np.eye(size) * (1 / np.asarray(priors)[..., None] ** 2)
    scale = np.sqrt(np.einsum("gii->gi", normal)) + 1e-150
    scales = scale[:, :, None] * scale[:, None, :]
    covariance = np.linalg.inv(normal / scales + 1e-13 * np.eye(size)) / scales
    return np.einsum("gij,gj->gi", covariance, right), np.sqrt(np.einsum("gii->gi", covariance))


def median_and_error(values: Floats) -> tuple[Floats, Floats]:
    """Down the first axis. A few wild values move neither."""
    middle = np.median(values, axis=0)
    spread = MAD_TO_SIGMA * np.median(np.abs(values - middle), axis=0)
    return middle, _MEDIAN_ERROR * spread / np.sqrt(len(values))


@dataclass(frozen=True)
class Ramp:
    """A straight line, plus a step that is spread evenly from `low` to `high`."""

    slope: float
    step: float
    low: float
    high: float


def fit_ramp(x: Floats, y: Floats, weights: Floats) -> Ramp:
    """For given knees the problem is linear, so they are searched on finer and finer grids."""
    line = np.linalg.qr(np.column_stack([weights, weights * x]))[0]

    def off_line(rows: Floats) -> Floats:
        return rows * weights - (rows * weights @ line) @ line.T

    left, knees, reach = off_line(y), np.full(2, (x.min() + x.max()) / 2), np.ptp(x) / 2
    for count in _KNEE_GRIDS:
        shifts = np.linspace(-reach, reach, count)
        lows, highs = np.reshape(np.meshgrid(knees[0] + shifts, knees[1] + shifts), (2, -1))
        lows, highs = lows[highs > lows], highs[highs > lows]
        ramps = off_line(((x - lows[:, None]) / (highs - lows)[:, None]).clip(0, 1))
        steps = ramps @ left / ((ramps**2).sum(axis=1) + 1e-9 * (weights @ weights))
        best = np.argmax(steps * (ramps @ left))
        knees, step, reach = (
            np.array([lows[best], highs[best]]),
            steps[best],
            2 * reach / (count - 1),
        )
    rest = y - step * np.interp(x, knees, (0, 1))
    return Ramp(np.polyfit(x, rest, 1, w=weights)[0], step, *knees)
