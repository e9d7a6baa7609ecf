"""Group the rows of a steady table (data/raw/steady*.csv) into runs.

Each row is one reading that is already steady. The order of the rows never matters, because a
sweep of the current may go up, down or both ways. In this file, `rows` is a record array with the
columns that `steady_rows.table_of` returns.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import fields
from itertools import pairwise

import numpy as np

from smawire.campaign.conditions import LABELS, Conditions
from smawire.campaign.discover import is_steady_table
from smawire.campaign.intake import Source
from smawire.campaign.steady_rows import table_of
from smawire.model.findings import Topic
from smawire.model.levels import log_pressure, same_pressure_groups
from smawire.model.tables import SAME_CURRENT, Readings
from smawire.physics import Array
from smawire.readers.read import Log
from smawire.settings.params import Params

# A file with more scans than this, taken at least this often, is a log in time.
_MOST_FAST_SCANS = 20
_SLOWEST_SCAN_S = 15.5
_SIMILAR_CURRENT = 0.1  # sweeps at neighbouring pressures start or end at currents this close
# The widest gap between neighbouring readings of the gauge in one run, in ln(pressure). The
# second is for rows that the user has given one name in the column `run`.
_WANDERING_GAP = 0.1
_NAMED_RUN_GAP = 0.7

_GROUPED = Topic("rows at slightly different pressures")


def is_table(name: str, log: Log) -> bool:
    """Return whether a file is a steady table: named like one, and not a fast log in time."""
    if not is_steady_table(name):
        return False
    if log.timed and len(log.time_s) > _MOST_FAST_SCANS:
        return bool(np.median(np.diff(log.time_s)) > _SLOWEST_SCAN_S)
    return True


def steady_runs(
    source: Source, log: Log, params: Params
) -> Iterator[tuple[str, Conditions, Readings]]:
    """Yield the name, the conditions and the readings of each run in a steady table.

    A name looks like 100MPa_15deg_933Pa. It is unique among the table's runs of one wire.
    """
    table = table_of(source, log, params)
    times_named: Counter[tuple[str, float | None]] = Counter()
    for _, group in table.groupby(["run", "load_mpa", "angle_deg", "diameter_mm"], dropna=False):
        for rows in _runs_among(group.to_records(), log, params):
            conditions = _conditions_at_highest_current(rows)
            name = _run_name(rows.run[0], conditions)
            times_named[name, conditions.diameter_mm] += 1
            repeat = times_named[name, conditions.diameter_mm]
            if repeat > 1:
                name = f"{name}_{repeat}"
            columns = {column.name: rows[column.name].copy() for column in fields(Readings)}
            yield name, conditions, Readings(**columns)


def _runs_among(rows: np.recarray, log: Log, params: Params) -> list[np.recarray]:
    """Return the runs among rows that share their load, angle, wire and cell under `run`."""
    is_named_by_user = bool(rows.run[0])
    if is_named_by_user:
        chains = _chains(log_pressure(rows.pressure_pa), _NAMED_RUN_GAP)
        return _split(_with_signed_current(rows), chains)
    runs = []
    for at_one_pressure in _split_by_pressure(rows, log):
        runs += _split_repeats(at_one_pressure, params)
    return runs


def _conditions_at_highest_current(rows: np.recarray) -> Conditions:
    """Return the load, angle, pressure and diameter of the row with the highest current."""
    row = rows[np.lexsort([rows.pressure_pa, rows.amps])[-1]]
    known = [name for name in (*LABELS, "diameter_mm") if np.isfinite(row[name])]
    return Conditions(**{name: row[name] for name in known})


def _run_name(label: str, conditions: Conditions) -> str:
    """Return the user's label, if there is one, and the conditions: am_100MPa_15deg_933Pa."""
    parts = [label] if label else []
    parts.append(f"{conditions.load_mpa:g}MPa")
    if conditions.angle_deg is not None:
        parts.append(f"{conditions.angle_deg:g}deg")
    pressure_pa = conditions.pressure_pa or 0.0
    parts.append(f"{pressure_pa:.0f}Pa" if pressure_pa >= 1000 else f"{pressure_pa:.4g}Pa")
    return "_".join(parts)


