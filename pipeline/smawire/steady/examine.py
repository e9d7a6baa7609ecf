"""One run's steps, steady or not, and what was learnt about the run as a whole."""

from dataclasses import replace

import numpy as np

from smawire.model.findings import Finding
from smawire.model.tables import Readings, Run, Step, Trace
from smawire.physics import Array
from smawire.physics.air import VACUUM_PA, ZERO_C
from smawire.settings.params import Params, Steady
from smawire.steady.ambient import ambient_doubt, with_ambient
from smawire.steady.cooling import cooling_constant
from smawire.steady.current_steps import CHANGING, OFF, Stretch, find_stretches
from smawire.steady.jumps import with_jumps
from smawire.steady.noise import middle, noise_of, spikes_in
from smawire.steady.resistance import by_resistance
from smawire.steady.sensor_faults import thermocouple_fault
from smawire.steady.thinning import held_rows, with_cooling, with_heating, with_picture
from smawire.steady.window import Window, window_of

_POSSIBLE_AMBIENT_C = (-80, 150)
_HOTTEST_POSSIBLE_C = 2000


def examine(readings: Readings, run: Run, params: Params) -> tuple[list[Step], Trace]:
    of_readings = _of_table if run.already_steady else _of_log
    if not params.by_resistance:
        return of_readings(readings, run, params)
    found = by_resistance(readings, run, params)
    if isinstance(found, Finding):
        return [], Trace(left_out=found)
    steps, trace = of_readings(found.readings, run, params)
    return [
        replace(s, se_wire_k=np.hypot(np.nan_to_num(s.se_wire_k), found.zero_k)) for s in steps
    ], trace


def _of_table(readings: Readings, _run: Run, _params: Params) -> tuple[list[Step], Trace]:
    steps = [_table_row(readings, row) for row in range(len(readings.line))]
    barren = all(step.reason for step in steps)
    trace = Trace(left_out=Finding("no_row", why=steps[-1].reason) if barren else None)
    rows = np.flatnonzero([step.steady and step.current_a > 0 for step in steps])
    return steps, with_heating(trace, readings, rows[readings.wire_c[rows].argsort()])


def _of_log(readings: Readings, run: Run, params: Params) -> tuple[list[Step], Trace]:
    rule = params.steady
    stretches = find_stretches(readings.time_s, readings.current_a, rule.current_tolerance)
    spikes = _spikes(readings, stretches, params)
    valid = np.isfinite(readings.wire_c * readings.voltage_v * readings.current_a) & ~spikes
    before_c = _before_heating(readings, stretches, valid)[-rule.readings :]
    noise_k = noise_of(np.diff(readings.wire_c)) / 3**0.5  # second differences ignore a trend
    steps = []
    for window in _windows(readings, stretches, valid, noise_k, rule):
        spikes[window.dropouts] = True
        steps.append(_with_conditions(window, readings, run, before_c))
    fault = thermocouple_fault(readings, valid, [s for s in steps if not s.reason], params)
    steps = [_judged(step, fault) for step in steps]
    spiked = Finding("spikes", lines=readings.line[spikes]) if spikes.any() else None
    trace = Trace(left_out=fault or _why_none(steps, readings), spikes=spiked)
    trace = with_picture(trace, readings, stretches)
    if not fault:
        if run.timed and not params.by_resistance:
            steps = with_jumps(steps, stretches, readings, valid, noise_k)
        cooling = _cooling_rows(stretches, valid) if run.timed else np.empty(0, int)
        curve = readings.time_s[cooling], readings.wire_c[cooling]
        held = held_rows(stretches, valid & ~spikes & (readings.current_a != 0))
        trace = with_cooling(with_heating(trace, readings, held), readings, cooling)
        trace = _with_ambient_checks(trace, steps, run, before_c, curve, params)
    return steps, trace


