"""Rewrite lines that name each value, such as "V=1.5 T=20.5" or "Wire: 21.5 C", as a table.

A scan may stand on one line, or have a line for each quantity, as an Arduino prints it.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from smawire.readers.cells import looks_cut
from smawire.readers.log import CUT_LINE, Notes
from smawire.readers.units import parse_unit

_STAMP = r"(?:\d[\d/.-]{5,9}[ T])?\d\d?:\d\d:\d\d(?:[.,]\d+)?(?: ?[AP]M)?"
LEADING_STAMP = rf"\[?({_STAMP})\]?"
_LINE_START = re.compile(rf"\s*(?:{LEADING_STAMP}|\[? *(\d+\.?\d*)\]?(?=[\s,;:]))?[\s,;:|=>→-]*")
_VALUE = re.compile(
    rf"[=:]\s*({_STAMP}|\d{{1,4}}[/.-]\d\d?[/.-]\d{{1,4}}"
    r"|[+-]?(?:\d+(?:[.,]\d+)?|\.\d+)(?:[eE][+-]?\d+)?|-?[A-Za-z]+\b)"
)
_NAME = re.compile(r"[^\W\d][\w.#-]*(?: [\w.#-]+){0,4} ?(?:[(\[][^()\[\]]+[)\]])?")
_UNIT = re.compile(r"[^\d\s.=:][^\s=:]{0,9}(?: [^\s=:]{1,10})?|")
_BETWEEN_VALUES = re.compile(r"\s*[,;|\t][\s,;|]*|\s+[->]+\s+|\s{2,}")
# The second of "21.5°C 70.7°F", which is the same reading on another scale.
_SECOND_SCALE = re.compile(r"(?<=[\d °*][CF])[\s/,]+-?\d[\d.]* ?[°*]?[CF]\b")
_PADDING = " \t\r,;|"
_STAMP_COLUMN = "time stamp"
_NUMBER_COLUMN = "first column"  # a bare number before the names, which may or may not be a time
_LINES_COMPARED = 100
_LINES_FOR_ORDER = 500
_CLEAR_LEAD = 0.5  # by this share more often than another, a name must follow a break


class _Label(NamedTuple):
    """What stands around one value."""

    name: str
    unit: str  # as written; may be empty


class _Line(NamedTuple):
    """One line of the log, taken apart."""

    start: str  # the stamp or the bare number before the first name; may be empty
    labels: tuple[_Label, ...] = ()
    values: Sequence[str] = ()  # one for each label
    is_other_text: bool = False


class _Scan(NamedTuple):
    """The values of one scan, from one line or several."""

    line_index: int  # of its first line, from 0
    start: str  # its stamp or bare number
    cells: dict[str, str]  # by header


def has_named_values(sample: list[str], head: Iterable[str]) -> bool:
    """Return whether a log's lines name their values.

    Most lines of the `sample` must do so. Most such lines of the `head` must have a name that comes
    again, because settings above or below a table are written in the same way. `head` holds the
    log's first lines, and `sample` the last few of those that have a digit.
    """
    lines = [line for line in map(_parse_line, sample) if line.values or line.is_other_text]
    most_have_values = 2 * sum(bool(line.values) for line in lines) > len(lines)
    if len(lines) < 2 or not most_have_values:
        return False
    first_names = [line.labels[0].name for line in map(_parse_line, head) if line.values]
    repeated = sum(count for count in Counter(first_names).values() if count > 1)
    return repeated >= len(lines) / 2


def names_as_columns(text: bytes, notes: Notes) -> tuple[bytes, list[str]]:
    """Return the text as a table with tabs, and the headers of its columns.

    Each scan stands on the line where it began. A name that comes only once is a setting, and gets
    no column. A line of other text becomes a comment.
    """
    texts = text.decode(errors="replace").split("\n")
    lines = [_parse_line(line) for line in texts]
    if _ends_in_a_cut_value(lines):
        notes.warn("cut_line", f"line {len(lines)} is cut short and was dropped", CUT_LINE)
        lines[-1] = _Line("")
    header_by_label = _headers_of_repeated_labels(lines)
    rows = _cells_by_header(lines, header_by_label)
    headers = list(dict.fromkeys(header_by_label.values()))
    scans = list(_scans(lines, rows, _first_of_a_scan(lines, rows)))
    starts = [scan.start for scan in scans if scan.start]
    has_starts = len(starts) > 1

    table_lines = [""] * len(lines)
    for index, line in enumerate(lines):
        if line.is_other_text or (line.values and not rows[index]):
            table_lines[index] = "# " + " ".join(texts[index].split())
    for scan in scans:
        cells = "\t".join([scan.cells.get(header, "") for header in headers])
        table_lines[scan.line_index] = f"{scan.start}\t{cells}" if has_starts else cells
    if has_starts:
        headers.insert(0, _STAMP_COLUMN if ":" in starts[-1] else _NUMBER_COLUMN)
    return "\n".join(table_lines).encode(), headers


def _ends_in_a_cut_value(lines: list[_Line]) -> bool:
    """Return whether the last line has no line end, and stops in the middle of its last number."""
    last_line = lines[-1]
    if not last_line.values or last_line.labels[-1].unit:
        return False
    earlier_units = []
    earlier_values = []
    for line in lines[-_LINES_COMPARED:-1]:
        for label, value in zip(line.labels, line.values, strict=True):
            if label.name == last_line.labels[-1].name:
                earlier_units.append(label.unit)
                earlier_values.append(value)
    lacks_its_unit = bool(earlier_units) and all(earlier_units)
    return lacks_its_unit or looks_cut(last_line.values[-1], earlier_values)


def _scans(lines: list[_Line], rows: list[dict[str, str]], first_header: str) -> Iterator[_Scan]:
    """Yield the scans, from the lines and the cells of each line.

    A scan ends when `first_header` comes, or when any header comes a second time. So a lost line
    leaves a cell empty, and shifts nothing. A stamp on a line of its own times the next scan.
    """
    scan = None
    stamp_above = ""
    for index, (line, row) in enumerate(zip(lines, rows, strict=True)):
        if not row:
            stamp_above = line.start or stamp_above
            continue
        if scan and first_header not in row and scan.cells.keys().isdisjoint(row):
            scan.cells.update(row)
        else:
            if scan:
                yield scan
            scan = _Scan(index, line.start or stamp_above, row.copy())
        stamp_above = ""
    if scan:
        yield scan


def _first_of_a_scan(lines: list[_Line], rows: list[dict[str, str]]) -> str:
    """Return the header with which a scan begins, or "" if there are no values.

    That is the first usual one in the log, unless another follows a break much more often, as when
    the log starts in the middle of a scan. A break is a line without values, or a new time stamp.
    """
    counts: Counter[str] = Counter()
    breaks: Counter[str] = Counter()
    for index, row in enumerate(rows[:_LINES_FOR_ORDER]):
        if row:
            header = next(iter(row))
            counts[header] += 1
            if index > 0 and (not rows[index - 1] or lines[index].start != lines[index - 1].start):
                breaks[header] += 1
    if not counts:
        return ""
    usual = [header for header, count in counts.items() if 2 * count > max(counts.values())]
    share = {header: breaks[header] / counts[header] for header in usual}
    likeliest = max(usual, key=lambda header: share[header])
    return likeliest if share[likeliest] > share[usual[0]] + _CLEAR_LEAD else usual[0]


def _headers_of_repeated_labels(lines: list[_Line]) -> dict[_Label, str]:
    """Return the header of the column for each label. A header that comes only once is left out.

    A header is just the name, so that mV and V can share a column. It has the unit too if that is
    not known, or if the name is used for several things, such as °C and °F.
    """
    counts = Counter(chain.from_iterable(line.labels for line in lines))
    spellings: dict[str, dict[object, str]] = {label.name: {} for label in counts}
    for name, unit in counts:
        if unit:
            spellings[name].setdefault(_scale_of(unit), unit)
    header_by_label = {}
    header_counts: Counter[str] = Counter()
    for label, count in counts.items():
        by_scale = spellings[label.name]
        units = list(by_scale.values())
        if len(units) == 1 and not parse_unit(units[0]):
            header = f"{label.name} ({units[0]})"
        elif len(units) > 1 and label.unit:
            header = f"{label.name} ({by_scale[_scale_of(label.unit)]})"
        else:
            header = label.name
        header_by_label[label] = header
        header_counts[header] += count
    return {label: header for label, header in header_by_label.items() if header_counts[header] > 1}


def _cells_by_header(
    lines: list[_Line], header_by_label: dict[_Label, str]
) -> list[dict[str, str]]:
    """Return the cells of each line, by their header. A known unit stays in its cell."""
    endings = {
        label: f" {label.unit}" if parse_unit(label.unit) else "" for label in header_by_label
    }
    return [
        {
            header_by_label[label]: value + endings[label]
            for label, value in zip(line.labels, line.values, strict=True)
            if label in header_by_label
        }
        for line in lines
    ]


def _scale_of(spelling: str) -> object:
    """Return a key that is the same for units that differ only by a factor, such as mV and V."""
    unit = parse_unit(spelling)
    return (unit.base, unit.offset) if unit else spelling


def _parse_line(text: str) -> _Line:
    """Return the parts of a line. It has no values unless it holds nothing but names and values."""
    match = _LINE_START.match(text)
    assert match  # every part of the pattern is optional
    stamp, bare_number = match.groups("")
    rest = text[match.end() :]
    if "F" in rest:
        rest = _SECOND_SCALE.sub("", rest)
    # The pieces are a name, a value, the unit and the next name, a value, and so on.
    pieces = _VALUE.split(rest)
    if labels := _labels_in(tuple(pieces[0::2])):
        return _Line(stamp or bare_number, labels, pieces[1::2])
    if bare_number or any(character.isalnum() for character in rest):
        return _Line("", is_other_text=True)
    return _Line(stamp)


@lru_cache(256)  # the lines of a log differ only in their values
def _labels_in(pieces: tuple[str, ...]) -> tuple[_Label, ...]:
    """Return the name and the unit of each value, from the pieces of text around the values.

    The result is empty if some piece is not a name or a unit.
    """
    if len(pieces) < 2:
        return ()
    names = [pieces[0].strip(_PADDING)]
    units = []
    for between in pieces[1:-1]:
        unit, name = _unit_and_next_name(between)
        units.append(unit)
        names.append(name)
    units.append(pieces[-1].strip(_PADDING))
    if not all(map(_NAME.fullmatch, names)) or not all(map(_UNIT.fullmatch, units)):
        return ()
    return tuple(map(_Label, names, units))


def _unit_and_next_name(between: str) -> tuple[str, str]:
    """Return the two parts of the text between two values: " mV Current" gives mV and Current."""
    between = between.rstrip()
    if separators := list(_BETWEEN_VALUES.finditer(between)):
        last = separators[-1]
        return between[: last.start()].strip(_PADDING), between[last.end() :]
    words = between.split()
    touches_the_value = not between.startswith(" ")
    for length in (2, 1):  # "deg C" has two words
        unit = " ".join(words[:length])
        is_unit = parse_unit(unit) or (length == 1 and (touches_the_value or unit[:1] == "%"))
        if is_unit and len(words) > length:
            return unit, " ".join(words[length:])
    return "", " ".join(words)
