"""Which rows are a table's header, and the one name that they give each column.

The rule: the last row of names above the readings, with the rows just above it that add the names,
channel numbers or units that it lacks. A row of statistics, such as Min and Avg, adds nothing.
"""

import re
from itertools import takewhile, zip_longest

from smawire.readers.cells import NUMBER, SPACES, TEXT, TIME
from smawire.readers.channel_units import LETTERED
from smawire.readers.log import Unreadable
from smawire.readers.table.rows import CLOCK_NAME, Row, is_names, lists_channels, values_in
from smawire.readers.units import parse_unit, split_header

_STATISTIC = re.compile(r"min|max|avg|average|mean|smp|sample|std|tot|total|inst|rms", re.I)
_NO_CHANNEL = re.compile(r"ts|rn|no\.?|#", re.I)  # in a row of units, under the time and the count
_CHANNEL_NUMBER = re.compile(r"(?<![\d.])[1-5]\d\d(?!\.?\d)")
_OTHER_UNIT = re.compile(r"[(\[]?(%\w{0,2}|\w{1,6}/[a-z]{1,6}\^?\d?)[)\]]?")  # such as m/s
_UNITS_LABEL = re.compile(r"(y_unit_label|units?|einheit(en)?|unités?|unidad(es)?)\W*", re.I)
_LOGGER_UNITS = ["TS", "RN"]  # so begins a Campbell logger's row of units, above its statistics
_MOST_ROWS = 4


def _says(cell: str) -> bool:
    return bool(cell.strip("-=_ "))


def holds_units(row: list[str]) -> bool:
    cells = [cell for cell in row if _says(cell) and not _NO_CHANNEL.fullmatch(cell)]
    known = sum(parse_unit(cell) is not None for cell in cells)
    others = sum(bool(_OTHER_UNIT.fullmatch(cell)) and not split_header(cell)[1] for cell in cells)
    return row[:2] == _LOGGER_UNITS or (known > 0 and 2 * (known + others) > len(cells))


def holds_statistics(row: Row, above: list[Row]) -> bool:
    """Known by its words; or, whatever they are, by its place under the names and their units."""
    first, words = row.cells[0], list(filter(_says, row.cells[1:]))
    if not words or values_in(row.kinds) or CLOCK_NAME.match(split_header(first)[0]):
        return False
    known = [word for word in words if _STATISTIC.fullmatch(word)]
    # The rows just above that could be a whole header.
    full = [
        one.cells
        for one in above[-2:]
        if len(one.cells) == len(row.cells) and not values_in(one.kinds)
    ]
    is_placed = len(full) == 2 and bool(full[0][0]) and holds_units(full[1])
    # Words that all differ may as well be further names, such as wire and room.
    is_no_names = bool(first or known) or len(set(words)) < len(words)
    return (known == words and bool(full or not first)) or (
        is_placed and (is_no_names or full[1][:2] == _LOGGER_UNITS)
    )


def _numbers_channels(row: list[str]) -> bool:
    return len({found[0] for cell in row if (found := _CHANNEL_NUMBER.search(cell))}) > 1


def guess_header(above: list[Row], first: Row, pattern: list[str]) -> list[Row]:
    for index in reversed(range(max(len(above) - 6, 0), len(above))):
        row = above[index]
        names = is_names(row, pattern) or (lists_channels(row) and not lists_channels(first))
        if names or (index and holds_units(row.cells)):
            block = [row]
            for upper in reversed(above[max(index + 1 - _MOST_ROWS, 0) : index]):
                lower = [one.cells for one in block]
                if not (
                    _could_be_header(upper, pattern) and _completes(upper.cells, lower, pattern)
                ):
                    break
                block.insert(0, upper)
            if names or len(block) > 1:
                return block
    return []


def stated_header(above: list[Row], line: int, pattern: list[str]) -> list[Row]:
    """The row on that line, and those under it that go on with it."""
    rows = [row for row in above if row.line >= line][:_MOST_ROWS]
    if not rows or rows[0].line > line:
        raise Unreadable("that line is not above the readings, or is empty", line)
    values = [
        c for c, kind in zip(rows[0].cells, rows[0].kinds, strict=True) if kind in (NUMBER, TIME)
    ]
    if not (is_names(rows[0], pattern) or lists_channels(rows[0]) or all(map(str.isdigit, values))):
        raise Unreadable("that line holds readings, not names", line)
    more = takewhile(lambda row: _could_be_header(row, pattern) or holds_units(row.cells), rows[1:])
    return [rows[0], *more]


def _could_be_header(row: Row, pattern: list[str]) -> bool:
    has_merged_cells = row.kinds.count(TEXT) > 1 and not values_in(row.kinds)
    return is_names(row, pattern) or lists_channels(row) or has_merged_cells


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


def column_names(
    header: list[Row], title: list[Row], kinds: list[str], separator: str
) -> list[str]:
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
            f"the rows have {len(kinds)} cells, and the header names only {len(names)}. Name every "
            "column, or state header_line under logs.layouts; if commas are both separator and "
            "decimal mark, export with semicolons",
            header[0].line,
        )
    return _joined(
        [names, *(row.cells for row in header[1:]), *_units_in(title, kinds)], len(kinds)
    )


def _units_in(title: list[Row], kinds: list[str]) -> list[list[str]]:
    """A labelled row of units, as LabVIEW has, may stand anywhere above the header."""
    last = max((at for at, kind in enumerate(kinds) if kind == NUMBER), default=0)
    return [
        [
            "",
            *(
                cell if (unit := parse_unit(cell)) and unit.base != "s" else ""
                for cell in row.cells[1:]
            ),
        ]
        for row in title
        if _UNITS_LABEL.fullmatch(row.cells[0])
        and ("_" in row.cells[0] or [at for at, cell in enumerate(row.cells) if cell][-1] == last)
    ][-1:]


def _joined(rows: list[list[str]], width: int) -> list[str]:
    """The first row gives the names. The others add words to them, or their unit in brackets."""
    wordy = [not holds_units(row) for row in rows[1:]]
    columns = list(zip_longest(*rows, [""] * width, fillvalue=""))[:width]
    return [_name(name, below, wordy) for name, *below in columns]


def _name(first: str, below: list[str], wordy: list[bool]) -> str:
    words = (cell for cell, is_word in zip(below, wordy, strict=False) if is_word)
    name = " ".join(
        [first, *(word for word in words if _says(word) and not parse_unit(word))]
    ).strip()
    units = {unit: cell.strip("()[]") for cell in below if (unit := parse_unit(cell))}
    if not units:
        other = next(filter(_OTHER_UNIT.fullmatch, below), "").strip("()[]")
        return f"{name} ({other})" if other and LETTERED.fullmatch(name) else name
    # A function such as DCV may stand beside the unit, such as mV, which says more.
    unit = max(units, key=lambda unit: unit.scale != 1)
    bare, own = split_header(name)
    is_said = bare != name and (own == unit or name.endswith((")", "]")))
    return name if is_said else f"{name} ({units[unit]})"
