"""A study's fits.json as laws to predict with."""

import os
from collections.abc import Iterator
from pathlib import Path

from smawire.errors import InputError
from smawire.model.documents import fits_of, json_in
from smawire.model.findings import Finding
from smawire.model.fits import BIAS_FLAGS, PLAIN_FINS, WARNING_FLAGS, Fits, LoadFit
from smawire.phrases import listed, load_name
from smawire.prediction.laws import FitsSource, Law

_FLAGS = WARNING_FLAGS | BIAS_FLAGS


def fitted_laws(source: FitsSource) -> dict[float, Law]:
    path = "fits" if isinstance(source, dict) else source
    given = source if isinstance(source, dict) else json_in(_bytes_of(source), path)
    fits = fits_of(given, path)
    laws = {
        load.load_mpa: Law(
            f"the fitted law, {load_name(load.load_mpa)}",
            curve,
            fits.method.expansion,
            fits.method.jump_accommodation,
            tuple(_cautions(load, fits)),
            load,
            fits.wire if "wire" in given else None,
        )
        for load in fits.loads
        if load.polynomials and (curve := load.law)
    }
    if not laws:
        raise InputError(f"{path}: no load has determined constants, so there is no law to use")
    return laws


def _bytes_of(path: str | os.PathLike[str]) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be opened ({error.strerror})") from None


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
