"""The steady temperature for a current, or the current for a temperature (Eqs. 12–16)."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import ArrayLike

from smawire.errors import InputError
from smawire.model.findings import Finding
from smawire.physics import Array, Values, air, clamps, dimensionless, heat_balance
from smawire.physics.alloy import MELTING_C
from smawire.physics.correlation import NORMAL_95, Correlation
from smawire.prediction.arguments import checked
from smawire.prediction.cautions import law_cautions, model_cautions, sentences, warn_of
from smawire.prediction.laws import FitsSource
from smawire.prediction.wire import Wire, build_wire, choose_laws


@dataclass(frozen=True)
class Prediction:
    """Numbers for scalar arguments, arrays for arrays. Heat flows are per metre of wire."""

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


_NUMBERS = [field.name for field in fields(Prediction)][:-3]
_BLOCK = 16384  # cases worked out together: small enough to stay in the processor's cache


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
    """The steady temperature of a wire for a current, or the current for a temperature.

    It solves I²R' = h·πD(T − T∞) + εσ·πD(T⁴ − T∞⁴) for a long wire in still air, with h from a
    law for Nu (Eqs. 12–16 of Eisakhani et al., 2011). Arrays broadcast against each other.

    Parameters
    ----------
    current_a, temperature_c : array-like
        Give one of them, in A or in °C.
    diameter_mm, length_mm : array-like, optional
        By default those of `fits`, or else the paper's 0.5 and 500 mm. The length matters only
        to the vertical literature laws, and to the warning that the clamps cool the middle.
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
        Outside the law's range, or for a law that its study put in doubt.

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
    arguments = dict(locals())
    if (current_a is None) == (temperature_c is None):
        raise InputError("give either the current or the temperature")
    del arguments["current_a" if current_a is None else "temperature_c"]
    given, laws = checked(arguments), choose_laws(law, fits)
    try:
        shape = np.broadcast_shapes(*(array.shape for array in given.values()))
    except ValueError:
        raise InputError("the arrays have shapes that do not broadcast together") from None
    numbers = np.empty((len(_NUMBERS) + 2 * bool(fits), int(np.prod(shape))))
    names: dict[str, None] = {}
    cautions: dict[tuple[Values, str], Finding] = {}  # the first of each kind, at each load
    for rows, block in _blocks(given, shape):
        solved, found = steady_state(build_wire(block, laws).held_at_given_resistance())
        columns = [*map(vars(solved).get, _NUMBERS), *(solved.temperature_interval_c or ())]
        for results, column in zip(numbers, columns, strict=False):
            results[rows] = column
        names[solved.law] = None
        cautions = {(block["load_mpa"], caution.kind): caution for caution in found} | cautions
    shaped = list(numbers.reshape(len(numbers), *shape)) if shape else numbers[:, 0].tolist()
    warn_of(said := sentences(cautions.values()))
    return Prediction(
        **dict(zip(_NUMBERS, shaped, strict=False)),
        temperature_interval_c=(shaped[-2], shaped[-1]) if fits else None,
        law="; ".join(names),
        warnings=said,
    )


def _blocks(
    given: dict[str, Array], shape: tuple[int, ...]
) -> Iterator[tuple[slice | Array, dict[str, Values]]]:
    """The cases a block at a time, each block at one load: its rows, and its arguments."""
    single = {name: float(array) for name, array in given.items() if not array.ndim}
    flat = {
        name: np.broadcast_to(given[name], shape).ravel() for name in given.keys() - single.keys()
    }
    for load in np.unique(given["load_mpa"]).tolist():
        mine = np.flatnonzero(flat["load_mpa"] == load) if "load_mpa" in flat else None
        for start in range(0, int(np.prod(shape)) if mine is None else len(mine), _BLOCK):
            rows = slice(start, start + _BLOCK) if mine is None else mine[start : start + _BLOCK]
            own = {name: values[rows] for name, values in flat.items()}
            yield rows, {**single, **own, "load_mpa": load}


