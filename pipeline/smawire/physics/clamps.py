"""Conduction along the wire to its clamps, which the paper's balance leaves out."""

import numpy as np

from smawire.physics import Values


def fin_length(total_h: Values, diameter_m: Values, conductivity_w_mk: float) -> Values:
    """The distance over which a clamp's steady cooling falls by a factor of e."""
    return np.sqrt(conductivity_w_mk * diameter_m / (4 * total_h))


def middle_cooling(fin_m: Values, length_m: Values) -> Values:
    """The share of the steady rise that clamps at ambient take off the middle: 1/cosh(L/2ℓ)."""
    decay = np.exp(-length_m / (2 * fin_m))
    return 2 * decay / (1 + decay**2)


def clamp_share(fin_m: Values, length_m: float, gauge_m: float) -> Values:
    """The share of the gauge length's power that is conducted out past the voltage taps."""
    # 2ℓ/G · sinh(G/2ℓ)/cosh(L/2ℓ), written so that a long wire does not overflow.
    ratio = -np.expm1(-gauge_m / fin_m) / (1 + np.exp(-length_m / fin_m))
    return 2 * fin_m / gauge_m * np.exp((gauge_m - length_m) / (2 * fin_m)) * ratio


def share_at_sensor(fin_m: Values, length_m: float, gauge_m: float, reads_mean: bool) -> Values:
    """The heat that passes the taps comes from the cooler ends. A resistance reads the mean between
    the taps, and so sees all of that; a sensor at the middle sees far less."""
    return clamp_share(fin_m, length_m, gauge_m) if reads_mean else middle_cooling(fin_m, length_m)
