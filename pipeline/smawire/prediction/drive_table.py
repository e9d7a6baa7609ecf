"""A table of current against time, for `smawire transient`."""

import re
from pathlib import Path

import numpy as np

from smawire.errors import InputError
from smawire.physics import Array
from smawire.readers import source
from smawire.readers.log import Notes, Scans, Unreadable
from smawire.readers.table import read_typed

_CURRENT = re.compile(r"^(i|\d)$|^i[\W_]|curr|amp|strom|courant|corriente", re.I)
_DURATION = re.compile(r"dur|^dt|delta|δ|hold|length|width", re.I)


def read_drive_table(path: Path) -> tuple[Array, Array]:
    """Times and currents as written. This is no log: nothing in it is mended or skipped."""
    try:
        notes = Notes()
        text = next(iter(source.texts(source.read_bytes(path), notes).values()), b"")
        scans = read_typed(text + b"\n", notes)
        if notes.warnings:
            raise Unreadable(str(notes.warnings[0]))
        _check_top(text, scans, notes)
        time_s, current = _columns(scans)
        for cause, faulty in (
            ("a time or a current is missing", ~np.isfinite(time_s + current)),
            ("the time runs backwards", np.diff(time_s, prepend=-np.inf) < 0),
        ):
            if faulty.any():
                raise Unreadable(cause, int(scans.lines[faulty][0]))
    except Unreadable as fault:
        raise InputError(fault.about(str(path))) from None
    return time_s, current


def _columns(scans: Scans) -> tuple[Array, Array]:
    time_s, channels = scans.clock.seconds if scans.clock else None, scans.channels
    if time_s is None and len(channels) == 2 and not (scans.named and channels[0].unit):
        time_s, channels = channels[0].values, channels[1:]
    in_amps = [c for c in channels if c.unit and c.unit.base == "A"]
    currents = in_amps or [c for c in channels if not c.unit and _CURRENT.search(c.name)]
    if time_s is None or len(currents) != 1:
        raise Unreadable("expected two columns, such as time_s,current_a", int(scans.lines[0]))
    return time_s, currents[0].in_base_unit()


def _check_top(text: bytes, scans: Scans, notes: Notes) -> None:
    above = int(scans.lines[0]) - 1
    for name in (*notes.not_channels, scans.channels[0].header):
        if _DURATION.search(name):
            raise Unreadable(
                f"{name}: give the time at which each current starts, as time_s", above
            )
    if above and not scans.named and re.search(rb"\d\s*$", text.split(b"\n")[above - 1]):
        raise Unreadable("this is neither a header nor a time and a current", above)
