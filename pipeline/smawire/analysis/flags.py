"""Checks on reduced points. Each gives a mask; none removes a point."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from smawire.params import Params
from smawire.physics import Array, air, balance, losses

DRIFT_PERCENT = 0.5
CLAMP_PERCENT = 1.0
RADIATION_PERCENT = 30.0
JAR_MARGIN = 1.1
RESISTANCE_CHANGE = 0.002
EARLY_SHARE = 0.75


def drifting(points: pd.DataFrame) -> pd.Series:
    """Still warming or cooling, by enough to matter and by more than noise."""
    beyond_noise = points.warming_k_s.abs() > 3 * points.se_warming_k_s
    return beyond_noise & (points.drift_percent.abs() > DRIFT_PERCENT)


def transforming(points: pd.DataFrame, params: Params) -> pd.Series:
    """Inside the stated range; or with its resistance on the move, as the range may be wrong."""
    start, finish = params.material.heating_c
    inside = (points.wire_k - air.ZERO_C).between(start, finish)
    moving = points.resistance_change.abs() > RESISTANCE_CHANGE
    return (inside | moving) & (params.material.latent_heat_j_kg > 0)


def clamp_percent(points: pd.DataFrame, params: Params) -> Array:
    wire = params.wire
    heat_w_m = (points.voltage_v * points.current_a).to_numpy() / wire.gauge_m
    temperatures = points.wire_k.to_numpy(), points.ambient_k.to_numpy()
    total_h = balance.h_from_convection(np.maximum(heat_w_m, 1e-12), wire.diameter_m, *temperatures)
    fin = losses.fin_length(total_h, wire.diameter_m, params.material.conductivity_w_mk)
    return 100 * np.asarray(losses.clamp_share(fin, wire.length_mm / 1000, wire.gauge_m))


def jar_floor(params: Params) -> float:
    return losses.jar_nusselt(params.wire.diameter_m, params.jar_diameter_mm / 1000)


def stopped_early(points: pd.DataFrame) -> pd.Series:
    rise = points.wire_k - points.ambient_k
    return points.hottest & (rise < EARLY_SHARE * rise[points.hottest].median())


def common_checks(points: pd.DataFrame, params: Params) -> dict[str, pd.Series]:
    """The checks that apply in vacuum as well as in air."""
    return {
        "drift": drifting(points) & (not params.corrections.drift),
        "transformation": transforming(points, params),
        "clamps": points.clamp_percent > CLAMP_PERCENT,
    }


def with_flags(points: pd.DataFrame, checks: dict[str, pd.Series]) -> pd.DataFrame:
    flags = points["flags"].tolist() if "flags" in points else [""] * len(points)
    for name, mask in checks.items():
        for row in np.flatnonzero(mask):
            flags[row] += f",{name}" if flags[row] else name
    return points.assign(flags=pd.Series(flags, index=points.index, dtype="str"))


def flags_of(cells: Iterable[str]) -> set[str]:
    return {flag for cell in cells for flag in cell.split(",") if flag}


def has_flag(points: pd.DataFrame, name: str) -> Array:
    return np.array([name in flags.split(",") for flags in points["flags"]], dtype=bool)
