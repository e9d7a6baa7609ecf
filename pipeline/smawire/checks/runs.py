"""Checks on the runs: those that are left out or missing, and what was mended in the others."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

from smawire.checks.evidence import Evidence, Findings, check
from smawire.model.columns import rows_of
from smawire.model.diagnostics import MISSING
from smawire.model.findings import Finding
from smawire.model.tables import Step

_OFFSET_K = 0.3  # 0.4 % of Nu, which a full campaign can detect
Item = TypeVar("Item")


def _groups(items: Iterable[Item], key: Callable[[Item], Hashable]) -> list[list[Item]]:
    groups: dict[Hashable, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return list(groups.values())


@check
def runs_left_out(study: Evidence) -> Findings:
    reasons = study.runs.set_index("run").left_out.dropna().items()
    for runs in _groups(reasons, lambda run: run[1].kind):
        yield Finding("runs_left_out", runs=runs)


@check
def missing_conditions(study: Evidence) -> Findings:
    grid = study.coverage
    missing = [
        (load.load_mpa, pressure, angle, f", {load.diameter_mm:g} mm" if load.diameter_mm else "")
        for load in grid.loads
        for pressure, row in zip(grid.pressures_pa, load.cells, strict=True)
        for angle, status in zip(grid.angles_deg, row, strict=True)
        if status == MISSING
    ]
    if missing:
        yield Finding("missing_conditions", conditions=missing)


@check
def unusable_table_rows(study: Evidence) -> Findings:
    steps, runs = study.steps, study.runs.set_index("run")
    unused = rows_of(steps[~steps.steady & (steps.ambient_from == "table")], Step)
    own = [(runs.file[s.run], s.reason, s.first_line) for s in unused if s.reason]
    for rows in _groups(own, lambda row: (row[0], row[1].kind)):
        file, why, _ = rows[0]
        if why.kind not in ("aborted", "aborted_or_unsteady"):  # that is said of the whole run
            yield Finding("unusable_rows", file=file, why=why, lines=sorted(r[2] for r in rows))


@check
def mended_files(study: Evidence) -> Findings:
    for notes in _groups(study.notes, lambda note: note.kind):
        files = {note.file for note in notes}
        yield Finding(
            "notes", topic=notes[0].kind, advice=notes[0].advice, files=files, notes=notes
        )


@check
def thermocouple_offset(study: Evidence) -> Findings:
    """A thermocouple that was remounted between loads would pass for an effect of stress."""
    runs = study.runs[study.runs.left_out.isna()]
    offsets = runs.run.map(study.traces.set_index("run").offset_k).astype(float)
    by_load = offsets.groupby(runs.load_mpa).median().dropna()
    if len(by_load) and by_load.max() - by_load.min() > _OFFSET_K:
        yield Finding("offset_between_loads", offsets=list(by_load.items()))
