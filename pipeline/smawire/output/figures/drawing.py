"""Charts as a matplotlib figure. Measurements are markers, and formulas are lines."""

import textwrap
from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from smawire.model.fits import Fits
from smawire.output import text
from smawire.output.figures import layout, looks, style
from smawire.output.figures.catalogue import Entry
from smawire.output.figures.chart import ANGLE, Chart, Series
from smawire.output.figures.style import Look
from smawire.phrases import capital
from smawire.settings.params import Figures

_INSET_BOX = (0.115, 0.5, 0.43, 0.46)  # left, bottom, width and height, as shares of the axes
_INSET_RA_ROOM = 1.15  # the factor by which the inset reaches beyond its points, at each end
_INSET_NU_ROOM = 0.05  # above and below the inset's points, as a share of their span
_JUST_UNDER = 0.99  # of the inset's first Ra, so that rounding cannot lose the point there
_LEAST_REACH_MARGINS = 1.2  # how far the axis of a difference reaches each way, at the least
_LETTERS_IN_A_LINE = 44  # of the text in a panel that has nothing to show
_CHAMBER: Look = {"facecolor": "#f0f0f0", "lw": 0, "zorder": 0}


def figure_of(
    entry: Entry,
    charts: list[Chart],
    fits: Fits,
    settings: Figures,
    root: Path,
    to_restyle: bool = False,
) -> style.StyledFigure:
    """Return one of the study's figures, in the size and the style of the settings.

    `root` is the folder where the path of a style file starts. With `to_restyle`, the figure gets
    the whole font, so that a user can add any text to it.
    """
    title = entry.title if settings.title else ""
    mark = capital(text.DATA_LABELS[fits.data])
    with style.house_style(settings.style, root, any_text=to_restyle):
        return drawn(charts, settings.width_mm, title, mark)


def drawn(
    charts: list[Chart], width_mm: float, title: str, mark: str, abreast: int = 1
) -> style.StyledFigure:
    """Return a figure with a panel for each chart, `abreast` of them in a row.

    `title` is written above the panels, and under it `mark`, which names the kind of data, such as
    "Simulated data". Either may be empty.
    """
    legends = [looks.legend_of(chart) for chart in charts]
    figure = layout.new_figure(width_mm, title, mark, legends, abreast=abreast)
    for axes, chart in zip(figure.axes, charts, strict=True):
        _draw_chart(axes, chart)
    return figure


def _draw_chart(axes: Axes, chart: Chart) -> None:
    """Draw the chart into the axes, or write there why it has nothing to show."""
    if chart.absent:
        axes.set_axis_off()
        reason = textwrap.fill(chart.absent, _LETTERS_IN_A_LINE)
        axes.text(0.5, 0.5, reason, ha="center", va="center")
        return

    look_of = looks.looks_by_label(chart)
    labels_with_intervals = chart.labels_with_intervals
    for series in chart.series:
        if series.label in labels_with_intervals and series.with_interval.any():
            _draw_intervals(axes, series, look_of[series.label]["color"])
        _draw_series(axes, series, chart, look_of[series.label])

    axes.set_ylabel(chart.y_label)
    axes.locator_params("y", steps=[1, 2, 5, 10])  # steps of 2.5 would need room for another digit
    if chart.x_name == ANGLE:
        axes.set(xlim=(-4, 94), xticks=range(0, 91, 15), xlabel="Angle from horizontal, φ (°)")
    else:
        ra = np.concatenate([series.x for series in chart.series])
        layout.rayleigh_axis(axes, ra.min(), ra.max())

    if chart.margin_percent is not None:
        _draw_zero_and_margin(axes, chart.margin_percent)
    if chart.chamber_below_ra:
        lowest_ra, highest_ra = axes.get_xlim()
        axes.axvspan(lowest_ra, min(chart.chamber_below_ra, highest_ra), **_CHAMBER)
    if chart.heading:
        axes.text(0.04, 0.96, chart.heading, va="top", transform=axes.transAxes)
        axes.margins(y=0.14)
    inset_from_ra = chart.inset_from_ra
    if inset_from_ra:
        _draw_inset(axes, chart, look_of, inset_from_ra)


def _draw_intervals(axes: Axes, series: Series, colour: str) -> None:
    """Draw the 95 % intervals of a series: bars through markers, or a band along a line."""
    rows = series.with_interval
    x = series.x[rows]
    lower = series.y[rows] - series.half_width[rows]
    upper = series.y[rows] + series.half_width[rows]
    if not series.is_markers:
        axes.fill_between(x, lower, upper, color=colour, alpha=0.15, linewidth=0)
        return
    # All the bars are one line that NaN breaks after each, which draws far faster than errorbar.
    breaks = np.full(len(x), np.nan)
    bars_x = np.column_stack([x, x, breaks]).ravel()
    bars_y = np.column_stack([lower, upper, breaks]).ravel()
    axes.plot(bars_x, bars_y, color=colour, lw=0.6, **looks.BY_KIND.get(series.kind, {}))


def _draw_series(axes: Axes, series: Series, chart: Chart, look_of_label: Look) -> None:
    """Draw the markers or the line of a series, and cross its very uncertain points."""
    look = dict(look_of_label)
    if series.is_markers:
        look |= {"ls": "", "zorder": 3}
    else:  # a line lies under the markers, and under the lines that come before it
        look |= {"marker": "", "zorder": 2.9 - chart.labels.index(series.label) / 100}
    if series.is_nu_of_runs:
        look |= looks.fill_of_wire(chart, series.diameter_mm)
    look |= looks.BY_KIND.get(series.kind, {})
    axes.plot(series.x, series.y, **look)

    crossed = series.very_uncertain
    if crossed.any():
        axes.plot(series.x[crossed], series.y[crossed], color=look["color"], **looks.CROSS)


def _draw_zero_and_margin(axes: Axes, margin_percent: float) -> None:
    """Draw the line of no difference, and the margin on both its sides unless that is zero."""
    axes.axhline(0, color="black", lw=0.6)
    if margin_percent:
        axes.axhline(margin_percent, **looks.MARGIN)
        axes.axhline(-margin_percent, **looks.MARGIN)
    least_reach_percent = _LEAST_REACH_MARGINS * (margin_percent or 1)  # 1 % if there is none
    axes.update_datalim([(1, -least_reach_percent), (1, least_reach_percent)], updatex=False)
    axes.autoscale(axis="y")


def _draw_inset(axes: Axes, chart: Chart, look_of: dict[str, Look], from_ra: float) -> None:
    """Draw the chart again from this Ra upwards, without its intervals, in a corner of the axes."""
    inset = axes.inset_axes(_INSET_BOX)
    shown_ra = []
    shown_nu = []
    for series in chart.series:
        rows = series.x > from_ra / 2  # so that the lines come in from beyond the edge
        part = replace(
            series, x=series.x[rows], y=series.y[rows], half_width=series.half_width[rows]
        )
        _draw_series(inset, part, chart, look_of[series.label])
        is_inside = (part.x >= _JUST_UNDER * from_ra) & np.isfinite(part.y)
        shown_ra.append(part.x[is_inside])
        shown_nu.append(part.y[is_inside])

    ra = np.concatenate(shown_ra)
    nu = np.concatenate(shown_nu)
    room = _INSET_NU_ROOM * np.ptp(nu)
    ra_range = (from_ra / _INSET_RA_ROOM, ra.max() * _INSET_RA_ROOM)
    nu_range = (nu.min() - room, nu.max() + room)
    layout.scale_inset(inset, ra_range, nu_range)
