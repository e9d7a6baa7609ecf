"""What the readings do at each change of current, where a pickup of the drive voltage shows."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from smawire.model.tables import Readings, Step
from smawire.physics import Array
from smawire.physics.air import ZERO_C
from smawire.steady.current_steps import CHANGING, HELD, Stretch

_READINGS_BEFORE = 4


def with_jumps(
    steps: list[Step], stretches: list[Stretch], readings: Readings, valid: Array, noise_k: float
) -> list[Step]:
    held = [stretch for stretch in stretches if stretch.kind != CHANGING]
    jumps = {
        readings.time_s[after.start]: jump
        for before, after in pairwise(held)
        if after.kind == HELD and (jump := _jump(readings, before, after.start, valid))
    }
    noise = noise_k * (1 + 1 / _READINGS_BEFORE) ** 0.5
    return [replace(step, se_jump_k=noise, **jumps.get(step.start_s, {})) for step in steps]  # type: ignore[arg-type]


def _jump(readings: Readings, before: Stretch, row: int, valid: Array) -> dict[str, float]:
    first, last = before.stop - _READINGS_BEFORE, before.stop - 1
    if first < before.start or not (valid[first : before.stop].all() and valid[row]):
        return {}
    time_s, wire_c, amps, volts = (
        readings.time_s,
        readings.wire_c,
        readings.current_a,
        readings.voltage_v,
    )
    level_c = wire_c[first : before.stop].sum() / _READINGS_BEFORE
    if before.start:  # it may still have been warming
        earliest = max(before.start, last - 3 * _READINGS_BEFORE)
        rate = (wire_c[last] - wire_c[earliest]) / (time_s[last] - time_s[earliest])
        level_c += np.nan_to_num(rate) * (time_s[row] - (time_s[first] + time_s[last]) / 2)
    return {
        "jump_from_k": level_c + ZERO_C,
        "jump_k": wire_c[row] - level_c,
        "jump_a": amps[row] - amps[last],
        "jump_w": amps[row] * volts[row] - amps[last] * volts[last],
        "jump_s": time_s[row] - time_s[last],
    }
