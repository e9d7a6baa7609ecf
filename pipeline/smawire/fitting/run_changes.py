"""Which runs were added, removed, renamed or changed between two results."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from smawire.model.diff import RunChanges
from smawire.model.run_record import RunRecord
from smawire.physics.air import TORR, ZERO_C

_SAME_CONDITION = 1e-6  # relative: a smaller difference is rounding
_SAME_AMBIENT_K = 0.05  # averaging other rows of a logged ambient moves it by less than this


def run_changes(
    old: Sequence[RunRecord], new: Sequence[RunRecord], *, read_differently: bool
) -> RunChanges:
    """Return how the new runs differ from the old ones.

    `read_differently` says that a setting has changed which alters the steady readings of every
    log. Other readings from the same log are then that setting's doing, and no change of the run.
    """
    if not old or not new:
        return RunChanges(known=False, added=[], removed=[], changed=[])
    old_by_name = {record.run: record for record in old}
    new_by_name = {record.run: record for record in new}
    removed = sorted(old_by_name.keys() - new_by_name.keys())
    added = sorted(new_by_name.keys() - old_by_name.keys())
    single_run_files = files_with_one_run(old) & files_with_one_run(new)
    renamed = _renamed(
        [old_by_name[name] for name in removed],
        [new_by_name[name] for name in added],
        single_run_files,
    )

    new_wires_mm = {record.diameter_mm for record in new}
    logs = files_with_one_run(new)
    what_changed = {}
    for before in old:
        after = new_by_name.get(renamed.get(before.run, before.run))
        if after is None:
            continue
        changes = _changes(before, after, new_wires_mm, is_log=after.file_checksum in logs)
        is_unexplained = not changes and not read_differently and before.run == after.run
        if is_unexplained and before.readings_checksum != after.readings_checksum:
            changes = ["other steady readings from the same log"]
        if changes:
            what_changed[after.run] = ", ".join(changes)
    return RunChanges(
        known=True,
        added=[name for name in added if name not in renamed.values()],
        removed=[name for name in removed if name not in renamed],
        changed=sorted(what_changed),
        renamed=renamed or None,
        what_changed=what_changed or None,
    )


def files_with_one_run(records: Sequence[RunRecord]) -> set[str]:
    """Return the checksums of the files that hold one run each, unlike a steady table."""
    runs_in_file = Counter(record.file_checksum for record in records if record.was_read)
    return {checksum for checksum, count in runs_in_file.items() if count == 1}


def is_same_measurement(first: RunRecord, second: RunRecord, single_run_files: set[str]) -> bool:
    """Return whether two records are of one measurement, whatever their names.

    They are if their steady readings are the same, or if they are the same run of the same file.
    In a table, that is one with the same name or the same conditions.
    `single_run_files` has the checksums of the files that hold only one run.
    """
    if not first.was_read or not second.was_read:
        return False
    if first.readings_checksum == second.readings_checksum:
        return True
    if first.file_checksum != second.file_checksum:
        return False
    if first.file_checksum in single_run_files or first.run == second.run:
        return True
    return not _changed_conditions(first, second)


def _renamed(
    removed: list[RunRecord], added: list[RunRecord], single_run_files: set[str]
) -> dict[str, str]:
    """Return the new name of each removed run that has come back under another name."""
    unmatched = list(added)
    new_names = {}
    for before in removed:
        for after in unmatched:
            if is_same_measurement(before, after, single_run_files):
                new_names[before.run] = after.run
                unmatched.remove(after)
                break
    return new_names


def _changes(
    before: RunRecord, after: RunRecord, new_wires_mm: set[float], *, is_log: bool
) -> list[str]:
    """Return a phrase for each input of a run that has changed.

    `is_log` is False for a run of a steady table, whose file holds other runs too.
    """
    if before.was_read != after.was_read:
        return ["no longer excluded" if after.was_read else "now excluded"]
    changes = _changed_conditions(before, after)

    # A wire whose diameter was measured again is a change of a setting, and not of each run.
    if before.diameter_mm in new_wires_mm and abs(before.diameter_mm - after.diameter_mm) > 0:
        changes.append(f"wire {before.diameter_mm:g} -> {after.diameter_mm:g} mm")
    if before.file_checksum != after.file_checksum:
        if is_log:
            changes.append("other contents of the log")
        elif before.readings_checksum != after.readings_checksum:
            changes.append("other readings in its rows of the table")
    elif abs(before.ambient_k - after.ambient_k) >= _SAME_AMBIENT_K:
        # The file is the same, so the run sheet or a setting has changed the ambient.
        before_c = round(before.ambient_k - ZERO_C, 2)
        after_c = round(after.ambient_k - ZERO_C, 2)
        changes.append(f"ambient {before_c:g} -> {after_c:g} °C")
    return changes


def _changed_conditions(before: RunRecord, after: RunRecord) -> list[str]:
    """Return a phrase such as "angle 30 -> 45°" for each condition that differs."""
    conditions = [
        ("load", before.load_mpa, after.load_mpa, " MPa"),
        ("angle", before.angle_deg, after.angle_deg, "°"),
        ("pressure", before.pressure_pa / TORR, after.pressure_pa / TORR, " torr"),
    ]
    return [
        f"{name} {_number(old)} -> {_number(new)}{unit}"
        for name, old, new, unit in conditions
        if not np.isclose(old, new, rtol=_SAME_CONDITION, atol=0, equal_nan=True)
    ]


def _number(value: float) -> str:
    return "unknown" if np.isnan(value) else f"{value:g}"
