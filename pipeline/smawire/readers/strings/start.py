"""Whether a text holds reading strings, where they start, and what a script left around them."""

import re
from dataclasses import replace
from itertools import islice

import numpy as np
import pyarrow as pa

from smawire.readers.clock.counts import counted_clock
from smawire.readers.clock.stamps import stamp_clock
from smawire.readers.log import Clock

_NUMBER = r"[+-]?\d+(?:[.,]\d*)?"
_EXPONENTIAL = rf"{_NUMBER}E[+-]?\d+"
_UNIT = r"(?:[VA][DA]C|OHM(?:4W)?|HZ|[\x13_°º]?[CFK])"
_NEXT = r' *"?[,;\t] *"?'
_MONTH = "JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC"
REAL_TIME = rf'(\d\d?:\d\d:\d\d\.\d+(?: ?[AP]M)?)[",;\t ]+(\d\d?-(?:{_MONTH})-\d{{4}})'
BLOCK_HEADER = "#(?:0|" + "|".join(rf"{size}\d{{{size}}}" for size in range(1, 10)) + ")"
# A line of reading strings starts with a value, and shows itself by a unit or by what follows.
_READING_LINE = re.compile(
    rf'^(?:{BLOCK_HEADER}(?=[+\d-])|[ "]*(?:\+9\.9\d*E\+?37{_NEXT})*(?:'
    rf'\S?{_NUMBER}(?:E[+-]?\d+)?{_UNIT} *(?:[",;\t\r]|$)'
    rf"|{_NUMBER}(?:E[+-]?\d+)?{_NEXT}(?:DELTA)?{_NUMBER}(?:SECS|RDNG|INTCHAN)"
    rf'|{_EXPONENTIAL}{_NEXT}{REAL_TIME}{_NEXT}(?:\+\d+|[0-5]\d\d)(?:[",;\t\r]|$)'
    rf"|(?P<bare>(?:[+-]\d\.\d+E[+-]\d+(?:,\+\d+(?:\.\d+)?|,[01]{{4}}){{1,3}}(?:,|\r?$)){{2}})"
    rf"|[+-]\d\.\d+E[+-]\d+{_NEXT}(?:[+-]\d+\.\d+{_NEXT})?(?:[+-]\d+{_NEXT})?[1-5]\d\d(?:[,;\t\r]|$)))",
    re.I | re.M,
)
OVERFLOWED = re.compile(r"\W*9\.9\d*E\+?37")
_DAMAGED = re.compile(rf"^\W*{_EXPONENTIAL}\b|\d(SECS|RDNG|INTCHAN|[VA]DC)", re.I)
_HEAD = 1 << 16
_PRINTED_BYTES = re.compile(rb"\bb'(?:\\x1[13])*([+-][^'\n]*?)(?:\\[rn]|\\x1[13])*'")
_PRINTED_LIST = re.compile(rb"\[('[+-][^\]\n]*')\]")
_VALUE = rb"[+-]\d\.\d+E[+-]\d+"
_STRINGS = re.compile(_VALUE + rb"([^,\n]*,[^,\n]*(SECS|RDNG|INTCHAN)|[A-Z]+'?, ?'?[1-5]\d\d\b)")
# The computer's own clock, or a count of seconds, before the first reading of the line.
_TIME = rb"((?=[^\n+]{0,24}\d:\d\d)[^\n]{4,40}?|\d+\.?\d*)"
_STAMP = re.compile(rb'(?m)^[\["]*%s[\]"]*(?: *[-=]?>)?[,;:\t ]+"?(?=%s)' % (_TIME, _VALUE))
_START = 1 << 12
_SAMPLE_LINES = 15


def find_strings(data: bytes) -> int | None:
    """The line on which reading strings start, or None if this is not such a log."""
    head = data[:_HEAD].decode(errors="replace")
    # Readings may not start on the very first lines, but a table's rows never look like them.
    first = _READING_LINE.search(head[: 8192 if head.count("\n", 0, 8192) > 100 else _HEAD])
    if not first or not _are_strings(rest := head[first.start() :].split("\n", 40)[:40]):
        return None
    above = head[: first.start()].split("\n")[:-1]
    if first["bare"] and above and above[-1].count(",") == rest[0].count(","):
        return None  # a table, whose header says more than the notation can
    # A first line that starts badly is still readings, not a title.
    while above and _DAMAGED.search(above[-1]):
        above.pop()
    return len(above) + 1


def _are_strings(lines: list[str]) -> bool:
    lines = [line for line in lines if re.search(r"\d", line)]
    alike = (bool(_READING_LINE.match(line) or OVERFLOWED.match(line)) for line in lines)
    return bool(re.search("SECS|RDNG|INTCHAN", lines[0], re.I)) or 2 * sum(alike) > len(lines)


def unwrap(text: bytes) -> tuple[bytes, Clock | None]:
    """The bare strings; and the time of every line, if it was stamped."""
    head = text[:_START]
    if not _STRINGS.search(head):
        return text, None
    if b"'" in head:
        text = _PRINTED_BYTES.sub(rb"\1", text)
        text = _PRINTED_LIST.sub(lambda found: found[1].replace(b"'", b""), text)
    lines = list(islice(filter(_STRINGS.search, text[:_START].split(b"\n")), _SAMPLE_LINES))
    if 2 * sum(bool(_STAMP.match(line)) for line in lines) <= len(lines):
        return text, None
    return _STAMP.sub(b"", text), _times_of_lines(text)


def _times_of_lines(text: bytes) -> Clock:
    found = map(_STAMP.match, text.split(b"\n"))
    stamps = [match and match[1].decode(errors="replace") for match in found]
    given = list(filter(None, stamps))
    if ":" in given[0]:
        clock = stamp_clock("computer", pa.array(given))
    else:
        seconds = np.array([np.nan if ":" in one else float(one) for one in given])
        clock = counted_clock("computer", seconds, "s")
    stamped = np.array(list(map(bool, stamps)))
    clock = clock.rows((np.cumsum(stamped) - 1).clip(0))
    return replace(clock, seconds=np.where(stamped, clock.seconds, np.nan))
