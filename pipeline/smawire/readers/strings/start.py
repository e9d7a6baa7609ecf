"""Find where reading strings start in a text, and remove what a script wrote around them."""

import re
from dataclasses import replace
from itertools import islice

import numpy as np
import pyarrow as pa

from smawire.readers.clock.counts import counted_clock
from smawire.readers.clock.stamps import stamp_clock
from smawire.readers.log import Clock
from smawire.readers.strings.tokens import STATUS_LETTERS

_NUMBER = r"[+-]?\d+(?:[.,]\d*)?"
_EXPONENTIAL = rf"{_NUMBER}E[+-]?\d+"
_ANY_NUMBER = rf"{_NUMBER}(?:E[+-]?\d+)?"
_METER_VALUE = r"[+-]\d\.\d+E[+-]\d+"  # exactly as the Keithley 2700 writes it
_SIGNED_VALUE = r"[+-]\d+\.\d+E[+-]\d+"  # other meters write more digits before the point
_UNIT = r"(?:[VA][DA]C|OHM(?:4W)?|HZ|[\x13_°º]?[CFK])"
_NEXT = r' *"?[,;\t] *"?'  # between two elements
_END = r'(?:[",;\t\r]|$)'  # of an element
_MONTH = "JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC"
# The meter's real-time clock: 14:05:09.25,02-May-2024.
REAL_TIME = rf'(\d\d?:\d\d:\d\d\.\d+(?: ?[AP]M)?)[",;\t ]+(\d\d?-(?:{_MONTH})-\d{{4}})'
# The bus puts #231 before a block of data: one digit gives the number of digits that follow it.
BLOCK_HEADER = "#(?:0|" + "|".join(rf"{size}\d{{{size}}}" for size in range(1, 10)) + ")"
OVERFLOWED = re.compile(r"\W*9\.9\d*E\+?37")

# The ways in which the first reading of a line shows that it is a reading string.
_FIRST_READINGS = (
    # +1.5E+00VDC
    rf"\S?{_ANY_NUMBER}{_UNIT} *{_END}",
    # +1.5E+00NVDC. The capitals and the exponent tell it from nanovolts.
    rf"{_EXPONENTIAL}(?-i:[{STATUS_LETTERS}]){_UNIT} *{_END}",
    # +1.5E+00,+8179.250SECS
    rf"{_ANY_NUMBER}{_NEXT}(?:DELTA)?{_NUMBER}(?:SECS|RDNG|INTCHAN)",
    # +1.5E+00,14:05:09.25,02-May-2024,101
    rf"{_EXPONENTIAL}{_NEXT}{REAL_TIME}{_NEXT}(?:\+\d+|[0-5]\d\d){_END}",
    # +1.5E+00,+0.000,+7,+2.05E+01,+0.120,+8
    rf"(?P<only_numbers>(?:{_METER_VALUE}(?:,\+\d+(?:\.\d+)?|,[01]{{4}}){{1,3}}(?:,|\r?$)){{2}})",
    # +1.5E+00,+0.000,+7,101
    rf"{_METER_VALUE}{_NEXT}(?:[+-]\d+\.\d+{_NEXT})?(?:[+-]\d+{_NEXT})?[1-5]\d\d(?:[,;\t\r]|$)",
)
_LEADING_OVERFLOWS = rf'[ "]*(?:\+9\.9\d*E\+?37{_NEXT})*'
_READING_LINE = re.compile(
    rf"^(?:{BLOCK_HEADER}(?=[+\d-])|{_LEADING_OVERFLOWS}(?:{'|'.join(_FIRST_READINGS)}))",
    re.I | re.M,
)
_DAMAGED_LINE = re.compile(rf"^\W*{_EXPONENTIAL}\b|\d(SECS|RDNG|INTCHAN|[VA]DC)", re.I)

