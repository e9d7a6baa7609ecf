"""The time constant of a run's cooling curve, below the transformation."""

import numpy as np

from smawire.params import Material
from smawire.physics import Array
from smawire.physics.air import ZERO_C

_RISE_K = (3.0, 20.0)  # lower, thermocouple offsets take over; higher, h varies too much
_MARGIN_K = 3.0  # real transformations tail off past their nominal finish


def cooling_constant(
    time_s: Array, wire_c: Array, ambient_k: float, material: Material
) -> dict[str, float]:
    """τ and the temperature it applies at, or nothing if under four readings are in range."""
    rise = wire_c + ZERO_C - ambient_k
    highest = _RISE_K[1]
    if material.latent_heat_j_kg:
        highest = min(highest, material.cooling_c[1] - _MARGIN_K + ZERO_C - ambient_k)
    cooled = np.maximum.accumulate(rise < _RISE_K[0])
    inside = (rise < highest) & ~cooled
    time_s, rise = time_s[inside], rise[inside]
    if len(rise) < 4 or rise[0] < 1.3 * rise[-1]:
        return {}
    weights = rise**2 / (rise @ rise)  # even noise on the rise is uneven on its logarithm
    time_s = time_s - weights @ time_s
    rate = -(weights * time_s) @ np.log(rise) / (weights @ time_s**2)
    if rate <= 0:
        return {}
    # The fitted slope is an average of local ones, weighted most towards the middle.
    local = -np.cumsum(weights * time_s)[:-1] * np.diff(time_s)
    typical_rise = local @ (rise[1:] + rise[:-1]) / 2 / local.sum()
    return {
        "cooling_tau_s": 1 / rate,
        "cooling_wire_k": ambient_k + typical_rise,
        "cooling_ambient_k": ambient_k,
    }
