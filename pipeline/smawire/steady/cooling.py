"""The time constant of a run's cooling curve, below the transformation."""

import numpy as np

from smawire.physics import Array
from smawire.physics.air import ZERO_C
from smawire.settings.params import Material

_RISE_K = (3.0, 20.0)  # lower, thermocouple offsets take over; higher, h varies too much
_MARGIN_K = 3.0  # real transformations tail off past their nominal finish


def cooling_constant(
    time_s: Array, wire_c: Array, ambient_k: float, material: Material
) -> tuple[float, float]:
    """τ and the temperature it applies at; NaN if under four readings are in range."""
    rise = wire_c + ZERO_C - ambient_k
    highest = _RISE_K[1]
    if material.latent_heat_j_kg:
        highest = min(highest, material.cooling_c[1] - _MARGIN_K + ZERO_C - ambient_k)
    cooled = np.maximum.accumulate(rise < _RISE_K[0])
    inside = (rise < highest) & ~cooled
    time_s, rise = time_s[inside], rise[inside]
    while len(rise) >= 4 and rise[0] > 1.3 * rise[-1]:
        top = min(max(int(np.sum(rise > 0.75 * rise[0])), 2), len(rise) - 2)
        # A warmer wire cools faster. If it does not, latent heat is still being given off:
        # the transformation ends lower than the setting says, as it does under less stress.
        if _decay(time_s[:top], rise[:top])[0] > 0.97 * _decay(time_s[top:], rise[top:])[0]:
            rate, typical_rise = _decay(time_s, rise)
            return 1 / rate if rate > 0 else np.nan, ambient_k + typical_rise
        time_s, rise = time_s[top // 2 :], rise[top // 2 :]
    return np.nan, np.nan


def _decay(time_s: Array, rise: Array) -> tuple[float, float]:
    """1/τ from a line through ln(rise), and the rise at which that rate applies."""
    weights = rise**2 / (rise @ rise)  # even noise on the rise is uneven on its logarithm
    time_s = time_s - weights @ time_s
    rate = -(weights * time_s) @ np.log(rise) / (weights @ time_s**2)
    # The fitted slope is an average of local ones, weighted most towards the middle.
    local = -np.cumsum(weights * time_s)[:-1] * np.diff(time_s)
    return rate, local @ (rise[1:] + rise[:-1]) / 2 / local.sum()
