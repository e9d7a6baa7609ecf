"""Open a result for `smawire diff`: a study's folder, a fits.json, a git revision, or the paper."""

import subprocess
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from smawire.errors import InputError
from smawire.fitting.run_records import run_records
from smawire.model import paths
from smawire.model.comparison import Comparison
from smawire.model.diff import Result
from smawire.model.documents import fits_of, json_in, typed
from smawire.model.fits import Fits, LoadFit, with_law
from smawire.output.tables import flattened
from smawire.physics.paper_laws import PAPER_EMISSIVITY, PUBLISHED
from smawire.settings.params import Params
from smawire.study.store import Study

# Takes the path of a file inside a study, and returns its bytes, or None if it is not there.
FileReader = Callable[[str], bytes | None]

# The paper's Eqs. 8 and 9, in the form of a study's fits.
PAPER_FITS = Fits(
    data="published",
    loads=[
        with_law(
            LoadFit(load_mpa=load_mpa, emissivity=PAPER_EMISSIVITY, tied=load_mpa > 0, curve=curve),
            curve.coefficients,
        )
        for load_mpa, curve in sorted(PUBLISHED.items())
    ],
)


def open_result(name: str, study: Path) -> Result:
    """Return the result that an argument of `smawire diff` names, or raise InputError.

    A name that is neither `paper` nor a file nor a folder is looked for as a revision, in the git
    repository that holds the folder `study`.
    """
    if name == "paper":
        return Result("the paper", PAPER_FITS)
    path = Path(name)
    if path.is_file():
        return Result(name, fits_of(json_in(path.read_bytes(), name), name))
    if path.is_dir():
        return _from_folder(name)
    return _from_files(name, _revision_reader(name, study), "Commit it after `smawire run`")


def _from_folder(name: str) -> Result:
    """Return the result in a study's folder, or in a copy of its reports/."""
    folder = paths.study_meant_by(Path(name))

    def read(file: str) -> bytes | None:
        for path in (folder / file, folder / Path(file).name):
            if path.is_file():
                return path.read_bytes()
        return None

    if read(paths.FITS) is None:
        name = str(folder.absolute())  # so that the error says where it looked
    elif Path(name).samefile("."):
        name = "this study"
    result = _from_files(name, read, "Run `smawire run` there first")
    return result if result.fits.runs else _with_runs_from_tables(result, folder)


def _revision_reader(revision: str, study: Path) -> FileReader:
    """Return a reader of the study's files as they were at a git revision."""
    tree = None
    if not revision.startswith("-"):  # git would take that for an option
        tree = _git(study, "rev-parse", "--verify", f"{revision}^{{tree}}")
    if not tree:
        raise InputError(
            f"{revision}: there is no such folder or file, and git knows no such revision in "
            f"{study.absolute()}. Give a study's folder, a fits.json, a git revision, or `paper`"
        )
    tree_id = tree.decode().strip()
    return lambda file: _git(study, "cat-file", "blob", f"{tree_id}:./{file}")


def _git(folder: Path, *arguments: str) -> bytes | None:
    """Return what a git command prints in this folder, or None if it fails or git is missing."""
    try:
        return subprocess.check_output(["git", *arguments], cwd=folder, stderr=subprocess.PIPE)
    except (OSError, ValueError, subprocess.CalledProcessError):
        return None


def _from_files(name: str, read: FileReader, remedy: str) -> Result:
    """Return the fits, with the settings and the comparison if `read` finds them.

    If there are no fits, the InputError ends with `remedy`.
    """

    def content_of(file: str) -> Any:
        data = read(file)
        return None if data is None else json_in(data, f"{name}: {file}")

    fits = content_of(paths.FITS)
    if fits is None:
        raise InputError(f"{name} has no {paths.FITS}, so it has no result to compare. {remedy}")
    result = Result(name, fits_of(fits, f"{name}: {paths.FITS}"))

    settings = content_of(paths.SETTINGS)
    if settings:
        stored = dict(flattened(typed(settings, dict, f"{name}: {paths.SETTINGS}")))
        # A setting that an earlier release lacked counts as having its default.
        defaults = dict(flattened(Params().model_dump(mode="json")))
        result = replace(result, settings=defaults | stored)
    comparison = content_of(paths.COMPARISON)
    if comparison:
        where = f"{name}: {paths.COMPARISON}"
        result = replace(result, comparison=typed(comparison, Comparison, where))
    return result


def _with_runs_from_tables(result: Result, root: Path) -> Result:
    """Return the result with the runs in data/processed, where earlier releases name them.

    The result comes back unchanged if those tables are missing, or do not belong to its fits.
    """
    try:
        study = Study.stored(root)
        points = study.frame(paths.POINTS)
        if not _were_fitted_by(points, result.fits):
            return result
        records = run_records(
            study.frame(paths.RUNS), study.frame(paths.STEPS), points, study.frame(paths.BUDGET)
        )
    except (OSError, ValueError):
        return result
    return replace(result, fits=replace(result.fits, runs=records))


def _were_fitted_by(points: pd.DataFrame, fits: Fits) -> bool:
    """Return whether each load's law gives the fitted Nu that is stored with its points.

    `points` needs the columns used, load_mpa, ra, angle_deg and nu_fit.
    """
    for load_mpa, curve in fits.curves().items():
        fitted = points[points.used & (points.load_mpa == load_mpa)]
        nu = curve.nusselt(fitted.ra.to_numpy(), np.radians(fitted.angle_deg.to_numpy()))
        if fitted.empty or not np.allclose(nu, fitted.nu_fit):
            return False
    return True
