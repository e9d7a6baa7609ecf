"""Find the runs that are there twice.

Only a whole run can be a copy. One instrument's file cannot, as a programmed supply may write the
same file in every run.
"""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from smawire.campaign.discover import has_log_suffix
from smawire.campaign.intake import Intake, Logs, Runs, Source
from smawire.model.findings import Finding, Topic
from smawire.model.tables import Readings, Run
from smawire.physics import Array

_COMPARED_SCANS = 48
# An export from a workbook keeps only the digits that are shown, which changes readings this much.
_ROUNDING_K = 0.051
_ROUNDING_V = 0.00051
_ROUNDING_A = 1e-6

_TWICE = Topic("the same readings twice", "If they are one run, exclude one in the run sheet.")


def without_copies(logs: Logs, intake: Intake) -> Logs:
    """Yield the logs, but only the first of those with the same bytes. The rest are left out."""
    first_with_checksum: dict[str, Source] = {}
    for source, log in logs:
        first = first_with_checksum.setdefault(source.sha256, source)
        if first is source:
            yield source, log
            continue
        text = f"a byte-identical copy of {first.name}, counted once"
        if first.conditions != source.conditions:
            text += ", though its conditions differ: check which is right"
        intake.leave_out(source, Finding("identical_copy", text))


def without_exports(runs: Runs, intake: Intake) -> Runs:
    """Yield the runs, but only the first of those that were saved in two formats under one name.

    A workbook and its export are such a pair. Runs with the same readings under different names
    all count, with a warning.
    """
    earlier_runs: dict[str, list[tuple[str, Array]]] = defaultdict(list)
    for run, readings in runs:
        comparable = earlier_runs[_comparison_key(run, readings)]
        fingerprint = _fingerprint(readings)
        alike = [file for file in _files_alike(fingerprint, comparable) if file != run.file]
        comparable.append((run.file, fingerprint))
        originals = [file for file in alike if _stem(file) == _stem(run.file)]
        if originals:
            text = f"saved twice: it has the readings of {originals[0]}, counted once"
            intake.runs.append(replace(run, left_out=Finding("saved_twice", text)))
            continue
        if alike:
            intake.note(run.file, Finding("same_readings", f"as in {alike[0]}; both count", _TWICE))
        yield run, readings


def _comparison_key(run: Run, readings: Readings) -> str:
    """Return a text that two runs must share before their readings are worth comparing."""
    key = f"{len(readings.line)} scans"
    if run.already_steady:  # A few rows could match by chance, so their conditions must match too.
        key += f" at {run.load_mpa} MPa, {run.angle_deg} deg, {run.diameter_mm} mm"
    return key


def _fingerprint(readings: Readings) -> Array:
    """Return evenly spaced temperatures and voltages, in units of what rounding may change."""
    rows = np.arange(_COMPARED_SCANS) * (len(readings.line) - 1) // (_COMPARED_SCANS - 1)
    temperatures = readings.wire_c[rows] / _ROUNDING_K
    # Without a thermocouple, the current is what tells two runs at the same voltages apart.
    responses = np.where(
        np.isnan(temperatures), readings.current_a[rows] / _ROUNDING_A, temperatures
    )
    return np.nan_to_num(np.append(responses, readings.voltage_v[rows] / _ROUNDING_V))


def _files_alike(fingerprint: Array, earlier: list[tuple[str, Array]]) -> list[str]:
    """Return the files whose fingerprints differ from this one by no more than rounding."""
    if not earlier:
        return []
    files, fingerprints = zip(*earlier, strict=True)
    is_alike = np.abs(np.array(fingerprints) - fingerprint).max(axis=1) <= 1
    return [files[index] for index in np.flatnonzero(is_alike)]


def _stem(name: str) -> str:
    """Return a file's name in lower case, without a log's suffix."""
    if has_log_suffix(name):
        name = name.rpartition(".")[0]
    return name.lower()
