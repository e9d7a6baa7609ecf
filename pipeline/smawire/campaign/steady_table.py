"""data/raw/steady*.csv: readings that are already steady, one a row, grouped here into runs.

The order of the rows never matters, as a current may go up, down or about.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import fields

import numpy as np

from smawire.campaign.conditions import LABELS, Conditions
from smawire.campaign.discover import is_steady_table
from smawire.campaign.intake import Source
from smawire.campaign.steady_columns import table_of
from smawire.model.findings import Topic
from smawire.model.tables import Readings
from smawire.physics import Array
from smawire.physics.air import VACUUM_PA
from smawire.readers.read import Log
from smawire.settings.params import Params

_LEAST_SCANS, _SLOWEST_SCAN_S = 20, 15.5  # of a log in time
_SAME_CURRENT = 0.03
_SAME_SWEEP = 0.1  # runs at neighbouring pressures start or end at currents this close
# Gaps between neighbouring readings of the gauge, in the logarithm of the pressure.
_SAME_PRESSURE, _WANDERING, _ANOTHER_PRESSURE = 0.02, 0.1, 0.7
_GROUPED = Topic("rows at slightly different pressures")


def is_table(name: str, log: Log) -> bool:
    """Named like one, and not scanned faster than any wire settles."""
    may_be_log = log.timed and len(log.time_s) > _LEAST_SCANS
    return is_steady_table(name) and not (
        may_be_log and np.median(np.diff(log.time_s)) <= _SLOWEST_SCAN_S
    )


def steady_runs(
    source: Source, log: Log, params: Params
) -> Iterator[tuple[str, Conditions, Readings]]:
    """Each run's name in the table, its conditions, and its rows."""
    table, names = table_of(source, log, params), Counter[tuple[str, float | None]]()
    for _, group in table.groupby(["run", "load_mpa", "angle_deg", "diameter_mm"], dropna=False):
        alike = group.to_records()
        if label := alike.run[0]:
            runs = _split(_directed(alike), _pressure_chains(alike, _ANOTHER_PRESSURE))
        else:
            runs = [run for rows in _by_pressure(alike, log) for run in _repeats(rows, params)]
        for rows in runs:
            top = rows[np.lexsort([rows.pressure_pa, rows.amps])[-1]]
            known = [name for name in (*LABELS, "diameter_mm") if np.isfinite(top[name])]
            conditions = Conditions(**{name: top[name] for name in known})
            name = f"{label}_" * bool(label) + _name(conditions)
            names[key := (name, conditions.diameter_mm)] += 1
            readings = Readings(**{one.name: rows[one.name].copy() for one in fields(Readings)})
            yield name + f"_{names[key]}" * (names[key] > 1), conditions, readings


def _name(conditions: Conditions) -> str:
    angle = "" if conditions.angle_deg is None else f"{conditions.angle_deg:g}deg_"
    pascals = conditions.pressure_pa or 0.0
    return f"{conditions.load_mpa:g}MPa_{angle}{pascals:{'.0f' if pascals >= 1000 else '.4g'}}Pa"


def _by_pressure(rows: np.recarray, log: Log) -> Iterator[np.recarray]:
    """A gauge that is read for every row wanders. But 700 and 760 torr may be two runs."""
    for near in map(_directed, _split(rows, _pressure_chains(rows, _WANDERING))):
        each = _split(near, _pressure_chains(near, _SAME_PRESSURE))
        ends = np.array([(same.current_a.min(), same.current_a.max()) for same in each])
        if np.isclose(ends[1:], ends[:-1], rtol=_SAME_SWEEP).any(axis=1).all():
            yield from each
            continue
        text = (
            f"the rows from {near.pressure_pa.min():.5g} to {near.pressure_pa.max():.5g} Pa were "
            "taken as one nominal pressure; a column `run` can say otherwise"
        )
        log.notes.warn("wandering_gauge", text, _GROUPED)
        yield near


def _directed(rows: np.recarray) -> np.recarray:
    """A supply may show its current without a sign. Then the voltage tells when it was reversed."""
    directions = np.sign(rows.voltage_v[rows.amps > 0])
    if (rows.current_a >= 0).all() and {-1, 1} <= set(directions):
        rows.current_a *= np.sign(rows.voltage_v)
    rows.voltage_v = np.abs(rows.voltage_v)
    return rows


def _repeats(rows: np.recarray, params: Params) -> list[np.recarray]:
    """As many runs as there are readings at the highest current, with the others dealt out.

    A wire that is its own thermometer has one cold resistance, so its rows stay together.
    """
    size = np.log(rows.amps + 1e-12)
    level = _chains(size, _SAME_CURRENT)
    at_top = level == level.max()
    if params.by_resistance or np.ptp(size[at_top]) > _SAME_CURRENT:  # or a sweep in fine steps
        return [rows]
    order = np.lexsort([rows.voltage_v, rows.wire_c, rows.amps, rows.pressure_pa])
    kind, rank = 2 * level + (rows.current_a < 0), order.argsort()
    turn = ((kind == kind[:, None]) & (rank < rank[:, None])).sum(axis=1)  # like rows before it
    return _split(rows, turn % (turn[at_top].max() + 1))


def _pressure_chains(rows: np.recarray, gap: float) -> Array:
    """Every vacuum is the same."""
    pascals = rows.pressure_pa
    return _chains(np.log(np.where(pascals < VACUUM_PA, VACUUM_PA / 1000, pascals)), gap)


def _chains(values: Array, gap: float) -> Array:
    """A number for each value, which it shares with those that no wider gap parts it from."""
    ordered = np.sort(values)
    return np.searchsorted(ordered[1:][np.diff(ordered) > gap], values, "right")


def _split(rows: np.recarray, numbers: Array) -> list[np.recarray]:
    return [rows[numbers == number].view(np.recarray) for number in np.unique(numbers)]
