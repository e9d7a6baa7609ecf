"""Conduction along the wire to its clamps, which the paper's balance leaves out.

The wire is a fin that makes heat evenly, with both ends at the ambient temperature. The solutions
are steady, take h as constant, and hold while the wire has one temperature across it (Bi < 0.1).
"""

import numpy as np

from smawire.physics import Values


def fin_length(total_h: Values, diameter_m: Values, conductivity_w_mk: float) -> Values:
    """ℓ = √(kD/4h), in m: the distance over which a clamp's cooling falls by a factor of e.

    `total_h` is convection and radiation together, in W/(m²·K). For the paper's wire, ℓ is 6 mm at
    1 atm and 20 mm in vacuum.
    """
    return np.sqrt(conductivity_w_mk * diameter_m / (4 * total_h))


def middle_cooling(fin_m: Values, length_m: Values) -> Values:
    """1/cosh(L/2ℓ): the share of the steady rise, from 0 to 1, that the clamps take off the middle.

    `fin_m` is ℓ from `fin_length`, and `length_m` is L, between the clamps.
    """
    decay = np.exp(-length_m / (2 * fin_m))
    return 2 * decay / (1 + decay**2)


def clamp_share(fin_m: Values, length_m: float, gauge_m: Values) -> Values:
    """The share of the gauge length's power that is conducted out past the voltage taps.

    It is (2ℓ/G)·sinh(G/2ℓ)/cosh(L/2ℓ), from 0 to 1, for a centred gauge length G.
    """
    # Written so that a long wire does not overflow.
    ratio = -np.expm1(-gauge_m / fin_m) / (1 + np.exp(-length_m / fin_m))
    return 2 * fin_m / gauge_m * np.exp((gauge_m - length_m) / (2 * fin_m)) * ratio


def share_at_sensor(fin_m: Values, length_m: float, gauge_m: Values, reads_mean: bool) -> Values:
    """The share of the steady rise, from 0 to 1, that the clamps take off the sensor's reading.

    A resistance reads the mean between the taps (`reads_mean`), and so sees all the heat that
    passes them. A sensor at the middle sees far less.
    """
    return clamp_share(fin_m, length_m, gauge_m) if reads_mean else middle_cooling(fin_m, length_m)
