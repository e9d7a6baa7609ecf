"""Turn a column of plain numbers into a clock, and guess the unit that they are in."""

import numpy as np

from smawire.physics import Array
from smawire.readers.log import DAY_S, UNCERTAIN_CLOCK, Clock, Notes
from smawire.readers.units import UNITS

HHMMSS = "hhmmss"  # a time of day written as one number: 125504, or 20240502125504
CLOCK_UNITS = ("s", "ms", "us", "ns", "min", "h", "days", HHMMSS)

# A spreadsheet writes a date as a number of days. These are the years 1982, 2119 and 1970.
_FIRST_SPREADSHEET_DAY = 30_000
_LAST_SPREADSHEET_DAY = 80_000
_SPREADSHEET_DAY_OF_1970 = 25_569
# A computer writes a date as seconds since 1970. These are the years 2001 and 2128.
_FIRST_UNIX_S = 1e9
_LAST_UNIX_S = 5e9
_LEAST_UNIX_TIME_IN_PARTS = 100 * _FIRST_UNIX_S  # a larger count is in parts of a second
_FASTEST_SCAN_S = 1e-3
_SLOWEST_SCAN_S = 100
_SLOWEST_SCAN_DAYS = 0.01
_EARLIEST_TIME_OF_DAY = 0.01  # in days; a smaller first value is a count from zero
_SAMPLE_ROWS = 500


def counted_clock(name: str, values: Array, unit: str) -> Clock:
    """Return the clock that the numbers tell, if they are in `unit`, which is one of CLOCK_UNITS.

    The clock has calendar times if the numbers are dates or times of day.
    """
    if np.isinf(values).any():
        values = np.where(np.isinf(values), np.nan, values)
    first = next(iter(first_values(values)), 0.0)
    if unit == HHMMSS:
        hour, minute, second = _split_hhmmss(values)
        seconds = 3600 * hour + 60 * minute + second
        return Clock(name, seconds, wrap_s=DAY_S, moments=seconds)
    if unit == "days":
        days = values - _SPREADSHEET_DAY_OF_1970 if _is_spreadsheet_date(first) else values
        seconds = (days * DAY_S).round(3)
        return Clock(name, seconds, moments=seconds if first != 0 else None)
    seconds = np.asarray(UNITS[unit].to_base(values))
    is_dated = _FIRST_UNIX_S < first * UNITS[unit].scale < _LAST_UNIX_S
    return Clock(name, seconds, moments=seconds if is_dated else None)


def first_values(values: Array) -> Array:
    """Return the finite values among the first 500, which are enough for a guess."""
    sample = values[:_SAMPLE_ROWS]
    return sample[np.isfinite(sample)]


def guess_unit(name: str, values: Array, header_says_seconds: bool, notes: Notes) -> str:
    """Return the unit of a count of time: seconds, unless its size and its step rule that out.

    The unit is one of CLOCK_UNITS. A doubtful guess gets a warning, which calls the column `name`.
    """
    sample = first_values(values)
    if len(sample) < 2:
        return "s"
    first = sample[0]
    step = abs(sample[-1] - first) / (len(sample) - 1)
    if header_says_seconds:
        if not (_is_spreadsheet_date(first) and 0 < step < _FASTEST_SCAN_S):
            return "s"
        text = (
            f"{name} says seconds, but looks like a spreadsheet's dates, and is read as days; "
            f"as seconds, the scans would be {step:.2g} s apart"
        )
        notes.warn_of_guess(
            "days_for_seconds", text, UNCERTAIN_CLOCK, clock=name, clock_unit="days"
        )
        return "days"
    is_date = _is_spreadsheet_date(first) and step < _SLOWEST_SCAN_DAYS
    is_time_of_day = _EARLIEST_TIME_OF_DAY < first < 1 and step < _FASTEST_SCAN_S
    if is_date or is_time_of_day:
        return "days"
    if _is_hhmmss(sample):
        return HHMMSS
    if first > _LEAST_UNIX_TIME_IN_PARTS:
        return _unit_of_unix_time(first)
    if step >= _SLOWEST_SCAN_S:
        text = f"{name} has no unit and is read as seconds, though a step of {step:g} s is long"
        notes.warn_of_guess("scans_far_apart", text, UNCERTAIN_CLOCK, clock=name, clock_unit="s")
    return "s"


def _unit_of_unix_time(count: float) -> str:
    """Return the part of a second in which this count since 1970 is a date of our time."""
    for unit in ("ms", "us"):
        if count * UNITS[unit].scale < _LAST_UNIX_S:
            return unit
    return "ns"


def _is_spreadsheet_date(days: float) -> bool:
    return _FIRST_SPREADSHEET_DAY < days < _LAST_SPREADSHEET_DAY


def _split_hhmmss(values: Array) -> tuple[Array, Array, Array]:
    """Return the hours, minutes and seconds of numbers such as 125504, after any date."""
    hour = values % 1e6 // 1e4
    minute = values % 1e4 // 100
    second = values % 100
    return hour, minute, second


def _is_hhmmss(values: Array) -> bool:
    """Return whether the numbers are times of day, written as 125504 or 20240502125504."""
    hour, minute, second = _split_hhmmss(values)
    if hour.max() > 23 or minute.max() >= 60 or second.max() >= 60:
        return False
    begins_with_a_year = 1900e10 < values[0] < 2200e10
    if begins_with_a_year:
        return True
    # Read as plain seconds, such a clock jumps by 40 whenever a minute ends: from 59 to 100.
    steps = np.diff(values)
    steps_to_a_new_minute = steps[np.diff(minute) != 0]
    if not len(steps_to_a_new_minute) or values[0] >= 240000:
        return False
    return bool(steps_to_a_new_minute.min() > 40 > np.median(steps))
