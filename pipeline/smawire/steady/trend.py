"""How fast a reading still changes at the end of a step."""

from dataclasses import dataclass

import numpy as np

from smawire.physics import Array

_LONG_WINDOW_S = 20.0  # a window longer than this gives a good slope by itself
_LONGEST_PARABOLA_S = 40.0
_WINDOW_MULTIPLES = (32, 16, 8, 4, 3, 2)
# A parabola fits if its slope is within this many standard errors of a cubic's and of the line's,
_ERRORS_FROM_CUBIC = 2
_ERRORS_FROM_LINE = 3
_MOST_SCATTER = 1.5  # and if its scatter is less than this many times the noise


@dataclass(frozen=True)
class Trend:
    """The slope of some readings against time, in their unit for each second."""

    slope: float
    se_slope: float  # its standard error
    scatter: float  # the standard deviation of the readings about the fitted curve


def straight_lines(time_s: Array, channels: Array) -> list[Trend]:
    """Return the trend of a straight line through each row of `channels`."""
    count = len(time_s)
    centred_s = time_s - time_s.sum() / count
    deviations = channels - channels.sum(axis=1, keepdims=True) / count
    time_squares = centred_s @ centred_s
    slopes = deviations @ centred_s / time_squares
    residuals = deviations - slopes[:, None] * centred_s
    scatters = np.sqrt((residuals**2).sum(axis=1) / (count - 2))
    return [
        Trend(slope, scatter / time_squares**0.5, scatter)
        for slope, scatter in zip(slopes, scatters, strict=True)
    ]


def warming_rate(time_s: Array, wire_c: Array, window: int, line: Trend, noise_k: float) -> Trend:
    """Return dT/dt in K/s in the middle of a step's last `window` readings.

    `line` is the straight line through those readings. With fast scans they last only a moment, and
    its slope is mostly noise. The rate then comes from a parabola through as much of the step as
    one fits. `time_s` and `wire_c` are all the step's readings, and `noise_k` is their noise.
    """
    window_s = time_s[-1] - time_s[-window]
    if window_s > _LONG_WINDOW_S:
        return line
    for multiple in _WINDOW_MULTIPLES:
        count = multiple * window
        if len(time_s) < count or multiple * window_s > _LONGEST_PARABOLA_S:
            continue
        from_middle_s = time_s[-count:] - time_s[-window:].mean()
        parabola = _polynomial_trend(from_middle_s, wire_c[-count:], degree=2)
        cubic = _polynomial_trend(from_middle_s, wire_c[-count:], degree=3)
        agrees_with_cubic = abs(parabola.slope - cubic.slope) < _ERRORS_FROM_CUBIC * cubic.se_slope
        agrees_with_line = abs(parabola.slope - line.slope) < _ERRORS_FROM_LINE * line.se_slope
        leaves_only_noise = parabola.scatter < _MOST_SCATTER * noise_k
        if agrees_with_cubic and agrees_with_line and leaves_only_noise:
            return parabola
    return line


def _polynomial_trend(time_s: Array, values: Array, degree: int) -> Trend:
    """Return the trend at time zero of the least-squares polynomial through the values."""
    basis = np.vander(time_s, degree + 1, increasing=True)
    weights = np.linalg.pinv(basis)  # each row turns the values into one coefficient
    residuals = values - basis @ (weights @ values)
    scatter = (residuals @ residuals / (len(values) - degree - 1)) ** 0.5
    slope_weights = weights[1]
    slope = slope_weights @ values
    se_slope = scatter * (slope_weights @ slope_weights) ** 0.5
    return Trend(slope, se_slope, scatter)
