"""Conduction inside a wire, which shows how far it is from having one temperature."""

import numpy as np

from smawire.physics import clamps, conduction
from smawire.prediction.wire import Wire

_EDGE_OF_COOLING = 0.05  # a clamp's cooling ends where it takes only this share off the rise
_DEPTHS_TRIED = 2001


def centre_lag_s(wire: Wire, total_h: float) -> float:
    """Return how many seconds the axis of a cooling wire lags behind its surface.

    `total_h` is convection and radiation together, in W/(m²·K). From a Fourier number of 1 on,
    the whole cylinder cools exponentially at one rate, so the lag is constant.
    """
    radius_m = float(wire.balance.diameter_m) / 2
    biot = float(conduction.biot(total_h, radius_m, wire.alloy.conductivity_w_mk))
    surface = conduction.cylinder(biot, fourier=1.0, position=1.0)
    axis = conduction.cylinder(biot, fourier=1.0, position=0.0)
    axis_later = conduction.cylinder(biot, fourier=2.0, position=0.0)
    decay_per_fourier = np.log(axis / axis_later)
    lag_fourier = np.log(axis / surface) / decay_per_fourier
    return float(lag_fourier * radius_m**2 / wire.alloy.diffusivity_m2_s)


def clamp_reach_m(wire: Wire, total_h: float, warm_s: float) -> float:
    """Return how far from a clamp the wire has lost 5 % of its rise, after `warm_s` of being warm.

    The cooling spreads as in a semi-infinite solid, but never farther than in a steady fin.
    `total_h` is convection and radiation together, in W/(m²·K).
    """
    steady_reach_m = -np.log(_EDGE_OF_COOLING) * _fin_length_m(wire, total_h)
    depth_m = np.linspace(0, steady_reach_m, _DEPTHS_TRIED)
    share_left = conduction.semi_infinite(depth_m, warm_s, wire.alloy.diffusivity_m2_s)
    beyond_reach_m = depth_m[share_left >= 1 - _EDGE_OF_COOLING]
    return float(beyond_reach_m.min(initial=steady_reach_m))


def middle_cooling(wire: Wire, total_h: float, warm_s: float) -> float:
    """Return the share of the rise, from 0 to 1, that the clamps take off the wire's middle.

    It grows with the time `warm_s` as in a semi-infinite solid, up to that of a steady fin.
    `total_h` is convection and radiation together, in W/(m²·K).
    """
    length_m = wire.length_mm / 1000
    share_left = conduction.semi_infinite(length_m / 2, warm_s, wire.alloy.diffusivity_m2_s)
    by_both_clamps = 2 * (1 - share_left)
    when_steady = clamps.middle_cooling(_fin_length_m(wire, total_h), length_m)
    return float(min(by_both_clamps, when_steady))


def _fin_length_m(wire: Wire, total_h: float) -> float:
    """Return the length over which a clamp's steady cooling falls by a factor of e."""
    return float(clamps.fin_length(total_h, wire.balance.diameter_m, wire.alloy.conductivity_w_mk))
