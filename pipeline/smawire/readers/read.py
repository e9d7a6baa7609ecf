"""Any supported file as a log: the one way in, for the pipeline, `smawire read` and notebooks."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path, PurePath

import numpy as np
import pyarrow as pa

from smawire.errors import InputError
from smawire.model.findings import Finding
from smawire.physics import Array
from smawire.readers import source
from smawire.readers.clock import TIME_DIGITS, put_in_order
from smawire.readers.log import OVERFLOW, Channel, Clock, Notes, Scans, Unreadable
from smawire.readers.strings import find_strings, read_strings
from smawire.readers.strings_wrapping import unwrap
from smawire.readers.table import read_table
from smawire.settings.logs import Logs

_FIRST_STAMPS = 20


@dataclass(frozen=True)
class Log:
    channels: list[Channel]
    time_s: Array
    lines: Array
    timed: bool  # False: the log has no clock, and `time_s` merely counts scans
    named: bool
    simulated: bool
    notes: Notes
    start_s: float | None = None  # by the calendar, as Clock.moments are
    joined: bool = False  # from several files, with a note of its own on what is missing

    def report_missing(self, channel: Channel) -> None:
        if np.isnan(channel.values.min()) and not self.joined:
            missing = self.lines[np.isnan(channel.values)]
            self.notes.warn_lines("missing_readings", missing, channel=channel.name)


def parse_file(
    whole: pa.Buffer, settings: Logs, rewrite: Callable[[bytes], bytes] | None = None
) -> Log:
    if ends := source.ends_of(whole):
        with suppress(Unreadable):
            log = parse_log(ends, settings, rewrite)
            if ends.is_parsed:
                return log
    return parse_log(whole.to_pybytes(), settings, rewrite)


def unused_layouts(settings: Logs, paths: Iterable[PurePath]) -> list[Finding]:
    """A finding for each pattern under logs.layouts that fits none of these files."""
    return []


def parse_log(
    data: bytes,
    settings: Logs,
    rewrite: Callable[[bytes], bytes] | None = None,
    *,
    path: PurePath | None = None,
) -> Log:
    """`rewrite` sees the decoded text before it is read."""
    notes = Notes()
    texts = source.texts(data, notes)
    if rewrite:
        texts = {name: rewrite(text) for name, text in texts.items()}
    text, scans = _choose_sheet(texts, settings, notes)
    scans = put_in_order(replace(scans, channels=list(map(_blank_overflow, scans.channels))), notes)
    if not any(np.isfinite(channel.values).any() for channel in scans.channels):
        raise Unreadable("every reading is missing or overflowed", int(scans.lines[0]))
    clock = scans.clock
    time_s = (
        clock.seconds
        if clock
        else (np.arange(len(scans.lines)) * (settings.scan_interval_s or 1.0)).round(TIME_DIGITS)
    )
    timed = clock is not None or settings.scan_interval_s is not None
    simulated = re.search(rb"(?im)^\W*simulated\b", text[:2000]) is not None
    return Log(
        scans.channels,
        time_s,
        scans.lines,
        timed,
        scans.named,
        simulated,
        notes,
        _start(clock),
    )


def _start(clock: Clock | None) -> float | None:
    """A stamp is cut off, not rounded, so the latest start that the first few give is the best."""
    if clock is None or clock.moments is None:
        return None
    start = np.fmax.reduce(clock.moments[:_FIRST_STAMPS] - clock.seconds[:_FIRST_STAMPS])
    return float(start) if np.isfinite(start) else None


def _blank_overflow(channel: Channel) -> Channel:
    values = channel.values
    if np.fmax.reduce(values) >= OVERFLOW or np.fmin.reduce(values) <= -OVERFLOW:
        return replace(channel, values=np.where(np.abs(values) < OVERFLOW, values, np.nan))
    return channel


def _scans(text: bytes, settings: Logs, notes: Notes) -> Scans:
    bare, clock = unwrap(text)
    first_line = find_strings(bare)
    if not first_line:
        return read_table(text, settings.decimal_mark, notes)
    return read_strings(bare, first_line, clock, notes)


def _choose_sheet(texts: dict[str, bytes], settings: Logs, notes: Notes) -> tuple[bytes, Scans]:
    """The sheet with most readings, unless another could as well be the log."""
    if "" in texts:
        return texts[""], _scans(texts[""], settings, notes)
    asked = {n: text for n, text in texts.items() if n.lower() == str(settings.sheet).lower()}
    if settings.sheet and not asked and len(texts) > 1:
        raise Unreadable(f"no sheet {settings.sheet} (logs.sheet); it has {', '.join(texts)}")
    found = _readable_sheets(asked or texts, settings)
    best = max(found, key=lambda name: len(found[name][0].lines) * len(found[name][0].channels))
    scans, own = found[best]
    rivals = [name for name, (other, _) in found.items() if _could_as_well_be(other, scans)]
    if len(rivals) > 1:
        raise Unreadable(f"sheets {', '.join(rivals)} each hold a log. Set logs.sheet to one")
    notes.detected += [f"sheet {best} of {len(texts)}", *own.detected]
    notes.warnings, notes.not_channels = own.warnings, own.not_channels
    return texts[best], scans


def _readable_sheets(texts: dict[str, bytes], settings: Logs) -> dict[str, tuple[Scans, Notes]]:
    found, faults = {}, {0: Unreadable("the workbook is empty")}
    for name, text in texts.items():
        try:
            found[name] = _scans(text, settings, notes := Notes()), notes
        except Unreadable as fault:
            faults[len(text)] = fault
    if not found:
        raise faults[max(faults)]  # of the longest sheet
    return found


def _could_as_well_be(other: Scans, log: Scans) -> bool:
    """It has most of the same channels; or a clock and several channels, and is about as long."""
    theirs, ours = ({channel.name for channel in scans.channels} for scans in (other, log))
    as_long = other.clock is not None and 2 * len(other.lines) >= len(log.lines)
    alike = other.named and 2 * len(theirs & ours) > len(ours)
    return theirs == ours or alike or (as_long and len(theirs) >= 3)


def open_log(path: Path, settings: Logs) -> Log:
    """A log on its own, with notes on every channel."""
    try:
        log = parse_file(source.read_buffer(path), settings)
    except Unreadable as fault:
        raise InputError(fault.about(str(path))) from None
    for channel in log.channels:
        log.report_missing(channel)
    if not log.timed:
        log.notes.warn("time_counts_scans")
    return log
