"""Read any supported file as a log. The pipeline, `smawire read` and notebooks all come here."""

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
from smawire.readers.channel_units import units_of
from smawire.readers.clock.order import put_in_order
from smawire.readers.log import (
    A_FEW_DO_NO_HARM,
    OVERFLOW,
    Channel,
    Clock,
    EmptyFile,
    NoReadings,
    Notes,
    Scans,
    Unreadable,
    WrongLayout,
    wrong_layout,
)
from smawire.readers.stated import check_followed, with_units, without_skipped
from smawire.settings.logs import NONE, Layout, Logs, as_yaml, pattern_of


class Format(Protocol):
    """A module with two functions.

    A format need not see to `skip`, `units`, overflows or the order of the scans.
    """

    def guess(self, text: bytes, stated: Layout, notes: Notes) -> tuple[Layout, Any] | None:
        """Return the layout of the text, and the text cut up for `read`; None for another format.

        Follow what is stated where that is possible. Put in the layout only what was really used,
        because stated.py refuses each stated part that differs from it.
        """

    def read(self, parsed: Any, layout: Layout, notes: Notes) -> Scans:
        """Return the scans, from the two results of `guess`."""


# To add a format, write its module and list it here before `table`, which takes any text.
FORMATS: dict[str, Format] = {"strings": strings, "table": table}

_CONVERT_IT = 'To turn any log into a CSV that is always read, see "Any other file" in docs/logs.md'
_PARTS_THAT_CUT = ("format", "separator", "header_line", "first_line")  # the text into columns
_SIMULATED = re.compile(rb"(?im)^\W*simulated\b")
_TITLE_BYTES = 2000
_STAMPS_FOR_START = 20
_LEAST_CHANNELS_OF_A_RUN = 3
_MISSING = Topic("missing readings", A_FEW_DO_NO_HARM)
_NO_CLOCK = Topic("no clock", "The drift of the temperature cannot be judged without a clock.")
_UNUSED = Topic("a layout for no file", "Correct its pattern, or remove it.")


@dataclass(frozen=True)
class Log:
    """One log as it was understood. Each array has one entry for each scan, oldest first."""

    channels: list[Channel]
    time_s: Array  # from zero
    lines: Array  # of the file, from 1
    timed: bool  # False if the log has no clock, so that `time_s` only counts the scans
    named: bool  # False if the channels are known only by their position
    simulated: bool
    notes: Notes
    start_s: float | None = None  # by the calendar, as Clock.moments are
    joined: bool = False  # from several files, with a note of its own on what is missing
    layout: Layout = field(default_factory=Layout)  # by which it was read

    def report_missing(self, channel: Channel) -> None:
        """Add a warning to the notes if this channel lacks some readings."""
        if np.isnan(channel.values.min()) and not self.joined:
            lines = self.lines[np.isnan(channel.values)]
            noun = "missing or overflowed reading"
            self.notes.count("missing_readings", lines, noun, f"in {channel.name}", _MISSING)

    def report_no_clock(self) -> None:
        """Add a warning to the notes if there is no clock. It names a channel that may be one."""
        if self.timed:
            return
        text = "no usable time was found, so time_s counts scans; set logs.scan_interval_s"
        rising = [
            channel.header
            for channel in self.channels
            if channel.column and not channel.unit and np.all(np.diff(channel.values) > 0)
        ]
        if rising and self.named:
            text += f", unless {rising[0]} is the clock"
            self.notes.warn_of_guess("no_clock", text, _NO_CLOCK, clock=rising[0], clock_unit="s")
        else:
            self.notes.warn("no_clock", f"{text}, or state a clock under logs.layouts", _NO_CLOCK)


@dataclass(frozen=True)
class _Sheet:
    """The text of a file, or of one sheet of a workbook."""

    text: bytes  # in UTF-8
    name: str | None = None  # None for a text file
    encoding: str | None = None  # of a text file, as a layout would state it


def open_log(path: Path, settings: Logs) -> Log:
    """Return the log in this file, with warnings for missing readings and a missing clock.

    Raise `InputError`, with the file's name, if it cannot be read.
    """
    try:
        log = _read_by_excerpt(path, settings)
        if log is None:
            log = parse_log(source.read_bytes(path), settings, path=path)
    except Unreadable as fault:
        raise InputError(fault.about(str(path))) from None
    for channel in log.channels:
        log.report_missing(channel)
    log.report_no_clock()
    return log


def _read_by_excerpt(path: Path, settings: Logs) -> Log | None:
    """Return a large and regular table, read the quick way; or None for any other file."""
    with suppress(Unreadable, OSError):
        if excerpt := source.excerpt_of(path):
            log = parse_log(excerpt, settings, path=path)
            # Only a table that needs no mending goes on from the excerpt to the whole file.
            if log.layout.format == "table" and log.lines.max() > excerpt.count(b"\n"):
                return log
    return None


