"""Which law a prediction uses: the paper's, one from the literature, or the user's own fit."""

import json
import os
from dataclasses import dataclass, field
from pathlib import Path

from smawire.errors import InputError
from smawire.phrases import doubts_text
from smawire.physics.laws import (
    FITS_FORMAT,
    PAPER_EMISSIVITY,
    PUBLISHED,
    Correlation,
)
from smawire.physics.literature import LITERATURE
from smawire.store import Record

Fits = str | os.PathLike[str] | Record  # the path of a fits.json, or what it holds
LAW_NAMES = ("paper", *LITERATURE)


@dataclass(frozen=True)
class LawSet:
    """A law for each load, and the method they were reduced with, which a prediction repeats."""

    name: str
    by_load: dict[float, Correlation]
    emissivity: dict[float, float]
    u_emissivity: dict[float, float] = field(default_factory=dict)
    expansion: str = "ambient"
    accommodation: float | None = None
    cautions: dict[float, list[str]] = field(default_factory=dict)


PAPER = LawSet("the paper's law", PUBLISHED, dict.fromkeys(PUBLISHED, PAPER_EMISSIVITY))


def read_fits(source: Fits) -> LawSet:
    path = "fits" if isinstance(source, dict) else source
    try:
        fits = source if isinstance(source, dict) else json.loads(Path(path).read_bytes())
        if fits.get("format", FITS_FORMAT) > FITS_FORMAT:
            raise InputError(f"{path}: written by a newer smawire; upgrade to read it")
        loads = [load for load in fits["loads"] if load["polynomials"]]
        by_load = {load["load_mpa"]: _correlation(load) for load in loads}
        emissivity = {float(load["load_mpa"]): float(load["emissivity"]) for load in loads}
        errors = {float(load["load_mpa"]): float(load.get("u_emissivity", 0)) for load in loads}
        simulated = "simulated" in str(fits.get("data"))
        cautions = {float(load["load_mpa"]): _cautions(load, simulated) for load in loads}
        method = fits.get("method", {})
        accommodation = float(method["accommodation"]) if method.get("rarefaction") else None
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot be opened ({error.strerror})") from None
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: not JSON ({error.msg})") from None
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise InputError(f"{path}: not a fits.json of smawire (at {error})") from None
    if not by_load:
        raise InputError(f"{path}: no load has determined constants, so there is no law to use")
    expansion = method.get("expansion", "ambient")
    return LawSet("the fitted law", by_load, emissivity, errors, expansion, accommodation, cautions)


def _correlation(load: Record) -> Correlation:
    """The polynomials are the result; `curve` adds its range and uncertainty if it is there."""
    curve = load.get("curve") or {"ra_range": [0, "inf"], "angles_deg": [0, 45, 90]}
    correlation = Correlation.from_json(curve | {"coefficients": load["polynomials"]})
    # Tried once, so that a damaged file fails here, where the error can name it.
    correlation.law.constants(0.0)
    correlation.ra_range_at(0.0)
    return correlation


def _cautions(load: Record, simulated: bool) -> list[str]:
    """What the study warned of, as whoever uses the law may not have seen its report."""
    name, doubts = f"the law at {load['load_mpa']:g} MPa", doubts_text(load.get("flags", []))
    raised = {
        f"{name} fits its data poorly": load.get("fits_poorly"),
        f"{name} comes from runs with {doubts}": doubts,
        "this law was fitted to simulated data, not to measurements": simulated,
    }
    return [caution for caution, applies in raised.items() if applies]
