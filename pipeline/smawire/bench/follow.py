"""The end of a log that another program is still writing.

The file is opened only to read, and only for a moment. Nothing is kept from one look to the next,
so a file that is replaced needs no care. Only its two ends are read, so its length costs nothing.
"""

import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

from smawire.campaign.discover import discover, has_log_suffix
from smawire.campaign.is_log import is_named_like_a_log, reads_like_a_log
from smawire.decoding import to_utf8
from smawire.errors import InputError
from smawire.readers.log import Unreadable
from smawire.readers.read import Log, parse_log
from smawire.readers.source import is_workbook
from smawire.settings.logs import Logs

END_BYTES = 1 << 18  # over an hour of a table that is scanned each second

_HEAD_BYTES = 1 << 14
_LAID_OUT_BY_SCANS = 8


def newest_log(path: Path, settings: Logs) -> Path:
    """The path itself, unless it is a folder."""
    if not path.is_dir():
        return path
    changed = {}
    for name, file in discover(path).candidates.items():
        with suppress(OSError):  # it may have just been renamed
            if has_log_suffix(name):
                changed[file] = file.stat().st_mtime_ns
    if not changed:
        raise InputError(f"{path}: there is no log in this folder")
    files = sorted(changed, key=changed.__getitem__, reverse=True)
    return next((file for file in files if _is_more_than_notes(file, settings)), files[0])


def _is_more_than_notes(path: Path, settings: Logs) -> bool:
    try:
        return is_named_like_a_log(path.name) or reads_like_a_log(first_scans(path, settings))
    except (Unreadable, OSError):
        return False


def first_scans(path: Path, settings: Logs) -> Log:
    with path.open("rb") as file:
        return parse_log(_whole_lines(file.read(END_BYTES)), settings)


def last_scans(path: Path, settings: Logs) -> Log:
    with path.open("rb") as file:
        size, is_book = os.fstat(file.fileno()).st_size, is_workbook(file.read(4))
        file.seek(0)
        if is_book:
            return parse_log(file.read(), settings)
        if size <= END_BYTES + _HEAD_BYTES:
            return parse_log(_whole_lines(file.read()), settings)
        top = _top(file, settings)
        file.seek((size - END_BYTES) // 4 * 4)  # not in the middle of a wide character
        end = _whole_lines(file.read(END_BYTES + 4)).partition(b"\n")[2]
        if not end:  # all the readings are on one line
            file.seek(0)
            return parse_log(file.read(), settings)
    log = parse_log(top + end, settings)
    rows = log.lines > top.count(b"\n")
    if not rows.any():
        raise Unreadable("there is no reading near its end")
    channels = [channel.rows(rows) for channel in log.channels]
    return replace(log, channels=channels, time_s=log.time_s[rows], lines=log.lines[rows])


def _top(file: BinaryIO, settings: Logs) -> bytes:
    """The header and the first few scans, which show how the rest is laid out."""
    head = file.read(_HEAD_BYTES)
    with suppress(Unreadable):
        lines = parse_log(_whole_lines(head), settings).lines
        if len(lines) > _LAID_OUT_BY_SCANS:
            return b"".join(_whole_lines(head).splitlines(True)[: lines[_LAID_OUT_BY_SCANS] - 1])
    return _whole_lines(head + file.read(END_BYTES - _HEAD_BYTES))  # a long preamble


def _whole_lines(data: bytes) -> bytes:
    """As UTF-8, without the line that is still being written."""
    text = to_utf8(data)[0]
    return text[: text.rfind(b"\n") + 1] or text
