"""Run tasks, as one update of the study. Heavy imports wait until the helpers are started."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from smawire.errors import InputError
from smawire.model import paths
from smawire.study import stages
from smawire.study.helpers import helpers, load

if TYPE_CHECKING:
    from smawire.settings.params import Params
    from smawire.study.store import Study

_EVERY_TASK = list(stages.TASKS.values())
_NOBODY = Executor()
_FITTING = ["smawire.checks.diagnose"]
_DRAWING = ["smawire.output.figures.files", "matplotlib.backends.backend_pdf", "fontTools.subset"]


def run_tasks(
    root: Path, tasks: Sequence[stages.Task], workers: int = 1, tell: Callable[[str], object] = str
) -> None:
    """A helper is worth starting only if there is a task that it can share."""
    is_whole, is_last = tasks == _EVERY_TASK, stages.report in tasks
    count = workers - 1 if stages.DIVISIBLE.intersection(tasks) else 0
    with helpers(count, "smawire.study.store", *_FITTING * is_whole, *_DRAWING) as helper:
        from smawire.study import dvc_blind_spots, sharing, store, update

        params = _settings_of(root)
        sharing.notice_git(root)
        sharing.keep_sample_out_of_backup(root, is_last)
        with update.updating(root) as new, helper:  # after a failure, no helper may still write
            study = store.Study(new, params, tell)
            if is_whole and count:
                _overlapping(study, helper, count)
            else:
                _in_turn(study, tasks, helper, count)
    if is_last:
        dvc_blind_spots.keep_looking(root, params)


def run_all(root: Path, workers: int = 1, tell: Callable[[str], object] = str) -> None:
    run_tasks(root, _EVERY_TASK, workers, tell)


def run_stage(root: Path, name: str) -> None:
    """One task, which the dvc.yaml of an earlier release knows as a stage."""
    run_tasks(root, [stages.TASKS[name]])


def _in_turn(
    study: "Study", tasks: Sequence[stages.Task], helper: Executor = _NOBODY, count: int = 0
) -> None:
    """One task after another. The helpers take their share of each that can be divided."""
    for task in tasks:
        study.tell(task.__name__)
        copies = range(count if task in stages.DIVISIBLE else 0)
        shares = [helper.submit(task, replace(study, tell=str)) for _ in copies]
        task(study)
        for share in shares:
            share.result()


def _overlapping(study: "Study", helper: Executor, count: int) -> None:
    """Every task. The helper has loaded lmfit while the logs were read, so it does the fitting."""
    silent = replace(study, tell=str)
    _in_turn(study, _EVERY_TASK[: _EVERY_TASK.index(stages.fit)])
    study.tell("fit")
    fitting = helper.submit(_in_turn, silent, [stages.fit, stages.compare])
    load(*_DRAWING)
    fitting.result()
    checking = helper.submit(_in_turn, silent, [stages.diagnose, stages.tables])
    _in_turn(study, [stages.figures], helper, count)
    checking.result()
    _in_turn(study, [stages.report], helper, count)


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
    from smawire.output.summary import summary
    from smawire.study.sharing import backup_warnings
    from smawire.study.store import Study

    study = Study.stored(root)
    lines = summary(study.fits(), study.comparison(), study.diagnostics())
    where = f"Tables and figures are in {root / paths.REPORTS}; start with report.html."
    return [*lines, *backup_warnings(root), "", where]
