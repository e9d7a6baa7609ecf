"""The paragraphs of methods.txt on how the readings became Nu and Ra."""

import pandas as pd

from smawire.model.diagnostics import ABSENT, CORRECTED, NEGLIGIBLE, NOT_SEEN, UNKNOWN, Bias
from smawire.model.fits import FROM_SETTING, FROM_VACUUM, Fits
from smawire.output.methods import references
from smawire.phrases import capital, listed, wire_name
from smawire.physics.correlation import NORMAL_95
from smawire.reduction.corrections import CORRECTIONS
from smawire.settings.params import Params

_EMISSIVITY_SOURCES = {FROM_VACUUM: "was measured in vacuum as", FROM_SETTING: "was assumed to be"}
_BORROWED = "was taken from another load or wire as"  # for every other source


def heat_balance(fits: Fits) -> str:
    """Return the paragraph on radiation, on the properties of air, and on Nu and Ra."""
    sentences = [
        f"Following {references.PAPER.citation}, the radiated heat was subtracted from the "
        "electrical power, and the rest gave the convection coefficient.",
        _emissivities(fits),
        "The Nusselt number Nu and the Rayleigh number Ra are based on the wire's diameter.",
        f"The viscosity and the thermal conductivity of air follow {references.AIR.citation}.",
    ]
    if fits.method.expansion == "film":
        sentences.append("All properties of air were taken at the film temperature.")
    else:
        sentences.append(
            "The expansion coefficient of air was taken at the ambient temperature, and its other "
            "properties at the film temperature."
        )
    return " ".join(sentences)


def _emissivities(fits: Fits) -> str:
    """Return a sentence with the emissivity of each wire at each load, and where it came from."""
    values_by_source: dict[str, list[str]] = {}
    for load in reversed(fits.loads):
        for wire in load.wires:
            name = wire_name(load.load_mpa, wire.diameter_mm if len(load.wires) > 1 else None)
            source = _EMISSIVITY_SOURCES.get(wire.source, _BORROWED)
            values_by_source.setdefault(source, []).append(f"{wire.emissivity:.3f} ({name})")
        if not load.wires:  # the fits of the first release give just one value for a load
            name = wire_name(load.load_mpa, None)
            source = _EMISSIVITY_SOURCES.get(load.emissivity_source, _BORROWED)
            values_by_source.setdefault(source, []).append(f"{load.emissivity:.3f} ({name})")
    clauses = [f"{source} {listed(values)}" for source, values in values_by_source.items()]
    return f"The effective emissivity {', and '.join(clauses)}."


def corrections(biases: tuple[Bias, ...], params: Params) -> list[str]:
    """Return a paragraph on each correction that was made, and one on those that were not."""
    by_flag = {bias.flag: bias for bias in biases}
    paragraphs = []
    for correction in CORRECTIONS:  # in the order in which they were applied
        bias = by_flag.get(correction.name)
        if bias and bias.status == CORRECTED:
            effect = f"Without this correction, the error in Nu would be {bias.size}."
            paragraphs.append(f"{correction.method(params)} {effect}")
    return [*paragraphs, _not_corrected(biases)]


def _not_corrected(biases: tuple[Bias, ...]) -> str:
    """Return the paragraph on the known biases that the rig may have, and that were left in."""
    causes_by_size: dict[str, list[str]] = {}  # so that the negligible ones share a sentence
    not_seen = []
    unknown = []
    for bias in biases:
        if bias.status in (CORRECTED, ABSENT):
            continue
        if bias.status == NOT_SEEN:
            not_seen.append(bias)
        elif bias.status == UNKNOWN:
            unknown.append(bias)
        else:
            causes_by_size.setdefault(bias.size, []).append(bias.cause)

    sentences = _sizes_left_in(causes_by_size)
    if not_seen:
        effects = listed((bias.cause for bias in not_seen), "or")
        sentences.append(f"The hottest steps showed no {effects} beyond their noise.")
    for bias in unknown:
        sentences.append(f"{capital(bias.cause)} could not be assessed, because {bias.size}.")
    return " ".join(sentences)


def _sizes_left_in(causes_by_size: dict[str, list[str]]) -> list[str]:
    """Return sentences that name the causes that were not corrected, and give the size of each."""
    if not causes_by_size:
        return []
    all_causes = [cause for causes in causes_by_size.values() for cause in causes]
    sentences = [f"No correction was made for {listed(all_causes, 'or')}."]
    subject = "At the hottest steps that were kept, the estimated error in Nu"
    if len(causes_by_size) == 1:
        (size,) = causes_by_size
        return [*sentences, f"{subject} is {size}."]
    for size, causes in causes_by_size.items():
        sentences.append(f"{subject} from {listed(causes)} is {size}.")
        subject = "The error"
    return sentences


def uncertainty(points: pd.DataFrame, biases: tuple[Bias, ...]) -> str:
    """Return the paragraph on the uncertainty of a point's Nu.

    `points` needs the columns nu, u_nu, used and hottest. The fitted points count, or the hottest
    steps if nothing was fitted.
    """
    counted_points = points[points.used] if points.used.any() else points[points.hottest]
    half_width_percent = 100 * NORMAL_95 * (counted_points.u_nu / counted_points.nu).median()
    paragraph = (
        f"Uncertainties were propagated linearly, following {references.GUM.citation}. Every ± "
        "value is a 95 % interval. For the Nu of a single point, the median interval is "
        f"±{half_width_percent:.1f} %."
    )
    if any(bias.status not in (CORRECTED, ABSENT, NEGLIGIBLE, NOT_SEEN) for bias in biases):
        paragraph += " The intervals do not include the effects that were not corrected."
    return paragraph


def software(fits: Fits) -> str:
    """Return the sentence that names the program, with the version that made these fits."""
    program = f"smawire {fits.version}" if fits.version else "a release of smawire before 0.4.0"
    if not any(load.curve for load in fits.loads):
        return f"The data were reduced with {program}."
    return (
        f"The data were reduced with {program}, which fits with the lmfit library of "
        f"{references.LMFIT.citation}."
    )
