"""The few lines that end a run."""

from smawire.model.comparison import Comparison
from smawire.model.diagnostics import (
    CORRECTED,
    DONE,
    LEFT_OUT,
    MISSING,
    Coverage,
    Diagnostics,
    LoadCoverage,
)
from smawire.model.fits import Fits
from smawire.output import answers, text
from smawire.phrases import load_name, torr_text, wire_name

_SIGNS = {DONE: "#", LEFT_OUT: "x", MISSING: "."}


def summary(fits: Fits, comparison: Comparison, diagnostics: Diagnostics) -> list[str]:
    """Return the lines for the console: the laws, the verdicts, then the notes and the warnings."""
    # Many Windows consoles cannot show a β.
    lines = [answers.about_the_data(fits, diagnostics).replace("β", "beta")]
    data_label = text.DATA_LABELS[fits.data]
    if data_label:
        lines.append(f"These results are from {data_label}.")

    for load in reversed(fits.loads):
        lines.append(f"{load_name(load.load_mpa)}: {answers.about_the_law(load)}")
        lines.append(f"  {text.law_sentence(load, 'plain')}")
    symbols = text.symbols(fits, "plain")
    if symbols:
        lines.append(f"  {symbols}")
    lines += diagnostics.where_it_holds
    lines.append(answers.benchmark(fits, diagnostics))

    lines.append(comparison.verdict.text)
    if comparison.wires_verdict:
        lines.append(comparison.wires_verdict.text)
    for load_coverage in diagnostics.coverage.loads:
        if _has_gaps(load_coverage):
            lines += _coverage_grid(load_coverage, diagnostics.coverage)

    for bias in diagnostics.biases:
        if bias.status == CORRECTED and bias.size:
            lines.append(
                f"note: {bias.name}: corrected. Left in, this would change Nu by {bias.size}."
            )
    lines += [f"note: {remark}" for remark in diagnostics.remarks]
    lines += [f"warning: {warning}" for warning in diagnostics.warnings]
    return lines


def _has_gaps(load: LoadCoverage) -> bool:
    """Return whether a condition in air is not done, or the vacuum run was left out."""
    statuses = {status for at_pressure in load.cells for status in at_pressure}
    return load.vacuum == LEFT_OUT or bool(statuses - {DONE})


def _coverage_grid(load: LoadCoverage, coverage: Coverage) -> list[str]:
    """Return the lines of one wire's grid, with a column for each pressure and a row per angle."""
    name = wire_name(load.load_mpa, load.diameter_mm)
    headings = [f"{torr_text(pressure_pa):>3}" for pressure_pa in coverage.pressures_pa]
    lines = [
        f"Coverage, {name} (# done, x left out, . missing; vacuum run {load.vacuum})",
        f"{'torr':>8} " + " ".join(headings),
    ]
    for angle_index, angle_deg in enumerate(coverage.angles_deg):
        signs = []
        for at_pressure, heading in zip(load.cells, headings, strict=True):
            signs.append(_SIGNS[at_pressure[angle_index]].rjust(len(heading)))
        lines.append(f"{angle_deg:>4g} deg " + " ".join(signs))
    return lines
