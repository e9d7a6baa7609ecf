"""Reading a table of current against time, for `smawire transient`."""

import re
from pathlib import Path

import numpy as np

from smawire.errors import InputError
from smawire.physics import Array
from smawire.readers import source
from smawire.readers.log import Notes, Scans, Unreadable
from smawire.readers.table import read_typed

# A column without a unit is a current if it is named I, or I_set and the like, or has a word for
# current in its name. A table without a header has digits for names.
_NAME_OF_CURRENT = re.compile(r"^(i|\d)$|^i[\W_]|curr|amp|strom|courant|corriente", re.I)
_NAME_OF_DURATION = re.compile(r"dur|^dt|delta|δ|hold|length|width", re.I)
_ENDS_IN_A_DIGIT = re.compile(rb"\d\s*$")


def read_drive_table(path: Path) -> tuple[Array, Array]:
    """Return the times in s and the currents in A of a table that a user has typed.

    Unlike in a log, no row is mended or skipped. Any fault is an InputError that names its line.
    """
    try:
        scans = _read_without_faults(path)
        time_s, current_a = _time_and_current(scans)
        is_missing = ~np.isfinite(time_s) | ~np.isfinite(current_a)
        if is_missing.any():
            raise Unreadable("a time or a current is missing", int(scans.lines[is_missing][0]))
        runs_backwards = np.diff(time_s, prepend=-np.inf) < 0
        if runs_backwards.any():
            raise Unreadable("the time runs backwards", int(scans.lines[runs_backwards][0]))
    except Unreadable as fault:
        raise InputError(fault.about(str(path))) from None
    return time_s, current_a


def _read_without_faults(path: Path) -> Scans:
    """Return the table's columns. Whatever would be only a warning in a log is refused here."""
    notes = Notes()
    sheets = source.texts(source.read_bytes(path), notes)
    first_sheet = next(iter(sheets.values()), b"")
    scans = read_typed(first_sheet + b"\n", notes)
    if notes.warnings:
        raise Unreadable(str(notes.warnings[0]))
    _refuse_durations(scans, notes)
    _refuse_mistyped_first_row(first_sheet, scans)
    return scans


def _refuse_durations(scans: Scans, notes: Notes) -> None:
    """Refuse a table whose header says that it gives how long each current lasts."""
    header_line = int(scans.lines[0]) - 1
    for name in (*notes.not_channels, scans.channels[0].header):
        if _NAME_OF_DURATION.search(name):
            cause = f"{name}: give the time at which each current starts, as time_s"
            raise Unreadable(cause, header_line)


def _refuse_mistyped_first_row(text: bytes, scans: Scans) -> None:
    """Refuse a first row like "O,1.5", which the reader of tables passes over as a title."""
    line_above_numbers = int(scans.lines[0]) - 1
    if scans.named or line_above_numbers == 0:
        return
    if _ENDS_IN_A_DIGIT.search(text.split(b"\n")[line_above_numbers - 1]):
        raise Unreadable("this is neither a header nor a time and a current", line_above_numbers)


def _time_and_current(scans: Scans) -> tuple[Array, Array]:
    """Return the column of times in s, and the one column of currents in A."""
    time_s = scans.clock.seconds if scans.clock else None
    channels = scans.channels
    # Of just two columns, the first is the time, unless its header gives it another unit.
    if time_s is None and len(channels) == 2 and not (scans.named and channels[0].unit):
        time_s = channels[0].values
        channels = channels[1:]

    currents = [channel for channel in channels if channel.unit and channel.unit.base == "A"]
    if not currents:
        without_unit = [channel for channel in channels if not channel.unit]
        currents = [channel for channel in without_unit if _NAME_OF_CURRENT.search(channel.name)]
    if time_s is None or len(currents) != 1:
        raise Unreadable("expected two columns, such as time_s,current_a", int(scans.lines[0]))
    return time_s, currents[0].in_base_unit()
