"""Tell the rows of a table apart, by comparing each with a usual row of readings.

`data_kinds` is always the kind of each cell (NUMBER, TIME, TEXT or EMPTY) in such a usual row.
"""

import re
from collections import defaultdict
from dataclasses import dataclass
from itertools import zip_longest

from smawire.readers.cells import EMPTY, NUMBER, TEXT, TIME, kind_of, split_cells
from smawire.readers.log import MAX_COLUMNS, check_width

MAX_TITLE_LINES = 20_000
MAX_LINE_BYTES = 200_000
SUMMARY_ROW = re.compile(r"\W*(total|sum|mean|average|avg|min|max|std|stdev)\w*\W*$", re.I)
# Found anywhere in a header, this shows that the column tells some time.
TIME_NAME = re.compile(
    r"(?<![a-z])((date|run|up)?time(stamp)?|date|datum|elapsed|epoch|x_value|tiempo|tempo"
    r"|(mess|lauf|uhr)?zeit(stempel)?|tijd|czas)(?![a-z])|^(temps|tid|aika)$|время|时间|時間|시간",
    re.I,
)
# A header that says no more than time and its unit.
CLOCK_NAME = re.compile(
    r"\W*(t|(date|elapsed)?.?time(stamp)?|elapsed|zeit)($|[\W_]+\w{1,3}\W*$)", re.I
)
_WEIGHT_PER_ROW = 0.85  # a row counts this much as the one below it, since it may be the header


@dataclass(frozen=True)
class Row:
    """One line of a table, cut into cells."""

    line: int  # from 1
    offset: int  # of its first byte in the text
    text: str
    cells: list[str]
    kinds: list[str]


def row_of(text: str, separator: str, line: int = 0, offset: int = 0) -> Row:
    """Return one line cut into cells, with the kind of each."""
    cells = split_cells(text, separator)
    # A wrong separator may double the cells, so only a row far beyond the limit is refused here.
    if len(cells) > 2 * MAX_COLUMNS:
        check_width(len(cells), line or None)
    return Row(line, offset, text.strip(), cells, [kind_of(cell) for cell in cells])


def count_values(kinds: list[str]) -> int:
    """Return how many of the cells are numbers or times."""
    return kinds.count(NUMBER) + kinds.count(TIME)


def usual_kinds(last_rows: list[Row]) -> list[str]:
    """Return the kinds of the cells in a usual row, from a file's last rows with the last first.

    Each row votes for its own kinds. It has more weight if it has many values, if it is near the
    end, and if it does not begin with a word.
    """
    votes: dict[tuple[str, ...], float] = defaultdict(float)
    for rows_from_end, row in enumerate(last_rows):
        if row.cells and not SUMMARY_ROW.match(row.cells[0]):
            weight = count_values(row.kinds) * _WEIGHT_PER_ROW**rows_from_end
            if row.kinds[0] == TEXT:
                weight /= 2
            votes[tuple(row.kinds)] += weight
    return list(max(votes, key=lambda kinds: votes[kinds], default=()))


def kinds_where_values_belong(row: Row, data_kinds: list[str]) -> list[str]:
    """Return the kinds of the row's cells in those columns that usually hold a number or a time."""
    pairs = zip_longest(row.kinds, data_kinds, fillvalue=EMPTY)
    return [kind for kind, usual_kind in pairs if usual_kind in (NUMBER, TIME)]


def is_data(row: Row, data_kinds: list[str]) -> bool:
    """Return whether the row has at least half of the usual values, and no word in their place."""
    has_unusual_label = row.kinds[:1] == [TEXT] and data_kinds[0] != TEXT
    kinds = kinds_where_values_belong(row, data_kinds)
    return not has_unusual_label and TEXT not in kinds and 2 * count_values(kinds) >= len(kinds)


def lists_channels(row: Row) -> bool:
    """Return whether the row's numbers all differ and can be names, as in "Time,101,102"."""
    numbers = [cell for cell, kind in zip(row.cells, row.kinds, strict=True) if kind == NUMBER]
    if len(numbers) < 2 or len(set(numbers)) < len(numbers):
        return False
    # Beside the name of the clock, any whole number names a column: time,2,3 or time,101.0,102.0.
    name = r"\d{1,4}([.,]0+)?" if CLOCK_NAME.match(row.cells[0]) else r"[1-5]\d\d"
    return all(re.fullmatch(name, cell) for cell in numbers)


def is_names(row: Row, data_kinds: list[str]) -> bool:
    """Return whether the row has words or channel numbers where the values belong."""
    kinds = kinds_where_values_belong(row, data_kinds)
    word_count = kinds.count(TEXT)
    is_mostly_words = 2 * word_count >= len(kinds) and word_count > count_values(kinds)
    filled_count = len(row.kinds) - row.kinds.count(EMPTY)
    is_title = len(kinds) > 1 and filled_count == 1
    if is_mostly_words and not is_title:
        return True
    return word_count > 0 and lists_channels(row)
