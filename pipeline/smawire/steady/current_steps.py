"""Split a log where the current changes."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from smawire.physics import Array
from smawire.steady.noise import flicker_of, noise_of, quick_median

OFF, HELD, CHANGING = "off", "held", "changing"
LEAST_HELD = 3  # scans
_LEAST_BETWEEN_REVERSALS = 10  # scans; a faster reversal is part of one step
OFF_SHARE = 0.02  # of the largest current
OFF_AMPS = 1e-4
_KNOB_RATE = 1e-3  # relative change a second: faster is a hand on the knob, slower is creep


@dataclass(frozen=True)
class Stretch:
    """Rows of a log over which the current is off, held or changing."""

    start: int
    stop: int
    kind: str

    def rows(self, wanted: Array) -> Array:
        """The numbers of its rows that are `wanted`, which is a mask of the whole log."""
        return self.start + wanted[self.start : self.stop].nonzero()[0]


def find_stretches(time_s: Array, current_a: Array, tolerance: float) -> list[Stretch]:
    """In order. Ripple, creep and trims under `tolerance` stay in one; a reversal ends it."""
    known = np.isfinite(current_a)
    if not known.any():
        return []
    if not known.all():  # only to place the edges; no bridged value is ever averaged
        rows = np.flatnonzero(known)
        current_a = current_a[rows[(np.cumsum(known) - 1).clip(0)]]
    level = _median_of_three(np.abs(current_a))
    place = max(len(level) - 5, len(level) // 2)  # the largest current, short of a spike
    on = level > max(OFF_SHARE * np.partition(level, place)[place], OFF_AMPS)
    band = _band(level, np.abs(current_a[on]), tolerance)
    edges, reversals = np.diff(on), np.diff(_median_of_three(current_a) < 0) & on[1:] & on[:-1]
    edges |= reversals & (_LEAST_BETWEEN_REVERSALS * reversals.sum() < on.sum())
    found: list[Stretch] = []
    for start, stop in pairwise([0, *np.flatnonzero(edges) + 1, len(on)]):
        if not on[start]:
            found.append(Stretch(start, stop, OFF))
            continue
        for first, last in _plateaus(level, band, start, stop):
            held = _end_of_hold(time_s, level, band, first, last)
            if held > first:
                found.append(Stretch(first, held, HELD))
            if held < last:
                joins = found and found[-1].kind == CHANGING
                found.append(Stretch(found.pop().start if joins else held, last, CHANGING))
    return found


def _band(level: Array, powered: Array, tolerance: float) -> Array:
    """How far the current may move within a step: the tolerance, or its own ripple if larger."""
    ripple = max(noise_of(powered, lag) for lag in (1, 3))
    relative = max(noise_of(np.log(powered + OFF_AMPS), lag) for lag in (1, 3))
    return np.maximum(max(tolerance, min(4 * relative, 0.1)) * level, 4 * ripple)


def _median_of_three(values: Array) -> Array:
    smooth = values.copy()
    low, high = np.minimum(values[:-2], values[2:]), np.maximum(values[:-2], values[2:])
    smooth[1:-1] = np.minimum(np.maximum(values[1:-1], low), high)
    return smooth


def _plateaus(level: Array, band: Array, start: int, stop: int) -> list[tuple[int, int]]:
    """A plateau ends at the first reading that departs from the mean of those before it."""
    plateaus: list[tuple[int, int]] = []
    earlier_mean = np.inf
    while start < stop:
        reach = 256
        while True:
            ahead = level[start : min(start + reach, stop)]
            means = ahead.cumsum() / np.arange(1, len(ahead) + 1)
            leaving = (np.abs(ahead[1:] - means[:-1]) > band[start]).nonzero()[0]
            if len(leaving) or start + reach >= stop:
                break
            reach *= 4
        size = int(leaving[0]) + 1 if len(leaving) else len(ahead)
        same = abs(means[size - 1] - earlier_mean) < band[start] / 2
        plateaus.append((plateaus.pop()[0] if same else start, start + size))
        start, earlier_mean = start + size, means[size - 1]
    return plateaus


def _end_of_hold(time_s: Array, level: Array, band: Array, start: int, stop: int) -> int:
    """Where the knob starts to turn; `start` if it was turning all along."""
    size = stop - start
    if size < LEAST_HELD:
        return start
    quarter = max(size // 4, 1)
    # A ramp crosses the band evenly, so it shows even in the middle half of the stretch.
    inner = level[start + quarter : stop - quarter]
    change = abs(inner[-1] - inner[0])
    seconds = time_s[stop - quarter - 1] - time_s[start + quarter]
    if change > max(band[start] / 2, _KNOB_RATE * level[start] * seconds):
        jumps = np.abs(np.diff(inner))
        if jumps.max() < change / 2 and jumps.sum() < 3 * change:
            return start
    if stop == len(level):
        return stop
    tail = level[max(start, stop - max(size // 2, 10)) : stop]
    usual = quick_median(tail)
    towards_next = (tail - usual) * np.sign(level[stop] - usual)
    scatter = 5 * quick_median(np.abs(tail - usual)) or 1.5 * flicker_of(level[start:stop])
    settled = towards_next <= max(scatter, 1e-3 * usual)
    return stop - int(settled[::-1].argmax())
