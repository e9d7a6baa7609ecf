"""What a home-made script leaves around each line of reading strings, taken off again."""

import re
from dataclasses import replace
from itertools import islice

import numpy as np
import pyarrow as pa

from smawire.readers.clock.counts import counted_clock
from smawire.readers.clock.stamps import stamp_clock
from smawire.readers.log import Clock

_PRINTED_BYTES = re.compile(rb"\bb'(?:\\x1[13])*([+-][^'\n]*?)(?:\\[rn]|\\x1[13])*'")
_PRINTED_LIST = re.compile(rb"\[('[+-][^\]\n]*')\]")
_VALUE = rb"[+-]\d\.\d+E[+-]\d+"
_STRINGS = re.compile(_VALUE + rb"([^,\n]*,[^,\n]*(SECS|RDNG|INTCHAN)|[A-Z]+'?, ?'?[1-5]\d\d\b)")
# The computer's own clock, or a count of seconds, before the first reading of the line.
_TIME = rb"((?=[^\n+]{0,24}\d:\d\d)[^\n]{4,40}?|\d+\.?\d*)"
_STAMP = re.compile(rb'(?m)^[\["]*%s[\]"]*(?: *[-=]?>)?[,;:\t ]+"?(?=%s)' % (_TIME, _VALUE))
_HEAD = 1 << 12
_SAMPLE_LINES = 15


def unwrap(text: bytes) -> tuple[bytes, Clock | None]:
    """The bare strings; and the time of every line, if it was stamped."""
    head = text[:_HEAD]
    if not _STRINGS.search(head):
        return text, None
    if b"'" in head:
        text = _PRINTED_BYTES.sub(rb"\1", text)
        text = _PRINTED_LIST.sub(lambda found: found[1].replace(b"'", b""), text)
    lines = list(islice(filter(_STRINGS.search, text[:_HEAD].split(b"\n")), _SAMPLE_LINES))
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
