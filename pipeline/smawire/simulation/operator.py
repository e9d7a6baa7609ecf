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
    """Each scan of all the wires, and which of them were still being logged."""
    operator = _Operator(bench)
    recent: list[Array] = []
    active = np.ones(len(bench.wire_k), dtype=bool)
    for _ in range(_MOST_SCANS):
        scan = bench.scan(operator.current(), active)
        yield scan, active
        recent = [*recent, scan[:, 2]][-bench.rig.params.steady.readings :]
        operator.watch(np.array(recent), bench.wire_k)
        active = active & ~(operator.finished & (bench.wire_k - bench.wire.ambient_k < _COOLED_K))
        if not active.any():
            return


class _Operator:
    """Climbs the paper's ladder of currents, a step each time the steady rule passes."""

    def __init__(self, bench: Bench) -> None:
        count = len(bench.wire_k)
        self.rig, self.diameter_m = bench.rig, float(bench.wire.diameter_m)
        self.target_k = _TARGET_C + air.ZERO_C + bench.random.uniform(-1, 1, count)
        self.in_vacuum = np.asarray(bench.wire.pressure_pa < air.VACUUM_PA)
        self.final_a = (
            np.full(count, np.inf) if self.rig.hurried else bench.current_for(self.target_k)
        )
        self.scale = np.sqrt(usual_ohm_per_m(1000 * self.diameter_m) / bench.cold_ohm_per_m)
        self.rung = np.full(count, -1)
        self.held = np.zeros(count, dtype=int)
        self.finished = np.zeros(count, dtype=bool)

    def current(self) -> Array:
        ladder = self.scale * ladder_a(self.rung, self.in_vacuum, self.diameter_m)
        # A rung just short of the final current would be a trim, not a step.
        ladder = np.where(ladder > 0.95 * self.final_a, self.final_a, ladder)
        return np.where((self.rung < 0) | self.finished, 0.0, ladder)

    def watch(self, recent_c: Array, true_k: Array) -> None:
        rule = self.rig.params.steady
        self.held += 1
        passes = np.ptp(recent_c, axis=0) < rule.tolerance * recent_c.mean(axis=0)
        passes &= self.held >= rule.readings
        if self.rig.hurried:
            last = recent_c.min(axis=0) > _TARGET_C - 3
        else:
            last = self.current() == self.final_a
            self.held[last & (np.abs(true_k - self.target_k) > 0.03)] = 0
            passes &= self.held >= rule.readings
        self.finished |= passes & last
        climbs = (passes & ~last) | ((self.rung < 0) & (self.held >= _IDLE_SCANS))
        self.rung += climbs
        self.held[climbs] = 0
