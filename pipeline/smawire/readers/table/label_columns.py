"""Recognise the columns that hold labels and not readings, in a table without a header.

The channels of such a table are numbered by position, so one label that passed for a channel would
shift all that follow it.
"""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from smawire.readers.cells import NUMBER, TEXT, TIME
from smawire.readers.channel_units import names_and_units
from smawire.readers.log import UNCERTAIN_TABLE, UNREADABLE, Notes
from smawire.readers.table.columns import Column, Table
from smawire.readers.table.time_columns import even_step, row_counter
from smawire.readers.table.unit_columns import holds_units
from smawire.readers.units import parse_unit, tidy
from smawire.settings.logs import Layout

_TIME_ZONE = re.compile(r"[+-](0\d|1[0-4])(00|30|45)")
_SUMMER_TIME = 100  # one hour, as a zone such as +0200 is written
_WIRING_MODE = re.compile(r"[24] ?W")  # of a resistance meter, and not 2 or 4 watts
_CHANNEL_NUMBER = re.compile(r"[1-5][0-4]\d")
_MAY_BE_A_LABEL = re.compile(r"[+-]?\d+ ?[a-z]*|none|null|n/?a|-+", re.I)
_LEAST_ROWS_TO_BE_CONSTANT = 5
_LEAST_SHARE_OF_A_NAME = 0.8  # of the sampled rows, since a name may be garbled in a few


def without_labels(table: Table, layout: Layout, notes: Notes) -> Table:
    """Return the table without its columns of time zones, modes and names.

    If each value follows its name, the names become the headers. A table with a header is returned
    unchanged, and a column that the layout gives a unit is never taken for a label.
    """
    if table.named:
        return table
    stated = table.stated_channels(layout)
    for column in table.numeric:
        if column in stated or len(table.numeric) == 1:
            continue
        if _is_time_zone(column, table):
            notes.detected.append(f"a time zone in {table.label(column)}")
            table = replace(table.without([column]), time_zone=column)
        elif _WIRING_MODE.fullmatch(_constant_cell(column) or ""):
            notes.detected.append(f"a mode in {table.label(column)}")
            table = table.without([column])
    name_columns = _name_before_each_value(table)
    if not name_columns:
        return table
    notes.detected.append("a name before each value")
    return _with_names_as_headers(table, name_columns, notes)


def warn_of_constant_channels(
    channels: list[Column], table: Table, layout: Layout, notes: Notes
) -> None:
    """Warn of each unnamed channel that never changes, looks like a label, and shifts others."""
    if table.named or len(table.lines) < _LEAST_ROWS_TO_BE_CONSTANT:
        return
    stated = table.stated_channels(layout)
    suspects = [
        table.label(column)
        for position, column in enumerate(channels[:-1], start=1)
        if _MAY_BE_A_LABEL.fullmatch(_constant_cell(column) or "")
        and len(column.labels.distinct) == 1
        and column not in stated
        and str(position) not in layout.units
    ]
    if suspects:
        text = (
            f"{' and '.join(suspects)} never changes, and is counted as a channel. If it is a "
            "label, the channels after it have the wrong numbers. If it is a channel, state its "
            "unit in place of skip"
        )
        notes.warn_of_guess("constant_column", text, UNCERTAIN_TABLE, skip=layout.skip + suspects)


def _constant_cell(column: Column) -> str | None:
    """Return the cell that all the sampled rows have in this column, or None if they differ."""
    cells = set(column.sample)
    return cells.pop() if len(cells) == 1 else None


def _is_time_zone(column: Column, table: Table) -> bool:
    """Return whether the column follows a time stamp, and holds one zone such as +0200."""
    follows_stamp = column.index > 0 and table.all_columns[column.index - 1].kind == TIME
    if not follows_stamp or not all(map(_TIME_ZONE.fullmatch, column.sample)):
        return False
    zones = np.unique(column.values[np.isfinite(column.values)])
    return len(zones) == 1 or list(np.diff(zones)) == [_SUMMER_TIME]


