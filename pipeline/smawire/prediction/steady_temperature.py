"""The steady temperature for a current, or the current for a temperature (Eqs. 12–16)."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from smawire.errors import InputError
from smawire.model.findings import Finding
from smawire.physics import Array, Values, air, clamps, dimensionless, heat_balance
from smawire.physics.alloy import MELTING_C
from smawire.physics.correlation import NORMAL_95
from smawire.prediction.arguments import checked_numbers
from smawire.prediction.blocks import common_shape, in_blocks
from smawire.prediction.law_warnings import law_warnings
from smawire.prediction.laws import FitsSource, Laws, choose_laws
from smawire.prediction.messages import distinct_texts, warn_caller
from smawire.prediction.vertical import steady_vertical_warnings
from smawire.prediction.wire import Wire, build_wire
from smawire.prediction.wire_warnings import model_warnings, resistance_warnings

_SMALLEST_FACTOR = 0.01  # at the edge of a very wide band, the wire must still lose some heat


@dataclass(frozen=True)
class Prediction:
    """A wire's steady state. It holds numbers if the arguments were numbers, and otherwise arrays.

    The heat flows are for one metre of wire.
    """

    temperature_c: Values
    current_a: Values
    ohm_per_m: Values  # at this temperature
    emissivity: Values
    h_w_m2k: Values
    nu: Values
    ra: Values
    kn: Values  # infinite in vacuum
    convection_w_m: Values
    radiation_w_m: Values
    biot: Values
    temperature_interval_c: tuple[Values, Values] | None  # 95 %, at this current; needs `fits`
    law: str = ""
    warnings: tuple[str, ...] = ()


_NUMERIC_FIELDS = (
    "temperature_c",
    "current_a",
    "ohm_per_m",
    "emissivity",
    "h_w_m2k",
    "nu",
    "ra",
    "kn",
    "convection_w_m",
    "radiation_w_m",
    "biot",
)


def predict(
    current_a: ArrayLike | None = None,
    *,
    temperature_c: ArrayLike | None = None,
    diameter_mm: ArrayLike | None = None,
    ohm_per_m: ArrayLike | None = None,
    angle_deg: ArrayLike = 0.0,
    load_mpa: ArrayLike = 100.0,
    pressure_torr: ArrayLike = 760.0,
    ambient_c: ArrayLike = 22.0,
    emissivity: ArrayLike | None = None,
    length_mm: ArrayLike | None = None,
    law: str = "paper",
    fits: FitsSource | None = None,
    jar_diameter_mm: ArrayLike | None = None,
    accommodation: ArrayLike | None = None,
) -> Prediction:
    """Return the steady temperature of a wire for a current, or the current for a temperature.

    It solves I²R' = h·πD(T − T∞) + εσ·πD(T⁴ − T∞⁴) for a long wire in still air, with h from a
    law for Nu (Eqs. 12–16 of Eisakhani et al., 2011). Arrays broadcast against each other.

    Parameters
    ----------
    current_a, temperature_c : array-like
        Give one of them, in A or in °C.
    diameter_mm, length_mm : array-like, optional
        By default those of `fits`, or else the paper's 0.5 and 500 mm. The length is that between
        the clamps. Near the vertical, the cosine angle law and the published laws for a vertical
        wire depend on D/L. The paper's polynomials do not.
    ohm_per_m : array-like, optional
        The resistance in Ω/m, which is held constant. By default it is that which `fits`
        measured, and follows the temperature; or else NiTi's for this diameter.
    angle_deg : array-like
        From 0 (horizontal) to 90 (vertical).
    load_mpa : array-like
        The stress in MPa. The law of the nearest load is used.
    pressure_torr, ambient_c : array-like
        Of the air. At 0 torr only radiation is left.
    emissivity : array-like, optional
        From 0 to 1. By default that of `fits`, or else the paper's 0.63.
    law : str
        "paper" (Eqs. 8–9, for Ra from 2.6e-8 to 0.6), "churchill-chu", "morgan", "fujii-1982",
        "mueller", "fujii-1986" or "nagendra".
    fits : path or dict, optional
        A study's fits.json, or `run(study).fits`, for its own law and wire.
    jar_diameter_mm : array-like, optional
        Inside a tube or jar, Nu is at least what still air conducts to the wall.
    accommodation : array-like, optional
        A coefficient such as 0.9 adds the temperature jump of rarefied air.

    Returns
    -------
    Prediction
        With `temperature_c`, `current_a`, `h_w_m2k`, `nu`, `ra` and the two heat flows.

    Warns
    -----
    RangeWarning
        Outside the law's range, where a truly vertical wire may run hotter, and for a law that
        its study warned of.

    Raises
    ------
    InputError
        For impossible input, such as a current that would melt the wire.

    Examples
    --------
    >>> import smawire
    >>> round(smawire.predict(1.0, angle_deg=15).temperature_c)
    73
    >>> smawire.predict(temperature_c=[60, 90], diameter_mm=0.25).current_a.round(2).tolist()
    [0.36, 0.51]
    """
    arguments = dict(locals())  # every argument by its name, so this must be the first line
    if (current_a is None) == (temperature_c is None):
        raise InputError("give either the current or the temperature")
    if current_a is None:
        del arguments["current_a"]
    given = checked_numbers(arguments)
    prediction = _predict_in_blocks(given, choose_laws(law, fits), has_interval=fits is not None)
    warn_caller(prediction.warnings)
    return prediction


def _predict_in_blocks(given: dict[str, Array], laws: Laws, has_interval: bool) -> Prediction:
    """Solve the cases block by block, and return them together in the shape of the arguments.

    Of the warnings of one kind at one load, only the first is kept.
    """
    shape = common_shape(given)
    count = math.prod(shape)
    columns = {name: np.empty(count) for name in _NUMERIC_FIELDS}
    lowest_c = np.empty(count)
    highest_c = np.empty(count)
    law_names = []
    first_warnings: dict[tuple[float, str], Finding] = {}
    for rows, block in in_blocks(given):
        wire = build_wire(block, laws).held_at_given_resistance()
        state, warnings = steady_state(wire, block.get("current_a"), block.get("temperature_c"))
        for name, column in columns.items():
            column[rows] = getattr(state, name)
        if state.temperature_interval_c:
            lowest_c[rows], highest_c[rows] = state.temperature_interval_c
        if state.law not in law_names:
            law_names.append(state.law)
        for warning in warnings:
            first_warnings.setdefault((wire.load_mpa, warning.kind), warning)

    interval_c = None
    if has_interval:
        interval_c = (_shaped(lowest_c, shape), _shaped(highest_c, shape))
    return Prediction(
        **{name: _shaped(column, shape) for name, column in columns.items()},
        temperature_interval_c=interval_c,
        law="; ".join(law_names),
        warnings=distinct_texts(first_warnings.values()),
    )


def _shaped(column: Array, shape: tuple[int, ...]) -> Values:
    """Return the values in this shape, or as a plain float if the shape is that of one number."""
    return column.reshape(shape) if shape else float(column[0])


def steady_state(
    wire: Wire, current_a: Values | None, temperature_c: Values | None
) -> tuple[Prediction, list[Finding]]:
    """Return the wire's steady state, and the warnings about it.

    Give either the current in A or the temperature in °C, and None for the other.
    """
    balance = wire.balance
    if current_a is None:
        wire_k = _reachable_k(wire, np.asarray(temperature_c))
    else:
        wire_k = _steady_k(wire, current_a)

    nu = balance.nusselt(wire_k)
    air_conductivity = air.conductivity(air.film(wire_k, balance.ambient_k))
    h = dimensionless.h_from_nusselt(nu, balance.diameter_m, air_conductivity)
    total_h = h + heat_balance.radiative_h(balance.emissivity, wire_k, balance.ambient_k)
    convection_w_m = heat_balance.convection_w_m(h, balance.diameter_m, wire_k, balance.ambient_k)
    radiation_w_m = balance.radiation_w_m(wire_k)
    ohm_per_m = wire.ohm_per_m * wire.alloy.resistance_factor(wire_k)
    if current_a is None:
        current_a = np.sqrt((convection_w_m + radiation_w_m) / ohm_per_m)

    ra = balance.rayleigh(wire_k)
    state = Prediction(
        temperature_c=wire_k - air.ZERO_C,
        current_a=current_a,
        ohm_per_m=ohm_per_m,
        emissivity=balance.emissivity,
        h_w_m2k=h,
        nu=nu,
        ra=ra,
        kn=np.where(wire.in_air, balance.knudsen(wire_k), np.inf),
        convection_w_m=convection_w_m,
        radiation_w_m=radiation_w_m,
        biot=wire.biot(total_h),
        temperature_interval_c=_interval_c(wire, ra, current_a),
        law=wire.law.name,
    )
    warnings = [
        *law_warnings(wire, wire_k, ra, state.kn),
        *steady_vertical_warnings(wire, wire_k),
        *resistance_warnings(wire),
        *model_warnings(state.biot, _most_clamp_cooling(wire, total_h)),
    ]
    return state, warnings


def _reachable_k(wire: Wire, temperature_c: Array) -> Array:
    """Return the wanted temperature in K. Refuse one that is below the ambient."""
    wire_k = temperature_c + air.ZERO_C
    if np.any(wire_k < wire.balance.ambient_k):
        raise InputError("the temperature is below the ambient, and a current can only heat")
    return wire_k


def _steady_k(wire: Wire, current_a: Values) -> Array:
    """Return the steady temperature in K at this current. Refuse a current that melts the wire."""
    cold_power_w_m = current_a**2 * wire.ohm_per_m
    wire_k = np.asarray(heat_balance.steady_temperature(wire.balance, cold_power_w_m, wire.alloy))
    melts = wire_k > MELTING_C + air.ZERO_C
    if melts.any():
        melting_a = np.broadcast_to(current_a, melts.shape)[melts][0]
        raise InputError(f"{melting_a:g} A would melt the wire: it would pass {MELTING_C:g} C")
    return wire_k


def _most_clamp_cooling(wire: Wire, total_h: Values) -> Values:
    """Return the largest share of its rise, from 0 to 1, that the clamps take off any wire."""
    fin_m = clamps.fin_length(total_h, wire.balance.diameter_m, wire.alloy.conductivity_w_mk)
    # The cooling depends only on this ratio, so the worst wire is scaled to a length of 1 m.
    fin_over_length = fin_m / (wire.length_mm / 1000)
    return clamps.middle_cooling(np.max(fin_over_length), length_m=1.0)


def _interval_c(wire: Wire, ra: Values, current_a: Values) -> tuple[Values, Values] | None:
    """Return the lowest and highest °C at this current, for the two edges of the law's 95 % band.

    It is None for a published law, which comes with no uncertainty.
    """
    fit = wire.law.fit
    if not fit:
        return None
    balance = wire.balance
    h_half_width = wire.law.relative_half_width(ra, balance.phi, wire.slenderness)
    # In air, the band of the law already includes the uncertainty of the emissivity.
    relative_u_emissivity = fit.u_emissivity / (fit.emissivity or 1)
    emissivity_half_width = np.where(wire.in_air, 0.0, NORMAL_95 * relative_u_emissivity)
    cold_power_w_m = current_a**2 * wire.ohm_per_m

    edges_c = []
    for sign in (+1, -1):  # a wire that loses more heat is cooler, so the lower edge comes first
        h_factor = np.maximum(1 + sign * h_half_width, _SMALLEST_FACTOR)
        emissivity_factor = np.maximum(1 + sign * emissivity_half_width, _SMALLEST_FACTOR)
        emissivity = balance.emissivity * emissivity_factor
        at_edge = replace(balance, h_factor=h_factor, emissivity=emissivity)
        edge_k = heat_balance.steady_temperature(at_edge, cold_power_w_m, wire.alloy)
        edges_c.append(edge_k - air.ZERO_C)
    return edges_c[0], edges_c[1]
