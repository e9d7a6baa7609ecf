"""Whether two instruments' clocks agree, judged by what each saw when the current changed."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from smawire.physics import Array

_NOISE_MULTIPLE = 10  # a real change is this many times the usual one between two readings
_LEAST_CHANGE = 0.01  # of the largest reading
_POSSIBLE_SPIKES = 4  # this many of the highest readings may be wrong

# For the steps of voltage and current.
_TICKS_PER_WIDTH = 8
_MOST_TICKS = 1_000_000
_MOST_CANDIDATES = 200
_LARGE_JUMP = 0.12  # of the largest; the transformation changes the resistance by less
_UNSEEN_COST = 0.25  # a step outside the other log's time counts this much of one that disagrees
_AS_GOOD = 0.1  # offsets fit equally well within this share of what the largest step can cost,
_BY_CHANCE = 3.0  # plus this many standard deviations of the cost
_MOST_MISFIT = 0.25  # of the steps' squares; a changing resistance explains no more
_LEAST_SEEN = 0.25  # of the steps' squares must lie where both logs run
_LEAST_OFFSET = 0.75  # of the two scan intervals together; the scans alone can fake up to 0.5

# For the bends of the temperature.
_MOST_CHANGES = 30
_OFFSETS_PER_SCAN = 2  # that are tried
_MOST_OFFSETS_TRIED = 4000
_CLEARLY_BETTER = 2.0  # times the bend with no offset
_BEYOND_CHANCE = 8.0  # times the median bend over all the offsets tried


class Series(NamedTuple):
    """The readings of one channel, none of them missing, and their times."""

    time_s: Array
    values: Array


@dataclass(frozen=True)
class Changes:
    """The changes of a current, in order of time."""

    before_s: Array  # the time of the last reading before each
    after_s: Array  # the time of the first reading after each
    heating: Array  # the change of the current's square

    @property
    def middle_s(self) -> Array:
        """The time halfway between the readings before and after each."""
        return (self.before_s + self.after_s) / 2


NO_CHANGES = Changes(np.empty(0), np.empty(0), np.empty(0))


def changes_of(current: Series, tolerance: float) -> Changes:
    """Return the jumps of a current that exceed both its noise and `tolerance` times its size."""
    if len(current.values) < 2:
        return NO_CHANGES
    size = np.abs(current.values)
    jumps = np.abs(np.diff(current.values))
    least_jump = max(_NOISE_MULTIPLE * np.median(jumps), _LEAST_CHANGE * size.max())
    rows = np.flatnonzero(jumps > np.maximum(tolerance * size[1:], least_jump))
    return Changes(current.time_s[rows], current.time_s[rows + 1], np.diff(size**2)[rows])


def step_offset_s(current: Series, voltage: Series) -> float:
    """Return the seconds to add to the current's clock, for it to step when the voltage does.

    It is 0 if the steps agree with no offset, or if either log has none. It is NaN if no offset
    brings them together, or if several do. Every step of both logs counts, so a programme of many
    equal cycles is matched by its beginning and its end.
    """
    if not (current.values.any() and voltage.values.any()):
        return 0.0
    current = _as_share_of_highest(current)
    voltage = _as_share_of_highest(voltage)
    if not (len(_large_jumps_s(current)) and len(_large_jumps_s(voltage))):
        return 0.0
    # A step lies within one scan of where each instrument shows it.
    width_s = float(np.median(np.diff(current.time_s)) + np.median(np.diff(voltage.time_s)))
    offsets_s = np.append(0.0, _candidate_offsets_s(current, voltage, width_s))
    current_steps, voltage_steps, is_seen = _steps_side_by_side(
        current, voltage, offsets_s, width_s
    )

    # Each of these has a row for each offset. A step is "seen" where both logs run.
    squares = np.maximum(current_steps**2, voltage_steps**2)
    misfits = np.where(is_seen, (current_steps - voltage_steps) ** 2, 0)
    misfit = misfits.sum(axis=1)
    seen = np.where(is_seen, squares, 0).sum(axis=1)
    unseen = squares.sum(axis=1) - seen
    is_in_step = (misfit <= _MOST_MISFIT * seen) & (seen >= _LEAST_SEEN * (seen + unseen))
    cost = misfit + _UNSEEN_COST * unseen
    best = cost.argmin()
    scatter = misfits[best].std() * np.sqrt(misfits.shape[1])
    margin = _AS_GOOD * squares[best].max() + _BY_CHANCE * scatter

    is_no_offset = np.abs(offsets_s) < _LEAST_OFFSET * width_s
    if (is_no_offset & is_in_step & (misfit <= misfit[best] + margin)).any():
        return 0.0
    is_rival = (cost <= cost[best] + margin) & (np.abs(offsets_s - offsets_s[best]) > 2 * width_s)
    if not is_in_step[best] or is_rival.any():
        return np.nan
    offset_s = offsets_s[best]
    decimals = 1 - int(np.floor(np.log10(width_s / 2)))  # to about a tenth of a scan
    return round(float(offset_s), decimals)


def _as_share_of_highest(channel: Series) -> Series:
    """Return the size of each reading as a share of the channel's highest level, from 0 to 1."""
    size = np.abs(channel.values)
    highest_readings = np.sort(size)[-_POSSIBLE_SPIKES - 1 :]
    highest = highest_readings[0] or size.max()  # the fifth highest, unless that is zero
    return Series(channel.time_s, np.minimum(size / highest, 1))


