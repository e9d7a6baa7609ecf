"""The style of every figure: ours, and then the user's style file. A matplotlibrc is ignored."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.style
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from smawire.errors import InputError
from smawire.output.figures.font import quick_font
from smawire.output.figures.png import png_bytes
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
    "xtick.direction": "in",
    "ytick.direction": "in",
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "xtick.top": True,
    "ytick.right": True,
    "pdf.fonttype": 42,  # publishers refuse Type 3
    "svg.hashsalt": "smawire",  # else the ids inside an SVG change with every save
    "text.hinting": "no_hinting",  # hinting is slow, and is meant for a screen's coarse pixels
    "text.parse_math": False,  # a $ in a file name is a dollar
}


class StyledFigure(Figure):
    """A figure that shows itself in a notebook, and is saved in the style that it was made in."""

    def __init__(self, size_in: tuple[float, float]) -> None:
        super().__init__(size_in)
        self.style: Any = {key: mpl.rcParams[key] for key in mpl.rcParams if key != "backend"}

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        with mpl.rc_context(self.style):
            super().savefig(*args, **kwargs)

    def _repr_png_(self) -> bytes:
        png = io.BytesIO()
        self.savefig(png, format="png", dpi=150)
        return png.getvalue()


@contextmanager
def house_style(
    user_style: str | None = None, root: Path = Path(), any_text: bool = True
) -> Iterator[None]:
    """Set matplotlib to our style, and then to the user's, for the length of a `with` block.

    `user_style` is the name of one of matplotlib's styles, or the path of a style file from the
    folder `root`. With `any_text=False` the figure may hold only our own words. It is then drawn
    faster, in a font that has few characters.
    """
    with mpl.rc_context():
        mpl.rcdefaults()
        mpl.rcParams.update(_STYLE)  # type: ignore[arg-type]
        if user_style:
            _use_style(user_style, root)
        elif not any_text:
            mpl.rcParams["font.family"] = quick_font()
        yield


def _use_style(name: str, root: Path) -> None:
    """Apply matplotlib's style of this name, or else the style file `root / name`."""
    if name in matplotlib.style.available:
        matplotlib.style.use(name)
        return
    try:
        matplotlib.style.use(root / name)
    except (OSError, UnicodeDecodeError):
        raise InputError(
            f"figures.style: {root / name} is not a matplotlib style file in UTF-8"
        ) from None


def user_colours() -> list[str]:
    """Return the colours that the style in use sets for its series, or [] if it sets none."""
    cycle = mpl.rcParams["axes.prop_cycle"]
    if cycle == mpl.rcParamsDefault["axes.prop_cycle"]:
        return []
    return cycle.by_key().get("color", [])


def save(figure: StyledFigure, path: Path, dpi: int) -> None:
    """Write the figure as PNG, PDF or SVG, as the suffix of `path` says.

    The file holds no date, so the same figure always gives the same bytes.
    """
    file_type = path.suffix.lower().lstrip(".")
    if file_type == "png":
        path.write_bytes(png_bytes(_pixels(figure, dpi), dpi))
    elif file_type in ("pdf", "svg"):
        date_key = "CreationDate" if file_type == "pdf" else "Date"
        content = io.BytesIO()
        figure.savefig(content, format=file_type, metadata={date_key: None})
        path.write_bytes(content.getvalue())
    else:
        raise InputError(f"{path}: a plot's name must end in .png, .pdf or .svg")


def _pixels(figure: StyledFigure, dpi: int) -> Array:
    """Return the drawn figure as an array of the shape (height, width, 4)."""
    figure.set_dpi(dpi)
    canvas = FigureCanvasAgg(figure)
    with mpl.rc_context(figure.style):
        canvas.draw()
    return np.asarray(canvas.buffer_rgba())
