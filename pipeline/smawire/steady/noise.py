"""Noise and spikes in a channel."""

import numpy as np

from smawire.physics import Array

_SPIKE_DEVIATIONS = 8


def middle(values: Array) -> float:
    """The median (the upper one of an even count), without np.median's cost on short arrays."""
    return float(np.partition(values, len(values) // 2)[len(values) // 2])


def noise_of(values: Array, lag: int = 1) -> float:
    """A standard deviation from the quieter differences, which steps and trends leave alone."""
    jumps = np.abs(values[lag:] - values[:-lag])
    jumps = jumps[jumps == jumps]
    return float(np.partition(jumps, len(jumps) // 4)[len(jumps) // 4]) / 0.45 if len(jumps) else 0


def spikes_in(values: Array, least_share: float) -> Array:
    """One or two readings far from neighbours that agree with each other."""
    found = np.zeros(len(values), dtype=bool)
    far = np.maximum(_SPIKE_DEVIATIONS * noise_of(values), least_share * np.abs(values))
    for width in (1, 2):
        before, after = values[: -width - 1], values[width + 1 :]
        limit = np.maximum(far[: -width - 1], 4 * np.abs(after - before))
        apart = np.abs(values[1:-width] - before) > limit
        if apart.any():  # as is rare
            apart &= np.abs(values[width:-1] - before) > limit
            found[1:-width] |= apart
            found[width:-1] |= apart
    return found
