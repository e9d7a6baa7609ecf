"""Turn each sheet of an Excel workbook into tab-separated text, which is read like any other."""

import datetime
import io
import re
import zipfile

from python_calamine import CalamineWorkbook

from smawire.readers.log import Unreadable, check_width

MAX_UNPACKED_BYTES = 1024**3
MAX_CELLS = 50_000_000
_FILLED_CELL = re.compile(rb' r="(?P<column>[A-Z]{1,3})(?P<row>\d{1,9})"[^>/]*>')  # in the XML


def sheets(data: bytes) -> dict[str, bytes]:
    """Return the UTF-8 text of each sheet that is not empty, by its name. A row is a line."""
    try:
        if data.startswith(b"PK"):
            _check_unpacked_size(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        rows_by_sheet = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        }
    except (KeyboardInterrupt, SystemExit, Unreadable):
        raise
    except BaseException as error:  # a panic in calamine's Rust code is not an Exception
        raise Unreadable(f"the workbook is damaged or protected ({error})") from error
    texts = {}
    for name, rows in rows_by_sheet.items():
        if rows:
            lines = ("\t".join(map(_cell_text, row)) + "\n" for row in rows)
            texts[name] = "".join(lines).encode()
    return texts


def _check_unpacked_size(data: bytes) -> None:
    """Raise `Unreadable` if an .xlsx file would fill the memory when it is opened."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise Unreadable("the workbook unpacks to more than the limit of 1 GB")
        for name in archive.namelist():
            if "worksheets/" in name and name.endswith(".xml"):
                _check_extent(archive.read(name))


def _check_extent(sheet_xml: bytes) -> None:
    """Raise `Unreadable` if the sheet spans too many cells, as one stray cell far out makes it."""
    last_column = b""
    height = 0
    for cell in _FILLED_CELL.finditer(sheet_xml):
        last_column = max(last_column, cell["column"].rjust(3))  # padded, so that Z is before AA
        height = max(height, int(cell["row"]))
    width = 0
    for letter in last_column.strip():
        width = 26 * width + letter - ord("A") + 1
    check_width(width)
    if width * height > MAX_CELLS:
        raise Unreadable(f"a sheet spans {width * height:,} cells; the limit is {MAX_CELLS:,}")


def _cell_text(cell: object) -> str:
    """Return one cell as text, with every digit kept and with no tab, line break or quote in it."""
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, datetime.timedelta):
        return f"{cell.total_seconds()} s"
    if type(cell) is datetime.date:  # a moment that falls on midnight arrives as a bare date
        return f"{cell} 00:00:00"
    return re.sub(r'[\t\r\n"]', " ", str(cell))
