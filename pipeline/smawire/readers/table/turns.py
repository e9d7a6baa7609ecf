"""A table with one reading in each row, where the channels take turns."""

import re
from dataclasses import replace

import numpy as np

from smawire.model.findings import Topic
from smawire.readers.cells import EMPTY, NUMBER, TEXT, is_missing
from smawire.readers.channel_units import DOUBTFUL_UNIT, names_and_units
from smawire.readers.clock.counts import known_start
from smawire.readers.log import Channel, Clock, Notes, Scans
from smawire.readers.multiplex import Stream, into_scans
from smawire.readers.table.columns import Column, Table
from smawire.readers.units import Unit, parse_unit
from smawire.settings.logs import NONE, Layout

_VALUE = re.compile(r"val(ue|eur|or|ore)|reading|measurement|(mess)?wert|waarde|mesure", re.I)
_CHANNEL = re.compile(
    r"(ch(an(nel)?|n)?|[kc]anale?|kanaal|voie|messstelle)([\W_]*(id|no|nr))?\W*", re.I
)
_UNIT = re.compile(r"units?|einheit|unit[éà]|unidad|eenheid", re.I)
_LABEL = re.compile(r"\d{1,5}([.,]0+)?|[^.,]*[^\W\d].*")
_SLOT_AND_CHANNEL = re.compile(r"([1-5]\d{2,3})([.,]0+)?")  # 101, or 1001
_SAMPLE_ROWS = 2000
_IN_TURN = 0.85  # of the rows follow the same channel as usual
_ZIGZAG = 1.5  # times as much change from row to row as from one cycle to the next
_TURNS = Topic("a doubtful table", "Check its channels with `smawire read LOG`.")


def guess_turns(table: Table, stated: Layout, readings: list[Column], notes: Notes) -> Layout:
    """With its channel_column and value_column. `readings` would otherwise be the channels."""
    channel, value = table.stated(stated, "channel_column"), table.stated(stated, "value_column")
    if not (channel or stated.channel_column) and stated.value_column != NONE:
        channel = _channel_column(table, value, readings)
    others = [column for column in readings if column is not channel and column.kind == NUMBER]
    named = [column for column in others if _VALUE.fullmatch(column.name)]
    units = [column for column in table.columns if _UNIT.fullmatch(column.name)]
    is_buffer = named and len(units) == 1 and stated.value_column != NONE
    if not (value or is_buffer or (channel and (others or stated.channel_column))):
        return stated.but(channel_column=NONE)
    varied = _varied(others, channel)
    value = value or next(iter(named + varied + others), None)
    if value is None or value is channel or value.kind != NUMBER:
        raise table.wrong("value_column", stated.value_column or NONE, "the readings are not there")
    parts = {
        "channel_column": table.label(channel) if channel else NONE,
        "value_column": table.label(value),
    }
    is_sure = (
        stated.channel_column or not channel or channel.kind == TEXT or _is_plainly_one(channel)
    )
    if not (is_sure and (stated.value_column or named or len(varied) < 2)):
        text = "each row is taken to hold one reading, of channels that take turns"
        notes.doubt("one_reading_a_row", text, _TURNS, **parts)
    return stated.but(**parts)


def _is_plainly_one(column: Column) -> bool:
    """By its name, or by numbers such as 101 and 102."""
    numbers = {int(n[1]) for n in map(_SLOT_AND_CHANNEL.fullmatch, column.sample) if n}
    is_numbered = len(numbers) == len(set(column.sample)) and any(n + 1 in numbers for n in numbers)
    return bool(_CHANNEL.fullmatch(column.name)) or is_numbered


