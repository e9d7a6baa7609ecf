"""Where a table's data starts, what separates its cells, and what its columns are called.

The end of a file is nearly always data, whatever stands above it. So the last rows show what a
data row looks like, the first row like them starts the data, and the header is just above that.
"""

import io
from collections import Counter
from dataclasses import dataclass
from itertools import islice, takewhile

from smawire.readers.cells import EMPTY, NUMBER
from smawire.readers.log import Unreadable, check_width
from smawire.readers.table_header import column_names, header_rows, holds_statistics, holds_units
from smawire.readers.table_rows import (
    MAX_LINE,
    MAX_PREAMBLE,
    Row,
    is_data,
    is_names,
    lists_channels,
    row_of,
    usual_kinds,
    values_in,
    where_values_belong,
)
from smawire.readers.table_separator import last_rows


@dataclass(frozen=True)
class Layout:
    separator: str
    kinds: list[str]  # of each column
    names: list[str]  # empty if there is no header
    header_rows: list[list[str]]
    preamble: list[str]
    first_line: int
    offset: int  # in bytes, of the first data row
    sample: list[list[str]]  # data rows from both ends

    @property
    def numeric(self) -> list[int]:
        return [column for column, kind in enumerate(self.kinds) if kind == NUMBER]

    def name(self, column: int) -> str:
        return self.names[column] if self.names else f"column {column + 1}"

    def cells(self, column: int) -> list[str]:
        return [row[column] for row in self.sample if row[column:]]


def find_layout(data: bytes) -> Layout:
    separator, tail = last_rows(data)
    pattern = usual_kinds(tail)
    above, first = _find_first_rows(data, separator, pattern)
    damaged = list(takewhile(lambda row: _nearly_fits(row, pattern), reversed(above)))[::-1]
    header = header_rows(above[: len(above) - len(damaged)], first[0], pattern)
    start = _first_of_data(above, header, damaged, pattern) or first[0]
    last = [row for row in tail if is_data(row, pattern)]
    kinds = _column_kinds(first, last, start.line)
    return Layout(
        separator,
        kinds,
        column_names(header, kinds, separator) if header else [],
        [row.cells for row in header],
        [row.text for row in above if row.line < (header or [start])[0].line],
        start.line,
        start.offset,
        [row.cells for row in first + last],
    )


def _first_of_data(
    above: list[Row], header: list[Row], damaged: list[Row], pattern: list[str]
) -> Row | None:
    """Rows between the header and the first clean one are damaged data, not preamble."""
    if header:
        below = (row for row in above if row.line > header[-1].line)
        return next((row for row in below if not holds_statistics(row.cells)), None)
    return next((row for row in damaged if row.kinds[0] == pattern[0]), None)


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
    data: bytes, separator: str, pattern: list[str]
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
    while ahead:
        fitting = [other for other in ahead if is_data(other, pattern)]
        is_block = fitting[:1] == ahead[:1] and 2 * len(fitting) >= len(ahead)
        if is_block and not _is_preamble(above[-1:], ahead[0], ahead[1:], pattern):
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
