"""data/raw/runs.csv: conditions and exclusions, a row for each log that needs them."""

import re
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from pathlib import Path, PurePosixPath

from smawire.campaign.conditions import (
    GAS_COLUMN,
    REMARK,
    Conditions,
    implausible,
    in_words,
    other_gas,
)
from smawire.model.findings import Finding, Topic
from smawire.readers import source
from smawire.readers.cells import decimal_marks, parse_number, split_cells
from smawire.readers.log import Notes, Unreadable
from smawire.readers.units import (
    MEGAPASCAL,
    MILLIMETRE,
    UNITS,
    Unit,
    as_stress,
    diameter_unit,
    parse_unit,
    split_header,
    tidy,
)

# Each column's field, the unit the field is kept in, and the unit of a header that states none.
_COLUMNS = {
    "load": ("load_mpa", MEGAPASCAL, MEGAPASCAL),
    "stress": ("load_mpa", MEGAPASCAL, MEGAPASCAL),
    "angle": ("angle_deg", UNITS["deg"], UNITS["deg"]),
    "pressure": ("pressure_pa", UNITS["pa"], None),
    "diameter": ("diameter_mm", MILLIMETRE, MILLIMETRE),
    "ambient": ("ambient_c", UNITS["c"], UNITS["c"]),
    "ambient temperature": ("ambient_c", UNITS["c"], UNITS["c"]),
}
_FILE = re.compile(r"file[ _]?(name)?", re.I)
_YES = {"yes", "y", "true", "1", "1.0", "x", "exclude", "excluded", "skip", "ja", "wahr", "oui"}
_NO = {"", "no", "n", "false", "0", "0.0", "-", "keep", "nein", "falsch", "non"}
_NO_HEADER = (
    "no header with `file` and one of load_mpa, angle_deg, pressure_torr, ambient_c, exclude"
)
_TABS = Topic("run-sheet tabs without a header", "If one lists runs, give it a header.")
_NO_LOG = Topic("run-sheet rows without a log", "Correct the name, or add the log.")
_UNKNOWN = Topic(
    "unknown run-sheet columns", "If one gives a condition, rename it as in the manual."
)

_Table = tuple[int, list[str], list[tuple[int, list[str]]]]  # header's line, header, rows by line
_Index = dict[str, list[tuple[int, str]]]  # what a cell may name, each with how loosely it does


@dataclass
class RunSheet:
    rows: dict[str, Conditions] = field(default_factory=dict)  # by log, or by folder and a slash
    faults: list[Unreadable] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    rows_without_log: list[Unreadable] = field(default_factory=list)  # no faults by themselves

    def conditions(self, log: str) -> Conditions:
        """Its own row, over that of its folder."""
        own, folder = (
            self.rows.get(key, Conditions()) for key in (log, log.rpartition("/")[0] + "/")
        )
        return replace(folder, **own.stated())


def read_run_sheet(path: Path | None, logs: list[str]) -> RunSheet:
    """The conditions of each log that the sheet names, and every fault in it."""
    sheet = RunSheet()
    if not path:
        return sheet
    try:
        texts = source.texts(source.read_bytes(path), Notes())
        tables = {tab: table for tab, text in texts.items() if (table := _table(text))}
    except Unreadable as fault:
        return RunSheet(faults=[fault])
    if not tables:
        return RunSheet(faults=[Unreadable(_NO_HEADER, 1)])
    if others := ", ".join(tab for tab in texts if tab not in tables):
        sheet.findings.append(Finding("tabs_without_header", f"passed over: {others}", _TABS))
    for tab, table in tables.items():
        _add_rows(sheet, table, _index(logs), f" (tab {tab})" if len(tables) > 1 else "")
    return sheet


