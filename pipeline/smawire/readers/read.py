"""Any supported file as a log: the one way in, for the pipeline, `smawire read` and notebooks."""

import re
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePath
from typing import Any, Protocol

import numpy as np

from smawire.errors import InputError
from smawire.model.findings import Finding, Topic
from smawire.physics import Array
from smawire.readers import source, strings, table
from smawire.readers.channel_units import units_of, with_units
from smawire.readers.clock.order import put_in_order
from smawire.readers.log import (
    A_FEW_DO_NO_HARM,
    OVERFLOW,
    Channel,
    Clock,
    NoReadings,
    Notes,
    Scans,
    Unreadable,
    WrongLayout,
)
from smawire.settings.logs import NONE, Layout, Logs, as_yaml, pattern_of


class Format(Protocol):
    """A module with two functions. Stated units, overflow and the scans' order are seen to here."""

    def guess(self, text: bytes, stated: Layout, notes: Notes) -> tuple[Layout, Any] | None:
        """The stated layout made whole, and the text cut up for `read`; None for another format.

        Follow each part that is stated, or refuse it with `wrong_layout`, as strings/ does.
        """

    def read(self, parsed: Any, layout: Layout, notes: Notes) -> Scans: ...


# To add a format, write its module and list it here, before `table`, which takes any text.
FORMATS: dict[str, Format] = {"strings": strings, "table": table}

_FIRST_STAMPS = 20
_MISSING = Topic("missing readings", A_FEW_DO_NO_HARM)
_NO_CLOCK = Topic("no clock", "Drift cannot be judged without one.")
_UNUSED = Topic("a layout for no file", "Correct its name, or remove it.")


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
    layout: Layout = field(default_factory=Layout)  # by which it was read

    def report_missing(self, channel: Channel) -> None:
        if np.isnan(channel.values.min()) and not self.joined:
            lines, rest = self.lines[np.isnan(channel.values)], f"in {channel.name}"
            self.notes.count(
                "missing_readings", lines, "missing or overflowed reading", rest, _MISSING
            )

    def report_no_clock(self) -> None:
        if self.timed:
            return
        text = "no usable time was found, so time_s counts scans; set logs.scan_interval_s"
        rising = [c.header for c in self.channels if not c.unit and np.all(np.diff(c.values) > 0)]
        if rising and self.named and self.layout.format == "table":
            text += f", unless {rising[0]} is the clock"
            self.notes.warn_of_guess("no_clock", text, _NO_CLOCK, clock=rising[0], clock_unit="s")
        else:
            self.notes.warn("no_clock", f"{text}, or state a clock under logs.layouts", _NO_CLOCK)


def open_log(path: Path, settings: Logs) -> Log:
    """A log on its own, with notes on every channel."""
    try:
        log = _by_excerpt(path, settings) or parse_log(source.read_bytes(path), settings, path=path)
    except Unreadable as fault:
        raise InputError(fault.about(str(path))) from None
    for channel in log.channels:
        log.report_missing(channel)
    log.report_no_clock()
    return log


def _by_excerpt(path: Path, settings: Logs) -> Log | None:
    """A large table, if reading its excerpt leads on to all of its lines. No other format does."""
    with suppress(Unreadable, OSError):
        if excerpt := source.excerpt_of(path):
            log = parse_log(excerpt, settings, path=path)
            is_whole = log.layout.format == "table" and log.lines.max() > excerpt.count(b"\n")
            return log if is_whole else None
    return None


def parse_log(
    data: bytes,
    settings: Logs,
    rewrite: Callable[[bytes], bytes] | None = None,
    *,
    path: PurePath | None = None,
    decoded: bool = False,
) -> Log:
    """`path` chooses the stated layout. `rewrite` sees the decoded text before it is read."""
    notes = Notes(pattern=pattern_of(path))
    notes.detected += [
        f"the layout stated for {pattern}" for pattern in settings.patterns_for(path)
    ]
    stated = settings.layout_of(path).filled(
        sheet=settings.sheet, decimal_mark=settings.decimal_mark
    )
    texts = source.texts(data, notes, None if decoded else stated.encoding)
    if rewrite:
        texts = {name: rewrite(text) for name, text in texts.items()}
    if "" in texts:
        return _read_or_blame(texts[""], stated.but(sheet=None), settings, notes)
    return _best_sheet(texts, stated, settings, notes)


def unused_layouts(settings: Logs, paths: Collection[PurePath]) -> list[Finding]:
    """A finding for each pattern under logs.layouts that fits none of these files."""
    used = {pattern for path in paths for pattern in settings.patterns_for(path)}
    return [
        Finding("unused_layout", f"logs.layouts has {pattern}, which fits no file", _UNUSED)
        for pattern in settings.layouts
        if pattern not in used
    ]


def _read(text: bytes, stated: Layout, settings: Logs, notes: Notes) -> Log:
    """The two steps, in the first format that takes the text."""
    for name, module in FORMATS.items():
        if stated.format in (None, name) and (guessed := module.guess(text, stated, notes)):
            layout, parsed = guessed
            scans = module.read(parsed, layout, notes)
            return _finished(scans, layout.filled(format=name), text, settings, notes)
    raise Unreadable(f"it is not in that format; the formats are {', '.join(FORMATS)}")


