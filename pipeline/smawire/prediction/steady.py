"""The steady temperature for a current, or the current for a temperature (Eqs. 12–16)."""

import re
import warnings
from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import ArrayLike

from smawire.errors import InputError, RangeWarning
from smawire.physics import Array, Values, air, balance, losses
from smawire.physics.material import MELTING_C, Alloy
from smawire.prediction.case import (
    Case,
    biot_warnings,
    build_case,
    checked,
    choose_laws,
    clamp_warnings,
    lumped_biot,
)
from smawire.prediction.laws import Fits


@dataclass(frozen=True)
class Prediction:
    """Numbers for scalar arguments, arrays for arrays. Heat flows are per metre of wire."""

    temperature_c: Values
    current_a: Values
    ohm_per_m: Values
    emissivity: Values
    h_w_m2k: Values
    nu: Values
    ra: Values
    kn: Values  # infinite in vacuum
    convection_w_m: Values
    radiation_w_m: Values
    biot: Values
    temperature_interval_c: tuple[Values, Values] | None  # 95 %, at this current; needs `fits`
    law: str
    warnings: tuple[str, ...]


_NUMBERS = [field.name for field in fields(Prediction)][:-3]
_BLOCK = 16384  # cases worked out together: small enough to stay in the processor's cache


def predict(
    current_a: ArrayLike | None = None,
    *,
    temperature_c: ArrayLike | None = None,
    diameter_mm: ArrayLike = 0.5,
    ohm_per_m: ArrayLike | None = None,
    angle_deg: ArrayLike = 0.0,
    load_mpa: ArrayLike = 100.0,
    pressure_torr: ArrayLike = 760.0,
    ambient_c: ArrayLike = 22.0,
    emissivity: ArrayLike | None = None,
    length_mm: ArrayLike = 500.0,
    law: str = "paper",
    fits: Fits | None = None,
) -> Prediction:
    """The steady state of a wire, given either `current_a` or the wanted `temperature_c`.

    Arguments broadcast against each other. `ohm_per_m` defaults to NiTi of this diameter, and
    `emissivity` to the law's own. `law` is "paper" or a literature one, such as "morgan"; `fits`
    is the path of a study's fits.json, or `run(study).fits`. `length_mm` matters only to the
    vertical literature laws, and to the warning that the clamps cool the middle.

    Warns with RangeWarning outside the law's range. Raises InputError for impossible input.
    """
    if (current_a is None) == (temperature_c is None):
        raise InputError("give either the current or the temperature")
    given = checked(
        current_a=current_a,
        temperature_c=temperature_c,
        diameter_mm=diameter_mm,
        ohm_per_m=ohm_per_m,
        angle_deg=angle_deg,
        load_mpa=load_mpa,
        pressure_torr=pressure_torr,
        ambient_c=ambient_c,
        emissivity=emissivity,
        length_mm=length_mm,
    )
    laws = choose_laws(law, fits)
    try:
        shape = np.broadcast_shapes(*(array.shape for array in given.values()))
    except ValueError:
        raise InputError("the arrays have shapes that do not broadcast together") from None
    flat = {name: np.broadcast_to(a, shape).ravel() for name, a in given.items() if a.ndim}
    size = int(np.prod(shape))
    results = {name: np.empty(size) for name in (*_NUMBERS, *(("low", "high") if fits else ()))}
    names: dict[str, None] = {}
    cautions: dict[str, str] = {}
    for load, rows in _blocks(given["load_mpa"], flat.get("load_mpa"), size):
        block = {name: flat[name][rows] if a.ndim else float(a) for name, a in given.items()}
        case = build_case(laws, load, block)
        solved = _solve(case, block)
        for name, values in results.items():
            values[rows] = solved[name]
        names[case.name] = None
        wire_k = solved["temperature_c"] + air.ZERO_C
        found = case.warnings(wire_k, solved["ra"], solved["kn"]) + biot_warnings(solved["biot"])
        fin = losses.fin_length(solved["total_h"], case.wire.diameter_m, Alloy.conductivity_w_mk)
        longest = np.max(fin / (block["length_mm"] / 1000))  # in wire lengths: the worst case
        found += clamp_warnings(losses.middle_cooling(longest, 1.0))
        for caution in found:  # once each, whatever value it quotes
            cautions.setdefault(re.sub(r"^Ra = \S+|up to \d+%", "", caution), caution)
    for caution in cautions.values():
        warnings.warn(caution, RangeWarning, stacklevel=2)
    shaped = {
        name: values.reshape(shape) if shape else float(values[0])
        for name, values in results.items()
    }
    return Prediction(
        **{name: shaped[name] for name in _NUMBERS},
        temperature_interval_c=(shaped["low"], shaped["high"]) if fits else None,
        law="; ".join(names),
        warnings=tuple(cautions.values()),
    )


