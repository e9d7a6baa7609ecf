"""What every format delivers: scans of channels with a clock, notes on them, or an error."""

from dataclasses import dataclass, field, replace

import numpy as np

from smawire.model.findings import Finding, Topic
from smawire.phrases import counted, lines_text
from smawire.physics import Array
from smawire.readers.naming import ColumnName
from smawire.readers.units import Unit
from smawire.settings.logs import as_yaml

DAY_S = 86400.0
TIME_DIGITS = 6  # so that a difference of time stamps is 0.5, and not 0.49999999999
MAX_COLUMNS = 1000
OVERFLOW = 1e30  # meters write ±9.9E37 for an overflow, an open thermocouple or not-a-number
_SIGNIFICANT_DIGITS = 13  # of a converted reading, so that 295 K is 21.85 and not 21.85000000000002
_MOST_LINES_LISTED = 9

TRANSPOSED = (
    "each scan seems to be a column, and smawire needs each to be a row. "
    "In Excel, copy the cells and use Paste Special, Transpose"
)
A_FEW_DO_NO_HARM = (
    "A few do no harm. If there are many, check the log with `smawire read LOG --plot`."
)
CUT_LINE = Topic("a last line cut short", "This does no harm, unless the copy is incomplete.")
NOT_SCANS = Topic("lines that are not whole scans", A_FEW_DO_NO_HARM)
UNREADABLE = Topic("unreadable readings", A_FEW_DO_NO_HARM)
UNCERTAIN_CLOCK = Topic(
    "a clock that may be wrong",
    "The drift and the specific heat depend on the time. Check it with `smawire read LOG`.",
)
UNCERTAIN_TABLE = Topic(
    "columns that may be misread", "Check the channels of the log with `smawire read LOG`."
)
_SKIPPED_BY_LAYOUT = Topic("readings that a layout skips")


class Unreadable(Exception):
    """The cause for which a file cannot be read, and its line. The caller adds the file's name."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.line = line

    def about(self, name: str) -> str:
        """Return the whole message for the file of this name."""
        return f"{name}, line {self.line}: {self}" if self.line else f"{name}: {self}"


class EmptyFile(Unreadable):
    """The file holds nothing at all."""


class NoReadings(Unreadable):
    """The file has a header and nothing under it: the run was stopped before its first scan."""


class WrongLayout(Unreadable):
    """What is stated under logs.layouts does not fit the file."""


def wrong_layout(part: str, given: object, cause: str, columns: list[str]) -> WrongLayout:
    """Return the error that refuses one part of a stated layout, and lists the file's columns."""
    message = f"logs.layouts has {part}: {given}, but {cause}"
    if columns:
        message += f". The columns found are {', '.join(columns)}"
    return WrongLayout(message)


@dataclass
class Notes:
    """What a reader worked out about a file, and what it had to skip or mend."""

    detected: list[str] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)
    not_channels: list[str] = field(default_factory=list)  # the headers of a table's other columns
    pattern: str = "*"  # by which a layout would name the file
    encoding: str | None = None  # of a text file, if it is stated or is worth stating

    def warn(self, kind: str, text: str, topic: Topic) -> None:
        """Add a warning."""
        self.warnings.append(Finding(kind, text, topic))

    def count(
        self, kind: str, lines: Array | list[int], noun: str, rest: str, topic: Topic
    ) -> None:
        """Add a warning such as "2 scans skipped (lines 7, 9)", unless `lines` is empty.

        In that example `noun` is "scan" and `rest` is "skipped".
        """
        if len(lines):
            where = lines_text(np.unique(lines)[:_MOST_LINES_LISTED])
            self.warn(kind, f"{counted(len(lines), noun)} {rest} ({where})", topic)

    def skipped_by_layout(self, lines: list[int]) -> None:
        """Note that these lines hold readings, which a stated `first_line` leaves out."""
        rest = "of readings skipped, by first_line under logs.layouts"
        self.count("above_first_line", lines, "line", rest, _SKIPPED_BY_LAYOUT)

    def warn_of_guess(self, kind: str, text: str, topic: Topic, **parts: object) -> None:
        """Add a warning about a guess, with the `parts` of a layout that would settle it."""
        lines = as_yaml(self.pattern, parts, one_line=True)
        advice = "To settle it, put this under logs.layouts, and correct it if it is wrong"
        self.warn(kind, f"{text}. {advice}: `{lines}`", topic)


@dataclass(frozen=True)
class Channel:
    """The readings of one quantity, with one value for each scan."""

    name: str
    header: str  # as written, with its unit
    unit: Unit | None
    values: Array  # in `unit`; NaN where missing
    # The number, from 1, of a table's column that holds just this channel.
    column: int | None = None

    def in_base_unit(self) -> Array:
        """Return the values in V, A, °C or Pa, or as they were written if no unit is known."""
        if self.unit is None or self.unit.is_base:
            return self.values
        values = np.asarray(self.unit.to_base(self.values))
        largest = np.abs(values).max(initial=1e-9, where=np.isfinite(values))
        whole_digits = int(np.log10(largest + abs(self.unit.offset))) + 1
        return values.round(_SIGNIFICANT_DIGITS - whole_digits)

    def rows(self, keep: Array | slice) -> "Channel":
        """Return a copy with only these scans."""
        return replace(self, values=self.values[keep])


@dataclass(frozen=True)
class Clock:
    """The time of each row, as one clock in the file tells it."""

    name: str  # as a layout gives it
    seconds: Array  # NaN where unreadable
    wrap_s: float | None = None  # the clock returns to zero after this long
    # The time by the calendar, in seconds since 1970; or since midnight, if the file has no date.
    moments: Array | None = None

    def rows(self, keep: Array | slice) -> "Clock":
        """Return a copy with only these rows."""
        moments = None if self.moments is None else self.moments[keep]
        return Clock(self.name, self.seconds[keep], self.wrap_s, moments)


@dataclass(frozen=True)
class Scans:
    """A file's channels, with the line and the time of each scan."""

    channels: list[Channel]
    lines: Array
    clock: Clock | None
    named: bool = True  # False if the channels are known only by their position
    columns: list[ColumnName] = field(default_factory=list)  # all those of a table

    def rows(self, keep: Array | slice) -> "Scans":
        """Return a copy with only these scans."""
        return replace(
            self,
            channels=[channel.rows(keep) for channel in self.channels],
            lines=self.lines[keep],
            clock=self.clock.rows(keep) if self.clock else None,
        )


def check_width(columns: int, line: int | None = None) -> None:
    """Raise `Unreadable` if a file has more columns or channels than any log should have."""
    if columns > MAX_COLUMNS:
        raise Unreadable(
            f"{columns:,} columns or channels; the limit is {MAX_COLUMNS:,}. Or {TRANSPOSED}", line
        )
