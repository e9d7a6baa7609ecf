"""reports/report.html: everything in one file that opens offline.

The words and the layout are in templates/report.html. This module works out what they show.
"""

import platform
from collections.abc import Callable
from dataclasses import dataclass
from importlib.metadata import version

import pandas as pd
import yaml
from jinja2 import Environment, PackageLoader, StrictUndefined

from smawire.fitting.comparison_phrases import p_text
from smawire.model.calibration import Calibration
from smawire.model.columns import has_flag
from smawire.model.diagnostics import Budget, Diagnostics
from smawire.model.results import Analysis
from smawire.output import answers, text
from smawire.output.calculation import calculation_text
from smawire.output.methods import methods
from smawire.output.report import charts, material
from smawire.output.report.pictures import pictures_of
from smawire.output.report.runs import nu_label_of, run_cards
from smawire.output.tables import tables_of
from smawire.phrases import load_name, ra_text, torr_text, wire_name
from smawire.reduction.benchmark import comparable
from smawire.settings.params import Params

_LIBRARIES = ("numpy", "scipy", "pandas", "pyarrow", "lmfit", "matplotlib")
_LEAST_SHOWN_PERCENT = 0.05  # a source that never gives Nu this much uncertainty has no column


@dataclass(frozen=True)
class PredictionErrors:
    """How well the fitted laws give the measured temperatures back."""

    steps: int
    rms_k: float
    hottest_rms_k: float


def render(
    analysis: Analysis,
    diagnostics: Diagnostics,
    calibration: Calibration,
    predicted: pd.DataFrame,
    cooling: pd.DataFrame,
    read_file: Callable[[str], bytes],
    params: Params,
) -> str:
    """Return the HTML of the report.

    `predicted` has the columns of PredictedStep, and `cooling` those of CoolingEstimate.
    `read_file` returns the bytes of a file in the reports folder, such as "fig2.png".
    """
    fits = analysis.fits
    fitted_points = analysis.points[analysis.points.used]
    settings = params.model_dump(mode="json")
    template = _environment().get_template("report.html")
    return template.render(
        fits=fits,
        comparison=analysis.comparison,
        diagnostics=diagnostics,
        calibration=calibration,
        data_label=text.DATA_LABELS[fits.data],
        about_the_data=answers.about_the_data(fits, diagnostics),
        symbols=text.symbols(fits, "html"),
        benchmark=answers.benchmark(fits, diagnostics),
        tables=tables_of(fits),
        pictures=pictures_of(analysis, read_file),
        methods_paragraphs=methods(analysis, params, diagnostics).split("\n\n"),
        benchmark_chart=charts.benchmark_gaps(comparable(analysis.points, params), fits),
        residuals_against_ra=charts.residuals_against_ra(fitted_points),
        residuals_against_angle=charts.residuals_against_angle(fitted_points),
        budget_sources=_leading_sources(diagnostics.budget),
        dominant_sources=_dominant_sources(diagnostics.budget),
        least_shown_percent=_LEAST_SHOWN_PERCENT,
        material_rows=material.material_rows(fits),
        resistance_chart=material.resistance_chart(calibration.resistance_curves),
        cooling_curve_chart=material.cooling_curve_chart(calibration.cooling_curves),
        prediction_errors=_prediction_errors(predicted),
        prediction_chart=charts.prediction_errors(predicted),
        has_left_out_points=has_flag(analysis.points, "left_out").any(),
        cooling_means=list(_cooling_means(cooling).itertuples()),
        cooling_chart=charts.h_from_cooling(cooling),
        cards=run_cards(analysis),
        nu_label=nu_label_of(analysis),
        settings=yaml.safe_dump(
            settings, sort_keys=False, default_flow_style=None, allow_unicode=True
        ),
        checksums=_checksums(analysis.runs),
        versions=_versions(fits.version),
    )


def _environment() -> Environment:
    """Return Jinja's environment, which escapes all text, with the filters that the page uses."""
    environment = Environment(
        loader=PackageLoader("smawire"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        optimized=False,  # the page is filled in once, so optimising it costs more than it saves
    )
    environment.filters |= {
        "load_name": load_name,
        "wire_name": wire_name,
        "ra_text": ra_text,
        "torr_text": torr_text,
        "p_text": p_text,
        "law_sentence": text.law_sentence,
        "about_the_law": answers.about_the_law,
        "calculation_text": calculation_text,
        "gap_chart": charts.gap_to_the_paper,
    }
    return environment


def _versions(version_of_fits: str | None) -> dict[str, str]:
    """Return the version of the smawire that made the fits, of Python, and of each library."""
    versions = {"smawire": version_of_fits or "before 0.4.0", "Python": platform.python_version()}
    for library in _LIBRARIES:
        versions[library] = version(library)
    return versions


def _leading_sources(budget: list[Budget]) -> list[str]:
    """Return the sources of uncertainty in Nu that matter at some pressure, the largest first."""
    if not budget:
        return []
    largest_percent = {}
    for source in budget[0].nu_percent:
        largest_percent[source] = max(row.nu_percent[source] for row in budget)
    sources = [name for name in largest_percent if largest_percent[name] >= _LEAST_SHOWN_PERCENT]
    return sorted(sources, key=lambda name: -largest_percent[name])


def _dominant_sources(budget: list[Budget]) -> dict[str, list[str]]:
    """Return the sources that dominate the uncertainty of Q_conv, h and Ra at some pressure.

    The keys are the words by which the report names those three results.
    """
    results = {"q_conv_w": "the convected heat", "h_w_m2k": "h", "ra": "Ra"}
    sources = {}
    for column, name in results.items():
        sources[name] = list(dict.fromkeys(row.dominant[column] for row in budget))
    return sources


def _checksums(runs: pd.DataFrame) -> dict[str, str]:
    """Return the SHA-256 of each log, by its name. `runs` needs the columns file and sha256."""
    return {file: sha256 for file, sha256 in zip(runs.file, runs.sha256, strict=True) if sha256}


def _prediction_errors(predicted: pd.DataFrame) -> PredictionErrors:
    """Return the rms errors. `predicted` needs the columns wire_k, predicted_k and hottest."""
    squared_errors = (predicted.predicted_k - predicted.wire_k) ** 2
    return PredictionErrors(
        steps=len(predicted),
        rms_k=squared_errors.mean() ** 0.5,
        hottest_rms_k=squared_errors[predicted.hottest].mean() ** 0.5,
    )


def _cooling_means(cooling: pd.DataFrame) -> pd.DataFrame:
    """Return the means of the runs' cooling estimates at each pressure, the highest first.

    The column `runs` counts them, and `gap_percent` is how far h_cooling lies above h_law.
    """
    if cooling.h_law.notna().any():  # so that every column is a mean over the same runs
        cooling = cooling.dropna(subset="h_law")
    by_pressure = cooling.groupby("pressure_level_pa")
    means = by_pressure[["cooling_tau_s", "h_steady", "h_law", "h_cooling"]].mean()
    means["runs"] = by_pressure.size()
    means["gap_percent"] = 100 * (means.h_cooling / means.h_law - 1)
    return means.sort_index(ascending=False).reset_index()
