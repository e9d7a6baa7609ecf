"""The rows of a table as columns: numbers where the layout expects them, text elsewhere."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv

from smawire.physics import Array
from smawire.readers import cells
from smawire.readers.cells import EMPTY, NUMBER, SPACES, TEXT, TIME
from smawire.readers.log import Notes, Unreadable
from smawire.readers.source import Ends
from smawire.readers.table_decimals import marks_of
from smawire.readers.table_layout import Layout
from smawire.readers.table_rows import SUMMARY_ROW
from smawire.readers.units import Unit

_BLOCK = 1 << 19  # stays in cache
_JOINT = "\x1f"  # joins mended cells; no log contains it


@dataclass(frozen=True)
class Body:
    columns: list[pa.ChunkedArray]
    lines: Array
    marks: list[str]  # each column's decimal mark

    def text(self, column: int) -> pa.Array:
        return self.columns[column].cast(pa.string()).combine_chunks()

    def numbers(self, column: int, unit: Unit | None) -> tuple[Array, Unit | None, Array]:
        """The values, their unit, and the rows that could not be read."""
        if self.columns[column].type == pa.float64():
            values = self.columns[column].combine_chunks()
            self.columns[column] = pa.chunked_array([values])  # frees the pieces
            values = pc.fill_null(values, np.nan) if values.null_count else values
            # In pyarrow's own memory, which spares a copy; and writable, as to_numpy's is not.
            return (
                np.frombuffer(values.buffers()[1], count=len(values)),
                unit,
                np.array([], dtype=int),
            )
        return cells.parse_column(self.text(column), self.marks[column], unit)


def read_body(data: bytes, layout: Layout, decimal_mark: str | None, notes: Notes) -> Body:
    marks = marks_of(layout, decimal_mark)
    if "," in marks:
        notes.detected.append("decimal commas")
    end = _end_of_whole_rows(data, layout, notes)
    table = _read_clean(data, layout, end, marks)
    if table is not None:
        if isinstance(data, Ends):
            data.is_parsed = True
        first = layout.first_line
        return Body(table.columns, np.arange(first, first + table.num_rows, dtype=np.int32), marks)
    rows, lines = _mend(data[layout.offset : end], layout, notes)
    if not rows:
        raise Unreadable("no complete row of readings", layout.first_line)
    mended = pa.py_buffer("\n".join([*rows, ""]).encode())
    block = max(_BLOCK, 4 * max(map(len, rows)))  # pyarrow refuses a row that outgrows its block
    table = _parse(mended, _JOINT, [TEXT] * len(marks), ".", block, quoted=False)
    return Body(table.columns, np.array(lines), marks)


def _end_of_whole_rows(data: bytes, layout: Layout, notes: Notes) -> int:
    """Leave out blank lines at the end, and a last line that the logger did not finish."""
    end = len(data)
    while end > layout.offset and data[end - 1] in b"\r\n":
        end -= 1
    start = data.rfind(b"\n", 0, end) + 1
    if end < len(data) or start <= layout.offset or not _is_cut(data[start:], layout):
        return end
    notes.warn("cut_line", line=data.count(b"\n") + 1)
    return start - (2 if data[start - 2] == ord("\r") else 1)


def _is_cut(line: bytes, layout: Layout) -> bool:
    last = cells.split_cells(line.decode(errors="replace"), layout.separator)
    width = len(layout.kinds)
    if not any(last) or len(last) > width or layout.kinds[len(last) - 1 :] == [TEXT]:
        return False
    earlier = [row[width - 1] for row in layout.sample if len(row) >= width and row != last]
    return len(last) < width or cells.looks_cut(last[-1], earlier)


def _parse(
    text: pa.Buffer, separator: str, kinds: list[str], mark: str, block: int, quoted: bool
) -> pa.Table:
    names = [str(column) for column in range(len(kinds))]
    types = [pa.float64() if kind in (NUMBER, EMPTY) else pa.string() for kind in kinds]
    return arrow_csv.read_csv(
        pa.BufferReader(text),
        arrow_csv.ReadOptions(column_names=names, use_threads=text.size > block, block_size=block),
        arrow_csv.ParseOptions(
            delimiter=separator, quote_char=quoted and '"', ignore_empty_lines=False
        ),
        arrow_csv.ConvertOptions(
            column_types=dict(zip(names, types, strict=True)),
            null_values=cells.MISSING,
            decimal_point=mark,
        ),
    )


def _read_clean(data: bytes, layout: Layout, end: int, marks: list[str]) -> pa.Table | None:
    """Straight through pyarrow if every line is one regular row; otherwise None."""
    in_use = {mark for mark, kind in zip(marks, layout.kinds, strict=True) if kind == NUMBER}
    if layout.separator == SPACES or len(in_use) != 1:
        return None
    whole = data.whole if isinstance(data, Ends) else pa.py_buffer(data)
    text = whole[layout.offset : whole.size - (len(data) - end)]
    quoted = data.find(b'"', layout.offset) >= 0
    try:
        table = _parse(text, layout.separator, layout.kinds, in_use.pop(), _BLOCK, quoted)
    except pa.ArrowInvalid:
        return None
    # A stray quote swallows the lines after it, and an empty row is not a scan.
    if quoted and table.num_rows != data.count(b"\n", layout.offset, end) + 1:
        return None
    return None if _has_empty_row(table) else table


def _has_empty_row(table: pa.Table) -> bool:
    numeric = [column for column in table.columns if column.type == pa.float64()]
    if not all(column.null_count for column in numeric):
        return False
    return bool(np.logical_and.reduce([column.is_null().to_numpy() for column in numeric]).any())


def _mend(text: bytes, layout: Layout, notes: Notes) -> tuple[list[str], list[int]]:
    """The rows that can be trusted, line by line, with a note on all the others."""
    width = len(layout.kinds)
    wanted = [column for column, kind in enumerate(layout.kinds) if kind in (NUMBER, TIME)]
    rows, lines = [], []
    skipped: dict[str, list[int]] = {}
    decoded = text.decode(errors="replace").replace(_JOINT, "?").replace("\r", " ")
    for number, line in enumerate(decoded.split("\n"), start=layout.first_line):
        row = cells.split_cells(line, layout.separator)
        if not any(row):
            continue
        # Nearly every row starts like a number, and needs no closer look than its length.
        usual = row[0][:1] in "0123456789+-" and len(row) == width
        fault = (
            "" if usual and row not in layout.header_rows else _fault(row, number, layout, wanted)
        )
        if fault:
            skipped.setdefault(fault, []).append(number)
        else:
            rows.append(_JOINT.join(row[:width]) + _JOINT * (width - len(row)))
            lines.append(number)
    for fault, numbers in skipped.items():
        notes.warn_lines(fault, numbers)
    return rows, lines


def _fault(row: list[str], line: int, layout: Layout, wanted: list[int]) -> str:
    """The kind of finding for which the row is skipped, if it is."""
    kinds = list(map(cells.kind_of, row))
    given = [kinds[column] for column in wanted if column < len(row)]
    is_text = 2 * given.count(TEXT) > len(given) or SUMMARY_ROW.match(row[0])
    if row in layout.header_rows or (is_text and _repeats_header(row, line, layout)):
        return "repeated_header"
    if is_text:  # in a table of one column, a garbled line is a reading that went bad
        return "text_rows" if len(layout.kinds) > 1 else ""
    return "ragged_rows" if len(given) < len(wanted) or NUMBER in kinds[len(layout.kinds) :] else ""


def _repeats_header(row: list[str], line: int, layout: Layout) -> bool:
    header = {cell.lower() for names in layout.header_rows for cell in names if cell}
    lower = list(map(str.lower, row))
    if len(row) < 2 or 2 * len(header & set(lower)) < len(row):
        return False
    if lower != list(map(str.lower, layout.header_rows[0])):
        raise Unreadable("a second header with other columns or units. Split the file", line)
    return True
