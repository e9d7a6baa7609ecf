"""A paragraph on the method, from the study's own settings and results, for the user to adapt."""

from collections.abc import Iterable, Iterator

from smawire import __version__
from smawire.model.fits import FROM_VACUUM, LoadFit
from smawire.model.results import Analysis
from smawire.output import text
from smawire.output.sentences import say
from smawire.output.text import listed
from smawire.phrases import counted, load_name, power_of_ten, torr_text, wire_name
from smawire.physics.air import ZERO_C
from smawire.physics.power_law import NORMAL_95
from smawire.settings.params import Params

_CORRECTIONS = {
    "leads": "conduction along the thermocouple's leads",
    "pickup": "pickup of the drive voltage by the junction",
    "clamps": "conduction to the clamps",
    "drift": "the heat stored in a wire that was still warming",
    "rarefaction": "the temperature jump of rarefied air",
}


def methods(found: Analysis, params: Params, diagnostics: object = None) -> str:
    label = text.DATA_LABELS[found.fits.data]
    mark = [f"[These results are from {label}.]"] * bool(label)
    if not found.points.nu[found.points.hottest].notna().any():
        return " ".join([*mark, "No run in air has a usable step yet."])
    parts = (
        _rig(found, params),
        _reduction(found, params),
        _corrections(params),
        _results(found, params),
    )
    return " ".join([*mark, *(sentence for part in parts for sentence in part)])


def _span(ends: Iterable[str]) -> str:
    return " to ".join(dict.fromkeys(ends))


def _rig(found: Analysis, params: Params) -> Iterator[str]:
    top, wire, tc = found.points[found.points.hottest], params.wire, params.thermocouple
    torr = _span(map(torr_text, (top.pressure_level_pa.min(), top.pressure_level_pa.max())))
    angles = _span(
        f"{angle:g}°" for angle in (top.angle_level_deg.min(), top.angle_level_deg.max())
    )
    yield (
        f"Wire of {listed(f'{mm:g}' for mm in sorted(set(top.diameter_mm), reverse=True))} mm "
        "diameter, "
        f"{wire.length_mm:g} mm long between its clamps, was heated by direct current in air at "
        f"{torr} torr, "
        f"at {angles} from horizontal, under "
        f"{listed(f'{mpa:g}' for mpa in sorted(set(top.load_mpa)))} MPa "
        f"({counted(len(top), 'run')})."
    )
    sensor = "a sensor taken to have no leads"
    if params.by_resistance:
        sensor = (
            f"its resistance ({params.resistance.per_k:g} per kelvin at "
            f"{params.resistance.at_c:g} °C), extrapolated to zero power in each run"
        )
    elif params.has_leads:
        sensor = f"a type {tc.type.upper()} thermocouple of {tc.lead_diameter_mm:g} mm wire"
    yield (
        f"Its power was measured over {wire.gauge_length_mm:g} mm, and its temperature by {sensor}."
    )
    if not found.runs.already_steady.all():
        yield (
            f"A step of current counted as steady if the temperature in °C varied by less than "
            f"{100 * params.steady.tolerance:g} % over its last {params.steady.readings} readings."
        )
    yield (
        "The hottest steady steps were at "
        f"{_span(f'{k - ZERO_C:.0f}' for k in (top.wire_k.min(), top.wire_k.max()))} °C."
    )


def _reduction(found: Analysis, params: Params) -> Iterator[str]:
    each = (
        f"{wire.emissivity:.3f} "
        f"({wire_name(load.load_mpa, wire.diameter_mm if len(load.wires) > 1 else None)}"
        f"{'' if wire.source == FROM_VACUUM else ', assumed'})"
        for load in reversed(found.fits.loads)
        for wire in load.wires
    )
    measured = any(load.emissivity_source == FROM_VACUUM for load in found.fits.loads)
    yield (
        f"Following Eisakhani et al. (2011), radiation was subtracted with an effective emissivity"
        f"{', measured in vacuum,' * measured} of "
        f"{listed(list(each) or ['the values in fits.json'])}."
    )
    yield (
        "The properties of air were taken at the film temperature, and β at the "
        f"{params.air.expansion} temperature."
    )


def _corrections(params: Params) -> Iterator[str]:
    applies = {"leads": params.has_leads, "pickup": not params.by_resistance}
    names = [name for name in _CORRECTIONS if applies.get(name, True)]
    if on := [_CORRECTIONS[name] for name in names if getattr(params.corrections, name)]:
        yield f"Corrections were made for {listed(on)}."
    if off := [_CORRECTIONS[name] for name in names if not getattr(params.corrections, name)]:
        yield f"No correction was made for {listed(off, 'or')}."


def _results(found: Analysis, params: Params) -> Iterator[str]:
    top = found.points[found.points.hottest]
    if fitted := [load for load in reversed(found.fits.loads) if load.polynomials]:
        steps = (
            "every steady step"
            if params.fit.steps == "all"
            else "the hottest steady step of each run"
        )
        without = (
            f", without points flagged {listed(params.fit.leave_out, 'or')}"
            if params.fit.leave_out
            else ""
        )
        yield (
            f"Nu = A + C·Ra^n was fitted to {steps}{without}, with constants that are "
            "polynomials in the angle φ in radians."
        )
        yield from map(_law, fitted)
    yield (
        "Uncertainties were propagated linearly (JCGM 100); the median 95 % interval of a "
        "point's Nu is "
        f"±{100 * NORMAL_95 * (top.u_nu / top.nu).median():.1f} %, without any bias that was not "
        "corrected."
    )
    if found.comparison.pairs:
        yield say(found.comparison.verdict)
    if found.comparison.wire_pairs:
        yield say(found.comparison.wires_verdict)
    yield f"The data were reduced with smawire {__version__}."


def _law(load: LoadFit) -> str:
    assert load.curve
    tie = ", with A = n imposed" * load.tied + ", which fits poorly" * bool(load.fits_poorly)
    return (
        f"For the {load_name(load.load_mpa)} wire, {text.law_sentence(load, 'unicode')}{tie}, "
        "for Ra from "
        f"{_span(map(power_of_ten, load.curve.ra_range))} ({load.points} points, "
        f"{load.rms_percent:.2f} % rms)."
    )
