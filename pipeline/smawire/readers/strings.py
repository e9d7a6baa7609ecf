"""The reader for Keithley reading strings: +4.69E+00VDC,+8179.250SECS,+46802RDNG#,101INTCHAN."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from smawire.physics import Array
from smawire.readers.cells import looks_cut
from smawire.readers.clock import without_second_dump
from smawire.readers.clock_choice import choose_clock
from smawire.readers.log import Clock, Notes, Scans, Unreadable
from smawire.readers.multiplex import Stream, into_scans
from smawire.readers.stamps import stamp_clock
from smawire.readers.strings_tokens import (
    BLANK,
    CHANNEL,
    JUNK,
    TIME,
    UNIT_SUFFIXES,
    VALUE,
    Tokens,
    tokenise,
)
from smawire.readers.units import parse_unit

_NUMBER = r"[+-]?\d+(?:[.,]\d*)?"
_EXPONENTIAL = rf"{_NUMBER}E[+-]?\d+"
_UNIT = r"(?:[VA][DA]C|OHM(?:4W)?|HZ|[\x13_°º]?[CFK])"
_NEXT = r' *"?[,;\t] *"?'
_MONTH = "JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC"
_REAL_TIME = rf'(\d\d?:\d\d:\d\d\.\d+(?: ?[AP]M)?)[",;\t ]+(\d\d?-(?:{_MONTH})-\d{{4}})'
_BLOCK_HEADER = "#(?:0|" + "|".join(rf"{size}\d{{{size}}}" for size in range(1, 10)) + ")"
# A line of reading strings starts with a value, and shows itself by a unit or by what follows.
_READING_LINE = re.compile(
    rf'^(?:{_BLOCK_HEADER}(?=[+\d-])|[ "]*(?:\+9\.9\d*E\+?37{_NEXT})*(?:'
    rf'\S?{_NUMBER}(?:E[+-]?\d+)?{_UNIT} *(?:[",;\t\r]|$)'
    rf"|{_NUMBER}(?:E[+-]?\d+)?{_NEXT}(?:DELTA)?{_NUMBER}(?:SECS|RDNG|INTCHAN)"
    rf'|{_EXPONENTIAL}{_NEXT}{_REAL_TIME}{_NEXT}(?:\+\d+|[0-5]\d\d)(?:[",;\t\r]|$)'
    rf"|(?P<bare>(?:[+-]\d\.\d+E[+-]\d+(?:,\+\d+(?:\.\d+)?|,[01]{{4}}){{1,3}}(?:,|\r?$)){{2}})"
    rf"|[+-]\d\.\d+E[+-]\d+{_NEXT}(?:[+-]\d+\.\d+{_NEXT})?(?:[+-]\d+{_NEXT})?[1-5]\d\d(?:[,;\t\r]|$)))",
    re.I | re.M,
)
_OVERFLOW = re.compile(r"\W*9\.9\d*E\+?37")
_HEAD = 1 << 16


def find_strings(data: bytes) -> int | None:
    """The line on which reading strings start, or None if this is not such a log."""
    head = data[:_HEAD].decode(errors="replace")
    # Readings may not start on the very first lines, but a table's rows never look like them.
    first = _READING_LINE.search(head[: 8192 if head.count("\n", 0, 8192) > 100 else _HEAD])
    if not first:
        return None
    rest = head[first.start() :].split("\n", 40)[:40]
    if not _are_strings(rest):
        return None
    above = head[: first.start()].split("\n")[:-1]
    if first["bare"] and above and above[-1].count(",") == rest[0].count(","):
        return None  # a table, whose header says more than the notation can
    # A first line that starts badly is still readings, not a title.
    damaged = re.compile(rf"^\W*{_EXPONENTIAL}\b|\d(SECS|RDNG|INTCHAN|[VA]DC)", re.I)
    while above and damaged.search(above[-1]):
        above.pop()
    return len(above) + 1


def _are_strings(lines: list[str]) -> bool:
    lines = [line for line in lines if re.search(r"\d", line)]
    alike = sum(bool(_READING_LINE.match(line) or _OVERFLOW.match(line)) for line in lines)
    return 2 * alike > len(lines) or bool(re.search("SECS|RDNG|INTCHAN", lines[0], re.I))


def _plainly_written(data: bytes, head: bytes, is_delta: bool) -> bytes:
    if re.search(rb"(?m)^#\d", head):
        data = re.sub(rf"(?m)^{_BLOCK_HEADER}".encode(), b"", data)
    if b"." not in head and re.search(rb"\d,\d.*[;\t]", head):
        data = data.replace(b",", b".")
    return re.sub(rb"(?i)DELTA", b"", data) if is_delta else data


def read_strings(data: bytes, first_line: int, stamps: Clock | None, notes: Notes) -> Scans:
    """`stamps` are the computer's, one for each line."""
    notes.detected.append(f"reading strings from line {first_line}")
    if first_line > 1:
        notes.detected.append(f"{first_line - 1} line(s) of text above them, skipped")
        data = data.split(b"\n", first_line - 1)[-1]
    head = data[:_HEAD]
    is_delta = b"DELTA" in head.upper()
    data = _without_cut_end(_plainly_written(data, head, is_delta), first_line, notes)
    data, origin_s = (
        _with_relative_stamps(data) if re.search(_REAL_TIME.encode(), head, re.I) else (data, None)
    )
    readings = _readings(tokenise(data), first_line, notes)
    if readings.clock and origin_s is not None:
        seconds = readings.clock.seconds
        readings = replace(
            readings, clock=Clock("the meter's real-time stamps", seconds, None, origin_s + seconds)
        )
    scans = _from_deltas(readings, notes) if is_delta else into_scans(readings, notes)
    stamps = stamps and stamps.rows(scans.lines - 1)
    return replace(scans, clock=choose_clock([scans.clock] if scans.clock else [], stamps, notes))


