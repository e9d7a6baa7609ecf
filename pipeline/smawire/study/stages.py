"""The stages of the method, and the tasks that they are made of.

A task reads its inputs from the study, calls the science, and writes its outputs to the study. Each
imports only what it needs, because DVC starts a new process for every stage. templates/stages.yaml
tells DVC which files and settings each stage uses.
"""

import gc
from collections.abc import Callable
from typing import TYPE_CHECKING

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
    LOG_RECORD,
    METHODS,
    METRICS,
    NOTES,
    PLOT_DATA,
    PLOT_TEMPLATE,
    POINTS,
    POINTS_CSV,
    PREDICTED,
    RAW,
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
    import pandas as pd

    from smawire.study.store import Study

Task = Callable[["Study"], None]


def settings(study: "Study") -> None:
    """Write settings.json, which holds params.yaml with its defaults filled in."""
    from smawire.study.dvc_blind_spots import watched_settings

    study.save(SETTINGS, watched_settings(study.root, study.params))


def ingest(study: "Study") -> None:
    """Read the logs, and write the runs, their readings and the notes about their files."""
    from smawire.campaign.ingest import ingest
    from smawire.study.dvc_blind_spots import refuse_experiment_without_logs
    from smawire.study.log_record import record_before_reading, with_only_logs

    def show_count(done: int, total: int) -> None:
        study.show_progress(f"reading logs {done + 1}/{total}")

    refuse_experiment_without_logs(study.root)
    record = record_before_reading(study.root)
    with study.writing_readings() as keep_readings:
        intake = ingest(study.root / RAW, study.params, keep_readings, show_count)
    study.write_rows(RUNS, sorted(intake.runs, key=lambda run: run.run))
    study.write_rows(NOTES, intake.sorted_notes())
    study.save(LOG_RECORD, with_only_logs(record, intake))


def steady(study: "Study") -> None:
    """Find the steps of current in each run, and judge which of them are steady."""
    from smawire.model.columns import rows_of
    from smawire.model.tables import Run
    from smawire.steady.hottest import steady_states

    runs = rows_of(study.frame(RUNS), Run)
    steps, traces = steady_states(runs, study.readings(), study.params)
    study.write_rows(STEPS, steps)
    study.write_rows(TRACES, traces)


def radiation(study: "Study") -> None:
    """Measure the pickup, the wire's material and its emissivity."""
    from smawire.reduction.calibrate import calibrate
    from smawire.reduction.emissivity import emissivities, refuse_impossible, vacuum_steps
    from smawire.reduction.inputs import calibrated

    params = study.params
    steps = study.frame(STEPS)
    calibration = calibrate(steps, study.frame(TRACES), params)
    steps = calibrated(steps, calibration, params)
    vacuum = vacuum_steps(steps, params)
    refuse_impossible(vacuum, params)
    study.save(CALIBRATION, calibration)
    study.write_frame(VACUUM, vacuum)
    study.write_frame(EMISSIVITY, emissivities(steps, vacuum, params))


def reduce(study: "Study") -> None:
    """Turn each steady step into a point with h, Nu and Ra, and write its uncertainty budget."""
    from smawire.reduction.inputs import calibrated
    from smawire.reduction.points import reduce

    steps = calibrated(study.frame(STEPS), study.calibration(), study.params)
    points, budget = reduce(steps, study.frame(EMISSIVITY), study.params)
    study.write_frame(REDUCED, points)
    study.write_frame(BUDGET, budget)


def fit(study: "Study") -> None:
    """Fit Nu = A + C Ra^n for each load, and write fits.json and the fitted points."""
    from dataclasses import replace

    from smawire.fitting.loads import data_kind, fit
    from smawire.fitting.run_records import run_records

    reduced = study.frame(REDUCED)
    budget = study.frame(BUDGET)
    emissivity = study.frame(EMISSIVITY)
    points, fits = fit(reduced, budget, emissivity, study.calibration(), study.params)
    study.write_frame(POINTS, points)

    runs = study.frame(RUNS)
    used_runs = runs[runs.left_out.isna()]
    records = run_records(runs, study.frame(STEPS), _with_mounting(points, study), budget)
    study.save(FITS, replace(fits, data=data_kind(used_runs.simulated), runs=records))


def compare(study: "Study") -> None:
    """Test whether stress matters, and write comparison.json."""
    from smawire.fitting.compare import compare

    points = _with_mounting(study.frame(POINTS), study)
    study.save(COMPARISON, compare(points, study.frame(BUDGET), study.fits(), study.params))


