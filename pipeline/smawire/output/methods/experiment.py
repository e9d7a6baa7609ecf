"""The paragraphs of methods.txt on the rig and the runs."""

import pandas as pd

from smawire.checks.coverage import outcomes
from smawire.model.results import Analysis
from smawire.phrases import counted, listed, span, torr_text
from smawire.physics.air import VACUUM_PA, ZERO_C
from smawire.settings.params import Params

# Why a run was left out, in words for a paper, by the kind of its finding.
_EXCLUDED = "excluded by the experimenter"
_COPY = "a copy of another run"
_THERMOCOUPLE_FAULT = "a faulty thermocouple"
_NO_RESULT = "no usable steady step"  # for every other kind
_REASONS = {
    "excluded": _EXCLUDED,
    "identical_copy": _COPY,
    "saved_twice": _COPY,
    "thermocouple_silent": _THERMOCOUPLE_FAULT,
    "thermocouple_wanders": _THERMOCOUPLE_FAULT,
    "thermocouple_ignores_current": _THERMOCOUPLE_FAULT,
    "thermocouple_reversed": _THERMOCOUPLE_FAULT,
    "aborted": "stopped before the wire was hot",
}


def rig(hottest_steps: pd.DataFrame, params: Params) -> str:
    """Return the paragraph on the wire, and on how its power and its temperature were measured.

    `hottest_steps` needs the columns diameter_mm and load_mpa.
    """
    diameters_mm = sorted(set(hottest_steps.diameter_mm), reverse=True)
    diameters = listed(f"{diameter_mm:g} mm" for diameter_mm in diameters_mm)
    if len(diameters_mm) == 1:
        wires = f"A wire of {diameters} diameter was"
    else:
        wires = f"Wires of {diameters} diameter were"
    gauge_length = _gauge_length(sorted(set(hottest_steps.load_mpa)), params)
    return (
        f"{wires} held between clamps {params.wire.length_mm:g} mm apart, and heated by direct "
        f"current. The electrical power was measured over a gauge length of {gauge_length}. "
        f"{_thermometer(params)}"
    )


def _gauge_length(loads_mpa: list[float], params: Params) -> str:
    """Return "450 mm", or the length at each load if they differ."""
    lengths_mm = {load_mpa: params.wire.gauge_mm_at(load_mpa) for load_mpa in loads_mpa}
    if len(set(lengths_mm.values())) == 1:
        return f"{lengths_mm[loads_mpa[0]]:g} mm"
    return listed(f"{lengths_mm[load_mpa]:g} mm at {load_mpa:g} MPa" for load_mpa in loads_mpa)


def _thermometer(params: Params) -> str:
    """Return the sentence on how the wire's temperature was measured."""
    if params.by_resistance:
        return (
            "The wire's temperature was found from its resistance, with a temperature coefficient "
            f"of {params.resistance.per_k:g} per kelvin at {params.resistance.at_c:g} °C. In each "
            "run, the resistance was extrapolated to zero power, where the wire is at the ambient "
            "temperature."
        )
    if params.has_leads:
        thermocouple = params.thermocouple
        return (
            f"The wire's temperature was measured with a type {thermocouple.type.upper()} "
            f"thermocouple, whose leads were {thermocouple.lead_diameter_mm:g} mm in diameter."
        )
    return "The sensor of the wire's temperature was taken to draw no heat from the wire."


def left_out_runs(analysis: Analysis) -> dict[str, str]:
    """Return why each run that gave no result was left out, by the run's name."""
    all_runs = outcomes(analysis.runs, analysis.traces, analysis.points)
    reasons = {}
    for name, finding in zip(all_runs.run, all_runs.left_out, strict=True):
        if finding:
            reasons[name] = _REASONS.get(finding.kind, _NO_RESULT)
    return reasons


def runs(
    analysis: Analysis, hottest_steps: pd.DataFrame, left_out: dict[str, str], params: Params
) -> str:
    """Return the paragraph on the runs: how many, at which conditions, and what counted as steady.

    `hottest_steps` are the hottest points that have a Nu. `left_out` is from `left_out_runs`.
    """
    kept_runs = analysis.runs[~analysis.runs.run.isin(list(left_out))]
    made = f"{counted(len(hottest_steps), 'run')} in air"
    vacuum_runs = int((kept_runs.pressure_pa < VACUUM_PA).sum())
    if vacuum_runs:
        made += f" and {vacuum_runs} in vacuum"
    sentences = [f"The measurements comprised {made}.", _conditions(hottest_steps)]
    if left_out:
        sentences.append(_left_out_counts(left_out))

    if not kept_runs.already_steady.all():
        where = "In the logged runs, a" if kept_runs.already_steady.any() else "A"
        sentences.append(
            f"{where} step of current counted as steady if the wire's temperature in °C varied by "
            f"less than {100 * params.steady.tolerance:g} % over its last "
            f"{params.steady.readings} readings, which were then averaged."
        )
    wire_c = hottest_steps.wire_k - ZERO_C
    temperatures = span([f"{wire_c.min():.0f}", f"{wire_c.max():.0f}"])
    sentences.append(f"At the hottest steady step of each run, the wire was at {temperatures} °C.")
    return " ".join(sentences)


def _conditions(points: pd.DataFrame) -> str:
    """Return a sentence on the points' pressure_level_pa, angle_level_deg and load_mpa."""
    pressures_pa = points.pressure_level_pa
    pressures = span([torr_text(pressures_pa.min()), torr_text(pressures_pa.max())])
    angles_deg = points.angle_level_deg
    angles = span([f"{angles_deg.min():g}°", f"{angles_deg.max():g}°"])
    loads_mpa = sorted(set(points.load_mpa))
    stress = f"under a stress of {listed(f'{load_mpa:g}' for load_mpa in loads_mpa)} MPa"
    if loads_mpa == [0]:
        stress = "free of stress"
    return f"In air at {pressures} torr, the wire lay at {angles} from the horizontal, {stress}."


def _left_out_counts(left_out: dict[str, str]) -> str:
    """Return a sentence that counts the runs that were left out, for each reason."""
    counts = pd.Series(list(left_out.values())).value_counts(sort=False)
    if len(counts) == 1:
        reasons = str(counts.index[0])
    else:
        reasons = "; ".join(f"{reason}: {count}" for reason, count in counts.items())
    if len(left_out) == 1:
        return f"One further run was not used ({reasons})."
    return f"A further {len(left_out)} runs were not used ({reasons})."


def names_of(left_out: dict[str, str]) -> str:
    """Return a line that names each run that was left out, for a paper's supplement."""
    named = "; ".join(f"{name} ({reason})" for name, reason in left_out.items())
    return f"For a supplement, the runs that were left out: {named}."