def _add_rows(sheet: RunSheet, table: _Table, index: _Index, tab: str) -> None:
    header_line, header, rows = table
    columns, causes = _columns(header, sheet)
    sheet.faults += [Unreadable(cause + tab, header_line) for cause in causes]
    marks = decimal_marks(
        row[at] for _, row in rows for at in columns if columns[at][0] in _COLUMNS
    )
    for line, row in rows:
        cells = {name: (row[at], unit) for at, (name, unit) in columns.items()}
        gases = [other_gas(name, row[at]) for at, name in enumerate(header) if at not in columns]
        try:
            if any(row[len(header) :]):
                raise Unreadable("more cells than the header has names")
            conditions, log = _conditions(cells, marks), _named(file := cells["file"][0], index)
            if any(gases) and not conditions.exclude:
                raise Unreadable(max(gases))
            if not log:
                text = f"line {line} names {file}, which is not there"
                sheet.findings.append(Finding("row_without_log", text, _NO_LOG))
                text = f"there is no log called {file}; check its spelling"
                sheet.rows_without_log.append(Unreadable(text, line))
            elif sheet.rows.setdefault(log, conditions) != conditions:
                raise Unreadable(f"{log} is listed twice, with different values")
        except Unreadable as fault:
            sheet.faults.append(Unreadable(f"{fault}{tab}", line))


def _conditions(cells: dict[str, tuple[str, Unit | None]], marks: set[str]) -> Conditions:
    given = [name for name in _COLUMNS if name in cells and not _is_blank(cells[name][0])]
    numbers = {_COLUMNS[name][0]: _quantity(name, *cells[name], marks) for name in given}
    return Conditions(**numbers, exclude=_excluded(cells.get("exclude", ("",))[0]))


def _table(text: bytes) -> _Table | None:
    lines = text.decode(errors="replace").replace("\0", "").split("\n")
    for index, line in enumerate(lines):
        separator = max(",;\t", key=line.count)
        header = [tidy(cell) for cell in split_cells(line, separator)]
        # A title may say "File,name.csv" as well, but names no other column of ours.
        known = [_name(cell)[0] in (*_COLUMNS, "exclude") for cell in header]
        if any(map(_FILE.fullmatch, header)) and any(known):
            rows = [
                (number, row + [""] * (len(header) - len(row)))
                for number, row in _records(lines[index + 1 :], index + 2, separator)
                if not _says_nothing(row, header)
            ]
            if rows and _is_units_row(rows[0][1]):
                header = _with_units(header, rows.pop(0)[1])
            return index + 1, header, rows
    return None


def _says_nothing(row: list[str], header: list[str]) -> bool:
    return all(map(_is_blank, row)) or row == header or row[0].startswith(("# ", "```"))


def _is_units_row(row: list[str]) -> bool:
    filled = [cell for cell in row if not _is_blank(cell)]
    has_units = any(parse_unit(cell) or diameter_unit(f"diameter {cell}") for cell in filled)
    return has_units and not any(re.search(r"[\d.]", cell) for cell in filled)


def _with_units(header: list[str], units: list[str]) -> list[str]:
    return [
        f"{name} ({unit})"
        if (parse_unit(unit) and not _name(name)[1]) or diameter_unit(f"{name} ({unit})")
        else name
        for name, unit in zip(header, units, strict=False)
    ]


def _is_blank(cell: str) -> bool:
    return cell.lower() in ("", "-", "--", "na", "n/a", "nan", "none")


def _records(lines: list[str], first: int, separator: str) -> list[tuple[int, list[str]]]:
    """Rows with their line numbers. A quoted remark may run over several lines."""
    records, pending = [], ""
    for number, line in enumerate(lines, start=first):
        pending += line.replace("\r", " ")
        opens_a_quote = re.search(rf'(^|{separator}) *"(""|[^"])*$', pending)
        if not (pending.count('"') % 2 and opens_a_quote):
            records.append((number, split_cells(pending, separator)))
            pending = ""
    if pending:
        raise Unreadable("a quotation mark is never closed", first + len(records))
    return records


def _name(header: str) -> tuple[str, Unit | None]:
    if length := diameter_unit(header):
        return "diameter", length
    name, unit = split_header(header)
    name = "file" if _FILE.fullmatch(header) else name.lower().replace("_", " ")
    return "exclude" if name in ("excluded", "exclude?", "skip") else name, unit


