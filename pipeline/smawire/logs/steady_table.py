"""data/raw/steady*.csv: readings that are already steady, one a row, grouped here into runs."""

import math
import re
from dataclasses import replace

import numpy as np

from smawire.errors import InputError
from smawire.logs.channels import QUANTITIES, in_base_unit
from smawire.logs.conditions import LABELS, WORDS, Conditions, implausible
from smawire.logs.log import Channel
from smawire.logs.read import Log
from smawire.logs.units import UNITS
from smawire.params import Params
from smawire.physics import Array
from smawire.physics.air import VACUUM_PA

INCOMPLETE_ROWS = "incomplete rows"
# In order: the first pattern that fits a column's name claims it.
_ROLES = {
    "load_mpa": r"load|stress",
    "angle_deg": r"angle|inclination|phi|theta|[φθ]",
    "pressure": r"pressure|^p$",
    "ambient_temperature": r"amb|room|air|inf|∞|^t_?a$",
    "shunt_voltage": r"shunt",
    "current": r"current|^i$",
    "wire_voltage": r"volt|^[uv]$",
    "wire_temperature": r"wire|temp|^t_?w?$",
}
_SAME_CURRENT = 0.03
_SAME_PRESSURE = 0.02
_SCANS_OF_A_STEP = 10
_STILL_WARMING_K = 5.0
_DERIVED = re.compile(r"rise|delta|diff|excess|δ|from vertical|^dt$")


def words_as_numbers(text: bytes) -> bytes:
    """A cell that says stress-free or vertical, as it may in a path or the run sheet."""
    for words in WORDS.values():
        for word, value in words.items():
            cell = rf'(?im)(?<![^,;\t\n])[ "]*(?:{word})[ "]*(?=[,;\t\r]|$)'
            text = re.sub(cell.encode(), b"%g" % value, text)
    return text


def steady_runs(
    log: Log, given: Conditions, params: Params
) -> list[tuple[Conditions, int, dict[str, Array]]]:
    """Each run's conditions, its repeat number, and its rows as QUANTITIES."""
    columns = _columns(log, given, params)
    known = {name: np.isfinite(values) for name, values in columns.items()}
    known["angle_deg"] |= columns["pressure_pa"] < VACUUM_PA  # radiation does not care
    usable = np.logical_and.reduce(list(known.values()))
    log.notes.warn_lines(INCOMPLETE_ROWS, "rows that lack a number left out", log.lines[~usable])
    faults = [
        f"line {line}: {fault}"
        for name in LABELS
        for line, value in zip(log.lines[usable], columns[name][usable], strict=True)
        if value == value and (fault := implausible(name, value))
    ]
    if faults or not usable.any():
        empty = [name for name, values in columns.items() if np.isnan(values).all()]
        raise InputError(
            *faults[:5] or [f"no complete row; wholly empty: {', '.join(empty) or 'none'}"]
        )
    _refuse_scans({name: values[usable] for name, values in columns.items()}, log.lines[usable])
    groups: dict[tuple[Conditions, int], list[int]] = {}
    currents: dict[Conditions, list[float]] = {}
    for row in np.flatnonzero(usable):
        load, angle, pressure = (float(columns[name][row]) for name in LABELS)
        conditions = Conditions(load, angle if angle == angle else None, pressure)
        conditions = next((other for other in currents if _same(other, conditions)), conditions)
        # A current that comes round again at the same conditions belongs to a repeat run.
        current, seen = columns["current_a"][row], currents.setdefault(conditions, [])
        repeat = 1 + sum(abs(other - current) <= _SAME_CURRENT * current for other in seen)
        seen.append(current)
        groups.setdefault((conditions, repeat), []).append(int(row))
    columns |= {"line": log.lines.astype(float), "time_s": np.full(len(usable), np.nan)}
    return [
        (*key, {name: columns[name][rows] for name in QUANTITIES}) for key, rows in groups.items()
    ]


