"""Small studies and logs with a known truth."""

import json
import subprocess
import sys
from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import numpy as np
import pandas as pd

from smawire.logs.read import columns_of, parse_log
from smawire.params import Logs
from smawire.runner import run_stage
from smawire.simulate import Rig, simulated_logs, write_logs

SMALL = Rig(pressures_torr=(700, 100, 5, 0.1), angles_deg=(0, 45, 90))
NUMERIC_STAGES = ("ingest", "steady", "radiation", "reduce", "fit", "compare", "diagnose")


@cache
def small_logs():
    return simulated_logs(SMALL)


def make_study(root, logs=None, params=""):
    write_logs(root / "data" / "raw", small_logs() if logs is None else logs)
    (root / "params.yaml").write_text(params, encoding="utf-8")
    return root


def simulated_study(root, settings="", **truth):
    return make_study(root, simulated_logs(replace(SMALL, **truth)), settings)


def analyse(root):
    """Every stage but the slow drawing, and what they wrote."""
    for stage in NUMERIC_STAGES:
        run_stage(root, stage)
    processed = root / "data" / "processed"
    diagnostics = json.loads((processed / "diagnostics.json").read_bytes())
    fits = json.loads((root / "reports" / "fits.json").read_bytes())
    return SimpleNamespace(
        **{path.stem: pd.read_parquet(path) for path in processed.glob("*.parquet")},
        fits=fits,
        loads={load["load_mpa"]: load for load in fits["loads"]},
        comparison=json.loads((root / "reports" / "comparison.json").read_bytes()),
        diagnostics=diagnostics,
        warnings="\n".join(diagnostics["warnings"]),
    )


def nusselt(polynomials, ra, phi):
    a, c, n = (np.polyval(polynomials[name][::-1], phi) for name in "ACn")
    return a + c * ra**n


def worst_error(polynomials, truth, ra_range=(1.1e-8, 0.53)):
    ra, phi = np.geomspace(*ra_range, 40), np.linspace(0, np.pi / 2, 19)[:, None]
    return np.abs(nusselt(polynomials, ra, phi) / nusselt(truth, ra, phi) - 1).max()


def read(data, **settings):
    """A log's columns as a matrix, time first; and its warnings as one text."""
    log = parse_log(data if isinstance(data, bytes) else data.encode(), Logs(**settings))
    warnings = "\n".join(detail for _, detail in log.notes.warnings)
    return np.column_stack(list(columns_of(log).values())), warnings


def cli(*arguments, **options):
    command = [sys.executable, "-m", "smawire", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, errors="replace", **options)


def snapshot(root):
    return {
        path.relative_to(root).as_posix(): path.read_bytes()
        for path in root.rglob("*")
        if path.is_file() and not any(part.startswith(".") for part in path.relative_to(root).parts)
    }
