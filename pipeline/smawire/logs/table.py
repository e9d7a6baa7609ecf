"""The reader for tables: which columns tell the time, and which are channels."""

import re

import numpy as np
import pyarrow.compute as pc

from smawire.logs.body import Body, read_body
from smawire.logs.cells import EMPTY, NUMBER, TIME
from smawire.logs.layout import SEPARATORS, Layout, find_layout
from smawire.logs.log import Channel, Notes, Scans, Unreadable
from smawire.logs.multiplex import Readings, into_scans
from smawire.logs.stamps import DAY_S, WITHOUT_COLONS, packed_clock_seconds, stamp_seconds
from smawire.logs.units import Unit, parse_unit, split_header
from smawire.physics import Array

_TIME_NAME = re.compile(
    r"(?<![a-z])((date|run)?time(stamp)?|date|elapsed|epoch|zeit|tiempo|tempo|x_value)(?![a-z])"
    r"|^(temps|seconds|secs?)$",
    re.I,
)
_FRACTION_NAME = re.compile(r"fractional", re.I)
_BOOKKEEPING = re.compile(
    r"(index|scan|sample|row|no|nr|n|count|point|#|rdng|reading (no|number|#))\W*(no|number)?\W*$"
    r"|(alarm|comment|note|status)",
    re.I,
)
_STATED_INTERVAL = re.compile(r"Delta_X[\t,;]+(\d+[.,]?\d*(?:E[+-]?\d+)?)", re.I)


def read_table(data: bytes, decimal_mark: str | None, notes: Notes) -> Scans:
    layout = find_layout(data)
    notes.detected.append(f"a table from line {layout.first_line}, {SEPARATORS[layout.separator]}")
    if layout.preamble:
        notes.detected.append(f"{len(layout.preamble)} line(s) of text above it, skipped")
    body = read_body(data, layout, decimal_mark, notes)
    numeric = [column for column, kind in enumerate(layout.kinds) if kind == NUMBER]
    if layout.names:
        clocks = [column for column in numeric if _names_time(layout.names, column)]
        data_columns = _named_channels(layout, clocks)
    else:
        clocks, counters = _unnamed_clocks(body, numeric, TIME in layout.kinds)
        # An empty column keeps its position, unless it is only a separator that ends each row.
        data_columns = [
            column
            for column, kind in enumerate(layout.kinds[: max(numeric, default=0) + 1])
            if kind in (NUMBER, EMPTY) and column not in clocks + counters
        ]
    if not set(data_columns) & set(numeric):
        raise Unreadable("no column of readings", layout.first_line)
    time_s, wrap_s = _time(layout, body, clocks, notes)
    readings = _one_reading_a_row(layout, body, time_s, notes)
    if readings:
        return into_scans(readings, notes, wrap_s)
    others = [name for column, name in enumerate(layout.names) if column not in data_columns]
    if any(others):
        notes.not_channels = [name for name in others if name]
        notes.detected.append(f"not channels: {', '.join(notes.not_channels)}")
    channels = [
        _channel(body, column, (layout.names and layout.names[column]) or str(position), notes)
        for position, column in enumerate(data_columns, start=1)
    ]
    return Scans(channels, body.lines, time_s, bool(layout.names), wrap_s)


def _channel(body: Body, column: int, header: str, notes: Notes) -> Channel:
    name, unit = split_header(header)
    values, unit, unreadable = body.numbers(column, unit)
    if len(unreadable):
        example = body.text(column)[unreadable[0]].as_py()[:30]
        what = f"unreadable in {name}, such as {example!r}"
        notes.warn_lines("unreadable readings", what, body.lines[unreadable])
    return Channel(name, header, unit, values)


def _split_time_header(header: str) -> tuple[str, Unit | None]:
    """TimeMs and ElapsedMinutes are two words each."""
    return split_header(re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z])", " ", header))


def _names_time(names: list[str], column: int) -> bool:
    name, unit = _split_time_header(names[column])
    if unit:
        return unit.base == "s"
    # A capital T is a temperature, unless the whole header is in capitals and it comes first.
    shouted = name == "T" and column == 0 and all(other.isupper() for other in names[1:])
    return bool(_TIME_NAME.search(name)) or name == "t" or (shouted and "T" in names[1:])


def _named_channels(layout: Layout, clocks: list[int]) -> list[int]:
    return [
        column
        for column, (name, kind) in enumerate(zip(layout.names, layout.kinds, strict=True))
        if (kind == NUMBER or (kind == EMPTY and name and not _names_time(layout.names, column)))
        and column not in clocks
        and not _BOOKKEEPING.match(name)
    ]


