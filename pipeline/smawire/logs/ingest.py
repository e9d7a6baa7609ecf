"""Everything under data/raw, as runs with conditions. All problems are raised at once."""

import re
from collections.abc import Callable
from pathlib import Path

from smawire.errors import InputError
from smawire.logs import source
from smawire.logs.conditions import Conditions, names_a_pressure
from smawire.logs.discover import discover, has_log_suffix, is_sample
from smawire.logs.intake import Intake, Keep, place_of, take
from smawire.logs.log import Notes, Unreadable
from smawire.logs.read import parse_log
from smawire.logs.run_sheet import read_run_sheet
from smawire.logs.steady_table import INCOMPLETE_ROWS
from smawire.params import Params
from smawire.phrases import some_of
from smawire.physics.air import VACUUM_PA
from smawire.study import RAW, SAMPLE

NO_EMISSIVITY = (
    "no vacuum run (under 1e-4 torr) to measure radiation with, and radiation.emissivity is not "
    "set in params.yaml. Add one or set the other"
)


def ingest(raw: Path, params: Params, keep: Keep, tick: Callable[[int, int], None]) -> Intake:
    found = discover(raw)
    intake = Intake(params, keep)
    has_sample = any(map(is_sample, found.candidates))
    for sample in (False, True):  # the sample counts only while there is no other log
        files = {n: path for n, path in found.candidates.items() if is_sample(n) == sample}
        notes = Notes()
        sheet, faults = read_run_sheet(found.run_sheet, list(files), notes)
        logs = {n: path for n, path in files.items() if n in sheet or _is_log(n, path, params)}
        if logs or not has_sample:
            break
    if found.run_sheet:
        name = found.run_sheet.name
        intake.problems += [(place_of(name, fault.line), str(fault)) for fault in faults]
        intake.notes += [(name, *warning) for warning in notes.warnings]
    for name in sorted({*found.passed_over, *found.candidates} - logs.keys()):
        if not is_sample(name):
            intake.notes.append((name, "files that are not logs", "passed over"))
    if has_sample and not sample:
        intake.notes.append((SAMPLE, "sample", "ignored"))
    # Shortest name first, so that of a log and its "log - Copy" it is the copy that goes.
    chosen = sorted(logs.items(), key=lambda item: (len(item[0]), item[0]))
    for done, (name, path) in enumerate(chosen):
        tick(done, len(chosen))
        take(intake, name, path, sheet.get(name, Conditions()))
    if not chosen:
        intake.problems.append((RAW, "no logs here. Copy yours in, or try `smawire simulate .`"))
    elif not intake.has_vacuum and params.radiation.emissivity is None:
        intake.problems.append((RAW, NO_EMISSIVITY + _near_miss(intake)))
    if intake.problems:
        raise InputError(*_grouped(intake.problems))
    return intake


def _near_miss(intake: Intake) -> str:
    near = [run["run"] for run in intake.runs if VACUUM_PA <= run["pressure_pa"] < 100 * VACUUM_PA]
    hints = [f"the pressure is not low enough in {some_of(near)}"] if near else []
    hints += [f"{file}: {said}" for file, kind, said in intake.notes if kind == INCOMPLETE_ROWS]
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


def _is_log(name: str, path: Path, params: Params) -> bool:
    """Notes are passed over, but nothing that is named like a log or reads as one."""
    is_text = Path(name).suffix.lower() in (".txt", ".log")
    named_like_one = names_a_pressure(Path(name).name) or (has_log_suffix(name) and not is_text)
    if named_like_one and not re.search(r"(?<![a-z])notes?(?![a-z])", Path(name).name, re.I):
        return True
    try:
        log = parse_log(source.read_bytes(path), params.logs)
    except Unreadable:
        return False
    return len(log.channels) >= 3


def sheet_conditions(raw: Path, log: Path) -> Conditions | None:
    """What the run sheet says about one log, if it is in this study and on the sheet."""
    found = discover(raw)
    name = next((n for n, path in found.candidates.items() if path.samefile(log)), "")
    peers = [other for other in found.candidates if is_sample(other) == is_sample(name)]
    return read_run_sheet(found.run_sheet, peers, Notes())[0].get(name)
