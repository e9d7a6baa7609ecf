"""One clock that runs forwards from zero, whatever the logger's did."""

from dataclasses import replace

import numpy as np

from smawire.model.findings import Topic
from smawire.physics import Array
from smawire.readers.log import (
    A_FEW_DO_NO_HARM,
    DOUBTFUL_CLOCK,
    NOT_SCANS,
    TIME_DIGITS,
    Clock,
    Notes,
    Scans,
)

_NEWEST_FIRST = 0.9  # of the steps, going backwards
_METER_WRAP_S = 100_000.0  # the 2700's timer ends at 99,999.99 s
_STUCK = 3  # times the usual number of scans to a tick
_COARSE = 0.1  # of the scans share the time of the one before
_LEAST_DUMP = 5  # scans that differ; fewer may repeat by chance
MENDED = Topic("a mended clock", DOUBTFUL_CLOCK.advice)
REPEATED = Topic("repeated scans", A_FEW_DO_NO_HARM)


def put_in_order(scans: Scans, notes: Notes) -> Scans:
    """Each scan once, oldest first, with time from zero."""
    if (clock := scans.clock) is None:
        return without_second_dump(scans, notes)
    time_s = clock.seconds
    if np.all(time_s[1:] > time_s[:-1]):
        elapsed = (time_s - time_s[0]).round(TIME_DIGITS) if time_s[0] else time_s
        return replace(scans, clock=replace(clock, seconds=elapsed))
    known = np.isfinite(time_s)
    rest = "skipped for want of a readable time"
    notes.count("unreadable_times", scans.lines[~known], "line", rest, NOT_SCANS)
    rows, gaps = np.flatnonzero(known), np.diff(time_s[known])
    if len(gaps) > 1 and np.sum(gaps < 0) > max(_NEWEST_FIRST * np.count_nonzero(gaps), 1):
        text = f"{clock.name} runs backwards, so the rows were read from the last to the first"
        notes.warn("newest_first", text, DOUBTFUL_CLOCK)
        rows = rows[::-1]
    rows = _once(scans, rows, _are_repeats(scans, rows, time_s[rows]), notes)
    elapsed = _elapsed(clock.rows(rows), scans.lines[rows], notes).round(TIME_DIGITS)
    return replace(scans.rows(rows), clock=replace(clock.rows(rows), seconds=elapsed))


def ticks_of(time_s: Array) -> tuple[Array, Array, Array]:
    """For each run of equal times: its first row, its length, and whether the clock was stuck."""
    first = np.flatnonzero(np.diff(time_s, prepend=np.inf))
    counts = np.diff(first, append=len(time_s))
    others = np.delete(counts, counts.argmax())
    return first, counts, counts > _STUCK * (np.median(others) if len(others) else 0)


def _matrix(scans: Scans) -> Array:
    return np.nan_to_num(np.column_stack([c.values for c in scans.channels]), nan=np.inf)


def _once(scans: Scans, rows: Array, repeated: Array, notes: Notes) -> Array:
    notes.count(
        "repeated_scans", scans.lines[rows[repeated]], "repeated scan", "read once", REPEATED
    )
    return rows[~repeated]


def without_second_dump(scans: Scans, notes: Notes) -> Scans:
    """With no clock to tell, a buffer dumped twice shows as the whole log starting over."""
    first = scans.channels[0].values
    starts = np.flatnonzero(first[_LEAST_DUMP : len(first) // 2 + 1] == first[0]) + _LEAST_DUMP
    for start in starts[-20:][::-1]:
        repeats = all(
            np.array_equal(c.values[:start], c.values[start : 2 * start], equal_nan=True)
            for c in scans.channels
        )
        # Readings that hardly vary, or that cycle, repeat by themselves.
        varied = repeats and len(np.unique(_matrix(scans)[:start], axis=0))
        if varied >= _LEAST_DUMP and 2 * varied > start:
            rows = np.arange(len(first))
            return without_second_dump(scans.rows(_once(scans, rows, rows < start, notes)), notes)
    return scans


def _are_repeats(scans: Scans, rows: Array, time_s: Array) -> Array:
    """The same readings at the same time, unless it is only that the clock has not moved on."""
    repeated, gaps = np.zeros(len(rows), dtype=bool), np.diff(time_s)
    is_fine = len(gaps) and 0 < np.mean(gaps == 0) < _COARSE
    if is_fine or np.any(gaps < 0):
        first, counts, is_stuck = ticks_of(time_s)
        # Within a tick, scans differ by their place in it; under a stuck clock, by their row.
        place = np.arange(len(rows)) - np.repeat(first * ~is_stuck, counts)
        place *= np.repeat(is_stuck | (not is_fine), counts)
        keys = np.column_stack([time_s, place, _matrix(scans)[rows]])
        repeated[:] = True
        repeated[np.unique(keys, axis=0, return_index=True)[1]] = False
    return repeated


def _elapsed(clock: Clock, lines: Array, notes: Notes) -> Array:
    gaps, period = np.diff(clock.seconds), clock.wrap_s or _METER_WRAP_S
    wrapped = (gaps < -0.9 * period) & (gaps > -period)
    gaps[wrapped] += period
    if wrapped.any():
        notes.detected.append(f"a clock that wraps after {period:g} s")
    back = gaps < 0
    rest = "back in time taken as one usual interval"
    notes.count("clock_jumps_back", lines[1:][back], "jump", rest, MENDED)
    gaps[back] = np.median(gaps[gaps > 0]) if np.any(gaps > 0) else 1.0
    elapsed = np.append(0.0, np.cumsum(gaps))
    return elapsed if gaps.all() or not gaps.any() else _spread(elapsed, lines, notes)


def _spread(elapsed: Array, lines: Array, notes: Notes) -> Array:
    """Scans that share a stamp, spread over one tick. The first of each stays, as does a pause."""
    first, counts, is_stuck = ticks_of(elapsed)
    rest = "under a clock that stands still, taken to be evenly spaced"
    notes.count("clock_stuck", lines[np.repeat(is_stuck, counts)], "scan", rest, MENDED)
    if np.any(counts[~is_stuck] > 1):
        text = "the clock is coarser than the scans, which were spread between its ticks"
        notes.warn("coarse_clock", text, MENDED)
    room, usual = np.diff(elapsed[first]), np.median(counts[:-1])
    span = np.quantile(room, 0.25, method="lower") * np.where(is_stuck, counts / usual, 1)
    # The log may end within its last tick.
    interval = np.minimum(np.append(room, np.inf), span) / np.append(
        counts[:-1], max(counts[-1], usual)
    )
    place = np.arange(len(elapsed)) - np.repeat(first, counts)
    return elapsed + place * np.repeat(interval, counts)
