"""Open what `smawire read` is given: a log, or a folder with the files of one run."""

from pathlib import Path

from smawire.campaign.discover import discover
from smawire.campaign.joining import join, labelled
from smawire.errors import InputError
from smawire.readers.read import Log, open_log
from smawire.settings.params import Params


def open_run(path: Path, params: Params) -> Log:
    """Return the log at `path`. For a folder, return its instruments' files joined into one log."""
    if not path.is_dir():
        return open_log(path, params.logs)
    logs, faults = _logs_in(path, params)
    if len(logs) < 2 or _any_have_the_same_channels(list(logs.values())):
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
    """Return the logs directly in a folder, by their full paths, and the other files' faults."""
    logs = {}
    faults: list[str] = []
    for name, file in discover(folder).candidates.items():
        if "/" in name:
            continue
        try:
            logs[f"{folder.absolute().as_posix()}/{name}"] = open_log(file, params.logs)
        except InputError as error:
            faults += error.problems
    return logs, faults


def _any_have_the_same_channels(logs: list[Log]) -> bool:
    """Return whether two logs name the same channels, as two runs of one instrument do."""
    channel_sets = [
        frozenset(channel.name for channel in log.channels) for log in logs if log.named
    ]
    return len(set(channel_sets)) < len(channel_sets)
