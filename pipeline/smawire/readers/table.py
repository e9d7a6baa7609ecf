"""The reader for tables: which columns tell the time, and which are channels."""

import re
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from smawire.physics import Array
from smawire.readers.cells import EMPTY, NUMBER, TEXT, TIME, is_missing
from smawire.readers.log import TRANSPOSED, Channel, Clock, Notes, Scans, Unreadable
from smawire.readers.multiplex import Stream, into_scans
from smawire.readers.table_body import Body, read_body
from smawire.readers.table_clock import names_time, table_clock, unnamed_clocks
from smawire.readers.table_layout import Layout, find_layout
from smawire.readers.table_lines import as_table
from smawire.readers.table_separator import SEPARATORS
from smawire.readers.units import Unit, parse_unit, split_header

_BOOKKEEPING = re.compile(
    r"(index|scan|sample|row|record|number|no|nr|n|count|point|#|rdng"
    r"|reading (no|number|#))\W*(no|number)?\W*$"
    r"|(alarm|comment|note|status)|(\w+ )?digits$",
    re.I,
)


def read_table(data: bytes, decimal_mark: str | None, notes: Notes, typed: bool = False) -> Scans:
    """The times of a table that was `typed`, not logged, are seconds unless its header says."""
    data, names = as_table(data, notes)
    layout = find_layout(data)
    layout = replace(layout, names=names[: len(layout.kinds)]) if names else layout
    notes.detected.append(f"a table from line {layout.first_line}, {SEPARATORS[layout.separator]}")
    if layout.preamble:
        notes.detected.append(f"{len(layout.preamble)} line(s) of text above it, skipped")
    _refuse_transposed(layout)
    body = read_body(data, layout, decimal_mark, notes)
    clocks, headers = _named_columns(layout) if layout.names else _unnamed_columns(layout, body)
    if not set(headers) & set(layout.numeric):
        raise Unreadable("no column of readings", layout.first_line)
    clock = table_clock(layout, body, clocks, notes, typed)
    if stream := _one_reading_a_row(layout, body, clock, notes):
        return into_scans(stream, notes)
    notes.not_channels = [
        name for at, name in enumerate(layout.names) if name and at not in headers
    ]
    channels = [
        _with_own_units(_channel(body, column, header, notes), column, layout, body, notes)
        for column, header in headers.items()
    ]
    return Scans(channels, body.lines, clock, bool(layout.names))


def _refuse_transposed(layout: Layout) -> None:
    labels = [*layout.names[:1], *dict.fromkeys(layout.cells(0))]
    if layout.kinds[0] == TEXT and len(layout.numeric) > 2 and len(labels) > 2:
        timing = [label for at, label in enumerate(labels) if names_time(labels, at)]
        with_units = [label for label in labels[bool(layout.names) :] if split_header(label)[1]]
        if (timing and not layout.names) or len(with_units) > 1:
            raise Unreadable(TRANSPOSED, layout.first_line)


def _channel(body: Body, column: int, header: str, notes: Notes) -> Channel:
    name, unit = split_header(header)
    values, unit, unreadable = body.numbers(column, unit)
    if len(unreadable):
        example = body.text(column)[unreadable[0]].as_py()[:30]
        notes.warn_lines("unreadable_cells", body.lines[unreadable], channel=name, example=example)
    return Channel(name, header, unit, values)


def _is_unit_column(name: str) -> bool:
    return name.lower() in ("unit", "units")


def _units_in(body: Body, column: int, notes: Notes) -> tuple[list[Unit | None], Array]:
    """The units that a column names, and which one each row has."""
    coded = pc.fill_null(body.text(column), "").dictionary_encode()
    names = coded.dictionary.to_pylist()
    if unknown := [name for name in names if name.strip() and not parse_unit(name)]:
        notes.warn("unknown_units", names=unknown[:5])
    return list(map(parse_unit, names)), coded.indices.to_numpy()


def _with_own_units(
    channel: Channel, column: int, layout: Layout, body: Body, notes: Notes
) -> Channel:
    """A column called Unit gives the unit of each value just before it."""
    if not any(map(_is_unit_column, layout.names[column + 1 : column + 2])):
        return channel
    units, ids = _units_in(body, column + 1, notes)
    if (usual := units[np.bincount(ids).argmax()]) is None:
        return channel
    values = np.full(len(ids), np.nan)
    for index, unit in enumerate(units):
        values[ids == index] = usual.from_unit(channel.values[ids == index], unit or Unit(""))
    notes.warn_lines(
        "foreign_unit",
        body.lines[np.isnan(values) & ~np.isnan(channel.values)],
        channel=channel.name,
    )
    return replace(channel, unit=usual, values=values)


def _named_columns(layout: Layout) -> tuple[list[int], dict[int, str]]:
    """The columns of time; and those of the channels, with their headers."""
    timing = [at for at in range(len(layout.names)) if names_time(layout.names, at)]
    channels = [
        (at, name)
        for at, (name, kind) in enumerate(zip(layout.names, layout.kinds, strict=True))
        if (kind == NUMBER or (kind == EMPTY and name))
        and not (at in timing or _BOOKKEEPING.match(name))
    ]
    headers = {at: name or str(place) for place, (at, name) in enumerate(channels, start=1)}
    return sorted(set(timing) & set(layout.numeric)), headers


def _unnamed_columns(layout: Layout, body: Body) -> tuple[list[int], dict[int, str]]:
    clocks, counters = unnamed_clocks(body, layout.numeric, TIME in layout.kinds)
    # An empty column keeps its position, unless it is only a separator that ends each row.
    kinds = layout.kinds[: max(layout.numeric, default=0) + 1]
    channels = [
        at
        for at, kind in enumerate(kinds)
        if kind in (NUMBER, EMPTY) and at not in clocks + counters
    ]
    return clocks, {at: str(place) for place, at in enumerate(channels, start=1)}


def _one_reading_a_row(
    layout: Layout, body: Body, clock: Clock | None, notes: Notes
) -> Stream | None:
    """A meter's buffer: columns Reading, Unit and Channel, the channels taking turns."""
    names = [split_header(name)[0].lower() for name in layout.names]

    def find(*wanted: str) -> int | None:
        return next((names.index(name) for name in wanted if name in names), None)

    value, unit = find("value", "reading", "measurement"), find("unit", "units")
    channel = find("channel", "chan", "chn", "ch")
    if value is None or (unit is None and channel is None) or sum(map(_is_unit_column, names)) > 1:
        return None
    notes.detected.append("one reading a row")
    column = _channel(body, value, layout.names[value], notes)
    units, unit_ids = [column.unit], np.zeros(len(body.lines), dtype=int)
    if unit is not None:
        units, unit_ids = _units_in(body, unit, notes)
    labels, channel_ids = [], None
    if channel is not None and layout.kinds[channel] != EMPTY:
        coded = pc.utf8_trim_whitespace(pc.fill_null(body.text(channel), "")).dictionary_encode()
        labels, channel_ids = coded.dictionary.to_pylist(), coded.indices.to_numpy()
    if all(map(is_missing, labels)):  # the front terminals have no channel
        labels, channel_ids = [], None
    return Stream(column.values, body.lines, clock, units, unit_ids, labels, channel_ids)
