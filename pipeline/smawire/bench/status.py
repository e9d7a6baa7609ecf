"""One look at a growing log: the step in progress, and whatever needs attention at once."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from smawire.bench.follow import first_scans, last_scans, newest_log
from smawire.campaign.channels import rig_readings, unsigned
from smawire.errors import InputError
from smawire.model.findings import Finding
from smawire.model.tables import Readings, Run
from smawire.physics import Array
from smawire.readers.log import NoReadings, Unreadable
from smawire.readers.read import Log
from smawire.settings.params import Params
from smawire.steady.current_steps import OFF, Stretch, find_stretches
from smawire.steady.forecast import Forecast, forecast
from smawire.steady.noise import middle, spikes_in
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
    file: str
    simulated: bool = False
    warnings: list[Finding] = field(default_factory=list)
    trace_c: Array = field(default_factory=lambda: np.empty(0))


def look_patiently(path: Path, params: Params, limit_c: float | None) -> Status:
    """The log may not have begun yet, or may be in the middle of being replaced."""
    try:
        return look(path, params, limit_c)
    except InputError as error:
        return Status(file=str(path), warnings=[Finding("cannot_be_followed", why=str(error))])


def look(path: Path, params: Params, limit_c: float | None = None) -> Status:
    """A log with no scan yet is waited for. Any other fault of the file raises InputError."""
    path = newest_log(path, params.logs)
    try:
        changed_s, size = path.stat().st_mtime, path.stat().st_size
        log = last_scans(path, params.logs) if size else None
    except NoReadings:
        log = None
    except Unreadable as fault:
        raise InputError(fault.about(str(path))) from None
    except OSError as error:
        raise InputError(f"{path}: cannot be opened ({error.strerror})") from None
    if log is None:
        return Status(file=str(path))
    try:
        status = status_of(_readings(log, path, params), params, limit_c)
    except InputError as error:
        raise InputError(*(f"{path}: {problem}" for problem in error.problems)) from None
    interval_s = middle(np.diff(log.time_s[-20:])) if len(log.time_s) > 1 else 0.0
    still_s = time.time() - changed_s
    has_stopped = still_s > max(_STOPPED_S, _STOPPED_SCANS * interval_s)
    stopped = [Finding("log_stopped", seconds=still_s)] if has_stopped else []
    status = replace(
        status, file=str(path), simulated=log.simulated, warnings=status.warnings + stopped
    )
    return status if log.timed else replace(status, wait_s=np.nan, step_s=np.nan)


def _readings(log: Log, path: Path, params: Params) -> Readings:
    optional = {"ambient_temperature", "pressure"}
    readings = unsigned(rig_readings(log, params, optional))
    if not params.by_resistance:
        return readings
    # The small currents that anchor the scale are at the start of the log.
    first = unsigned(rig_readings(first_scans(path, params.logs), params, optional))
    found = by_resistance(first, Run(ambient_c=_ROOM_C), params)
    if isinstance(found, Finding):
        return readings
    powered = (
        readings.current_a > np.nanmin(first.current_a[np.isfinite(found.readings.wire_c)]) / 2
    )
    ohms = readings.voltage_v / np.where(powered, readings.current_a, np.nan)
    return replace(readings, wire_c=celsius_of(ohms, found.cold_ohm, params.resistance))


def status_of(readings: Readings, params: Params, limit_c: float | None = None) -> Status:
    stretches = find_stretches(readings.time_s, readings.current_a, params.steady.current_tolerance)
    if not stretches:
        return Status(file="", state=FAULT, warnings=[Finding("current_unread")])
    valid = np.isfinite(readings.wire_c * readings.voltage_v * readings.current_a)
    valid &= ~spikes_in(readings.wire_c, params.steady.tolerance)
    step = stretches[-1]
    shown = np.linspace(max(step.start - 1, 0), step.stop - 1, _TRACE_POINTS).round().astype(int)
    status = Status(
        file="",
        temperature_c=readings.wire_c[-1],
        current_a=readings.current_a[-1],
        step_s=readings.time_s[-1] - readings.time_s[step.start],
        trace_c=readings.wire_c[shown],
    )
    if fault := _sensor_fault(readings, valid, params):
        return replace(status, state=FAULT, warnings=[Finding("sensor_fault", fault=fault)])
    found = forecast(readings, stretches, valid, _ambient_c(readings, stretches, valid), params)
    if not found:
        return status
    status = replace(
        status,
        settled=found.settled,
        state=_state(found, step),
        final_c=found.approach.final_c,
        u_final_k=found.approach.u_final_k,
        wait_s=0.0
        if found.settled
        else max(found.approach.wait_s, _least_wait_s(readings, step, params)),
    )
    return replace(status, warnings=list(_limit_warnings(status, limit_c)))


def _sensor_fault(readings: Readings, valid: Array, params: Params) -> Finding | None:
    if (
        not params.by_resistance
        and np.isnan(readings.wire_c[-1])
        and np.isfinite(readings.current_a[-1])
    ):
        return Finding("thermocouple_silent")
    # The last scan may have caught the current before the wire could answer it.
    return (
        thermocouple_fault(
            readings, valid & (np.arange(len(valid)) < len(valid) - 2), [], params, ever_steady=True
        )
        if valid.any()
        else None
    )


def _ambient_c(readings: Readings, stretches: list[Stretch], valid: Array) -> float:
    """As the wire's own sensor would read it, if the log starts at rest."""
    at_rest = readings.wire_c[: stretches[0].stop][valid[: stretches[0].stop]]
    logged = readings.ambient_c[np.isfinite(readings.ambient_c)]
    if len(logged):
        offset_k = (
            middle(at_rest) - middle(logged[: len(at_rest)])
            if stretches[0].kind == OFF and len(at_rest)
            else 0.0
        )
        return middle(logged[-20:]) + offset_k * (abs(offset_k) < 2)
    return (
        float(at_rest[-1])
        if stretches[0].kind == OFF and len(stretches) > 1 and len(at_rest)
        else np.nan
    )


def _state(found: Forecast, step: Stretch) -> str:
    if step.kind == OFF:
        return OFF_AT_REST if found.settled else COOLING
    return SETTLED if found.settled else TRANSFORMING if found.transforming else MOVING


def _least_wait_s(readings: Readings, step: Stretch, params: Params) -> float:
    """Until the paper's rule has its readings; and one scan in any case."""
    interval_s = middle(np.diff(readings.time_s[-20:])) if len(readings.time_s) > 1 else np.nan
    return interval_s * max(params.steady.readings - (step.stop - step.start), 1)


def _limit_warnings(status: Status, limit_c: float | None) -> Iterator[Finding]:
    if limit_c is None:
        return
    if status.temperature_c > limit_c:
        yield Finding("past_the_limit", celsius=status.temperature_c, limit=limit_c)
    elif status.final_c > limit_c:
        yield Finding("heading_past_the_limit", celsius=status.final_c, limit=limit_c)
