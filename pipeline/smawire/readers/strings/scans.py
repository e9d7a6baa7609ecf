"""Reading strings as scans, timed by the meter's own clock."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from smawire.physics import Array
from smawire.readers.cells import looks_cut
from smawire.readers.clock.order import without_second_dump
from smawire.readers.clock.stamps import stamp_clock
from smawire.readers.log import CUT_LINE, UNREADABLE, Clock, Notes, Scans, Unreadable
from smawire.readers.multiplex import Stream, into_scans
from smawire.readers.strings.start import BLOCK_HEADER, OVERFLOWED, REAL_TIME
from smawire.readers.strings.tokens import (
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

_HEAD = 1 << 16
_OFFSETS = np.arange(1, 5)[:, None]  # at which an element may follow its value


def scans_of(text: bytes, first_line: int, notes: Notes) -> Scans:
    data = text.split(b"\n", first_line - 1)[-1]
    head = data[:_HEAD]
    is_delta = b"DELTA" in head.upper()
    data = _without_cut_end(_plainly_written(data, head, is_delta), first_line, notes)
    on_real_time = b":" in head and re.search(REAL_TIME.encode(), head, re.I)
    data, origin_s = _with_relative_stamps(data) if on_real_time else (data, None)
    readings = _readings(tokenise(data), first_line, notes)
    if readings.clock and origin_s is not None:
        clock = replace(readings.clock, moments=origin_s + readings.clock.seconds)
        readings = replace(readings, clock=clock)
    return _from_deltas(readings, notes) if is_delta else into_scans(readings, notes)


def _plainly_written(data: bytes, head: bytes, is_delta: bool) -> bytes:
    if b"\n#" in b"\n" + head:
        data = re.sub(rf"(?m)^{BLOCK_HEADER}".encode(), b"", data)
    if re.search(rb"SECS[,;\t][1-5]\d\d\.0", head[:1000]):  # as a spreadsheet saves a channel
        data = re.sub(rb"(?<=SECS[,;\t][1-5]\d\d)\.0+\b", b"", data)
    if b"." not in head and re.search(rb"\d,\d.*[;\t]", head):
        data = data.replace(b",", b".")
    return re.sub(rb"(?i)DELTA", b"", data) if is_delta else data


def _from_deltas(readings: Stream, notes: Notes) -> Scans:
    """Each time counts from the reading before; unless it starts again from 0 in every scan."""
    scans = into_scans(readings, Notes())
    if not (readings.clock and scans.clock and scans.clock.seconds[1:].any()):
        return into_scans(replace(readings, clock=None), notes)
    clock = Clock("meter", np.nancumsum(readings.clock.seconds))
    return without_second_dump(into_scans(replace(readings, clock=clock), notes), notes)


def _with_relative_stamps(data: bytes) -> tuple[bytes, float | None]:
    """Each 14:05:09.25,02-May-2024 as the seconds that the meter's other clock would give.

    With them comes the moment at which they are zero.
    """
    parts = re.split(REAL_TIME.encode(), data, flags=re.I)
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

    if not last.strip() or len(earlier) < 2 or OVERFLOWED.fullmatch(last):
        return data
    longer = [other for other in earlier if shape(other).startswith(shape(last))]
    if not looks_cut(last, longer) and (not longer or shape(last) in map(shape, longer)):
        return data
    line = first_line + data.count(b"\n")
    notes.warn("cut_reading", f"line {line} is cut short: {last!r} was dropped", CUT_LINE)
    return data[: -len(last.encode())]


def _readings(tokens: Tokens, first_line: int, notes: Notes) -> Stream:
    kinds = tokens.kinds
    values = np.flatnonzero(kinds == VALUE)
    if not len(values):
        raise Unreadable("no readings found", first_line)
    ends = np.flatnonzero(tokens.ends_line)
    garbled = np.flatnonzero((kinds == JUNK) | (np.isnan(tokens.numbers) & (kinds != BLANK)))
    lines = first_line + np.searchsorted(ends, garbled)
    notes.count("unreadable_elements", lines, "unreadable element", "skipped", UNREADABLE)
    room = np.diff(values, append=len(kinds))
    seconds, channel = (_element(tokens, values, room, kind) for kind in (TIME, CHANNEL))
    labels, channel_ids = [], None
    if channel is not None and np.any(channel > 0):  # 000 means no channel
        numbers = np.where((channel > 0) & (channel < 1000), channel, 0).astype(np.intp)
        present = np.bincount(numbers) > 0
        labels = [str(number or "") for number in np.flatnonzero(present)]
        channel_ids = (np.cumsum(present) - 1)[numbers]
    return Stream(
        tokens.numbers[values],
        first_line + np.searchsorted(ends, values).astype(np.int32),
        None if seconds is None else Clock("meter", seconds),
        [parse_unit(suffix) for suffix in UNIT_SUFFIXES],
        tokens.unit_ids[values],
        labels,
        channel_ids,
    )


def _element(tokens: Tokens, values: Array, room: Array, kind: int) -> Array | None:
    """Each reading's time or channel, taken only from its usual place after the value."""

    def found_at(offset: Array, some: slice) -> tuple[Array, Array]:
        places = np.minimum(values[some] + offset, len(tokens.kinds) - 1)
        return places, (tokens.kinds[places] == kind) & (offset < room[some])

    shares = found_at(_OFFSETS, slice(200))[1].mean(axis=1)
    if shares.max() < 0.2:
        return None
    places, found = found_at(_OFFSETS[shares.argmax()], slice(None))
    return np.where(found, tokens.numbers[places], np.nan)
