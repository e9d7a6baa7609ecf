"""A simulated operator, who sets the currents by the paper's procedure."""

from collections.abc import Iterator

import numpy as np

from smawire.physics import Array, air
from smawire.physics.alloy import usual_ohm_per_m
from smawire.prediction.plan import ladder_a
from smawire.settings.params import Steady
from smawire.simulation.wires import WIRE_C_COLUMN, SimulatedWires

_BEFORE_FIRST_STEP = -1
_SCANS_BEFORE_FIRST_STEP = 6
_MOST_SCANS = 50_000
_TARGET_C = 100.0
_TARGET_SPREAD_K = 1.0  # each run aims at its own temperature, within this of the target
_ON_TARGET_K = 0.03  # a careful operator waits until the wire is this near
_HURRIED_TARGET_C = 97.0  # a hurried operator stops at the first step that is hotter than this
_COOLED_K = 2.0  # a run ends when its wire is this near to the ambient
_SMALLEST_LAST_STEP = 0.95  # a current above this share of the final one is replaced by it


def operate(wires: SimulatedWires) -> Iterator[tuple[Array, Array]]:
    """Yield each scan of all the wires, and for each wire whether its run is still being logged.

    A run starts with no current. The current is raised by one step each time that the steady rule
    passes, until the wire is at about 100 °C. Then it is switched off, and the wire cools.
    A scan has a row for each wire, and columns of volts, amperes, wire °C and ambient °C.
    """
    rule = wires.rig.params.steady
    is_hurried = wires.rig.hurried
    off_target_k = wires.random.uniform(-_TARGET_SPREAD_K, _TARGET_SPREAD_K, wires.count)
    target_k = _TARGET_C + air.ZERO_C + off_target_k
    # A hurried operator does not trim the last current to reach the target.
    final_a = np.full(wires.count, np.inf) if is_hurried else wires.current_for(target_k)

    step = np.full(wires.count, _BEFORE_FIRST_STEP)
    scans_held = np.zeros(wires.count, dtype=int)
    is_running = np.ones(wires.count, dtype=bool)
    is_cooling = np.zeros(wires.count, dtype=bool)
    recent_c = np.empty((0, wires.count))
    for _ in range(_MOST_SCANS):
        is_waiting = step == _BEFORE_FIRST_STEP
        current_a = np.where(is_waiting | is_cooling, 0.0, _current_of_step(wires, step, final_a))
        scan = wires.scan(current_a, is_running)
        yield scan, is_running

        recent_c = np.vstack([recent_c, scan[:, WIRE_C_COLUMN]])[-rule.readings :]
        scans_held += 1
        if is_hurried:
            is_last_step = recent_c.min(axis=0) > _HURRIED_TARGET_C
        else:
            is_last_step = current_a == final_a
            is_off_target = np.abs(wires.wire_k - target_k) > _ON_TARGET_K
            scans_held[is_last_step & is_off_target] = 0
        is_steady = _passes_steady_rule(recent_c, scans_held, rule)

        starts = is_waiting & (scans_held >= _SCANS_BEFORE_FIRST_STEP)
        moves_up = starts | (is_steady & ~is_last_step)
        step[moves_up] += 1
        scans_held[moves_up] = 0

        is_cooling |= is_steady & is_last_step
        has_cooled = is_cooling & (wires.wire_k - wires.balance.ambient_k < _COOLED_K)
        is_running = is_running & ~has_cooled
        if not is_running.any():
            return


def _passes_steady_rule(recent_c: Array, scans_held: Array, rule: Steady) -> Array:
    """Return for each wire whether its last readings, all at one current, agree well enough.

    `recent_c` has a row for each of the last scans, and a column for each wire. `scans_held`
    counts each wire's scans at its present current.
    """
    readings_agree = np.ptp(recent_c, axis=0) < rule.tolerance * recent_c.mean(axis=0)
    return readings_agree & (scans_held >= rule.readings)


def _current_of_step(wires: SimulatedWires, step: Array, final_a: Array) -> Array:
    """Return the current in A of each wire's step, which is never more than its final current.

    `step` is each wire's place among the paper's steps of current, counted from 0.
    """
    diameter_m = float(wires.balance.diameter_m)
    in_vacuum = np.asarray(wires.balance.pressure_pa < air.VACUUM_PA)
    # Another metal needs other currents than NiTi for the same steps of power.
    metal_factor = np.sqrt(usual_ohm_per_m(1000 * diameter_m) / wires.cold_ohm_per_m)
    current_a = metal_factor * ladder_a(step, in_vacuum, diameter_m)
    return np.where(current_a > _SMALLEST_LAST_STEP * final_a, final_a, current_a)
