"""The reader for tables: which columns tell the time, and which are channels."""

import re

import numpy as np
import pyarrow.compute as pc

from smawire.physics import Array
from smawire.readers.cells import EMPTY, NUMBER, TIME
from smawire.readers.log import Channel, Notes, Scans, Unreadable
from smawire.readers.multiplex import Stream, into_scans
from smawire.readers.table_body import Body, read_body
from smawire.readers.table_clock import names_time, time_of, unnamed_clocks
from smawire.readers.table_layout import Layout, find_layout
from smawire.readers.table_separator import SEPARATORS
from smawire.readers.units import parse_unit, split_header

_BOOKKEEPING = re.compile(
    r"(index|scan|sample|row|no|nr|n|count|point|#|rdng|reading (no|number|#))\W*(no|number)?\W*$"
    r"|(alarm|comment|note|status)",
    re.I,
)


def read_table(data: bytes, decimal_mark: str | None, notes: Notes, typed: bool = False) -> Scans:
    """The times of a table that was `typed`, not logged, are seconds unless its header says."""
    layout = find_layout(data)
    notes.detected.append(f"a table from line {layout.first_line}, {SEPARATORS[layout.separator]}")
    if layout.preamble:
        notes.detected.append(f"{len(layout.preamble)} line(s) of text above it, skipped")
    body = read_body(data, layout, decimal_mark, notes)
    clocks, headers = _named_columns(layout) if layout.names else _unnamed_columns(layout, body)
    if not set(headers) & set(layout.numeric):
        raise Unreadable("no column of readings", layout.first_line)
    time_s, wrap_s = time_of(layout, body, clocks, notes, typed)
    if stream := _one_reading_a_row(layout, body, time_s, notes):
        return into_scans(stream, notes, wrap_s)
    notes.not_channels = [
        name for at, name in enumerate(layout.names) if name and at not in headers
    ]
    channels = [_channel(body, column, header, notes) for column, header in headers.items()]
    return Scans(channels, body.lines, time_s, bool(layout.names), wrap_s)


def _channel(body: Body, column: int, header: str, notes: Notes) -> Channel:
    name, unit = split_header(header)
    values, unit, unreadable = body.numbers(column, unit)
    if len(unreadable):
        example = body.text(column)[unreadable[0]].as_py()[:30]
        notes.warn_lines("unreadable_cells", body.lines[unreadable], channel=name, example=example)
    return Channel(name, header, unit, values)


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
    layout: Layout, body: Body, time_s: Array | None, notes: Notes
) -> Stream | None:
    """A meter's buffer: columns Reading, Unit and Channel, the channels taking turns."""
    names = [split_header(name)[0].lower() for name in layout.names]

    def find(*wanted: str) -> int | None:
        return next((names.index(name) for name in wanted if name in names), None)

    value, unit = find("value", "reading", "measurement"), find("unit", "units")
    channel = find("channel", "chan", "chn", "ch")
    if value is None or (unit is None and channel is None):
        return None
    notes.detected.append("one reading a row")
    column = _channel(body, value, layout.names[value], notes)
    units, unit_ids = [column.unit], np.zeros(len(body.lines), dtype=int)
    if unit is not None:
        coded = pc.fill_null(body.text(unit), "").dictionary_encode()
        units = [parse_unit(text) for text in coded.dictionary.to_pylist()]
        unit_ids = coded.indices.to_numpy()
    labels, channel_ids = [], None
    if channel is not None and layout.kinds[channel] != EMPTY:
        coded = pc.utf8_trim_whitespace(pc.fill_null(body.text(channel), "")).dictionary_encode()
        labels, channel_ids = coded.dictionary.to_pylist(), coded.indices.to_numpy()
    return Stream(column.values, body.lines, time_s, units, unit_ids, labels, channel_ids)
