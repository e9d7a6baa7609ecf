"""A run's load, angle and pressure, from its path."""

import math
import re
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from smawire.errors import InputError
from smawire.model.findings import Finding, Topic
from smawire.physics.air import VACUUM_PA
from smawire.readers.units import UNITS, tidy

_POINT = r"[.,]|point|dot|pt?"
_NUMBER = (
    r"(?P<minus>(?<![^\s_/(=])-)?"
    rf"(?P<number>(?:\d+(?:(?:{_POINT})\d+)?|(?<![^\s_/(=-])\.\d+)(?:e[+-]?\d+)?)"
)
_END = r"(?![a-z])"
_PRESSURE_UNITS = "mtorr|torr|mmhg|mbar|bar|kpa|hpa|millipascal|pa|atm"
_PATTERNS = {
    "load_mpa": re.compile(rf"{_NUMBER}[ _-]?(?P<unit>mpa){_END}"),
    "angle_deg": re.compile(
        rf"{_NUMBER}[ _-]?(?P<unit>(?:degrees?|degs?|°)(?! ?[cfk](?![a-z]))){_END}"
    ),
    "pressure_pa": re.compile(rf"{_NUMBER}[ _-]?(?P<unit>{_PRESSURE_UNITS}){_END}"),
}
_DIAMETER = re.compile(rf"{_NUMBER}[ _-]?(?P<unit>mm|um|μm|microns?){_END}")
_THICKEST_NAMED_MM = 3.0  # more than this in a path is a length
WORDS = {
    "load_mpa": {r"stress[ _-]?free|unloaded|unstressed|no[ _-]?load": 0.0},
    "angle_deg": {"horizontal": 0.0, "vertical": 90.0},
}
_DATE_OR_TIME = re.compile(
    r"(?<![\d.])(\d{4}([-_.])\d\d\2\d\d|\d\d([-_.])\d\d\3(\d\d)?\d\d)(?=[-_ ])"
)
_NUMBERED = "run|test|trial|wire|day|rep"
_BARE_NUMBER = r"(?:\dx|(?<![a-z\d.,]))[1-9]\d{0,2}[_ -]"
_SUPERSCRIPTS = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"
LABELS = {"load_mpa": "load", "angle_deg": "angle", "pressure_pa": "pressure"}
RUN_SHEET = "runs.csv"  # what advice names, while a study has none
GAUGE_PRESSURE = (
    "like a gauge pressure, which is read against the room. It must be absolute pressure: add the "
    "barometer's reading"
)
REMARK = re.compile("note|comment|remark|reason", re.I)  # the header of a column of free text
GAS_COLUMN = re.compile(
    r"(ga[sz](es)?|газ|medium|fluide?|atmosph[eèä]re)[\W_]*(type?|name|kind|species|art|used)?\W*$",
    re.I,
)
_AIR = re.compile(
    r"\b(aire?|aria|luft|lucht|воздух|空气|va[ck]uum|vac|vide|room|ambient|none|n/?a)\b|^[\W\de]*$",
    re.I,
)
_OTHER_GAS = re.compile(
    r"(?<![a-z])(h[eé]lium|argon|neon|krypton|xenon|nitrogen|hydrogen|oxygen|carbon[ _-]?dioxide)"
    r"(?![a-z])",
    re.I,
)
_RUN_NUMBERS = Topic("assumed run numbers", "If that is wrong, rename the file.")
_GAS_IN_PATH = Topic("the name of another gas", "Exclude any run that was not in air or vacuum.")


@dataclass(frozen=True)
class Conditions:
    load_mpa: float | None = None
    angle_deg: float | None = None
    pressure_pa: float | None = None
    ambient_c: float | None = None
    exclude: bool = False
    diameter_mm: float | None = None

    @property
    def is_vacuum(self) -> bool:
        return self.pressure_pa is not None and self.pressure_pa < VACUUM_PA

    def stated(self) -> dict[str, Any]:
        return {k: v for k, v in vars(self).items() if v is not None and v is not False}


def implausible(name: str, value: float) -> str:
    """What is wrong with a condition's value, if anything."""
    low, high, expected = {
        "load_mpa": (0, 5000, "a load from 0 to 5000 MPa"),
        "angle_deg": (0, 90.5, "an angle from 0 (horizontal) to 90 degrees"),
        "pressure_pa": (0, 1e7, "a pressure from 0 to 100 bar"),
        "diameter_mm": (1e-3, 50, "a diameter from 0.001 to 50 mm"),
        "ambient_c": (-80, 150, "an ambient from -80 to 150 Celsius"),
    }[name]
    if name == "pressure_pa" and value < 0:
        return f"the pressure is below zero, {GAUGE_PRESSURE}"
    return "" if low <= value <= high else f"{value:g} is not {expected}"


def other_gas(header: str, cell: str) -> str:
    """Why this cell of a table or a run sheet is refused, if it is."""
    is_other = _OTHER_GAS.match(cell) or (GAS_COLUMN.search(header) and not _AIR.search(cell))
    if not is_other or REMARK.match(header):
        return ""
    return f"the column {header} says {cell!r}, but only air is modelled. Leave out such runs"


def conditions_of(path: str, given: Conditions, run_sheet: str = RUN_SHEET) -> Conditions:
    """The conditions that `given` (from the run sheet) leaves open, read from the path."""
    found: dict[str, Any] = {}
    problems = []
    for name in _PATTERNS:
        try:
            if getattr(given, name) is None:
                found[name] = _stated(name, _plain(path))
        except InputError as error:
            problems.append(f"{error}. Rename it, or give the {LABELS[name]} in {run_sheet}")
    if problems:
        raise InputError(*problems)
    return replace(given, **found)


