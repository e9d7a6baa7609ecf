"""Words that several outputs share: labels, equations, numbers, and safe cells for spreadsheets."""

import re

from smawire.model.fits import Fits, LoadFit
from smawire.phrases import listed, superscript
from smawire.physics.correlation import AngleLaw
from smawire.physics.notation import NOTATIONS

# What a result is marked with, by the kind of its data. Measured data have no mark.
DATA_LABELS = {
    "measured": "",
    "simulated": "simulated data, not a measurement",
    "partly simulated": "partly simulated data",
    "published": "from the published equations",
}
# Each completes "the points marked for ...". The flag of a correction has that correction's words.
_FLAGS_IN_WORDS = {
    "jar": "conduction to the wall",
    "emissivity_range": "an impossible emissivity",
    "outlier": "lying far off the fit",
    "radiation": "a large share of radiation",
    "stopped_early": "a low temperature",
    "transformation": "the phase transformation",
}
_E_NOTATION = re.compile(r"(?<=\d)e([-+]?\d+)\b")
_HYPHEN_AS_MINUS = re.compile(r"(?<!\w)-(?=\d)")


def typeset(sentences: str) -> str:
    """Return the sentences with their numbers written for print.

    >>> typeset("-1.8 % at Ra = 2.8e-05")
    '−1.8 % at Ra = 2.8×10⁻⁵'
    """
    with_powers = _E_NOTATION.sub(lambda match: f"×10{superscript(int(match[1]))}", sentences)
    return _HYPHEN_AS_MINUS.sub("−", with_powers)


def flag_in_words(flag: str) -> str:
    """Return what a flag stands for, to complete "the points marked for ..."."""
    from smawire.reduction.corrections import CORRECTIONS  # slow to load, and seldom needed

    for correction in CORRECTIONS:
        if correction.name == flag:
            return correction.cause
    return _FLAGS_IN_WORDS.get(flag, flag)


def law_sentence(load: LoadFit, notation: str) -> str:
    """Return the load's equation in "plain", "unicode" or "html" notation, or why it has none."""
    if load.determined_law:
        return load.determined_law.equation(notation)
    if load.curve:
        return "A, C and n are undetermined"
    return "no fit: too few points"


def symbols(fits: Fits, notation: str) -> str:
    """Return what the symbols in the study's equations mean, or "" if it has no equation."""
    laws = [load.determined_law for load in fits.loads if load.determined_law]
    if not laws:
        return ""
    sentences = f"Here {NOTATIONS[notation].phi} is the angle from the horizontal, in radians."
    if any(law.depends_on_length for law in laws):
        sentences += " D is the wire's diameter, and L is its length between the clamps."
    return sentences


def held_coefficients(law: AngleLaw) -> str:
    """Return a sentence on the coefficients of the law that were held, and not fitted."""
    if len(law.held) == 1:
        held = f"{law.held[0]} is held at its computed value"
    else:
        held = f"{listed(law.held)} are held at their computed values"
    return f"The points cannot fix the whole vertical part of the law, so {held}."


def method_note(fits: Fits) -> str:
    """Return how the reduction departs from the paper's, to be printed with each result.

    It is a phrase such as "corrected for drift, every steady step", or "" if there is nothing.
    """
    method = fits.method
    corrected_for = list(method.corrected_for)
    if not corrected_for:  # the files of earlier releases have only the switches
        corrected_for = [name for name, value in vars(method).items() if value is True]

    departures = []
    if corrected_for:
        departures.append(f"corrected for {listed(corrected_for)}")
    if method.rarefaction:
        departures.append("continuum Nu")
    if method.expansion == "film":
        departures.append("β at the film temperature")
    if method.steps == "all":
        departures.append("every steady step")
    if method.leave_out:
        causes = listed((flag_in_words(flag) for flag in method.leave_out), "or")
        departures.append(f"without the points marked for {causes}")
    return ", ".join(departures)


def spreadsheet_safe(cell: str) -> str:
    """Return the text, with an apostrophe in front if a spreadsheet would take it as a formula."""
    if cell.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{cell}"
    return cell
