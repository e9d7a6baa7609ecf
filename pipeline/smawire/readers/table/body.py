"""Cut the rows of a table into columns. A row that cannot be trusted is skipped, with a warning."""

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

_BLOCK_BYTES = 1 << 19  # stays in the cache
_MENDED_SEPARATOR = "\x1f"  # no log contains it
_WORDS_BY_FAULT = {
    "repeated_header": "skipped as a repeated header",
    "text_rows": "skipped as text",
    "ragged_rows": "skipped for too few or too many cells",
}


def cut_body(data: bytes, shape: Shape, notes: Notes) -> tuple[pa.Table, Array]:
    """Return the rows of readings as a pyarrow table, and the line on which each row stands.

    If every row is regular, the columns of numbers are floats. Otherwise all columns are text.
    """
    end = _end_of_whole_rows(data, shape, notes)
    first_line = shape.start.line
    table = _read_regular_rows(data, shape, end)
    if table is not None:
        return table, np.arange(first_line, first_line + table.num_rows, dtype=np.int32)
    rows, lines = _trusted_rows(data[shape.start.offset : end], shape, notes)
    if not rows:
        raise Unreadable("no complete row of readings was found", first_line)
    text = pa.py_buffer("\n".join([*rows, ""]).encode())
    # pyarrow refuses a row that is longer than its block, and a character has up to four bytes.
    block_bytes = max(_BLOCK_BYTES, 4 * max(map(len, rows)))
    all_text = [TEXT] * len(shape.kinds)
    table = _parse(text, _MENDED_SEPARATOR, all_text, ".", block_bytes, has_quotes=False)
    return table, np.array(lines)


def _end_of_whole_rows(data: bytes, shape: Shape, notes: Notes) -> int:
    """Return the byte at which the rows end, before any blank lines or a last line cut short."""
    end = len(data)
    while end > shape.start.offset and data[end - 1] in b"\r\n":
        end -= 1
    last_line_start = data.rfind(b"\n", 0, end) + 1
    has_line_end = end < len(data)
    is_only_row = last_line_start <= shape.start.offset
    if has_line_end or is_only_row or not _is_cut(data[last_line_start:], shape):
        return end
    line = data.count(b"\n") + 1
    notes.warn("cut_line", f"line {line} is cut short and was dropped", CUT_LINE)
    line_end = b"\r\n" if data.endswith(b"\r\n", 0, last_line_start) else b"\n"
    return last_line_start - len(line_end)


def _is_cut(line: bytes, shape: Shape) -> bool:
    """Return whether a last line without a line end lacks cells, or ends in half a number."""
    cells = split_cells(line.decode(errors="replace"), shape.separator)
    width = len(shape.kinds)
    ends_in_a_note = len(cells) == width and shape.kinds[-1] == TEXT
    if not any(cells) or len(cells) > width or ends_in_a_note:
        return False
    earlier = [row[width - 1] for row in shape.sample if len(row) >= width and row != cells]
    return len(cells) < width or looks_cut(cells[-1], earlier)


def _parse(
    text: pa.Buffer, separator: str, kinds: list[str], mark: str, block_bytes: int, has_quotes: bool
) -> pa.Table:
    """Return the text as a table, with floats in the columns whose kind is NUMBER or EMPTY.

    `mark` is the decimal mark. The columns are named "0", "1" and so on.
    """
    types = {
        str(index): pa.float64() if kind in (NUMBER, EMPTY) else pa.string()
        for index, kind in enumerate(kinds)
    }
    return arrow_csv.read_csv(
        pa.BufferReader(text),
        arrow_csv.ReadOptions(
            column_names=list(types), use_threads=text.size > block_bytes, block_size=block_bytes
        ),
        arrow_csv.ParseOptions(
            delimiter=separator, quote_char='"' if has_quotes else False, ignore_empty_lines=False
        ),
        arrow_csv.ConvertOptions(column_types=types, null_values=MISSING, decimal_point=mark),
    )


