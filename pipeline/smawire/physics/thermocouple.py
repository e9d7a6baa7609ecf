"""A thermocouple's voltage as a temperature."""

from functools import cache

import numpy as np

from smawire.physics import Array

_STEP_K = 0.25
_COLDEST_C = -200


@cache
def _table(letter: str) -> tuple[Array, Array]:
    from thermocouple_its90 import get

    kind = get(letter.upper())
    celsius = np.arange(max(kind.range[0], _COLDEST_C), kind.range[1], _STEP_K)
    return np.array([kind.emf(float(degrees)) for degrees in celsius]) / 1000, celsius


def thermocouple_celsius(letter: str, emf_v: Array, cold_junction_c: float) -> Array:
    """By ITS-90. An emf off the table is a missing reading."""
    volts, celsius = _table(letter)
    total = emf_v + np.interp(cold_junction_c, celsius, volts)
    # Type B's emf dips below zero near room temperature, where it cannot be read.
    rising = slice(int(np.argmax(volts > volts[0])) - 1, None)
    return np.interp(total, volts[rising], celsius[rising], left=np.nan, right=np.nan)
