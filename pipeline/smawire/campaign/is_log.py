"""Whether a file is a log, or only notes."""

import re
from pathlib import Path

from smawire.campaign.discover import has_log_suffix
from smawire.campaign.path_conditions import names_a_pressure
from smawire.readers import source
from smawire.readers.log import Unreadable, WrongLayout
from smawire.readers.read import Log, parse_log
from smawire.settings.params import Params

_LEAST_SCANS, _LEAST_CHANNELS = 10, 3


def is_log(name: str, path: Path, params: Params) -> bool:
    """Notes are passed over, but nothing that is named like a log or reads as one."""
    try:
        return is_named_like_a_log(name) or reads_like_a_log(
            parse_log(source.read_bytes(path), params.logs, path=path)
        )
    except Unreadable as fault:
        return isinstance(fault, WrongLayout)  # whoever states a layout means a log


def is_named_like_a_log(name: str) -> bool:
    is_text = Path(name).suffix.lower() in (".txt", ".log")
    named_like_one = names_a_pressure(Path(name).name) or (has_log_suffix(name) and not is_text)
    return named_like_one and not re.search(r"(?<![a-z])notes?(?![a-z])", Path(name).name, re.I)


def reads_like_a_log(log: Log, or_part: bool = True) -> bool:
    """A part is one instrument's file, which may have a single channel."""
    is_part = or_part and log.start_s is not None and len(log.lines) >= _LEAST_SCANS
    return is_part or len(log.channels) >= _LEAST_CHANNELS
