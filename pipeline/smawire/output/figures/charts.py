"""The numbers behind each figure. They are drawn from here, and written as CSV from here."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from smawire.model.columns import has_flag
from smawire.model.comparison import Comparison, Grid, Pair
from smawire.model.fits import Fits
from smawire.output.figures.catalogue import Entry
from smawire.phrases import listed, load_name, power_of_ten, torr_text
from smawire.physics import Array
from smawire.physics.correlation import NORMAL_95, Correlation
from smawire.physics.literature import LITERATURE

POINTS, NOT_FITTED, CURVE = "points", "points not fitted", "fitted curve"
REFERENCE, BEYOND, OTHER = "published law", "published law, outside its range", "other law"
RA, ANGLE = "ra", "angle_deg"
LONGEST_BAR = 0.25  # of Nu: the bars of barely warm steps would hide everything else

_CURVE_POINTS = 61
_MOST_WITH_INTERVALS = 4  # series; the bars and bands of more would hide each other
_VISIBLE_PEAK = 0.001  # of Nu
_SHOWN = ["run", "load_mpa", "diameter_mm", "angle_deg", "angle_level_deg", "pressure_level_pa"]
_SHOWN += ["ra", "nu", "u_nu", "hottest", "used"]


@dataclass(frozen=True)
class Series:
    label: str  # series that share it share a colour and a line of the legend
    kind: str
    x: Array
    y: Array
    half: Array  # of the 95 % interval; NaN if there is none
    diameter_mm: float = np.nan
    runs: Array | str = ""

    @property
    def is_points(self) -> bool:
        return self.kind in (POINTS, NOT_FITTED)

    @property
    def vague(self) -> Array:
        return (self.half > LONGEST_BAR * self.y) & self.is_points

    @property
    def with_interval(self) -> Array:
        return (self.half > 0) & ~self.vague


@dataclass(frozen=True, kw_only=True)
class Chart:
    """One panel."""

    series: list[Series] = field(default_factory=list)
    x_name: str = RA
    y_label: str = "Nusselt number, Nu"
    legend_title: str = "Angle from horizontal"
    keys: dict[str, str] = field(default_factory=dict)  # lines of the legend, by kind of series
    heading: str = ""
    margin_percent: float | None = None  # set if y is a difference; 0 draws no margin
    remarks: list[str] = field(default_factory=list)  # for the caption
    absent: str = ""  # why there is nothing to show

    @property
    def labels(self) -> list[str]:
        return list(dict.fromkeys(series.label for series in self.series))

    @property
    def labels_with_intervals(self) -> list[str]:
        labels = self.labels
        return labels if len(labels) <= _MOST_WITH_INTERVALS else [labels[0], labels[-1]]

    @property
    def diameters_mm(self) -> list[float]:
        return sorted({one.diameter_mm for one in self.series if one.is_points}, reverse=True)

    @property
    def has_vague_points(self) -> bool:
        return any(series.vague.any() for series in self.series)

    def has(self, kind: str) -> bool:
        return any(series.kind == kind for series in self.series)

    @property
    def zoomed_from(self) -> float | None:
        """Where an inset begins: if four pressures crowd the last decade of more than five."""
        measured = [series.x for series in self.series if series.kind == POINTS]
        if self.x_name != RA or len(self.labels) < 4 or self.keys or not measured:
            return None
        decades = np.log10(np.concatenate(measured))
        top = np.sort(decades[decades > decades.max() - 1.2])
        return 10 ** top[0] if np.ptp(decades) > 5 and np.sum(np.diff(top) > 0.05) >= 3 else None


def shown_points(points: pd.DataFrame, with_left_out: bool) -> pd.DataFrame:
    hidden = has_flag(points, "left_out") & (not with_left_out)
    return points.loc[(points.used | points.hottest) & points.nu.notna() & ~hidden, _SHOWN]


def charts_of(
    entry: Entry, fits: Fits, points: pd.DataFrame, comparison: Comparison | None
) -> list[Chart]:
    """A point with no Nu only says where a curve belongs."""
    if comparison and entry.kind == "comparison":
        pairs = [*comparison.pairs, *comparison.wire_pairs]
        return list(map(_of_pair, pairs)) or [Chart(absent=comparison.verdict.text)]
    points = points[points.load_mpa == (entry.load and entry.load.load_mpa)]
    if entry.load is None or points.empty:
        return [Chart(absent="No such run has been measured.")]
    curve = entry.load.curve
    if entry.kind == "angle":  # one Ra a pressure
        return [_against_angle(points[points.hottest], curve)]
    if entry.kind != "rayleigh":
        return [_with_literature(points, curve, 90 * (entry.kind == "vertical"), fits)]
    series: list[Series] = []
    for angle in np.unique(points.angle_level_deg):
        series += measured(f"{angle:g}°", points[points.angle_level_deg == angle], RA, bool(curve))
        if curve and angle in curve.angles_deg:
            series.append(law_at(f"{angle:g}°", curve, angle))
    return [Chart(series=series)]


def measured(label: str, points: pd.DataFrame, x_name: str, has_law: bool) -> Iterator[Series]:
    columns = (x_name, "nu", "u_nu", "diameter_mm", "run", "used")
    x, nu, u_nu, diameters, runs, used = (points[name].to_numpy() for name in columns)
    fitted = used | (not has_law)
    for mm in np.unique(diameters)[::-1]:
        for kind, of_kind in ((POINTS, fitted), (NOT_FITTED, ~fitted)):
            if (rows := of_kind & (diameters == mm) & np.isfinite(nu)).any():
                yield Series(label, kind, x[rows], nu[rows], NORMAL_95 * u_nu[rows], mm, runs[rows])


def law_at(label: str, curve: Correlation, angle_deg: float, kind: str = CURVE) -> Series:
    ra, phi = np.geomspace(*curve.ra_range_at(angle_deg), _CURVE_POINTS), np.radians(angle_deg)
    return Series(label, kind, ra, np.asarray(curve.nusselt(ra, phi)), curve.half_width(ra, phi))


def _against_angle(points: pd.DataFrame, curve: Correlation | None) -> Chart:
    series: list[Series] = []
    false_peaks = []
    groups = [own for _, own in points.groupby(["pressure_level_pa", "diameter_mm"])]
    for own in sorted(groups, key=lambda own: -np.median(own.ra)):
        ra, torr = float(np.median(own.ra)), torr_text(own.pressure_level_pa.iloc[0])
        label = f"{torr} torr, Ra = {power_of_ten(ra)}"
        series += measured(label, own, ANGLE, bool(curve))
        if curve and len(curve.angles_deg) >= 3 and own.used.any():
            angle = np.linspace(curve.angles_deg[0], curve.angles_deg[-1], _CURVE_POINTS)
            # The paper's own pressures reach a little past its stated range of Ra.
            known = np.isfinite(curve.supported_nusselt(np.clip(ra, *curve.ra_range), angle))
            nu = np.where(known, curve.nusselt(ra, np.radians(angle)), np.nan)
            series.append(Series(label, CURVE, angle, nu, curve.half_width(ra, np.radians(angle))))
            false_peaks += [torr] * _peaks_without_its_points(series[-1], own, curve, ra)
    remark = (
        f"At {listed(dict.fromkeys(false_peaks))} torr the line has a peak, which comes from the "
        "polynomials in φ"
    ) + ": the points show none beyond their scatter" * bool(points.nu.notna().any())
    remarks = [f"{remark}."] * bool(false_peaks)
    return Chart(series=series, x_name=ANGLE, legend_title="", remarks=remarks)


def _peaks_without_its_points(
    line: Series, points: pd.DataFrame, curve: Correlation, ra: float
) -> bool:
    """Whether the line rises above both its ends, while the points there do not beyond scatter."""
    x, y = line.x[np.isfinite(line.y)], line.y[np.isfinite(line.y)]
    if not len(y) or y.max() < (1 + _VISIBLE_PEAK) * max(y[0], y[-1]):
        return False
    angle = points.angle_deg.to_numpy()
    off = np.log(points.nu.to_numpy() / curve.nusselt(points.ra.to_numpy(), np.radians(angle)))
    moved = off + np.log(curve.nusselt(ra, np.radians(angle)))  # ln Nu, all at the line's Ra
    near_peak, *ends = (moved[np.abs(angle - at).argmin()] for at in (x[y.argmax()], x[0], x[-1]))
    return not near_peak - max(ends) > NORMAL_95 * np.sqrt(2) * np.std(off)


def _with_literature(
    points: pd.DataFrame, curve: Correlation | None, angle: float, fits: Fits
) -> Chart:
    ours = "Eq. 8" if fits.data == "published" else "This study"
    series = list(measured(ours, points[abs(points.angle_level_deg - angle) <= 1], RA, bool(curve)))
    if curve and curve.holds_at(angle):
        series.append(law_at(ours, curve, angle))
    if not series:
        return Chart(absent=f"No run at {angle:g}° has been measured.")
    spanned = np.append(points.ra, curve.ra_range if curve else [])
    ra = np.geomspace(spanned.min() / 1.3, spanned.max() * 1.3, 2 * _CURVE_POINTS - 1)
    slenderness = fits.wire.diameter_mm / fits.wire.length_mm
    laws = [law for law in LITERATURE.values() if law.angle_deg == angle]
    for law in laws:
        (low, high), nu = law.ra_range(slenderness), law.nusselt(ra, slenderness)
        inside = (ra >= low) & (ra <= high)
        outside = np.convolve(~inside, [1, 1, 1], "same") > 0  # overlapping, so the two parts meet
        series += [
            Series(law.name, kind, ra, np.where(rows, nu, np.nan), ra * np.nan)
            for kind, rows in ((REFERENCE, inside), (BEYOND, outside))
            if rows.any()
        ]
    remarks = [f"Laws that depend on D/L take it as {slenderness:.2g}."] * bool(angle)
    remarks += [law.caveat for law in laws]
    keys = {BEYOND: "outside its range"}
    return Chart(series=series, legend_title="", keys=keys, remarks=remarks)


def _of_pair(pair: Pair) -> Chart:
    label = f"{pair.load_mpa:g} MPa relative to {load_name(pair.against_mpa)} (%)"
    if pair.diameter_mm:
        wires = f"{pair.diameter_mm:g} relative to {pair.against_mm:g} mm"
        label = f"{wires}, {load_name(pair.load_mpa)} (%)"
    series = differences(pair.grid, _telling_angles(pair.grid))
    return Chart(series=series, y_label=label, margin_percent=pair.equivalence.margin_percent)


def _telling_angles(grid: Grid) -> list[float]:
    """The two ends, and that of the largest difference or else the middle one."""
    angles = grid.angle_deg.tolist()
    ends, peak = {angles[0], angles[-1]}, grid.largest().angle_deg
    return sorted({*ends, angles[len(angles) // 2] if peak in ends else peak})


def differences(grid: Grid, shown: list[float]) -> list[Series]:
    rows = zip(grid.angle_deg, grid.difference_percent, grid.half_width_percent, strict=True)
    return [Series(f"{at:g}°", CURVE, grid.ra, y, half) for at, y, half in rows if at in shown]
