"""One panel of a figure, as numbers. The picture, the caption and the CSV are all made from it."""

from dataclasses import dataclass, field

import numpy as np

from smawire.physics import Array

# The kinds of series, as the CSV names them. The first three are markers, and the rest are lines.
POINTS = "points"
NOT_FITTED = "points not fitted"
MEASURED_DIFFERENCES = "measured differences"
CURVE = "fitted curve"
PUBLISHED_LAW = "published law"
OUTSIDE_ITS_RANGE = "published law, outside its range"
OTHER_LAW = "other law"

# What the x axis shows. Each is the name of a column of the points.
RA = "ra"
ANGLE = "angle_deg"

OTHER_ANGLES = "other angles"  # the label of the measured differences that have no line
LONGEST_BAR = 0.25  # as a share of Nu; the bars of barely warm steps would hide everything else

_MOST_LABELS_WITH_INTERVALS = 4  # the bars and bands of more would hide each other
# An inset is drawn if a wide chart has many series, and many pressures crowd its right end.
_INSET_LEAST_LABELS = 4
_INSET_LEAST_DECADES = 5
_INSET_LEAST_PRESSURES = 4
_INSET_DECADES = 1.2
_SAME_PRESSURE_DECADES = 0.05


@dataclass(frozen=True)
class Series:
    """Markers or a line. Series with one label share a colour, and an entry in the legend."""

    label: str
    kind: str
    x: Array
    y: Array
    half_width: Array  # of the 95 % interval; NaN if there is none
    diameter_mm: float = np.nan  # of the wire, where that matters
    runs: Array | str = ""  # the run that each point comes from

    @property
    def is_nu_of_runs(self) -> bool:
        """Whether the series holds the measured Nu of runs, fitted or not."""
        return self.kind in (POINTS, NOT_FITTED)

    @property
    def is_markers(self) -> bool:
        return self.is_nu_of_runs or self.kind == MEASURED_DIFFERENCES

    @property
    def very_uncertain(self) -> Array:
        """A mask of the points whose bar would be too long to draw."""
        return (self.half_width > LONGEST_BAR * self.y) & self.is_nu_of_runs

    @property
    def with_interval(self) -> Array:
        """A mask of the points that get a bar or a band."""
        return (self.half_width > 0) & ~self.very_uncertain


@dataclass(frozen=True, kw_only=True)
class Chart:
    """One panel."""

    series: list[Series] = field(default_factory=list)
    x_name: str = RA
    y_label: str = "Nusselt number, Nu"
    legend_title: str = "Angle from horizontal"
    # More entries of the legend: for a kind of series, the words that explain its style of line.
    keys: dict[str, str] = field(default_factory=dict)
    heading: str = ""  # written inside the axes
    margin_percent: float | None = None  # set if y is a difference; 0 draws no margin
    chamber_below_ra: float | None = None  # a lower Ra describes only the chamber, and is shaded
    remarks: list[str] = field(default_factory=list)  # sentences for the caption
    absent: str = ""  # why there is nothing to show

    @property
    def labels(self) -> list[str]:
        """The labels of the series, each once, in their order."""
        return list(dict.fromkeys(series.label for series in self.series))

    @property
    def labels_with_intervals(self) -> list[str]:
        """The labels whose bars and bands are drawn: all, or the first and the last of many."""
        labels = [label for label in self.labels if label != OTHER_ANGLES]
        if len(labels) <= _MOST_LABELS_WITH_INTERVALS:
            return labels
        return [labels[0], labels[-1]]

    @property
    def diameters_mm(self) -> list[float]:
        """The diameters of the wires whose Nu is shown as markers, the thickest first."""
        diameters = {series.diameter_mm for series in self.series if series.is_nu_of_runs}
        return sorted(diameters, reverse=True)

    @property
    def has_very_uncertain_points(self) -> bool:
        return any(series.very_uncertain.any() for series in self.series)

    @property
    def has_published_laws(self) -> bool:
        return self.has(PUBLISHED_LAW) or self.has(OUTSIDE_ITS_RANGE)

    def has(self, kind: str) -> bool:
        """Return whether any series is of this kind."""
        return any(series.kind == kind for series in self.series)

    @property
    def inset_from_ra(self) -> float | None:
        """The Ra from which an inset enlarges the crowded right end, or None if it needs none."""
        measured_ra = [series.x for series in self.series if series.kind == POINTS]
        if self.x_name != RA or self.keys or not measured_ra:
            return None
        decades = np.log10(np.concatenate(measured_ra))
        if len(self.labels) < _INSET_LEAST_LABELS or np.ptp(decades) <= _INSET_LEAST_DECADES:
            return None
        right_end = np.sort(decades[decades > decades.max() - _INSET_DECADES])
        pressures = 1 + np.sum(np.diff(right_end) > _SAME_PRESSURE_DECADES)
        return 10 ** right_end[0] if pressures >= _INSET_LEAST_PRESSURES else None
