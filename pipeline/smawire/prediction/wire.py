"""The one place where `plan`, `predict`, `transient` and `watch` get their wire.

Each property comes from the first of these that has it: what the user gave, what the study of
`fits` measured, the params.yaml of the study that the user is in, and the paper.
"""

from collections import ChainMap
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from smawire.errors import InputError
from smawire.physics import Values, air, dimensionless
from smawire.physics.alloy import Alloy, transformation_is_ordered, usual_ohm_per_m
from smawire.physics.heat_balance import HeatBalance
from smawire.physics.paper_laws import PAPER_EMISSIVITY
from smawire.prediction.laws import PUBLISHED_LAWS, FitsSource, Law, Laws, law_at

if TYPE_CHECKING:
    from smawire.settings.params import Params

GIVEN, MEASURED, SET_HERE = "as given", "from --fits", "from params.yaml"
SET_THERE, PAPER, NITI = "as set in the study of --fits", "from the paper", "usual for NiTi"
_PAPERS_WIRE = {"diameter_mm": 0.5, "length_mm": 500.0, "emissivity": PAPER_EMISSIVITY}
_NITI = vars(Alloy())
_RANGES = ("heating_c", "cooling_c")


@dataclass(frozen=True)
class Wire:
    """One wire in its surroundings, under a law; or many, where the numbers are arrays."""

    law: Law
    balance: HeatBalance
    alloy: Alloy
    values: Mapping[str, Any]  # every property, by the name of its argument
    sources: Mapping[str, str]  # where each came from

    @property
    def ohm_per_m(self) -> Values:
        """When cold."""
        return self.values["ohm_per_m"]

    def biot(self, total_h: Values) -> Values:
        return dimensionless.biot(total_h, self.balance.diameter_m, self.alloy.conductivity_w_mk)

    def held_at_given_resistance(self) -> "Wire":
        """For a steady state, a resistance that the user gives is that of the hot wire."""
        ratio = 1.0 if self.sources["ohm_per_m"] == GIVEN else self.alloy.resistance_ratio
        return replace(self, alloy=replace(self.alloy, resistance_ratio=ratio))


def choose_laws(law: str, fits: FitsSource | None) -> Laws:
    if law not in PUBLISHED_LAWS:
        raise InputError(f"law is {law!r}, but must be one of {', '.join(PUBLISHED_LAWS)}")
    if fits is None:
        return PUBLISHED_LAWS[law]
    if law != "paper":
        raise InputError("give either a law or fits, not both")
    from smawire.prediction.own_fits import fitted_laws  # pydantic is slow to load

    return fitted_laws(fits)


def build_wire(given: Mapping[str, Any], laws: Laws, study: "Params | None" = None) -> Wire:
    """`given` has passed `checked`, and has the load, angle, pressure and ambient at least."""
    law = law_at(laws, load_mpa := float(given["load_mpa"]))
    layers = _layers(given, law, load_mpa, study)
    values = dict(ChainMap(*layers.values()))
    sources = {name: source for source in reversed(layers) for name in layers[source]}
    if sources["ohm_per_m"] == GIVEN:
        values["resistance_per_k"] = 0.0
    return Wire(law, _balance(values, law), _alloy(values, sources), values, sources)


def _layers(
    given: Mapping[str, Any], law: Law, load_mpa: float, study: "Params | None"
) -> dict[str, dict[str, Any]]:
    """What each source says of the wire, with the strongest first."""
    measured, set_here, set_there = dict(vars(law.size)) if law.size else {}, {}, {}
    if study:
        sizes = {"diameter_mm": study.wire.diameters_mm[0], "length_mm": study.wire.length_mm}
        set_here = sizes | _unlike_niti(study.material.alloy())
    diameter_mm = (_PAPERS_WIRE | set_here | measured | dict(given))["diameter_mm"]
    if study and (emissivity := study.radiation.given(load_mpa, float(diameter_mm))) is not None:
        set_here["emissivity"] = emissivity
    if law.fit:
        material = law.fit.material
        measured |= material.known() | {"emissivity": law.fit.emissivity_of(diameter_mm)}
        set_there = _unlike_niti(material.as_set or Alloy())
        if material.ohm_per_m:
            of_mm = (_PAPERS_WIRE | measured)["diameter_mm"]
            measured["ohm_per_m"] = material.ohm_per_m * (of_mm / diameter_mm) ** 2
    return {
        GIVEN: dict(given),
        MEASURED: measured,
        SET_HERE: set_here,
        SET_THERE: set_there,
        PAPER: _PAPERS_WIRE,
        NITI: _NITI | {"ohm_per_m": usual_ohm_per_m(diameter_mm)},
    }


def _unlike_niti(alloy: Alloy) -> dict[str, Any]:
    """Every params.yaml spells out NiTi's figures, so only others say something of the wire."""
    return {name: value for name, value in vars(alloy).items() if value != _NITI[name]}


def _balance(values: Mapping[str, Any], law: Law) -> HeatBalance:
    diameter_mm, emissivity = values["diameter_mm"], values["emissivity"]
    jar_mm, pressure_pa = values.get("jar_diameter_mm"), values["pressure_torr"] * air.TORR
    if jar_mm is not None and np.any(jar_mm <= diameter_mm):
        raise InputError("jar_diameter_mm must exceed diameter_mm")
    if np.any(emissivity < 0) or np.any((pressure_pa < air.VACUUM_PA) & (emissivity == 0)):
        raise InputError("with no air and no emissivity the wire cannot lose heat")
    slenderness = diameter_mm / values["length_mm"]
    return HeatBalance(
        lambda ra, phi: law.nusselt(ra, phi, slenderness),
        diameter_mm / 1000,
        emissivity,
        np.radians(values["angle_deg"]),
        pressure_pa,
        values["ambient_c"] + air.ZERO_C,
        law.expansion,
        values.get("accommodation", law.accommodation),
        jar_diameter_m=None if jar_mm is None else jar_mm / 1000,
    )


def _alloy(values: Mapping[str, Any], sources: Mapping[str, str]) -> Alloy:
    heating, cooling = (tuple(np.ravel(values[name]).tolist()) for name in _RANGES)
    # Ranges from two sources may cross. The one that was not measured gives way.
    if sources["heating_c"] == MEASURED and sources["cooling_c"] != GIVEN:
        cooling = tuple(map(min, cooling, heating[::-1]))
    elif sources["cooling_c"] == MEASURED and sources["heating_c"] != GIVEN:
        heating = tuple(map(max, heating, cooling[::-1]))
    if not (len(heating) == len(cooling) == 2 and transformation_is_ordered(heating, cooling)):
        raise InputError(
            f"heating_c {heating} must be two temperatures that rise, and cooling_c {cooling} "
            "two that fall and do not lie above them"
        )
    numbers = {name: float(values[name]) for name in _NITI if name not in _RANGES}
    return Alloy(**numbers, heating_c=heating, cooling_c=cooling)
