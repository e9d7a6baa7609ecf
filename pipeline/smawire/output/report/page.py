"""reports/report.html: everything in one file that opens offline."""

import base64
import io
import platform
from collections.abc import Callable
from importlib.metadata import version

import pandas as pd
import yaml
from jinja2 import Environment, PackageLoader, StrictUndefined

from smawire import __version__
from smawire.model.calibration import Calibration
from smawire.model.diagnostics import Budget, Diagnostics
from smawire.model.results import Analysis
from smawire.output import answers, text
from smawire.output.calculation import calculation_text
from smawire.output.figures.catalogue import figures_of
from smawire.output.methods import methods
from smawire.output.report.charts import benchmark_chart, charts, gap_chart
from smawire.output.report.material import material_charts, material_rows
from smawire.output.report.runs import run_cards
from smawire.output.tables import tables_of
from smawire.phrases import load_name, ra_text, torr_text, wire_name
from smawire.reduction.benchmark import comparable
from smawire.settings.params import Params

_MOST_FIGURE_BYTES = 2_500_000
_LIBRARIES = ("numpy", "scipy", "pandas", "pyarrow", "lmfit", "matplotlib")


def _templates() -> Environment:
    pages = Environment(
        loader=PackageLoader("smawire"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters |= {"load": load_name, "ra": ra_text, "torr": torr_text}
    pages.filters |= {"law": text.law_sentence, "gap_chart": gap_chart, "wire": wire_name}
    pages.filters |= {"equation": text.equation, "about": answers.about_the_law}
    pages.filters |= {"calculation": calculation_text}
    return pages


def render(
    found: Analysis,
    diagnostics: Diagnostics,
    calibration: Calibration,
    predicted: pd.DataFrame,
    cooling: pd.DataFrame,
    figure_file: Callable[[str], bytes],
    params: Params,
) -> str:
    fits, points, entries = found.fits, found.points, figures_of(found.fits)
    has_pairs = found.comparison.pairs or found.comparison.wire_pairs
    drawn = [
        entry for entry in entries if (has_pairs if entry.kind == "comparison" else entry.load)
    ]
    first = next((entry for entry in drawn if entry.load and entry.load.curve), None)
    squares = (predicted.predicted_k - predicted.wire_k) ** 2
    settings = params.model_dump(mode="json")
    versions = {"smawire": __version__, "Python": platform.python_version()}
    page = _templates().get_template("report.html")
    return page.render(
        fits=fits,
        comparison=found.comparison,
        diagnostics=diagnostics,
        data_label=text.DATA_LABELS[fits.data],
        about_the_data=answers.about_the_data(fits, diagnostics),
        benchmark=answers.benchmark(fits),
        benchmark_chart=benchmark_chart(comparable(points, params), fits),
        tables=tables_of(fits),
        figures=_embedded(
            {
                figure_file(f"{e.name}_caption.txt").decode(): figure_file(f"{e.name}.png")
                for e in drawn
            }
        ),
        first_figure=drawn.index(first) if first else 0,
        not_drawn=[entry.title for entry in entries if entry not in drawn],
        charts=charts(points[points.used], predicted, cooling) | material_charts(calibration),
        calibration=calibration,
        material_rows=material_rows(fits),
        budget_sources=_leading_sources(diagnostics.budget),
        cooling=list(_cooling_means(cooling).itertuples()),
        predicted=(len(squares), squares.mean() ** 0.5, squares[predicted.hottest].mean() ** 0.5),
        cards=run_cards(found),
        methods=methods(found, params, diagnostics),
        settings=yaml.safe_dump(
            settings, sort_keys=False, default_flow_style=None, allow_unicode=True
        ),
        versions=versions | {name: version(name) for name in _LIBRARIES},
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


def _leading_sources(budget: list[Budget]) -> list[str]:
    """The sources that reach 0.05 % somewhere, largest first."""
    largest = {
        name: max(row.nu_percent[name] for row in budget)
        for row in budget[:1]
        for name in row.nu_percent
    }
    return sorted(
        (name for name in largest if largest[name] >= 0.05), key=lambda name: -largest[name]
    )


def _cooling_means(cooling: pd.DataFrame) -> pd.DataFrame:
    if cooling.h_law.notna().any():  # so that every column is a mean over the same runs
        cooling = cooling.dropna(subset="h_law")
    groups = cooling.groupby("pressure_level_pa")
    table = groups[["cooling_tau_s", "h_steady", "h_law", "h_cooling"]].mean()
    table = table.assign(runs=groups.size(), gap=100 * (table.h_cooling / table.h_law - 1))
    return table.sort_index(ascending=False).reset_index()
