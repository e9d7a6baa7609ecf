"""One step of current: the averages of its last usable readings, their verdict, and its jump."""

import numpy as np

from smawire.model.findings import Finding
from smawire.model.tables import Readings, Run, Step
from smawire.physics import Array
from smawire.physics.air import VACUUM_PA, ZERO_C
from smawire.settings.params import Steady
from smawire.steady.averaged import record_averaged
from smawire.steady.current_steps import CHANGING, Stretch
from smawire.steady.noise import quick_median
from smawire.steady.rule import span, why_not_steady

_DROPOUT, _DROPOUT_MULTIPLE = 0.05, 12  # of the usual V/I, and of the usual departure from it
_SWITCH_JUMP = 0.003
_LONG_WINDOW_S = 20.0
_LONGEST_PARABOLA_S = 40.0
_BEYOND_NOISE = 6  # standard errors
_BEFORE_A_JUMP = 4  # readings


def step_of(
    readings: Readings, stretch: Stretch, usable: Array, noise_k: float, run: Run, rule: Steady
) -> tuple[Step, Array, Array]:
    """The step, the rows that were averaged, and those that were left out as dropouts."""
    rows = stretch.rows(usable)
    if len(rows) > 3 and _caught_switching(readings, rows, noise_k):
        rows = rows[:-1]
    dropouts = rows[:0]
    if stretch.kind != CHANGING and len(rows) >= rule.readings:
        dropouts = _dropouts(readings, rows[-rule.readings :])
    rows = np.setdiff1d(rows, dropouts) if len(dropouts) else rows
    last = rows[-rule.readings :]
    step = Step(
        start_s=readings.time_s[stretch.start],
        end_s=readings.time_s[stretch.stop - 1],
        readings=stretch.stop - stretch.start,
        pressure_pa=_pressure_pa(readings.pressure_pa[last], run),
    )
    if not len(last):
        step.reason = Finding("no_usable_reading", "no usable reading")
        return step, last, dropouts
    time_s, wire_c = readings.time_s[last], readings.wire_c[last]
    volts, amps = readings.voltage_v[last], readings.current_a[last]
    channels = np.array([wire_c, volts, amps, volts * amps, volts / amps])
    means = channels.sum(axis=1) / len(last)
    step.wire_k, step.voltage_v, step.current_a = means[0] + ZERO_C, means[1], means[2]
    step.window_start_s, step.window_end_s = time_s[0], time_s[-1]
    record_averaged(step, readings, last)
    step.span_percent = 100 * span(wire_c)
    step.reason = why_not_steady(wire_c, last[-1] - last[0] + 1, rule)
    if stretch.kind == CHANGING:
        step.reason = Finding("current_changing", "the current was changing")
    elif not step.reason and len(dropouts) and len(_dropouts(readings, last)):
        text = "the voltage does not keep pace with the current"
        step.reason = Finding("voltage_comes_and_goes", text)
    elif not step.reason:
        slopes, errors, scatters = _trends(time_s, channels - means[:, None])
        step.se_wire_k, step.se_power_w = scatters[[0, 3]] / len(last) ** 0.5
        is_real = abs(slopes[4]) > _BEYOND_NOISE * errors[4]
        step.resistance_change = is_real * slopes[4] * (time_s[-1] - time_s[0]) / channels[4, -1]
        if run.timed:
            rate = _warming_rate(readings, rows, len(last), (slopes[0], errors[0]), noise_k)
            step.warming_k_s, step.se_warming_k_s = rate
    return step, last, dropouts


def _pressure_pa(gauge: Array, run: Run) -> float:
    """The gauge during the window itself, as a chamber may leak over a run."""
    gauge = gauge[gauge > 0]
    return np.median(gauge) if len(gauge) and not run.pressure_pa < VACUUM_PA else run.pressure_pa


def _trends(time_s: Array, deviations: Array) -> tuple[Array, Array, Array]:
    """For each row: a straight line's slope, its standard error, and the scatter about it."""
    time_s = time_s - time_s.sum() / len(time_s)
    spread = time_s @ time_s
    slopes = deviations @ time_s / spread
    residuals = deviations - slopes[:, None] * time_s
    scatters = np.sqrt((residuals**2).sum(axis=1) / (len(time_s) - 2))
    return slopes, scatters / spread**0.5, scatters


