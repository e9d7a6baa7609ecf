"""Which columns of a table tell the time, and the seconds that they give."""

import re
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from smawire.readers.cells import NUMBER, TIME
from smawire.readers.channel_units import called
from smawire.readers.clock.choice import agree, by_calendar, choose_clock, fault_of
from smawire.readers.clock.counts import CLOCK_UNITS, counted_clock, guess_unit, known_start
from smawire.readers.clock.stamps import WITHOUT_COLONS, stamp_clock
from smawire.readers.log import DOUBTFUL_CLOCK, Clock, Notes
from smawire.readers.table.columns import Column, Table
from smawire.readers.units import Unit, parse_unit, split_header, unit_name
from smawire.settings.logs import NONE, Layout

TIME_NAME = re.compile(
    r"(?<![a-z])((date|run|up)?time(stamp)?|date|datum|elapsed|epoch|x_value|tiempo|tempo"
    r"|(mess|lauf|uhr)?zeit(stempel)?|tijd|czas)(?![a-z])|^(temps|tid|aika)$|время|时间|時間|시간",
    re.I,
)
_TIME_OF_A_CHANNEL = re.compile(r"t[_ ](.+)|(.+)[_ ]t")
_FRACTION = re.compile(r"frac|sub.?sec", re.I)
_MOST_RESTARTS = 2


def _in_words(header: str) -> str:
    """TimeMs and ElapsedMinutes are two words each."""
    return re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z])", " ", header)


def _time_unit(column: Column) -> Unit | None:
    parted = _in_words(column.header)
    return column.unit or (split_header(parted)[1] if parted != column.header else None)


def time_columns(table: Table) -> list[Column]:
    """Those of numbers that tell the time; stamps are known by their looks."""
    if not table.named:
        return _ticking(table)
    return [column for column in table.numeric if _names_time(column, table)]


def _names_time(column: Column, table: Table) -> bool:
    # t_wire may be a temperature, but not beside a column called wire.
    own = _TIME_OF_A_CHANNEL.fullmatch(column.header)
    if own and (own[1] or own[2]).lower() in (other.name.lower() for other in table.columns):
        return True
    if unit := _time_unit(column):
        return unit.base == "s"
    # A capital T is a temperature, unless the whole header is in capitals and it comes first.
    others = [other.header for other in table.columns[1:]]
    shouted = column.header == "T" and not column.at and "T" in others and "".join(others).isupper()
    return shouted or bool(TIME_NAME.search(_in_words(column.name)))


def counter(table: Table) -> list[Column]:
    """The leading column of a table without names, if it counts the rows."""
    leading = [(c, known_start(c.values)) for c in table.numeric[:-1][:1] if not table.named]
    return [c for c, n in leading if len(n) > 1 and np.all(np.diff(n) == 1) and n[0] % 1 == 0]


def _ticking(table: Table) -> list[Column]:
    """Without names, a clock is a leading column that ticks evenly, or one that keeps its pace."""
    if any(column.kind == TIME for column in table.columns):
        return []
    paces = {column: _pace(column) for column in table.numeric[len(counter(table)) : -1]}
    pace = next(iter(paces.values()), 0.0)
    # A counter alone is as likely to be whole seconds.
    return [c for c, own in paces.items() if abs(own - pace) < 0.05 * pace] or counter(table)


def _pace(column: Column) -> float:
    """The usual step of values that rise evenly; 0 for any others."""
    gaps = np.diff(known_start(column.values))
    usual = float(np.median(gaps)) if len(gaps) and np.sum(gaps < 0) <= _MOST_RESTARTS else 0.0
    return usual if usual > 0 and np.mean(np.abs(gaps - usual) < 0.5 * usual) > 0.7 else 0.0


def guess_clock(table: Table, stated: Layout, notes: Notes, typed: bool) -> Layout:
    """With its clock and clock_unit. The times of a `typed` table are taken as they stand."""
    if stated.clock == NONE:
        return stated
    given = table.stated(stated, "clock")
    stamp = _stamp(table, given)
    columns = [given] * (given.kind == NUMBER) if given else _counts(table, stated, stamp)
    units = {table.label(c): _unit_of(table, c, stated, notes, typed) for c in columns}
    clocks = [_count(table, column, units[table.label(column)]) for column in columns]
    clocks += [stamp] if stamp and not (given and clocks) else []
    if given and not (clocks and np.isfinite(clocks[0].seconds).any()):
        raise table.wrong("clock", stated.clock, "that column holds no times")
    chosen = next(iter(clocks), None) if typed else choose_clock(clocks, stamp, notes)
    name = chosen.name if chosen else NONE
    return stated.but(clock=name, clock_unit=units.get(name))


def read_clock(table: Table, layout: Layout) -> Clock | None:
    if (column := table.stated(layout, "clock")) is None:
        return None
    stamp = _stamp(table, column)
    return (
        by_calendar(_count(table, column, layout.clock_unit), stamp) if layout.clock_unit else stamp
    )


