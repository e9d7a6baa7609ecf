"""One run's steps, steady or not, and what was learnt about the run as a whole."""

from dataclasses import replace

import numpy as np

from smawire.model.findings import Finding
from smawire.model.tables import Readings, Run, Step, Trace
from smawire.phrases import counted, lines_text
from smawire.physics import Array
from smawire.physics.air import ZERO_C
from smawire.settings.params import Params
from smawire.steady.ambient import ambient_doubt, set_ambient
from smawire.steady.current_steps import CHANGING, HELD, LEAST_HELD, OFF, Stretch, find_stretches
from smawire.steady.curves import cooling_constant, set_cooling, set_heating, set_picture
from smawire.steady.noise import noise_of, quick_median, spikes_in
from smawire.steady.resistance import Thermometer, by_resistance
from smawire.steady.reversal import mean_of, pairs_among
from smawire.steady.sensor_faults import thermocouple_fault
from smawire.steady.training import training_cycles
from smawire.steady.window import set_jump, step_of

_COLDEST_AMBIENT_C, _HOTTEST_AMBIENT_C, _HOTTEST_WIRE_C = -80, 150, 2000
_RIPPLE_MULTIPLE = 8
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
    """The readings may keep their signs. The steps have none, but for their `polarity`."""
    signed_a = readings.current_a
    readings = replace(readings, voltage_v=np.abs(readings.voltage_v), current_a=np.abs(signed_a))
    found = by_resistance(readings, run, params) if params.by_resistance else Thermometer(readings)
    if isinstance(found, Finding):
        return [], Trace(left_out=found)
    trace = Trace(remark=found.remark)
    if run.already_steady:
        steps = _of_table(found.readings, signed_a, trace)
    else:
        steps = _of_log(found.readings, signed_a, trace, run, params)
    for step in steps:
        step.steady = not step.reason
        if params.by_resistance:
            step.se_wire_k = np.hypot(np.nan_to_num(step.se_wire_k), found.zero_k)
            step.cold_ohm = found.cold_ohm
    trace.left_out = trace.left_out or _why_none(steps, readings)
    return steps, trace


