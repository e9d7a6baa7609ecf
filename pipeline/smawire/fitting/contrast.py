"""Two loads set against each other: is there a difference, and how large is it?

If the power law follows the points, each load is its surface. If it does not, its misfit is no
scatter, and it bends two surfaces differently wherever their conditions differ. Then the loads are
paired: each condition gets a term of its own, which takes up the misfit that both have there.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import block_diag
from scipy.special import fdtrc, fdtri, stdtrit

from smawire.fitting.polynomial_fit import POOR_RMS_PERCENT
from smawire.fitting.sample import Sample
from smawire.fitting.surface import Surface, fit_surface
from smawire.model.comparison import Grid
from smawire.physics import Array, Values
from smawire.physics.correlation import NORMAL_95, Correlation
from smawire.physics.power_law import PowerLaw

_RA_POINTS = 33
_MISFIT_P = 0.005
_POOR_MISFIT_P = 0.1
_RANK = 1e-9  # of the largest singular value; a smaller one counts as zero


@dataclass(frozen=True)
class Contrast:
    """The points of two loads; `loaded` marks those that are set against the rest."""

    sample: Sample
    loaded: Array
    surfaces: tuple[Surface, Surface]  # of the loaded points, and of the rest
    joint: PowerLaw  # through all the points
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
    contrast = Contrast(sample, loaded, (first, second), joint.law, paired)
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
    sample, law = contrast.sample, contrast.joint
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


def overlap(first: Correlation, second: Correlation) -> Grid | None:
    """One law over another, where both were measured; as yet with no interval."""
    lows, highs = zip(first.ra_range, second.ra_range, strict=True)
    ra = np.geomspace(max(lows), min(highs), _RA_POINTS)
    angles = np.union1d(first.angles_deg, second.angles_deg)
    ours, theirs = (law.supported_nusselt(ra, angles[:, None]) for law in (first, second))
    percent = 100 * (ours / theirs - 1)
    covered = np.isfinite(percent).any(axis=1)
    if ra[0] >= ra[-1] or not covered.any():
        return None
    return Grid(ra, angles[covered], percent[covered], np.nan * percent[covered])


def difference(contrast: Contrast) -> Grid | None:
    """The loaded points over the rest, with its 95 % interval."""
    if not (grid := overlap(*(surface.correlation for surface in contrast.surfaces))):
        return None
    # Unpaired, the residuals hold nothing that the surfaces left; paired, they correct the misfit.
    ratio = (100 + grid.difference_percent) * np.exp(_gain(contrast, grid) @ contrast.residuals)
    return with_interval(replace(grid, difference_percent=ratio - 100), contrast)


def with_interval(grid: Grid, contrast: Contrast, repeats: Values = 1) -> Grid:
    """The interval that the grid would have if each point had been run `repeats` times."""
    scatter, freedom = contrast.scatter
    student = stdtrit(freedom + np.sum(repeats - 1), 0.975)
    noise = scatter * np.linalg.norm(_gain(contrast, grid, repeats) / np.sqrt(repeats), axis=-1)
    shared = np.linalg.norm(shared_errors(contrast, grid, repeats), axis=-1)
    half = np.hypot(student * noise, NORMAL_95 * shared) * np.abs(100 + grid.difference_percent)
    return replace(grid, half_width_percent=half)


def shared_errors(contrast: Contrast, grid: Grid, repeats: Values = 1) -> Array:
    """What each leaves in the ratio, on the last axis. It moves both laws, so most cancels."""
    shifts = np.where(contrast.loaded[:, None], *map(contrast.sample.shifts_off, contrast.laws))
    return _gain(contrast, grid, repeats) @ (shifts / contrast.sample.nu[:, None])


def search_factor(contrast: Contrast) -> float:
    """Scheffé's factor, by which the intervals widen if the whole grid is searched."""
    size, freedom = contrast.slopes(contrast.laws[0]).shape[1], contrast.scatter[1]
    return max(np.sqrt(size * fdtri(size, freedom, 0.95)) / stdtrit(freedom, 0.975), 1)


def _gain(contrast: Contrast, grid: Grid, repeats: Values = 1) -> Array:
    """How far the ratio at each angle and Ra follows each point's Nu, along the last axis."""
    ra, phi = grid.ra, np.radians(grid.angle_deg)[:, None]
    first, second = (
        law.gradient(ra, phi) / np.expand_dims(law.nusselt(ra, phi), -1) for law in contrast.laws
    )
    gradient = first if contrast.paired else np.concatenate([first, -second], axis=-1)
    design, weight = contrast.design(*contrast.laws), np.sqrt(repeats)
    inverse = np.linalg.pinv(((design / _scale(design)).T * weight).T, rcond=_RANK)
    return gradient @ (weight * inverse / _scale(design)[:, None])[: gradient.shape[-1]]