# What a Python script leaves when it prints the meter's answer as bytes or as a list.
_PRINTED_BYTES = re.compile(rb"\bb'(?:\\x1[13])*([+-][^'\n]*?)(?:\\[rn]|\\x1[13])*'")
_PRINTED_LIST = re.compile(rb"\[('[+-][^\]\n]*')\]")
_READING_ANYWHERE = re.compile(
    rf"{_SIGNED_VALUE}([^,\n]*,[^,\n]*(?i:SECS|RDNG|(IN|EX)TCHAN)"
    rf"|[A-Z]+'?, ?'?[1-5]\d\d\b|[{STATUS_LETTERS}]{_UNIT}(?![A-Za-z]))".encode()
)
# The computer's date and time, or a count of seconds, before the first reading of a line.
_COMPUTER_TIME = r"((?=[^\n+]{0,24}\d:\d\d)[^\n]{4,40}?|\d+\.?\d*)"
_STAMP_BEFORE_READING = re.compile(
    rf'(?m)^[\["]*{_COMPUTER_TIME}[\]"]*(?: *[-=]?>)?[,;:\t ]+"?(?={_SIGNED_VALUE})'.encode()
)

_LONG_HEAD = 1 << 16  # characters in which the first reading is looked for
_SHORT_HEAD = 1 << 13  # the same, if they already hold _MANY_LINES
_MANY_LINES = 100
_LINES_COMPARED = 40
_WRAPPING_HEAD_BYTES = 1 << 12
_WRAPPING_SAMPLE_LINES = 15


def find_strings(data: bytes) -> int | None:
    """Return the line, from 1, on which reading strings start; or None if there are none."""
    head = data[:_LONG_HEAD].decode(errors="replace")
    searched = _SHORT_HEAD if head.count("\n", 0, _SHORT_HEAD) > _MANY_LINES else _LONG_HEAD
    first = _READING_LINE.search(head[:searched])
    if not first:
        return None
    lines = head[first.start() :].split("\n", _LINES_COMPARED)[:_LINES_COMPARED]
    if not _are_mostly_strings(lines):
        return None
    lines_above = head[: first.start()].split("\n")[:-1]
    has_header = bool(lines_above) and lines_above[-1].count(",") == lines[0].count(",")
    if first["only_numbers"] and has_header:
        return None  # it is read as a table, whose header says more than the notation can
    # A first line that starts badly is still readings, and not a title.
    while lines_above and _DAMAGED_LINE.search(lines_above[-1]):
        lines_above.pop()
    return len(lines_above) + 1


def _are_mostly_strings(lines: list[str]) -> bool:
    """Return whether the first line has the meter's own words, or most lines are like strings."""
    lines = [line for line in lines if re.search(r"\d", line)]
    if re.search("SECS|RDNG|INTCHAN", lines[0], re.I):
        return True
    strings = [line for line in lines if _READING_LINE.match(line) or OVERFLOWED.match(line)]
    return 2 * len(strings) > len(lines)


def unwrap(text: bytes) -> tuple[bytes, Clock | None]:
    """Return the text without what a script wrote around the strings, and the computer's clock.

    That clock has a time for every line of the text. It is None if the lines have no stamps.
    """
    head = text[:_WRAPPING_HEAD_BYTES]
    if not _READING_ANYWHERE.search(head):
        return text, None
    if b"'" in head:
        text = _PRINTED_BYTES.sub(rb"\1", text)
        text = _PRINTED_LIST.sub(lambda match: match[1].replace(b"'", b""), text)
    lines = text[:_WRAPPING_HEAD_BYTES].split(b"\n")
    sample = list(islice(filter(_READING_ANYWHERE.search, lines), _WRAPPING_SAMPLE_LINES))
    stamped = [line for line in sample if _STAMP_BEFORE_READING.match(line)]
    if 2 * len(stamped) <= len(sample):
        return text, None
    return _STAMP_BEFORE_READING.sub(b"", text), _computer_clock(text)


def _computer_clock(text: bytes) -> Clock:
    """Return the time that stands before each line of the text, or NaN for a line without one."""
    matches = [_STAMP_BEFORE_READING.match(line) for line in text.split(b"\n")]
    stamps = [match[1].decode(errors="replace") for match in matches if match]
    if ":" in stamps[0]:
        clock = stamp_clock("computer", pa.array(stamps))
    else:
        seconds = np.array([np.nan if ":" in stamp else float(stamp) for stamp in stamps])
        clock = counted_clock("computer", seconds, "s")
    is_stamped = np.array([match is not None for match in matches])
    latest_stamp_by_line = (np.cumsum(is_stamped) - 1).clip(0)
    clock = clock.rows(latest_stamp_by_line)
    return replace(clock, seconds=np.where(is_stamped, clock.seconds, np.nan))
