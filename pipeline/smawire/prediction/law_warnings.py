"""Warnings for a prediction that lies outside the range in which its law is known to hold."""

from collections.abc import Iterator

import numpy as np

from smawire.model.findings import Finding
from smawire.phrases import listed, ra_text
from smawire.physics import Array, Values, air
from smawire.physics.correlation import Correlation
from smawire.physics.gas_limits import KNUDSEN_LIMIT, jar_nusselt
from smawire.prediction.length_warnings import length_warnings
from smawire.prediction.wire import Wire

_ROUNDING_FACTOR = 1.01  # a Ra that is beyond its range by less than this still counts as inside
_FAR_OUTSIDE_FACTOR = 1.5  # this factor in Ra changes Nu by only about 5 %
_THIN_AIR_RA = 1e-5  # a rig like the paper's reaches a lower Ra only in rarefied air
_DENSE_AIR_KN = 0.01
_FAR_HOTTER_C = 200.0
_TRY_ANOTHER_LAW = "The result may be wrong. Check it against a law that covers this case."


def law_warnings(wire: Wire, wire_k: Values, ra: Values, kn: Values) -> Iterator[Finding]:
    """Yield the law's own warnings, and one for each of its limits that some case passes.

    `wire_k`, `ra` and `kn` are the temperature in K, Ra and Kn of each case.
    """
    law_is_used = _law_is_used(wire, ra)
    yield from wire.law.warnings
    yield from _angle_warnings(wire)
    yield from _ra_warnings(wire, ra, law_is_used)
    yield from _rarefaction_warnings(wire, ra, kn)
    if isinstance(wire.law.curve, Correlation):
        yield from _untested_angle_warnings(wire, wire.law.curve)
        yield from length_warnings(wire, wire.law.curve, ra, law_is_used)
        yield from _thin_air_warnings(wire, ra, kn, law_is_used)
    if np.any(wire_k > _FAR_HOTTER_C + air.ZERO_C):
        yield Finding(
            "far_hotter",
            f"The wire is above {_FAR_HOTTER_C:g} C, far from the 100 C of the measurements. "
            "Treat the result as a rough guide.",
        )


def _law_is_used(wire: Wire, ra: Values) -> Array:
    """Return for each case whether the law sets its Nu.

    It does not in vacuum, for a wire that is not heated, or where a jar's wall conducts more.
    """
    balance = wire.balance
    is_used = wire.in_air & (ra > 0)
    if balance.jar_diameter_m is not None:
        in_open_air = balance.law(np.abs(ra) + 1e-30, balance.phi)  # some laws are infinite at 0
        is_used = is_used & (in_open_air > jar_nusselt(balance.diameter_m, balance.jar_diameter_m))
    return np.asarray(is_used)


def _first(values: Values, is_chosen: Array) -> float:
    """Return the value of the first case for which `is_chosen` is true."""
    values, is_chosen = np.broadcast_arrays(values, is_chosen)
    return float(values[is_chosen][0])


def _angles_text(angles_deg: tuple[float, ...]) -> str:
    """Return words like "0, 45 and 90 degrees"."""
    return listed(f"{angle:g}" for angle in angles_deg) + " degrees"


def _angle_warnings(wire: Wire) -> Iterator[Finding]:
    """Yield a warning if a wire in air is at an angle where the law does not hold."""
    law = wire.law
    if np.any(wire.in_air & ~law.holds_at(wire.angle_deg)):
        yield Finding(
            "angle_outside",
            f"The angle is outside the range of {law.name}, which was made for "
            f"{_angles_text(law.angles_deg)}. {_TRY_ANOTHER_LAW}",
        )


def _untested_angle_warnings(wire: Wire, curve: Correlation) -> Iterator[Finding]:
    """Yield a warning if the angle lies between the only three that a parabola was fitted to."""
    if not curve.is_untested_between_angles:
        return
    is_between = curve.holds_at(wire.angle_deg) & ~curve.was_measured_at(wire.angle_deg)
    if np.any(wire.in_air & is_between):
        yield Finding(
            "angle_untested",
            f"The law is untested between its angles, which are {_angles_text(curve.angles_deg)}. "
            "A parabola passes through any three points, and near the vertical its Nu can be 8 % "
            "off. Set fit.angle_law to cosine in its study, or measure more angles.",
        )


def _ra_warnings(wire: Wire, ra: Values, law_is_used: Array) -> Iterator[Finding]:
    """Yield a warning if some Ra is outside the law's range at its angle. It names one such Ra."""
    lowest, highest = wire.law.ra_range(wire.angle_deg, wire.slenderness)

    def beyond_range_by(factor: float) -> Array:
        return law_is_used & ((ra * factor < lowest) | (ra > highest * factor))

    is_outside = beyond_range_by(_FAR_OUTSIDE_FACTOR)
    if is_outside.any():
        kind = "ra_outside"
        consequence = _TRY_ANOTHER_LAW
    else:
        is_outside = beyond_range_by(_ROUNDING_FACTOR)
        kind = "ra_just_outside"
        consequence = "It is close to that range, so the error is probably small."
    if is_outside.any():
        range_text = _range_text(_first(lowest, is_outside), _first(highest, is_outside))
        yield Finding(
            kind,
            f"Ra = {ra_text(_first(ra, is_outside))} is outside the range of {wire.law.name} "
            f"({range_text}). {consequence}",
        )


def _range_text(lowest: float, highest: float) -> str:
    """Return a range of Ra in words. `highest` is infinite if the law has no upper limit."""
    if np.isfinite(highest):
        return f"{ra_text(lowest)} to {ra_text(highest)}"
    return f"from {ra_text(lowest)} up"


def _rarefaction_warnings(wire: Wire, ra: Values, kn: Values) -> Iterator[Finding]:
    """Yield a warning if a heated wire is in air so thin that it is no longer a continuum."""
    if not np.any(wire.in_air & (ra > 0) & (kn > KNUDSEN_LIMIT)):
        return
    if wire.balance.accommodation is None:
        consequence = (
            "Ra alone does not settle Nu there. Give an accommodation coefficient "
            "(--accommodation 0.9) to add the temperature jump."
        )
    else:
        consequence = (
            "The temperature jump is only a first approximation there, so allow about 10 % of the "
            "temperature rise for it."
        )
    yield Finding("rarefied", f"Kn is above {KNUDSEN_LIMIT}, so the air is rarefied. {consequence}")


def _thin_air_warnings(wire: Wire, ra: Values, kn: Values, law_is_used: Array) -> Iterator[Finding]:
    """Yield a warning if the law is used at a very low Ra in dense air, or with a jump added.

    A rig reaches such an Ra only in rarefied air, so that part of its law already holds the
    temperature jump.
    """
    if wire.law.accommodation is not None:
        return  # the study took the temperature jump out of its law
    adds_jump = wire.balance.accommodation is not None
    is_used_otherwise = (kn < _DENSE_AIR_KN) | adds_jump
    if np.any(law_is_used & (ra < _THIN_AIR_RA) & is_used_otherwise):
        yield Finding(
            "law_from_thin_air",
            f"Below Ra = {ra_text(_THIN_AIR_RA)}, the law was measured in rarefied air. It may not "
            "hold in dense air, or with a temperature jump added. Compare it with the law "
            "fujii-1982.",
        )
