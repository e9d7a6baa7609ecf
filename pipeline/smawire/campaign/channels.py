"""Find the rig's quantities among a log's channels, by the `channels` settings.

A "role" is a key of those settings, such as wire_voltage.
"""

import re
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from smawire.campaign.conditions import Conditions
from smawire.errors import InputError
from smawire.model.findings import Topic
from smawire.model.tables import Readings
from smawire.physics import Array
from smawire.physics.thermocouple import thermocouple_celsius
from smawire.readers.log import Channel
from smawire.readers.read import Log
from smawire.readers.units import UNITS, Unit, tidy, unit_name
from smawire.settings.params import Params

ROOM_ROLES = {"ambient_temperature", "pressure"}  # the current does not move these
_BASE_UNITS = {
    "wire_voltage": "V",
    "shunt_voltage": "V",
    "current": "A",
    "wire_temperature": "C",
    "ambient_temperature": "C",
    "pressure": "Pa",
}
_LEADING_NUMBER = re.compile(r"^(ch[a-z]*\W*)?\d{3}\b", re.I)  # as in "Chn 101 wire"
_MOST_LISTED = 12
_FIRST_METER_CHANNEL = 101  # slot 1, channel 01
# A temperature with no unit is not Celsius if its coolest readings are above these, or if all of
# its readings are as small as a thermocouple's volts.
_WARMEST_START_C = {"ambient_temperature": 50.0, "wire_temperature": 200.0}
_THERMOCOUPLE_V = 0.1

_IN_ORDER = Topic("no channel numbers", "Check the order with `smawire read LOG`.")
_UNIT_OVERRULED = Topic(
    "a unit that params.yaml overrules",
    "If the log is right, remove that setting. To set a unit for some logs only, use logs.layouts.",
)


class ChannelsAbsent(InputError):
    """The log lacks a channel, which another instrument's file may hold."""


def rig_readings(log: Log, params: Params, optional: set[str]) -> Readings:
    """Return a log's readings in V, A, °C and Pa, with their signs.

    The roles in `optional` may be absent from the log, and are then NaN. Any other absent role
    raises ChannelsAbsent, and an unclear name or unit raises an InputError.
    """
    values = _values_by_role(log, params, optional)
    if "current" in values:
        current_a = values["current"]
    else:
        current_a = values["shunt_voltage"] / params.shunt_ohm
    blank = np.full(len(log.lines), np.nan)
    return Readings(
        time_s=log.time_s,
        line=log.lines.astype(float),
        voltage_v=values["wire_voltage"],
        current_a=current_a,
        wire_c=values.get("wire_temperature", blank),
        ambient_c=values.get("ambient_temperature", blank),
        pressure_pa=values.get("pressure", blank),
    )


def unsigned(readings: Readings) -> Readings:
    """Return the readings with no sign on the voltage or the current. The power is the same."""
    return replace(
        readings, voltage_v=np.abs(readings.voltage_v), current_a=np.abs(readings.current_a)
    )


def known_otherwise(conditions: Conditions) -> set[str]:
    """Return the roles that need no channel, because these conditions give their values."""
    roles = set()
    if conditions.ambient_c is not None:
        roles.add("ambient_temperature")
    if conditions.pressure_pa is not None:
        roles.add("pressure")
    return roles


def lacks_a_channel(log: Log, conditions: Conditions, params: Params) -> bool:
    """Return whether a log has no channel for a role that a run under these conditions needs."""
    names = _names_by_position(log, params) or params.channels.in_use()
    needed = names.keys() - known_otherwise(conditions)
    return not all(_best_matches(log.channels, role, names[role]) for role in needed)


def roles_among(channels: list[Channel], params: Params) -> dict[str, Channel]:
    """Return the channel of each role whose name under `channels` fits exactly one of these."""
    by_role = {}
    for role, name in params.channels.in_use().items():
        matches = _best_matches(channels, role, name)
        if len(matches) == 1:
            by_role[role] = matches[0]
    return by_role


def in_base_unit(channel: Channel, role: str, params: Params) -> Array:
    """Return a channel in its role's unit: V, A, °C or Pa. logs.units wins over the header.

    A thermocouple's voltage is converted to °C. A unit that does not fit raises an InputError.
    """
    base = _BASE_UNITS[role]
    stated = getattr(params.logs.units, role)
    unit = UNITS[stated] if stated else channel.unit
    label = f"{channel.header} (channels.{role})"
    if unit is None:
        if base == "Pa":
            raise InputError(f"{label} states no unit. Set logs.units.pressure")
        if base == "C":
            _require_celsius(channel.values, role, label)
        return channel.values
    values = np.asarray(unit.to_base(channel.values))
    if unit.base == base:
        return values
    if unit.base == "V" and base == "C":
        thermocouple = params.thermocouple
        if thermocouple.cold_junction_c is None:
            raise InputError(
                f"{label} is a voltage. If it is a thermocouple, set thermocouple.type and "
                "thermocouple.cold_junction_c; otherwise check the channel"
            )
        return thermocouple_celsius(thermocouple.type, values, thermocouple.cold_junction_c)
    setting = "channels.current" if unit.base == "A" and role == "shunt_voltage" else "channels"
    raise InputError(
        f"{label} is in {unit.base}, not {base}. Check {setting}, or set logs.units.{role}"
    )


