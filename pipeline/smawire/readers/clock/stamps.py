"""Turn dates and times of day, in any usual spelling, into seconds."""

import re
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from dateutil import parser

from smawire.physics import Array
from smawire.readers.log import DAY_S, Clock

_ORDINAL_OF_1970 = 719163  # as date.toordinal() counts the days
_HOUR_S = 3600.0
_STAMP = (
    r"(?i)^(?P<date>.*?)[ T_,]*"
    r"(?P<hour>\d{1,3}):(?P<minute>\d\d)(?::(?P<second>\d\d?))?(?:[.,:](?P<fraction>\d+))?"
    r"\s*(?P<am_or_pm>[ap]\.?m\.?)?"
    r"\s*[a-z]{0,4}"  # the name of a time zone
    r"(?:(?P<zone_sign>[+-])(?P<zone_hour>\d\d):?(?P<zone_minute>\d\d)?)?"
    r"(?P<year> \d{4})?$"  # as in "Thu May 2 23:59:58 2024"
)
# Times without colons: 20240305_125500, as in file names, and 12.55.00, as in Finland.
WITHOUT_COLONS = (
    r"^(\d{4}-?\d\d-?\d\d[_T -]|\d\d?\.\d\d?\.\d{4} |)"
    r"(\d\d?)[-._]?(\d\d)[-._]?(\d\d(?:[.,]\d+)?)Z?$"
)
_BARE_DATE = r"^(\d[^:]{6,}\d)$"
_TIME_THEN_DATE = r"(?i)^(\d\d?:\d\d[\d:.]*(?: ?[ap]m)?) +(\d+[-/. ]\w+[-/. ]\d+)$"


class _StampFields:
    """The named groups of _STAMP, for a whole column of stamps at once."""

    def __init__(self, stamps: pa.Array) -> None:
        self._groups = pc.extract_regex(stamps, _STAMP)

    def text(self, group: str) -> pa.Array:
        """Return the group's text in each stamp, which is empty where the stamp lacks it."""
        return pc.fill_null(pc.struct_field(self._groups, group), "")

    def number(self, group: str, prefix: str = "0") -> Array:
        """Return the group's digits, written after `prefix`, as numbers. They are 0 if absent."""
        digits = pc.binary_join_element_wise(prefix, self.text(group), "")
        return pc.cast(digits, pa.float64()).to_numpy()

    def has(self, group: str, pattern: str = ".") -> Array:
        """Return whether each stamp has the group, and `pattern` is found in it."""
        return pc.match_substring_regex(self.text(group), pattern).to_numpy(zero_copy_only=False)


def stamp_clock(name: str, stamps: pa.Array) -> Clock:
    """Return the clock that a column of time stamps tells. An unreadable stamp gives NaN."""
    stamps = pc.utf8_trim_whitespace(stamps)
    if not pc.any(pc.match_substring(stamps[:100], ":")).as_py():
        stamps = pc.replace_substring_regex(stamps, WITHOUT_COLONS, r"\1 \2:\3:\4")
        stamps = pc.replace_substring_regex(stamps, "[_T -] ", " ")
    # ISO 8601, with or without a time zone, is by far the quickest to parse.
    for zone in (None, "UTC"):
        with suppress(pa.ArrowInvalid):
            microseconds = pc.cast(stamps, pa.timestamp("us", zone)).cast(pa.int64()).to_numpy()
            seconds = (microseconds - microseconds[0]) / 1e6
            return Clock(name, seconds, moments=microseconds / 1e6)
    # A spreadsheet shows a moment that falls on midnight as a bare date.
    stamps = pc.replace_substring_regex(stamps, _BARE_DATE, r"\1 00:00:00")
    stamps = pc.replace_substring_regex(stamps, _TIME_THEN_DATE, r"\2 \1")
    stamps = pc.replace_substring(stamps, "\u202f", " ")  # the narrow space before AM and PM
    return _clock_from_fields(name, _StampFields(stamps))


def _clock_from_fields(name: str, fields: _StampFields) -> Clock:
    """Return the clock of stamps that are not in ISO 8601."""
    hour = np.where(fields.has("hour"), fields.number("hour"), np.nan)
    hour_of_24 = hour % 12 + np.where(fields.has("am_or_pm", "[pP]"), 12, 0)
    hour = np.where(fields.has("am_or_pm"), hour_of_24, hour)
    minutes = 60 * hour + fields.number("minute")
    fraction = fields.number("fraction", prefix="0.")
    if not any(fields.has(group).any() for group in ("date", "second", "am_or_pm")):
        # 14:05 may be hh:mm or mm:ss. Scans are seconds apart, so it is mm:ss if it changes often.
        seconds = minutes + fraction
        changes_often = np.count_nonzero(np.diff(seconds)) > len(seconds) / 3
        if changes_often or fields.has("fraction").any():
            return Clock(name, seconds, wrap_s=_HOUR_S)
    zone_minutes = 60 * fields.number("zone_hour") + fields.number("zone_minute")
    minutes -= np.where(fields.has("zone_sign", "-"), -zone_minutes, zone_minutes)
    time_of_day_s = 60 * minutes + fields.number("second") + fraction

    dates = pc.binary_join_element_wise(fields.text("date"), fields.text("year"), "")
    days = _days_since_1970(dates, time_of_day_s)
    lacks_a_date = np.isnan(days) & ~np.isnan(time_of_day_s)
    if lacks_a_date.any():  # there are no dates, or they are in another language
        return Clock(name, time_of_day_s, wrap_s=DAY_S, moments=time_of_day_s)
    seconds = time_of_day_s + DAY_S * (days - np.fmin.reduce(days))
    return Clock(name, seconds, moments=time_of_day_s + DAY_S * days)


def _days_since_1970(dates: pa.Array, time_of_day_s: Array) -> Array:
    """Return the day of each date, or NaN.

    01/02/2024 can be read with the day or the month first. The order in which the time jumps least
    is taken.
    """
    coded = dates.dictionary_encode()
    distinct_dates = coded.dictionary.to_pylist()
    readings = []
    for day_first in (True, False):
        distinct_days = np.array([_parse_day(date, day_first) for date in distinct_dates])
        readings.append(distinct_days[coded.indices.to_numpy()])

    def total_jump_s(days: Array) -> float:
        return float(np.nansum(np.abs(np.diff(time_of_day_s + DAY_S * days))))

    return min(readings, key=total_jump_s)


def _parse_day(date: str, day_first: bool) -> float:
    """Return the days from 1970 to one date, or NaN if it cannot be read."""
    if re.match(r"\d{4}", date):  # after the year, the month always comes first
        day_first = False
    try:
        return parser.parse(date, dayfirst=day_first, ignoretz=True).toordinal() - _ORDINAL_OF_1970
    except (ValueError, OverflowError):
        return np.nan
