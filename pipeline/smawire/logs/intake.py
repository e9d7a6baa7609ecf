"""One file as a run with its conditions; or as a run left out; or as problems."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from smawire.errors import InputError
from smawire.logs import source
from smawire.logs.channels import rig_readings
from smawire.logs.conditions import LABELS, Conditions, assumed_run_numbers, conditions_of
from smawire.logs.discover import is_sample, is_steady_table
from smawire.logs.log import NoReadings, Notes, Unreadable
from smawire.logs.read import Log, parse_log
from smawire.logs.steady_table import is_time_log, steady_runs, words_as_numbers
from smawire.logs.twins import Seen, same_stem
from smawire.params import Params
from smawire.physics import Array
from smawire.physics.air import VACUUM_PA
from smawire.store import Record
from smawire.study import RAW

Keep = Callable[[str, dict[str, Array]], None]


@dataclass
class Intake:
    params: Params
    keep: Keep  # takes each run's readings as they come, so that they need not stay in memory
    runs: list[Record] = field(default_factory=list)
    notes: list[tuple[str, str, str]] = field(default_factory=list)  # file, kind, detail
    problems: list[tuple[str, str]] = field(default_factory=list)  # where, cause
    first_with: dict[str, tuple[str, Conditions]] = field(default_factory=dict)  # by checksum
    seen: Seen = field(default_factory=Seen)
    has_vacuum: bool = False


def place_of(name: str, line: int | None = None) -> str:
    return f"{RAW}/{name}" + (f", line {line}" if line else "")


def take(intake: Intake, name: str, path: Path, given: Conditions) -> None:
    record = {"run": name, "file": name, "sha256": "", "simulated": is_sample(name)}
    record |= {"timed": False, "already_steady": is_steady_table(name)}
    conditions = given
    causes: list[str] = []
    try:
        conditions = conditions_of(name, given)
    except InputError as error:
        causes += error.problems
    if given.exclude:
        _list_run(intake, record, conditions, left_out="excluded in the run sheet")
        return
    intake.notes += [
        (name, "assumed run numbers", said) for said in assumed_run_numbers(name, given)
    ]
    intake.has_vacuum |= _is_vacuum(conditions)
    lacking = [] if causes else _lacking(conditions, intake.params)
    try:
        data = source.read_bytes(path)
        record["sha256"] = checksum = hashlib.sha256(data).hexdigest()
        original, its_conditions = intake.first_with.setdefault(checksum, (name, conditions))
        rewrite = words_as_numbers if record["already_steady"] else None
        log = parse_log(data, intake.params.logs, rewrite)
        del data
        record |= {"simulated": record["simulated"] or log.simulated, "timed": log.timed}
        record["already_steady"] = record["already_steady"] and not is_time_log(log)
        if original != name:
            differs = _fields(its_conditions) != _fields(conditions) and not (causes or lacking)
            doubt = ", though its conditions differ: check which is right" if differs else ""
            reason = f"a byte-identical copy of {original}, counted once{doubt}"
            _list_run(intake, record, conditions, left_out=reason)
            return
        if record["already_steady"]:
            _add_steady_table(intake, record, log, conditions)
        else:
            _add_log(intake, record, log, conditions, given)
        intake.notes += [(name, *warning) for warning in dict.fromkeys(log.notes.warnings)]
    except NoReadings as fault:
        _list_run(intake, record, conditions, left_out=str(fault))
    except Unreadable as fault:
        intake.problems.append((place_of(name, fault.line), str(fault)))
    except InputError as error:
        causes += error.problems
        intake.has_vacuum |= bool(record["already_steady"])  # it may well, once it can be read
    causes = [*([] if record["already_steady"] else lacking), *causes]
    intake.problems += [(place_of(name), cause) for cause in causes]


def _list_run(intake: Intake, record: Record, conditions: Conditions, left_out: str = "") -> None:
    intake.runs.append(record | {"left_out": left_out} | _fields(conditions))


def _fields(conditions: Conditions) -> dict[str, float]:
    values = {name: getattr(conditions, name) for name in (*LABELS, "ambient_c")}
    return {name: np.nan if value is None else value for name, value in values.items()}


def _is_vacuum(conditions: Conditions) -> bool:
    return conditions.pressure_pa is not None and conditions.pressure_pa < VACUUM_PA


def _lacking(conditions: Conditions, params: Params) -> list[str]:
    lacking = [label for name, label in LABELS.items() if getattr(conditions, name) is None]
    if params.channels.pressure and "pressure" in lacking:
        lacking.remove("pressure")
    if _is_vacuum(conditions) and "angle" in lacking:  # radiation does not care
        lacking.remove("angle")
    if not lacking:
        return []
    return [
        f"no {' or '.join(lacking)} in the path. Name it like 100MPa/700torr_15deg.csv, or give "
        f"its conditions (or exclude it) in {RAW}/runs.csv"
    ]


def _add_run(
    intake: Intake, record: Record, conditions: Conditions, readings: dict[str, Array], notes: Notes
) -> None:
    # A few rows of a table could match by chance, so their conditions must match too.
    key = (conditions.load_mpa, conditions.angle_deg) if record["already_steady"] else None
    twin = intake.seen.twin_of(record["file"], readings, key)
    if same_stem(twin, record["file"]):
        reason = f"saved twice: it has the readings of {twin}, counted once"
        _list_run(intake, record, conditions, left_out=reason)
        return
    if twin:
        notes.warn("the same readings twice", f"as in {twin}; both count, unless you exclude one")
    intake.has_vacuum |= _is_vacuum(conditions)
    _list_run(intake, record, conditions)
    intake.keep(record["run"], readings)


def _add_log(
    intake: Intake, record: Record, log: Log, conditions: Conditions, given: Conditions
) -> None:
    optional = {"ambient_temperature"} if conditions.ambient_c is not None else set()
    optional |= {"pressure"} if conditions.pressure_pa is not None else set()
    readings = rig_readings(log, intake.params, optional)
    if not log.timed:
        log.notes.warn("no clock", "drift cannot be judged; set logs.scan_interval_s")
    logged_pa = _gauge_pressure(readings["pressure_pa"], conditions, given, log.notes)
    if logged_pa is not None:
        conditions = replace(conditions, pressure_pa=logged_pa)
    elif conditions.pressure_pa is None and intake.params.channels.pressure:
        raise InputError("channels.pressure holds no reading; give the pressure in runs.csv")
    else:
        readings["pressure_pa"] = np.full(len(log.lines), np.nan)
    _add_run(intake, record, conditions, readings, log.notes)


def _gauge_pressure(
    gauge: Array, conditions: Conditions, given: Conditions, notes: Notes
) -> float | None:
    """The run's logged pressure, or None if the run sheet or the path is to be believed."""
    gauge = gauge[np.isfinite(gauge)]
    # A gauge bottoms out long before a vacuum run does.
    if not len(gauge) or given.pressure_pa is not None or _is_vacuum(conditions):
        return None
    logged, named = float(np.median(gauge)), conditions.pressure_pa
    if logged < -VACUUM_PA and not named:
        raise InputError(
            "channels.pressure reads below zero. It must be absolute pressure; or give the "
            "pressure in runs.csv"
        )
    if named and abs(logged / named - 1) > 0.2:
        used = "the path" if logged < VACUUM_PA else "the gauge"
        detail = f"it reads {logged:.4g} Pa and the path says {named:.4g} Pa; {used} is used"
        notes.warn("a gauge at odds with the path", detail)
    return None if named and logged < VACUUM_PA else max(logged, 0.0)


def _add_steady_table(intake: Intake, record: Record, log: Log, conditions: Conditions) -> None:
    for own, repeat, readings in steady_runs(log, conditions, intake.params):
        angle = "" if own.angle_deg is None else f"{own.angle_deg:g}deg_"
        name = f"{record['file']}#{own.load_mpa:g}MPa_{angle}{own.pressure_pa:.10g}Pa"
        name += f"_{repeat}" if repeat > 1 else ""
        _add_run(intake, record | {"run": name, "timed": False}, own, readings, log.notes)
