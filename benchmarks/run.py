"""Measure smawire against plain baselines, side by side. Arguments pick benchmarks by name.

python reproduce.py benchmark [run table strings scale memory start predict watch dvc]

The campaign is ../shared/campaign if that is there, and otherwise the simulated sample.
`memory` compares with an earlier release, which it takes from git.
"""

import contextlib
import io
import itertools
import math
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import time
import warnings
import zipfile
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd
import psutil
import pyarrow.csv
from scipy.optimize import brentq

import smawire
from smawire.bench.status import look
from smawire.settings.params import Params
from smawire.study.new import init_study

MILLION = 1_000_000
RELEASE = "6cad573"
CHECKOUT = Path(__file__).absolute().parents[1]
CAMPAIGN = CHECKOUT.parent / "shared/campaign/data/raw"
HEADER = ["Time (s)", "101 (V)", "102 (V)", "103 (C)", "104 (C)"]
SMAWIRE = [sys.executable, "-m", "smawire"]
PATH = f"{sysconfig.get_path('scripts')}{os.pathsep}{os.environ['PATH']}"
# As on a user's machine, Python keeps its compiled modules.
ENV = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"} | {"PATH": PATH}


def command(*words, cwd=None):
    return lambda: subprocess.run(words, cwd=cwd, env=ENV, check=True, capture_output=True)


def side_by_side(*works, repeats=5):
    """Median seconds of each, taking turns so that a busy machine slows all alike."""
    seconds = [[] for _ in works]
    for _ in range(repeats):
        for work, record in zip(works, seconds, strict=True):
            start = time.perf_counter()
            work()
            record.append(time.perf_counter() - start)
    return [median(record) for record in seconds]


def show(work, ours, baseline, target, unit="s"):
    ratio = ours / baseline
    verdict = "" if target is None else f"{target:g}x {'met' if ratio <= target else 'MISSED'}"
    print(
        f"{work:<44}{ours:>8.3g} {unit:<3}{baseline:>8.3g} {unit:<3}{ratio:>8.3g}x  {verdict}",
        flush=True,
    )


def log_of(study, conditions):
    return next(study.glob(f"data/raw/**/100MPa/{conditions}.csv"))


def repeat_of(log, number):
    """Blank lines make it a repeat run, and not a copy."""
    log.with_stem(f"{log.stem}_{number}").write_bytes(log.read_bytes() + b"\n" * number)


def cold_run(study):
    def work():
        for folder in ("reports", "data/processed"):
            shutil.rmtree(study / folder, ignore_errors=True)
        command(*SMAWIRE, "run", study)()

    return work


def run(study):
    script = sys.executable, Path(__file__).with_name("plain_script.py"), study
    alone = command(*SMAWIRE, "run", study, "--workers", "1")
    ours, one_worker, baseline = side_by_side(cold_run(study), alone, command(*script))
    show("smawire run, 156 logs, cold", ours, baseline, 0.8)
    show("  with --workers 1", one_worker, baseline, None)


def table(study):
    path, random = study / "million.csv", np.random.default_rng(0)
    columns = {
        f"Chn {101 + n} ({unit})": 20 + random.random(MILLION) for n, unit in enumerate("VVCC")
    }
    pd.DataFrame({"Time (s)": np.arange(MILLION) / 2, **columns}).round(6).to_csv(path, index=False)
    told = {"sep": ",", "header": 0, "dtype": "float64"}
    assert np.allclose(smawire.read_log(path), pd.read_csv(path, **told))
    ours, parser, baseline = side_by_side(
        lambda: smawire.read_log(path),
        lambda: pyarrow.csv.read_csv(path).to_pandas(),
        lambda: pd.read_csv(path, **told),
        repeats=15,
    )
    show("a table of 1 million rows", ours, baseline, 1.0)
    show("  pyarrow alone, which checks nothing", parser, baseline, None)


