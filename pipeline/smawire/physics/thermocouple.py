"""A thermocouple's voltage as a temperature."""

from functools import cache

import numpy as np

from smawire.physics import Array


@cache
def _type_e_table() -> tuple[Array, Array]:
    from thermocouple_its90 import TypeE

    celsius = np.arange(-200, 1000.5, 0.5)
    return np.array([TypeE.emf(float(degrees)) for degrees in celsius]) / 1000, celsius


def type_e_celsius(emf_v: Array, cold_junction_c: float) -> Array:
    """ITS-90, interpolated to better than 1 mK. An emf off the table is a missing reading."""
    volts, celsius = _type_e_table()
    total = emf_v + np.interp(cold_junction_c, celsius, volts)
    return np.interp(total, volts, celsius, left=np.nan, right=np.nan)
