"""The steps of a run that was logged scan by scan, and the curves and faults that its log shows."""

from dataclasses import dataclass, replace

import numpy as np

from smawire.model.findings import Finding
from smawire.model.tables import Readings, Run, Step, Trace
from smawire.phrases import counted, lines_text
from smawire.physics import Array
from smawire.physics.air import ZERO_C
from smawire.settings.params import Params
from smawire.steady.ambient import ambient_spikes, ambient_warning, set_ambient
from smawire.steady.current_steps import CHANGING, HELD, LEAST_HELD, OFF, Stretch, find_stretches
from smawire.steady.curves import set_cooling, set_heating, set_overview
from smawire.steady.jump import set_jump
from smawire.steady.noise import noise_of, quick_median, spikes_in, temperature_noise_k
from smawire.steady.sensor_faults import thermocouple_fault
from smawire.steady.time_constant import cooling_time_constant
from smawire.steady.training import training_cycles
from smawire.steady.window import averaged_step

_SPIKE_OVER_RIPPLE = 8  # a spike in V or I is at least this many times the ripple
_TRAINING = Finding("training", "one of the short cycles that train the wire")


@dataclass(frozen=True)
class _Log:
    """A run's readings, and what is known of them before any step is averaged."""

    readings: Readings  # without signs
    signed_a: Array  # the current with its sign
    stretches: list[Stretch]
    is_valid: Array  # for each scan: it has a temperature, a voltage and a current, and no spike
    before_heating_c: Array  # the wire's last readings before the first current


def steps_of_log(
    readings: Readings, signed_a: Array, run: Run, params: Params, trace: Trace
) -> list[Step]:
    """Return a step for each current that the log holds, and store what else it shows in `trace`.

    `readings` have no signs, and `signed_a` is the current with its sign. A step that is not
    steady, or is a training cycle, has a `reason`. If the thermocouple is faulty, all have.
    """
    stretches = find_stretches(readings.time_s, signed_a, params.steady.current_tolerance)
    is_spike = _spikes(readings, stretches, params)
    is_valid = np.isfinite(readings.wire_c * readings.voltage_v * readings.current_a) & ~is_spike
    before_heating_c = _wire_before_heating_c(readings, stretches, is_valid)
    log = _Log(readings, signed_a, stretches, is_valid, before_heating_c[-params.steady.readings :])

    steps, dropout_rows, ambient_spike_rows = _averaged_steps(log, run, params)
    is_spike[dropout_rows] = True
    spike_rows = sorted({*np.flatnonzero(is_spike), *ambient_spike_rows})
    if spike_rows:
        spikes = counted(len(spike_rows), "spike")
        lines = lines_text(readings.line[spike_rows])
        trace.spikes = Finding("spikes", f"{spikes} left out of the averages ({lines})")
    set_overview(trace, readings, stretches)

    steady_steps = [step for step in steps if not step.reason]
    fault = thermocouple_fault(readings, is_valid, steady_steps, params)
    if fault:
        trace.left_out = fault
        return [replace(step, reason=fault) for step in steps]

    _store_heating(trace, log, is_valid & ~is_spike)
    steps_with_ambient = [step for step in steps if step.ambient_from]
    _store_ambient_checks(trace, log, steps_with_ambient, run, params)
    _store_cooling(trace, log, steps_with_ambient, run, params)

    cycles = training_cycles(steps, readings, params.steady.readings)
    if cycles:
        trace.add_remark(
            f"{len(cycles)} short cycles before the longest step were taken as training"
        )
    for step in cycles:
        step.reason = _TRAINING
    return steps


def _spikes(readings: Readings, stretches: list[Stretch], params: Params) -> Array:
    """Return a mask of the scans with a spike in the temperature, the voltage or the current."""
    rule = params.steady
    is_spike = np.zeros(len(readings.time_s), dtype=bool)
    # A temperature from V/I is noisier at a small current, and has no spikes but those of V and I.
    if not params.by_resistance:
        is_spike = spikes_in(readings.wire_c, rule.tolerance)

    is_powered = np.zeros(len(is_spike), dtype=bool)
    for stretch in stretches:
        if stretch.kind != OFF:
            is_powered[stretch.start : stretch.stop] = True
        elif stretch.start > 0:  # the wire is cooling, and such readings are in no average
            is_spike[stretch.start : stretch.stop] = False

    for channel in (readings.voltage_v, readings.current_a):
        ripple_share = noise_of(np.log(channel[is_powered] + 1e-12))
        least_share = max(rule.current_tolerance, _SPIKE_OVER_RIPPLE * ripple_share)
        is_spike |= spikes_in(channel, least_share) & is_powered
    return is_spike


