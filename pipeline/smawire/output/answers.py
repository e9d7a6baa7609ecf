"""The answers that a study gives first. The summary and the report share them."""

from smawire.model.diagnostics import Diagnostics, Gap
from smawire.model.fits import Fits, LoadFit
from smawire.output import text
from smawire.phrases import counted, listed, load_name


def about_the_data(fits: Fits, diagnostics: Diagnostics) -> str:
    """Return a sentence on how many of the runs were reduced, and by which method."""
    reduced_runs = diagnostics.runs - len(diagnostics.left_out)
    method = text.method_note(fits) or "with no correction"
    sentence = f"{reduced_runs} of {counted(diagnostics.runs, 'run')} reduced, {method}."
    if fits.data == "partly simulated":
        sentence += ' Some of the logs have a line at the top that starts with "simulated".'
    return sentence


def about_the_law(load: LoadFit) -> str:
    """Return a phrase on one load's fit, such as "24 points, 0.41 % rms, emissivity 0.630"."""
    facts = []
    if load.curve:
        facts += [f"{load.points} points", f"{load.rms_percent:.2f} % rms"]
    if load.fits_poorly:
        facts.append("a poor fit")
    emissivity = f"{load.emissivity:.3f}"
    if len(load.wires) > 1:
        emissivity = listed(
            f"{wire.emissivity:.3f} ({wire.diameter_mm:g} mm)" for wire in load.wires
        )
    facts.append(f"emissivity {emissivity}")
    return ", ".join(facts)


def benchmark(fits: Fits, diagnostics: Diagnostics) -> str:
    """Return whether the horizontal points have the known Nu, and what else departs from it."""
    gaps = {load.load_mpa: load.benchmark for load in reversed(fits.loads) if load.benchmark}
    if not gaps:
        return "There is no benchmark, as no horizontal run is in dense air and clear of the jar."
    outcome = "met" if all(gap.is_met for gap in gaps.values()) else "missed"
    differences = listed(f"{gap} ({load_name(load_mpa)})" for load_mpa, gap in gaps.items())
    sentence = f"horizontal points in dense air differ from the known Nu by {differences}."

    exceptions = []
    if any(drift.is_significant for drift in diagnostics.drifts.values()):
        exceptions.append("drifts with pressure")
    angles_deg = sorted({gap.angle_deg for gap in departing_gaps(diagnostics)})
    if angles_deg:
        angles = listed(f"{angle_deg:g}°" for angle_deg in angles_deg)
        exceptions.append(f"differs at {angles}")
    if not exceptions:
        return f"The benchmark is {outcome}: {sentence}"
    if outcome == "met":
        return f"The benchmark is only partly met: {sentence} But that gap {listed(exceptions)}."
    return f"The benchmark is missed: {sentence} That gap also {listed(exceptions)}."


def departing_gaps(diagnostics: Diagnostics) -> list[Gap]:
    """Return the benchmarks of the angles that differ from the horizontal beyond their interval."""
    return [gap for gap in diagnostics.gaps if gap.departure and gap.departure.is_significant]