def parse_log(
    data: bytes,
    settings: Logs,
    rewrite: Callable[[bytes], bytes] | None = None,
    *,
    path: PurePath | None = None,
    decoded: bool = False,
) -> Log:
    """Return the log in these bytes, or raise `Unreadable`.

    `path` only chooses the stated layout. `rewrite` may change the UTF-8 text before it is read.
    `decoded` says that the caller has already turned the text into UTF-8.
    """
    notes = Notes(pattern=pattern_of(path))
    for pattern in settings.patterns_for(path):
        notes.detected.append(f"the layout stated for {pattern}")
    stated = settings.layout_of(path)
    if decoded and not source.is_workbook(data):
        stated = stated.but(encoding=None)
    try:
        texts = source.texts(data, notes, stated.encoding)
        if rewrite:
            texts = {name: rewrite(text) for name, text in texts.items()}
        if "" not in texts:
            return _read_best_sheet(texts, stated, settings, notes)
        sheet = _Sheet(texts[""], encoding=notes.encoding)
        return _read_or_blame_layout(sheet, stated, settings, notes)
    except (EmptyFile, NoReadings, WrongLayout):
        raise
    except Unreadable as fault:
        raise Unreadable(f"{fault}. {_CONVERT_IT}", fault.line) from None


def unused_layouts(settings: Logs, paths: Collection[PurePath]) -> list[Finding]:
    """Return a warning for each pattern under logs.layouts that fits none of these files."""
    used = {pattern for path in paths for pattern in settings.patterns_for(path)}
    return [
        Finding("unused_layout", f"logs.layouts has {pattern}, which fits no file", _UNUSED)
        for pattern in settings.layouts
        if pattern not in used
    ]


def _read(sheet: _Sheet, stated: Layout, settings: Logs, notes: Notes) -> Log:
    """Return the log, read in the first format that takes the text; or raise `Unreadable`."""
    for_format = stated.filled(decimal_mark=settings.decimal_mark)
    if sheet.name is not None:
        for_format = for_format.but(separator=None)
    for name, module in FORMATS.items():
        if stated.format not in (None, name):
            continue
        if guessed := module.guess(sheet.text, for_format, notes):
            used, parsed = guessed
            scans = module.read(parsed, used, notes)
            clock_name = scans.clock.name if scans.clock else NONE
            used = used.but(
                format=name, sheet=sheet.name, encoding=sheet.encoding, clock=clock_name
            )
            if sheet.name is not None:
                used = used.but(separator=None)  # its tabs are not the workbook's own
            check_followed(stated, used, scans)
            return _as_log(scans, stated, used, sheet.text, settings, notes)
    raise Unreadable(f"it is not in that format; the formats are {', '.join(FORMATS)}")


def _as_log(
    scans: Scans, stated: Layout, used: Layout, text: bytes, settings: Logs, notes: Notes
) -> Log:
    """Return the scans of any format as a log: with units, in order, and timed from zero.

    `stated` is the user's layout, and `used` the one that the format followed. The file's `text`
    is searched only for a title that says "simulated".
    """
    if scans.clock:
        unit = f", in {used.clock_unit}" if used.clock_unit else ""
        notes.detected.append(f"time from {scans.clock.name}{unit}")
    scans = without_skipped(scans, stated, used)
    scans = replace(scans, channels=[_without_overflows(channel) for channel in scans.channels])
    scans = with_units(scans, stated, used, notes)
    scans = put_in_order(scans, notes)
    if all(_is_all_missing(channel) for channel in scans.channels):
        raise Unreadable("every reading is missing or overflowed", int(scans.lines[0]))
    used = used.filled(skip=stated.skip, scan_interval_s=stated.scan_interval_s)
    interval_s = used.scan_interval_s or settings.scan_interval_s
    if scans.clock:
        time_s = scans.clock.seconds
    else:
        time_s = (np.arange(len(scans.lines)) * (interval_s or 1.0)).round(9)
    return Log(
        scans.channels,
        time_s,
        scans.lines,
        timed=bool(scans.clock or interval_s),
        named=scans.named,
        simulated=_SIMULATED.search(text[:_TITLE_BYTES]) is not None,
        notes=notes,
        start_s=_start_s(scans.clock),
        layout=used.but(units=units_of(scans.channels)),
    )


