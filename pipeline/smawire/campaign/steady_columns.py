"""Which column of a steady table is what, by its header; and which rows can be used."""

import re
from itertools import zip_longest

import numpy as np
import pandas as pd

from smawire.campaign.channels import in_base_unit
from smawire.campaign.conditions import GAS_COLUMN, LABELS, REMARK, WORDS, implausible, other_gas
from smawire.campaign.intake import Source
from smawire.errors import InputError
from smawire.model.findings import Topic
from smawire.phrases import listed
from smawire.physics import Array
from smawire.physics.air import VACUUM_PA
from smawire.readers.cells import split_cells
from smawire.readers.log import Channel, Notes, Unreadable
from smawire.readers.read import Log
from smawire.readers.source import read_bytes, texts
from smawire.readers.units import MEGAPASCAL, UNITS, as_stress, diameter_unit, tidy
from smawire.settings.logs import SEPARATORS
from smawire.settings.params import Params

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
_DERIVED = re.compile(r"rise|delta|diff|excess|δ|from vertical|^dt$")
_RUN = re.compile(r"run[ _-]?(n[or]\.?|number|id|name|#)?$", re.I)
_NAMED_BY = {
    "load_mpa": "load_mpa",
    "angle_deg": "angle_deg",
    "pressure_pa": "pressure",
    "voltage_v": "wire_voltage",
    "current_a": "current",
    "wire_c": "wire_temperature",
    "ambient_c": "ambient_temperature",
}
_MOST_LISTED = 5
_AT_ODDS = 0.1
_SAME_SETTING, _SCANS_OF_A_STEP, _STILL_WARMING_K = 0.03, 10, 5.0

_UNKNOWN = Topic("unknown columns", "If one is needed, name it under channels in params.yaml.")
_INCOMPLETE = Topic("incomplete rows", "Fill them in if you have the readings.")
_TWO_VALUES = Topic("a table at odds with its conditions", "Correct whichever is wrong.")


def words_as_numbers(text: bytes) -> bytes:
    """A cell that says stress-free or vertical, as it may in a path or the run sheet."""
    for words in WORDS.values():
        for word, value in words.items():
            cell = rf'(?im)(?<![^,;\t\n])[ "]*(?:{word})[ "]*(?=[,;\t\r]|$)'
            text = re.sub(cell.encode(), b"%g" % value, text)
    return text


def table_of(source: Source, log: Log, params: Params) -> pd.DataFrame:
    """The complete rows, with the columns of Readings, the conditions, `run`, and `amps` = |I|."""
    written = _cells_in_air(source, log)
    understood = {header for header in written if _RUN.match(header) or GAS_COLUMN.search(header)}
    table = pd.DataFrame(_quantities(source, _claim(log, understood, params), log, params))
    table["run"] = ""
    for header in filter(_RUN.match, written):
        table["run"] = cells = written[header]
        if "" in cells:
            cause = f"the column {header} is empty here; name every row's run"
            raise Unreadable(cause, log.lines[cells.index("")])
    table = table.assign(line=log.lines.astype(float), time_s=np.nan, amps=table.current_a.abs())
    table = _complete_rows(table, log, params)
    if faults := [
        f"line {line:.0f}: {fault}"
        for name in LABELS
        for line, value in zip(table.line, table[name], strict=True)
        if value == value and (fault := implausible(name, value))
    ]:
        raise InputError(*faults[:_MOST_LISTED])
    _refuse_scans(table)
    return table


def _quantities(
    source: Source, claimed: dict[str, Channel], log: Log, params: Params
) -> dict[str, Array | float]:
    """A condition that has no column comes from the run sheet or the path."""
    found = {role: _values(channel, role, params) for role, channel in claimed.items()}
    if "shunt_voltage" in found:
        found.setdefault("current", found["shunt_voltage"] / params.shunt_ohm)
    columns: dict[str, Array | float] = {n: found[r] for n, r in _NAMED_BY.items() if r in found}
    for name, label in (LABELS | {"ambient_c": "ambient"}).items():
        said = getattr(source.conditions, name)
        if said is not None and np.any(
            abs(columns.setdefault(name, said) - said) > _AT_ODDS * abs(said)
        ):
            text = f"the table's own {label} is used, not that of its path or the run sheet"
            log.notes.warn("table_at_odds", text, _TWO_VALUES)
    if params.by_resistance:
        columns["wire_c"] = np.nan
    if absent := [name.rpartition("_")[0] for name in _NAMED_BY if name not in columns]:
        raise InputError(
            f"a file named steady* is a table of steady readings, but this has no column for "
            f"{', '.join(absent)} (write headers like `wire temperature (K)`)"
        )
    diameter_mm = found.get("diameter_mm", source.conditions.diameter_mm or np.nan)
    return columns | {"diameter_mm": diameter_mm}


