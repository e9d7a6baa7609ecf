"""The `logs` section: what a log leaves open, and the layouts that the user states."""

import codecs
import os
import re
import unicodedata
from collections.abc import Callable
from pathlib import PurePath
from typing import Annotated, Any, Literal

import yaml
from pydantic import (
    AfterValidator,
    BeforeValidator,
    PositiveInt,
    ValidationError,
    WrapValidator,
    model_serializer,
)

from smawire.model.paths import RAW
from smawire.settings.section import ANY_CASE, Positive, Section, SettingError

NONE = "none"  # says that the log has no such thing, whereas None leaves it to be guessed
SEPARATORS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": " "}
SEPARATOR_NAMES = {sign: name for name, sign in SEPARATORS.items()}
_WILDCARDS = {"**/": "(.*/)?", "**": ".*", "*": "[^/]*", "?": "[^/]"}  # as regular expressions


def _accept_none(given: object) -> object:
    """Return NONE for YAML's null and for the word none in any case, and all else unchanged."""
    return NONE if str(given).lower() == NONE else given


def _accept_sign(given: object) -> object:
    """Return the name of a separator that was given as its sign, and all else unchanged."""
    return SEPARATOR_NAMES.get(str(given), given)


def _accept_single(given: object) -> object:
    """Return a list, where the user wrote one column without brackets, or nothing."""
    if given is None:
        return []
    return [given] if isinstance(given, str | int) else given


def _known_encoding(name: str | None) -> str | None:
    """Return Python's own name for an encoding of text, or raise ValueError."""
    if name is None:
        return None
    try:
        "0".encode(name)
    except (LookupError, ValueError):
        raise ValueError("it should be an encoding, such as utf-8, cp1252 or cp932") from None
    return codecs.lookup(name).name


_OR_NONE = BeforeValidator(_accept_none)
DecimalMark = Annotated[Literal["point", "comma"] | None, ANY_CASE]


class Units(Section):
    """The unit of each quantity, for a study whose logs give none or a wrong one."""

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
    encoding: Annotated[str | None, AfterValidator(_known_encoding)] = None
    sheet: str | None = None
    separator: Annotated[
        Literal["tab", "semicolon", "comma", "bar", "space"] | None,
        ANY_CASE,
        BeforeValidator(_accept_sign),
    ] = None
    decimal_mark: DecimalMark = None
    header_line: Annotated[PositiveInt | Literal["none"] | None, _OR_NONE] = None
    first_line: PositiveInt | None = None  # of the readings
    clock: Annotated[str | None, _OR_NONE] = None
    clock_unit: str | None = None
    scan_interval_s: Positive | None = None  # where there is no clock
    channel_column: Annotated[str | None, _OR_NONE] = None  # these two for one reading in each row
    value_column: Annotated[str | None, _OR_NONE] = None
    skip: Annotated[list[str], BeforeValidator(_accept_single)] = []  # columns that are no channels
    units: dict[str, Annotated[str, _OR_NONE]] = {}  # by channel

    @model_serializer
    def parts(self) -> dict[str, Any]:
        """Return the parts that are known, by name.

        The others are left out, because a null in a stored file would be read back as `none`.
        """
        return {name: part for name, part in vars(self).items() if part}

    def filled(self, **guesses: object) -> "Layout":
        """Return a copy in which these guesses fill the parts that are not known yet."""
        return self.but(**(guesses | self.parts()))

    def but(self, **changes: object) -> "Layout":
        """Return a copy in which these parts are replaced."""
        return self.model_copy(update=changes)


def _validate_layouts(given: Any, validate: Callable[[Any], Any]) -> Any:
    """Return the validated layouts, or raise ValueError with the first fault in plain words."""
    try:
        return validate(given or {})
    except ValidationError as error:
        fault = error.errors()[0]
    if len(fault["loc"]) < 2:
        raise ValueError('write a file\'s name and then its parts, as in "*.csv": {clock: Zeit}')
    pattern, part = fault["loc"][:2]
    key = (str(pattern), str(part))
    if fault["type"] == "extra_forbidden":
        parts = ", ".join(Layout.model_fields)
        raise SettingError(f"{pattern} has {part}, but a layout has {parts}", key)
    cause = fault["msg"].replace("Input ", "it ").removeprefix("Value error, ")
    cause = cause.split(", unable")[0]  # without pydantic's ", unable to parse string as ..."
    raise SettingError(f"{part} of {pattern} is {fault['input']!r}, but {cause}", key)


