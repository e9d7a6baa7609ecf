"""Where a prediction leaves what its law, its model or its study supports."""

from collections.abc import Iterable, Iterator
from warnings import warn

import numpy as np

from smawire.errors import RangeWarning
from smawire.model.findings import Finding
from smawire.phrases import listed, ra_text
from smawire.physics import Values, air
from smawire.physics.correlation import Correlation
from smawire.physics.gas_limits import KNUDSEN_LIMIT, jar_nusselt
from smawire.prediction.wire import GIVEN, MEASURED, NITI, Wire

LUMPED_BIOT = 0.1
_FAR_HOTTER_C = 200.0
_CLAMP_COOLING = 0.01  # of the rise at the middle
_THIN_AIR_RA, _DENSE_AIR_KN = 1e-5, 0.01
_SAME_ANGLE_DEG = 1.0
_OTHER_LAW = "check the result against a law that covers it"
_STORES_HEAT = {
    "specific_heat_j_kgk": "specific heat",
    "latent_heat_j_kg": "latent heat",
    "heating_c": "range on heating",
    "cooling_c": "range on cooling",
}


def law_cautions(wire: Wire, wire_k: Values, ra: Values, kn: Values) -> Iterator[Finding]:
    law, balance = wire.law, wire.balance
    in_air = balance.pressure_pa >= air.VACUUM_PA
    heated = in_air & (ra > 0)
    yield from (*law.cautions, *_resistance_cautions(wire), *_angle_cautions(wire, in_air))
    if balance.jar_diameter_m is not None:  # where the wall sets Nu, the law is not used
        walled = jar_nusselt(balance.diameter_m, balance.jar_diameter_m)
        heated = heated & (balance.law(np.abs(ra) + 1e-30, balance.phi) > walled)
    slenderness = wire.values["diameter_mm"] / wire.values["length_mm"]
    low, high = law.ra_range(wire.values["angle_deg"], slenderness)
    if np.any(outside := heated & ((ra < 0.99 * low) | (ra > 1.01 * high))):
        at, low, high = (np.broadcast_to(x, np.shape(outside))[outside][0] for x in (ra, low, high))
        span = (
            f"{ra_text(low)} to {ra_text(high)}" if np.isfinite(high) else f"from {ra_text(low)} up"
        )
        yield Finding(
            "ra_outside",
            f"Ra = {ra_text(at)} is outside the range of {law.name} ({span}); {_OTHER_LAW}",
        )
    if np.any(in_air & (ra > 0) & (kn > KNUDSEN_LIMIT)):
        yield Finding(
            "rarefied",
            f"Kn is above {KNUDSEN_LIMIT}: the air is rarefied, and Ra alone does not settle Nu; "
            "give an accommodation (--accommodation 0.9) to add the temperature jump"
            if balance.accommodation is None
            else f"Kn is above {KNUDSEN_LIMIT}, and the temperature jump is only first order in "
            "Kn; allow about 10 % of the rise for that",
        )
    is_from_thin_air = isinstance(law.curve, Correlation) and law.accommodation is None
    doubtful = (kn < _DENSE_AIR_KN) | ("accommodation" in wire.values)
    if is_from_thin_air and np.any(heated & (ra < _THIN_AIR_RA) & doubtful):
        yield Finding(
            "law_from_thin_air",
            "below Ra = 1e-5 the law comes from rarefied air, and may not hold in dense air or "
            "with a jump added; compare it with the law fujii-1982",
        )
    if np.any(wire_k > _FAR_HOTTER_C + air.ZERO_C):
        yield Finding(
            "far_hotter",
            f"the wire is above {_FAR_HOTTER_C:g} C, far from the 100 C of the measurements; "
            "treat the result as a rough guide",
        )


def _angle_cautions(wire: Wire, in_air: Values) -> Iterator[Finding]:
    curve, angle_deg = wire.law.curve, wire.values["angle_deg"]
    if isinstance(curve, Correlation):
        angles, holds = curve.angles_deg, curve.holds_at(angle_deg)
    else:
        angles, holds = (curve.angle_deg,), np.abs(angle_deg - curve.angle_deg) <= _SAME_ANGLE_DEG
    if np.any(in_air & ~holds):
        own = ", ".join(f"{angle:g}" for angle in angles)
        yield Finding(
            "angle_outside",
            f"the angle is outside the range of {wire.law.name} ({own} degrees); {_OTHER_LAW}",
        )


def _resistance_cautions(wire: Wire) -> Iterator[Finding]:
    sources = wire.sources
    is_other_metal = not wire.alloy.latent_heat_j_kg and sources["latent_heat_j_kg"] != GIVEN
    if is_other_metal and sources["ohm_per_m"] == NITI:
        yield Finding(
            "resistance_assumed",
            "the study's wire does not transform, but its resistance is taken to be NiTi's, "
            "which is eight times platinum's; give --ohm-per-m, or --fits once you have it",
        )
    elif sources["ohm_per_m"] == MEASURED and (
        sources["resistance_ratio"] == sources["resistance_per_k"] == NITI
    ):
        yield Finding(
            "resistance_held",
            "the fits do not say how the resistance follows the temperature, so it is held at its "
            "cold value. At 100 C, NiTi has about 10 % less and platinum 30 % more; run the study "
            "again with logs of the whole heating, or give the hot value as --ohm-per-m",
        )


def material_cautions(wire: Wire) -> Iterator[Finding]:
    """For times, which depend on the heat that the wire stores."""
    needed = list(_STORES_HEAT) if wire.alloy.latent_heat_j_kg else ["specific_heat_j_kgk"]
    assumed = [_STORES_HEAT[name] for name in needed if wire.sources[name] == NITI]
    if assumed and wire.law.fit:
        yield Finding(
            "material_assumed",
            f"the study could not measure the {listed(assumed)}, so NiTi's figures are assumed "
            "and the times may be far off; give your own if you know them",
        )


def model_cautions(biot: Values, clamp_cooling: Values) -> Iterator[Finding]:
    """`clamp_cooling` is the share of the rise that the clamps take off the middle of the wire."""
    if np.any(biot > LUMPED_BIOT):
        yield Finding(
            "thick_wire",
            f"Bi is above {LUMPED_BIOT}: one temperature does not describe this wire; "
            "smawire.conduction.cylinder gives the profile",
        )
    if np.any(clamp_cooling > _CLAMP_COOLING):
        yield Finding(
            "short_wire",
            "the wire is so short that its clamps, which are not modelled, take up to "
            f"{np.max(clamp_cooling):.0%} off the rise at its middle; expect it to be that much "
            "cooler",
        )


def sentences(cautions: Iterable[Finding]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(map(str, cautions)))


def warn_of(cautions: Iterable[str]) -> None:
    """At the line that called the public function."""
    for sentence in cautions:
        warn(sentence, RangeWarning, stacklevel=3)
