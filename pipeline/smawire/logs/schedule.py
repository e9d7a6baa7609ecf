"""A table of current against time, for `smawire transient`."""

from pathlib import Path

import numpy as np

from smawire.errors import InputError
from smawire.logs import source
from smawire.logs.log import Notes, Unreadable
from smawire.logs.table import read_table
from smawire.physics import Array


def read_schedule(path: Path) -> tuple[Array, Array]:
    """Times and currents as written. A schedule is no log: nothing in it is mended or skipped."""
    try:
        notes = Notes()
        text = next(iter(source.texts(source.read_bytes(path), notes).values()), b"")
        scans = read_table(text + b"\n", None, notes)
        for kind, detail in notes.warnings:
            if kind != "a time column without a unit":
                raise Unreadable(detail)
        time_s, channels = scans.time_s, scans.channels
        if time_s is None and len(channels) == 2 and not (scans.named and channels[0].unit):
            time_s, channels = channels[0].values, channels[1:]
        in_amps = [c for c in channels if c.unit and c.unit.base == "A"]
        channels = in_amps or [c for c in channels if not c.unit]
        if time_s is None or len(channels) != 1:
            raise Unreadable("expected two columns, such as time_s,current_a", int(scans.lines[0]))
        current = channels[0].in_base_unit()
        for cause, faulty in (
            ("a time or a current is missing", ~np.isfinite(time_s + current)),
            ("the time runs backwards", np.diff(time_s, prepend=-np.inf) < 0),
        ):
            if faulty.any():
                raise Unreadable(cause, int(scans.lines[faulty][0]))
    except Unreadable as fault:
        raise InputError(fault.about(str(path))) from None
    return time_s, current