def steady_state(wire: Wire) -> tuple[Prediction, list[Finding]]:
    """At the current or the temperature that the wire was given."""
    balance, current_a = wire.balance, wire.values.get("current_a")
    wire_k = _temperature(wire, current_a)
    nu, radiation = balance.nusselt(wire_k), balance.radiation_w_m(wire_k)
    conductivity = air.conductivity(air.film(wire_k, balance.ambient_k))
    h = dimensionless.h_from_nusselt(nu, balance.diameter_m, conductivity)
    convection = heat_balance.convection_w_m(h, balance.diameter_m, wire_k, balance.ambient_k)
    total_h = h + heat_balance.radiative_h(balance.emissivity, wire_k, balance.ambient_k)
    ra, ohm_per_m = balance.rayleigh(wire_k), wire.ohm_per_m * wire.alloy.resistance_factor(wire_k)
    if current_a is None:
        current_a = np.sqrt((convection + radiation) / ohm_per_m)
    solved = Prediction(
        temperature_c=wire_k - air.ZERO_C,
        current_a=current_a,
        ohm_per_m=ohm_per_m,
        emissivity=balance.emissivity,
        h_w_m2k=h,
        nu=nu,
        ra=ra,
        kn=np.where(balance.pressure_pa < air.VACUUM_PA, np.inf, balance.knudsen(wire_k)),
        convection_w_m=convection,
        radiation_w_m=radiation,
        biot=wire.biot(total_h),
        temperature_interval_c=_interval(wire, wire_k, ra, current_a),
        law=wire.law.name,
    )
    fin = clamps.fin_length(total_h, balance.diameter_m, wire.alloy.conductivity_w_mk)
    longest = np.max(fin / (wire.values["length_mm"] / 1000))  # in wire lengths: the worst case
    cautions = model_cautions(solved.biot, clamps.middle_cooling(longest, 1.0))
    return solved, [*law_cautions(wire, wire_k, ra, solved.kn), *cautions]


def _temperature(wire: Wire, current_a: Values | None) -> Values:
    if current_a is None:
        wire_k = np.asarray(wire.values["temperature_c"]) + air.ZERO_C
        if np.any(wire_k < wire.balance.ambient_k):
            raise InputError("the temperature is below the ambient, and a current can only heat")
        return wire_k
    power = current_a**2 * wire.ohm_per_m
    wire_k = np.asarray(heat_balance.steady_temperature(wire.balance, power, wire.alloy))
    if (melted := wire_k > MELTING_C + air.ZERO_C).any():
        current = np.broadcast_to(current_a, melted.shape)[melted][0]
        raise InputError(f"{current:g} A would melt the wire: it would pass {MELTING_C:g} C")
    return wire_k


def _interval(
    wire: Wire, wire_k: Values, ra: Values, current_a: Values
) -> tuple[Values, Values] | None:
    """The temperatures at this current with the law at either edge of its 95 % band."""
    balance, curve, fit = wire.balance, wire.law.curve, wire.law.fit
    if not (fit and isinstance(curve, Correlation) and curve.covariance is not None):
        return (wire_k - air.ZERO_C, wire_k - air.ZERO_C) if fit else None
    ra, power = ra + 1e-30, current_a**2 * wire.ohm_per_m
    band = curve.half_width(ra, balance.phi) / np.abs(curve.nusselt(ra, balance.phi))
    # In vacuum only the emissivity is left to be uncertain; in air the band has it already.
    in_vacuum = balance.pressure_pa < air.VACUUM_PA
    doubt = NORMAL_95 * fit.u_emissivity / (fit.emissivity or 1) * in_vacuum

    def edge(sign: int) -> Values:
        emissivity = balance.emissivity * np.maximum(1 + sign * doubt, 0.01)
        moved = replace(balance, h_factor=np.maximum(1 + sign * band, 0.01), emissivity=emissivity)
        return heat_balance.steady_temperature(moved, power, wire.alloy) - air.ZERO_C

    return edge(1), edge(-1)
