"""The numbers behind each figure. They are drawn from here, and written as CSV from here."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING

import numpy as np

from smawire.model.columns import has_flag
from smawire.model.comparison import Comparison, Pair
from smawire.model.fits import Fits
from smawire.output.figures.catalogue import Entry
from smawire.phrases import load_name, power_of_ten, torr_text
from smawire.physics import Array
from smawire.physics.literature import LITERATURE
from smawire.physics.power_law import NORMAL_95, Correlation

if TYPE_CHECKING:
    import pandas as pd

POINTS, NOT_FITTED, CURVE = "points", "points not fitted", "fitted curve"
REFERENCE, BEYOND = "published law", "published law, outside its range"
RA, ANGLE = "ra", "angle_deg"
LONGEST_BAR = 0.25  # of Nu: the bars of barely warm steps would hide everything else

_CURVE_POINTS = 61


@dataclass(frozen=True)
class Points:
    """Columns of the points table. A point with no Nu only says where a curve belongs."""

    load_mpa: Array
    diameter_mm: Array
    angle_deg: Array
    angle_level_deg: Array
    pressure_level_pa: Array
    ra: Array
    nu: Array
    u_nu: Array
    hottest: Array
    used: Array

    @classmethod
    def of(cls, points: "pd.DataFrame", with_left_out: bool) -> "Points":
        hidden = has_flag(points, "left_out") & (not with_left_out)
        shown = points[(points.used | points.hottest) & points.nu.notna() & ~hidden]
        return cls(*(shown[own.name].to_numpy() for own in fields(cls)))

    def where(self, mask: Array) -> "Points":
        return Points(*(values[mask] for values in vars(self).values()))


@dataclass(frozen=True)
class Series:
    label: str  # series that share it share a colour and a line of the legend
    kind: str
    x: Array
    y: Array
    half: Array  # of the 95 % interval; NaN if there is none
    diameter_mm: float = np.nan


@dataclass(frozen=True, kw_only=True)
class Chart:
    """One panel."""

    series: list[Series] = field(default_factory=list)
    x_name: str = RA
    y_label: str = "Nusselt number, Nu"
    legend_title: str = ""
    margin_percent: float | None = None  # set if y is a difference
    absent: str = ""  # why there is nothing to show

    @property
    def labels(self) -> list[str]:
        return list(dict.fromkeys(series.label for series in self.series))

    @property
    def diameters_mm(self) -> list[float]:
        return sorted({one.diameter_mm for one in self.series if one.diameter_mm > 0}, reverse=True)

    @property
    def has_vague_points(self) -> bool:
        return any(is_vague(series).any() for series in self.series)

    def has(self, kind: str) -> bool:
        return any(series.kind == kind for series in self.series)


def charts_of(
    entry: Entry, fits: Fits, points: Points, comparison: Comparison | None
) -> list[Chart]:
    if comparison and entry.kind == "comparison":
        pairs = [*comparison.pairs, *comparison.wire_pairs]
        return list(map(_difference, pairs)) or [Chart(absent=comparison.verdict.text)]
    points = points.where(points.load_mpa == (entry.load and entry.load.load_mpa))
    if entry.load is None or not len(points.ra):
        return [Chart(absent="No such run has been measured.")]
    curve = entry.load.curve
    if entry.kind == "rayleigh":
        return [
            Chart(
                series=list(_against_rayleigh(points, curve)), legend_title="Angle from horizontal"
            )
        ]
    if entry.kind == "angle":  # one Ra a pressure
        series = list(_against_angle(points.where(points.hottest), curve))
        return [Chart(series=series, x_name=ANGLE, legend_title="Ra (pressure, torr)")]
    return [_with_literature(points, curve, 90 * (entry.kind == "vertical"), fits)]


def _measured(label: str, x: Array, points: Points, has_law: bool) -> Iterator[Series]:
    for diameter in np.unique(points.diameter_mm)[::-1]:
        fitted = points.used | (not has_law)
        for kind, rows in ((POINTS, fitted), (NOT_FITTED, ~fitted)):
            rows = rows & (points.diameter_mm == diameter) & np.isfinite(points.nu)
            if rows.any():
                yield Series(
                    label, kind, x[rows], points.nu[rows], NORMAL_95 * points.u_nu[rows], diameter
                )


def _at_angle(label: str, curve: Correlation, angle_deg: float) -> Series:
    ra, phi = np.geomspace(*curve.ra_range_at(angle_deg), _CURVE_POINTS), np.radians(angle_deg)
    return Series(label, CURVE, ra, np.asarray(curve.nusselt(ra, phi)), curve.half_width(ra, phi))


def _against_rayleigh(points: Points, curve: Correlation | None) -> Iterator[Series]:
    for angle in np.unique(points.angle_level_deg):
        own = points.where(points.angle_level_deg == angle)
        yield from _measured(f"{angle:g}°", own.ra, own, bool(curve))
        if curve and angle in curve.angles_deg:
            yield _at_angle(f"{angle:g}°", curve, angle)


def _against_angle(points: Points, curve: Correlation | None) -> Iterator[Series]:
    conditions = set(zip(points.pressure_level_pa, points.diameter_mm, strict=True))
    for pressure, diameter in sorted(conditions, key=lambda both: -both[0] * both[1] ** 1.5):
        own = points.where(
            (points.pressure_level_pa == pressure) & (points.diameter_mm == diameter)
        )
        ra = float(np.median(own.ra))
        label = f"{power_of_ten(ra)} ({torr_text(pressure)})"
        yield from _measured(label, own.angle_deg, own, bool(curve))
        if curve and len(curve.angles_deg) >= 3 and own.used.any():
            angle = np.linspace(curve.angles_deg[0], curve.angles_deg[-1], _CURVE_POINTS)
            # The paper's own pressures reach a little past its stated range of Ra.
            measured = np.isfinite(curve.supported_nusselt(np.clip(ra, *curve.ra_range), angle))
            nu = np.where(measured, curve.nusselt(ra, np.radians(angle)), np.nan)
            yield Series(label, CURVE, angle, nu, curve.half_width(ra, np.radians(angle)))


def _with_literature(points: Points, curve: Correlation | None, angle: float, fits: Fits) -> Chart:
    ours = "Eq. 8" if fits.data == "published" else "This study"
    own = points.where(np.abs(points.angle_level_deg - angle) <= 1)
    series = list(_measured(ours, own.ra, own, bool(curve)))
    if curve and curve.holds_at(angle):
        series.append(_at_angle(ours, curve, angle))
    if not series:
        return Chart(absent=f"No run at {angle:g}° has been measured.")
    spanned = np.append(points.ra, curve.ra_range if curve else [])
    ra = np.geomspace(spanned.min() / 1.3, spanned.max() * 1.3, 2 * _CURVE_POINTS - 1)
    slenderness = fits.wire.diameter_mm / fits.wire.length_mm
    for law in (law for law in LITERATURE.values() if law.angle_deg == angle):
        (low, high), nu = law.ra_range(slenderness), law.nusselt(ra, slenderness)
        inside = (ra >= low) & (ra <= high)
        outside = np.convolve(~inside, [1, 1, 1], "same") > 0  # overlapping, so the two parts meet
        for kind, rows in ((REFERENCE, inside), (BEYOND, outside)):
            series += [Series(law.label, kind, ra, np.where(rows, nu, np.nan), ra * np.nan)] * bool(
                rows.any()
            )
    return Chart(series=series)


def _difference(pair: Pair) -> Chart:
    grid, angles = pair.grid, pair.grid.angle_deg.tolist()
    shown = sorted({0, len(angles) // 2, len(angles) - 1, angles.index(pair.largest.angle_deg)})
    label = f"{pair.load_mpa:g} MPa relative to {load_name(pair.against_mpa)} (%)"
    if pair.diameter_mm:
        wires = f"{pair.diameter_mm:g} relative to {pair.against_mm:g} mm"
        label = f"{wires}, {load_name(pair.load_mpa)} (%)"
    return Chart(
        series=[
            Series(
                f"{angles[at]:g}°",
                CURVE,
                grid.ra,
                grid.difference_percent[at],
                grid.half_width_percent[at],
            )
            for at in shown
        ],
        y_label=label,
        legend_title="Angle from horizontal",
        margin_percent=pair.equivalence.margin_percent,
    )


def with_intervals(chart: Chart) -> list[str]:
    """Of many series, only the outer two show their bars and bands, which would hide the rest."""
    labels = chart.labels
    return labels if len(labels) <= 4 else [labels[0], labels[-1]]


def is_vague(series: Series) -> Array:
    return (series.half > LONGEST_BAR * series.y) & (series.kind in (POINTS, NOT_FITTED))


def zoomed_from(chart: Chart) -> float | None:
    """Where an inset begins, if many pressures crowd the last decade of a wide range of Ra."""
    measured = [series.x for series in chart.series if series.kind == POINTS]
    if chart.x_name != RA or len(chart.labels) < 4 or chart.has(REFERENCE) or not measured:
        return None
    decades = np.log10(np.concatenate(measured))
    top = decades[decades > decades.max() - 1.2]
    return (
        10 ** top.min()
        if np.ptp(decades) > 5 and np.sum(np.diff(np.sort(top)) > 0.05) >= 3
        else None
    )
