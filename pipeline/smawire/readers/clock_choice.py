"""Which of a file's clocks to believe.

The rule: the first count of elapsed time that runs one way and agrees with the computer's time
stamp. If there is no such count, the stamp. Whatever is passed over for a fault is named.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from smawire.readers.log import Clock, Notes

_SAW_TOOTH = 0.25  # of the steps, going against the others
_AGREE = 0.02


def choose_clock(counts: list[Clock], stamp: Clock | None, notes: Notes) -> Clock | None:
    stamp = stamp if stamp and _is_usable(stamp, notes) else None
    usable = (count for count in counts if _is_usable(count, notes))
    chosen = _believed(next(usable, None), stamp, usable, notes)
    if chosen:
        notes.detected.append(f"time from {chosen.name}")
    return replace(chosen, moments=stamp.moments) if chosen and stamp else chosen


def _believed(
    count: Clock | None, stamp: Clock | None, others: Iterator[Clock], notes: Notes
) -> Clock | None:
    other = stamp or next(others, None)
    if not (count and other) or _agree(count, other):
        return count or stamp
    spans = [(one.name, _span(one)) for one in (count, other)]
    notes.warn("clocks_disagree", spans=spans, used=(stamp or count).name)
    return stamp or count


def _is_usable(clock: Clock, notes: Notes) -> bool:
    is_readable = 2 * int(np.count_nonzero(np.isfinite(clock.seconds))) > len(clock.seconds)
    return is_readable and _runs(clock, notes)


def _runs(clock: Clock, notes: Notes) -> bool:
    """One way, apart from a restart or two. It may stand still or saw-tooth instead."""
    later, earlier = clock.seconds[1:], clock.seconds[:-1]
    forwards, backwards = np.count_nonzero(later > earlier), np.count_nonzero(later < earlier)
    if not forwards and not backwards:
        return len(later) == 0
    if min(forwards, backwards) > max(_SAW_TOOTH * (forwards + backwards), 1):
        notes.warn("clock_saw_tooths", clock=clock.name)
        return False
    return True


def _steps(clock: Clock) -> np.ndarray:
    """Its steps in its usual direction; one the other way is a wrap or a restart."""
    steps = np.diff(clock.seconds[np.isfinite(clock.seconds)])
    return np.abs(steps[steps > 0] if (steps > 0).sum() >= (steps < 0).sum() else steps[steps < 0])


def _span(clock: Clock) -> float:
    return float(_steps(clock).sum())


def _agree(first: Clock, second: Clock) -> bool:
    tick = max(np.median(steps) if len(steps) else 0 for steps in map(_steps, (first, second)))
    return bool(abs(_span(first) - _span(second)) <= _AGREE * _span(first) + 1.5 * tick)
