"""Which column of a steady table is what, by its header."""

import re

import numpy as np

from smawire.campaign.channels import in_base_unit
from smawire.campaign.conditions import LABELS, Conditions
from smawire.errors import InputError
from smawire.physics import Array
from smawire.readers.log import Channel
from smawire.readers.read import Log
from smawire.readers.units import MEGAPASCAL, UNITS, as_stress, diameter_unit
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
_NAMED_BY = {
    "load_mpa": "load_mpa",
    "angle_deg": "angle_deg",
    "pressure_pa": "pressure",
    "voltage_v": "wire_voltage",
    "current_a": "current",
    "wire_c": "wire_temperature",
    "ambient_c": "ambient_temperature",
}


def quantities(log: Log, given: Conditions, params: Params) -> dict[str, Array]:
    """A condition that has no column comes from the run sheet or the path."""
    found = {role: _values(channel, role, params) for role, channel in _claim(log, params).items()}
    if "shunt_voltage" in found:
        found.setdefault("current", found["shunt_voltage"] / params.shunt_ohm)
    columns = {name: found[role] for name, role in _NAMED_BY.items() if role in found}
    for name, label in (LABELS | {"ambient_c": "ambient"}).items():
        if (said := getattr(given, name)) is not None:
            own = columns.setdefault(name, np.full(len(log.lines), said))
            if np.any(np.abs(own - said) > 0.1 * abs(said)):
                log.notes.warn("table_at_odds", condition=label)
    if params.by_resistance:
        columns["wire_c"] = np.full(len(log.lines), np.nan)
    _require_all(columns)
    columns["diameter_mm"] = found.get(
        "diameter_mm", np.full(len(log.lines), given.diameter_mm or np.nan)
    )
    return columns | {name: np.abs(columns[name]) for name in ("voltage_v", "current_a")}


def _require_all(columns: dict[str, Array]) -> None:
    if absent := [name.rpartition("_")[0] for name in _NAMED_BY if name not in columns]:
        raise InputError(
            f"a file named steady* is a table of steady readings, but this has no column for "
            f"{', '.join(absent)} (write headers like `wire temperature (K)`)"
        )


def _claim(log: Log, params: Params) -> dict[str, Channel]:
    named = {name.lower(): role for role, name in params.channels.in_use().items()}
    claimed: dict[str, Channel] = {}
    others = []
    for channel in log.channels:
        role = _role(channel, named)
        if role in claimed:
            raise InputError(
                f"{claimed[role].header} and {channel.header} could both be the {role}"
            )
        if role:
            claimed[role] = channel
        else:
            others.append(channel.header)
    others += log.notes.not_channels
    if others := [name for name in others if not re.match("note|comment|remark", name, re.I)]:
        log.notes.warn("unknown_columns", names=others)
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
