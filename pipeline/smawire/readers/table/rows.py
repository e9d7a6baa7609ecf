"""What one row of a table looks like, beside the `pattern` of kinds that its data rows have."""

import re
from dataclasses import dataclass
from itertools import zip_longest

from smawire.readers.cells import EMPTY, NUMBER, TEXT, TIME, kind_of, split_cells
from smawire.readers.log import check_width

MAX_PREAMBLE = 20_000
MAX_LINE = 200_000
SUMMARY_ROW = re.compile(r"\W*(total|sum|mean|average|avg|min|max|std|stdev)\w*\W*$", re.I)
CLOCK_NAME = re.compile(
    r"\W*(t|(date|elapsed)?.?time(stamp)?|elapsed|zeit)($|[\W_]+\w{1,3}\W*$)", re.I
)


@dataclass(frozen=True)
class Row:
    line: int
    offset: int
    text: str
    cells: list[str]
    kinds: list[str]


def row_of(text: str, separator: str, line: int = 0, offset: int = 0) -> Row:
    cells = split_cells(text, separator)
    check_width(len(cells) if len(cells) > 2000 else 0, line or None)
    return Row(line, offset, text.strip(), cells, [kind_of(cell) for cell in cells])


def values_in(kinds: list[str]) -> int:
    return kinds.count(NUMBER) + kinds.count(TIME)


def usual_kinds(last_first: list[Row]) -> list[str]:
    votes: dict[tuple[str, ...], float] = {}
    for age, row in enumerate(last_first):
        if row.cells and not SUMMARY_ROW.match(row.cells[0]):
            weight = values_in(row.kinds) * 0.85**age / (2 if row.kinds[0] == TEXT else 1)
            votes[tuple(row.kinds)] = votes.get(tuple(row.kinds), 0) + weight
    return list(max(votes, key=lambda kinds: votes[kinds], default=()))


def where_values_belong(row: Row, pattern: list[str]) -> list[str]:
    pairs = zip_longest(row.kinds, pattern, fillvalue=EMPTY)
    return [kind for kind, usual in pairs if usual in (NUMBER, TIME)]


def is_data(row: Row, pattern: list[str]) -> bool:
    kinds = where_values_belong(row, pattern)
    labelled = bool(row.kinds) and row.kinds[0] == TEXT and pattern[0] != TEXT
    return TEXT not in kinds and 2 * values_in(kinds) >= len(kinds) and not labelled


def lists_channels(row: Row) -> bool:
    numbers = [cell for cell, kind in zip(row.cells, row.kinds, strict=True) if kind == NUMBER]
    distinct = len(set(numbers)) == len(numbers) > 1
    # Beside the name of the clock, any whole number names a column: time,2,3 or time,101.0,102.0.
    name = r"\d{1,4}([.,]0+)?" if distinct and CLOCK_NAME.match(row.cells[0]) else r"[1-5]\d\d"
    return distinct and all(re.fullmatch(name, cell) for cell in numbers)


def is_names(row: Row, pattern: list[str]) -> bool:
    kinds = where_values_belong(row, pattern)
    mostly_text = 2 * kinds.count(TEXT) >= len(kinds) and kinds.count(TEXT) > values_in(kinds)
    is_title = len(kinds) > 1 and len(row.kinds) - row.kinds.count(EMPTY) == 1
    return (mostly_text and not is_title) or (TEXT in kinds and lists_channels(row))
