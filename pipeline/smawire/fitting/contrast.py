"""Two groups of points, fitted so that they can be set against each other.

One group is tested, and the other is its baseline. If the law follows the points, each group is
described by its own fitted law. If it does not, the misfit bends the two laws differently wherever
their conditions differ. Then the groups are paired: each condition (a pressure and an angle) gets
a term of its own, which takes up the misfit that both groups have there.

The statistics work on ln Nu, in which the laws are linear for small changes of their constants.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from smawire.fitting.polynomial_fit import POOR_RMS_PERCENT
from smawire.fitting.sample import Sample
from smawire.fitting.surface import fit_surface
from smawire.model.run_record import MOUNTING_SHIFTS
from smawire.physics import Array
from smawire.physics.correlation import POLYNOMIAL, AngleLaw, Correlation

_MISFIT_P = 0.005  # below this p-value, the residuals are a misfit and not scatter
_POOR_FIT_MISFIT_P = 0.1  # the same, for a fit that is poor anyway
_SMALLEST_SINGULAR_VALUE = 1e-9  # as a share of the largest; a smaller one counts as zero
_LEAST_SCATTER = 1e-7  # so that exact points do not divide by zero
_LEAST_NU = 1e-6  # a law may dip below zero far from its points
_NEAR_RA = 3.0  # a point within this factor of the other wire's range counts as inside it
_TOO_FEW_POINTS = "they have too few points at the Ra and angles that both cover"
_NO_SHARED_CONDITIONS = "the law does not follow the points, and they share too few conditions"


@dataclass(frozen=True)
class TwoGroups:
    """The points of both groups, with the errors that one group can have without the other."""

    sample: Sample
    is_tested: Array  # False for a point of the baseline
    # The relative change of each point's Nu (rows) for one standard uncertainty of each error of
    # each mounting (columns). There are no columns if both groups share one mounting.
    mounting_shifts: Array
    # The error of each point's ln Nu if its gauge length is what its resistance suggests.
    gauge_errors: Array

    def where(self, rows: Array) -> "TwoGroups":
        """Return the points that the mask `rows` selects."""
        return TwoGroups(
            self.sample.where(rows),
            self.is_tested[rows],
            self.mounting_shifts[rows],
            self.gauge_errors[rows],
        )


@dataclass(frozen=True)
class Contrast:
    """Two groups of points, with a law for each and one law through them all."""

    groups: TwoGroups
    # Both laws are given for the baseline's wire, as near the vertical Nu depends on its D/L.
    tested: Correlation
    baseline: Correlation
    joint_law: AngleLaw
    paired: bool

    @property
    def sample(self) -> Sample:
        return self.groups.sample

    @cached_property
    def residuals(self) -> Array:
        """ln(Nu / fitted Nu) of each point, by the law of its own group."""
        return np.where(
            self.groups.is_tested,
            self.residuals_from(self.tested.coefficients),
            self.residuals_from(self.baseline.coefficients),
        )

    @cached_property
    def design(self) -> Array:
        """The matrix of the linear model about each group's own law. See `design_about`."""
        return self.design_about(self.tested.coefficients, self.baseline.coefficients)

    @cached_property
    def _unexplained(self) -> tuple[float, int]:
        return unexplained_squares(self.design, self.residuals)

    @property
    def freedom(self) -> int:
        """The degrees of freedom of the scatter."""
        return self._unexplained[1]

    @property
    def scatter(self) -> float:
        """The standard deviation of one run's Nu, as a share of Nu."""
        sum_of_squares, freedom = self._unexplained
        return max(float(np.sqrt(sum_of_squares / max(freedom, 1))), _LEAST_SCATTER)

    def residuals_from(self, law: AngleLaw) -> Array:
        """Return ln(Nu / the law's Nu) for each point."""
        return np.log(self.sample.nu / np.maximum(self.sample.nusselt(law), _LEAST_NU))

    def log_gradient(self, law: AngleLaw) -> Array:
        """Return d ln Nu by each constant of the law (columns), at each point (rows)."""
        nu = np.maximum(self.sample.nusselt(law), _LEAST_NU)
        return self.sample.gradient(law) / nu[:, None]

    def design_about(self, tested_law: AngleLaw, baseline_law: AngleLaw) -> Array:
        """Return the matrix of the linear model that lets the groups differ, a row for each point.

        The first columns are the constants of the tested group's law. The others are those of the
        baseline's law or, if the groups are paired, one for each condition.
        """
        is_tested = self.groups.is_tested[:, None]
        tested_columns = self.log_gradient(tested_law) * is_tested
        if self.paired:
            return np.hstack([tested_columns, condition_columns(self.sample)])
        baseline_columns = self.log_gradient(baseline_law) * ~is_tested
        return np.hstack([tested_columns, baseline_columns])


def separate_mountings(points: pd.DataFrame, mounting_columns: list[str]) -> Array:
    """Return the errors of the mountings as a matrix, with a row for each point.

    Points that agree in all of `mounting_columns` have one mounting. Each mounting gets three
    columns, which hold its points' gauge_shift, leads_shift and lie_shift, and 0 for other points.
    """
    shifts = points[list(MOUNTING_SHIFTS)].fillna(0).to_numpy(dtype=float)
    mounting = points.groupby(mounting_columns).ngroup().to_numpy()
    blocks = [shifts * (mounting == number)[:, None] for number in np.unique(mounting)]
    return np.hstack([one_mounting(points), *blocks])


def one_mounting(points: pd.DataFrame) -> Array:
    """Return the matrix of `separate_mountings` for points that share one: it has no columns."""
    return np.empty((len(points), 0))