def stated_channels(table: Table, layout: Layout) -> list[Column]:
    """A unit other than one of time makes a channel of any column."""
    keys = [key for key, unit in layout.units.items() if (parse_unit(unit) or Unit("")).base != "s"]
    return [column for key in keys for column in called(key, table.numeric)]


def _counts(table: Table, stated: Layout, stamp: Clock | None) -> list[Column]:
    """The two likeliest counts of time."""
    channels = stated_channels(table, stated)
    columns = [column for column in time_columns(table) if column not in channels]
    # A spreadsheet's date column may hold day numbers, which barely move.
    whole = [c for c in columns if c.name.lower() not in ("date", "datum") and not _fraction_s(c)]
    columns = whole if whole or stamp else columns
    for t in [c for c in table.numeric if c.header == "t" and c not in channels][:1]:
        # It may be a temperature, and is one beside a clock that it does not follow.
        clocks = [
            _count(table, c, _unit_of(table, c, stated, Notes(), False)) for c in [t, *columns]
        ]
        real = [c for c in [*clocks[1:], stamp] if c and fault_of(c) is None]
        if not real or t.values[0] == 0 or (_pace(t) and agree(real[0], clocks[0])):
            columns = sorted([*columns, t], key=lambda column: column.at)
    return columns[:2]


def _unit_of(table: Table, column: Column, stated: Layout, notes: Notes, typed: bool) -> str:
    by_column = (unit for key, unit in stated.units.items() if column in called(key, table.columns))
    if given := stated.clock_unit or next(by_column, None):
        if (name := unit_name(parse_unit(given)).replace(NONE, given.lower())) not in CLOCK_UNITS:
            raise table.wrong("clock_unit", given, f"it should be one of {', '.join(CLOCK_UNITS)}")
        return name
    label, unit = table.label(column), column.parsed[1] or _time_unit(column)
    said = unit_name(unit) if unit and unit.base == "s" else None
    if not said and re.search(r"[(\[]\w+[)\]]", column.header):
        text = f"the unit of {column.header} is not known as a time, and is taken as seconds"
        notes.doubt("unknown_time_unit", text, DOUBTFUL_CLOCK, clock=label, clock_unit="s")
    if typed or said not in (None, "s"):
        return said or "s"
    return guess_unit(label, column.values, bool(said), notes)


def _count(table: Table, column: Column, unit: str) -> Clock:
    clock = counted_clock(table.label(column), column.values, unit)
    is_alone = not any(other.kind == TIME for other in table.columns)
    return _with_fractions(clock, table) if is_alone and unit in ("s", "hhmmss") else clock


def _shows_a_clock(column: Column) -> bool:
    cells = set(column.sample)
    # 12.05.24 is a time of day only if it changes too often to be a date.
    ticks = len(cells) > 2 and all(re.match(WITHOUT_COLONS, cell) for cell in cells)
    return ticks or any(":" in cell.removesuffix(" 00:00:00") for cell in cells)


def _stamp(table: Table, given: Column | None) -> Clock | None:
    """From the given column, unless that holds numbers or just the date; or else from the first."""
    stamps = [c for c in table.columns if c.kind == TIME and _shows_a_clock(c)]
    is_stamp = given in stamps or (given and given.kind not in (NUMBER, TIME))
    if not (column := given if is_stamp else next(iter(stamps), None)):
        return None
    if column not in table.stamps:
        text = column.text
        for date in [c for c in table.columns if c.kind == TIME and not _shows_a_clock(c)][:1]:
            day = pc.replace_substring(date.text, " 00:00:00", "")
            text = pc.binary_join_element_wise(day, pc.utf8_trim_whitespace(text), " ")
        clock = stamp_clock(table.label(column), pc.fill_null(text, ""))
        table.stamps[column] = _with_fractions(clock, table)
    return table.stamps[column]


def _fraction_s(column: Column) -> float:
    """Its unit, if it holds parts of a second; otherwise 0."""
    is_fraction = _FRACTION.search(column.header)
    unit = column.unit or (Unit("s") if is_fraction else None)
    if not unit or unit.base != "s" or (unit.scale >= 1 and not is_fraction):
        return 0.0
    # Time (ms) may be a clock of its own, unless it starts again.
    restarts = TIME_NAME.search(column.name) and np.any(np.diff(known_start(column.values)) < 0)
    is_part = is_fraction or restarts or parse_unit(column.name)
    return unit.scale if is_part and np.fmax.reduce(column.values) * unit.scale < 1 else 0.0


def _with_fractions(clock: Clock, table: Table) -> Clock:
    """Columns of milliseconds, microseconds and so on complete a clock of whole seconds."""
    columns = sorted(filter(_fraction_s, table.numeric), key=_fraction_s, reverse=True)
    room_s = 1.0 if columns and not np.any(clock.seconds % 1 > 0) else 0.0
    for column in columns:
        rest = np.nan_to_num(column.values) * _fraction_s(column)
        if rest.max() < room_s:
            moments = None if clock.moments is None else clock.moments + rest
            clock, room_s = (
                replace(clock, seconds=clock.seconds + rest, moments=moments),
                _fraction_s(column),
            )
    return clock
