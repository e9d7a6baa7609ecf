"""reports/results.xlsx: numbers as numbers, units in the headers, and text that stays text."""

import io
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any

import numpy as np
import xlsxwriter

from smawire.model.diagnostics import Diagnostics
from smawire.model.fits import Fits
from smawire.model.results import Analysis
from smawire.output import text
from smawire.output.report.material import LABELS
from smawire.output.tables import Table, flattened, tables_of
from smawire.phrases import load_name
from smawire.physics.power_law import CONSTANTS
from smawire.settings.params import Params

Row = Sequence[object]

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
_FULL = {
    "angle_deg": "angle (°)",
    **{
        f"{prefix}{name}{suffix}": heading.format(name) + words
        for suffix, words in (("", ""), ("_fit", ", own fit"))
        for name in CONSTANTS
        for prefix, heading in (("", "{}"), ("u_", "u({})"))
    },
    "points": "points",
    "rms_percent": "rms of own fit (%)",
    "load_mpa": "load (MPa)",
}
_SHORT_NOTE = (
    "φ is the angle from horizontal; in the equation it is in radians. u is one standard "
    "uncertainty, shared errors included, and each constant is rounded to it. The constants are "
    "strongly correlated, so calculate with the equation and not with these rounded values."
)
_MOST_DECIMALS = 6
_UNDATED = datetime(2000, 1, 1)  # so that the same results are the same bytes


def workbook(found: Analysis, diagnostics: Diagnostics, params: Params) -> bytes:
    """Each sheet has its header in the first row, and its remarks under its table."""
    fits, out, tables = found.fits, io.BytesIO(), tables_of(found.fits)
    settings = [
        [name, *(value if isinstance(value, list) else [value])]
        for name, value in flattened(params.model_dump(mode="json"))
    ]
    sheets = {
        **{_sheet_name(table): _as_in_the_paper(table) for table in tables},
        **{f"{_sheet_name(table)}, full": _in_full(table) for table in tables},
        "Points": [
            list(map(_with_unit, found.points.columns)),
            *found.points.itertuples(index=False),
        ],
        "Material": _material(fits),
        "Warnings": [["warning"], *([warning.text] for warning in diagnostics.warnings)],
        "Notes": [["note"], *([note.text] for note in diagnostics.remarks)],
        "Settings": [["setting", "value"], *settings],
    }
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        book.set_properties({"created": _UNDATED, "comments": text.DATA_LABELS[fits.data]})
        for name, rows in sheets.items():
            _fill(book, book.add_worksheet(name), rows, text.DATA_LABELS[fits.data])
    return out.getvalue()


def _fill(book: Any, sheet: Any, rows: Iterable[Row], mark: str) -> None:
    """Each cell is written by its type, so no text can be taken for a formula or a link."""
    (header, *body), bold = rows, book.add_format({"bold": True, "bottom": 1})
    for column, name in enumerate([*header, *[mark.capitalize()] * bool(mark)]):
        sheet.write_string(0, column, name, bold)
        is_wide = name in ("run", "flags", "warning", "setting", "property")
        sheet.set_column(column, column, 38 if is_wide else max(len(str(name)) + 2, 10))
    sheet.freeze_panes(1, 0)
    for line, row in enumerate(body, start=1):
        for column, value in enumerate(row):
            if isinstance(value, str):
                sheet.write_string(line, column, value)
            elif isinstance(value, bool):
                sheet.write_boolean(line, column, value)
            elif isinstance(value, int | float) and abs(value) < np.inf:
                sheet.write_number(line, column, value)
            elif isinstance(value, Decimal):  # shown with its trailing zeros
                digits = book.add_format({"num_format": format(0 * abs(value), "f")})
                sheet.write_number(line, column, float(value), digits)


def _sheet_name(table: Table) -> str:
    return table.name.replace("table", "Table ").replace("_load", ", ").replace("MPa", " MPa")


def _as_in_the_paper(table: Table) -> list[Row]:
    def cells(row: dict[str, Any]) -> Iterator[object]:
        yield from (Decimal(f"{np.radians(row['angle_deg']):.2f}"), row["angle_deg"])
        for key in table.constants if "C" in row else ():
            value, u = row[key], row.get(f"u_{key}", 0)
            decimals = np.clip(1 - int(f"{u:.1e}".partition("e")[2]), 0, _MOST_DECIMALS)
            yield from (Decimal(f"{x:.{decimals if u else _MOST_DECIMALS}f}") for x in (value, u))

    header = [words for name in table.constants.values() for words in (name, f"u({name})")]
    rows = [list(cells(row)) for row in table.rows]
    return [["angle (rad)", "angle (°)", *header], *rows, *_under(table, _SHORT_NOTE * bool(rows))]


def _in_full(table: Table) -> list[Row]:
    rows = [[row.get(key) for key in _FULL] for row in table.rows]
    return [list(_FULL.values()), *rows, *_under(table, table.note.replace("± is", "u is"))]


def _under(table: Table, note: str) -> list[Row]:
    equation = text.equation(table.polynomials, "unicode") if table.polynomials else ""
    return [[], [table.caption], [equation], [note]]


def _with_unit(name: str) -> str:
    ending = next((ending for ending in _UNITS if name.endswith(ending)), "")
    return f"{name.removesuffix(ending)} ({_UNITS[ending]})" if ending else name


def _material(fits: Fits) -> Iterator[Row]:
    yield ["property", "load", "value", "standard uncertainty", "why it is not measured"]
    for load in reversed(fits.loads):
        yield ["emissivity", load_name(load.load_mpa), load.emissivity, load.u_emissivity]
        for name, (label, _) in LABELS.items():
            value, u = getattr(load.material, name), getattr(load.material, f"u_{name}")
            ends = (
                zip((", start", ", finish"), value, u, strict=True)
                if isinstance(value, tuple)
                else [("", value, u)]
            )
            why = str(load.material.reasons.get(name, ""))
            for end, number, doubt in ends:
                yield [label + end, load_name(load.load_mpa), number, doubt, why]