def fair_contrast(groups: TwoGroups, angle_law: str, *, of_two_wires: bool) -> Contrast | str:
    """Return a contrast that a misfit of the law cannot distort, or the reason why there is none.

    Both groups are fitted with the angle law of the name `angle_law`. If it misfits, two loads are
    paired. Two wires share no condition, so they are fitted again over the Ra that both have, where
    the misfit bends both laws alike.
    """
    contrast = _fitted(groups, angle_law, paired=False)
    if contrast is None:
        return _TOO_FEW_POINTS
    if not _law_misfits(contrast):
        return contrast
    if of_two_wires:
        contrast = _fitted(_in_common_ra(groups), angle_law, paired=False)
    else:
        # Paired groups need a law only to smooth their difference. A law that misfits could bend
        # that too, so the polynomials are taken, which assume the least about its shape.
        contrast = _fitted(_at_common_conditions(groups), POLYNOMIAL, paired=True)
    return contrast or _NO_SHARED_CONDITIONS


def _fitted(groups: TwoGroups, angle_law: str, *, paired: bool) -> Contrast | None:
    """Return the groups with their three laws, or None if there are too few points.

    A is free in each law, because a tie for one group alone would make a difference of its own.
    """
    tested = fit_surface(groups.sample.where(groups.is_tested), tied=False, angle_law=angle_law)
    baseline = fit_surface(groups.sample.where(~groups.is_tested), tied=False, angle_law=angle_law)
    joint = fit_surface(groups.sample, tied=False, angle_law=angle_law)
    if tested is None or baseline is None or joint is None:
        return None
    slenderness = float(groups.sample.slenderness[~groups.is_tested].max())
    contrast = Contrast(
        groups=groups,
        tested=tested.correlation.for_wire(slenderness),
        baseline=baseline.correlation.for_wire(slenderness),
        joint_law=joint.law,
        paired=paired,
    )
    return contrast if contrast.freedom > 0 else None


def _in_common_ra(groups: TwoGroups) -> TwoGroups:
    """Return the points in, or near, the range of Ra that both groups cover."""
    tested_low, tested_high = groups.sample.where(groups.is_tested).ra_span()
    baseline_low, baseline_high = groups.sample.where(~groups.is_tested).ra_span()
    low = max(tested_low, baseline_low) / _NEAR_RA
    high = min(tested_high, baseline_high) * _NEAR_RA
    return groups.where((groups.sample.ra > low) & (groups.sample.ra < high))


def _at_common_conditions(groups: TwoGroups) -> TwoGroups:
    """Return the points at the conditions that both groups have, if a law can use their angle."""
    conditions = condition_numbers(groups.sample)
    common = np.intersect1d(conditions[groups.is_tested], conditions[~groups.is_tested])
    groups = groups.where(np.isin(conditions, common))
    return groups.where(groups.sample.supported(POLYNOMIAL))


def _law_misfits(contrast: Contrast) -> bool:
    """Return whether the residuals follow the pressure or the condition, which scatter does not.

    This is the F-test for lack of fit, made once with a term for each pressure and once with a
    term for each condition.
    """
    sample = contrast.sample
    squares, freedom = unexplained_squares(contrast.design, contrast.residuals)
    p_values = []
    for extra_columns in (_indicator_columns(sample.pressure_level), condition_columns(sample)):
        wider_design = np.hstack([contrast.design, extra_columns])
        pure_squares, pure_freedom = unexplained_squares(wider_design, contrast.residuals)
        if 0 < pure_freedom < freedom:
            misfit_variance = max(squares - pure_squares, 0) / (freedom - pure_freedom)
            pure_variance = pure_squares / pure_freedom + _LEAST_SCATTER**2
            f_statistic = misfit_variance / pure_variance
            p_values.append(fdtrc(freedom - pure_freedom, pure_freedom, f_statistic))

    rms_percent = 100 * np.sqrt(np.mean(contrast.residuals**2))
    if rms_percent > POOR_RMS_PERCENT:
        # Residuals this large count as a misfit, unless a test shows that they are scatter.
        return bool(min(p_values, default=0) < _POOR_FIT_MISFIT_P)
    return bool(min(p_values, default=1) < _MISFIT_P)


def condition_numbers(sample: Sample) -> Array:
    """Return a number for each point, which is the same for points at one pressure and angle."""
    conditions = np.column_stack([sample.pressure_level, sample.angle_level])
    return np.unique(conditions, axis=0, return_inverse=True)[1].ravel()


def condition_columns(sample: Sample) -> Array:
    """Return a column for each pressure and angle, which is True at the points that have them."""
    return _indicator_columns(condition_numbers(sample))


def _indicator_columns(labels: Array) -> Array:
    """Return a column for each distinct label, which is True in the rows that have it."""
    return labels[:, None] == np.unique(labels)


def unexplained_squares(design: Array, target: Array) -> tuple[float, int]:
    """Return the sum of squares that a linear fit leaves, and its degrees of freedom."""
    design = design / _column_norms(design)
    coefficients, _, rank, _ = np.linalg.lstsq(design, target, rcond=_SMALLEST_SINGULAR_VALUE)
    residuals = target - design @ coefficients
    return float(residuals @ residuals), len(target) - int(rank)


def weighted_inverse(design: Array, weights: Array) -> Array:
    """Return the matrix that turns the points' values into a weighted linear fit's coefficients."""
    norms = _column_norms(design)
    root_weights = np.sqrt(weights)
    scaled_design = design / norms * root_weights[:, None]
    inverse = np.linalg.pinv(scaled_design, rcond=_SMALLEST_SINGULAR_VALUE)
    return inverse * root_weights / norms[:, None]


def _column_norms(design: Array) -> Array:
    """Return the length of each column, but never zero. Columns of one length show the rank."""
    return np.linalg.norm(design, axis=0).clip(1e-300)
