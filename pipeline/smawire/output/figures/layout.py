"""Where the parts of a figure go, at any width."""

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

# Margins, in lines of text. They are worked out here, as matplotlib's own layout draws twice.
_LEFT, _BOTTOM, _EDGE = 5.0, 3.5, 1.2
_LETTER, _HANDLE, _ROW = 0.56, 4.0, 1.45  # a letter's width, a legend's sample, a row's height
_NARROW_MM = 130  # below this, the legend goes under the axes
_SHAPE = {True: 0.85, False: 0.66}  # height over width of the axes, if narrow and if not


@dataclass(frozen=True)
class Legend:
    entries: list[tuple[Any, str]] = field(default_factory=list)
    title: str = ""

    @property
    def column_in(self) -> float:
        letters = max((len(label) for _, label in self.entries), default=0)
        return (_LETTER * letters + _HANDLE) * _line_in("legend.fontsize") * bool(self.entries)

    @property
    def width_in(self) -> float:
        return max(self.column_in, _LETTER * len(self.title) * _line_in("legend.fontsize"))

    def height_in(self, columns: int) -> float:
        rows = ceil(len(self.entries) / columns) + bool(self.title)
        return (rows + 0.5) * _ROW * _line_in("legend.fontsize")

    def columns(self, width_in: float) -> int:
        """As few as give the fewest rows, so that they are filled evenly."""
        rows = ceil(len(self.entries) / max(width_in // max(self.column_in, 0.1), 1))
        return ceil(len(self.entries) / rows) if rows else 1


def _line_in(*settings: Any) -> float:
    return (
        max(FontProperties(size=mpl.rcParams[name]).get_size_in_points() for name in settings) / 72
    )


def new_figure(
    width_mm: float,
    title: str,
    mark: str,
    legends: list[Legend],
    shape: float | None = None,
    abreast: int = 1,
) -> StyledFigure:
    """A panel for each legend, in rows. No legend covers data. Sizes are in inches."""
    abreast = abreast if width_mm >= _NARROW_MM else 1
    width, is_narrow = width_mm / 25.4, width_mm / abreast < _NARROW_MM
    line, small = _line_in("axes.labelsize", "xtick.labelsize"), _line_in("legend.fontsize")
    left, beside = _LEFT * line, max(legend.width_in for legend in legends) * (not is_narrow)
    cell = width / abreast
    across = cell - left - beside - _EDGE * line
    up = across * (shape or _SHAPE[is_narrow])
    columns = [legend.columns(cell) if is_narrow else 1 for legend in legends]
    tallest = max(map(Legend.height_in, legends, columns))
    row = (sum if is_narrow else max)([up + _BOTTOM * line, tallest])
    heading = [
        (words, size)
        for text, size in ((title, line), (mark, small))
        for words in textwrap.wrap(text, int((width - left) / size / _LETTER))
    ]
    rows, gap = ceil(len(legends) / abreast), line * is_narrow
    panels = rows * (row + gap) - gap
    height = _EDGE * line + sum(_ROW * size for _, size in heading) + panels
    figure, top = StyledFigure((width, height)), height - _EDGE * line / 2
    for words, size in heading:
        figure.text(left / width, top / height, words, size=72 * size, va="top")
        top -= _ROW * size
    for at, legend in enumerate(legends):
        start, top = cell * (at % abreast), panels - (row + gap) * (at // abreast)
        box = (start + left) / width, (top - up) / height, across / width, up / height
        axes = figure.add_axes(box)
        axes.xaxis.set_label_coords(0.5, -1.75 * line / up)
        axes.yaxis.set_label_coords((1.5 * line - left) / across, 0.5)
        below = (start + cell / 2) / width, (top - up - _BOTTOM * line) / height
        right = (start + left + across + line / 2) / width, top / height
        if legend.entries:
            axes.legend(
                *zip(*legend.entries, strict=True),
                title=legend.title or None,
                loc="upper center" if is_narrow else "upper left",
                bbox_to_anchor=below if is_narrow else right,
                bbox_transform=figure.transFigure,
                ncols=columns[at],
                alignment="center" if is_narrow else "left",
            )
    return figure


def rayleigh_axis(axes: Axes, low: float, high: float) -> None:
    first, last = floor(log10(low) - 0.05), ceil(log10(high) + 0.05)
    room = axes.bbox.width / axes.figure.dpi / (3.4 * _line_in("xtick.labelsize"))
    decades = range(last, first - 1, -ceil((last - first) / room))
    axes.set_xscale("log")
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set_xticks([10.0**d for d in decades], [f"10{superscript(d)}" for d in decades])
    axes.set_xlim(low / 2, max(10.0**last, high * 1.4) if 10.0**last < 3 * high else high * 2)
    if last - first < 3:  # so that there is a tick on each side
        axes.set_xlim(10.0**first, 10.0**last)
    axes.set_xlabel("Rayleigh number, Ra")


def inset_axes(axes: Axes, ra: tuple[float, float], nu: tuple[float, float]) -> None:
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_label_coords(0, 0)  # it has no labels, for which to measure the ticks
    ticks = [
        step * 10.0**d for d in range(floor(log10(ra[0])), ceil(log10(ra[1]))) for step in (1, 2, 5)
    ]
    ticks = [tick for tick in ticks if ra[0] < tick < ra[1]][:: 1 if ra[0] > 0.01 else 2]
    axes.set(xscale="log", xlim=ra, ylim=nu)
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set_xticks(ticks, list(map(power_of_ten, ticks)))
    axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10], min_n_ticks=3))
    axes.tick_params(labelsize=72 * _line_in("legend.fontsize"), pad=2)
