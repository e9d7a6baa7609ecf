"""Checks on the runs: those that are left out or missing, and what was mended in the others."""

from collections import defaultdict

from smawire.checks.evidence import Concern, Concerns, Evidence, by_load, check
from smawire.model.diagnostics import MISSING
from smawire.model.tables import Note
from smawire.phrases import capital, counted, some_of, torr_text, wire_name

_OFFSET_MATTERS_K = 0.3  # 0.4 % of Nu, which a full campaign can detect
_KINDS_OF_ABORTED = ("aborted", "aborted_or_unsteady")


@check
def runs_left_out(study: Evidence) -> Concerns:
    """Warn of the runs that are left out, once for each kind of reason."""
    runs_by_kind = defaultdict(list)
    for run, reason in study.runs.set_index("run").left_out.dropna().items():
        runs_by_kind[reason.kind].append(f"{run} ({reason})")
    for kind, runs in runs_by_kind.items():
        what = f"{counted(len(runs), 'run')} left out: {some_of(runs)}."
        if kind == "excluded":  # the user asked for that, so it is only a note
            yield Concern(what)
        else:
            advice = "Look at each run that was left out, with `smawire read LOG --plot`."
            yield Concern(what, advice)


@check
def missing_conditions(study: Evidence) -> Concerns:
    """Warn of each pressure and angle at which one wire or load has no run, though others have."""
    grid = study.coverage
    missing = []
    for load in grid.loads:
        wire = wire_name(load.load_mpa, load.diameter_mm)
        for pressure_pa, statuses in zip(grid.pressures_pa, load.cells, strict=True):
            for angle_deg, status in zip(grid.angles_deg, statuses, strict=True):
                if status == MISSING:
                    missing.append(f"{wire}, {torr_text(pressure_pa)} torr, {angle_deg:g}°")
    if missing:
        yield Concern(
            f"{counted(len(missing), 'condition')} missing: {some_of(missing)}. The fit does not "
            "need them all.",
            "To complete the grid, measure the missing conditions.",
        )


@check
def unusable_table_rows(study: Evidence) -> Concerns:
    """Warn of the rows of a steady table that cannot be used, once for each file and reason."""
    steps = study.steps
    unusable = steps[~steps.steady & (steps.ambient_from == "table")].dropna(subset="reason")
    unusable = unusable.assign(
        file=unusable.run.map(study.runs.set_index("run").file),
        kind=[reason.kind for reason in unusable.reason],
    )
    unusable = unusable[~unusable.kind.isin(_KINDS_OF_ABORTED)]  # that is said of the whole run
    for (file, _), rows in unusable.groupby(["file", "kind"], sort=False):
        lines = ", ".join(f"{line:.0f}" for line in sorted(rows.first_line))
        yield Concern(
            f"{counted(len(rows), 'reading')} cannot be used, as {rows.reason.iloc[0]}: {file}, "
            f"line {lines}.",
            "Check the unusable readings against your lab notes.",
        )


@check
def mended_files(study: Evidence) -> Concerns:
    """Report what was skipped or mended while the logs were read, once for each topic."""
    notes_by_topic: dict[str, list[Note]] = defaultdict(list)
    for note in study.notes:
        notes_by_topic[note.kind].append(note)
    for topic, notes in notes_by_topic.items():
        files = counted(len({note.file for note in notes}), "file")
        details = some_of(f"{note.file}: {note.detail}" for note in notes)
        yield Concern(f"{capital(topic)} in {files}: {details}.", notes[0].advice)


@check
def thermocouple_offset(study: Evidence) -> Concerns:
    """Warn if the thermocouple's reading at rest differs between loads, as after a new mounting."""
    runs = study.runs[study.runs.left_out.isna()]
    of_runs_k = runs.run.map(study.traces.set_index("run").offset_k).astype(float)
    of_loads_k = of_runs_k.groupby(runs.load_mpa).median().dropna()
    if of_loads_k.max() - of_loads_k.min() > _OFFSET_MATTERS_K:
        offsets = by_load({load: f"{of_loads_k[load]:+.1f} K" for load in of_loads_k.index})
        yield Concern(
            "Before heating, the wire reads above the ambient by an amount that differs between "
            f"the loads: {offsets}. If that is an offset of the thermocouple, it will look like an "
            "effect of stress, as each kelvin moves Nu by over 1 %.",
            "Check the thermocouple's offset with the wire at rest.",
        )
