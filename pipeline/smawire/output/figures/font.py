"""matplotlib's own font, cut down once to the characters that our figures use.

Each PDF embeds a part of its font. Cutting that out of the whole font takes longer than drawing
the figure does.
"""

from contextlib import suppress
from functools import cache
from pathlib import Path
from uuid import uuid4
from zlib import crc32

import matplotlib as mpl
from matplotlib.font_manager import fontManager

_WHOLE, _OURS = "DejaVu Sans", "smawire sans"
_CHARACTERS = "".join(map(chr, range(32, 127))) + "°±×·–−φβΩ⁻⁰¹²³⁴⁵⁶⁷⁸⁹"
_FAMILY_NAMES = (1, 16)  # in a font's table of names


@cache
def quick_font() -> str:
    key = crc32(f"{mpl.__version__}{_CHARACTERS} unhinted".encode())
    path = Path(mpl.get_cachedir()) / f"smawire-{key:x}.ttf"
    with suppress(OSError, RuntimeError):  # with no cache to write to, only speed is lost
        if not path.exists():
            _cut_down(path)
        fontManager.addfont(path)
        return _OURS
    return _WHOLE


def _cut_down(path: Path) -> None:
    from fontTools import subset

    options = subset.Options(legacy_kern=True, hinting=False, notdef_outline=True, glyph_names=True)
    options.drop_tables = [*options.drop_tables, "FFTM", "GDEF", "GPOS", "GSUB", "MATH"]
    font = subset.load_font(Path(mpl.get_data_path(), "fonts/ttf/DejaVuSans.ttf"), options)
    cutter = subset.Subsetter(options)
    cutter.populate(text=_CHARACTERS)
    cutter.subset(font)
    for record in font["name"].names:
        if record.nameID in _FAMILY_NAMES:
            record.string = _OURS
    font.save(draft := path.with_suffix(f".{uuid4().hex}"))  # two processes may be at it
    draft.replace(path)
