"""What the headers of a run sheet mean."""

import re
from dataclasses import dataclass, field
from difflib import get_close_matches

from smawire.campaign.angles import angle_header, conversion_note
from smawire.campaign.gases import GAS_COLUMN, REMARK_COLUMN
from smawire.errors import InputError
from smawire.model.findings import Finding, Topic
from smawire.readers.units import (
    MEGAPASCAL,
    MILLIMETRE,
    UNITS,
    Unit,
    diameter_unit,
    split_header,
)


@dataclass(frozen=True)
class Quantity:
    """The condition that a column of numbers gives."""

    condition: str  # its field in Conditions
    unit: Unit  # of that field
    unit_is_assumed: bool = True  # if neither the header nor the cell states one


QUANTITIES = {
    "load": Quantity("load_mpa", MEGAPASCAL),
    "stress": Quantity("load_mpa", MEGAPASCAL),
    "angle": Quantity("angle_deg", UNITS["deg"]),
    "pressure": Quantity("pressure_pa", UNITS["pa"], unit_is_assumed=False),
    "diameter": Quantity("diameter_mm", MILLIMETRE),
    "ambient": Quantity("ambient_c", UNITS["c"]),
    "ambient temperature": Quantity("ambient_c", UNITS["c"]),
}
_KNOWN_NAMES = ("file", "exclude", *QUANTITIES)
_FILE = re.compile(r"file[ _]?(name)?", re.I)
_MISSPELT = 0.75  # a name that is this like a known one, by difflib's measure, is refused

_UNKNOWN = Topic(
    "unknown run-sheet columns", "If one gives a condition, rename it as in the manual."
)


@dataclass(frozen=True)
class Column:
    """What one header means."""

    name: str  # "file", "exclude", a key of QUANTITIES, or else the header in lower case
    unit: Unit | None = None  # as the header states it
    from_vertical: bool = False
    fault: str = ""  # why the header is unclear


@dataclass
class Columns:
    """What a whole row of headers means, and what is wrong with it."""

    known: dict[int, Column] = field(default_factory=dict)  # by their places, from 0
    faults: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)


def column_headed(header: str) -> Column:
    """Return the name and the unit that a header gives to its column."""
    length_unit = diameter_unit(header)
    if length_unit:
        return Column("diameter", length_unit)
    if _FILE.fullmatch(header):
        return Column("file")
    try:
        angle = None if REMARK_COLUMN.match(header) else angle_header(header)
    except InputError as error:
        return Column("angle", fault=str(error))
    if angle:
        return Column("angle", split_header(angle.plain)[1], angle.from_vertical)
    name, unit = split_header(header)
    name = name.lower().replace("_", " ")
    if name in ("excluded", "exclude?", "skip"):
        name = "exclude"
    return Column(name, unit)


def is_header(cells: list[str]) -> bool:
    """Return whether a row heads a run sheet: it names `file`, and another column of ours.

    A title may say "File,name.csv" as well, but it names no other column.
    """
    names = {column_headed(cell).name for cell in cells} & set(_KNOWN_NAMES)
    return "file" in names and len(names) > 1


def columns_of(header: list[str]) -> Columns:
    """Return the known columns of a header, its faults, and a warning for each unknown column."""
    headed = [column_headed(cell) for cell in header]
    absent_names = set(_KNOWN_NAMES) - {column.name for column in headed}
    has_plain_angle = any(_is_plain_angle(column) for column in headed)
    columns = Columns()
    for place, (cell, column) in enumerate(zip(header, headed, strict=True)):
        if column.name == "angle" and has_plain_angle and not _is_plain_angle(column):
            columns.findings.append(_passed_over(cell))
        elif column.fault:
            columns.faults.append(column.fault)
        elif column.name in [earlier.name for earlier in columns.known.values()]:
            columns.faults.append(f"two columns give the {column.name}")
        elif column.name in _KNOWN_NAMES:
            columns.known[place] = column
            if column.from_vertical:
                columns.findings.append(conversion_note(f"the column {cell!r}"))
        else:
            _add_unknown(columns, cell, column.name, absent_names)
    return columns


def _is_plain_angle(column: Column) -> bool:
    """Return whether a column clearly gives the angle from the horizontal."""
    return column.name == "angle" and not (column.from_vertical or column.fault)


def _add_unknown(columns: Columns, header: str, name: str, absent_names: set[str]) -> None:
    """Add a fault for a column that looks misspelt, or a warning for any other of unknown use.

    It looks misspelt if its `name` is like one of `absent_names`, which no column of the sheet has.
    """
    similar = get_close_matches(name.split(" ")[0], absent_names, n=1, cutoff=_MISSPELT)
    if similar:
        hint = ", with a known unit" if similar[0] in QUANTITIES else ""
        columns.faults.append(f"unknown column {header!r}; did you mean {similar[0]}{hint}?")
    elif header and not (REMARK_COLUMN.match(name) or GAS_COLUMN.search(header)):
        columns.findings.append(_passed_over(header))


def _passed_over(header: str) -> Finding:
    return Finding("unknown_sheet_column", f"column {header!r} was passed over", _UNKNOWN)
