"""Tables 1–2 as CSV, Markdown and LaTeX. They hold numbers and our own words, never a user's."""

import csv
import io
import math
import re
from dataclasses import dataclass
from typing import TYPE_CHECKING

from smawire.output import text
from smawire.phrases import load_name, ra_text
from smawire.physics.laws import CONSTANTS, Correlation
from smawire.store import Record

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = [
    "angle_deg",
    *CONSTANTS,
    *(f"u_{name}" for name in CONSTANTS),
    *(f"{name}_fit" for name in CONSTANTS),
    *(f"u_{name}_fit" for name in CONSTANTS),
    *("points", "rms_percent", "load_mpa", "data"),
]
_LATEX = {
    "±": r"$\pm$",
    "°": r"$^\circ$",
    "%": r"\%",
    "φ": r"$\varphi$",
    "β": r"$\beta$",
    "−": "$-$",
    "–": "--",
}


@dataclass(frozen=True)
class Table:
    name: str
    caption: str
    polynomials: dict[str, list[float]] | None
    rows: list[Record]
    header: list[str]
    cells: list[list[str]]
    note: str


def tables_of(fits: Record) -> list[Table]:
    stressed, free, further = text.slots(fits)
    return [
        _table("table1", "Table 1", stressed, fits, "No stressed load has been measured"),
        _table("table2", "Table 2", free, fits, "No stress-free run has been measured"),
        *(_table(text.further_name("table1", load), "Table 1", load, fits, "") for load in further),
    ]


def _table(name: str, number: str, load: Record | None, fits: Record, absent: str) -> Table:
    remarks = "; ".join(filter(None, [text.DATA_LABELS[fits["data"]], text.method_note(fits)]))
    remarks = f" ({remarks})" if remarks else ""
    if load is None:
        return Table(name, f"{number}. {absent}{remarks}.", None, [], [], [], "")
    caption = f"{number}. Constants for the wire, {load_name(load['load_mpa'])}{remarks}"
    if not load["curve"]:
        return Table(name, f"{caption}: too few points to fit.", None, [], [], [], "")
    correlation = Correlation.from_json(load["curve"])
    caption += ", for Ra from {} to {}.".format(*map(ra_text, correlation.ra_range))
    if narrower := correlation.narrower_angles():
        caption += f" The range is narrower at {', '.join(f'{angle:g}°' for angle in narrower)}."
    if not load["polynomials"]:
        caption += " The data do not determine A, C and n."
    if load.get("fits_poorly"):
        caption += " The power law fits these data poorly."
    own_fits = {angle["angle_deg"]: angle for angle in load["angles"]}
    rows = [
        _row(angle, correlation if load["polynomials"] else None, own_fits.get(angle, {}))
        | {"load_mpa": load["load_mpa"], "data": fits["data"]}
        for angle in correlation.angles_deg
    ]
    shown = {"C": "C", "n": "A = n"} if load["tied"] else {name: name for name in CONSTANTS}
    header = ["φ (°)", *shown.values()]
    cells = [[f"{row['angle_deg']:g}", *(_plus_minus(row, key) for key in shown)] for row in rows]
    note = "φ is the angle from horizontal; in the equation it is in radians."
    if own_fits:
        header += [*(f"{label}, own fit" for label in shown.values()), "points", "rms (%)"]
        for row, line in zip(rows, cells, strict=True):
            line += [_plus_minus(row, f"{key}_fit") for key in shown]
            line += [
                str(row["points"]),
                f"{row['rms_percent']:.2f}" if "rms_percent" in row else "–",
            ]
        note += (
            " The first constants come from the equation, those marked own fit from that angle"
            " alone. ± is one standard uncertainty, shared errors included. The constants are"
            " strongly correlated: use the covariance in fits.json."
        )
        if load["tied"]:
            note += " The uncertainties hold only if A = n is exact."
    return Table(name, caption, load["polynomials"], rows, header, cells, note)


def _row(angle_deg: float, correlation: Correlation | None, own: Record) -> Record:
    row: Record = {"angle_deg": angle_deg} | {
        key: own[key] for key in ("points", "rms_percent") if key in own
    }
    if correlation:
        phi = math.radians(angle_deg)
        values, errors = correlation.law.constants(phi), correlation.constant_errors(phi)
        for name, value, error in zip(CONSTANTS, values, errors, strict=True):
            row |= {name: value} | ({f"u_{name}": error} if math.isfinite(error) else {})
    for name in CONSTANTS:
        if name in own:
            row |= {f"{name}_fit": own[name], f"u_{name}_fit": own[f"u_{name}"]}
    return row


def _plus_minus(row: Record, key: str) -> str:
    if key not in row:
        return "–"
    if f"u_{key}" not in row:
        return f"{row[key]:.3f}"
    return f"{row[key]:.4f} ± {row[f'u_{key}']:.4f}".replace("-", "−")


def as_csv(table: Table) -> str:
    def cell(column: str, value: object) -> object:
        if column in ("angle_deg", "load_mpa"):
            return f"{value:g}"
        return (
            f"{value:.{2 if column == 'rms_percent' else 4}f}"
            if isinstance(value, float)
            else value
        )

    out = io.StringIO()
    writer = csv.DictWriter(out, _COLUMNS, lineterminator="\n")
    writer.writeheader()
    writer.writerows({key: cell(key, value) for key, value in row.items()} for row in table.rows)
    return out.getvalue()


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


def table_files(fits: Record) -> dict[str, str]:
    formats = {"csv": as_csv, "md": as_markdown, "tex": as_latex}
    return {
        f"{table.name}.{suffix}": write(table)
        for table in tables_of(fits)
        for suffix, write in formats.items()
    }


def points_csv(points: "pd.DataFrame") -> str:
    safe = points.assign(run=points.run.map(text.spreadsheet_safe))
    # The byte-order mark makes Excel read accents in file names correctly.
    return "\ufeff" + safe.to_csv(index=False, float_format="%.6g", lineterminator="\n")


def claims_markdown(claims: list[Record]) -> str:
    verdicts = {True: "holds", False: "fails", None: "–"}
    cells = [[claim["claim"], claim["computed"], verdicts[claim["holds"]]] for claim in claims]
    return markdown_grid(["the paper's claim", "computed again", "verdict"], cells, "---") + "\n"


def metrics(fits: Record, comparison: Record) -> Record:
    """The headline numbers, for `dvc metrics show`."""
    headline: Record = {"data": fits["data"]}
    for load in fits["loads"]:
        own = {"emissivity": round(load["emissivity"], 3)}
        if load["polynomials"]:
            own |= {f"{name}0": round(terms[0], 4) for name, terms in load["polynomials"].items()}
            own["rms_percent"] = round(load["rms_percent"], 2)
        headline[f"{load['load_mpa']:g}MPa"] = own
    for pair in comparison["pairs"]:
        headline[f"{pair['load_mpa']:g}MPa"] |= {
            "max_difference_percent": round(pair["max_difference_percent"], 1),
            "p_value": round(pair["p_value"], 4),
        }
    return headline
