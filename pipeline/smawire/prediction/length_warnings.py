"""Warnings about the flow along a steep wire, which depends on the wire's D/L.

The cosine angle law has a part for that flow, and so can be carried to another wire. The
polynomials have none, and near the vertical they hold only for the wire that was measured.
"""

from collections.abc import Iterator

import numpy as np

from smawire.model.findings import Finding
from smawire.phrases import listed, ra_text
from smawire.physics import Array, Values
from smawire.physics.correlation import Correlation
from smawire.physics.cosine_law import CosineLaw
from smawire.physics.literature import inclined_wire
from smawire.prediction.wire import Wire

_NOTABLE_SHARE_OF_NU = 0.02
_SAME_WIRE = 0.01  # two values of D/L that differ by less than this share are of the same wire
# The range of L/D over which the cosine law has been tested against solutions of the flow.
_SHORTEST_TESTED = 200
_LONGEST_TESTED = 5000


def length_warnings(
    wire: Wire, curve: Correlation, ra: Values, law_is_used: Array
) -> Iterator[Finding]:
    """Yield warnings if the flow along the wire matters, and the study did not measure it so.

    `curve` is the wire's angle law, and `ra` the Rayleigh number of each case. Cases for which
    `law_is_used` is false are passed over.
    """
    ra = np.where(law_is_used, ra, np.nan)  # NaN fails every comparison below
    lowest, highest = wire.law.measured_slenderness
    nearest_measured = np.clip(wire.slenderness, lowest, highest)
    is_another_wire = np.abs(wire.slenderness / nearest_measured - 1) > _SAME_WIRE

    if not isinstance(curve.coefficients, CosineLaw):
        if is_another_wire.any():
            yield from _ignored_length_warnings(wire, ra, nearest_measured)
        return

    nu = curve.for_wire(wire.slenderness).nusselt(ra, wire.balance.phi)
    endless_wire_nu = curve.for_wire(slenderness=0.0).nusselt(ra, wire.balance.phi)
    length_matters = nu - endless_wire_nu > _NOTABLE_SHARE_OF_NU * nu
    if np.any(length_matters):
        yield from _held_constant_warnings(curve.coefficients)
    yield from _other_wire_warnings(wire, curve, ra, length_matters & is_another_wire)


def _ignored_length_warnings(
    wire: Wire, ra: Array, measured_slenderness: Values
) -> Iterator[Finding]:
    """Yield a warning if this wire's D/L gives a notably different Nu from the measured D/L.

    The study's law cannot tell, so both values of Nu come from the published correlations.
    """
    phi = wire.balance.phi
    this_wire_nu = inclined_wire(ra, phi, wire.slenderness)
    measured_wire_nu = inclined_wire(ra, phi, measured_slenderness)
    change = np.atleast_1d(this_wire_nu / measured_wire_nu - 1)
    notable = change[np.abs(change) > _NOTABLE_SHARE_OF_NU]
    if notable.size == 0:
        return
    largest = notable[np.argmax(np.abs(notable))]
    consequence = "lower, so it runs hotter" if largest < 0 else "higher, so it runs cooler"
    yield Finding(
        "length_ignored",
        "Near the vertical, Nu depends on the wire's length over its diameter, and this law takes "
        "no account of that. Compared with the wire that was measured, this wire's Nu is about "
        f"{100 * abs(largest):.0f} % {consequence}. Use a study with fit.angle_law set to cosine, "
        "or the law fujii-1986 for a vertical wire.",
    )


def _held_constant_warnings(law: CosineLaw) -> Iterator[Finding]:
    """Yield a warning if the study could not fit all of the cosine law's vertical part."""
    if not law.held:
        return
    held_values = listed(f"{name} = {getattr(law, name):g}" for name in law.held)
    yield Finding(
        "vertical_part_held",
        "This prediction depends on the vertical part of the cosine law, which the study's points "
        f"could not fix. It is held at {held_values}, as computed from the flow equations, and "
        "the 95 % interval does not include the error of that. To measure it, add runs at "
        "90 degrees over a wide range of pressures.",
    )


def _other_wire_warnings(
    wire: Wire, curve: Correlation, ra: Array, is_carried: Array
) -> Iterator[Finding]:
    """Yield a warning if the cosine law is carried to a wire beyond what was measured or tested.

    `is_carried` is true for each case whose D/L matters, and is not that of the measured wire.
    """
    length_over_diameter = 1 / wire.slenderness
    is_too_short = length_over_diameter < (1 - _SAME_WIRE) * _SHORTEST_TESTED
    is_too_long = length_over_diameter > (1 + _SAME_WIRE) * _LONGEST_TESTED
    if np.any(is_carried & (is_too_short | is_too_long)):
        yield Finding(
            "length_untested",
            "Near the vertical, the cosine law has been tested only for wires that are "
            f"{_SHORTEST_TESTED} to {_LONGEST_TESTED} diameters long, and this wire is outside "
            "that range. Check the result against the law fujii-1986.",
        )
        return

    # The flow along the wire depends on Ra·D/L alone, so its range is a range of that.
    lowest_ra, highest_ra = curve.ra_range_at(curve.angles_deg[-1])
    lowest_slenderness, highest_slenderness = wire.law.measured_slenderness
    lowest = float(lowest_ra * lowest_slenderness)
    highest = float(highest_ra * highest_slenderness)
    axial_ra = ra * wire.slenderness
    if np.any(is_carried & ((axial_ra < lowest) | (axial_ra > highest))):
        yield Finding(
            "length_outside",
            "Near the vertical, Nu depends on Ra*D/L. For this wire that is outside the range that "
            f"the study measured ({ra_text(lowest)} to {ra_text(highest)}), so the law is "
            "extrapolated. In computed cases it stayed within 4 % of Nu, but the 95 % interval "
            "does not include that error.",
        )
