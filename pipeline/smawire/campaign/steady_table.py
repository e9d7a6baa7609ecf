"""data/raw/steady*.csv: readings that are already steady, one a row, grouped here into runs."""

import math
import re
from collections.abc import Iterator
from dataclasses import fields, replace

import numpy as np

from smawire.campaign.conditions import LABELS, WORDS, Conditions, implausible
from smawire.campaign.steady_columns import quantities
from smawire.errors import InputError
from smawire.model.tables import Readings
from smawire.physics import Array
from smawire.physics.air import VACUUM_PA
from smawire.readers.read import Log
from smawire.settings.params import Params

_SAME_CURRENT = 0.03
_SAME_PRESSURE = 0.02
_SCANS_OF_A_STEP = 10
_STILL_WARMING_K = 5.0


def words_as_numbers(text: bytes) -> bytes:
    """A cell that says stress-free or vertical, as it may in a path or the run sheet."""
    for words in WORDS.values():
        for word, value in words.items():
            cell = rf'(?im)(?<![^,;\t\n])[ "]*(?:{word})[ "]*(?=[,;\t\r]|$)'
            text = re.sub(cell.encode(), b"%g" % value, text)
    return text


def steady_runs(
    log: Log, given: Conditions, params: Params
) -> Iterator[tuple[Conditions, int, Readings]]:
    """Each run's conditions, its repeat number, and its rows."""
    columns = quantities(log, given, params) | {"line": log.lines.astype(float)}
    usable = _complete_rows(columns, params)
    log.notes.warn_lines("incomplete_rows", log.lines[~usable])
    columns = {name: values[usable] for name, values in columns.items()}
    _refuse_implausible(columns, log.lines[usable])
    _refuse_scans(columns, log.lines[usable])
    columns["time_s"] = np.full(usable.sum(), np.nan)
    for (conditions, repeat), rows in _grouped(columns).items():
        own = {field.name: columns[field.name][rows] for field in fields(Readings)}
        yield conditions, repeat, Readings(**own)


def _complete_rows(columns: dict[str, Array], params: Params) -> Array:
    optional = ("diameter_mm", *["wire_c"] * params.by_resistance)
    known = {name: np.isfinite(values) for name, values in columns.items() if name not in optional}
    known["angle_deg"] |= columns["pressure_pa"] < VACUUM_PA  # radiation does not care
    usable = np.logical_and.reduce(list(known.values()))
    if not usable.any():
        empty = [name for name in known if np.isnan(columns[name]).all()]
        raise InputError(f"no complete row; wholly empty: {', '.join(empty) or 'none'}")
    return usable


def _refuse_implausible(columns: dict[str, Array], lines: Array) -> None:
    if faults := [
        f"line {line}: {fault}"
        for name in LABELS
        for line, value in zip(lines, columns[name], strict=True)
        if value == value and (fault := implausible(name, value))
    ]:
        raise InputError(*faults[:5])


def _grouped(columns: dict[str, Array]) -> dict[tuple[Conditions, int], list[int]]:
    groups: dict[tuple[Conditions, int], list[int]] = {}
    currents: dict[Conditions, list[float]] = {}
    for row, current in enumerate(columns["current_a"]):
        load, angle, pressure, mm = (float(columns[name][row]) for name in (*LABELS, "diameter_mm"))
        conditions = Conditions(
            load, angle if angle == angle else None, pressure, diameter_mm=mm if mm == mm else None
        )
        conditions = next((other for other in currents if _same(other, conditions)), conditions)
        # A current that comes round again at the same conditions belongs to a repeat run.
        seen = currents.setdefault(conditions, [])
        repeat = 1 + sum(abs(other - current) <= _SAME_CURRENT * current for other in seen)
        seen.append(current)
        groups.setdefault((conditions, repeat), []).append(row)
    return groups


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
