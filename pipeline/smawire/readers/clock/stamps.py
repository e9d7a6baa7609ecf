"""Dates and clock times in any usual spelling, as seconds."""

import re
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from dateutil import parser

from smawire.physics import Array
from smawire.readers.log import DAY_S, Clock

_FIRST_OF_1970 = 719163
_STAMP = (
    r"(?i)^(?P<date>.*?)[ T_,]*(?P<hour>\d{1,3}):(?P<minute>\d\d)(?::(?P<second>\d\d?))?"
    r"(?:[.,:](?P<fraction>\d+))?\s*(?P<half>[ap]\.?m\.?)?\s*[a-z]{0,4}"
    r"(?:(?P<zone_sign>[+-])(?P<zone_hour>\d\d):?(?P<zone_minute>\d\d)?)?(?P<year> \d{4})?$"
)
# Clocks without colons: 20240305_125500, as in file names, and 12.55.00, as in Finland.
WITHOUT_COLONS = (
    r"^(\d{4}-?\d\d-?\d\d[_T -]|\d\d?\.\d\d?\.\d{4} |)"
    r"(\d\d?)[-._]?(\d\d)[-._]?(\d\d(?:[.,]\d+)?)Z?$"
)
_CLOCK_THEN_DATE = r"(?i)^(\d\d?:\d\d[\d:.]*(?: ?[ap]m)?) +(\d+[-/. ]\w+[-/. ]\d+)$"


def stamp_clock(name: str, stamps: pa.Array) -> Clock:
    stamps = pc.utf8_trim_whitespace(stamps)
    if not pc.any(pc.match_substring(stamps[:100], ":")).as_py():
        stamps = pc.replace_substring_regex(stamps, WITHOUT_COLONS, r"\1 \2:\3:\4")
        stamps = pc.replace_substring_regex(stamps, "[_T -] ", " ")
    for zone in (None, "UTC"):
        with suppress(pa.ArrowInvalid):
            moments = pc.cast(stamps, pa.timestamp("us", zone)).cast(pa.int64()).to_numpy()
            return Clock(name, (moments - moments[0]) / 1e6, None, moments / 1e6)
    # Spreadsheets show a moment that falls on midnight as a bare date.
    stamps = pc.replace_substring_regex(stamps, r"^(\d[^:]{6,}\d)$", r"\1 00:00:00")
    stamps = pc.replace_substring_regex(stamps, _CLOCK_THEN_DATE, r"\2 \1")
    parts = pc.extract_regex(pc.replace_substring(stamps, "\u202f", " "), _STAMP)

    def text(part: str) -> pa.Array:
        return pc.fill_null(pc.struct_field(parts, part), "")

    def number(name: str, lead: str = "0") -> Array:
        return pc.cast(pc.binary_join_element_wise(lead, text(name), ""), pa.float64()).to_numpy()

    def flag(name: str, pattern: str) -> Array:
        return pc.match_substring_regex(text(name), pattern).to_numpy(zero_copy_only=False)

    hour = np.where(flag("hour", "."), number("hour"), np.nan)
    hour = np.where(flag("half", "."), hour % 12 + 12 * flag("half", "[pP]"), hour)
    minutes = 60 * hour + number("minute")
    if not any(flag(name, ".").any() for name in ("date", "second", "half")):
        # 14:05 or 14:05.3. Scans are seconds apart, so if it changes often it is mm:ss.
        seconds = minutes + number("fraction", "0.")
        if flag("fraction", ".").any() or np.count_nonzero(np.diff(seconds)) > len(seconds) / 3:
            return Clock(name, seconds, 3600.0)
    zone_minutes = 60 * number("zone_hour") + number("zone_minute")
    minutes -= np.where(flag("zone_sign", "-"), -zone_minutes, zone_minutes)
    clock = 60 * minutes + number("second") + number("fraction", "0.")
    dates = pc.binary_join_element_wise(text("date"), text("year"), "").dictionary_encode()
    orders = [
        np.array([_day(date, first) for date in dates.dictionary.to_pylist()])[
            dates.indices.to_numpy()
        ]
        for first in (True, False)
    ]
    days = min(orders, key=lambda days: np.nansum(np.abs(np.diff(clock + DAY_S * days))))
    if np.isnan(days + clock).sum() > np.isnan(clock).sum():  # no dates, or in another language
        return Clock(name, clock, DAY_S, clock)
    return Clock(name, clock + DAY_S * (days - np.fmin.reduce(days)), None, clock + DAY_S * days)


def _day(date: str, day_first: bool) -> float:
    """Since 1970."""
    try:
        swap = day_first and not re.match(r"\d{4}", date)
        return parser.parse(date, dayfirst=swap, ignoretz=True).toordinal() - _FIRST_OF_1970
    except (ValueError, OverflowError):
        return np.nan
