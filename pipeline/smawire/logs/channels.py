"""From a log's channels to the rig's quantities, by the `channels` settings."""

import re
from functools import cache

import numpy as np

from smawire.errors import InputError
from smawire.logs.log import Channel
from smawire.logs.read import Log
from smawire.logs.units import UNITS, tidy
from smawire.params import Params
from smawire.physics import Array

QUANTITIES = ("time_s", "line", "voltage_v", "current_a", "wire_c", "ambient_c", "pressure_pa")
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


def rig_readings(log: Log, params: Params, optional: set[str]) -> dict[str, Array]:
    """The QUANTITIES of each scan. Roles in `optional` are known otherwise, and may be absent."""
    wanted = params.channels.in_use()
    found, absent = {}, []
    problems: list[str] = []
    for role, name in _by_position(log, wanted).items():
        try:
            channel = _find(log.channels, role, name)
            if channel:
                log.report_missing(channel)
                found[role] = in_base_unit(channel, role, params)
            elif role not in optional:
                absent.append(f"{name} (channels.{role})")
        except InputError as error:
            problems += error.problems
    if absent:
        has = ", ".join(channel.header for channel in log.channels[:12])
        how = "" if log.named else ", by position, as it has no channel numbers"
        problems.append(f"no channel {' or '.join(absent)}; the log has {has}{how}")
    elif problems and not log.named:
        problems = [f"{problems[0]}. Or it starts in mid-scan: it has no channel numbers to tell"]
    if problems:
        raise InputError(*problems)
    blank = np.full(len(log.lines), np.nan)
    current = found["current"] if "current" in wanted else found["shunt_voltage"] / params.shunt_ohm
    columns = (  # reversed leads give the same power
        *(log.time_s, log.lines.astype(float)),
        *(np.abs(found["wire_voltage"]), np.abs(current), found["wire_temperature"]),
        *(found.get("ambient_temperature", blank), found.get("pressure", blank)),
    )
    return dict(zip(QUANTITIES, columns, strict=True))


def _by_position(log: Log, wanted: dict[str, str]) -> dict[str, str]:
    """A meter scans upwards, so an unnumbered log of just these channels has them in order."""
    numbered = all(name.isdigit() and int(name) > 100 for name in wanted.values())
    if log.named or not numbered or len(wanted) != len(log.channels):
        return wanted
    order = sorted(wanted, key=lambda role: int(wanted[role]))
    listed = ", ".join(wanted[role] for role in order)
    log.notes.warn("no channel numbers", f"the readings were taken as channels {listed}, in order")
    return {role: str(order.index(role) + 1) for role in wanted}


def _find(channels: list[Channel], role: str, name: str) -> Channel | None:
    def plain(text: str) -> str:
        return re.sub(r"[\s_]+", "", tidy(text)).casefold()

    number = re.compile(rf"(?<![\d.])0*{int(name)}([.,]0+)?(?!\.?\d)") if name.isdecimal() else None
    for matches in (
        [channel for channel in channels if name in (channel.name, channel.header)],
        [c for c in channels if plain(name) in (plain(c.name), plain(c.header))],
        [channel for channel in channels if number and number.search(channel.name)],
        [c for c in channels if plain(name) == plain(_NUMBERED.sub("", c.name))],
    ):
        if len(matches) > 1:
            matches = [c for c in matches if c.unit and c.unit.base == _BASES[role]] or matches
        if len(matches) > 1:
            listed = " and ".join(channel.header for channel in matches)
            raise InputError(f"channels.{role} ({name}) fits {listed}: give the full name of one")
        if matches:
            return matches[0]
    return None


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
                f"{about} is a voltage. If it is a type E thermocouple, set "
                "thermocouple.cold_junction_c; otherwise check the channel"
            )
        return type_e_celsius(values, params.thermocouple.cold_junction_c)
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


@cache
def _type_e_table() -> tuple[Array, Array]:
    from thermocouple_its90 import TypeE

    celsius = np.arange(-200, 1000.5, 0.5)
    return np.array([TypeE.emf(float(degrees)) for degrees in celsius]) / 1000, celsius


def type_e_celsius(emf_v: Array, cold_junction_c: float) -> Array:
    """ITS-90, interpolated to better than 1 mK. An emf off the table is a missing reading."""
    volts, celsius = _type_e_table()
    total = emf_v + np.interp(cold_junction_c, celsius, volts)
    return np.interp(total, volts, celsius, left=np.nan, right=np.nan)
