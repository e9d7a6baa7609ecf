"""The answers that a study gives first. The summary, the report and methods.txt share them."""

from smawire.model.diagnostics import Diagnostics
from smawire.model.fits import Fits, LoadFit
from smawire.output import text
from smawire.phrases import counted, listed, load_name


def about_the_data(fits: Fits, diagnostics: Diagnostics) -> str:
    runs, note = diagnostics.runs, text.method_note(fits) or "with no correction"
    words = f"{runs - len(diagnostics.left_out)} of {counted(runs, 'run')} reduced, {note}."
    if diagnostics.sample_ignored:
        words += " The sample is ignored, as there is other data."
    if fits.data == "partly simulated":
        words += ' Some of the logs have a line at the top that starts with "simulated".'
    return words


def about_the_law(load: LoadFit) -> str:
    each = (f"{wire.emissivity:.3f} ({wire.diameter_mm:g} mm)" for wire in load.wires)
    emissivity = listed(each) if len(load.wires) > 1 else f"{load.emissivity:.3f}"
    fit = f"{load.points} points, {load.rms_percent:.2f} % rms, " if load.curve else ""
    return f"{fit}{'a poor fit, ' * bool(load.fits_poorly)}emissivity {emissivity}"


def benchmark(fits: Fits) -> str:
    gaps = {load.load_mpa: load.benchmark for load in reversed(fits.loads) if load.benchmark}
    if not gaps:
        return "There is no benchmark, as no horizontal run is in dense air and clear of the jar."
    each = listed(f"{gap} ({load_name(load)})" for load, gap in gaps.items())
    outcome = "met" if all(gap.is_met for gap in gaps.values()) else "missed"
    return (
        f"The benchmark is {outcome}: horizontal points in dense air differ from the known Nu by "
        f"{each}."
    )