def _claim(log: Log, understood: set[str], params: Params) -> dict[str, Channel]:
    named = {name.lower(): role for role, name in params.channels.in_use().items()}
    claimed: dict[str, Channel] = {}
    others = list(log.notes.not_channels)
    for channel in log.channels:
        if not (role := _role(channel, named)):
            others.append(channel.header)
        elif (first := claimed.setdefault(role, channel)) is not channel:
            what = role.replace("_", " ")
            raise InputError(f"{first.header} and {channel.header} could both be the {what}")
    if others := [name for name in others if name not in understood and not REMARK.match(name)]:
        log.notes.warn("unknown_columns", f"passed over: {', '.join(others)}", _UNKNOWN)
    return claimed


def _role(channel: Channel, named: dict[str, str]) -> str:
    name = channel.name.lower()
    if diameter_unit(channel.header):
        return "diameter_mm"
    if (channel.unit and channel.unit.base in ("ohm", "W", "Hz")) or _DERIVED.search(name):
        return ""
    return named.get(name) or next((r for r, words in _ROLES.items() if re.search(words, name)), "")


def _values(channel: Channel, role: str, params: Params) -> Array:
    if length := diameter_unit(channel.header):
        return np.asarray(length.to_base(channel.values))
    if role in LABELS:
        unit, kept_in = channel.unit, UNITS["deg"]
        if role == "load_mpa":
            unit, kept_in = as_stress(unit), MEGAPASCAL
        if unit and unit.base == kept_in.base:
            return np.asarray(kept_in.from_unit(channel.values, unit))
        if not (channel.unit or re.search(r"[(\[]|_(kg|g|n|lb)$", channel.header, re.I)):
            return channel.values
    elif channel.unit or getattr(params.logs.units, role):
        return in_base_unit(channel, role, params)
    raise InputError(f"{channel.header} needs a unit that fits, in brackets in the header")


def require_air(source: Source, log: Log) -> None:
    """For a log in time, which is read again only if a column is headed like a gas."""
    if any(map(GAS_COLUMN.search, log.notes.not_channels)):
        _cells_in_air(source, log)


def _cells_in_air(source: Source, log: Log) -> dict[str, tuple[str, ...]]:
    """The cells as written, since a log holds only the numbers. Another gas is refused."""
    if not isinstance(header_line := log.layout.header_line, int):
        return {}
    text = texts(read_bytes(source.path), Notes())[log.layout.sheet or ""]
    lines = text.decode(errors="replace").split("\n")
    sign = SEPARATORS[log.layout.separator or "tab"]
    header, *rows = (split_cells(lines[line - 1], sign) for line in (header_line, *log.lines))
    if sign == " " and len(header) != len(rows[0]):  # a name holds a space
        return {}
    written = {tidy(column[0]): column[1:] for column in zip_longest(header, *rows, fillvalue="")}
    for name, cells in written.items():
        for cell in () if _RUN.match(name) else dict.fromkeys(cells):
            if fault := other_gas(name, cell):
                raise Unreadable(fault, log.lines[cells.index(cell)])
    return written


def _complete_rows(table: pd.DataFrame, log: Log, params: Params) -> pd.DataFrame:
    known = table[list(_NAMED_BY)].notna()
    known["wire_c"] |= params.by_resistance
    known["angle_deg"] |= table.pressure_pa < VACUUM_PA  # radiation does not care
    usable = known.all(axis=1)
    if not usable.any():
        empty = listed(str(name).rpartition("_")[0] for name in known if not known[name].any())
        raise InputError("no row is complete" + f", as there is no {empty} at all" * bool(empty))
    lacking = log.lines[~usable]
    log.notes.count("incomplete_rows", lacking, "row", "left out for want of a number", _INCOMPLETE)
    return table[usable]


def _refuse_scans(table: pd.DataFrame) -> None:
    """Many rows at one current, over which the wire keeps warming, are a log without its clock."""
    settings = table[[*LABELS, "current_a"]].to_numpy()
    moved = ~np.isclose(settings[1:], settings[:-1], _SAME_SETTING, equal_nan=True).all(axis=1)
    for rows in np.split(table[["line", "amps", "wire_c"]].to_numpy(), np.flatnonzero(moved) + 1):
        lines, amps, wire_c = rows.T
        is_held = len(rows) >= _SCANS_OF_A_STEP and np.ptp(amps) <= 2 * _SAME_SETTING * amps.max()
        if is_held and np.ptp(wire_c) > _STILL_WARMING_K:
            raise InputError(
                f"lines {lines[0]:.0f} to {lines[-1]:.0f} have one current but are not steady. "
                "If this is a log in time, do not start its name with `steady`, or set "
                "logs.scan_interval_s"
            )
