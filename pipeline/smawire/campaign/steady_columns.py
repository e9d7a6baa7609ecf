"""Which column of a steady table is what, judged by its header."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from smawire.campaign import angles
from smawire.campaign.channels import in_base_unit, note_overruled_unit, roles_among
from smawire.campaign.conditions import WORDS
from smawire.campaign.gases import GAS_COLUMN, REMARK_COLUMN
from smawire.campaign.written_cells import RUN_COLUMN
from smawire.errors import InputError
from smawire.model.findings import Topic
from smawire.physics import Array
from smawire.readers.log import Channel, Unreadable
from smawire.readers.read import Log, parse_log
from smawire.readers.units import MEGAPASCAL, UNITS, Unit, as_stress, diameter_unit, split_header
from smawire.settings.params import Params

# The first pattern that fits a column's name gives it its role.
_ROLE_PATTERNS = {
    "load_mpa": r"load|stress",
    "angle_deg": r"angle|inclination|phi|theta|[φθ]",
    "pressure": r"pressure|^p$",
    "ambient_temperature": r"amb|room|air|inf|∞|^t_?a$",
    "shunt_voltage": r"shunt",
    "current": r"current|^i$",
    "wire_voltage": r"volt|^[uv]$",
    "wire_temperature": r"wire|temp|^t_?w?$",
}
# A column with such a name or unit was worked out from the readings, and is not one of them.
_DERIVED_NAME = re.compile(r"rise|delta|diff|excess|δ|^dt$")
_DERIVED_UNITS = ("ohm", "W", "Hz")
_UNKNOWN_UNIT = re.compile(r"[(\[]|_(kg|g|n|lb)$", re.I)

_UNKNOWN = Topic("unknown columns", "If one is needed, name it under channels in params.yaml.")


def parse_steady_table(data: bytes, path: Path, params: Params) -> Log:
    """Return a steady table as a Log, with words such as "vertical" in its cells as numbers."""

    def parsed(angle_words: dict[str, float]) -> Log:
        words = WORDS["load_mpa"] | angle_words
        return parse_log(data, params.logs, lambda text: _as_numbers(words, text), path=path)

    log = parsed(WORDS["angle_deg"])
    angle = _channels_by_role(log.channels, params).get("angle_deg")
    if angle and _is_from_vertical(angle):  # The words then stand for the other numbers.
        return parsed({"vertical": 0.0, "horizontal": 90.0})
    return log


def columns_by_role(log: Log, params: Params) -> dict[str, Array]:
    """Return a steady table's columns by role, and note those that are passed over.

    The roles under `channels` are in V, A, °C and Pa. The others are load_mpa, diameter_mm and
    angle_deg, which is from the horizontal. A role that has no column is absent.
    """
    channels = _channels_by_role(log.channels, params)
    with_role = [channel.header for channel in channels.values()]
    others = [channel.header for channel in log.channels if channel.header not in with_role]
    unknown = [header for header in [*log.notes.not_channels, *others] if not _is_known(header)]
    if unknown:
        log.notes.warn("unknown_columns", f"passed over: {', '.join(unknown)}", _UNKNOWN)
    return {role: _values(channel, role, log, params) for role, channel in channels.items()}


def _as_numbers(words: dict[str, float], text: bytes) -> bytes:
    """Return the text with each cell that holds just one of these words replaced by its value."""
    for word, value in words.items():
        whole_cell = rf'(?im)(?<![^,;\t\n])[ "]*(?:{word})[ "]*(?=[,;\t\r]|$)'
        text = re.sub(whole_cell.encode(), b"%g" % value, text)
    return text


def _is_known(header: str) -> bool:
    """Return whether a header is that of the run's name, the gas, or a remark."""
    return bool(
        RUN_COLUMN.match(header) or GAS_COLUMN.search(header) or REMARK_COLUMN.match(header)
    )


