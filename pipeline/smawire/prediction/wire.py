"""The one place where `plan`, `predict`, `transient` and `watch` get their wire.

Each property comes from the first of these that has it: what the user gave, what the study of
`fits` measured, the params.yaml of the study that the user is in, the material that was set in the
study of `fits`, and last the paper's wire and the usual figures for NiTi.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from smawire.errors import InputError
from smawire.physics import Array, Values, air, dimensionless
from smawire.physics.alloy import Alloy, transformation_is_ordered, usual_ohm_per_m
from smawire.physics.heat_balance import HeatBalance
from smawire.physics.paper_laws import PAPER_EMISSIVITY
from smawire.prediction.laws import PAPER_DIAMETER_MM, PAPER_LENGTH_MM, Law, Laws, law_at

if TYPE_CHECKING:
    from smawire.settings.params import Params

# The sources of a property, in the words that the commands print.
GIVEN = "as given"
MEASURED = "from --fits"
FROM_PARAMS = "from params.yaml"
SET_IN_FITS = "as set in the study of --fits"
FROM_PAPER = "from the paper"
USUAL_FOR_NITI = "usual for NiTi"

Properties = dict[str, Any]  # by the names of the arguments of `predict` and `transient`

_PAPERS_WIRE = {
    "diameter_mm": PAPER_DIAMETER_MM,
    "length_mm": PAPER_LENGTH_MM,
    "emissivity": PAPER_EMISSIVITY,
}
_NITI = vars(Alloy())


@dataclass(frozen=True)
class Wire:
    """One wire in its surroundings, under a law for Nu; or many, where the numbers are arrays."""

    law: Law
    balance: HeatBalance
    alloy: Alloy
    load_mpa: float
    diameter_mm: Values
    length_mm: Values  # between the clamps
    ohm_per_m: Values  # when cold
    angle_deg: Values
    pressure_torr: Values
    ambient_c: Values
    sources: Mapping[str, str]  # where each property came from, by the name of its argument

    @property
    def slenderness(self) -> Values:
        """D/L, the diameter over the length."""
        return self.diameter_mm / self.length_mm

    @property
    def in_air(self) -> Array:
        """Whether there is enough air around the wire for convection."""
        return np.asarray(self.balance.pressure_pa >= air.VACUUM_PA)

    def part(self, rows: Array) -> "Wire":
        """Return the wires in these rows. A number that all the wires share stays as it is."""
        arrays = {name: value for name, value in vars(self).items() if _is_array(value)}
        wires = replace(self, **{name: array[rows] for name, array in arrays.items()})
        balance = replace(self.balance.part(rows), law=self.law.for_wire(wires.slenderness))
        return replace(wires, balance=balance)

    def biot(self, total_h: Values) -> Values:
        """Return the Biot number, for convection and radiation together in W/(m²·K)."""
        return dimensionless.biot(total_h, self.balance.diameter_m, self.alloy.conductivity_w_mk)

    def held_at_given_resistance(self) -> "Wire":
        """Return the wire with a resistance that stays constant, if the user gave one.

        That is for a steady state, where a given resistance is that of the hot wire.
        """
        if self.sources["ohm_per_m"] != GIVEN:
            return self
        return replace(self, alloy=replace(self.alloy, resistance_ratio=1.0))


def _is_array(value: object) -> bool:
    return isinstance(value, np.ndarray) and value.ndim > 0


def build_wire(given: Mapping[str, Any], laws: Laws, params: "Params | None" = None) -> Wire:
    """Return the wire, with each property from the first source that has it.

    `given` holds the user's numbers by argument name, already checked. It needs `load_mpa` (one
    number), `angle_deg`, `pressure_torr` and `ambient_c`. `params` are the settings of the study
    that the user is in, if there is one.
    """
    load_mpa = float(given["load_mpa"])
    law = law_at(laws, load_mpa)
    properties: Properties = {}
    sources = {}
    for source, offered in _properties_by_source(given, law, params).items():
        for name, value in offered.items():
            if name not in properties:
                properties[name] = value
                sources[name] = source
    if sources["ohm_per_m"] == GIVEN:
        properties["resistance_per_k"] = 0.0  # the measured slope belongs to another resistance
    return Wire(
        law=law,
        balance=_heat_balance(properties, law),
        alloy=_alloy(properties, sources),
        load_mpa=load_mpa,
        diameter_mm=properties["diameter_mm"],
        length_mm=properties["length_mm"],
        ohm_per_m=properties["ohm_per_m"],
        angle_deg=properties["angle_deg"],
        pressure_torr=properties["pressure_torr"],
        ambient_c=properties["ambient_c"],
        sources=sources,
    )


def _properties_by_source(
    given: Mapping[str, Any], law: Law, params: "Params | None"
) -> dict[str, Properties]:
    """Return what each source says of the wire, with the source that wins first."""
    # The emissivity and the resistance depend on the diameter, so that is chosen first.
    diameter_mm = _diameter_mm(given, law, params)
    from_params = {}
    if params:
        from_params = _set_in_params(params, float(given["load_mpa"]), diameter_mm)
    set_in_fits = {}
    if law.fit and law.fit.material.as_set:
        set_in_fits = _unlike_niti(law.fit.material.as_set)
    return {
        GIVEN: dict(given),
        MEASURED: _measured(law, diameter_mm),
        FROM_PARAMS: from_params,
        SET_IN_FITS: set_in_fits,
        FROM_PAPER: _PAPERS_WIRE,
        USUAL_FOR_NITI: _NITI | {"ohm_per_m": usual_ohm_per_m(diameter_mm)},
    }


def _diameter_mm(given: Mapping[str, Any], law: Law, params: "Params | None") -> Values:
    """Return the diameter that was given, or else that of the fits, the settings or the paper."""
    if "diameter_mm" in given:
        return given["diameter_mm"]
    if law.size:
        return law.size.diameter_mm
    if params:
        return params.wire.diameters_mm[0]
    return PAPER_DIAMETER_MM


def _measured(law: Law, diameter_mm: Values) -> Properties:
    """Return what the law's study knows of a wire of this diameter: nothing, if it has no study."""
    if not law.fit:
        return {}
    material = law.fit.material
    properties = material.known()
    properties["emissivity"] = law.fit.emissivity_of(diameter_mm)
    measured_diameter_mm = PAPER_DIAMETER_MM
    if law.size:
        measured_diameter_mm = law.size.diameter_mm
        properties["diameter_mm"] = law.size.diameter_mm
        properties["length_mm"] = law.size.length_mm
    if material.ohm_per_m:
        properties["ohm_per_m"] = material.ohm_per_m * (measured_diameter_mm / diameter_mm) ** 2
    return properties


