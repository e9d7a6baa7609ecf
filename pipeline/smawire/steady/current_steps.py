"""Splitting a log where the current changes.

In this file, `level_a` is the size of the current in each row, with single spikes smoothed away.
`band_a` is how far it may move and still be the same step.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from smawire.physics import Array
from smawire.steady.noise import flicker_of, noise_of, quick_median

# The kinds of stretch.
OFF = "off"
HELD = "held"
CHANGING = "changing"

LEAST_HELD = 3  # a current is held if it lasts this many scans
OFF_SHARE = 0.02  # a current is off if it is under this share of the largest one,
OFF_AMPS = 1e-4  # or under this current

_LONGEST_SPIKE = 4  # scans
_LEAST_BETWEEN_REVERSALS = 10  # scans; a faster reversal is part of one step
_RIPPLE_DEVIATIONS = 4  # ripple stays within this many standard deviations
_LARGEST_RIPPLE_SHARE = 0.1
_FIRST_LOOK_AHEAD = 256  # scans
_KNOB_RATE = 1e-3  # a faster relative change in a second is a hand on the knob; a slower is creep
_SHORTEST_TAIL = 10  # scans
# The knob is turning once the current has left its usual value by these amounts.
_SMALLEST_TURN = 1e-3  # as a share of the current
_TURN_OVER_SCATTER = 5  # times its median deviation,
_TURN_OVER_FLICKER = 1.5  # or times the logger's last digit, if that hides the noise


@dataclass(frozen=True)
class Stretch:
    """The rows of a log, from `start` to just before `stop`, with one kind of current."""

    start: int
    stop: int
    kind: str  # OFF, HELD or CHANGING

    def rows(self, is_wanted: Array) -> Array:
        """Return the numbers of its rows where `is_wanted`, a mask of the whole log, is true."""
        return self.start + is_wanted[self.start : self.stop].nonzero()[0]


def find_stretches(time_s: Array, current_a: Array, tolerance: float) -> list[Stretch]:
    """Return the stretches that make up a log, in order; or none if the current has no reading.

    The current may have a sign, and may be NaN. Ripple, creep, and changes under the share
    `tolerance` stay within one stretch. A reversal of the current ends it.
    """
    if not np.isfinite(current_a).any():
        return []
    current_a = _with_gaps_bridged(current_a)
    level_a = _median_of_three(np.abs(current_a))
    is_on = level_a > max(OFF_SHARE * _largest_without_spikes(level_a), OFF_AMPS)
    band_a = _allowed_change_a(level_a, np.abs(current_a[is_on]), tolerance)

    stretches: list[Stretch] = []
    for start, stop in pairwise([0, *_rows_after_switches(current_a, is_on), len(is_on)]):
        if not is_on[start]:
            stretches.append(Stretch(start, stop, OFF))
            continue
        for plateau_start, plateau_stop in _plateaus(level_a, band_a, start, stop):
            hold_stop = _end_of_hold(time_s, level_a, band_a, plateau_start, plateau_stop)
            if hold_stop > plateau_start:
                stretches.append(Stretch(plateau_start, hold_stop, HELD))
            if hold_stop < plateau_stop:
                _add_changing(stretches, hold_stop, plateau_stop)
    return stretches


def _add_changing(stretches: list[Stretch], start: int, stop: int) -> None:
    """Add rows in which the current changes. If it was changing already, lengthen that stretch."""
    if stretches and stretches[-1].kind == CHANGING:
        start = stretches.pop().start
    stretches.append(Stretch(start, stop, CHANGING))


def _with_gaps_bridged(current_a: Array) -> Array:
    """Return the currents with each missing one replaced by the one before, or by the first.

    This serves only to place the edges of the stretches. No bridged value is ever averaged.
    """
    is_known = np.isfinite(current_a)
    if is_known.all():
        return current_a
    last_known = np.maximum(np.cumsum(is_known) - 1, 0)  # counted among the known currents
    return current_a[is_known][last_known]


def _median_of_three(values: Array) -> Array:
    """Return each value replaced by the median of it and its two neighbours, but for the ends."""
    lower_neighbour = np.minimum(values[:-2], values[2:])
    higher_neighbour = np.maximum(values[:-2], values[2:])
    smoothed = values.copy()
    smoothed[1:-1] = np.minimum(np.maximum(values[1:-1], lower_neighbour), higher_neighbour)
    return smoothed


def _largest_without_spikes(level_a: Array) -> float:
    """Return the fifth largest current, or the median of a very short log."""
    rank = max(len(level_a) - 1 - _LONGEST_SPIKE, len(level_a) // 2)
    return np.partition(level_a, rank)[rank]


def _allowed_change_a(level_a: Array, powered_a: Array, tolerance: float) -> Array:
    """Return for each row how far the current may move, in A, and still be the same step.

    That is the share `tolerance` of the current, or its ripple if that is larger. The ripple is
    measured in `powered_a`, the readings with the current on. It may be a fixed current or a fixed
    share, and it may be too slow to show between neighbouring scans.
    """
    log_current = np.log(powered_a + OFF_AMPS)
    ripple_a = max(noise_of(powered_a, lag) for lag in (1, 3))
    ripple_share = max(noise_of(log_current, lag) for lag in (1, 3))
    allowed_share = max(tolerance, min(_RIPPLE_DEVIATIONS * ripple_share, _LARGEST_RIPPLE_SHARE))
    return np.maximum(allowed_share * level_a, _RIPPLE_DEVIATIONS * ripple_a)


def _rows_after_switches(current_a: Array, is_on: Array) -> Array:
    """Return the rows at which the current has just been switched on, off, or the other way."""
    is_switch = is_on[1:] != is_on[:-1]
    is_negative = _median_of_three(current_a) < 0
    is_reversal = (is_negative[1:] != is_negative[:-1]) & is_on[1:] & is_on[:-1]
    if _LEAST_BETWEEN_REVERSALS * is_reversal.sum() < is_on.sum():
        is_switch |= is_reversal
    return np.flatnonzero(is_switch) + 1


def _plateaus(level_a: Array, band_a: Array, start: int, stop: int) -> list[tuple[int, int]]:
    """Return the start and stop of each run of rows in which the current stays within its band.

    Two neighbours whose mean currents differ by less than half the band are joined.
    """
    plateaus: list[tuple[int, int]] = []
    previous_mean_a = np.inf
    while start < stop:
        length, mean_a = _first_plateau(level_a[start:stop], band_a[start])
        joined_start = start
        if abs(mean_a - previous_mean_a) < band_a[start] / 2:
            joined_start, _ = plateaus.pop()
        plateaus.append((joined_start, start + length))
        start += length
        previous_mean_a = mean_a
    return plateaus


def _first_plateau(level_a: Array, band_a: float) -> tuple[int, float]:
    """Return the length and the mean current of the plateau with which these currents begin.

    It ends before the first current that is more than `band_a` from the mean of those before it.
    """
    look_ahead = _FIRST_LOOK_AHEAD  # to look through all of a long log at each step would be slow
    while True:
        ahead_a = level_a[:look_ahead]
        running_mean_a = ahead_a.cumsum() / np.arange(1, len(ahead_a) + 1)
        last_rows = (np.abs(ahead_a[1:] - running_mean_a[:-1]) > band_a).nonzero()[0]
        if len(last_rows):
            return int(last_rows[0]) + 1, running_mean_a[last_rows[0]]
        if look_ahead >= len(level_a):
            return len(level_a), running_mean_a[-1]
        look_ahead *= 4


def _end_of_hold(time_s: Array, level_a: Array, band_a: Array, start: int, stop: int) -> int:
    """Return the row of a plateau at which the knob starts to turn towards the next current.

    That is `stop` if the current is held to the end, and `start` if it is never held.
    """
    length = stop - start
    if length < LEAST_HELD or _is_ramp(time_s[start:stop], level_a[start:stop], band_a[start]):
        return start
    if stop == len(level_a):
        return stop

    tail_start = max(start, stop - max(length // 2, _SHORTEST_TAIL))
    tail_a = level_a[tail_start:stop]
    usual_a = quick_median(tail_a)
    scatter_a = _TURN_OVER_SCATTER * quick_median(np.abs(tail_a - usual_a))
    if scatter_a == 0:  # the logger's last digit hides the noise
        scatter_a = _TURN_OVER_FLICKER * flicker_of(level_a[start:stop])
    towards_next_a = (tail_a - usual_a) * np.sign(level_a[stop] - usual_a)
    is_held = towards_next_a <= max(scatter_a, _SMALLEST_TURN * usual_a)
    rows_after_last_held = int(is_held[::-1].argmax())
    return stop - rows_after_last_held


def _is_ramp(time_s: Array, level_a: Array, band_a: float) -> bool:
    """Return whether a plateau is only a piece of a steady turn of the knob.

    A ramp crosses the band evenly, so it shows even in the middle half of the plateau.
    """
    quarter = max(len(level_a) // 4, 1)
    middle_a = level_a[quarter:-quarter]
    middle_s = time_s[quarter:-quarter]
    change_a = abs(middle_a[-1] - middle_a[0])
    creep_a = _KNOB_RATE * level_a[0] * (middle_s[-1] - middle_s[0])
    if not change_a > max(band_a / 2, creep_a):
        return False
    moves_a = np.abs(np.diff(middle_a))
    is_gradual = moves_a.max() < change_a / 2  # and not one trim
    goes_one_way = moves_a.sum() < 3 * change_a  # and is not noise
    return bool(is_gradual and goes_one_way)
