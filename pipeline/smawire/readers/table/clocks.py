"""Choose the clock of a table, and read it as seconds.

A count is a column of plain numbers, such as elapsed seconds. A stamp is a date or a time of day.
"""

import re

from smawire.readers.cells import NUMBER, TIME
from smawire.readers.clock.choice import agree, choose_clock, fault_of, with_calendar
from smawire.readers.clock.counts import CLOCK_UNITS, HHMMSS, counted_clock, guess_unit
from smawire.readers.log import UNCERTAIN_CLOCK, Clock, Notes
from smawire.readers.naming import find_columns
from smawire.readers.table.columns import Column, Table
from smawire.readers.table.fractions import fraction_unit_s, with_fractions
from smawire.readers.table.stamp_columns import stamp_of
from smawire.readers.table.time_columns import (
    even_step,
    may_be_a_ramp,
    row_counter,
    time_columns,
    unit_in_header,
)
from smawire.readers.units import parse_unit, unit_name
from smawire.settings.logs import NONE, Layout

_MOST_COUNTS_COMPARED = 2


def guess_clock(table: Table, layout: Layout, notes: Notes, typed: bool) -> Layout:
    """Return the layout with its `clock` and `clock_unit` decided.

    A `typed` table was written by hand, and its times are taken as they stand, with no check.
    """
    if layout.clock == NONE:
        return layout
    if stated_column := table.column_for(layout, "clock"):
        is_count = stated_column.kind == NUMBER
        unit = _unit_of_count(table, stated_column, layout, notes, typed) if is_count else None
        return layout.but(clock=table.label(stated_column), clock_unit=unit)

    stamp = stamp_of(table, None)
    counts = _likeliest_counts(table, layout, stamp)
    if layout.scan_interval_s and counts == [row_counter(table)]:
        # The stated interval shows that the counter does not count seconds.
        return layout.but(clock=NONE, skip=[*layout.skip, table.label(counts[0])])
    clocks = []
    unit_by_clock = {}
    for column in counts:
        unit = _unit_of_count(table, column, layout, notes, typed)
        clocks.append(_clock_of_count(table, column, unit))
        unit_by_clock[table.label(column)] = unit
    if stamp:
        clocks.append(stamp)
    chosen = next(iter(clocks), None) if typed else choose_clock(clocks, stamp, notes)
    name = chosen.name if chosen else NONE
    layout = layout.but(clock=name, clock_unit=unit_by_clock.get(name))
    if not table.named and not typed and layout.clock_unit:
        _warn_of_unnamed_count(table, layout, notes)
    return layout


def _warn_of_unnamed_count(table: Table, layout: Layout, notes: Notes) -> None:
    """Warn if the count that times a table without a header could be something else."""
    column = table.column_for(layout, "clock")
    if column is row_counter(table):
        text = (
            f"{layout.clock} rises by 1 in each row, and is taken as the time. If it only counts "
            "the scans, state another clock, or only scan_interval_s"
        )
    elif column and may_be_a_ramp(column):
        text = (
            f"{layout.clock} rises evenly, and is taken as the time. If it is a temperature, "
            "state clock: none"
        )
    else:
        return
    parts = {"clock": layout.clock, "clock_unit": layout.clock_unit}
    notes.warn_of_guess("unnamed_clock", text, UNCERTAIN_CLOCK, **parts)


def read_clock(table: Table, layout: Layout) -> Clock | None:
    """Return the clock that `guess_clock` has put in the layout, or None if there is none."""
    column = table.column_for(layout, "clock")
    if column is None:
        return None
    stamp = stamp_of(table, column)
    if not layout.clock_unit:
        return stamp
    return with_calendar(_clock_of_count(table, column, layout.clock_unit), stamp)


def _likeliest_counts(table: Table, layout: Layout, stamp: Clock | None) -> list[Column]:
    """Return the first two columns that seem to count the elapsed time."""
    channels = table.stated_channels(layout)
    counts = [column for column in time_columns(table) if column not in channels]
    # A spreadsheet's date column may hold day numbers, which barely move.
    whole_times = [
        column
        for column in counts
        if column.name.lower() not in ("date", "datum") and not fraction_unit_s(column)
    ]
    if whole_times or stamp:
        counts = whole_times
    called_t = [
        column for column in table.numeric if column.header == "t" and column not in channels
    ]
    if called_t and _t_is_time(table, called_t[0], counts, stamp, layout):
        counts = sorted([*counts, called_t[0]], key=lambda column: column.index)
    return counts[:_MOST_COUNTS_COMPARED]


def _t_is_time(
    table: Table, t_column: Column, counts: list[Column], stamp: Clock | None, layout: Layout
) -> bool:
    """Return whether a column called t is a time, and not a temperature.

    It is a time if it starts at zero, if it follows another clock, or if there is no other.
    """

    def clock_of(column: Column) -> Clock:
        unit = _unit_of_count(table, column, layout, Notes(), typed=False)
        return _clock_of_count(table, column, unit)

    other_clocks = [*map(clock_of, counts), stamp]
    sound_clocks = [clock for clock in other_clocks if clock and not fault_of(clock)]
    if not sound_clocks or t_column.values[0] == 0:
        return True
    return even_step(t_column) is not None and agree(sound_clocks[0], clock_of(t_column))


def _unit_of_count(table: Table, column: Column, layout: Layout, notes: Notes, typed: bool) -> str:
    """Return the unit of a count, as one of CLOCK_UNITS: as stated, as written, or by a guess."""
    if stated_unit := _stated_unit(table, column, layout):
        return stated_unit
    label = table.label(column)
    unit = column.parsed.unit or unit_in_header(column)
    written_unit = unit_name(unit) if unit and unit.base == "s" else None
    if not written_unit and re.search(r"[(\[]\w+[)\]]", column.header):
        text = f"the unit of {column.header} is not known as a time, and is taken as seconds"
        notes.warn_of_guess("unknown_time_unit", text, UNCERTAIN_CLOCK, clock=label, clock_unit="s")
    if typed or written_unit not in (None, "s"):
        return written_unit or "s"
    return guess_unit(label, column.values, written_unit == "s", notes)


def _stated_unit(table: Table, column: Column, layout: Layout) -> str | None:
    """Return the unit that the layout gives a count, as `clock_unit` or under `units`, if any."""
    under_units = [
        unit
        for key, unit in layout.units.items()
        if unit != NONE and column in find_columns(key, table.all_columns, bare_numbers=False)
    ]
    given = layout.clock_unit or next(iter(under_units), None)
    if not given:
        return None
    unit = parse_unit(given)
    name = unit_name(unit) if unit else given.lower()
    if name not in CLOCK_UNITS:
        raise table.refusal("clock_unit", given, f"it should be one of {', '.join(CLOCK_UNITS)}")
    return name


def _clock_of_count(table: Table, column: Column, unit: str) -> Clock:
    """Return a count as a clock. It gets the table's parts of a second, if no stamp takes them."""
    clock = counted_clock(table.label(column), column.values, unit)
    has_stamps = any(other.kind == TIME for other in table.columns)
    if unit in ("s", HHMMSS) and not has_stamps:
        return with_fractions(clock, table)
    return clock
