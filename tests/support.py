"""Small studies and logs with a known truth."""

import json
import os
import re
import subprocess
import sys
import sysconfig
from dataclasses import replace
from functools import cache
from itertools import product
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from smawire.output.log_table import columns_of
from smawire.physics.paper_laws import EQ_8, EQ_9, PAPER_ANGLES_DEG, PAPER_PRESSURES_TORR
from smawire.readers.read import parse_log
from smawire.settings.logs import Logs
from smawire.settings.params import Params
from smawire.simulation.logs import simulated_logs, write_logs
from smawire.simulation.rig import Rig
from smawire.study.runner import run_stage

SMALL = Rig(pressures_torr=(700, 100, 5, 0.1), angles_deg=(0, 45, 90))
# What a flawless rig is told if its wire follows Eqs. 8–9, which differ from the known Nu, and if
# it has only three angles.
OF_THE_PAPER = "The gap to the known Nu drifts|Some angles miss the benchmark|A parabola passes"
NUMERIC_STAGES = ("ingest", "steady", "radiation", "reduce", "fit", "compare", "diagnose")


@cache
def small_logs():
    """The simulated logs of the rig SMALL, as bytes by path."""
    return simulated_logs(SMALL)


def make_study(root, logs=None, params=""):
    """A study with these logs, or else the small campaign's, and this text as params.yaml."""
    write_logs(root / "data" / "raw", small_logs() if logs is None else logs)
    (root / "params.yaml").write_text(params, encoding="utf-8")
    return root


def simulated_study(root, settings="", **truth):
    """A study of the rig SMALL, with the fields in `truth` changed."""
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
        other_warnings="\n".join(
            warning for warning in diagnostics["warnings"] if not re.match(OF_THE_PAPER, warning)
        ),
        remarks="\n".join(diagnostics["remarks"]),
        said="\n".join(diagnostics["warnings"] + diagnostics["remarks"]),
    )


def nusselt(polynomials, ra, phi):
    """Eq. 7 written out anew, for polynomials as fits.json holds them."""
    a, c, n = (np.polyval(polynomials[name][::-1], phi) for name in "ACn")
    return a + c * ra**n


def worst_error(polynomials, truth, ra_range=(1.1e-8, 0.53)):
    """The largest relative difference of two sets of polynomials, from 0° to 90°."""
    ra, phi = np.geomspace(*ra_range, 40), np.linspace(0, np.pi / 2, 19)[:, None]
    return np.abs(nusselt(polynomials, ra, phi) / nusselt(truth, ra, phi) - 1).max()


def read(data, **settings):
    """A log's columns as a matrix, time first; and its warnings as one text."""
    log = parse_log(data if isinstance(data, bytes) else data.encode(), Logs(**settings))
    warnings = "\n".join(map(str, log.notes.warnings))
    return np.column_stack(list(columns_of(log).values())), warnings


def cli(*arguments, **options):
    """Run a command of smawire in a process of its own, and return that process."""
    command = [sys.executable, "-m", "smawire", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, errors="replace", **options)


def snapshot(root):
    """The bytes of every file under a folder, by path. Hidden ones are passed over."""
    return {
        path.relative_to(root).as_posix(): path.read_bytes()
        for path in root.rglob("*")
        if path.is_file() and not any(part.startswith(".") for part in path.relative_to(root).parts)
    }


def exact_table(laws, emissivity=0.0, diameter_m=0.5e-3, torr=(700, 300, 100, 30, 5, 1)):
    """steady.csv for a flawless rig at 100 C in air at 22 C, from the balance written out here."""
    film, viscosity, conductivity = 334.15, 2.0145e-5, 0.028875  # CoolProp's air
    black = 5.67e-8 * np.pi * diameter_m * 0.45 * (373.15**4 - 295.15**4)
    rows = ["load (MPa),angle (deg),pressure (torr),U (V),I (A),wire (C),ambient (C)"]
    for (load, law), pressure, angle in product(laws.items(), torr, (0, 30, 60, 90)):
        density = pressure * 101325 / 760 / 287 / film
        ra = 9.8 * 78 * diameter_m**3 * density**2 * 0.7 / 295.15 / viscosity**2
        watts = nusselt(law, ra, np.radians(angle)) * np.pi * 0.45 * conductivity * 78
        rows.append(f"{load},{angle},{pressure},{watts + emissivity * black:.9f},1,100,22")
    return {"steady.csv": "\n".join([*rows, ""]).encode()}


def only_uncertain(**given):
    """The `uncertainty` section with every other source at zero."""
    return f"uncertainty: {json.dumps(dict.fromkeys(dict(Params().uncertainty), 0) | given)}\n"


FULL = {"pressures_torr": PAPER_PRESSURES_TORR, "angles_deg": PAPER_ANGLES_DEG}
TRUTH = {100: vars(EQ_8), 0: vars(EQ_9)}
ONE = "100MPa/700torr_0deg.csv"
SET_EMISSIVITY = "radiation: {emissivity: 0.63}\n"


def only(pattern):
    """The small campaign's logs whose paths match a regular expression."""
    return {name: data for name, data in small_logs().items() if re.search(pattern, name)}


def as_frame(name=ONE):
    """One table log of the small campaign, as numbers."""
    header, *rows = (line.split(",") for line in small_logs()[name].decode().splitlines()[1:])
    return pd.DataFrame(
        rows, columns=["time", "v", "shunt", "wire", "ambient"][: len(header)], dtype=float
    )


def changed_logs(pattern, change):
    """The small campaign, with the matching table logs passed through `change`."""
    header = ["Time (s)", "101", "102", "103", "104"]
    return small_logs() | {
        name: change(as_frame(name)).to_csv(index=False, header=header).encode()
        for name in only(pattern)
    }


ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared is not there")


def shared_study(name, root, settings=None):
    """A copy of a study in ../shared, with its own params.yaml unless `settings` replaces that."""
    if settings is None:
        settings = (SHARED / name / "params.yaml").read_text(encoding="utf-8")
    return make_study(root, snapshot(SHARED / name / "data/raw"), settings)


def open_air_nu(ra):
    """A horizontal wire, from the Boussinesq equations at Pr = 0.7, solved for Ra = 1e-8 to 10."""
    solved = [0.2464, 0.2728, 0.3055, 0.3470, 0.4014, 0.4751, 0.5794, 0.7340, 0.9736, 1.3580]
    return 1 / np.interp(np.log10(ra), np.arange(-8, 2), np.reciprocal(solved))


def dvc(root, *arguments):
    """Run a command of DVC, which must succeed, and return what it printed."""
    path = f"{sysconfig.get_path('scripts')}{os.pathsep}{os.environ['PATH']}"
    command = [sys.executable, "-m", "dvc", *arguments]
    done = subprocess.run(command, cwd=root, env=os.environ | {"PATH": path}, capture_output=True)
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    return done.stdout.decode(errors="replace")


def repro(root, *arguments):
    """`dvc repro`, and the stages that it ran."""
    return re.findall(r"Running stage .(\w+)", dvc(root, "repro", *arguments))


NO_LEADS = "thermocouple: {lead_diameter_mm: 0}\n"
