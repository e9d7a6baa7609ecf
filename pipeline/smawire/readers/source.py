"""Get the text of a file in UTF-8, whether it is a text file or a workbook."""

import re
from pathlib import Path

import pyarrow as pa

from smawire.decoding import WrongEncoding, to_utf8, why_not_encoded_as
from smawire.readers.log import EmptyFile, Notes, Unreadable, wrong_layout

MAX_BYTES = 2 * 1024**3
_LARGE_BYTES = 1 << 22  # the layout of a larger file is guessed from an excerpt
_END_BYTES = 1 << 15  # of each end of the file, in an excerpt
_HEAD_BYTES = 4096
# XON and XOFF of a serial line. The Keithley 2700 also writes XOFF for a degree sign.
_FLOW_CONTROL = re.compile(rb"\x11|\x13(?![CFK]\b)")
_CONTROL_CHARACTER = re.compile(rb"[\x00-\x08\x0e-\x10\x12\x14-\x1f]")
_MOST_CONTROL_SHARE = 0.02  # of the bytes of a text file


class Excerpt(bytes):
    """The first and last lines of a large file, which are enough to guess its layout.

    A table that needs no mending is then parsed straight from `whole`, which saves several passes.
    """

    whole: pa.Buffer


def excerpt_of(path: Path) -> Excerpt | None:
    """Return the excerpt of a large text file, or None if the file must be read the usual way."""
    size = path.stat().st_size if path.is_file() else 0
    if not _LARGE_BYTES < size <= MAX_BYTES:
        return None
    with path.open("rb") as file:
        head = file.read(_END_BYTES)
        file.seek(size - _END_BYTES)
        tail = file.read()
        excerpt = Excerpt(head[: head.rfind(b"\n") + 1] + tail.partition(b"\n")[2])
        if is_workbook(head) or b'"' in excerpt or not excerpt.endswith(b"\n"):
            return None
        file.seek(0)
        buffer = pa.allocate_buffer(size)  # several times faster to fill than new bytes are
        excerpt.whole = buffer.slice(0, file.readinto(buffer))
    return excerpt


def read_bytes(path: Path) -> bytes:
    """Return the bytes of a file. Raise `Unreadable` if it is too large or cannot be opened."""
    try:
        size = path.stat().st_size
        if size > MAX_BYTES:
            raise Unreadable(f"it has {size / 1024**3:.1f} GB, and the limit is 2 GB for a file")
        return path.read_bytes()
    except OSError as error:
        raise Unreadable(f"cannot be opened ({error.strerror})") from error


def is_workbook(data: bytes) -> bool:
    """Return whether the bytes begin as those of an .xlsx or .xls file do."""
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def decode(data: bytes, encoding: str | None) -> tuple[bytes, str]:
    """Return the text in UTF-8, and the encoding that it was in.

    `encoding` is the one that a layout states, if any. `WrongLayout` is raised if it does not fit.
    """
    try:
        return to_utf8(data, encoding)
    except WrongEncoding as fault:
        raise wrong_layout("encoding", encoding, str(fault), []) from None


def texts(data: bytes, notes: Notes, encoding: str | None = None) -> dict[str, bytes]:
    """Return the UTF-8 text of each sheet by its name. A text file has one sheet, named "".

    The encoding of a text file is guessed, unless it is given.
    """
    if is_workbook(data):
        from smawire.readers.workbook import sheets  # slow to import

        return sheets(data)
    text, used_encoding = decode(data, encoding)
    if encoding or (used_encoding != "utf-8" and not why_not_encoded_as(data, used_encoding)):
        notes.encoding = used_encoding
    if text.endswith((b"\0", b"\x1a")):  # what a crash or an old DOS program leaves at the end
        text = text.rstrip(b"\0\x1a")
    if b"\x11" in text[:_HEAD_BYTES]:
        text = _FLOW_CONTROL.sub(b"", text)
    if not text or text.isspace():
        raise EmptyFile("the file is empty; copy it again, or remove it")
    head = text[:_HEAD_BYTES]
    if len(_CONTROL_CHARACTER.findall(head)) > max(_MOST_CONTROL_SHARE * len(head), 1):
        raise Unreadable("this is neither text nor an Excel workbook", 1)
    notes.detected.append(f"text in {used_encoding}")
    return {"": text}
