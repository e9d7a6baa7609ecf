"""One clock that runs forwards from zero, whatever the logger's did."""

from dataclasses import replace

import numpy as np

from smawire.physics import Array
from smawire.readers.log import Notes, Scans

_METER_WRAP_S = 100_000.0  # the 2700's timer ends at 99,999.99 s


def put_in_order(scans: Scans, notes: Notes) -> Scans:
    """Each scan once, oldest first, with time from zero; or without time if it has none to use."""
    if scans.time_s is not None:
        known = np.isfinite(scans.time_s)
        if 2 * known.sum() <= len(known):
            scans = replace(scans, time_s=None)
        elif not known.all():
            notes.warn_lines("unreadable_times", scans.lines[~known])
            scans = scans.rows(known)
    if scans.time_s is None:
        return without_second_dump(scans, notes)
    if np.all(scans.time_s[1:] > scans.time_s[:-1]):
        return replace(scans, time_s=scans.time_s - scans.time_s[0])
    gaps = np.diff(scans.time_s)
    if np.ptp(scans.time_s) == 0 or _restarts_every_scan(scans.time_s):
        return without_second_dump(replace(scans, time_s=None), notes)
    if len(gaps) > 1 and np.mean(gaps < 0) > 0.9:
        notes.detected.append("newest scan first")
        scans = scans.rows(slice(None, None, -1))
    scans = _without_repeats(scans, notes)
    return replace(scans, time_s=_elapsed(scans, notes))


def _restarts_every_scan(time_s: Array) -> bool:
    return bool(
        len(time_s) > 3 and np.abs(time_s).max() < 1 and np.mean(np.diff(time_s) < 0) > 0.25
    )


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
    assert scans.time_s is not None
    repeated = np.zeros(len(scans.lines), dtype=bool)
    behind = scans.time_s < np.maximum.accumulate(scans.time_s)
    if behind.any() or np.mean(np.diff(scans.time_s) == 0) < 0.1:  # else the clock is just coarse
        rows = np.column_stack([scans.time_s, _matrix(scans)])
        repeated[:] = True
        repeated[np.unique(rows, axis=0, return_index=True)[1]] = False
    return _drop(scans, repeated, notes)


def _elapsed(scans: Scans, notes: Notes) -> Array:
    assert scans.time_s is not None
    gaps = np.diff(scans.time_s)
    period = scans.wrap_s or _METER_WRAP_S
    wrapped = (gaps < -0.9 * period) & (gaps > -period)
    gaps[wrapped] += period
    if wrapped.any():
        notes.detected.append(f"a clock that wraps after {period:g} s")
    back = gaps < 0
    notes.warn_lines("clock_jumps_back", scans.lines[1:][back])
    gaps[back] = np.median(gaps[gaps > 0]) if np.any(gaps > 0) else 1.0
    elapsed = np.append(0.0, np.cumsum(gaps))
    ticks = np.flatnonzero(gaps > 0) + 1
    if len(ticks) == len(gaps) or not len(ticks):
        return elapsed
    notes.warn("coarse_clock")
    if len(ticks) == 1:
        ticks = np.append(0, ticks)
    rate = (elapsed[ticks[-1]] - elapsed[ticks[0]]) / (ticks[-1] - ticks[0])
    rows = np.arange(len(elapsed))
    spread = np.interp(rows, ticks, elapsed[ticks]) + rate * (rows - rows.clip(*ticks[[0, -1]]))
    return spread - spread[0]
