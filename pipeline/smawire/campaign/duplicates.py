"""Runs that are there twice. Only a whole run can be: a programmed supply repeats its own log."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from smawire.campaign.discover import has_log_suffix
from smawire.campaign.intake import Intake, Logs, Runs, Source
from smawire.model.findings import Finding, Topic
from smawire.model.tables import Readings
from smawire.physics import Array

_SAMPLED = 48
_ROUNDING_K, _ROUNDING_V, _ROUNDING_A = 0.051, 0.00051, 1e-6  # an export keeps the digits shown
_TWICE = Topic("the same readings twice", "If they are one run, exclude one in the run sheet.")


def without_copies(logs: Logs, intake: Intake) -> Logs:
    """Of the logs that have the same bytes, only the first."""
    firsts: dict[str, Source] = {}
    for source, log in logs:
        first = firsts.setdefault(source.sha256, source)
        if first is source:
            yield source, log
            continue
        text = f"a byte-identical copy of {first.name}, counted once"
        if first.conditions != source.conditions:
            text += ", though its conditions differ: check which is right"
        intake.leave_out(source, Finding("identical_copy", text))


def without_twins(runs: Runs, intake: Intake) -> Runs:
    """Twins hold the same readings in different bytes. A workbook and its export count once."""
    seen: dict[Hashable, list[tuple[str, Array]]] = {}
    for run, readings in runs:
        # A few rows of a table could match by chance, so their conditions must match too.
        where = f"{run.load_mpa} {run.angle_deg} {run.diameter_mm}" * run.already_steady
        earlier, sample = seen.setdefault((where, len(readings.line)), []), _sample(readings)
        others = np.reshape([other for _, other in earlier], (-1, len(sample)))
        alike = np.flatnonzero(np.abs(others - sample).max(axis=1) <= 1)
        twins = [earlier[index][0] for index in alike if earlier[index][0] != run.file]
        earlier.append((run.file, sample))
        if saved := [twin for twin in twins if _stem(twin) == _stem(run.file)]:
            text = f"saved twice: it has the readings of {saved[0]}, counted once"
            intake.runs.append(replace(run, left_out=Finding("saved_twice", text)))
            continue
        if twins:
            intake.note(run.file, Finding("same_readings", f"as in {twins[0]}; both count", _TWICE))
        yield run, readings


def _sample(readings: Readings) -> Array:
    """A few readings, in units of what rounding may change them by."""
    rows = np.arange(_SAMPLED) * (len(readings.line) - 1) // (_SAMPLED - 1)
    wire = readings.wire_c[rows] / _ROUNDING_K
    # Without a thermocouple, the current is what tells two runs at the same voltages apart.
    wire = np.where(np.isnan(wire), readings.current_a[rows] / _ROUNDING_A, wire)
    return np.nan_to_num(np.append(wire, readings.voltage_v[rows] / _ROUNDING_V))


def _stem(name: str) -> str:
    return (name.rpartition(".")[0] if has_log_suffix(name) else name).lower()
