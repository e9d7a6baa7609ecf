"""A file as UTF-8 text."""

import re
from pathlib import Path

import pyarrow as pa

from smawire.decoding import WrongEncoding, to_utf8
from smawire.readers.log import Notes, Unreadable, wrong_layout

MAX_BYTES = 2 * 1024**3
# XON and XOFF of a serial line. The 2700 also writes the latter for a degree sign.
_FLOW_CONTROL = re.compile(rb"\x11|\x13(?![CFK]\b)")
_LARGE_BYTES, _END_BYTES = 1 << 22, 1 << 15


class Excerpt(bytes):
    """The first and last lines of a large file, which are all that it takes to guess its layout.

    A table that needs no mending is then parsed straight from `whole`, which spares several passes.
    """

    whole: pa.Buffer


def excerpt_of(path: Path) -> Excerpt | None:
    if not (path.is_file() and _LARGE_BYTES < (size := path.stat().st_size) <= MAX_BYTES):
        return None
    with path.open("rb") as file:
        head = file.read(_END_BYTES)
        file.seek(-_END_BYTES, 2)
        excerpt = Excerpt(head[: head.rfind(b"\n") + 1] + file.read().partition(b"\n")[2])
        if is_workbook(head) or b'"' in excerpt or not excerpt.endswith(b"\n"):
            return None
        file.seek(0)
        buffer = pa.allocate_buffer(size)  # several times faster to fill than new bytes are
        excerpt.whole = buffer.slice(0, file.readinto(buffer))
    return excerpt


def read_bytes(path: Path) -> bytes:
    try:
        if (size := path.stat().st_size) > MAX_BYTES:
            raise Unreadable(f"{size / 1024**3:.1f} GB; the limit is 2 GB a file")
        return path.read_bytes()
    except OSError as error:
        raise Unreadable(f"cannot be opened ({error.strerror})") from error


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))  # .xlsx and .xls


def texts(data: bytes, notes: Notes, encoding: str | None = None) -> dict[str, bytes]:
    """UTF-8 text by sheet name; a text file has one, named ''."""
    if is_workbook(data):
        from smawire.readers.workbook import sheets  # slow to import

        return sheets(data)
    try:
        text, encoding = to_utf8(data, encoding)
    except WrongEncoding as fault:
        raise wrong_layout("encoding", encoding, str(fault), []) from None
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
