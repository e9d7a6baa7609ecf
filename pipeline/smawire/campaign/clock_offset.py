"""Whether two instruments' clocks agree, by what each saw when the current changed."""

import numpy as np

from smawire.physics import Array
from smawire.settings.params import Params

_NOISE_MULTIPLE = 10  # of the usual change between two readings
_OFF_SHARE = 0.01  # of the largest current
_MOST_CHANGES = 30
_MOST_LAGS = 4000
_CLEARLY_BETTER = 2.0
_BEYOND_CHANCE = 8.0  # times the median over all the offsets tried
_AS_GOOD = 0.01  # of the misfit between the steps of voltage and current, which is 1 at random
_IN_STEP = 0.25  # the most of that misfit that a changing resistance explains
_SPIKES = 4  # so many of the highest readings may be wrong

Series = tuple[Array, Array]  # times, and the readings at them; none is missing


def changes_of(time_s: Array, current: Array, params: Params) -> Array:
    """A row for each change of current: the times of the readings around it, and that of I²."""
    if len(current) < 2:
        return np.empty((0, 3))
    size, jumps = np.abs(current), np.abs(np.diff(current))
    least = max(_NOISE_MULTIPLE * np.median(jumps), _OFF_SHARE * size.max())
    at = np.flatnonzero(jumps > np.maximum(params.steady.current_tolerance * size[1:], least))
    return np.column_stack([time_s[at], time_s[at + 1], np.diff(size**2)[at]])


def _largest(changes: Array) -> tuple[Array, Array]:
    """Their times and their sizes."""
    changes = changes[np.argsort(-np.abs(changes[:, 2]), kind="stable")[:_MOST_CHANGES]]
    return changes[:, :2].mean(axis=1), changes[:, 2]


def step_offset_s(current: Series, voltage: Series, params: Params) -> float:
    """What to add to the current's clock, for it to step when the voltage does.

    It is 0 if the scans are too slow to show an offset, and NaN if no offset brings them together.
    """
    at_s, voltage_at_s = (_largest(changes_of(*one, params))[0] for one in (current, voltage))
    if not (len(at_s) and len(voltage_at_s)):
        return 0.0
    width_s = float(sum(np.median(np.diff(time_s)) for time_s, _ in (current, voltage)))

    def steps(of: Series, lags_s: Array) -> Array:
        """A row for each lag: the change around each of those times, as a share of the top."""
        size, times_s = np.abs(of[1]), at_s + lags_s[:, None]
        before, after = (np.interp(times_s + side * width_s, of[0], size) for side in (-1, 1))
        return (after - before) / (np.sort(size)[-_SPIKES - 1 :][0] or 1)

    wanted = steps(current, np.zeros(1))[0]
    # A programme that repeats fits at several lags, of which the smallest is the likeliest.
    lags_s = np.append(0.0, voltage_at_s[:, None] - at_s)
    misfit = ((steps(voltage, lags_s) - wanted) ** 2).sum(axis=1)
    lag_s = min(lags_s[misfit <= misfit.min() + _AS_GOOD * (wanted @ wanted)], key=abs)
    # The match is flat near the truth, so the truth is in the middle of where it is good.
    lags_s = lag_s + width_s * np.linspace(-3, 3, 241)
    match = steps(voltage, lags_s) @ wanted
    lag_s = lags_s[match >= min(0.8 * match.max(), match.max())].mean()
    seen = (voltage[0][0] < at_s + lag_s) & (at_s + lag_s < voltage[0][-1])
    left = (steps(voltage, np.array([lag_s]))[0] - wanted)[seen]
    if left @ left > _IN_STEP * (wanted[seen] @ wanted[seen]):
        return np.nan
    lag_s = round(lag_s, 1 - int(np.floor(np.log10(width_s / 2))))
    return float(lag_s) if abs(lag_s) >= width_s / 2 else 0.0


def seeming_offset_s(changes: Array, time_s: Array, celsius: Array, interval_s: float) -> float:
    """What to add to the thermometer's clock; 0 unless it is clearly off by over two scans.

    A temperature only bends when the current changes, which is too weak a sign to correct by.
    """
    if len(changes) < 2 or len(time_s) < 2:
        return 0.0
    (at_s, sizes), reach_s, width_s = _largest(changes), np.ptp(time_s) / 2, 2 * interval_s

    def bend(lags_s: Array) -> Array:
        before, now, after = (
            np.interp(at_s + lags_s[:, None] + side * width_s, time_s, celsius)
            for side in (-1, 0, 1)
        )
        return (before - 2 * now + after) @ sizes

    lags_s = np.linspace(-reach_s, reach_s, int(min(4 * reach_s / interval_s, _MOST_LAGS)) + 1)
    bends, near = bend(lags_s), bend(np.linspace(-interval_s, interval_s, 5)).max()
    best = int(bends.argmax())
    is_clear = bends[best] > max(_CLEARLY_BETTER * near, _BEYOND_CHANCE * np.median(np.abs(bends)))
    return -float(lags_s[best]) if is_clear and abs(lags_s[best]) > width_s else 0.0
