"""A log as a run: which channel is what, which wire it is, and which pressure is believed."""

from dataclasses import replace

import numpy as np

from smawire.campaign.channels import known_otherwise, rig_readings
from smawire.campaign.conditions import GAUGE_PRESSURE, LABELS, doubts_about, which_wire
from smawire.campaign.intake import Intake, Logs, Runs, Source
from smawire.campaign.steady_columns import require_air
from smawire.campaign.steady_table import is_table, steady_runs
from smawire.errors import InputError
from smawire.model.findings import Finding, Topic
from smawire.model.paths import RAW
from smawire.model.tables import Readings, Run
from smawire.physics import Array
from smawire.physics.air import VACUUM_PA
from smawire.readers.read import Log

_OTHER_WIRE = 0.05  # a nominal diameter is this close to a measured one
_GAUGE_AT_ODDS = 0.2

_DIAMETER = Topic("another diameter", "List every wire's diameter under wire.diameter_mm.")
_GAUGE = Topic("a gauge at odds with the path", "Give the right pressure in the run sheet.")


def assign_channels(logs: Logs, intake: Intake) -> Runs:
    """A log is one run, and a table of steady readings may be many."""
    for source, log in logs:
        with intake.checking(source.name):
            if is_table(source.name, log):
                yield from _of_table(source, log, intake)
            else:
                yield _of_log(source, log, intake)
            intake.note(source.name, *doubts_about(source.name, source.given), *log.notes.warnings)


def _of_table(source: Source, log: Log, intake: Intake) -> Runs:
    for label, conditions, readings in steady_runs(source, log, intake.params):
        run = _run(replace(source, conditions=conditions), log, intake)
        wire = f"{run.diameter_mm:g}mm_" * (len(intake.params.wire.diameters_mm) > 1)
        yield replace(run, run=f"{run.file}#{wire}{label}", already_steady=True), readings


def _of_log(source: Source, log: Log, intake: Intake) -> tuple[Run, Readings]:
    _require_conditions(source, intake)
    require_air(source, log)
    run = _run(source, log, intake)
    readings = rig_readings(log, intake.params, known_otherwise(source.conditions))
    log.report_no_clock()
    logged_pa = _logged_pressure(readings.pressure_pa, source, intake)
    polarity = -1 if np.nansum(readings.current_a) < 0 else 1
    pressure_pa = run.pressure_pa if np.isnan(logged_pa) else logged_pa
    return replace(run, timed=log.timed, polarity=polarity, pressure_pa=pressure_pa), replace(
        readings,
        voltage_v=np.abs(readings.voltage_v),
        current_a=polarity * readings.current_a,
        pressure_pa=np.where(np.isnan(logged_pa), np.nan, readings.pressure_pa),
    )


def _run(source: Source, log: Log, intake: Intake) -> Run:
    run, named = source.run(), source.diameters_mm()
    used = which_wire(named, intake.params.wire.diameters_mm, intake.run_sheet)
    if named and not np.isclose(named, used, rtol=_OTHER_WIRE).any():
        text = f"it names {named[0]:g} mm, but {used:g} mm is used"
        intake.note(source.name, Finding("other_diameter", text, _DIAMETER))
    return replace(run, diameter_mm=used, simulated=run.simulated or log.simulated)


def _require_conditions(source: Source, intake: Intake) -> None:
    needless = {
        "pressure_pa": intake.params.channels.pressure,
        "angle_deg": source.conditions.is_vacuum,  # radiation does not care
    }
    stated = source.conditions.stated()
    if lacking := [LABELS[name] for name in LABELS if not (name in stated or needless.get(name))]:
        cause = (
            f"no {' or '.join(lacking)} in the path. Name it like 100MPa/700torr_15deg.csv, or "
            f"give its conditions (or exclude it) in {RAW}/{intake.run_sheet}"
        )
        intake.refuse(source.name, InputError(cause))


def _logged_pressure(gauge: Array, source: Source, intake: Intake) -> float:
    """NaN if the run sheet or the path is to be believed."""
    named_pa, channel = source.conditions.pressure_pa, intake.params.channels.pressure
    # The run sheet has the last word, and a gauge bottoms out long before a vacuum run does.
    if not channel or source.given.pressure_pa is not None or source.conditions.is_vacuum:
        return np.nan
    gauge = gauge[np.isfinite(gauge)]
    logged = float(np.median(gauge)) if len(gauge) else np.nan
    if named_pa is None:
        if logged >= -VACUUM_PA:
            return max(logged, 0.0)
        fault = f"reads below zero, {GAUGE_PRESSURE}" if len(gauge) else "holds no reading"
        raise InputError(f"channels.pressure {fault}. Or give the pressure in {intake.run_sheet}")
    if abs(logged / named_pa - 1) > _GAUGE_AT_ODDS:
        used = "the path" if logged < VACUUM_PA else "the gauge"
        text = f"it reads {logged:.4g} Pa and the path says {named_pa:.4g} Pa; {used} is used"
        intake.note(source.name, Finding("gauge_at_odds", text, _GAUGE))
    return logged if logged >= VACUUM_PA else np.nan
