"""What a home-made script leaves around each line of reading strings, taken off again."""

import re

import numpy as np
import pyarrow as pa

from smawire.physics import Array
from smawire.readers.log import Notes
from smawire.readers.stamps import stamp_seconds

_SERIAL = re.compile(rb"(?m)^[\x11\x13]+|[\x11\x13]+(?=\r?$)|\x11")  # XON and XOFF
_PRINTED_BYTES = re.compile(rb"\bb'(?:\\x1[13])*([+-][^'\n]*?)(?:\\[rn]|\\x1[13])*'")
_PRINTED_LIST = re.compile(rb"\[('[+-][^\]\n]*')\]")
_VALUE = rb"[+-]\d\.\d+E[+-]\d+"
_STRINGS = re.compile(_VALUE + rb"([^,\n]*,[^,\n]*(SECS|RDNG|INTCHAN)|[A-Z]+'?, ?'?[1-5]\d\d\b)")
# The computer's own clock, or a count of seconds, before the first reading of the line.
_TIME = rb"((?=[^\n+]{0,24}\d:\d\d)[^\n]{4,40}?|\d+\.?\d*)"
_STAMP = re.compile(rb'(?m)^[\["]*%s[\]"]*[,;:\t ]+"?(?=%s)' % (_TIME, _VALUE))
_HEAD = 1 << 12


def unwrap(text: bytes, notes: Notes) -> tuple[bytes, tuple[Array, float | None] | None]:
    """The bare strings; and the time of every line with the clock's period, if it was stamped."""
    head = text[:_HEAD]
    if not _STRINGS.search(head):
        return text, None
    if b"\x11" in head:
        text = _SERIAL.sub(b"", text)
    if _PRINTED_BYTES.search(head):
        text = _PRINTED_BYTES.sub(rb"\1", text)
    if _PRINTED_LIST.search(head):
        text = _PRINTED_LIST.sub(lambda found: found[1].replace(b"'", b""), text)
    lines = [line for line in text[:_HEAD].split(b"\n") if _STRINGS.search(line)]
    if 2 * sum(bool(_STAMP.match(line)) for line in lines) <= len(lines):
        return text, None
    notes.detected.append("a time before each line")
    return _STAMP.sub(b"", text), _times_of_lines(text)


def _times_of_lines(text: bytes) -> tuple[Array, float | None]:
    found = list(map(_STAMP.match, text.split(b"\n")))
    stamps = [match[1].decode(errors="replace") for match in found if match]
    seconds, wrap_s = np.full(len(found), np.nan), None
    stamped = np.array([match is not None for match in found])
    if ":" in stamps[0]:
        seconds[stamped], wrap_s = stamp_seconds(pa.array(stamps))
    else:
        seconds[stamped] = [np.nan if ":" in stamp else float(stamp) for stamp in stamps]
    return seconds, wrap_s
