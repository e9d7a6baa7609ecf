"""The warning that a truly vertical wire may run hotter than an angle law predicts.

Nu falls steeply in the last degrees before the vertical. At 90° in dense air, the paper's law is up
to 20 % above solutions of the flow equations, and so is the law of a rig that was a few degrees off
the vertical. Such a prediction is made a second time, for a vertical wire under the reference law.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from smawire.errors import InputError
from smawire.model.findings import Finding
from smawire.physics import Array, Values, air, transformation
from smawire.physics.alloy import MELTING_C
from smawire.physics.correlation import Correlation
from smawire.physics.heat_balance import HeatBalance, steady_temperature
from smawire.physics.literature import inclined_wire
from smawire.prediction.history import Step, integrate
from smawire.prediction.wire import Wire

_VERTICAL_PHI = np.pi / 2
_NEAR_VERTICAL_DEG = 80.0
_NOTABLE_EXCESS = 0.03  # as a share of Nu; the reference itself is good to about 2 %
_SAME_PEAK_K = 0.05
_SMALLEST_RISE_K = 1.0  # a wire that is barely heated cannot run much hotter


def steady_vertical_warnings(wire: Wire, wire_k: Values) -> Iterator[Finding]:
    """Yield a warning with the steady temperature of a truly vertical wire at the same current.

    `wire_k` is the predicted temperature in K. Of several cases, in arrays of one dimension, the
    warning describes the one that would be hotter by the most.
    """
    needs_checking, wire_k = np.broadcast_arrays(_needs_checking(wire, wire_k), wire_k)
    rows = np.flatnonzero(needs_checking)
    if len(rows) == 0:
        return
    wire = wire.part(rows)
    wire_k = wire_k.ravel()[rows]
    excess = _notable_excess_of_nu(wire, wire_k)
    if not excess.any():
        return

    # The extra heating goes with the excess of Nu times the rise.
    worst = np.argmax(excess * (wire_k - wire.balance.ambient_k))
    worst_wire = wire.part(np.asarray(worst))
    predicted_k = float(wire_k[worst])
    power_w_m = worst_wire.balance.loss_w_m(predicted_k)
    cold_power_w_m = power_w_m / wire.alloy.resistance_factor(predicted_k)
    vertical_k = steady_temperature(_truly_vertical(worst_wire), cold_power_w_m, wire.alloy)
    comparison = _hotter_text(float(vertical_k), predicted_k)
    yield _warning(excess[worst], f"At the same current, {comparison}.")


def transient_vertical_warnings(
    wire: Wire, start: transformation.State, schedule: list[Step], peak_k: float
) -> Iterator[Finding]:
    """Yield a warning with the peak of a truly vertical wire, for the same start and currents.

    `peak_k` is the predicted peak temperature in K.
    """
    if not _needs_checking(wire, peak_k):
        return
    excess = float(_notable_excess_of_nu(wire, peak_k))
    if excess == 0:
        return
    vertical_wire = replace(wire, balance=_truly_vertical(wire))
    try:
        vertical_peak_k = integrate(vertical_wire, start, schedule).wire_k.max()
    except InputError:  # the only one is that the wire melts
        vertical_peak_k = MELTING_C + air.ZERO_C
    if vertical_peak_k - peak_k < _SAME_PEAK_K:
        consequence = "A truly vertical wire has the same peak, but it cools more slowly."
    else:
        comparison = _hotter_text(vertical_peak_k, peak_k)
        consequence = f"At its peak, {comparison}. It also cools more slowly."
    yield _warning(excess, consequence)


def _needs_checking(wire: Wire, wire_k: Values) -> Array:
    """Return for each case whether it uses an angle law for a heated wire near the vertical."""
    is_angle_law = isinstance(wire.law.curve, Correlation)
    is_heated = wire_k - wire.balance.ambient_k > _SMALLEST_RISE_K
    is_near_vertical = wire.angle_deg >= _NEAR_VERTICAL_DEG
    return np.asarray(wire.in_air & is_angle_law & is_heated & is_near_vertical)


def _truly_vertical(wire: Wire) -> HeatBalance:
    """Return the heat balance of the same wire at 90°, under the reference law."""
    return replace(
        wire.balance,
        law=lambda ra, phi: inclined_wire(ra, phi, wire.slenderness),
        phi=_VERTICAL_PHI,
        expansion="film",
    )


def _notable_excess_of_nu(wire: Wire, wire_k: Values) -> Array:
    """Return the share by which the law's Nu at 90° exceeds the reference, at this temperature.

    It is zero for each case in which the uncertainties of the two could explain the excess.
    """
    law_nu = replace(wire.balance, phi=_VERTICAL_PHI).nusselt(wire_k)
    excess = law_nu / _truly_vertical(wire).nusselt(wire_k) - 1
    ra = wire.balance.rayleigh(wire_k)
    half_width = wire.law.relative_half_width(ra, _VERTICAL_PHI, wire.slenderness)
    excess_at_lower_edge = (1 + excess) * (1 - half_width) - 1
    return np.where(excess_at_lower_edge > _NOTABLE_EXCESS, excess, 0.0)


def _hotter_text(vertical_k: float, predicted_k: float) -> str:
    """Return a clause on how much hotter than predicted a truly vertical wire may run."""
    return (
        f"a truly vertical wire may run {vertical_k - predicted_k:.1f} K hotter, and reach "
        f"{vertical_k - air.ZERO_C:.1f} C instead of {predicted_k - air.ZERO_C:.1f} C"
    )


def _warning(excess: float, consequence: str) -> Finding:
    """Return the warning. `excess` is a share of Nu, and `consequence` is in whole sentences."""
    return Finding(
        "vertical_runs_hotter",
        f"At 90 degrees, this law's Nu is {100 * excess:.0f} % above the reference for a vertical "
        f"wire. {consequence} To design for the hottest case, use the law fujii-1986 at "
        "90 degrees.",
    )
