"""Tables 1–2 as CSV, Markdown and LaTeX; the points; and the headline numbers."""

import re
from typing import Any

import pandas as pd

from smawire.model.comparison import Comparison
from smawire.model.diagnostics import Claim
from smawire.model.fits import Fits, LoadFit
from smawire.output import text
from smawire.output.tables import Table, tables_of
from smawire.physics.power_law import CONSTANTS

_COLUMNS = [
    "angle_deg",
    *CONSTANTS,
    *(f"u_{name}" for name in CONSTANTS),
    *(f"{name}_fit" for name in CONSTANTS),
    *(f"u_{name}_fit" for name in CONSTANTS),
    *("points", "rms_percent", "load_mpa", "data"),
]
_FORMATS = {"angle_deg": "g", "load_mpa": "g", "points": "d", "rms_percent": ".2f", "data": ""}
_LATEX = {
    "±": r"$\pm$",
    "°": r"$^\circ$",
    "%": r"\%",
    "φ": r"$\varphi$",
    "β": r"$\beta$",
    "−": "$-$",
    "–": "--",
}


def as_csv(table: Table) -> str:
    rows = (
        [format(row[key], _FORMATS.get(key, ".4f")) if key in row else "" for key in _COLUMNS]
        for row in table.rows
    )
    return "".join(",".join(cells) + "\n" for cells in (_COLUMNS, *rows))


def markdown_grid(header: list[str], cells: list[list[str]], align: str) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, [align] * len(header), *cells])


def as_markdown(table: Table) -> str:
    parts = [
        table.caption,
        f"`{text.equation(table.polynomials, 'unicode')}`" if table.polynomials else "",
        markdown_grid(table.header, table.cells, "---:") if table.cells else "",
        table.note,
    ]
    return "\n\n".join(filter(None, parts)) + "\n"


def as_latex(table: Table) -> str:
    """Plain ASCII LaTeX that needs no package. The two halves are stacked, to fit a page."""

    def tex(words: str) -> str:
        return words.translate(str.maketrans(_LATEX))

    def tabular(columns: list[int]) -> list[str]:
        head, *body = (
            " & ".join(tex(row[i]) for i in columns) + r" \\"
            for row in [table.header, *table.cells]
        )
        return [
            rf"\begin{{tabular}}{{{'r' * len(columns)}}}",
            r"\hline",
            head,
            r"\hline",
            *body,
            r"\hline",
            r"\end{tabular}\par\medskip",
        ]

    caption = re.sub(r"^Table \d\. ", "", table.caption)  # LaTeX numbers its own tables
    lines = [
        r"\begin{table}",
        r"\centering\small",
        rf"\caption{{{tex(caption)}}}",
        rf"\label{{tab:{table.name}}}",
    ]
    if table.polynomials:
        lines.append(rf"{{\footnotesize\[{text.equation(table.polynomials, 'latex')}\]}}")
    own = next((i for i, label in enumerate(table.header) if "own fit" in label), len(table.header))
    for columns in (range(1, own), range(own, len(table.header))):
        lines += tabular([0, *columns]) if columns else []
    return "\n".join([*lines, rf"{{\footnotesize {tex(table.note)}\par}}", r"\end{table}", ""])


def table_files(fits: Fits) -> dict[str, str]:
    formats = {"csv": as_csv, "md": as_markdown, "tex": as_latex}
    return {
        f"{table.name}.{suffix}": write(table)
        for table in tables_of(fits)
        for suffix, write in formats.items()
    }


def points_csv(points: pd.DataFrame) -> str:
    safe = points.assign(run=points.run.map(text.spreadsheet_safe))
    # The byte-order mark makes Excel read accents in file names correctly.
    return "\ufeff" + safe.to_csv(index=False, float_format="%.6g", lineterminator="\n")


def claims_markdown(claims: list[Claim]) -> str:
    verdicts = {True: "holds", False: "fails", None: "–"}
    cells = [[claim.claim.text, claim.computed.text, verdicts[claim.holds]] for claim in claims]
    return markdown_grid(["the paper's claim", "computed again", "verdict"], cells, "---") + "\n"


def metrics(fits: Fits, comparison: Comparison) -> dict[str, Any]:
    """metrics.json, for `dvc metrics show`."""
    by_load = {f"{load.load_mpa:g}MPa": _headline(load, comparison) for load in fits.loads}
    return {"data": fits.data, **by_load}


def _headline(load: LoadFit, comparison: Comparison) -> dict[str, float]:
    numbers = {"emissivity": round(load.emissivity, 3)}
    if load.polynomials:
        numbers |= {
            f"{name}0": round(terms[0], 4) for name, terms in vars(load.polynomials).items()
        }
        numbers["rms_percent"] = round(load.rms_percent or 0, 2)
    for pair in comparison.pairs:
        if pair.load_mpa == load.load_mpa:
            numbers["max_difference_percent"] = round(pair.max_difference_percent, 1)
            numbers["p_value"] = round(pair.p_value, 4)
    return numbers