def _channel_column(table: Table, value: Column | None, readings: list[Column]) -> Column | None:
    """A few labels that come round in a cycle; or any, if it and the readings are so named."""
    has_values = value or any(_VALUE.fullmatch(column.name) for column in readings)
    named = [
        c for c in table.columns if has_values and _CHANNEL.fullmatch(c.name) and c.kind != EMPTY
    ]
    if named:
        return None if all(map(is_missing, named[0].sample)) else named[0]  # the front terminals
    cycling = [
        column
        for column in table.columns
        if (column.kind == TEXT or column in readings)
        and column is not value
        and not (column.unit or holds_units(column) or column.name.lower() == "run")
        and _cycles(column)
        and (value or _is_plainly_one(column) or _parts_the_readings(column, readings))
    ]
    return max(cycling, key=lambda c: (len(c.coded[0]), _is_plainly_one(c)), default=None)


def _cycles(column: Column) -> bool:
    if len(set(column.sample)) < 2 or not all(map(_LABEL.fullmatch, filter(None, column.sample))):
        return False
    ids = np.unique(
        column.cells[:_SAMPLE_ROWS].cast("string").fill_null("").to_numpy(), return_inverse=True
    )[1]
    size = ids.max() + 1
    if 2 * size > len(ids):
        return False
    follows = np.bincount(ids[:-1] * size + ids[1:], minlength=size**2).reshape(size, size)
    np.fill_diagonal(follows, 0)
    return bool(follows.max(axis=1).sum() >= _IN_TURN * (len(ids) - 1))


def _varied(columns: list[Column], channel: Column | None) -> list[Column]:
    """Those that say more than the channel does, and are no further clock or count."""
    labels = len(set(channel.coded[1][:_SAMPLE_ROWS])) if channel else 1
    starts = {column: known_start(column.values) for column in columns}
    return [c for c, v in starts.items() if len(set(v)) > labels and np.any(np.diff(v) < 0)]


def _parts_the_readings(channel: Column, readings: list[Column]) -> bool:
    """There is one column of readings, and they differ more within a cycle than between two."""
    varied = _varied([c for c in readings if c is not channel and c.kind == NUMBER], channel)
    if len(varied) != 1:
        return False
    values, size = varied[0].values[:_SAMPLE_ROWS], len(set(channel.coded[1][:_SAMPLE_ROWS]))
    within, between = (np.nansum(np.abs(values[lag:] - values[:-lag])) for lag in (1, size))
    return bool(within > _ZIGZAG * between)


def holds_units(column: Column) -> bool:
    """By its name or its cells. One letter throughout may as well be a flag."""
    cells = set(filter(None, column.sample)) if column.kind == TEXT else set()
    return bool(_UNIT.fullmatch(column.name)) or (
        len("".join(cells)) > 1 and all(map(parse_unit, cells))
    )


def units_in(column: Column, notes: Notes) -> list[Unit | None]:
    """Of its distinct cells."""
    if unknown := [name for name in column.coded[0] if name and not parse_unit(name)]:
        text = (
            f"{', '.join(unknown[:5])} is no unit that is known, so such values are not converted"
        )
        notes.warn("unknown_units", text, DOUBTFUL_UNIT)
    return list(map(parse_unit, column.coded[0]))


def read_turns(
    table: Table, layout: Layout, readings: Channel, clock: Clock | None, notes: Notes
) -> Scans:
    notes.detected.append("one reading a row")
    channel = table.stated(layout, "channel_column")
    labels, channel_ids = channel.coded if channel else ([], None)
    labels = ["" if is_missing(label) else label for label in labels]
    found = [column for column in table.columns if column is not channel and holds_units(column)]
    unit = max(found, key=lambda column: bool(_UNIT.fullmatch(column.name)), default=None)
    units = units_in(unit, notes) if unit else [readings.unit]
    unit_ids = unit.coded[1] if unit else np.zeros(len(table.lines), dtype=int)
    stream = Stream(readings.values, table.lines, clock, units, unit_ids, labels, channel_ids)
    scans = into_scans(stream, notes)
    # A label may give the unit, as a header does.
    named = names_and_units([channel.header for channel in scans.channels])
    channels = [
        channel if channel.unit else replace(channel, name=name, unit=own)
        for channel, (name, own) in zip(scans.channels, named, strict=True)
    ]
    return replace(scans, channels=channels)
