"""The rows of a steady table that can be used, each with its conditions."""

import numpy as np
import pandas as pd

from smawire.campaign.conditions import LABELS, range_fault
from smawire.campaign.intake import Source
from smawire.campaign.steady_columns import columns_by_role
from smawire.campaign.written_cells import RUN_COLUMN, Cells, refuse_other_gas, written_cells
from smawire.errors import InputError
from smawire.model.findings import Topic
from smawire.model.levels import with_levels
from smawire.model.tables import SAME_CURRENT
from smawire.phrases import listed
from smawire.physics import Array
from smawire.physics.air import VACUUM_PA
from smawire.readers.log import Unreadable
from smawire.readers.read import Log
from smawire.settings.params import Params

# The columns that every row needs, with the role that fills each.
_NEEDED = {
    "load_mpa": "load_mpa",
    "angle_deg": "angle_deg",
    "pressure_pa": "pressure",
    "voltage_v": "wire_voltage",
    "current_a": "current",
    "wire_c": "wire_temperature",
    "ambient_c": "ambient_temperature",
}
_MOST_LISTED = 5
_AT_ODDS = 0.1  # relative, between a column and the same condition in the path or the run sheet
# So many rows in turn at one setting, over which the temperature moves so far, are a log in time.
_SCANS_OF_A_STEP = 10
_STILL_WARMING_K = 5.0
_SAME_LOAD = 0.03  # relative

_INCOMPLETE = Topic("incomplete rows", "Fill them in if you have the readings.")
_TWO_VALUES = Topic("a table at odds with its conditions", "Correct whichever is wrong.")


def table_of(source: Source, log: Log, params: Params) -> pd.DataFrame:
    """Return the complete rows of a steady table. Impossible values raise an InputError.

    The columns are those of Readings; load_mpa, angle_deg and diameter_mm; `run`, which is the
    user's name for the row's run, or ""; and `amps`, which is the current without its sign.
    """
    cells = written_cells(source, log)
    refuse_other_gas(cells, log)
    table = pd.DataFrame(_quantities(source, log, params))
    table["run"] = _run_labels(cells, log)
    table["line"] = log.lines.astype(float)
    table["time_s"] = np.nan
    table["amps"] = table.current_a.abs()
    table = _complete_rows(table, log, params)
    _refuse_impossible_conditions(table)
    _refuse_log_in_time(table)
    return table


def _quantities(source: Source, log: Log, params: Params) -> dict[str, Array | float]:
    """Return the needed columns and diameter_mm. The run sheet or the path fills absent ones."""
    by_role = columns_by_role(log, params)
    if "shunt_voltage" in by_role and "current" not in by_role:
        by_role["current"] = by_role["shunt_voltage"] / params.shunt_ohm
    columns: dict[str, Array | float] = {
        name: by_role[role] for name, role in _NEEDED.items() if role in by_role
    }
    for name, label in (LABELS | {"ambient_c": "ambient"}).items():
        stated = getattr(source.conditions, name)
        if stated is None:
            continue
        if name not in columns:
            columns[name] = stated
        elif np.any(abs(columns[name] - stated) > _AT_ODDS * abs(stated)):
            text = f"the table's own {label} is used, not that of its path or the run sheet"
            log.notes.warn("table_at_odds", text, _TWO_VALUES)
    if params.by_resistance:
        columns["wire_c"] = np.nan
    absent = [_without_unit(name) for name in _NEEDED if name not in columns]
    if absent:
        raise InputError(
            "a file named steady* is a table of steady readings, but this has no column for "
            f"{', '.join(absent)}. Write headers like `wire temperature (K)`, or name the columns "
            "under channels in params.yaml"
        )
    columns["diameter_mm"] = by_role.get("diameter_mm", source.conditions.diameter_mm or np.nan)
    return columns


def _without_unit(name: str) -> str:
    """Return a column's name without its unit: "pressure" for "pressure_pa"."""
    return name.rpartition("_")[0]


def _run_labels(cells: Cells, log: Log) -> list[str]:
    """Return each row's cell in the column `run`, or "" for every row if there is no such one."""
    labels = [""] * len(log.lines)
    for header in filter(RUN_COLUMN.match, cells):
        labels = list(cells[header])
        if "" in labels:
            cause = f"the column {header} is empty here; name every row's run"
            raise Unreadable(cause, log.lines[labels.index("")])
    return labels


def _complete_rows(table: pd.DataFrame, log: Log, params: Params) -> pd.DataFrame:
    """Return the rows that have every needed number, with a warning about the others."""
    known = table[list(_NEEDED)].notna()
    known["wire_c"] |= params.by_resistance
    known["angle_deg"] |= table.pressure_pa < VACUUM_PA  # Radiation is the same at any angle.
    is_complete = known.all(axis=1)
    if not is_complete.any():
        empty = [_without_unit(name) for name in _NEEDED if not known[name].any()]
        cause = f", as there is no {listed(empty)} at all" if empty else ""
        raise InputError(f"no row is complete{cause}")
    lines = log.lines[~is_complete]
    log.notes.count("incomplete_rows", lines, "row", "left out for want of a number", _INCOMPLETE)
    return table[is_complete]


def _refuse_impossible_conditions(table: pd.DataFrame) -> None:
    """Raise an InputError that lists the first few impossible loads, angles and pressures."""
    faults = []
    for name in LABELS:
        for line, value in zip(table.line, table[name], strict=True):
            fault = "" if np.isnan(value) else range_fault(name, value)
            if fault:
                faults.append(f"line {line:.0f}: {fault}")
    if faults:
        raise InputError(*faults[:_MOST_LISTED])


def _refuse_log_in_time(table: pd.DataFrame) -> None:
    """Raise an InputError if the table is a log in time that has no clock.

    Such a log has many rows in turn with one wire, run, load, angle, pressure and current, over
    which the temperature keeps moving.
    """
    if len(table) < _SCANS_OF_A_STEP:
        return
    conditions = ["run", "diameter_mm", "angle_level_deg", "pressure_level_pa"]
    condition = with_levels(table).groupby(conditions, dropna=False).ngroup().to_numpy()
    load_mpa = table.load_mpa.to_numpy()
    current_a = table.current_a.to_numpy()
    is_as_before = (
        (condition[1:] == condition[:-1])
        & np.isclose(load_mpa[1:], load_mpa[:-1], rtol=_SAME_LOAD)
        & np.isclose(current_a[1:], current_a[:-1], rtol=SAME_CURRENT)
    )
    readings = table[["line", "amps", "wire_c"]].to_numpy()
    for rows in np.split(readings, np.flatnonzero(~is_as_before) + 1):
        lines, amps, wire_c = rows.T
        is_held = len(rows) >= _SCANS_OF_A_STEP and np.ptp(amps) <= 2 * SAME_CURRENT * amps.max()
        if is_held and np.ptp(wire_c) > _STILL_WARMING_K:
            raise InputError(
                f"lines {lines[0]:.0f} to {lines[-1]:.0f} have one current but are not steady. "
                "If this is a log in time, do not start its name with `steady`, or set "
                "logs.scan_interval_s. If they are separate runs, name each in a column `run`"
            )
