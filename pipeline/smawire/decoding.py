"""Text in any usual encoding and with any line ends, as UTF-8 with \\n or \\r\\n."""

import codecs
import contextlib
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Legacy code pages cannot be told apart in general, but digits are ASCII in all of them.
# What matters is the unit: these are "℃" and "°C" where Windows-1252 would garble them.
_DEGREES = {
    "gbk": (b"\xa1\xe6", b"\xa1\xe3C"),
    "cp932": (b"\x81\x8e", b"\x81\x8bC"),
    "cp949": (b"\xa1\xc9", b"\xa1\xc6C"),
    "cp950": (b"\xa2\x4a", b"\xa2\x58C"),
    "cp437": (b"\xf8C", b"\xf8F"),
    "mac-roman": (b"\xa1C", b"\xa1F"),
}
_HEAD = 1 << 16


def _wide_encoding(data: bytes) -> str | None:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    head = data[:_HEAD]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _narrow_encoding(data: bytes) -> str:
    with contextlib.suppress(UnicodeDecodeError):
        codecs.getincrementaldecoder("utf-8")().decode(data)  # tolerates a cut last character
        return "utf-8"
    head = data[:_HEAD]
    text = head.decode(errors="replace")
    mostly_utf8 = len(re.findall("[\u00a0-\ufffc]", text)) > text.count("\ufffd")
    if mostly_utf8 or "°" in text or data.startswith(codecs.BOM_UTF8):
        return "utf-8"
    return next(
        (name for name, signs in _DEGREES.items() if any(s in head for s in signs)), "cp1252"
    )


def to_utf8(data: bytes) -> tuple[bytes, str]:
    """The text, and the name of the encoding it was in."""
    encoding = _wide_encoding(data)
    if encoding or not data.isascii():
        encoding = encoding or _narrow_encoding(data)
        # Joined files carry a byte-order mark at each joint.
        data = data.decode(encoding, "replace").replace("\ufeff", "").encode()
    if re.search(rb"\r(?!\n)", data[:_HEAD].removesuffix(b"\r")) or data.endswith(b"\r"):
        data = re.sub(rb"\r*\n|\r", b"\n", data)
    return data, encoding or "utf-8"
