"""Checks on the runs: those that are left out or missing, and what was mended in the others."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

from smawire.checks.evidence import Concern, Concerns, Evidence, by_load, check
from smawire.model.columns import rows_of
from smawire.model.diagnostics import MISSING
from smawire.model.tables import Step
from smawire.phrases import capital, counted, some_of, torr_text, wire_name

_OFFSET_K = 0.3  # 0.4 % of Nu, which a full campaign can detect
Item = TypeVar("Item")


def _groups(items: Iterable[Item], key: Callable[[Item], Hashable]) -> list[list[Item]]:
    groups: dict[Hashable, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return list(groups.values())


@check
def runs_left_out(study: Evidence) -> Concerns:
    reasons = study.runs.set_index("run").left_out.dropna().items()
    for runs in _groups(reasons, lambda run: run[1].kind):
        each = some_of(f"{run} ({why})" for run, why in runs)
        look = "Look at each run that was left out, with `smawire read LOG --plot`."
        is_meant = runs[0][1].kind == "excluded"
        yield Concern(f"{counted(len(runs), 'run')} left out: {each}.", "" if is_meant else look)


@check
def missing_conditions(study: Evidence) -> Concerns:
    grid = study.coverage
    missing = [
        f"{wire_name(load.load_mpa, load.diameter_mm)}, {torr_text(pressure)} torr, {angle:g}°"
        for load in grid.loads
        for pressure, row in zip(grid.pressures_pa, load.cells, strict=True)
        for angle, status in zip(grid.angles_deg, row, strict=True)
        if status == MISSING
    ]
    if missing:
        yield Concern(
            f"{counted(len(missing), 'condition')} missing: {some_of(missing)}. The fit does not "
            "need them all.",
            "To complete the grid, measure the missing conditions.",
        )


@check
def unusable_table_rows(study: Evidence) -> Concerns:
    steps, runs = study.steps, study.runs.set_index("run")
    unused = rows_of(steps[~steps.steady & (steps.ambient_from == "table")], Step)
    own = [(runs.file[s.run], s.reason, s.first_line) for s in unused if s.reason]
    for rows in _groups(own, lambda row: (row[0], row[1].kind)):
        file, why, _ = rows[0]
        if why.kind not in ("aborted", "aborted_or_unsteady"):  # that is said of the whole run
            lines = ", ".join(f"{line:.0f}" for line in sorted(row[2] for row in rows))
            yield Concern(
                f"{counted(len(rows), 'reading')} cannot be used, as {why}: {file}, line {lines}.",
                "Check the unusable readings against your lab notes.",
            )


@check
def mended_files(study: Evidence) -> Concerns:
    for notes in _groups(study.notes, lambda note: note.kind):
        files = counted(len({note.file for note in notes}), "file")
        each = some_of(f"{note.file}: {note.detail}" for note in notes)
        yield Concern(f"{capital(notes[0].kind)} in {files}: {each}.", notes[0].advice)


@check
def thermocouple_offset(study: Evidence) -> Concerns:
    """A thermocouple that was remounted between loads would pass for an effect of stress."""
    runs = study.runs[study.runs.left_out.isna()]
    offsets = runs.run.map(study.traces.set_index("run").offset_k).astype(float)
    kelvin = offsets.groupby(runs.load_mpa).median().dropna()
    if len(kelvin) and kelvin.max() - kelvin.min() > _OFFSET_K:
        each = by_load({load: f"{kelvin[load]:+.1f} K" for load in kelvin.index})
        yield Concern(
            f"Before heating, the wire's reading less the ambient differs between loads: {each}. "
            "If that is an offset of the thermocouple, it will pass for an effect of stress.",
            "Check the thermocouple's offset with the wire at rest.",
        )
