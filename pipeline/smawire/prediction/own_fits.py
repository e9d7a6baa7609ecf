"""A study's fits.json as laws to predict with."""

import json
from dataclasses import replace
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from smawire.errors import InputError
from smawire.model.findings import Finding
from smawire.model.fits import FORMAT, Fits, LoadFit
from smawire.phrases import load_name
from smawire.physics.power_law import Correlation, PowerLaw
from smawire.prediction.laws import FitsSource, Law


def fitted_laws(source: FitsSource) -> dict[float, Law]:
    path = "fits" if isinstance(source, dict) else source
    try:
        given = source if isinstance(source, dict) else json.loads(Path(path).read_bytes())
        if given.get("format", FORMAT) > FORMAT:
            raise InputError("written by a newer smawire; upgrade to read it")
        laws = _laws(TypeAdapter(Fits).validate_python(given))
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
    return laws


def _laws(fits: Fits) -> dict[float, Law]:
    laws = {
        load.load_mpa: _law(load, law, fits) for load in fits.loads if (law := load.polynomials)
    }
    if not laws:
        raise InputError("no load has determined constants, so there is no law to use")
    return laws


def _law(load: LoadFit, polynomials: PowerLaw, fits: Fits) -> Law:
    """The polynomials are the result; `curve` adds their range and uncertainty if it is there."""
    curve = load.curve or Correlation(polynomials, (0, float("inf")), (0, 45, 90))
    curve = replace(curve, coefficients=polynomials)
    # Tried once, so that a damaged file fails here, where the error can name it.
    curve.half_width(1.0, 0.0), curve.ra_range_at(0.0)
    # What the study warned of, as whoever uses the law may not have seen its report.
    cautions = {
        Finding("law_fits_poorly", load=load.load_mpa): load.fits_poorly,
        Finding("law_in_doubt", load=load.load_mpa, flags=load.flags): load.flags,
        Finding("law_uncorrected", load=load.load_mpa, flags=load.uncorrected): load.uncorrected,
        Finding("law_is_simulated"): "simulated" in fits.data,
    }
    return Law(
        f"the fitted law, {load_name(load.load_mpa)}",
        curve,
        load.emissivity,
        load.u_emissivity,
        fits.method.expansion,
        fits.method.jump_accommodation,
        tuple(caution for caution, applies in cautions.items() if applies),
        load,
        fits.wire.diameter_mm,
    )
