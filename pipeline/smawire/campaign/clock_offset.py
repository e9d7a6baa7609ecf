"""Whether two instruments' clocks agree: a wire's temperature bends when its current changes."""

import numpy as np

from smawire.physics import Array
from smawire.settings.params import Params

_NOISE_MULTIPLE = 10  # of the usual change between two readings
_OFF_SHARE = 0.01  # of the largest current
_MOST_CHANGES = 30
_MOST_LAGS = 4000
_CLEARLY_BETTER = 2.0
_BEYOND_CHANCE = 8.0  # times the median over all the offsets tried


def changes_of(time_s: Array, current: Array, params: Params) -> Array:
    """A row for each change of current: the times of the readings around it, and that of I²."""
    time_s, current = time_s[np.isfinite(current)], np.abs(current[np.isfinite(current)])
    if len(current) < 2:
        return np.empty((0, 3))
    jumps = np.abs(np.diff(current))
    least = max(_NOISE_MULTIPLE * np.median(jumps), _OFF_SHARE * current.max())
    at = np.flatnonzero(jumps > np.maximum(params.steady.current_tolerance * current[1:], least))
    return np.column_stack([time_s[at], time_s[at + 1], np.diff(current**2)[at]])


def seeming_offset_s(changes: Array, time_s: Array, celsius: Array, interval_s: float) -> float:
    """What to add to the thermometer's clock; 0 unless it is clearly off by over two scans."""
    time_s, celsius = time_s[np.isfinite(celsius)], celsius[np.isfinite(celsius)]
    if len(changes) < 2 or len(time_s) < 2:
        return 0.0
    changes = changes[np.argsort(-np.abs(changes[:, 2]))[:_MOST_CHANGES]]
    reach_s, width_s = np.ptp(time_s) / 2, 2 * interval_s

    def bend(lags_s: Array) -> Array:
        at = changes[:, :2].mean(axis=1) + lags_s[:, None]
        before, now, after = (
            np.interp(at + side * width_s, time_s, celsius) for side in (-1, 0, 1)
        )
        return (before - 2 * now + after) @ changes[:, 2]

    lags_s = np.linspace(-reach_s, reach_s, int(min(4 * reach_s / interval_s, _MOST_LAGS)) + 1)
    bends, near = bend(lags_s), bend(np.linspace(-interval_s, interval_s, 5)).max()
    best = int(bends.argmax())
    is_clear = bends[best] > max(_CLEARLY_BETTER * near, _BEYOND_CHANCE * np.median(np.abs(bends)))
    return -float(lags_s[best]) if is_clear and abs(lags_s[best]) > width_s else 0.0
