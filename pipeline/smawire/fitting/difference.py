"""The size of the difference between two groups at each angle and Ra, and its interval."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import fdtri, stdtrit

from smawire.fitting.contrast import Contrast, condition_numbers, weighted_inverse
from smawire.model.comparison import Grid, MeasuredDifferences
from smawire.physics import Array
from smawire.physics.correlation import NORMAL_95, SAME_RA, Correlation

_RA_POINTS = 33
_CONFIDENCE = 0.95


@dataclass(frozen=True)
class IntervalParts:
    """What makes up half the 95 % interval of a difference, in per cent, at each angle and Ra."""

    scatter: Array
    budget: Array  # each shared error of the budget, along a last axis; most of them cancel
    mounting: Array
    gauge_mismatch: Array  # the signed part of the difference that a probable gauge length explains

    @property
    def systematic(self) -> Array:
        """The part that more runs would not shrink, without the gauge mismatch."""
        return np.hypot(np.linalg.norm(self.budget, axis=-1), self.mounting)

    @property
    def statistical(self) -> Array:
        """The scatter and the systematic part together."""
        return np.hypot(self.scatter, self.systematic)

    @property
    def half_width(self) -> Array:
        """The whole. A gauge mismatch is an error of known size, so it is added in full."""
        return self.statistical + np.abs(self.gauge_mismatch)


def ratio_of_laws(
    law: Correlation, baseline: Correlation, include_ra: float = np.inf
) -> Grid | None:
    """Return the difference of `law` from `baseline`, with NaN for its interval.

    The grid spans the angles and the Ra at which both were measured, and is None if there are
    none. If `include_ra` lies inside that range, it is one of the grid's Ra.
    """
    lowest_ra = max(law.ra_range[0], baseline.ra_range[0])
    highest_ra = min(law.ra_range[1], baseline.ra_range[1])
    if lowest_ra >= highest_ra:
        return None
    ra = np.geomspace(lowest_ra, highest_ra, _RA_POINTS)
    if lowest_ra < include_ra < highest_ra:
        nearest_inner_place = 1 + np.abs(np.log(ra[1:-1] / include_ra)).argmin()
        ra[nearest_inner_place] = include_ra

    angles_deg = np.union1d(law.angles_deg, baseline.angles_deg)
    nu = law.supported_nusselt(ra, angles_deg[:, None])
    baseline_nu = baseline.supported_nusselt(ra, angles_deg[:, None])
    percent = 100 * (nu / baseline_nu - 1)
    covered = np.isfinite(percent).any(axis=1)
    if not covered.any():
        return None
    return Grid(ra, angles_deg[covered], percent[covered], np.full_like(percent[covered], np.nan))


def difference(contrast: Contrast, include_ra: float = np.inf) -> Grid | None:
    """Return the difference of the tested group from its baseline, with its 95 % interval.

    The result is None if the groups share no angle or no range of Ra. If `include_ra` lies inside
    their range, it is one of the grid's Ra.
    """
    grid = ratio_of_laws(contrast.tested, contrast.baseline, include_ra)
    if grid is None:
        return None
    # For paired groups, this takes the misfit out of the ratio of the laws. Otherwise it is nil.
    correction = _influence(contrast, grid, _single_runs(contrast)) @ contrast.residuals
    percent = (100 + grid.difference_percent) * np.exp(correction) - 100
    return with_interval(replace(grid, difference_percent=percent), contrast)


def with_interval(grid: Grid, contrast: Contrast) -> Grid:
    """Return the grid with the 95 % interval that the contrast's points give its difference."""
    return replace(grid, half_width_percent=interval_parts(grid, contrast).half_width)


