"""A paragraph on the method, from what the study really did and found, for the user to adapt."""

from collections.abc import Iterator

from smawire import __version__
from smawire.model.columns import flags_of, has_flag
from smawire.model.diagnostics import ABSENT, CORRECTED, Diagnostics
from smawire.model.fits import FROM_VACUUM, LoadFit
from smawire.model.results import Analysis
from smawire.output import text
from smawire.phrases import counted, listed, load_name, power_of_ten, span, torr_text, wire_name
from smawire.physics.air import ZERO_C
from smawire.physics.correlation import NORMAL_95
from smawire.settings.params import Params


def methods(found: Analysis, params: Params, diagnostics: Diagnostics) -> str:
    label = text.DATA_LABELS[found.fits.data]
    mark = [f"[These results are from {label}.]"] * bool(label)
    if not found.points.nu[found.points.hottest].notna().any():
        return " ".join([*mark, "No run in air has a usable step yet."])
    return " ".join(
        [
            *mark,
            *_rig(found, params),
            *_left_out(diagnostics),
            *_reduction(found, params),
            *_corrections(diagnostics),
            *_results(found, params),
            *diagnostics.where_it_holds,
            *_benchmark(diagnostics),
            *_verdicts(found),
            f"The data were reduced with smawire {__version__}.",
        ]
    )


def _rig(found: Analysis, params: Params) -> Iterator[str]:
    top, wire, tc = found.points[found.points.hottest], params.wire, params.thermocouple
    torr = span(map(torr_text, (top.pressure_level_pa.min(), top.pressure_level_pa.max())))
    angles = span(f"{angle:g}°" for angle in (top.angle_level_deg.min(), top.angle_level_deg.max()))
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
    gauges_mm = {load: wire.gauge_mm_at(load) for load in sorted(set(top.load_mpa))}
    gauge = listed(f"{mm:g} mm at {load:g} MPa" for load, mm in gauges_mm.items())
    if len(set(gauges_mm.values())) == 1:
        gauge = f"{max(gauges_mm.values()):g} mm"
    yield f"Its power was measured over {gauge}, and its temperature by {sensor}."
    if not found.runs.already_steady.all():
        yield (
            f"A step of current counted as steady if the temperature in °C varied by less than "
            f"{100 * params.steady.tolerance:g} % over its last {params.steady.readings} readings."
        )
    yield (
        "The hottest steady steps were at "
        f"{span(f'{k - ZERO_C:.0f}' for k in (top.wire_k.min(), top.wire_k.max()))} °C."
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


def _left_out(diagnostics: Diagnostics) -> Iterator[str]:
    each = "; ".join(f"{run} ({why})" for run, why in diagnostics.left_out.items())
    yield f"These runs were left out: {each}." if each else "No run was left out."


def _corrections(diagnostics: Diagnostics) -> Iterator[str]:
    for opening, is_made in (("Nu was corrected", True), ("No correction was made", False)):
        each = [
            f"{bias.cause} ({bias.size})"
            for bias in diagnostics.biases
            if bias.cause and bias.status != ABSENT and (bias.status == CORRECTED) == is_made
        ]
        if each:
            yield f"{opening} for {listed(each, 'and' if is_made else 'or')}."
    yield "Each of these percentages is the error in Nu if that effect is left in."


def _results(found: Analysis, params: Params) -> Iterator[str]:
    points = found.points
    if fitted := [load for load in reversed(found.fits.loads) if load.polynomials]:
        is_all = params.fit.steps == "all"
        steps = "every steady step" if is_all else "the hottest steady step of each run"
        if len(out := points["flags"][has_flag(points, "left_out")]):
            flags = listed(filter(flags_of(out).__contains__, params.fit.leave_out), "or")
            steps += f", without {counted(len(out), 'point')} flagged {flags}"
        yield (
            f"Nu = A + C·Ra^n was fitted to {steps}, with constants that are polynomials in the "
            "angle φ in radians."
        )
        yield from map(_law, fitted)
    interval = 100 * NORMAL_95 * (points.u_nu / points.nu)[points.hottest].median()
    yield (
        "Uncertainties were propagated linearly (JCGM 100); the median 95 % interval of a point's "
        f"Nu is ±{interval:.1f} %, without any bias that was not corrected."
    )


def _benchmark(diagnostics: Diagnostics) -> Iterator[str]:
    was_corrected = any(bias.status == CORRECTED for bias in diagnostics.biases)
    each = [
        f"{gap.own} ({load_name(gap.load_mpa)}, {counted(gap.own.points, 'point')}"
        + (f"; {gap.as_read} before the corrections)" if was_corrected and gap.as_read else ")")
        for gap in diagnostics.gaps
        if gap.angle_deg == 0
    ]
    if each:
        yield (
            "As a benchmark, the horizontal points in dense, open air differ from the law of Fujii "
            f"et al. (1982) by {listed(each)}; the 95 % interval includes that law's own."
        )
    else:
        yield "No benchmark was possible, as no horizontal run was in dense, open air."


def _verdicts(found: Analysis) -> Iterator[str]:
    comparison = found.comparison
    for pairs, verdict in (
        (comparison.pairs, comparison.verdict),
        (comparison.wire_pairs, comparison.wires_verdict),
    ):
        yield from [str(verdict)] * bool(pairs)
        for pair in pairs:
            which = f"{wire_name(pair.load_mpa, pair.diameter_mm)}: " * (len(pairs) > 1)
            yield f"{which}{pair.equivalence.sentence}"


def _law(load: LoadFit) -> str:
    assert load.curve
    tie = ", with A = n imposed" * load.tied + ", which fits poorly" * bool(load.fits_poorly)
    return (
        f"For the {load_name(load.load_mpa)} wire, {text.law_sentence(load, 'unicode')}{tie}, "
        "for Ra from "
        f"{span(map(power_of_ten, load.curve.ra_range))} ({load.points} points, "
        f"{load.rms_percent:.2f} % rms)."
    )
