"""Decide which rows of a table are its header.

The rule is to take the last row of names above the readings. The rows just above it are taken too,
if they add the names, channel numbers or units that it lacks. A row of statistics, such as Min and
Avg, adds nothing. `data_kinds` is always the kind of each cell in a usual row of readings.
"""

import re

from smawire.readers.cells import NUMBER, TEXT, TIME
from smawire.readers.log import Unreadable
from smawire.readers.table.header_names import CAMPBELL_UNITS, is_filled, is_units_row, join_rows
from smawire.readers.table.rows import CLOCK_NAME, Row, count_values, is_names, lists_channels
from smawire.readers.units import parse_unit, split_header

STATISTIC = re.compile(r"min|max|avg|average|mean|smp|sample|std|tot|total|inst|rms", re.I)
_CHANNEL_NUMBER = re.compile(r"(?<![\d.])[1-5]\d\d(?!\.?\d)")
_UNMISTAKABLE_UNIT = re.compile(r"deg|°|.*volts|.*amps|m[VA]$", re.I)
_MOST_ROWS = 4  # of a header
_ROWS_SEARCHED = 6  # above the readings, for the header's last row


def is_statistics_row(row: Row, above: list[Row]) -> bool:
    """Return whether the row says what statistic each column holds, such as Min or Avg.

    Such a row is known by its words, or else by its place under the names and their units.
    """
    label = row.cells[0]
    words = [cell for cell in row.cells[1:] if is_filled(cell)]
    if not words or count_values(row.kinds) or CLOCK_NAME.match(split_header(label)[0]):
        return False
    header_rows = [
        upper.cells
        for upper in above[-2:]
        if len(upper.cells) == len(row.cells) and not count_values(upper.kinds)
    ]
    statistics = [word for word in words if STATISTIC.fullmatch(word)]
    if statistics == words and (header_rows or not label):
        return True
    if len(header_rows) < 2:
        return False
    names, units = header_rows
    if not names[0] or not is_units_row(units):
        return False
    # Unknown words that all differ may as well be further names, such as wire and room.
    has_repeated_word = len(set(words)) < len(words)
    return bool(label or statistics) or has_repeated_word or units[:2] == CAMPBELL_UNITS


def guess_header(above: list[Row], first_data: Row, data_kinds: list[str]) -> list[Row]:
    """Return the rows of the header, among those `above` the readings. There may be none."""
    for index in reversed(range(len(above))[-_ROWS_SEARCHED:]):
        row = above[index]
        has_names = is_names(row, data_kinds)
        if lists_channels(row) and not lists_channels(first_data):
            has_names = True
        if has_names or is_units_row(row.cells):
            header = _extend_upwards(row, above[:index], data_kinds)
            if has_names or len(header) > 1:
                return header
    return []


def _extend_upwards(last_row: Row, above: list[Row], data_kinds: list[str]) -> list[Row]:
    """Return a header's last row, after those of the rows above it that complete it."""
    header = [last_row]
    for upper in reversed(above[-(_MOST_ROWS - 1) :]):
        if not _could_be_header(upper, data_kinds):
            break
        if not _completes(upper.cells, [row.cells for row in header], data_kinds):
            break
        header.insert(0, upper)
    return header


def stated_header(above: list[Row], line: int, data_kinds: list[str]) -> list[Row]:
    """Return the row on the stated line, and the rows under it that continue the header."""
    rows = [row for row in above if row.line >= line][:_MOST_ROWS]
    if not rows or rows[0].line > line:
        raise Unreadable("that line is not above the readings, or is empty", line)
    first = rows[0]
    values = [
        cell for cell, kind in zip(first.cells, first.kinds, strict=True) if kind in (NUMBER, TIME)
    ]
    are_whole_numbers = all(value.isdigit() for value in values)  # which can be names
    if not (is_names(first, data_kinds) or lists_channels(first) or are_whole_numbers):
        raise Unreadable("that line holds readings, not names", line)
    header = [first]
    for row in rows[1:]:
        if not (_could_be_header(row, data_kinds) or is_units_row(row.cells)):
            break
        header.append(row)
    return header


def _could_be_header(row: Row, data_kinds: list[str]) -> bool:
    """Return whether the row has names or channel numbers, or else two or more words alone.

    Words alone count wherever they stand, because a merged cell leaves the cells beside it empty.
    """
    has_only_words = row.kinds.count(TEXT) > 1 and not count_values(row.kinds)
    return is_names(row, data_kinds) or lists_channels(row) or has_only_words


def _completes(upper: list[str], lower_rows: list[list[str]], data_kinds: list[str]) -> bool:
    """Return whether the upper row adds names, channel numbers or units that the others lack."""
    name_rows = [row for row in lower_rows if not is_units_row(row) and any(map(is_filled, row))]
    if not name_rows:
        return True
    if len(upper) != len(name_rows[0]) or ":" in upper[0]:  # it is a setting above the header
        return False
    names = join_rows(name_rows, len(data_kinds))
    if is_units_row(upper):
        has_units_row = len(name_rows) < len(lower_rows)
        return not has_units_row and not any(split_header(name)[1] for name in names)
    # Unknown units can make a row of units pass for names. One clear unit gives it away.
    if any(_UNMISTAKABLE_UNIT.match(name) and parse_unit(name) for name in names):
        return True
    values_lack_a_name = any(
        not name and kind in (NUMBER, TIME) for name, kind in zip(names, data_kinds, strict=True)
    )
    return values_lack_a_name or _adds_channel_numbers(upper, names)


def _adds_channel_numbers(upper: list[str], names: list[str]) -> bool:
    """Return whether the upper row has channel numbers, and the names under it have none."""
    # A number above the clock shows a title, such as "Scan list: 101,102,103".
    if re.search("time|scan", names[0], re.I) and _CHANNEL_NUMBER.search(upper[0]):
        return False
    return _has_channel_numbers(upper) and not _has_channel_numbers(names)


def _has_channel_numbers(cells: list[str]) -> bool:
    """Return whether the cells hold at least two different numbers such as 101."""
    matches = [_CHANNEL_NUMBER.search(cell) for cell in cells]
    return len({match[0] for match in matches if match}) > 1
