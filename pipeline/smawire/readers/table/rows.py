"""The rows of a table: what separates their cells, and how each looks beside the usual one.

A `pattern` is the kinds of cell that the rows of readings have.
"""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from itertools import zip_longest

from smawire.readers.cells import EMPTY, NUMBER, SPACES, TEXT, TIME, kind_of, split_cells
from smawire.readers.log import NoReadings, Unreadable, check_width
from smawire.settings.logs import SEPARATOR_NAMES

MAX_PREAMBLE = 20_000
MAX_LINE = 200_000
SUMMARY_ROW = re.compile(r"\W*(total|sum|mean|average|avg|min|max|std|stdev)\w*\W*$", re.I)
CLOCK_NAME = re.compile(
    r"\W*(t|(date|elapsed)?.?time(stamp)?|elapsed|zeit)($|[\W_]+\w{1,3}\W*$)", re.I
)
_SAMPLE_ROWS = 12
_ALL_VALUES = 2.0  # the best score
_HEADER_WORD = re.compile("time|scan|index|chn|chan", re.I)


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
    votes: dict[tuple[str, ...], float] = defaultdict(float)
    for age, row in enumerate(last_first):
        if row.cells and not SUMMARY_ROW.match(row.cells[0]):
            votes[tuple(row.kinds)] += (
                values_in(row.kinds) * 0.85**age / (2 if row.kinds[0] == TEXT else 1)
            )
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


def last_rows(data: bytes, stated: str | None) -> tuple[str, list[Row]]:
    """The separator and the last rows; from further up, if the file ends in a long footer."""
    separator, tail = _find_separator(_last_lines(data, len(data)), stated)
    pattern = usual_kinds(tail)
    if pattern[0] == TEXT:
        with suppress(Unreadable):
            higher = _find_separator(
                _last_lines(data, data.rfind(b"\n", 0, len(data) * 2 // 3) + 1), stated
            )
            usual = usual_kinds(higher[1])
            if usual[0] != TEXT and values_in(usual) > values_in(pattern):
                return higher
    return separator, tail


def _last_lines(data: bytes, end: int) -> list[str]:
    """The last lines before `end` that hold a digit, last first."""
    lines: list[str] = []
    for _ in range(MAX_PREAMBLE):
        start = data.rfind(b"\n", 0, end) + 1
        if end - start > MAX_LINE:
            check_width(max(data.count(mark.encode(), start, end) for mark in SEPARATOR_NAMES))
            raise Unreadable(f"a line is longer than {MAX_LINE:,} characters")
        if re.search(rb"\d", data[start:end]):
            lines.append(data[start:end].decode(errors="replace"))
        end = start - 1
        if end < 0 or len(lines) == _SAMPLE_ROWS:
            break
    return lines or [data[-1000:].decode(errors="replace").strip().rpartition("\n")[2]]


def _find_separator(lines: list[str], stated: str | None) -> tuple[str, list[Row]]:
    """The separator that leaves least text among the readings; on a tie, the first listed."""
    best: tuple[float, str, list[Row]] = (0.0, "", [])
    text = "".join(lines) + ","  # a table of one column has no separator to show
    for separator in filter(text.__contains__, SEPARATOR_NAMES):
        rows = [row_of(line, separator) for line in lines]
        kinds = usual_kinds(rows)
        # Blanks also part a date from its time, which explains no more of the row.
        if (
            separator == SPACES
            and best[0] > 1
            and kinds.count(TEXT) >= usual_kinds(best[2]).count(TEXT)
        ):
            break
        if (score := _score(kinds, separator)) > best[0]:
            best = (score, separator, rows)
        if score == _ALL_VALUES:
            break
    if stated and stated != best[1]:
        rows = [row_of(line, stated) for line in lines]
        if best[0] == _ALL_VALUES and TEXT in usual_kinds(rows):
            raise Unreadable("that leaves readings joined together")
        best = (_score(usual_kinds(rows), stated), stated, rows)
    if best[0]:
        return best[1], best[2]
    if _HEADER_WORD.search(lines[0]) and len(re.findall("[,;\t]", lines[0])) > 1:
        raise NoReadings("a header but no readings")
    raise Unreadable("no readings found: neither a table of numbers nor reading strings", 1)


def _score(kinds: list[str], separator: str) -> float:
    share = values_in(kinds) / max(len(kinds) - kinds.count(EMPTY), 1)
    if separator == SPACES and share <= 0.5:  # prose that mentions a number
        return 0.0
    # Half the cells being text (status flags, say) is still better than one giant cell.
    return share + 1 if values_in(kinds) > 1 else share / 2
