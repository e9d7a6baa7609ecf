"""A run's load, angle and pressure, from its path."""

import math
import re
from dataclasses import dataclass, replace

from smawire.errors import InputError
from smawire.logs.units import UNITS, tidy

_NUMBER = (
    r"(?P<minus>(?<![^\s_/(=])-)?(?P<number>(?:\d+(?:[.,p]\d+)?|(?<![^\s_/])\.\d+)(?:e[+-]?\d+)?)"
)
_END = r"(?![a-z])"
_PRESSURE_UNITS = "mtorr|torr|mmhg|mbar|bar|kpa|hpa|pa|atm"
_PATTERNS = {
    "load_mpa": re.compile(rf"{_NUMBER}[ _-]?(?P<unit>mpa){_END}"),
    "angle_deg": re.compile(
        rf"{_NUMBER}[ _-]?(?P<unit>(?:degrees?|degs?|°)(?![ _]?[cfk]\b)){_END}"
    ),
    "pressure_pa": re.compile(rf"{_NUMBER}[ _-]?(?P<unit>{_PRESSURE_UNITS}){_END}"),
}
_WORDS = {
    "load_mpa": {r"stress[ _-]?free|unloaded|unstressed|no[ _-]?load": 0.0},
    "angle_deg": {"horizontal": 0.0, "vertical": 90.0},
    "pressure_pa": {},
}
# 0_1torr, 10-7torr and 1,000Pa can each be read in two ways.
_AMBIGUOUS = re.compile(
    r"(?<![\w.,])(?:0[_ -]\d+|(?:\dx)?10-\d)\s?[a-z°]+|(?<=_)(?:0_\d+|10-\d)[a-z°]+"
    r"|(?<![\d.])[1-9]\d{0,2},\d{3}\s?[a-z]+"
)
LABELS = {"load_mpa": "load", "angle_deg": "angle", "pressure_pa": "pressure"}


@dataclass(frozen=True)
class Conditions:
    load_mpa: float | None = None
    angle_deg: float | None = None
    pressure_pa: float | None = None
    ambient_c: float | None = None
    exclude: bool = False


def implausible(name: str, value: float) -> str:
    """What is wrong with a condition's value, if anything."""
    low, high, expected = {
        "load_mpa": (0, 5000, "a load from 0 to 5000 MPa"),
        "angle_deg": (0, 90.5, "an angle from 0 (horizontal) to 90 degrees"),
        "pressure_pa": (0, 1e7, "a pressure from 0 to 100 bar"),
        "ambient_c": (-80, 150, "an ambient from -80 to 150 Celsius"),
    }[name]
    return "" if low <= value <= high else f"{value:g} is not {expected}"


def conditions_of(path: str, given: Conditions) -> Conditions:
    """The conditions that `given` (from the run sheet) leaves open, read from the path."""
    text = re.sub(r"(?:(\d)[x*])?10\^(-?\d)", lambda m: f"{m[1] or 1}e{m[2]}", tidy(path).lower())
    found, problems = {}, []
    for name, pattern in _PATTERNS.items():
        if getattr(given, name) is not None:
            continue
        values = [_value(name, match) for match in pattern.finditer(text)]
        values += [value for word, value in _WORDS[name].items() if re.search(word, text)]
        unclear = [match[0] for match in _AMBIGUOUS.finditer(text) if pattern.search(match[0])]
        if unclear:
            problems.append(f"{unclear[0]!r} can be read in two ways; write it like 0.1 or 1e-7")
        elif values and not all(math.isclose(value, values[0], rel_tol=0.01) for value in values):
            problems.append(f"the path gives more than one {LABELS[name]}; settle it in runs.csv")
        elif values and (fault := implausible(name, values[0])):
            problems.append(fault)
        elif values:
            found[name] = values[0]
    if problems:
        raise InputError(*problems)
    return replace(given, **found)  # type: ignore[arg-type]


def _value(name: str, match: re.Match[str]) -> float:
    value = float((match["minus"] or "") + re.sub("[,p]", ".", match["number"]))
    return value * UNITS[match["unit"]].scale if name == "pressure_pa" else value


def names_a_pressure(path: str) -> bool:
    return bool(_PATTERNS["pressure_pa"].search(tidy(path).lower()))
