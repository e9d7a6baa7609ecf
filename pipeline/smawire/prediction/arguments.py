"""The limits of each number that a prediction is given."""

from collections.abc import Mapping

from numpy.typing import ArrayLike

from smawire.errors import InputError
from smawire.physics import Array, as_floats
from smawire.physics.alloy import MELTING_C

_LIMITS = {
    "current_a": (-1e4, 1e4, "a current in amperes"),
    **dict.fromkeys(
        ("temperature_c", "initial_c", "reach_c", "cool_to_c"),
        (-100, MELTING_C, f"from -100 to {MELTING_C:g} C, where NiTi melts"),
    ),
    "time_s": (-1e12, 1e12, "a time in seconds"),
    "diameter_mm": (1e-3, 50, "above 0 (from 0.001 to 50 mm)"),
    "ohm_per_m": (1e-6, 1e7, "above 0"),
    "length_mm": (1e-3, 1e7, "above 0"),
    "angle_deg": (0, 90, "from 0 (horizontal) to 90 (vertical)"),
    "load_mpa": (0, 5000, "from 0 to 5000 MPa"),
    "pressure_torr": (0, 76000, "from 0 to 76000 torr"),
    "ambient_c": (-100, 500, "from -100 to 500 C"),
    **dict.fromkeys(("emissivity", "initial_austenite"), (0, 1, "from 0 to 1")),
    "latent_heat_j_kg": (0, 1e7, "0 or more"),
    "specific_heat_j_kgk": (1, 1e5, "above 0"),
    "density_kg_m3": (1, 1e5, "above 0"),
    "jar_diameter_mm": (1e-3, 1e7, "above 0"),
    "accommodation": (0.01, 1, "from 0.01 to 1"),
    "resistance_ratio": (0.1, 10, "from 0.1 to 10"),
    **dict.fromkeys(("heating_c", "cooling_c"), (-273, MELTING_C, "two temperatures in Celsius")),
}
_NEEDED = ("current_a", "time_s", "angle_deg", "load_mpa", "pressure_torr", "ambient_c")


def checked(arguments: Mapping[str, ArrayLike | None]) -> dict[str, Array]:
    """The numbers among the arguments, as arrays, without None. Every fault is said at once."""
    arrays, problems = {}, []
    for name, value in arguments.items():
        if name not in _LIMITS or (value is None and name not in _NEEDED):
            continue
        low, high, rule = _LIMITS[name]
        try:
            arrays[name] = array = as_floats(value, is_time=name == "time_s")
        except (TypeError, ValueError):
            problems.append(f"{name} is {value!r}, but must be a number")
            continue
        if array.size and not (array.min() >= low and array.max() <= high):
            wrong = array[~((array >= low) & (array <= high))][0]
            problems.append(f"{name} is {wrong:g}, but must be {rule}")
    if problems:
        raise InputError(*problems)
    return arrays
