"""The noise of a channel, and its spikes."""

import numpy as np

from smawire.physics import Array

_QUARTILE_PER_SIGMA = 0.45  # the lower quartile of |a − b|, for two readings with normal noise
_SPIKE_DEVIATIONS = 8  # a spike is this many standard deviations from its neighbours,
_SPIKE_FLICKERS = 6  # this many times the flicker of the last digit,
_SPIKE_GAPS = 4  # and this many times the difference between the readings on either side of it
_LARGEST_FLICKER = 0.03  # of the largest reading


def quick_median(values: Array) -> float:
    """Return the median, or the upper of the two middle values. np.median is slow on few values."""
    half = len(values) // 2
    return float(np.partition(values, half)[half])


def noise_of(values: Array, lag: int = 1) -> float:
    """Return the standard deviation of a channel's noise, in the channel's unit.

    It comes from the smallest quarter of the differences between readings `lag` scans apart, so
    steps and trends hardly affect it. It is 0 if the logger's last digit hides the noise.
    """
    differences = np.abs(values[lag:] - values[:-lag])
    differences = differences[~np.isnan(differences)]
    if not len(differences):
        return 0.0
    quarter = len(differences) // 4
    return float(np.partition(differences, quarter)[quarter]) / _QUARTILE_PER_SIGMA


def temperature_noise_k(wire_c: Array) -> float:
    """Return the standard deviation of the noise on a temperature that may be changing, in K."""
    # Second differences take out a trend. Their noise is √3 times that of first differences.
    return noise_of(np.diff(wire_c)) / 3**0.5


def flicker_of(values: Array) -> float:
    """Return how far a channel usually moves when it goes up and back down, or down and back up.

    For a logger with few digits this is its last digit. It is 0 if there is no such small move.
    """
    values = values[np.isfinite(values)]
    moves = np.diff(values)
    moves = moves[moves != 0]
    is_reversal = moves[1:] * moves[:-1] < 0
    sizes = np.minimum(np.abs(moves[1:]), np.abs(moves[:-1]))[is_reversal]
    sizes = sizes[sizes < _LARGEST_FLICKER * np.abs(values).max(initial=0)]
    return quick_median(sizes) if len(sizes) else 0.0


def spikes_in(values: Array, least_share: float) -> Array:
    """Return a mask of the spikes: one or two readings far from neighbours that agree.

    A spike is far beyond the noise, and at least `least_share` of the reading before it.
    """
    limit = np.maximum(_SPIKE_DEVIATIONS * noise_of(values), least_share * np.abs(values))
    spikes = _spikes_beyond(values, limit)
    if spikes.any():  # This is rare, so the flicker is measured only here.
        spikes = _spikes_beyond(values, np.maximum(limit, _SPIKE_FLICKERS * flicker_of(values)))
    return spikes


def _spikes_beyond(values: Array, limit: Array) -> Array:
    """Return a mask of single readings, and pairs, that leave their neighbours by over `limit`.

    `limit` has a value for each reading, and a spike is judged by that of the reading before it.
    """
    spikes = np.zeros(len(values), dtype=bool)
    for width in (1, 2):
        before = values[: -width - 1]
        after = values[width + 1 :]
        first = slice(1, -width)  # the first reading of each possible spike
        last = slice(width, -1)  # its last, which is the same reading if the width is 1
        far = np.maximum(limit[: -width - 1], _SPIKE_GAPS * np.abs(after - before))
        is_spike = np.abs(values[first] - before) > far
        if is_spike.any():
            # A channel that moves fast on both sides is only passing through a smooth peak.
            moves = np.abs(np.diff(values, prepend=values[0], append=values[-1]))
            slower_move = np.fmin(moves[: -width - 2], moves[width + 2 :])
            far = np.fmax(far, _SPIKE_GAPS * slower_move)
            is_spike &= np.abs(values[first] - before) > far
            is_spike &= np.abs(values[last] - before) > far
            spikes[first] |= is_spike
            spikes[last] |= is_spike
    return spikes
