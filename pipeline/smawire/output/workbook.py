"""reports/results.xlsx: numbers as numbers, units in the headers, and text that stays text."""

import io
import math
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any

import pandas as pd
import xlsxwriter

from smawire.model.diagnostics import Diagnostics
from smawire.model.fits import Fits
from smawire.model.results import Analysis
from smawire.output import text
from smawire.output.material_properties import PROPERTIES
from smawire.output.rounding import rounded_to_uncertainty
from smawire.output.tables import Table, flattened, tables_of
from smawire.phrases import capital, load_name
from smawire.settings.params import Params

Row = Sequence[object]  # the cells of one line of a sheet; None leaves a cell empty

# The ending of a column's name, and the unit that it stands for. The first that fits counts.
_UNITS = {
    "_w_m2k": "W/(m²·K)",
    "_k_s": "K/s",
    "_mpa": "MPa",
    "_deg": "°",
    "_pa": "Pa",
    "_mm": "mm",
    "_a": "A",
    "_v": "V",
    "_k": "K",
    "_w": "W",
    "_percent": "%",
}
# The columns of a full table: the name in the CSV, and the heading here.
_FULL_TABLE = {
    "angle_deg": "angle (°)",
    "A": "A",
    "u_A": "u(A)",
    "C": "C",
    "u_C": "u(C)",
    "n": "n",
    "u_n": "u(n)",
    "A_fit": "A, own fit",
    "u_A_fit": "u(A), own fit",
    "C_fit": "C, own fit",
    "u_C_fit": "u(C), own fit",
    "n_fit": "n, own fit",
    "u_n_fit": "u(n), own fit",
    "points": "points",
    "rms_percent": "rms of own fit (%)",
    "load_mpa": "load (MPa)",
}
_SHORT_NOTE = (
    "φ is the angle from horizontal; in the equation it is in radians. u is one standard "
    "uncertainty, shared errors included, and each constant is rounded to it. The constants are "
    "strongly correlated, so calculate with the equation and not with these rounded values."
)
_WIDE_COLUMNS = ("run", "flags", "warning", "setting", "property")
_WIDE_CHARACTERS = 38
_LEAST_CHARACTERS = 10
_FIXED_DATE = datetime(2000, 1, 1)  # so that the same results are the same bytes


def workbook(analysis: Analysis, diagnostics: Diagnostics, params: Params) -> bytes:
    """Return the bytes of results.xlsx. Each sheet has its header in the first row."""
    tables = tables_of(analysis.fits)
    sheets: dict[str, list[Row]] = {}
    for table in tables:
        sheets[_sheet_name(table)] = _table_as_in_the_paper(table)
    for table in tables:
        sheets[f"{_sheet_name(table)}, full"] = _table_in_full(table)
    sheets["Points"] = _points(analysis.points)
    sheets["Material"] = _material(analysis.fits)
    sheets["Warnings"] = [["warning"], *([warning.text] for warning in diagnostics.warnings)]
    sheets["Notes"] = [["note"], *([note.text] for note in diagnostics.remarks)]
    sheets["Settings"] = _settings(params)

    data_label = text.DATA_LABELS[analysis.fits.data]
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"created": _FIXED_DATE, "comments": data_label})
        for name, rows in sheets.items():
            _add_sheet(book, name, rows, data_label)
    return file.getvalue()


def _add_sheet(book: Any, name: str, rows: list[Row], data_label: str) -> None:
    """Add a sheet whose first row is its header. A label, such as "simulated", ends the header."""
    sheet = book.add_worksheet(name)
    header = [str(heading) for heading in rows[0]]
    if data_label:
        header.append(capital(data_label))
    bold = book.add_format({"bold": True, "bottom": 1})
    for column, heading in enumerate(header):
        sheet.write_string(0, column, heading, bold)
        width = max(len(heading) + 2, _LEAST_CHARACTERS)
        sheet.set_column(column, column, _WIDE_CHARACTERS if heading in _WIDE_COLUMNS else width)
    sheet.freeze_panes(1, 0)
    for line, row in enumerate(rows[1:], start=1):
        _write_row(book, sheet, line, row)


