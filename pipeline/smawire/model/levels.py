"""Which pressures, and which angles, count as the same. A gauge never reads the same twice."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from smawire.physics import Array
from smawire.physics.air import VACUUM_PA

SAME_PRESSURE = 0.06  # the widest group, in ln(pressure): about 6 %, so 700 and 760 torr differ
SAME_ANGLE_DEG = 2.0  # the widest group of angles


def same_pressure_groups(pressure_pa: ArrayLike) -> Array:
    """Return a group number for each pressure. Those with one number are the same pressure.

    The numbers start at 0 and rise with the pressure. No group spans more than about 6 %, and
    groups are parted at the widest gaps, so two close readings stay together. All the pressures
    that count as vacuum make one group.
    """
    return _groups(log_pressure(pressure_pa), SAME_PRESSURE)


def log_pressure(pressure_pa: ArrayLike) -> Array:
    """Return ln(pressure in Pa), with one value, far below all others, for every vacuum."""
    pressure_pa = np.asarray(pressure_pa, dtype=float)
    return np.log(np.where(pressure_pa < VACUUM_PA, VACUUM_PA / 1000, pressure_pa))


def with_levels(frame: pd.DataFrame) -> pd.DataFrame:
    """Return the frame with each row's nominal pressure and angle: the medians of their groups.

    It needs the columns pressure_pa and angle_deg, and adds pressure_level_pa and angle_level_deg.
    """
    pressure_pa = frame.pressure_pa.to_numpy(float)
    angle_deg = frame.angle_deg.to_numpy(float)
    return frame.assign(
        pressure_level_pa=_group_medians(pressure_pa, same_pressure_groups(pressure_pa)),
        angle_level_deg=_group_medians(angle_deg, _groups(angle_deg, SAME_ANGLE_DEG)),
    )


def pressure_for_one_mm(points: pd.DataFrame) -> Array:
    """Return the pressure, in Pa, at which a wire of 1 mm would have each point's Ra.

    Ra goes with P²·D³. It needs the columns pressure_level_pa and diameter_mm.
    """
    return (points.pressure_level_pa * points.diameter_mm**1.5).to_numpy()


def _groups(values: Array, width: float) -> Array:
    """Return a group number for each value, such that no group spans more than `width`.

    A group that is too wide is cut at its widest gap, until none is. NaNs make the last group.
    """
    distinct = np.unique(values[~np.isnan(values)])
    group_starts = []
    pending = [distinct] if len(distinct) else []
    while pending:
        group = pending.pop()
        if group[-1] - group[0] <= width:
            group_starts.append(group[0])
        else:
            after_widest_gap = np.diff(group).argmax() + 1
            pending += [group[:after_widest_gap], group[after_widest_gap:]]
    numbers = np.searchsorted(np.sort(group_starts), values, side="right") - 1
    return np.where(np.isnan(values), len(group_starts), numbers)


def _group_medians(values: Array, groups: Array) -> Array:
    """Return, for each value, the median of its group. Of two middle values it takes the lower."""
    medians = np.empty(len(values))
    for group in np.unique(groups):
        members = np.sort(values[groups == group])
        medians[groups == group] = members[(len(members) - 1) // 2]
    return medians
