"""Run tasks, as one update of the study. Heavy imports wait until the helpers are started."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from smawire.errors import InputError
from smawire.model import paths
from smawire.study import stages
from smawire.study.helpers import helpers, load
from smawire.study.stages import DIVISIBLE, TASKS, Task

if TYPE_CHECKING:
    from smawire.settings.params import Params
    from smawire.study.store import Study

_FITTING = ["smawire.checks.diagnose"]
_DRAWING = ["smawire.output.figures.files", "matplotlib.backends.backend_pdf", "fontTools.subset"]


def run_all(root: Path, workers: int, progress: Callable[[str], None] | None = None) -> None:
    """Every stage. A helper loads lmfit while the logs are read, and so it does the fitting."""
    with _updating(root, workers, [*_FITTING, *_DRAWING]) as (study, helper):
        shown = replace(study, progress=progress)
        _in_turn(shown, stages.settings, stages.ingest, stages.steady)
        _in_turn(shown, stages.radiation, stages.reduce)
        shown.tell("fit")
        fitting = helper.submit(_in_turn, study, stages.fit, stages.compare)
        load(*_DRAWING)
        fitting.result()
        checking = helper.submit(_in_turn, study, stages.diagnose, stages.tables)
        _together(shown, stages.figures, helper, workers)
        checking.result()
        _together(shown, stages.report, helper, workers)


def run_tasks(root: Path, tasks: Sequence[Task], workers: int = 1) -> None:
    """One after another. A helper is worth starting only for a task that it can share."""
    workers = workers if DIVISIBLE.intersection(tasks) else 1
    with _updating(root, workers, _DRAWING, tasks) as (study, helper):
        for task in tasks:
            _together(study, task, helper, workers if task in DIVISIBLE else 1)


def run_stage(root: Path, name: str, workers: int = 1) -> None:
    """One task, which the dvc.yaml of an earlier release knows as a stage."""
    run_tasks(root, [TASKS[name]], workers)


def _in_turn(study: "Study", *tasks: Task) -> None:
    for task in tasks:
        study.tell(task.__name__)
        task(study)


def _together(study: "Study", task: Task, helper: Executor, workers: int) -> None:
    shares = [helper.submit(task, replace(study, progress=None)) for _ in range(workers - 1)]
    _in_turn(study, task)
    for share in shares:
        share.result()


@contextmanager
def _updating(
    root: Path, workers: int, needed_later: list[str], tasks: Sequence[Task] = (*TASKS.values(),)
) -> Iterator[tuple["Study", Executor]]:
    with helpers(workers - 1, "smawire.study.store", *needed_later) as helper:
        from smawire.study import dvc_blind_spots, sharing
        from smawire.study.store import Study
        from smawire.study.update import updating

        params = _settings_of(root)
        sharing.notice_git(root)
        sharing.keep_sample_out_of_backup(root, is_last_stage=stages.report in tasks)
        with updating(root) as update, helper:  # after a failure, no helper may still be writing
            yield Study(update, params), helper
    if stages.report in tasks:
        dvc_blind_spots.keep_looking(root, params)


def _settings_of(root: Path) -> "Params":
    """The settings; if any is bad, the logs are checked too, so that one message lists it all."""
    from smawire.settings.params_file import check_params

    params, problems = check_params(root / paths.PARAMS)
    if not problems:
        return params
    from smawire.campaign.ingest import ingest

    try:
        ingest(root / paths.RAW, params, lambda *_: None)
    except InputError as error:
        problems += error.problems
    raise InputError(*problems)


def summary_of(root: Path) -> list[str]:
    from smawire.model.comparison import Comparison
    from smawire.model.diagnostics import Diagnostics
    from smawire.model.fits import Fits
    from smawire.output.summary import summary
    from smawire.study.documents import read_json
    from smawire.study.sharing import backup_warnings

    lines = summary(
        read_json(root / paths.FITS, Fits),
        read_json(root / paths.COMPARISON, Comparison),
        read_json(root / paths.DIAGNOSTICS, Diagnostics),
    )
    where = f"Tables and figures are in {root / paths.REPORTS}; start with report.html."
    return [*lines, *backup_warnings(root), "", where]
