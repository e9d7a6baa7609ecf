"""Which columns of a table tell the time, and the seconds that they give."""

import re
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from smawire.physics import Array
from smawire.readers.cells import TIME
from smawire.readers.clock_choice import choose_clock
from smawire.readers.log import Clock, Notes
from smawire.readers.stamps import (
    DAY_S,
    WITHOUT_COLONS,
    counted_clock,
    packed_clock_seconds,
    stamp_clock,
)
from smawire.readers.table_body import Body
from smawire.readers.table_layout import Layout
from smawire.readers.units import Unit, split_header

_TIME_NAME = re.compile(
    r"(?<![a-z])((date|run)?time(stamp)?|date|elapsed|epoch|zeit|tiempo|tempo|x_value)(?![a-z])"
    r"|^(temps|seconds|secs?)$",
    re.I,
)
_TIME_OF_A_CHANNEL = re.compile(r"t[_ ](.+)|(.+)[_ ]t")
_FRACTION_NAME = re.compile(r"fractional|^\W*(ms|msec|millis(ec(ond)?s?)?)\W*$|^ms \(ms\)$", re.I)
_SPREADSHEET_DAYS = (30_000, 80_000)  # from 1982 to 2119
_DAY_OF_1970 = 25_569
_FASTEST_SCAN_S = 1e-3
_STATED_INTERVAL = re.compile(r"Delta_X[\t,;]+(\d+[.,]?\d*(?:E[+-]?\d+)?)", re.I)


def _split_time_header(header: str) -> tuple[str, Unit | None]:
    """TimeMs and ElapsedMinutes are two words each."""
    return split_header(re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z])", " ", header))


def _times_a_channel(name: str, names: list[str]) -> bool:
    """t_wire may be a temperature, but not beside a column called wire."""
    own, others = _TIME_OF_A_CHANNEL.fullmatch(name), (split_header(n)[0].lower() for n in names)
    return bool(own and (own[1] or own[2]).lower() in others)


def names_time(names: list[str], column: int) -> bool:
    if _times_a_channel(names[column], names):
        return True
    name, unit = _split_time_header(names[column])
    if unit:
        return unit.base == "s"
    # A capital T is a temperature, unless the whole header is in capitals and it comes first.
    shouted = name == "T" and column == 0 and all(other.isupper() for other in names[1:])
    return bool(_TIME_NAME.search(name)) or name == "t" or (shouted and "T" in names[1:])


def _shows_a_clock(layout: Layout, column: int) -> bool:
    cells = set(layout.cells(column))
    # 12.05.24 is a time of day only if it changes too often to be a date.
    ticks = len(cells) > 2 and all(re.match(WITHOUT_COLONS, cell) for cell in cells)
    return ticks or any(":" in cell.removesuffix(" 00:00:00") for cell in cells)


def unnamed_clocks(body: Body, numeric: list[int], stamped: bool) -> tuple[list[int], list[int]]:
    """Without names, a clock is a leading column that ticks evenly, or one that keeps its pace."""
    paces = {column: _pace(body.numbers(column, None)[0][:500]) for column in numeric[:-1]}
    counters = [
        column for column in numeric[:-1][:1] if _counts(body.numbers(column, None)[0][:500])
    ]
    pace = 0.0 if stamped else next(iter(list(paces.values())[len(counters) :]), 0.0)
    clocks = [c for c, own in paces.items() if c not in counters and abs(own - pace) < 0.05 * pace]
    # A counter alone is as likely to be whole seconds.
    return (clocks, counters) if clocks or stamped else (counters, [])


def _pace(values: Array) -> float:
    """The usual step of values that rise evenly; 0 for any others."""
    gaps = np.diff(values[np.isfinite(values)])
    usual = float(np.median(gaps)) if len(gaps) else 0.0
    return usual if usual > 0 and np.mean(np.abs(gaps - usual) < 0.5 * usual) > 0.7 else 0.0


def _counts(values: Array) -> bool:
    known = values[np.isfinite(values)]
    return bool(len(known) > 1 and np.all(np.diff(known) == 1) and values[0] % 1 == 0)


def table_clock(
    layout: Layout, body: Body, columns: list[int], notes: Notes, typed: bool
) -> Clock | None:
    """`columns` are those of numbers that tell time; the stamps are known by their looks."""
    stamp = _stamped(layout, body)
    if stamp:
        stamp, columns = _with_fraction(stamp, layout, body, columns)
    # A spreadsheet's date column may hold day numbers, which barely move.
    counted = [at for at in columns if layout.name(at).lower() != "date"]
    counted = counted if counted or stamp else columns
    counts = [_counted(layout, body, column, notes, typed) for column in counted[:2]]
    if typed:
        return next(iter(counts), stamp)
    return choose_clock(counts or _stated_interval(layout, body), stamp, notes)