def _is_name(column: Column) -> bool:
    """Return whether the column holds the same word, or the same channel number, in each row."""
    if column.kind == TEXT:
        usual_count = column.sample.count(_commonest_cell(column))
        return usual_count >= _LEAST_SHARE_OF_A_NAME * len(column.sample)
    return _CHANNEL_NUMBER.fullmatch(_constant_cell(column) or "") is not None


def _commonest_cell(column: Column) -> str:
    return max(column.sample, key=column.sample.count, default="")


def _name_before_each_value(table: Table) -> dict[Column, Column]:
    """Return the column of names before each column of values, if every reading has one.

    The keys are the columns of values. Only a leading clock or counter may lack a name. The result
    is empty for any other table.
    """
    by_index = {column.index: column for column in table.columns}
    names: dict[Column, Column] = {}
    for column in table.columns:
        if column.kind not in (NUMBER, TIME) or _is_name(column):
            continue
        before = by_index.get(column.index - 1)
        if before and _is_name(before):
            names[column] = before
        elif column.kind == NUMBER and (names or not even_step(column)):
            return {}
    words = {_commonest_cell(name) for name in names.values()}
    if len(names) < 2 or len(words) < len(names):
        return {}
    # In "OK,1.2,V,0.3,A" the words are the units of the values before them.
    followers = [by_index.get(column.index + 1) for column in names if column.kind == NUMBER]
    all_have_units = all(after and parse_unit(_commonest_cell(after)) for after in followers)
    if all_have_units and any(after in names.values() for after in followers):
        return {}
    return names


def _with_names_as_headers(table: Table, name_columns: dict[Column, Column], notes: Notes) -> Table:
    """Return the table without the columns of names, each of which heads its column of values."""
    counter = row_counter(table)
    table = table.without(list(name_columns.values()))
    headers = {}
    for column in table.columns:
        if column in name_columns:
            headers[column] = _header_from_cells(column, name_columns[column], table)
        elif column.kind == NUMBER and not _is_name(column):
            headers[column] = "count" if column is counter else "time"
    parts = names_and_units(list(headers.values()))
    headed = {}
    for (column, header), (name, unit) in zip(headers.items(), parts, strict=True):
        if header in ("V", "A", "W"):
            unit = parse_unit(header)
        cells = column.cells
        if column in name_columns:
            cells = _cells_under_their_name(column, name_columns[column], table, notes)
        headed[column] = replace(column, header=header, name=name, unit=unit, cells=cells)
    return replace(
        table,
        columns=[headed.get(column, column) for column in table.columns],
        all_columns=[headed.get(column, column) for column in table.all_columns],
        named=True,
    )


def _header_from_cells(column: Column, name_column: Column, table: Table) -> str:
    """Return the name before a value, with the one letter after it if that is its unit."""
    header = _commonest_cell(name_column).rstrip(":= ")
    for after in table.columns:
        if after.index == column.index + 1 and after.kind == TEXT and not holds_units(after):
            letter = _constant_cell(after) or ""
            if parse_unit(letter):
                return f"{header} ({letter})"
    return header


def _cells_under_their_name(
    column: Column, name_column: Column, table: Table, notes: Notes
) -> pa.ChunkedArray:
    """Return the column's cells, with those emptied that follow another name than the usual."""
    names, ids = name_column.labels
    usual_name = tidy(_commonest_cell(name_column)).casefold()
    if column.kind == TIME or len(names) == 1:  # a stamp shows by itself what it is
        return column.cells
    has_usual_name = np.array([tidy(name).casefold() == usual_name for name in names])[ids]
    if has_usual_name.all():
        return column.cells
    rest = f"with another name in the place of {_commonest_cell(name_column)}, taken as missing"
    notes.count("other_name", table.lines[~has_usual_name], "reading", rest, UNREADABLE)
    empty = "" if column.cells.type == pa.string() else None
    return pc.if_else(pa.array(has_usual_name), column.cells, empty)