def _with_mounting(points: "pd.DataFrame", study: "Study") -> "pd.DataFrame":
    """Return the points with how far the errors of their mounting move each of them."""
    from smawire.reduction.inputs import calibrated
    from smawire.reduction.mounting import with_mounting_shifts

    steps = calibrated(study.frame(STEPS), study.calibration(), study.params)
    return with_mounting_shifts(points, steps, study.frame(EMISSIVITY), study.params)


def diagnose(study: "Study") -> None:
    """Run every check, and write the warnings and the tables of the cross-checks."""
    from smawire.checks.cross_checks import cooling_estimates, predicted_steps
    from smawire.checks.diagnose import diagnose
    from smawire.reduction.inputs import calibrated

    params = study.params
    analysis = study.analysis()
    calibration = study.calibration()
    notes = study.frame(NOTES)
    vacuum = study.frame(VACUUM)
    budget = study.frame(BUDGET)
    study.save(DIAGNOSTICS, diagnose(analysis, notes, vacuum, budget, calibration, params))

    steps = calibrated(analysis.steps, calibration, params)
    study.write_frame(PREDICTED, predicted_steps(steps, analysis.points, analysis.fits, params))
    cooling = cooling_estimates(analysis.traces, analysis.points, analysis.fits, params)
    study.write_frame(COOLING, cooling)


def tables(study: "Study") -> None:
    """Write Tables 1-2, the points and the headline numbers."""
    from smawire.output.dvc_plot import PLOT, plot_data
    from smawire.output.table_files import metrics, points_csv, table_files

    fits = study.fits()
    points = study.frame(POINTS)
    study.update.retire(REPORTS, FURTHER_TABLE)
    for name, content in table_files(fits).items():
        study.update.write_text(f"{REPORTS}/{name}", content)
    study.update.write_text(POINTS_CSV, points_csv(points))
    study.update.write_text(PLOT_DATA, plot_data(points, fits.data))
    study.save(PLOT_TEMPLATE, PLOT)
    study.save(METRICS, metrics(fits, study.comparison()))


def figures(study: "Study") -> None:
    """Draw Figs 2-7 and the comparison, each with its caption and its numbers."""
    from smawire.output.figures.catalogue import figures_of
    from smawire.output.figures.charts import shown_points
    from smawire.output.figures.files import write_figure

    fits = study.fits()
    comparison = study.comparison()
    style = study.params.figures
    points = shown_points(study.frame(POINTS), style.left_out)
    study.update.retire(REPORTS, FURTHER_FIGURE)
    for entry in figures_of(fits):
        path = study.update.claim(f"{REPORTS}/{entry.name}.png")
        if path:  # otherwise another process is drawing this figure
            write_figure(entry, fits, points, comparison, style, study.root, path.parent)
            gc.collect(1)  # frees the figure's picture, which its parts hold between them


def report(study: "Study") -> None:
    """Write report.html, results.xlsx and methods.txt."""
    from smawire.output.methods import methods
    from smawire.output.report.page import render
    from smawire.output.workbook import workbook

    def figure_file(name: str) -> bytes:
        return study.update.source(f"{REPORTS}/{name}").read_bytes()

    params = study.params
    analysis = study.analysis()
    diagnostics = study.diagnostics()
    # Another process may be running this task too. Each file is written by the one that claims it.
    if study.update.claim(REPORT):
        calibration = study.calibration()
        predicted = study.frame(PREDICTED)
        cooling = study.frame(COOLING)
        page = render(analysis, diagnostics, calibration, predicted, cooling, figure_file, params)
        study.update.write_text(REPORT, page)
    workbook_path = study.update.claim(WORKBOOK)
    if workbook_path:
        workbook_path.write_bytes(workbook(analysis, diagnostics, params))
        study.update.write_text(METHODS, methods(analysis, params, diagnostics) + "\n")


# There are few stages, because starting a stage under DVC takes longer than most tasks do.
STAGES: dict[str, list[Task]] = {
    "settings": [settings],
    "ingest": [ingest, steady],
    "fit": [radiation, reduce, fit, compare, diagnose],
    "report": [tables, figures, report],
}
# Each task is also a command, because the dvc.yaml of an earlier release runs them one by one.
TASKS = {task.__name__: task for tasks in STAGES.values() for task in tasks}
# Several processes can run these tasks at once.
DIVISIBLE = {figures, report}
