"""`smawire read`: a log, or a folder of the files of one run."""

from pathlib import Path

from smawire.campaign.discover import discover
from smawire.campaign.joining import join, labelled
from smawire.errors import InputError
from smawire.readers.read import Log, open_log
from smawire.settings.params import Params


def open_run(path: Path, params: Params) -> Log:
    """A log; or the files of several instruments in a folder, joined."""
    if not path.is_dir():
        return open_log(path, params.logs)
    logs, faults = _logs_in(path, params)
    names = [
        frozenset(channel.name for channel in log.channels) for log in logs.values() if log.named
    ]
    if len(logs) < 2 or len(set(names)) < len(names):
        raise InputError(
            f"{path}: this is not one run's files from several instruments; name one log in it",
            *faults,
        )
    try:
        log = join(labelled(logs), params)
    except InputError as error:
        raise InputError(f"{path}: {error}", *faults) from None
    log.notes.detected += [f"passed over: {fault}" for fault in faults]
    return log


def _logs_in(folder: Path, params: Params) -> tuple[dict[str, Log], list[str]]:
    """By their paths; and the faults of the other files."""
    logs = {}
    faults: list[str] = []
    for name, file in discover(folder).candidates.items():
        try:
            if "/" not in name:
                logs[f"{folder.absolute().as_posix()}/{name}"] = open_log(file, params.logs)
        except InputError as error:
            faults += error.problems
    return logs, faults
