"""Judge the step in progress: where its temperature is heading, and whether a channel failed."""

from dataclasses import replace

import numpy as np

from smawire.bench.status import (
    COOLING,
    FAULT,
    OFF_AT_REST,
    SETTLED,
    SETTLING,
    TRANSFORMING,
    WAITING,
    Status,
)
from smawire.model.findings import Finding
from smawire.model.tables import Readings
from smawire.phrases import capital
from smawire.physics import Array
from smawire.settings.params import Params
from smawire.steady.current_steps import OFF, OFF_AMPS, OFF_SHARE, Stretch, find_stretches
from smawire.steady.forecast import Forecast, forecast
from smawire.steady.noise import quick_median, spikes_in
from smawire.steady.sensor_faults import thermocouple_fault

_TRACE_POINTS = 60
_RECENT_SCANS = 3
_SCANS_TO_RESPOND = 2  # the wire may take this long to answer a new current
_MEDIAN_SCANS = 20  # the last ones, which give the scan interval and the ambient
# A wire is being driven if it has this voltage, and this share of its largest voltage.
_DRIVEN_V = 0.05
_DRIVEN_SHARE = 0.1
_MOST_OFFSET_K = 2.0  # if the two sensors differ by more at rest, the wire was not at rest


def status_of(readings: Readings, params: Params) -> Status:
    """Return the status of the last step in these readings, whose current must be positive."""
    current_a = readings.current_a[-1]
    channel_faults = _channel_faults(readings, params)
    if channel_faults:
        readings = _with_the_working_channel(readings)
    stretches = find_stretches(readings.time_s, readings.current_a, params.steady.current_tolerance)
    step = stretches[-1]
    is_valid = np.isfinite(readings.wire_c * readings.voltage_v * readings.current_a)
    is_valid &= ~spikes_in(readings.wire_c, params.steady.tolerance)

    trace_rows = np.linspace(max(step.start - 1, 0), step.stop - 1, _TRACE_POINTS)
    status = Status(
        temperature_c=latest_temperature_c(readings.wire_c),
        current_a=current_a,
        step_s=readings.time_s[-1] - readings.time_s[step.start],
        trace_c=readings.wire_c[trace_rows.round().astype(int)],
    )

    # The sensor is judged against the power, which is not known once a channel has failed.
    has_power = np.zeros_like(is_valid) if channel_faults else is_valid
    sensor_fault = _sensor_fault(readings, has_power, params)
    if sensor_fault:
        return replace(status, state=FAULT, warnings=[sensor_fault, *channel_faults])

    step_forecast = forecast(
        readings, stretches, is_valid, _ambient_c(readings, stretches, is_valid), params
    )
    if step_forecast:
        approach = step_forecast.approach
        status = replace(status, final_c=approach.final_c, u_final_k=approach.u_final_k)
    if channel_faults:
        return replace(status, state=FAULT, warnings=channel_faults)
    if not step_forecast:
        return replace(status, state=WAITING)
    if step_forecast.settled:
        return replace(status, settled=True, state=_state(step, step_forecast), wait_s=0.0)

    # The paper's rule needs its number of readings. Even with those, wait for one more scan.
    scans_to_wait = max(params.steady.readings - (step.stop - step.start), 1)
    wait_s = max(step_forecast.approach.wait_s, scans_to_wait * scan_interval_s(readings.time_s))
    return replace(status, state=_state(step, step_forecast), wait_s=wait_s)


def latest_temperature_c(celsius: Array) -> float:
    """Return the newest temperature among the last few scans, or NaN if they have none.

    One lost reading must not hide a wire that is too hot.
    """
    recent = celsius[-_RECENT_SCANS:]
    recent = recent[np.isfinite(recent)]
    return recent[-1] if len(recent) else np.nan


def scan_interval_s(time_s: Array) -> float:
    """Return the usual time between the last scans, or 0 if there is only one."""
    if len(time_s) < 2:
        return 0.0
    return quick_median(np.diff(time_s[-_MEDIAN_SCANS:]))


def _state(step: Stretch, step_forecast: Forecast) -> str:
    """Return the state of a step that has no fault."""
    if step.kind == OFF:
        return OFF_AT_REST if step_forecast.settled else COOLING
    if step_forecast.settled:
        return SETTLED
    return TRANSFORMING if step_forecast.transforming else SETTLING


