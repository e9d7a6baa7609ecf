"""A table as columns, each of which can give its cells as text, as numbers or as labels."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from smawire.physics import Array
from smawire.readers.cells import NUMBER, ParsedColumn, parse_column
from smawire.readers.channel_units import WORD_AND_LETTER, find_by_name, names_and_units
from smawire.readers.log import Clock, Notes, WrongLayout, wrong_layout
from smawire.readers.table.body import cut_body
from smawire.readers.table.shape import Shape
from smawire.readers.units import Unit, parse_unit
from smawire.settings.logs import NONE, Layout


class Labels(NamedTuple):
    """A column's cells, seen as a few labels that come again and again."""

    distinct: list[str]
    ids: Array  # for each row, an index into `distinct`


@dataclass(eq=False)
class Column:
    """One column of a table."""

    index: int  # in the file, from 0
    header: str  # empty if it has none
    name: str  # the header without its unit
    unit: Unit | None  # by its header
    kind: str  # of its cells: NUMBER, TIME, TEXT or EMPTY
    mark: str  # its decimal mark
    sample: list[str]  # some cells from both ends of the file, as written
    cells: pa.ChunkedArray

    @cached_property
    def text(self) -> pa.Array:
        """All the cells as text."""
        return self.cells.cast(pa.string()).combine_chunks()

    @cached_property
    def parsed(self) -> ParsedColumn:
        """All the cells as numbers, with their unit and the rows that could not be read."""
        if self.cells.type != pa.float64():
            # A unit in the cells goes before a single letter in the header.
            header_unit = None if WORD_AND_LETTER.fullmatch(self.header) else self.unit
            parsed = parse_column(self.text, self.mark, header_unit)
            return parsed._replace(unit=parsed.unit or self.unit)
        floats = self.cells.combine_chunks()
        self.cells = pa.chunked_array([floats])  # frees the memory of the chunks
        if floats.null_count:
            floats = pc.fill_null(floats, np.nan)
        # This uses pyarrow's memory with no copy, as to_numpy does, but the result is writable.
        values = np.frombuffer(floats.buffers()[1], count=len(floats))
        return ParsedColumn(values, self.unit, np.array([], int))

    @property
    def values(self) -> Array:
        """All the cells as numbers, with NaN where there is none."""
        return self.parsed.values

    @cached_property
    def labels(self) -> Labels:
        """The distinct cells, and which of them each row has."""
        coded = pc.utf8_trim_whitespace(pc.fill_null(self.text, "")).dictionary_encode()
        return Labels(coded.dictionary.to_pylist(), coded.indices.to_numpy())


@dataclass(frozen=True)
class Table:
    """The columns of a table, and the line of each row."""

    columns: list[Column]
    lines: Array
    named: bool  # False if it has no header
    parsed_stamps: dict[Column, Clock] = field(default_factory=dict)  # so that none is parsed twice

    @property
    def numeric(self) -> list[Column]:
        """The columns that hold numbers."""
        return [column for column in self.columns if column.kind == NUMBER]

    def label(self, column: Column) -> str:
        """Return what a layout calls the column: its header if that finds it, or "column 3"."""
        namesake = next(other for other in self.columns if other.header == column.header)
        if column.header and namesake is column:
            return column.header
        return f"column {column.index + 1}"

    def column_for(self, layout: Layout, part: str) -> Column | None:
        """Return the column that a part of the layout, such as "clock", names; or None if none.

        Raise `WrongLayout` if it names a column that the table does not have.
        """
        wanted = getattr(layout, part)
        if wanted in (None, NONE):
            return None
        if named := find_by_name(wanted, self.columns):
            return named[0]
        number = re.fullmatch(r"(?:column ?)?([1-9]\d*)", wanted, re.I)
        if number and int(number[1]) <= len(self.columns):
            return self.columns[int(number[1]) - 1]
        raise self.wrong(part, wanted, "there is no such column")

    def stated_channels(self, layout: Layout) -> list[Column]:
        """Return the columns that the layout makes channels, by a unit that is not one of time."""
        columns = []
        for key, given in layout.units.items():
            unit = parse_unit(given)
            if not unit or unit.base != "s":
                columns += find_by_name(key, self.numeric)
        return columns

    def wrong(self, part: str, given: object, cause: str) -> WrongLayout:
        """Return the error that refuses one part of a stated layout, and lists the columns."""
        return wrong_layout(part, given, cause, [self.label(column) for column in self.columns])


def cut_table(data: bytes, shape: Shape, headers: list[str], notes: Notes) -> Table:
    """Return the text cut into columns with these headers. With no headers, it is not `named`."""
    body, lines = cut_body(data, shape, notes)
    width = len(shape.kinds)
    padded_headers = (headers + [""] * width)[:width]
    columns = [
        Column(
            index=index,
            header=padded_headers[index],
            name=name,
            unit=unit,
            kind=shape.kinds[index],
            mark=shape.marks[index],
            sample=[row[index] for row in shape.sample if index < len(row)],
            cells=body.column(index),
        )
        for index, (name, unit) in enumerate(names_and_units(padded_headers))
    ]
    return Table(columns, lines, named=bool(headers))
