"""One step of current: the averages of its window, which is its last usable readings."""

import numpy as np

from smawire.model.findings import Finding
from smawire.model.tables import Readings, Run, Step
from smawire.physics import Array
from smawire.physics.air import VACUUM_PA, ZERO_C
from smawire.settings.params import Steady
from smawire.steady.averaged import record_averaged
from smawire.steady.current_steps import CHANGING, Stretch
from smawire.steady.noise import quick_median
from smawire.steady.rule import relative_span, why_not_steady
from smawire.steady.trend import straight_lines, warming_rate

# In a dropout, V/I leaves its usual value by this share, and by this many times its usual scatter.
_DROPOUT_SHARE = 0.05
_DROPOUT_OVER_SCATTER = 12
# A scan that caught a switch jumps by this share, and by this many times the usual move.
_SWITCH_SHARE = 0.003
_SWITCH_OVER_USUAL_MOVE = 6
_SWITCH_OVER_NOISE = 7  # for the temperature
_SCANS_FOR_USUAL_MOVE = 10
_REAL_SLOPE = 6  # standard errors

_NO_READING = Finding("no_usable_reading", "no usable reading")
_CURRENT_CHANGING = Finding("current_changing", "the current was changing")
_VOLTAGE_UNSTEADY = Finding(
    "voltage_comes_and_goes", "the voltage does not keep pace with the current"
)


def averaged_step(
    readings: Readings, stretch: Stretch, is_usable: Array, noise_k: float, run: Run, rule: Steady
) -> tuple[Step, Array, Array]:
    """Return the step of this stretch, the rows that were averaged, and the rows of dropouts.

    The step has a `reason` if it is not steady, and has no ambient temperature yet. A dropout is a
    reading in which the voltage alone failed; it is not averaged. `is_usable` is a mask of the
    whole log, and `noise_k` is the noise on the wire's temperature.
    """
    rows = stretch.rows(is_usable)
    if _last_scan_caught_switch(readings, rows, noise_k):
        rows = rows[:-1]
    dropouts = np.empty(0, dtype=int)
    if stretch.kind != CHANGING and len(rows) >= rule.readings:
        dropouts = _dropouts(readings, rows[-rule.readings :])
    if len(dropouts):
        rows = np.setdiff1d(rows, dropouts)
    window = rows[-rule.readings :]

    step = Step(
        start_s=readings.time_s[stretch.start],
        end_s=readings.time_s[stretch.stop - 1],
        readings=stretch.stop - stretch.start,
        pressure_pa=_pressure_pa(readings.pressure_pa[window], run),
    )
    if len(window) == 0:
        step.reason = _NO_READING
        return step, window, dropouts
    _set_means(step, readings, window)

    if stretch.kind == CHANGING:
        step.reason = _CURRENT_CHANGING
    else:
        step.reason = why_not_steady(readings.wire_c[window], window[-1] - window[0] + 1, rule)
    if not step.reason and len(dropouts) and len(_dropouts(readings, window)):
        step.reason = _VOLTAGE_UNSTEADY  # the readings that replaced the dropouts have more
    if not step.reason:
        _set_trends(step, readings, rows, window, noise_k, run.timed)
    return step, window, dropouts


def _set_means(step: Step, readings: Readings, window: Array) -> None:
    """Store in the step the means of the window's rows, and where those rows are in the log."""
    count = len(window)
    wire_c = readings.wire_c[window]
    step.wire_k = wire_c.sum() / count + ZERO_C
    step.voltage_v = readings.voltage_v[window].sum() / count
    step.current_a = readings.current_a[window].sum() / count
    step.span_percent = 100 * relative_span(wire_c)
    step.window_start_s = readings.time_s[window[0]]
    step.window_end_s = readings.time_s[window[-1]]
    record_averaged(step, readings, window)


def _set_trends(
    step: Step, readings: Readings, rows: Array, window: Array, noise_k: float, is_timed: bool
) -> None:
    """Store in a steady step its standard errors, its change of resistance and its warming rate.

    `rows` are all the step's usable rows, and `window` the last of them, which were averaged.
    """
    time_s = readings.time_s[window]
    power_w = readings.voltage_v[window] * readings.current_a[window]
    ohms = readings.voltage_v[window] / readings.current_a[window]
    channels = np.array([readings.wire_c[window], power_w, ohms])
    temperature, power, resistance = straight_lines(time_s, channels)

    step.se_wire_k = temperature.scatter / len(window) ** 0.5
    step.se_power_w = power.scatter / len(window) ** 0.5
    step.resistance_change = 0.0
    if abs(resistance.slope) > _REAL_SLOPE * resistance.se_slope:
        step.resistance_change = resistance.slope * (time_s[-1] - time_s[0]) / ohms[-1]
    if is_timed:
        warming = warming_rate(
            readings.time_s[rows], readings.wire_c[rows], len(window), temperature, noise_k
        )
        step.warming_k_s = warming.slope
        step.se_warming_k_s = warming.se_slope


def _pressure_pa(gauge_pa: Array, run: Run) -> float:
    """Return the gauge's median during the window, because a chamber may leak over a run.

    For a vacuum run, or if the gauge has no reading, return the pressure of the whole run.
    """
    gauge_pa = gauge_pa[gauge_pa > 0]
    if len(gauge_pa) == 0 or run.pressure_pa < VACUUM_PA:
        return run.pressure_pa
    return np.median(gauge_pa)


def _dropouts(readings: Readings, rows: Array) -> Array:
    """Return those of the rows whose V/I is far from that of the others."""
    if len(rows) < 3:
        return np.empty(0, dtype=int)
    ohms = readings.voltage_v[rows] / readings.current_a[rows]
    departure = np.abs(ohms / quick_median(ohms) - 1)
    limit = max(_DROPOUT_SHARE, _DROPOUT_OVER_SCATTER * quick_median(departure))
    return rows[departure > limit]


def _last_scan_caught_switch(readings: Readings, rows: Array, noise_k: float) -> bool:
    """Return whether the current changed during the last of these scans.

    A meter reads its channels one after another. So a scan can have the old current, with the
    voltage or the temperature of the new one.
    """
    if len(rows) <= 3:
        return False
    recent = rows[-_SCANS_FOR_USUAL_MOVE:]
    if _ends_in_a_jump(readings.voltage_v[recent], smallest_jump=0.0):
        return True
    return _ends_in_a_jump(readings.wire_c[recent], smallest_jump=_SWITCH_OVER_NOISE * noise_k)


def _ends_in_a_jump(values: Array, smallest_jump: float) -> bool:
    """Return whether the last value moved far more than those before it usually do."""
    jump = abs(values[-1] - values[-2])
    if jump <= max(smallest_jump, _SWITCH_SHARE * abs(values[-2])):
        return False
    usual_move = quick_median(np.abs(np.diff(values[:-1])))
    return bool(jump > _SWITCH_OVER_USUAL_MOVE * usual_move)