def _split_by_pressure(rows: np.recarray, log: Log) -> Iterator[np.recarray]:
    """Yield the rows of each nominal pressure.

    Neighbouring pressures may be two sweeps, as at 700 and 760 torr, or one sweep during which
    the gauge wandered. The currents tell which, and a wandering gauge is noted in the log.
    """
    for neighbours in _split(rows, _chains(log_pressure(rows.pressure_pa), _WANDERING_GAP)):
        neighbours = _with_signed_current(neighbours)
        groups = _split(neighbours, same_pressure_groups(neighbours.pressure_pa))
        if all(_are_two_sweeps(lower, higher) for lower, higher in pairwise(groups)):
            yield from groups
            continue
        lowest_pa = neighbours.pressure_pa.min()
        highest_pa = neighbours.pressure_pa.max()
        text = (
            f"the rows from {lowest_pa:.5g} to {highest_pa:.5g} Pa were taken as one nominal "
            "pressure. If they are several runs, name each row's run in a column `run`"
        )
        log.notes.warn("wandering_gauge", text, _GROUPED)
        yield neighbours


def _are_two_sweeps(first: np.recarray, second: np.recarray) -> bool:
    """Return whether two sets of rows repeat a sweep, and are not two parts of one sweep.

    They do if they start and end at similar currents. If only one end is similar, they must also
    have a current in common.
    """
    start_alike = np.isclose(first.current_a.min(), second.current_a.min(), rtol=_SIMILAR_CURRENT)
    end_alike = np.isclose(first.current_a.max(), second.current_a.max(), rtol=_SIMILAR_CURRENT)
    if start_alike and end_alike:
        return True
    share_a_current = np.isclose(first.current_a[:, None], second.current_a, rtol=SAME_CURRENT)
    return bool((start_alike or end_alike) and share_a_current.any())


def _with_signed_current(rows: np.recarray) -> np.recarray:
    """Return the rows with the supply's direction in the current's sign, and none in the voltage.

    A supply may show its current without a sign. Then the voltage tells when it was reversed.
    """
    voltage_signs = set(np.sign(rows.voltage_v[rows.amps > 0]))
    if (rows.current_a >= 0).all() and {-1, 1} <= voltage_signs:
        rows.current_a *= np.sign(rows.voltage_v)
    rows.voltage_v = np.abs(rows.voltage_v)
    return rows


def _split_repeats(rows: np.recarray, params: Params) -> list[np.recarray]:
    """Return one run for each reading at the highest current, with the other rows dealt out.

    The rows share one pressure. Each repeat of a lower current goes to the next run in turn.
    A wire that is its own thermometer has one cold resistance, so its rows stay together. So do
    those of a sweep whose steps are too fine to tell from repeats.
    """
    log_current = np.log(rows.amps + 1e-12)
    current_level = _chains(log_current, SAME_CURRENT)
    at_highest = current_level == current_level.max()
    is_fine_sweep = np.ptp(log_current[at_highest]) > SAME_CURRENT
    if params.by_resistance or is_fine_sweep:
        return [rows]
    # Number the repeats of each current and direction from 0, whatever the order of the file.
    repeat = np.zeros(len(rows), dtype=int)
    seen: Counter[tuple[int, bool]] = Counter()
    for row in np.lexsort([rows.voltage_v, rows.wire_c, rows.amps, rows.pressure_pa]):
        setting = (current_level[row], rows.current_a[row] < 0)
        repeat[row] = seen[setting]
        seen[setting] += 1
    run_count = repeat[at_highest].max() + 1
    return _split(rows, repeat % run_count)


def _chains(values: Array, gap: float) -> Array:
    """Return a chain number for each value. A new chain starts after each gap wider than `gap`."""
    ordered = np.sort(values)
    chain_starts = ordered[1:][np.diff(ordered) > gap]
    return np.searchsorted(chain_starts, values, side="right")


def _split(rows: np.recarray, numbers: Array) -> list[np.recarray]:
    """Return the rows that have each distinct number, from the lowest number up."""
    return [rows[numbers == number].view(np.recarray) for number in np.unique(numbers)]
