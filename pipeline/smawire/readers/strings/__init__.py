"""Keithley reading strings: +4.69E+00VDC,+8179.250SECS,+46802RDNG#,101INTCHAN.

Their clock is `meter`, or `computer` for a stamp that a script put before each line.
"""

from dataclasses import replace

from smawire.readers.clock.choice import by_calendar, choose_clock
from smawire.readers.log import Clock, Notes, Scans, wrong_layout
from smawire.readers.strings.scans import scans_of
from smawire.readers.strings.start import find_strings, unwrap
from smawire.settings.logs import NONE, Layout

Parsed = tuple[Scans, Clock | None]  # with the computer's stamps

_FOR_TABLES = ("header_line", "clock_unit", "channel_column", "value_column")
_FIGURES = b'0123456789+-.,;:/| \t\r\n"'
_HEAD = 1 << 12


def guess(text: bytes, stated: Layout, notes: Notes) -> tuple[Layout, Parsed] | None:
    # Every reading has a letter, so this spares most tables the search.
    is_figures = len(text) > _HEAD and not text[-_HEAD // 2 :].translate(None, _FIGURES)
    if is_figures and not (stated.format or b"#" in text[:_HEAD]):
        return None
    text, stamps = unwrap(text)
    if not ((found := find_strings(text)) or stated.format):
        return None
    first_line = stated.first_line or found or 1
    notes.detected.append(f"reading strings from line {first_line}")
    notes.skipped_by_layout(list(range(found or first_line, first_line)))
    scans = scans_of(text, first_line, notes)
    stamps = stamps and stamps.rows(scans.lines - 1)
    clocks = [clock for clock in (scans.clock, stamps) if clock]
    _check(stated, [clock.name for clock in clocks], [channel.name for channel in scans.channels])
    chosen = choose_clock([c for c in clocks if stated.clock in (None, c.name)], stamps, notes)
    layout = stated.but(clock=chosen.name if chosen else NONE)
    return layout.filled(first_line=first_line), (scans, stamps)


def _check(stated: Layout, clocks: list[str], channels: list[str]) -> None:
    why = "this is read as reading strings. If it is a table, add format: table"
    for part in _FOR_TABLES:
        if (given := getattr(stated, part)) not in (None, NONE):
            raise wrong_layout(part, given, why, channels)
    if stated.clock not in (None, NONE, *clocks):
        why = f"the clock of these reading strings can be {' or '.join([*clocks, NONE])}"
        raise wrong_layout("clock", stated.clock, why, channels)


def read(parsed: Parsed, layout: Layout, notes: Notes) -> Scans:
    scans, stamps = parsed
    clock = next((c for c in (scans.clock, stamps) if c and c.name == layout.clock), None)
    return replace(scans, clock=clock and by_calendar(clock, stamps))
