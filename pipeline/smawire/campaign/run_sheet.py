"""Read the run sheet, data/raw/runs.csv: conditions and exclusions for the logs that it lists."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path

from smawire.campaign.angles import NO_EXACT_ANGLE, from_horizontal
from smawire.campaign.conditions import Conditions, range_fault, values_in_words
from smawire.campaign.gases import gas_fault
from smawire.campaign.sheet_columns import QUANTITIES, Column, columns_of
from smawire.campaign.sheet_names import LogNames
from smawire.campaign.sheet_table import SheetRow, SheetTable, is_blank, table_in
from smawire.model.findings import Finding, Topic
from smawire.readers import source
from smawire.readers.cells import decimal_marks, parse_number
from smawire.readers.log import Notes, Unreadable
from smawire.readers.units import MILLIMETRE, UNITS, Unit, as_stress, tidy

_YES = {"yes", "y", "true", "1", "1.0", "x", "exclude", "excluded", "skip", "ja", "wahr", "oui"}
_NO = {"", "no", "n", "false", "0", "0.0", "-", "keep", "nein", "falsch", "non"}
_NO_HEADER = (
    "no header with `file` and one of load_mpa, angle_deg, pressure_torr, ambient_c, exclude"
)
_TABS = Topic("run-sheet tabs without a header", "If one lists runs, give it a header.")
_NO_LOG = Topic("run-sheet rows without a log", "Correct the name, or add the log.")


@dataclass
class RunSheet:
    """The conditions that the run sheet gives, and what is wrong with it."""

    rows: dict[str, Conditions] = field(default_factory=dict)  # by log, or by folder and a slash
    faults: list[Unreadable] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    rows_without_log: list[Unreadable] = field(default_factory=list)  # shown beside other faults

    def conditions(self, log: str) -> Conditions:
        """Return what the sheet says of a log. Its own row wins over the row of its folder."""
        folder = log.rpartition("/")[0] + "/"
        folder_row = self.rows.get(folder, Conditions())
        log_row = self.rows.get(log, Conditions())
        return replace(folder_row, **log_row.stated())


def read_run_sheet(path: Path | None, logs: list[str]) -> RunSheet:
    """Return the conditions of each log that the sheet names, and every fault in the sheet.

    `logs` are the paths under data/raw. With no `path`, the sheet is empty.
    """
    if not path:
        return RunSheet()
    try:
        texts = source.texts(source.read_bytes(path), Notes())
        tables = {tab: table for tab, text in texts.items() if (table := table_in(text))}
    except Unreadable as error:
        return RunSheet(faults=[error])
    if not tables:
        return RunSheet(faults=[Unreadable(_NO_HEADER, 1)])

    sheet = RunSheet()
    other_tabs = ", ".join(tab for tab in texts if tab not in tables)
    if other_tabs:
        sheet.findings.append(Finding("tabs_without_header", f"passed over: {other_tabs}", _TABS))
    names = LogNames(logs)
    for tab, table in tables.items():
        where = f" (tab {tab})" if len(tables) > 1 else ""
        for fault in _add_table(sheet, table, names):
            sheet.faults.append(Unreadable(f"{fault}{where}", fault.line))
    return sheet


def _add_table(sheet: RunSheet, table: SheetTable, names: LogNames) -> list[Unreadable]:
    """Add a table's sound rows to the sheet, and return the faults of its header and other rows."""
    columns = columns_of(table.header)
    sheet.findings += columns.findings
    faults = [Unreadable(cause, table.header_line) for cause in columns.faults]
    number_places = [place for place, column in columns.known.items() if column.name in QUANTITIES]
    marks = decimal_marks(row.cells[place] for row in table.rows for place in number_places)
    for row in table.rows:
        try:
            if any(row.cells[len(table.header) :]):
                raise Unreadable("more cells than the header has names")
            cells = {column: row.cells[place] for place, column in columns.known.items()}
            conditions = _conditions(cells, marks)
            file = cells[Column("file")]
            log = names.target_of(file)
            if not conditions.exclude:
                _require_air(row, table.header, list(columns.known))
            if not log:
                _note_missing_log(sheet, file, row.line)
            elif sheet.rows.setdefault(log, conditions) != conditions:
                raise Unreadable(f"{log} is listed twice, with different values")
        except Unreadable as fault:
            faults.append(Unreadable(str(fault), row.line))
    return faults


