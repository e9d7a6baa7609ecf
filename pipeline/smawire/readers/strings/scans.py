"""Turn reading strings into scans that are timed by the meter's own clock."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from smawire.model.findings import Topic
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

_HEAD_BYTES = 1 << 16
_TAIL_BYTES = 400
_OFFSETS = np.arange(1, 5)[:, None]  # at which a time or a channel may follow its value
_SAMPLE_READINGS = 200
_LEAST_SHARE_WITH_ELEMENT = 0.2  # of the readings; with fewer, the element is switched off
_HIGHEST_CHANNEL = 999
_RELATIVE = Topic(
    "readings relative to a reference",
    "This is right only if the reference was the meter's zero. If not, switch REL off and repeat.",
)


def scans_of(data: bytes, first_line: int, notes: Notes) -> Scans:
    """Return the scans in these reading strings, which begin on `first_line` of their file."""
    head = data[:_HEAD_BYTES]
    has_deltas = b"DELTA" in head.upper()
    data = _as_the_meter_writes(data, head)
    if has_deltas:
        data = re.sub(rb"(?i)DELTA", b"", data)
    data = _without_cut_end(data, first_line, notes)
    origin_s = None
    if b":" in head and re.search(REAL_TIME.encode(), head, re.I):
        data, origin_s = _with_relative_times(data)
    stream = _stream_of(tokenise(data), first_line, notes)
    if stream.clock and origin_s is not None:
        dated_clock = replace(stream.clock, moments=origin_s + stream.clock.seconds)
        stream = replace(stream, clock=dated_clock)
    return _scans_from_deltas(stream, notes) if has_deltas else into_scans(stream, notes)


def _as_the_meter_writes(data: bytes, head: bytes) -> bytes:
    """Return the strings without the bus's block headers, and without a spreadsheet's changes.

    Only `head`, the first bytes of `data`, is searched for signs of either.
    """
    if head.startswith(b"#") or b"\n#" in head:
        data = re.sub(rf"(?m)^{BLOCK_HEADER}".encode(), b"", data)
    if re.search(rb"SECS[,;\t][1-5]\d\d\.0", head[:1000]):  # channel 101 was saved as 101.0
        data = re.sub(rb"(?<=SECS[,;\t][1-5]\d\d)\.0+\b", b"", data)
    if has_decimal_commas(head):
        data = data.replace(b",", b".")
    return data


def has_decimal_commas(head: bytes) -> bool:
    """Return whether the strings have decimal commas, and so semicolons or tabs between them."""
    return b"." not in head and re.search(rb"\d,\d.*[;\t]", head) is not None


def _scans_from_deltas(stream: Stream, notes: Notes) -> Scans:
    """Return the scans of a stream in which each time counts from the reading before.

    If the time starts again from zero in every scan, the scans get no clock.
    """
    trial = into_scans(stream, Notes())
    if not (stream.clock and trial.clock and trial.clock.seconds[1:].any()):
        return into_scans(replace(stream, clock=None), notes)
    clock = Clock("meter", np.nancumsum(stream.clock.seconds))
    return without_second_dump(into_scans(replace(stream, clock=clock), notes), notes)


def _with_relative_times(data: bytes) -> tuple[bytes, float | None]:
    """Return the strings with seconds in place of each stamp such as 14:05:09.25,02-May-2024.

    The second result is the calendar time at which those seconds are zero, if it is known.
    """
    # The pieces come in threes: other text, a time of day, and its date.
    pieces = re.split(REAL_TIME.encode(), data, flags=re.I)
    if len(pieces) == 1:
        return data, None
    stamps = [date + b" " + time for time, date in zip(pieces[1::3], pieces[2::3], strict=True)]
    clock = stamp_clock("", pa.array(stamps, pa.string()))
    pieces[1::3] = [b"%+.6f" % seconds for seconds in clock.seconds]
    pieces[2::3] = [b"SECS"] * len(stamps)
    origin_s = None if clock.moments is None else clock.moments[0] - clock.seconds[0]
    return b"".join(pieces), origin_s


def _without_cut_end(data: bytes, first_line: int, notes: Notes) -> bytes:
    """Return the strings without their last element, if the logger did not finish writing it."""
    tail = data[-_TAIL_BYTES:].decode(errors="replace").replace("\r", "")
    *earlier, last = re.split(r"[,;\t\n] *", tail)
    if not last.strip() or len(earlier) < 2 or OVERFLOWED.fullmatch(last):
        return data
    form = _form_of(last)
    begin_alike = [element for element in earlier if _form_of(element).startswith(form)]
    all_are_longer = bool(begin_alike) and form not in map(_form_of, begin_alike)
    if not all_are_longer and not looks_cut(last, begin_alike):
        return data
    line = first_line + data.count(b"\n")
    notes.warn("cut_reading", f"line {line} is cut short: {last!r} was dropped", CUT_LINE)
    return data[: -len(last.encode())]


def _form_of(element: str) -> str:
    """Return an element without its whole part, with zeros for digits: -1.25VDC gives .00VDC."""
    with_zeros = re.sub(r"\d", "0", element)
    return re.sub(r"^\W?0+", "", with_zeros).replace("-", "+")


def _stream_of(tokens: Tokens, first_line: int, notes: Notes) -> Stream:
    """Return one reading for each value among the tokens, with its time and its channel."""
    value_tokens = np.flatnonzero(tokens.kinds == VALUE)
    if not len(value_tokens):
        raise Unreadable("no readings found", first_line)
    line_ends = np.flatnonzero(tokens.ends_line)
    is_garbled = (tokens.kinds == JUNK) | (np.isnan(tokens.numbers) & (tokens.kinds != BLANK))
    garbled_lines = first_line + np.searchsorted(line_ends, np.flatnonzero(is_garbled))
    notes.count("unreadable_elements", garbled_lines, "unreadable element", "skipped", UNREADABLE)

    if tokens.is_relative.any():
        lines = first_line + np.searchsorted(line_ends, np.flatnonzero(tokens.is_relative))
        rest = "with the status R, from which the meter has subtracted a reference value"
        notes.count("relative_readings", lines, "reading", rest, _RELATIVE)

    token_counts = np.diff(value_tokens, append=len(tokens.kinds))
    seconds = _element_of_each_reading(TIME, tokens, value_tokens, token_counts)
    channel_numbers = _element_of_each_reading(CHANNEL, tokens, value_tokens, token_counts)
    labels, channel_ids = _label_channels(channel_numbers)
    return Stream(
        values=tokens.numbers[value_tokens],
        lines=first_line + np.searchsorted(line_ends, value_tokens).astype(np.int32),
        clock=None if seconds is None else Clock("meter", seconds),
        units=[parse_unit(suffix) for suffix in UNIT_SUFFIXES],
        unit_ids=tokens.unit_ids[value_tokens],
        labels=labels,
        channel_ids=channel_ids,
    )


def _label_channels(numbers: Array | None) -> tuple[list[str], Array | None]:
    """Return the distinct channel numbers as labels, and each reading's index into them.

    The meter writes 000 for no channel. That, and a lost number, get the label "".
    """
    if numbers is None or not np.any(numbers > 0):
        return [], None
    numbers = np.where((numbers > 0) & (numbers <= _HIGHEST_CHANNEL), numbers, 0).astype(np.intp)
    is_present = np.bincount(numbers) > 0
    labels = [str(number) if number else "" for number in np.flatnonzero(is_present)]
    index_by_number = np.cumsum(is_present) - 1
    return labels, index_by_number[numbers]


def _element_of_each_reading(
    kind: int, tokens: Tokens, value_tokens: Array, token_counts: Array
) -> Array | None:
    """Return each reading's time or channel number, or None if the readings do not have one.

    A reading begins at its entry in `value_tokens`, and has `token_counts` tokens. The element is
    taken only from its usual place after the value, and is NaN where it is not there.
    """

    def look_at(offset: Array, readings: slice) -> tuple[Array, Array]:
        """Return the token at this offset from each value, and whether it is the element."""
        places = np.minimum(value_tokens[readings] + offset, len(tokens.kinds) - 1)
        is_there = (tokens.kinds[places] == kind) & (offset < token_counts[readings])
        return places, is_there

    _, is_there = look_at(_OFFSETS, slice(_SAMPLE_READINGS))
    share_by_offset = is_there.mean(axis=1)
    if share_by_offset.max() < _LEAST_SHARE_WITH_ELEMENT:
        return None
    places, is_there = look_at(_OFFSETS[share_by_offset.argmax()], slice(None))
    return np.where(is_there, tokens.numbers[places], np.nan)
