"""From the files under data/raw to runs with their conditions. All problems are raised at once."""

import hashlib
from collections.abc import Callable, Iterator
from pathlib import Path

from smawire.campaign.conditions import Conditions
from smawire.campaign.discover import discover, is_sample, is_steady_table
from smawire.campaign.duplicates import without_copies, without_twins
from smawire.campaign.instruments import join_instruments, side_by_side
from smawire.campaign.intake import PASSED_OVER, Intake, Logs, Source
from smawire.campaign.is_log import is_log
from smawire.campaign.path_conditions import conditions_of
from smawire.campaign.run_sheet import RunSheet, read_run_sheet
from smawire.campaign.runs import assign_channels
from smawire.campaign.steady_columns import parse_steady_table
from smawire.errors import InputError
from smawire.model.findings import Finding, Topic
from smawire.model.paths import PARAMS, RAW, SAMPLE
from smawire.model.tables import Readings, Run
from smawire.phrases import some_of
from smawire.physics.air import VACUUM_PA
from smawire.readers.log import NoReadings
from smawire.readers.read import Log, parse_log, unused_layouts
from smawire.readers.source import read_bytes
from smawire.settings.params import Params, Radiation

Tick = Callable[[int, int], None]  # how many logs are done, of how many

_MOST_LISTED = 5
_NEAR_VACUUM_PA = 100 * VACUUM_PA
_IGNORED_SAMPLE = Finding("sample", "ignored", Topic("sample"))
_OTHER_FILE = Finding("other_file", "passed over", Topic("documents and pictures"))


def ingest(
    raw: Path, params: Params, keep: Callable[[Run, Readings], None], tick: Tick = lambda *_: None
) -> Intake:
    """The runs pass down this chain one at a time, and `keep` takes the readings of each."""
    intake = Intake(params)
    files, sheet = find_logs(raw, intake)
    sources = name_conditions(files, sheet, intake)
    logs = read_logs(side_by_side(sources), intake, tick)
    logs = without_copies(join_instruments(logs, intake), intake)
    for run, readings in without_twins(assign_channels(logs, intake), intake):
        intake.runs.append(run)
        keep(run, readings)
    _require_vacuum(sources, intake)
    if intake.problems:
        # A misspelt name in the run sheet may be why a log lacks its conditions.
        intake.refuse(intake.run_sheet, *sheet.rows_without_log[:_MOST_LISTED])
        raise InputError(*_each_cause_once(intake))
    return intake


def find_logs(raw: Path, intake: Intake) -> tuple[dict[str, Path], RunSheet]:
    """The logs by name, and the run sheet. The sample counts while there is no other log."""
    found = discover(raw)
    own, sample = found.files(sample=False), found.files(sample=True)
    for files in (own, sample or own):
        sheet = read_run_sheet(found.run_sheet, list(files))
        logs = {n: p for n, p in files.items() if n in sheet.rows or is_log(n, p, intake.params)}
        if logs:
            break
    else:
        raise InputError(f"{RAW}: no logs here. Copy yours in, or try `smawire simulate .`")
    intake.run_sheet = found.run_sheet.name if found.run_sheet else intake.run_sheet
    intake.refuse(intake.run_sheet, *sheet.faults)
    intake.note(intake.run_sheet, *sheet.findings)
    intake.note(PARAMS, *unused_layouts(intake.params.logs, list(found.candidates.values())))
    if sample and files is own:
        intake.note(SAMPLE, _IGNORED_SAMPLE)
    intake.notes += [(name, PASSED_OVER) for name in own.keys() - logs.keys()]
    intake.notes += [(name, _OTHER_FILE) for name in found.passed_over if not is_sample(name)]
    return logs, sheet


def name_conditions(files: dict[str, Path], sheet: RunSheet, intake: Intake) -> list[Source]:
    """From the run sheet, and then the path. The runs that the sheet excludes go no further."""
    sources = []
    # Shortest name first, so that of a log and its "log - Copy" it is the copy that goes.
    for name in sorted(files, key=lambda name: (len(name), name)):
        given = conditions = sheet.conditions(name)
        try:
            conditions = conditions_of(name, given, intake.run_sheet)
        except InputError as error:
            if not given.exclude:
                intake.refuse(name, error)
                continue
        source = Source(name, files[name], given, conditions, listed=name in sheet.rows)
        if given.exclude:
            intake.leave_out(source, Finding("excluded", "excluded in the run sheet"))
        else:
            sources.append(source)
    return sources


def read_logs(sources: list[Source], intake: Intake, tick: Tick) -> Logs:
    for done, source in enumerate(sources):
        tick(done, len(sources))
        with intake.checking(source.name):
            try:
                yield source, _read(source, intake.params)
            except NoReadings:
                intake.leave_out(source, Finding("no_readings", "a header but no readings"))


def _read(source: Source, params: Params) -> Log:
    source.sha256 = hashlib.sha256(data := read_bytes(source.path)).hexdigest()
    if is_steady_table(source.name):
        return parse_steady_table(data, source.path, params)
    return parse_log(data, params.logs, path=source.path)


def _require_vacuum(sources: list[Source], intake: Intake) -> None:
    refused = {file for file, _, _ in intake.problems}
    pressures = {run.run: run.pressure_pa for run in intake.runs if not run.left_out}
    if (
        intake.params.radiation != Radiation()
        or any(pa < VACUUM_PA for pa in pressures.values())
        or any(source.conditions.is_vacuum for source in sources)
        or any(map(is_steady_table, refused))  # it may hold one, once it can be read
    ):
        return
    near = [name for name, pa in pressures.items() if pa < _NEAR_VACUUM_PA]
    hints = [f"the pressure is not low enough in {some_of(near)}"] if near else []
    hints += [f"rows of {f} lack a number" for f, n in intake.notes if n.kind == "incomplete_rows"]
    cause = (
        "no vacuum run (under 1e-4 torr) to measure radiation with, and radiation.emissivity is "
        "not set in params.yaml. Add one or set the other"
    )
    intake.refuse("", InputError(f"{cause} ({some_of(hints)})" if hints else cause))


def _each_cause_once(intake: Intake) -> Iterator[str]:
    """A wrong setting fails every log alike."""
    places: dict[str, list[str]] = {}
    for file, line, cause in intake.problems:
        place = f"{RAW}/{file}".rstrip("/") + (f", line {line}" if line else "")
        places.setdefault(cause, []).append(place)
    return (f"{some_of(where, _MOST_LISTED)}: {cause}" for cause, where in places.items())


def sheet_conditions(raw: Path, log: Path) -> Conditions:
    """What the run sheet says about one log, if it is in this study and on the sheet."""
    found = discover(raw)
    own = (n for n, p in found.candidates.items() if log.samefile(p) or log.samefile(p.parent))
    name = next(own, "")
    return read_run_sheet(found.run_sheet, list(found.files(is_sample(name)))).conditions(name)