class Logs(Section):
    """The settings for reading logs. The first three are used only by logs that need them."""

    scan_interval_s: Positive | None = None
    sheet: str | None = None
    decimal_mark: DecimalMark = None
    units: Units = Units()
    layouts: Annotated[dict[str, Layout], WrapValidator(_validate_layouts)] = {}  # by pattern
    clock_offset_s: dict[str, float] = {}  # by the end of a file's path

    def patterns_for(self, path: PurePath | None) -> list[str]:
        """Return the patterns under `layouts` that fit this file, with the longest one last."""
        fitting = [pattern for pattern in self.layouts if _fits(pattern, path)]
        return sorted(fitting, key=lambda pattern: len(re.sub(r"[*?]", "", pattern)))

    def layout_of(self, path: PurePath | None) -> Layout:
        """Return all that is stated for this file. Where patterns differ, the longest one wins."""
        parts: dict[str, Any] = {}
        units: dict[str, str] = {}
        for pattern in self.patterns_for(path):
            parts |= self.layouts[pattern].parts()
            units |= self.layouts[pattern].units
        parts["units"] = units
        return Layout.model_construct(**parts)


def _fits(pattern: str, path: PurePath | None) -> bool:
    """Return whether a pattern fits a file, in any letter case and with either kind of slash.

    For a file under data/raw, only the path below that folder counts, unless the pattern itself
    begins with data/raw.
    """
    pattern = re.sub(r"^\.?/", "", pattern.replace("\\", "/"))
    _, raw_folder, compared_path = _absolute(path).rpartition(f"/{RAW}/")
    if raw_folder and f"{pattern}/".lower().startswith(f"{RAW}/"):
        compared_path = f"{RAW}/{compared_path}"
    # An umlaut can be one character or two, and macOS stores it as two.
    expression = unicodedata.normalize("NFC", _as_regular_expression(pattern))
    compared_path = unicodedata.normalize("NFC", compared_path)
    return re.fullmatch(expression, compared_path, re.I) is not None


def _as_regular_expression(pattern: str) -> str:
    """Return the regular expression for the paths that end in what the pattern describes."""
    if pattern.endswith("/*"):
        pattern = pattern.removesuffix("*")
    pieces = re.findall(r"\*\*/?|.", pattern)
    expression = "".join(_WILDCARDS.get(piece) or re.escape(piece) for piece in pieces)
    if pattern.endswith("/"):
        ending = ".*"
    elif "*" in pattern:
        ending = ""
    else:
        # A plain name may be that of a folder, or may lack the suffix that Windows hides.
        ending = r"(/.*|\.[a-z]+)?"
    return f"(.*/)?{expression}{ending}"


def _absolute(path: PurePath | None) -> str:
    """Return the absolute path with forward slashes."""
    # Links are not followed, because a folder under data/raw may be one.
    return os.path.abspath(path or "log").replace("\\", "/")  # noqa: PTH100


def pattern_of(path: PurePath | None) -> str:
    """Return the pattern for just this file: its path below data/raw, or else its name."""
    _, raw_folder, below = _absolute(path).rpartition(f"/{RAW}/")
    return below if raw_folder else PurePath(below).name


def as_yaml(pattern: str, parts: dict[str, Any], one_line: bool = False) -> str:
    """Return the text that states these parts of a layout when pasted under logs.layouts.

    With `one_line`, it is like `run.csv: {clock: Zeit}`. Otherwise each part has its own line.
    """
    text = yaml.safe_dump(
        {pattern: parts},
        default_flow_style=one_line,
        allow_unicode=True,
        sort_keys=False,
        width=10_000,
    ).strip()
    return text[1:-1] if one_line else text  # without the outer braces