def note_overruled_unit(channel: Channel, role: str, log: Log, params: Params) -> None:
    """Add a warning to the log's notes if logs.units gives a channel another multiple or scale.

    A header's unit of another kind, such as volts on a gauge's channel, is plainly not meant.
    """
    stated = getattr(params.logs.units, role)
    if not (stated and channel.unit):
        return
    if UNITS[stated] != channel.unit and UNITS[stated].base == channel.unit.base:
        text = (
            f"the log gives {channel.name} in {unit_name(channel.unit)}, but it is read in "
            f"{unit_name(UNITS[stated])}, as logs.units.{role} says"
        )
        log.notes.warn("unit_overruled", text, _UNIT_OVERRULED)


def _values_by_role(log: Log, params: Params, optional: set[str]) -> dict[str, Array]:
    """Return each role's values in its base unit. All of a log's faults are raised together."""
    names = params.channels.in_use()
    by_position = _names_by_position(log, params)
    if by_position:
        numbers = ", ".join(names[role] for role in by_position)
        log.notes.warn("channels_by_position", f"taken as channels {numbers}, in order", _IN_ORDER)
    values = {}
    absent = []
    problems: list[str] = []
    for role, name in (by_position or names).items():
        matches = _best_matches(log.channels, role, name)
        if len(matches) > 1:
            headers = " and ".join(channel.header for channel in matches)
            problems.append(f"channels.{role} ({name}) fits {headers}: give the full name of one")
        elif matches:
            log.report_missing(matches[0])
            note_overruled_unit(matches[0], role, log, params)
            try:
                values[role] = in_base_unit(matches[0], role, params)
            except InputError as error:
                problems += error.problems
        elif role not in optional:
            absent.append(f"{name} (channels.{role})")
    _raise_if_faulty(problems, absent, log)
    return values


def _raise_if_faulty(problems: list[str], absent: list[str], log: Log) -> None:
    """Raise the problems with a log's channels, if there are any. `absent` names missing ones."""
    if absent:
        headers = ", ".join(channel.header for channel in log.channels[:_MOST_LISTED])
        cause = f"no channel {' or '.join(absent)}; the log has {headers}"
        if not log.named:
            cause += ", by position, as it has no channel numbers"
        raise ChannelsAbsent(*problems, cause)
    if problems and not log.named:
        hint = "Or it starts in mid-scan: it has no channel numbers to tell"
        raise InputError(f"{problems[0]}. {hint}")
    if problems:
        raise InputError(*problems)


def _names_by_position(log: Log, params: Params) -> dict[str, str]:
    """Return each role's column number, as text, if the log's channels are known only by position.

    A meter scans its channels upwards. So a log with no channel numbers, and with one column for
    each of the meter's channels in the settings, has them in order. For any other log it is empty.
    """
    names = params.channels.in_use()
    are_meter_channels = all(
        name.isdigit() and int(name) >= _FIRST_METER_CHANNEL for name in names.values()
    )
    if log.named or not are_meter_channels or len(names) != len(log.channels):
        return {}
    in_scan_order = sorted(names, key=lambda role: int(names[role]))
    return {role: str(column) for column, role in enumerate(in_scan_order, start=1)}


class _Match(NamedTuple):
    """How well a channel answers to a name. The larger match is the better one."""

    closeness: int  # 0 is no match at all
    unit_fits: bool


def _best_matches(channels: list[Channel], role: str, name: str) -> list[Channel]:
    """Return the channels that answer best to the name that the settings give to a role."""
    matches = [
        _match(channel.name, channel.header, channel.unit, name, _BASE_UNITS[role])
        for channel in channels
    ]
    best = max(matches)
    if not best.closeness:
        return []
    return [channel for channel, match in zip(channels, matches, strict=True) if match == best]


@lru_cache(1024)  # The logs of a study have the same channels.
def _match(channel_name: str, header: str, unit: Unit | None, name: str, base: str) -> _Match:
    """Return how well a channel answers to `name`, for a role whose base unit is `base`."""
    loose_name = _without_case_and_spaces(name)
    if name in (channel_name, header):
        closeness = 4
    elif loose_name in map(_without_case_and_spaces, (channel_name, header)):
        closeness = 3
    elif name.isdecimal() and _holds_number(channel_name, int(name)):
        closeness = 2
    elif loose_name == _without_case_and_spaces(_LEADING_NUMBER.sub("", channel_name)):
        closeness = 1
    else:
        closeness = 0
    return _Match(closeness, unit_fits=unit is not None and unit.base == base)


def _without_case_and_spaces(name: str) -> str:
    """Return a name without its letter case, spaces and underscores."""
    return re.sub(r"[\s_]+", "", tidy(name)).casefold()


def _holds_number(name: str, number: int) -> bool:
    """Return whether a name holds this whole number, as "Chn 101", "0101" and "101.0" do."""
    return bool(re.search(rf"(?<![\d.])0*{number}([.,]0+)?(?!\.?\d)", name))


def _require_celsius(values: Array, role: str, label: str) -> None:
    """Raise an InputError, which names `label`, unless these temperatures are plausible in °C."""
    known = values[np.isfinite(values)]
    if not len(known):
        return
    coolest = np.quantile(known, 0.02)  # not the very lowest, which may be a spike
    if coolest > _WARMEST_START_C[role] or np.abs(known).max() < _THERMOCOUPLE_V:
        raise InputError(
            f"{label} states no unit, and {coolest:.4g} is not plausible in Celsius. "
            f"Set logs.units.{role}"
        )
