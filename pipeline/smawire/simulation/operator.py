"""Someone at the fake rig, who follows the paper's procedure."""

from collections.abc import Iterator

import numpy as np

from smawire.physics import Array, air
from smawire.physics.alloy import usual_ohm_per_m
from smawire.prediction.plan import ladder_a
from smawire.simulation.rig import Bench

_IDLE_SCANS = 6
_MOST_SCANS = 50_000
_TARGET_C = 100.0
_COOLED_K = 2.0


def run_bench(bench: Bench) -> Iterator[tuple[Array, Array]]:
    """Each scan of all the wires, and which of them were still being logged.

    Each wire climbs the paper's ladder of currents, a rung each time the steady rule passes.
    """
    rule, count = bench.rig.params.steady, len(bench.wire_k)
    target_k = _TARGET_C + air.ZERO_C + bench.random.uniform(-1, 1, count)
    final_a = np.full(count, np.inf) if bench.rig.hurried else bench.current_for(target_k)
    rung, held = np.full(count, -1), np.zeros(count, dtype=int)
    active, finished = np.ones(count, dtype=bool), np.zeros(count, dtype=bool)
    recent_c = np.empty((0, count))
    for _ in range(_MOST_SCANS):
        current_a = np.where((rung < 0) | finished, 0.0, _rung_a(bench, rung, final_a))
        scan = bench.scan(current_a, active)
        yield scan, active
        recent_c = np.vstack([recent_c, scan[:, 2]])[-rule.readings :]
        held += 1
        if bench.rig.hurried:
            last = recent_c.min(axis=0) > _TARGET_C - 3
        else:
            last = current_a == final_a
            held[last & (np.abs(bench.wire_k - target_k) > 0.03)] = 0
        passes = np.ptp(recent_c, axis=0) < rule.tolerance * recent_c.mean(axis=0)
        passes &= held >= rule.readings
        climbs = (passes & ~last) | ((rung < 0) & (held >= _IDLE_SCANS))
        rung += climbs
        held[climbs] = 0
        finished |= passes & last
        active = active & ~(finished & (bench.wire_k - bench.wire.ambient_k < _COOLED_K))
        if not active.any():
            return


def _rung_a(bench: Bench, rung: Array, final_a: Array) -> Array:
    diameter_m = float(bench.wire.diameter_m)
    scale = np.sqrt(usual_ohm_per_m(1000 * diameter_m) / bench.cold_ohm_per_m)
    ladder = scale * ladder_a(rung, np.asarray(bench.wire.pressure_pa < air.VACUUM_PA), diameter_m)
    # A rung just short of the final current would be a trim, not a step.
    return np.where(ladder > 0.95 * final_a, final_a, ladder)
