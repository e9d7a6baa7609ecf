"""The warning that a truly vertical wire may run hotter than the paper's law predicts.

Nu falls steeply in the last degrees before the vertical, and the paper's polynomials do not follow
it. In dense air, their Nu at 90° is up to 20 % above solutions of the flow equations. So such a
prediction is made a second time, for a vertical wire under the reference law.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from smawire.errors import InputError
from smawire.model.findings import Finding
from smawire.physics import Array, Values, air, transformation
from smawire.physics.alloy import MELTING_C
from smawire.physics.heat_balance import HeatBalance, steady_temperature
from smawire.physics.literature import inclined_wire
from smawire.prediction.history import Step, integrate
from smawire.prediction.wire import Wire

_NEAR_VERTICAL_DEG = 80.0
_NOTABLE_SHORTFALL = 0.03  # as a share of Nu; the reference itself is good to about 2 %
_SMALLEST_RISE_K = 1.0  # a wire that is barely heated cannot run much hotter


def steady_vertical_warnings(wire: Wire, wire_k: Values) -> Iterator[Finding]:
    """Yield a warning with the temperature of a truly vertical wire at the same current.

    `wire_k` is the predicted temperature in K. Of several cases, in arrays of one dimension, the
    warning describes the one that would gain the most.
    """
    rows = np.flatnonzero(_needs_checking(wire, wire_k))
    if len(rows) == 0:
        return
    balance = wire.balance.part(rows)
    slenderness = _at_rows(wire.slenderness, rows)
    predicted_k = _at_rows(wire_k, rows)
    shortfall = _shortfall_of_nu(balance, slenderness, predicted_k)
    if shortfall.max() < _NOTABLE_SHORTFALL:
        return

    rise_k = predicted_k - balance.ambient_k
    worst = np.argmax(np.where(shortfall >= _NOTABLE_SHORTFALL, shortfall * rise_k, 0))
    power_w_m = np.asarray(balance.loss_w_m(predicted_k))[worst]
    cold_power_w_m = power_w_m / wire.alloy.resistance_factor(predicted_k[worst])
    vertical = _truly_vertical(balance.part(np.asarray(worst)), slenderness[worst])
    vertical_k = steady_temperature(vertical, cold_power_w_m, wire.alloy)
    comparison = _hotter_text(float(vertical_k), predicted_k[worst])
    yield _warning(shortfall[worst], f"At the same current, {comparison}.")


def transient_vertical_warnings(
    wire: Wire, start: transformation.State, schedule: list[Step], peak_k: float
) -> Iterator[Finding]:
    """Yield a warning with the peak of a truly vertical wire, for the same start and currents.

    `peak_k` is the predicted peak temperature in K.
    """
    if not _needs_checking(wire, peak_k):
        return
    shortfall = float(_shortfall_of_nu(wire.balance, wire.slenderness, peak_k))
    if shortfall < _NOTABLE_SHORTFALL:
        return
    vertical_wire = replace(wire, balance=_truly_vertical(wire.balance, wire.slenderness))
    try:
        vertical_peak_k = integrate(vertical_wire, start, schedule).wire_k.max()
    except InputError:  # the only one is that the wire melts
        vertical_peak_k = MELTING_C + air.ZERO_C
    comparison = _hotter_text(vertical_peak_k, peak_k)
    yield _warning(shortfall, f"At its peak, {comparison}. It also cools more slowly.")


def _needs_checking(wire: Wire, wire_k: Values) -> Array:
    """Return for each case whether it uses the paper's law for a heated wire near the vertical."""
    is_heated = wire_k - wire.balance.ambient_k > _SMALLEST_RISE_K
    is_near_vertical = wire.angle_deg >= _NEAR_VERTICAL_DEG
    return np.asarray(wire.law.is_from_paper & wire.in_air & is_heated & is_near_vertical)


def _at_rows(values: Values, rows: Array) -> Array:
    """Return the values of these cases. A single number stands for every case."""
    if np.ndim(values) == 0:
        return np.full(len(rows), values)
    return np.asarray(values)[rows]


def _truly_vertical(balance: HeatBalance, slenderness: Values) -> HeatBalance:
    """Return the heat balance of the same wire, of this D/L, at 90° and under the reference law."""
    return replace(
        balance,
        law=lambda ra, phi: inclined_wire(ra, phi, slenderness),
        phi=np.pi / 2,
        expansion="film",
    )


def _shortfall_of_nu(balance: HeatBalance, slenderness: Values, wire_k: Values) -> Array:
    """Return by what share a truly vertical wire's Nu is below the predicted one, at `wire_k`."""
    vertical_nu = _truly_vertical(balance, slenderness).nusselt(wire_k)
    return np.asarray(1 - vertical_nu / balance.nusselt(wire_k))


def _hotter_text(vertical_k: float, predicted_k: float) -> str:
    return (
        f"a truly vertical wire may run {vertical_k - predicted_k:.1f} K hotter, and reach "
        f"{vertical_k - air.ZERO_C:.1f} C instead of {predicted_k - air.ZERO_C:.1f} C"
    )


def _warning(shortfall: float, consequence: str) -> Finding:
    return Finding(
        "vertical_runs_hotter",
        "Near the vertical, the paper's law cools the wire more than the reference for a vertical "
        f"wire, whose Nu is {100 * shortfall:.0f} % lower. {consequence} To design for the "
        "hottest case, use the law fujii-1986 at 90 degrees.",
    )