def _refuse_scans(columns: dict[str, Array], lines: Array) -> None:
    """Many rows at one current, over which the wire keeps warming, are a log without its clock."""
    moved = np.zeros(len(lines) - 1, dtype=bool)
    for name in (*LABELS, "current_a"):
        moved |= ~np.isclose(columns[name][1:], columns[name][:-1], _SAME_CURRENT, equal_nan=True)
    for rows in np.split(np.arange(len(lines)), np.flatnonzero(moved) + 1):
        if len(rows) >= _SCANS_OF_A_STEP and np.ptp(columns["wire_c"][rows]) > _STILL_WARMING_K:
            raise InputError(
                f"lines {lines[rows[0]]} to {lines[rows[-1]]} have one current but are not steady. "
                "If this is a log in time, do not start its name with `steady`, or set "
                "logs.scan_interval_s"
            )


def _same(first: Conditions, second: Conditions) -> bool:
    """A gauge that is read for every row never reads the same twice."""
    close = math.isclose(first.pressure_pa or 0, second.pressure_pa or 0, rel_tol=_SAME_PRESSURE)
    return close and replace(first, pressure_pa=0) == replace(second, pressure_pa=0)


def is_time_log(log: Log) -> bool:
    """Named like a steady table, but scanned faster than any wire settles."""
    return log.timed and len(log.time_s) > 20 and bool(np.median(np.diff(log.time_s)) <= 15.5)


def _claim(log: Log, params: Params) -> dict[str, Channel]:
    named = {name.lower(): role for role, name in params.channels.in_use().items()}
    claimed: dict[str, Channel] = {}
    for channel in log.channels:
        name = channel.name.lower()
        if (channel.unit and channel.unit.base in ("ohm", "W", "Hz")) or _DERIVED.search(name):
            continue
        role = named.get(name) or next(
            (r for r, words in _ROLES.items() if re.search(words, name)), ""
        )
        if role in claimed:
            raise InputError(
                f"{claimed[role].header} and {channel.header} could both be the {role}"
            )
        if role:
            claimed[role] = channel
    used = [channel.header for channel in claimed.values()]
    others = [c.header for c in log.channels if c.header not in used] + log.notes.not_channels
    if others := [name for name in others if not re.match("note|comment|remark", name, re.I)]:
        log.notes.warn("unknown columns", f"passed over: {', '.join(others)}")
    return claimed


def _columns(log: Log, given: Conditions, params: Params) -> dict[str, Array]:
    claimed = _claim(log, params)

    def column(role: str, otherwise: float | None = None) -> Array | None:
        channel = claimed.get(role)
        if channel is None:
            return None if otherwise is None else np.full(len(log.lines), otherwise)
        if role in LABELS:
            kept_in = UNITS["mpa" if role == "load_mpa" else "deg"]
            unknown_unit = channel.unit is None and re.search(
                r"[(\[]|_(kg|g|n|lb)$", channel.header, re.I
            )
            if channel.unit in (None, kept_in) and not unknown_unit:
                return channel.values
            if channel.unit and channel.unit.base == kept_in.base:
                return np.asarray(kept_in.from_base(channel.unit.to_base(channel.values)))
        elif channel.unit or getattr(params.logs.units, role):
            return in_base_unit(channel, role, params)
        raise InputError(f"{channel.header} needs a unit that fits, in brackets in the header")

    current, shunt = column("current"), column("shunt_voltage")
    columns = {
        "load_mpa": column("load_mpa", given.load_mpa),
        "angle_deg": column("angle_deg", given.angle_deg),
        "pressure_pa": column("pressure", given.pressure_pa),
        "voltage_v": column("wire_voltage"),
        "current_a": shunt / params.shunt_ohm if current is None and shunt is not None else current,
        "wire_c": column("wire_temperature"),
        "ambient_c": column("ambient_temperature", given.ambient_c),
    }
    absent = [name.rpartition("_")[0] for name, values in columns.items() if values is None]
    if absent:
        raise InputError(
            f"a file named steady* is a table of steady readings, but this has no column for "
            f"{', '.join(absent)} (write headers like `wire temperature (K)`)"
        )
    found = {name: values for name, values in columns.items() if values is not None}
    for name, label in (LABELS | {"ambient_c": "ambient"}).items():
        said = getattr(given, name)
        if said is not None and np.any(np.abs(found[name] - said) > 0.1 * abs(said)):
            detail = f"the table's own {label} is used, not that of its path or the run sheet"
            log.notes.warn("a table at odds with its conditions", detail)
    return found | {name: np.abs(found[name]) for name in ("voltage_v", "current_a")}
