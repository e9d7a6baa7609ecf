"""The steady temperature for a current, or the current for a temperature (Eqs. 12–16)."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import ArrayLike

from smawire.errors import InputError
from smawire.model.findings import Finding
from smawire.physics import Array, Values, air, clamps, dimensionless, heat_balance
from smawire.physics.alloy import MELTING_C, Alloy
from smawire.physics.power_law import NORMAL_95, Correlation
from smawire.prediction.case import Case, case_of, law_cautions, model_cautions, warned
from smawire.prediction.laws import FitsSource, choose_laws, law_at
from smawire.prediction.wire import Wire, checked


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
    law: str = ""
    warnings: tuple[str, ...] = ()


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
    fits: FitsSource | None = None,
    jar_diameter_mm: ArrayLike | None = None,
    accommodation: ArrayLike | None = None,
) -> Prediction:
    """The steady state of a wire, given either `current_a` or the wanted `temperature_c`.

    Arguments broadcast against each other. `ohm_per_m` defaults to NiTi of this diameter, and
    `emissivity` to the law's own. `law` is "paper" or a literature one, such as "morgan"; `fits`
    is the path of a study's fits.json, or `run(study).fits`. `length_mm` matters only to the
    vertical literature laws, and to the warning that the clamps cool the middle.
    Inside a tube or jar of `jar_diameter_mm`, Nu is at least what still air conducts to the wall.
    An `accommodation`, such as 0.9, adds the temperature jump of rarefied air.

    Warns with RangeWarning outside the law's range. Raises InputError for impossible input.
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
    cautions: list[Finding] = []
    for load, rows, block in _blocks(given, shape):
        case = case_of(Wire.of(block), law_at(laws, load))
        solved, found = _solve(case, block.get("current_a"), block.get("temperature_c"))
        columns = [*map(vars(solved).get, _NUMBERS), *(solved.temperature_interval_c or ())]
        for results, column in zip(numbers, columns, strict=False):
            results[rows] = column
        names[case.law.name] = None
        cautions += found
    shaped = list(numbers.reshape(len(numbers), *shape)) if shape else numbers[:, 0].tolist()
    return Prediction(
        **dict(zip(_NUMBERS, shaped, strict=False)),
        temperature_interval_c=(shaped[-2], shaped[-1]) if fits else None,
        law="; ".join(names),
        warnings=warned(cautions),
    )


def _blocks(
    given: dict[str, Array], shape: tuple[int, ...]
) -> Iterator[tuple[float, slice | Array, dict[str, Values]]]:
    """The cases a block at a time, each block at one load: the load, its rows, its arguments."""
    single = {name: float(array) for name, array in given.items() if not array.ndim}
    flat = {
        name: np.broadcast_to(given[name], shape).ravel() for name in given.keys() - single.keys()
    }
    for load in np.unique(given["load_mpa"]).tolist():
        mine = np.flatnonzero(flat["load_mpa"] == load) if "load_mpa" in flat else None
        for start in range(0, int(np.prod(shape)) if mine is None else len(mine), _BLOCK):
            rows = slice(start, start + _BLOCK) if mine is None else mine[start : start + _BLOCK]
            yield load, rows, {**single, **{name: values[rows] for name, values in flat.items()}}


def _solve(
    case: Case, current_a: Values | None, temperature_c: Values | None
) -> tuple[Prediction, list[Finding]]:
    wire = case.balance
    wire_k = _temperature(case, current_a, temperature_c)
    nu, radiation = wire.nusselt(wire_k), wire.radiation_w_m(wire_k)
    conductivity = air.conductivity(air.film(wire_k, wire.ambient_k))
    h = dimensionless.h_from_nusselt(nu, wire.diameter_m, conductivity)
    convection = heat_balance.convection_w_m(h, wire.diameter_m, wire_k, wire.ambient_k)
    total_h = h + heat_balance.radiative_h(wire.emissivity, wire_k, wire.ambient_k)
    ra, power = wire.rayleigh(wire_k), convection + radiation
    solved = Prediction(
        temperature_c=wire_k - air.ZERO_C,
        current_a=np.sqrt(power / case.ohm_per_m) if current_a is None else current_a,
        ohm_per_m=case.ohm_per_m,
        emissivity=wire.emissivity,
        h_w_m2k=h,
        nu=nu,
        ra=ra,
        kn=np.where(wire.pressure_pa < air.VACUUM_PA, np.inf, wire.knudsen(wire_k)),
        convection_w_m=convection,
        radiation_w_m=radiation,
        biot=case.biot(total_h),
        temperature_interval_c=_interval(case, wire_k, ra, power),
    )
    fin = clamps.fin_length(total_h, wire.diameter_m, Alloy.conductivity_w_mk)
    longest = np.max(fin / (case.wire.length_mm / 1000))  # in wire lengths: the worst case
    cautions = model_cautions(solved.biot, clamps.middle_cooling(longest, 1.0))
    return solved, [*law_cautions(case, wire_k, ra, solved.kn), *cautions]


def _temperature(case: Case, current_a: Values | None, temperature_c: Values | None) -> Values:
    if current_a is None:
        wire_k = np.asarray(temperature_c) + air.ZERO_C
        if np.any(wire_k < case.balance.ambient_k):
            raise InputError("the temperature is below the ambient, and a current can only heat")
        return wire_k
    wire_k = np.asarray(
        heat_balance.steady_temperature(case.balance, current_a**2 * case.ohm_per_m)
    )
    if (melted := wire_k > MELTING_C + air.ZERO_C).any():
        current = np.broadcast_to(current_a, melted.shape)[melted][0]
        raise InputError(f"{current:g} A would melt the wire: it would pass {MELTING_C:g} C")
    return wire_k


def _interval(case: Case, wire_k: Values, ra: Values, power_w_m: Values) -> tuple[Values, Values]:
    """The temperatures at this power with the law at either edge of its 95 % band."""
    wire, law = case.balance, case.law
    if not isinstance(law.curve, Correlation) or law.curve.covariance is None:
        return wire_k - air.ZERO_C, wire_k - air.ZERO_C
    ra = ra + 1e-30
    band = law.curve.half_width(ra, wire.phi) / np.abs(law.curve.nusselt(ra, wire.phi))
    # In vacuum only the emissivity is left to be uncertain; in air the band has it already.
    doubt = (
        NORMAL_95 * law.u_emissivity / (law.emissivity or 1) * (wire.pressure_pa < air.VACUUM_PA)
    )

    def edge(sign: int) -> Values:
        emissivity = wire.emissivity * np.maximum(1 + sign * doubt, 0.01)
        moved = replace(wire, h_factor=np.maximum(1 + sign * band, 0.01), emissivity=emissivity)
        return heat_balance.steady_temperature(moved, power_w_m) - air.ZERO_C

    return edge(1), edge(-1)
