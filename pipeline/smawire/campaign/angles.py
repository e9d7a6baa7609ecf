"""Whether an angle is measured from the horizontal, as smawire's are, or from the vertical."""

import re
from dataclasses import dataclass
from typing import TypeVar

from smawire.errors import InputError
from smawire.model.findings import Finding, Topic
from smawire.physics import Array

Degrees = TypeVar("Degrees", float, Array)

_GAP = r"[\s_.-]*"
_VERTICAL = (
    r"(?:vert(?:i[ck]al[a-z]*)?|plumb(?:[ _-]?line)?|gravity(?:[ _]vector)?|upright|zenith"
    r"|senkrecht[a-z]*)(?![a-z])"
)
_HORIZONTAL = r"hor(?:iz(?:ont?(?:al[a-z]*)?)?)?(?![a-z])"
_FROM = rf"(?:from|(?:(?<![a-z])|(?<=deg))(?:to|off))(?:{_GAP}the)?{_GAP}"
# In a header, more words than those can only mean "measured from".
_FROM_IN_HEADER = (
    rf"(?:measured{_GAP}|rel(?:ative)?{_GAP}|with{_GAP}respect{_GAP})?"
    rf"(?:from|to|off|with|against|versus|vs|w\.?r\.?t){_GAP}(?:the{_GAP})?"
)


def _says_it_is(degrees: int, direction: str) -> str:
    """Return a pattern for a header's own definition, such as "0 = vertical" or "vertical: 0"."""
    number = rf"(?<!\d){degrees}(?!\d)\s*(?:°|deg(?:rees)?)?"
    return rf"{number}\s*(?:[=:]|is)\s*{direction}|{direction}\s*(?:[=:]|is)\s*{number}"


def _header_pattern(zero: str, ninety: str) -> re.Pattern[str]:
    """Return the pattern of a header's words for an angle that is measured from `zero`.

    `zero` and `ninety` are patterns for the directions that lie at 0° and at 90°.
    """
    phrases = [
        rf"{_FROM_IN_HEADER}{zero}(?:{_GAP}(?:axis|plane))?",
        _says_it_is(0, zero),
        _says_it_is(90, ninety),
    ]
    return re.compile("|".join(phrases), re.I)


_HEADER_FROM_VERTICAL = _header_pattern(_VERTICAL, _HORIZONTAL)
_HEADER_FROM_HORIZONTAL = _header_pattern(_HORIZONTAL, _VERTICAL)
_ZENITH_ANGLE = re.compile(rf"zenith(?:{_GAP}angle)?", re.I)
_ANGLE_NAME = re.compile(r"angle|inclination|tilt|phi|theta|[φθ]", re.I)
_MENTIONS_VERTICAL = re.compile(rf"(?<![a-z]){_VERTICAL}|vertical", re.I)

# In a path, these may follow an angle: 15deg_from_vertical.
FROM_VERTICAL = re.compile(rf"{_GAP}{_FROM}{_VERTICAL}")
FROM_HORIZONTAL = re.compile(rf"{_GAP}{_FROM}{_HORIZONTAL}")
# Words such as "near vertical" or "from horizontal", which give no angle by themselves.
NO_EXACT_ANGLE = re.compile(
    rf"(?:{_FROM}|(?<![a-z])(?:near(?:ly)?|almost|non|not){_GAP})(?:{_VERTICAL}|horizontal)", re.I
)

_CONVERTED = Topic("angles from the vertical")


@dataclass(frozen=True)
class AngleHeader:
    """What a column's header says of where its angle is measured from."""

    plain: str  # the header without its words on where the angle is measured from
    from_vertical: bool


def angle_header(header: str) -> AngleHeader | None:
    """Return what a column's header says of where its angle is measured from.

    It is None if the header says nothing of that. An angle's header that mentions the vertical in
    an unclear way, as "vertical angle" does, raises an InputError.
    """
    plain, vertical_phrases = _HEADER_FROM_VERTICAL.subn("", header)
    plain, zeniths = _ZENITH_ANGLE.subn("angle", plain)
    plain, horizontal_phrases = _HEADER_FROM_HORIZONTAL.subn("", plain)
    if not _ANGLE_NAME.search(plain):
        return None
    from_vertical = bool(vertical_phrases or zeniths)
    if _MENTIONS_VERTICAL.search(plain) or (from_vertical and horizontal_phrases):
        raise InputError(
            f"the column {header!r} does not say clearly where its angle is measured from. Head it "
            "`angle from horizontal (deg)` or `angle from vertical (deg)`"
        )
    if not (from_vertical or horizontal_phrases):
        return None
    # Taking the words out may leave brackets with separators at their ends, or with nothing else.
    plain = re.sub(r"[\s,;/]+(?=[)\]])|(?<=[(\[])[\s,;/]+", "", plain)
    plain = plain.replace("()", "").replace("[]", "")
    return AngleHeader(plain.strip(" _-,;"), from_vertical)


def from_horizontal(from_vertical_deg: Degrees) -> Degrees:
    """Return the angle from the horizontal, in degrees, for one measured from the vertical."""
    return 90 - from_vertical_deg


def conversion_note(where: str) -> Finding:
    """Return the note that says that the angle in `where`, such as "its path", was converted."""
    text = f"{where} gives the angle from the vertical, so 90° less that angle is used"
    return Finding("angle_from_vertical", text, _CONVERTED)
