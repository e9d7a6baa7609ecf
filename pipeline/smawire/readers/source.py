"""A file as UTF-8 text."""

import re
from pathlib import Path

from smawire.decoding import to_utf8
from smawire.readers.log import Notes, Unreadable

MAX_BYTES = 2 * 1024**3
# XON and XOFF of a serial line. The 2700 also writes the latter for a degree sign.
_FLOW_CONTROL = re.compile(rb"\x11|\x13(?![CFK]\b)")


def read_bytes(path: Path) -> bytes:
    try:
        if (size := path.stat().st_size) > MAX_BYTES:
            raise Unreadable(f"{size / 1024**3:.1f} GB; the limit is 2 GB a file")
        return path.read_bytes()
    except OSError as error:
        raise Unreadable(f"cannot be opened ({error.strerror})") from error


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))  # .xlsx and .xls


def texts(data: bytes, notes: Notes) -> dict[str, bytes]:
    """UTF-8 text by sheet name; a text file has one, named ''."""
    if is_workbook(data):
        from smawire.readers.workbook import sheets  # slow to import

        return sheets(data)
    text, encoding = to_utf8(data)
    if text.endswith((b"\0", b"\x1a")):  # what a crash or an old DOS program leaves at the end
        text = text.rstrip(b"\0\x1a")
    if b"\x11" in text[:4096]:
        text = _FLOW_CONTROL.sub(b"", text)
    if not text or text.isspace():
        raise Unreadable("the file is empty; copy it again, or remove it")
    head = text[:4096]
    if len(re.findall(rb"[\x00-\x08\x0e-\x10\x12\x14-\x1f]", head)) > max(len(head) / 50, 1):
        raise Unreadable("this is neither text nor an Excel workbook", 1)
    notes.detected.append(f"text in {encoding}")
    return {"": text}
