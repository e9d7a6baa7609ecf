"""Which conditions are done, missing or left out."""

import pandas as pd

from smawire.model.diagnostics import DONE, LEFT_OUT, MISSING, Coverage, LoadCoverage
from smawire.model.findings import Finding
from smawire.model.levels import with_levels
from smawire.physics.air import VACUUM_PA


def outcomes(runs: pd.DataFrame, traces: pd.DataFrame, points: pd.DataFrame) -> pd.DataFrame:
    """The runs, with `left_out` holding the reason from whichever stage gave one."""
    later = dict(zip(traces.run, traces.left_out, strict=True))
    no_nu = Finding("no_nu", "no positive Nu is left after radiation and corrections")
    later |= dict.fromkeys(points.run[points.hottest & points.nu.isna()], no_nu)
    reasons = [why or later.get(run) for run, why in zip(runs.run, runs.left_out, strict=True)]
    return runs.assign(left_out=pd.Series(reasons, runs.index, object))


def coverage(runs: pd.DataFrame) -> Coverage:
    """Every load of every wire is expected at every pressure and angle that any has."""
    diameters = set(runs.diameter_mm.dropna())
    if len(diameters) == 1:  # a run that could not be read is of that wire too
        runs = runs.assign(diameter_mm=min(diameters))
    known = runs.dropna(subset=["load_mpa", "diameter_mm", "pressure_pa"])
    in_air = with_levels(known[known.pressure_pa >= VACUUM_PA].dropna(subset="angle_deg"))
    pressures = sorted(set(in_air.pressure_level_pa), reverse=True)
    angles = sorted(set(in_air.angle_level_deg))
    status: dict[tuple[float, ...], str] = {}
    vacuum = known[known.pressure_pa < VACUUM_PA]
    keys = [
        *zip(
            in_air.load_mpa,
            in_air.diameter_mm,
            in_air.pressure_level_pa,
            in_air.angle_level_deg,
            strict=True,
        ),
        *zip(vacuum.load_mpa, vacuum.diameter_mm, strict=True),
    ]
    for key, reason in zip(keys, [*in_air.left_out, *vacuum.left_out], strict=True):
        status[key] = status.get(key, LEFT_OUT) if reason else DONE
    loads = [
        LoadCoverage(
            load,
            status.get((load, mm), MISSING),
            [[status.get((load, mm, p, angle), MISSING) for angle in angles] for p in pressures],
            mm if len(diameters) > 1 else None,
        )
        for load, mm in sorted(
            set(zip(known.load_mpa, known.diameter_mm, strict=True)), reverse=True
        )
    ]
    return Coverage(pressures, angles, loads)
