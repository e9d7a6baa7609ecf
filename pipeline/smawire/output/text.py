"""Results as text: equations, labels, and cells that a spreadsheet will not run."""

from smawire.model.fits import Fits, LoadFit
from smawire.phrases import listed, that_apply
from smawire.physics.paper_laws import leading_load
from smawire.physics.power_law import PowerLaw

_AFFECTED_BY = {
    "jar": "conduction to the wall",
    "rarefaction": "rarefied air",
    "emissivity_range": "an impossible emissivity",
    "outlier": "lying far off the fit",
    "stopped_early": "a low temperature",
}
DATA_LABELS = {
    "measured": "",
    "simulated": "simulated data, not a measurement",
    "partly simulated": "partly simulated data",
    "published": "from the published equations",
}
_NOTATIONS = {
    "plain": ("phi", "^2", "*", "-", "Nu = {A} + {C}*Ra^{n}"),
    "unicode": ("φ", "²", "", "−", "Nu = {A} + {C}·Ra^{n}"),
    "html": ("φ", "²", "", "−", "Nu = {A} + {C}·Ra<sup>{n}</sup>"),
    "latex": (r"\varphi", "^2", "", "-", r"\mathrm{{Nu}} = {A} + {C}\,\mathrm{{Ra}}^{{{n}}}"),
}


def equation(polynomials: PowerLaw, notation: str) -> str:
    phi, squared, times, minus, template = _NOTATIONS[notation]

    def polynomial(coefficients: tuple[float, ...]) -> str:
        powers = ("", times + phi, times + phi + squared)
        terms = "".join(
            f" {minus if value < 0 else '+'} {abs(value):.4f}{power}"
            for value, power in zip(coefficients, powers, strict=False)
        )
        return (
            "(" + terms.removeprefix(" + ").replace(f" {minus} ", minus, coefficients[0] < 0) + ")"
        )

    return template.format(**{name: polynomial(terms) for name, terms in vars(polynomials).items()})


def law_sentence(load: LoadFit, notation: str) -> str:
    if load.polynomials:
        return equation(load.polynomials, notation)
    return "no fit: too few points" if not load.curve else "A, C and n are undetermined"


def method_note(fits: Fits) -> str:
    """Whatever departs from the paper's reduction, to be printed with each result."""
    method = fits.method
    switches = [name for name, value in vars(method).items() if value is True]
    corrected = method.corrected_for or switches  # files of earlier releases have only those
    left_out = [_AFFECTED_BY.get(flag, flag) for flag in method.leave_out]
    departures = {
        f"corrected for {listed(corrected)}": bool(corrected),
        "continuum Nu": method.rarefaction,
        "β at the film temperature": method.expansion == "film",
        "every steady step": method.steps == "all",
        f"without the points marked for {listed(left_out, 'or')}": bool(left_out),
    }
    return ", ".join(that_apply(departures))


def slots(fits: Fits) -> tuple[LoadFit | None, LoadFit | None, list[LoadFit]]:
    """The loads of the paper's Table 1 and Table 2, then any further ones."""
    by_load = {load.load_mpa: load for load in fits.loads}
    fitted = [mpa for mpa, load in by_load.items() if load.curve]
    lead = leading_load(fitted) or leading_load(list(by_load))
    further = [load for mpa, load in by_load.items() if mpa not in (0, lead)]
    return by_load.get(lead or -1), by_load.get(0), further


def further_name(stem: str, load: LoadFit) -> str:
    return f"{stem}_load{load.load_mpa:g}MPa"


def spreadsheet_safe(text: str) -> str:
    """An apostrophe keeps a spreadsheet from taking a name like =1+1 for a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
