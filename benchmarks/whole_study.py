"""Benchmarks of `smawire run` and `dvc repro` on a whole campaign."""

import re
import shutil
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
from measuring import (
    CHECKOUT,
    LAST_RELEASE,
    THIS_CODE,
    last_release_code,
    median_seconds,
    peak_megabytes,
    print_row,
    run_python,
)
from single_tasks import LOG_HEADER

import smawire

_SHARED_LOGS = CHECKOUT.parent / "shared/campaign/data/raw"
_PLAIN_SCRIPT = Path(__file__).with_name("plain_script.py")
_SCAN_S = 5  # the time between two rows of the campaign's logs


def against_last_release(folder):
    """Time this code and the last release, each in a study that it made from the same logs."""
    release_code = last_release_code(folder)
    study = _new_study(folder / "study")
    release_study = _new_study(folder / "study of the release", release_code)
    tasks = {
        "smawire run": _cold_run,
        "dvc repro --force": _forced_repro,
        "dvc repro after one new log": _repro_after_new_log,
    }
    for name, task in tasks.items():
        this_s, release_s = median_seconds(
            partial(task, study), partial(task, release_study, release_code)
        )
        print_row(f"{name}, against {LAST_RELEASE}", this_s, release_s)


def against_plain_script(folder):
    """Time `smawire run` and a script that only reduces, fits and saves six figures."""
    study = _new_study(folder / "study")
    run_s, one_worker_s, script_s = median_seconds(
        lambda: _cold_run(study),
        lambda: run_python("-m", "smawire", "run", study, "--workers", "1"),
        lambda: run_python(_PLAIN_SCRIPT, study),
    )
    print_row("smawire run, against a plain script", run_s, script_s)
    print_row("  the same with --workers 1", one_worker_s, script_s)


def under_dvc(folder):
    """Time `dvc repro` after the two most common changes to a study."""
    study = _new_study(folder / "study")
    run_s, forced_s, new_width_s, new_log_s = median_seconds(
        lambda: _cold_run(study),
        lambda: _forced_repro(study),
        lambda: _repro_after_new_figure_width(study),
        lambda: _repro_after_new_log(study),
        repeats=3,
    )
    print_row("dvc repro after one new log, against smawire run", new_log_s, run_s)
    print_row("dvc repro after a figure setting, against a forced one", new_width_s, forced_s)


def larger_campaigns(folder):
    """Time `smawire run` with more logs, and with a longer log, against the usual campaign."""
    study = _new_study(folder / "study")
    many_logs = _copy_with_more_logs(study, times=10)
    long_log = _copy_with_a_longer_log(study, times=10)
    usual_s, many_logs_s, long_log_s = median_seconds(
        lambda: _cold_run(study),
        lambda: _cold_run(many_logs),
        lambda: _cold_run(long_log),
        repeats=3,
    )
    print_row("ten times the logs", many_logs_s, usual_s)
    print_row("one log ten times as long", long_log_s, usual_s)


def peak_memory(folder):
    """Measure the memory of `smawire run`, in this code and in the last release."""
    release_code = last_release_code(folder)
    usual = _new_study(folder / "study")
    (usual / "params.yaml").write_text("")  # the defaults, which both releases know
    studies = {
        "156 logs": usual,
        "1560 logs": _copy_with_more_logs(usual, times=10),
        "one long log": _copy_with_a_longer_log(usual, times=2000),
    }
    for size, study in studies.items():
        release_mb = median(peak_megabytes(study, release_code) for _ in range(3))
        this_mb = median(peak_megabytes(study, THIS_CODE) for _ in range(3))
        print_row(f"peak memory with {size}, against {LAST_RELEASE}", this_mb, release_mb, "MB")


def _new_study(study, code=THIS_CODE):
    """Make a study of the campaign's 156 logs in this folder, run it once, and return the folder.

    The first run compiles the modules and fills the font cache, which no benchmark should time.
    """
    if _SHARED_LOGS.exists():
        shutil.copytree(_SHARED_LOGS, study / "data/raw", copy_function=shutil.copyfile)
    run_python("-m", "smawire", "init", study, code=code)
    _cold_run(study, code)
    return study


def _cold_run(study, code=THIS_CODE):
    """Delete the study's results, and make them again with `smawire run`."""
    for results in ("reports", "data/processed"):
        shutil.rmtree(study / results, ignore_errors=True)
    run_python("-m", "smawire", "run", study, code=code)


def _forced_repro(study, code=THIS_CODE):
    run_python("-m", "dvc", "repro", "--force", cwd=study, code=code)


def _repro_after_new_log(study, code=THIS_CODE):
    log = _log_of(study, "700torr_0deg")
    repeats_so_far = len(list(log.parent.glob(f"{log.stem}_*")))
    _write_repeat_of(log, repeats_so_far + 1)
    run_python("-m", "dvc", "repro", cwd=study, code=code)


def _repro_after_new_figure_width(study):
    params = study / "params.yaml"
    text = params.read_text(encoding="utf-8")
    width_mm = int(re.search(r"\bwidth_mm: (\d+)", text)[1])
    text = text.replace(f"width_mm: {width_mm}", f"width_mm: {width_mm + 1}")
    params.write_text(text, encoding="utf-8")
    run_python("-m", "dvc", "repro", cwd=study)


def _log_of(study, name):
    """Return the path of the log with this name at 100 MPa."""
    return next(study.glob(f"data/raw/**/100MPa/{name}.csv"))


def _write_repeat_of(log, number):
    """Write the log again under a new name. Blank lines keep it from being taken for a copy."""
    repeat = log.with_stem(f"{log.stem}_{number}")
    repeat.write_bytes(log.read_bytes() + b"\n" * number)


def _copy_with_more_logs(study, times):
    """Return a copy of the study in which each run is there this many times."""
    copy = shutil.copytree(study, study.with_name("more logs"))
    for log in list(copy.glob("data/raw/**/*.csv")):
        for number in range(1, times):
            _write_repeat_of(log, number)
    return copy


def _copy_with_a_longer_log(study, times):
    """Return a copy of the study in which one vacuum run has this many times the readings."""
    copy = shutil.copytree(study, study.with_name("longer log"))
    log = _log_of(copy, "1e-7torr_0deg")
    readings = smawire.read_log(log)
    readings = readings.loc[readings.index.repeat(times)]
    readings.iloc[:, 0] = np.arange(len(readings)) * _SCAN_S / times
    readings.to_csv(log, index=False, header=LOG_HEADER)
    return copy