def _stated(name: str, text: str) -> float | None:
    matches = list(_PATTERNS[name].finditer(text))
    for match in matches:
        if unclear := _unclear(name, match):
            raise InputError(
                f"{unclear!r} can be read in two ways; write the {LABELS[name]} like 22.5 or "
                "1e-7, apart from other numbers"
            )
    values = [_value(name, match) for match in matches] + in_words(name, text)
    if not all(math.isclose(value, values[0], rel_tol=0.01) for value in values):
        hint = " (mPa means millipascals; a load is in MPa)" * ("millipascal" in text)
        raise InputError(f"the path gives more than one {LABELS[name]}{hint}")
    if values and (fault := implausible(name, values[0])):
        raise InputError(fault)
    return values[0] if values else None


def in_words(name: str, text: str) -> list[float]:
    """The values that words like "vertical" give this condition."""
    return [value for word, value in WORDS.get(name, {}).items() if re.search(word, text, re.I)]


@lru_cache(maxsize=4096)
def _plain(path: str) -> str:
    """In lower case, with no dates, and with powers of ten written like 1e-7."""
    text = tidy(re.sub(f"10(?=[{_SUPERSCRIPTS}])", "10^", path)).replace("mPa", "millipascal")
    text = text.lower().replace("−", "-")
    text = re.sub(r"(?:(\d)[x×*])?10\^(-?\d)", lambda m: f"{m[1] or 1}e{m[2]}", text)
    return _DATE_OR_TIME.sub("date", text)


def _unclear(name: str, match: re.Match[str]) -> str:
    """The text in doubt, if what stands before the number could be its own beginning.

    22_5deg may be 22.5° or run 22 at 5°. But 12_700torr and 01_5torr only number their runs.
    """
    digits, before, starts = match["number"], match.string[: match.start()], []
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}" + r"|0[1-9]" * (name == "pressure_pa"), digits):
        return match[0]  # 1,013mbar; 01torr
    if match.end("number") < match.start("unit") and re.search(f"({_NUMBERED})$", before):
        return match[0]  # run1_torr750
    if not digits.isdigit():  # run1.700torr
        starts.append(_NUMBERED)
    else:
        starts += [r"(?<![\d.])0[_ -]", r"(\d|(?<![a-z]))e[_ m-]"]  # 0_125torr, 1e_7torr
        starts += [r"\d[d⁄]", r"(?<![a-z])p\."]  # 0d1torr, ½atm, P.1torr
        if re.fullmatch(r"0\d\d", digits):  # 1 013 mbar
            starts.append(r"(?<![a-z\d])1 ")
        if _could_be_decimals(name, digits, match["unit"]) and _bare_number_ending(before):
            starts.append(_BARE_NUMBER)
    found = re.search(f"(?:{'|'.join(starts)})$", before)
    return found[0] + match[0] if found else ""


def _could_be_decimals(name: str, digits: str, unit: str) -> bool:
    if name != "pressure_pa" or len(digits) == 1:
        return len(digits) == 1
    is_round = digits[0] != "0" and digits[-1] == "0"
    return not is_round and (len(digits) == 2 or unit not in ("torr", "mtorr", "mmhg", "mbar"))


def _bare_number_ending(text: str) -> str:
    found = re.search(f"{_BARE_NUMBER}$", text)
    return found[0] if found and not re.search(rf"({_NUMBERED})[_ -]\d+[_ -]$", text) else ""


def doubts_about(path: str, given: Conditions) -> list[Finding]:
    """A gas in the path; or a run's number that may be the whole part of a value: 172_25MPa."""
    text, doubts = _plain(path), []
    if gas := _OTHER_GAS.search(text):
        words = f"its path says {gas[0]}, but it is reduced as air, the only gas that is modelled"
        doubts.append(Finding("gas_in_path", words, _GAS_IN_PATH))
    for name, pattern in _PATTERNS.items():
        for match in pattern.finditer(text) if getattr(given, name) is None else ():
            could_be_decimals = re.fullmatch(r"\d\d|\d+[1-9]", match["number"])
            if could_be_decimals and (number := _bare_number_ending(text[: match.start()])):
                run, both = number[:-1], number + match[0]
                words = (
                    f"{both} is read as run {run} at {match[0]}; to settle it, write run{both} or "
                    f"{run}.{match[0]}"
                )
                doubts.append(Finding("assumed_run_number", words, _RUN_NUMBERS))
    return doubts


def _value(name: str, match: re.Match[str]) -> float:
    value = float((match["minus"] or "") + re.sub(_POINT, ".", match["number"]))
    return value * UNITS[match["unit"]].scale if name == "pressure_pa" else value


def names_a_pressure(path: str) -> bool:
    return bool(_PATTERNS["pressure_pa"].search(_plain(path)))


def named_diameters(path: str) -> list[float]:
    found = [
        _value("diameter_mm", m) / (1 if m["unit"] == "mm" else 1000)
        for m in _DIAMETER.finditer(_plain(path))
    ]
    return [mm for mm in found if mm <= _THICKEST_NAMED_MM]


def which_wire(named: list[float], listed: tuple[float, ...], run_sheet: str = RUN_SHEET) -> float:
    """The one of the study's diameters that a run names. A study of one wire needs no naming."""
    matches = {mm for mm in listed for own in named if math.isclose(mm, own, rel_tol=0.001)}
    if len(matches) == 1 or len(listed) == 1:
        return matches.pop() if matches else listed[0]
    choices = " or ".join(f"{mm:g}mm" for mm in listed)
    raise InputError(
        f"wire.diameter_mm lists several wires, and this names {len(matches) or 'none'} of them. "
        f"Put {choices} in its path, or give diameter_mm in {run_sheet}"
    )
