"""From a log's channels to the rig's quantities, by the `channels` settings."""

import re
from dataclasses import replace
from functools import lru_cache

import numpy as np

from smawire.campaign.conditions import Conditions
from smawire.errors import InputError
from smawire.model.findings import Topic
from smawire.model.tables import Readings
from smawire.physics import Array
from smawire.physics.thermocouple import thermocouple_celsius
from smawire.readers.log import Channel
from smawire.readers.read import Log
from smawire.readers.units import UNITS, Unit, tidy
from smawire.settings.params import Params

_BASES = {
    "wire_voltage": "V",
    "shunt_voltage": "V",
    "current": "A",
    "wire_temperature": "C",
    "ambient_temperature": "C",
    "pressure": "Pa",
}
_NUMBERED = re.compile(r"^(ch[a-z]*\W*)?\d{3}\b", re.I)  # "Chn 101 wire" answers to "wire" too
_WARMEST_START_C = {"ambient_temperature": 50.0, "wire_temperature": 200.0}
ROOM_ROLES = {"ambient_temperature", "pressure"}  # the current does not move these
_IN_ORDER = Topic("no channel numbers", "Check the order with `smawire read LOG`.")


class ChannelsAbsent(InputError):
    """The log lacks a channel, which another instrument's file may hold."""


def rig_readings(log: Log, params: Params, optional: set[str]) -> Readings:
    """Roles in `optional` are known otherwise, and may be absent from the log."""
    found = _by_role(log, params, optional)
    blank = np.full(len(log.lines), np.nan)
    current = found["current"] if "current" in found else found["shunt_voltage"] / params.shunt_ohm
    return Readings(
        time_s=log.time_s,
        line=log.lines.astype(float),
        voltage_v=found["wire_voltage"],
        current_a=current,
        wire_c=found.get("wire_temperature", blank),
        ambient_c=found.get("ambient_temperature", blank),
        pressure_pa=found.get("pressure", blank),
    )


def unsigned(readings: Readings) -> Readings:
    """Reversed leads give the same power."""
    return replace(
        readings, voltage_v=np.abs(readings.voltage_v), current_a=np.abs(readings.current_a)
    )


def known_otherwise(conditions: Conditions) -> set[str]:
    """The roles that a log under these conditions needs no channel for."""
    values = {"ambient_temperature": conditions.ambient_c, "pressure": conditions.pressure_pa}
    return {role for role, value in values.items() if value is not None}


def lacks_a_channel(log: Log, conditions: Conditions, params: Params) -> bool:
    wanted = _by_position(log, params) or params.channels.in_use()
    needed = wanted.keys() - known_otherwise(conditions)
    return not all(_fitting(log.channels, role, wanted[role]) for role in needed)


def _by_role(log: Log, params: Params, optional: set[str]) -> dict[str, Array]:
    found, absent, wanted = {}, [], params.channels.in_use()
    problems: list[str] = []
    if in_order := _by_position(log, params):
        numbers = ", ".join(wanted[role] for role in in_order)
        log.notes.warn("channels_by_position", f"taken as channels {numbers}, in order", _IN_ORDER)
    for role, name in (in_order or wanted).items():
        fitting = _fitting(log.channels, role, name)
        if len(fitting) > 1:
            both = " and ".join(channel.header for channel in fitting)
            problems.append(f"channels.{role} ({name}) fits {both}: give the full name of one")
        elif fitting:
            log.report_missing(fitting[0])
            try:
                found[role] = in_base_unit(fitting[0], role, params)
            except InputError as error:
                problems += error.problems
        elif role not in optional:
            absent.append(f"{name} (channels.{role})")
    if absent:
        has = ", ".join(channel.header for channel in log.channels[:12])
        how = "" if log.named else ", by position, as it has no channel numbers"
        raise ChannelsAbsent(*problems, f"no channel {' or '.join(absent)}; the log has {has}{how}")
    if problems and not log.named:
        problems = [f"{problems[0]}. Or it starts in mid-scan: it has no channel numbers to tell"]
    if problems:
        raise InputError(*problems)
    return found


def roles_among(channels: list[Channel], params: Params) -> dict[str, Channel]:
    """Those that can be told; rig_readings explains the others."""
    found = {
        role: _fitting(channels, role, name) for role, name in params.channels.in_use().items()
    }
    return {role: fitting[0] for role, fitting in found.items() if len(fitting) == 1}


def _by_position(log: Log, params: Params) -> dict[str, str]:
    """A meter scans upwards, so an unnumbered log of just these channels has them in order."""
    wanted = {} if log.named else params.channels.in_use()
    numbered = all(name.isdigit() and int(name) > 100 for name in wanted.values())
    if not numbered or len(wanted) != len(log.channels):
        return {}
    order = sorted(wanted, key=lambda role: int(wanted[role]))
    return {role: str(place) for place, role in enumerate(order, start=1)}


def _fitting(channels: list[Channel], role: str, name: str) -> list[Channel]:
    """The channels that answer best to this name."""
    likeness = [_likeness(one.name, one.header, one.unit, name, _BASES[role]) for one in channels]
    best = max(likeness)
    return [one for one, own in zip(channels, likeness, strict=True) if own == best and own[0]]


@lru_cache(1024)  # the logs of a study have the same channels
def _likeness(own: str, header: str, unit: Unit | None, name: str, base: str) -> tuple[int, bool]:
    """How closely a channel answers to a name, 0 for not at all; and whether its unit fits."""

    def plain(text: str) -> str:
        return re.sub(r"[\s_]+", "", tidy(text)).casefold()

    number = name.isdecimal() and rf"(?<![\d.])0*{int(name)}([.,]0+)?(?!\.?\d)"
    ways = (
        plain(name) == plain(_NUMBERED.sub("", own)),
        number and re.search(number, own),
        plain(name) in (plain(own), plain(header)),
        name in (own, header),
    )
    closest = max((rank for rank, fits in enumerate(ways, start=1) if fits), default=0)
    return closest, unit is not None and unit.base == base


def in_base_unit(channel: Channel, role: str, params: Params) -> Array:
    base, stated = _BASES[role], getattr(params.logs.units, role)
    unit = UNITS[stated] if stated else channel.unit
    about = f"{channel.header} (channels.{role})"
    if unit is None:
        if base == "Pa":
            raise InputError(f"{about} states no unit. Set logs.units.pressure")
        _check_bare_temperature(channel, role, about)
        return channel.values
    values = np.asarray(unit.to_base(channel.values))
    if unit.base == "V" and base == "C":
        if params.thermocouple.cold_junction_c is None:
            raise InputError(
                f"{about} is a voltage. If it is a thermocouple, set thermocouple.type and "
                "thermocouple.cold_junction_c; otherwise check the channel"
            )
        return thermocouple_celsius(
            params.thermocouple.type, values, params.thermocouple.cold_junction_c
        )
    if unit.base != base:
        hint = "channels.current" if unit.base == "A" and role == "shunt_voltage" else "channels"
        raise InputError(
            f"{about} is in {unit.base}, not {base}. Check {hint}, or set logs.units.{role}"
        )
    return values


def _check_bare_temperature(channel: Channel, role: str, about: str) -> None:
    """A temperature with no unit is taken as Celsius only if its coolest readings fit a room."""
    known = channel.values[np.isfinite(channel.values)]
    if _BASES[role] != "C" or not len(known):
        return
    coolest = np.quantile(known, 0.02)
    if coolest > _WARMEST_START_C[role] or np.abs(known).max() < 0.1:
        raise InputError(
            f"{about} states no unit, and {coolest:.4g} is not plausible in Celsius. "
            f"Set logs.units.{role}"
        )
