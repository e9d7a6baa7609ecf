"""Recognise and read a table with one reading in each row.

Such a table has a value column, and usually a channel column that says whose reading it is.
"""

import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from smawire.readers.cells import EMPTY, NUMBER, TEXT, is_missing, parse_number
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
_SENSOR_NAME = re.compile(r"(sensor|probe|stelle|capteur|sonde)([\W_]*(id|no|nr))?\W*", re.I)
_LABEL = re.compile(r"\d{1,5}([.,]0+)?|[^.,]*[^\W\d].*")  # a whole number, or a word
_METER_CHANNEL = re.compile(r"([1-5]\d{2,3})([.,]0+)?")  # a slot and a channel: 101 or 1001
_LEAST_STEP_OF_A_SETTING = 5
_LEAST_CYCLES_TO_WARN = 4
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
    # A meter's saved buffer has a column named for the value, and one column that gives its unit.
    is_meter_buffer = may_guess and named_as_value and len(unit_columns) == 1
    has_channel_column = channel and (numeric or layout.channel_column)
    has_one_reading_a_row = value or is_meter_buffer or has_channel_column
    if not has_one_reading_a_row:
        if may_guess and not layout.channel_column:
            _warn_of_possible_channel_column(table, layout, candidates, notes)
        return layout.but(channel_column=NONE)

    varying = _varying_columns(numeric, channel)
    value = value or next(iter(named_as_value + varying + numeric), None)
    if value is None or value is channel or value.kind != NUMBER:
        cause = "the readings are not there"
        raise table.refusal("value_column", layout.value_column or NONE, cause)
    parts = {
        "channel_column": table.label(channel) if channel else NONE,
        "value_column": table.label(value),
    }
    unused = _unused_values(table, value, channel, varying)
    if unused and not layout.value_column:
        text = (
            f"each row is taken to hold one reading, in {table.label(value)}. "
            f"The values in {table.label(unused[0])} are not used"
        )
        notes.warn_of_guess("one_reading_a_row", text, UNCERTAIN_TABLE, **parts)
    elif channel and not (
        layout.channel_column or channel.kind == TEXT or _names_channels(channel)
    ):
        text = f"each row is taken to hold one reading, of the channel in {table.label(channel)}"
        notes.warn_of_guess("one_reading_a_row", text, UNCERTAIN_TABLE, **parts)
    return layout.but(**parts)


def _unused_values(
    table: Table, value: Column, channel: Column | None, varying: list[Column]
) -> list[Column]:
    """Return the columns that could be the readings as well as `value`, such as its conversion.

    `channel` is the channel column, if any, and `varying` comes from `_varying_columns`.
    """
    others = [column for column in varying if column is not value]
    if _VALUE_NAME.fullmatch(value.name):  # its header settles it against the earlier columns
        others = [column for column in others if column.index > value.index]
    later = [column for column in table.columns if column.index > value.index]
    return others + [
        column for column in later if column is not channel and _is_partly_readings(column)
    ]


def _warn_of_possible_channel_column(
    table: Table, layout: Layout, candidates: list[Column], notes: Notes
) -> None:
    """Warn if a timed table that is read as whole scans has labels that may name channels."""
    if layout.clock == NONE:
        return
    numeric = [column for column in candidates if column.kind == NUMBER]
    for channel in _cycling_columns(table, candidates):
        varying = _varying_columns(numeric, channel)
        is_long_enough = len(table.lines) >= _LEAST_CYCLES_TO_WARN * _count_labels(channel)
        if varying and is_long_enough and all(_zigzags_with(channel, column) for column in varying):
            text = (
                f"each row is taken as a whole scan, but {table.label(channel)} may name the "
                "channel of one reading. If it does not, state only channel_column: none"
            )
            parts = {
                "channel_column": table.label(channel),
                "value_column": table.label(varying[0]),
            }
            notes.warn_of_guess("may_be_single_readings", text, UNCERTAIN_TABLE, **parts)
            return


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
        return _count_labels(column), _names_channels(column)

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
    if not all(_LABEL.fullmatch(cell) for cell in column.sample if not is_missing(cell)):
        return False
    coded = _first_labels(column).dictionary_encode()
    labels = coded.dictionary
    ids = coded.indices.to_numpy()
    if len(labels) < 2 or 2 * len(labels) > len(ids):
        return False
    # followers[a, b] counts how often the label b comes just after another label a.
    followers = np.zeros((len(labels), len(labels)), dtype=int)
    np.add.at(followers, (ids[:-1], ids[1:]), 1)
    np.fill_diagonal(followers, 0)
    in_order = followers.max(axis=1).sum()
    return bool(in_order >= _LEAST_IN_ORDER * (len(ids) - 1))


def _names_channels(column: Column) -> bool:
    """Return whether the column is headed Channel or Sensor, or holds numbers like 101 and 103."""
    if _CHANNEL_NAME.fullmatch(column.name) or _SENSOR_NAME.fullmatch(column.name):
        return True
    counts = Counter(_first_labels(column).to_pylist())
    matches = [match for match in map(_METER_CHANNEL.fullmatch, counts) if match]
    if sum(counts[match[0]] for match in matches) < _LEAST_IN_ORDER * counts.total():
        return False
    # Settings such as 100, 150 and 200 torr lie further apart than channels do.
    numbers = sorted({int(match[1]) for match in matches})
    return len(numbers) > 1 and bool(np.diff(numbers).min() < _LEAST_STEP_OF_A_SETTING)


def _first_labels(column: Column) -> pa.Array:
    """Return the cells of the column's first 2000 rows as text."""
    cells = column.cells[:_SAMPLE_ROWS].cast("string").fill_null("").combine_chunks()
    return pc.utf8_trim_whitespace(cells)


def _count_labels(channel: Column) -> int:
    """Return the number of distinct labels in the first rows of a channel column."""
    return len(_first_labels(channel).unique())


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


def _is_partly_readings(column: Column) -> bool:
    """Return whether a column of words, such as False, has changing numbers for some channels."""
    if column.kind != TEXT:
        return False
    distinct = _first_labels(column).unique().to_pylist()
    numbers = [cell for cell in distinct if parse_number(cell, ".") or parse_number(cell, ",")]
    return len(numbers) > 2 and 2 * len(numbers) > len(distinct)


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
