"""A table as columns, each of which gives its cells as text, as numbers or as labels."""

import re
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from smawire.physics import Array
from smawire.readers.cells import NUMBER, parse_column
from smawire.readers.channel_units import LETTERED, called, names_and_units
from smawire.readers.log import Clock, Notes, wrong_layout
from smawire.readers.table.body import cut_body
from smawire.readers.table.shape import Shape
from smawire.readers.units import Unit
from smawire.settings.logs import NONE, Layout


@dataclass(eq=False)
class Column:
    at: int
    header: str  # empty if it has none
    name: str
    unit: Unit | None  # by its header
    kind: str
    mark: str
    sample: list[str]
    cells: pa.ChunkedArray

    @cached_property
    def text(self) -> pa.Array:
        return self.cells.cast(pa.string()).combine_chunks()

    @cached_property
    def parsed(self) -> tuple[Array, Unit | None, Array]:
        """The values, their unit, and the rows that could not be read."""
        if self.cells.type != pa.float64():
            # The cells' own unit beats a letter in the name.
            said = None if LETTERED.fullmatch(self.header) else self.unit
            values, unit, unreadable = parse_column(self.text, self.mark, said)
            return values, unit or self.unit, unreadable
        whole = self.cells.combine_chunks()
        self.cells = pa.chunked_array([whole])  # frees the pieces
        whole = pc.fill_null(whole, np.nan) if whole.null_count else whole
        # In pyarrow's own memory, which spares a copy; and writable, as to_numpy's is not.
        return np.frombuffer(whole.buffers()[1], count=len(whole)), self.unit, np.array([], int)

    @property
    def values(self) -> Array:
        return self.parsed[0]

    @cached_property
    def coded(self) -> tuple[list[str], Array]:
        """The distinct cells, and which one each row has."""
        coded = pc.utf8_trim_whitespace(pc.fill_null(self.text, "")).dictionary_encode()
        return coded.dictionary.to_pylist(), coded.indices.to_numpy()


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    lines: Array
    named: bool
    stamps: dict[Column, Clock] = field(default_factory=dict)  # each is parsed only once

    @property
    def numeric(self) -> list[Column]:
        return [column for column in self.columns if column.kind == NUMBER]

    def label(self, column: Column) -> str:
        """What a layout calls it."""
        first = next(other for other in self.columns if other.header == column.header)
        return column.header if column.header and first is column else f"column {column.at + 1}"

    def stated(self, layout: Layout, part: str) -> Column | None:
        """The column that this part of the layout names, if it names one."""
        if (wanted := getattr(layout, part)) in (None, NONE):
            return None
        number = re.fullmatch(r"(?:column ?)?([1-9]\d*)", wanted, re.I)
        if found := called(wanted, self.columns) or (number and self.columns[int(number[1]) - 1 :]):
            return found[0]
        raise self.wrong(part, wanted, "there is no such column")

    def wrong(self, part: str, given: object, why: str) -> Exception:
        return wrong_layout(part, given, why, list(map(self.label, self.columns)))


def cut_table(data: bytes, shape: Shape, headers: list[str], notes: Notes) -> Table:
    body, lines = cut_body(data, shape, notes)
    padded = [*headers, *[""] * len(shape.kinds)][: len(shape.kinds)]
    columns = [
        Column(
            at,
            padded[at],
            name,
            unit,
            shape.kinds[at],
            shape.marks[at],
            [row[at] for row in shape.sample if row[at:]],
            body.column(at),
        )
        for at, (name, unit) in enumerate(names_and_units(padded))
    ]
    return Table(columns, lines, bool(headers))
