"""Choose which of a file's clocks to believe.

A count is a column of plain numbers, such as elapsed seconds. A stamp is the computer's date and
time. The rule is to take the first count that runs one way and agrees with the stamp. If there is
no such count, the stamp is taken.
"""

from dataclasses import replace
from enum import Enum

import numpy as np

from smawire.physics import Array
from smawire.readers.clock.order import ticks_of
from smawire.readers.log import UNCERTAIN_CLOCK, Clock, Notes
from smawire.settings.logs import NONE

_MOST_CONTRARY_SHARE = 0.25  # of a clock's steps may go against the others
_SPAN_TOLERANCE = 0.02  # as a share of the span, within which two clocks agree
_TOLERANCE_IN_TICKS = 1.5  # added to that, because a coarse clock cannot agree any better


class ClockFault(Enum):
    """Why a column cannot be the clock. Each value completes a sentence about the column."""

    NO_TIMES = "holds no times that change"
    BACK_AND_FORTH = "goes back and forth"
    STANDS_STILL = "stands still"


def choose_clock(clocks: list[Clock], stamp: Clock | None, notes: Notes) -> Clock | None:
    """Return the clock to use, or None if none can be used.

    `clocks` holds the candidates, with the likeliest first. If `stamp` is a candidate, it is the
    last of them. A warning names each clock that is faulty or disagrees.
    """
    usable = []
    warnings = []
    for clock in clocks:
        fault = fault_of(clock)
        if fault is None:
            usable.append(clock)
        elif fault is not ClockFault.NO_TIMES:  # such a column never was a clock
            warnings.append(("clock_faulty", f"{clock.name} {fault.value}, and is not used"))
    chosen = usable[0] if usable else None
    if len(usable) > 1:
        first = usable[0]
        other = usable[-1] if usable[-1] is stamp else usable[1]
        if not agree(first, other):
            chosen = other if other is stamp else first
            spans = f"{_span_text(first)} and {_span_text(other)}"
            warnings.append(("clocks_disagree", f"{spans}; {chosen.name} is used"))
    for kind, text in warnings:
        notes.warn_of_guess(kind, text, UNCERTAIN_CLOCK, clock=chosen.name if chosen else NONE)
    return chosen


def with_calendar(clock: Clock, stamp: Clock | None) -> Clock:
    """Return the clock with the stamp's calendar times, by which two instruments are joined."""
    if stamp is None or stamp is clock or fault_of(stamp):
        return clock
    return replace(clock, moments=stamp.moments)


def fault_of(clock: Clock) -> ClockFault | None:
    """Return why the clock cannot be used, or None if it runs one way but for a few restarts."""
    later = clock.seconds[1:]
    earlier = clock.seconds[:-1]
    step_count = len(later)
    forwards = np.count_nonzero(later > earlier)
    backwards = np.count_nonzero(later < earlier)
    moves = forwards + backwards
    is_readable = 2 * np.count_nonzero(np.isfinite(clock.seconds)) > len(clock.seconds)
    if not is_readable or (step_count and not moves):
        return ClockFault.NO_TIMES
    if min(forwards, backwards) > max(_MOST_CONTRARY_SHARE * moves, 1):
        return ClockFault.BACK_AND_FORTH
    if moves < step_count / 2:  # it is either coarser than the scans, or stuck
        ticks = ticks_of(clock.seconds)
        stuck_rows = ticks.row_counts[ticks.is_stuck].sum()
        if stuck_rows > step_count / 2:
            return ClockFault.STANDS_STILL
    return None


def agree(first: Clock, second: Clock) -> bool:
    """Return whether two clocks span the same time, within 2 % and the coarser one's tick."""
    first_steps = _steps_s(first)
    second_steps = _steps_s(second)
    tick_s = max(np.median(steps) if len(steps) else 0 for steps in (first_steps, second_steps))
    tolerance_s = _SPAN_TOLERANCE * first_steps.sum() + _TOLERANCE_IN_TICKS * tick_s
    return bool(abs(first_steps.sum() - second_steps.sum()) <= tolerance_s)


def _span_text(clock: Clock) -> str:
    return f"{clock.name} spans {_steps_s(clock).sum():.4g} s"


def _steps_s(clock: Clock) -> Array:
    """Return the sizes of the clock's steps in its usual direction, leaving out restarts."""
    steps = np.diff(clock.seconds[np.isfinite(clock.seconds)])
    forwards = steps[steps > 0]
    backwards = steps[steps < 0]
    return forwards if len(forwards) >= len(backwards) else -backwards