def _step_around(channel: Series, times_s: Array, width_s: float) -> Array:
    """Return how much a channel changes from `width_s` before each time to `width_s` after it."""
    return np.interp(times_s + width_s, *channel) - np.interp(times_s - width_s, *channel)


def _candidate_offsets_s(current: Series, voltage: Series, width_s: float) -> Array:
    """Return the offsets at the peaks of the two channels' cross-correlation, the highest first.

    What is correlated is each channel's change from `width_s` before to `width_s` after each time.
    """
    longest_s = max(np.ptp(current.time_s), np.ptp(voltage.time_s))
    tick_s = max(width_s / _TICKS_PER_WIDTH, longest_s / _MOST_TICKS)
    current_ticks_s = np.arange(current.time_s[0], current.time_s[-1] + tick_s, tick_s)
    voltage_ticks_s = np.arange(voltage.time_s[0], voltage.time_s[-1] + tick_s, tick_s)
    current_steps = _step_around(current, current_ticks_s, width_s)
    voltage_steps = _step_around(voltage, voltage_ticks_s, width_s)

    # This is np.correlate(voltage_steps, current_steps, "full"), which is too slow for long logs.
    shifts = np.arange(1 - len(current_steps), len(voltage_steps))
    padded = 2 ** int(np.ceil(np.log2(len(shifts))))
    spectrum = np.fft.rfft(voltage_steps, padded) * np.fft.rfft(current_steps[::-1], padded)
    correlation = np.fft.irfft(spectrum, padded)[: len(shifts)]

    rises = np.diff(correlation, prepend=-np.inf, append=-np.inf) > 0
    peaks = np.flatnonzero(rises[:-1] & ~rises[1:])
    highest = peaks[np.argsort(-correlation[peaks])[:_MOST_CANDIDATES]]
    return voltage.time_s[0] - current.time_s[0] + tick_s * shifts[highest]


def _steps_side_by_side(
    current: Series, voltage: Series, offsets_s: Array, width_s: float
) -> tuple[Array, Array, Array]:
    """Return the current's step, the voltage's step, and whether both logs were running.

    Each has a row for each offset, and a column for each moment at which either channel jumps.
    """
    offsets_s = offsets_s[:, None]
    current_jumps_s = _large_jumps_s(current) + offsets_s
    voltage_jumps_s = _large_jumps_s(voltage) + np.zeros_like(offsets_s)
    on_voltage_clock_s = np.hstack([current_jumps_s, voltage_jumps_s])
    on_current_clock_s = on_voltage_clock_s - offsets_s
    return (
        _step_around(current, on_current_clock_s, width_s),
        _step_around(voltage, on_voltage_clock_s, width_s),
        _is_running(current, on_current_clock_s) & _is_running(voltage, on_voltage_clock_s),
    )


def _large_jumps_s(channel: Series) -> Array:
    """Return when a channel jumps by more than a changing resistance would explain."""
    changes = changes_of(channel, tolerance=0)
    sizes = np.abs(np.interp(changes.after_s, *channel) - np.interp(changes.before_s, *channel))
    return changes.middle_s[sizes >= _LARGE_JUMP * sizes.max(initial=0)]


def _is_running(channel: Series, times_s: Array) -> Array:
    return (channel.time_s[0] < times_s) & (times_s < channel.time_s[-1])


def seeming_offset_s(changes: Changes, temperature: Series, interval_s: float) -> float:
    """Return the seconds to add to the thermometer's clock; 0 unless it is clearly two scans off.

    `interval_s` is the time between scans. A temperature does not jump when the current changes,
    but only bends. That is enough for a warning, and too weak a sign to correct a clock by.
    """
    if len(changes.heating) < 2 or len(temperature.time_s) < 2:
        return 0.0
    largest = np.argsort(-np.abs(changes.heating), kind="stable")[:_MOST_CHANGES]
    change_s = changes.middle_s[largest]
    width_s = 2 * interval_s

    def bend(lags_s: Array) -> Array:
        """Return how sharply the temperature bends with the heating, this long after it."""
        times_s = change_s + lags_s[:, None]
        before = np.interp(times_s - width_s, *temperature)
        at_change = np.interp(times_s, *temperature)
        after = np.interp(times_s + width_s, *temperature)
        return (before - 2 * at_change + after) @ changes.heating[largest]

    reach_s = np.ptp(temperature.time_s) / 2
    scan_count = 2 * reach_s / interval_s
    count = int(min(_OFFSETS_PER_SCAN * scan_count, _MOST_OFFSETS_TRIED)) + 1
    lags_s = np.linspace(-reach_s, reach_s, count)
    bends = bend(lags_s)
    lags_within_a_scan_s = np.linspace(-interval_s, interval_s, 2 * _OFFSETS_PER_SCAN + 1)
    with_no_offset = bend(lags_within_a_scan_s).max()
    by_chance = np.median(np.abs(bends))
    best = int(bends.argmax())
    is_clear = bends[best] > max(_CLEARLY_BETTER * with_no_offset, _BEYOND_CHANCE * by_chance)
    if is_clear and abs(lags_s[best]) > width_s:
        return -float(lags_s[best])
    return 0.0
