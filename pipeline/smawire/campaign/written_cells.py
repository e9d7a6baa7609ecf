"""The text in a table's cells, which a Log does not keep: the names of runs, and of the gas."""

import re
from itertools import zip_longest

from smawire.campaign.gases import GAS_COLUMN, gas_fault
from smawire.campaign.intake import Source
from smawire.readers.cells import split_cells
from smawire.readers.log import Notes, Unreadable
from smawire.readers.read import Log
from smawire.readers.source import read_bytes, texts
from smawire.readers.units import tidy
from smawire.settings.logs import SEPARATORS

RUN_COLUMN = re.compile(r"run[ _-]?(n[or]\.?|number|id|name|#)?$", re.I)

Cells = dict[str, tuple[str, ...]]  # under each header, one cell for each of the log's rows


def written_cells(source: Source, log: Log) -> Cells:
    """Return the cells of a log as they are written, by reading its file again.

    It is empty if the file has no header, or one whose names cannot be told apart.
    """
    layout = log.layout
    if not isinstance(layout.header_line, int):
        return {}
    text = texts(read_bytes(source.path), Notes(), layout.encoding)[layout.sheet or ""]
    lines = text.decode(errors="replace").split("\n")
    separator = SEPARATORS[layout.separator or "tab"]
    header = split_cells(lines[layout.header_line - 1], separator)
    rows = [split_cells(lines[line - 1], separator) for line in log.lines]
    if separator == " " and len(header) != len(rows[0]):  # A name holds a space.
        return {}
    return {tidy(column[0]): column[1:] for column in zip_longest(header, *rows, fillvalue="")}


def refuse_other_gas(cells: Cells, log: Log) -> None:
    """Raise Unreadable at the first cell that names a gas other than air."""
    for header, column in cells.items():
        if RUN_COLUMN.match(header):
            continue
        for cell in dict.fromkeys(column):  # each distinct cell, in order
            fault = gas_fault(header, cell)
            if fault:
                raise Unreadable(fault, log.lines[column.index(cell)])


def require_air(source: Source, log: Log) -> None:
    """Raise Unreadable if a log in time has a column for the gas, and it names one but air."""
    if any(GAS_COLUMN.search(header) for header in log.notes.not_channels):
        refuse_other_gas(written_cells(source, log), log)