def _finished(scans: Scans, layout: Layout, text: bytes, settings: Logs, notes: Notes) -> Log:
    """What is done alike for every format."""
    if scans.clock:
        unit = f", in {layout.clock_unit}" if layout.clock_unit else ""
        notes.detected.append(f"time from {scans.clock.name}{unit}")
    channels = with_units(list(map(_blank_overflow, scans.channels)), layout, notes)
    scans = put_in_order(replace(scans, channels=channels), notes)
    if all(np.isnan(c.values[0]) and np.isnan(c.values).all() for c in scans.channels):
        raise Unreadable("every reading is missing or overflowed", int(scans.lines[0]))
    clock, interval_s = scans.clock, layout.scan_interval_s or settings.scan_interval_s
    return Log(
        scans.channels,
        clock.seconds if clock else (np.arange(len(scans.lines)) * (interval_s or 1.0)).round(9),
        scans.lines,
        timed=bool(clock or interval_s),
        named=scans.named,
        simulated=re.search(rb"(?im)^\W*simulated\b", text[:2000]) is not None,
        notes=notes,
        start_s=_start(clock),
        layout=layout.but(units=units_of(channels)),
    )


def _read_or_blame(text: bytes, stated: Layout, settings: Logs, notes: Notes) -> Log:
    """If it can be read by a guess but not as stated, the fault is the layout's."""
    try:
        return _read(text, stated, settings, notes)
    except Unreadable as fault:
        if not _cutting(stated) or isinstance(fault, NoReadings | WrongLayout):
            raise
        cause = f"logs.layouts has {_cutting(stated)}, but {fault}"
        try:
            log = _read(text, Layout(decimal_mark=stated.decimal_mark), settings, Notes())
        except Unreadable:
            raise Unreadable(cause, fault.line) from None
    columns = ", ".join([*log.notes.not_channels, *(channel.header for channel in log.channels)])
    raise WrongLayout(f"{cause}. With {_cutting(log.layout)}, the columns found are {columns}")


def _cutting(layout: Layout) -> str:
    """The parts by which the text is cut into columns."""
    parts = ("format", "separator", "header_line", "first_line")
    return ", ".join(f"{part}: {given}" for part, given in layout.parts().items() if part in parts)


def _best_sheet(texts: dict[str, bytes], stated: Layout, settings: Logs, notes: Notes) -> Log:
    """The sheet with most readings, unless another could as well be the log."""
    asked = {n: text for n, text in texts.items() if n.lower() == str(stated.sheet).lower()}
    if stated.sheet and not asked and len(texts) > 1:
        raise Unreadable(
            f"no sheet {stated.sheet} (logs.sheet or logs.layouts); it has {', '.join(texts)}"
        )
    found, faults = {}, {0: Unreadable("the workbook is empty")}
    for name, text in (asked or texts).items():
        own = Notes([*notes.detected, f"sheet {name} of {len(texts)}"], pattern=notes.pattern)
        try:
            found[name] = _read_or_blame(
                text, stated.but(sheet=name, separator=None), settings, own
            )
        except Unreadable as fault:
            faults[len(text)] = fault
    if not found:
        raise faults[max(faults)]  # of the longest sheet
    best = max(found.values(), key=lambda log: len(log.lines) * len(log.channels))
    rivals = [name for name, other in found.items() if _could_as_well_be(other, best)]
    if len(rivals) > 1:
        raise Unreadable(
            f"sheets {', '.join(rivals)} each hold a log. Set logs.sheet to one, or put this "
            f"under logs.layouts: `{as_yaml(notes.pattern, {'sheet': best.layout.sheet}, True)}`"
        )
    return replace(best, layout=best.layout.but(separator=None))


def _could_as_well_be(other: Log, log: Log) -> bool:
    """It has most of the same channels; or a clock and several channels, and is about as long."""
    theirs, ours = ({channel.name for channel in one.channels} for one in (other, log))
    as_long = other.layout.clock != NONE and 2 * len(other.lines) >= len(log.lines)
    alike = other.named and 2 * len(theirs & ours) > len(ours)
    return theirs == ours or alike or (as_long and len(theirs) >= 3)


def _blank_overflow(channel: Channel) -> Channel:
    values = channel.values
    if np.fmax.reduce(values) >= OVERFLOW or np.fmin.reduce(values) <= -OVERFLOW:
        return replace(channel, values=np.where(np.abs(values) < OVERFLOW, values, np.nan))
    return channel


def _start(clock: Clock | None) -> float | None:
    """A stamp is cut off, not rounded, so the latest start that the first few give is the best."""
    if clock is None or clock.moments is None:
        return None
    start = np.fmax.reduce(clock.moments[:_FIRST_STAMPS] - clock.seconds[:_FIRST_STAMPS])
    return float(start) if np.isfinite(start) else None
