"""data/raw/runs.csv: conditions and exclusions, a row for each log that needs them."""

import re
from difflib import get_close_matches
from pathlib import Path, PurePosixPath

from smawire.logs import source
from smawire.logs.cells import decimal_marks, parse_number, split_cells
from smawire.logs.conditions import Conditions, implausible, in_words
from smawire.logs.log import Notes, Unreadable
from smawire.logs.units import UNITS, Unit, parse_unit, split_header, tidy

# Each column's field, the unit the field is kept in, and the unit of a header that states none.
_COLUMNS = {
    "load": ("load_mpa", UNITS["mpa"], UNITS["mpa"]),
    "stress": ("load_mpa", UNITS["mpa"], UNITS["mpa"]),
    "angle": ("angle_deg", UNITS["deg"], UNITS["deg"]),
    "pressure": ("pressure_pa", UNITS["pa"], None),
    "ambient": ("ambient_c", UNITS["c"], UNITS["c"]),
    "ambient temperature": ("ambient_c", UNITS["c"], UNITS["c"]),
}
_FILE = re.compile(r"file[ _]?(name)?", re.I)
_YES = {"yes", "y", "true", "1", "1.0", "x", "exclude", "excluded", "skip", "ja", "wahr", "oui"}
_NO = {"", "no", "n", "false", "0", "0.0", "-", "keep", "nein", "falsch", "non"}
_NO_HEADER = (
    "no header with `file` and one of load_mpa, angle_deg, pressure_torr, ambient_c, exclude"
)
_Table = tuple[int, list[str], list[tuple[int, list[str]]]]  # header's line, header, rows by line


def read_run_sheet(
    path: Path | None, logs: list[str], notes: Notes
) -> tuple[dict[str, Conditions], list[Unreadable]]:
    """The conditions of each log that the sheet names, and every fault in it."""
    if path is None:
        return {}, []
    try:
        texts = source.texts(source.read_bytes(path), Notes())
        tables = {tab: table for tab, text in texts.items() if (table := _table(text))}
    except Unreadable as fault:
        return {}, [fault]
    if not tables:
        return {}, [Unreadable(_NO_HEADER, 1)]
    if others := [tab for tab in texts if tab not in tables]:
        notes.warn("run-sheet tabs without a header", f"passed over: {', '.join(others)}")
    sheet: dict[str, Conditions] = {}
    faults = []
    for tab, table in tables.items():
        where = f" (tab {tab})" if len(tables) > 1 else ""
        found = _add_rows(sheet, table, logs, notes)
        faults += [Unreadable(f"{fault}{where}", fault.line) for fault in found]
    return sheet, faults


def _add_rows(
    sheet: dict[str, Conditions], table: _Table, logs: list[str], notes: Notes
) -> list[Unreadable]:
    header_line, header, rows = table
    columns, causes = _columns(header, notes)
    faults = [Unreadable(cause, header_line) for cause in causes]
    numeric = [row[i] for _, row in rows for i, (name, _) in columns.items() if name in _COLUMNS]
    marks = decimal_marks(numeric)
    for line, row in rows:
        fields: dict[str, float] = {}
        cells = {name: (row[index], unit) for index, (name, unit) in columns.items()}
        try:
            if any(row[len(header) :]):
                raise Unreadable("more cells than the header has names")
            for name in _COLUMNS.keys() & cells.keys():
                if not _is_blank(cells[name][0]):
                    fields[_COLUMNS[name][0]] = _number(name, *cells[name], marks)
            conditions = Conditions(**fields, exclude=_excluded(cells.get("exclude", ("",))[0]))
            log = _match(cells["file"][0], logs)
            if log is None:
                detail = f"line {line} names {cells['file'][0]}, which is not there"
                notes.warn("run-sheet rows without a log", detail)
            elif sheet.setdefault(log, conditions) != conditions:
                raise Unreadable(f"{log} is listed twice, with different values")
        except Unreadable as fault:
            faults.append(Unreadable(str(fault), line))
    return faults


