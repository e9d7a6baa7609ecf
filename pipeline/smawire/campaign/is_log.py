"""Whether a file is a log, or only notes."""

import re
from pathlib import Path

from smawire.campaign.discover import has_log_suffix
from smawire.campaign.path_conditions import names_a_pressure
from smawire.readers.log import Unreadable, WrongLayout
from smawire.readers.read import Log, parse_log
from smawire.readers.source import read_bytes
from smawire.settings.params import Params

_LEAST_CHANNELS = 3
_LEAST_SCANS = 10  # in the file of one instrument, which may have a single channel
_NOTES = re.compile(r"(?<![a-z])notes?(?![a-z])", re.I)


def is_log(name: str, path: Path, params: Params) -> bool:
    """Return whether a file is named like a log, or reads like one. Other files are only notes."""
    if is_named_like_a_log(name):
        return True
    try:
        return reads_like_a_log(parse_log(read_bytes(path), params.logs, path=path))
    except WrongLayout:
        return True  # Whoever states a layout for a file means it as a log.
    except Unreadable:
        return False


def is_named_like_a_log(name: str) -> bool:
    """Return whether a file's name holds a pressure or has a table's suffix, and is not "notes".

    The suffixes .txt and .log are not enough, because notes have them too.
    """
    file = Path(name)
    if _NOTES.search(file.name):
        return False
    is_plain_text = file.suffix.lower() in (".txt", ".log")
    return names_a_pressure(file.name) or (has_log_suffix(name) and not is_plain_text)


def reads_like_a_log(log: Log) -> bool:
    """Return whether a file has a whole log's channels, or one instrument's time stamps."""
    is_one_instrument = log.start_s is not None and len(log.lines) >= _LEAST_SCANS
    return is_one_instrument or has_several_channels(log)


def has_several_channels(log: Log) -> bool:
    """Return whether a file has three channels or more, as a whole log must."""
    return len(log.channels) >= _LEAST_CHANNELS
