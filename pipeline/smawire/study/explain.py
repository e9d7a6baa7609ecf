"""`smawire explain`: find a run in a study's stored results, and write out its calculation."""

from difflib import get_close_matches
from math import isclose
from pathlib import Path

from smawire.checks.coverage import outcomes
from smawire.errors import InputError
from smawire.model import paths
from smawire.model.diagnostics import Calculation
from smawire.model.documents import as_json
from smawire.model.results import Analysis
from smawire.output.calculation import calculation_text, result_of
from smawire.phrases import some_of
from smawire.reduction.explain import calculation, vacuum_calculation
from smawire.steady.averaged import averaged_readings
from smawire.study.store import Study

_SAME_RESULT = 1e-6  # relative


def explained(root: Path, name: str, in_json: bool) -> str:
    """Return the calculation of the run called `name` in the study at `root`, as text or JSON.

    Raises InputError if there is no such run, or if it gives no result.
    """
    study = Study.stored(root)
    analysis = study.analysis()
    run = _run_named(name, analysis)
    worked = _calculation_of(run, study, analysis)
    if in_json:
        return as_json(worked).rstrip()
    steps = analysis.steps
    step = steps[steps.hottest & (steps.run == run)].iloc[0]
    readings = next(readings for of_run, readings in study.readings() if of_run == run)
    spikes = analysis.traces.set_index("run").spikes[run]
    return calculation_text(worked, averaged_readings(step, readings), spikes)


def _calculation_of(run: str, study: Study, analysis: Analysis) -> Calculation:
    """Return the run's calculation, after checking that it ends at the result that is stored."""
    points = analysis.points
    if run in set(points.run):
        budget = study.frame(paths.BUDGET)
        worked = calculation(run, analysis, budget, study.calibration(), study.params)
        stored = points.nu[points.hottest & (points.run == run)]
    else:
        worked = vacuum_calculation(run, analysis, study.calibration(), study.params)
        vacuum = study.frame(paths.VACUUM)
        stored = vacuum.emissivity[vacuum.hottest & (vacuum.run == run)]
    if not isclose(result_of(worked).value, stored.iloc[0], rel_tol=_SAME_RESULT):
        raise InputError(
            f"{paths.POINTS_CSV} was made with other settings or by another version of smawire. "
            "Run `smawire run`, and then ask again"
        )
    return worked


def _run_named(name: str, analysis: Analysis) -> str:
    """Return the run that the user means by `name`, or raise InputError if it has no result.

    The name may be as in points.csv, or a path as a shell completes it, or lack its suffix.
    """
    with_outcomes = outcomes(analysis.runs, analysis.traces, analysis.points)
    why_left_out = with_outcomes.set_index("run").left_out
    runs = list(why_left_out.index)
    wanted = name.replace("\\", "/").removeprefix("./").removeprefix(f"{paths.RAW}/").rstrip("/")
    if wanted not in runs:
        wanted = wanted.removeprefix("'")  # points.csv puts this before a name such as =1+1
    matches = [run for run in runs if run == wanted]
    if not matches:
        matches = [run for run in runs if run.rpartition(".")[0] == wanted]
    if len(matches) != 1:
        similar = [run for run in runs if wanted in run] or get_close_matches(wanted, runs)
        hint = f"Did you mean {some_of(similar)}?" if similar else f"{paths.POINTS_CSV} lists them."
        raise InputError(f"there is no run {name!r}. {hint}")
    run = matches[0]
    if why_left_out[run]:
        raise InputError(f"{run} has no point, as it was left out: {why_left_out[run]}")
    return run
