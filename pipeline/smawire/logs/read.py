"""Any supported file as a log: the one way in, for the pipeline, `smawire read` and notebooks."""

import os
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from smawire.errors import InputError
from smawire.logs import source
from smawire.logs.clock import put_in_order
from smawire.logs.log import OVERFLOW, Channel, Notes, Scans, Unreadable
from smawire.logs.strings import find_strings, read_strings
from smawire.logs.table import read_table
from smawire.logs.wrapping import unwrap
from smawire.params import Logs
from smawire.physics import Array

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Log:
    channels: list[Channel]
    time_s: Array
    lines: Array
    timed: bool  # False: the log has no clock, and `time_s` merely counts scans
    named: bool
    simulated: bool
    notes: Notes

    def report_missing(self, channel: Channel) -> None:
        what = f"missing or overflowed in {channel.name}"
        self.notes.warn_lines("missing readings", what, self.lines[np.isnan(channel.values)])


def parse_log(data: bytes, settings: Logs, rewrite: Callable[[bytes], bytes] | None = None) -> Log:
    """`rewrite` sees the decoded text before it is read."""
    notes = Notes()
    texts = source.texts(data, notes)
    if rewrite:
        texts = {name: rewrite(text) for name, text in texts.items()}
    text, scans = _choose_sheet(texts, settings, notes)
    scans = put_in_order(replace(scans, channels=list(map(_blank_overflow, scans.channels))), notes)
    time_s = scans.time_s
    if time_s is None:
        time_s = np.arange(len(scans.lines)) * (settings.scan_interval_s or 1.0)
    timed = scans.time_s is not None or settings.scan_interval_s is not None
    simulated = re.search(rb"(?im)^\W*simulated\b", text[:2000]) is not None
    return Log(scans.channels, time_s, scans.lines, timed, scans.named, simulated, notes)


def _blank_overflow(channel: Channel) -> Channel:
    values = channel.values
    if np.fmax.reduce(values) >= OVERFLOW or np.fmin.reduce(values) <= -OVERFLOW:
        return replace(channel, values=np.where(np.abs(values) < OVERFLOW, values, np.nan))
    return channel


def _scans(text: bytes, settings: Logs, notes: Notes) -> Scans:
    bare, clock = unwrap(text, notes)
    first_line = find_strings(bare)
    if not first_line:
        return read_table(text, settings.decimal_mark, notes)
    scans = read_strings(bare, first_line, notes)
    if clock and scans.time_s is None:
        return replace(scans, time_s=clock[0][scans.lines - 1], wrap_s=clock[1])
    return scans


def _choose_sheet(texts: dict[str, bytes], settings: Logs, notes: Notes) -> tuple[bytes, Scans]:
    """The sheet with most readings, unless another could as well be the log."""
    if "" in texts:
        return texts[""], _scans(texts[""], settings, notes)
    asked = [name for name in texts if name.lower() == (settings.sheet or "").lower()]
    if settings.sheet and not asked and len(texts) > 1:
        raise Unreadable(f"no sheet {settings.sheet} (logs.sheet); it has {', '.join(texts)}")
    found: dict[str, tuple[Scans, Notes]] = {}
    faults = []
    for name in asked or texts:
        try:
            own = Notes()
            found[name] = _scans(texts[name], settings, own), own
        except Unreadable as fault:
            faults.append((len(texts[name]), fault))
    if not found:
        raise max(faults, key=lambda f: f[0])[1] if faults else Unreadable("the workbook is empty")
    best = max(found, key=lambda name: len(found[name][0].lines) * len(found[name][0].channels))
    scans, own = found[best]
    rivals = [name for name, (other, _) in found.items() if _could_as_well_be(other, scans)]
    if len(rivals) > 1:
        raise Unreadable(f"sheets {', '.join(rivals)} each hold a log. Set logs.sheet to one")
    notes.detected += [f"sheet {best} of {len(texts)}", *own.detected]
    notes.warnings += own.warnings
    notes.not_channels = own.not_channels
    return texts[best], scans


def _could_as_well_be(other: Scans, log: Scans) -> bool:
    """It has most of the same channels; or a clock and several channels, and is about as long."""
    theirs, ours = ({channel.name for channel in scans.channels} for scans in (other, log))
    as_long = other.time_s is not None and 2 * len(other.lines) >= len(log.lines)
    alike = other.named and 2 * len(theirs & ours) > len(ours)
    return theirs == ours or alike or (as_long and len(theirs) >= 3)


def open_log(path: Path, settings: Logs) -> Log:
    """A log on its own, with notes on every channel."""
    try:
        log = parse_log(source.read_bytes(path), settings)
    except Unreadable as fault:
        raise InputError(fault.about(str(path))) from None
    for channel in log.channels:
        log.report_missing(channel)
    if not log.timed:
        log.notes.warn("no clock", "no usable time, so time_s counts scans")
    return log


def columns_of(log: Log) -> dict[str, Array]:
    columns = {"time_s": log.time_s.round(6)}
    for channel in log.channels:
        name = f"{channel.name} ({channel.unit.base})" if channel.unit else channel.name
        while name in columns:
            name += "'"
        columns[name] = channel.in_base_unit()
    return columns


def read_log(path: str | os.PathLike[str]) -> "pd.DataFrame":
    """One log as a frame: `time_s` from 0, then each channel in V, A or °C, NaN where missing.

    Whatever was skipped or mended is given as a warning. Raises InputError if it is no log.
    """
    import pandas as pd

    log = open_log(Path(path), Logs())
    for _, detail in log.notes.warnings:
        warnings.warn(f"{path}: {detail}", stacklevel=2)
    columns = {name: np.require(v, requirements="W") for name, v in columns_of(log).items()}
    return pd.DataFrame(columns, copy=False)