def _write_row(book: Any, sheet: Any, line: int, row: Row) -> None:
    """Write each cell by its type, so that no text is taken for a formula or a link.

    None and NaN leave their cells empty. A Decimal is shown with all its decimals.
    """
    for column, value in enumerate(row):
        if isinstance(value, float):  # by far the most common, so it is tried first
            if math.isfinite(value):
                sheet.write_number(line, column, value)
        elif isinstance(value, str):
            sheet.write_string(line, column, value)
        elif isinstance(value, bool):
            sheet.write_boolean(line, column, value)
        elif isinstance(value, int):
            sheet.write_number(line, column, value)
        elif isinstance(value, Decimal):
            same_decimals = format(0 * abs(value), "f")  # "0.000" for 0.250
            number_format = book.add_format({"num_format": same_decimals})
            sheet.write_number(line, column, float(value), number_format)


def _sheet_name(table: Table) -> str:
    """Return "Table 1" for table1, and "Table 1, 200 MPa" for table1_load200MPa."""
    return table.name.replace("table", "Table ").replace("_load", ", ").replace("MPa", " MPa")


def _table_as_in_the_paper(table: Table) -> list[Row]:
    """Return a sheet with the law's constants at each angle, rounded to their uncertainty."""
    header = ["angle (rad)", "angle (°)"]
    for heading in table.constants.values():
        header += [heading, f"u({heading})"]
    rows: list[Row] = [header]
    for row in table.rows:
        cells = [Decimal(f"{math.radians(row['angle_deg']):.2f}"), row["angle_deg"]]
        for name in table.constants:
            if name in row:
                cells += rounded_to_uncertainty(row[name], row.get(f"u_{name}", 0))
        rows.append(cells)
    note = f"{_SHORT_NOTE} {table.remarks}".rstrip() if table.rows else ""
    return rows + _under_a_table(table, note)


def _table_in_full(table: Table) -> list[Row]:
    """Return a sheet with the law's constants and each angle's own fit, not rounded."""
    rows: list[Row] = [list(_FULL_TABLE.values())]
    for row in table.rows:
        rows.append([row.get(name) for name in _FULL_TABLE])
    return rows + _under_a_table(table, table.note.replace("± is", "u is"))


def _under_a_table(table: Table, note: str) -> list[Row]:
    """Return an empty row, and then a row each for the caption, the equation and the note."""
    equation = table.law.equation("unicode") if table.law else ""
    return [[], [table.caption], [equation], [note]]


def _points(points: pd.DataFrame) -> list[Row]:
    """Return a sheet with every column of the points."""
    header = [_with_unit(name) for name in points.columns]
    return [header, *points.itertuples(index=False)]


def _with_unit(column: str) -> str:
    """Return a column's name with its unit in brackets, such as "wire (K)" for wire_k."""
    for ending, unit in _UNITS.items():
        if column.endswith(ending):
            return f"{column.removesuffix(ending)} ({unit})"
    return column


def _material(fits: Fits) -> list[Row]:
    """Return a sheet with a row for each measured property of each load."""
    rows: list[Row] = [
        ["property", "load", "value", "standard uncertainty", "why it is not measured"]
    ]
    for load in reversed(fits.loads):
        name_of_load = load_name(load.load_mpa)
        rows.append(["emissivity", name_of_load, load.emissivity, load.u_emissivity])
        for name, label, _ in PROPERTIES:
            value = getattr(load.material, name)
            uncertainty = getattr(load.material, f"u_{name}")
            reason = str(load.material.reasons.get(name, ""))
            if isinstance(value, tuple):  # a range of temperature
                rows.append([f"{label}, start", name_of_load, value[0], uncertainty[0], reason])
                rows.append([f"{label}, finish", name_of_load, value[1], uncertainty[1], reason])
            else:
                rows.append([label, name_of_load, value, uncertainty, reason])
    return rows


def _settings(params: Params) -> list[Row]:
    """Return a sheet with a row for each setting. A list takes a cell for each of its values."""
    rows: list[Row] = [["setting", "value"]]
    for name, value in flattened(params.model_dump(mode="json")):
        values = value if isinstance(value, list) else [value]
        rows.append([name, *values])
    return rows
