"""The few lines that end a run."""

from smawire.output import text
from smawire.phrases import counted, load_name, ra_text, torr_text
from smawire.store import Record

_SIGNS = {"done": "#", "left out": "x", "missing": "."}


def summary(fits: Record, comparison: Record, diagnostics: Record, reports: str) -> list[str]:
    runs = diagnostics["runs"]
    lines = [f"{runs - len(diagnostics['left_out'])} of {counted(runs, 'run')} reduced."]
    if label := text.DATA_LABELS[fits["data"]]:
        lines.append(f"These results are from {label}.")
    if fits["data"] == "partly simulated":
        lines.append('Some of the logs have a line at the top that starts with "simulated".')
    if diagnostics["sample_ignored"]:
        lines.append("The sample in data/raw/simulated is ignored, as there is other data.")
    if note := text.method_note(fits):
        lines.append(f"Method: {note.replace('β', 'beta')}.")
    lines.append("")
    for load in reversed(fits["loads"]):
        about = f"{load_name(load['load_mpa'])}: emissivity {load['emissivity']:.3f}"
        if load["curve"]:
            low, high = map(ra_text, load["curve"]["ra_range"])
            about += (
                f", {load['points']} points, Ra {low} to {high}, {load['rms_percent']:.2f} % rms"
            )
        lines += [about, f"  {text.law_sentence(load, 'plain')}"]
    if any(load["polynomials"] for load in fits["loads"]):
        lines.append("  (phi is the angle from horizontal, in radians)")
    lines += ["", comparison["verdict"]]
    for pair in comparison["pairs"]:
        which = f"{pair['load_mpa']:g} MPa: " if len(comparison["pairs"]) > 1 else ""
        lines.append(which + pair["equivalence"]["sentence"])
    lines += ["", *coverage_grid(diagnostics["coverage"])]
    lines += ["", *(f"warning: {warning}" for warning in diagnostics["warnings"])]
    return [*lines, "", f"Tables and figures are in {reports}; start with report.html."]


def coverage_grid(coverage: Record) -> list[str]:
    """The grid, or a sentence if there is no gap to show."""
    loads, pressures, angles = coverage["loads"], coverage["pressures_pa"], coverage["angles_deg"]
    statuses = {status for load in loads for row in load["cells"] for status in row}
    if statuses <= {"done"} and all(load["vacuum"] != "left out" for load in loads):
        sizes = (
            counted(len(loads), "load"),
            counted(len(pressures), "pressure"),
            counted(len(angles), "angle"),
        )
        return ["Coverage: {} at {} and {}, all done.".format(*sizes)]
    lines = ["Coverage (# done, x left out, . missing)"]
    labels = [torr_text(pressure) for pressure in pressures]
    for load in loads:
        lines.append(f"{load_name(load['load_mpa'])} (vacuum run {load['vacuum']})")
        lines.append(f"{'torr':>8} " + " ".join(f"{label:>3}" for label in labels))
        for column, angle in enumerate(angles):
            signs = (
                _SIGNS[row[column]].rjust(max(len(label), 3))
                for row, label in zip(load["cells"], labels, strict=True)
            )
            lines.append(f"{angle:>4g} deg " + " ".join(signs))
    return lines
