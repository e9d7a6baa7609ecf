"""Recognise the columns of plain numbers that tell the time: by name, or else by their steps."""

import re

import numpy as np

from smawire.readers.cells import TIME
from smawire.readers.clock.counts import first_values
from smawire.readers.table.columns import Column, Table
from smawire.readers.units import Unit, split_header

TIME_NAME = re.compile(
    r"(?<![a-z])((date|run|up)?time(stamp)?|date|datum|elapsed|epoch|x_value|tiempo|tempo"
    r"|(mess|lauf|uhr)?zeit(stempel)?|tijd|czas)(?![a-z])|^(temps|tid|aika)$|время|时间|時間|시간",
    re.I,
)
_TIME_OF_A_CHANNEL = re.compile(r"t[_ ](.+)|(.+)[_ ]t")  # t_wire or wire_t
_MOST_RESTARTS = 2
_STEP_TOLERANCE = 0.5  # as a share of the usual step, within which a step counts as usual
_LEAST_USUAL_SHARE = 0.7  # of a clock's steps
_SAME_STEP_TOLERANCE = 0.05  # between the usual steps of two clocks in one file


def time_columns(table: Table) -> list[Column]:
    """Return the columns of numbers that tell the time. Time stamps are not among them."""
    if table.named:
        return [column for column in table.numeric if _is_named_as_time(column, table)]
    return _times_without_header(table)


def unit_in_header(column: Column) -> Unit | None:
    """Return the unit that the header gives, also in a spelling such as TimeMs."""
    in_words = _split_camel_case(column.header)
    if column.unit or in_words == column.header:
        return column.unit
    return split_header(in_words)[1]


def _split_camel_case(header: str) -> str:
    """Return the header with a blank between its words: ElapsedMinutes gives Elapsed Minutes."""
    return re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z])", " ", header)


def _is_named_as_time(column: Column, table: Table) -> bool:
    """Return whether the column's header shows that it holds times."""
    # t_wire may be a temperature, but not beside a column that is called wire.
    if match := _TIME_OF_A_CHANNEL.fullmatch(column.header):
        channel_name = (match[1] or match[2]).lower()
        if any(other.name.lower() == channel_name for other in table.columns):
            return True
    if unit := unit_in_header(column):
        return unit.base == "s"
    if column.header == "T" and column.index == 0:
        # T is a temperature, unless the header is all in capitals and has a second T for that.
        other_headers = [other.header for other in table.columns[1:]]
        return "T" in other_headers and "".join(other_headers).isupper()
    return TIME_NAME.search(_split_camel_case(column.name)) is not None


def row_counter(table: Table) -> Column | None:
    """Return the first column of numbers of a table without a header, if it counts the rows."""
    if table.named or len(table.numeric) < 2:
        return None
    column = table.numeric[0]
    values = first_values(column.values)
    counts = len(values) > 1 and values[0] % 1 == 0 and np.all(np.diff(values) == 1)
    return column if counts else None


def _times_without_header(table: Table) -> list[Column]:
    """Return the first column after any counter if it rises evenly, and all that rise as it does.

    Failing that, the counter is returned, since it may as well count whole seconds.
    """
    if any(column.kind == TIME for column in table.columns):
        return []
    counter = row_counter(table)
    # The last column is always a reading.
    candidates = [column for column in table.numeric[:-1] if column is not counter]
    step = even_step(candidates[0]) if candidates else None
    if not step:
        return [counter] if counter else []
    return [
        column
        for column in candidates
        if abs((even_step(column) or 0) - step) < _SAME_STEP_TOLERANCE * step
    ]


def even_step(column: Column) -> float | None:
    """Return the usual step of a column whose values rise evenly, and None for any other."""
    steps = np.diff(first_values(column.values))
    if not len(steps) or np.sum(steps < 0) > _MOST_RESTARTS:
        return None
    usual_step = float(np.median(steps))
    is_usual = np.abs(steps - usual_step) < _STEP_TOLERANCE * usual_step
    return usual_step if is_usual.mean() > _LEAST_USUAL_SHARE else None
