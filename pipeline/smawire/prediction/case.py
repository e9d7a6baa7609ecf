"""The user's description of a wire, checked, as the heat balance takes it; and its law's limits."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from smawire.errors import InputError
from smawire.phrases import load_name, ra_text
from smawire.physics import Array, Values, air, as_floats
from smawire.physics.balance import NusseltLaw, Wire
from smawire.physics.laws import NORMAL_95, PAPER_EMISSIVITY, Correlation, nearest_load
from smawire.physics.literature import LITERATURE, Reference
from smawire.physics.material import MELTING_C, Alloy
from smawire.prediction.laws import LAW_NAMES, PAPER, Fits, LawSet, read_fits

_NITI_OHM_M_AT_HALF_MM = 4.3
_FAR_HOTTER_C = 200.0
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
    **dict.fromkeys(("heating_c", "cooling_c"), (-273, MELTING_C, "two temperatures in Celsius")),
}
_OPTIONAL = ("current_a", "temperature_c", "ohm_per_m", "emissivity", "initial_austenite")
_CLAMP_COOLING = 0.01  # of the rise at the middle


def checked(**given: ArrayLike | None) -> dict[str, Array]:
    """The arguments that were given, as arrays. Every fault is reported at once."""
    arrays, problems = {}, []
    for name, value in given.items():
        if value is None and name in _OPTIONAL:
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


def usual_ohm_per_m(diameter_mm: Values) -> Values:
    return _NITI_OHM_M_AT_HALF_MM * (0.5 / diameter_mm) ** 2


def choose_laws(law: str, fits: Fits | None) -> LawSet | Reference:
    if law not in LAW_NAMES:
        raise InputError(f"law is {law!r}, but must be one of {', '.join(LAW_NAMES)}")
    if fits is not None and law != "paper":
        raise InputError("give either a law or fits, not both")
    return read_fits(fits) if fits is not None else LITERATURE.get(law) or PAPER


@dataclass(frozen=True)
class Case:
    """Wires at one load. Each field of `wire` is a number or a one-dimensional array."""

    wire: Wire
    ohm_per_m: Values
    name: str
    ra_range: tuple[Values, Values]
    correlation: Correlation | None
    emissivity_half_width: float  # 95 %, as a share of the emissivity
    cautions: list[str]

    def warnings(self, wire_k: Values, ra: Values, kn: Values) -> list[str]:
        found = list(self.cautions)
        heated = (self.wire.pressure_pa >= air.VACUUM_PA) & (ra > 0)
        low, high = self.ra_range
        outside = heated & ((ra < 0.99 * low) | (ra > 1.01 * high))
        if np.any(outside):
            value, low, high = (
                np.broadcast_to(x, np.shape(outside))[outside][0] for x in (ra, low, high)
            )
            span = (
                f"{ra_text(low)} to {ra_text(high)}"
                if np.isfinite(high)
                else f"from {ra_text(low)} up"
            )
            found.append(f"Ra = {ra_text(value)} is outside the range of {self.name} ({span})")
        if np.any(heated & (kn > air.KNUDSEN_LIMIT)):
            found.append("Kn is above 0.1: the air is rarefied, and Ra alone does not settle Nu")
        uncorrected = self.correlation is not None and self.wire.accommodation is None
        if uncorrected and np.any(heated & (ra < 1e-5) & (kn < 0.01)):
            found.append(
                "below Ra = 1e-5 the law comes from rarefied air, and may not hold in dense air"
            )
        if np.any(wire_k > _FAR_HOTTER_C + air.ZERO_C):
            found.append(
                f"the wire is above {_FAR_HOTTER_C:g} C, far from the 100 C of the measurements"
            )
        return found


def build_case(laws: LawSet | Reference, load_mpa: float, given: dict[str, Values]) -> Case:
    diameter_mm, angle = given["diameter_mm"], given["angle_deg"]
    pressure_pa = given["pressure_torr"] * air.TORR
    in_air = pressure_pa >= air.VACUUM_PA
    cautions, doubt = [], 0.0
    law: NusseltLaw
    emissivity: Values
    ra_range: tuple[Values, Values]
    if isinstance(laws, LawSet):
        load = nearest_load(list(laws.by_load), load_mpa)
        correlation = laws.by_load[load]
        name, ra_range = f"{laws.name}, {load_name(load)}", correlation.ra_range_at(angle)
        law, emissivity = correlation.law.nusselt, laws.emissivity[load]
        expansion, accommodation = laws.expansion, laws.accommodation
        doubt = NORMAL_95 * laws.u_emissivity.get(load, 0.0) / (laws.emissivity[load] or 1)
        cautions += laws.cautions.get(load, [])
        if load != load_mpa:
            known = ", ".join(f"{other:g}" for other in sorted(laws.by_load))
            cautions.append(
                f"load {load_mpa:g} MPa is not one of the law's ({known} MPa); {load:g} MPa is used"
            )
        angles_hold = correlation.holds_at(angle)
        angles = ", ".join(f"{other:g}" for other in correlation.angles_deg)
    else:
        slenderness = diameter_mm / given["length_mm"]
        correlation, name, ra_range = None, laws.label, laws.ra_range(slenderness)
        law, emissivity = (lambda ra, _phi: laws.nusselt(ra, slenderness)), PAPER_EMISSIVITY
        expansion, accommodation = "film", None  # as their authors define Ra
        angles_hold, angles = np.abs(angle - laws.angle_deg) <= 1, f"{laws.angle_deg:g}"
    if np.any(in_air & ~angles_hold):
        cautions.append(f"the angle is outside the range of {name} ({angles} degrees)")
    emissivity = given.get("emissivity", emissivity)
    if np.any(emissivity < 0) or np.any(np.logical_not(in_air) & (emissivity == 0)):
        raise InputError("with no air and no emissivity the wire cannot lose heat")
    ambient_k = given["ambient_c"] + air.ZERO_C
    wire = Wire(
        law,
        diameter_mm / 1000,
        emissivity,
        np.radians(angle),
        pressure_pa,
        ambient_k,
        expansion,
        accommodation,
    )
    ohm_per_m = given.get("ohm_per_m", usual_ohm_per_m(diameter_mm))
    return Case(wire, ohm_per_m, name, ra_range, correlation, doubt, cautions)


def lumped_biot(wire: Wire, total_h: Values, alloy: Alloy) -> Values:
    """On volume over area, D/4, with radiation counted into h."""
    return total_h * wire.diameter_m / 4 / alloy.conductivity_w_mk


def clamp_warnings(cooled: Values) -> list[str]:
    """`cooled` is the share of the rise that the clamps take off the middle of the wire."""
    if np.any(cooled > _CLAMP_COOLING):
        return [
            "the wire is so short that its clamps, which are not modelled, take up to "
            f"{np.max(cooled):.0%} off the rise at its middle"
        ]
    return []


def biot_warnings(biot: Values) -> list[str]:
    if np.any(biot > 0.1):
        return ["Bi is above 0.1: one temperature does not describe this wire"]
    return []
