"""The format of tables, which have one scan or one reading in each row.

The layout is guessed in this order: the lines (lines.py), the separator, header and decimal marks
(shape.py), the columns that hold labels (label_columns.py), the clock (clocks.py), and whether each
row is one reading (single_readings.py).
"""

import re
from dataclasses import replace

from smawire.phrases import counted
from smawire.readers.cells import NUMBER, TEXT
from smawire.readers.log import TRANSPOSED, Notes, Scans, Unreadable
from smawire.readers.table.channels import channel_columns, channel_of, read_channels
from smawire.readers.table.clocks import guess_clock, read_clock
from smawire.readers.table.columns import Table, cut_table
from smawire.readers.table.decimal_marks import MARK_BY_NAME
from smawire.readers.table.label_columns import without_labels
from smawire.readers.table.lines import as_table
from smawire.readers.table.rows import TIME_NAME
from smawire.readers.table.shape import Shape, guess_shape, numbers_by_column
from smawire.readers.table.single_readings import guess_single_readings, read_single_readings
from smawire.readers.units import split_header
from smawire.settings.logs import NONE, SEPARATOR_NAMES, Layout

_LABVIEW_INTERVAL = re.compile(r"Delta_X[\t,;]+(\d+[.,]?\d*(?:E[+-]?\d+)?)", re.I)


def guess(text: bytes, stated: Layout, notes: Notes, typed: bool = False) -> tuple[Layout, Table]:
    """Return the layout of the text as a table, and the table cut into columns.

    A `typed` table was written by hand, and its times are taken as they stand.
    """
    text, names_in_lines = as_table(text, notes)
    shape = guess_shape(text, stated, notes)
    _refuse_transposed(shape)
    layout = stated.but(
        separator=SEPARATOR_NAMES[shape.separator],
        decimal_mark=_decimal_mark_used(shape, stated),
        header_line=shape.header[0].line if shape.header else NONE,
        first_line=shape.start.line,
    )
    notes.detected.append(f"a table from line {layout.first_line}, {layout.separator}s")
    if shape.title:
        notes.detected.append(f"{counted(len(shape.title), 'line')} of text above it, skipped")
    if "," in shape.marks:
        notes.detected.append("decimal commas")
    table = cut_table(text, shape, names_in_lines or shape.headers, notes)
    table = without_labels(table, layout, notes)
    layout = guess_clock(table.without_skipped(layout), layout, notes, typed)
    table = table.without_skipped(layout)  # guess_clock may have added a row counter to `skip`
    if layout.clock == NONE:
        layout = layout.filled(scan_interval_s=_interval_in_title_s(shape))
    return guess_single_readings(table, layout, channel_columns(table, layout), notes), table


def read(table: Table, layout: Layout, notes: Notes) -> Scans:
    """Return the scans of a table, read by the layout that `guess` gave for it."""
    clock = read_clock(table, layout)
    if value_column := table.column_for(layout, "value_column"):
        readings = channel_of(value_column, 1, table, notes)
        scans = read_single_readings(table, layout, readings, clock, notes)
    else:
        scans = Scans(read_channels(table, layout, notes), table.lines, clock, table.named)
    return replace(scans, columns=table.column_names)


def read_typed(text: bytes, notes: Notes) -> Scans:
    """Return the scans of a table that was typed by hand, in the order of its rows.

    Its times are taken to be in seconds, unless its header gives their unit.
    """
    layout, table = guess(text, Layout(), notes, typed=True)
    return read(table, layout, notes)


def _decimal_mark_used(shape: Shape, stated: Layout) -> str:
    """Return "point" or "comma". It is the stated mark, unless only the other one was used."""
    columns = numbers_by_column(shape.sample, shape.kinds)
    used_marks = {
        mark
        for mark, cells in zip(shape.marks, columns, strict=True)
        if re.search("[.,]", "".join(cells))  # whole numbers use no mark
    }
    if stated.decimal_mark and (not used_marks or MARK_BY_NAME[stated.decimal_mark] in used_marks):
        return stated.decimal_mark
    return "comma" if "," in used_marks else "point"


def _interval_in_title_s(shape: Shape) -> float | None:
    """Return the time between scans, if LabVIEW has written it above the header."""
    match = _LABVIEW_INTERVAL.search("\n".join(row.text for row in shape.title))
    if not match:
        return None
    return float(match[1].replace(",", ".")) or None


def _refuse_transposed(shape: Shape) -> None:
    """Raise `Unreadable` if the first column names quantities, so that each scan is a column."""
    row_labels = list(dict.fromkeys(cells[0] for cells in shape.sample))
    label_count = len(row_labels) + len(shape.headers[:1])
    has_several_scans = shape.kinds.count(NUMBER) > 2
    has_several_quantities = label_count > 2
    if not (shape.kinds[0] == TEXT and has_several_scans and has_several_quantities):
        return
    units = [unit for _, unit in map(split_header, row_labels) if unit]
    names_a_time = any(TIME_NAME.search(label) or label == "t" for label in row_labels)
    has_time_unit = any(unit.base == "s" for unit in units)
    if len(units) > 1 or (not shape.headers and (names_a_time or has_time_unit)):
        raise Unreadable(TRANSPOSED, shape.start.line)
