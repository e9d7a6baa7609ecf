"""Take one look at a growing log: read its end, judge the step, and check the limit."""

import time
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from smawire.bench.follow import beginnings, last_scans, newest_log
from smawire.bench.last_step import latest_temperature_c, scan_interval_s, status_of
from smawire.bench.status import FAULT, Status
from smawire.campaign.channels import ROOM_ROLES, in_base_unit, rig_readings, roles_among, unsigned
from smawire.errors import InputError
from smawire.model.findings import Finding
from smawire.model.tables import Readings, Run
from smawire.readers.log import NoReadings, Unreadable
from smawire.readers.read import Log
from smawire.settings.params import Params
from smawire.steady.current_steps import HELD, find_stretches
from smawire.steady.resistance import by_resistance, celsius_of

# A log has stopped if it has not grown for this many scans, and for this many seconds.
_STOPPED_SCANS = 5
_STOPPED_S = 15.0
_ASSUMED_ROOM_C = 22.0  # for a log with no ambient. It only shifts a temperature from resistance


@dataclass(frozen=True)
class _ColdResistance:
    """What is needed to turn the wire's resistance into its temperature. NaN is not known yet."""

    ohm: float  # at the temperature resistance.at_c
    least_current_a: float  # the smallest current at which the resistance has been read
    warning: Finding | None = None


def look_patiently(path: Path, params: Params, limit_c: float | None) -> Status:
    """Return the status of a log, with any fault of the file as a warning and not as an error.

    The log may not have begun yet, or another program may be replacing it.
    """
    try:
        return look(path, params, limit_c)
    except InputError as error:
        warning = Finding("cannot_be_followed", f"{error}. Trying again.")
        return Status(file=str(path), warnings=[warning])


def look(path: Path, params: Params, limit_c: float | None = None) -> Status:
    """Return the status of a log, or of the newest log in a folder.

    It warns if the wire is past `limit_c` (°C) or is heading past it. A log that has no scan yet
    gives the state WAITING. Any other fault of the file raises InputError.
    """
    path = newest_log(path, params.logs)
    try:
        file_state = path.stat()
        if file_state.st_size == 0:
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
    unchanged_s = time.time() - file_state.st_mtime
    if unchanged_s > max(_STOPPED_S, _STOPPED_SCANS * scan_interval_s(log.time_s)):
        text = (
            f"The log has not grown for {unchanged_s:.0f} s, so this may be out of date. "
            "Check that the logger is running."
        )
        warnings.append(Finding("log_stopped", text))
    status = replace(status, file=str(path), simulated=log.simulated, warnings=warnings)
    if not log.timed:
        return replace(status, wait_s=np.nan, step_s=np.nan)
    return status


def _status_of_log(log: Log, path: Path, params: Params, limit_c: float | None) -> Status:
    """Return the status of the last step in `log`, which is the end of the file at `path`.

    A missing channel raises InputError, unless there is a `limit_c` and a temperature to hold
    against it. The state is then FAULT.
    """
    try:
        readings = _readings(log, params)
    except InputError as error:
        # A channel is missing. The limit can still be checked if the temperature is there.
        sensor = roles_among(log.channels, params).get("wire_temperature")
        if limit_c is None or sensor is None:
            raise
        warning = Finding("channels_unread", f"Only the temperature can be followed: {error}.")
        celsius = latest_temperature_c(in_base_unit(sensor, "wire_temperature", params))
        return Status(state=FAULT, temperature_c=celsius, warnings=[warning])
    if not params.by_resistance:
        return status_of(readings, params)

    cold = _cold_resistance(path, params)
    has_current = readings.current_a > cold.least_current_a / 2
    resistance_ohm = readings.voltage_v / np.where(has_current, readings.current_a, np.nan)
    wire_c = celsius_of(resistance_ohm, cold.ohm, params.resistance)
    status = status_of(replace(readings, wire_c=wire_c), params)
    if cold.warning:
        return replace(status, warnings=[*status.warnings, cold.warning])
    return status


def _readings(log: Log, params: Params) -> Readings:
    """Return the rig's channels, with a positive current. The ambient and pressure may be NaN."""
    return unsigned(rig_readings(log, params, optional=ROOM_ROLES))


def _cold_resistance(path: Path, params: Params) -> _ColdResistance:
    """Return the wire's cold resistance, from as much of the start of the log as that takes."""
    for beginning in beginnings(path, params.logs):
        readings = _readings(beginning, params)
        thermometer = by_resistance(readings, Run(ambient_c=_ASSUMED_ROOM_C), params)
        if not isinstance(thermometer, Finding):
            has_temperature = np.isfinite(thermometer.readings.wire_c)
            return _ColdResistance(thermometer.cold_ohm, readings.current_a[has_temperature].min())
        why_unknown = thermometer
    return _assumed_cold_resistance(readings, why_unknown, params)


def _assumed_cold_resistance(
    readings: Readings, why_unknown: Finding, params: Params
) -> _ColdResistance:
    """Return the cold resistance if the wire was at room temperature as its first current began.

    It carries a warning that quotes `why_unknown`, the reason why it could not be measured.
    """
    stretches = find_stretches(readings.time_s, readings.current_a, params.steady.current_tolerance)
    steps = [stretch for stretch in stretches if stretch.kind == HELD]
    if not steps:
        return _ColdResistance(np.nan, np.nan)
    row = steps[0].start + 1  # the current may have been switched on during the first scan
    room_c = np.nan_to_num(readings.ambient_c[row], nan=_ASSUMED_ROOM_C)
    room_ohm = readings.voltage_v[row] / readings.current_a[row]
    per_k = params.resistance.per_k or 0.0
    cold_ohm = room_ohm / (1 + per_k * (room_c - params.resistance.at_c))
    warning = Finding(
        "cold_resistance_unknown",
        f"The cold resistance is not known yet: {why_unknown}. The wire is taken to have been at "
        "room temperature as its first current began, so it may be much hotter than is shown. "
        "Start each run with a small current.",
    )
    return _ColdResistance(cold_ohm, readings.current_a[row], warning)


def _limit_warnings(status: Status, limit_c: float | None) -> list[Finding]:
    """Return a warning if the wire is past the limit, or is heading past it."""
    if limit_c is None:
        return []
    if status.temperature_c > limit_c:
        text = (
            f"The wire is at {status.temperature_c:.1f} C, past the limit of {limit_c:g} C. "
            "Turn the current down now."
        )
        return [Finding("past_the_limit", text)]
    if status.final_c > limit_c:
        text = (
            f"The wire is heading for {status.final_c:.0f} C, past the limit of {limit_c:g} C. "
            "Turn the current down."
        )
        return [Finding("heading_past_the_limit", text)]
    return []
