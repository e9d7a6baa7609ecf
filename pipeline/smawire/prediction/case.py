"""A wire under a law: its heat balance, and where that leaves what the law supports."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from warnings import warn

import numpy as np

from smawire.errors import InputError, RangeWarning
from smawire.model.findings import Finding
from smawire.output.sentences import say
from smawire.physics import Values, air, dimensionless
from smawire.physics.alloy import Alloy, usual_ohm_per_m
from smawire.physics.gas_limits import KNUDSEN_LIMIT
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
    emissivity = law.emissivity if wire.emissivity is None else wire.emissivity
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
        law.accommodation,
    )
    ohm_per_m = usual_ohm_per_m(wire.diameter_mm) if wire.ohm_per_m is None else wire.ohm_per_m
    return Case(wire, law, balance, ohm_per_m)


def law_cautions(case: Case, wire_k: Values, ra: Values, kn: Values) -> Iterator[Finding]:
    wire, law, in_air = case.wire, case.law, case.balance.pressure_pa >= air.VACUUM_PA
    yield from law.cautions
    if np.any(in_air & ~law.holds_at(wire.angle_deg)):
        yield Finding("angle_outside", law=law.name, angles=law.angles_deg)
    heated = in_air & (ra > 0)
    low, high = law.ra_range(wire.angle_deg, wire.diameter_mm / wire.length_mm)
    if np.any(outside := heated & ((ra < 0.99 * low) | (ra > 1.01 * high))):
        at, low, high = (np.broadcast_to(x, np.shape(outside))[outside][0] for x in (ra, low, high))
        kind = "ra_outside" if np.isfinite(high) else "ra_below"
        yield Finding(kind, ra=at, law=law.name, low=low, high=high)
    if np.any(heated & (kn > KNUDSEN_LIMIT)):
        yield Finding("air_is_rarefied")
    if law.is_from_thin_air and np.any(heated & (ra < _THIN_AIR_RA) & (kn < _DENSE_AIR_KN)):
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
