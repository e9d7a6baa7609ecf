"""Which conditions are done, missing or left out."""

import pandas as pd

from smawire.analysis.levels import with_levels
from smawire.physics.air import VACUUM_PA
from smawire.store import Record

DONE, LEFT_OUT, MISSING = "done", "left out", "missing"


def outcomes(runs: pd.DataFrame, traces: pd.DataFrame, points: pd.DataFrame) -> pd.DataFrame:
    """The runs, with `left_out` holding the reason from whichever stage gave one."""
    later = runs.run.map(traces.set_index("run").left_out).fillna("").astype("str")
    barren = runs.run.isin(points.run[points.hottest & points.nu.isna()])
    later = later.mask(barren, "no positive Nu is left after radiation and corrections")
    return runs.assign(left_out=runs.left_out.where(runs.left_out != "", later))


def coverage(runs: pd.DataFrame) -> Record:
    """Every load is expected at every pressure and angle that any load has."""
    known = runs.dropna(subset=["load_mpa", "pressure_pa"])
    in_air = with_levels(known[known.pressure_pa >= VACUUM_PA].dropna(subset="angle_deg"))
    pressures = sorted(set(in_air.pressure_level_pa), reverse=True)
    angles = sorted(set(in_air.angle_level_deg))
    status: dict[tuple[float, ...], str] = {}
    vacuum = known[known.pressure_pa < VACUUM_PA]
    keys = [
        *zip(in_air.load_mpa, in_air.pressure_level_pa, in_air.angle_level_deg, strict=True),
        *zip(vacuum.load_mpa, strict=True),
    ]
    for key, reason in zip(keys, [*in_air.left_out, *vacuum.left_out], strict=True):
        status[key] = status.get(key, LEFT_OUT) if reason else DONE
    loads = [
        {
            "load_mpa": load,
            "vacuum": status.get((load,), MISSING),
            "cells": [
                [status.get((load, p, angle), MISSING) for angle in angles] for p in pressures
            ],
        }
        for load in sorted(set(known.load_mpa), reverse=True)
    ]
    return {"pressures_pa": pressures, "angles_deg": angles, "loads": loads}
