"""Decide which columns of a table are channels, and read them with their units."""

import re

from smawire.readers.cells import EMPTY, NUMBER
from smawire.readers.log import UNREADABLE, Channel, Notes, Unreadable
from smawire.readers.multiplex import in_one_unit
from smawire.readers.table.columns import Column, Table
from smawire.readers.table.label_columns import warn_of_constant_channels
from smawire.readers.table.rows import TIME_NAME
from smawire.readers.table.time_columns import row_counter, time_columns
from smawire.readers.table.unit_columns import holds_units, units_in
from smawire.settings.logs import Layout

# The headers of columns that hold numbers, but no readings.
_BOOKKEEPING = re.compile(
    r"(index|scan|sample|row|record|number|no|nr|n|count|point|#|rdng|番号|序号|번호"
    r"|reading (no|number|#))\W*(no|number)?\W*$"
    r"|(alarm|comment|note|status)|(\w+ )?digits$",
    re.I,
)


def channel_columns(table: Table, layout: Layout) -> list[Column]:
    """Return the columns of numbers, without those that tell the time or count the rows."""
    clock = table.column_for(layout, "clock")
    if not table.named:
        return _channels_by_position(table, clock)
    times = time_columns(table)
    stated = table.stated_channels(layout)
    channels = []
    for column in table.columns:
        # A named column without readings is a channel that was switched off, or has failed.
        is_unfilled = column.kind == EMPTY and column.header and not TIME_NAME.search(column.name)
        if column is clock or not (column.kind == NUMBER or is_unfilled):
            continue
        if column in stated or not (column in times or _BOOKKEEPING.match(column.header)):
            channels.append(column)
    return channels


def _channels_by_position(table: Table, clock: Column | None) -> list[Column]:
    """Return the channels of a table without a header."""
    if not table.numeric:
        return []
    not_channels: list[Column | None] = []
    if clock:
        not_channels += [clock, row_counter(table)]
        times = time_columns(table)
        if clock in times:
            not_channels += times
    # An empty column keeps its position, unless it only comes from a separator that ends each row.
    last_index = table.numeric[-1].index
    return [
        column
        for column in table.columns
        if column.kind in (NUMBER, EMPTY)
        and column.index <= last_index
        and column not in not_channels
    ]


def read_channels(table: Table, layout: Layout, notes: Notes) -> list[Channel]:
    """Return the channels of a table that has one scan in each row."""
    columns = channel_columns(table, layout)
    if not any(column.kind == NUMBER for column in columns):
        if layout.skip:
            raise table.refusal("skip", ", ".join(layout.skip), "that leaves no channel")
        raise Unreadable("no column of readings was found", layout.first_line)
    notes.not_channels = [
        column.header for column in table.all_columns if column.header and column not in columns
    ]
    warn_of_constant_channels(columns, table, layout, notes)
    channels = {
        column: channel_of(column, position, table, notes)
        for position, column in enumerate(columns, start=1)
    }
    for column, unit_column in _pair_with_unit_columns(columns, table):
        units = units_in(unit_column, notes)
        unit_ids = unit_column.labels.ids
        channels[column] = in_one_unit(channels[column], units, unit_ids, table.lines, notes)
    return list(channels.values())


def _pair_with_unit_columns(channels: list[Column], table: Table) -> list[tuple[Column, Column]]:
    """Return the channels that have a column of units beside them, each with that column.

    The units stand after their channels, unless more channels get a unit from the column before.
    """
    unit_columns = {column.index: column for column in table.columns if holds_units(column)}

    def pairs(offset: int) -> list[tuple[Column, Column]]:
        return [
            (channel, unit_columns[channel.index + offset])
            for channel in channels
            if channel.index + offset in unit_columns
        ]

    return max(pairs(+1), pairs(-1), key=len)


def channel_of(column: Column, position: int, table: Table, notes: Notes) -> Channel:
    """Return one column as a channel. A column without a name is called by its `position`."""
    values, unit, unreadable_rows = column.parsed
    name = column.name or str(position)
    if len(unreadable_rows):
        example = column.text[unreadable_rows[0]].as_py()[:30]
        lines = table.lines[unreadable_rows]
        rest = f"in {name}, such as {example!r}"
        notes.count("unreadable_cells", lines, "unreadable cell", rest, UNREADABLE)
    return Channel(name, column.header or name, unit, values, column.number)