def _from_deltas(readings: Stream, notes: Notes) -> Scans:
    """Each time counts from the reading before; unless it starts again from 0 in every scan."""
    scans = into_scans(readings, Notes())
    if not (readings.clock and scans.clock and scans.clock.seconds[1:].any()):
        return into_scans(replace(readings, clock=None), notes)
    clock = Clock(
        "the meter's times since the reading before", np.nancumsum(readings.clock.seconds)
    )
    return without_second_dump(into_scans(replace(readings, clock=clock), notes), notes)


def _with_relative_stamps(data: bytes) -> tuple[bytes, float | None]:
    """Each 14:05:09.25,02-May-2024 as the seconds that the meter's other clock would give.

    With them comes the moment at which they are zero.
    """
    parts = re.split(_REAL_TIME.encode(), data, flags=re.I)
    if len(parts) == 1:
        return data, None
    stamps = [b"%s %s" % stamp for stamp in zip(parts[2::3], parts[1::3], strict=True)]
    clock = stamp_clock("", pa.array(stamps, pa.string()))
    parts[1::3] = [b"%+.6f" % second for second in clock.seconds]
    parts[2::3] = [b"SECS"] * len(stamps)
    return b"".join(parts), None if clock.moments is None else clock.moments[0] - clock.seconds[0]


def _without_cut_end(data: bytes, first_line: int, notes: Notes) -> bytes:
    """Drop a last element that the logger did not finish; its scan is then short, and noticed."""
    *earlier, last = re.split(r"[,;\t\n] *", data[-400:].decode(errors="replace").replace("\r", ""))

    def shape(element: str) -> str:
        return re.sub(r"^\W?0+", "", re.sub(r"\d", "0", element)).replace("-", "+")

    if not last.strip() or len(earlier) < 2 or _OVERFLOW.fullmatch(last):
        return data
    longer = [other for other in earlier if shape(other).startswith(shape(last))]
    if not looks_cut(last, longer) and (not longer or shape(last) in map(shape, longer)):
        return data
    line = first_line + data.count(b"\n")
    notes.warn("cut_reading", line=line, text=last)
    return data[: -len(last.encode())]


def _readings(tokens: Tokens, first_line: int, notes: Notes) -> Stream:
    kinds = tokens.kinds
    values = np.flatnonzero(kinds == VALUE)
    if not len(values):
        raise Unreadable("no readings found", first_line)
    line_of = np.cumsum(tokens.ends_line, dtype=np.int32) - tokens.ends_line + first_line
    garbled = (kinds == JUNK) | (np.isnan(tokens.numbers) & (kinds != BLANK))
    notes.warn_lines("unreadable_elements", line_of[garbled])
    seconds, channel = _element(tokens, values, TIME), _element(tokens, values, CHANNEL)
    labels, channel_ids = [], None
    if channel is not None and np.any(channel > 0):  # 000 means no channel
        numbers = np.where((channel > 0) & (channel < 1000), channel, 0).astype(np.intp)
        present = np.bincount(numbers) > 0
        labels = [str(number or "") for number in np.flatnonzero(present)]
        channel_ids = (np.cumsum(present) - 1)[numbers]
    return Stream(
        tokens.numbers[values],
        line_of[values],
        None if seconds is None else Clock("the meter's stamps", seconds),
        [parse_unit(suffix) for suffix in UNIT_SUFFIXES],
        tokens.unit_ids[values],
        labels,
        channel_ids,
    )


def _element(tokens: Tokens, values: Array, kind: int) -> Array | None:
    """Each reading's time or channel, taken only from its usual place after the value."""
    room = np.diff(values, append=len(tokens.kinds))

    def found_at(offset: int, some: slice) -> tuple[Array, Array]:
        places = np.minimum(values[some] + offset, len(tokens.kinds) - 1)
        return places, (tokens.kinds[places] == kind) & (offset < room[some])

    counts = [found_at(offset, slice(200))[1].mean() for offset in range(1, 5)]
    if max(counts) < 0.2:
        return None
    places, found = found_at(int(np.argmax(counts)) + 1, slice(None))
    return np.where(found, tokens.numbers[places], np.nan)