def _with_fraction(
    stamp: Clock, layout: Layout, body: Body, columns: list[int]
) -> tuple[Clock, list[int]]:
    """A column of milliseconds completes the stamp, and is no clock. Gives the other columns."""
    column = next((at for at in columns if _FRACTION_NAME.search(layout.name(at))), None)
    if column is None:
        return stamp, columns
    values = body.numbers(column, None)[0]
    whole = 1 if "frac" in layout.name(column).lower() else 1000
    if not np.fmax.reduce(values) < whole:
        return stamp, columns
    rest = np.nan_to_num(values) / whole * (not np.any(stamp.seconds % 1 > 0))
    moments = None if stamp.moments is None else stamp.moments + rest
    others = [at for at in columns if at != column]
    return replace(stamp, seconds=stamp.seconds + rest, moments=moments), others


def _stated_interval(layout: Layout, body: Body) -> list[Clock]:
    if not (stated := _STATED_INTERVAL.search("\n".join(layout.preamble))):
        return []
    interval_s = float(stated[1].replace(",", "."))
    return [Clock("the stated Delta_X", np.arange(len(body.lines)) * interval_s)]


def _counted(layout: Layout, body: Body, column: int, notes: Notes, typed: bool) -> Clock:
    header = layout.name(column)
    stated = _split_time_header(header)[1]
    values, unit, _ = body.numbers(column, stated if stated and stated.base == "s" else None)
    if np.isinf(values).any():
        values = np.where(np.isinf(values), np.nan, values)
    if unit is None and re.search(r"[(\[]\w+[)\]]", header):
        notes.warn("unknown_time_unit", header=header)
    name = header if layout.names else f"{header}, which rises evenly"
    if not typed and (recognised := _recognised(name, values, unit, notes)):
        return recognised
    return _in_unit(name, values, unit)


def _in_unit(name: str, values: Array, unit: Unit | None) -> Clock:
    if not unit:
        return counted_clock(f"{name}, taken as seconds", values)
    seconds = np.asarray(unit.to_base(values))
    return counted_clock(name, seconds.round(3) if unit.scale == DAY_S else seconds)


def _recognised(name: str, values: Array, unit: Unit | None, notes: Notes) -> Clock | None:
    """Numbers that cannot be seconds, by their size and their step."""
    known = values[:500][np.isfinite(values[:500])]
    if len(known) < 2 or unit not in (None, Unit("s")):
        return None
    first, step = known[0], abs(known[-1] - known[0]) / (len(known) - 1)
    is_dated = _SPREADSHEET_DAYS[0] < first < _SPREADSHEET_DAYS[1]
    if _are_days(first, step, is_dated, said_seconds=bool(unit)):
        if unit:
            notes.warn("days_for_seconds", header=name, step=step)
        seconds = ((values - _DAY_OF_1970 * is_dated) * DAY_S).round(3)
        return Clock(f"{name}, in spreadsheet days", seconds, None, seconds)
    if unit:
        return None
    if (packed := packed_clock_seconds(values)) is not None:
        return Clock(f"{name}, written as hhmmss", packed, DAY_S, packed)
    if first > 1e11:
        return counted_clock(f"{name}, in milliseconds since 1970", values / 1000)
    if step >= 100:
        notes.warn("scans_far_apart", step=step)
    return None


def _are_days(first: float, step: float, is_dated: bool, said_seconds: bool) -> bool:
    if said_seconds:
        return is_dated and 0 < step < _FASTEST_SCAN_S
    return (is_dated and step < 0.01) or (0.01 < first < 1 and step < _FASTEST_SCAN_S)


def _stamped(layout: Layout, body: Body) -> Clock | None:
    stamps = [column for column, kind in enumerate(layout.kinds) if kind == TIME]
    with_clock = [column for column in stamps if _shows_a_clock(layout, column)]
    if not with_clock:
        return None
    text = body.text(with_clock[0])
    for date in [column for column in stamps if column not in with_clock][:1]:
        day = pc.replace_substring(body.text(date), " 00:00:00", "")
        text = pc.binary_join_element_wise(day, pc.utf8_trim_whitespace(text), " ")
    return stamp_clock(layout.name(with_clock[0]), text)
