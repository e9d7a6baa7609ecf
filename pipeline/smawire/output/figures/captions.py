"""What goes with each figure: its caption, and its numbers as CSV."""

import csv
import io

import numpy as np

from smawire.model.fits import Fits
from smawire.output import text
from smawire.output.figures.catalogue import Entry
from smawire.output.figures.charts import BEYOND, CURVE, LONGEST_BAR, NOT_FITTED, POINTS, Chart
from smawire.phrases import listed, that_apply


def caption(entry: Entry, charts: list[Chart], fits: Fits) -> str:
    chart, load, label = charts[0], entry.load, text.DATA_LABELS[fits.data]
    tie = ", with A = n" if load and load.tied else ""
    diameters = listed(f"{mm:g}" for mm in chart.diameters_mm)
    sentences = {
        chart.absent: True,
        f"The wire is {diameters} mm in diameter, in air.": diameters,
        f"The data are {label.replace(' data', '')}.": label,
        f"Markers are {fits.data} points.": chart.has(POINTS),
        f"{'The black line is' if chart.keys else 'Lines are'} the fitted law, "
        f"Nu = A + C·Ra^n{tie}.": fits.data != "published" and load and chart.has(CURVE),
        "Lines are the ratio of the two fitted laws, less 1.": chart.margin_percent,
        f"Reduction: {text.method_note(fits)}.": text.method_note(fits) and not chart.absent,
        "Dotted lines are the margin of equivalence.": chart.margin_percent,
        "A published law is dashed outside its stated range.": chart.has(BEYOND),
        **about_the_marks(chart),
        **dict.fromkeys(chart.remarks, True),
        "The power law fits these data poorly.": load and load.fits_poorly and not chart.absent,
    }
    return " ".join([f"{entry.title}.", *that_apply(sentences)])


def about_the_marks(chart: Chart) -> dict[str, object]:
    """Sentences, each with whether it applies."""
    outer = chart.labels_with_intervals
    drawn = {
        "bars" if series.is_points else "bands"
        for series in chart.series
        if series.label in outer and series.with_interval.any()
    }
    marks = listed(sorted(drawn, reverse=True)).capitalize()
    which = ", shown for the first and the last series only" * (outer != chart.labels)
    return {
        f"{marks} are 95 % intervals{which}.": drawn,
        "The fill of a marker gives the wire's diameter.": len(chart.diameters_mm) > 1,
        "Faint points are not in the fit.": chart.has(NOT_FITTED),
        f"A crossed point has an interval of over {100 * LONGEST_BAR:g} % of Nu, and no bar.": (
            chart.has_vague_points
        ),
        "The inset enlarges the highest Ra.": chart.zoomed_from,
    }


def as_csv(charts: list[Chart], data: str) -> str:
    """A row for each marker, and for each point of a line."""
    out, is_difference = io.StringIO(), charts[0].margin_percent is not None
    writer = csv.writer(out, lineterminator="\n")
    axes = [charts[0].x_name, "difference_percent" if is_difference else "nu"]
    writer.writerow(["series", "kind", *axes, "half_width_95", "diameter_mm", "data", "run"])
    for chart in charts:
        for series in chart.series:
            label = f"{chart.y_label.removesuffix(' (%)')}, " * is_difference + series.label
            columns = (series.runs, series.x, series.y, series.half, series.diameter_mm)
            known = (values[np.isfinite(series.y)] for values in np.broadcast_arrays(*columns))
            for run, *numbers in zip(*map(np.ndarray.tolist, known), strict=True):
                cells = (f"{number:.6g}" if number == number else "" for number in numbers)
                writer.writerow([label, series.kind, *cells, data, text.spreadsheet_safe(run)])
    return "\ufeff" + out.getvalue()  # the mark makes Excel read the degree sign
