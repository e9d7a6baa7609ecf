"""Each sheet of an Excel workbook as tab-separated text, for the same readers as any other."""

import datetime
import io
import re
import zipfile

from python_calamine import CalamineWorkbook

from smawire.readers.log import Unreadable, check_width

MAX_UNPACKED_BYTES = 1024**3
MAX_CELLS = 50_000_000


def sheets(data: bytes) -> dict[str, bytes]:
    try:
        if data.startswith(b"PK"):
            _check_unpacked_size(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        rows_of = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        }
    except (KeyboardInterrupt, SystemExit, Unreadable):
        raise
    except BaseException as error:  # a panic in calamine's Rust is not an Exception
        raise Unreadable(f"a damaged or protected workbook ({error})") from error
    return {
        name: "".join("\t".join(map(_cell_text, row)) + "\n" for row in rows).encode()
        for name, rows in rows_of.items()
        if rows
    }


def _check_unpacked_size(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise Unreadable("the workbook unpacks to more than the limit of 1 GB")
        for name in archive.namelist():
            if "worksheets/" in name and name.endswith(".xml"):
                _check_extent(archive.read(name))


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
