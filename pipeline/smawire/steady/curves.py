"""A run's curves for its Trace: thinned for the report and the material, and the cooling's τ."""

import numpy as np

from smawire.model.tables import Readings, Trace
from smawire.physics import Array
from smawire.physics.air import ZERO_C
from smawire.settings.params import Material
from smawire.steady.current_steps import Stretch

_SHARES = np.linspace(0, 1, 120)
_MOST_EDGES = 40
_RISE_K = (3.0, 20.0)  # lower, thermocouple offsets take over; higher, h varies too much
_MARGIN_K = 3.0  # real transformations tail off past their nominal finish


def set_picture(trace: Trace, readings: Readings, stretches: list[Stretch]) -> None:
    shown = np.zeros(len(readings.time_s), dtype=bool)
    shown[np.linspace(0, len(shown) - 1, len(_SHARES)).astype(int)] = True
    shown[[row for one in stretches[:_MOST_EDGES] for row in (one.start, one.stop - 1)]] = True
    trace.time_s, trace.wire_c = readings.time_s[shown], readings.wire_c[shown]
    trace.current_a = readings.current_a[shown]


def set_heating(trace: Trace, wire_c: Array, amps: Array, volts: Array) -> None:
    """Up to the hottest reading: on the way down, the resistance takes another path."""
    rows = _evenly(np.maximum.accumulate(wire_c))
    trace.heating_c, trace.heating_a = wire_c[rows], amps[rows]
    trace.heating_ohm = volts[rows] / amps[rows]


def set_cooling(trace: Trace, time_s: Array, wire_c: Array) -> None:
    rows = _evenly(np.minimum.accumulate(wire_c))
    trace.cooling_s, trace.cooling_c = time_s[rows], wire_c[rows]


def _evenly(celsius: Array) -> Array:
    """The first rows to reach even steps of a temperature that only rises or only falls."""
    if not len(celsius):
        return np.empty(0, int)
    travelled = np.abs(celsius - celsius[0])
    return np.unique(np.searchsorted(travelled, _SHARES * travelled[-1]))


def cooling_constant(
    time_s: Array, wire_c: Array, ambient_k: float, material: Material
) -> tuple[float, float]:
    """τ below the transformation, and where it applies; NaN if under four readings are in range."""
    rise = wire_c + ZERO_C - ambient_k
    highest = _RISE_K[1]
    if material.latent_heat_j_kg:
        highest = min(highest, material.cooling_c[1] - _MARGIN_K + ZERO_C - ambient_k)
    cooled = np.maximum.accumulate(rise < _RISE_K[0])
    inside = (rise < highest) & ~cooled
    time_s, rise = time_s[inside], rise[inside]
    while len(rise) >= 4 and rise[0] > 1.3 * rise[-1]:
        top = min(max(int(np.sum(rise > 0.75 * rise[0])), 2), len(rise) - 2)
        # A warmer wire cools faster. If it does not, latent heat is still being given off:
        # the transformation ends lower than the setting says, as it does under less stress.
        if _decay(time_s[:top], rise[:top])[0] > 0.97 * _decay(time_s[top:], rise[top:])[0]:
            rate, typical_rise = _decay(time_s, rise)
            return 1 / rate if rate > 0 else np.nan, ambient_k + typical_rise
        time_s, rise = time_s[top // 2 :], rise[top // 2 :]
    return np.nan, np.nan


def _decay(time_s: Array, rise: Array) -> tuple[float, float]:
    """1/τ from a line through ln(rise), and the rise at which that rate applies."""
    weights = rise**2 / (rise @ rise)  # even noise on the rise is uneven on its logarithm
    time_s = time_s - weights @ time_s
    rate = -(weights * time_s) @ np.log(rise) / (weights @ time_s**2)
    # The fitted slope is an average of local ones, weighted most towards the middle.
    local = -np.cumsum(weights * time_s)[:-1] * np.diff(time_s)
    return rate, local @ (rise[1:] + rise[:-1]) / 2 / local.sum()
