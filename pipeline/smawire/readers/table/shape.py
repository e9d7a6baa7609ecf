"""Guess the shape of a table: its separator, header, first line of readings and decimal marks.

The end of a file is nearly always readings, whatever stands above. So the last rows show what a row
of readings looks like, and `data_kinds` holds the kind of each of its cells. The first row that is
like them starts the readings, and the header is just above that.
"""

import io
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice, takewhile

from smawire.readers.cells import EMPTY, NUMBER
from smawire.readers.log import Notes, Unreadable, check_width
from smawire.readers.table.decimal_marks import MARK_BY_NAME, marks_of_columns
from smawire.readers.table.header import guess_header, is_statistics_row, stated_header
from smawire.readers.table.header_names import column_headers, is_units_row
from smawire.readers.table.labelled_header import LabelledHeader, find_labelled_header, has_label
from smawire.readers.table.rows import (
    MAX_LINE_BYTES,
    MAX_TITLE_LINES,
    Row,
    count_values,
    is_data,
    is_names,
    kinds_where_values_belong,
    lists_channels,
    row_of,
)
from smawire.readers.table.separator import find_tail
from smawire.settings.logs import NONE, SEPARATORS, Layout

_ROWS_AHEAD = 6  # that are looked at to tell whether the readings have begun
_ROWS_TO_HEADER = 3  # a row of numbers with a header this close below it is a setting


@dataclass(frozen=True)
class Shape:
    """Where the parts of a table stand, and what its columns are like."""

    separator: str
    title: list[Row]  # all the rows above the header
    header: list[Row]
    start: Row  # the first row of readings
    headers: list[str]  # of each column; empty if the table has no header
    kinds: list[str]  # of each column
    sample: list[list[str]]  # the cells of some rows of readings, from both ends
    marks: list[str]  # the decimal mark of each column


def guess_shape(data: bytes, stated: Layout, notes: Notes) -> Shape:
    """Return the shape of the table, following what is stated and guessing the rest."""
    tail = find_tail(data, SEPARATORS.get(stated.separator or ""))
    data_kinds = tail.data_kinds
    above, first_rows = _find_first_rows(data, tail.separator, data_kinds, stated)
    labelled = _labelled_header(above, data_kinds, stated)
    if labelled:
        header = labelled.rows
        start = _first_row_under(header, [*above, first_rows[0]], stated)
    else:
        above = _without_statistics(above, stated)
        header, start = _header_and_start(above, first_rows[0], data_kinds, stated)
    if stated.first_line:
        before_start = [row for row in above if row.line < start.line]
        skipped = _last_while(
            before_start, lambda row: is_data(row, data_kinds) and row not in header
        )
        notes.skipped_by_layout([row.line for row in skipped])
    last_rows = [row for row in tail.rows if is_data(row, data_kinds)]
    kinds = _column_kinds(first_rows, last_rows, start.line)
    table_line = header[0].line if header else start.line
    title = [row for row in above if row.line < table_line]
    if labelled:
        headers = labelled.headers
    else:
        headers = column_headers(header, title, kinds, tail.separator) if header else []
    sample = [row.cells for row in first_rows + last_rows]
    stated_mark = MARK_BY_NAME.get(stated.decimal_mark or "")
    numbers = numbers_by_column(sample, kinds)
    marks = marks_of_columns(numbers, stated_mark, tail.separator, start.line)
    return Shape(tail.separator, title, header, start, headers, kinds, sample, marks)


def numbers_by_column(sample: list[list[str]], kinds: list[str]) -> list[list[str]]:
    """Return the sampled cells of each column, with none for a column that is not of numbers."""
    return [
        [row[index] for row in sample if index < len(row)] if kind == NUMBER else []
        for index, kind in enumerate(kinds)
    ]


def _last_while(rows: list[Row], holds: Callable[[Row], bool]) -> list[Row]:
    """Return the rows at the end of the list for which the condition holds, in their order."""
    return list(takewhile(holds, reversed(rows)))[::-1]


def _labelled_header(
    above: list[Row], data_kinds: list[str], stated: Layout
) -> LabelledHeader | None:
    """Return a recorder's header of labelled rows, if there is one and the layout allows it."""

    def is_readings(row: Row) -> bool:
        if stated.first_line and row.line >= stated.first_line:
            return True
        is_like_data = is_data(row, data_kinds) or _is_damaged_data(row, data_kinds)
        return is_like_data and not has_label(row)

    reading_count = len(_last_while(above, is_readings))
    labelled = find_labelled_header(above[: len(above) - reading_count], data_kinds)
    if labelled and stated.header_line in (None, labelled.rows[0].line):
        return labelled
    return None


def _first_row_under(header: list[Row], rows: list[Row], stated: Layout) -> Row:
    """Return the first of the rows from the stated `first_line` on, or else under the header."""
    line = stated.first_line or header[-1].line + 1
    return next(row for row in rows if row.line >= line)


