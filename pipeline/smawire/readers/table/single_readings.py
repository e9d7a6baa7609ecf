"""Recognise and read a table with one reading in each row.

Such a table has a value column, and usually a channel column that says whose reading it is.
"""

import re
from dataclasses import replace

import numpy as np

from smawire.readers.cells import EMPTY, NUMBER, TEXT, is_missing
from smawire.readers.channel_units import names_and_units
from smawire.readers.clock.counts import first_values
from smawire.readers.log import UNCERTAIN_TABLE, Channel, Clock, Notes, Scans
from smawire.readers.multiplex import Stream, into_scans
from smawire.readers.table.columns import Column, Table
from smawire.readers.table.unit_columns import UNIT_NAME, holds_units, units_in
from smawire.settings.logs import NONE, Layout

_VALUE_NAME = re.compile(r"val(ue|eur|or|ore)|reading|measurement|(mess)?wert|waarde|mesure", re.I)
_CHANNEL_NAME = re.compile(
    r"(ch(an(nel)?|n)?|[kc]anale?|kanaal|voie|messstelle)([\W_]*(id|no|nr))?\W*", re.I
)
_LABEL = re.compile(r"\d{1,5}([.,]0+)?|[^.,]*[^\W\d].*")  # a whole number, or a word
_METER_CHANNEL = re.compile(r"([1-5]\d{2,3})([.,]0+)?")  # a slot and a channel: 101 or 1001
_SAMPLE_ROWS = 2000
_LEAST_IN_ORDER = 0.85  # of the rows must have the label that usually follows the one before
_ZIGZAG_FACTOR = 1.5  # times as much change from row to row as from one cycle to the next


def guess_single_readings(
    table: Table, layout: Layout, candidates: list[Column], notes: Notes
) -> Layout:
    """Return the layout with its `channel_column` and `value_column` decided.

    `candidates` are the columns that would be the channels if each row were a whole scan. In that
    case the result has `channel_column: none` and no `value_column`.
    """
    channel = table.column_for(layout, "channel_column")
    value = table.column_for(layout, "value_column")
    may_guess = layout.value_column != NONE
    if may_guess and not layout.channel_column:
        channel = _guess_channel_column(table, value, candidates)
    numeric = [column for column in candidates if column is not channel and column.kind == NUMBER]
    named_as_value = [column for column in numeric if _VALUE_NAME.fullmatch(column.name)]
    unit_columns = [column for column in table.columns if UNIT_NAME.fullmatch(column.name)]
    is_meter_buffer = may_guess and named_as_value and len(unit_columns) == 1
    has_channel_column = channel and (numeric or layout.channel_column)
    if not (value or is_meter_buffer or has_channel_column):
        return layout.but(channel_column=NONE)

    varying = _varying_columns(numeric, channel)
    value = value or next(iter(named_as_value + varying + numeric), None)
    if value is None or value is channel or value.kind != NUMBER:
        raise table.wrong("value_column", layout.value_column or NONE, "the readings are not there")
    parts = {
        "channel_column": table.label(channel) if channel else NONE,
        "value_column": table.label(value),
    }
    channel_is_sure = (
        layout.channel_column or not channel or channel.kind == TEXT or _names_channels(channel)
    )
    value_is_sure = layout.value_column or named_as_value or len(varying) < 2
    if not (channel_is_sure and value_is_sure):
        text = "each row is taken to hold one reading"
        notes.warn_of_guess("one_reading_a_row", text, UNCERTAIN_TABLE, **parts)
    return layout.but(**parts)


def _guess_channel_column(
    table: Table, value: Column | None, candidates: list[Column]
) -> Column | None:
    """Return the column that names each row's channel, or None if there is no such column.

    It is known by its header, beside a column of values; or by labels that come in a cycle.
    """
    if value or any(_VALUE_NAME.fullmatch(column.name) for column in candidates):
        for column in table.columns:
            if _CHANNEL_NAME.fullmatch(column.name) and column.kind != EMPTY:
                # A meter writes None there for its front terminals.
                return None if all(map(is_missing, column.sample)) else column
    channel_columns = [
        column
        for column in _cycling_columns(table, candidates)
        if column is not value
        and (value or _names_channels(column) or _explains_one_column(column, candidates))
    ]

    def merit(column: Column) -> tuple[int, bool]:
        return len(column.labels.distinct), _names_channels(column)

    return max(channel_columns, key=merit, default=None)


