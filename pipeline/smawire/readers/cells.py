"""Tell what one cell of a table holds, and turn cells into numbers."""

import csv
import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from smawire.physics import Array
from smawire.readers.units import Unit, parse_unit, tidy

# The kinds of cell.
EMPTY = ""
NUMBER = "number"
TIME = "time"  # a date, a time of day, or both
TEXT = "text"

SPACES = " "  # as a separator, it stands for any run of blanks

MISSING = (
    *("", "-", "--", "---", "NaN", "NA", "N/A", "null", "None", "inf", "-inf", "+inf", "Infinity"),
    *("OVRFLW", "OVERFLOW", "OVLD", "+OVLD", "-OVLD", "OPEN", "OL"),
    *("#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!"),
)
_MISSING_IN_LOWER_CASE = {word.lower() for word in MISSING}

PLAIN_NUMBER = r"^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?$"
_PLAIN_NUMBER = re.compile(PLAIN_NUMBER)
_TYPED_NUMBER = re.compile(
    r"""
    (?P<bracket>\()?                            # (1.5) is negative
    (?:(?P<sign>[+-])[ ]*)?
    (?P<digits>[0-9][0-9.,' ]*?|[.,][0-9]+)     # perhaps with marks between the thousands
    (?P<exponent>[eE][+-]?[0-9]+)?
    (?(bracket)\)|(?P<minus_after>-)?)          # 1.5- is negative too
    [ ]?(?P<unit>[^\d\s().,+-][^()]*)?
    """,
    re.VERBOSE,
)
_IN_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:([.,' ])\d{3})(?:\1\d{3})*")  # such as 1,234,567
_DAMAGED_NUMBER = re.compile(r"\S{0,2}\d*[.,]\d+\S{0,5}")  # such as m2.5E-01
_SEVERAL_CELLS = re.compile(r"[;\t|]|,.*[.,]")
_TIME_STAMP = re.compile(
    r"""
    [\w ,./:-]{0,24}? \d:\d\d                   # a time of day, perhaps after a date; and the rest,
      (?: [^,;\t|]                              # in which a comma must begin a fraction or a date
        | ,(?=\d{1,9}\D{0,9}$|\W*\d+\W\w+\W\d+$) ){0,32}
    | \d{1,4}([/.-])\d\d?\1\d{1,4}              # 2024-05-02
    | \d\d?[ -][^\W\d]{3,9}[ -]\d{2,4}          # 2 May 2024
    | (\d{4}-?\d\d-?\d\d[_T -]|\d\d?\.\d\d?\.\d{4}[ ])  # a date, and a time without colons
      \d\d?[-._]?\d\d[-._]?\d\d([.,]\d+)?Z?
    """,
    re.VERBOSE,
)
# A word of five letters or more that is no day or month, as in "Started 12:05".
_LONG_WORD = re.compile(
    r"\b(?!\w*(day|uary|ember|ober)\b|march|april|june|july|august)[a-z]{5,}", re.I
)


class ParsedColumn(NamedTuple):
    """A column of cells as numbers."""

    values: Array  # in `unit`; NaN where missing or unreadable
    unit: Unit | None
    unreadable_rows: Array


def split_cells(line: str, separator: str) -> list[str]:
    """Return the cells of one line, without their quotes and the blanks around them."""
    if separator == SPACES:
        line = line.strip().replace("\t", " ")
    if '"' in line or separator == SPACES:
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
        except csv.Error:
            cells = [line]
    else:
        cells = line.split(separator)
    return [cell.strip() for cell in cells]


def is_missing(cell: str) -> bool:
    """Return whether the cell is empty, or holds a word for a missing reading, such as NaN."""
    return cell.lower() in _MISSING_IN_LOWER_CASE


def kind_of(cell: str) -> str:
    """Return EMPTY, NUMBER, TIME or TEXT.

    A missing or damaged reading counts as a NUMBER, because it stands where one belongs.
    """
    if not cell:
        return EMPTY
    if _PLAIN_NUMBER.match(cell) or is_missing(cell):
        return NUMBER
    cell = tidy(cell)
    if _TIME_STAMP.fullmatch(cell) and not _LONG_WORD.search(cell):
        return TIME
    if parse_number(cell, ".") or parse_number(cell, ","):
        return NUMBER
    if _DAMAGED_NUMBER.fullmatch(cell) and not _SEVERAL_CELLS.search(cell):
        return NUMBER
    return TEXT


def parse_number(cell: str, mark: str) -> tuple[float, Unit | None] | None:
    """Return the value and the unit of a number as people type it, or None for anything else.

    `mark` is the decimal mark, "." or ",". The unit is None if the cell gives none.
    """
    match = _TYPED_NUMBER.fullmatch(tidy(cell))
    if not match:
        return None
    parts = match.groupdict("")
    unit = parse_unit(parts["unit"])
    if parts["unit"] and not unit:
        return None
    whole, _, fraction = parts["digits"].partition(mark)
    if _IN_THOUSANDS.fullmatch(whole):
        whole = re.sub(r"\D", "", whole)
    if not (whole + fraction).isdigit():
        return None
    sign = "-" if parts["bracket"] or parts["minus_after"] else parts["sign"]
    return float(f"{sign}0{whole}.{fraction}{parts['exponent']}"), unit


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """Return the signs that can only be decimal marks: those in 0,5 or 1.25, but not in 1,250."""
    marks = set()
    for cell in cells:
        for mark, other_mark in ((".", ","), (",", ".")):
            if mark in cell and parse_number(cell, mark) and not parse_number(cell, other_mark):
                marks.add(mark)
    return marks


def parse_column(cells: pa.Array, mark: str, unit: Unit | None) -> ParsedColumn:
    """Return a column of text as numbers, read with this decimal mark.

    A cell that names its own unit is converted to `unit`. If that is None, the first unit that a
    cell names is taken for the whole column.
    """
    with_points = cells
    if mark == ",":
        # A point is then a thousands mark, so its cell must not pass for a plain number.
        with_points = pc.replace_substring(cells, ".", "!")
        with_points = pc.replace_substring(with_points, ",", ".")
    is_plain = pc.match_substring_regex(with_points, PLAIN_NUMBER)
    values = pc.cast(pc.if_else(is_plain, with_points, None), pa.float64())
    values = values.to_numpy(zero_copy_only=False).copy()

    # The cells that are not plain numbers are usually few, and are read one by one.
    other_rows = np.flatnonzero(np.isnan(values))
    unreadable_rows = []
    for row, cell in zip(other_rows, cells.take(other_rows).to_pylist(), strict=True):
        if is_missing(cell):
            continue
        value, cell_unit = parse_number(cell, mark) or (np.nan, None)
        if cell_unit:
            unit = unit or cell_unit
            value = float(unit.from_unit(value, cell_unit))
        values[row] = value
        if np.isnan(value):
            unreadable_rows.append(row)
    return ParsedColumn(values, unit, np.array(unreadable_rows, dtype=int))


def looks_cut(last: str, earlier: list[str]) -> bool:
    """Return whether a file's `last` cell was cut short, as 98.1 is after 98.12 and 98.15.

    `earlier` holds other cells of the same column, which show how a whole one ends.
    """
    ending = _form_after_whole_part(last)
    usual_endings = {_form_after_whole_part(cell) for cell in earlier if not is_missing(cell)}
    if ending in usual_endings or (is_missing(last) and last not in ("", "-")):
        return False
    stops_in_mid_number = re.fullmatch(r"[+-]|.*\d[.,]|.*\d[eE][+-]?", last)
    if stops_in_mid_number:
        return True
    if not usual_endings or not all(usual.startswith(ending) for usual in usual_endings):
        return False
    # Where the number of decimals varies from row to row, fewer of them prove nothing.
    return len(usual_endings) == 1 or not ending


def _form_after_whole_part(cell: str) -> str:
    """Return what follows a number's whole part, with zeros for digits: 98.12 gives ".00"."""
    ending = re.sub(r"^[+-]?\d*", "", cell)
    return re.sub(r"\d", "0", ending).replace("-", "+")