def _blocks(load: Array, loads: Array | None, size: int) -> list[tuple[float, slice | Array]]:
    if loads is None:
        return [(float(load), slice(start, start + _BLOCK)) for start in range(0, size, _BLOCK)]
    groups = {float(value): np.flatnonzero(loads == value) for value in np.unique(loads)}
    return [
        (value, rows[start : start + _BLOCK])
        for value, rows in groups.items()
        for start in range(0, len(rows), _BLOCK)
    ]


def _solve(case: Case, given: dict[str, Values]) -> dict[str, Values]:
    wire = case.wire
    if "current_a" in given:
        current = given["current_a"]
        wire_k = balance.steady_temperature(wire, current**2 * case.ohm_per_m)
        _refuse_melting(wire_k, current)
    else:
        wire_k = given["temperature_c"] + air.ZERO_C
        if np.any(wire_k < wire.ambient_k):
            raise InputError("the temperature is below the ambient, and a current can only heat")
    nu, radiation = wire.nusselt(wire_k), wire.radiation_w_m(wire_k)
    h = nu * air.conductivity(air.film(wire_k, wire.ambient_k)) / wire.diameter_m
    convection = balance.convection_w_m(h, wire.diameter_m, wire_k, wire.ambient_k)
    if "current_a" not in given:
        current = np.sqrt((convection + radiation) / case.ohm_per_m)
    total_h = h + balance.radiative_h(wire.emissivity, wire_k, wire.ambient_k)
    ra = wire.rayleigh(wire_k)
    solved = {
        "temperature_c": wire_k - air.ZERO_C,
        "current_a": current,
        "ohm_per_m": case.ohm_per_m,
        "emissivity": wire.emissivity,
        "h_w_m2k": h,
        "nu": nu,
        "ra": ra,
        "kn": np.where(wire.pressure_pa < air.VACUUM_PA, np.inf, wire.knudsen(wire_k)),
        "convection_w_m": convection,
        "radiation_w_m": radiation,
        "total_h": total_h,
        "biot": lumped_biot(wire, total_h, Alloy()),
    }
    solved["low"] = solved["high"] = solved["temperature_c"]
    if case.correlation and case.correlation.covariance is not None:
        ra = ra + 1e-30
        band = case.correlation.half_width(ra, wire.phi) / np.abs(
            case.correlation.law.nusselt(ra, wire.phi)
        )
        # In vacuum only the emissivity is left to be uncertain; in air the band has it already.
        doubt = case.emissivity_half_width * (wire.pressure_pa < air.VACUUM_PA)
        for name, sign in (("low", 1), ("high", -1)):
            moved = replace(
                wire,
                h_factor=np.maximum(1 + sign * band, 0.01),
                emissivity=wire.emissivity * np.maximum(1 + sign * doubt, 0.01),
            )
            solved[name] = balance.steady_temperature(moved, convection + radiation) - air.ZERO_C
    return solved


def _refuse_melting(wire_k: Values, current_a: Values) -> None:
    melted = np.asarray(wire_k > MELTING_C + air.ZERO_C)
    if melted.any():
        current = np.broadcast_to(current_a, melted.shape)[melted][0]
        raise InputError(f"{current:g} A would melt the wire: it would pass {MELTING_C:g} C")
