"""The `logs` section: what a log leaves open, and the layouts that the user states."""

import os
import re
import unicodedata
from collections.abc import Callable
from pathlib import PurePath
from typing import Annotated, Any, Literal

import yaml
from pydantic import BeforeValidator, PositiveInt, ValidationError, WrapValidator, model_serializer

from smawire.model.paths import RAW
from smawire.settings.section import ANY_CASE, Positive, Section

NONE = "none"  # the log has no such thing; None leaves it to be guessed
SEPARATORS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": " "}
SEPARATOR_NAMES = {sign: name for name, sign in SEPARATORS.items()}
_OR_NONE = BeforeValidator(lambda given: NONE if str(given).lower() == NONE else given)
_OR_ITS_SIGN = BeforeValidator(lambda given: SEPARATOR_NAMES.get(str(given), given))
_WILDCARDS = {"**/": "(.*/)?", "**": ".*", "*": "[^/]*", "?": "[^/]"}
DecimalMark = Annotated[Literal["point", "comma"] | None, ANY_CASE]


class Units(Section):
    wire_voltage: Annotated[Literal["v", "mv"] | None, ANY_CASE] = None
    shunt_voltage: Annotated[Literal["v", "mv"] | None, ANY_CASE] = None
    current: Annotated[Literal["a", "ma"] | None, ANY_CASE] = None
    wire_temperature: Annotated[Literal["c", "k", "f", "v", "mv"] | None, ANY_CASE] = None
    ambient_temperature: Annotated[Literal["c", "k", "f", "v", "mv"] | None, ANY_CASE] = None
    pressure: Annotated[
        Literal["torr", "mtorr", "pa", "kpa", "mbar", "bar", "atm"] | None, ANY_CASE
    ] = None


class Layout(Section):
    """How one log is laid out. A column is given by its name, or by its number from 1."""

    format: Annotated[str | None, ANY_CASE] = None
    sheet: str | None = None
    separator: Annotated[
        Literal["tab", "semicolon", "comma", "bar", "space"] | None, ANY_CASE, _OR_ITS_SIGN
    ] = None
    decimal_mark: DecimalMark = None
    header_line: Annotated[PositiveInt | Literal["none"] | None, _OR_NONE] = None
    first_line: PositiveInt | None = None  # of the readings
    clock: Annotated[str | None, _OR_NONE] = None
    clock_unit: str | None = None
    scan_interval_s: Positive | None = None  # where there is no clock
    channel_column: Annotated[str | None, _OR_NONE] = None  # these two for one reading in each row
    value_column: Annotated[str | None, _OR_NONE] = None
    units: dict[str, Annotated[str, _OR_NONE]] = {}  # by column

    @model_serializer
    def parts(self) -> dict[str, Any]:
        """Those that are known. A null in a file would be read back as `none`."""
        return {name: part for name, part in vars(self).items() if part}

    def filled(self, **guesses: object) -> "Layout":
        """With these in the place of what is not yet known."""
        return self.but(**guesses | self.parts())

    def but(self, **changes: object) -> "Layout":
        return self.model_copy(update=changes)


def _checked(given: Any, validate: Callable[[Any], Any]) -> Any:
    try:
        return validate(given or {})
    except ValidationError as error:
        fault = error.errors()[0]
    if len(fault["loc"]) < 2:
        raise ValueError('write a file\'s name and then its parts, as in "*.csv": {clock: Zeit}')
    pattern, part = fault["loc"][:2]
    if fault["type"] == "extra_forbidden":
        raise ValueError(f"{pattern} has {part}, but a layout has {', '.join(Layout.model_fields)}")
    cause = fault["msg"].removeprefix("Input ").split(", unable")[0]
    raise ValueError(f"{part} of {pattern} is {fault['input']!r}, but {cause}")


class Logs(Section):
    scan_interval_s: Positive | None = None
    sheet: str | None = None
    decimal_mark: DecimalMark = None
    units: Units = Units()
    layouts: Annotated[dict[str, Layout], WrapValidator(_checked)] = {}  # by name or pattern
    clock_offset_s: dict[str, float] = {}  # by the end of a file's path

    def patterns_for(self, path: PurePath | None) -> list[str]:
        """Those that fit this file. The one that says most comes last."""
        fitting = [pattern for pattern in self.layouts if _fits(pattern, path)]
        return sorted(fitting, key=lambda pattern: len(re.sub(r"[*?]", "", pattern)))

    def layout_of(self, path: PurePath | None) -> Layout:
        """All that is stated for this file."""
        parts: dict[str, Any] = {"units": {}}
        for layout in map(self.layouts.__getitem__, self.patterns_for(path)):
            parts |= layout.parts() | {"units": parts["units"] | layout.units}
        return Layout.model_construct(**parts)


def _fits(pattern: str, path: PurePath | None) -> bool:
    """As on Windows: in any case, with either slash, and with brackets standing for themselves."""
    pattern = re.sub(r"^\.?/|(?<=/)\*?$", "", pattern.replace("\\", "/"))
    wanted = re.sub(r"\*\*/?|.", lambda c: _WILDCARDS.get(c[0]) or re.escape(c[0]), pattern)
    # A plain name may be a folder's, or lack the suffix that Explorer hides.
    rest = ".*" if pattern.endswith("/") else "" if "*" in pattern else r"(/.*|\.[a-z]+)?"
    own = re.sub(f"^.*/(?={RAW}/)", "", _in_full(path))
    whole, own = (unicodedata.normalize("NFC", text) for text in (f"(.*/)?{wanted}{rest}", own))
    return re.fullmatch(whole, own, re.I) is not None


def _in_full(path: PurePath | None) -> str:
    # Links are not followed, as a folder under data/raw may be one.
    return os.path.abspath(path or "log").replace("\\", "/")  # noqa: PTH100


def pattern_of(path: PurePath | None) -> str:
    """The pattern for just this file: its path under data/raw, or else its name."""
    _, raw, under = _in_full(path).rpartition(f"/{RAW}/")
    return under if raw else PurePath(under).name


def as_yaml(pattern: str, parts: dict[str, Any], one_line: bool = False) -> str:
    """To paste under logs.layouts."""
    style: dict[str, Any] = {"allow_unicode": True, "sort_keys": False, "width": 10_000}
    text = yaml.safe_dump({pattern: parts}, default_flow_style=one_line, **style).strip()
    return text[1:-1] if one_line else text
