"""The study's figures, as the report embeds them."""

import base64
import io
from collections.abc import Callable
from dataclasses import dataclass

from smawire.model.results import Analysis
from smawire.output.figures.catalogue import COMPARISON, Entry, figures_of

_MOST_BYTES = 2_500_000  # of all the figures together; beyond this they are made smaller
_SCREEN_SIZE = (1400, 14000)  # the largest width and height of such a figure, in pixels


@dataclass(frozen=True)
class Picture:
    title: str
    caption: str
    png_base64: str


@dataclass(frozen=True)
class Pictures:
    shown: list[Picture]
    leading: Picture | None  # the one of them that stands at the top of the page
    titles_without_data: list[str]


def pictures_of(analysis: Analysis, read_file: Callable[[str], bytes]) -> Pictures:
    """Return the figures that have data, and the titles of those that have none.

    `read_file` returns the bytes of a file in the reports folder, given its name.
    """
    entries = figures_of(analysis.fits)
    with_data = [entry for entry in entries if _has_data(entry, analysis)]
    pngs = [read_file(f"{entry.name}.png") for entry in with_data]
    if sum(len(png) for png in pngs) > _MOST_BYTES:  # from a high dpi, or from many loads
        pngs = [_screen_sized(png) for png in pngs]

    shown = []
    with_a_law = []
    for entry, png in zip(with_data, pngs, strict=True):
        caption = read_file(f"{entry.name}_caption.txt").decode()
        picture = Picture(entry.title, caption, base64.b64encode(png).decode())
        shown.append(picture)
        if entry.load and entry.load.curve:
            with_a_law.append(picture)
    return Pictures(
        shown=shown,
        leading=next(iter(with_a_law or shown), None),
        titles_without_data=[entry.title for entry in entries if not _has_data(entry, analysis)],
    )


def _has_data(entry: Entry, analysis: Analysis) -> bool:
    """Return whether the figure's load was measured, or whether a comparison was made."""
    if entry.kind == COMPARISON:
        return bool(analysis.comparison.pairs or analysis.comparison.wire_pairs)
    return entry.load is not None


def _screen_sized(png: bytes) -> bytes:
    """Return the PNG with no more pixels than a screen shows, and with 256 colours."""
    from PIL import Image

    image = Image.open(io.BytesIO(png))
    image.thumbnail(_SCREEN_SIZE)
    smaller = io.BytesIO()
    image.quantize(256).save(smaller, "png")
    return smaller.getvalue()
