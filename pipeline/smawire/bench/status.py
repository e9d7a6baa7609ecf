"""One look at a growing log: the step in progress, and whatever needs attention at once."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from smawire.bench.follow import heads, last_scans, newest_log
from smawire.campaign.channels import ROOM_ROLES, in_base_unit, rig_readings, roles_among, unsigned
from smawire.errors import InputError
from smawire.model.findings import Finding
from smawire.model.tables import Readings, Run
from smawire.phrases import capital
from smawire.physics import Array
from smawire.readers.log import NoReadings, Unreadable
from smawire.readers.read import Log
from smawire.settings.params import Params
from smawire.steady.current_steps import HELD, OFF, OFF_AMPS, OFF_SHARE, Stretch, find_stretches
from smawire.steady.forecast import forecast
from smawire.steady.noise import quick_median, spikes_in
from smawire.steady.resistance import by_resistance, celsius_of
from smawire.steady.sensor_faults import thermocouple_fault

WAITING, OFF_AT_REST, COOLING, MOVING, TRANSFORMING, SETTLED, FAULT = (
    "waiting",
    "off",
    "cooling",
    "settling",
    "transforming",
    "settled",
    "fault",
)

_STOPPED_SCANS, _STOPPED_S = 5, 15.0
_TRACE_POINTS = 60
_RECENT_SCANS = 3
_LIVE_V, _LIVE_SHARE = 0.05, 0.1  # a wire with this much of its largest voltage is being driven
_MOST_OFFSET_K = 2.0  # between the wire's sensor at rest and the ambient's
_ROOM_C = 22.0  # if nothing says: it only shifts a temperature from resistance


@dataclass(frozen=True, kw_only=True)
class Status:
    """NaN stands for what is not known yet."""

    settled: bool = False  # within 0.1 K of final_c
    state: str = WAITING
    final_c: float = np.nan
    u_final_k: float = np.nan  # standard uncertainty
    wait_s: float = np.nan
    temperature_c: float = np.nan
    current_a: float = np.nan
    step_s: float = np.nan  # how long the step has lasted, as far as was read
    file: str = ""
    simulated: bool = False
    warnings: list[Finding] = field(default_factory=list)
    trace_c: Array = field(default_factory=lambda: np.empty(0))


def look_patiently(path: Path, params: Params, limit_c: float | None) -> Status:
    """The log may not have begun yet, or may be in the middle of being replaced."""
    try:
        return look(path, params, limit_c)
    except InputError as error:
        why = Finding("cannot_be_followed", f"{error}. Trying again.")
        return Status(file=str(path), warnings=[why])


def look(path: Path, params: Params, limit_c: float | None = None) -> Status:
    """A log with no scan yet is waited for. Any other fault of the file raises InputError."""
    path = newest_log(path, params.logs)
    try:
        changed_s, size = path.stat().st_mtime, path.stat().st_size
        if not size:
            return Status(file=str(path))
        log = last_scans(path, params.logs)
        status = _status_of_log(log, path, params, limit_c)
    except NoReadings:
        return Status(file=str(path))
    except Unreadable as fault:
        raise InputError(fault.about(str(path))) from None
    except OSError as error:
        raise InputError(f"{path}: cannot be opened ({error.strerror})") from None
    except InputError as error:
        raise InputError(*(f"{path}: {problem}" for problem in error.problems)) from None
    warnings = [*_limit_warnings(status, limit_c), *status.warnings]
    still_s = time.time() - changed_s
    if still_s > max(_STOPPED_S, _STOPPED_SCANS * _interval_s(log.time_s)):
        warnings.append(
            Finding(
                "log_stopped",
                f"The log has not grown for {still_s:.0f} s, so this may be out of date. "
                "Check that the logger is running.",
            )
        )
    status = replace(status, file=str(path), simulated=log.simulated, warnings=warnings)
    return status if log.timed else replace(status, wait_s=np.nan, step_s=np.nan)


def _status_of_log(log: Log, path: Path, params: Params, limit_c: float | None) -> Status:
    try:
        readings = _readings(log, params)
    except InputError as error:  # the limit is still checked, if the temperature can be read
        sensor = roles_among(log.channels, params).get("wire_temperature")
        if limit_c is None or sensor is None:
            raise
        why = Finding("channels_unread", f"Only the temperature can be followed: {error}.")
        celsius = _latest(in_base_unit(sensor, "wire_temperature", params))
        return Status(state=FAULT, temperature_c=celsius, warnings=[why])
    if not params.by_resistance:
        return status_of(readings, params)
    cold_ohm, least_a, doubts = _thermometer(path, params)
    amps = np.where(readings.current_a > least_a / 2, readings.current_a, np.nan)
    wire_c = celsius_of(readings.voltage_v / amps, cold_ohm, params.resistance)
    status = status_of(replace(readings, wire_c=wire_c), params)
    return replace(status, warnings=status.warnings + doubts)


def _readings(log: Log, params: Params) -> Readings:
    return unsigned(rig_readings(log, params, optional=ROOM_ROLES))


def _thermometer(path: Path, params: Params) -> tuple[float, float, list[Finding]]:
    """The cold resistance, from the start of the log; the least current that reads it; doubts."""
    for head in heads(path, params.logs):
        first = _readings(head, params)
        found = by_resistance(first, Run(ambient_c=_ROOM_C), params)
        if not isinstance(found, Finding):
            return found.cold_ohm, first.current_a[np.isfinite(found.readings.wire_c)].min(), []
    stretches = find_stretches(first.time_s, first.current_a, params.steady.current_tolerance)
    if not (step := next((own for own in stretches if own.kind == HELD), None)):
        return np.nan, np.nan, []
    row = step.start + 1  # the scan before it may have straddled the switch
    room_c = np.nan_to_num(first.ambient_c[row], nan=_ROOM_C)
    warmth = 1 + (params.resistance.per_k or 0.0) * (room_c - params.resistance.at_c)
    doubt = Finding(
        "cold_resistance_unknown",
        f"The cold resistance is not known yet: {found}. The wire is taken to have been at room "
        "temperature as its first current began, so it may be much hotter than is shown. "
        "Start each run with a small current.",
    )
    return first.voltage_v[row] / first.current_a[row] / warmth, first.current_a[row], [doubt]


def status_of(readings: Readings, params: Params) -> Status:
    current_a, faults = readings.current_a[-1], list(_unread(readings, params))
    if faults:  # whichever of the two is left still shows the steps, and so where they lead
        left = [own for own in (readings.voltage_v, readings.current_a) if np.isfinite(own[-1])]
        drive = left[0] if left else np.ones(len(readings.time_s))
        readings = replace(readings, voltage_v=drive, current_a=drive)
    stretches = find_stretches(readings.time_s, readings.current_a, params.steady.current_tolerance)
    valid = np.isfinite(readings.wire_c * readings.voltage_v * readings.current_a)
    valid &= ~spikes_in(readings.wire_c, params.steady.tolerance)
    step = stretches[-1]
    traced = np.linspace(max(step.start - 1, 0), step.stop - 1, _TRACE_POINTS).round().astype(int)
    status = Status(
        temperature_c=_latest(readings.wire_c),
        current_a=current_a,
        step_s=readings.time_s[-1] - readings.time_s[step.start],
        trace_c=readings.wire_c[traced],
    )
    if fault := _sensor_fault(readings, valid & (not faults), params):
        return replace(status, state=FAULT, warnings=[fault, *faults])
    found = forecast(readings, stretches, valid, _ambient_c(readings, stretches, valid), params)
    if found:
        status = replace(status, final_c=found.approach.final_c, u_final_k=found.approach.u_final_k)
    if faults or not found:
        return replace(status, state=FAULT if faults else WAITING, warnings=faults)
    if found.settled:
        state = OFF_AT_REST if step.kind == OFF else SETTLED
        return replace(status, settled=True, state=state, wait_s=0.0)
    state = COOLING if step.kind == OFF else TRANSFORMING if found.transforming else MOVING
    # Until the paper's rule has its readings; and one scan in any case.
    scans = max(params.steady.readings - (step.stop - step.start), 1)
    wait_s = max(found.approach.wait_s, scans * _interval_s(readings.time_s))
    return replace(status, state=state, wait_s=wait_s)


def _latest(celsius: Array) -> float:
    """One lost reading must not hide a wire that is too hot."""
    return next((one for one in celsius[::-1][:_RECENT_SCANS] if np.isfinite(one)), np.nan)


def _interval_s(time_s: Array) -> float:
    return quick_median(np.diff(time_s[-20:])) if len(time_s) > 1 else 0.0


def _unread(readings: Readings, params: Params) -> Iterator[Finding]:
    """The voltage and the current, if either is missing now."""
    channels, volts, amps = params.channels, readings.voltage_v, readings.current_a
    voltage = f"wire's voltage (channel {channels.wire_voltage})"
    current = f"current (channel {channels.current or channels.shunt_voltage})"
    for kind, name, values in (
        ("voltage_unread", voltage, volts),
        ("current_unread", current, amps),
    ):
        if np.isnan(values[-1]):
            yield Finding(
                kind,
                f"The {name} has no reading, so this step cannot be used, and the wire may be "
                "heating. Check the channel's leads and range.",
            )
    is_live = volts[-_RECENT_SCANS:].min() > max(_LIVE_V, _LIVE_SHARE * np.fmax.reduce(volts))
    no_amps = max(OFF_AMPS, OFF_SHARE * np.fmax.reduce(amps))
    if is_live and len(amps) >= _RECENT_SCANS and amps[-_RECENT_SCANS:].max() < no_amps:
        yield Finding(
            "current_unread",
            f"The {current} reads zero, but there are {volts[-1]:.3g} V across the wire, so it "
            "may be heating. Turn the supply off, and check the wire and that channel's leads.",
        )


def _sensor_fault(readings: Readings, valid: Array, params: Params) -> Finding | None:
    # The last scan may have caught the current before the wire could answer it.
    earlier = valid & (np.arange(len(valid)) < len(valid) - 2)
    if not params.by_resistance and np.isnan(readings.wire_c[-1]):
        fault = (
            f"an open or detached thermocouple: channel {params.channels.wire_temperature} "
            "has no reading"
        )
    elif not (fault := str(thermocouple_fault(readings, earlier, [], params, True) or "")):
        return None
    return Finding(
        "sensor_fault",
        f"{capital(fault)}. The wire's temperature is not known: turn the current down, and check "
        "the sensor.",
    )


def _ambient_c(readings: Readings, stretches: list[Stretch], valid: Array) -> float:
    """As the wire's own sensor would read it, if the log starts at rest."""
    at_rest = readings.wire_c[stretches[0].rows(valid)]
    logged = readings.ambient_c[np.isfinite(readings.ambient_c)]
    starts_at_rest = stretches[0].kind == OFF and len(at_rest) > 0
    if not len(logged):
        return float(at_rest[-1]) if starts_at_rest and len(stretches) > 1 else np.nan
    offset_k = (
        quick_median(at_rest) - quick_median(logged[: len(at_rest)]) if starts_at_rest else 0.0
    )
    return quick_median(logged[-20:]) + offset_k * (abs(offset_k) < _MOST_OFFSET_K)


def _limit_warnings(status: Status, limit_c: float | None) -> Iterator[Finding]:
    if limit_c is not None and status.temperature_c > limit_c:
        yield Finding(
            "past_the_limit",
            f"The wire is at {status.temperature_c:.1f} C, past the limit of {limit_c:g} C. "
            "Turn the current down now.",
        )
    elif limit_c is not None and status.final_c > limit_c:
        yield Finding(
            "heading_past_the_limit",
            f"The wire is heading for {status.final_c:.0f} C, past the limit of {limit_c:g} C. "
            "Turn the current down.",
        )
