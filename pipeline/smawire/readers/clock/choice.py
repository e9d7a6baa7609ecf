"""Which of a file's clocks to believe.

The rule: the first count of elapsed time that runs one way and agrees with the computer's time
stamp. If there is no such count, the stamp. Whatever is passed over for a fault is named.
"""

from dataclasses import replace

import numpy as np

from smawire.physics import Array
from smawire.readers.clock.order import ticks_of
from smawire.readers.log import DOUBTFUL_CLOCK, Clock, Notes
from smawire.settings.logs import NONE

_SAW_TOOTH = 0.25  # of the steps, going against the others
_AGREE = 0.02


def choose_clock(clocks: list[Clock], stamp: Clock | None, notes: Notes) -> Clock | None:
    """`stamp` may be the last of `clocks`."""
    faults = [(clock, fault_of(clock)) for clock in clocks]
    usable = [clock for clock, fault in faults if fault is None]
    doubts = [
        ("clock_faulty", f"{c.name} {fault}, and is not used") for c, fault in faults if fault
    ]
    chosen = next(iter(usable), None)
    if len(usable) > 1:
        first, other = usable[0], usable[-1] if usable[-1] is stamp else usable[1]
        if not agree(first, other):
            chosen = other if other is stamp else first
            spans = " and ".join(f"{c.name} spans {_steps(c).sum():.4g} s" for c in (first, other))
            doubts.append(("clocks_disagree", f"{spans}; {chosen.name} is used"))
    for kind, text in doubts:
        notes.doubt(kind, text, DOUBTFUL_CLOCK, clock=chosen.name if chosen else NONE)
    return chosen


def by_calendar(clock: Clock, stamp: Clock | None) -> Clock:
    """With the moments of the stamp, by which the logs of two instruments are joined."""
    is_dated = stamp is not None and stamp is not clock and fault_of(stamp) is None
    return replace(clock, moments=stamp.moments) if stamp and is_dated else clock


def fault_of(clock: Clock) -> str | None:
    """None if it runs one way, but for a restart or two. Empty if it never was a clock."""
    later, earlier = clock.seconds[1:], clock.seconds[:-1]
    forwards, backwards = np.count_nonzero(later > earlier), np.count_nonzero(later < earlier)
    is_readable = 2 * np.count_nonzero(np.isfinite(clock.seconds)) > len(clock.seconds)
    if not is_readable or (len(later) and not forwards + backwards):
        return ""
    if min(forwards, backwards) > max(_SAW_TOOTH * (forwards + backwards), 1):
        return "goes back and forth"
    if 2 * (forwards + backwards) < len(later):
        _, counts, is_stuck = ticks_of(clock.seconds)
        if 2 * counts[is_stuck].sum() > len(later):
            return "stands still"
    return None


def _steps(clock: Clock) -> Array:
    """Its steps in its usual direction; one the other way is a wrap or a restart."""
    steps = np.diff(clock.seconds[np.isfinite(clock.seconds)])
    return np.abs(steps[steps > 0] if (steps > 0).sum() >= (steps < 0).sum() else steps[steps < 0])


def agree(first: Clock, second: Clock) -> bool:
    ours, theirs = _steps(first), _steps(second)
    tick = max(np.median(steps) if len(steps) else 0 for steps in (ours, theirs))
    return bool(abs(ours.sum() - theirs.sum()) <= _AGREE * ours.sum() + 1.5 * tick)
