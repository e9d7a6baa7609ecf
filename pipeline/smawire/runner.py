"""Run the stages without DVC, as one update of the study."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from smawire import stages, store
from smawire import study as files
from smawire.errors import InputError
from smawire.output.summary import summary
from smawire.params import Params
from smawire.params_file import check_params
from smawire.study import Study, updating

if TYPE_CHECKING:
    import pandas as pd

Progress = Callable[[str], None]


@dataclass(frozen=True)
class Results:
    """A study's results, as its files hold them."""

    points: "pd.DataFrame"  # data/processed/points.parquet
    fits: dict[str, Any]  # reports/fits.json
    comparison: dict[str, Any]  # reports/comparison.json
    warnings: list[str]


def run(study: str | os.PathLike[str] = ".") -> Results:
    """Run every stage on a study folder. Bad input raises InputError, and old results stay."""
    root = Path(study)
    run_all(root, workers=1, progress=lambda _message: None)
    return Results(
        store.read_frame(root / files.POINTS),
        store.read_json(root / files.FITS),
        store.read_json(root / files.COMPARISON),
        store.read_json(root / files.DIAGNOSTICS)["warnings"],
    )


def summary_of(root: Path) -> list[str]:
    fits, comparison, diagnostics = (
        store.read_json(root / name) for name in (files.FITS, files.COMPARISON, files.DIAGNOSTICS)
    )
    return summary(fits, comparison, diagnostics, str(root / files.REPORTS))


def _settings_of(root: Path) -> Params:
    """The settings; if any is bad, the logs are checked too, so that one message lists it all."""
    params, problems = check_params(root / files.PARAMS)
    if not problems:
        return params
    from smawire.logs.ingest import ingest

    try:
        ingest(root / files.RAW, params, lambda _run, _readings: None, lambda _done, _total: None)
    except InputError as error:
        problems += error.problems
    raise InputError(*problems)


def run_stage(root: Path, name: str) -> None:
    params = _settings_of(root)
    with updating(root) as study:
        _run_stages(study, params, name)


def _run_stages(study: Study, params: Params, *names: str) -> None:
    for name in names:
        getattr(stages, name)(study, params)


def run_all(root: Path, workers: int, progress: Progress) -> None:
    """With a second worker, lmfit loads while the logs are read, and both draw figures."""
    params = _settings_of(root)
    with updating(root) as study, _helpers(workers - 1) as helpers:
        helpers.submit(_load, "smawire.analysis.diagnostics")
        stages.settings(study, params)
        stages.ingest(
            study, params, lambda done, total: progress(f"reading logs {done + 1}/{total}")
        )
        progress("finding steady steps")
        _run_stages(study, params, "steady", "radiation", "reduce")
        progress("fitting")
        fitted = helpers.submit(_run_stages, study, params, "fit", "compare")
        _load("smawire.output.figures")
        fitted.result()
        progress("writing tables and figures")
        jobs = [helpers.submit(_run_stages, study, params, "diagnose", "tables")]
        jobs += [helpers.submit(stages.figures, study, params) for _ in range(workers - 1)]
        stages.figures(study, params)
        for job in jobs:
            job.result()
        helpers.shutdown(wait=False)
        progress("writing the report")
        stages.report(study, params)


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
