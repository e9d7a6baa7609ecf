"""Signs that a fitted surface does not describe its points."""

import numpy as np
from scipy.special import fdtrc, stdtrit

from smawire.fitting.surface import Sample, Surface, fit_surface
from smawire.physics import Array

_LEAST_OFF = 0.01  # of Nu: a point or a pressure closer to the fit than this is on it
_TIE_MATTERS = 0.005
_TIE_P = 0.001


def levels_missed(residuals: Array, levels: Array, runs: Array) -> dict[float, float]:
    """The pressures, or angles, at which all the runs lie to one side; and by how much.

    The form of the law is then wrong, however small the rms.
    """
    missed = {}
    for level in np.unique(levels):
        off, count = residuals[levels == level], len(set(runs[levels == level]))
        middle = float(np.median(off))
        if count >= 4 and abs(middle) > max(_LEAST_OFF, 5 * off.std(ddof=1) / count**0.5):
            missed[float(level)] = middle
    return missed


def tie_is_rejected(tied: Surface, sample: Sample) -> bool:
    """Freeing A fits far better than chance would, and moves the curve by enough to matter."""
    free = fit_surface(sample, tied=False)
    if free is None or np.abs(free.residuals - tied.residuals).max() < _TIE_MATTERS:
        return False
    before, after = (np.sum(surface.solution.residuals**2) for surface in (tied, free))
    gained = tied.solution.freedom - free.solution.freedom
    ratio = max(before - after, 0) / gained / (after / free.solution.freedom + 1e-300)
    return bool(fdtrc(gained, free.solution.freedom, ratio) < _TIE_P)


def outliers(surface: Surface) -> Array:
    """Far off by the deleted residual (Bonferroni, 1 %); or by the median, which several
    outliers cannot hide behind."""
    solution = surface.solution
    off, count = solution.residuals, len(solution.residuals)
    freedom = count - len(solution.values) - 1
    if freedom < 1:
        return np.zeros(count, dtype=bool)
    leverage = np.einsum("ij,ji->i", solution.jacobian, np.linalg.pinv(solution.jacobian))
    own = off**2 / np.maximum(1 - leverage, 1e-9)
    far = own > stdtrit(freedom, 1 - 0.005 / count) ** 2 * (off @ off - own) / freedom
    if count >= 30:
        far |= np.abs(off - np.median(off)) > 6 * 1.4826 * np.median(np.abs(off - np.median(off)))
    return far & (np.abs(surface.residuals) > _LEAST_OFF)
