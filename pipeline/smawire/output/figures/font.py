"""matplotlib's own font, cut down once to the characters that our figures use.

Each PDF embeds a part of its font. Cutting that out of the whole font takes longer than drawing
the figure does.
"""

from functools import cache
from pathlib import Path
from uuid import uuid4
from zlib import crc32

import matplotlib as mpl
from matplotlib.font_manager import fontManager

_WHOLE_FONT = "DejaVu Sans"
_SMALL_FONT = "smawire sans"
_PRINTABLE_ASCII = "".join(chr(code) for code in range(32, 127))
_CHARACTERS = _PRINTABLE_ASCII + "°±×·–−φβΩ⁻⁰¹²³⁴⁵⁶⁷⁸⁹"
_FAMILY_NAME_IDS = (1, 16)  # the entries of a font's table of names that hold its family
_UNUSED_TABLES = ["FFTM", "GDEF", "GPOS", "GSUB", "MATH"]


@cache
def quick_font() -> str:
    """Return the family name of the cut-down font, which is kept in matplotlib's cache folder.

    If that folder cannot be written to, return the name of the whole font, which is only slower.
    """
    checksum = crc32(f"{mpl.__version__}{_CHARACTERS} unhinted".encode())
    path = Path(mpl.get_cachedir()) / f"smawire-{checksum:x}.ttf"
    try:
        if not path.exists():
            _write_small_font(path)
        fontManager.addfont(path)
    except (OSError, RuntimeError):
        return _WHOLE_FONT
    return _SMALL_FONT


def _write_small_font(path: Path) -> None:
    """Write DejaVu Sans to `path`, with only our characters and under our own family name."""
    from fontTools import subset

    options = subset.Options(legacy_kern=True, hinting=False, notdef_outline=True, glyph_names=True)
    options.drop_tables = [*options.drop_tables, *_UNUSED_TABLES]
    font = subset.load_font(Path(mpl.get_data_path(), "fonts/ttf/DejaVuSans.ttf"), options)
    subsetter = subset.Subsetter(options)
    subsetter.populate(text=_CHARACTERS)
    subsetter.subset(font)
    for record in font["name"].names:
        if record.nameID in _FAMILY_NAME_IDS:
            record.string = _SMALL_FONT
    # Two processes may do this at once, so each writes a file of its own and then renames it.
    draft = path.with_suffix(f".{uuid4().hex}")
    font.save(draft)
    draft.replace(path)
