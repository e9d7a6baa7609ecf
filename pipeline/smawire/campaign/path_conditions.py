"""Read a run's load, angle, pressure and diameter from its path, as in 100MPa/700torr_15deg.csv."""

import math
import re
from dataclasses import replace
from functools import lru_cache
from typing import Any

from smawire.campaign import angles
from smawire.campaign.conditions import LABELS, RUN_SHEET, Conditions, range_fault, values_in_words
from smawire.campaign.gases import gas_in_path
from smawire.errors import InputError
from smawire.model.findings import Finding, Topic
from smawire.model.levels import same_pressure_groups
from smawire.readers.units import UNITS, tidy

# These patterns are for a path that has been through `_plain`.
_DECIMAL_POINT = r"[.,]|point|dot|pt?"
_NUMBER = (
    r"(?P<minus>(?<![^\s_/(=])-)?"  # after a letter or a digit, a dash only separates
    rf"(?P<number>(?:\d+(?:(?:{_DECIMAL_POINT})\d+)?|(?<![^\s_/(=-])\.\d+)(?:e[+-]?\d+)?)"
)


def _quantity_pattern(units: str) -> re.Pattern[str]:
    """Return a pattern for a number and one of these units, with groups minus, number and unit."""
    return re.compile(rf"{_NUMBER}[ _-]?(?P<unit>{units})(?![a-z])")


_PATTERNS = {
    "load_mpa": _quantity_pattern("mpa"),
    "angle_deg": _quantity_pattern(r"(?:degrees?|degs?|°)(?! ?[cfk](?![a-z]))"),  # but not 22°C
    "pressure_pa": _quantity_pattern("mtorr|torr|mmhg|mbar|bar|kpa|hpa|millipascal|pa|atm"),
}
_DIAMETER = _quantity_pattern("mm|um|μm|microns?")
_DATE_OR_TIME = re.compile(
    r"(?<![\d.])(\d{4}([-_.])\d\d\2\d\d|\d\d([-_.])\d\d\3(\d\d)?\d\d)(?=[-_ ])"
)
_COUNTING_WORD = "run|test|trial|wire|day|rep"
_BARE_NUMBER = r"(?:\dx|(?<![a-z\d.,]))[1-9]\d{0,2}[_ -]"  # with no word or unit: 22_ in 22_5deg
_SUPERSCRIPTS = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"

_THICKEST_WIRE_MM = 3.0  # more than this in a path is a length
_SAME_VALUE = 0.01  # relative; a path may give one condition twice, in different units

_RUN_NUMBERS = Topic("assumed run numbers", "If that is wrong, rename the file.")
_OVERRULED = Topic("a path that the run sheet overrules")


def conditions_of(path: str, given: Conditions, run_sheet: str = RUN_SHEET) -> Conditions:
    """Return `given`, from the run sheet, with the conditions that it lacks read from the path.

    A condition that the path gives unclearly, or twice, raises an InputError.
    """
    from_path: dict[str, Any] = {}
    problems = []
    for name, label in LABELS.items():
        if getattr(given, name) is not None:
            continue
        try:
            from_path[name] = _condition_in(_plain(path), name)
        except InputError as error:
            problems.append(f"{error}. Rename it, or give the {label} in {run_sheet}")
    if problems:
        raise InputError(*problems)
    return replace(given, **from_path)


def path_findings(path: str, given: Conditions) -> list[Finding]:
    """Return what the user should know about how a path was read. `given` is the run sheet's."""
    text = _plain(path)
    findings = gas_in_path(text)
    for name, pattern in _PATTERNS.items():
        if getattr(given, name) is not None:
            findings += _note_if_overruled(text, name, getattr(given, name))
            continue
        for match in pattern.finditer(text):
            findings += _assumed_run_number(match)
            if name == "angle_deg" and angles.FROM_VERTICAL.match(text, match.end()):
                findings.append(angles.conversion_note("its path"))
    return findings


def names_a_pressure(path: str) -> bool:
    """Return whether a path holds a number with a unit of pressure."""
    return bool(_PATTERNS["pressure_pa"].search(_plain(path)))


def named_diameters(path: str) -> list[float]:
    """Return the lengths in a path, in mm, that are small enough to be a wire's diameter."""
    diameters_mm = []
    for match in _DIAMETER.finditer(_plain(path)):
        length_mm = _number(match) if match["unit"] == "mm" else _number(match) / 1000
        if length_mm <= _THICKEST_WIRE_MM:
            diameters_mm.append(length_mm)
    return diameters_mm


@lru_cache(maxsize=4096)
def _plain(path: str) -> str:
    """Return the path in lower case, with no dates, and with powers of ten written like 1e-7."""
    text = re.sub(f"10(?=[{_SUPERSCRIPTS}])", "10^", path)
    text = tidy(text).replace("mPa", "millipascal")  # in lower case it would look like MPa
    text = text.lower().replace("−", "-")
    text = re.sub(r"(?:(\d)[x×*])?10\^(-?\d)", lambda power: f"{power[1] or 1}e{power[2]}", text)
    return _DATE_OR_TIME.sub("date", text)


def _condition_in(text: str, name: str) -> float | None:
    """Return the value that a plain path gives to the field `name` of Conditions, or None."""
    matches = list(_PATTERNS[name].finditer(text))
    for match in matches:
        unclear = _unclear_text(name, match)
        if unclear:
            raise InputError(
                f"{unclear!r} can be read in two ways; write the {LABELS[name]} like 22.5 or "
                "1e-7, apart from other numbers"
            )
    if name == "angle_deg":
        values = _angles_deg(text, matches)
    elif name == "pressure_pa":
        values = [_number(match) * UNITS[match["unit"]].scale for match in matches]
    else:
        values = [_number(match) for match in matches] + values_in_words(name, text)
    if not values:
        return None
    if not all(math.isclose(value, values[0], rel_tol=_SAME_VALUE) for value in values):
        cause = f"the path gives more than one {LABELS[name]}"
        if "millipascal" in text:
            cause += " (mPa means millipascals; a load is in MPa)"
        raise InputError(cause)
    fault = range_fault(name, values[0])
    if fault:
        raise InputError(fault)
    return values[0]


