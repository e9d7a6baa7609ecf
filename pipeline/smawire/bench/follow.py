"""The end of a log that another program is still writing.

The file is opened only to read, and only for a moment. Nothing is kept from one look to the next,
so a file that is replaced needs no care. Only its two ends are read, so its length costs nothing.
"""

import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import BinaryIO

import numpy as np

from smawire.campaign.discover import discover, has_log_suffix
from smawire.campaign.is_log import is_named_like_a_log, reads_like_a_log
from smawire.decoding import to_utf8
from smawire.errors import InputError
from smawire.physics import Array
from smawire.readers.log import Unreadable, WrongLayout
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
        return is_named_like_a_log(path.name) or reads_like_a_log(next(heads(path, settings)))
    except (Unreadable, OSError) as fault:
        return isinstance(fault, WrongLayout)  # the user has stated a layout, so it is a log


def heads(path: Path, settings: Logs) -> Iterator[Log]:
    """The first scans, and then more and more of them, up to the whole log."""
    size, is_whole = END_BYTES, False
    while not is_whole:
        with path.open("rb") as file:
            data = file.read(size)
        yield parse_log(_whole_lines(data), settings, path=path)
        size, is_whole = 4 * size, len(data) < size


def last_scans(path: Path, settings: Logs) -> Log:
    log = _end(path, settings)
    # Where each reading has a line of its own, the rest of the last scan may be yet to come.
    lost = np.isnan([channel.values[-2:] for channel in log.channels]).sum(axis=0)
    if lost[-1] > lost[0] and log.lines[-1] - log.lines[-2] >= len(log.channels):
        return _only(log, log.lines < log.lines[-1])
    return log


def _only(log: Log, rows: Array) -> Log:
    channels = [channel.rows(rows) for channel in log.channels]
    return replace(log, channels=channels, time_s=log.time_s[rows], lines=log.lines[rows])


def _end(path: Path, settings: Logs) -> Log:
    parse = partial(parse_log, settings=settings, path=path)
    with path.open("rb") as file:
        size, is_book = os.fstat(file.fileno()).st_size, is_workbook(file.read(4))
        file.seek(0)
        if is_book:
            return parse(file.read())
        if size <= END_BYTES + _HEAD_BYTES:
            return parse(_whole_lines(file.read()))
        top = _top(file, parse)
        file.seek((size - END_BYTES) // 4 * 4)  # not in the middle of a wide character
        end = _whole_lines(file.read(END_BYTES + 4)).partition(b"\n")[2]
        if not end:  # all the readings are on one line
            file.seek(0)
            return parse(file.read())
    log = parse(top + end)
    rows = log.lines > top.count(b"\n")
    if not rows.any():
        raise Unreadable("there is no reading near its end")
    return _only(log, rows)


def _top(file: BinaryIO, parse: Callable[[bytes], Log]) -> bytes:
    """The header and the first few scans, which show how the rest is laid out."""
    head = file.read(_HEAD_BYTES)
    with suppress(Unreadable):
        lines = parse(_whole_lines(head)).lines
        if len(lines) > _LAID_OUT_BY_SCANS:
            return b"".join(_whole_lines(head).splitlines(True)[: lines[_LAID_OUT_BY_SCANS] - 1])
    return _whole_lines(head + file.read(END_BYTES - _HEAD_BYTES))  # a long preamble


def _whole_lines(data: bytes) -> bytes:
    """As UTF-8, without the line that is still being written."""
    text = to_utf8(data)[0]
    return text[: text.rfind(b"\n") + 1] or text
