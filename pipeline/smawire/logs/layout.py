"""Where a table's data starts, what separates its cells, and what its columns are called.

The end of a file is nearly always data, whatever stands above it. So the last rows show what a
data row looks like, the first row like them starts the data, and the header is just above that.
"""

import contextlib
import io
import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice, takewhile, zip_longest

from smawire.logs.cells import EMPTY, NUMBER, SPACES, TEXT, TIME, kind_of, split_cells
from smawire.logs.headers import completes, holds_units, joined
from smawire.logs.log import NoReadings, Unreadable, check_width

SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", SPACES: "spaces"}
SUMMARY_ROW = re.compile(r"\W*(total|sum|mean|average|avg|min|max|std|stdev)\w*\W*$", re.I)
_CLOCK_NAME = re.compile(
    r"\W*(t|(date|elapsed)?.?time(stamp)?|elapsed|zeit)($|[\W_]+\w{1,3}\W*$)", re.I
)
_SAMPLE_ROWS = 12
_MAX_PREAMBLE = 20_000
_MAX_LINE = 200_000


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


@dataclass(frozen=True)
class _Row:
    line: int
    offset: int
    text: str
    cells: list[str]
    kinds: list[str]


def find_layout(data: bytes) -> Layout:
    separator, tail = _last_rows(data)
    pattern = _usual_kinds(tail)
    above, first = _find_first_rows(data, separator, pattern)
    damaged = list(takewhile(lambda row: _nearly_fits(row, pattern), reversed(above)))[::-1]
    header = _header_rows(above[: len(above) - len(damaged)], first[0], pattern)
    # Rows between the header and the first clean one are damaged data, not preamble.
    if header:
        start = next((row for row in above if row.line > header[-1].line), first[0])
    else:
        start = next((row for row in damaged if row.kinds[0] == pattern[0]), first[0])
    sample = [row for row in first + tail if _fits(row, pattern)]
    width = max(_usual_width(first), _usual_width([row for row in tail if row in sample] or first))
    check_width(width, start.line)
    # A channel that gives only errors by the end of the log is still a channel.
    kinds = [
        NUMBER if _column_kind(first, column) == NUMBER else _column_kind(sample, column)
        for column in range(width)
    ]
    return Layout(
        separator,
        kinds,
        _names(header, kinds, separator),
        [row.cells for row in header],
        [row.text for row in above if row.line < (header or [start])[0].line],
        start.line,
        start.offset,
        [row.cells for row in sample],
    )


def _row(text: str, separator: str, line: int = 0, offset: int = 0) -> _Row:
    cells = split_cells(text, separator)
    check_width(len(cells) if len(cells) > 2000 else 0, line or None)
    return _Row(line, offset, text.strip(), cells, [kind_of(cell) for cell in cells])