def _read_or_blame_layout(sheet: _Sheet, stated: Layout, settings: Logs, notes: Notes) -> Log:
    """Return the log. If it can be read by a guess but not as stated, raise `WrongLayout`."""
    try:
        return _read(sheet, stated, settings, notes)
    except (NoReadings, WrongLayout):
        raise
    except Unreadable as fault:
        if not _cutting_parts_text(stated):
            raise
        cause = f"logs.layouts has {_cutting_parts_text(stated)}, but {fault}"
        default_mark = {"decimal_mark": stated.decimal_mark or settings.decimal_mark}
        try:
            log = _read(sheet, Layout(), settings.model_copy(update=default_mark), Notes())
        except Unreadable:
            raise Unreadable(cause, fault.line) from None
    columns = ", ".join(log.notes.not_channels + [channel.header for channel in log.channels])
    raise WrongLayout(
        f"{cause}. With {_cutting_parts_text(log.layout)}, the columns found are {columns}"
    )


def _cutting_parts_text(layout: Layout) -> str:
    """Return the known parts by which the text is cut into columns, as "separator: tab, ..."."""
    parts = layout.parts()
    return ", ".join(f"{part}: {parts[part]}" for part in _PARTS_THAT_CUT if part in parts)


def _read_best_sheet(texts: dict[str, bytes], stated: Layout, settings: Logs, notes: Notes) -> Log:
    """Return the log on the sheet that is asked for, or else on the one with most readings.

    Raise `Unreadable` if another sheet could as well be the log.
    """
    logs = {}
    faults = {}
    for name in _sheets_to_try(list(texts), stated, settings):
        detected = [*notes.detected, f"sheet {name} of {len(texts)}"]
        sheet_notes = Notes(detected, pattern=notes.pattern)
        try:
            sheet = _Sheet(texts[name], name)
            logs[name] = _read_or_blame_layout(sheet, stated, settings, sheet_notes)
        except Unreadable as fault:
            faults[name] = fault
    if not logs:
        raise faults[max(faults, key=lambda name: len(texts[name]))]
    best = max(logs.values(), key=lambda log: len(log.lines) * len(log.channels))
    rivals = [name for name, log in logs.items() if _could_as_well_be_the_log(log, best)]
    if len(rivals) > 1:
        lines = as_yaml(notes.pattern, {"sheet": best.layout.sheet}, one_line=True)
        raise Unreadable(
            f"sheets {', '.join(rivals)} each hold a log. Set logs.sheet to one, or put this "
            f"under logs.layouts: `{lines}`"
        )
    return best


def _sheets_to_try(names: list[str], stated: Layout, settings: Logs) -> list[str]:
    """Return the sheet that the layout or logs.sheet asks for, or else all the sheets."""
    if not names:
        raise EmptyFile("the workbook is empty")
    wanted = stated.sheet or settings.sheet
    if not wanted:
        return names
    if asked_for := [name for name in names if name.lower() == wanted.lower()]:
        return asked_for
    if stated.sheet:
        cause = f"there is no sheet {wanted}; the workbook has {', '.join(names)}"
        raise wrong_layout("sheet", wanted, cause, [])
    if len(names) > 1:
        raise Unreadable(f"there is no sheet {wanted} (logs.sheet); it has {', '.join(names)}")
    return names


def _could_as_well_be_the_log(other: Log, best: Log) -> bool:
    """Return whether another sheet has most of the same channels, or is a run of similar length."""
    other_names = {channel.name for channel in other.channels}
    best_names = {channel.name for channel in best.channels}
    if other_names == best_names:
        return True
    if other.named and 2 * len(other_names & best_names) > len(best_names):
        return True
    is_a_run = other.layout.clock != NONE and len(other_names) >= _LEAST_CHANNELS_OF_A_RUN
    return is_a_run and 2 * len(other.lines) >= len(best.lines)


def _without_overflows(channel: Channel) -> Channel:
    """Return the channel with NaN for each reading such as 9.9E37."""
    values = channel.values
    if np.fmax.reduce(values) >= OVERFLOW or np.fmin.reduce(values) <= -OVERFLOW:
        return replace(channel, values=np.where(np.abs(values) < OVERFLOW, values, np.nan))
    return channel


def _is_all_missing(channel: Channel) -> bool:
    # The first value nearly always settles it, which saves a pass over a large log.
    return bool(np.isnan(channel.values[0]) and np.isnan(channel.values).all())


def _start_s(clock: Clock | None) -> float | None:
    """Return the calendar time of the first scan, or None if the clock does not tell it."""
    if clock is None or clock.moments is None:
        return None
    starts_s = clock.moments[:_STAMPS_FOR_START] - clock.seconds[:_STAMPS_FOR_START]
    # A stamp is cut off and not rounded, so the latest of these estimates is the best.
    start_s = np.fmax.reduce(starts_s)
    return float(start_s) if np.isfinite(start_s) else None
