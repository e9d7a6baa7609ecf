"""The one table of stages. The commands, the runner and dvc.yaml all follow from it.

A stage reads its inputs, calls the science and writes its outputs. Each imports only what it
needs, since DVC starts a new process for every stage.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from smawire.model.paths import (
    BUDGET,
    CALIBRATION,
    COMPARISON,
    COOLING,
    DIAGNOSTICS,
    EMISSIVITY,
    FITS,
    FURTHER_FIGURE,
    FURTHER_TABLE,
    METHODS,
    METRICS,
    NOTES,
    PARAMS,
    PLOT_DATA,
    PLOT_TEMPLATE,
    POINTS,
    POINTS_CSV,
    PREDICTED,
    RAW,
    READINGS,
    REDUCED,
    REPORT,
    REPORTS,
    RUNS,
    SETTINGS,
    STEPS,
    TRACES,
    VACUUM,
    WORKBOOK,
)

if TYPE_CHECKING:
    from smawire.study.store import Study

Work = Callable[["Study"], None]


@dataclass(frozen=True)
class Stage:
    work: Work
    reads: Sequence[str]
    settings: Sequence[str]
    writes: Sequence[str]
    process: Literal["main", "helper", "every"]  # where `smawire run` runs it


STAGES: dict[str, Stage] = {}


def stage(
    *,
    reads: Sequence[str],
    settings: Sequence[str] = (),
    writes: Sequence[str],
    process: Literal["main", "helper", "every"] = "main",
) -> Callable[[Work], Work]:
    def add(work: Work) -> Work:
        STAGES[work.__name__] = Stage(work, reads, settings, writes, process)
        return work

    return add


def _reports(stems: str, suffixes: str) -> list[str]:
    return [f"{REPORTS}/{stem}.{suffix}" for stem in stems.split() for suffix in suffixes.split()]


_FIGURES = "fig2 fig3 fig4 fig5 fig6 fig7 comparison"
_CAPTIONS = [f"{REPORTS}/{name}_caption.txt" for name in _FIGURES.split()]
_MEASUREMENT = (
    "wire",
    "shunt_ohm",
    "jar_diameter_mm",
    "channels",
    "thermocouple",
    "material",
    "corrections",
    "uncertainty",
)
_ANALYSIS = (RUNS, STEPS, TRACES, POINTS, FITS, COMPARISON)


@stage(reads=[PARAMS], writes=[SETTINGS])
def settings(study: "Study") -> None:
    """Check params.yaml."""
    from smawire.study.dvc_blind_spots import watched_settings

    study.save(SETTINGS, watched_settings(study.root, study.params))


@stage(
    reads=[RAW],
    settings=["shunt_ohm", "channels", "thermocouple", "wire", "logs"],
    writes=[RUNS, READINGS, NOTES],
)
def ingest(study: "Study") -> None:
    """Read the logs and their conditions."""
    from smawire.campaign.ingest import ingest
    from smawire.output.sentences import notes_of
    from smawire.study.dvc_blind_spots import refuse_experiment_without_logs

    refuse_experiment_without_logs(study.root)
    with study.writing_readings() as keep:
        intake = ingest(study.root / RAW, study.params, keep, study.count)
    study.write_rows(RUNS, sorted(intake.runs, key=lambda run: run.run))
    study.write_rows(NOTES, notes_of(intake.notes))


@stage(
    reads=[RUNS, READINGS],
    settings=["steady", "wire", "material", "channels", "resistance"],
    writes=[STEPS, TRACES],
)
def steady(study: "Study") -> None:
    """Find the current steps, and which are steady."""
    from smawire.model.columns import rows_of
    from smawire.model.tables import Run
    from smawire.steady.hottest import steady_states

    steps, traces = steady_states(rows_of(study.frame(RUNS), Run), study.readings(), study.params)
    study.write_rows(STEPS, steps)
    study.write_rows(TRACES, traces)


@stage(
    reads=[STEPS, TRACES],
    settings=["radiation", *_MEASUREMENT],
    writes=[CALIBRATION, VACUUM, EMISSIVITY],
)
def radiation(study: "Study") -> None:
    """Measure the pickup, the wire's material and its emissivity."""
    from smawire.reduction.calibrate import calibrate
    from smawire.reduction.emissivity import emissivities, vacuum_steps
    from smawire.reduction.measurement import calibrated

    steps, params = study.frame(STEPS), study.params
    calibration = calibrate(steps, study.frame(TRACES), params)
    steps = calibrated(steps, calibration, params)
    vacuum = vacuum_steps(steps, params)
    study.save(CALIBRATION, calibration)
    study.write_frame(VACUUM, vacuum)
    study.write_frame(EMISSIVITY, emissivities(steps, vacuum, params))


@stage(
    reads=[STEPS, CALIBRATION, EMISSIVITY],
    settings=["air", *_MEASUREMENT],
    writes=[REDUCED, BUDGET],
)
def reduce(study: "Study") -> None:
    """Turn steady steps into h, Nu and Ra."""
    from smawire.reduction.measurement import calibrated
    from smawire.reduction.points import reduce

    steps = calibrated(study.frame(STEPS), study.calibration(), study.params)
    points, budget = reduce(steps, study.frame(EMISSIVITY), study.params)
    study.write_frame(REDUCED, points)
    study.write_frame(BUDGET, budget)


