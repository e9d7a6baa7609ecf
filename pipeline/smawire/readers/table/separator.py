"""What separates a table's cells, as its last rows show."""

import contextlib
import re

from smawire.readers.cells import EMPTY, SPACES, TEXT
from smawire.readers.log import NoReadings, Unreadable, check_width
from smawire.readers.table.rows import (
    MAX_LINE,
    MAX_PREAMBLE,
    Row,
    row_of,
    usual_kinds,
    values_in,
)
from smawire.settings.logs import SEPARATOR_NAMES

_SAMPLE_ROWS = 12
_ALL_VALUES = 2.0  # the best score
_HEADER_WORD = re.compile("time|scan|index|chn|chan", re.I)


def last_rows(data: bytes, stated: str | None) -> tuple[str, list[Row]]:
    """The separator and the last rows; from further up, if the file ends in a long footer."""
    separator, tail = _find_separator(_last_lines(data, len(data)), stated)
    pattern = usual_kinds(tail)
    if pattern[0] == TEXT:
        with contextlib.suppress(Unreadable):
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
