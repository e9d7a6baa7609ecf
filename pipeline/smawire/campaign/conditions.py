"""The conditions of a run, the values that they can have, and the words that stand for some."""

import math
import re
from dataclasses import dataclass
from typing import Any

from smawire.errors import InputError
from smawire.physics.air import VACUUM_PA

# The conditions that every run needs, with the names that messages use.
LABELS = {"load_mpa": "load", "angle_deg": "angle", "pressure_pa": "pressure"}
# Words that may stand for a number, as patterns.
WORDS = {
    "load_mpa": {r"stress[ _-]?free|unloaded|unstressed|no[ _-]?load": 0.0},
    "angle_deg": {"horizontal": 0.0, "vertical": 90.0},
}
RUN_SHEET = "runs.csv"  # the name that advice uses while a study has no run sheet
GAUGE_PRESSURE = (
    "like a gauge pressure, which is read against the room. It must be absolute pressure: add the "
    "barometer's reading"
)
_RANGES = {
    "load_mpa": (0, 5000, "a load from 0 to 5000 MPa"),
    "angle_deg": (0, 90.5, "an angle from 0 (horizontal) to 90 degrees"),
    "pressure_pa": (0, 1e7, "a pressure from 0 to 100 bar"),
    "diameter_mm": (1e-3, 50, "a diameter from 0.001 to 50 mm"),
    "ambient_c": (-80, 150, "an ambient from -80 to 150 Celsius"),
}
_SAME_DIAMETER = 0.001  # relative


@dataclass(frozen=True)
class Conditions:
    """What is known of a run from the run sheet or its path. None is not known."""

    load_mpa: float | None = None
    angle_deg: float | None = None  # from the horizontal
    pressure_pa: float | None = None
    ambient_c: float | None = None
    exclude: bool = False
    diameter_mm: float | None = None

    @property
    def is_vacuum(self) -> bool:
        return self.pressure_pa is not None and self.pressure_pa < VACUUM_PA

    def stated(self) -> dict[str, Any]:
        """Return the fields that are known, by name. `exclude` is among them only if it is True."""
        known = {name: value for name, value in vars(self).items() if value is not None}
        if not self.exclude:
            del known["exclude"]
        return known


def range_fault(name: str, value: float) -> str:
    """Return why a value is impossible for the field `name` of Conditions, or "" if it is not."""
    if name == "pressure_pa" and value < 0:
        return f"the pressure is below zero, {GAUGE_PRESSURE}"
    lowest, highest, expected = _RANGES[name]
    if lowest <= value <= highest:
        return ""
    return f"{value:g} is not {expected}"


def values_in_words(name: str, text: str) -> list[float]:
    """Return the values that words in the text, like "vertical", give to the field `name`."""
    return [value for word, value in WORDS.get(name, {}).items() if re.search(word, text, re.I)]


def which_wire(
    named_mm: list[float], listed_mm: tuple[float, ...], run_sheet: str = RUN_SHEET
) -> float:
    """Return the diameter, in mm, among those of the study (`listed_mm`) that a run names.

    A study of one wire needs no naming. Otherwise, naming none or several raises an InputError.
    """
    if len(listed_mm) == 1:
        return listed_mm[0]
    matches = {
        listed
        for listed in listed_mm
        for named in named_mm
        if math.isclose(listed, named, rel_tol=_SAME_DIAMETER)
    }
    if len(matches) == 1:
        return matches.pop()
    choices = " or ".join(f"{mm:g}mm" for mm in listed_mm)
    raise InputError(
        f"wire.diameter_mm lists several wires, and this names {len(matches) or 'none'} of them. "
        f"Put {choices} in its path, or give diameter_mm in {run_sheet}"
    )
