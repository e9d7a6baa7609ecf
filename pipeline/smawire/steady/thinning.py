"""A run's readings, thinned: for its picture in the report, and for measuring the material."""

from dataclasses import replace

import numpy as np

from smawire.model.tables import Readings, Trace
from smawire.physics import Array
from smawire.steady.current_steps import HELD, Stretch

_POINTS = 120
_MOST_EDGES = 40


def with_picture(trace: Trace, readings: Readings, stretches: list[Stretch]) -> Trace:
    count = len(readings.time_s)
    edges = [
        row for stretch in stretches[:_MOST_EDGES] for row in (stretch.start, stretch.stop - 1)
    ]
    even = np.linspace(0, count - 1, min(count, _POINTS)).astype(int)
    rows = np.unique(np.append(even, np.array(edges, dtype=int)))
    time_s, wire_c, current_a = readings.time_s, readings.wire_c, readings.current_a
    return replace(trace, time_s=time_s[rows], wire_c=wire_c[rows], current_a=current_a[rows])


def held_rows(stretches: list[Stretch], usable: Array) -> Array:
    """Without the first and last scan of each step, which may straddle the switch."""
    held = np.zeros(len(usable), dtype=bool)
    for stretch in stretches:
        held[stretch.start + 1 : stretch.stop - 1] = stretch.kind == HELD
    return np.flatnonzero(held & usable)


def with_heating(trace: Trace, readings: Readings, rows: Array) -> Trace:
    """Up to the hottest of these rows: on the way down, the resistance takes another path."""
    if not len(rows):
        return trace
    rows = rows[: readings.wire_c[rows].argmax() + 1]
    rows = rows[_evenly(np.maximum.accumulate(readings.wire_c[rows]))]
    amps = readings.current_a[rows]
    ohms = readings.voltage_v[rows] / amps
    return replace(trace, heating_c=readings.wire_c[rows], heating_a=amps, heating_ohm=ohms)


def with_cooling(trace: Trace, readings: Readings, rows: Array) -> Trace:
    if not len(rows):
        return trace
    rows = rows[_evenly(np.minimum.accumulate(readings.wire_c[rows]))]
    return replace(trace, cooling_s=readings.time_s[rows], cooling_c=readings.wire_c[rows])


def _evenly(celsius: Array) -> Array:
    """Rows at even steps of a temperature that only rises or only falls."""
    travelled = np.abs(celsius - celsius[0])
    return np.unique(np.searchsorted(travelled, np.linspace(0, travelled[-1], _POINTS)))
