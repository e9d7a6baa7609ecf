"""The look and layout of every figure: ours, then the user's style file, but no matplotlibrc."""

import io
import textwrap
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from math import ceil, floor, log10
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.ticker import MaxNLocator, NullLocator
from PIL import Image

from smawire.errors import InputError
from smawire.output.figures.font import font_families
from smawire.phrases import power_of_ten, superscript

Look = dict[str, Any]  # keyword arguments of matplotlib

MARKERS = "os^Dv<>phP*X"

_STYLE: Look = {
    "font.size": 8,
    "axes.titley": 1.0,  # else every draw measures the axes, to place a title that is not there
    "axes.linewidth": 0.6,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "legend.fontsize": 7,
    "legend.title_fontsize": 7,
    "lines.linewidth": 0.9,
    "lines.markersize": 3.4,
    "lines.markeredgewidth": 0.45,
    **{f"{axis}tick.direction": "in" for axis in "xy"},
    **{f"{axis}tick.major.width": 0.6 for axis in "xy"},
    "xtick.top": True,
    "ytick.right": True,
    "pdf.fonttype": 42,  # publishers refuse Type 3
    "svg.hashsalt": "smawire",  # else the same figure has other names inside each time
    "text.parse_math": False,  # a $ in a file name is a dollar
}
# Margins, in lines of text. They are worked out here, as matplotlib's own layout draws twice.
_LEFT, _BOTTOM, _EDGE = 5.0, 3.5, 1.2
_LETTER, _HANDLE, _ROW = 0.56, 3.5, 1.45  # a letter's width, a legend's sample, a row's height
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

    def columns(self, width_in: float) -> int:
        """As few as give the fewest rows, so that they are filled evenly."""
        rows = ceil(len(self.entries) / max(width_in // max(self.column_in, 0.1), 1))
        return ceil(len(self.entries) / rows) if rows else 1


class StyledFigure(Figure):
    """Shows itself in a notebook, and is saved in the style that it was made in."""

    def __init__(self, size_in: tuple[float, float]) -> None:
        super().__init__(size_in)
        self.style: Any = {key: mpl.rcParams[key] for key in mpl.rcParams if key != "backend"}

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        with mpl.rc_context(self.style):
            super().savefig(*args, **kwargs)

    def _repr_png_(self) -> bytes:
        self.savefig(png := io.BytesIO(), format="png", dpi=150)
        return png.getvalue()


@contextmanager
def house_style(
    own: str | None = None, root: Path = Path(), to_restyle: bool = False
) -> Iterator[None]:
    with mpl.rc_context():
        mpl.rcdefaults()
        mpl.rcParams.update(_STYLE)  # type: ignore[arg-type]
        if not (own or to_restyle):
            mpl.rcParams["font.family"] = font_families()
        try:
            matplotlib.style.use(
                own if own in matplotlib.style.available else [root / own] if own else []
            )
        except (OSError, UnicodeDecodeError):
            raise InputError(
                f"figures.style: {root / str(own)} is not a matplotlib style file in UTF-8"
            ) from None
        yield


def own_colours() -> list[str]:
    """Those of the user's style, if it has any."""
    cycle = mpl.rcParams["axes.prop_cycle"]
    return (
        [] if cycle == mpl.rcParamsDefault["axes.prop_cycle"] else cycle.by_key().get("color", [])
    )


def _line_in(*settings: Any) -> float:
    return (
        max(FontProperties(size=mpl.rcParams[name]).get_size_in_points() for name in settings) / 72
    )


def new_figure(
    width_mm: float, title: str, mark: str, legends: list[Legend], shape: float | None = None
) -> tuple[StyledFigure, list[Axes]]:
    """A panel for each legend, one above the other. No legend covers data."""
    width, is_narrow = width_mm / 25.4, width_mm < _NARROW_MM
    line, small = _line_in("axes.labelsize", "xtick.labelsize"), _line_in("legend.fontsize")
    left = _LEFT * line
    beside = (
        0
        if is_narrow
        else max(max(one.column_in, _LETTER * len(one.title) * small) for one in legends)
    )
    across = width - left - beside - _EDGE * line
    up = across * (shape or _SHAPE[is_narrow])
    columns = [one.columns(width) if is_narrow else 1 for one in legends]
    rows = [
        ceil(len(one.entries) / n) + bool(one.title)
        for one, n in zip(legends, columns, strict=True)
    ]
    tall = [(count + 0.5) * _ROW * small for count in rows]
    slots = [
        up + _BOTTOM * line + own if is_narrow else max(up + _BOTTOM * line, own) for own in tall
    ]
    heading = [
        *((words, line) for words in textwrap.wrap(title, int((width - left) / line / _LETTER))),
        *((words, small) for words in textwrap.wrap(mark, int((width - left) / small / _LETTER))),
    ]
    height = _EDGE * line + sum(_ROW * size for _, size in heading) + sum(slots)
    figure, top = StyledFigure((width, height)), height - _EDGE * line / 2
    panels: list[Axes] = []
    for words, size in heading:
        figure.text(left / width, top / height, words, size=72 * size, va="top")
        top -= _ROW * size
    for legend, count, slot in zip(legends, columns, slots, strict=True):
        top -= _EDGE * line / 2 * (not panels)
        panels.append(
            figure.add_axes((left / width, (top - up) / height, across / width, up / height))
        )
        panels[-1].xaxis.set_label_coords(0.5, -1.75 * line / up)
        panels[-1].yaxis.set_label_coords((1.5 * line - left) / across, 0.5)
        corner = (
            (0.5, (top - up - _BOTTOM * line) / height)
            if is_narrow
            else ((left + across + line / 2) / width, top / height)
        )
        _add_legend(panels[-1], legend, corner, count, is_narrow)
        top -= slot
    return figure, panels


def _add_legend(
    axes: Axes, legend: Legend, corner: tuple[float, float], columns: int, is_below: bool
) -> None:
    if legend.entries:
        axes.legend(
            *zip(*legend.entries, strict=True),
            title=legend.title or None,
            loc="upper center" if is_below else "upper left",
            bbox_to_anchor=corner,
            bbox_transform=axes.figure.transFigure,
            ncols=columns,
            alignment="center" if is_below else "left",
            borderaxespad=0,
            borderpad=0,
            handletextpad=0.5,
            columnspacing=1,
            labelspacing=0.4,
        )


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


def save(figure: StyledFigure, path: Path, dpi: int) -> None:
    """With no date inside, so that the same figure is the same bytes."""
    data, kind = io.BytesIO(), path.suffix.lower().lstrip(".")
    if kind == "png":
        figure.set_dpi(dpi)
        canvas = FigureCanvasAgg(figure)
        with mpl.rc_context(figure.style):
            canvas.draw()
        image = Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba())
        image.convert("RGB").save(
            data, "png", dpi=(dpi, dpi), compress_level=1, compress_type=zlib.Z_RLE
        )
    else:
        undated = {"CreationDate" if kind == "pdf" else "Date": None}
        figure.savefig(data, format=kind, metadata=undated)
    path.write_bytes(data.getvalue())
