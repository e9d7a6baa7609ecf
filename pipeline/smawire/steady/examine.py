"""One run's steps, steady or not, and what was learnt about the run as a whole."""

from dataclasses import replace

import numpy as np

from smawire.model.findings import Finding
from smawire.model.tables import Readings, Run, Step, Trace
from smawire.phrases import counted
from smawire.physics import Array
from smawire.physics.air import ZERO_C
from smawire.settings.params import Params
from smawire.steady.curves import set_heating
from smawire.steady.log_steps import steps_of_log
from smawire.steady.resistance import Thermometer, by_resistance
from smawire.steady.reversal import mean_of, pairs_among

_COLDEST_AMBIENT_C = -80
_HOTTEST_AMBIENT_C = 150
_HOTTEST_WIRE_C = 2000
_NO_AMBIENT = Finding(
    "no_ambient", "no ambient: no channel, no ambient_c in the run sheet, no reading before heating"
)
_IMPOSSIBLE = Finding(
    "impossible_temperature",
    f"the ambient is outside {_COLDEST_AMBIENT_C} to {_HOTTEST_AMBIENT_C} C, or the wire above "
    f"{_HOTTEST_WIRE_C} C (check logs.units)",
)
_NOT_WARMER = Finding("not_warmer", "the wire is no warmer than the ambient")


def examine(readings: Readings, run: Run, params: Params) -> tuple[list[Step], Trace]:
    """Return every step of one run, and the run's trace.

    A step that cannot be used has a `reason`, and the trace of a run with no usable step has
    `left_out`. The readings may have signs. A step's current and voltage are positive, and its
    `polarity` gives the direction.
    """
    signed_a = readings.current_a
    readings = replace(readings, voltage_v=np.abs(readings.voltage_v), current_a=np.abs(signed_a))
    thermometer = Thermometer(readings)
    if params.by_resistance:
        thermometer_or_fault = by_resistance(readings, run, params)
        if isinstance(thermometer_or_fault, Finding):
            return [], Trace(left_out=thermometer_or_fault)
        thermometer = thermometer_or_fault

    trace = Trace(remark=thermometer.remark)
    if run.already_steady:
        steps = _judged(_steps_of_table(thermometer.readings, signed_a), trace)
        _set_heating_from_table(trace, steps)
    else:
        steps = _judged(steps_of_log(thermometer.readings, signed_a, run, params, trace), trace)

    for step in steps:
        step.steady = step.reason is None
        if params.by_resistance:
            step.se_wire_k = np.hypot(np.nan_to_num(step.se_wire_k), thermometer.u_zero_k)
            step.cold_ohm = thermometer.cold_ohm
    trace.left_out = trace.left_out or _why_no_usable_step(steps, readings)
    return steps, trace


def _steps_of_table(readings: Readings, signed_a: Array) -> list[Step]:
    """Return a step for each row of a steady table."""
    return [
        Step(
            readings=1,
            first_line=line,
            last_line=line,
            averaged_rows=str(row),
            averaged_lines=f"{line:.0f}",
            current_a=readings.current_a[row],
            voltage_v=readings.voltage_v[row],
            wire_k=readings.wire_c[row] + ZERO_C,
            ambient_k=readings.ambient_c[row] + ZERO_C,
            ambient_from="table",
            pressure_pa=readings.pressure_pa[row],
            polarity=-1 if signed_a[row] < 0 else 1,
        )
        for row, line in enumerate(readings.line)
    ]


def _set_heating_from_table(trace: Trace, steps: list[Step]) -> None:
    """Store a steady table's usable steps in the trace as a heating curve, the coolest first."""
    heated = [step for step in steps if step.reason is None and step.current_a > 0]
    heated.sort(key=lambda step: (step.wire_k, step.current_a, step.voltage_v))
    set_heating(
        trace,
        wire_c=np.array([step.wire_k - ZERO_C for step in heated]),
        current_a=np.array([step.current_a for step in heated]),
        voltage_v=np.array([step.voltage_v for step in heated]),
    )


def _judged(steps: list[Step], trace: Trace) -> list[Step]:
    """Return the steps with a reason in each unusable one, and each reversed pair as one step.

    If there are such pairs, the trace gets a remark.
    """
    for step in steps:
        step.reason = step.reason or _why_unusable(step)
    # At a small current, pickup may be all that makes one step of a pair read too cool.
    candidates = [
        step
        for step in steps
        if step.reason in (None, _NOT_WARMER) and step.voltage_v * step.current_a > 0
    ]
    pairs = list(pairs_among(candidates))
    if not pairs:
        return steps

    trace.add_remark(f"{counted(len(pairs), 'pair')} of steps with the supply reversed averaged")
    means = []
    paired_ids = set()
    for forward, reverse in pairs:
        mean = mean_of(forward, reverse)
        mean.reason = _why_unusable(mean)
        means.append(mean)
        paired_ids |= {id(forward), id(reverse)}
    unpaired = [step for step in steps if id(step) not in paired_ids]
    return sorted(means + unpaired, key=_position_in_run)


def _position_in_run(step: Step) -> float:
    """Return the step's line in a steady table, or its starting time in a log."""
    return step.first_line if step.ambient_from == "table" else step.start_s


def _why_unusable(step: Step) -> Finding | None:
    """Return why the step's two temperatures cannot be used, or None if they can."""
    if not step.ambient_from:
        return _NO_AMBIENT
    ambient_is_possible = _COLDEST_AMBIENT_C <= step.ambient_k - ZERO_C <= _HOTTEST_AMBIENT_C
    if not ambient_is_possible or step.wire_k - ZERO_C > _HOTTEST_WIRE_C:
        return _IMPOSSIBLE
    if step.wire_k > step.ambient_k:
        return None
    return _NOT_WARMER


def _why_no_usable_step(steps: list[Step], readings: Readings) -> Finding | None:
    """Return why a run has no steady step, or None if it has one."""
    if any(step.steady for step in steps):
        return None
    if steps:
        highest = max(steps, key=lambda step: np.nan_to_num(step.current_a))
        return Finding(
            "no_usable_step", f"no usable step: at its highest current, {highest.reason}"
        )
    if np.isfinite(readings.current_a).any():
        return Finding("current_never_held", "the current was never held on")
    return Finding("current_unread", "the current has no reading")
