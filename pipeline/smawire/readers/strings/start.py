"""Whether a text holds reading strings, and where they start."""

import re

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