def _of_table(readings: Readings, signed_a: Array, trace: Trace) -> list[Step]:
    rows = [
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
    steps = _judged(rows, trace)
    used = [(s.wire_k - ZERO_C, s.current_a, s.voltage_v) for s in steps if not s.reason]
    set_heating(trace, *np.reshape(sorted(row for row in used if row[1] > 0), (-1, 3)).T)
    return steps


def _of_log(
    readings: Readings, signed_a: Array, trace: Trace, run: Run, params: Params
) -> list[Step]:
    stretches = find_stretches(readings.time_s, signed_a, params.steady.current_tolerance)
    spikes = _spikes(readings, stretches, params)
    valid = np.isfinite(readings.wire_c * readings.voltage_v * readings.current_a) & ~spikes
    before_c = _before_heating(readings, stretches, valid)[-params.steady.readings :]
    noise_k = noise_of(np.diff(readings.wire_c)) / 3**0.5  # second differences ignore a trend
    usable = valid & (readings.voltage_v != 0) & (readings.current_a != 0)
    steps, held, before = [], np.zeros(len(valid), dtype=bool), None
    for stretch in stretches:
        if stretch.kind != OFF and stretch.stop - stretch.start >= LEAST_HELD:
            step, rows, dropouts = step_of(readings, stretch, usable, noise_k, run, params.steady)
            spikes[dropouts] = True
            if len(rows):
                step.polarity = round(np.sign(signed_a[rows]).sum() / len(rows))
                set_ambient(step, readings.ambient_c[rows], run.ambient_c, before_c)
            if before and stretch.kind == HELD and run.timed and not params.by_resistance:
                set_jump(step, readings, signed_a, before, stretch.start, valid, noise_k)
            steps.append(step)
        # The first and last scan of a step may straddle the switch.
        held[stretch.start + 1 : stretch.stop - 1] = stretch.kind == HELD
        before = before if stretch.kind == CHANGING else stretch
    if spikes.any():
        text = f"{counted(spikes.sum(), 'spike')} left out of the averages"
        trace.spikes = Finding("spikes", f"{text} ({lines_text(readings.line[spikes])})")
    set_picture(trace, readings, stretches)
    if fault := thermocouple_fault(readings, valid, [s for s in steps if not s.reason], params):
        trace.left_out = fault
        return [replace(step, reason=fault) for step in steps]
    held &= valid & ~spikes & (readings.current_a != 0)
    set_heating(trace, readings.wire_c[held], readings.current_a[held], readings.voltage_v[held])
    ends_off = run.timed and stretches and stretches[-1].kind == OFF
    cooling = stretches[-1].rows(valid) if ends_off else slice(0)
    curve = readings.time_s[cooling], readings.wire_c[cooling]
    set_cooling(trace, *curve)
    if known := [step for step in steps if step.ambient_from]:
        trace.ambient_doubt = ambient_doubt(known, run.ambient_c, before_c, params)
        if len(before_c) and known[0].ambient_from == "channel":
            trace.offset_k = quick_median(before_c) + ZERO_C - known[0].ambient_k
        trace.cooling_ambient_k = known[-1].ambient_k
        found = cooling_constant(*curve, known[-1].ambient_k, params.material)
        trace.cooling_tau_s, trace.cooling_wire_k = found
    _set_training_aside(steps, readings, trace, params)
    return _judged(steps, trace)


def _spikes(readings: Readings, stretches: list[Stretch], params: Params) -> Array:
    rule = params.steady
    # A temperature from V/I is noisier at a small current, and has no spikes but those of V and I.
    spikes = spikes_in(readings.wire_c, rule.tolerance) & (not params.by_resistance)
    powered = np.zeros(len(spikes), dtype=bool)
    for stretch in stretches:
        if stretch.kind != OFF:
            powered[stretch.start : stretch.stop] = True
        elif stretch.start > 0:  # cooling, which is in no average
            spikes[stretch.start : stretch.stop] = False
    for channel in (readings.voltage_v, readings.current_a):
        ripple = noise_of(np.log(channel[powered] + 1e-12))  # grows with the current
        least_share = max(rule.current_tolerance, _RIPPLE_MULTIPLE * ripple)
        spikes |= spikes_in(channel, least_share) & powered
    return spikes


def _before_heating(readings: Readings, stretches: list[Stretch], valid: Array) -> Array:
    starts_off = stretches and stretches[0].kind == OFF
    stop = max(stretches[0].stop - 1, 1) if starts_off else 0  # its last may straddle the switch
    return readings.wire_c[:stop][valid[:stop]]


def _set_training_aside(
    steps: list[Step], readings: Readings, trace: Trace, params: Params
) -> None:
    cycles = training_cycles(steps, readings, params.steady.readings)
    if cycles:
        _remark(trace, f"{len(cycles)} short cycles before the longest step were taken as training")
    for step in cycles:
        step.reason = Finding("training", "one of the short cycles that train the wire")


def _remark(trace: Trace, text: str) -> None:
    trace.remark += "; " * bool(trace.remark) + text


def _judged(steps: list[Step], trace: Trace) -> list[Step]:
    """With a reason for each that cannot be used, and with each reversed pair as one."""
    for step in steps:
        step.reason = step.reason or _why_unusable(step)
    # At a small current, pickup may be all that makes one of a pair read too cool.
    sound = [s for s in steps if s.reason in (None, _NOT_WARMER) and s.voltage_v * s.current_a > 0]
    if not (pairs := list(pairs_among(sound))):
        return steps
    paired = {id(step) for pair in pairs for step in pair}
    means = [replace(mean := mean_of(*pair), reason=_why_unusable(mean)) for pair in pairs]
    _remark(trace, f"{counted(len(pairs), 'pair')} of steps with the supply reversed averaged")
    return sorted(means + [s for s in steps if id(s) not in paired], key=_place)


def _place(step: Step) -> float:
    return step.first_line if step.ambient_from == "table" else step.start_s


def _why_unusable(step: Step) -> Finding | None:
    if not step.ambient_from:
        return _NO_AMBIENT
    is_room = _COLDEST_AMBIENT_C <= step.ambient_k - ZERO_C <= _HOTTEST_AMBIENT_C
    if not is_room or step.wire_k - ZERO_C > _HOTTEST_WIRE_C:
        return _IMPOSSIBLE
    return None if step.wire_k > step.ambient_k else _NOT_WARMER


def _why_none(steps: list[Step], readings: Readings) -> Finding | None:
    if any(step.steady for step in steps):
        return None
    if steps:
        why = max(steps, key=lambda step: np.nan_to_num(step.current_a)).reason
        return Finding("no_usable_step", f"no usable step: at its highest current, {why}")
    if np.isfinite(readings.current_a).any():
        return Finding("current_never_held", "the current was never held on")
    return Finding("current_unread", "the current has no reading")
