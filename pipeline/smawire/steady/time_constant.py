"""The time constant with which a wire cools after its current is switched off."""

import numpy as np

from smawire.physics import Array
from smawire.physics.air import ZERO_C
from smawire.settings.params import Material

_LOWEST_RISE_K = 3.0  # below this, the thermocouple's offset takes over
_HIGHEST_RISE_K = 20.0  # above this, h varies too much
_TRANSFORMATION_TAIL_K = 3.0  # a real transformation goes on past its nominal finish
_LEAST_READINGS = 4
_LEAST_RATIO = 1.3  # of the first rise to the last
_WARM_SHARE = 0.75  # readings above this share of the first rise are the warm part of the curve
_SAME_RATE = 0.97


def cooling_time_constant(
    time_s: Array, wire_c: Array, ambient_k: float, material: Material
) -> tuple[float, float]:
    """Return τ in s below the transformation, and the temperature in K at which that τ applies.

    The readings are those after the switch-off. Both results are NaN if fewer than four readings
    lie in the usable range, which is from 3 to 20 K above the ambient.
    """
    rise_k = wire_c + ZERO_C - ambient_k
    highest_rise_k = _HIGHEST_RISE_K
    if material.latent_heat_j_kg:
        _start_c, finish_c = material.cooling_c
        transformed_k = finish_c - _TRANSFORMATION_TAIL_K + ZERO_C
        highest_rise_k = min(highest_rise_k, transformed_k - ambient_k)
    has_cooled = np.maximum.accumulate(rise_k < _LOWEST_RISE_K)
    is_usable = (rise_k < highest_rise_k) & ~has_cooled
    time_s = time_s[is_usable]
    rise_k = rise_k[is_usable]

    # A warmer wire cools faster. If it does not, it is still giving off latent heat: its
    # transformation ends lower than the setting says, as it does under less stress. The warmest
    # readings are then dropped, until the rest behave.
    while len(rise_k) >= _LEAST_READINGS and rise_k[0] > _LEAST_RATIO * rise_k[-1]:
        warm_count = int(np.sum(rise_k > _WARM_SHARE * rise_k[0]))
        warm_count = min(max(warm_count, 2), len(rise_k) - 2)  # a rate needs two readings
        warm_rate, _ = _decay_rate(time_s[:warm_count], rise_k[:warm_count])
        cool_rate, _ = _decay_rate(time_s[warm_count:], rise_k[warm_count:])
        if warm_rate > _SAME_RATE * cool_rate:
            rate, typical_rise_k = _decay_rate(time_s, rise_k)
            tau_s = 1 / rate if rate > 0 else np.nan
            return tau_s, ambient_k + typical_rise_k
        time_s = time_s[warm_count // 2 :]
        rise_k = rise_k[warm_count // 2 :]
    return np.nan, np.nan


def _decay_rate(time_s: Array, rise_k: Array) -> tuple[float, float]:
    """Return 1/τ in 1/s, from a line through ln(rise), and the rise in K at which it applies."""
    # The same noise moves the logarithm of a small rise more, so a small rise has less weight.
    weights = rise_k**2 / (rise_k @ rise_k)
    centred_s = time_s - weights @ time_s
    rate = -(weights * centred_s) @ np.log(rise_k) / (weights @ centred_s**2)

    # The fitted slope is a weighted mean of the slopes between neighbouring readings. The same
    # weights, which are largest in the middle, give the rise to which the slope belongs.
    interval_weights = -np.cumsum(weights * centred_s)[:-1] * np.diff(centred_s)
    interval_rise_k = (rise_k[1:] + rise_k[:-1]) / 2
    return rate, interval_weights @ interval_rise_k / interval_weights.sum()
