"""One file as a run with its conditions; or as a run left out; or as problems."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from smawire.campaign.channels import ChannelsAbsent, rig_readings, unsigned
from smawire.campaign.conditions import (
    LABELS,
    Conditions,
    assumed_run_numbers,
    conditions_of,
    named_diameters,
    which_wire,
)
from smawire.campaign.discover import is_sample, is_steady_table
from smawire.campaign.duplicates import Seen, same_stem
from smawire.campaign.gauge import gauge_pressure
from smawire.campaign.steady_table import is_time_log, steady_runs, words_as_numbers
from smawire.errors import InputError
from smawire.model.findings import Finding
from smawire.model.paths import RAW
from smawire.model.tables import Readings, Run
from smawire.physics.air import VACUUM_PA
from smawire.readers import source
from smawire.readers.log import NoReadings, Notes, Unreadable
from smawire.readers.read import Log, parse_file
from smawire.settings.params import Params

Keep = Callable[[Run, Readings], None]
Source = tuple[Log, str]  # with the checksum of its bytes

_OTHER_WIRE = 0.05  # a nominal diameter is this close to a measured one


@dataclass
class Intake:
    params: Params
    keep: Keep  # takes each run's readings as they come, so that they need not stay in memory
    runs: list[Run] = field(default_factory=list)
    notes: list[tuple[str, Finding]] = field(default_factory=list)  # by file
    problems: list[tuple[str, str]] = field(default_factory=list)  # where, cause
    first_with: dict[str, tuple[str, Conditions]] = field(default_factory=dict)  # by checksum
    seen: Seen = field(default_factory=Seen)
    has_vacuum: bool = False
    partial: list[str] = field(default_factory=list)  # files that lack a channel

    def note(self, file: str, *findings: Finding) -> None:
        self.notes += [(file, finding) for finding in findings]

    def leave_out(self, run: Run, why: Finding) -> None:
        self.runs.append(replace(run, left_out=why))


def place_of(name: str, line: int | None = None) -> str:
    return f"{RAW}/{name}" + (f", line {line}" if line else "")


def take(intake: Intake, name: str, given: Conditions, read: Callable[[], Source]) -> None:
    """`name` is the path of a file, or of a folder of files from several instruments."""
    try:
        conditions, causes = conditions_of(name, given), []
    except InputError as error:
        conditions, causes = given, list(error.problems)
    run = _under(conditions, Run(run=name, file=name, simulated=is_sample(name)))
    if given.exclude:
        with suppress(InputError):
            run = _of_its_wire(run, conditions, intake.params, Notes())
        intake.leave_out(run, Finding("excluded"))
        return
    intake.note(name, *assumed_run_numbers(name, given))
    intake.has_vacuum |= conditions.is_vacuum
    lacking, is_table = [] if causes else _lacking(conditions, intake.params), is_steady_table(name)
    try:
        log, checksum = read()
        is_table = is_table and not is_time_log(log)
        run = replace(
            run,
            sha256=checksum,
            simulated=run.simulated or log.simulated,
            timed=log.timed,
            already_steady=is_table,
        )
        _add(intake, run, log, conditions, given)
    except NoReadings:
        intake.leave_out(run, Finding("no_readings"))
    except Unreadable as fault:
        intake.problems.append((place_of(name, fault.line), str(fault)))
    except InputError as error:
        causes += error.problems
        intake.has_vacuum |= is_table  # it may well, once it can be read
        if isinstance(error, ChannelsAbsent):
            intake.partial.append(name)
    intake.problems += [(place_of(name), cause) for cause in lacking * (not is_table) + causes]


def _under(conditions: Conditions, run: Run) -> Run:
    known = {
        k: v
        for k, v in vars(conditions).items()
        if v is not None and k not in ("exclude", "diameter_mm")
    }
    return replace(run, **known)


def read_file(path: Path, params: Params) -> Source:
    data = source.read_buffer(path)
    log = parse_file(data, params.logs, words_as_numbers if is_steady_table(path.name) else None)
    return log, hashlib.sha256(data).hexdigest()


def _of_its_wire(run: Run, conditions: Conditions, params: Params, notes: Notes) -> Run:
    named = [conditions.diameter_mm] if conditions.diameter_mm else named_diameters(run.file)
    diameter = which_wire(named, params.wire.diameters_mm)
    if named and not np.isclose(named, diameter, rtol=_OTHER_WIRE).any():
        notes.warn("other_diameter", named=named[0], used=diameter)
    return replace(run, diameter_mm=diameter)


def _lacking(conditions: Conditions, params: Params) -> list[str]:
    lacking = [label for name, label in LABELS.items() if getattr(conditions, name) is None]
    if params.channels.pressure and "pressure" in lacking:
        lacking.remove("pressure")
    if conditions.is_vacuum and "angle" in lacking:  # radiation does not care
        lacking.remove("angle")
    if not lacking:
        return []
    return [
        f"no {' or '.join(lacking)} in the path. Name it like 100MPa/700torr_15deg.csv, or give "
        f"its conditions (or exclude it) in {RAW}/runs.csv"
    ]


def _add(intake: Intake, run: Run, log: Log, conditions: Conditions, given: Conditions) -> None:
    original, its_conditions = intake.first_with.setdefault(run.sha256, (run.file, conditions))
    if original != run.file:
        differs = its_conditions != conditions and not _lacking(conditions, intake.params)
        doubt = Finding("conditions_differ") if differs else None
        intake.leave_out(run, Finding("identical_copy", original=original, doubt=doubt))
        return
    if run.already_steady:
        _add_steady_table(intake, run, log, conditions)
    else:
        _add_log(intake, run, log, conditions, given)
    intake.note(run.file, *log.notes.warnings)


def _add_log(intake: Intake, run: Run, log: Log, conditions: Conditions, given: Conditions) -> None:
    run = _of_its_wire(run, conditions, intake.params, log.notes)
    optional = {"ambient_temperature"} if conditions.ambient_c is not None else set()
    optional |= {"pressure"} if conditions.pressure_pa is not None else set()
    readings = rig_readings(log, intake.params, optional)
    run = replace(run, polarity=-1 if np.nansum(readings.voltage_v) < 0 else 1)
    readings = unsigned(readings)
    if not log.timed:
        log.notes.warn("no_clock")
    logged_pa = None
    if given.pressure_pa is None:  # the run sheet has the last word
        logged_pa = gauge_pressure(readings.pressure_pa, conditions.pressure_pa, log.notes)
    if logged_pa is not None:
        run = replace(run, pressure_pa=logged_pa)
    elif conditions.pressure_pa is None and intake.params.channels.pressure:
        raise InputError("channels.pressure holds no reading; give the pressure in runs.csv")
    else:
        readings = replace(readings, pressure_pa=np.full(len(log.lines), np.nan))
    _add_run(intake, run, readings, log.notes)


def _add_steady_table(intake: Intake, run: Run, log: Log, conditions: Conditions) -> None:
    whole = Run(
        file=run.file,
        sha256=run.sha256,
        simulated=run.simulated,
        already_steady=True,
    )
    for own, repeat, readings in steady_runs(log, conditions, intake.params):
        angle = "" if own.angle_deg is None else f"{own.angle_deg:g}deg_"
        whole = _of_its_wire(whole, own, intake.params, log.notes)
        wire = f"{whole.diameter_mm:g}mm_" * (len(intake.params.wire.diameters_mm) > 1)
        name = f"{run.file}#{wire}{own.load_mpa:g}MPa_{angle}{own.pressure_pa:.10g}Pa"
        name += f"_{repeat}" if repeat > 1 else ""
        _add_run(intake, _under(own, replace(whole, run=name)), readings, log.notes)


def _add_run(intake: Intake, run: Run, readings: Readings, notes: Notes) -> None:
    # A few rows of a table could match by chance, so their conditions must match too.
    key = f"{run.load_mpa} {run.angle_deg} {run.diameter_mm}" if run.already_steady else None
    twin = intake.seen.twin_of(run.file, readings, key)
    if same_stem(twin, run.file):
        intake.leave_out(run, Finding("saved_twice", twin=twin))
        return
    if twin:
        notes.warn("same_readings", twin=twin)
    intake.has_vacuum |= run.pressure_pa < VACUUM_PA
    intake.runs.append(run)
    intake.keep(run, readings)