def _read_regular_rows(data: bytes, shape: Shape, end: int) -> pa.Table | None:
    """Return the table, read quickly by pyarrow, if every line is one regular row; else None.

    The rows end at the byte `end` of `data`. For an Excerpt, the whole of its file is read.
    """
    marks = {mark for mark, kind in zip(shape.marks, shape.kinds, strict=True) if kind == NUMBER}
    last_line = data[data.rfind(b"\n", 0, end) + 1 : end].decode(errors="replace")
    ends_in_summary = SUMMARY_ROW.match(last_line.partition(shape.separator)[0])
    if shape.separator == SPACES or len(marks) != 1 or ends_in_summary:
        return None
    whole_file = data.whole if isinstance(data, Excerpt) else pa.py_buffer(data)
    bytes_after_rows = len(data) - end
    text = whole_file[shape.start.offset : whole_file.size - bytes_after_rows]
    has_quotes = data.find(b'"', shape.start.offset) >= 0
    try:
        table = _parse(text, shape.separator, shape.kinds, marks.pop(), _BLOCK_BYTES, has_quotes)
    except pa.ArrowInvalid:
        return None
    # A stray quote swallows the lines after it.
    if has_quotes and table.num_rows != data.count(b"\n", shape.start.offset, end) + 1:
        return None
    return None if _has_empty_row(table) else table


def _has_empty_row(table: pa.Table) -> bool:
    """Return whether some row has no number at all, and so is not a scan."""
    numeric = [column for column in table.columns if column.type == pa.float64()]
    if not all(column.null_count for column in numeric):
        return False
    return bool(np.logical_and.reduce([column.is_null().to_numpy() for column in numeric]).any())


def _trusted_rows(text: bytes, shape: Shape, notes: Notes) -> tuple[list[str], list[int]]:
    """Return the rows that can be trusted, and their lines. The other rows get a warning.

    Each row has one cell for each column, and its cells are joined by _MENDED_SEPARATOR.
    """
    width = len(shape.kinds)
    header = [row.cells for row in shape.header]
    rows = []
    lines = []
    lines_by_fault: dict[str, list[int]] = {}
    decoded = text.decode(errors="replace").replace(_MENDED_SEPARATOR, "?").replace("\r", " ")
    for line, line_text in enumerate(decoded.split("\n"), start=shape.start.line):
        cells = split_cells(line_text, shape.separator)
        if not any(cells):
            continue
        # Nearly every row starts like a number, and needs no closer look than its length.
        is_usual = cells[0][:1] in "0123456789+-" and len(cells) == width and cells not in header
        fault = None if is_usual else _fault_of_row(cells, line, header, shape.kinds)
        if fault:
            lines_by_fault.setdefault(fault, []).append(line)
        else:
            padding = _MENDED_SEPARATOR * (width - len(cells))
            rows.append(_MENDED_SEPARATOR.join(cells[:width]) + padding)
            lines.append(line)
    for fault, skipped_lines in lines_by_fault.items():
        notes.count(fault, skipped_lines, "line", _WORDS_BY_FAULT[fault], NOT_SCANS)
    return rows, lines


def _fault_of_row(
    cells: list[str], line: int, header: list[list[str]], column_kinds: list[str]
) -> str | None:
    """Return the key in _WORDS_BY_FAULT for which the row is skipped, or None if it is kept.

    `header` holds the cells of each row of the table's header. Raise `Unreadable` if the row is a
    new header that differs from it.
    """
    if cells in header:
        return "repeated_header"
    width = len(column_kinds)
    kinds = [kind_of(cell) for cell in cells]
    value_columns = [index for index, kind in enumerate(column_kinds) if kind in (NUMBER, TIME)]
    value_kinds = [kinds[index] for index in value_columns if index < len(cells)]
    is_mostly_words = 2 * value_kinds.count(TEXT) > len(value_kinds)
    if not (is_mostly_words or SUMMARY_ROW.match(cells[0])):
        is_ragged = len(value_kinds) < len(value_columns) or NUMBER in kinds[width:]
        return "ragged_rows" if is_ragged else None
    words = [cell.lower() for cell in cells]
    header_words = {cell.lower() for row in header for cell in row if cell}
    is_half_header_words = 2 * len(header_words.intersection(words)) >= len(cells)
    if len(cells) > 1 and is_half_header_words:
        if words != [cell.lower() for cell in header[0]]:
            raise Unreadable("a second header has other columns or units. Split the file", line)
        return "repeated_header"
    # In a table of one column, a garbled line is a reading that went bad.
    return "text_rows" if width > 1 else None