def _angles_deg(text: str, matches: list[re.Match[str]]) -> list[float]:
    """Return the angles from the horizontal that a plain path gives, in numbers and in words."""
    angles_deg = []
    other_words = text
    for match in matches:
        from_vertical = angles.FROM_VERTICAL.match(text, match.end())
        reference = from_vertical or angles.FROM_HORIZONTAL.match(text, match.end())
        if reference:
            other_words = other_words.replace(match[0] + reference[0], "/")
        angle_deg = _number(match)
        angles_deg.append(angles.from_horizontal(angle_deg) if from_vertical else angle_deg)
    vague = angles.NO_EXACT_ANGLE.search(other_words)
    if vague:
        raise InputError(
            f"{vague[0]!r} leaves the angle unclear; write it like 75deg, which is from the "
            "horizontal, or like 15deg_from_vertical"
        )
    return angles_deg + values_in_words("angle_deg", other_words)


def _number(match: re.Match[str]) -> float:
    """Return the number in a match of a `_quantity_pattern`, in the unit that is written."""
    return float((match["minus"] or "") + re.sub(_DECIMAL_POINT, ".", match["number"]))


def _unclear_text(name: str, match: re.Match[str]) -> str:
    """Return the part of the path that can be read in two ways, or "" if the number is clear.

    22_5deg may be 22.5°, or run 22 at 5°. But 12_700torr and 01_5torr only number their runs.
    `name` is a field of Conditions, and `match` a match of its pattern in _PATTERNS.
    """
    digits = match["number"]
    before = match.string[: match.start()]
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):  # 1,013mbar
        return match[0]
    if name == "pressure_pa" and re.fullmatch("0[1-9]", digits):  # 01torr
        return match[0]
    is_apart_from_unit = match.end("number") < match.start("unit")
    if is_apart_from_unit and re.search(f"({_COUNTING_WORD})$", before):  # run1_torr750
        return match[0]

    # What would make the number unclear, if it stood just before it.
    if digits.isdigit():
        beginnings = [
            r"(?<![\d.])0[_ -]",  # 0_125torr
            r"(\d|(?<![a-z]))e[_ m-]",  # 1e_7torr
            r"\d[d⁄]",  # 0d1torr, ½atm
            r"(?<![a-z])p\.",  # P.1torr
        ]
        if re.fullmatch(r"0\d\d", digits):
            beginnings.append(r"(?<![a-z\d])1 ")  # 1 013 mbar
        if _look_like_decimals(name, digits, match["unit"]) and _bare_number_at_end(before):
            beginnings.append(_BARE_NUMBER)  # 22_5deg
    else:
        beginnings = [_COUNTING_WORD]  # run1.700torr
    beginning = re.search(f"(?:{'|'.join(beginnings)})$", before)
    return beginning[0] + match[0] if beginning else ""


def _look_like_decimals(name: str, digits: str, unit: str) -> bool:
    """Return whether these digits are as likely to be a value's decimals as its whole part."""
    if len(digits) == 1:
        return True
    is_round = digits[0] != "0" and digits[-1] == "0"
    if name != "pressure_pa" or is_round:
        return False
    return len(digits) == 2 or unit not in ("torr", "mtorr", "mmhg", "mbar")


def _bare_number_at_end(text: str) -> str:
    """Return the number and separator that end the text, unless a word like "run" explains it."""
    if re.search(rf"({_COUNTING_WORD})[_ -]\d+[_ -]$", text):
        return ""
    number = re.search(f"{_BARE_NUMBER}$", text)
    return number[0] if number else ""


def _assumed_run_number(match: re.Match[str]) -> list[Finding]:
    """Return a warning if the number before a value may be its whole part, as in 172_25MPa."""
    could_be_decimals = re.fullmatch(r"\d\d|\d+[1-9]", match["number"])
    number_before = _bare_number_at_end(match.string[: match.start()])
    if not (could_be_decimals and number_before):
        return []
    run_number = number_before[:-1]
    as_written = number_before + match[0]
    text = (
        f"{as_written} is read as run {run_number} at {match[0]}; to settle it, write "
        f"run{as_written} or {run_number}.{match[0]}"
    )
    return [Finding("assumed_run_number", text, _RUN_NUMBERS)]


def _note_if_overruled(text: str, name: str, sheet_value: float) -> list[Finding]:
    """Return a note if a plain path clearly gives another value than the run sheet does."""
    try:
        path_value = _condition_in(text, name)
    except InputError:  # An unclear path is a usual reason for a row in the sheet.
        return []
    if path_value is None or any(map(_assumed_run_number, _PATTERNS[name].finditer(text))):
        return []
    if name == "pressure_pa":
        is_same = same_pressure_groups([path_value, sheet_value]).max() == 0
    else:
        is_same = math.isclose(path_value, sheet_value, rel_tol=_SAME_VALUE)
    if is_same:
        return []
    unit = {"load_mpa": " MPa", "angle_deg": "°", "pressure_pa": " Pa"}[name]
    text = (
        f"its path gives the {LABELS[name]} as {path_value:.5g}{unit}, but the run sheet's "
        f"{sheet_value:.5g}{unit} is used"
    )
    return [Finding("path_overruled", text, _OVERRULED)]
