"""The numbers behind the comparison's figure: the difference in Nu between loads, or wires."""

import numpy as np

from smawire.model.comparison import Comparison, Grid, MeasuredDifferences, Pair
from smawire.model.levels import SAME_ANGLE_DEG
from smawire.output.figures.chart import CURVE, MEASURED_DIFFERENCES, OTHER_ANGLES, Chart, Series
from smawire.phrases import load_name


def comparison_charts(comparison: Comparison) -> list[Chart]:
    """Return a panel for each pair of loads or of wires; or one that says why there is none."""
    pairs = [*comparison.pairs, *comparison.wire_pairs]
    if not pairs:
        return [Chart(absent=comparison.verdict.text)]
    return [_chart_of(pair) for pair in pairs]


def _chart_of(pair: Pair) -> Chart:
    """Return the panel of one pair: the measured differences, and those between the fitted laws."""
    if pair.diameter_mm:
        wires = f"{pair.diameter_mm:g} relative to {pair.against_mm:g} mm"
        y_label = f"{wires}, {load_name(pair.load_mpa)} (%)"
    else:
        y_label = f"{pair.load_mpa:g} MPa relative to {load_name(pair.against_mpa)} (%)"

    angles_deg = _angles_with_lines(pair.grid)
    series = differences(pair.grid, angles_deg)
    if pair.measured:
        series += _measured_differences(pair.measured, angles_deg)

    remarks = []
    if not pair.same_mounting:
        remarks.append(
            "The bands include the errors of separate mountings, which move all the markers of a "
            "panel together."
        )
    chamber_below_ra = None
    if pair.chamber:
        chamber_below_ra = pair.open_air.ra_from if pair.open_air else np.inf
    return Chart(
        series=series,
        y_label=y_label,
        margin_percent=pair.equivalence.margin_percent,
        chamber_below_ra=chamber_below_ra,
        remarks=remarks,
    )


def _angles_with_lines(grid: Grid) -> list[float]:
    """Return the first and the last angle, and that of the largest difference or the middle one."""
    angles_deg = grid.angle_deg.tolist()
    ends = {angles_deg[0], angles_deg[-1]}
    third = grid.largest().angle_deg
    if third in ends:
        third = angles_deg[len(angles_deg) // 2]
    return sorted({*ends, third})


def differences(grid: Grid, angles_deg: list[float]) -> list[Series]:
    """Return the grid's difference in per cent against Ra, as a line at each of these angles."""
    lines = []
    for row, angle_deg in enumerate(grid.angle_deg):
        if angle_deg in angles_deg:
            percent = grid.difference_percent[row]
            half_width = grid.half_width_percent[row]
            lines.append(Series(f"{angle_deg:g}°", CURVE, grid.ra, percent, half_width))
    return lines


def _measured_differences(measured: MeasuredDifferences, angles_deg: list[float]) -> list[Series]:
    """Return markers for each of these angles, and one series for all the other angles."""
    rows_by_label = {}
    has_line = np.zeros(len(measured.ra), dtype=bool)
    for angle_deg in angles_deg:
        is_at_angle = (np.abs(measured.angle_deg - angle_deg) <= SAME_ANGLE_DEG) & ~has_line
        rows_by_label[f"{angle_deg:g}°"] = is_at_angle
        has_line |= is_at_angle
    rows_by_label[OTHER_ANGLES] = ~has_line

    series = []
    for label, rows in rows_by_label.items():
        if rows.any():
            percent = measured.difference_percent[rows]
            no_bars = np.full(len(percent), np.nan)
            series.append(Series(label, MEASURED_DIFFERENCES, measured.ra[rows], percent, no_bars))
    return series