def _require_air(row: SheetRow, header: list[str], known_places: list[int]) -> None:
    """Raise Unreadable if a cell outside the known columns names another gas."""
    for place, name in enumerate(header):
        fault = gas_fault(name, row.cells[place])
        if fault and place not in known_places:
            raise Unreadable(fault)


def _note_missing_log(sheet: RunSheet, file: str, line: int) -> None:
    warning = f"line {line} names {file}, which is not there"
    sheet.findings.append(Finding("row_without_log", warning, _NO_LOG))
    hint = f"there is no log called {file}; check its spelling"
    sheet.rows_without_log.append(Unreadable(hint, line))


def _conditions(cells: dict[Column, str], marks: set[str]) -> Conditions:
    """Return the conditions in one row. `marks` are the decimal marks that the sheet uses."""
    values = {}
    exclude = False
    for column, cell in cells.items():
        if column.name == "exclude":
            exclude = _is_excluded(cell)
        elif column.name in QUANTITIES and not is_blank(cell):
            values[QUANTITIES[column.name].condition] = _value(column, cell, marks)
    return Conditions(**values, exclude=exclude)


def _value(column: Column, cell: str, marks: set[str]) -> float:
    """Return a cell's value in the unit of its field in Conditions, or raise Unreadable."""
    quantity = QUANTITIES[column.name]
    in_words = values_in_words(quantity.condition, cell)
    if len(in_words) == 1 and not re.search(r"\d", cell) and not NO_EXACT_ANGLE.search(cell):
        return in_words[0]
    if column.unit == MILLIMETRE:
        cell = re.sub(r"(?i) ?mm$", "", cell)
    number, cell_unit = _number(column.name, cell, marks)
    value = float(quantity.unit.from_unit(number, _unit(column, cell_unit)))
    if column.from_vertical:
        if not 0 <= value <= 90:
            raise Unreadable(f"{value:g} is not an angle from 0 (vertical) to 90 degrees")
        value = from_horizontal(value)
    fault = range_fault(quantity.condition, value)
    if fault:
        raise Unreadable(fault)
    return value


def _unit(column: Column, cell_unit: Unit | None) -> Unit:
    """Return the unit of a cell: its own, else its header's, else the usual one."""
    quantity = QUANTITIES[column.name]
    unit = cell_unit or column.unit
    if not unit and quantity.unit_is_assumed:
        return quantity.unit
    if quantity.condition == "load_mpa":
        unit = as_stress(unit)
    if unit == UNITS["mpa"]:
        raise Unreadable(
            f"the {column.name} could be in millipascals (mPa) or megapascals (MPa); check it"
        )
    if unit is None or unit.base != quantity.unit.base:
        raise Unreadable(
            f"the {column.name} needs a unit that fits, such as pressure_torr or ambient_c"
        )
    return unit


def _number(name: str, cell: str, marks: set[str]) -> tuple[float, Unit | None]:
    """Return the number in a cell, and its unit if it has one. `name` is the column's.

    `marks`, the decimal marks that the sheet uses, settle a number such as 1,013. A cell that is
    no number, or stays unclear, raises Unreadable.
    """
    with_point = parse_number(cell, ".")
    with_comma = parse_number(cell, ",")
    if not (with_point and with_comma):
        number = with_point or with_comma
        if not number:
            raise Unreadable(f"the {name} {cell!r} is not a number")
        return number
    if with_point != with_comma and "," in cell and len(marks) != 1:
        raise Unreadable(f"{cell!r} could hold a decimal or a thousands mark; write it without")
    return with_comma if marks == {","} else with_point


def _is_excluded(cell: str) -> bool:
    """Return whether a cell under `exclude` says yes. An unknown word raises Unreadable."""
    word = tidy(cell).lower().rstrip(".")
    if word not in _YES | _NO:
        raise Unreadable(f"exclude is {cell!r}; write yes or no, and any reason in a column `note`")
    return word in _YES
