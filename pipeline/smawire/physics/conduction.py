"""The textbook solutions of transient conduction.

Each returns θ = (T − T_outside)/(T_initial − T_outside), which starts at 1 and falls to 0, except
`lumped`, which returns the temperature. Times and positions may be arrays.
"""

from collections.abc import Callable

import numpy as np
from scipy import special

from smawire.errors import InputError
from smawire.physics import Array, Values

__all__ = ["biot", "cylinder", "lumped", "plane_wall", "semi_infinite"]

_ONE_TERM_FOURIER = 0.2
_MOST_TERMS = 20_000


def __dir__() -> list[str]:
    return __all__


def _require(condition: object, message: str) -> None:
    if not np.all(np.asarray(condition)):
        raise InputError(message)


def biot(h_w_m2k: Values, length_m: Values, conductivity_w_mk: Values) -> Values:
    """h·L/k. One temperature describes a body if this is under 0.1 with L = volume/area."""
    _require(
        (h_w_m2k >= 0) & (length_m > 0) & (conductivity_w_mk > 0),
        "h must not be negative, and the length and conductivity must be above 0",
    )
    return h_w_m2k * length_m / conductivity_w_mk


def lumped(
    time_s: Values,
    *,
    initial_c: Values,
    capacity_j_k: Values,
    conductance_w_k: Values = 0.0,
    ambient_c: Values = 0.0,
    power_w: Values = 0.0,
) -> Values:
    """The temperature of a uniform body of heat capacity m·c, losing heat through h·A."""
    _require(
        (time_s >= 0) & (capacity_j_k > 0) & (conductance_w_k >= 0),
        "time and conductance must not be negative, and the heat capacity must be above 0",
    )
    first_rate = (power_w - conductance_w_k * (initial_c - ambient_c)) / capacity_j_k
    slowing = special.exprel(-conductance_w_k * time_s / capacity_j_k)
    return initial_c + first_rate * time_s * slowing


def plane_wall(
    biot: float, fourier: Values, position: Values = 0.0, *, one_term: bool = False
) -> Values:
    """θ in a wall cooled on both faces; Bi and Fo on the half-thickness, `position` 0 to 1.

    `biot` may be infinite. `one_term` gives the short form, which needs Fo > 0.2.
    """
    order = np.arange(_terms(biot, fourier, position, one_term))
    roots = _roots(biot, np.sin, np.cos, order * np.pi, (order + 0.5) * np.pi)
    weights = 4 * np.sin(roots) / (2 * roots + np.sin(2 * roots))
    return _series(roots, weights, np.cos, fourier, position)


def cylinder(
    biot: float, fourier: Values, position: Values = 0.0, *, one_term: bool = False
) -> Values:
    """θ in a long cylinder; Bi and Fo on the radius, `position` from 0 (axis) to 1 (surface).

    `biot` may be infinite. `one_term` gives the short form, which needs Fo > 0.2.
    """
    terms = _terms(biot, fourier, position, one_term)
    lowest = np.append(0.0, special.jn_zeros(1, terms)[:-1])
    roots = _roots(biot, special.j1, special.j0, lowest, special.jn_zeros(0, terms))
    weights = 2 / roots * special.j1(roots) / (special.j0(roots) ** 2 + special.j1(roots) ** 2)
    return _series(roots, weights, special.j0, fourier, position)


def semi_infinite(depth_m: Values, time_s: Values, diffusivity_m2_s: Values) -> Values:
    """θ below a face that is held at the outside temperature from time zero."""
    _require(
        (depth_m >= 0) & (time_s >= 0) & (diffusivity_m2_s > 0),
        "depth and time must not be negative, and the diffusivity must be above 0",
    )
    return special.erf(depth_m / (2 * np.sqrt(diffusivity_m2_s * time_s) + 1e-300))


def _terms(biot: float, fourier: Values, position: Values, one_term: bool) -> int:
    """Enough terms for the earliest time: the first one left out is under 1e-13."""
    _require(biot >= 0, "the Biot number must not be negative")
    _require(fourier >= 0, "the Fourier number must not be negative")
    _require((position >= 0) & (position <= 1), "the position must be between 0 and 1")
    if one_term:
        _require(fourier >= _ONE_TERM_FOURIER, "one term is too few below Fo = 0.2")
        return 1
    earliest = np.min(np.where(fourier > 0, fourier, 1.0))
    terms = int(np.sqrt(30 / earliest) / np.pi) + 2
    _require(terms <= _MOST_TERMS, "Fo is too small for the series: use semi_infinite")
    return terms


def _roots(
    biot: float,
    odd: Callable[[Array], Array],
    even: Callable[[Array], Array],
    low: Array,
    high: Array,
) -> Array:
    """Solve ζ·odd(ζ)/even(ζ) = Bi in every bracket at once; the left side rises from 0 to ∞."""
    for _ in range(70):
        middle = (low + high) / 2
        above = middle * np.abs(odd(middle) / even(middle)) > biot
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    return (low + high) / 2


def _series(
    roots: Array, weights: Array, shape: Callable[[Array], Array], fourier: Values, position: Values
) -> Values:
    decay = np.exp(-np.multiply.outer(fourier, roots**2))
    theta = (weights * decay * shape(np.multiply.outer(position, roots))).sum(axis=-1)
    return np.where(fourier == 0, 1.0, theta)[()]
