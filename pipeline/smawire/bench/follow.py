"""Read the end of a log that another program is still writing.

The file is opened only to read, and only for a moment. Nothing is kept from one look to the next,
so it does not matter if the file is replaced. Of a long log only the two ends are read.
"""

import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import numpy as np

from smawire.campaign.discover import discover, has_log_suffix
from smawire.campaign.is_log import is_named_like_a_log, reads_like_a_log
from smawire.errors import InputError
from smawire.physics import Array
from smawire.readers.log import Unreadable, WrongLayout
from smawire.readers.read import Log, parse_log
from smawire.readers.source import decode, is_workbook
from smawire.settings.logs import Logs

END_BYTES = 1 << 18  # over an hour of a table that is scanned each second

_START_BYTES = 1 << 14
_SCANS_THAT_SHOW_THE_LAYOUT = 8
_WIDEST_CHARACTER_BYTES = 4


def newest_log(path: Path, settings: Logs) -> Path:
    """Return the log in this folder that was changed last, or `path` itself if it is a file."""
    if not path.is_dir():
        return path
    change_times = {}
    for name, file in discover(path).candidates.items():
        with suppress(OSError):  # it may have just been renamed
            if has_log_suffix(name):
                change_times[file] = file.stat().st_mtime_ns
    if not change_times:
        raise InputError(f"{path}: there is no log in this folder")
    newest_first = sorted(change_times, key=lambda file: change_times[file], reverse=True)
    for file in newest_first:
        if _is_log_and_not_notes(file, settings):
            return file
    return newest_first[0]


def beginnings(path: Path, settings: Logs) -> Iterator[Log]:
    """Yield the first scans of a log, and then more and more of them, up to the whole log."""
    size = END_BYTES
    while True:
        with path.open("rb") as file:
            data = file.read(size)
        yield _parse(_whole_lines(data, path, settings), path, settings)
        if len(data) < size:
            return
        size *= 4


def last_scans(path: Path, settings: Logs) -> Log:
    """Return the last complete scans of a log. For a short log, that is all of them."""
    log = _read_end(path, settings)
    if len(log.lines) < 2:
        return log
    # Where each reading has a line of its own, the rest of the last scan may be yet to come.
    has_a_line_per_reading = log.lines[-1] - log.lines[-2] >= len(log.channels)
    last_two_scans = [channel.values[-2:] for channel in log.channels]
    missing_before, missing_now = np.isnan(last_two_scans).sum(axis=0)
    if has_a_line_per_reading and missing_now > missing_before:
        return _with_rows(log, log.lines < log.lines[-1])
    return log


def _is_log_and_not_notes(path: Path, settings: Logs) -> bool:
    """Return whether the file is named like a log, or reads like one."""
    try:
        return is_named_like_a_log(path.name) or reads_like_a_log(next(beginnings(path, settings)))
    except WrongLayout:
        return True  # the user has stated a layout for it, so it is meant as a log
    except (Unreadable, OSError):
        return False


def _read_end(path: Path, settings: Logs) -> Log:
    """Return the scans in the last END_BYTES of a log, or all of a short log or a workbook."""
    with path.open("rb") as file:
        size = os.fstat(file.fileno()).st_size
        first_bytes = file.read(4)
        file.seek(0)
        if is_workbook(first_bytes):
            return parse_log(file.read(), settings, path=path)
        if size <= END_BYTES + _START_BYTES:
            return _parse(_whole_lines(file.read(), path, settings), path, settings)

        start = _header_and_first_scans(file, path, settings)
        offset = size - END_BYTES
        file.seek(offset - offset % _WIDEST_CHARACTER_BYTES)  # not in the middle of a character
        data = file.read(END_BYTES + _WIDEST_CHARACTER_BYTES)
        _cut_line, _, end = _whole_lines(data, path, settings, is_start=False).partition(b"\n")
        if not end:  # all the readings are on one line
            file.seek(0)
            return parse_log(file.read(), settings, path=path)

    log = _parse(start + end, path, settings)
    is_in_the_end = log.lines > start.count(b"\n")
    if not is_in_the_end.any():
        raise Unreadable("there is no reading near its end")
    return _with_rows(log, is_in_the_end)


def _header_and_first_scans(file: BinaryIO, path: Path, settings: Logs) -> bytes:
    """Return the header and the first eight scans, in UTF-8, which show how the log is laid out.

    `file` is the log at `path`, open at its start. If its first _START_BYTES do not hold more scans
    than that, all the whole lines of its first END_BYTES are returned.
    """
    data = file.read(_START_BYTES)
    with suppress(Unreadable):
        text = _whole_lines(data, path, settings)
        scan_lines = _parse(text, path, settings).lines
        if len(scan_lines) > _SCANS_THAT_SHOW_THE_LAYOUT:
            line_count = scan_lines[_SCANS_THAT_SHOW_THE_LAYOUT] - 1
            return b"".join(text.splitlines(keepends=True)[:line_count])
    # The text before the first scan is long.
    data += file.read(END_BYTES - _START_BYTES)
    return _whole_lines(data, path, settings)


def _whole_lines(data: bytes, path: Path, settings: Logs, is_start: bool = True) -> bytes:
    """Return a part of a log as UTF-8, without a last line that is still being written.

    `is_start` says that `data` begins at the start of the file at `path`.
    """
    encoding = settings.layout_of(path).encoding
    if encoding and not is_start and encoding.lower().startswith("utf"):
        encoding = None  # only the start has the byte-order mark that UTF-16 needs
    text, _ = decode(data, encoding)
    return text[: text.rfind(b"\n") + 1] or text


def _parse(text: bytes, path: Path, settings: Logs) -> Log:
    """Return the log in this UTF-8 text, read by the layout stated for `path`."""
    return parse_log(text, settings, path=path, decoded=True)


def _with_rows(log: Log, rows: Array) -> Log:
    """Return the log with only those scans for which `rows` is True."""
    channels = [channel.rows(rows) for channel in log.channels]
    return replace(log, channels=channels, time_s=log.time_s[rows], lines=log.lines[rows])
