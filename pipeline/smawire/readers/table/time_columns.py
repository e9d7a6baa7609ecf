"""Recognise the columns of plain numbers that tell the time: by name, or else by their steps."""

import re

import numpy as np

from smawire.physics.air import ZERO_C
from smawire.readers.cells import TIME
from smawire.readers.clock.counts import first_values
from smawire.readers.table.columns import Column, Table
from smawire.readers.table.rows import TIME_NAME
from smawire.readers.units import Unit, split_header

_TIME_OF_A_CHANNEL = re.compile(r"t[_ ](.+)|(.+)[_ ]t")  # t_wire or wire_t
_SMALL_T = re.compile(r"^t(?=[_ .\d(\[-])|(?<=[_ .])t$")  # in t_wire, t1 or wire_t
_MOST_RESTARTS = 2
_STEP_TOLERANCE = 0.5  # as a share of the usual step, within which a step counts as usual
_LEAST_USUAL_SHARE = 0.7  # of a clock's steps
_SAME_STEP_TOLERANCE = 0.05  # between the usual steps of two clocks in one file
_LEAST_TEMPERATURE = 15  # at the start of a log, in °C
_WARMEST_ROOM_C = 35
_MOST_TEMPERATURE = 500  # in a log, in °C, °F or K
_LONGEST_RAMP_K = 100
_ROUNDING_K = 0.2  # between one temperature in °C and in K, as when 273 stands for 273.15
_MOST_STEPS_FROM_ZERO = 1.5  # to the first value of a count such as 20, 40, 60
_MOST_TREND = 0.1  # by this share, a clock's last steps may differ from its first


def time_columns(table: Table) -> list[Column]:
    """Return the columns of numbers that tell the time. Time stamps are not among them."""
    if table.named:
        of_channels = _times_of_channels(table)
        return [
            column
            for column in table.numeric
            if column in of_channels or _is_named_as_time(column, table)
        ]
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


def _times_of_channels(table: Table) -> list[Column]:
    """Return the columns such as t_wire that hold the time of one channel each.

    They all rise evenly, with the same step. Since t may also mean a temperature, one of them must
    show that it is a time: it stands beside T_wire, or its values are no temperatures.
    """
    steps = {
        column: step
        for column in table.numeric
        if _SMALL_T.search(column.header) and (step := even_step(column))
    }
    for column, step in steps.items():
        alike = [other for other in steps if _is_same_step(steps[other], step)]
        has_partner = any(
            other is not column and other.name[1:] == column.header[1:] for other in table.numeric
        )
        is_no_temperature = not column.unit and not _may_be_temperature(column)
        is_one_of_several = len(alike) > 1 or has_partner
        if _has_capital_partner(column, table) or (is_no_temperature and is_one_of_several):
            return alike
    return []


def _has_capital_partner(column: Column, table: Table) -> bool:
    """Return whether T_wire stands beside this t_wire, and is not the same temperature in K."""
    partner_name = _SMALL_T.sub("T", column.header, count=1)
    return any(
        partner_name in (other.name, other.header)
        and not np.isclose(other.values[0] - column.values[0], ZERO_C, atol=_ROUNDING_K)
        for other in table.numeric
    )


def _is_same_step(step: float | None, usual_step: float) -> bool:
    return step is not None and abs(step - usual_step) < _SAME_STEP_TOLERANCE * usual_step


def _may_be_temperature(column: Column) -> bool:
    """Return whether a rising column starts well above zero, and stays where a temperature can."""
    values = first_values(column.values)
    if len(values) < 2 or values[0] < _LEAST_TEMPERATURE:
        return False
    starts_after_one_step = values[0] <= _MOST_STEPS_FROM_ZERO * (values[1] - values[0])
    return not starts_after_one_step and np.fmax.reduce(column.values) <= _MOST_TEMPERATURE


def may_be_a_ramp(column: Column) -> bool:
    """Return whether a column that rises evenly may be a temperature that is raised evenly."""
    if not _may_be_temperature(column):
        return False
    return bool(np.fmax.reduce(column.values) - np.fmin.reduce(column.values) <= _LONGEST_RAMP_K)


def _warms_like_a_wire(column: Column) -> bool:
    """Return whether a rising column may be a temperature, and speeds up or slows down."""
    steps = np.diff(first_values(column.values))
    if not _may_be_temperature(column):
        return False
    third = max(len(steps) // 3, 1)
    early_step = np.median(steps[:third])
    late_step = np.median(steps[-third:])
    return bool(abs(late_step - early_step) > _MOST_TREND * early_step)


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

    A wire that warms also rises. If the column looks like that, or does not rise evenly, the
    counter is returned, since it may as well count whole seconds.
    """
    if any(column.kind == TIME for column in table.columns):
        return []
    counter = row_counter(table)
    # The last column is always a reading.
    candidates = [column for column in table.numeric[:-1] if column is not counter]
    step = even_step(candidates[0]) if candidates else None
    if not step or _warms_like_a_wire(candidates[0]):
        return [counter] if counter else []
    if counter and may_be_a_ramp(candidates[0]) and candidates[0].values[0] < _WARMEST_ROOM_C:
        return [counter]
    return [column for column in candidates if _is_same_step(even_step(column), step)]


def even_step(column: Column) -> float | None:
    """Return the usual step of a column whose values rise evenly, and None for any other."""
    steps = np.diff(first_values(column.values))
    if not len(steps) or np.sum(steps < 0) > _MOST_RESTARTS:
        return None
    usual_step = float(np.median(steps))
    is_usual = np.abs(steps - usual_step) < _STEP_TOLERANCE * usual_step
    return usual_step if is_usual.mean() > _LEAST_USUAL_SHARE else None
