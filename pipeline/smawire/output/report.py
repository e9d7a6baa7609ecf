"""reports/report.html: everything in one file that opens offline."""

import base64
import io
import platform
from collections.abc import Callable
from dataclasses import dataclass
from importlib.metadata import version

import pandas as pd
import yaml
from jinja2 import Environment, PackageLoader, StrictUndefined

from smawire import __version__
from smawire.output import text
from smawire.output.catalogue import figures_of
from smawire.output.report_charts import charts
from smawire.output.report_runs import run_cards
from smawire.output.tables import tables_of
from smawire.params import Params
from smawire.phrases import load_name, ra_text, torr_text
from smawire.store import Record

_MOST_FIGURE_BYTES = 2_500_000
_LIBRARIES = ("numpy", "scipy", "pandas", "pyarrow", "lmfit", "matplotlib")


@dataclass(frozen=True)
class Contents:
    params: Params
    fits: Record
    comparison: Record
    diagnostics: Record
    runs: pd.DataFrame
    steps: pd.DataFrame
    traces: pd.DataFrame
    points: pd.DataFrame
    predicted: pd.DataFrame
    cooling: pd.DataFrame
    figure_png: Callable[[str], bytes]


def render(contents: Contents) -> str:
    pages = Environment(
        loader=PackageLoader("smawire"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters |= {"load": load_name, "ra": ra_text, "torr": torr_text, "law": text.law_sentence}
    fits, points, diagnostics = contents.fits, contents.points, contents.diagnostics
    libraries = {name: version(name) for name in _LIBRARIES}
    entries, compared = figures_of(fits), bool(contents.comparison["pairs"])
    drawn = [entry for entry in entries if entry.load or (entry.kind == "comparison" and compared)]
    return pages.get_template("report.html").render(
        fits=fits,
        comparison=contents.comparison,
        diagnostics=diagnostics,
        data_label=text.DATA_LABELS[fits["data"]],
        method_note=text.method_note(fits),
        tables=tables_of(fits),
        figures=_embedded({e.title: contents.figure_png(e.name) for e in entries if e in drawn}),
        not_drawn=[entry.title for entry in entries if entry not in drawn],
        charts=charts(
            points[points.used],
            contents.predicted,
            contents.cooling,
            diagnostics["against_published"],
        ),
        budget_sources=_leading_sources(diagnostics["budget"]),
        cooling=_cooling_rows(contents.cooling),
        prediction=_prediction_errors(contents.predicted),
        runs=run_cards(
            contents.runs, contents.steps, contents.traces, points, diagnostics["left_out"]
        ),
        settings=yaml.safe_dump(
            contents.params.model_dump(mode="json"),
            sort_keys=False,
            default_flow_style=None,
            allow_unicode=True,
        ),
        versions={"smawire": __version__, "Python": platform.python_version(), **libraries},
    )


def _embedded(pngs: dict[str, bytes]) -> list[tuple[str, str]]:
    """The figures as they are, unless a high dpi or many loads would swell the page."""
    if sum(map(len, pngs.values())) > _MOST_FIGURE_BYTES:
        pngs = {title: _screen_sized(png) for title, png in pngs.items()}
    return [(title, base64.b64encode(png).decode()) for title, png in pngs.items()]


def _screen_sized(png: bytes) -> bytes:
    from PIL import Image

    image, smaller = Image.open(io.BytesIO(png)), io.BytesIO()
    image.thumbnail((1400, 14000))
    image.quantize(256).save(smaller, "png")
    return smaller.getvalue()


def _leading_sources(budget: list[Record]) -> list[str]:
    """The sources that reach 0.05 % somewhere, largest first."""
    largest = {
        name: max(row["nu_percent"][name] for row in budget)
        for row in budget[:1]
        for name in row["nu_percent"]
    }
    return sorted(
        (name for name in largest if largest[name] >= 0.05), key=lambda name: -largest[name]
    )


def _cooling_rows(cooling: pd.DataFrame) -> list[Record]:
    if cooling.h_law.notna().any():  # so that every column is a mean over the same runs
        cooling = cooling.dropna(subset="h_law")
    groups = cooling.groupby("pressure_level_pa")
    table = groups[["cooling_tau_s", "h_steady", "h_law", "h_cooling"]].mean()
    table = table.assign(runs=groups.size(), gap=100 * (table.h_cooling / table.h_law - 1))
    return list(table.sort_index(ascending=False).reset_index().to_dict("records"))


def _prediction_errors(steps: pd.DataFrame) -> Record:
    squares = (steps.predicted_k - steps.wire_k) ** 2
    return {
        "steps": len(steps),
        "all": squares.mean() ** 0.5,
        "hottest": squares[steps.hottest].mean() ** 0.5,
    }
