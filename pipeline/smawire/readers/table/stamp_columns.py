"""Find the column of time stamps in a table, and join it with its date."""

import re

import pyarrow.compute as pc

from smawire.readers.cells import NUMBER, TIME
from smawire.readers.clock.stamps import WITHOUT_COLONS, stamp_clock
from smawire.readers.log import Clock
from smawire.readers.table.columns import Column, Table
from smawire.readers.table.fractions import with_fractions


def _shows_a_clock(column: Column) -> bool:
    cells = set(column.sample)
    # 12.05.24 is a time of day only if it changes too often to be a date.
    ticks = len(cells) > 2 and all(re.match(WITHOUT_COLONS, cell) for cell in cells)
    return ticks or any(":" in cell.removesuffix(" 00:00:00") for cell in cells)


def stamp_of(table: Table, given: Column | None) -> Clock | None:
    """From the given column, unless that holds numbers or just the date; or else from the first."""
    stamps = [c for c in table.columns if c.kind == TIME and _shows_a_clock(c)]
    is_stamp = given in stamps or (given and given.kind not in (NUMBER, TIME))
    if not (column := given if is_stamp else next(iter(stamps), None)):
        return None
    if column not in table.parsed_stamps:
        text = column.text
        for date in [c for c in table.columns if c.kind == TIME and not _shows_a_clock(c)][:1]:
            day = pc.replace_substring(date.text, " 00:00:00", "")
            text = pc.binary_join_element_wise(day, pc.utf8_trim_whitespace(text), " ")
        clock = stamp_clock(table.label(column), pc.fill_null(text, ""))
        table.parsed_stamps[column] = with_fractions(clock, table)
    return table.parsed_stamps[column]
