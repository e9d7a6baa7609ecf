"""Turn each log into runs: which channel is what, which wire it is, and which pressure counts."""

from dataclasses import replace

import numpy as np

from smawire.campaign.channels import known_otherwise, rig_readings
from smawire.campaign.conditions import GAUGE_PRESSURE, LABELS, which_wire
from smawire.campaign.intake import Intake, Logs, Runs, Source
from smawire.campaign.path_conditions import path_findings
from smawire.campaign.steady_table import is_table, steady_runs
from smawire.campaign.written_cells import require_air
from smawire.errors import InputError
from smawire.model.findings import Finding, Topic
from smawire.model.paths import RAW
from smawire.model.tables import Readings, Run
from smawire.physics import Array
from smawire.physics.air import TORR, VACUUM_PA
from smawire.readers.read import Log

_SAME_WIRE = 0.05  # a nominal diameter is within this share of the measured one
_PATH_AT_ODDS = 0.2  # relative; the gauge is used, so a nominal pressure may be rough
_SHEET_AT_ODDS = 0.1  # relative; the sheet is used, and this much moves the fitted Nu by up to 3 %
_NO_VACUUM_PA = 2 * TORR  # a gauge for rough vacuum may read up to this in a good vacuum

_DIAMETER = Topic("another diameter", "List every wire's diameter under wire.diameter_mm.")
_GAUGE = Topic("a gauge at odds with the path", "Give the right pressure in the run sheet.")
_GAUGE_OVERRULED = Topic(
    "a stated pressure that the gauge contradicts",
    "Ra goes with the square of the pressure. If the gauge is right, correct the run sheet or the "
    "path. If the gauge is wrong, nothing needs to be done.",
)


def assign_channels(logs: Logs, intake: Intake) -> Runs:
    """Yield each run with its readings. A log is one run, and a steady table may be many.

    A file's faults are recorded in `intake`. A log that only lacks a condition is still yielded.
    """
    for source, log in logs:
        with intake.checking(source.name):
            if is_table(source.name, log):
                yield from _runs_of_table(source, log, intake)
            else:
                yield _run_of_log(source, log, intake)
            intake.note(source.name, *path_findings(source.name, source.given))
            intake.note(source.name, *log.notes.warnings)


def _runs_of_table(source: Source, log: Log, intake: Intake) -> Runs:
    """Yield the runs of a steady table, named like steady.csv#100MPa_15deg_933Pa."""
    for label, conditions, readings in steady_runs(source, log, intake.params):
        run = _run_with_its_wire(replace(source, conditions=conditions), log, intake)
        if len(intake.params.wire.diameters_mm) > 1:
            label = f"{run.diameter_mm:g}mm_{label}"
        yield replace(run, run=f"{run.file}#{label}", already_steady=True), readings


def _run_of_log(source: Source, log: Log, intake: Intake) -> tuple[Run, Readings]:
    """Return the run of a log in time, and its readings with most of the current above zero."""
    _require_conditions(source, intake)
    require_air(source, log)
    run = _run_with_its_wire(source, log, intake)
    readings = rig_readings(log, intake.params, known_otherwise(source.conditions))
    log.report_no_clock()

    gauge_pa = _gauge_pressure_pa(readings.pressure_pa, source, intake)
    if gauge_pa is None:
        readings = replace(readings, pressure_pa=np.full(len(readings.line), np.nan))
    else:
        run = replace(run, pressure_pa=gauge_pa)

    polarity = -1 if np.nansum(readings.current_a) < 0 else 1
    readings = replace(
        readings, voltage_v=np.abs(readings.voltage_v), current_a=polarity * readings.current_a
    )
    return replace(run, timed=log.timed, polarity=polarity), readings


def _run_with_its_wire(source: Source, log: Log, intake: Intake) -> Run:
    """Return the source's run with one of the study's diameters. Warn if it names another."""
    named_mm = source.diameters_mm()
    used_mm = which_wire(named_mm, intake.params.wire.diameters_mm, intake.run_sheet)
    if named_mm and not np.isclose(named_mm, used_mm, rtol=_SAME_WIRE).any():
        text = f"it names {named_mm[0]:g} mm, but {used_mm:g} mm is used"
        intake.note(source.name, Finding("other_diameter", text, _DIAMETER))
    run = source.run()
    return replace(run, diameter_mm=used_mm, simulated=run.simulated or log.simulated)


def _require_conditions(source: Source, intake: Intake) -> None:
    """Record a fault in `intake` if a log lacks its load, angle or pressure."""
    needed = dict(LABELS)
    if intake.params.channels.pressure:
        del needed["pressure_pa"]
    if source.conditions.is_vacuum:
        del needed["angle_deg"]  # Radiation is the same at any angle.
    lacking = [label for name, label in needed.items() if name not in source.conditions.stated()]
    if lacking:
        cause = (
            f"no {' or '.join(lacking)} in the path. Name it like 100MPa/700torr_15deg.csv, or "
            f"give its conditions (or exclude it) in {RAW}/{intake.run_sheet}"
        )
        intake.refuse(source.name, InputError(cause))


def _gauge_pressure_pa(gauge_pa: Array, source: Source, intake: Intake) -> float | None:
    """Return the gauge's median if it gives the run's pressure; None if the sheet or path does.

    The run sheet wins over the gauge, and the gauge over the path. But a path that names a vacuum
    wins too, because a gauge bottoms out long before that. A large difference gives a warning.
    """
    if not intake.params.channels.pressure:
        return None
    known_pa = gauge_pa[np.isfinite(gauge_pa)]
    median_pa = float(np.median(known_pa)) if len(known_pa) else np.nan
    stated_pa = source.conditions.pressure_pa
    if stated_pa is None:
        if median_pa >= -VACUUM_PA:
            return max(median_pa, 0.0)
        fault = f"reads below zero, {GAUGE_PRESSURE}" if len(known_pa) else "holds no reading"
        raise InputError(f"channels.pressure {fault}. Or give the pressure in {intake.run_sheet}")
    if source.given.pressure_pa is not None or source.conditions.is_vacuum:
        intake.note(source.name, *_overruled_gauge(median_pa, stated_pa))
        return None
    is_in_range = median_pa >= VACUUM_PA
    if abs(median_pa / stated_pa - 1) > _PATH_AT_ODDS:
        used = "the gauge" if is_in_range else "the path"
        text = f"it reads {median_pa:.4g} Pa and the path says {stated_pa:.4g} Pa; {used} is used"
        intake.note(source.name, Finding("gauge_at_odds", text, _GAUGE))
    return median_pa if is_in_range else None


def _overruled_gauge(gauge_pa: float, stated_pa: float) -> list[Finding]:
    """Return a warning if a gauge that has not bottomed out contradicts the stated pressure."""
    if stated_pa < VACUUM_PA:
        is_at_odds = gauge_pa > _NO_VACUUM_PA
    else:
        is_at_odds = gauge_pa >= VACUUM_PA and abs(gauge_pa / stated_pa - 1) > _SHEET_AT_ODDS
    if not is_at_odds:
        return []
    text = f"the stated {stated_pa:.4g} Pa is used, but the gauge reads {gauge_pa:.4g} Pa"
    return [Finding("gauge_overruled", text, _GAUGE_OVERRULED)]
