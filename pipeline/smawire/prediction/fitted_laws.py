"""The laws in a study's fits.json, with the warnings that must travel with them."""

import os
from collections.abc import Iterator
from pathlib import Path

from smawire.errors import InputError
from smawire.model.documents import fits_of, json_in
from smawire.model.findings import Finding
from smawire.model.fits import BIAS_FLAGS, PLAIN_FINS, WARNING_FLAGS, Fits, LoadFit
from smawire.phrases import listed, load_name
from smawire.physics.correlation import other_angle_law
from smawire.prediction.laws import FitsSource, Law

_WORDS_OF_FLAG = WARNING_FLAGS | BIAS_FLAGS


def fitted_laws(source: FitsSource) -> dict[float, Law]:
    """Return the law of each load in MPa whose constants the study determined.

    `source` is the path of a fits.json, or its contents. A file with no such law is an InputError.
    """
    if isinstance(source, dict):
        name = "fits"
        document = source
    else:
        name = os.fspath(source)
        document = json_in(_bytes_of(name), name)
    fits = fits_of(document, name)

    laws = {}
    for load in fits.loads:
        if load.determined_law is None or load.law is None:
            continue
        laws[load.load_mpa] = Law(
            name=f"the fitted law, {load_name(load.load_mpa)}",
            curve=load.law,
            expansion=fits.method.expansion,
            accommodation=fits.method.jump_accommodation,
            warnings=tuple(_warnings_of_study(load, fits)),
            fit=load,
            size=fits.wire if "wire" in document else None,
        )
    if not laws:
        raise InputError(f"{name}: no load has determined constants, so there is no law to use")
    return laws


def _bytes_of(path: str) -> bytes:
    """Return the content of a file, or raise InputError."""
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be opened ({error.strerror})") from None


def _warnings_of_study(load: LoadFit, fits: Fits) -> Iterator[Finding]:
    """Yield what the study warned of, because whoever uses the law may not have seen its report."""
    the_law = f"The law at {load.load_mpa:g} MPa"
    if fits.method.leads and fits.method.leads_model == PLAIN_FINS:
        yield Finding(
            "old_leads_correction",
            "This law was made with the old correction for the thermocouple's leads, which was too "
            "large in air. Its Nu is 5 to 13 % too low, so a wire will be cooler than predicted. "
            "To mend that, run its study again with `smawire run`.",
        )
    yield from _angle_law_warnings(load)
    if load.fits_poorly:
        yield Finding(
            "law_fits_poorly", f"{the_law} fits its data poorly. See the residuals in its report."
        )
    if load.flags:
        yield Finding(
            "law_from_flagged_runs",
            f"{the_law} comes from runs with {_in_words(load.flags)}. Its report says how much "
            "that matters.",
        )
    if load.uncorrected:
        yield Finding(
            "law_uncorrected",
            f"{the_law} is not corrected for {_in_words(load.uncorrected)}, so the temperature of "
            "a bare wire may be several kelvin off. Turn on those corrections in its study.",
        )
    if "simulated" in fits.data:
        yield Finding(
            "law_is_simulated",
            "This law was fitted to simulated data, not to measurements. Do not design with it.",
        )


def _angle_law_warnings(load: LoadFit) -> Iterator[Finding]:
    """Yield a warning if the study found that its angle law does not follow the measured angles."""
    test = load.angle_law_test
    angle_law = load.determined_law
    if angle_law is None or test is None or not test.misses:
        return
    advice = "Its report gives the probable causes."
    if test.other_misfit_percent is not None and test.other_misfit_percent < test.misfit_percent:
        advice = (
            f"Set fit.angle_law to {other_angle_law(angle_law.name)} in its study, which misses "
            f"by at most {test.other_misfit_percent:.1f} %, and run the study again."
        )
    yield Finding(
        "angle_law_misses",
        f"At {load.load_mpa:g} MPa, {angle_law.title} misses the study's own points by up to "
        f"{test.misfit_percent:.1f} % of Nu, at {test.angle_deg:g} degrees. The predicted "
        f"temperature rise may be off by nearly as much. {advice}",
    )


def _in_words(flags: tuple[str, ...]) -> str:
    """Return the flags as a phrase. A flag that this release does not know keeps its name."""
    return listed(_WORDS_OF_FLAG.get(flag, flag) for flag in flags)