def strings(study):
    path, values = study / "strings.csv", np.random.default_rng(0).random(MILLION)
    with path.open("w") as log:
        for n, value in enumerate(values):
            unit, end = ("VDC", "VDC", "C", "C")[n % 4], ",,,\n"[n % 4]
            log.write(f"{value:+.8E}{unit},{n / 20:+.3f}SECS,{101 + n % 4}INTCHAN{end}")

    def loop():
        reading, channels = (
            re.compile(r"([+-][\d.]+E[+-]\d+)([A-Z]+),([+-][\d.]+)SECS,(\d+)INTCHAN"),
            {},
        )
        for match in reading.finditer(path.read_text()):
            channels.setdefault(int(match[4]), []).append((float(match[3]), float(match[1])))
        return channels

    assert np.allclose(smawire.read_log(path).iloc[:, 1:].to_numpy().ravel(), values)
    show("1 million reading strings", *side_by_side(lambda: smawire.read_log(path), loop), 0.3)


def peak_megabytes(*words, env=ENV):
    """Of a command and its helpers together, sampled every few milliseconds."""
    process, peak = psutil.Popen(words, env=env, stderr=subprocess.DEVNULL), 0
    while process.poll() is None:
        with contextlib.suppress(psutil.Error):
            peak = max(peak, sum(p.memory_info().rss for p in [process, *process.children()]))
        time.sleep(0.005)
    assert process.returncode == 0, words
    return peak / 1e6


def stretched(log, times):
    """A table log with `times` as many readings over the same run."""
    frame = smawire.read_log(log)
    frame = frame.loc[frame.index.repeat(times)]
    frame.iloc[:, 0] = np.arange(len(frame)) * 5 / times
    frame.to_csv(log, index=False, header=HEADER)


def larger(study, times_as_many=1, times_as_long=1):
    """A copy with more logs, or with one longer log."""
    copy = study.with_name(f"{times_as_many} by {times_as_long}")
    if not copy.exists():
        shutil.copytree(study, copy)
        for log, number in itertools.product(
            copy.glob("data/raw/**/*.csv"), range(1, times_as_many)
        ):
            repeat_of(log, number)
        if times_as_long > 1:
            stretched(log_of(copy, "1e-7torr_0deg"), times_as_long)
    return copy


def scale(study):
    studies = study, larger(study, times_as_many=10), larger(study, times_as_long=10)
    usual, tenfold, lengthy = side_by_side(*map(cold_run, studies), repeats=3)
    show("ten times the logs", tenfold, usual, 4)
    show("one log ten times as long", lengthy, usual, 4)


def memory(study):
    archive = command("git", "archive", "--format=zip", RELEASE, "pipeline", cwd=CHECKOUT)()
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(study.with_name(RELEASE))
    released = ENV | {"PYTHONPATH": str(study.with_name(RELEASE) / "pipeline")}
    for size, times in (("156 logs", (1, 1)), ("1560 logs", (10, 1)), ("a long log", (1, 2000))):
        root = shutil.copytree(larger(study, *times), study.with_name(size))
        (root / "params.yaml").write_text("")  # the defaults, which both releases know
        ours, theirs = (
            median(peak_megabytes(*SMAWIRE, "run", root, env=env) for _ in range(3))
            for env in (ENV, released)
        )
        show(f"peak memory against {RELEASE}, {size}", ours, theirs, 1.0, "MB")


def start(_study):
    helping, predicting, baseline = side_by_side(
        command(*SMAWIRE, "--help"),
        command(*SMAWIRE, "predict", "--current-a", "1"),
        command(sys.executable, "-c", "import scipy.optimize"),
        repeats=9,
    )
    show("smawire --help", helping, baseline, 1.0)
    show("smawire predict", predicting, baseline, 1.0)


