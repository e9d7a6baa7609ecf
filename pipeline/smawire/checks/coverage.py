"""Which conditions are done, missing or left out."""

import pandas as pd

from smawire.model.diagnostics import DONE, LEFT_OUT, MISSING, Coverage, LoadCoverage
from smawire.model.findings import Finding
from smawire.model.levels import with_levels
from smawire.physics.air import VACUUM_PA
from smawire.reduction.inputs import is_of_wire, wires_of

_NO_NU = Finding("no_nu", "no positive Nu is left after radiation and corrections")


def outcomes(runs: pd.DataFrame, traces: pd.DataFrame, points: pd.DataFrame) -> pd.DataFrame:
    """Return the runs, with `left_out` holding the reason from the first stage that gave one.

    `runs` and `traces` need the columns run and left_out, and `points` needs run, hottest and nu.
    """
    later_reasons = dict(zip(traces.run, traces.left_out, strict=True))
    for run in points.run[points.hottest & points.nu.isna()]:
        later_reasons[run] = _NO_NU
    reasons = [
        reason or later_reasons.get(run)
        for run, reason in zip(runs.run, runs.left_out, strict=True)
    ]
    return runs.assign(left_out=pd.Series(reasons, runs.index, object))


def coverage(runs: pd.DataFrame) -> Coverage:
    """Return the status of every wire and load at every pressure and angle that any run has.

    `runs` comes from `outcomes`, and needs load_mpa, diameter_mm, pressure_pa and angle_deg.
    """
    diameters_mm = set(runs.diameter_mm.dropna())
    if len(diameters_mm) == 1:  # a run that could not be read is of that wire too
        runs = runs.assign(diameter_mm=min(diameters_mm))
    runs = runs.dropna(subset=["load_mpa", "diameter_mm", "pressure_pa"])
    in_vacuum = runs[runs.pressure_pa < VACUUM_PA]
    in_air = with_levels(runs[runs.pressure_pa >= VACUUM_PA].dropna(subset="angle_deg"))
    pressures_pa = sorted(set(in_air.pressure_level_pa), reverse=True)
    angles_deg = sorted(set(in_air.angle_level_deg))

    loads = []
    for load_mpa, diameter_mm in reversed(wires_of(runs)):
        air_runs = in_air[is_of_wire(in_air, load_mpa, diameter_mm)]
        vacuum_runs = in_vacuum[is_of_wire(in_vacuum, load_mpa, diameter_mm)]
        loads.append(
            LoadCoverage(
                load_mpa=load_mpa,
                vacuum=_status(list(vacuum_runs.left_out)),
                cells=_grid(air_runs, pressures_pa, angles_deg),
                diameter_mm=diameter_mm if len(diameters_mm) > 1 else None,
            )
        )
    return Coverage(pressures_pa, angles_deg, loads)


def _grid(
    runs: pd.DataFrame, pressures_pa: list[float], angles_deg: list[float]
) -> list[list[str]]:
    """Return the status of one wire's runs, with a row for each pressure and a cell per angle."""
    reasons = runs.left_out.to_numpy()
    rows = []
    for pressure_pa in pressures_pa:
        at_pressure = runs.pressure_level_pa.to_numpy() == pressure_pa
        cells = [at_pressure & (runs.angle_level_deg.to_numpy() == angle) for angle in angles_deg]
        rows.append([_status(list(reasons[in_cell])) for in_cell in cells])
    return rows


def _status(reasons_left_out: list[Finding | None]) -> str:
    """Return the status of one condition, given for each of its runs why it was left out."""
    if not reasons_left_out:
        return MISSING
    return LEFT_OUT if all(reasons_left_out) else DONE