def _unnamed_clocks(body: Body, numeric: list[int], stamped: bool) -> tuple[list[int], list[int]]:
    """Without names, a clock is a leading column that ticks evenly, or one that keeps its pace."""
    clocks: list[int] = []
    counters: list[int] = []
    pace = None
    for place, column in enumerate(numeric[:-1]):
        values = body.numbers(column, None)[0][:500]
        gaps = np.diff(values[np.isfinite(values)])
        usual = np.median(gaps) if len(gaps) else 0
        if not (usual > 0 and np.mean(np.abs(gaps - usual) < 0.5 * usual) > 0.7):
            continue
        leading = place == len(clocks) + len(counters)
        if leading and not clocks and not counters and np.all(gaps == 1) and values[0] % 1 == 0:
            counters.append(column)
        elif (pace and abs(usual - pace) < 0.05 * pace) or (leading and not pace and not stamped):
            clocks.append(column)
            pace = usual
    # A counter alone is as likely to be whole seconds.
    return (clocks, counters) if clocks or stamped else (counters, [])


def _time(
    layout: Layout, body: Body, clocks: list[int], notes: Notes
) -> tuple[Array | None, float | None]:
    def header(column: int) -> str:
        return layout.names[column] if layout.names else f"column {column + 1}"

    stamps = [column for column, kind in enumerate(layout.kinds) if kind == TIME]
    fractions = [column for column in clocks if _FRACTION_NAME.search(header(column))]
    elapsed = [column for column in clocks if column not in fractions]
    # A spreadsheet's date column may hold day numbers, which barely move.
    elapsed.sort(key=lambda column: header(column).lower() == "date")
    if elapsed and not (stamps and header(elapsed[0]).lower() == "date"):
        values, unit, _ = body.numbers(elapsed[0], _split_time_header(header(elapsed[0]))[1])
        notes.detected.append(f"time from {header(elapsed[0])}")
        if np.isinf(values).any():
            values = np.where(np.isinf(values), np.nan, values)
        if unit is None and (clock := packed_clock_seconds(values)) is not None:
            notes.detected.append("times written as hhmmss")
            return clock, DAY_S
        if unit is None and re.search(r"[(\[]\w+[)\]]", header(elapsed[0])):
            detail = f"the unit of {header(elapsed[0])} is unknown, and taken as seconds"
            notes.warn("a time column without a unit", detail)
        unit = unit or _unstated_time_unit(values, notes)
        seconds = np.asarray(unit.to_base(values))
        return seconds.round(3) if unit.scale == DAY_S else seconds, None
    with_clock = [column for column in stamps if _shows_a_clock(layout, column)]
    if with_clock:
        text = body.text(with_clock[0])
        for date in [column for column in stamps if column not in with_clock][:1]:
            day = pc.replace_substring(body.text(date), " 00:00:00", "")
            text = pc.binary_join_element_wise(day, pc.utf8_trim_whitespace(text), " ")
        notes.detected.append(f"time from {header(with_clock[0])}")
        seconds, wrap_s = stamp_seconds(text)
        return seconds + (body.numbers(fractions[0], None)[0] if fractions else 0), wrap_s
    if stated := _STATED_INTERVAL.search("\n".join(layout.preamble)):
        notes.detected.append("time from the stated Delta_X")
        return np.arange(len(body.lines)) * float(stated[1].replace(",", ".")), None
    return None, None


def _shows_a_clock(layout: Layout, column: int) -> bool:
    cells = {row[column] for row in layout.sample if row[column:]}
    # 12.05.24 is a time of day only if it changes too often to be a date.
    ticks = len(cells) > 2 and all(re.match(WITHOUT_COLONS, cell) for cell in cells)
    return ticks or any(":" in cell.removesuffix(" 00:00:00") for cell in cells)


def _unstated_time_unit(values: Array, notes: Notes) -> Unit:
    known = values[np.isfinite(values)][:500]
    if len(known) > 1:
        step = abs(known[-1] - known[0]) / (len(known) - 1)
        if known[0] > 1e11:
            notes.detected.append("milliseconds since 1970")
            return Unit("s", 1e-3)
        if (30_000 < known[0] < 80_000 and step < 0.01) or (0.01 < known[0] < 1 and step < 1e-3):
            notes.detected.append("time in spreadsheet days")
            return Unit("s", DAY_S)
        if step >= 100:
            notes.warn(
                "a time column without a unit",
                f"scans are {step:g} apart, taken as seconds; write (ms) in the header if need be",
            )
    return Unit("s")


def _one_reading_a_row(
    layout: Layout, body: Body, time_s: Array | None, notes: Notes
) -> Readings | None:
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
    return Readings(column.values, body.lines, time_s, units, unit_ids, labels, channel_ids)
