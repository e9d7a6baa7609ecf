"""The few lines that end a run."""

from collections.abc import Iterator

from smawire.model.comparison import Comparison
from smawire.model.diagnostics import (
    DONE,
    LEFT_OUT,
    MISSING,
    Bias,
    Coverage,
    Diagnostics,
    LoadCoverage,
)
from smawire.model.fits import Fits
from smawire.output import text
from smawire.output.sentences import say
from smawire.phrases import counted, load_name, ra_text, torr_text, wire_name

_SIGNS = {DONE: "#", LEFT_OUT: "x", MISSING: "."}


def summary(fits: Fits, comparison: Comparison, diagnostics: Diagnostics) -> list[str]:
    lines = [*_about_the_data(fits, diagnostics), "", *_laws(fits), "", say(comparison.verdict)]
    for pair in comparison.pairs:
        which = f"{pair.load_mpa:g} MPa: " if len(comparison.pairs) > 1 else ""
        lines.append(which + say(pair.equivalence.sentence))
    if comparison.wires_verdict:
        lines += ["", say(comparison.wires_verdict)]
    for pair in comparison.wire_pairs:
        which = wire_name(pair.load_mpa, pair.diameter_mm)
        lines.append(f"{which}: {say(pair.equivalence.sentence)}")
    lines += ["", *_coverage(diagnostics.coverage), "", *_biases(diagnostics.biases)]
    return lines + [f"warning: {say(warning)}" for warning in diagnostics.warnings]


def _about_the_data(fits: Fits, diagnostics: Diagnostics) -> list[str]:
    runs = diagnostics.runs
    lines = [f"{runs - len(diagnostics.left_out)} of {counted(runs, 'run')} reduced."]
    if label := text.DATA_LABELS[fits.data]:
        lines.append(f"These results are from {label}.")
    if fits.data == "partly simulated":
        lines.append('Some of the logs have a line at the top that starts with "simulated".')
    if diagnostics.sample_ignored:
        lines.append("The sample in data/raw/simulated is ignored, as there is other data.")
    if note := text.method_note(fits):
        lines.append(f"Method: {note.replace('β', 'beta')}.")
    return lines


def _laws(fits: Fits) -> list[str]:
    lines = []
    for load in reversed(fits.loads):
        each = (f"{wire.emissivity:.3f} ({wire.diameter_mm:g} mm)" for wire in load.wires)
        emissivity = " and ".join(each) if len(load.wires) > 1 else f"{load.emissivity:.3f}"
        about = f"{load_name(load.load_mpa)}: emissivity {emissivity}"
        if load.curve:
            low, high = map(ra_text, load.curve.ra_range)
            about += f", {load.points} points, Ra {low} to {high}, {load.rms_percent:.2f} % rms"
        lines += [about, f"  {text.law_sentence(load, 'plain')}"]
    if any(load.polynomials for load in fits.loads):
        lines.append("  (phi is the angle from horizontal, in radians)")
    return lines


def _biases(biases: tuple[Bias, ...]) -> Iterator[str]:
    if biases:
        yield "How far can I trust this? The most that each known bias does to Nu, if left in:"
        for bias in biases:
            size = text.signed_percent(bias.most_percent, unknown="")
            remedy = bias.setting and f"; set {bias.setting}"
            yield f"  {say(bias.name):<19}{size:>8}  {bias.status}{remedy}"
        yield ""


def _coverage(coverage: Coverage) -> list[str]:
    """The grid, or a sentence if there is no gap to show."""
    loads = coverage.loads
    statuses = {status for load in loads for row in load.cells for status in row}
    if statuses <= {DONE} and all(load.vacuum != LEFT_OUT for load in loads):
        sizes = (
            len({load.load_mpa for load in loads}),
            len(coverage.pressures_pa),
            len(coverage.angles_deg),
        )
        counts = map(counted, sizes, ("load", "pressure", "angle"))
        return ["Coverage: {} at {} and {}, all done.".format(*counts)]
    grids = (line for load in loads for line in _grid(load, coverage))
    return ["Coverage (# done, x left out, . missing)", *grids]


def _grid(load: LoadCoverage, coverage: Coverage) -> Iterator[str]:
    labels = [f"{torr_text(pressure):>3}" for pressure in coverage.pressures_pa]
    yield f"{wire_name(load.load_mpa, load.diameter_mm)} (vacuum run {load.vacuum})"
    yield f"{'torr':>8} " + " ".join(labels)
    for angle, row in zip(coverage.angles_deg, zip(*load.cells, strict=True), strict=True):
        signs = (
            _SIGNS[status].rjust(len(label)) for status, label in zip(row, labels, strict=True)
        )
        yield f"{angle:>4g} deg " + " ".join(signs)
