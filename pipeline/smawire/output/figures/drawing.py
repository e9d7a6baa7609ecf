"""Charts as a matplotlib figure. Measurements are markers, and formulas are lines.

Series differ in lightness, and in marker, dash or width, so that they stay apart in grey.
"""

import textwrap
from dataclasses import replace
from itertools import cycle
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from smawire.model.fits import Fits
from smawire.output import palette, text
from smawire.output.figures import layout, style
from smawire.output.figures.catalogue import Entry
from smawire.output.figures.charts import ANGLE, BEYOND, NOT_FITTED, OTHER, Chart, Series
from smawire.output.figures.style import Look
from smawire.phrases import capital
from smawire.settings.params import Figures

_MARKERS = "os^Dv<>phP*X"
_FILLS = ("full", "none", "left", "bottom")  # of the markers, for each wire
_DASHES = ("-", (0, (6, 1.5)), (0, (5, 1.2, 1, 1.2)), (0, (2.5, 1.2)), (0, (5, 1, 1, 1, 1, 1)))
# Our own law, then three published ones.
_BESIDE_LITERATURE = (("black", 0.9), ("#0072b2", 0.6), ("#d55e00", 1.2), ("#7fcdb0", 2.0))
_BY_KIND: dict[str, Look] = {
    NOT_FITTED: {"alpha": 0.35},
    BEYOND: {"ls": "--"},
    OTHER: {"ls": (0, (2, 1.5)), "lw": 1.6},
}
_CROSS: Look = {"marker": "x", "ms": 6.5, "ls": ""}
_GREY: Look = {"color": "#666666"}
_INSET = (0.115, 0.5, 0.43, 0.46)


def figure_of(
    entry: Entry,
    charts: list[Chart],
    fits: Fits,
    settings: Figures,
    root: Path,
    to_restyle: bool = False,
) -> style.StyledFigure:
    """`root` is the folder that the path of a style file starts from."""
    with style.house_style(settings.style, root, any_text=to_restyle):
        title, mark = entry.title * settings.title, capital(text.DATA_LABELS[fits.data])
        return drawn(charts, settings.width_mm, title, mark)


def drawn(
    charts: list[Chart], width_mm: float, title: str, mark: str, abreast: int = 1
) -> style.StyledFigure:
    figure = layout.new_figure(width_mm, title, mark, list(map(_legend, charts)), abreast=abreast)
    for axes, chart in zip(figure.axes, charts, strict=True):
        _draw(axes, chart)
    return figure


def _draw(axes: Axes, chart: Chart) -> None:
    if chart.absent:
        axes.set_axis_off()
        axes.text(0.5, 0.5, textwrap.fill(chart.absent, 44), ha="center", va="center")
        return
    looks = _looks(chart)
    for series in chart.series:
        if series.label in chart.labels_with_intervals and series.with_interval.any():
            _intervals(axes, series, looks[series.label]["color"])
        _marks(axes, series, chart, looks[series.label])
    axes.set_ylabel(chart.y_label)
    axes.locator_params("y", steps=[1, 2, 5, 10])  # steps of 2.5 would need room for another digit
    if chart.x_name == ANGLE:
        axes.set(xlim=(-4, 94), xticks=range(0, 91, 15), xlabel="Angle from horizontal, φ (°)")
    else:
        ra = np.concatenate([series.x for series in chart.series])
        layout.rayleigh_axis(axes, ra.min(), ra.max())
    if (margin := chart.margin_percent) is not None:
        axes.axhline(0, color="black", lw=0.6)
        for level in (margin, -margin) if margin else ():
            axes.axhline(level, ls=":", **_GREY)
        axes.update_datalim([(1, -1.2 * (margin or 1)), (1, 1.2 * (margin or 1))], updatex=False)
        axes.autoscale(axis="y")
    if chart.heading:
        axes.text(0.04, 0.96, chart.heading, va="top", transform=axes.transAxes)
        axes.margins(y=0.14)
    if low := chart.zoomed_from:
        _inset(axes, chart, looks, low)


