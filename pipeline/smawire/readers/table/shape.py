"""The first half of a table's layout: its separator, header, first line and decimal mark.

The end of a file is nearly always data, whatever stands above it. So the last rows show what a
data row looks like, the first row like them starts the data, and the header is just above that.
"""

import io
from collections import Counter
from dataclasses import dataclass
from itertools import islice, takewhile

from smawire.readers.cells import EMPTY, NUMBER, decimal_marks
from smawire.readers.log import Notes, Unreadable, check_width
from smawire.readers.table.header import (
    column_names,
    guess_header,
    holds_statistics,
    holds_units,
    stated_header,
)
from smawire.readers.table.rows import (
    MAX_LINE,
    MAX_PREAMBLE,
    Row,
    is_data,
    is_names,
    last_rows,
    lists_channels,
    row_of,
    usual_kinds,
    values_in,
    where_values_belong,
)
from smawire.settings.logs import NONE, SEPARATORS, Layout

_MARKS = {"comma": ",", "point": "."}


@dataclass(frozen=True)
class Shape:
    separator: str
    title: list[Row]  # all that stands above the header
    header: list[Row]
    start: Row  # the first of the readings
    headers: list[str]  # of each column; empty if the table has none
    kinds: list[str]  # of each column
    sample: list[list[str]]  # rows of readings from both ends
    marks: list[str]  # each column's decimal mark


def guess_shape(data: bytes, stated: Layout, notes: Notes) -> Shape:
    separator, tail = last_rows(data, SEPARATORS.get(stated.separator or ""))
    pattern = usual_kinds(tail)
    above, first = _find_first_rows(data, separator, pattern, stated)
    above = [
        row
        for at, row in enumerate(above)
        if row.line == stated.header_line or not holds_statistics(row, above[max(at - 2, 0) : at])
    ]
    header, start = _header_and_start(above, first[0], pattern, stated)
    before = (row for row in reversed(above) if stated.first_line and row.line < start.line)
    skipped = takewhile(lambda row: is_data(row, pattern) and row not in header, before)
    notes.skipped_by_layout([row.line for row in skipped])
    last = [row for row in tail if is_data(row, pattern)]
    kinds = _column_kinds(first, last, start.line)
    title = [row for row in above if row.line < (header or [start])[0].line]
    headers = column_names(header, title, kinds, separator) if header else []
    sample = [row.cells for row in first + last]
    numbers = [
        [row[at] for row in sample if kind == NUMBER and row[at:]] for at, kind in enumerate(kinds)
    ]
    marks = _decimal_marks(numbers, _MARKS.get(stated.decimal_mark or ""), separator, start.line)
    return Shape(separator, title, header, start, headers, kinds, sample, marks)


def _header_and_start(
    above: list[Row], first: Row, pattern: list[str], stated: Layout
) -> tuple[list[Row], Row]:
    """Rows between the header and the first clean one are damaged data, not title."""
    rows, above = (
        [*above, first],
        [row for row in above if row.line < (stated.first_line or first.line)],
    )
    damaged = list(takewhile(lambda row: _nearly_fits(row, pattern), reversed(above)))[::-1]
    if isinstance(stated.header_line, int):
        header = stated_header(above, stated.header_line, pattern)
    else:
        # Readings that first_line leaves out may lie under the header.
        skipped = takewhile(
            lambda row: stated.first_line and is_data(row, pattern) and not lists_channels(row),
            reversed(above),
        )
        upper = above[: len(above) - max(len(damaged), len(list(skipped)))]
        header = [] if stated.header_line == NONE else guess_header(upper, first, pattern)
    if header or stated.first_line:
        line = stated.first_line or header[-1].line + 1
        return header, next(row for row in rows if row.line >= line)
    return header, next((row for row in damaged if row.kinds[0] == pattern[0]), first)


