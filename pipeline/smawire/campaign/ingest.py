"""Everything under data/raw, as runs with conditions. All problems are raised at once."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from smawire.campaign.channels import roles_among
from smawire.campaign.conditions import Conditions
from smawire.campaign.discover import Found, discover, is_sample
from smawire.campaign.instruments import joined, runs_of_parts
from smawire.campaign.is_log import is_log, is_named_like_a_log, reads_like_a_log
from smawire.campaign.one_run import Intake, Keep, place_of, read_file, take
from smawire.campaign.run_sheet import conditions_in, read_run_sheet
from smawire.errors import InputError
from smawire.model.findings import Finding
from smawire.model.paths import RAW, SAMPLE
from smawire.phrases import some_of
from smawire.physics.air import VACUUM_PA
from smawire.readers.log import Notes, Unreadable
from smawire.settings.params import Params, Radiation

_MOST_LISTED = 5
NO_EMISSIVITY = (
    "no vacuum run (under 1e-4 torr) to measure radiation with, and radiation.emissivity is not "
    "set in params.yaml. Add one or set the other"
)


def ingest(
    raw: Path, params: Params, keep: Keep, tick: Callable[[int, int], None] = lambda *_: None
) -> Intake:
    intake = Intake(params, keep)
    logs, sheet = _choose_logs(discover(raw), intake)
    # Shortest name first, so that of a log and its "log - Copy" it is the copy that goes.
    for done, name in enumerate(sorted(logs, key=lambda name: (len(name), name))):
        tick(done, len(logs))
        take(intake, name, conditions_in(sheet, name), partial(read_file, logs[name], params))
    _take_parts(intake, {name: logs[name] for name in intake.partial}, sheet)
    if not logs:
        intake.problems.append((RAW, "no logs here. Copy yours in, or try `smawire simulate .`"))
    elif not intake.has_vacuum and params.radiation == Radiation():
        intake.problems.append((RAW, NO_EMISSIVITY + _near_miss(intake)))
    if intake.problems:
        intake.problems += _rows_without_a_log(intake)
        raise InputError(*_grouped(intake.problems))
    return intake


def _is_another_record(name: str, path: Path, params: Params) -> bool:
    """Beside good runs, a stamped text file with none of the rig's channels is no part of one."""
    if is_named_like_a_log(name):
        return False
    log = read_file(path, params)[0]
    return not (reads_like_a_log(log, or_part=False) or roles_among(log.channels, params))


def _take_parts(intake: Intake, files: dict[str, Path], sheet: dict[str, Conditions]) -> None:
    """Files that lack a channel may be those of several instruments. Else their faults stand."""
    settled: set[str] = set()
    for name, parts in runs_of_parts(files, sheet, intake.params):
        settled |= parts.keys()
        given = conditions_in(sheet, next(iter(parts)))
        take(intake, name, given, partial(joined, parts, intake.params))
    for name in files.keys() - settled - sheet.keys() if intake.runs else ():
        if _is_another_record(name, files[name], intake.params):
            settled.add(name)
            intake.note(name, Finding("not_a_log"))
    places = set(map(place_of, settled))
    intake.problems = [problem for problem in intake.problems if problem[0] not in places]
    intake.notes = [
        (file, note)
        for file, note in intake.notes
        if file not in settled or note.kind == "not_a_log"
    ]


def _choose_logs(found: Found, intake: Intake) -> tuple[dict[str, Path], dict[str, Conditions]]:
    """The logs and their rows of the run sheet. The sample counts while there is no other log."""
    own = found.files(sample=False)
    logs, sheet, notes, faults = _logs_among(own, found.run_sheet, intake.params)
    passed_over = {name for name in (*found.passed_over, *own) if not is_sample(name)} - logs.keys()
    sample = found.files(sample=True)
    if sample and logs:
        intake.note(SAMPLE, Finding("sample"))
    elif sample:
        logs, sheet, notes, faults = _logs_among(sample, found.run_sheet, intake.params)
    if found.run_sheet:
        intake.problems += [(place_of(found.run_sheet.name, f.line), str(f)) for f in faults]
        intake.note(found.run_sheet.name, *notes.warnings)
    for name in passed_over:
        intake.note(name, Finding("not_a_log"))
    return logs, sheet


def _logs_among(
    files: dict[str, Path], run_sheet: Path | None, params: Params
) -> tuple[dict[str, Path], dict[str, Conditions], Notes, list[Unreadable]]:
    sheet, faults = read_run_sheet(run_sheet, list(files), notes := Notes())
    logs = {n: path for n, path in files.items() if n in sheet or is_log(n, path, params)}
    return logs, sheet, notes, faults


def _rows_without_a_log(intake: Intake) -> list[tuple[str, str]]:
    """Only a warning by themselves. But a misspelt name may be why a log lacks its conditions."""
    rows = [(file, note.facts) for file, note in intake.notes if note.kind == "row_without_log"]
    return [
        (place_of(file, row["line"]), f"there is no log called {row['file']}; check its spelling")
        for file, row in rows[:_MOST_LISTED]
    ]


def _near_miss(intake: Intake) -> str:
    near = [run.run for run in intake.runs if VACUUM_PA <= run.pressure_pa < 100 * VACUUM_PA]
    hints = [f"the pressure is not low enough in {some_of(near)}"] if near else []
    incomplete = [file for file, note in intake.notes if note.kind == "incomplete_rows"]
    hints += [f"rows of {file} lack a number" for file in incomplete]
    return f" ({some_of(hints)})" if hints else ""


def _grouped(problems: list[tuple[str, str]]) -> list[str]:
    """A wrong setting fails every log alike: say it once."""
    places: dict[str, list[str]] = {}
    for where, cause in problems:
        places.setdefault(cause, []).append(where)
    return [
        "; ".join(where[:_MOST_LISTED])
        + (f" and {len(where) - _MOST_LISTED} more" if where[_MOST_LISTED:] else "")
        + f": {cause}"
        for cause, where in places.items()
    ]


def sheet_conditions(raw: Path, log: Path) -> Conditions:
    """What the run sheet says about one log, if it is in this study and on the sheet."""
    found = discover(raw)
    name = next(
        (
            n
            for n, path in found.candidates.items()
            if log.samefile(path) or log.samefile(path.parent)
        ),
        "",
    )
    peers = list(found.files(is_sample(name)))
    return conditions_in(read_run_sheet(found.run_sheet, peers, Notes())[0], name)
