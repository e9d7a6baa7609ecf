"""What every format delivers: scans of channels with a clock, notes, or a fault."""

from dataclasses import dataclass, field

import numpy as np

from smawire.model.findings import Finding, Topic
from smawire.phrases import counted, lines_text
from smawire.physics import Array
from smawire.readers.units import Unit
from smawire.settings.logs import as_yaml

DAY_S = 86400.0
TIME_DIGITS = 6  # so that a difference of stamps is 0.5, and not 0.49999999999
MAX_COLUMNS = 1000
TRANSPOSED = (
    "each scan seems to be a column, and smawire needs each to be a row. "
    "In Excel, copy the cells and use Paste Special, Transpose"
)
OVERFLOW = 1e30  # meters write ±9.9E37 for overflow, an open thermocouple or not-a-number
A_FEW_DO_NO_HARM = (
    "A few do no harm. If there are many, check the log with `smawire read LOG --plot`."
)
CUT_LINE = Topic("a last line cut short", "This does no harm, unless the copy is incomplete.")
NOT_SCANS = Topic("lines that are not whole scans", A_FEW_DO_NO_HARM)
UNREADABLE = Topic("unreadable readings", A_FEW_DO_NO_HARM)
DOUBTFUL_CLOCK = Topic(
    "a doubtful clock",
    "Drift and specific heat rest on the time: check it with `smawire read LOG`.",
)


class Unreadable(Exception):
    """Why a file cannot be read. The caller adds the file's name."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.line = line

    def about(self, name: str) -> str:
        return f"{name}, line {self.line}: {self}" if self.line else f"{name}: {self}"


class NoReadings(Unreadable):
    """A header with nothing under it: a run that was stopped before its first scan."""


class WrongLayout(Unreadable):
    """What is stated under logs.layouts does not fit the file."""


def wrong_layout(part: str, given: object, why: str, columns: list[str]) -> WrongLayout:
    found = f". The columns found are {', '.join(columns)}" if columns else ""
    return WrongLayout(f"logs.layouts has {part}: {given}, but {why}{found}")


@dataclass
class Notes:
    """What a reader worked out, and what it had to skip or mend."""

    detected: list[str] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)
    not_channels: list[str] = field(default_factory=list)  # a table's other columns
    pattern: str = "*"  # by which a layout would name the file

    def warn(self, kind: str, text: str, topic: Topic) -> None:
        self.warnings.append(Finding(kind, text, topic))

    def count(
        self, kind: str, lines: Array | list[int], noun: str, rest: str, topic: Topic
    ) -> None:
        """Warn of so many of `noun`, with their lines, if there are any."""
        if len(lines):
            where = lines_text(np.unique(lines)[:9])
            self.warn(kind, f"{counted(len(lines), noun)} {rest} ({where})", topic)

    def skipped_by_layout(self, lines: list[int]) -> None:
        rest = "of readings skipped, by first_line under logs.layouts"
        self.count("above_first_line", lines, "line", rest, Topic("readings that a layout skips"))

    def doubt(self, kind: str, text: str, topic: Topic, **guess: object) -> None:
        """Warn of a guess, and give the parts of a layout that would settle it."""
        lines = as_yaml(self.pattern, guess, one_line=True)
        advice = "To settle it, put this under logs.layouts, corrected if need be"
        self.warn(kind, f"{text}. {advice}: `{lines}`", topic)


@dataclass(frozen=True)
class Channel:
    name: str
    header: str  # as written, with its unit
    unit: Unit | None
    values: Array  # in `unit`; NaN where missing

    def in_base_unit(self) -> Array:
        if self.unit is None or self.unit == Unit(self.unit.base):
            return self.values
        values = np.asarray(self.unit.to_base(self.values))
        # To 13 digits of the largest, so that 295 K is 21.85 and not 21.850000000000023.
        largest = np.abs(values).max(initial=1e-9, where=np.isfinite(values))
        return values.round(12 - int(np.log10(largest + abs(self.unit.offset))))

    def rows(self, keep: Array | slice) -> "Channel":
        return Channel(self.name, self.header, self.unit, self.values[keep])


@dataclass(frozen=True)
class Clock:
    """Each row's time, as one clock in the file tells it."""

    name: str  # as a layout gives it
    seconds: Array  # NaN where unreadable
    wrap_s: float | None = None  # it returns to zero after this long
    # By the calendar, in seconds since 1970; or since midnight, where the file has no date.
    moments: Array | None = None

    def rows(self, keep: Array | slice) -> "Clock":
        moments = None if self.moments is None else self.moments[keep]
        return Clock(self.name, self.seconds[keep], self.wrap_s, moments)


@dataclass(frozen=True)
class Scans:
    """One row for each scan."""

    channels: list[Channel]
    lines: Array
    clock: Clock | None
    named: bool = True  # False: the channels are known by position alone

    def rows(self, keep: Array | slice) -> "Scans":
        channels = [channel.rows(keep) for channel in self.channels]
        return Scans(channels, self.lines[keep], self.clock and self.clock.rows(keep), self.named)


def check_width(columns: int, line: int | None = None) -> None:
    if columns > MAX_COLUMNS:
        raise Unreadable(
            f"{columns:,} columns or channels; the limit is {MAX_COLUMNS:,}. Or {TRANSPOSED}", line
        )
