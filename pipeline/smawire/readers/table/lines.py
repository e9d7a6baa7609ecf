"""Lines that are a table in all but their form, rewritten as one. Each keeps its line number."""

import re
from collections import Counter
from itertools import islice

import numpy as np

from smawire.readers.log import Notes

_HEAD = 1 << 13
_STAMP = rb"\[?((?:\d[\d/.-]{5,9}[ T])?\d\d?:\d\d:\d\d(?:[.,]\d+)?(?: ?[AP]M)?)\]?"
_BEFORE_AN_ARROW = re.compile(rb"(?m)^%s(?: *(?:[-=]?>+|\xe2\x86\x92)|(?<=\]):?|: | - ) *" % _STAMP)
_BEFORE_A_BLANK = re.compile(
    rb"(?m)^%s[ \t]+(?=[+-]?\d+\.?\d*[,;] ?[+-]?\d*\.\d|[+-]?\d+\.\d+[,;])" % _STAMP
)
_LABELLED = re.compile(
    r"([^\W\d][\w.]*(?: \w+)?? ?(?:[(\[][^()\[\]]+[)\]])?) ?[=:] ?"
    r"([+-]?\d+(?:[.,]\d+)?(?:[eE][+-]?\d+)?(?: ?°?[A-Za-z]{1,4}\b(?! ?[=:(\[]| \w+ ?[=:]))?|nan\b)"
)
_QUOTED = re.compile(rb'(?m)(?:^|(?<=[,;\t|])) *"(?:[^"]|"")*"(?= *(?:[,;\t|]|\r?$))')
_MOST_LINES_OF_A_NOTE = 20


def as_table(text: bytes, notes: Notes) -> tuple[bytes, list[str]]:
    """The text; and the names of its columns, if each line gave them."""
    if b'"' in text and _has_open_quote(text):
        text = _notes_on_one_line(text)
    lines = reversed(text[:_HEAD].split(b"\n")[:-1] or [text])
    sample = list(islice((line for line in lines if re.search(rb"\d", line)), 9))
    if not re.search(rb"[:=]", b"".join(sample)):
        return text, []
    text = _stamps_as_cells(text, sample, notes)
    if (
        2 * sum(bool(_labelled_values(line.decode(errors="replace"))) for line in sample)
        > len(sample)
        > 1
    ):
        notes.detected.append("a name before each value")
        return _labels_as_columns(text)
    return text, []


def _has_open_quote(text: bytes) -> bool:
    raw = np.frombuffer(text, np.uint8)
    marks = raw[(raw == ord('"')) | (raw == ord("\n"))]
    return bool((np.cumsum(marks == ord('"'))[marks == ord("\n")] % 2).any())


def _notes_on_one_line(text: bytes) -> bytes:
    """A line break in a quoted cell moves to the end of its row."""

    def joined(cell: re.Match[bytes]) -> bytes:
        inner = cell[0].split(b"\n")[1:]
        # Two stray quotes must not swallow the rows between them.
        has_rows = any(len(re.findall(rb"\d[,;\t|]|[,;\t|] *[+-]?\d", line)) > 1 for line in inner)
        is_note = len(inner) < _MOST_LINES_OF_A_NOTE and not has_rows
        return re.sub(rb"\r?\n", b"\0", cell[0]) if is_note else cell[0]

    lines = _QUOTED.sub(joined, text.replace(b"\0", b"?")).split(b"\n")
    return b"\n".join(line.replace(b"\0", b" ") + b"\n" * line.count(b"\0") for line in lines)


def _stamps_as_cells(text: bytes, sample: list[bytes], notes: Notes) -> bytes:
    stamped = max(
        _BEFORE_AN_ARROW, _BEFORE_A_BLANK, key=lambda s: sum(map(bool, map(s.match, sample)))
    )
    if 2 * sum(map(bool, map(stamped.match, sample))) <= len(sample):
        return text
    notes.detected.append("a time stamp before each line")
    values = stamped.sub(b"", sample[0])
    separator = next((mark for mark in (b"\t", b";", b",") if mark in values), b" ")
    return stamped.sub(lambda found: found[1].replace(b",", b".") + separator, text)


def _labelled_values(line: str) -> dict[str, str]:
    """Empty unless it is nothing but names and values, after the stamp if there is one."""
    found = re.match(_STAMP.decode(), line)
    stamp, rest = (found[1], line[found.end() :]) if found else ("", line)
    values = dict(_LABELLED.findall(rest))
    is_all = values and not re.search(r"[^\s,;|>-]", _LABELLED.sub("", rest))
    return {"time stamp": stamp, **values} if is_all else {}


def _labels_as_columns(text: bytes) -> tuple[bytes, list[str]]:
    lines = text.decode(errors="replace").split("\n")
    rows = list(map(_labelled_values, lines))
    given = Counter(name for row in rows for name, value in row.items() if value)
    names = [name for name, count in given.items() if count > 1]  # once is a setting
    table = (
        "\t".join(row.get(name, "") for name in names)
        if row.keys() & (set(names) - {"time stamp"})
        else f"# {line.strip()}" * bool(line.strip())
        for row, line in zip(rows, lines, strict=True)
    )
    return "\n".join(table).encode(), names
