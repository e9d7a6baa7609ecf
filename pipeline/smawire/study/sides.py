"""A side of `smawire diff`: a study's folder, a fits.json, a git revision, or the paper."""

import json
import subprocess
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from smawire.errors import InputError
from smawire.fitting.run_records import run_records
from smawire.model import paths
from smawire.model.comparison import Comparison
from smawire.model.diff import Result
from smawire.model.fits import FORMAT, Fits, LoadFit
from smawire.output.tables import flattened
from smawire.physics.paper_laws import PAPER_EMISSIVITY, PUBLISHED
from smawire.settings.params import Params
from smawire.study.documents import Document, adapter_of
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
        return Result(name, _fits(path.read_bytes(), name))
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
    fits, settings, comparison = map(read, (paths.FITS, paths.SETTINGS, paths.COMPARISON))
    if fits is None:
        raise InputError(f"{name} has no {paths.FITS}, so it has no result to compare. {remedy}")
    return Result(
        name,
        _fits(fits, f"{name}: {paths.FITS}"),
        _settings(settings, f"{name}: {paths.SETTINGS}") if settings else None,
        _parsed(comparison, Comparison, f"{name}: {paths.COMPARISON}") if comparison else None,
    )


def _settings(data: bytes, where: str) -> dict[str, Any]:
    """A setting that an earlier release lacked had today's default."""
    defaults = flattened(Params().model_dump(mode="json"))
    return dict(defaults) | dict(flattened(_parsed(data, dict, where)))


def _parsed(data: bytes, kind: type[Document], where: str) -> Document:
    try:
        given = json.loads(data)
        if given.get("format", FORMAT) > FORMAT:
            raise InputError(f"{where} was written by a newer smawire; upgrade to read it")
        return adapter_of(kind).validate_python(given)  # type: ignore[arg-type]
    except json.JSONDecodeError as error:
        raise InputError(f"{where}, line {error.lineno}: not JSON ({error.msg})") from None
    except (AttributeError, TypeError, ValidationError, UnicodeError):
        raise InputError(f"{where} is damaged, or was not written by smawire") from None


def _fits(data: bytes, where: str) -> Fits:
    fits = _parsed(data, Fits, where)
    try:  # now, while the error can name the file
        for curve in fits.curves().values():
            curve.half_width(1.0, 0.0), curve.ra_range_at(0.0)
    except (LookupError, ValueError):
        raise InputError(f"{where} is damaged: a law's range or covariance is incomplete") from None
    return fits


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