def _table_row(readings: Readings, row: int) -> Step:
    step = Step(
        readings=1,
        first_line=readings.line[row],
        last_line=readings.line[row],
        current_a=readings.current_a[row],
        voltage_v=readings.voltage_v[row],
        wire_k=readings.wire_c[row] + ZERO_C,
        ambient_k=readings.ambient_c[row] + ZERO_C,
        ambient_from="table",
        pressure_pa=readings.pressure_pa[row],
    )
    return _judged(step, None)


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
        ripple = noise_of(np.log(np.abs(channel[powered]) + 1e-12))  # grows with the current
        spikes |= spikes_in(channel, max(rule.current_tolerance, 8 * ripple)) & powered
    return spikes


def _before_heating(readings: Readings, stretches: list[Stretch], valid: Array) -> Array:
    if not stretches or stretches[0].kind != OFF:
        return np.array([])
    stop = max(stretches[0].stop - 1, 1)  # the last scan may straddle the switch
    return readings.wire_c[:stop][valid[:stop]]


def _cooling_rows(stretches: list[Stretch], valid: Array) -> Array:
    start = stretches[-1].start if stretches and stretches[-1].kind == OFF else len(valid)
    return start + valid[start:].nonzero()[0]


def _windows(
    readings: Readings, stretches: list[Stretch], valid: Array, noise_k: float, rule: Steady
) -> list[Window]:
    usable = valid & (readings.voltage_v != 0) & (readings.current_a != 0)
    return [
        window_of(readings, stretch, usable, noise_k, rule)
        for stretch in stretches
        if stretch.kind != OFF and (stretch.kind != CHANGING or stretch.stop - stretch.start >= 3)
    ]


def _with_conditions(window: Window, readings: Readings, run: Run, before_c: Array) -> Step:
    step = window.step
    if len(window.rows):
        step = with_ambient(step, readings.ambient_c[window.rows], run.ambient_c, before_c)
    if not run.timed:
        step = replace(step, warming_k_s=np.nan, se_warming_k_s=np.nan)
    # The gauge during the window itself, as a chamber may leak over a run.
    gauge = readings.pressure_pa[window.rows]
    logged = (gauge > 0).any() and not run.pressure_pa < VACUUM_PA
    pressure_pa = float(np.median(gauge[gauge > 0])) if logged else run.pressure_pa
    return replace(step, pressure_pa=pressure_pa)


def _judged(step: Step, fault: Finding | None) -> Step:
    reason = fault or step.reason or _why_unusable(step)
    return replace(step, reason=reason, steady=not reason)


def _why_unusable(step: Step) -> Finding | None:
    low, high = _POSSIBLE_AMBIENT_C
    if not step.ambient_from:
        return Finding("no_ambient")
    if not (low <= step.ambient_k - ZERO_C <= high) or step.wire_k - ZERO_C > _HOTTEST_POSSIBLE_C:
        return Finding("impossible_temperature", low=low, high=high, most=_HOTTEST_POSSIBLE_C)
    return None if step.wire_k > step.ambient_k else Finding("not_warmer")


def _why_none(steps: list[Step], readings: Readings) -> Finding | None:
    if not steps:
        read = np.isfinite(readings.current_a).any()
        return Finding("current_never_held") if read else Finding("current_unread")
    if any(step.steady for step in steps):
        return None
    strongest = max(steps, key=lambda step: np.nan_to_num(step.current_a))
    return Finding("no_usable_step", why=strongest.reason)


def _with_ambient_checks(
    trace: Trace,
    steps: list[Step],
    run: Run,
    before_c: Array,
    cooling: tuple[Array, Array],
    params: Params,
) -> Trace:
    known = [step for step in steps if step.ambient_from]
    if not known:
        return trace
    first, last = known[0], known[-1]
    doubt = ambient_doubt(known, run.ambient_c, before_c)
    if params.channels.ambient_temperature and last.ambient_from == "wire":
        doubt = Finding("ambient_channel_unusable")
    has_both = len(before_c) and first.ambient_from == "channel"
    tau_s, at_k = cooling_constant(*cooling, last.ambient_k, params.material)
    return replace(
        trace,
        ambient_doubt=doubt,
        offset_k=middle(before_c) + ZERO_C - first.ambient_k if has_both else np.nan,
        cooling_tau_s=tau_s,
        cooling_wire_k=at_k,
        cooling_ambient_k=last.ambient_k,
    )
