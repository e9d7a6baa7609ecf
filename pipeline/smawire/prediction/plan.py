"""Before a campaign: the currents, the waits and the bench time of the paper's procedure."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from smawire.errors import InputError
from smawire.physics import Array, air, heat_balance, transformation
from smawire.physics.alloy import Alloy
from smawire.prediction.case import Case, case_of, law_cautions, warned, with_material
from smawire.prediction.laws import Laws, law_at
from smawire.prediction.wire import Wire
from smawire.steady.approach import SETTLED_K

VACUUM_TORR = 1e-7


def ladder_a(rung: Array, in_vacuum: Array, diameter_m: float) -> Array:
    """The paper's currents: 60 mA, then steps of 200 mA; in vacuum 60, 100, 200, 250, 300 mA...

    Another wire takes them in proportion to the current that heats it as much.
    """
    vacuum = np.where(rung < 2, 0.06 + 0.04 * rung, 0.1 + 0.05 * rung)
    ratio = diameter_m / 0.5e-3
    return np.where(in_vacuum, vacuum * ratio**1.5, (0.06 + 0.2 * rung) * ratio**1.2)


def design(
    pressures_torr: Sequence[float], angles_deg: Sequence[float]
) -> list[tuple[float, float]]:
    """Every pressure at every angle, and one horizontal run in vacuum."""
    return [*product(pressures_torr, angles_deg), (VACUUM_TORR, 0.0)]


@dataclass(frozen=True)
class Plan:
    """A row for each run."""

    load_mpa: Array
    pressure_torr: Array
    angle_deg: Array
    current_a: Array
    settle_s: Array  # from ambient to within SETTLED_K, in one step
    cool_s: Array
    run_s: Array  # the paper's ladder of currents, and the cooling
    ra: Array
    kn: Array


def plan(
    wires: Wire, laws: Laws, loads_mpa: list[float], temperature_c: float
) -> tuple[Plan, tuple[str, ...]]:
    """The plan and its warnings. `wires` has the pressure and angle of each run of one load."""
    if temperature_c < wires.ambient_c + 1:
        raise InputError("the temperature must be at least 1 K above the ambient")
    wire_k = np.full(np.shape(wires.angle_deg), temperature_c + air.ZERO_C)
    parts, cautions = [], []
    for load in loads_mpa:
        case, alloy = with_material(case_of(wires, law_at(laws, load)))
        ra, kn = case.balance.rayleigh(wire_k), case.balance.knudsen(wire_k)
        cautions += list(law_cautions(case, wire_k, ra, kn))
        # The balance's Kn stops at the edge of vacuum; the plan shows the true value beyond it.
        with np.errstate(divide="ignore"):
            kn = kn * np.maximum(air.VACUUM_PA / case.balance.pressure_pa, 1)
        conditions = np.broadcast_arrays(load, wires.pressure_torr, wires.angle_deg)
        parts.append(np.array([*conditions, *_timings(case, alloy, wire_k), ra, kn]))
    return Plan(*np.hstack(parts)), warned(cautions)


def _timings(case: Case, alloy: Alloy, wire_k: Array) -> tuple[Array, Array, Array, Array]:
    if case.wire.ohm_per_m is None:  # like `predict`, a plan holds the resistance at its hot value
        factor = transformation.resistance_factor(alloy, transformation.at_rest(alloy, wire_k))
        case = replace(case, ohm_per_m=case.ohm_per_m * factor)
    wire, alloy = case.balance, replace(alloy, resistance_ratio=1.0)
    final = np.sqrt(wire.loss_w_m(wire_k) / case.ohm_per_m)
    cold = transformation.at_rest(alloy, np.zeros(len(final)) + wire.ambient_k)
    direct, hot = _settle(case, alloy, cold, final)
    cooling, _ = _settle(case, alloy, hot, 0 * final)
    run, state, current, rung = cooling.copy(), cold, 0 * final, 0
    while np.any(current < final) and rung < 100:
        in_vacuum = np.asarray(wire.pressure_pa < air.VACUUM_PA)
        current = np.minimum(ladder_a(np.array(rung), in_vacuum, float(wire.diameter_m)), final)
        wait, state = _settle(case, alloy, state, current)
        run, rung = run + wait, rung + 1
    return final, direct, cooling, run


def _settle(
    case: Case, alloy: Alloy, state: transformation.State, current: Array
) -> tuple[Array, transformation.State]:
    """How long each wire takes to come within SETTLED_K of its steady state, and that state."""
    power = current**2 * case.ohm_per_m
    steady = heat_balance.steady_temperature(case.balance, power)
    gap, before_s = np.abs(state.wire_k - steady) + 1e-12, 0.0
    wait = np.zeros(len(current))
    for elapsed, now in transformation.advance(case.balance, alloy, state, power, 1e9, step_k=1.0):
        new_gap = np.abs(now.wire_k - steady) + 1e-12
        arriving = (gap > SETTLED_K) & (new_gap <= SETTLED_K)
        share = np.log(gap[arriving] / SETTLED_K) / np.log(gap[arriving] / new_gap[arriving])
        wait[arriving] = before_s + share * (elapsed - before_s)
        gap, before_s, state = new_gap, elapsed, now
    return wait, state