def _last_rows(data: bytes) -> tuple[str, list[_Row]]:
    """The separator and the last rows; from further up, if the file ends in a long footer."""
    separator, tail = _find_separator(_last_lines(data, len(data)))
    pattern = _usual_kinds(tail)
    if pattern[0] == TEXT:
        with contextlib.suppress(Unreadable):
            higher = _find_separator(
                _last_lines(data, data.rfind(b"\n", 0, len(data) * 2 // 3) + 1)
            )
            usual = _usual_kinds(higher[1])
            if usual[0] != TEXT and _filled(usual) > _filled(pattern):
                return higher
    return separator, tail


def _last_lines(data: bytes, end: int) -> list[str]:
    """The last lines before `end` that hold a digit, last first."""
    lines: list[str] = []
    for _ in range(_MAX_PREAMBLE):
        start = data.rfind(b"\n", 0, end) + 1
        if end - start > _MAX_LINE:
            check_width(max(data.count(mark.encode(), start, end) for mark in SEPARATORS))
            raise Unreadable(f"a line is longer than {_MAX_LINE:,} characters")
        if re.search(rb"\d", data[start:end]):
            lines.append(data[start:end].decode(errors="replace"))
        end = start - 1
        if end < 0 or len(lines) == _SAMPLE_ROWS:
            break
    return lines or [data[-1000:].decode(errors="replace").strip().rpartition("\n")[2]]


def _filled(kinds: list[str]) -> int:
    return kinds.count(NUMBER) + kinds.count(TIME)


def _find_separator(lines: list[str]) -> tuple[str, list[_Row]]:
    """The separator that leaves least text among the readings; on a tie, the first listed."""
    best: tuple[float, str, list[_Row]] = (0.0, "", [])
    for separator in SEPARATORS:
        if separator != "," and not any(separator in line for line in lines):
            continue
        rows = [_row(line, separator) for line in lines]
        usual = _usual_kinds(rows)
        score = _filled(usual) / max(len(usual) - usual.count(EMPTY), 1)
        if separator == SPACES and score <= 0.5:  # prose that mentions a number
            continue
        # Half the cells being text (status flags, say) is still better than one giant cell.
        score = score + 1 if _filled(usual) > 1 else score / 2
        if score > best[0]:
            best = (score, separator, rows)
        if score == 2:
            break
    if not best[0]:
        if (
            re.search(r"time|scan|index|chn|chan", lines[0], re.I)
            and len(re.findall("[,;\t]", lines[0])) > 1
        ):
            raise NoReadings("a header but no readings")
        raise Unreadable("no readings found: neither a table of numbers nor reading strings", 1)
    return best[1], best[2]


def _usual_kinds(last_first: list[_Row]) -> list[str]:
    votes: dict[tuple[str, ...], float] = {}
    for age, row in enumerate(last_first):
        if row.cells and not SUMMARY_ROW.match(row.cells[0]):
            weight = _filled(row.kinds) * 0.85**age / (2 if row.kinds[0] == TEXT else 1)
            votes[tuple(row.kinds)] = votes.get(tuple(row.kinds), 0) + weight
    return list(max(votes, key=lambda kinds: votes[kinds], default=()))


def _where_values_belong(row: _Row, pattern: list[str]) -> list[str]:
    pairs = zip_longest(row.kinds, pattern, fillvalue=EMPTY)
    return [kind for kind, usual in pairs if usual in (NUMBER, TIME)]


def _fits(row: _Row, pattern: list[str]) -> bool:
    kinds = _where_values_belong(row, pattern)
    labelled = bool(row.kinds) and row.kinds[0] == TEXT and pattern[0] != TEXT
    return TEXT not in kinds and 2 * _filled(kinds) >= len(kinds) and not labelled


def _nearly_fits(row: _Row, pattern: list[str]) -> bool:
    """A scan with a word, such as Overload, in place of a reading."""
    kinds = _where_values_belong(row, pattern)
    mostly_values = len(row.kinds) == len(pattern) and 2 * _filled(kinds) >= len(kinds) > 2
    is_names = _is_header(row, pattern) or _lists_channels(row) or holds_units(row.cells)
    return mostly_values and not is_names


def _lists_channels(row: _Row) -> bool:
    numbers = [cell for cell, kind in zip(row.cells, row.kinds, strict=True) if kind == NUMBER]
    distinct = len(set(numbers)) == len(numbers) > 1
    # Beside the name of the clock, any whole number names a column: time,2,3 or time,101.0,102.0.
    name = r"\d{1,4}([.,]0+)?" if distinct and _CLOCK_NAME.match(row.cells[0]) else r"[1-5]\d\d"
    return distinct and all(re.fullmatch(name, cell) for cell in numbers)


def _is_header(row: _Row, pattern: list[str]) -> bool:
    kinds = _where_values_belong(row, pattern)
    mostly_text = 2 * kinds.count(TEXT) >= len(kinds) and kinds.count(TEXT) > _filled(kinds)
    is_title = len(kinds) > 1 and len(row.kinds) - row.kinds.count(EMPTY) == 1
    return (mostly_text and not is_title) or (TEXT in kinds and _lists_channels(row))


def _find_first_rows(
    data: bytes, separator: str, pattern: list[str]
) -> tuple[list[_Row], list[_Row]]:
    """The rows above the data, and its first few."""
    stream = io.BytesIO(data)
    every = (
        _row(raw[:_MAX_LINE].decode(errors="replace"), separator, line, stream.tell() - len(raw))
        for line, raw in enumerate(islice(stream, _MAX_PREAMBLE), start=1)
    )
    rows = (row for row in every if any(row.cells))
    above: list[_Row] = []
    ahead = list(islice(rows, 6))
    while ahead:
        row, following = ahead[0], ahead[1:]
        fitting = [other for other in ahead if _fits(other, pattern)]
        under_header = bool(above) and _is_header(above[-1], pattern)
        header_follows = any(_is_header(other, pattern) for other in following[:3])
        is_channel_list = _lists_channels(row) and not any(map(_lists_channels, following))
        if (
            fitting[:1] == [row]
            and (under_header or not (header_follows or (is_channel_list and following)))
            and 2 * len(fitting) >= len(ahead)
        ):
            return above, fitting
        above.append(row)
        ahead = [*following, *islice(rows, 1)]
    raise Unreadable("no block of readings found", above[0].line if above else 1)


def _header_rows(above: list[_Row], first: _Row, pattern: list[str]) -> list[_Row]:
    """The last row of names, with those just above it that say something it does not."""
    for index in reversed(range(max(len(above) - 6, 0), len(above))):
        row = above[index]
        is_names = _is_header(row, pattern) or (_lists_channels(row) and not _lists_channels(first))
        if not (is_names or (index and holds_units(row.cells))):
            continue
        block = [row]
        for upper in reversed(above[max(index - 3, 0) : index]):
            has_merged_cells = upper.kinds.count(TEXT) > 1 and not _filled(upper.kinds)
            if not (_is_header(upper, pattern) or _lists_channels(upper) or has_merged_cells):
                break
            if not completes(upper.cells, [lower.cells for lower in block], pattern):
                break
            block.insert(0, upper)
        if is_names or len(block) > 1:
            return block
    return []


def _usual_width(rows: list[_Row]) -> int:
    widths = Counter(len(row.cells) for row in rows)
    return max(widths, key=lambda width: (widths[width], width))


def _column_kind(rows: list[_Row], column: int) -> str:
    kinds = Counter(row.kinds[column] for row in rows if row.kinds[column:] and row.kinds[column])
    return kinds.most_common(1)[0][0] if kinds else EMPTY


def _names(header: list[_Row], kinds: list[str], separator: str) -> list[str]:
    if not header:
        return []
    header = sorted(header, key=lambda row: holds_units(row.cells))
    names = header[0].cells
    if separator == SPACES and len(names) != len(kinds):
        # Blanks both part the names and stand inside them, as in "Chn 101 (V)".
        text = header[0].text.lstrip("#% ")
        names = re.split(r"\s{2,}", text)
        if len(names) != len(kinds):
            names = re.split(r"\s+(?![\s(\[\d])", text)
    names = [names[0].lstrip("#% ") or names[0], *names[1:]]
    if len(names) == len(kinds) - 1 and kinds[:2] == [TIME, TIME]:
        names = ["date", *names]
    if any(kind in (NUMBER, TIME) for kind in kinds[len(names) :]):
        raise Unreadable(
            f"the header has {len(names)} names but the rows have {len(kinds)} cells. Name every "
            "column; if commas are both separator and decimal mark, export with semicolons",
            header[0].line,
        )
    return joined([names, *(row.cells for row in header[1:])], len(kinds))
