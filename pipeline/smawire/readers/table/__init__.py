"""Tables, with one scan or one reading in each row."""

import re

from smawire.phrases import counted
from smawire.readers.cells import EMPTY, NUMBER, TEXT
from smawire.readers.log import TRANSPOSED, UNREADABLE, Channel, Notes, Scans, Unreadable
from smawire.readers.multiplex import in_one_unit
from smawire.readers.table import clocks, turns
from smawire.readers.table.columns import Column, Table, cut_table
from smawire.readers.table.lines import as_table
from smawire.readers.table.shape import Shape, guess_shape
from smawire.readers.units import split_header
from smawire.settings.logs import NONE, SEPARATOR_NAMES, Layout

_BOOKKEEPING = re.compile(
    r"(index|scan|sample|row|record|number|no|nr|n|count|point|#|rdng"
    r"|reading (no|number|#))\W*(no|number)?\W*$"
    r"|(alarm|comment|note|status)|(\w+ )?digits$",
    re.I,
)
_STATED_INTERVAL = re.compile(r"Delta_X[\t,;]+(\d+[.,]?\d*(?:E[+-]?\d+)?)", re.I)  # by LabVIEW


def guess(text: bytes, stated: Layout, notes: Notes, typed: bool = False) -> tuple[Layout, Table]:
    text, labels = as_table(text, notes)
    shape = guess_shape(text, stated, notes)
    _refuse_transposed(shape)
    layout = stated.filled(
        separator=SEPARATOR_NAMES[shape.separator],
        decimal_mark="comma" if "," in shape.marks else "point",
        header_line=shape.header[0].line if shape.header else NONE,
        first_line=shape.start.line,
    )
    notes.detected += [
        f"a table from line {layout.first_line}, {layout.separator}s",
        *[f"{counted(len(shape.title), 'line')} of text above it, skipped"] * bool(shape.title),
        *["decimal commas"] * ("," in shape.marks),
    ]
    table = cut_table(text, shape, labels or shape.headers, notes)
    layout = clocks.guess_clock(table, layout, notes, typed)
    interval = _STATED_INTERVAL.search("\n".join(row.text for row in shape.title))
    if interval and layout.clock == NONE:
        layout = layout.filled(scan_interval_s=float(interval[1].replace(",", ".")) or None)
    return turns.guess_turns(table, layout, _channel_columns(table, layout), notes), table


def read(table: Table, layout: Layout, notes: Notes) -> Scans:
    clock = clocks.read_clock(table, layout)
    if value := table.stated(layout, "value_column"):
        return turns.read_turns(table, layout, _channel(table, value, 1, notes), clock, notes)
    columns = _channel_columns(table, layout)
    if not any(column.kind == NUMBER for column in columns):
        raise Unreadable("no column of readings", layout.first_line)
    notes.not_channels = [c.header for c in table.columns if c.header and c not in columns]
    channels = [_channel(table, c, place, notes) for place, c in enumerate(columns, start=1)]
    for column, of_units in _columns_of_units(table, columns):
        at, units = columns.index(column), turns.units_in(of_units, notes)
        channels[at] = in_one_unit(channels[at], units, of_units.coded[1], table.lines, notes)
    return Scans(channels, table.lines, clock, table.named)


def read_typed(text: bytes, notes: Notes) -> Scans:
    """A table that was typed, not logged. Its times are seconds unless its header says."""
    layout, table = guess(text, Layout(), notes, typed=True)
    return read(table, layout, notes)


def _refuse_transposed(shape: Shape) -> None:
    labels = [*shape.headers[:1], *dict.fromkeys(row[0] for row in shape.sample)]
    if shape.kinds[0] == TEXT and shape.kinds.count(NUMBER) > 2 and len(labels) > 2:
        units = [split_header(label)[1] for label in labels[bool(shape.headers) :]]
        is_timed = any(clocks.TIME_NAME.search(label) or label == "t" for label in labels)
        is_timed |= any(unit and unit.base == "s" for unit in units)
        if (is_timed and not shape.headers) or sum(map(bool, units)) > 1:
            raise Unreadable(TRANSPOSED, shape.start.line)


def _channel_columns(table: Table, layout: Layout) -> list[Column]:
    """All the columns of numbers, but those that tell the time or keep the books."""
    clock, timing = table.stated(layout, "clock"), clocks.time_columns(table)
    if not table.named:
        others = [clock, *timing * (clock in timing), *clocks.counter(table) * bool(clock)]
        # An empty column keeps its position, unless it is only a separator that ends each row.
        columns = table.columns[: table.numeric[-1].at + 1] if table.numeric else []
        return [c for c in columns if c.kind in (NUMBER, EMPTY) and c not in others]
    stated = clocks.stated_channels(table, layout)
    return [
        c
        for c in table.columns
        if c is not clock
        and (
            c.kind == NUMBER
            or (c.kind == EMPTY and c.header and not clocks.TIME_NAME.search(c.name))
        )
        and (c in stated or not (c in timing or _BOOKKEEPING.match(c.header)))
    ]


def _columns_of_units(table: Table, channels: list[Column]) -> list[tuple[Column, Column]]:
    """Each gives the units of the channel just before it; or, if that fits better, just after."""
    units = list(filter(turns.holds_units, table.columns))
    sides = ([(c, u) for u in units for c in channels if u.at - c.at == side] for side in (1, -1))
    return max(sides, key=len)


def _channel(table: Table, column: Column, place: int, notes: Notes) -> Channel:
    """One without a name is called by its place among the channels."""
    values, unit, unreadable = column.parsed
    name = column.name or str(place)
    if len(unreadable):
        rest = f"in {name}, such as {column.text[unreadable[0]].as_py()[:30]!r}"
        notes.count(
            "unreadable_cells", table.lines[unreadable], "unreadable cell", rest, UNREADABLE
        )
    return Channel(name, column.header or name, unit, values)
