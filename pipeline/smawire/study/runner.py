"""Run the stages without DVC, as one update of the study."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from dataclasses import replace
from importlib import import_module
from itertools import chain
from pathlib import Path
from typing import Any

from smawire.errors import InputError
from smawire.model import paths
from smawire.model.comparison import Comparison
from smawire.model.diagnostics import Diagnostics
from smawire.model.fits import Fits
from smawire.output.summary import summary
from smawire.settings.params import Params
from smawire.settings.params_file import check_params
from smawire.study.documents import read_json
from smawire.study.dvc_blind_spots import keep_looking
from smawire.study.stages import STAGES
from smawire.study.store import Study
from smawire.study.update import updating


def summary_of(root: Path) -> list[str]:
    lines = summary(
        read_json(root / paths.FITS, Fits),
        read_json(root / paths.COMPARISON, Comparison),
        read_json(root / paths.DIAGNOSTICS, Diagnostics),
    )
    return [
        *lines,
        "",
        f"Tables and figures are in {root / paths.REPORTS}; start with report.html.",
    ]


def _settings_of(root: Path) -> Params:
    """The settings; if any is bad, the logs are checked too, so that one message lists it all."""
    params, problems = check_params(root / paths.PARAMS)
    if not problems:
        return params
    from smawire.campaign.ingest import ingest

    try:
        ingest(root / paths.RAW, params, lambda *_: None)
    except InputError as error:
        problems += error.problems
    raise InputError(*problems)


def run_stage(root: Path, name: str) -> None:
    params = _settings_of(root)
    with updating(root) as update:
        STAGES[name].work(Study(update, params))
    if name == "report":
        keep_looking(root, params)


def run_all(root: Path, workers: int, progress: Callable[[str], None] | None = None) -> None:
    """With a second worker, lmfit loads while the logs are read, and both draw figures."""
    params = _settings_of(root)
    with updating(root) as update, _helpers(workers - 1) as helpers:
        study = Study(update, params)
        helpers.submit(_load, "smawire.checks.diagnose")
        writing: dict[str, list[Future[None]]] = {}  # the unfinished jobs behind each file
        for name, stage in STAGES.items():
            if any(map(writing.get, stage.reads)):
                _load("smawire.output.figures.files")  # while there is a helper to wait for
            _finish(writing.pop(file, []) for file in stage.reads)
            if progress:
                progress(name)
            copies = {"main": 0, "helper": 1, "every": workers - 1}[stage.process]
            jobs = [helpers.submit(stage.work, study) for _ in range(copies)]
            writing |= dict.fromkeys(stage.writes, jobs)
            if stage.process != "helper":
                stage.work(replace(study, progress=progress))
        _finish(writing.values())
    keep_looking(root, params)


def _finish(jobs: Iterable[list[Future[None]]]) -> None:
    for job in chain.from_iterable(jobs):
        job.result()


def _load(module: str) -> None:
    import_module(module)


class _NoHelpers(Executor):
    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        done: Future[Any] = Future()
        done.set_result(function(*args, **kwargs))
        return done


def _helpers(count: int) -> Executor:
    if count < 1:
        return _NoHelpers()
    # Spawned, as on Windows, so that every system takes the same path.
    return ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _follow_parent)


def _follow_parent() -> None:
    """Leave Ctrl+C to the parent, and do not outlive it if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