def interval_parts(grid: Grid, contrast: Contrast, repeats: Array | None = None) -> IntervalParts:
    """Return the parts of the 95 % interval at each place of the grid.

    With `repeats`, they are what they would be if each point had been run that many times.
    """
    if repeats is None:
        repeats = _single_runs(contrast)
    groups = contrast.groups
    influence = _influence(contrast, grid, repeats)
    ratio_percent = np.abs(100 + grid.difference_percent)

    # Only the scatter is estimated from the points, so only it takes Student's t.
    student_t = _student_t(contrast.freedom + np.sum(repeats - 1))
    u_scatter = contrast.scatter * np.linalg.norm(influence / np.sqrt(repeats), axis=-1)
    budget_shifts = np.where(
        groups.is_tested[:, None],
        groups.sample.shifts_off(contrast.tested.coefficients),
        groups.sample.shifts_off(contrast.baseline.coefficients),
    )
    u_budget = np.abs(influence @ (budget_shifts / groups.sample.nu[:, None]))
    u_mounting = np.linalg.norm(influence @ groups.mounting_shifts, axis=-1)
    return IntervalParts(
        scatter=student_t * u_scatter * ratio_percent,
        budget=NORMAL_95 * u_budget * ratio_percent[..., None],
        mounting=NORMAL_95 * u_mounting * ratio_percent,
        gauge_mismatch=(1 - np.exp(-influence @ groups.gauge_errors)) * ratio_percent,
    )


def scheffe_factor(contrast: Contrast) -> float:
    """Return the factor by which an interval widens if it must hold at all places at once."""
    constants = contrast.log_gradient(contrast.tested.coefficients).shape[1]
    at_all_places = np.sqrt(constants * fdtri(constants, contrast.freedom, _CONFIDENCE))
    return max(float(at_all_places) / _student_t(contrast.freedom), 1.0)


def measured_differences(contrast: Contrast, grid: Grid) -> MeasuredDifferences:
    """Return the difference between the points, at each condition of the tested group in the grid.

    Each point is first divided by the baseline's law, which allows for small differences of Ra.
    Where the baseline has no run at a condition, its law stands in for one.
    """
    sample = contrast.sample
    is_tested = contrast.groups.is_tested
    residuals = contrast.residuals_from(contrast.baseline.coefficients)
    conditions = condition_numbers(sample)
    low_ra, high_ra = contrast.baseline.ra_range_at(sample.angle_level)
    is_inside = (sample.ra > low_ra / SAME_RA) & (sample.ra < high_ra * SAME_RA)
    is_inside &= np.isin(sample.angle_level, grid.angle_deg)

    ra = []
    angles_deg = []
    log_ratios = []
    for condition in np.unique(conditions[is_tested & is_inside]):
        tested_runs = is_tested & (conditions == condition)
        baseline_runs = ~is_tested & (conditions == condition)
        log_ratio = residuals[tested_runs].mean()
        if baseline_runs.any():
            log_ratio -= residuals[baseline_runs].mean()
        ra.append(sample.ra[tested_runs].mean())
        angles_deg.append(sample.angle_level[tested_runs][0])
        log_ratios.append(log_ratio)
    return MeasuredDifferences(np.array(ra), np.array(angles_deg), 100 * np.expm1(log_ratios))


def _student_t(freedom: float) -> float:
    """Return the factor that turns a standard error into half of a two-sided 95 % interval."""
    return float(stdtrit(freedom, (1 + _CONFIDENCE) / 2))


def _single_runs(contrast: Contrast) -> Array:
    """Return the number of repeats of each point as it was measured, which is 1."""
    return np.ones(len(contrast.sample.nu))


def _influence(contrast: Contrast, grid: Grid, repeats: Array) -> Array:
    """Return how much ln(ratio of the laws) changes with the ln Nu of each point.

    The axes are the grid's angles, the grid's Ra and the points. A point that is run `repeats`
    times has that much more weight.
    """
    by_constant = _log_gradient_on(grid, contrast.tested)
    if not contrast.paired:
        by_baseline_constant = -_log_gradient_on(grid, contrast.baseline)
        by_constant = np.concatenate([by_constant, by_baseline_constant], axis=-1)
    constants_by_point = weighted_inverse(contrast.design, repeats)
    return by_constant @ constants_by_point[: by_constant.shape[-1]]


def _log_gradient_on(grid: Grid, law: Correlation) -> Array:
    """Return d ln Nu by each constant of the law, by angle, by Ra and then by constant."""
    phi = np.radians(grid.angle_deg)[:, None]
    return law.coefficients.gradient(grid.ra, phi) / np.expand_dims(law.nusselt(grid.ra, phi), -1)