@stage(
    reads=[RUNS, REDUCED, BUDGET, CALIBRATION, EMISSIVITY],
    settings=["fit", "air", "corrections", "wire"],
    writes=[POINTS, FITS],
    process="helper",
)
def fit(study: "Study") -> None:
    """Fit Nu = A + C Ra^n."""
    from dataclasses import replace

    from smawire.fitting.loads import data_kind, fit

    runs, reduced, budget, emissivity = map(study.frame, (RUNS, REDUCED, BUDGET, EMISSIVITY))
    points, fits = fit(reduced, budget, emissivity, study.calibration(), study.params)
    study.write_frame(POINTS, points)
    study.save(FITS, replace(fits, data=data_kind(runs.simulated[runs.left_out.isna()])))


@stage(reads=[POINTS, BUDGET, FITS], settings=["compare"], writes=[COMPARISON], process="helper")
def compare(study: "Study") -> None:
    """Test whether stress matters."""
    from smawire.fitting.compare import compare

    points, budget = study.frame(POINTS), study.frame(BUDGET)
    study.save(COMPARISON, compare(points, budget, study.fits(), study.params.compare))


@stage(
    reads=[*_ANALYSIS, NOTES, CALIBRATION, VACUUM, BUDGET],
    settings=["fit", "radiation", "air", "resistance", *_MEASUREMENT],
    writes=[DIAGNOSTICS, PREDICTED, COOLING],
    process="helper",
)
def diagnose(study: "Study") -> None:
    """Gather the warnings and cross-checks."""
    from smawire.checks.cross_checks import cooling_estimates, predicted_steps
    from smawire.checks.diagnose import diagnose
    from smawire.reduction.measurement import calibrated

    found, calibration, params = study.analysis(), study.calibration(), study.params
    notes, vacuum, budget = map(study.frame, (NOTES, VACUUM, BUDGET))
    study.save(DIAGNOSTICS, diagnose(found, notes, vacuum, budget, calibration, params))
    steps = calibrated(found.steps, calibration, params)
    study.write_frame(PREDICTED, predicted_steps(steps, found.fits, params))
    study.write_frame(COOLING, cooling_estimates(found.traces, found.points, found.fits, params))


@stage(
    reads=[POINTS, FITS, COMPARISON],
    writes=[
        *_reports("table1 table2", "csv md tex"),
        POINTS_CSV,
        PLOT_DATA,
        PLOT_TEMPLATE,
        METRICS,
    ],
    process="helper",
)
def tables(study: "Study") -> None:
    """Write Tables 1-2, the points and the headline numbers."""
    from smawire.output.dvc_plot import PLOT, plot_data
    from smawire.output.table_files import metrics, points_csv, table_files

    fits, points = study.fits(), study.frame(POINTS)
    study.update.retire(REPORTS, FURTHER_TABLE)
    for name, content in table_files(fits).items():
        study.update.write_text(f"{REPORTS}/{name}", content)
    study.update.write_text(POINTS_CSV, points_csv(points))
    study.update.write_text(PLOT_DATA, plot_data(points, fits.data))
    study.save(PLOT_TEMPLATE, PLOT)
    study.save(METRICS, metrics(fits, study.comparison()))


@stage(
    reads=[POINTS, FITS, COMPARISON],
    settings=["figures"],
    writes=[*_reports(_FIGURES, "png pdf csv"), *_CAPTIONS],
    process="every",
)
def figures(study: "Study") -> None:
    """Draw Figs 2-7 and the comparison, each with its caption and its numbers."""
    from smawire.output.figures.catalogue import figures_of
    from smawire.output.figures.charts import Points
    from smawire.output.figures.files import write_figure

    fits, comparison, look = study.fits(), study.comparison(), study.params.figures
    points = Points.of(study.frame(POINTS), look.left_out)
    study.update.retire(REPORTS, FURTHER_FIGURE)
    for entry in figures_of(fits):
        # Each figure goes to the first process to claim it.
        if path := study.update.claim(f"{REPORTS}/{entry.name}.png"):
            write_figure(entry, fits, points, comparison, look, study.root, path.parent)


@stage(
    reads=[
        SETTINGS,
        *_ANALYSIS,
        CALIBRATION,
        DIAGNOSTICS,
        PREDICTED,
        COOLING,
        *_reports(_FIGURES, "png"),
        *_CAPTIONS,
    ],
    writes=[REPORT, WORKBOOK, METHODS],
    process="every",
)
def report(study: "Study") -> None:
    """Write report.html, results.xlsx and a methods paragraph, and print the summary."""
    from smawire.output.methods import methods
    from smawire.output.report import render
    from smawire.output.workbook import workbook

    def figure_file(name: str) -> bytes:
        return study.update.source(f"{REPORTS}/{name}").read_bytes()

    found, params = study.analysis(), study.params
    checks = study.diagnostics(), study.calibration(), study.frame(PREDICTED), study.frame(COOLING)
    if study.update.claim(REPORT):
        study.update.write_text(REPORT, render(found, *checks, figure_file, params))
    if path := study.update.claim(WORKBOOK):
        path.write_bytes(workbook(found, checks[0], params))
        study.update.write_text(METHODS, methods(found, params) + "\n")
