"""The files that hold tables: Tables 1–2 in three forms, the points, and the headline numbers."""

import re
from typing import Any

import pandas as pd

from smawire.model.comparison import Comparison
from smawire.model.diagnostics import Claim
from smawire.model.fits import Fits, LoadFit
from smawire.output import text
from smawire.output.tables import Table, tables_of
from smawire.physics.power_law import CONSTANTS

# The columns of a table's CSV, each with its format.
_CSV_FORMATS = {
    "angle_deg": "g",
    **dict.fromkeys(["A", "C", "n", "u_A", "u_C", "u_n"], ".4f"),
    **dict.fromkeys(["A_fit", "C_fit", "n_fit", "u_A_fit", "u_C_fit", "u_n_fit"], ".4f"),
    "points": "d",
    "rms_percent": ".2f",
    "load_mpa": "g",
    "data": "",
}
_LATEX_OF = {
    "C·Ra^n": r"C$\,$Ra$^n$",
    "±": r"$\pm$",
    "°": r"$^\circ$",
    "%": r"\%",
    "φ": r"$\varphi$",
    "β": r"$\beta$",
    "−": "$-$",
    "–": "--",
}
_POWER_OF_TEN = re.compile("×10([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)")
_FROM_SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


def table_files(fits: Fits) -> dict[str, str]:
    """Return the text of each table's CSV, Markdown and LaTeX file, by the file's name.

    Tables 1 and 2 are always there, even with no load to fill them. Each further load adds one.
    """
    files = {}
    for table in tables_of(fits):
        files[f"{table.name}.csv"] = _as_csv(table)
        files[f"{table.name}.md"] = _as_markdown(table)
        files[f"{table.name}.tex"] = _as_latex(table)
    return files


def _as_csv(table: Table) -> str:
    """Return the table as CSV. A number that is not known leaves its cell empty."""
    lines = [",".join(_CSV_FORMATS)]
    for row in table.rows:
        cells = []
        for column, number_format in _CSV_FORMATS.items():
            cells.append(format(row[column], number_format) if column in row else "")
        lines.append(",".join(cells))
    return "\n".join(lines) + "\n"


def markdown_grid(header: list[str], cells: list[list[str]], align: str) -> str:
    """Return a Markdown table. `align` is the rule under each heading: "---", or "---:"."""
    rows = [header, [align] * len(header), *cells]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _as_markdown(table: Table) -> str:
    """Return the table as Markdown: its caption, its equation, its rows and its note."""
    parts = [table.caption]
    if table.law:
        parts.append(f"`{table.law.equation('unicode')}`")
    if table.cells:
        parts += [markdown_grid(table.header, table.cells, "---:"), table.note]
    return "\n\n".join(parts) + "\n"


def _as_latex(table: Table) -> str:
    """Return the table as plain ASCII LaTeX that needs no package.

    The law's constants and the own fits are set as two tables, one above the other, to fit a page.
    """
    caption = re.sub(r"^Table \d\. ", "", table.caption)  # LaTeX numbers its own tables
    lines = [
        r"\begin{table}",
        r"\centering\small",
        rf"\caption{{{_latex_of(caption)}}}",
        rf"\label{{tab:{table.name}}}",
    ]
    if table.law:
        lines.append(rf"{{\footnotesize\[{table.law.equation('latex')}\]}}")
    if table.cells:
        first_own_fit = 1 + len(table.constants)  # the angle comes first, and then the constants
        law_columns = range(1, first_own_fit)
        own_fit_columns = range(first_own_fit, len(table.header))
        lines += _latex_tabular(table, [0, *law_columns])
        if own_fit_columns:
            lines += _latex_tabular(table, [0, *own_fit_columns])
    lines += [rf"{{\footnotesize {_latex_of(table.note)}\par}}", r"\end{table}"]
    return "\n".join(lines) + "\n"


def _latex_tabular(table: Table, columns: list[int]) -> list[str]:
    """Return the lines of a `tabular` with these columns of the table, counted from 0."""
    header, *body = [
        " & ".join(_latex_of(row[column]) for column in columns) + r" \\"
        for row in [table.header, *table.cells]
    ]
    return [
        rf"\begin{{tabular}}{{{'r' * len(columns)}}}",
        r"\hline",
        header,
        r"\hline",
        *body,
        r"\hline",
        r"\end{tabular}\par\medskip",
    ]


def _latex_of(words: str) -> str:
    """Return our own words with their symbols and powers of ten written in LaTeX."""
    for symbol, latex in _LATEX_OF.items():
        words = words.replace(symbol, latex)
    return _POWER_OF_TEN.sub(
        lambda match: rf"$\times 10^{{{match[1].translate(_FROM_SUPERSCRIPTS)}}}$", words
    )


def points_csv(points: pd.DataFrame) -> str:
    """Return every column of the points as CSV, with six significant digits."""
    safe = points.assign(run=points.run.map(text.spreadsheet_safe))
    # The byte-order mark makes Excel read accents in file names correctly.
    return "\ufeff" + safe.to_csv(index=False, float_format="%.6g", lineterminator="\n")


def claims_markdown(claims: list[Claim]) -> str:
    """Return a Markdown table of the paper's claims, each with what was computed and a verdict."""
    verdicts = {True: "holds", False: "fails", None: "–"}
    cells = [[claim.claim.text, claim.computed.text, verdicts[claim.holds]] for claim in claims]
    return markdown_grid(["the paper's claim", "computed again", "verdict"], cells, "---") + "\n"


def metrics(fits: Fits, comparison: Comparison) -> dict[str, Any]:
    """Return the content of metrics.json, for `dvc metrics show`: a few numbers for each load."""
    content: dict[str, Any] = {"data": fits.data}
    for load in fits.loads:
        content[f"{load.load_mpa:g}MPa"] = _headline_numbers(load, comparison)
    return content


def _headline_numbers(load: LoadFit, comparison: Comparison) -> dict[str, float]:
    """Return a load's emissivity, its constants at 0°, its scatter, and its difference in Nu."""
    numbers = {"emissivity": round(load.emissivity, 3)}
    if load.determined_law and load.law:
        for name, value in zip(CONSTANTS, load.law.constants(0.0), strict=True):
            numbers[f"{name}0"] = round(value, 4)
        numbers["rms_percent"] = round(load.rms_percent or 0, 2)
    for pair in comparison.pairs:
        if pair.load_mpa == load.load_mpa:
            numbers["max_difference_percent"] = round(pair.max_difference_percent, 1)
            numbers["p_value"] = round(pair.p_value, 4)
    return numbers
