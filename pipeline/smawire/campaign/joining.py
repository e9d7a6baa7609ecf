"""The files of several instruments as one log, joined by date and time.

The slower instrument sets the scans, so that no reading is made up between two real ones that
then counts as several. The others are interpolated to those times: never across a gap, and never
across a change of current.
"""

from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import PurePosixPath

import numpy as np

from smawire.campaign.channels import roles_among
from smawire.campaign.clock_offset import changes_of, seeming_offset_s
from smawire.errors import InputError
from smawire.model.findings import Finding
from smawire.physics import Array
from smawire.readers.clock import TIME_DIGITS
from smawire.readers.log import Channel, Notes
from smawire.readers.read import Log
from smawire.readers.stamps import DAY_S
from smawire.settings.params import Params

_GAP = 3.0  # times the usual interval
_SAME_MOMENT_S = 1e-3
_DATED_S = 1e8  # a start before this is a time of day
_SLOW_ROLES = {"ambient_temperature", "pressure"}  # that the current does not move


@dataclass(frozen=True, eq=False)
class _Part:
    name: str
    log: Log
    time_s: Array  # on the clock that all share

    @property
    def interval_s(self) -> float:
        return float(np.median(np.diff(self.time_s)))


_Roles = dict[str, tuple[_Part, Channel]]  # the channel of each role, and whose it is


def labelled(logs: dict[str, Log]) -> dict[str, Log]:
    """Each channel also answers to its file's name, as in `supply: 1`; a shared name only so."""
    names = [channel.name for log in logs.values() for channel in log.channels]

    def label(file: str, channel: Channel) -> Channel:
        stem = PurePosixPath(file).stem
        name = channel.name if names.count(channel.name) == 1 else f"{stem}: {channel.name}"
        return replace(channel, name=name, header=f"{stem}: {channel.name}")

    return {
        file: replace(log, channels=[label(file, c) for c in log.channels])
        for file, log in logs.items()
    }


def join(logs: dict[str, Log], params: Params) -> Log:
    """`logs` are by their paths, and labelled."""
    parts = _on_one_clock(logs, params)
    roles = _roles(parts, params)
    base, rows = _scans(parts, roles)
    changes = _current_changes(roles, params)
    joined = {
        id(channel): _at(
            base.time_s[rows],
            part,
            channel.values,
            changes[:0] if _is_slow(channel, roles) else changes,
        )
        for part in parts
        for channel in part.log.channels
    }
    notes = _notes_of(parts)
    used = [joined[id(channel)] for _, channel in roles.values()] or list(joined.values())
    notes.warn(
        "joined",
        files=[part.name for part in parts],
        base=base.name,
        outside=len(base.time_s) - len(rows),
        lacking=int(np.isnan(used).any(axis=0).sum()),
    )
    if offset_s := _seeming_offset_s(roles, changes, base):
        name = roles["wire_temperature"][0].name
        notes.warn("clock_seems_offset", file=name, offset=offset_s + _offset_s(name, logs, params))
    channels = [replace(channel, values=joined[id(channel)]) for channel in _channels(parts)]
    time_s = (base.time_s[rows] - base.time_s[rows[0]]).round(TIME_DIGITS)
    simulated = any(log.simulated for log in logs.values())
    return Log(channels, time_s, base.log.lines[rows], True, True, simulated, notes, joined=True)


def _channels(parts: list[_Part]) -> list[Channel]:
    return [channel for part in parts for channel in part.log.channels]


def _roles(parts: list[_Part], params: Params) -> _Roles:
    owner = {id(channel): part for part in parts for channel in part.log.channels}
    found = roles_among(_channels(parts), params)
    return {role: (owner[id(channel)], channel) for role, channel in found.items()}


def _is_slow(channel: Channel, roles: _Roles) -> bool:
    return any(channel is roles[role][1] for role in roles.keys() & _SLOW_ROLES)


def _scans(parts: list[_Part], roles: _Roles) -> tuple[_Part, Array]:
    """The slowest instrument that follows the wire, and its rows while they all run."""
    following = {part for role, (part, _) in roles.items() if role not in _SLOW_ROLES}
    needed = [part for part in parts if part in following] or parts
    base = max(needed, key=lambda part: round(part.interval_s, 2))
    first, last = _overlap(needed)
    return base, np.flatnonzero((base.time_s >= first) & (base.time_s <= last))


def _current(roles: _Roles) -> tuple[_Part, Channel] | None:
    return roles.get("current") or roles.get("shunt_voltage")


