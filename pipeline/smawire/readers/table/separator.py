"""Find a table's separator from its last rows, which are nearly always readings."""

import re
from contextlib import suppress
from typing import NamedTuple

from smawire.readers.cells import EMPTY, SPACES, TEXT
from smawire.readers.log import NoReadings, Unreadable, check_width
from smawire.readers.table.rows import (
    MAX_LINE_BYTES,
    MAX_TITLE_LINES,
    Row,
    count_values,
    row_of,
    usual_kinds,
)
from smawire.settings.logs import SEPARATOR_NAMES

_SAMPLE_ROWS = 12
_BEST_SCORE = 2.0  # several cells, and all of them values
_SEVERAL_VALUES_SCORE = 1.0  # any score above this has several values in a row
_LEAST_REGULAR_ROWS = 4
_LEAST_REGULAR_SHARE = 1 / 3  # of the words on a regular line are values
_MOST_PROSE_SHARE = 0.5  # of the words on irregular lines of prose are values
_HEADER_WORD = re.compile("time|scan|index|chn|chan", re.I)


class Tail(NamedTuple):
    """The last rows of a table, as one separator cuts them."""

    separator: str
    rows: list[Row]  # the last comes first
    data_kinds: list[str]  # the kind of each cell in a usual row
    score: float  # from 0 to 2: how much such a row looks like readings


def find_tail(data: bytes, stated_separator: str | None) -> Tail:
    """Return the last rows of readings, cut by the stated separator or by the one that fits best.

    If the file ends in a long footer of settings, the rows are taken from further up.
    """
    tail = _cut_by_best_separator(_last_lines(data, len(data)), stated_separator)
    if tail.data_kinds[0] != TEXT:
        return tail
    with suppress(Unreadable):
        two_thirds = data.rfind(b"\n", 0, len(data) * 2 // 3) + 1
        higher = _cut_by_best_separator(_last_lines(data, two_thirds), stated_separator)
        has_more_values = count_values(higher.data_kinds) > count_values(tail.data_kinds)
        if higher.data_kinds[0] != TEXT and has_more_values:
            return higher
    return tail


def _last_lines(data: bytes, end: int) -> list[str]:
    """Return the last 12 lines before the byte `end` that hold a digit, with the last first.

    If no line holds a digit, the very last line is returned.
    """
    lines: list[str] = []
    for _ in range(MAX_TITLE_LINES):
        start = data.rfind(b"\n", 0, end) + 1
        if end - start > MAX_LINE_BYTES:
            check_width(max(data.count(sign.encode(), start, end) for sign in SEPARATOR_NAMES))
            raise Unreadable(f"a line is longer than {MAX_LINE_BYTES:,} characters")
        if re.search(rb"\d", data[start:end]):
            lines.append(data[start:end].decode(errors="replace"))
        end = start - 1
        if end < 0 or len(lines) == _SAMPLE_ROWS:
            break
    if lines:
        return lines
    return [data[-1000:].decode(errors="replace").strip().rpartition("\n")[2]]


def _cut_by_best_separator(lines: list[str], stated_separator: str | None) -> Tail:
    """Return the lines cut by the stated separator, or else by the guessed one.

    Raise `Unreadable` if that does not give rows of readings.
    """
    tail = _guess_tail(lines)
    if stated_separator and stated_separator != tail.separator:
        guess_is_perfect = tail.score == _BEST_SCORE
        tail = _cut(lines, stated_separator)
        if guess_is_perfect and TEXT in tail.data_kinds:
            raise Unreadable("that leaves readings joined together")
    if tail.score:
        return tail
    if _HEADER_WORD.search(lines[0]) and len(re.findall("[,;\t]", lines[0])) > 1:
        raise NoReadings("a header but no readings")
    raise Unreadable("no readings found: neither a table of numbers nor reading strings", 1)


def _guess_tail(lines: list[str]) -> Tail:
    """Return the lines cut by the separator that leaves least text among the readings."""
    best = Tail(separator="", rows=[], data_kinds=[], score=0.0)
    text = "".join(lines)
    for separator in SEPARATOR_NAMES:
        # The comma is always tried, since a table of one column has no separator to show.
        if separator not in text and separator != ",":
            continue
        tail = _cut(lines, separator)
        # Blanks also cut a date from its time. That gives more values, but explains no more text.
        explains_more = tail.data_kinds.count(TEXT) < best.data_kinds.count(TEXT)
        if separator == SPACES and best.score > _SEVERAL_VALUES_SCORE and not explains_more:
            break
        if tail.score > best.score:
            best = tail
        if best.score == _BEST_SCORE:
            break
    return best


def _cut(lines: list[str], separator: str) -> Tail:
    """Return the lines cut by this separator, with a score for how well it fits them."""
    rows = [row_of(line, separator) for line in lines]
    kinds = usual_kinds(rows)
    value_share = count_values(kinds) / max(len(kinds) - kinds.count(EMPTY), 1)
    # Prose also has numbers among its words, but not in the same places on every line.
    is_regular = len(rows) >= _LEAST_REGULAR_ROWS and all(row.kinds == kinds for row in rows[:-1])
    if is_regular:
        is_prose = value_share < _LEAST_REGULAR_SHARE
    else:
        is_prose = value_share <= _MOST_PROSE_SHARE
    if separator == SPACES and is_prose:
        score = 0.0
    elif count_values(kinds) > 1:  # even among status words, this is better than one giant cell
        score = _SEVERAL_VALUES_SCORE + value_share
    else:
        score = value_share / 2
    return Tail(separator, rows, kinds, score)