def _with_the_working_channel(readings: Readings) -> Readings:
    """Return the readings with one channel that works as both the voltage and the current.

    Either one shows where the steps begin, which is enough to see where the temperature is heading.
    If neither works, the whole log is taken as one step.
    """
    if np.isfinite(readings.voltage_v[-1]):
        stand_in = readings.voltage_v
    elif np.isfinite(readings.current_a[-1]):
        stand_in = readings.current_a
    else:
        stand_in = np.ones(len(readings.time_s))
    return replace(readings, voltage_v=stand_in, current_a=stand_in)


def _channel_faults(readings: Readings, params: Params) -> list[Finding]:
    """Return a warning for the voltage and for the current, if it has no true reading now."""
    channels = params.channels
    voltage = f"wire's voltage (channel {channels.wire_voltage})"
    current = f"current (channel {channels.current or channels.shunt_voltage})"
    has_no_reading = (
        "has no reading, so this step cannot be used, and the wire may be heating. "
        "Check the channel's leads and range."
    )
    faults = []
    if np.isnan(readings.voltage_v[-1]):
        faults.append(Finding("voltage_unread", f"The {voltage} {has_no_reading}"))
    if np.isnan(readings.current_a[-1]):
        faults.append(Finding("current_unread", f"The {current} {has_no_reading}"))
    if _has_voltage_but_no_current(readings):
        text = (
            f"The {current} reads zero, but there are {readings.voltage_v[-1]:.3g} V across the "
            "wire, so it may be heating. Turn the supply off, and check the wire and that "
            "channel's leads."
        )
        faults.append(Finding("current_unread", text))
    return faults


def _has_voltage_but_no_current(readings: Readings) -> bool:
    """Return whether each of the last few scans has a voltage across the wire, and no current."""
    if len(readings.time_s) < _RECENT_SCANS:
        return False
    # fmax passes over NaN, and gives no warning if there is nothing else.
    least_driven_v = max(_DRIVEN_V, _DRIVEN_SHARE * np.fmax.reduce(readings.voltage_v))
    most_off_a = max(OFF_AMPS, OFF_SHARE * np.fmax.reduce(readings.current_a))
    is_driven = readings.voltage_v[-_RECENT_SCANS:].min() > least_driven_v
    reads_off = readings.current_a[-_RECENT_SCANS:].max() < most_off_a
    return bool(is_driven and reads_off)


def _sensor_fault(readings: Readings, is_valid: Array, params: Params) -> Finding | None:
    """Return a warning if the thermocouple has no reading, or does not follow the power.

    `is_valid` marks the scans that may be used to judge that.
    """
    if not params.by_resistance and np.isnan(readings.wire_c[-1]):
        channel = params.channels.wire_temperature
        cause = f"an open or detached thermocouple: channel {channel} has no reading"
    else:
        earlier = is_valid.copy()
        earlier[-_SCANS_TO_RESPOND:] = False
        fault = thermocouple_fault(
            readings, earlier, steady_steps=[], params=params, may_become_steady=True
        )
        if not fault:
            return None
        cause = str(fault)
    return Finding(
        "sensor_fault",
        f"{capital(cause)}. The wire's temperature is not known: turn the current down, and check "
        "the sensor.",
    )


def _ambient_c(readings: Readings, stretches: list[Stretch], is_valid: Array) -> float:
    """Return the ambient temperature as the wire's own sensor would read it, or NaN if unknown.

    A log that starts with the current off shows the offset between the two sensors.
    """
    first_wire_c = readings.wire_c[stretches[0].rows(is_valid)]
    starts_at_rest = stretches[0].kind == OFF and len(first_wire_c) > 0
    logged_c = readings.ambient_c[np.isfinite(readings.ambient_c)]
    if len(logged_c) == 0:
        if starts_at_rest and len(stretches) > 1:
            return float(first_wire_c[-1])
        return np.nan

    ambient_c = quick_median(logged_c[-_MEDIAN_SCANS:])
    if starts_at_rest:
        offset_k = quick_median(first_wire_c) - quick_median(logged_c[: len(first_wire_c)])
        if abs(offset_k) < _MOST_OFFSET_K:
            ambient_c += offset_k
    return ambient_c
