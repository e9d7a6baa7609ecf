"""The types of reports/comparison.json, which answers whether stress matters.

Two groups of runs are compared at a time: a load with the lowest load, or a wire with the first
wire. A difference is the group's Nu divided by the Nu of that baseline, less 1, in per cent.
Fields that have a default may be absent from the file of an earlier release.
"""

from dataclasses import dataclass

import numpy as np

from smawire.model.findings import Finding
from smawire.model.json_types import Number, Numbers
from smawire.physics import Array

# The three answers to the question whether two groups agree within the margin.
SHOWN = "shown"
REFUTED = "refuted"
UNDECIDED = "undecided"


@dataclass(frozen=True)
class Largest:
    """The difference at one place of a grid, and half its 95 % interval (NaN if there is none)."""

    difference_percent: float
    half_width_percent: Number
    ra: float
    angle_deg: float


@dataclass(frozen=True)
class Grid:
    """The difference between two laws, with a row for each angle and a column for each Ra.

    A place holds NaN unless both laws were measured there.
    """

    ra: Numbers
    angle_deg: Numbers
    difference_percent: Numbers
    half_width_percent: Numbers  # half the 95 % interval, with every error that is allowed for

    def largest(self) -> Largest:
        """Return the place where the difference is farthest from zero."""
        return self._at_maximum_of(np.abs(self.difference_percent))

    def clearest(self) -> Largest:
        """Return the place where the difference is largest compared with its own interval."""
        return self._at_maximum_of(np.abs(self.difference_percent) / self.half_width_percent)

    def at_ra(self, columns: Array) -> "Grid":
        """Return the part of the grid at the Ra that the mask `columns` selects."""
        return Grid(
            ra=self.ra[columns],
            angle_deg=self.angle_deg,
            difference_percent=self.difference_percent[:, columns],
            half_width_percent=self.half_width_percent[:, columns],
        )

    def _at_maximum_of(self, values: Array) -> Largest:
        """Return the place where `values`, which has the shape of the grid, is largest."""
        return self.at(np.unravel_index(np.nanargmax(values), values.shape))

    def at(self, place: tuple[np.intp, ...]) -> Largest:
        """Return the difference at one place, which is given by its row and its column."""
        row, column = place
        return Largest(
            difference_percent=self.difference_percent[row, column],
            half_width_percent=self.half_width_percent[row, column],
            ra=self.ra[column],
            angle_deg=self.angle_deg[row],
        )


@dataclass(frozen=True)
class MeasuredDifferences:
    """The difference between the points themselves, with one value for each pressure and angle.

    Where the baseline has no run at that pressure and angle, its law stands in for one.
    """

    ra: Numbers
    angle_deg: Numbers
    difference_percent: Numbers


@dataclass(frozen=True)
class RaRange:
    """A range of Ra over which the equivalence has one status."""

    status: str
    ra_from: float
    ra_to: float


@dataclass(frozen=True)
class Equivalence:
    """Whether two groups agree within the margin."""

    margin_percent: float
    status: str  # SHOWN, REFUTED or UNDECIDED, over all the places that both groups cover
    ranges: list[RaRange]
    sentence: Finding


@dataclass(frozen=True, kw_only=True)
class RangeResult:
    """The comparison over one range of Ra: that of open air, or that of the chamber."""

    ra_from: float
    ra_to: float
    significant: bool
    p_value: float
    beyond_scatter: bool  # it would be significant if no error of mounting were allowed for
    equivalence: Equivalence  # an Ra is judged by the angles that have reached it
    largest: Largest
    clearest: Largest  # where the difference is largest compared with its own interval


@dataclass(frozen=True, kw_only=True)
class GaugeMismatch:
    """A load whose hot resistance for each stated metre differs from that of the lowest load."""

    load_mpa: float
    against_mpa: float
    diameter_mm: float
    resistance_difference_percent: float
    stated_gauge_length_mm: float
    probable_gauge_length_mm: float  # if the gauge length at the lowest load is right


@dataclass(frozen=True, kw_only=True)
class Pair:
    """One group of runs compared with its baseline, over all the Ra that both cover."""

    verdict: Finding  # the statement, and then the advice
    load_mpa: float
    against_mpa: float
    flags: list[str]  # those of WARNING_FLAGS that either load has
    significant: bool
    p_value: float
    f_statistic: float
    degrees_of_freedom: tuple[int, int]
    scatter_percent: float  # the standard deviation of one run's Nu
    paired: bool  # compared condition by condition, because the law does not follow the points
    max_difference_percent: float
    largest: Largest
    equivalence: Equivalence
    grid: Grid
    angles_left_out_deg: tuple[float, ...] = ()  # one of the groups has too few runs at these
    diameter_mm: float | None = None  # set only if two wires are compared, at one load
    against_mm: float | None = None
    same_mounting: bool = True  # the two groups were taken to share the errors of one mounting
    mounting_percent: float = 0.0  # the median standard uncertainty of Nu from one mounting
    open_air: RangeResult | None = None  # None if all the points describe only the chamber
    chamber: RangeResult | None = None  # None if all the points are as in open air
    measured: MeasuredDifferences | None = None

    @property
    def leading(self) -> RangeResult | None:
        """The range that the verdict leads with. It is None in the file of an earlier release."""
        return self.open_air or self.chamber


@dataclass(frozen=True)
class Comparison:
    """The verdicts of a study. A statement is a verdict without advice or names of settings."""

    data: str
    verdict: Finding
    pairs: list[Pair]
    wires_verdict: Finding | None = None  # does a lower pressure stand in for a thinner wire?
    wire_pairs: tuple[Pair, ...] = ()
    statement: str = ""
    wires_statement: str | None = None
    gauge_mismatches: tuple[GaugeMismatch, ...] = ()
