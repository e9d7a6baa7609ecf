"""`smawire explain`: find a run in a study's stored results, and write out its calculation."""

from difflib import get_close_matches
from pathlib import Path

import pandas as pd

from smawire.checks.coverage import outcomes
from smawire.errors import InputError
from smawire.model import paths
from smawire.model.documents import as_json
from smawire.model.results import Analysis
from smawire.output.calculation import calculation_text
from smawire.phrases import some_of
from smawire.reduction.explain import calculation
from smawire.study.store import Study

_SAME = 1e-6


def explained(root: Path, name: str, in_json: bool) -> str:
    study = Study.stored(root)
    found = study.analysis()
    run = _run_named(name, found)
    worked = calculation(run, found, study.frame(paths.BUDGET), study.calibration(), study.params)
    point = found.points[found.points.hottest & (found.points.run == run)].iloc[0]
    if not any(
        line.name == "nu" and abs(line.value / point.nu - 1) < _SAME for line in worked.steps
    ):
        raise InputError(
            f"{paths.POINTS_CSV} was made with other settings or by another version of smawire. "
            "Run `smawire run`, and then ask again"
        )
    if in_json:
        return as_json(worked).rstrip()
    readings = next(pd.DataFrame(vars(own)) for of, own in study.readings() if of == run)
    averaged = readings[readings.line.between(*sorted([point.first_line, point.last_line]))]
    spikes = found.traces.set_index("run").spikes[run]
    return calculation_text(worked, averaged, spikes)


def _run_named(name: str, found: Analysis) -> str:
    """As in points.csv; or as a shell completes it; or without its suffix."""
    runs = outcomes(found.runs, found.traces, found.points).set_index("run").left_out
    wanted = name.replace("\\", "/").removeprefix("./").removeprefix(f"{paths.RAW}/").rstrip("/")
    wanted = wanted if wanted in runs else wanted.removeprefix("'")  # points.csv guards =1+1 so
    alike = [run for run in runs.index if wanted in (run, run.rpartition(".")[0])]
    if wanted not in runs and len(alike) != 1:
        near = [run for run in runs.index if wanted in run] or get_close_matches(wanted, runs.index)
        hint = f"Did you mean {some_of(near)}?" if near else f"{paths.POINTS_CSV} lists them."
        raise InputError(f"there is no run {name!r}. {hint}")
    run = wanted if wanted in runs else alike[0]
    if runs[run]:
        raise InputError(f"{run} has no point, as it was left out: {runs[run]}")
    if run not in set(found.points.run):
        raise InputError(f"{run} is a run in vacuum. It gives the emissivity, and no point")
    return run
