"""Everything under data/raw, as runs with conditions. All problems are raised at once."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from smawire.campaign.channels import roles_among
from smawire.campaign.conditions import Conditions, names_a_pressure
from smawire.campaign.discover import Found, discover, has_log_suffix, is_sample
from smawire.campaign.instruments import joined, runs_of_parts
from smawire.campaign.one_run import Intake, Keep, place_of, read_file, take
from smawire.campaign.run_sheet import conditions_in, read_run_sheet
from smawire.errors import InputError
from smawire.model.findings import Finding
from smawire.model.paths import RAW, SAMPLE
from smawire.phrases import some_of
from smawire.physics.air import VACUUM_PA
from smawire.readers import source
from smawire.readers.log import Notes, Unreadable
from smawire.readers.read import parse_file
from smawire.settings.params import Params, Radiation

_LEAST_SCANS = 10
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
        raise InputError(*_grouped(intake.problems))
    return intake


def _take_parts(intake: Intake, files: dict[str, Path], sheet: dict[str, Conditions]) -> None:
    """Files that lack a channel may be those of several instruments. Else their faults stand."""
    settled: set[str] = set()
    for name, parts in runs_of_parts(files, sheet, intake.params):
        settled |= parts.keys()
        given = conditions_in(sheet, next(iter(parts)))
        take(intake, name, given, partial(joined, parts, intake.params))
    # A stamped text file with none of the rig's channels, beside good runs, is some other record.
    for name in files.keys() - settled - sheet.keys() if intake.runs else ():
        if not _is_log(name, files[name], intake.params, or_part=False):
            log = read_file(files[name], intake.params)[0]
            if not roles_among(log.channels, intake.params):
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
    logs = {n: path for n, path in files.items() if n in sheet or _is_log(n, path, params)}
    return logs, sheet, notes, faults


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
        "; ".join(where[:5]) + (f" and {len(where) - 5} more" if where[5:] else "") + f": {cause}"
        for cause, where in places.items()
    ]


def _is_log(name: str, path: Path, params: Params, or_part: bool = True) -> bool:
    """Notes are passed over, but nothing that is named like a log or reads as one."""
    is_text = Path(name).suffix.lower() in (".txt", ".log")
    named_like_one = names_a_pressure(Path(name).name) or (has_log_suffix(name) and not is_text)
    if named_like_one and not re.search(r"(?<![a-z])notes?(?![a-z])", Path(name).name, re.I):
        return True
    try:
        log = parse_file(source.read_buffer(path), params.logs)
    except Unreadable:
        return False
    is_part = or_part and log.start_s is not None and len(log.lines) >= _LEAST_SCANS
    return is_part or len(log.channels) >= 3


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
