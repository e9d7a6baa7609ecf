"""Before a campaign: the currents, the waits and the bench time of the paper's procedure."""

from itertools import product

import numpy as np

from smawire.errors import InputError
from smawire.physics import Array, air, balance, heating
from smawire.physics.material import Alloy
from smawire.prediction.case import Case, build_case, checked, choose_laws
from smawire.prediction.laws import Fits

VACUUM_TORR = 1e-7
SETTLED_K = 0.1


def ladder_a(rung: Array, in_vacuum: Array, diameter_m: float) -> Array:
    """The paper's currents: 60 mA, then steps of 200 mA; in vacuum 60, 100, 200, 250, 300 mA...

    Another wire takes them in proportion to the current that heats it as much.
    """
    vacuum = np.where(rung < 2, 0.06 + 0.04 * rung, 0.1 + 0.05 * rung)
    ratio = diameter_m / 0.5e-3
    return np.where(in_vacuum, vacuum * ratio**1.5, (0.06 + 0.2 * rung) * ratio**1.2)


def design(pressures_torr: list[float], angles_deg: list[float]) -> list[tuple[float, float]]:
    """Every pressure at every angle, and one horizontal run in vacuum."""
    return [*product(pressures_torr, angles_deg), (VACUUM_TORR, 0.0)]


def plan(
    *,
    loads_mpa: list[float],
    pressures_torr: list[float],
    angles_deg: list[float],
    temperature_c: float,
    diameter_mm: float,
    ohm_per_m: float | None,
    ambient_c: float,
    emissivity: float | None,
    fits: Fits | None,
) -> tuple[dict[str, Array], list[str]]:
    """Columns with a row for each run, and the warnings."""
    pressure, angle = np.array(design(pressures_torr, angles_deg)).T
    given = checked(
        temperature_c=temperature_c,
        diameter_mm=diameter_mm,
        ohm_per_m=ohm_per_m,
        angle_deg=angle,
        load_mpa=loads_mpa,
        pressure_torr=pressure,
        ambient_c=ambient_c,
        emissivity=emissivity,
    )
    if temperature_c < ambient_c + 1:
        raise InputError("the temperature must be at least 1 K above the ambient")
    laws, wire_k = choose_laws("paper", fits), np.full(len(angle), temperature_c + air.ZERO_C)
    parts, cautions = [], []
    for load in loads_mpa:
        case = build_case(laws, load, dict(given))
        ra, kn = case.wire.rayleigh(wire_k), case.wire.knudsen(wire_k)
        cautions += case.warnings(wire_k, ra, kn)
        conditions = {
            "load_mpa": np.full(len(angle), load),
            "pressure_torr": pressure,
            "angle_deg": angle,
        }
        # Wire.knudsen stops at the edge of vacuum; the plan shows the true value beyond it.
        with np.errstate(divide="ignore"):
            beyond = np.maximum(air.VACUUM_PA / case.wire.pressure_pa, 1)
        numbers = {"ra": np.asarray(ra), "kn": kn * beyond}
        parts.append(conditions | _timings(case, wire_k) | numbers)
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    return columns, list(dict.fromkeys(cautions))


def _timings(case: Case, wire_k: Array) -> dict[str, Array]:
    wire, alloy = case.wire, Alloy()
    final = np.sqrt(wire.loss_w_m(wire_k) / case.ohm_per_m)
    cold = heating.at_rest(alloy, np.zeros(len(final)) + wire.ambient_k)
    direct, hot = _settle(case, alloy, cold, final)
    cooling, _ = _settle(case, alloy, hot, 0 * final)
    run, state, current, rung = cooling.copy(), cold, 0 * final, 0
    while np.any(current < final) and rung < 100:
        in_vacuum = np.asarray(wire.pressure_pa < air.VACUUM_PA)
        current = np.minimum(ladder_a(np.array(rung), in_vacuum, float(wire.diameter_m)), final)
        wait, state = _settle(case, alloy, state, current)
        run, rung = run + wait, rung + 1
    return {"current_a": final, "settle_s": direct, "cool_s": cooling, "run_s": run}


def _settle(
    case: Case, alloy: Alloy, state: heating.State, current: Array
) -> tuple[Array, heating.State]:
    """How long each wire takes to come within SETTLED_K of its steady state, and that state."""
    power = current**2 * case.ohm_per_m
    steady = balance.steady_temperature(case.wire, power)
    gap, before_s = np.abs(state.wire_k - steady) + 1e-12, 0.0
    wait = np.zeros(len(current))
    for elapsed, now in heating.advance(case.wire, alloy, state, power, 1e9, step_k=1.0):
        new_gap = np.abs(now.wire_k - steady) + 1e-12
        arriving = (gap > SETTLED_K) & (new_gap <= SETTLED_K)
        share = np.log(gap[arriving] / SETTLED_K) / np.log(gap[arriving] / new_gap[arriving])
        wait[arriving] = before_s + share * (elapsed - before_s)
        gap, before_s, state = new_gap, elapsed, now
    return wait, state
