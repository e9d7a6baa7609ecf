"""From a log's channels to the rig's quantities, by the `channels` settings."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

import numpy as np

from smawire.errors import InputError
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
ROOM_RANGE_C = (-20.0, 50.0)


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


def _by_role(log: Log, params: Params, optional: set[str]) -> dict[str, Array]:
    found, absent = {}, []
    problems: list[str] = []
    for role, name in _by_position(log, params.channels.in_use()).items():
        try:
            if channel := _find(log.channels, role, name):
                log.report_missing(channel)
                found[role] = in_base_unit(channel, role, params)
            elif role not in optional:
                absent.append(f"{name} (channels.{role})")
        except InputError as error:
            problems += error.problems
    if absent:
        raise ChannelsAbsent(*problems, _not_there(log, absent))
    if problems and not log.named:
        raise InputError(
            f"{problems[0]}. Or it starts in mid-scan: it has no channel numbers to tell"
        )
    if problems:
        raise InputError(*problems)
    return found


def roles_among(channels: list[Channel], params: Params) -> dict[str, Channel]:
    """Those that can be told; rig_readings explains the others."""
    found = {}
    for role, name in params.channels.in_use().items():
        with suppress(InputError):
            if channel := _find(channels, role, name):
                found[role] = channel
    return found


def _not_there(log: Log, absent: list[str]) -> str:
    has = ", ".join(channel.header for channel in log.channels[:12])
    how = "" if log.named else ", by position, as it has no channel numbers"
    return f"no channel {' or '.join(absent)}; the log has {has}{how}"


def _by_position(log: Log, wanted: dict[str, str]) -> dict[str, str]:
    """A meter scans upwards, so an unnumbered log of just these channels has them in order."""
    numbered = all(name.isdigit() and int(name) > 100 for name in wanted.values())
    if log.named or not numbered or len(wanted) != len(log.channels):
        return wanted
    order = sorted(wanted, key=lambda role: int(wanted[role]))
    log.notes.warn("channels_by_position", channels=[wanted[role] for role in order])
    return {role: str(order.index(role) + 1) for role in wanted}


def _find(channels: list[Channel], role: str, name: str) -> Channel | None:
    likeness = [
        _likeness(channel.name, channel.header, channel.unit, name, _BASES[role])
        for channel in channels
    ]
    best = max(likeness)
    matches = [channel for channel, own in zip(channels, likeness, strict=True) if own == best]
    if best[0] and len(matches) > 1:
        listed = " and ".join(channel.header for channel in matches)
        raise InputError(f"channels.{role} ({name}) fits {listed}: give the full name of one")
    return matches[0] if best[0] else None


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
    highest = ROOM_RANGE_C[1] if role == "ambient_temperature" else 200
    if coolest > highest or np.abs(known).max() < 0.1:
        raise InputError(
            f"{about} states no unit, and {coolest:.4g} is not plausible in Celsius. "
            f"Set logs.units.{role}"
        )
