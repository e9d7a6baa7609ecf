"""The limits of each number that a prediction is given."""

from collections.abc import Mapping
from dataclasses import dataclass

from numpy.typing import ArrayLike

from smawire.errors import InputError
from smawire.physics import Array, as_floats
from smawire.physics.alloy import MELTING_C


@dataclass(frozen=True)
class _Limits:
    lowest: float
    highest: float
    rule: str  # completes the sentence "... but must be"


_WIRE_TEMPERATURE = _Limits(-100, MELTING_C, f"from -100 to {MELTING_C:g} C, where NiTi melts")
_TRANSFORMATION = _Limits(-273, MELTING_C, "two temperatures in Celsius")
_LENGTH_MM = _Limits(1e-3, 1e7, "from 0.001 mm to 10 km")
_FRACTION = _Limits(0, 1, "from 0 to 1")
_LIMITS = {
    "current_a": _Limits(-1e4, 1e4, "a current in amperes"),
    "time_s": _Limits(-1e12, 1e12, "a time in seconds"),
    "temperature_c": _WIRE_TEMPERATURE,
    "initial_c": _WIRE_TEMPERATURE,
    "reach_c": _WIRE_TEMPERATURE,
    "cool_to_c": _WIRE_TEMPERATURE,
    "initial_austenite": _FRACTION,
    "diameter_mm": _Limits(1e-3, 50, "from 0.001 to 50 mm"),
    "length_mm": _LENGTH_MM,
    "ohm_per_m": _Limits(1e-6, 1e7, "from 1e-6 to 1e7 ohm/m"),
    "emissivity": _FRACTION,
    "angle_deg": _Limits(0, 90, "from 0 (horizontal) to 90 (vertical)"),
    "load_mpa": _Limits(0, 5000, "from 0 to 5000 MPa"),
    "pressure_torr": _Limits(0, 76000, "from 0 to 76000 torr"),
    "ambient_c": _Limits(-100, 500, "from -100 to 500 C"),
    "jar_diameter_mm": _LENGTH_MM,
    "accommodation": _Limits(0.01, 1, "from 0.01 to 1"),
    "latent_heat_j_kg": _Limits(0, 1e7, "from 0 to 1e7 J/kg"),
    "specific_heat_j_kgk": _Limits(1, 1e5, "from 1 to 1e5 J/(kg K)"),
    "density_kg_m3": _Limits(1, 1e5, "from 1 to 1e5 kg/m3"),
    "resistance_ratio": _Limits(0.1, 10, "from 0.1 to 10"),
    "heating_c": _TRANSFORMATION,
    "cooling_c": _TRANSFORMATION,
}
# For every other argument, None means "use the default".
_MAY_NOT_BE_NONE = ("current_a", "time_s", "angle_deg", "load_mpa", "pressure_torr", "ambient_c")


def checked_numbers(arguments: Mapping[str, ArrayLike | None]) -> dict[str, Array]:
    """Return the numeric arguments as arrays of floats, by name, in the units of their names.

    Other arguments, such as `law`, and optional ones that are None, are left out. One InputError
    lists every argument that is not a number or is outside its limits.
    """
    numbers = {}
    problems = []
    for name, value in arguments.items():
        if name not in _LIMITS or (value is None and name not in _MAY_NOT_BE_NONE):
            continue
        try:
            array = as_floats(value, is_time=name == "time_s")
        except (TypeError, ValueError):
            problems.append(f"{name} is {value!r}, but must be a number")
            continue
        limits = _LIMITS[name]
        is_allowed = (array >= limits.lowest) & (array <= limits.highest)  # false for NaN
        if not is_allowed.all():
            problems.append(f"{name} is {array[~is_allowed][0]:g}, but must be {limits.rule}")
        numbers[name] = array
    if problems:
        raise InputError(*problems)
    return numbers