def surplus(kelvin, current, phi):
    """Eq. 16 in plain floats, the fastest way to write it for brentq."""
    rise, film = kelvin - 295.15, (kelvin + 295.15) / 2
    viscosity, conductivity = 1.854e-5 * (film / 300) ** 0.77, 0.02638 * (film / 300) ** 0.835
    ra = 9.8 * rise * 0.5e-3**3 * (101325 / 287 / film) ** 2 * 0.7 / 295.15 / viscosity**2
    n = 0.16 - 0.03 * phi
    nu = n + (0.81 + 0.03 * phi - 0.1 * phi**2) * ra**n
    radiation = 0.63 * 5.67e-8 * 0.5e-3 * (kelvin**4 - 295.15**4)
    return current**2 * 4.3 - math.pi * (nu * conductivity * rise + radiation)


def predict(_study):
    random, sample = np.random.default_rng(0), 20_000
    current, angle = random.uniform(0.1, 1.5, MILLION), random.uniform(0, 90, MILLION)
    cases = list(zip(current[:sample].tolist(), np.radians(angle[:sample]).tolist(), strict=True))

    def loop():
        return [brentq(surplus, 295.15, 1573.15, args=case) - 273.15 for case in cases]

    def ours():
        return smawire.predict(current, angle_deg=angle).temperature_c

    assert np.allclose(ours()[:sample], loop(), atol=0.2)
    vectorised, looped = side_by_side(ours, loop)
    show("1 million steady predictions", vectorised, looped * MILLION / sample, 0.02)


def watch(study):
    """The same last hour, alone and at the end of eight. The wire is scanned twice a second."""
    time_s = np.arange(0, 8 * 3600, 0.5)
    step, since_s = np.divmod(time_s, 600)
    amperes, before = 0.5 + 0.1 * (step % 4), 0.5 + 0.1 * ((step - 1) % 4)
    celsius = 22 + 50 * (amperes**2 + (before**2 - amperes**2) * np.exp(-since_s / 20))
    noise = np.random.default_rng(0).normal(0, 0.02, len(time_s))
    columns = time_s, 2 * amperes, 0.05 * amperes, celsius + noise, 22 + noise[::-1]
    frame = pd.DataFrame(dict(zip(HEADER, columns, strict=True))).round(6)
    looks = []
    for hours in (8, 1, 1 / 6):
        frame.tail(int(7200 * hours)).to_csv(path := study / f"{hours:.1f}h.csv", index=False)
        looks.append(partial(look, path, Params()))
        assert looks[-1]().settled
    long, hour, short = side_by_side(*looks, repeats=25)
    show("a refresh of watch, 8 hours against 1", long, hour, 1.2)
    show("  8 hours against 10 minutes", long, short, None)


def dvc(study):
    study = shutil.copytree(study, study.with_name("under dvc"))
    numbers = itertools.count(1)
    repro, params = [sys.executable, "-m", "dvc", "repro"], study / "params.yaml"

    def after_a_change():
        text = params.read_text()
        params.write_text(re.sub(r"width_mm: (\d+)", lambda m: f"width_mm: {int(m[1]) + 1}", text))
        command(*repro, cwd=study)()

    def after_a_new_log():
        repeat_of(log_of(study, "700torr_0deg"), next(numbers))
        command(*repro, cwd=study)()

    works = cold_run(study), command(*repro, "--force", cwd=study), after_a_change, after_a_new_log
    direct, full, changed, grown = side_by_side(*works, repeats=3)
    show("dvc repro after one new log", grown, direct, 2.5)
    show("dvc repro after a figure setting changes", changed, full, 0.5)


if __name__ == "__main__":
    warnings.simplefilter("ignore", smawire.RangeWarning)
    every = run, table, strings, scale, memory, start, predict, watch, dvc
    benchmarks = {benchmark.__name__: benchmark for benchmark in every}
    print(f"{'work':<44}{'smawire':>8}{'baseline':>12}{'ratio':>13}  target")
    with tempfile.TemporaryDirectory() as scratch:
        if CAMPAIGN.exists():
            shutil.copytree(
                CAMPAIGN, Path(scratch) / "study/data/raw", copy_function=shutil.copyfile
            )
        init_study(Path(scratch) / "study")
        cold_run(Path(scratch) / "study")()  # compile the modules and fill the font cache
        for name in sys.argv[1:] or benchmarks:
            benchmarks[name](Path(scratch) / "study")
