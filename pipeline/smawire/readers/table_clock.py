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


def names_time(names: list[str], column: int) -> bool:
    # t_wire may be a temperature, but not beside a column called wire.
    own = _TIME_OF_A_CHANNEL.fullmatch(names[column])
    if own and (own[1] or own[2]).lower() in (split_header(other)[0].lower() for other in names):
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
    for column in [at for at in columns if stamp and _FRACTION_NAME.search(layout.name(at))][:1]:
        values = body.numbers(column, None)[0]
        whole = 1 if "frac" in layout.name(column).lower() else 1000
        if stamp and np.fmax.reduce(values) < whole:  # it completes the stamp, and is no clock
            columns = [at for at in columns if at != column]
            rest = np.nan_to_num(values) / whole * (not np.any(stamp.seconds % 1 > 0))
            moments = None if stamp.moments is None else stamp.moments + rest
            stamp = replace(stamp, seconds=stamp.seconds + rest, moments=moments)
    # A spreadsheet's date column may hold day numbers, which barely move.
    dates = [at for at in columns if layout.name(at).lower() == "date"]
    counted = [at for at in columns if at not in dates] or ([] if stamp else dates)
    counts = [_counted(layout, body, column, notes, typed) for column in counted[:2]]
    if typed:
        return next(iter(counts), stamp)
    stated = _STATED_INTERVAL.search("\n".join(layout.preamble))
    if stated and not counts:
        interval_s = float(stated[1].replace(",", "."))
        counts = [Clock("the stated Delta_X", np.arange(len(body.lines)) * interval_s)]
    return choose_clock(counts, stamp, notes)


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
    seconds = np.asarray((unit or Unit("s")).to_base(values))
    return counted_clock(
        name if unit else f"{name}, taken as seconds",
        seconds.round(3) if unit and unit.scale == DAY_S else seconds,
    )


def _recognised(name: str, values: Array, unit: Unit | None, notes: Notes) -> Clock | None:
    """Numbers that cannot be seconds, by their size and their step."""
    known = values[:500][np.isfinite(values[:500])]
    if len(known) < 2 or unit not in (None, Unit("s")):
        return None
    first, step = known[0], abs(known[-1] - known[0]) / (len(known) - 1)
    is_dated = _SPREADSHEET_DAYS[0] < first < _SPREADSHEET_DAYS[1]
    if (is_dated and 0 < step < _FASTEST_SCAN_S) or (
        not unit and ((is_dated and step < 0.01) or (0.01 < first < 1 and step < _FASTEST_SCAN_S))
    ):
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