def _warming_rate(
    readings: Readings, rows: Array, count: int, short: tuple[float, float], noise_k: float
) -> tuple[float, float]:
    """dT/dt in the middle of the last `count` rows, and its standard error.

    With fast scans those readings last a moment, and their own slope, `short`, is mostly noise.
    Then it comes from a parabola through more of the step, where one fits.
    """
    time_s = readings.time_s[rows]
    lasts_s = time_s[-1] - time_s[-count]
    for times_longer in (32, 16, 8, 4, 3, 2) if lasts_s <= _LONG_WINDOW_S else ():
        size = times_longer * count
        if len(rows) < size or times_longer * lasts_s > _LONGEST_PARABOLA_S:
            continue
        basis = np.vander(time_s[-size:] - time_s[-count:].mean(), 4, increasing=True)
        cubic, (slope, error, scatter) = (
            _polynomial_slope(basis[:, :terms], readings.wire_c[rows[-size:]]) for terms in (4, 3)
        )
        is_parabola = abs(slope - cubic[0]) < 2 * cubic[1] and scatter < 1.5 * noise_k
        if is_parabola and abs(slope - short[0]) < 3 * short[1]:
            return slope, error
    return short


def _polynomial_slope(basis: Array, values: Array) -> tuple[float, float, float]:
    gain = np.linalg.pinv(basis)
    residuals = values - basis @ (gain @ values)
    scatter = (residuals @ residuals / (len(values) - basis.shape[1])) ** 0.5
    return gain[1] @ values, scatter * (gain[1] @ gain[1]) ** 0.5, scatter


def _dropouts(readings: Readings, rows: Array) -> Array:
    """The rows whose V/I is far from the others', which the temperature cannot show."""
    if len(rows) < 3:
        return rows[:0]
    ohms = readings.voltage_v[rows] / readings.current_a[rows]
    off = np.abs(ohms / quick_median(ohms) - 1)
    return rows[off > max(_DROPOUT, _DROPOUT_MULTIPLE * quick_median(off))]


def _caught_switching(readings: Readings, rows: Array, noise_k: float) -> bool:
    """The channels of one scan are read in turn, so the last may straddle the change of current."""
    for channel, least in ((readings.voltage_v, 0.0), (readings.wire_c, 7 * noise_k)):
        values = channel[rows[-10:]]
        is_large = abs(values[-1] - values[-2]) > max(least, _SWITCH_JUMP * abs(values[-2]))
        if is_large and abs(values[-1] - values[-2]) > 6 * quick_median(
            np.abs(np.diff(values[:-1]))
        ):
            return True
    return False


def set_jump(
    step: Step,
    readings: Readings,
    signed_a: Array,
    before: Stretch,
    row: int,
    valid: Array,
    noise_k: float,
) -> None:
    """What the readings did as the step began at `row`, where pickup of the drive voltage shows."""
    first, last = before.stop - _BEFORE_A_JUMP, before.stop - 1
    if first < before.start or not (valid[first : before.stop].all() and valid[row]):
        return
    time_s, wire_c, amps = readings.time_s, readings.wire_c, readings.current_a
    level_c = wire_c[first : before.stop].sum() / _BEFORE_A_JUMP
    earliest = max(before.start, last - 3 * _BEFORE_A_JUMP)
    if before.start and np.isfinite(wire_c[earliest]):  # it may still have been warming
        rate = (wire_c[last] - wire_c[earliest]) / (time_s[last] - time_s[earliest])
        level_c += rate * (time_s[row] - (time_s[first] + time_s[last]) / 2)
    step.jump_from_k, step.jump_k = level_c + ZERO_C, wire_c[row] - level_c
    step.se_jump_k = noise_k * (1 + 1 / _BEFORE_A_JUMP) ** 0.5
    step.jump_a = amps[row] - signed_a[last] * np.sign(signed_a[row])
    step.jump_w = amps[row] * readings.voltage_v[row] - amps[last] * readings.voltage_v[last]
    step.jump_s = time_s[row] - time_s[last]
