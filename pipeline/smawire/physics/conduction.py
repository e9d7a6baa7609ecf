"""The textbook solutions of transient conduction.

Each returns θ = (T − T_outside)/(T_initial − T_outside), which starts at 1 and falls to 0, except
`lumped`, which returns the temperature. Every argument may be a number, a list or an array.
The body starts at one temperature, and its properties and its surroundings do not change.
An argument outside its range raises InputError.

References
----------
Incropera and DeWitt, Fundamentals of Heat and Mass Transfer, chapter 5.

Examples
--------
>>> from smawire import conduction
>>> print(conduction.cylinder(biot=1, fourier=[0, 1]).round(3))
[1.    0.249]
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from smawire.errors import InputError
from smawire.physics import Array, Values, as_floats

__all__ = ["biot", "cylinder", "lumped", "plane_wall", "semi_infinite"]

_ONE_TERM_FOURIER = 0.2
_MOST_TERMS = 20_000
_BISECTIONS = 70  # more than enough to close a bracket to the last digit of a float


def __dir__() -> list[str]:
    return __all__


def _require(condition: object, message: str) -> None:
    if not np.all(np.asarray(condition)):
        raise InputError(message)


def _arrays(*given: ArrayLike) -> list[Array]:
    try:
        arrays = [as_floats(values) for values in given]
        np.broadcast_shapes(*(array.shape for array in arrays))
    except (TypeError, ValueError):
        raise InputError("give numbers, or arrays whose shapes broadcast together") from None
    _require(not any(np.isnan(array).any() for array in arrays), "an argument is not a number")
    return arrays


def biot(h_w_m2k: ArrayLike, length_m: ArrayLike, conductivity_w_mk: ArrayLike) -> Values:
    """The Biot number, h·L/k, from h in W/(m²·K), a length in m and the body's k in W/(m·K).

    One temperature describes a body if this is under 0.1 with L = volume/area.

    Examples
    --------
    >>> print(f"{biot(72, 0.5e-3 / 4, 18):.4f}")
    0.0005
    """
    h, length, conductivity = _arrays(h_w_m2k, length_m, conductivity_w_mk)
    _require(
        (h >= 0) & (length > 0) & (conductivity > 0),
        "h must not be negative, and the length and conductivity must be above 0",
    )
    return h * length / conductivity


def lumped(
    time_s: ArrayLike,
    *,
    initial_c: ArrayLike,
    capacity_j_k: ArrayLike,
    conductance_w_k: ArrayLike = 0.0,
    ambient_c: ArrayLike | None = None,
    power_w: ArrayLike = 0.0,
) -> Values:
    """The temperature of a uniform body, in °C, from m·c·dT/dt = P − h·A·(T − T_ambient).

    It holds while the Biot number is under 0.1.

    Parameters
    ----------
    time_s : since the start. Infinity gives the steady state. [s]
    initial_c : the temperature at the start. [°C]
    capacity_j_k : the heat capacity, m·c. [J/K]
    conductance_w_k : to the surroundings, h·A. [W/K]
    ambient_c : of the surroundings. It is needed if there is a conductance. [°C]
    power_w : the heat that is put in, P. [W]

    Examples
    --------
    After one time constant, 1/e of the rise is left:

    >>> print(f"{lumped(5, initial_c=120, capacity_j_k=10, conductance_w_k=2, ambient_c=20):.1f}")
    56.8
    """
    outside = initial_c if ambient_c is None else ambient_c
    time, initial, capacity, conductance, ambient, power = _arrays(
        time_s, initial_c, capacity_j_k, conductance_w_k, outside, power_w
    )
    _require(
        (time >= 0) & (capacity > 0) & (conductance >= 0),
        "time and conductance must not be negative, and the heat capacity must be above 0",
    )
    _require(ambient_c is not None or not conductance.any(), "a conductance needs ambient_c")
    time = np.minimum(time, 1e100)  # infinity is the steady state
    first_rate = (power - conductance * (initial - ambient)) / capacity
    return initial + first_rate * time * special.exprel(-conductance * time / capacity)


def plane_wall(
    biot: ArrayLike, fourier: ArrayLike, position: ArrayLike = 0.0, *, one_term: bool = False
) -> Values:
    """θ in a wall of half-thickness L that is cooled on both faces.

    It is the series Σ C·exp(−ζ²·Fo)·cos(ζ·position), over the roots of ζ·tan ζ = Bi.

    Parameters
    ----------
    biot : h·L/k, from 0 to infinity.
    fourier : α·t/L², from 0 upwards.
    position : from 0 at the middle to 1 at the surface.
    one_term : gives the textbook's short form, which needs Fo of 0.2 or more.

    Examples
    --------
    >>> print(f"{plane_wall(1, 1):.3f}")
    0.534
    """
    bi, fo, place = _arrays(biot, fourier, position)
    order = np.arange(_terms(bi, fo, place, one_term))
    roots = _roots(bi, np.sin, np.cos, order * np.pi, (order + 0.5) * np.pi)
    weights = 4 * np.sin(roots) / (2 * roots + np.sin(2 * roots))
    return _series(roots, weights, np.cos, np.where(bi > 0, fo, 0), place)


def cylinder(
    biot: ArrayLike, fourier: ArrayLike, position: ArrayLike = 0.0, *, one_term: bool = False
) -> Values:
    """θ in a long cylinder of radius R.

    It is the series Σ C·exp(−ζ²·Fo)·J₀(ζ·position), over the roots of ζ·J₁(ζ)/J₀(ζ) = Bi.

    Parameters
    ----------
    biot : h·R/k, from 0 to infinity.
    fourier : α·t/R², from 0 upwards.
    position : from 0 at the axis to 1 at the surface.
    one_term : gives the textbook's short form, which needs Fo of 0.2 or more.

    Examples
    --------
    >>> print(f"{cylinder(1, 1):.3f}")
    0.249
    """
    bi, fo, place = _arrays(biot, fourier, position)
    terms = _terms(bi, fo, place, one_term)
    lowest = np.append(0.0, special.jn_zeros(1, terms)[:-1])
    roots = _roots(bi, special.j1, special.j0, lowest, special.jn_zeros(0, terms))
    weights = 2 / roots * special.j1(roots) / (special.j0(roots) ** 2 + special.j1(roots) ** 2)
    return _series(roots, weights, special.j0, np.where(bi > 0, fo, 0), place)


def semi_infinite(depth_m: ArrayLike, time_s: ArrayLike, diffusivity_m2_s: ArrayLike) -> Values:
    """θ = erf(x/(2·√(α·t))), below a face that is held at the outside temperature from time zero.

    The depth x is in m, the time t in s, and the diffusivity α in m²/s. It holds until the change
    reaches the far side of the body.

    Examples
    --------
    >>> print(f"{semi_infinite(0.02, 100, 1e-6):.4f}")
    0.8427
    """
    depth, time, diffusivity = _arrays(depth_m, time_s, diffusivity_m2_s)
    _require(
        (depth >= 0) & (time >= 0) & (diffusivity > 0),
        "depth and time must not be negative, and the diffusivity must be above 0",
    )
    return special.erf(depth / (2 * np.sqrt(diffusivity * time) + 1e-300))


def _terms(biot: Array, fourier: Array, position: Array, one_term: bool) -> int:
    """Enough terms for the earliest time: the first one left out is under 1e-13."""
    _require(biot >= 0, "the Biot number must not be negative")
    _require(fourier >= 0, "the Fourier number must not be negative")
    _require((position >= 0) & (position <= 1), "the position must be between 0 and 1")
    if one_term:
        _require(fourier >= _ONE_TERM_FOURIER, "one term is too few below Fo = 0.2")
        return 1
    earliest = np.min(np.where(fourier > 0, fourier, 1.0), initial=1.0)
    terms = int(np.sqrt(30 / earliest) / np.pi) + 2
    _require(terms <= _MOST_TERMS, "Fo is too small for the series: use semi_infinite")
    return terms


def _roots(
    biot: Array,
    odd: Callable[[Array], Array],
    even: Callable[[Array], Array],
    low: Array,
    high: Array,
) -> Array:
    """Solve ζ·odd(ζ)/even(ζ) = Bi in every bracket at once; the left side rises from 0 to ∞."""
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        above = middle * np.abs(odd(middle) / even(middle)) > biot[..., None]
        low = np.where(above, low, middle)
        high = np.where(above, middle, high)
    return (low + high) / 2


def _series(
    roots: Array, weights: Array, shape: Callable[[Array], Array], fourier: Array, position: Array
) -> Values:
    decay = np.exp(-fourier[..., None] * roots**2)
    theta = (weights * decay * shape(position[..., None] * roots)).sum(axis=-1)
    return np.where(fourier == 0, 1.0, theta)[()]
