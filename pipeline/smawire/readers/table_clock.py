"""Which columns of a table tell the time, and the seconds that they give."""

import re

import numpy as np
import pyarrow.compute as pc

from smawire.physics import Array
from smawire.readers.cells import TIME
from smawire.readers.log import Notes
from smawire.readers.stamps import DAY_S, WITHOUT_COLONS, packed_clock_seconds, stamp_seconds
from smawire.readers.table_body import Body
from smawire.readers.table_layout import Layout
from smawire.readers.units import Unit, split_header

_TIME_NAME = re.compile(
    r"(?<![a-z])((date|run)?time(stamp)?|date|elapsed|epoch|zeit|tiempo|tempo|x_value)(?![a-z])"
    r"|^(temps|seconds|secs?)$",
    re.I,
)
_FRACTION_NAME = re.compile(r"fractional", re.I)
_STATED_INTERVAL = re.compile(r"Delta_X[\t,;]+(\d+[.,]?\d*(?:E[+-]?\d+)?)", re.I)


def _split_time_header(header: str) -> tuple[str, Unit | None]:
    """TimeMs and ElapsedMinutes are two words each."""
    return split_header(re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z])", " ", header))


def names_time(names: list[str], column: int) -> bool:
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


def _unstated_time_unit(values: Array, notes: Notes) -> Unit:
    known = values[np.isfinite(values)][:500]
    if len(known) > 1:
        step = abs(known[-1] - known[0]) / (len(known) - 1)
        if known[0] > 1e11:
            notes.detected.append("milliseconds since 1970")
            return Unit("s", 1e-3)
        if (30_000 < known[0] < 80_000 and step < 0.01) or (0.01 < known[0] < 1 and step < 1e-3):
            notes.detected.append("time in spreadsheet days")
            return Unit("s", DAY_S)
        if step >= 100:
            notes.warn("scans_far_apart", step=step)
    return Unit("s")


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


def time_of(
    layout: Layout, body: Body, clocks: list[int], notes: Notes, typed: bool
) -> tuple[Array | None, float | None]:
    """Each row's seconds, and the period after which they wrap."""
    fractions = [column for column in clocks if _FRACTION_NAME.search(layout.name(column))]
    # A spreadsheet's date column may hold day numbers, which barely move.
    elapsed = sorted(set(clocks) - set(fractions), key=lambda at: (_is_date(layout, at), at))
    if elapsed and not (TIME in layout.kinds and _is_date(layout, elapsed[0])):
        return _elapsed(layout.name(elapsed[0]), body, elapsed[0], notes, typed)
    if stamped := _stamped(layout, body, notes):
        return stamped[0] + (body.numbers(fractions[0], None)[0] if fractions else 0), stamped[1]
    if stated := _STATED_INTERVAL.search("\n".join(layout.preamble)):
        notes.detected.append("time from the stated Delta_X")
        return np.arange(len(body.lines)) * float(stated[1].replace(",", ".")), None
    return None, None


def _is_date(layout: Layout, column: int) -> bool:
    return layout.name(column).lower() == "date"


def _elapsed(
    header: str, body: Body, column: int, notes: Notes, typed: bool
) -> tuple[Array, float | None]:
    values, unit, _ = body.numbers(column, _split_time_header(header)[1])
    notes.detected.append(f"time from {header}")
    if np.isinf(values).any():
        values = np.where(np.isinf(values), np.nan, values)
    if unit is None and not typed and (clock := packed_clock_seconds(values)) is not None:
        notes.detected.append("times written as hhmmss")
        return clock, DAY_S
    if unit is None and re.search(r"[(\[]\w+[)\]]", header):
        notes.warn("unknown_time_unit", header=header)
    unit = unit or (Unit("s") if typed else _unstated_time_unit(values, notes))
    seconds = np.asarray(unit.to_base(values))
    return seconds.round(3) if unit.scale == DAY_S else seconds, None


def _stamped(layout: Layout, body: Body, notes: Notes) -> tuple[Array, float | None] | None:
    stamps = [column for column, kind in enumerate(layout.kinds) if kind == TIME]
    with_clock = [column for column in stamps if _shows_a_clock(layout, column)]
    if not with_clock:
        return None
    text = body.text(with_clock[0])
    for date in [column for column in stamps if column not in with_clock][:1]:
        day = pc.replace_substring(body.text(date), " 00:00:00", "")
        text = pc.binary_join_element_wise(day, pc.utf8_trim_whitespace(text), " ")
    notes.detected.append(f"time from {layout.name(with_clock[0])}")
    return stamp_seconds(text)