def _current_changes(roles: _Roles, params: Params) -> Array:
    if current := _current(roles):
        return changes_of(current[0].time_s, current[1].values, params)
    return np.empty((0, 3))


def _seeming_offset_s(roles: _Roles, changes: Array, base: _Part) -> float:
    wire, current = roles.get("wire_temperature"), _current(roles)
    if not (wire and current) or wire[0] is current[0]:
        return 0.0
    return seeming_offset_s(changes, wire[0].time_s, wire[1].values, base.interval_s)


def _offset_s(file: str, logs: dict[str, Log], params: Params) -> float:
    """The setting that names most of the file's path."""
    path = next(f"/{name}".casefold() for name in logs if PurePosixPath(name).name == file)
    given = {
        "/" + key.replace("\\", "/").casefold(): s for key, s in params.logs.clock_offset_s.items()
    }
    fitting = [key for key in given if path.endswith(key) or path.rpartition(".")[0].endswith(key)]
    return given[max(fitting, key=len)] if fitting else 0.0


def _on_one_clock(logs: dict[str, Log], params: Params) -> list[_Part]:
    names = {PurePosixPath(file).name: log for file, log in logs.items()}
    starts = {
        name: log.start_s
        for name, log in names.items()
        if log.start_s is not None and len(log.lines) > 1
    }
    if unstamped := [name for name in names if name not in starts]:
        raise InputError(
            f"{' and '.join(unstamped)}: no date and time, by which to join the instruments' files"
        )
    latest = max(starts.values())
    return [
        _Part(name, log, _beside(starts[name] + _offset_s(name, logs, params), latest) + log.time_s)
        for name, log in names.items()
    ]


def _beside(start_s: float, latest_s: float) -> float:
    """A time of day takes the date of the others; a date like 02/05 is read as they suggest."""
    if start_s < _DATED_S:
        return start_s + DAY_S * round((latest_s - start_s) / DAY_S)
    start = datetime.fromtimestamp(start_s, UTC)
    if start.day <= 12 and start_s < latest_s - DAY_S:
        swapped_s = start.replace(day=start.month, month=start.day).timestamp()
        return swapped_s if abs(swapped_s - latest_s) < DAY_S / 2 else start_s
    return start_s


def _overlap(parts: list[_Part]) -> tuple[float, float]:
    first, last = max(part.time_s[0] for part in parts), min(part.time_s[-1] for part in parts)
    if last - first < 2 * max(part.interval_s for part in parts):
        spans = (_span(part, parts) for part in parts)
        ahead_s = parts[0].time_s[0] - parts[-1].time_s[0]
        raise InputError(
            f"the clocks do not overlap: {'; '.join(spans)}. If one is wrong, give the seconds to "
            f"add to it, like logs.clock_offset_s: {{{parts[-1].name}: {ahead_s:.0f}}}"
        )
    return first - _SAME_MOMENT_S, last + _SAME_MOMENT_S


def _span(part: _Part, parts: list[_Part]) -> str:
    """With dates only if they differ, as 02/05 can be read in two ways."""
    starts = [one.time_s[0] for one in parts]
    form = "%Y-%m-%d %H:%M:%S" if max(starts) - min(starts) > DAY_S / 2 else "%H:%M:%S"
    first, last = (f"{datetime.fromtimestamp(part.time_s[at], UTC):{form}}" for at in (0, -1))
    return f"{part.name} runs from {first} to {last}"


def _at(time_s: Array, part: _Part, values: Array, changes: Array) -> Array:
    after = np.searchsorted(part.time_s, time_s - _SAME_MOMENT_S).clip(0, len(values) - 1)
    before = (after - 1).clip(0)
    start, end = part.time_s[before], part.time_s[after]
    between = values[before] + (values[after] - values[before]) * (time_s - start) / np.maximum(
        end - start, 1e-9
    )
    # A change began before this pair of readings ended, and had not ended when the pair began.
    changed = np.searchsorted(changes[:, 0], end) > np.searchsorted(changes[:, 1], start, "right")
    bridged = (
        (start <= time_s) & (time_s <= end) & (end - start <= _GAP * part.interval_s) & ~changed
    )
    return np.where(
        np.abs(end - time_s) <= _SAME_MOMENT_S, values[after], np.where(bridged, between, np.nan)
    )


def _notes_of(parts: list[_Part]) -> Notes:
    notes = Notes()
    for part in parts:
        own = part.log.notes
        notes.detected += [f"{part.name}: {detail}" for detail in own.detected]
        notes.detected.append(_span(part, parts))
        notes.warnings += [Finding("of_a_part", file=part.name, note=note) for note in own.warnings]
    return notes
