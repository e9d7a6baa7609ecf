"""Which rows are a table's header, and the one name that they give each column.

The rule: the last row of names above the readings, with the rows just above it that add the names,
channel numbers or units that it lacks. A row of statistics, such as Min and Avg, adds nothing.
"""

import re
from itertools import compress, zip_longest

from smawire.readers.cells import NUMBER, SPACES, TEXT, TIME
from smawire.readers.log import Unreadable
from smawire.readers.table_rows import (
    Row,
    is_names,
    lists_channels,
    values_in,
)
from smawire.readers.units import parse_unit, split_header

_STATISTIC = re.compile(r"min|max|avg|average|mean|smp|sample|std|tot|total|inst|rms", re.I)
_NO_CHANNEL = re.compile(r"ts|rn|no\.?|#", re.I)  # in a row of units, under the time and the count
_CHANNEL_NUMBER = re.compile(r"(?<![\d.])[1-5]\d\d(?!\.?\d)")


def _says(cell: str) -> bool:
    return bool(cell.strip("-=_ "))


def holds_units(row: list[str]) -> bool:
    cells = [cell for cell in row if _says(cell) and not _NO_CHANNEL.fullmatch(cell)]
    return 2 * sum(parse_unit(cell) is not None for cell in cells) > len(cells)


def holds_statistics(row: list[str]) -> bool:
    cells = list(filter(_says, row))
    return bool(cells) and not row[0] and all(map(_STATISTIC.fullmatch, cells))


def _numbers_channels(row: list[str]) -> bool:
    return len({found[0] for cell in row if (found := _CHANNEL_NUMBER.search(cell))}) > 1


def header_rows(above: list[Row], first: Row, pattern: list[str]) -> list[Row]:
    above = [row for row in above if not holds_statistics(row.cells)]
    for index in reversed(range(max(len(above) - 6, 0), len(above))):
        row = above[index]
        names = is_names(row, pattern) or (lists_channels(row) and not lists_channels(first))
        if names or (index and holds_units(row.cells)):
            block = _with_rows_above([row], above[max(index - 3, 0) : index], pattern)
            if names or len(block) > 1:
                return block
    return []


def _with_rows_above(block: list[Row], above: list[Row], pattern: list[str]) -> list[Row]:
    for upper in reversed(above):
        has_merged_cells = upper.kinds.count(TEXT) > 1 and not values_in(upper.kinds)
        could_be = is_names(upper, pattern) or lists_channels(upper) or has_merged_cells
        if not (could_be and _completes(upper.cells, [lower.cells for lower in block], pattern)):
            break
        block = [upper, *block]
    return block


def _completes(upper: list[str], lower: list[list[str]], pattern: list[str]) -> bool:
    """Whether the upper row adds the names, channel numbers or units that the lower ones lack."""
    named = [row for row in lower if not holds_units(row) and any(map(_says, row))]
    if not named:
        return True
    if len(upper) != len(named[0]) or ":" in upper[0]:  # a line of the preamble
        return False
    names = _joined(named, len(pattern))
    if holds_units(upper):
        return len(named) == len(lower) and not any(split_header(name)[1] for name in names)
    return any(map(_is_plainly_a_unit, names)) or _adds_names(upper, names, pattern)


def _is_plainly_a_unit(name: str) -> bool:
    """One such makes a row of units, as those that are not known may outnumber those that are."""
    return bool(re.match(r"(?i)deg|°|.*volts|.*amps|m[VA]$", name) and parse_unit(name))


def _adds_names(upper: list[str], names: list[str], pattern: list[str]) -> bool:
    if any(not name and kind in (NUMBER, TIME) for name, kind in zip(names, pattern, strict=True)):
        return True
    clock_is_numbered = re.search("time|scan", names[0], re.I) and _CHANNEL_NUMBER.search(upper[0])
    return _numbers_channels(upper) and not _numbers_channels(names) and not clock_is_numbered


def column_names(header: list[Row], kinds: list[str], separator: str) -> list[str]:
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
    if {NUMBER, TIME} & set(kinds[len(names) :]):
        raise Unreadable(
            f"the header has {len(names)} names but the rows have {len(kinds)} cells. Name every "
            "column; if commas are both separator and decimal mark, export with semicolons",
            header[0].line,
        )
    return _joined([names, *(row.cells for row in header[1:])], len(kinds))


def _joined(rows: list[list[str]], width: int) -> list[str]:
    """The first row gives the names. The others add words to them, or their unit in brackets."""
    wordy = [not holds_units(row) for row in rows[1:]]
    columns = list(zip_longest(*rows, [""] * width, fillvalue=""))[:width]
    return [_name(name, list(compress(more, wordy)), more) for name, *more in columns]


def _name(first: str, words: list[str], below: list[str]) -> str:
    name = " ".join([first, *(word for word in words if _says(word) and not parse_unit(word))])
    name, units = name.strip(), {unit: c.strip("()[]") for c in below if (unit := parse_unit(c))}
    if not units or split_header(name)[0] != name:
        return name
    # A function such as DCV may stand beside the unit, such as mV, which says more.
    return f"{name} ({units[max(units, key=lambda unit: unit.scale != 1)]})"
