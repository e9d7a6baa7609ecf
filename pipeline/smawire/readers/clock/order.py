"""Give the scans one clock that runs forwards from zero, whatever the logger's clock did."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from smawire.model.findings import Topic
from smawire.physics import Array
from smawire.readers.log import (
    A_FEW_DO_NO_HARM,
    NOT_SCANS,
    TIME_DIGITS,
    UNCERTAIN_CLOCK,
    Clock,
    Notes,
    Scans,
)

MENDED = Topic("a mended clock", UNCERTAIN_CLOCK.advice)
REPEATED = Topic("repeated scans", A_FEW_DO_NO_HARM)

_NEWEST_FIRST_SHARE = 0.9  # of the steps go backwards in a log that has its newest scan first
_METER_WRAP_S = 100_000.0  # the timer of the Keithley 2700 ends at 99,999.99 s
_LEAST_WRAP_SHARE = 0.9  # of its period, by which a clock falls back when it wraps
_STUCK_FACTOR = 3  # times the usual number of scans in a tick
_COARSE_SHARE = 0.1  # of the scans have the time of the one before, under a coarse clock
_LEAST_DUMP_SCANS = 5  # that differ from each other; fewer may repeat by chance
_MOST_DUMP_LENGTHS_TRIED = 20


class Ticks(NamedTuple):
    """The ticks of a clock. A tick is a group of rows, one after another, with the same time."""

    first_rows: Array
    row_counts: Array
    is_stuck: Array  # the tick has far more rows than the others, so the clock stood still


def put_in_order(scans: Scans, notes: Notes) -> Scans:
    """Return each scan once, with the oldest first and the clock in seconds from zero.

    Whatever is dropped, reversed or mended gets a warning.
    """
    clock = scans.clock
    if clock is None:
        return without_second_dump(scans, notes)
    time_s = clock.seconds
    if np.all(time_s[1:] > time_s[:-1]):  # the usual case, which needs no mending
        elapsed_s = (time_s - time_s[0]).round(TIME_DIGITS) if time_s[0] else time_s
        return replace(scans, clock=replace(clock, seconds=elapsed_s))

    has_time = np.isfinite(time_s)
    rest = "without a readable time skipped"
    notes.count("unreadable_times", scans.lines[~has_time], "line", rest, NOT_SCANS)
    rows = np.flatnonzero(has_time)
    steps = np.diff(time_s[rows])
    if np.sum(steps < 0) > max(_NEWEST_FIRST_SHARE * np.count_nonzero(steps), 1):
        text = f"{clock.name} runs backwards, so the rows were read from the last to the first"
        notes.warn("newest_first", text, UNCERTAIN_CLOCK)
        rows = rows[::-1]
    is_repeat = _find_repeats(scans, rows, time_s[rows])
    _warn_of_repeats(scans.lines[rows[is_repeat]], notes)
    rows = rows[~is_repeat]
    clock = clock.rows(rows)
    elapsed_s = _elapsed_s(clock, scans.lines[rows], notes).round(TIME_DIGITS)
    return replace(scans.rows(rows), clock=replace(clock, seconds=elapsed_s))


def ticks_of(time_s: Array) -> Ticks:
    """Return the groups of rows that have the same time."""
    first_rows = np.flatnonzero(np.diff(time_s, prepend=np.inf))
    row_counts = np.diff(first_rows, append=len(time_s))
    without_longest = np.delete(row_counts, row_counts.argmax())
    usual_count = np.median(without_longest) if len(without_longest) else 0
    return Ticks(first_rows, row_counts, row_counts > _STUCK_FACTOR * usual_count)


def without_second_dump(scans: Scans, notes: Notes) -> Scans:
    """Return the scans without their first part, if the log starts again with the same readings.

    That happens when a meter's buffer is dumped twice. The clock is not used to find it.
    """
    first_channel = scans.channels[0].values
    scan_count = len(first_channel)
    restarts = np.flatnonzero(first_channel[: scan_count // 2 + 1] == first_channel[0])
    restarts = restarts[restarts >= _LEAST_DUMP_SCANS]
    for length in restarts[-_MOST_DUMP_LENGTHS_TRIED:][::-1]:
        is_repeated = all(
            np.array_equal(
                channel.values[:length], channel.values[length : 2 * length], equal_nan=True
            )
            for channel in scans.channels
        )
        if not is_repeated:
            continue
        # Readings that hardly vary, or that cycle, repeat by themselves.
        distinct_scans = len(np.unique(_readings_matrix(scans)[:length], axis=0))
        if distinct_scans >= _LEAST_DUMP_SCANS and 2 * distinct_scans > length:
            _warn_of_repeats(scans.lines[:length], notes)
            return without_second_dump(scans.rows(np.arange(length, scan_count)), notes)
    return scans


def _readings_matrix(scans: Scans) -> Array:
    """Return a row of readings for each scan. NaN becomes infinity, so that it equals itself."""
    matrix = np.column_stack([channel.values for channel in scans.channels])
    return np.nan_to_num(matrix, nan=np.inf)


def _warn_of_repeats(lines: Array, notes: Notes) -> None:
    notes.count("repeated_scans", lines, "repeated scan", "read once", REPEATED)


def _find_repeats(scans: Scans, rows: Array, time_s: Array) -> Array:
    """Return for each of `rows` whether an earlier one has the same time and the same readings.

    Under a coarse or stuck clock, equal scans with one time are not repeats, since the readings
    may simply be steady. `time_s` has one time for each of `rows`.
    """
    steps = np.diff(time_s)
    has_a_few_equal_times = len(steps) > 0 and 0 < np.mean(steps == 0) < _COARSE_SHARE
    if not has_a_few_equal_times and not np.any(steps < 0):
        return np.zeros(len(rows), dtype=bool)
    ticks = ticks_of(time_s)
    row_numbers = np.arange(len(rows))
    # Rows that differ in `place` are never repeats of each other.
    if has_a_few_equal_times:
        place = np.zeros(len(rows))
    else:
        place = row_numbers - np.repeat(ticks.first_rows, ticks.row_counts)
    place = np.where(np.repeat(ticks.is_stuck, ticks.row_counts), row_numbers, place)
    keys = np.column_stack([time_s, place, _readings_matrix(scans)[rows]])
    _, first_occurrences = np.unique(keys, axis=0, return_index=True)
    is_repeat = np.ones(len(rows), dtype=bool)
    is_repeat[first_occurrences] = False
    return is_repeat


def _elapsed_s(clock: Clock, lines: Array, notes: Notes) -> Array:
    """Return the seconds since the first row, across wraps, restarts and equal times.

    `lines` holds each row's line in the file, for the warnings.
    """
    steps = np.diff(clock.seconds)
    period_s = clock.wrap_s or _METER_WRAP_S
    is_wrap = (steps < -_LEAST_WRAP_SHARE * period_s) & (steps > -period_s)
    steps[is_wrap] += period_s
    if is_wrap.any():
        notes.detected.append(f"a clock that wraps after {period_s:g} s")
    is_restart = steps < 0
    rest = "back in time taken as one usual interval"
    notes.count("clock_jumps_back", lines[1:][is_restart], "jump", rest, MENDED)
    steps[is_restart] = np.median(steps[steps > 0]) if np.any(steps > 0) else 1.0
    elapsed_s = np.append(0.0, np.cumsum(steps))
    if np.any(steps == 0) and np.any(steps > 0):
        return _spread_over_ticks(elapsed_s, lines, notes)
    return elapsed_s


def _spread_over_ticks(elapsed_s: Array, lines: Array, notes: Notes) -> Array:
    """Return the times with the scans of each tick spaced evenly within that tick.

    The first scan of each tick keeps its time, and a pause in the log stays a pause.
    """
    first_rows, row_counts, is_stuck = ticks_of(elapsed_s)
    rest = "under a clock that stands still, taken to be evenly spaced"
    notes.count("clock_stuck", lines[np.repeat(is_stuck, row_counts)], "scan", rest, MENDED)
    if np.any(row_counts[~is_stuck] > 1):
        text = "the clock is coarser than the scans, which were spread between its ticks"
        notes.warn("coarse_clock", text, MENDED)

    until_next_tick_s = np.diff(elapsed_s[first_rows])
    usual_tick_s = np.quantile(until_next_tick_s, 0.25, method="lower")  # unmoved by pauses
    usual_count = np.median(row_counts[:-1])
    duration_s = usual_tick_s * np.where(is_stuck, row_counts / usual_count, 1)
    duration_s = np.minimum(duration_s, np.append(until_next_tick_s, np.inf))
    # The log may end before its last tick does.
    full_counts = np.append(row_counts[:-1], max(row_counts[-1], usual_count))
    interval_s = duration_s / full_counts
    place_in_tick = np.arange(len(elapsed_s)) - np.repeat(first_rows, row_counts)
    return elapsed_s + place_in_tick * np.repeat(interval_s, row_counts)
