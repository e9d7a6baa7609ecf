"""Find the header and the rows in the text of a run sheet."""

import re
from dataclasses import dataclass

from smawire.campaign.sheet_columns import column_headed, is_header
from smawire.readers.cells import split_cells
from smawire.readers.log import Unreadable
from smawire.readers.units import diameter_unit, parse_unit, tidy

_BLANKS = ("", "-", "--", "na", "n/a", "nan", "none")


@dataclass(frozen=True)
class SheetRow:
    line: int
    cells: list[str]  # at least as many as the header has


@dataclass(frozen=True)
class SheetTable:
    header_line: int
    header: list[str]
    rows: list[SheetRow]


def table_in(text: bytes) -> SheetTable | None:
    """Return the table in a run sheet's UTF-8 text, or None if it has no header.

    Titles, empty rows, comments and repeated headers are dropped. A row of units under the header
    is merged into it.
    """
    lines = text.decode(errors="replace").replace("\0", "").split("\n")
    for header_line, line in enumerate(lines, start=1):
        separator = max(",;\t", key=line.count)
        header = [tidy(cell) for cell in split_cells(line, separator)]
        if not is_header(header):
            continue
        rows = []
        for row in _rows(lines[header_line:], header_line + 1, separator):
            if not _says_nothing(row.cells, header):
                padding = [""] * (len(header) - len(row.cells))
                rows.append(SheetRow(row.line, row.cells + padding))
        if rows and _is_units_row(rows[0].cells):
            header = _with_units(header, rows.pop(0).cells)
        return SheetTable(header_line, header, rows)
    return None


def is_blank(cell: str) -> bool:
    """Return whether a cell is empty, or holds only a sign for "nothing", such as n/a."""
    return cell.lower() in _BLANKS


def _rows(lines: list[str], first_line: int, separator: str) -> list[SheetRow]:
    """Return the cells of these lines. A quoted remark may run over several lines."""
    rows = []
    pending = ""
    for number, line in enumerate(lines, start=first_line):
        pending += line.replace("\r", " ")
        ends_in_a_quoted_cell = re.search(rf'(^|{separator}) *"(""|[^"])*$', pending)
        if ends_in_a_quoted_cell and pending.count('"') % 2:
            continue
        rows.append(SheetRow(number, split_cells(pending, separator)))
        pending = ""
    if pending:
        opened_at = rows[-1].line + 1 if rows else first_line
        raise Unreadable("a quotation mark is never closed", opened_at)
    return rows


def _says_nothing(cells: list[str], header: list[str]) -> bool:
    """Return whether a row is empty, repeats the header, or is a comment."""
    return all(map(is_blank, cells)) or cells == header or cells[0].startswith(("# ", "```"))


def _is_units_row(cells: list[str]) -> bool:
    """Return whether a row holds at least one unit, and no number or file name."""
    filled = [cell for cell in cells if not is_blank(cell)]
    has_units = any(parse_unit(cell) or diameter_unit(f"diameter {cell}") for cell in filled)
    return has_units and not any(re.search(r"[\d.]", cell) for cell in filled)


def _with_units(header: list[str], units: list[str]) -> list[str]:
    """Return the header with each unit after its name, in brackets, unless it has one already."""
    merged = []
    for name, unit in zip(header, units, strict=False):
        with_unit = f"{name} ({unit})"
        adds_a_unit = parse_unit(unit) and not column_headed(name).unit
        column = column_headed(with_unit)
        qualifies_the_angle = column.from_vertical or column.fault  # as "deg from vertical" does
        if adds_a_unit or diameter_unit(with_unit) or (unit and qualifies_the_angle):
            merged.append(with_unit)
        else:
            merged.append(name)
    return merged
