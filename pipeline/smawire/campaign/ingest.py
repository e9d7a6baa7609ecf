"""From the files under data/raw to runs with their conditions. All problems are raised at once."""

import hashlib
import math
from collections.abc import Callable
from pathlib import Path

from smawire.campaign.conditions import Conditions
from smawire.campaign.discover import discover, is_sample, is_steady_table
from smawire.campaign.duplicates import without_copies, without_exports
from smawire.campaign.instruments import join_instruments, side_by_side
from smawire.campaign.intake import PASSED_OVER, Intake, Logs, Problem, Source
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

Progress = Callable[[int, int], None]  # is told how many logs are done, and how many there are

_MOST_LISTED = 5
_NEAR_VACUUM_PA = 100 * VACUUM_PA
_IGNORED_SAMPLE = Finding("sample", "ignored", Topic("sample"))
_OTHER_FILE = Finding("other_file", "passed over", Topic("documents and pictures"))


def ingest(
    raw: Path,
    params: Params,
    keep: Callable[[Run, Readings], None],
    progress: Progress = lambda done, total: None,
) -> Intake:
    """Return the runs in the folder `raw` and the notes on them, or raise all their problems.

    The logs pass through one at a time, so that only one is in memory. `keep` is called with each
    run that counts, and with its readings in V, A, °C and Pa.
    """
    intake = Intake(params)
    files, sheet = _find_logs(raw, intake)
    sources = _sources_with_conditions(files, sheet, intake)
    logs = _read_logs(side_by_side(sources), intake, progress)
    logs = join_instruments(logs, intake)
    logs = without_copies(logs, intake)
    runs = assign_channels(logs, intake)
    for run, readings in without_exports(runs, intake):
        intake.runs.append(run)
        keep(run, readings)
    _require_vacuum_run(sources, intake)
    if intake.problems:
        # A misspelt name in the run sheet may be why a log lacks its conditions.
        intake.refuse(intake.run_sheet, *sheet.rows_without_log[:_MOST_LISTED])
        raise InputError(*_one_message_for_each_cause(intake.problems))
    return intake


def sheet_conditions(raw: Path, log: Path) -> Conditions:
    """Return what the run sheet in `raw` says of one log, or of the folder of one run's files.

    The conditions are empty if the log is not in this study, or not on the sheet.
    """
    raw_files = discover(raw)
    for name, path in raw_files.candidates.items():
        if log.samefile(path) or log.samefile(path.parent):
            logs = list(raw_files.files(sample=is_sample(name)))
            return read_run_sheet(raw_files.run_sheet, logs).conditions(name)
    return Conditions()


def _find_logs(raw: Path, intake: Intake) -> tuple[dict[str, Path], RunSheet]:
    """Return the logs by name, and the run sheet. The sample counts while there is no other log."""
    raw_files = discover(raw)
    user_files = raw_files.files(sample=False)
    sample_files = raw_files.files(sample=True)
    logs, sheet = _logs_among(user_files, raw_files.run_sheet, intake.params)
    if logs and sample_files:
        intake.note(SAMPLE, _IGNORED_SAMPLE)
    elif sample_files:
        logs, sheet = _logs_among(sample_files, raw_files.run_sheet, intake.params)
    if not logs:
        raise InputError(f"{RAW}: no logs here. Copy yours in, or try `smawire simulate .`")

    if raw_files.run_sheet:
        intake.run_sheet = raw_files.run_sheet.name
    intake.refuse(intake.run_sheet, *sheet.faults)
    intake.note(intake.run_sheet, *sheet.findings)
    intake.note(PARAMS, *unused_layouts(intake.params.logs, list(raw_files.candidates.values())))
    intake.notes += [(name, PASSED_OVER) for name in user_files if name not in logs]
    intake.notes += [(name, _OTHER_FILE) for name in raw_files.passed_over if not is_sample(name)]
    return logs, sheet


def _logs_among(
    files: dict[str, Path], run_sheet: Path | None, params: Params
) -> tuple[dict[str, Path], RunSheet]:
    """Return the files that the run sheet lists or that look like logs, and the sheet itself."""
    sheet = read_run_sheet(run_sheet, list(files))
    logs = {
        name: path
        for name, path in files.items()
        if name in sheet.rows or is_log(name, path, params)
    }
    return logs, sheet


