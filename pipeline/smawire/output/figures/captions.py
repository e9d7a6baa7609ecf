"""What goes with each figure: its caption, and its numbers as CSV."""

import csv
import io
import math

import numpy as np

from smawire.model.fits import Fits, LoadFit
from smawire.output import text
from smawire.output.figures.catalogue import Entry
from smawire.output.figures.chart import (
    CURVE,
    LONGEST_BAR,
    MEASURED_DIFFERENCES,
    NOT_FITTED,
    OUTSIDE_ITS_RANGE,
    POINTS,
    Chart,
    Series,
)
from smawire.phrases import capital, listed


def caption(entry: Entry, charts: list[Chart], fits: Fits) -> str:
    """Return the caption of a figure, which holds all that a referee needs to read it."""
    chart = charts[0]  # the panels of one figure are drawn alike
    sentences = [f"{entry.title}."]
    if chart.absent:
        sentences.append(chart.absent)
    if chart.diameters_mm:
        diameters = listed(f"{diameter_mm:g}" for diameter_mm in chart.diameters_mm)
        sentences.append(f"The wire is {diameters} mm in diameter, in air.")
    data_label = text.DATA_LABELS[fits.data]
    if data_label:
        sentences.append(f"The data are {data_label.replace(' data', '')}.")
    if chart.absent:
        return " ".join(sentences)

    if entry.load:
        sentences += _about_nu(chart, entry.load, fits.data)
    else:
        sentences += _about_differences(charts)
    method_note = text.method_note(fits)
    if method_note:
        sentences.append(f"Reduction: {method_note}.")
    sentences += about_the_marks(chart)
    sentences += dict.fromkeys(remark for panel in charts for remark in panel.remarks)
    return " ".join(sentences)


def _about_nu(chart: Chart, load: LoadFit, data: str) -> list[str]:
    """Return the sentences on the markers and the lines of a chart of one load's Nu.

    `data` is the kind of data, such as "measured" or "published".
    """
    sentences = []
    if chart.has(POINTS):
        sentences.append(f"Markers are {data} points.")
    if load.curve and chart.has(CURVE) and data != "published":
        law = load.curve.coefficients
        lines = [series for series in chart.series if series.kind == CURVE]
        subject = "Lines are"
        if chart.has_published_laws:
            subject = "The black line is" if len(lines) == 1 else "The black lines are"
        tie = " and with A = n" if load.tied else ""
        sentences.append(f"{subject} the fitted power law, with {law.title}{tie}.")
        if any(math.isfinite(line.diameter_mm) for line in lines):
            sentences.append("Near the vertical, each wire has a line for its own D/L.")
        if law.held:
            sentences.append(text.held_coefficients(law))
    if load.fits_poorly:
        sentences.append("The power law fits these data poorly.")
    if chart.has(OUTSIDE_ITS_RANGE):
        sentences.append("A published law is dashed outside its stated range.")
    return sentences


def _about_differences(charts: list[Chart]) -> list[str]:
    """Return the sentences on the markers and the lines of the comparison's panels."""
    sentences = []
    if any(chart.has(MEASURED_DIFFERENCES) for chart in charts):
        sentences.append(
            "Markers are the differences between the points at one pressure and angle; where a "
            "point has no partner, it is compared with the other group's fitted law."
        )
    sentences.append("Lines are the ratio of the two fitted laws, less 1.")
    sentences.append("Dotted lines are the margin of equivalence.")
    if any(chart.chamber_below_ra for chart in charts):
        sentences.append("Where the background is grey, the points describe only the chamber.")
    return sentences


def about_the_marks(chart: Chart) -> list[str]:
    """Return the sentences on those bars, bands, fills, crosses and insets that the chart has."""
    sentences = []
    intervals = _about_the_intervals(chart)
    if intervals:
        sentences.append(intervals)
    if len(chart.diameters_mm) > 1:
        sentences.append("The fill of a marker gives the wire's diameter.")
    if chart.has(NOT_FITTED):
        sentences.append("Faint points are not in the fit.")
    if chart.has_very_uncertain_points:
        sentences.append(
            f"A crossed point has an interval of over {100 * LONGEST_BAR:g} % of Nu, and no bar."
        )
    if chart.inset_from_ra:
        sentences.append("The inset enlarges the highest Ra.")
    return sentences


def _about_the_intervals(chart: Chart) -> str:
    """Return a sentence on the bars and bands that are drawn, or "" if there are none."""
    labels_drawn = chart.labels_with_intervals
    with_interval = [series for series in chart.series if series.with_interval.any()]
    drawn = [series for series in with_interval if series.label in labels_drawn]
    if not drawn:
        return ""
    marks = []
    if any(series.is_markers for series in drawn):
        marks.append("bars")
    if not all(series.is_markers for series in drawn):
        marks.append("bands")
    sentence = f"{capital(listed(marks))} are 95 % intervals"
    if len(drawn) < len(with_interval):
        sentence += ", shown for the first and the last series only"
    return f"{sentence}."


def as_csv(charts: list[Chart], data: str) -> str:
    """Return a figure's numbers as CSV, with a row for each marker and for each point of a line.

    `data` is the kind of data, such as "simulated", which every row repeats.
    """
    is_difference = charts[0].margin_percent is not None
    y_name = "difference_percent" if is_difference else "nu"
    file = io.StringIO()
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(
        ["series", "kind", charts[0].x_name, y_name, "half_width_95", "diameter_mm", "data", "run"]
    )
    for chart in charts:
        for series in chart.series:
            label = series.label
            if is_difference:  # there may be several panels, so say which one
                label = f"{chart.y_label.removesuffix(' (%)')}, {label}"
            writer.writerows(_csv_rows(series, label, data))
    return "\ufeff" + file.getvalue()  # the byte-order mark makes Excel read the degree sign


def _csv_rows(series: Series, label: str, data: str) -> list[list[str]]:
    """Return a row for each point of the series that is drawn. NaN leaves its cell empty."""
    runs = np.broadcast_to(series.runs, len(series.x)).tolist()
    columns = zip(
        series.x.tolist(), series.y.tolist(), series.half_width.tolist(), runs, strict=True
    )
    rows = []
    for x, y, half_width, run in columns:
        if math.isfinite(y):
            numbers = (x, y, half_width, series.diameter_mm)
            cells = ["" if math.isnan(number) else f"{number:.6g}" for number in numbers]
            rows.append([label, series.kind, *cells, data, text.spreadsheet_safe(run)])
    return rows