def _set_in_params(params: "Params", load_mpa: float, diameter_mm: Values) -> Properties:
    """Return the size, the material and the emissivity that a params.yaml gives the wire."""
    properties = _unlike_niti(params.material.alloy())
    properties["diameter_mm"] = params.wire.diameters_mm[0]
    properties["length_mm"] = params.wire.length_mm
    emissivity = params.radiation.given(load_mpa, float(diameter_mm))
    if emissivity is not None:
        properties["emissivity"] = emissivity
    return properties


def _unlike_niti(alloy: Alloy) -> Properties:
    """Return the alloy's properties that differ from NiTi's.

    Every params.yaml spells out NiTi's figures, so only other figures say something of the wire.
    """
    return {name: value for name, value in vars(alloy).items() if value != _NITI[name]}


def _heat_balance(properties: Properties, law: Law) -> HeatBalance:
    """Return the wire's heat balance in SI units. Refuse a wire that could not exist or cool."""
    diameter_mm = properties["diameter_mm"]
    emissivity = properties["emissivity"]
    pressure_pa = properties["pressure_torr"] * air.TORR
    jar_diameter_mm = properties.get("jar_diameter_mm")
    if jar_diameter_mm is not None and np.any(jar_diameter_mm <= diameter_mm):
        raise InputError("jar_diameter_mm must exceed diameter_mm")
    if np.any(emissivity < 0):
        raise InputError("the study's emissivity is below 0, so the wire cannot lose heat by it")
    if np.any((pressure_pa < air.VACUUM_PA) & (emissivity == 0)):
        raise InputError("with no air and no emissivity the wire cannot lose heat")

    return HeatBalance(
        law=law.for_wire(slenderness=diameter_mm / properties["length_mm"]),
        diameter_m=diameter_mm / 1000,
        emissivity=emissivity,
        phi=np.radians(properties["angle_deg"]),
        pressure_pa=pressure_pa,
        ambient_k=properties["ambient_c"] + air.ZERO_C,
        expansion=law.expansion,
        accommodation=properties.get("accommodation", law.accommodation),
        jar_diameter_m=None if jar_diameter_mm is None else jar_diameter_mm / 1000,
    )


def _alloy(properties: Properties, sources: Mapping[str, str]) -> Alloy:
    """Return the wire's material. Refuse ranges of transformation that are out of order."""
    heating_c = tuple(np.ravel(properties["heating_c"]).tolist())
    cooling_c = tuple(np.ravel(properties["cooling_c"]).tolist())
    # A measured range may cross a default one. The default is then moved, so that cooling never
    # transforms the wire at a higher temperature than heating does.
    if sources["heating_c"] == MEASURED and sources["cooling_c"] != GIVEN:
        cooling_c = tuple(np.minimum(cooling_c, heating_c[::-1]).tolist())
    elif sources["cooling_c"] == MEASURED and sources["heating_c"] != GIVEN:
        heating_c = tuple(np.maximum(heating_c, cooling_c[::-1]).tolist())
    are_pairs = len(heating_c) == len(cooling_c) == 2
    if not (are_pairs and transformation_is_ordered(heating_c, cooling_c)):
        raise InputError(
            f"heating_c {heating_c} must be two temperatures that rise, and cooling_c {cooling_c} "
            "two that fall and do not lie above them"
        )
    single_numbers = _NITI.keys() - {"heating_c", "cooling_c"}
    numbers = {name: float(properties[name]) for name in single_numbers}
    return Alloy(**numbers, heating_c=heating_c, cooling_c=cooling_c)
