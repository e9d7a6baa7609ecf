"""What one cell of a table holds, and columns of cells as numbers."""

import csv
import re
from collections.abc import Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from smawire.physics import Array
from smawire.readers.units import Unit, parse_unit, tidy

EMPTY, NUMBER, TIME, TEXT = "", "number", "time", "text"
SPACES = " "  # as a separator: any run of blanks

MISSING = (
    *("", "-", "--", "---", "NaN", "NA", "N/A", "null", "None", "inf", "-inf", "+inf", "Infinity"),
    *("OVRFLW", "OVERFLOW", "OVLD", "+OVLD", "-OVLD", "OPEN", "OL"),
    *("#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!"),
)
_MISSING = {word.lower() for word in MISSING}
PLAIN_NUMBER = r"^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?$"
_PLAIN = re.compile(PLAIN_NUMBER)
_DRESSED = re.compile(
    r"(?P<open>\()?(?:(?P<sign>[+-]) *)?(?P<digits>[0-9][0-9.,' ]*?|[.,][0-9]+)"
    r"(?P<power>[eE][+-]?[0-9]+)?(?(open)\)|(?P<minus>-)?) ?(?P<unit>[^\d\s().,+-][^()]*)?"
)
_DAMAGED = re.compile(r"\S{0,2}\d*[.,]\d+\S{0,5}")
_STAMP = re.compile(
    r"[\w ,./:-]{0,24}?\d:\d\d(?:[^,;\t|]|,(?=\d{1,9}\D{0,9}$|\W*\d+\W\w+\W\d+$)){0,32}"
    r"|\d{1,4}([/.-])\d\d?\1\d{1,4}|\d\d?[ -][^\W\d]{3,9}[ -]\d{2,4}"
    r"|(\d{4}-?\d\d-?\d\d[_T -]|\d\d?\.\d\d?\.\d{4} )\d\d?[-._]?\d\d[-._]?\d\d([.,]\d+)?Z?"
)
_LONG_WORD = re.compile(
    r"\b(?!\w*(day|uary|ember|ober)\b|march|april|june|july|august)[a-z]{5,}", re.I
)
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:([.,' ])\d{3})(?:\1\d{3})*")


def split_cells(line: str, separator: str) -> list[str]:
    if '"' in line or separator == SPACES:
        line = line.strip().replace("\t", " ") if separator == SPACES else line
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
        except csv.Error:
            cells = [line]
    else:
        cells = line.split(separator)
    return [cell.strip() for cell in cells]


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def kind_of(cell: str) -> str:
    """A missing or damaged reading counts as a number: it stands where one belongs."""
    if not cell:
        return EMPTY
    if _PLAIN.match(cell) or is_missing(cell):
        return NUMBER
    cell = tidy(cell)
    if _STAMP.fullmatch(cell) and not _LONG_WORD.search(cell):
        return TIME
    if parse_number(cell, ".") or parse_number(cell, ","):
        return NUMBER
    return NUMBER if _DAMAGED.fullmatch(cell) and not re.search(r"[;\t|]|,.*[.,]", cell) else TEXT


def parse_number(cell: str, mark: str) -> tuple[float, Unit | None] | None:
    """A number as people type it, perhaps with its unit; None if it is anything else."""
    match = _DRESSED.fullmatch(tidy(cell))
    if not match:
        return None
    part = match.groupdict("")
    unit = parse_unit(part["unit"])
    whole, _, fraction = part["digits"].partition(mark)
    if _GROUPED.fullmatch(whole):
        whole = re.sub(r"\D", "", whole)
    if (part["unit"] and not unit) or not (whole + fraction).isdigit():
        return None
    sign = "-" if part["open"] or part["minus"] else part["sign"]
    return float(f"{sign}0{whole}.{fraction}{part['power']}"), unit


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks that can only be decimal marks: those in 0,5 or 1.25, but not in 1,250."""
    return {
        mark
        for cell in cells
        for mark, other in ((".", ","), (",", "."))
        if mark in cell and parse_number(cell, mark) and not parse_number(cell, other)
    }


def parse_column(cells: pa.Array, mark: str, unit: Unit | None) -> tuple[Array, Unit | None, Array]:
    """The values, their unit (the header's, else the cells' own), and the unreadable rows."""
    plain = cells
    if mark == ",":
        plain = pc.replace_substring(pc.replace_substring(cells, ".", "!"), ",", ".")
    is_plain = pc.match_substring_regex(plain, PLAIN_NUMBER)
    values = pc.cast(pc.if_else(is_plain, plain, None), pa.float64())
    values = values.to_numpy(zero_copy_only=False).copy()
    others = np.flatnonzero(np.isnan(values))
    unreadable = []
    for row, cell in zip(others, cells.take(others).to_pylist(), strict=True):
        if is_missing(cell):
            continue
        value, own = parse_number(cell, mark) or (np.nan, None)
        unit = unit or own
        values[row] = unit.from_unit(value, own) if own and unit else value
        if np.isnan(values[row]):
            unreadable.append(row)
    return values, unit, np.array(unreadable, dtype=int)


def looks_cut(last: str, earlier: list[str]) -> bool:
    """Whether a file's very last cell is only the start of what its column usually holds."""

    def tail(cell: str) -> str:  # the digits' pattern after the whole part
        return re.sub(r"\d", "0", re.sub(r"^[+-]?\d*", "", cell)).replace("-", "+")

    tails = {tail(cell) for cell in earlier if not is_missing(cell)}
    if tail(last) in tails or (is_missing(last) and last not in ("", "-")):
        return False
    if re.fullmatch(r"[+-]|.*\d[.,]|.*\d[eE][+-]?", last):
        return True
    shortened = min((other.startswith(tail(last)) for other in tails), default=False)
    return shortened and (len(tails) == 1 or not tail(last))