def _column_kinds(first: list[Row], last: list[Row], line: int) -> list[str]:
    width = max(_usual_width(first), _usual_width(last or first))
    check_width(width, line)
    # A channel that gives only errors by the end of the log is still a channel.
    return [
        NUMBER if _column_kind(first, column) == NUMBER else _column_kind(first + last, column)
        for column in range(width)
    ]


def _nearly_fits(row: Row, pattern: list[str]) -> bool:
    """A scan with a word, such as Overload, in place of a reading."""
    kinds = where_values_belong(row, pattern)
    mostly_values = len(row.kinds) == len(pattern) and 2 * values_in(kinds) >= len(kinds) > 2
    is_header = is_names(row, pattern) or lists_channels(row) or holds_units(row.cells)
    return mostly_values and not is_header


def _find_first_rows(
    data: bytes, separator: str, pattern: list[str], stated: Layout
) -> tuple[list[Row], list[Row]]:
    """The rows above the data, and its first few."""
    stream = io.BytesIO(data)
    every = (
        row_of(raw[:MAX_LINE].decode(errors="replace"), separator, line, stream.tell() - len(raw))
        for line, raw in enumerate(islice(stream, MAX_PREAMBLE), start=1)
    )
    rows = filter(lambda row: any(row.cells), every)
    above: list[Row] = []
    ahead = list(islice(rows, 6))
    least = stated.first_line or (
        stated.header_line + 1 if isinstance(stated.header_line, int) else 1
    )
    while ahead:
        fitting = [other for other in ahead if is_data(other, pattern)]
        is_block = fitting[:1] == ahead[:1] and 2 * len(fitting) >= len(ahead)
        if (
            is_block
            and ahead[0].line >= least
            and (stated.first_line or not _is_preamble(above[-1:], ahead[0], ahead[1:], pattern))
        ):
            return above, fitting
        above.append(ahead[0])
        ahead = [*ahead[1:], *islice(rows, 1)]
    raise Unreadable("no block of readings found", above[0].line if above else 1)


def _is_preamble(before: list[Row], row: Row, following: list[Row], pattern: list[str]) -> bool:
    """Whether a row that looks like data is a setting above the header, or a list of channels."""
    if not following or (before and is_names(before[0], pattern)):
        return False
    header_follows = any(is_names(other, pattern) for other in following[:3])
    return header_follows or (lists_channels(row) and not any(map(lists_channels, following)))


def _usual_width(rows: list[Row]) -> int:
    widths = Counter(len(row.cells) for row in rows)
    return max(widths, key=lambda width: (widths[width], width))


def _column_kind(rows: list[Row], column: int) -> str:
    kinds = Counter(row.kinds[column] for row in rows if row.kinds[column:] and row.kinds[column])
    return kinds.most_common(1)[0][0] if kinds else EMPTY


def _decimal_marks(
    columns: list[list[str]], stated: str | None, separator: str, line: int
) -> list[str]:
    """Each column speaks for itself; one whose numbers all look like 1,234 follows the others."""
    signs = set(".,") & set("".join(map("".join, columns)))
    if "," not in signs:
        return [stated if stated and not signs and separator != "," else "."] * len(columns)
    own = list(map(decimal_marks, columns))
    certain = set().union(*own) or signs - {separator}
    is_plain = len(certain) == 1 and (any(own) or signs == {","})
    usual = stated or (certain.pop() if is_plain else "")
    marks = [found.pop() if len(found) == 1 else usual for found in own]
    for number, (column, mark) in enumerate(zip(columns, marks, strict=True), start=1):
        other = set(".,") - {mark}
        doubtful = [cell for cell in column if set(cell) & other and not set(".,") <= set(cell)]
        if doubtful and (not mark or (not stated and len(doubtful) == len(column))):
            raise Unreadable(
                f"{doubtful[0]!r} in column {number} could hold a decimal or a thousands mark. "
                "Set logs.decimal_mark to point or comma, or state it under logs.layouts, "
                "as in `'*.csv': {decimal_mark: comma}`",
                line,
            )
    return [mark or "." for mark in marks]
