"""Follow each part of a stated layout, or refuse it with the cause. This holds for every format.

`skip` and `units` are applied here. For the other parts, a format reports the layout that it really
used, and `check_followed` compares that with the stated one. So a format that does not know a part,
or overrules it, gives an error and never a silent result.
"""

import re
from dataclasses import replace

import numpy as np

from smawire.readers.channel_units import with_checked_unit, with_stated_unit
from smawire.readers.clock.choice import fault_of
from smawire.readers.log import Channel, Notes, Scans, WrongLayout, wrong_layout
from smawire.readers.naming import find_by_name, find_columns, label_of
from smawire.readers.units import parse_unit
from smawire.settings.logs import NONE, Layout

_NAME_COLUMNS = ("clock", "channel_column", "value_column")
_COMPARED = ("format", "encoding", "sheet", "separator", "decimal_mark", "header_line")
_INTERVAL_TOLERANCE = 0.05  # between a stated scan interval and the log's own clock


def check_followed(stated: Layout, used: Layout, scans: Scans) -> None:
    """Raise `WrongLayout` unless the scans were read as every stated part says.

    `used` is the layout that the format reports. The scans must still be in the file's order.
    """
    for part in (*_COMPARED, *_NAME_COLUMNS):
        given = getattr(stated, part)
        if given is not None and not _is_same(part, given, getattr(used, part), scans):
            raise _refusal(part, given, _why_not_used(part, used), scans)
    if stated.first_line and scans.lines.min() < stated.first_line:
        cause = f"the readings are taken from line {scans.lines.min()}"
        raise _refusal("first_line", stated.first_line, cause, scans)
    _check_clock(stated, used, scans)


def _is_same(part: str, given: object, used: object, scans: Scans) -> bool:
    """Return whether the stated and the used value of one part mean the same."""
    if used in (None, NONE):
        return given == NONE
    if part in _NAME_COLUMNS and scans.columns:
        given_columns = find_columns(str(given), scans.columns)
        return given != NONE and given_columns[:1] == find_columns(str(used), scans.columns)[:1]
    return str(given).lower() == str(used).lower()


def _why_not_used(part: str, used: Layout) -> str:
    """Return the cause for which a stated part could not be followed, and what to do."""
    is_workbook = used.sheet is not None
    if part == "sheet" and not is_workbook:
        return "this is a text file. Make the pattern fit only workbooks, or use logs.sheet"
    if part in ("encoding", "separator") and is_workbook:
        return "a workbook has none. Make the pattern fit only text files"
    if part == "decimal_mark":
        return (
            f"the numbers have a decimal {used.decimal_mark}. Make the pattern fit fewer files, or "
            "use logs.decimal_mark, which only settles numbers that could have either mark"
        )
    cause = f"the file can only be read with {part}: {getattr(used, part) or NONE}"
    if used.format != "table":
        cause += f", because its format is {used.format}. If it is a table, add format: table"
    return cause


def _check_clock(stated: Layout, used: Layout, scans: Scans) -> None:
    """Raise `WrongLayout` unless the stated clock, clock_unit and scan_interval_s all hold."""
    clock = scans.clock
    if clock is None:
        if stated.clock_unit and stated.clock != NONE:
            cause = "no clock was found. Add clock, with the name of its column"
            raise _refusal("clock_unit", stated.clock_unit, cause, scans)
        return
    if stated.clock and (fault := fault_of(clock)):
        cause = f"{clock.name} {fault.value}. State another clock, or none with a scan_interval_s"
        raise _refusal("clock", stated.clock, cause, scans)
    if stated.clock_unit and not _is_unit_of_clock(stated.clock_unit, used):
        cause = f"the clock is {clock.name}, which is not a count in that unit"
        raise _refusal("clock_unit", stated.clock_unit, cause, scans)
    if stated.scan_interval_s and len(scans.lines) > 1:
        times_s = clock.seconds[np.isfinite(clock.seconds)]
        interval_s = float(np.nanmedian(np.abs(np.diff(times_s))))
        if abs(interval_s / stated.scan_interval_s - 1) > _INTERVAL_TOLERANCE:
            cause = (
                f"the log has the clock {clock.name}, by which the scans are {interval_s:g} s "
                "apart. Remove scan_interval_s, or add clock: none to use it"
            )
            raise _refusal("scan_interval_s", stated.scan_interval_s, cause, scans)


