"""A study's fits.json as laws to predict with."""

import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from smawire.errors import InputError
from smawire.model.findings import Finding
from smawire.model.fits import BIASES, DOUBTS, FORMAT, PLAIN_FINS, Fits, LoadFit
from smawire.phrases import listed, load_name
from smawire.physics.power_law import Correlation, PowerLaw
from smawire.prediction.laws import FitsSource, Law

_FLAGS = DOUBTS | BIASES


def fitted_laws(source: FitsSource) -> dict[float, Law]:
    path = "fits" if isinstance(source, dict) else source
    try:
        given = source if isinstance(source, dict) else json.loads(Path(path).read_bytes())
        if given.get("format", FORMAT) > FORMAT:
            raise InputError("written by a newer smawire; upgrade to read it")
        fits = TypeAdapter(Fits).validate_python(given)
        laws = {
            load.load_mpa: _law(load, load.polynomials, fits, has_size="wire" in given)
            for load in fits.loads
            if load.polynomials
        }
    except OSError as error:
        raise InputError(f"{path}: cannot be opened ({error.strerror})") from None
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: not JSON ({error.msg})") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        at = (
            ".".join(map(str, error.errors()[0]["loc"]))
            if isinstance(error, ValidationError)
            else error
        )
        raise InputError(f"{path}: not a fits.json of smawire (at {at})") from None
    if not laws:
        raise InputError(f"{path}: no load has determined constants, so there is no law to use")
    return laws


def _law(load: LoadFit, polynomials: PowerLaw, fits: Fits, has_size: bool) -> Law:
    """The polynomials are the result; `curve` adds their range and uncertainty if it is there."""
    curve = load.curve or Correlation(polynomials, (0, float("inf")), (0, 45, 90))
    curve = replace(curve, coefficients=polynomials)
    # Tried once, so that a damaged file fails here, where the error can name it.
    curve.half_width(1.0, 0.0), curve.ra_range_at(0.0)
    return Law(
        f"the fitted law, {load_name(load.load_mpa)}",
        curve,
        fits.method.expansion,
        fits.method.jump_accommodation,
        tuple(_cautions(load, fits)),
        load,
        fits.wire if has_size else None,
    )


def _cautions(load: LoadFit, fits: Fits) -> Iterator[Finding]:
    """What the study warned of, as whoever uses the law may not have seen its report."""
    law = f"the law at {load.load_mpa:g} MPa"
    doubts, biases = (
        listed(_FLAGS.get(flag, flag) for flag in flags) for flags in (load.flags, load.uncorrected)
    )
    if fits.method.leads and fits.method.leads_model == PLAIN_FINS:
        yield Finding(
            "old_leads_correction",
            "this law was made with the old correction for the thermocouple's leads, which was too "
            "large in air. Its Nu is 5 to 13 % too low, so a wire will be cooler than predicted; "
            "run its study again with `smawire run`",
        )
    if load.fits_poorly:
        yield Finding(
            "law_fits_poorly", f"{law} fits its data poorly; see the residuals in its report"
        )
    if doubts:
        yield Finding("law_in_doubt", f"{law} comes from runs with {doubts}; see its report")
    if biases:
        yield Finding(
            "law_uncorrected",
            f"{law} is not corrected for {biases}, so a bare wire may be several kelvin off; "
            "turn on those corrections in its study",
        )
    if "simulated" in fits.data:
        yield Finding(
            "law_is_simulated",
            "this law was fitted to simulated data, not to measurements; design nothing with it",
        )
