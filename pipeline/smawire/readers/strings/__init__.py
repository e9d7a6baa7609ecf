"""The format of Keithley reading strings: +4.69E+00VDC,+8179.250SECS,+46802RDNG#,101INTCHAN.

Their clock is called `meter`. A stamp that a script put before each line is called `computer`.
"""

from dataclasses import replace
from typing import NamedTuple

from smawire.readers.clock.choice import choose_clock, with_calendar
from smawire.readers.log import Clock, Notes, Scans, Unreadable, wrong_layout
from smawire.readers.strings.scans import has_decimal_commas, scans_of
from smawire.readers.strings.start import find_strings, unwrap
from smawire.settings.logs import NONE, SEPARATORS, Layout

_SEPARATORS = ("semicolon", "tab", "comma")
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
    text, stamps = unwrap(text)  # the stamps are the computer's time for each line, or None
    guessed_line = find_strings(text)
    if not guessed_line and not stated.format:
        return None
    first_line = stated.first_line or guessed_line or 1
    notes.detected.append(f"reading strings from line {first_line}")
    if guessed_line:
        notes.skipped_by_layout(list(range(guessed_line, first_line)))
    pieces = text.split(b"\n", first_line - 1)
    if len(pieces) < first_line:
        raise Unreadable(f"the file has only {len(pieces)} lines")
    strings = pieces[-1]
    scans = scans_of(strings, first_line, notes)
    if stamps:
        stamps = stamps.rows(scans.lines - 1)
    parsed = Parsed(scans, stamps)
    head = strings[:_HEAD_BYTES]
    layout = Layout.model_construct(
        separator=_separator_used(head, stated),
        decimal_mark="comma" if has_decimal_commas(head) else "point",
        first_line=first_line,
        clock=_name_of_clock(parsed, stated, notes),
    )
    return layout, parsed


def _separator_used(head: bytes, stated: Layout) -> str | None:
    """Return the name of the separator between the elements. It is the stated one, if that fits."""
    if has_decimal_commas(head):
        head = head.replace(b",", b".")
    present = [name for name in _SEPARATORS if SEPARATORS[name].encode() in head]
    if not present or stated.separator in present:
        return stated.separator
    return present[0]


def _name_of_clock(parsed: Parsed, stated: Layout, notes: Notes) -> str:
    """Return "meter", "computer" or "none": as it is stated, or else the better clock."""
    clocks = [clock for clock in (parsed.scans.clock, parsed.stamps) if clock]
    if not stated.clock:
        chosen = choose_clock(clocks, parsed.stamps, notes)
        return chosen.name if chosen else NONE
    names = [*(clock.name for clock in clocks), NONE]
    if stated.clock.lower() not in names:
        cause = f"the clock of these reading strings can be {' or '.join(names)}"
        channels = [channel.name for channel in parsed.scans.channels]
        raise wrong_layout("clock", stated.clock, cause, channels)
    return stated.clock.lower()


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
