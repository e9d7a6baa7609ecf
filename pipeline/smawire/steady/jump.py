"""The jump of the thermocouple's reading as a step begins, which shows pickup of the drive."""

import numpy as np

from smawire.model.tables import Readings, Step
from smawire.physics import Array
from smawire.physics.air import ZERO_C
from smawire.steady.current_steps import Stretch

_READINGS_FOR_LEVEL = 4
_READINGS_FOR_TREND = 12


def set_jump(
    step: Step,
    readings: Readings,
    signed_a: Array,
    previous: Stretch,
    stretch: Stretch,
    is_valid: Array,
    noise_k: float,
) -> None:
    """Store in the step how the temperature, the current and the power jumped as it began.

    The jump is from the end of `previous`, in which the current was off or held, to the first scan
    of the step's own `stretch`. Nothing is stored if one of those scans is not valid. `readings`
    have no signs, `signed_a` is the current with its sign, and `noise_k` that of one reading.
    """
    after = stretch.start
    before = previous.stop - 1
    level_start = previous.stop - _READINGS_FOR_LEVEL
    if level_start < previous.start:
        return
    if not (is_valid[level_start : previous.stop].all() and is_valid[after]):
        return

    without_jump_c = _expected_c(readings, previous, readings.time_s[after])
    step.jump_from_k = without_jump_c + ZERO_C
    step.jump_k = readings.wire_c[after] - without_jump_c
    step.se_jump_k = noise_k * (1 + 1 / _READINGS_FOR_LEVEL) ** 0.5

    current_a = readings.current_a
    voltage_v = readings.voltage_v
    # The change of current is counted in the direction of the new current.
    step.jump_a = current_a[after] - signed_a[before] * np.sign(signed_a[after])
    step.jump_w = current_a[after] * voltage_v[after] - current_a[before] * voltage_v[before]
    step.jump_s = readings.time_s[after] - readings.time_s[before]


def _expected_c(readings: Readings, previous: Stretch, at_s: float) -> float:
    """Return what the wire would have read at this time, had the previous stretch gone on."""
    time_s = readings.time_s
    wire_c = readings.wire_c
    last = previous.stop - 1
    level_start = previous.stop - _READINGS_FOR_LEVEL
    level_c = wire_c[level_start : previous.stop].sum() / _READINGS_FOR_LEVEL

    trend_start = max(previous.start, last - _READINGS_FOR_TREND)
    starts_the_log = previous.start == 0  # the wire is then taken to be at rest
    if starts_the_log or not np.isfinite(wire_c[trend_start]):
        return level_c
    warming_k_s = (wire_c[last] - wire_c[trend_start]) / (time_s[last] - time_s[trend_start])
    level_time_s = (time_s[level_start] + time_s[last]) / 2
    return level_c + warming_k_s * (at_s - level_time_s)
