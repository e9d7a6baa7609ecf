"""Plain numbers as a clock, and the unit that they are in."""

import numpy as np

from smawire.physics import Array
from smawire.readers.log import DAY_S, DOUBTFUL_CLOCK, Clock, Notes
from smawire.readers.units import UNITS

PACKED = "hhmmss"  # 125504, or 20240502125504
CLOCK_UNITS = ("s", "ms", "us", "ns", "min", "h", "days", PACKED)
_SPREADSHEET_DAYS = (30_000, 80_000)  # from 1982 to 2119
_DAY_OF_1970 = 25_569
_SINCE_1970_S = (1e9, 5e9)  # from 2001 to 2128
_FASTEST_SCAN_S = 1e-3
_SLOWEST_SCAN_S = 100
_SAMPLE_ROWS = 500


def counted_clock(name: str, values: Array, unit: str) -> Clock:
    """`unit` is one of CLOCK_UNITS."""
    if np.isinf(values).any():
        values = np.where(np.isinf(values), np.nan, values)
    first = next(iter(known_start(values)), 0.0)
    if unit == PACKED:
        hour, minute, second = _unpacked(values)
        seconds = 3600 * hour + 60 * minute + second
        return Clock(name, seconds, DAY_S, seconds)
    if unit == "days":
        seconds = ((values - _DAY_OF_1970 * _is_a_date(first)) * DAY_S).round(3)
        return Clock(name, seconds, None, seconds if first else None)
    is_dated = _SINCE_1970_S[0] < first * UNITS[unit].scale < _SINCE_1970_S[1]
    seconds = np.asarray(UNITS[unit].to_base(values))
    return Clock(name, seconds, None, seconds if is_dated else None)


def known_start(values: Array) -> Array:
    return values[:_SAMPLE_ROWS][np.isfinite(values[:_SAMPLE_ROWS])]


def guess_unit(name: str, values: Array, said_seconds: bool, notes: Notes) -> str:
    """Seconds, unless the numbers cannot be that, by their size and their step."""
    if len(known := known_start(values)) < 2:
        return "s"
    first, step = known[0], abs(known[-1] - known[0]) / (len(known) - 1)
    if said_seconds:
        if not (_is_a_date(first) and 0 < step < _FASTEST_SCAN_S):
            return "s"
        text = (
            f"{name} says seconds, but looks like a spreadsheet's dates, and is read as days; "
            f"as seconds, the scans would be {step:.2g} s apart"
        )
        notes.doubt("days_for_seconds", text, DOUBTFUL_CLOCK, clock=name, clock_unit="days")
    if (_is_a_date(first) and step < 0.01) or (0.01 < first < 1 and step < _FASTEST_SCAN_S):
        return "days"
    if _is_packed(known):
        return PACKED
    if first > 100 * _SINCE_1970_S[0]:
        return next((u for u in ("ms", "us") if first * UNITS[u].scale < _SINCE_1970_S[1]), "ns")
    if step >= _SLOWEST_SCAN_S:
        text = f"{name} has no unit, and its step of {step:g} is long for seconds, as it is taken"
        notes.doubt("scans_far_apart", text, DOUBTFUL_CLOCK, clock=name, clock_unit="s")
    return "s"


def _is_a_date(days: float) -> bool:
    return _SPREADSHEET_DAYS[0] < days < _SPREADSHEET_DAYS[1]


def _unpacked(packed: Array) -> tuple[Array, Array, Array]:
    return packed % 1e6 // 1e4, packed % 1e4 // 100, packed % 100


def _is_packed(known: Array) -> bool:
    hour, minute, second = _unpacked(known)
    if hour.max() > 23 or max(minute.max(), second.max()) >= 60:
        return False
    # Read as plain seconds, such a clock leaps by 40 at every turn of the minute.
    leaps = np.diff(known)[np.diff(minute) != 0]
    ticks = len(leaps) and leaps.min() > 40 > np.median(np.diff(known))
    return bool(1.9e13 < known[0] < 2.2e13 or (known[0] < 24e4 and ticks))
