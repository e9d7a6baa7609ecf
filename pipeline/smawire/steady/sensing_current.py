"""A current so small that it passes for switched off, but that reads the cold wire's resistance."""

import numpy as np

from smawire.physics import Array
from smawire.steady.noise import noise_of, quick_median

_LEAST_READINGS = 6
_SMALLEST_CURRENT = 5e-4  # of the largest current; a smaller one may be the meter's offset
_LARGEST_NOISE = 0.05  # of the sensing current; with no current, the reading is all noise
_COOLED = 0.005  # a wire has cooled if it changes by less than this share of what heating added
# The cold resistance lies between these shares of the heated wire's least resistance.
_LOWEST_COLD_SHARE = 0.1
_HIGHEST_COLD_SHARE = 1.1


def sensing_rows(pause: Array, windows: list[Array], current_a: Array, ohms: Array) -> Array | None:
    """Return the last rows of a pause in which a small current reads a cold wire, or None.

    `pause` holds rows in which the current counts as off, and `windows` holds the last rows of
    each heated step. `current_a` and `ohms`, which is V/I, are columns of the whole log.
    """
    if not windows or len(pause) < _LEAST_READINGS:
        return None
    largest_a = max(current_a[window[-1]] for window in windows)
    sensing_a = np.sort(current_a[pause])[-_LEAST_READINGS]  # passes over a few spikes
    rows = pause[current_a[pause] > max(sensing_a / 2, _SMALLEST_CURRENT * largest_a)]
    if len(rows) < _LEAST_READINGS:
        return None

    _first_third, middle_third, last_third = np.array_split(rows, 3)
    cold_ohm = quick_median(ohms[last_third])
    heated_ohms = [quick_median(ohms[window]) for window in windows]
    fall_ohm = quick_median(ohms[middle_third]) - cold_ohm
    noise_ohm = 3 * noise_of(ohms[last_third]) / len(last_third) ** 0.5
    has_cooled = fall_ohm < _COOLED * abs(max(heated_ohms) - cold_ohm) + noise_ohm

    last_currents_a = current_a[last_third]
    is_held = np.std(last_currents_a) < _LARGEST_NOISE * quick_median(last_currents_a)
    is_the_wire = _LOWEST_COLD_SHARE < cold_ohm / min(heated_ohms) < _HIGHEST_COLD_SHARE
    if has_cooled and is_held and is_the_wire:
        return last_third
    return None