def _looks(chart: Chart) -> dict[str, Look]:
    """By label. Lines that have no markers beside them get dashes of their own."""
    labels, looks = chart.labels, {}
    dashes = cycle(["-"] if chart.keys or chart.diameters_mm else _DASHES)
    colours = cycle(style.user_colours() or [None])
    for at, (label, marker) in enumerate(zip(labels, cycle(_MARKERS))):
        look: Look = {"color": palette.ordered(at, len(labels)), "ls": next(dashes)}
        if BEYOND in chart.keys:
            look["color"], look["lw"] = _BESIDE_LITERATURE[at]
        looks[label] = look | {"marker": marker, "color": next(colours) or look["color"]}
    return looks


def _intervals(axes: Axes, series: Series, colour: str) -> None:
    x, y, half = (values[series.with_interval] for values in (series.x, series.y, series.half))
    if series.is_points:  # one broken line draws far faster than errorbar's separate artists
        bars = np.ravel([x, x, x * np.nan], "F"), np.ravel([y - half, y + half, y], "F")
        axes.plot(*bars, color=colour, lw=0.6, **_BY_KIND.get(series.kind, {}))
    else:
        axes.fill_between(x, y - half, y + half, color=colour, alpha=0.15, linewidth=0)


def _with_fill(look: Look, chart: Chart, diameter_mm: float) -> Look:
    fill = _FILLS[chart.diameters_mm.index(diameter_mm) % len(_FILLS)]
    edge: Look = {"mew": 0.9} if fill == "none" else {"mec": "black"}
    return look | edge | {"fillstyle": fill, "mfcalt": "white"}


def _marks(axes: Axes, series: Series, chart: Chart, look: Look) -> None:
    own: Look = {"marker": "", "zorder": 2.9 - chart.labels.index(series.label) / 100}
    if series.is_points:
        own = _with_fill({"ls": "", "zorder": 3}, chart, series.diameter_mm)
    axes.plot(series.x, series.y, **look | own | _BY_KIND.get(series.kind, {}))
    if series.vague.any():
        axes.plot(series.x[series.vague], series.y[series.vague], color=look["color"], **_CROSS)


def _inset(axes: Axes, chart: Chart, looks: dict[str, Look], low: float) -> None:
    inset, shown = axes.inset_axes(_INSET), []
    for series in chart.series:
        rows = series.x > low / 2
        part = replace(series, x=series.x[rows], y=series.y[rows], half=series.half[rows])
        _marks(inset, part, chart, looks[series.label])
        shown.append(np.column_stack([part.x, part.y])[part.x >= low * 0.99])
    (_, least), (high, most) = np.vstack(shown).min(axis=0), np.vstack(shown).max(axis=0)
    edge = 0.05 * (most - least)
    layout.inset_axes(inset, (low / 1.15, high * 1.15), (least - edge, most + edge))


def _legend(chart: Chart) -> layout.Legend:
    entries: dict[str, Look] = {}
    for label, look in _looks(chart).items():
        own = [series for series in chart.series if series.label == label]
        wires = [series.diameter_mm for series in own if series.is_points]
        marker = _with_fill({}, chart, max(wires)) if wires else {"marker": ""}
        entries[label] = look | marker | ({"ls": ""} if len(wires) == len(own) else {})
    point = _GREY | {"marker": "o", "ls": ""}
    if len(chart.diameters_mm) > 1:
        entries |= {f"{mm:g} mm": _with_fill(point, chart, mm) for mm in chart.diameters_mm}
    for kind, label in ({NOT_FITTED: "not fitted"} | chart.keys).items():
        if chart.has(kind):
            entries[label] = (point if kind == NOT_FITTED else _GREY) | _BY_KIND.get(kind, {})
    if chart.has_vague_points:
        entries["very uncertain"] = _GREY | _CROSS
    if chart.margin_percent:
        entries[f"±{chart.margin_percent:g} %"] = _GREY | {"ls": ":"}
    samples = [(Line2D([], [], **look), label) for label, look in entries.items()]
    return layout.Legend(samples, chart.legend_title)