def _wire_before_heating_c(readings: Readings, stretches: list[Stretch], is_valid: Array) -> Array:
    """Return the wire's valid readings before the first current. There may be none."""
    if not stretches or stretches[0].kind != OFF:
        return np.empty(0)
    stop = max(stretches[0].stop - 1, 1)  # the current may have started during the last scan
    return readings.wire_c[:stop][is_valid[:stop]]


def _averaged_steps(log: _Log, run: Run, params: Params) -> tuple[list[Step], list[int], list[int]]:
    """Return a step for each stretch of current, and two lists of rows with a faulty reading.

    In the first the voltage dropped out, and the whole row is left out of the averages. In the
    second the ambient channel had a spike, and only that channel's reading is left out.
    """
    readings = log.readings
    noise_k = temperature_noise_k(readings.wire_c)
    is_usable = log.is_valid & (readings.voltage_v != 0) & (readings.current_a != 0)
    shows_jumps = run.timed and not params.by_resistance
    steps = []
    dropout_rows: list[int] = []
    ambient_spike_rows: list[int] = []
    previous = None  # the last stretch in which the current was off or held
    for stretch in log.stretches:
        if stretch.kind != OFF and stretch.stop - stretch.start >= LEAST_HELD:
            step, rows, dropouts = averaged_step(
                readings, stretch, is_usable, noise_k, run, params.steady
            )
            dropout_rows += dropouts.tolist()
            if len(rows):
                step.polarity = round(np.sign(log.signed_a[rows]).sum() / len(rows))
                set_ambient(step, readings.ambient_c[rows], run.ambient_c, log.before_heating_c)
                ambient_spike_rows += rows[ambient_spikes(readings.ambient_c[rows])].tolist()
            if shows_jumps and previous and stretch.kind == HELD:
                set_jump(step, readings, log.signed_a, previous, stretch, log.is_valid, noise_k)
            steps.append(step)
        if stretch.kind != CHANGING:
            previous = stretch
    return steps, dropout_rows, ambient_spike_rows


def _store_heating(trace: Trace, log: _Log, is_sound: Array) -> None:
    """Store in the trace the resistance against temperature, from sound scans of held currents."""
    readings = log.readings
    is_held = np.zeros(len(is_sound), dtype=bool)
    for stretch in log.stretches:
        if stretch.kind == HELD:
            # The current may have changed during the first or the last scan.
            is_held[stretch.start + 1 : stretch.stop - 1] = True
    rows = is_held & is_sound & (readings.current_a != 0)
    set_heating(trace, readings.wire_c[rows], readings.current_a[rows], readings.voltage_v[rows])


def _store_ambient_checks(
    trace: Trace, log: _Log, steps: list[Step], run: Run, params: Params
) -> None:
    """Store in the trace any warning on the ambient, and the offset between the two sensors.

    `steps` are those that have an ambient temperature.
    """
    if not steps:
        return
    trace.ambient_doubt = ambient_warning(steps, run.ambient_c, log.before_heating_c, params)
    if len(log.before_heating_c) and steps[0].ambient_from == "channel":
        trace.offset_k = quick_median(log.before_heating_c) + ZERO_C - steps[0].ambient_k


def _store_cooling(trace: Trace, log: _Log, steps: list[Step], run: Run, params: Params) -> None:
    """Store in the trace the curve after the last switch-off, and its time constant.

    `steps` are those that have an ambient temperature. The last of them gives it to the curve.
    """
    rows = np.empty(0, dtype=int)
    if run.timed and log.stretches and log.stretches[-1].kind == OFF:
        rows = log.stretches[-1].rows(log.is_valid)
    time_s = log.readings.time_s[rows]
    wire_c = log.readings.wire_c[rows]
    set_cooling(trace, time_s, wire_c)
    if steps:
        trace.cooling_ambient_k = steps[-1].ambient_k
        trace.cooling_tau_s, trace.cooling_wire_k = cooling_time_constant(
            time_s, wire_c, trace.cooling_ambient_k, params.material
        )
