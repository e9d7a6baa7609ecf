"""One clock that runs forwards from zero, whatever the logger's did."""

from dataclasses import replace

import numpy as np

from smawire.physics import Array
from smawire.readers.log import Clock, Notes, Scans

TIME_DIGITS = 6  # so that a difference of stamps is 0.5, and not 0.49999999999
_NEWEST_FIRST = 0.9  # of the steps, going backwards
_METER_WRAP_S = 100_000.0  # the 2700's timer ends at 99,999.99 s


def put_in_order(scans: Scans, notes: Notes) -> Scans:
    """Each scan once, oldest first, with time from zero."""
    if scans.clock is None:
        return without_second_dump(scans, notes)
    if not (known := np.isfinite(scans.clock.seconds)).all():
        notes.warn_lines("unreadable_times", scans.lines[~known])
        scans = scans.rows(known)
    time_s = _clock(scans).seconds
    if np.all(time_s[1:] > time_s[:-1]):
        elapsed = (time_s - time_s[0]).round(TIME_DIGITS) if time_s[0] else time_s
        return replace(scans, clock=replace(_clock(scans), seconds=elapsed))
    gaps = np.diff(time_s)
    if len(gaps) > 1 and np.sum(gaps < 0) > max(_NEWEST_FIRST * np.count_nonzero(gaps), 1):
        notes.warn("newest_first", clock=_clock(scans).name)
        scans = scans.rows(slice(None, None, -1))
    scans = _without_repeats(scans, notes)
    return replace(
        scans, clock=replace(_clock(scans), seconds=_elapsed(scans, notes).round(TIME_DIGITS))
    )


def _clock(scans: Scans) -> Clock:
    assert scans.clock is not None
    return scans.clock


def _matrix(scans: Scans) -> Array:
    return np.nan_to_num(np.column_stack([c.values for c in scans.channels]), nan=np.inf)


def _drop(scans: Scans, repeated: Array, notes: Notes) -> Scans:
    notes.warn_lines("repeated_scans", scans.lines[repeated])
    return scans.rows(~repeated)


def without_second_dump(scans: Scans, notes: Notes) -> Scans:
    """With no clock to tell, a buffer dumped twice shows as the whole log starting over."""
    first = scans.channels[0].values
    for start in np.flatnonzero(first[5 : len(first) // 2 + 1] == first[0])[-20:][::-1] + 5:
        repeats = all(
            np.array_equal(c.values[:start], c.values[start : 2 * start], equal_nan=True)
            for c in scans.channels
        )
        # Readings that never vary, or that cycle, repeat by themselves.
        if repeats and 2 * len(np.unique(_matrix(scans)[:start], axis=0)) > start:
            return without_second_dump(_drop(scans, np.arange(len(first)) < start, notes), notes)
    return scans


def _without_repeats(scans: Scans, notes: Notes) -> Scans:
    time_s = _clock(scans).seconds
    repeated = np.zeros(len(scans.lines), dtype=bool)
    behind = time_s < np.maximum.accumulate(time_s)
    if behind.any() or np.mean(np.diff(time_s) == 0) < 0.1:  # else the clock is just coarse
        rows = np.column_stack([time_s, _matrix(scans)])
        repeated[:] = True
        repeated[np.unique(rows, axis=0, return_index=True)[1]] = False
    return _drop(scans, repeated, notes)


def _elapsed(scans: Scans, notes: Notes) -> Array:
    gaps = np.diff(_clock(scans).seconds)
    period = _clock(scans).wrap_s or _METER_WRAP_S
    wrapped = (gaps < -0.9 * period) & (gaps > -period)
    gaps[wrapped] += period
    if wrapped.any():
        notes.detected.append(f"a clock that wraps after {period:g} s")
    back = gaps < 0
    notes.warn_lines("clock_jumps_back", scans.lines[1:][back])
    gaps[back] = np.median(gaps[gaps > 0]) if np.any(gaps > 0) else 1.0
    elapsed = np.append(0.0, np.cumsum(gaps))
    if gaps.all() or not gaps.any():
        return elapsed
    notes.warn("coarse_clock")
    return _spread(elapsed)


def _spread(elapsed: Array) -> Array:
    """Scans that share a stamp, spread over one tick. The first of each stays, as does a pause."""
    stamps, first, which, counts = np.unique(
        elapsed, return_index=True, return_inverse=True, return_counts=True
    )
    room = np.diff(stamps)
    tick = np.quantile(room, 0.25, method="lower")
    counts[-1] = max(counts[-1], np.median(counts[:-1]))  # the log may end within its last tick
    interval = np.minimum(np.append(room, tick), tick) / counts
    return elapsed + (np.arange(len(elapsed)) - first[which]) * interval[which]
