"""How the benchmarks run a command, time it, and print the result."""

import contextlib
import io
import os
import subprocess
import sys
import sysconfig
import time
import zipfile
from pathlib import Path
from statistics import median

import psutil

CHECKOUT = Path(__file__).absolute().parents[1]
THIS_CODE = CHECKOUT / "pipeline"
LAST_RELEASE = "26f2d07"
_MEMORY_SAMPLE_S = 0.005


def last_release_code(folder):
    """Take the last release out of git into this folder, and return the path of its code."""
    command = ["git", "archive", "--format=zip", LAST_RELEASE, "pipeline"]
    archive = subprocess.run(command, cwd=CHECKOUT, check=True, capture_output=True).stdout
    zipfile.ZipFile(io.BytesIO(archive)).extractall(folder / LAST_RELEASE)
    return folder / LAST_RELEASE / "pipeline"


def environment_for(code):
    """Return the environment variables under which a command imports smawire from `code`."""
    environment = dict(os.environ)
    environment["PYTHONPATH"] = str(code)
    # DVC runs the first `smawire` on the PATH.
    environment["PATH"] = sysconfig.get_path("scripts") + os.pathsep + environment["PATH"]
    # As on a user's computer, Python keeps its compiled modules.
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    return environment


def run_python(*arguments, cwd=None, code=THIS_CODE):
    """Run Python in a new process. If it fails, stop with its error message."""
    command = [sys.executable, *map(str, arguments)]
    finished = subprocess.run(command, cwd=cwd, env=environment_for(code), capture_output=True)
    if finished.returncode != 0:
        sys.exit(f"{' '.join(command)} failed:\n{finished.stderr.decode(errors='replace')}")


def median_seconds(*tasks, repeats=5):
    """Return the median time of each task, which is a function without arguments.

    The tasks alternate, so that a busy computer slows them all alike.
    """
    times_of_each_task = [[] for _ in tasks]
    for _ in range(repeats):
        for task, times_s in zip(tasks, times_of_each_task, strict=True):
            start_s = time.perf_counter()
            task()
            times_s.append(time.perf_counter() - start_s)
    return [median(times_s) for times_s in times_of_each_task]


def peak_megabytes(study, code):
    """Return the most memory that `smawire run` and its worker processes hold at one time."""
    command = [sys.executable, "-m", "smawire", "run", study]
    process = psutil.Popen(command, env=environment_for(code), stderr=subprocess.DEVNULL)
    peak_bytes = 0
    while process.poll() is None:
        with contextlib.suppress(psutil.Error):  # a process may end while it is being measured
            processes = [process, *process.children()]
            peak_bytes = max(peak_bytes, sum(each.memory_info().rss for each in processes))
        time.sleep(_MEMORY_SAMPLE_S)
    if process.returncode != 0:
        sys.exit(f"smawire run failed in {study}")
    return peak_bytes / 1e6


def print_header():
    print(f"{'work':<60}{'smawire':>8}{'baseline':>12}{'ratio':>12}")


def print_row(work, measured, baseline, unit="s"):
    figures = f"{measured:>8.3g} {unit:<3}{baseline:>8.3g} {unit:<3}{measured / baseline:>8.3g}"
    print(f"{work:<60}{figures}", flush=True)