def _sources_with_conditions(
    files: dict[str, Path], sheet: RunSheet, intake: Intake
) -> list[Source]:
    """Return a Source for each file, with conditions from the run sheet and then from its path.

    Files that the sheet excludes, or whose paths are unclear, are only recorded in `intake`.
    """
    sources = []
    # The shortest name comes first, so that of a log and its "log - Copy" it is the copy that goes.
    for name in sorted(files, key=lambda name: (len(name), name)):
        given = sheet.conditions(name)
        try:
            conditions = conditions_of(name, given, intake.run_sheet)
        except InputError as error:
            if not given.exclude:
                intake.refuse(name, error)
                continue
            conditions = given
        source = Source(name, files[name], given, conditions, listed=name in sheet.rows)
        if given.exclude:
            intake.leave_out(source, Finding("excluded", "excluded in the run sheet"))
        else:
            sources.append(source)
    return sources


def _read_logs(sources: list[Source], intake: Intake, progress: Progress) -> Logs:
    """Yield each source with its log. One that cannot be read is only recorded in `intake`."""
    for done, source in enumerate(sources):
        progress(done, len(sources))
        with intake.checking(source.name):
            try:
                yield source, _read(source, intake.params)
            except NoReadings:
                intake.leave_out(source, Finding("no_readings", "a header but no readings"))


def _read(source: Source, params: Params) -> Log:
    """Return a source's log, and store the checksum of its bytes in the source."""
    data = read_bytes(source.path)
    source.sha256 = hashlib.sha256(data).hexdigest()
    if is_steady_table(source.name):
        return parse_steady_table(data, source.path, params)
    return parse_log(data, params.logs, path=source.path)


def _require_vacuum_run(sources: list[Source], intake: Intake) -> None:
    """Record a problem if neither a vacuum run nor a setting gives the emissivity."""
    sets_an_emissivity = intake.params.radiation != Radiation()
    if sets_an_emissivity:
        return
    runs = [run for run in intake.runs if not run.left_out]
    if any(run.pressure_pa < VACUUM_PA for run in runs):
        return
    # A file that was refused for another cause may turn out to hold the vacuum run.
    if any(source.conditions.is_vacuum for source in sources):
        return
    if any(is_steady_table(problem.file) for problem in intake.problems):
        return
    with_pressure = {source.name for source in sources if source.conditions.pressure_pa is not None}
    with_pressure |= {run.file for run in runs if not math.isnan(run.pressure_pa)}
    if intake.problems and not with_pressure:
        return  # No log's pressure is known yet.

    hints = _vacuum_hints(runs, intake)
    unknown = [source.name for source in sources if source.name not in with_pressure]
    if intake.problems and unknown:
        hints.append(f"it may be one whose pressure is not known yet: {some_of(unknown)}")
    cause = (
        "no vacuum run (under 1e-4 torr) to measure radiation with, and radiation.emissivity is "
        "not set in params.yaml. Add such a run, or set the emissivity"
    )
    if hints:
        cause += f" ({some_of(hints)})"
    intake.refuse("", InputError(cause))


def _vacuum_hints(runs: list[Run], intake: Intake) -> list[str]:
    """Return the reasons why a run that was meant to be in vacuum may not count as one."""
    hints = []
    near_vacuum = [run.run for run in runs if run.pressure_pa < _NEAR_VACUUM_PA]
    if near_vacuum:
        hints.append(f"the pressure is not low enough in {some_of(near_vacuum)}")
    for file, finding in intake.notes:
        if finding.kind == "incomplete_rows":
            hints.append(f"rows of {file} lack a number")
    return hints


def _one_message_for_each_cause(problems: list[Problem]) -> list[str]:
    """Return each cause once, after its files and lines. A wrong setting fails every log alike."""
    places_by_cause: dict[str, list[str]] = {}
    for problem in problems:
        place = f"{RAW}/{problem.file}".rstrip("/")
        if problem.line:
            place += f", line {problem.line}"
        places_by_cause.setdefault(problem.cause, []).append(place)
    return [
        f"{some_of(places, _MOST_LISTED)}: {cause}" for cause, places in places_by_cause.items()
    ]
