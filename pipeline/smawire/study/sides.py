"""A side of `smawire diff`: a study's folder, a fits.json, a git revision, or the paper."""

import subprocess
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from smawire.errors import InputError
from smawire.fitting.run_records import run_records
from smawire.model import paths
from smawire.model.comparison import Comparison
from smawire.model.diff import Result
from smawire.model.documents import fits_of, json_in, typed
from smawire.model.fits import Fits, LoadFit
from smawire.output.tables import flattened
from smawire.physics.paper_laws import PAPER_EMISSIVITY, PUBLISHED
from smawire.settings.params import Params
from smawire.study.store import Study

Reader = Callable[[str], bytes | None]  # a file of the study, if the side has it

PAPER_FITS = Fits(
    data="published",
    loads=[
        LoadFit(
            load_mpa=mpa,
            emissivity=PAPER_EMISSIVITY,
            tied=mpa > 0,
            polynomials=curve.coefficients,
            curve=curve,
        )
        for mpa, curve in sorted(PUBLISHED.items())
    ],
)


def open_side(name: str, study: Path) -> Result:
    """A revision is looked for in the repository that holds `study`."""
    path = Path(name)
    if name == "paper":
        return Result("the paper", PAPER_FITS)
    if path.is_file():
        return Result(name, fits_of(json_in(path.read_bytes(), name), name))
    if not path.is_dir():
        return _result(name, _revision(name, study), "Commit it after `smawire run`")

    def read(file: str) -> bytes | None:
        places = (path / file, path / Path(file).name)  # a copy of reports/ will do
        return next((place.read_bytes() for place in places if place.is_file()), None)

    shown = "this study" if path.samefile(".") else name
    result = _result(
        shown if read(paths.FITS) else str(path.absolute()), read, "Run `smawire run` there first"
    )
    return result if result.fits.runs else _with_runs(result, path)


def _revision(name: str, study: Path) -> Reader:
    def git(*arguments: str) -> bytes | None:
        with suppress(OSError, ValueError, subprocess.CalledProcessError):
            return subprocess.check_output(["git", *arguments], cwd=study, stderr=subprocess.PIPE)
        return None

    if name.startswith("-") or not (tree := git("rev-parse", "--verify", f"{name}^{{tree}}")):
        raise InputError(
            f"{name}: there is no such folder or file, and git knows no such revision in "
            f"{study.absolute()}. Give a study's folder, a fits.json, a git revision, or `paper`"
        )
    return lambda file: git("cat-file", "blob", f"{tree.decode().strip()}:./{file}")


def _result(name: str, read: Reader, remedy: str) -> Result:
    files = {file: read(file) for file in (paths.FITS, paths.SETTINGS, paths.COMPARISON)}
    fits, settings, comparison = (
        data and json_in(data, f"{name}: {file}") for file, data in files.items()
    )
    if fits is None:
        raise InputError(f"{name} has no {paths.FITS}, so it has no result to compare. {remedy}")
    return Result(
        name,
        fits_of(fits, f"{name}: {paths.FITS}"),
        _settings(typed(settings, dict, f"{name}: {paths.SETTINGS}")) if settings else None,
        typed(comparison, Comparison, f"{name}: {paths.COMPARISON}") if comparison else None,
    )


def _settings(stored: dict[str, Any]) -> dict[str, Any]:
    """A setting that an earlier release lacked had today's default."""
    return dict(flattened(Params().model_dump(mode="json"))) | dict(flattened(stored))


def _with_runs(result: Result, root: Path) -> Result:
    """Earlier releases name the runs in data/processed only. That may be missing, or be newer."""
    with suppress(OSError, ValueError):
        tables = (paths.RUNS, paths.STEPS, paths.POINTS, paths.BUDGET)
        runs, steps, points, budget = map(Study.stored(root).frame, tables)
        for mpa, curve in result.fits.curves().items():
            own = points[points.used & (points.load_mpa == mpa)]
            nu = curve.nusselt(own.ra.to_numpy(), np.radians(own.angle_deg.to_numpy()))
            if own.empty or not np.allclose(nu, own.nu_fit):
                return result
        records = run_records(runs, steps, points, budget)
        return replace(result, fits=replace(result.fits, runs=records))
    return result
