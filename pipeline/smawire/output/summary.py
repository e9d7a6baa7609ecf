"""The few lines that end a run."""

from collections.abc import Iterator

from smawire.model.comparison import Comparison
from smawire.model.diagnostics import CORRECTED, DONE, LEFT_OUT, MISSING, Coverage, Diagnostics
from smawire.model.fits import Fits
from smawire.output import answers, text
from smawire.phrases import load_name, torr_text, wire_name

_SIGNS = {DONE: "#", LEFT_OUT: "x", MISSING: "."}


def summary(fits: Fits, comparison: Comparison, diagnostics: Diagnostics) -> list[str]:
    label = text.DATA_LABELS[fits.data]
    lines = [answers.about_the_data(fits, diagnostics).replace("β", "beta")]
    lines += [f"These results are from {label}."] * bool(label)
    for load in reversed(fits.loads):
        lines.append(f"{load_name(load.load_mpa)}: {answers.about_the_law(load)}")
        lines.append(f"  {text.law_sentence(load, 'plain')}")
    if any(load.polynomials for load in fits.loads):
        lines.append("  (phi is the angle from horizontal, in radians)")
    lines += [*diagnostics.where_it_holds, answers.benchmark(fits), comparison.verdict.text]
    lines += [comparison.wires_verdict.text] if comparison.wires_verdict else []
    lines += _gaps_in(diagnostics.coverage)
    lines += [
        f"note: {bias.name}: corrected. Left in, this would change Nu by {bias.size}."
        for bias in diagnostics.biases
        if bias.status == CORRECTED and bias.size
    ]
    lines += [f"note: {remark}" for remark in diagnostics.remarks]
    return lines + [f"warning: {warning}" for warning in diagnostics.warnings]


def _gaps_in(coverage: Coverage) -> Iterator[str]:
    """The grid of each wire that has a gap to show."""
    labels = [f"{torr_text(pressure):>3}" for pressure in coverage.pressures_pa]
    for load in coverage.loads:
        if load.vacuum == LEFT_OUT or any(status != DONE for row in load.cells for status in row):
            name = wire_name(load.load_mpa, load.diameter_mm)
            yield f"Coverage, {name} (# done, x left out, . missing; vacuum run {load.vacuum})"
            yield f"{'torr':>8} " + " ".join(labels)
            for angle, row in zip(coverage.angles_deg, zip(*load.cells, strict=True), strict=True):
                signs = map(str.rjust, map(_SIGNS.__getitem__, row), map(len, labels))
                yield f"{angle:>4g} deg " + " ".join(signs)
