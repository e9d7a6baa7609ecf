"""The look of every figure: ours, then the user's style file, but no matplotlibrc."""

import io
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.style
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL.PngImagePlugin import putchunk

from smawire.errors import InputError
from smawire.output.figures.font import quick_font
from smawire.physics import Array

Look = dict[str, Any]  # keyword arguments of matplotlib

_STYLE: Look = {
    "font.size": 8,
    "axes.titley": 1.0,  # else every draw measures the axes, to place a title that is not there
    "axes.linewidth": 0.6,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "legend.fontsize": 7,
    "legend.title_fontsize": 7,
    "legend.borderaxespad": 0,
    "legend.borderpad": 0,
    "legend.handlelength": 2.5,
    "legend.handletextpad": 0.5,
    "legend.columnspacing": 1,
    "legend.labelspacing": 0.4,
    "lines.linewidth": 0.9,
    "lines.markersize": 3.4,
    "lines.markeredgewidth": 0.45,
    **{f"{axis}tick.direction": "in" for axis in "xy"},
    **{f"{axis}tick.major.width": 0.6 for axis in "xy"},
    "xtick.top": True,
    "ytick.right": True,
    "pdf.fonttype": 42,  # publishers refuse Type 3
    "svg.hashsalt": "smawire",  # else the same figure has other names inside each time
    "text.hinting": "no_hinting",  # which is slow, and is meant for a screen's coarse pixels
    "text.parse_math": False,  # a $ in a file name is a dollar
}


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
    own: str | None = None, root: Path = Path(), any_text: bool = True
) -> Iterator[None]:
    """Without `any_text`, a figure may hold our own words only, and is drawn faster."""
    with mpl.rc_context():
        mpl.rcdefaults()
        mpl.rcParams.update(_STYLE)  # type: ignore[arg-type]
        if not (own or any_text):
            mpl.rcParams["font.family"] = quick_font()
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


def save(figure: StyledFigure, path: Path, dpi: int) -> None:
    """With no date inside, so that the same figure is the same bytes."""
    data, kind = io.BytesIO(), path.suffix.lower().lstrip(".")
    if kind == "png":
        figure.set_dpi(dpi)
        canvas = FigureCanvasAgg(figure)
        with mpl.rc_context(figure.style):
            canvas.draw()
        _write_png(data, np.asarray(canvas.buffer_rgba()), dpi)
    elif kind in ("pdf", "svg"):
        undated = {"CreationDate" if kind == "pdf" else "Date": None}
        figure.savefig(data, format=kind, metadata=undated)
    else:
        raise InputError(f"{path}: a plot's name must end in .png, .pdf or .svg")
    path.write_bytes(data.getvalue())


def _write_png(file: io.BytesIO, pixels: Array, dpi: int) -> None:
    """Pillow tries five filters on each row, which takes three times as long and gains nothing."""
    (height, width, _), per_metre = pixels.shape, round(dpi / 0.0254)
    rows = np.zeros((height, 1 + 3 * width), np.uint8)  # each begins with its filter: none
    for colour in range(3):  # without the transparency, which journals refuse
        rows[:, 1 + colour :: 3] = pixels[..., colour]
    file.write(b"\x89PNG\r\n\x1a\n")
    putchunk(file, b"IHDR", struct.pack(">IIB4B", width, height, 8, 2, 0, 0, 0))  # 8-bit RGB
    putchunk(file, b"pHYs", struct.pack(">IIB", per_metre, per_metre, 1))
    putchunk(file, b"IDAT", zlib.compress(rows.data, 1))
    putchunk(file, b"IEND")
