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
from smawire.readers.log import Channel, Notes
from smawire.readers.read import Log
from smawire.readers.stamps import DAY_S
from smawire.settings.params import Params

_GAP = 3.0  # times the usual interval
_SAME_MOMENT_S = 1e-3
_DATED_S = 1e8  # a start before this is a time of day
_SLOW_ROLES = ("ambient_temperature", "pressure")  # that the current does not move


@dataclass(frozen=True, eq=False)
class _Part:
    name: str
    log: Log
    time_s: Array  # on the clock that all share

    @property
    def interval_s(self) -> float:
        return float(np.median(np.diff(self.time_s)))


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
    owner = {id(channel): part for part in parts for channel in part.log.channels}
    roles = roles_among([channel for part in parts for channel in part.log.channels], params)
    slow = {id(roles[role]) for role in _SLOW_ROLES if role in roles}
    needed = [owner[id(channel)] for channel in roles.values() if id(channel) not in slow] or parts
    needed = [part for part in parts if part in needed]
    base = max(needed, key=lambda part: round(part.interval_s, 2))
    first, last = _overlap(needed)
    rows = np.flatnonzero((base.time_s >= first) & (base.time_s <= last))
    current = roles.get("current") or roles.get("shunt_voltage")
    changes = (
        changes_of(owner[id(current)].time_s, current.values, params)
        if current
        else np.empty((0, 3))
    )
    notes = _notes_of(parts)
    channels = [
        replace(
            c,
            values=_at(
                base.time_s[rows], part, c.values, changes[:0] if id(c) in slow else changes
            ),
        )
        for part in parts
        for c in part.log.channels
    ]
    used = [
        c.values for c, own in zip(channels, owner, strict=True) if own in map(id, roles.values())
    ]
    lacking = int(np.isnan(used or [c.values for c in channels]).any(axis=0).sum())
    notes.warn(
        "joined",
        files=[part.name for part in parts],
        base=base.name,
        outside=len(base.time_s) - len(rows),
        lacking=lacking,
    )
    if (
        (wire := roles.get("wire_temperature"))
        and current
        and owner[id(wire)] is not owner[id(current)]
    ):
        sensor = owner[id(wire)]
        if offset_s := seeming_offset_s(changes, sensor.time_s, wire.values, base.interval_s):
            notes.warn(
                "clock_seems_offset",
                file=sensor.name,
                offset=offset_s + _offset_s(sensor.name, logs, params),
            )
    time_s = (base.time_s[rows] - base.time_s[rows[0]]).round(6)
    simulated = any(log.simulated for log in logs.values())
    return Log(channels, time_s, base.log.lines[rows], True, True, simulated, notes, joined=True)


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
