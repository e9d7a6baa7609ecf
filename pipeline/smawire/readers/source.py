"""A file as text. Each sheet of a workbook becomes tab-separated text for the same readers."""

import datetime
import io
import re
import zipfile
import zlib
from pathlib import Path

import pyarrow as pa

from smawire.decoding import to_utf8
from smawire.readers.log import Notes, Unreadable, check_width

MAX_BYTES = 2 * 1024**3
MAX_UNPACKED_BYTES = 1024**3
MAX_CELLS = 50_000_000
# XON and XOFF of a serial line. The 2700 also writes the latter for a degree sign.
_FLOW_CONTROL = re.compile(rb"\x11|\x13(?![CFK]\b)")
_LARGE_BYTES, _END_BYTES = 1 << 22, 1 << 15
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class Ends(bytes):
    """The first and last lines of a large file, which are all that it takes to know its layout.

    A table that needs no mending is then parsed straight from `whole`. Whatever rewrites this text
    makes plain bytes of it, and so leaves `is_parsed` false: the whole is then read as usual.
    """

    whole: pa.Buffer
    is_parsed = False


def read_buffer(path: Path) -> pa.Buffer:
    try:
        size = path.stat().st_size
        if size > MAX_BYTES:
            raise Unreadable(f"{size / 1024**3:.1f} GB; the limit is 2 GB a file")
        with path.open("rb") as file:
            if size < _LARGE_BYTES:
                return pa.py_buffer(file.read())
            buffer = pa.allocate_buffer(size)  # several times faster to fill than new bytes are
            return buffer.slice(0, file.readinto(buffer))
    except OSError as error:
        raise Unreadable(f"cannot be opened ({error.strerror})") from error


def read_bytes(path: Path) -> bytes:
    return read_buffer(path).to_pybytes()


def ends_of(whole: pa.Buffer) -> Ends | None:
    if whole.size < _LARGE_BYTES:
        return None
    head, tail = whole[:_END_BYTES].to_pybytes(), whole[-_END_BYTES:].to_pybytes()
    ends = Ends(head[: head.rfind(b"\n") + 1] + tail.partition(b"\n")[2])
    ends.whole = whole
    return ends if ends.endswith(b"\n") and b'"' not in ends and not is_workbook(head) else None


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def texts(data: bytes, notes: Notes) -> dict[str, bytes]:
    """UTF-8 text by sheet name; a text file has one, named ''."""
    if is_workbook(data):
        return _sheets(data)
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


def _sheets(data: bytes) -> dict[str, bytes]:
    from python_calamine import CalamineWorkbook

    if data.startswith(_ZIP):
        _check_unpacked_size(data)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        }
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine's Rust is not an Exception
        raise Unreadable(f"a damaged or protected workbook ({error})") from error
    return {
        name: "".join("\t".join(map(_cell_text, row)) + "\n" for row in rows).encode()
        for name, rows in sheets.items()
        if rows
    }


def _check_unpacked_size(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise Unreadable("the workbook unpacks to more than the limit of 1 GB")
            for name in archive.namelist():
                if "worksheets/" in name and name.endswith(".xml"):
                    _check_extent(archive.read(name))
    except (zipfile.BadZipFile, zlib.error, NotImplementedError, RuntimeError, EOFError) as error:
        raise Unreadable(f"a damaged or protected workbook ({error})") from error


def _check_extent(sheet: bytes) -> None:
    """One stray cell far out makes a small file into a rectangle that fills the memory."""
    columns, rows = b"", 0
    for cell in re.finditer(rb' r="([A-Z]{1,3})(\d{1,9})"[^>/]*>', sheet):
        columns, rows = max(columns, cell[1].rjust(3)), max(rows, int(cell[2]))
    width = sum((letter - 64) * 26**place for place, letter in enumerate(columns.strip()[::-1]))
    check_width(width)
    if width * rows > MAX_CELLS:
        raise Unreadable(f"a sheet spans {width * rows:,} cells; the limit is {MAX_CELLS:,}")


def _cell_text(cell: object) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, datetime.timedelta):
        return f"{cell.total_seconds()} s"
    if type(cell) is datetime.date:  # a moment that falls on midnight arrives as a bare date
        return f"{cell} 00:00:00"
    return re.sub(r'[\t\r\n"]', " ", str(cell))
