"""The rows of a table, cut into columns. A row that cannot be trusted is skipped, with a note."""

import numpy as np
import pyarrow as pa
import pyarrow.csv as arrow_csv

from smawire.physics import Array
from smawire.readers.cells import (
    EMPTY,
    MISSING,
    NUMBER,
    SPACES,
    TEXT,
    TIME,
    kind_of,
    looks_cut,
    split_cells,
)
from smawire.readers.log import CUT_LINE, NOT_SCANS, Notes, Unreadable
from smawire.readers.source import Excerpt
from smawire.readers.table.rows import SUMMARY_ROW
from smawire.readers.table.shape import Shape

_BLOCK = 1 << 19  # stays in cache
_JOINT = "\x1f"  # joins mended cells; no log contains it
_SKIPPED_AS = {
    "repeated_header": "skipped as a repeated header",
    "text_rows": "skipped as text",
    "ragged_rows": "skipped for too few or too many cells",
}


def cut_body(data: bytes, shape: Shape, notes: Notes) -> tuple[pa.Table, Array]:
    """Numbers where the shape expects them, unless some row needs mending; and the rows' lines."""
    end, first = _end_of_whole_rows(data, shape, notes), shape.start.line
    if (table := _read_clean(data, shape, end)) is not None:
        return table, np.arange(first, first + table.num_rows, dtype=np.int32)
    rows, lines = _mend(data[shape.start.offset : end], shape, notes)
    if not rows:
        raise Unreadable("no complete row of readings", first)
    mended = pa.py_buffer("\n".join([*rows, ""]).encode())
    block = max(_BLOCK, 4 * max(map(len, rows)))  # pyarrow refuses a row that outgrows its block
    return _parse(mended, _JOINT, [TEXT] * len(shape.kinds), ".", block, quoted=False), np.array(
        lines
    )


def _end_of_whole_rows(data: bytes, shape: Shape, notes: Notes) -> int:
    """Leave out blank lines at the end, and a last line that the logger did not finish."""
    end = len(data)
    while end > shape.start.offset and data[end - 1] in b"\r\n":
        end -= 1
    start = data.rfind(b"\n", 0, end) + 1
    if end < len(data) or start <= shape.start.offset or not _is_cut(data[start:], shape):
        return end
    line = data.count(b"\n") + 1
    notes.warn("cut_line", f"line {line} is cut short and was dropped", CUT_LINE)
    return start - (2 if data[start - 2] == ord("\r") else 1)


def _is_cut(line: bytes, shape: Shape) -> bool:
    last = split_cells(line.decode(errors="replace"), shape.separator)
    width = len(shape.kinds)
    if not any(last) or len(last) > width or shape.kinds[len(last) - 1 :] == [TEXT]:
        return False
    earlier = [row[width - 1] for row in shape.sample if len(row) >= width and row != last]
    return len(last) < width or looks_cut(last[-1], earlier)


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
            null_values=MISSING,
            decimal_point=mark,
        ),
    )


def _read_clean(data: bytes, shape: Shape, end: int) -> pa.Table | None:
    """Straight through pyarrow if every line is one regular row; otherwise None."""
    in_use = {mark for mark, kind in zip(shape.marks, shape.kinds, strict=True) if kind == NUMBER}
    last = data[data.rfind(b"\n", 0, end) + 1 : end].decode(errors="replace")
    has_total = SUMMARY_ROW.match(last.partition(shape.separator)[0])
    if shape.separator == SPACES or len(in_use) != 1 or has_total:
        return None
    whole = data.whole if isinstance(data, Excerpt) else pa.py_buffer(data)
    text = whole[shape.start.offset : whole.size - (len(data) - end)]
    quoted = data.find(b'"', shape.start.offset) >= 0
    try:
        table = _parse(text, shape.separator, shape.kinds, in_use.pop(), _BLOCK, quoted)
    except pa.ArrowInvalid:
        return None
    # A stray quote swallows the lines after it, and an empty row is not a scan.
    if quoted and table.num_rows != data.count(b"\n", shape.start.offset, end) + 1:
        return None
    numeric = [column for column in table.columns if column.type == pa.float64()]
    has_empty_row = all(column.null_count for column in numeric) and (
        np.logical_and.reduce([column.is_null().to_numpy() for column in numeric]).any()
    )
    return None if has_empty_row else table


def _mend(text: bytes, shape: Shape, notes: Notes) -> tuple[list[str], list[int]]:
    """The rows that can be trusted, line by line, with a note on all the others."""
    width = len(shape.kinds)
    wanted = [column for column, kind in enumerate(shape.kinds) if kind in (NUMBER, TIME)]
    header = [row.cells for row in shape.header]
    rows, lines = [], []
    skipped: dict[str, list[int]] = {}
    decoded = text.decode(errors="replace").replace(_JOINT, "?").replace("\r", " ")
    for number, line in enumerate(decoded.split("\n"), start=shape.start.line):
        row = split_cells(line, shape.separator)
        if not any(row):
            continue
        # Nearly every row starts like a number, and needs no closer look than its length.
        usual = row[0][:1] in "0123456789+-" and len(row) == width
        if not (usual and row not in header) and (
            fault := _fault(row, number, header, width, wanted)
        ):
            skipped.setdefault(fault, []).append(number)
        else:
            rows.append(_JOINT.join(row[:width]) + _JOINT * (width - len(row)))
            lines.append(number)
    for fault, numbers in skipped.items():
        notes.count(fault, numbers, "line", _SKIPPED_AS[fault], NOT_SCANS)
    return rows, lines


def _fault(
    row: list[str], line: int, header: list[list[str]], width: int, wanted: list[int]
) -> str:
    """The kind of finding for which the row is skipped, if it is."""
    kinds = list(map(kind_of, row))
    given = [kinds[column] for column in wanted if column < len(row)]
    is_text = 2 * given.count(TEXT) > len(given) or SUMMARY_ROW.match(row[0])
    names, lower = (
        {cell.lower() for one in header for cell in one if cell},
        list(map(str.lower, row)),
    )
    is_header = is_text and len(row) > 1 and 2 * len(names & set(lower)) >= len(row)
    if is_header and row not in header and lower != list(map(str.lower, header[0])):
        raise Unreadable("a second header with other columns or units. Split the file", line)
    if is_header or row in header:
        return "repeated_header"
    if is_text:  # in a table of one column, a garbled line is a reading that went bad
        return "text_rows" if width > 1 else ""
    return "ragged_rows" if len(given) < len(wanted) or NUMBER in kinds[width:] else ""
