"""The look of every figure: ours, then the user's style file, but no matplotlibrc."""

import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.style
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from smawire.errors import InputError
from smawire.output.figures.font import font_families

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
