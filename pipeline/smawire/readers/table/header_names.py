"""Join the rows of a table's header into one header for each column, such as "Wire (mV)"."""

import re
from itertools import zip_longest

from smawire.readers.cells import NUMBER, SPACES, TIME
from smawire.readers.channel_units import WORD_AND_LETTER
from smawire.readers.log import Unreadable
from smawire.readers.table.rows import Row
from smawire.readers.units import parse_unit, split_header

CAMPBELL_UNITS = ["TS", "RN"]  # a Campbell logger's row of units begins with these
UNITS_LABEL = re.compile(r"(y_unit_label|units?|einheit(en)?|unités?|unidad(es)?)\W*", re.I)
_UNDER_TIME_OR_COUNT = re.compile(r"ts|rn|no\.?|#", re.I)  # in a row of units
_UNCONVERTED_UNIT = re.compile(r"[(\[]?(%\w{0,2}|\w{1,6}/[a-z]{1,6}\^?\d?)[)\]]?")  # % or m/s


def is_filled(cell: str) -> bool:
    """Return whether the cell holds more than blanks or a ruled line."""
    return bool(cell.strip("-=_ "))


def is_units_row(cells: list[str]) -> bool:
    """Return whether most of the filled cells are units, of which at least one is known."""
    if cells[:2] == CAMPBELL_UNITS:
        return True
    words = [cell for cell in cells if is_filled(cell) and not _UNDER_TIME_OR_COUNT.fullmatch(cell)]
    known = [word for word in words if parse_unit(word)]
    unconverted = [
        word for word in words if _UNCONVERTED_UNIT.fullmatch(word) and not split_header(word)[1]
    ]
    return bool(known) and 2 * (len(known) + len(unconverted)) > len(words)


def column_headers(
    header: list[Row], title: list[Row], kinds: list[str], separator: str
) -> list[str]:
    """Return one header for each column, with its unit in brackets if any row gives one.

    `title` holds the rows above the header, and `kinds` the kind of each column.
    """
    names_row, *other_rows = sorted(header, key=lambda row: is_units_row(row.cells))
    names = names_row.cells
    if separator == SPACES and len(names) != len(kinds):
        names = _split_names_with_blanks(names_row.text, len(kinds))
    without_comment_sign = names[0].lstrip("#% ")
    names = [without_comment_sign or names[0], *names[1:]]
    if len(names) == len(kinds) - 1 and kinds[:2] == [TIME, TIME]:
        names = ["date", *names]  # one name stood for the date and the time
    if {NUMBER, TIME} & set(kinds[len(names) :]):
        raise Unreadable(
            f"the rows have {len(kinds)} cells, and the header names only {len(names)}. Name every "
            "column, or state header_line under logs.layouts. If commas are both the separator and "
            "the decimal mark, export the log with semicolons",
            names_row.line,
        )
    rows = [names, *(row.cells for row in other_rows)]
    if units := _units_in_title(title, kinds):
        rows.append(units)
    return join_rows(rows, len(kinds))


def _split_names_with_blanks(text: str, width: int) -> list[str]:
    """Return the names in a line where blanks also stand inside names, as in "Chn 101 (V)"."""
    text = text.lstrip("#% ")
    names = re.split(r"\s{2,}", text)
    if len(names) == width:
        return names
    return re.split(r"\s+(?![\s(\[\d])", text)  # a bracket or a digit continues the name


def _units_in_title(title: list[Row], kinds: list[str]) -> list[str] | None:
    """Return the units in the last row above the header that is labelled Unit, if there is one.

    LabVIEW's Y_Unit_Label always counts. Any other such row must end at the last column of numbers.
    """
    last_numeric = max((index for index, kind in enumerate(kinds) if kind == NUMBER), default=0)
    for row in reversed(title):
        label = row.cells[0]
        if not UNITS_LABEL.fullmatch(label):
            continue
        last_filled = max(index for index, cell in enumerate(row.cells) if cell)
        if "_" in label or last_filled == last_numeric:
            return ["", *(cell if _is_unit_of_a_channel(cell) else "" for cell in row.cells[1:])]
    return None


def _is_unit_of_a_channel(cell: str) -> bool:
    unit = parse_unit(cell)
    return unit is not None and unit.base != "s"


def join_rows(rows: list[list[str]], width: int) -> list[str]:
    """Return `width` headers. The first row gives the names, and the others add words or units."""
    gives_words = [not is_units_row(row) for row in rows[1:]]
    columns = list(zip_longest(*rows, [""] * width, fillvalue=""))[:width]
    headers = []
    for name, *cells_below in columns:
        words = [
            cell
            for cell, is_word in zip(cells_below, gives_words, strict=False)
            if is_word and is_filled(cell) and not parse_unit(cell)
        ]
        headers.append(_with_unit(" ".join([name, *words]).strip(), cells_below))
    return headers


def _with_unit(name: str, cells_below: list[str]) -> str:
    """Return the name with the unit in brackets, if a cell below it gives one that it lacks."""
    spelling_by_unit = {}
    for cell in cells_below:
        if unit := parse_unit(cell):
            spelling_by_unit[unit] = cell.strip("()[]")
    if not spelling_by_unit:
        # Any unit at all shows that the letter in "Speed A" is not one.
        unconverted = [cell for cell in cells_below if _UNCONVERTED_UNIT.fullmatch(cell)]
        if unconverted and WORD_AND_LETTER.fullmatch(name):
            return f"{name} ({unconverted[0].strip('()[]')})"
        return name
    # A function such as DCV may stand beside a unit such as mV, which says more.
    unit = max(spelling_by_unit, key=lambda unit: unit.scale != 1)
    bare_name, unit_in_name = split_header(name)
    if bare_name != name and (unit_in_name == unit or name.endswith((")", "]"))):
        return name
    return f"{name} ({spelling_by_unit[unit]})"