def _channels_by_role(channels: list[Channel], params: Params) -> dict[str, Channel]:
    """Return the channel of each role. A name under `channels` wins over any guess by header."""
    measured = [channel for channel in channels if not _has_derived_unit(channel)]
    stated = roles_among(measured, params) if measured else {}
    stated_headers = {channel.header for channel in stated.values()}
    unstated = [channel for channel in measured if channel.header not in stated_headers]
    by_role = dict(stated)
    for channel in unstated:
        role = _role_by_header(channel)
        if role in ("", "angle_deg", *stated):
            continue
        if role in by_role:
            raise _two_columns(by_role[role], channel, role.replace("_", " "))
        by_role[role] = channel
    angle = _angle_channel(unstated)
    if angle:
        by_role["angle_deg"] = angle
    return by_role


def _has_derived_unit(channel: Channel) -> bool:
    return channel.unit is not None and channel.unit.base in _DERIVED_UNITS


def _role_by_header(channel: Channel) -> str:
    """Return the role that a column's header suggests, or "" if it suggests none."""
    name = channel.name.lower()
    if diameter_unit(channel.header):
        return "diameter_mm"
    if _DERIVED_NAME.search(name):
        return ""
    if angles.angle_header(channel.header):
        return "angle_deg"
    for role, pattern in _ROLE_PATTERNS.items():
        if re.search(pattern, name):
            return role
    return ""


def _angle_channel(channels: list[Channel]) -> Channel | None:
    """Return the column of the angle. One from the horizontal wins over one from the vertical."""
    candidates = [channel for channel in channels if _role_by_header(channel) == "angle_deg"]
    from_horizontal = [channel for channel in candidates if not _is_from_vertical(channel)]
    candidates = from_horizontal or candidates
    if len(candidates) > 1:
        raise _two_columns(candidates[0], candidates[1], "angle")
    return candidates[0] if candidates else None


def _is_from_vertical(channel: Channel) -> bool:
    header = angles.angle_header(channel.header)
    return header is not None and header.from_vertical


def _two_columns(first: Channel, second: Channel, quantity: str) -> InputError:
    return InputError(f"{first.header} and {second.header} could both be the {quantity}")


def _values(channel: Channel, role: str, log: Log, params: Params) -> Array:
    """Return a column in the unit of its role. One whose unit is unclear raises an InputError."""
    length_unit = diameter_unit(channel.header)
    if length_unit:
        return np.asarray(length_unit.to_base(channel.values))
    if role == "load_mpa":
        return _in_unit(replace(channel, unit=as_stress(channel.unit)), MEGAPASCAL)
    if role == "angle_deg":
        return _angle_deg(channel, log)
    if not (channel.unit or getattr(params.logs.units, role)):
        raise _needs_a_unit(channel)
    note_overruled_unit(channel, role, log, params)
    return in_base_unit(channel, role, params)


def _angle_deg(channel: Channel, log: Log) -> Array:
    """Return a column of angles in degrees from the horizontal, with a note if it was converted."""
    header = angles.angle_header(channel.header)
    if not header:
        return _in_unit(channel, UNITS["deg"])
    unit = channel.unit or split_header(header.plain)[1]
    angle_deg = _in_unit(replace(channel, header=header.plain, unit=unit), UNITS["deg"])
    if not header.from_vertical:
        return angle_deg
    outside = np.flatnonzero((angle_deg < 0) | (angle_deg > 90))
    if len(outside):
        cause = f"{angle_deg[outside[0]]:g} is not an angle from 0 (vertical) to 90 degrees"
        raise Unreadable(cause, log.lines[outside[0]])
    log.notes.warnings.append(angles.conversion_note(f"the column {channel.header!r}"))
    return angles.from_horizontal(angle_deg)


def _in_unit(channel: Channel, unit: Unit) -> Array:
    """Return a column in this unit, which is assumed if its header shows no sign of another."""
    if channel.unit and channel.unit.base == unit.base:
        return np.asarray(unit.from_unit(channel.values, channel.unit))
    if channel.unit or _UNKNOWN_UNIT.search(channel.header):
        raise _needs_a_unit(channel)
    return channel.values


def _needs_a_unit(channel: Channel) -> InputError:
    return InputError(f"{channel.header} needs a unit that fits, in brackets in the header")
