"""Run the stages, as one update of the study. Heavy imports wait until a helper is started."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor, Future
from contextlib import ExitStack
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from smawire.errors import InputError
from smawire.model import paths
from smawire.study.helpers import helpers, load
from smawire.study.stages import STAGES

if TYPE_CHECKING:
    from smawire.settings.params import Params
    from smawire.study.store import Study

_SLOW_TO_LOAD = {
    "diagnose": ["smawire.checks.diagnose"],
    "figures": [
        "smawire.output.figures.files",
        "matplotlib.backends.backend_pdf",
        "fontTools.subset",
    ],
    "report": ["smawire.output.report", "smawire.output.workbook"],
}


def summary_of(root: Path) -> list[str]:
    from smawire.model.comparison import Comparison
    from smawire.model.diagnostics import Diagnostics
    from smawire.model.fits import Fits
    from smawire.output.summary import summary
    from smawire.study.documents import read_json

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


def run_stage(root: Path, name: str, workers: int = 1) -> None:
    """Alone, only the figures are enough work to pay for starting a helper."""
    _run(root, [name], workers if name == "figures" else 1, None)


def run_all(root: Path, workers: int, progress: Callable[[str], None] | None = None) -> None:
    _run(root, list(STAGES), workers, progress)


def _run(
    root: Path, names: list[str], workers: int, progress: Callable[[str], None] | None
) -> None:
    """A helper loads lmfit and matplotlib while the logs are read; then both share the rest."""
    with ExitStack() as stack:
        helper = stack.enter_context(helpers(workers - 1))
        if workers > 1:
            ahead = (module for name in names for module in _SLOW_TO_LOAD.get(name, ()))
            helper.submit(load, "smawire.study.store", *ahead)
        from smawire.study.dvc_blind_spots import keep_looking
        from smawire.study.store import Study
        from smawire.study.update import updating

        params = _settings_of(root)
        study = Study(stack.enter_context(updating(root)), params, progress)
        stack.callback(helper.shutdown)  # after a failure, none may still be writing
        _in_order(names, study, helper, workers)
    if "report" in names:
        keep_looking(root, params)


def _in_order(names: list[str], study: "Study", helper: Executor, workers: int) -> None:
    writing: dict[str, list[Future[None]]] = {}  # the unfinished jobs behind each file
    for name in names:
        stage = STAGES[name]
        copies = {"main": 0, "helper": min(workers - 1, 1), "every": workers - 1}[stage.process]
        is_ours = stage.process != "helper" or not copies
        if is_ours and any(map(writing.get, stage.reads)):
            load(*_SLOW_TO_LOAD["figures"])  # while there is a helper to wait for
        if is_ours or workers > 2:  # one helper takes its jobs in turn
            _finish([writing.pop(file, []) for file in stage.reads])
        study.tell(name)
        jobs = [helper.submit(stage.work, replace(study, progress=None)) for _ in range(copies)]
        writing |= dict.fromkeys(stage.writes, jobs)
        if is_ours:
            stage.work(study)
    _finish(writing.values())


def _finish(jobs: Iterable[list[Future[None]]]) -> None:
    for job in chain.from_iterable(jobs):
        job.result()
