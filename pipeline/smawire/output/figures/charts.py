"""The numbers behind each of a study's figures."""

from dataclasses import replace

import numpy as np
import pandas as pd

from smawire.model.columns import has_flag
from smawire.model.comparison import Comparison
from smawire.model.fits import Fits
from smawire.output.figures import catalogue
from smawire.output.figures.against_angle import against_angle
from smawire.output.figures.chart import OUTSIDE_ITS_RANGE, PUBLISHED_LAW, RA, Chart, Series
from smawire.output.figures.differences import comparison_charts
from smawire.output.figures.series import CURVE_POINTS, law_at, measured_series
from smawire.physics import Array
from smawire.physics.correlation import Correlation
from smawire.physics.literature import LITERATURE, Reference

_SHOWN_COLUMNS = [
    *("run", "load_mpa", "diameter_mm", "angle_deg", "angle_level_deg", "pressure_level_pa"),
    *("ra", "nu", "u_nu", "hottest", "used"),
]
_SAME_ANGLE_DEG = 1.0  # a run this close to 0° or 90° is set beside the published laws
_REACH = 1.3  # a line is drawn this factor in Ra beyond the points
_VISIBLE_DIFFERENCE = 0.005  # wires whose laws differ by less than this share have one line


def shown_points(points: pd.DataFrame, with_left_out: bool) -> pd.DataFrame:
    """Return the points that the figures show: the fitted ones, and each run's hottest step.

    `points` is the table of points. The result has just the columns that `charts_of` needs.
    """
    is_shown = (points.used | points.hottest) & points.nu.notna()
    if not with_left_out:
        is_shown &= ~has_flag(points, "left_out")
    return points.loc[is_shown, _SHOWN_COLUMNS]


def charts_of(
    entry: catalogue.Entry, fits: Fits, points: pd.DataFrame, comparison: Comparison | None
) -> list[Chart]:
    """Return the panels of one figure. Only the comparison can have more than one.

    `points` has the columns of `shown_points`. A point whose Nu is NaN gets no marker, and only
    says where a line belongs.
    """
    if entry.kind == catalogue.COMPARISON and comparison:
        return comparison_charts(comparison)
    if entry.load is None or not (points.load_mpa == entry.load.load_mpa).any():
        return [Chart(absent="No such run has been measured.")]

    points = points[points.load_mpa == entry.load.load_mpa]
    curve = entry.load.curve
    if entry.kind == catalogue.AGAINST_RA:
        return [_against_ra(points, curve, fits.wire.length_mm)]
    if entry.kind == catalogue.AGAINST_ANGLE:
        return [against_angle(points[points.hottest], curve, fits.wire.length_mm)]
    angle_deg = 90 if entry.kind == catalogue.VERTICAL else 0
    return [_beside_literature(points, curve, angle_deg, fits)]


def _against_ra(points: pd.DataFrame, curve: Correlation | None, length_mm: float) -> Chart:
    """Return the chart of Nu against Ra, with the points and the fitted law at each angle."""
    series = []
    for angle_deg in np.unique(points.angle_level_deg):
        label = f"{angle_deg:g}°"
        at_angle = points[points.angle_level_deg == angle_deg]
        series += measured_series(label, at_angle, RA, has_law=curve is not None)
        if curve and angle_deg in curve.angles_deg:
            series += _lines_of_the_wires(label, curve, angle_deg, at_angle, length_mm)
    return Chart(series=series)


def _lines_of_the_wires(
    label: str, curve: Correlation, angle_deg: float, points: pd.DataFrame, length_mm: float
) -> list[Series]:
    """Return the law against Ra at one angle, for the wires of `points` (columns ra, diameter_mm).

    Mostly one line serves all the wires. Near the vertical a law may depend on D/L. Each wire then
    gets its own line, over the Ra of its own points.
    """
    common_line = law_at(label, curve, angle_deg)
    lines = []
    wires_differ = False
    for diameter_mm in np.unique(points.diameter_mm)[::-1]:
        line = law_at(label, curve.for_wire(diameter_mm / length_mm), angle_deg)
        if np.abs(line.y / common_line.y - 1).max() > _VISIBLE_DIFFERENCE:
            wires_differ = True
        ra = points.ra[points.diameter_mm == diameter_mm]
        is_near = (line.x >= ra.min() / _REACH) & (line.x <= ra.max() * _REACH)
        lines.append(replace(line, y=np.where(is_near, line.y, np.nan), diameter_mm=diameter_mm))
    return lines if wires_differ else [common_line]


def _beside_literature(
    points: pd.DataFrame, curve: Correlation | None, angle_deg: float, fits: Fits
) -> Chart:
    """Return the chart of Nu against Ra at 0° or at 90°, with the published laws for that angle."""
    label = "Eq. 8" if fits.data == "published" else "This study"
    at_angle = points[abs(points.angle_level_deg - angle_deg) <= _SAME_ANGLE_DEG]
    series = measured_series(label, at_angle, RA, has_law=curve is not None)
    if curve and curve.holds_at(angle_deg):
        series += _lines_of_the_wires(label, curve, angle_deg, at_angle, fits.wire.length_mm)
    if not series:
        return Chart(absent=f"No run at {angle_deg:g}° has been measured.")

    spanned_ra = np.append(points.ra, curve.ra_range if curve else [])
    lowest_ra = spanned_ra.min() / _REACH
    highest_ra = spanned_ra.max() * _REACH
    ra = np.geomspace(lowest_ra, highest_ra, 2 * CURVE_POINTS - 1)
    slenderness = fits.wire.diameter_mm / fits.wire.length_mm

    remarks = []
    if angle_deg != 0:
        remarks.append(f"Published laws that depend on D/L take it as {slenderness:.2g}.")
    for law in LITERATURE.values():
        if law.angle_deg == angle_deg:
            series += _published_lines(law, ra, slenderness)
            if law.caveat:
                remarks.append(law.caveat)
    keys = {OUTSIDE_ITS_RANGE: "outside its range"}
    return Chart(series=series, legend_title="", keys=keys, remarks=remarks)


def _published_lines(law: Reference, ra: Array, slenderness: float) -> list[Series]:
    """Return a published law at these Ra: the part inside its stated range, and that outside."""
    lowest_ra, highest_ra = law.ra_range(slenderness)
    nu = law.nusselt(ra, slenderness)
    is_inside = (ra >= lowest_ra) & (ra <= highest_ra)
    # The outer part reaches one point into the inner one, so that the two lines meet.
    is_outside = np.convolve(~is_inside, [1, 1, 1], "same") > 0
    no_interval = np.full(len(ra), np.nan)

    lines = []
    for kind, rows in ((PUBLISHED_LAW, is_inside), (OUTSIDE_ITS_RANGE, is_outside)):
        if rows.any():
            lines.append(Series(law.name, kind, ra, np.where(rows, nu, np.nan), no_interval))
    return lines
