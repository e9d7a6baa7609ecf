"""The one look of every figure, whatever the user's matplotlibrc says."""

import io
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from math import ceil, floor, log10
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator
from PIL import Image

from smawire.phrases import ra_text

Look = dict[str, Any]  # keyword arguments of matplotlib
MARKERS = "os^Dv<>phP*X"
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_STYLE = {
    "font.size": 8.5,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.linewidth": 0.6,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "lines.linewidth": 1.0,
    "lines.markersize": 3.8,
    "lines.markeredgewidth": 0.5,
    **{f"{axis}tick.direction": "in" for axis in "xy"},
    **{f"{axis}tick.major.width": 0.6 for axis in "xy"},
    "xtick.top": True,
    "ytick.right": True,
    "pdf.fonttype": 42,  # publishers refuse Type 3
    "text.parse_math": False,  # a $ in a file name is a dollar
}
# Margins in inches. Fixed, so that a figure is laid out once and all of them line up.
_LEFT, _BOTTOM, _TOP, _LEGEND = 0.62, 0.48, 0.48, 1.62
_REMARK_LETTERS = 17  # to the inch


@contextmanager
def house_style() -> Iterator[None]:
    with mpl.rc_context():
        mpl.rcdefaults()
        mpl.rcParams.update(_STYLE)  # type: ignore[arg-type]
        yield


def new_figure(
    width_mm: float, title: str, remark: str = "", panels: int = 1
) -> tuple[Figure, list[Axes]]:
    """Panels one above the other, with room on the right so that no legend covers data."""
    width = width_mm / 25.4
    lines = textwrap.wrap(remark, int((width - _LEFT) * _REMARK_LETTERS)) or [""]
    more = 0.14 * (len(lines) - 1)
    height = width * (0.6 + 0.3 * (panels - 1)) + more
    figure = Figure((width, height))
    figure.subplots_adjust(
        _LEFT / width,
        _BOTTOM / height,
        1 - _LEGEND / width,
        1 - (_TOP + more) / height,
        hspace=0.22,
    )
    figure.text(_LEFT / width, 1 - 0.2 / height, title, size=9)
    for row, line in enumerate(lines):
        figure.text(
            _LEFT / width, 1 - (0.38 + 0.14 * row) / height, line, size=7.5, color="#444444"
        )
    return figure, list(figure.subplots(panels, 1, squeeze=False)[:, 0])


def legend(axes: Axes, entries: list[tuple[Any, str]], title: str | None = None) -> None:
    if entries:
        handles, labels = zip(*entries, strict=True)
        axes.legend(
            handles,
            labels,
            title=title,
            loc="upper left",
            bbox_to_anchor=(1.02, 1),
            borderaxespad=0,
            alignment="left",
            handlelength=2.6,
        )


def power_of_ten(value: float) -> str:
    """0.53 or 1.1×10⁻⁸, in plain characters, which draw far faster than TeX-like markup."""
    mantissa, _, exponent = ra_text(value).partition("e")
    return f"{mantissa}×10{exponent.translate(_SUPERSCRIPT)}" if exponent else mantissa


def rayleigh_axis(axes: Axes, low: float, high: float) -> None:
    first, last = floor(log10(low) - 0.05), ceil(log10(high) + 0.05)
    decades = range(first, last + 1, 1 + (last - first) // 12)
    axes.set_xscale("log")
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set_xticks(
        [10.0**d for d in decades], [f"10{str(d).translate(_SUPERSCRIPT)}" for d in decades]
    )
    axes.set_xlim(max(10.0**first, low / 2), 10.0**last)
    axes.set_xlabel("Rayleigh number, Ra")


def save(figure: Figure, path: Path, dpi: int) -> None:
    """With no date inside, so that the same figure is the same bytes."""
    data = io.BytesIO()
    if path.suffix.lower() == ".png":
        figure.set_dpi(dpi)
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
        image = Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba())
        image.convert("RGB").save(data, "png", dpi=(dpi, dpi), compress_level=4)
    else:
        figure.savefig(data, format="pdf", metadata={"CreationDate": None})
    path.write_bytes(data.getvalue())