def _cycling_columns(table: Table, candidates: list[Column]) -> list[Column]:
    """Return the columns whose cells come in a cycle, and are no quantities, units or runs."""
    return [
        column
        for column in table.columns
        if (column.kind == TEXT or column in candidates)
        and not (column.unit or holds_units(column) or column.name.lower() == "run")
        and _is_cycle(column)
    ]


def _is_cycle(column: Column) -> bool:
    """Return whether the column holds a few labels that follow each other in a fixed order."""
    sampled = set(column.sample)
    if len(sampled) < 2 or not all(_LABEL.fullmatch(cell) for cell in sampled if cell):
        return False
    cells = column.cells[:_SAMPLE_ROWS].cast("string").fill_null("").to_numpy()
    labels, ids = np.unique(cells, return_inverse=True)
    if 2 * len(labels) > len(ids):
        return False
    # followers[a, b] counts how often the label b comes just after another label a.
    followers = np.zeros((len(labels), len(labels)), dtype=int)
    np.add.at(followers, (ids[:-1], ids[1:]), 1)
    np.fill_diagonal(followers, 0)
    in_order = followers.max(axis=1).sum()
    return bool(in_order >= _LEAST_IN_ORDER * (len(ids) - 1))


def _names_channels(column: Column) -> bool:
    """Return whether the column is headed Channel, or holds numbers such as 101 and 102."""
    if _CHANNEL_NAME.fullmatch(column.name):
        return True
    cells = set(column.sample)
    numbers = {int(match[1]) for match in map(_METER_CHANNEL.fullmatch, cells) if match}
    return len(numbers) == len(cells) and any(number + 1 in numbers for number in numbers)


def _count_labels(channel: Column) -> int:
    """Return the number of distinct labels in the first rows of a channel column."""
    return len(set(channel.labels.ids[:_SAMPLE_ROWS]))


def _varying_columns(columns: list[Column], channel: Column | None) -> list[Column]:
    """Return the columns that can be readings.

    Such a column has more distinct values than there are channels, so it is not a setting of each
    channel. And it falls somewhere, so it is not a clock or a counter.
    """
    label_count = _count_labels(channel) if channel else 1
    varying = []
    for column in columns:
        values = first_values(column.values)
        if column is not channel and len(set(values)) > label_count and np.any(np.diff(values) < 0):
            varying.append(column)
    return varying


def _explains_one_column(channel: Column, candidates: list[Column]) -> bool:
    """Return whether there is just one column of readings, and it zigzags with these labels."""
    numeric = [column for column in candidates if column.kind == NUMBER]
    varying = _varying_columns(numeric, channel)
    return len(varying) == 1 and _zigzags_with(channel, varying[0])


def _zigzags_with(channel: Column, readings: Column) -> bool:
    """Return whether the readings differ more from row to row than from one cycle to the next."""
    values = readings.values[:_SAMPLE_ROWS]
    cycle = _count_labels(channel)
    from_row_to_row = np.nansum(np.abs(values[1:] - values[:-1]))
    from_cycle_to_cycle = np.nansum(np.abs(values[cycle:] - values[:-cycle]))
    return bool(from_row_to_row > _ZIGZAG_FACTOR * from_cycle_to_cycle)


def read_single_readings(
    table: Table, layout: Layout, readings: Channel, clock: Clock | None, notes: Notes
) -> Scans:
    """Return the scans, from the `readings` of the value column and the `clock` of each row."""
    notes.detected.append("one reading a row")
    channel_column = table.column_for(layout, "channel_column")
    labels, channel_ids = channel_column.labels if channel_column else ([], None)
    labels = ["" if is_missing(label) else label for label in labels]

    unit_columns = [
        column for column in table.columns if column is not channel_column and holds_units(column)
    ]
    if unit_columns:
        # One that is headed Unit goes before one that only looks like units.
        unit_column = max(unit_columns, key=lambda column: bool(UNIT_NAME.fullmatch(column.name)))
        units = units_in(unit_column, notes)
        unit_ids = unit_column.labels.ids
    else:
        units = [readings.unit]
        unit_ids = np.zeros(len(table.lines), dtype=int)
    stream = Stream(readings.values, table.lines, clock, units, unit_ids, labels, channel_ids)
    scans = into_scans(stream, notes)

    # A label may give the unit, as a header does.
    from_labels = names_and_units([channel.header for channel in scans.channels])
    channels = [
        channel if channel.unit else replace(channel, name=name, unit=unit)
        for channel, (name, unit) in zip(scans.channels, from_labels, strict=True)
    ]
    return replace(scans, channels=channels)
