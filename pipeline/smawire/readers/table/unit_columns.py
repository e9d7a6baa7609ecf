"""Recognise and read a column that gives the unit of each row's reading."""

import re

from smawire.readers.cells import TEXT, TIME
from smawire.readers.channel_units import UNCERTAIN_UNIT
from smawire.readers.log import Notes
from smawire.readers.table.columns import Column
from smawire.readers.units import Unit, parse_unit

UNIT_NAME = re.compile(r"units?|einheit|unit[éà]|unidad|eenheid", re.I)
_MOST_LISTED = 5


def holds_units(column: Column) -> bool:
    """Return whether the column is headed Unit, or all its sampled cells are units."""
    if UNIT_NAME.fullmatch(column.name) and column.kind != TIME:
        return True
    if column.kind != TEXT:
        return False
    cells = {cell for cell in column.sample if cell}
    is_one_letter = len("".join(cells)) <= 1  # the same letter in every row may as well be a flag
    return not is_one_letter and all(map(parse_unit, cells))


def units_in(column: Column, notes: Notes) -> list[Unit | None]:
    """Return the unit that each of the column's distinct cells names, and warn of unknown ones."""
    names = column.labels.distinct
    unknown = [name for name in names if name and not parse_unit(name)]
    if unknown:
        listed = ", ".join(unknown[:_MOST_LISTED])
        text = f"{listed} is not a known unit, so such values are not converted"
        notes.warn("unknown_units", text, UNCERTAIN_UNIT)
    return [parse_unit(name) for name in names]
