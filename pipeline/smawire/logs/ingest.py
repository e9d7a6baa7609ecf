"""Everything under data/raw, as runs with conditions. All problems are raised at once."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from smawire.errors import InputError
from smawire.logs import source
from smawire.logs.channels import rig_readings
from smawire.logs.conditions import LABELS, Conditions, conditions_of, names_a_pressure
from smawire.logs.discover import discover, has_log_suffix, is_sample, is_steady_table
from smawire.logs.log import NoReadings, Notes, Unreadable
from smawire.logs.read import Log, parse_log
from smawire.logs.run_sheet import read_run_sheet
from smawire.logs.steady_table import steady_runs
from smawire.params import Params
from smawire.physics import Array
from smawire.physics.air import VACUUM_PA
from smawire.store import Record
from smawire.study import RAW, SAMPLE

NO_EMISSIVITY = (
    "no vacuum run (under 1e-4 torr) to measure radiation with, and radiation.emissivity is not "
    "set in params.yaml. Add one or set the other"
)
Keep = Callable[[str, dict[str, Array]], None]


@dataclass
class Intake:
    params: Params
    keep: Keep  # takes each run's readings as they come, so that they need not stay in memory
    runs: list[Record] = field(default_factory=list)
    notes: list[tuple[str, str, str]] = field(default_factory=list)  # file, kind, detail
    problems: list[tuple[str, str]] = field(default_factory=list)  # where, cause
    first_with: dict[str, tuple[str, Conditions]] = field(default_factory=dict)  # by checksum
    has_vacuum: bool = False


def ingest(raw: Path, params: Params, keep: Keep, tick: Callable[[int, int], None]) -> Intake:
    found = discover(raw)
    intake = Intake(params, keep)
    sheet: dict[str, Conditions] = {}
    if found.run_sheet:
        notes, name = Notes(), found.run_sheet.name
        sheet, faults = read_run_sheet(found.run_sheet, list(found.candidates), notes)
        intake.problems += [(_where(name, fault.line), str(fault)) for fault in faults]
        intake.notes += [(name, *warning) for warning in notes.warnings]
    logs = {
        n: path for n, path in found.candidates.items() if n in sheet or _is_log(n, path, params)
    }
    for name in sorted({*found.passed_over, *found.candidates} - logs.keys()):
        if not is_sample(name):
            intake.notes.append((name, "files that are not logs", "passed over"))
    own = {name: path for name, path in logs.items() if not is_sample(name)}
    if own and len(own) < len(logs):
        intake.notes.append((SAMPLE, "sample", "ignored"))
    # Shortest name first, so that of a log and its "log - Copy" it is the copy that goes.
    chosen = sorted((own or logs).items(), key=lambda item: (len(item[0]), item[0]))
    for done, (name, path) in enumerate(chosen):
        tick(done, len(chosen))
        _take(intake, name, path, sheet.get(name, Conditions()))
    if not chosen:
        intake.problems.append((RAW, "no logs here. Copy yours in, or try `smawire simulate .`"))
    elif not intake.has_vacuum and params.radiation.emissivity is None:
        intake.problems.append((RAW, NO_EMISSIVITY))
    if intake.problems:
        raise InputError(*_grouped(intake.problems))
    return intake


def _where(name: str, line: int | None = None) -> str:
    return f"{RAW}/{name}" + (f", line {line}" if line else "")


def _grouped(problems: list[tuple[str, str]]) -> list[str]:
    """A wrong setting fails every log alike: say it once."""
    places: dict[str, list[str]] = {}
    for where, cause in problems:
        places.setdefault(cause, []).append(where)
    return [
        "; ".join(where[:5]) + (f" and {len(where) - 5} more" if where[5:] else "") + f": {cause}"
        for cause, where in places.items()
    ]


def _is_log(name: str, path: Path, params: Params) -> bool:
    """Notes are passed over, but nothing that is named like a log or reads as one."""
    is_text = Path(name).suffix.lower() in (".txt", ".log")
    if names_a_pressure(Path(name).name) or (has_log_suffix(name) and not is_text):
        return True
    try:
        log = parse_log(source.read_bytes(path), params.logs)
    except Unreadable:
        return False
    return len(log.channels) >= 3


def _take(intake: Intake, name: str, path: Path, given: Conditions) -> None:
    record = {"run": name, "file": name, "sha256": "", "simulated": is_sample(name)}
    record |= {"timed": False, "already_steady": is_steady_table(name), "left_out": ""}
    conditions = given
    causes: list[str] = []
    try:
        conditions = conditions_of(name, given)
    except InputError as error:
        causes += error.problems
    if given.exclude:
        intake.runs.append(record | _fields(conditions) | {"left_out": "excluded in the run sheet"})
        return
    intake.has_vacuum |= _is_vacuum(conditions)
    if not causes and not record["already_steady"]:
        causes += _lacking(conditions, intake.params)
    try:
        data = source.read_bytes(path)
        record["sha256"] = checksum = hashlib.sha256(data).hexdigest()
        original, its_conditions = intake.first_with.setdefault(checksum, (name, conditions))
        log = parse_log(data, intake.params.logs)
        del data
        record |= {"simulated": record["simulated"] or log.simulated, "timed": log.timed}
        if original != name:
            differs = _fields(its_conditions) != _fields(conditions) and not causes
            doubt = ", though its conditions differ: check which is right" if differs else ""
            reason = f"a byte-identical copy of {original}, counted once{doubt}"
            intake.runs.append(record | _fields(conditions) | {"left_out": reason})
            return
        add = _add_steady_table if record["already_steady"] else _add_log
        add(intake, record, log, conditions, given)
        intake.notes += [(name, *warning) for warning in log.notes.warnings]
    except NoReadings as fault:
        intake.runs.append(record | _fields(conditions) | {"left_out": str(fault)})
    except Unreadable as fault:
        intake.problems.append((_where(name, fault.line), str(fault)))
    except InputError as error:
        causes += error.problems
    intake.problems += [(_where(name), cause) for cause in causes]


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


def _add_log(
    intake: Intake, record: Record, log: Log, conditions: Conditions, given: Conditions
) -> None:
    optional = {"ambient_temperature"} if conditions.ambient_c is not None else set()
    optional |= {"pressure"} if conditions.pressure_pa is not None else set()
    readings = rig_readings(log, intake.params, optional)
    if not log.timed:
        log.notes.warn("no clock", "drift cannot be judged; set logs.scan_interval_s")
    gauge = readings["pressure_pa"][np.isfinite(readings["pressure_pa"])]
    # The sheet overrides the gauge, and a gauge bottoms out long before a vacuum run does.
    if given.pressure_pa is not None or _is_vacuum(conditions):
        readings["pressure_pa"] = np.full(len(log.lines), np.nan)
    elif len(gauge):
        logged, named = max(float(np.median(gauge)), 0.0), conditions.pressure_pa
        if named and abs(logged / named - 1) > 0.2:
            detail = f"the gauge reads {logged:.4g} Pa, which is used; the path says {named:.4g} Pa"
            log.notes.warn("a gauge at odds with the path", detail)
        conditions = replace(conditions, pressure_pa=logged)
    elif conditions.pressure_pa is None and intake.params.channels.pressure:
        raise InputError("channels.pressure holds no reading; give the pressure in runs.csv")
    intake.has_vacuum |= _is_vacuum(conditions)
    intake.runs.append(record | _fields(conditions))
    intake.keep(record["run"], readings)


def _add_steady_table(
    intake: Intake, record: Record, log: Log, conditions: Conditions, _given: Conditions
) -> None:
    for own, repeat, readings in steady_runs(log, conditions, intake.params):
        name = f"{record['file']}#{own.load_mpa:g}MPa_{own.angle_deg:g}deg_{own.pressure_pa:.10g}Pa"
        name += f"_{repeat}" if repeat > 1 else ""
        intake.has_vacuum |= _is_vacuum(own)
        intake.runs.append(record | _fields(own) | {"run": name, "timed": False})
        intake.keep(name, readings)


def sheet_conditions(raw: Path, log: Path) -> Conditions | None:
    """What the run sheet says about one log, if it is in this study and on the sheet."""
    found = discover(raw)
    if not found.run_sheet:
        return None
    sheet, _ = read_run_sheet(found.run_sheet, list(found.candidates), Notes())
    return next((sheet[name] for name in sheet if found.candidates[name].samefile(log)), None)
