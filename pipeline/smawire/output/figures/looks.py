"""The colour, marker and dash of each series, and the legend that explains them.

Series differ in lightness, and in marker, dash or width, so that they stay apart in grey. A look
is a dict of matplotlib's keyword arguments.
"""

from matplotlib.lines import Line2D

from smawire.output import palette
from smawire.output.figures import layout, style
from smawire.output.figures.chart import (
    MEASURED_DIFFERENCES,
    NOT_FITTED,
    OTHER_ANGLES,
    OTHER_LAW,
    OUTSIDE_ITS_RANGE,
    Chart,
)
from smawire.output.figures.style import Look

# What the kind of a series changes in the look of its label.
BY_KIND: dict[str, Look] = {
    NOT_FITTED: {"alpha": 0.35},
    OUTSIDE_ITS_RANGE: {"ls": "--"},
    OTHER_LAW: {"ls": (0, (2, 1.5)), "lw": 1.6},
}
CROSS: Look = {"marker": "x", "ms": 6.5, "ls": ""}  # over a very uncertain point
MARGIN: Look = {"color": palette.GREY, "ls": ":"}

_MARKERS = "os^Dv<>phP*X"
_FILLS = ("full", "none", "left", "bottom")  # of the markers, one for each wire
_DASHES = ("-", (0, (6, 1.5)), (0, (5, 1.2, 1, 1.2)), (0, (2.5, 1.2)), (0, (5, 1, 1, 1, 1, 1)))
_BESIDE_LITERATURE: tuple[Look, ...] = (  # our own law, and then the three published ones
    {"color": "black", "lw": 0.9},
    {"color": palette.BLUE, "lw": 0.6},
    {"color": palette.VERMILION, "lw": 1.2},
    {"color": "#7fcdb0", "lw": 2.0},
)
_OF_OTHER_ANGLES: Look = {"color": "#888888", "marker": "+", "ls": "", "mew": 0.6}


def looks_by_label(chart: Chart) -> dict[str, Look]:
    """Return the colour, the marker and the style of line of each label of the chart."""
    labels = [label for label in chart.labels if label != OTHER_ANGLES]
    # Where markers of Nu tell the lines apart, or a dash has a meaning, all lines are solid.
    are_solid = bool(chart.keys or chart.diameters_mm)
    user_colours = style.user_colours()

    looks = {}
    for index, label in enumerate(labels):
        look: Look = {
            "color": palette.ordered(index, len(labels)),
            "marker": _MARKERS[index % len(_MARKERS)],
            "ls": "-" if are_solid else _DASHES[index % len(_DASHES)],
        }
        if chart.has_published_laws:
            look |= _BESIDE_LITERATURE[index]
        if chart.has(MEASURED_DIFFERENCES):  # an edge keeps a marker apart from its band
            look["mec"] = "black"
        if user_colours:
            look["color"] = user_colours[index % len(user_colours)]
        looks[label] = look
    if OTHER_ANGLES in chart.labels:
        looks[OTHER_ANGLES] = _OF_OTHER_ANGLES
    return looks


def fill_of_wire(chart: Chart, diameter_mm: float) -> Look:
    """Return the fill and the edge that mark the points of the wire with this diameter."""
    fill = _FILLS[chart.diameters_mm.index(diameter_mm) % len(_FILLS)]
    if fill == "none":  # the edge alone has the colour, so it is thicker
        return {"fillstyle": fill, "mfcalt": "white", "mew": 0.9}
    return {"fillstyle": fill, "mfcalt": "white", "mec": "black"}


def legend_of(chart: Chart) -> layout.Legend:
    """Return the chart's legend: an entry for each label, and then one for each special mark."""
    entries = {}
    for label, look in looks_by_label(chart).items():
        entries[label] = _sample_of_label(chart, label, look)

    grey: Look = {"color": palette.GREY}
    grey_point = grey | {"marker": "o", "ls": ""}
    if len(chart.diameters_mm) > 1:
        for diameter_mm in chart.diameters_mm:
            entries[f"{diameter_mm:g} mm"] = grey_point | fill_of_wire(chart, diameter_mm)
    if chart.has(NOT_FITTED):
        entries["not fitted"] = grey_point | BY_KIND[NOT_FITTED]
    for kind, label in chart.keys.items():
        if chart.has(kind):
            entries[label] = grey | BY_KIND.get(kind, {})
    if chart.has_very_uncertain_points:
        entries["very uncertain"] = grey | CROSS
    if chart.margin_percent:
        entries[f"±{chart.margin_percent:g} %"] = MARGIN

    samples = [(Line2D([], [], **look), label) for label, look in entries.items()]
    return layout.Legend(samples, chart.legend_title)


def _sample_of_label(chart: Chart, label: str, look: Look) -> Look:
    """Return a label's look in the legend, with a marker and a line only if the chart has them."""
    series_of_label = [series for series in chart.series if series.label == label]
    sample = dict(look)
    if not any(series.is_markers for series in series_of_label):
        sample["marker"] = ""
    if all(series.is_markers for series in series_of_label):
        sample["ls"] = ""
    diameters_mm = [series.diameter_mm for series in series_of_label if series.is_nu_of_runs]
    if diameters_mm:
        sample |= fill_of_wire(chart, max(diameters_mm))
    return sample
