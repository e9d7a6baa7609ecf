"""A run's readings, thinned: for its picture in the report, and for measuring the material."""

import numpy as np

from smawire.model.tables import Readings, Trace
from smawire.physics import Array
from smawire.steady.current_steps import Stretch

_SHARES = np.linspace(0, 1, 120)
_MOST_EDGES = 40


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
