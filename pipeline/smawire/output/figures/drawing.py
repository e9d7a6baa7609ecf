"""Charts as a matplotlib figure. Series differ in marker and lightness, so they survive in grey."""

import textwrap
from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from smawire.model.fits import Fits
from smawire.output import palette, text
from smawire.output.figures import charts as kinds
from smawire.output.figures import layout, style
from smawire.output.figures.catalogue import Entry
from smawire.output.figures.charts import Chart, Series
from smawire.output.figures.layout import Legend
from smawire.output.figures.style import Look
from smawire.settings.params import Figures

_FILLS = ("full", "none", "left", "bottom")  # of the markers, for each wire
_FAINT = 0.35
_GREY = "#666666"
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
    with style.house_style(settings.style, root, to_restyle):
        legends = [_legend(chart) for chart in charts]
        mark = text.DATA_LABELS[fits.data].capitalize()
        figure, panels = layout.new_figure(
            settings.width_mm, entry.title * settings.title, mark, legends
        )
        for axes, chart in zip(panels, charts, strict=True):
            _draw(axes, chart)
    return figure


def _draw(axes: Axes, chart: Chart) -> None:
    if chart.absent:
        axes.set_axis_off()
        axes.text(
            0.5,
            0.5,
            textwrap.fill(chart.absent, 44),
            ha="center",
            va="center",
            transform=axes.transAxes,
        )
        return
    looks, with_intervals = _looks(chart), kinds.with_intervals(chart)
    for series in chart.series:
        if series.label in with_intervals:
            _intervals(axes, series, looks[series.label]["color"])
        _marks(axes, series, chart, looks[series.label])
    axes.set_ylabel(chart.y_label)
    if chart.x_name == kinds.ANGLE:
        axes.set(xlim=(-4, 94), xticks=range(0, 91, 15), xlabel="Angle from horizontal, φ (°)")
    else:
        ra = np.concatenate([series.x for series in chart.series])
        layout.rayleigh_axis(axes, ra.min(), ra.max())
    if chart.margin_percent:
        _margin(axes, chart.margin_percent)
    if low := kinds.zoomed_from(chart):
        _inset(axes, chart, looks, low)


def _looks(chart: Chart) -> dict[str, Look]:
    labels, own = chart.labels, style.own_colours()
    colours = [palette.ordered(at, len(labels)) for at in range(len(labels))]
    if chart.has(kinds.REFERENCE) or chart.has(kinds.BEYOND):
        colours = ["black", *palette.DISTINCT]
    colours = own * len(labels) or colours
    markers = style.MARKERS * len(labels)
    return {label: {"color": colours[at], "marker": markers[at]} for at, label in enumerate(labels)}


def _intervals(axes: Axes, series: Series, colour: str) -> None:
    rows = ~kinds.is_vague(series) & (series.half > 0)
    x, low, high = series.x[rows], (series.y - series.half)[rows], (series.y + series.half)[rows]
    if series.kind == kinds.CURVE and rows.any():
        axes.fill_between(x, low, high, color=colour, alpha=0.15, linewidth=0)
    elif rows.any():  # one broken line draws far faster than errorbar's separate artists
        alpha = _FAINT if series.kind == kinds.NOT_FITTED else 1
        axes.plot(
            np.ravel([x, x, x * np.nan], "F"),
            np.ravel([low, high, low], "F"),
            color=colour,
            lw=0.6,
            alpha=alpha,
        )


def _point_look(look: Look, chart: Chart, diameter_mm: float) -> Look:
    fill = _FILLS[chart.diameters_mm.index(diameter_mm) % len(_FILLS)]
    edge: Look = {"mew": 0.9} if fill == "none" else {"mec": "black"}
    return look | edge | {"fillstyle": fill, "mfcalt": "white"}


def _marks(axes: Axes, series: Series, chart: Chart, look: Look) -> None:
    if series.kind in (kinds.POINTS, kinds.NOT_FITTED):
        vague, alpha = kinds.is_vague(series), _FAINT if series.kind == kinds.NOT_FITTED else 1
        own = _point_look(look, chart, series.diameter_mm)
        axes.plot(series.x[~vague], series.y[~vague], ls="", zorder=3, alpha=alpha, **own)
        if vague.any():
            axes.plot(series.x[vague], series.y[vague], "x", color=look["color"])
    elif _has_points(chart, series.label):
        axes.plot(series.x, series.y, color=look["color"])
    else:  # with no points to tell it apart in grey, a line carries open markers of its own
        known, every = np.flatnonzero(np.isfinite(series.y)), max(len(series.y) // 7, 1)
        marked = known[known % every == 2 * chart.labels.index(series.label) % every].tolist()
        dash = "--" if series.kind == kinds.BEYOND else "-"
        axes.plot(
            series.x,
            series.y,
            ls=dash,
            mfc="white",
            markevery=marked or [int(known[0])] if len(known) else [],
            **look,
        )


def _has_points(chart: Chart, label: str) -> bool:
    return any(series.label == label and series.diameter_mm > 0 for series in chart.series)


def _margin(axes: Axes, percent: float) -> None:
    axes.axhline(0, color="black", lw=0.6)
    for sign in (1, -1):
        axes.axhline(sign * percent, color=_GREY, ls=":")
    low, high = axes.get_ylim()
    axes.set_ylim(min(low, -1.3 * percent), max(high, 1.3 * percent))


def _inset(axes: Axes, chart: Chart, looks: dict[str, Look], low: float) -> None:
    inset, shown = axes.inset_axes(_INSET), []
    for series in chart.series:
        rows = series.x > low / 2
        part = replace(series, x=series.x[rows], y=series.y[rows], half=series.half[rows])
        _marks(inset, part, chart, looks[series.label])
        shown.append(np.column_stack([part.x, part.y])[part.x >= low * 0.99])
    (_, least), (high, most) = np.vstack(shown).min(axis=0), np.vstack(shown).max(axis=0)
    layout.inset_axes(
        inset,
        (low / 1.15, high * 1.15),
        (least - 0.05 * (most - least), most + 0.05 * (most - least)),
    )


def _legend_sample(chart: Chart, label: str, look: Look) -> Line2D:
    own = [series for series in chart.series if series.label == label]
    wires = [series.diameter_mm for series in own if series.diameter_mm > 0]
    look = _point_look(look, chart, max(wires)) if wires else look | {"mfc": "white"}
    return Line2D([], [], ls="-" if len(wires) < len(own) else "", **look)


def _legend(chart: Chart) -> Legend:
    entries = [(_legend_sample(chart, label, look), label) for label, look in _looks(chart).items()]
    plain: Look = {"color": _GREY, "marker": "o", "ls": ""}
    for diameter in chart.diameters_mm if len(chart.diameters_mm) > 1 else []:
        entries.append((Line2D([], [], **_point_look(plain, chart, diameter)), f"{diameter:g} mm"))
    extras: list[tuple[object, str, Look]] = [
        (chart.has(kinds.NOT_FITTED), "not fitted", plain | {"alpha": _FAINT}),
        (chart.has(kinds.BEYOND), "outside its range", {"color": _GREY, "ls": "--"}),
        (chart.margin_percent, f"±{chart.margin_percent or 0:g} %", {"color": _GREY, "ls": ":"}),
    ]
    entries += [(Line2D([], [], **look), label) for applies, label, look in extras if applies]
    return Legend(entries, chart.legend_title)
