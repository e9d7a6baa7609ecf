"""Complete a clock of whole seconds with the columns that hold parts of a second."""

import re
from dataclasses import replace

import numpy as np

from smawire.readers.clock.counts import first_values
from smawire.readers.log import Clock
from smawire.readers.table.columns import Column, Table
from smawire.readers.table.rows import TIME_NAME
from smawire.readers.units import Unit, parse_unit

_FRACTION_NAME = re.compile(r"frac|sub.?sec", re.I)


def fraction_unit_s(column: Column) -> float:
    """Return the column's unit in seconds if it holds parts of a second, and otherwise 0."""
    is_named_fraction = _FRACTION_NAME.search(column.header) is not None
    unit = column.unit
    if unit is None and is_named_fraction:
        unit = Unit("s")
    if unit is None or unit.base != "s":
        return 0.0
    if not is_named_fraction and not (unit.scale < 1 and _is_not_a_whole_clock(column)):
        return 0.0
    is_below_a_second = np.fmax.reduce(column.values) * unit.scale < 1
    return unit.scale if is_below_a_second else 0.0


def _is_not_a_whole_clock(column: Column) -> bool:
    """Return whether the header is a bare unit, such as ms, or names a time that restarts."""
    if parse_unit(column.name):
        return True
    if not TIME_NAME.search(column.name):
        return False
    return bool(np.any(np.diff(first_values(column.values)) < 0))


def with_fractions(clock: Clock, table: Table) -> Clock:
    """Return the clock with the table's milliseconds, microseconds and so on added to it.

    A clock that has fractions of its own is returned unchanged.
    """
    columns = [column for column in table.numeric if fraction_unit_s(column)]
    if not columns or np.any(clock.seconds % 1 > 0):
        return clock
    resolution_s = 1.0
    for column in sorted(columns, key=fraction_unit_s, reverse=True):
        unit_s = fraction_unit_s(column)
        fraction_s = np.nan_to_num(column.values) * unit_s
        if fraction_s.max() < resolution_s:  # or else it repeats what was already added
            moments = None if clock.moments is None else clock.moments + fraction_s
            clock = replace(clock, seconds=clock.seconds + fraction_s, moments=moments)
            resolution_s = unit_s
    return clock
