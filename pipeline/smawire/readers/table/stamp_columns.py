"""Find the column of time stamps in a table, and join a time of day with its date."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from smawire.readers.cells import NUMBER, TIME
from smawire.readers.clock.stamps import WITHOUT_COLONS, stamp_clock
from smawire.readers.log import Clock
from smawire.readers.table.columns import Column, Table
from smawire.readers.table.fractions import with_fractions
from smawire.readers.table.rows import CLOCK_NAME

_MIDNIGHT = " 00:00:00"  # a workbook gives a bare date with this time
_WITHOUT_DATE = re.compile(r"\d{1,3}[:.-]\d\d[\d:.,-]*\s*[a-z. ]*([+-][\d:]+)?", re.I)
_DATES_COMPARED = 20


def stamp_of(table: Table, clock_column: Column | None) -> Clock | None:
    """Return the table's time stamps as a clock, or None if it has none.

    They come from `clock_column`, unless that is None or holds plain numbers. Then they come from
    the column that is likeliest to hold them.
    """
    column = clock_column
    if column is None or column.kind == NUMBER:
        column = _likeliest_stamps(table)
    if column is None:
        return None
    if column not in table.parsed_stamps:
        clock = stamp_clock(table.label(column), _whole_stamps(column, table))
        table.parsed_stamps[column] = _in_one_zone(with_fractions(clock, table), table)
    return table.parsed_stamps[column]


def _likeliest_stamps(table: Table) -> Column | None:
    """Return the column of stamps that times the rows, where others may date an event in them.

    A column that changes goes first, then one that is headed Time or the like, then the leftmost.
    """
    candidates = [
        column
        for column in table.columns
        if column.kind == TIME and (_has_time_of_day(column) or _dates_are_the_clock(column, table))
    ]

    def demerit(column: Column) -> tuple[bool, bool]:
        return len(set(column.sample)) == 1, not CLOCK_NAME.match(column.header)

    return min(candidates, key=demerit, default=None)


def _has_time_of_day(column: Column) -> bool:
    """Return whether the column's stamps hold more than a date."""
    cells = set(column.sample)
    if any(":" in cell.removesuffix(_MIDNIGHT) for cell in cells):
        return True
    # 12.05.24 is a time of day only if it changes too often to be a date.
    return len(cells) > 2 and all(re.match(WITHOUT_COLONS, cell) for cell in cells)


def _lacks_date(column: Column) -> bool:
    """Return whether the column holds times of day without their date."""
    if column.kind != TIME or not _has_time_of_day(column):
        return False
    return any(_WITHOUT_DATE.fullmatch(cell) for cell in column.sample)


def _dates_are_the_clock(dates: Column, table: Table) -> bool:
    """Return whether a column of dates times the rows by itself, as in a log with a row a day.

    No time of day may stand beside it. It must be headed as the clock and change, or else have a
    later date in every row.
    """
    if any(abs(other.index - dates.index) == 1 and _lacks_date(other) for other in table.columns):
        return False
    if CLOCK_NAME.match(dates.header) and len(set(dates.sample)) > 1:
        return True
    first_dates = dates.text[:_DATES_COMPARED].to_pylist()
    if len(first_dates) < 2 or len(set(first_dates)) < len(first_dates):
        return False
    return bool(np.all(np.diff(stamp_clock("", pc.fill_null(dates.text, "")).seconds) > 0))


def _whole_stamps(column: Column, table: Table) -> pa.Array:
    """Return the column's stamps, completed by the column of dates or of times that they lack."""
    dates = times = None
    if _lacks_date(column):
        times = column
        all_dates = (other for other in table.columns if other.kind == TIME)
        dates = next((other for other in all_dates if not _has_time_of_day(other)), None)
    elif not _has_time_of_day(column) and not _dates_are_the_clock(column, table):
        dates = column if column.kind == TIME else None
        times = next(filter(_lacks_date, table.columns), None)
    if dates is None or times is None:
        return pc.fill_null(column.text, "")
    days = pc.replace_substring(dates.text, _MIDNIGHT, "")
    stamps = pc.binary_join_element_wise(days, pc.utf8_trim_whitespace(times.text), " ")
    return pc.fill_null(stamps, "")


def _in_one_zone(clock: Clock, table: Table) -> Clock:
    """Return the clock without the jump that a change of the time zone, as in spring, gives it."""
    if table.time_zone is None:
        return clock
    hhmm = table.time_zone.values
    offset_s = 3600 * np.trunc(hhmm / 100) + 60 * np.fmod(hhmm, 100)
    return replace(clock, seconds=clock.seconds - np.nan_to_num(offset_s - offset_s[0]))
