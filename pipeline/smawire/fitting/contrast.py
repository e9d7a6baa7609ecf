"""Two loads set against each other: is there a difference, and how large is it?

If the power law follows the points, each load is its surface. If it does not, its misfit is no
scatter, and it bends two surfaces differently wherever their conditions differ. Then the loads are
paired: each condition gets a term of its own, which takes up the misfit that both have there.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import block_diag
from scipy.special import fdtrc, fdtri, stdtrit

from smawire.fitting.surface import POOR_RMS_PERCENT, Sample, Surface, fit_surface
from smawire.model.comparison import Grid
from smawire.physics import Array
from smawire.physics.power_law import PowerLaw, half_width_95

_RA_POINTS = 33
_MISFIT_P = 0.005
_POOR_MISFIT_P = 0.1
_RANK = 1e-9


@dataclass(frozen=True)
class Contrast:
    """The points of two loads; `loaded` marks those that are set against the rest."""

    sample: Sample
    loaded: Array
    surfaces: tuple[Surface, Surface]  # of the loaded points, and of the rest
    joint: Surface
    paired: bool

    @property
    def laws(self) -> tuple[PowerLaw, PowerLaw]:
        return self.surfaces[0].law, self.surfaces[1].law

    @property
    def residuals(self) -> Array:
        """Of each point from its own load's surface."""
        return np.where(self.loaded, *map(self.off, self.laws))

    def off(self, law: PowerLaw) -> Array:
        return np.log(self.sample.nu / self._nusselt(law))

    def slopes(self, law: PowerLaw) -> Array:
        return law.gradient(self.sample.ra, self.sample.phi) / self._nusselt(law)[:, None]

    def _nusselt(self, law: PowerLaw) -> Array:
        return np.maximum(law.nusselt(self.sample.ra, self.sample.phi), 1e-6)

    def design(self, first: PowerLaw, second: PowerLaw) -> Array:
        """The linear model that lets the loads differ. The loaded law's columns come first."""
        mine = self.loaded[:, None]
        rest = _conditions(self.sample) if self.paired else self.slopes(second) * ~mine
        return np.hstack([self.slopes(first) * mine, rest])

    @cached_property
    def scatter(self) -> tuple[float, int]:
        """The relative scatter of one run, and its degrees of freedom."""
        squares, freedom = _left_over(self.design(*self.laws), self.residuals)
        return max(np.sqrt(squares / max(freedom, 1)), 1e-7), freedom


def contrast_of(sample: Sample, loaded: Array, paired: bool = False) -> Contrast | None:
    """None if there are too few points; when pairing, too few at conditions that both have."""
    if paired:
        conditions = _conditions(sample)
        keep = conditions @ (conditions[loaded].any(axis=0) & conditions[~loaded].any(axis=0))
        keep[keep] = sample.where(keep).supported()
        sample, loaded = sample.where(keep), loaded[keep]
    first, second = (fit_surface(sample.where(mask), tied=False) for mask in (loaded, ~loaded))
    joint = fit_surface(sample, tied=False)
    if not (first and second and joint):
        return None
    contrast = Contrast(sample, loaded, (first, second), joint, paired)
    return contrast if contrast.scatter[1] > 0 else None


def misfits(contrast: Contrast) -> bool:
    """Whether the residuals follow the pressure or the condition, which scatter does not."""
    off, own = contrast.residuals, contrast.design(*contrast.laws)
    squares, freedom = _left_over(own, off)
    p_values = []
    for groups in (_indicators(contrast.sample.pressure_level), _conditions(contrast.sample)):
        pure, left = _left_over(np.hstack([own, groups]), off)
        if 0 < left < freedom:
            ratio = max(squares - pure, 0) / (freedom - left) / (pure / left + 1e-14)
            p_values.append(fdtrc(freedom - left, left, ratio))
    if 100 * np.sqrt(np.mean(off**2)) > POOR_RMS_PERCENT:  # misfit, unless shown to be scatter
        return bool(min(p_values, default=0) < _POOR_MISFIT_P)
    return bool(min(p_values, default=1) < _MISFIT_P)