def _columns(
    header: list[str], sheet: RunSheet
) -> tuple[dict[int, tuple[str, Unit | None]], list[str]]:
    known = ["file", "exclude", *_COLUMNS]
    columns: dict[int, tuple[str, Unit | None]] = {}
    causes = []
    absent = set(known) - {_name(cell)[0] for cell in header}
    for index, cell in enumerate(header):
        name, unit = _name(cell)
        near = get_close_matches(name.split(" ")[0], absent, n=1, cutoff=0.75)
        if name in (taken for taken, _ in columns.values()):
            causes.append(f"two columns give the {name}")
        elif name in known:
            columns[index] = name, unit
        elif near:
            hint = ", with a known unit" * (near[0] in _COLUMNS)
            causes.append(f"unknown column {cell!r}; did you mean {near[0]}{hint}?")
        elif cell and not (REMARK.match(name) or GAS_COLUMN.search(cell)):
            text = f"column {cell!r} was passed over"
            sheet.findings.append(Finding("unknown_sheet_column", text, _UNKNOWN))
    return columns, causes


def _quantity(name: str, cell: str, header_unit: Unit | None, marks: set[str]) -> float:
    condition, kept_in, default = _COLUMNS[name]
    if not re.search(r"\d", cell) and len(said := in_words(condition, cell)) == 1:
        return said[0]
    value, own = _number(
        name, re.sub(r"(?i) ?mm$", "", cell) if header_unit == MILLIMETRE else cell, marks
    )
    unit = own or header_unit or default
    unit = as_stress(unit) if condition == "load_mpa" else unit
    if unit == UNITS["mpa"]:
        raise Unreadable(
            f"the {name} could be in millipascals (mPa) or megapascals (MPa); check it"
        )
    if unit is None or unit.base != kept_in.base:
        raise Unreadable(f"the {name} needs a unit that fits, such as pressure_torr or ambient_c")
    value = float(kept_in.from_unit(value, unit))
    if fault := implausible(condition, value):
        raise Unreadable(fault)
    return value


def _number(name: str, cell: str, marks: set[str]) -> tuple[float, Unit | None]:
    readings = {mark: found for mark in ".," if (found := parse_number(cell, mark))}
    if not readings:
        raise Unreadable(f"the {name} {cell!r} is not a number")
    if len(set(readings.values())) > 1 and len(marks) != 1 and "," in cell:
        raise Unreadable(f"{cell!r} could hold a decimal or a thousands mark; write it without")
    return readings.get("," if marks == {","} else ".") or next(iter(readings.values()))


def _excluded(cell: str) -> bool:
    word = tidy(cell).lower().rstrip(".")
    if word not in _YES | _NO:
        raise Unreadable(f"exclude is {cell!r}; write yes or no, and any reason in a column `note`")
    return word in _YES


def _index(logs: list[str]) -> _Index:
    """A log or a folder goes by its path or any ending of it, with its extension or not."""
    index: _Index = {}
    folders = {log.rpartition("/")[0] + "/" for log in logs} - {"/"}
    forms = [(0, log, log) for log in logs] + [(4, own[:-1], own) for own in folders]
    forms += [(2, str(PurePosixPath(log).with_suffix("")), log) for log in logs]
    forms += [(4, own, own) for own in folders]
    for looseness, form, named in forms:
        parts = tidy(form).casefold().split("/")
        for start in range(len(parts)):
            index.setdefault("/".join(parts[start:]), []).append((looseness + (start > 0), named))
    return index


def _named(cell: str, index: _Index) -> str:
    """The log or the folder that a cell names, in any letter case; or nothing."""
    if not cell:
        raise Unreadable("the row names no file")
    wanted = re.sub(r"^(.*/)?data/raw/|^\./", "", tidy(cell).replace("\\", "/")).casefold()
    (looseness, named), *others = sorted(index.get(wanted, [(0, "")]))
    if others and others[0][0] == looseness:
        raise Unreadable(f"{cell} could be {named} or {others[0][1]}; give its folder too")
    return named
