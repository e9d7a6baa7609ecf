"""Where the parts of a figure go, at any width.

The places are worked out here, because matplotlib's own layout draws each figure twice. A name that
ends in `_in` is a length in inches.
"""

import textwrap
from dataclasses import dataclass, field
from math import ceil, floor, log10
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.ticker import MaxNLocator, NullLocator

from smawire.output.figures.style import StyledFigure
from smawire.phrases import power_of_ten, superscript

# These lengths are multiples of the size of the font.
_LEFT_MARGIN = 5.0
_BOTTOM_MARGIN = 3.5
_EDGE_MARGIN = 1.2
_LETTER_WIDTH = 0.56
_LEGEND_SAMPLE_WIDTH = 4.0
_ROW_HEIGHT = 1.45
_DECADE_LABEL_WIDTH = 3.4

_NARROW_MM = 130  # a narrower panel has its legend under the axes, and not beside them
_NARROW_ASPECT = 0.85  # the height of the axes over their width
_WIDE_ASPECT = 0.66
_MM_PER_INCH = 25.4
_POINTS_PER_INCH = 72


@dataclass(frozen=True)
class Legend:
    """The legend of one panel. Each entry is a matplotlib artist and its label."""

    entries: list[tuple[Any, str]] = field(default_factory=list)
    title: str = ""

    @property
    def column_in(self) -> float:
        """The width of one column of entries."""
        if not self.entries:
            return 0.0
        letters = max(len(label) for _, label in self.entries)
        return (_LETTER_WIDTH * letters + _LEGEND_SAMPLE_WIDTH) * _legend_font_in()

    @property
    def width_in(self) -> float:
        """The width of the legend if it has one column."""
        return max(self.column_in, _LETTER_WIDTH * len(self.title) * _legend_font_in())

    def height_in(self, columns: int) -> float:
        """Return the height of the legend if it has this many columns."""
        rows = ceil(len(self.entries) / columns)
        if self.title:
            rows += 1
        return (rows + 0.5) * _ROW_HEIGHT * _legend_font_in()

    def columns(self, width_in: float) -> int:
        """Return the number of columns that gives the fewest rows within this width."""
        if not self.entries:
            return 1
        most_columns = max(width_in // self.column_in, 1)
        rows = ceil(len(self.entries) / most_columns)
        return ceil(len(self.entries) / rows)  # no more than needed, so that they fill evenly


@dataclass(frozen=True)
class _Panel:
    """The sizes that all the panels of a figure share."""

    width_in: float
    axes_width_in: float
    axes_height_in: float
    is_narrow: bool

    def legend_columns(self, legend: Legend) -> int:
        """Return the number of columns of a legend: several under the axes, and one beside them."""
        return legend.columns(self.width_in) if self.is_narrow else 1

    def height_in(self, legend: Legend) -> float:
        """Return the height of the axes, their labels and this legend together."""
        plot_in = self.axes_height_in + _BOTTOM_MARGIN * _label_font_in()
        legend_in = legend.height_in(self.legend_columns(legend))
        if self.is_narrow:
            return plot_in + legend_in
        return max(plot_in, legend_in)


def _font_in(setting: Any) -> float:
    """Return the size of the font that a matplotlib setting, such as "axes.labelsize", holds."""
    return FontProperties(size=mpl.rcParams[setting]).get_size_in_points() / _POINTS_PER_INCH


def _label_font_in() -> float:
    """Return the size of the axes' labels or of their numbers, whichever is larger."""
    return max(_font_in("axes.labelsize"), _font_in("xtick.labelsize"))


def _legend_font_in() -> float:
    return _font_in("legend.fontsize")


def new_figure(
    width_mm: float,
    title: str,
    mark: str,
    legends: list[Legend],
    aspect: float | None = None,
    abreast: int = 1,
) -> StyledFigure:
    """Return a figure with a panel of empty axes for each legend. No legend covers its axes.

    `title` and, in smaller letters, `mark` are written above the panels; either may be empty.
    `aspect` is the height of the axes over their width. A row holds `abreast` panels, unless the
    figure is too narrow for that.
    """
    if width_mm < _NARROW_MM:
        abreast = 1
    font_in = _label_font_in()
    width_in = width_mm / _MM_PER_INCH
    left_in = _LEFT_MARGIN * font_in

    panel = _panel_sizes(width_mm, abreast, legends, aspect)
    gap_in = font_in if panel.is_narrow else 0.0
    row_in = max(panel.height_in(legend) for legend in legends) + gap_in
    panels_in = ceil(len(legends) / abreast) * row_in - gap_in

    heading = _heading_lines(title, mark, width_in - left_in)
    heading_in = sum(_ROW_HEIGHT * size_in for _, size_in in heading)
    height_in = _EDGE_MARGIN * font_in + heading_in + panels_in
    figure = StyledFigure((width_in, height_in))

    top_in = height_in - _EDGE_MARGIN * font_in / 2
    for line, size_in in heading:
        size_pt = _POINTS_PER_INCH * size_in
        figure.text(left_in / width_in, top_in / height_in, line, size=size_pt, va="top")
        top_in -= _ROW_HEIGHT * size_in

    for index, legend in enumerate(legends):
        row, column = divmod(index, abreast)
        _add_panel(figure, panel, legend, panel.width_in * column, panels_in - row_in * row)
    return figure


def _panel_sizes(
    width_mm: float, abreast: int, legends: list[Legend], aspect: float | None
) -> _Panel:
    """Return the sizes of a panel, if `abreast` panels share the width of the figure."""
    font_in = _label_font_in()
    width_in = width_mm / _MM_PER_INCH / abreast
    is_narrow = width_mm / abreast < _NARROW_MM
    legend_beside_in = 0.0 if is_narrow else max(legend.width_in for legend in legends)
    axes_width_in = width_in - _LEFT_MARGIN * font_in - legend_beside_in - _EDGE_MARGIN * font_in
    if aspect is None:
        aspect = _NARROW_ASPECT if is_narrow else _WIDE_ASPECT
    return _Panel(width_in, axes_width_in, axes_width_in * aspect, is_narrow)


def _heading_lines(title: str, mark: str, width_in: float) -> list[tuple[str, float]]:
    """Return the title and the mark, wrapped to this width: each line with its font's size."""
    lines = []
    for text, size_in in ((title, _label_font_in()), (mark, _legend_font_in())):
        letters_in_a_line = int(width_in / size_in / _LETTER_WIDTH)
        lines += [(line, size_in) for line in textwrap.wrap(text, letters_in_a_line)]
    return lines


def _add_panel(
    figure: StyledFigure, panel: _Panel, legend: Legend, left_in: float, top_in: float
) -> None:
    """Add axes and their legend, with the panel's top left corner at (`left_in`, `top_in`)."""
    figure_width_in, figure_height_in = figure.get_size_inches()
    font_in = _label_font_in()
    margin_in = _LEFT_MARGIN * font_in
    axes_left_in = left_in + margin_in
    axes_bottom_in = top_in - panel.axes_height_in
    axes = figure.add_axes(
        (
            axes_left_in / figure_width_in,
            axes_bottom_in / figure_height_in,
            panel.axes_width_in / figure_width_in,
            panel.axes_height_in / figure_height_in,
        )
    )
    axes.xaxis.set_label_coords(0.5, -1.75 * font_in / panel.axes_height_in)
    axes.yaxis.set_label_coords((1.5 * font_in - margin_in) / panel.axes_width_in, 0.5)
    if not legend.entries:
        return

    if panel.is_narrow:
        anchor_x_in = left_in + panel.width_in / 2
        anchor_y_in = axes_bottom_in - _BOTTOM_MARGIN * font_in
    else:
        anchor_x_in = axes_left_in + panel.axes_width_in + font_in / 2
        anchor_y_in = top_in
    samples, labels = zip(*legend.entries, strict=True)
    axes.legend(
        samples,
        labels,
        title=legend.title or None,
        loc="upper center" if panel.is_narrow else "upper left",
        bbox_to_anchor=(anchor_x_in / figure_width_in, anchor_y_in / figure_height_in),
        bbox_transform=figure.transFigure,
        ncols=panel.legend_columns(legend),
        alignment="center" if panel.is_narrow else "left",
    )


def rayleigh_axis(axes: Axes, lowest_ra: float, highest_ra: float) -> None:
    """Make the x axis a logarithmic one for this range of Ra, with as many decades named as fit."""
    # The 0.05 of a decade keeps a point that is nearly on a decade off the edge of the axes.
    first_decade = floor(log10(lowest_ra) - 0.05)
    last_decade = ceil(log10(highest_ra) + 0.05)
    width_in = axes.bbox.width / axes.figure.dpi
    most_labels = width_in / (_DECADE_LABEL_WIDTH * _font_in("xtick.labelsize"))
    stride = ceil((last_decade - first_decade) / most_labels)
    decades = range(last_decade, first_decade - 1, -stride)

    axes.set_xscale("log")
    axes.xaxis.set_minor_locator(NullLocator())
    ticks = [10.0**decade for decade in decades]
    axes.set_xticks(ticks, [f"10{superscript(decade)}" for decade in decades])
    axes.set_xlabel("Rayleigh number, Ra")

    last_tick = 10.0**last_decade
    if last_decade - first_decade < 3:  # a short range needs a tick on each side of the data
        axes.set_xlim(10.0**first_decade, last_tick)
    elif last_tick < 3 * highest_ra:  # the last tick is near enough to be shown
        axes.set_xlim(lowest_ra / 2, max(last_tick, highest_ra * 1.4))
    else:
        axes.set_xlim(lowest_ra / 2, highest_ra * 2)


def scale_inset(axes: Axes, ra_range: tuple[float, float], nu_range: tuple[float, float]) -> None:
    """Give the axes of an inset these limits, and ticks at 1, 2 and 5 times a power of ten."""
    # The inset has no labels. A fixed place for them saves matplotlib from measuring the ticks.
    axes.xaxis.set_label_coords(0, 0)
    axes.yaxis.set_label_coords(0, 0)

    lowest_ra, highest_ra = ra_range
    decades = range(floor(log10(lowest_ra)), ceil(log10(highest_ra)))
    round_values = [factor * 10.0**decade for decade in decades for factor in (1, 2, 5)]
    ticks = [value for value in round_values if lowest_ra < value < highest_ra]
    if lowest_ra <= 0.01:  # such labels have a power of ten, and need twice the room
        ticks = ticks[::2]

    axes.set(xscale="log", xlim=ra_range, ylim=nu_range)
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set_xticks(ticks, [power_of_ten(tick) for tick in ticks])
    axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10], min_n_ticks=3))
    axes.tick_params(labelsize=_POINTS_PER_INCH * _legend_font_in(), pad=2)
