"""Nominal pressures and angles: a gauge never reads the same twice."""

import numpy as np
import pandas as pd

from smawire.physics import Array


def _levels(values: Array, keys: Array, width: float) -> Array:
    """Each value replaced by the median of those whose keys lie within `width` of the lowest."""
    order = np.argsort(keys, kind="stable")
    ordered, nominal, start = keys[order], np.empty(len(values)), 0
    while start < len(order):
        stop = max(int(np.searchsorted(ordered, ordered[start] + width, "right")), start + 1)
        nominal[order[start:stop]] = values[order[(start + stop - 1) // 2]]
        start = stop
    return nominal


def with_levels(frame: pd.DataFrame) -> pd.DataFrame:
    pressure, angle = frame.pressure_pa.to_numpy(float), frame.angle_deg.to_numpy(float)
    return frame.assign(
        pressure_level_pa=_levels(pressure, np.log(pressure), 0.06),
        angle_level_deg=_levels(angle, angle, 2.0),
    )


def pressure_for_one_mm(points: pd.DataFrame) -> Array:
    """The pressure at which a 1 mm wire would have the same Ra, which goes with P²·D³."""
    return (points.pressure_level_pa * points.diameter_mm**1.5).to_numpy()
