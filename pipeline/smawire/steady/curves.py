"""A run's readings, thinned to the few that its Trace keeps for the report and for the material."""

import numpy as np

from smawire.model.tables import Readings, Trace
from smawire.physics import Array
from smawire.steady.current_steps import Stretch

_KEPT_READINGS = 120
_MOST_STRETCHES = 40
_EVEN_SHARES = np.linspace(0, 1, _KEPT_READINGS)


def set_overview(trace: Trace, readings: Readings, stretches: list[Stretch]) -> None:
    """Store in the trace some evenly spaced readings of the run, and those at each step's edges."""
    count = len(readings.time_s)
    is_kept = np.zeros(count, dtype=bool)
    is_kept[np.linspace(0, count - 1, _KEPT_READINGS).astype(int)] = True
    for stretch in stretches[:_MOST_STRETCHES]:
        is_kept[stretch.start] = True
        is_kept[stretch.stop - 1] = True
    trace.time_s = readings.time_s[is_kept]
    trace.wire_c = readings.wire_c[is_kept]
    trace.current_a = readings.current_a[is_kept]


def set_heating(trace: Trace, wire_c: Array, current_a: Array, voltage_v: Array) -> None:
    """Store in the trace the resistance in Ω at even steps of temperature, up to the hottest.

    Later readings are left out, because on the way down the resistance takes another path.
    """
    rows = _rows_at_even_steps(np.maximum.accumulate(wire_c))
    trace.heating_c = wire_c[rows]
    trace.heating_a = current_a[rows]
    trace.heating_ohm = voltage_v[rows] / current_a[rows]


def set_cooling(trace: Trace, time_s: Array, wire_c: Array) -> None:
    """Store in the trace the readings after the switch-off, at even steps of temperature."""
    rows = _rows_at_even_steps(np.minimum.accumulate(wire_c))
    trace.cooling_s = time_s[rows]
    trace.cooling_c = wire_c[rows]


def _rows_at_even_steps(wire_c: Array) -> Array:
    """Return the first rows to reach even steps of a temperature that only rises or only falls."""
    if len(wire_c) == 0:
        return np.empty(0, int)
    change_k = np.abs(wire_c - wire_c[0])
    return np.unique(np.searchsorted(change_k, _EVEN_SHARES * change_k[-1]))
