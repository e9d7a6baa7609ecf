"""A table as columns, each of which can give its cells as text, as numbers or as labels."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from smawire.physics import Array
from smawire.readers.cells import NUMBER, ParsedColumn, parse_column
from smawire.readers.channel_units import WORD_AND_LETTER, names_and_units
from smawire.readers.log import Clock, Notes, WrongLayout, wrong_layout
from smawire.readers.naming import ColumnName, find_columns, label_of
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

    @property
    def number(self) -> int:
        """Its place in the file, from 1, as a layout gives it."""
        return self.index + 1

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

    columns: list[Column]  # without those that are skipped, or hold only labels
    all_columns: list[Column]
    lines: Array
    named: bool  # False if it has no header
    time_zone: Column | None = None  # of the stamps, if it has a column of its own
    parsed_stamps: dict[Column, Clock] = field(default_factory=dict)  # so that none is parsed twice

    @property
    def numeric(self) -> list[Column]:
        """The columns that hold numbers."""
        return [column for column in self.columns if column.kind == NUMBER]

    @property
    def column_names(self) -> list[ColumnName]:
        """What a layout can call each column of the file."""
        return [
            ColumnName(column.number, column.header, column.name) for column in self.all_columns
        ]

    def label(self, column: Column) -> str:
        """Return what a layout calls the column: its header if that finds it, or "column 3"."""
        return label_of(column, self.all_columns)

    def without(self, columns: list[Column]) -> "Table":
        """Return the table with these columns left out of every guess."""
        return replace(self, columns=[column for column in self.columns if column not in columns])

    def without_skipped(self, layout: Layout) -> "Table":
        """Return the table without the columns that the layout lists under `skip`."""
        skipped = [column for key in layout.skip for column in find_columns(key, self.all_columns)]
        return self.without(skipped)

    def column_for(self, layout: Layout, part: str) -> Column | None:
        """Return the column that a part of the layout, such as "clock", names; or None if none.

        Raise `WrongLayout` if it names a column that the table does not have.
        """
        wanted = getattr(layout, part)
        if wanted in (None, NONE):
            return None
        if columns := find_columns(wanted, self.all_columns):
            return columns[0]
        raise self.refusal(part, wanted, "there is no such column")

    def stated_channels(self, layout: Layout) -> list[Column]:
        """Return the columns that the layout makes channels, by a unit that is not one of time."""
        columns = []
        for key, given in layout.units.items():
            unit = parse_unit(given)
            if not unit or unit.base != "s":
                columns += find_columns(key, self.numeric, bare_numbers=False)
        return columns

    def refusal(self, part: str, given: object, cause: str) -> WrongLayout:
        """Return the error that refuses one part of a stated layout, and lists the columns."""
        return wrong_layout(part, given, cause, [self.label(column) for column in self.all_columns])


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
    return Table(columns, columns, lines, named=bool(headers))
