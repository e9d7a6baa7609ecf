"""What goes with each figure: its caption, and its numbers as CSV."""

import csv
import io
from itertools import compress

import numpy as np

from smawire.model.fits import Fits
from smawire.output import text
from smawire.output.figures import charts as kinds
from smawire.output.figures.catalogue import Entry
from smawire.output.figures.charts import Chart

_ABOUT_VAGUE_POINTS = (
    f"A × marks a point whose interval is over {100 * kinds.LONGEST_BAR:g} % of Nu."
)


def caption(entry: Entry, charts: list[Chart], fits: Fits) -> str:
    chart, load = charts[0], entry.load
    is_ours, has_points = fits.data != "published", chart.has(kinds.POINTS)
    tie = ", with A = n" if load and load.tied else ""
    diameters = text.listed(f"{mm:g}" for mm in chart.diameters_mm)
    sentences = {
        chart.absent: True,
        f"The wire is {diameters} mm in diameter, in air.": diameters,
        f"The data are {text.DATA_LABELS[fits.data].replace(' data', '')}.": fits.data
        != "measured",
        "Markers are measured points.": has_points and fits.data == "measured",
        f"Lines are the fitted law, Nu = A + C·Ra^n{tie}.": is_ours
        and load
        and chart.has(kinds.CURVE),
        f"Reduction: {text.method_note(fits)}.": text.method_note(fits),
        _about_intervals(chart): is_ours and not chart.absent,
        "Dotted lines are the margin of equivalence.": chart.margin_percent,
        "The fill of a marker gives the wire's diameter.": len(chart.diameters_mm) > 1,
        "Faint points are not in the fit.": chart.has(kinds.NOT_FITTED),
        _ABOUT_VAGUE_POINTS: chart.has_vague_points,
        "A published law is dashed outside its stated range.": chart.has(kinds.BEYOND),
        "The inset enlarges the highest Ra.": kinds.zoomed_from(chart),
        "The power law fits these data poorly.": load and load.fits_poorly,
    }
    return " ".join([f"{entry.title}.", *filter(None, compress(sentences, sentences.values()))])


def _about_intervals(chart: Chart) -> str:
    outer = kinds.with_intervals(chart)
    which = f", shown for {' and '.join(outer)} only" if outer != chart.labels else ""
    return f"{'Bars and bands' if chart.has(kinds.POINTS) else 'Bands'} are 95 % intervals{which}."


def as_csv(charts: list[Chart], data: str) -> str:
    """A row for each marker, and for each point of a line."""
    out, is_difference = io.StringIO(), charts[0].margin_percent is not None
    writer = csv.writer(out, lineterminator="\n")
    y_name = "difference_percent" if is_difference else "nu"
    writer.writerow(
        ["series", "kind", charts[0].x_name, y_name, "half_width_95", "diameter_mm", "data"]
    )
    for chart in charts:
        for series in chart.series:
            label = f"{chart.y_label.removesuffix(' (%)')}, " * is_difference + series.label
            numbers = np.column_stack(
                np.broadcast_arrays(series.x, series.y, series.half, series.diameter_mm)
            )
            for row in numbers[np.isfinite(series.y)].tolist():
                writer.writerow(
                    [label, series.kind, *(f"{x:.6g}" if x == x else "" for x in row), data]
                )
    return "\ufeff" + out.getvalue()  # the mark makes Excel read the degree sign