def _table(text: bytes) -> _Table | None:
    lines = text.decode(errors="replace").split("\n")
    for index, line in enumerate(lines):
        separator = max(",;\t", key=line.count)
        header = [tidy(cell) for cell in split_cells(line, separator)]
        # A title may say "File,name.csv" as well, but names no other column of ours.
        known = [_name(cell)[0] in (*_COLUMNS, "exclude") for cell in header]
        if any(map(_FILE.fullmatch, header)) and any(known):
            rows = [
                (number, row + [""] * (len(header) - len(row)))
                for number, row in _records(lines[index + 1 :], index + 2, separator)
                if not (
                    all(map(_is_blank, row)) or row == header or row[0].startswith(("# ", "```"))
                )
            ]
            if rows and _is_units_row(rows[0][1]):
                header = _with_units(header, rows.pop(0)[1])
            return index + 1, header, rows
    return None


def _is_units_row(row: list[str]) -> bool:
    filled = [cell for cell in row if not _is_blank(cell)]
    return any(map(parse_unit, filled)) and not any(re.search(r"[\d.]", cell) for cell in filled)


def _with_units(header: list[str], units: list[str]) -> list[str]:
    return [
        f"{name} ({unit})" if parse_unit(unit) and not _name(name)[1] else name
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
    name, unit = split_header(header)
    name = "file" if _FILE.fullmatch(header) else name.lower().replace("_", " ")
    return "exclude" if name in ("excluded", "exclude?", "skip") else name, unit


def _columns(
    header: list[str], notes: Notes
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
        elif cell and not re.match("note|comment|remark|reason", name):
            notes.warn("unknown run-sheet columns", f"column {cell!r} was passed over")
    return columns, causes


def _number(name: str, cell: str, header_unit: Unit | None, marks: set[str]) -> float:
    field, kept_in, default = _COLUMNS[name]
    if not re.search(r"\d", cell) and len(said := in_words(field, cell)) == 1:
        return said[0]
    readings = {mark: found for mark in ".," if (found := parse_number(cell, mark))}
    if not readings:
        raise Unreadable(f"the {name} {cell!r} is not a number")
    if len(set(readings.values())) > 1 and len(marks) != 1 and "," in cell:
        raise Unreadable(f"{cell!r} could hold a decimal or a thousands mark; write it without")
    value, own = readings.get("," if marks == {","} else ".") or next(iter(readings.values()))
    unit = own or header_unit or default
    if unit is None or unit.base != kept_in.base:
        raise Unreadable(f"the {name} needs a unit that fits, such as pressure_torr or ambient_c")
    value = value if unit == kept_in else float(kept_in.from_base(unit.to_base(value)))
    if fault := implausible(field, value):
        raise Unreadable(fault)
    return value


def _excluded(cell: str) -> bool:
    word = tidy(cell).lower().rstrip(".")
    if word not in _YES | _NO:
        raise Unreadable(f"exclude is {cell!r}; write yes or no, and any reason in a column `note`")
    return word in _YES


def _match(cell: str, logs: list[str]) -> str | None:
    """The log a cell names: by its path or any ending of it, in any case, extension or not."""
    if not cell:
        raise Unreadable("the row names no file")
    wanted = re.sub(r"^(.*/)?data/raw/|^\./", "", tidy(cell).replace("\\", "/")).casefold()
    spelled = {log: tidy(log).casefold() for log in logs}
    for forms in (
        spelled,
        {log: str(PurePosixPath(s).with_suffix("")) for log, s in spelled.items()},
    ):
        matches = [log for log, form in forms.items() if form == wanted] or [
            log for log, form in forms.items() if form.endswith(f"/{wanted}")
        ]
        if len(matches) > 1:
            raise Unreadable(f"{cell} could be {matches[0]} or {matches[1]}; give its folder too")
        if matches:
            return matches[0]
    return None
