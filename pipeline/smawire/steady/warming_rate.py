"""How fast a wire is still warming, which the steady rule does not ask."""

import numpy as np

from smawire.physics import Array

_LONG_WINDOW_S = 20.0
_LONGEST_PARABOLA_S = 40.0


def trend(time_s: Array, values: Array) -> tuple[float, float, float]:
    """A straight line's slope, the slope's standard error, and the scatter about the line."""
    time_s, values = time_s - time_s.sum() / len(time_s), values - values.sum() / len(values)
    spread = time_s @ time_s
    slope = time_s @ values / spread
    residuals = values - slope * time_s
    scatter = (residuals @ residuals / (len(values) - 2)) ** 0.5
    return slope, scatter / spread**0.5, scatter


def warming_rate(time_s: Array, wire_c: Array, count: int, noise_k: float) -> tuple[float, float]:
    """dT/dt in the middle of a step's last `count` readings, and its standard error.

    With fast scans those readings last a moment, and their own slope is mostly noise. Then it
    comes from a parabola through more of the step, where one fits.
    """
    short, short_error, _ = trend(time_s[-count:], wire_c[-count:])
    lasts_s = time_s[-1] - time_s[-count]
    for times_longer in (32, 16, 8, 4, 3, 2) if lasts_s <= _LONG_WINDOW_S else ():
        size = times_longer * count
        if len(time_s) < size or times_longer * lasts_s > _LONGEST_PARABOLA_S:
            continue
        basis = np.vander(time_s[-size:] - time_s[-count:].mean(), 4, increasing=True)
        cubic = _polynomial_slope(basis, wire_c[-size:])
        slope, error, scatter = _polynomial_slope(basis[:, :3], wire_c[-size:])
        is_parabola = abs(slope - cubic[0]) < 2 * cubic[1] and scatter < 1.5 * noise_k
        if is_parabola and abs(slope - short) < 3 * short_error:
            return slope, error
    return short, short_error


def _polynomial_slope(basis: Array, values: Array) -> tuple[float, float, float]:
    gain = np.linalg.pinv(basis)
    residuals = values - basis @ (gain @ values)
    scatter = (residuals @ residuals / (len(values) - basis.shape[1])) ** 0.5
    return gain[1] @ values, scatter * (gain[1] @ gain[1]) ** 0.5, scatter
