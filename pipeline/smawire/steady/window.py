"""The window of a step, which is its last usable readings: their averages and their verdict."""

from dataclasses import dataclass, replace

import numpy as np

from smawire.model.findings import Finding
from smawire.model.tables import Readings, Step
from smawire.physics import Array
from smawire.physics.air import ZERO_C
from smawire.settings.params import Steady
from smawire.steady.current_steps import CHANGING, Stretch
from smawire.steady.noise import middle
from smawire.steady.rule import span, why_not_steady
from smawire.steady.warming_rate import trend, warming_rate

_DROPOUT = 0.05  # of the usual V/I
_SWITCH_JUMP = 0.003


@dataclass(frozen=True)
class Window:
    step: Step
    rows: Array  # that were averaged
    dropouts: Array  # rows that were left out


def window_of(
    readings: Readings, stretch: Stretch, usable: Array, noise_k: float, rule: Steady
) -> Window:
    rows = stretch.start + usable[stretch.start : stretch.stop].nonzero()[0]
    if len(rows) > 3 and _caught_switching(readings, rows, noise_k):
        rows = rows[:-1]
    changing = stretch.kind == CHANGING
    dropouts = rows[:0] if changing else _dropouts(readings, rows[-rule.readings :])
    if len(dropouts):
        rows = np.setdiff1d(rows, dropouts)
    last = rows[-rule.readings :]
    step = _averaged(readings, stretch, last)
    if not len(last):
        reason = Finding("no_usable_reading")
    elif changing:
        reason = Finding("current_changing")
    elif unsteady := why_not_steady(readings.wire_c[last], last[-1] - last[0] + 1, rule):
        reason = unsteady
    elif len(dropouts) and len(_dropouts(readings, last)):
        reason = Finding("voltage_comes_and_goes")
    else:
        return Window(_with_trends(step, readings, rows, noise_k, rule.readings), last, dropouts)
    return Window(replace(step, reason=reason), last, dropouts)


def _averaged(readings: Readings, stretch: Stretch, rows: Array) -> Step:
    start_s, end_s = readings.time_s[[stretch.start, stretch.stop - 1]]
    if not len(rows):
        return Step(start_s=start_s, end_s=end_s, readings=stretch.stop - stretch.start)
    return Step(
        start_s=start_s,
        end_s=end_s,
        readings=stretch.stop - stretch.start,
        window_start_s=readings.time_s[rows[0]],
        window_end_s=readings.time_s[rows[-1]],
        first_line=readings.line[rows[0]],
        last_line=readings.line[rows[-1]],
        current_a=readings.current_a[rows].sum() / len(rows),
        voltage_v=readings.voltage_v[rows].sum() / len(rows),
        wire_k=readings.wire_c[rows].sum() / len(rows) + ZERO_C,
        span_percent=100 * span(readings.wire_c[rows]),
    )


def _with_trends(step: Step, readings: Readings, rows: Array, noise_k: float, count: int) -> Step:
    last = rows[-count:]
    time_s, volts, amps = readings.time_s[last], readings.voltage_v[last], readings.current_a[last]
    ohm_rate, ohm_error, _ = trend(time_s, volts / amps)
    ohm_change = ohm_rate * (time_s[-1] - time_s[0]) * amps[-1] / volts[-1]
    rate, error = warming_rate(readings.time_s[rows], readings.wire_c[rows], count, noise_k)
    return replace(
        step,
        warming_k_s=rate,
        se_warming_k_s=error,
        se_wire_k=trend(time_s, readings.wire_c[last])[2] / count**0.5,
        se_power_w=trend(time_s, volts * amps)[2] / count**0.5,
        resistance_change=ohm_change if abs(ohm_rate) > 6 * ohm_error else 0.0,
    )


def _dropouts(readings: Readings, rows: Array) -> Array:
    """The rows whose V/I is far from the others', which the temperature cannot show."""
    if len(rows) < 3:
        return rows[:0]
    ohms = readings.voltage_v[rows] / readings.current_a[rows]
    off = np.abs(ohms / middle(ohms) - 1)
    return rows[off > max(_DROPOUT, 12 * middle(off))]


def _caught_switching(readings: Readings, rows: Array, noise_k: float) -> bool:
    """The channels of one scan are read in turn, so the last may straddle the change of current."""
    for channel, least in ((readings.voltage_v, 0.0), (readings.wire_c, 7 * noise_k)):
        values = channel[rows[-10:]]
        jumps = np.abs(values[1:] - values[:-1])
        if jumps[-1] > max(least, _SWITCH_JUMP * abs(values[-2]), 6 * middle(jumps[:-1])):
            return True
    return False
