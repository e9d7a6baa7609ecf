"""Before a campaign: the currents, the waits and the bench time of the paper's procedure."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from smawire.errors import InputError
from smawire.physics import Array, air, heat_balance, transformation
from smawire.physics.alloy import usual_ohm_per_m
from smawire.prediction.cautions import law_cautions, material_cautions, sentences
from smawire.prediction.wire import Wire
from smawire.steady.approach import SETTLED_K

VACUUM_TORR = 1e-7
_MOST_RUNGS = 100


def ladder_a(rung: Array, in_vacuum: Array, diameter_m: float) -> Array:
    """The paper's currents: 60 mA, then steps of 200 mA; in vacuum 60, 100, 200, 250, 300 mA...

    Another wire takes them in proportion to the current that heats it as much.
    """
    vacuum = np.where(rung < 2, 0.06 + 0.04 * rung, 0.1 + 0.05 * rung)
    ratio = diameter_m / 0.5e-3
    return np.where(in_vacuum, vacuum * ratio**1.5, (0.06 + 0.2 * rung) * ratio**1.2)


def campaign_runs(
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


def plan(wires: list[Wire], temperature_c: float) -> tuple[Plan, tuple[str, ...]]:
    """The plan and its warnings. Each wire has one load, and the pressure and angle of each run."""
    parts, cautions = [], []
    for wire in wires:
        balance = wire.balance
        if temperature_c < wire.values["ambient_c"] + 1:
            raise InputError("the temperature must be at least 1 K above the ambient")
        wire_k = np.full(np.shape(balance.phi), temperature_c + air.ZERO_C)
        ra, kn = balance.rayleigh(wire_k), balance.knudsen(wire_k)
        cautions += [*law_cautions(wire, wire_k, ra, kn), *material_cautions(wire)]
        # The balance's Kn stops at the edge of vacuum; the plan shows the true value beyond it.
        with np.errstate(divide="ignore"):
            kn = kn * np.maximum(air.VACUUM_PA / balance.pressure_pa, 1)
        conditions = (wire.values[name] for name in ("load_mpa", "pressure_torr", "angle_deg"))
        parts.append(np.array([*np.broadcast_arrays(*conditions), *_timings(wire, wire_k), ra, kn]))
    return Plan(*np.hstack(parts)), sentences(cautions)


def _timings(wire: Wire, wire_k: Array) -> tuple[Array, Array, Array, Array]:
    balance, alloy = wire.balance, wire.alloy
    final = np.sqrt(balance.loss_w_m(wire_k) / wire.ohm_per_m / alloy.resistance_factor(wire_k))
    cold = transformation.at_rest(alloy, np.zeros(len(final)) + balance.ambient_k)
    direct, hot = _settle(wire, cold, final)
    cooling, _ = _settle(wire, hot, 0 * final)
    in_vacuum = np.asarray(balance.pressure_pa < air.VACUUM_PA)
    diameter_m = float(balance.diameter_m)
    # Another metal needs other currents than NiTi for the same steps of power.
    scale = (
        np.sqrt(usual_ohm_per_m(1000 * diameter_m) / wire.ohm_per_m)
        if alloy.resistance_per_k
        else 1
    )
    run, state, current, rung = cooling, cold, 0 * final, 0
    while np.any(current < final) and rung < _MOST_RUNGS:
        current = np.minimum(scale * ladder_a(np.array(rung), in_vacuum, diameter_m), final)
        wait, state = _settle(wire, state, current)
        run, rung = run + wait, rung + 1
    return final, direct, cooling, run


def _settle(
    wire: Wire, state: transformation.State, current: Array
) -> tuple[Array, transformation.State]:
    """How long each wire takes to come within SETTLED_K of its steady state, and that state."""
    balance, alloy, power = wire.balance, wire.alloy, current**2 * wire.ohm_per_m
    steady = heat_balance.steady_temperature(balance, power, alloy)
    gap, before_s = np.abs(state.wire_k - steady) + 1e-12, 0.0
    wait = np.zeros(len(current))
    for elapsed, now in transformation.advance(balance, alloy, state, power, 1e9, step_k=1.0):
        new_gap = np.abs(now.wire_k - steady) + 1e-12
        arriving = (gap > SETTLED_K) & (new_gap <= SETTLED_K)
        share = np.log(gap[arriving] / SETTLED_K) / np.log(gap[arriving] / new_gap[arriving])
        wait[arriving] = before_s + share * (elapsed - before_s)
        gap, before_s, state = new_gap, elapsed, now
    return wait, state