def _without_statistics(rows: list[Row], stated: Layout) -> list[Row]:
    """Return the rows without those that only say Min, Avg and so on, unless stated as header."""
    return [
        row
        for index, row in enumerate(rows)
        if row.line == stated.header_line
        or not is_statistics_row(row, rows[max(index - 2, 0) : index])
    ]


def _header_and_start(
    above: list[Row], first_clean: Row, data_kinds: list[str], stated: Layout
) -> tuple[list[Row], Row]:
    """Return the rows of the header, and the first row of readings.

    `first_clean` is the first undamaged row of readings, and `above` all the rows before it. The
    readings may start above it, because damaged rows under the header are readings too.
    """
    all_rows = [*above, first_clean]
    if stated.first_line:
        above = [row for row in above if row.line < stated.first_line]
    damaged = _last_while(above, lambda row: _is_damaged_data(row, data_kinds))
    if stated.header_line == NONE:
        header = []
    elif isinstance(stated.header_line, int):
        header = stated_header(above, stated.header_line, data_kinds)
    else:
        data_count = len(damaged)
        if stated.first_line:  # the readings that it leaves out lie under the header
            left_out = _last_while(
                above, lambda row: is_data(row, data_kinds) and not lists_channels(row)
            )
            data_count = max(data_count, len(left_out))
        header = guess_header(above[: len(above) - data_count], first_clean, data_kinds)
    if header or stated.first_line:
        return header, _first_row_under(header, all_rows, stated)
    begin_like_data = [row for row in damaged if row.kinds[0] == data_kinds[0]]
    return header, begin_like_data[0] if begin_like_data else first_clean


def _is_damaged_data(row: Row, data_kinds: list[str]) -> bool:
    """Return whether the row is a scan with a word, such as Overload, in place of a reading."""
    kinds = kinds_where_values_belong(row, data_kinds)
    has_half_of_its_values = 2 * count_values(kinds) >= len(kinds)
    if len(row.kinds) != len(data_kinds) or len(kinds) <= 2 or not has_half_of_its_values:
        return False
    return not (is_names(row, data_kinds) or lists_channels(row) or is_units_row(row.cells))


def _filled_rows(data: bytes, separator: str) -> Iterator[Row]:
    """Yield the rows from the start of the text, leaving out the empty ones."""
    offset = 0
    for line, text in enumerate(islice(io.BytesIO(data), MAX_TITLE_LINES), start=1):
        row = row_of(text[:MAX_LINE_BYTES].decode(errors="replace"), separator, line, offset)
        if any(row.cells):
            yield row
        offset += len(text)


def _find_first_rows(
    data: bytes, separator: str, data_kinds: list[str], stated: Layout
) -> tuple[list[Row], list[Row]]:
    """Return all the rows above the readings, and the first few clean rows of readings."""
    earliest_line = stated.first_line or 1
    if not stated.first_line and isinstance(stated.header_line, int):
        earliest_line = stated.header_line + 1
    rows = _filled_rows(data, separator)
    above: list[Row] = []
    ahead = list(islice(rows, _ROWS_AHEAD))
    while ahead:
        row, *following = ahead
        if row.line >= earliest_line and is_data(row, data_kinds):
            clean_rows = [other for other in ahead if is_data(other, data_kinds)]
            is_block = 2 * len(clean_rows) >= len(ahead)
            if is_block and (stated.first_line or not _is_title(row, above, following, data_kinds)):
                return above, clean_rows
        above.append(row)
        ahead = [*following, *islice(rows, 1)]
    raise Unreadable("no block of readings found", above[0].line if above else 1)


def _is_title(row: Row, above: list[Row], following: list[Row], data_kinds: list[str]) -> bool:
    """Return whether a row that looks like readings is a setting, or a list of channel numbers."""
    if not following or (above and is_names(above[-1], data_kinds)):
        return False
    if any(is_names(other, data_kinds) for other in following[:_ROWS_TO_HEADER]):
        return True
    return lists_channels(row) and not any(map(lists_channels, following))


def _column_kinds(first_rows: list[Row], last_rows: list[Row], line: int) -> list[str]:
    """Return the kind of each column, from the rows at both ends of the readings.

    If there are too many columns, `Unreadable` is raised for `line`.
    """
    width = max(_usual_width(first_rows), _usual_width(last_rows or first_rows))
    check_width(width, line)
    kinds = []
    for index in range(width):
        # A channel that gives only errors by the end of the log is still a channel.
        if _commonest_kind(first_rows, index) == NUMBER:
            kinds.append(NUMBER)
        else:
            kinds.append(_commonest_kind(first_rows + last_rows, index))
    return kinds


def _usual_width(rows: list[Row]) -> int:
    """Return the commonest number of cells in a row, and the larger one on a tie."""
    counts = Counter(len(row.cells) for row in rows)
    return max(counts, key=lambda width: (counts[width], width))


def _commonest_kind(rows: list[Row], index: int) -> str:
    """Return the commonest kind among the filled cells of one column, or EMPTY."""
    counts = Counter(row.kinds[index] for row in rows if index < len(row.kinds))
    del counts[EMPTY]
    return counts.most_common(1)[0][0] if counts else EMPTY
