"""Run tasks as one update of a study.

The slow imports stand inside the functions, so that the worker processes can start first.
"""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from smawire.errors import InputError
from smawire.model import paths
from smawire.study import stages
from smawire.study.progress import ShowProgress, show_nothing
from smawire.study.workers import import_all, worker_pool

if TYPE_CHECKING:
    from smawire.settings.params import Params
    from smawire.study.store import Study

_EVERY_TASK = list(stages.TASKS.values())
_FIT_STAGE = stages.STAGES["fit"]
_FITTING_MODULES = ["smawire.checks.diagnose"]
_DRAWING_MODULES = [
    "smawire.output.figures.files",
    "matplotlib.backends.backend_pdf",
    "fontTools.subset",
]


def run_tasks(
    root: Path,
    tasks: Sequence[stages.Task],
    processes: int = 1,
    show_progress: ShowProgress = show_nothing,
) -> list[str]:
    """Run the tasks, and return the warnings about the study's files, if `report` is among them.

    `root` is the study's folder, and `processes` counts this process and its workers. The new
    files replace the old ones only if every task succeeds. An InputError carries the warnings
    about missing logs as its notes, because a missing log may be its cause.
    """
    is_last_stage = stages.report in tasks
    worker_count, modules = _workers_for(tasks, processes)

    with worker_pool(worker_count, modules) as pool:
        from smawire.study import dvc_blind_spots, sharing, store, update, upkeep

        with upkeep.naming_missing_logs(root):
            upkeep.refuse_study_that_awaits_its_logs(root)
            params = _checked_settings(root)
            sharing.prepare_for_git(root)
            sharing.keep_sample_out_of_backup(root, is_last_stage)
            # The pool closes first, so that no worker still writes after a failure.
            with update.updating(root) as new_files, pool:
                study = store.Study(new_files, params, show_progress)
                if worker_count and tasks == _EVERY_TASK:
                    _run_all_overlapping(study, pool, worker_count)
                elif worker_count and tasks == _FIT_STAGE:
                    _run_fit_stage_overlapping(study, pool)
                else:
                    _run_in_order(study, tasks, pool, worker_count)
                if not is_last_stage:
                    return []
                warnings = upkeep.account_for_logs(study)

    outdated = upkeep.outdated_warnings(root)
    if outdated or dvc_blind_spots.has_unseen_files(root, params):
        dvc_blind_spots.have_dvc_start_again(root)
    return [*outdated, *warnings]


def run_all(root: Path) -> list[str]:
    """Run every task in this process, and return the warnings about the study's files."""
    return run_tasks(root, _EVERY_TASK)


def run_stage(root: Path, name: str) -> list[str]:
    """Run the task with this name, which is a whole stage in the dvc.yaml of an early release."""
    return run_tasks(root, [stages.TASKS[name]])


def summary_of(root: Path, file_warnings: Sequence[str]) -> list[str]:
    """Return the lines that sum up the stored results, followed by these warnings."""
    from smawire.output.summary import summary
    from smawire.study.store import Study

    study = Study.stored(root)
    lines = summary(study.fits(), study.comparison(), study.diagnostics())
    lines += [f"warning: {warning}" for warning in file_warnings]
    lines += ["", f"Tables and figures are in {root / paths.REPORTS}; start with report.html."]
    return lines


def _workers_for(tasks: Sequence[stages.Task], processes: int) -> tuple[int, list[str]]:
    """Return how many workers would speed up these tasks, and the modules that they will need."""
    modules = ["smawire.study.store"]
    if tasks == _EVERY_TASK:
        return processes - 1, [*modules, *_FITTING_MODULES, *_DRAWING_MODULES]
    if tasks == _FIT_STAGE:
        return min(processes - 1, 1), [*modules, *_FITTING_MODULES]
    if stages.DIVISIBLE.intersection(tasks):
        return processes - 1, [*modules, *_DRAWING_MODULES]
    return 0, []


def _run_in_order(
    study: "Study",
    tasks: Sequence[stages.Task],
    pool: Executor | None = None,
    worker_count: int = 0,
) -> None:
    """Run one task after another. The workers take a share of each task that can be divided."""
    silent_study = replace(study, show_progress=show_nothing)
    for task in tasks:
        study.show_progress(task.__name__)
        shares = []
        if pool and task in stages.DIVISIBLE:
            shares = [pool.submit(task, silent_study) for _ in range(worker_count)]
        task(study)
        for share in shares:
            share.result()


def _run_fit_stage_overlapping(study: "Study", pool: Executor) -> None:
    """Run the stage `fit`. This process reduces the steps while a worker imports lmfit."""
    first_with_lmfit = _FIT_STAGE.index(stages.fit)
    _run_in_order(study, _FIT_STAGE[:first_with_lmfit])
    study.show_progress("fit")
    silent_study = replace(study, show_progress=show_nothing)
    pool.submit(_run_in_order, silent_study, _FIT_STAGE[first_with_lmfit:]).result()


def _run_all_overlapping(study: "Study", pool: Executor, worker_count: int) -> None:
    """Run every task, with a worker busy beside this process wherever the order allows it."""
    silent_study = replace(study, show_progress=show_nothing)
    before_the_fit = _EVERY_TASK[: _EVERY_TASK.index(stages.fit)]
    _run_in_order(study, before_the_fit)

    # The worker imported lmfit while the logs were read, so it does the fitting.
    study.show_progress("fit")
    fitting = pool.submit(_run_in_order, silent_study, [stages.fit, stages.compare])
    import_all(_DRAWING_MODULES)
    fitting.result()

    checking = pool.submit(_run_in_order, silent_study, [stages.diagnose, stages.tables])
    _run_in_order(study, [stages.figures], pool, worker_count)
    checking.result()
    _run_in_order(study, [stages.report], pool, worker_count)


def _checked_settings(root: Path) -> "Params":
    """Return the study's settings, or raise InputError.

    If a setting is bad, the logs are checked too, so that one message lists every problem.
    """
    from smawire.settings.params_file import check_params

    params, problems = check_params(root / paths.PARAMS)
    if not problems:
        return params

    from smawire.campaign.ingest import ingest

    try:
        ingest(root / paths.RAW, params, keep=lambda _run, _readings: None)
    except InputError as error:
        problems += error.problems
    raise InputError(*problems)
