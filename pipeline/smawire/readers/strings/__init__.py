"""The format of Keithley reading strings: +4.69E+00VDC,+8179.250SECS,+46802RDNG#,101INTCHAN.

Their clock is called `meter`. A stamp that a script put before each line is called `computer`.
"""

from dataclasses import replace
from typing import NamedTuple

from smawire.readers.clock.choice import choose_clock, with_calendar
from smawire.readers.log import Clock, Notes, Scans, wrong_layout
from smawire.readers.strings.scans import scans_of
from smawire.readers.strings.start import find_strings, unwrap
from smawire.settings.logs import NONE, Layout

_FOR_TABLES = ("header_line", "clock_unit", "channel_column", "value_column")
_NOT_LETTERS = b'0123456789+-.,;:/| \t\r\n"'
_HEAD_BYTES = 4096
_TAIL_BYTES = 2048


class Parsed(NamedTuple):
    """What `guess` hands to `read`."""

    scans: Scans  # with the meter's clock, if it has one
    stamps: Clock | None  # the computer's


def guess(text: bytes, stated: Layout, notes: Notes) -> tuple[Layout, Parsed] | None:
    """Return the layout and the scans, or None if the text does not hold reading strings."""
    if not stated.format and _is_plainly_a_table(text):
        return None
    text, stamps = unwrap(text)
    guessed_line = find_strings(text)
    if not guessed_line and not stated.format:
        return None
    first_line = stated.first_line or guessed_line or 1
    notes.detected.append(f"reading strings from line {first_line}")
    if guessed_line:
        notes.skipped_by_layout(list(range(guessed_line, first_line)))
    scans = scans_of(text, first_line, notes)
    if stamps:
        stamps = stamps.rows(scans.lines - 1)
    clocks = [clock for clock in (scans.clock, stamps) if clock]
    _check(stated, [clock.name for clock in clocks], [channel.name for channel in scans.channels])
    chosen = choose_clock([c for c in clocks if stated.clock in (None, c.name)], stamps, notes)
    layout = stated.but(clock=chosen.name if chosen else NONE)
    return layout.filled(first_line=first_line), Parsed(scans, stamps)


def _check(stated: Layout, clocks: list[str], channels: list[str]) -> None:
    why = "this is read as reading strings. If it is a table, add format: table"
    for part in _FOR_TABLES:
        if (given := getattr(stated, part)) not in (None, NONE):
            raise wrong_layout(part, given, why, channels)
    if stated.clock not in (None, NONE, *clocks):
        why = f"the clock of these reading strings can be {' or '.join([*clocks, NONE])}"
        raise wrong_layout("clock", stated.clock, why, channels)


def read(parsed: Parsed, layout: Layout, notes: Notes) -> Scans:
    """Return the scans with the clock that the layout names."""
    for clock in (parsed.scans.clock, parsed.stamps):
        if clock and clock.name == layout.clock:
            return replace(parsed.scans, clock=with_calendar(clock, parsed.stamps))
    return replace(parsed.scans, clock=None)


def _is_plainly_a_table(text: bytes) -> bool:
    """Return whether the text ends without any letter, which every reading string has.

    This quick test saves most tables the search for reading strings.
    """
    if len(text) <= _HEAD_BYTES or b"#" in text[:_HEAD_BYTES]:
        return False
    return not text[-_TAIL_BYTES:].translate(None, delete=_NOT_LETTERS)
