"""Before a campaign: the currents, the waits and the bench time of the paper's procedure."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from itertools import product

import numpy as np

from smawire.errors import InputError
from smawire.model.findings import Finding
from smawire.physics import Array, Values, air, heat_balance, transformation
from smawire.physics.alloy import usual_ohm_per_m
from smawire.prediction.law_warnings import law_warnings
from smawire.prediction.laws import PAPER_DIAMETER_MM
from smawire.prediction.messages import distinct_texts
from smawire.prediction.vertical import steady_vertical_warnings
from smawire.prediction.wire import Wire
from smawire.prediction.wire_warnings import resistance_warnings, stored_heat_warnings
from smawire.steady.approach import SETTLED_K

VACUUM_TORR = 1e-7
_SMALLEST_RISE_K = 1.0
_MOST_STEPS = 100
_UNTIL_SETTLED_S = 1e9
_SOLVER_STEP_K = 1.0
_TINY_K = 1e-12  # keeps a logarithm finite


@dataclass(frozen=True)
class Plan:
    """A table with a row for each run."""

    load_mpa: Array
    pressure_torr: Array
    angle_deg: Array
    current_a: Array  # that holds the wire at the wanted temperature
    settle_s: Array  # to heat from the ambient in one step, until within SETTLED_K
    cool_s: Array  # to cool again, until within SETTLED_K
    run_s: Array  # to settle at each of the paper's currents, and then to cool
    ra: Array
    kn: Array


def campaign_runs(
    pressures_torr: Sequence[float], angles_deg: Sequence[float]
) -> list[tuple[float, float]]:
    """Return the torr and degrees of each run: every pressure at every angle, and one in vacuum."""
    return [*product(pressures_torr, angles_deg), (VACUUM_TORR, 0.0)]


def ladder_a(step: Array, in_vacuum: Array, diameter_m: float) -> Array:
    """Return the paper's current in A for each step of a run of NiTi. The first step is number 0.

    In air, the paper's wire takes 60 mA, and then 200 mA more at each step. In vacuum it takes 60,
    100 and 200 mA, and then 50 mA more at each step. For another diameter, these currents are
    scaled so that they heat the wire about as much.
    """
    in_air_a = 0.06 + 0.2 * step
    in_vacuum_a = np.where(step < 2, 0.06 + 0.04 * step, 0.1 + 0.05 * step)
    # The resistance goes as 1/D². Radiation goes as D, and convection as about D^0.4.
    size_ratio = diameter_m / (PAPER_DIAMETER_MM / 1000)
    return np.where(in_vacuum, in_vacuum_a * size_ratio**1.5, in_air_a * size_ratio**1.2)


def plan(wires: list[Wire], temperature_c: float) -> tuple[Plan, tuple[str, ...]]:
    """Return the plan for heating every run to this temperature, and the warnings about it.

    There is one wire for each load. Its pressure and its angle are arrays, with one element for
    each run.
    """
    plans = []
    warnings: list[Finding] = []
    for wire in wires:
        if temperature_c < wire.ambient_c + _SMALLEST_RISE_K:
            raise InputError("the temperature must be at least 1 K above the ambient")
        wire_k = np.full(np.shape(wire.angle_deg), temperature_c + air.ZERO_C)
        plan_of_load = _plan_of_load(wire, wire_k)
        plans.append(plan_of_load)
        warnings += law_warnings(wire, wire_k, plan_of_load.ra, plan_of_load.kn)
        warnings += steady_vertical_warnings(wire, wire_k)
        warnings += resistance_warnings(wire)
        warnings += stored_heat_warnings(wire)

    columns = {}
    for column in fields(Plan):
        columns[column.name] = np.concatenate([getattr(part, column.name) for part in plans])
    return Plan(**columns), distinct_texts(warnings)


def _plan_of_load(wire: Wire, wire_k: Array) -> Plan:
    """Return the plan for the runs of one load, each of which is heated to its `wire_k`."""
    balance = wire.balance
    run_count = len(wire_k)
    hot_ohm_per_m = wire.ohm_per_m * wire.alloy.resistance_factor(wire_k)
    final_a = np.sqrt(balance.loss_w_m(wire_k) / hot_ohm_per_m)
    cold = transformation.at_rest(wire.alloy, np.full(run_count, balance.ambient_k))
    settle_s, hot = _settle(wire, cold, final_a)
    cool_s, _ = _settle(wire, hot, np.zeros(run_count))
    return Plan(
        load_mpa=np.full(run_count, wire.load_mpa),
        pressure_torr=np.asarray(wire.pressure_torr),
        angle_deg=np.asarray(wire.angle_deg),
        current_a=final_a,
        settle_s=settle_s,
        cool_s=cool_s,
        run_s=_stepwise_heating_s(wire, cold, final_a) + cool_s,
        ra=np.asarray(balance.rayleigh(wire_k)),
        kn=np.asarray(_true_knudsen(wire, wire_k)),
    )


def _true_knudsen(wire: Wire, wire_k: Array) -> Values:
    """Return Kn at any pressure. The heat balance's own Kn stops rising at the edge of vacuum."""
    with np.errstate(divide="ignore"):
        beyond_edge = np.maximum(air.VACUUM_PA / wire.balance.pressure_pa, 1)
    return wire.balance.knudsen(wire_k) * beyond_edge


def _stepwise_heating_s(wire: Wire, state: transformation.State, final_a: Array) -> Array:
    """Return the seconds that each run needs to settle at every step up to its final current."""
    diameter_m = float(wire.balance.diameter_m)
    in_vacuum = ~wire.in_air
    metal_factor: Values = 1.0
    if wire.alloy.resistance_per_k:
        # Another metal needs other currents than NiTi for the same steps of power.
        metal_factor = np.sqrt(usual_ohm_per_m(wire.diameter_mm) / wire.ohm_per_m)

    total_s = np.zeros(len(final_a))
    for step in range(_MOST_STEPS):
        step_a = metal_factor * ladder_a(np.array(step), in_vacuum, diameter_m)
        wait_s, state = _settle(wire, state, np.minimum(step_a, final_a))
        total_s += wait_s
        if np.all(step_a >= final_a):
            break
    return total_s


def _settle(
    wire: Wire, state: transformation.State, current_a: Array
) -> tuple[Array, transformation.State]:
    """Return the seconds until each run is within SETTLED_K of its steady state, and that state."""
    cold_power_w_m = current_a**2 * wire.ohm_per_m
    steady_k = heat_balance.steady_temperature(wire.balance, cold_power_w_m, wire.alloy)
    solution = transformation.advance(
        wire.balance, wire.alloy, state, cold_power_w_m, _UNTIL_SETTLED_S, _SOLVER_STEP_K
    )
    wait_s = np.zeros(len(current_a))
    previous_s = 0.0
    previous_gap_k = np.abs(state.wire_k - steady_k) + _TINY_K
    for elapsed_s, new_state in solution:
        gap_k = np.abs(new_state.wire_k - steady_k) + _TINY_K
        settles_now = (previous_gap_k > SETTLED_K) & (gap_k <= SETTLED_K)
        # The gap shrinks exponentially, so its logarithm is interpolated within the solver's step.
        before_k = previous_gap_k[settles_now]
        share_of_step = np.log(before_k / SETTLED_K) / np.log(before_k / gap_k[settles_now])
        wait_s[settles_now] = previous_s + share_of_step * (elapsed_s - previous_s)
        previous_s = elapsed_s
        previous_gap_k = gap_k
        state = new_state
    return wait_s, state