def _indicators(labels: Array) -> Array:
    return labels[:, None] == np.unique(labels)


def _conditions(sample: Sample) -> Array:
    return _indicators(sample.pressure_level + 1j * sample.angle_level)


def _scale(design: Array) -> Array:
    return np.linalg.norm(design, axis=0).clip(1e-300)


def _left_over(design: Array, target: Array) -> tuple[float, int]:
    """The sum of squares that a linear model leaves, and its degrees of freedom."""
    design = design / _scale(design)
    values, _, rank, _ = np.linalg.lstsq(design, target, rcond=_RANK)
    left = target - design @ values
    return float(left @ left), len(target) - int(rank)


def f_test(contrast: Contrast) -> tuple[float, tuple[int, int], float]:
    """F, its degrees of freedom and p: one surface for both loads against one each.

    An error that both loads share is absorbed by either model. What only one has, its emissivity,
    may explain a difference up to its own uncertainty, and so is not mistaken for stress.
    """
    sample, law = contrast.sample, contrast.joint.law
    scatter, freedom = contrast.scatter
    shifts = sample.shifts_off(law) / sample.nu[:, None]
    sources = shifts.shape[1]
    target = np.append(contrast.off(law) / scatter, np.zeros(sources))

    def chi_square(basis: Array) -> tuple[float, int]:
        design = block_diag(basis, np.eye(sources))
        design[: len(basis), basis.shape[1] :] = shifts / scatter
        return _left_over(design, target)

    alike = _conditions(sample) if contrast.paired else contrast.slopes(law)
    (one, more), (each, fewer) = chi_square(alike), chi_square(contrast.design(law, law))
    extra = max(more - fewer, 1)
    ratio = max(one - each, 0.0) / extra
    return ratio, (extra, freedom), float(fdtrc(extra, freedom, ratio))


def difference(contrast: Contrast) -> tuple[Grid, float] | None:
    """The grid; and Scheffé's factor, by which its intervals widen if all of it is searched."""
    first, second = (surface.correlation for surface in contrast.surfaces)
    lows, highs = zip(first.ra_range, second.ra_range, strict=True)
    low, high = max(lows), min(highs)
    angles = np.union1d(first.angles_deg, second.angles_deg)
    angles = angles[first.holds_at(angles) & second.holds_at(angles)]
    if low >= high or not len(angles):
        return None
    ra, phi = np.geomspace(low, high, _RA_POINTS), np.radians(angles)[:, None]
    nu = [law.supported_nusselt(ra, angles[:, None]) for law in (first, second)]
    if np.isnan(nu[0] + nu[1]).all():
        return None
    slopes = [
        law.gradient(ra, phi) / n[..., None] for law, n in zip(contrast.laws, nu, strict=True)
    ]
    gradient = slopes[0] if contrast.paired else np.concatenate([slopes[0], -slopes[1]], axis=-1)

    design, sample = contrast.design(*contrast.laws), contrast.sample
    inverse = np.linalg.pinv(design / _scale(design), rcond=_RANK) / _scale(design)[:, None]
    gain = inverse[: gradient.shape[-1]]
    # Unpaired, the residuals hold nothing that the surfaces left; paired, they correct the misfit.
    ratio = 100 * nu[0] / nu[1] * np.exp(gradient @ gain @ contrast.residuals)
    # One error moves both laws at once, which is how it cancels.
    shifts = np.where(contrast.loaded[:, None], *map(sample.shifts_off, contrast.laws))
    responses = gain @ (shifts / sample.nu[:, None])
    scatter, freedom = contrast.scatter
    student = float(stdtrit(freedom, 0.975))
    half = half_width_95(gradient, scatter**2 * gain @ gain.T, responses @ responses.T, student)
    grid = Grid(ra, angles, ratio - 100, np.abs(ratio) * half)
    size = slopes[0].shape[-1]
    return grid, max(np.sqrt(size * fdtri(size, freedom, 0.95)) / student, 1)