def _is_unit_of_clock(given: str, used: Layout) -> bool:
    """Return whether the clock was read in this unit. Time stamps count as seconds."""
    used_unit = used.clock_unit or "s"
    if given.lower() == used_unit:
        return True
    return parse_unit(given) is not None and parse_unit(given) == parse_unit(used_unit)


def without_skipped(scans: Scans, stated: Layout, used: Layout) -> Scans:
    """Return the scans without the columns and channels that are listed under `skip`.

    Channels that are known only by their position are numbered afresh.
    """
    if not stated.skip:
        return scans
    skipped: list[Channel] = []
    for key in stated.skip:
        numbers = [column.number for column in find_columns(key, scans.columns)]
        if set(numbers) & _numbers_of(scans, used.channel_column, used.value_column):
            raise _refusal("skip", key, "the readings cannot be read without it", scans)
        if numbers:
            skipped += [channel for channel in scans.channels if channel.column in numbers]
            continue
        # Without columns, the third channel by position stands for column 3.
        name = key if scans.named or scans.columns else re.sub(r"(?i)^column ?", "", key)
        if not (named := find_by_name(name, scans.channels)):
            raise _refusal("skip", key, "there is no such column or channel", scans)
        skipped += named
    kept = [channel for channel in scans.channels if all(channel is not gone for gone in skipped)]
    if not kept:
        raise _refusal("skip", ", ".join(stated.skip), "that leaves no channel", scans)
    if not scans.named:
        kept = [
            replace(channel, name=str(position), header=str(position))
            for position, channel in enumerate(kept, start=1)
        ]
    return replace(scans, channels=kept)


def with_units(scans: Scans, stated: Layout, used: Layout, notes: Notes) -> Scans:
    """Return the scans with the units that are stated, and with the other units checked."""
    unit_by_header = {}
    for key, given in stated.units.items():
        if given != NONE and not parse_unit(given) and not _is_unit_of_clock(given, used):
            cause = "that unit is not known. Write V, mV, A, mA, C, K, F, Pa or the like, or none"
            raise _refusal("units", f"{{{key}: {given}}}", cause, scans)
        channels = _channels_called(key, scans, used)
        if not channels:
            _check_unit_of_no_channel(key, stated, used, scans)
        for channel in channels:
            unit_by_header[channel.header] = parse_unit(given)
    channels = [
        with_stated_unit(channel, unit_by_header[channel.header], notes)
        if channel.header in unit_by_header
        else with_checked_unit(channel, notes)
        for channel in scans.channels
    ]
    return replace(scans, channels=channels)


def _channels_called(key: str, scans: Scans, used: Layout) -> list[Channel]:
    """Return the channels that a key under `units` names. The value column names them all."""
    if named := find_by_name(key, scans.channels):
        return named
    numbers = {column.number for column in find_columns(key, scans.columns, bare_numbers=False)}
    if numbers & _numbers_of(scans, used.value_column):
        return scans.channels
    return [channel for channel in scans.channels if channel.column in numbers]


def _check_unit_of_no_channel(key: str, stated: Layout, used: Layout, scans: Scans) -> None:
    """Raise `WrongLayout` unless this key under `units` names the clock, or something skipped."""
    numbers = {column.number for column in find_columns(key, scans.columns, bare_numbers=False)}
    given = stated.units[key]
    if numbers & _numbers_of(scans, used.clock):
        if given != NONE and not _is_unit_of_clock(given, used):
            cause = "that column is the clock, and is not read in that unit"
            raise _refusal("units", f"{{{key}: {given}}}", cause, scans)
    elif key not in stated.skip and not numbers & _numbers_of(scans, *stated.skip):
        raise _refusal("units", key, "there is no such channel", scans)


def _numbers_of(scans: Scans, *names: str | None) -> set[int]:
    """Return the numbers of the columns that have these names. None and "none" name no column."""
    return {
        column.number
        for name in names
        if name and name != NONE
        for column in find_columns(name, scans.columns)[:1]
    }


def _refusal(part: str, given: object, cause: str, scans: Scans) -> WrongLayout:
    """Return the error that refuses the value `given` for one `part` of a layout, such as "clock".

    It lists the file's columns, and any channels beside them.
    """
    names = [label_of(column, scans.columns) for column in scans.columns]
    names += [channel.header for channel in scans.channels if channel.column is None]
    return wrong_layout(part, given, cause, names)
