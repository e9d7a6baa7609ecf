"""A wire under a law: its heat balance, and where that leaves what the law supports."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from warnings import warn

import numpy as np

from smawire.errors import InputError, RangeWarning
from smawire.model.findings import Finding
from smawire.output.sentences import say
from smawire.physics import Values, air, dimensionless
from smawire.physics.alloy import Alloy, usual_ohm_per_m
from smawire.physics.gas_limits import KNUDSEN_LIMIT, jar_nusselt
from smawire.physics.heat_balance import HeatBalance
from smawire.prediction.laws import Law
from smawire.prediction.wire import Wire

_FAR_HOTTER_C = 200.0
_CLAMP_COOLING = 0.01  # of the rise at the middle
_LUMPED_BIOT = 0.1
_THIN_AIR_RA, _DENSE_AIR_KN = 1e-5, 0.01


@dataclass(frozen=True)
class Case:
    wire: Wire
    law: Law
    balance: HeatBalance
    ohm_per_m: Values

    def biot(self, total_h: Values) -> Values:
        return dimensionless.biot(total_h, self.balance.diameter_m, Alloy.conductivity_w_mk)


def case_of(wire: Wire, law: Law) -> Case:
    emissivity = wire.emissivity
    if emissivity is None:
        emissivity = law.fit.emissivity_of(wire.diameter_mm) if law.fit else law.emissivity
    if wire.jar_diameter_mm is not None and np.any(wire.jar_diameter_mm <= wire.diameter_mm):
        raise InputError("jar_diameter_mm must exceed diameter_mm")
    pressure_pa, slenderness = wire.pressure_torr * air.TORR, wire.diameter_mm / wire.length_mm
    if np.any(emissivity < 0) or np.any((pressure_pa < air.VACUUM_PA) & (emissivity == 0)):
        raise InputError("with no air and no emissivity the wire cannot lose heat")
    balance = HeatBalance(
        lambda ra, phi: law.nusselt(ra, phi, slenderness),
        wire.diameter_mm / 1000,
        emissivity,
        np.radians(wire.angle_deg),
        pressure_pa,
        wire.ambient_c + air.ZERO_C,
        law.expansion,
        law.accommodation if wire.accommodation is None else wire.accommodation,
        jar_diameter_m=None if wire.jar_diameter_mm is None else wire.jar_diameter_mm / 1000,
    )
    ohm_per_m = usual_ohm_per_m(wire.diameter_mm) if wire.ohm_per_m is None else wire.ohm_per_m
    return Case(wire, law, balance, ohm_per_m)


def with_material(case: Case) -> tuple[Case, Alloy]:
    """What a study measured, in place of NiTi's: the alloy, and the resistance when cold."""
    wire, law = case.wire, case.law
    if not law.fit:
        return case, Alloy()
    material = law.fit.material
    if wire.ohm_per_m is None and material.ohm_per_m:
        case = replace(
            case, ohm_per_m=material.ohm_per_m * (law.diameter_mm / wire.diameter_mm) ** 2
        )
    return case, material.alloy(Alloy())


def law_cautions(case: Case, wire_k: Values, ra: Values, kn: Values) -> Iterator[Finding]:
    wire, law, in_air = case.wire, case.law, case.balance.pressure_pa >= air.VACUUM_PA
    yield from law.cautions
    if np.any(in_air & ~law.holds_at(wire.angle_deg)):
        yield Finding("angle_outside", law=law.name, angles=law.angles_deg)
    heated = in_air & (ra > 0)
    if wire.jar_diameter_mm is not None:  # where the wall sets Nu, the law is not used
        walled = jar_nusselt(wire.diameter_mm, wire.jar_diameter_mm)
        heated = heated & (case.balance.law(np.abs(ra) + 1e-30, case.balance.phi) > walled)
    low, high = law.ra_range(wire.angle_deg, wire.diameter_mm / wire.length_mm)
    if np.any(outside := heated & ((ra < 0.99 * low) | (ra > 1.01 * high))):
        at, low, high = (np.broadcast_to(x, np.shape(outside))[outside][0] for x in (ra, low, high))
        kind = "ra_outside" if np.isfinite(high) else "ra_below"
        yield Finding(kind, ra=at, law=law.name, low=low, high=high)
    if np.any(in_air & (ra > 0) & (kn > KNUDSEN_LIMIT)):
        yield Finding("air_is_rarefied" if case.balance.accommodation is None else "jump_is_rough")
    doubtful = (kn < _DENSE_AIR_KN) | (wire.accommodation is not None)
    if law.is_from_thin_air and np.any(heated & (ra < _THIN_AIR_RA) & doubtful):
        yield Finding("law_from_thin_air")
    if np.any(wire_k > _FAR_HOTTER_C + air.ZERO_C):
        yield Finding("far_hotter", limit=_FAR_HOTTER_C)


def model_cautions(biot: Values, clamp_cooling: Values) -> Iterator[Finding]:
    """`clamp_cooling` is the share of the rise that the clamps take off the middle of the wire."""
    if np.any(biot > _LUMPED_BIOT):
        yield Finding("thick_wire")
    if np.any(clamp_cooling > _CLAMP_COOLING):
        yield Finding("short_wire", share=np.max(clamp_cooling))


def warned(cautions: Iterable[Finding]) -> tuple[str, ...]:
    """Each kind of caution once for each law, given as a RangeWarning and returned as text."""
    firsts: dict[object, Finding] = {}
    for caution in cautions:
        about = caution.facts.get("law"), caution.facts.get("load")
        firsts.setdefault((caution.kind, *about), caution)
    said = tuple(map(say, firsts.values()))
    for sentence in said:
        warn(sentence, RangeWarning, stacklevel=3)
    return said
