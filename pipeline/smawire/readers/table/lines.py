"""Rewrite lines that are a table in all but their form. Each row keeps its line number."""

import re
from itertools import islice

import numpy as np

from smawire.readers.log import Notes
from smawire.readers.table.named_values import LEADING_STAMP, has_named_values, names_as_columns

_HEAD_BYTES = 1 << 13
_SAMPLE_LINES = 9
# "09:00:00 -> 1.5,20.5", as a serial monitor writes it; or with a colon or a dash for the arrow.
_STAMP_AND_ARROW = re.compile(
    rf"(?m)^{LEADING_STAMP}(?: *(?:[-=]?>+|→)|(?<=\]):?|: | - ) *".encode()
)
# "09:00:00 1.5,20.5", where only the values have a comma or a semicolon between them.
_STAMP_AND_BLANK = re.compile(
    rf"(?m)^{LEADING_STAMP}[ \t]+(?=[+-]?\d+\.?\d*[,;] ?[+-]?\d*\.\d|[+-]?\d+\.\d+[,;])".encode()
)
_QUOTED_CELL = re.compile(rb'(?m)(?:^|(?<=[,;\t|])) *"(?:[^"]|"")*"(?= *(?:[,;\t|]|\r?$))')
_NUMBER_AT_SEPARATOR = re.compile(rb"\d[,;\t|]|[,;\t|] *[+-]?\d")
_MOST_LINES_OF_A_NOTE = 20


def as_table(text: bytes, notes: Notes) -> tuple[bytes, list[str]]:
    """Return the text as a regular table, and its columns' names if the lines held them."""
    if b'"' in text and _has_line_break_in_quotes(text):
        text = _with_notes_on_one_line(text)
    whole_lines = text[:_HEAD_BYTES].split(b"\n")[:-1] or [text]
    with_digits = (line for line in reversed(whole_lines) if re.search(rb"\d", line))
    sample = list(islice(with_digits, _SAMPLE_LINES))
    if not re.search(rb"[:=]", b"".join(sample)):
        return text, []
    sample_lines = [line.decode(errors="replace") for line in sample]
    head_lines = (line.decode(errors="replace") for line in whole_lines)
    if has_named_values(sample_lines, head_lines):
        notes.detected.append("a name before each value")
        return names_as_columns(text, notes)
    return _with_stamps_as_cells(text, sample, notes), []


def _has_line_break_in_quotes(text: bytes) -> bool:
    """Return whether any line ends after an odd number of quotation marks."""
    characters = np.frombuffer(text, np.uint8)
    signs = characters[(characters == ord('"')) | (characters == ord("\n"))]
    quotes_so_far = np.cumsum(signs == ord('"'))
    return bool(np.any(quotes_so_far[signs == ord("\n")] % 2))


def _with_notes_on_one_line(text: bytes) -> bytes:
    """Return the text with each line break in a quoted cell moved to the end of its row."""
    placeholder = b"\0"

    def mark_line_breaks(cell: re.Match[bytes]) -> bytes:
        further_lines = cell[0].split(b"\n")[1:]
        # Two stray quotes must not swallow the rows between them.
        holds_rows = any(len(_NUMBER_AT_SEPARATOR.findall(line)) > 1 for line in further_lines)
        if holds_rows or len(further_lines) >= _MOST_LINES_OF_A_NOTE:
            return cell[0]
        return re.sub(rb"\r?\n", placeholder, cell[0])

    marked = _QUOTED_CELL.sub(mark_line_breaks, text.replace(placeholder, b"?"))
    rows = [
        row.replace(placeholder, b" ") + b"\n" * row.count(placeholder)
        for row in marked.split(b"\n")
    ]
    return b"\n".join(rows)


def _with_stamps_as_cells(text: bytes, sample: list[bytes], notes: Notes) -> bytes:
    """Return the text with the values' separator after each leading time stamp.

    It is unchanged unless most of the `sample` lines have an arrow or a blank there instead.
    """

    def count_matches(pattern: re.Pattern[bytes]) -> int:
        return sum(pattern.match(line) is not None for line in sample)

    stamp_pattern = max(_STAMP_AND_ARROW, _STAMP_AND_BLANK, key=count_matches)
    if 2 * count_matches(stamp_pattern) <= len(sample):
        return text
    notes.detected.append("a time stamp before each line")
    values = stamp_pattern.sub(b"", sample[0])
    separator = next((sign for sign in (b"\t", b";", b",") if sign in values), b" ")
    return stamp_pattern.sub(lambda stamp: stamp[1].replace(b",", b".") + separator, text)
