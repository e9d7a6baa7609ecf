"""The files of several instruments as one log, joined by date and time.

The slower instrument sets the scans, so that no reading is made up between two real ones that
then counts as several. The others are interpolated to those times: never across a gap, and never
across a change of current.
"""

from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import PurePosixPath

import numpy as np

from smawire.campaign.channels import ROOM_ROLES, roles_among
from smawire.campaign.clock_offset import Series, changes_of, seeming_offset_s, step_offset_s
from smawire.errors import InputError
from smawire.model.findings import Finding, Topic
from smawire.phrases import counted, listed
from smawire.physics import Array
from smawire.readers.log import DAY_S, TIME_DIGITS, Channel, Notes
from smawire.readers.read import Log
from smawire.settings.params import Params

_GAP = 3.0  # times the usual interval
_SAME_MOMENT_S = 1e-3
_DATED_S = 1e8  # a start before this is a time of day

_JOINED = Topic("instruments joined")
_OFFSET = Topic(
    "a clock offset that was corrected", "Set the instruments' clocks alike, or state the offset."
)
_SEEMS_OFFSET = Topic(
    "a clock that seems offset", "A step may be given the temperature of another: set the offset."
)
_OUT_OF_STEP = Topic(
    "a voltage and a current out of step",
    "The power may be wrong: check the clocks, and that the files are of one run.",
)


@dataclass(eq=False)
class _Part:
    name: str
    log: Log
    offset_s: float  # added to its own clock
    start_s: float  # on the clock that all share, but for that offset

    @property
    def time_s(self) -> Array:
        return self.start_s + self.offset_s + self.log.time_s

    @property
    def interval_s(self) -> float:
        return float(np.median(np.diff(self.log.time_s)))

    def setting(self, more_s: float = 0.0) -> str:
        return f"logs.clock_offset_s: {{{self.name}: {self.offset_s + more_s:.10g}}}"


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
    owned = [(part, channel) for part in parts for channel in part.log.channels]
    found = roles_among([channel for _, channel in owned], params)
    roles = {role: pair for role in found for pair in owned if pair[1] is found[role]}
    if "shunt_voltage" in roles:
        roles["current"] = roles.pop("shunt_voltage")
    notes = Notes(warnings=_align_current(roles, params))
    base, rows = _scans(parts, roles)
    changes = np.empty((0, 3))
    if "current" in roles:
        changes = changes_of(*_series(*roles["current"]), params)
    channels, lacking = [], np.zeros(len(rows), dtype=bool)
    for part, channel in owned:
        its_roles = {role for role in found if found[role] is channel}
        barriers = changes[:0] if its_roles & ROOM_ROLES else changes
        values = _at(base.time_s[rows], part, channel.values, barriers)
        channels.append(replace(channel, values=values))
        lacking |= np.isnan(values) & bool(its_roles or not found)
    for part in parts:
        own = part.log.notes
        notes.detected += [*(f"{part.name}: {said}" for said in own.detected), _span(part, parts)]
        notes.warnings += [Finding(f.kind, f"{part.name}: {f}", f.topic) for f in own.warnings]
    notes.warnings += [_joined(parts, base, len(rows), lacking.sum())]
    notes.warnings += _check_thermometer(roles, changes, base)
    time_s = (base.log.time_s[rows] - base.log.time_s[rows[0]]).round(TIME_DIGITS)
    simulated = any(log.simulated for log in logs.values())
    return Log(channels, time_s, base.log.lines[rows], True, True, simulated, notes, joined=True)


def _series(part: _Part, channel: Channel) -> Series:
    known = np.isfinite(channel.values)
    return part.time_s[known], channel.values[known]


def _apart(roles: _Roles, role: str) -> bool:
    """This role and the current were logged by different instruments."""
    return {role, "current"} <= roles.keys() and roles[role][0] is not roles["current"][0]


def _align_current(roles: _Roles, params: Params) -> list[Finding]:
    """Voltage and current step together. Move the clock of one, but never the thermometer's."""
    if not _apart(roles, "wire_voltage"):
        return []
    current, voltage = roles["current"], roles["wire_voltage"]
    offset_s = step_offset_s(_series(*current), _series(*voltage), params)
    if np.isnan(offset_s):
        text = f"{current[0].name} and {voltage[0].name} do not step together at any clock offset"
        return [Finding("out_of_step", text, _OUT_OF_STEP)]
    if not offset_s:
        return []
    moved, other = current[0], voltage[0]
    if "wire_temperature" in roles and not _apart(roles, "wire_temperature"):
        moved, other, offset_s = other, moved, -offset_s
    moved.offset_s += offset_s
    text = (
        f"the steps of voltage and current show that the clock of {moved.name} is "
        f"{abs(offset_s):.10g} s {'behind' if offset_s > 0 else 'ahead of'} that of {other.name}, "
        f"so they were joined as with {moved.setting()}"
    )
    return [Finding("clock_offset", text, _OFFSET)]


def _check_thermometer(roles: _Roles, changes: Array, base: _Part) -> list[Finding]:
    if not _apart(roles, "wire_temperature"):
        return []
    part, channel = roles["wire_temperature"]
    offset_s = seeming_offset_s(changes, *_series(part, channel), base.interval_s)
    setting = part.setting(round(offset_s, 0 if abs(offset_s) >= 2 else 1))
    text = f"the temperature follows the current only with {setting}"
    return [Finding("clock_seems_offset", text, _SEEMS_OFFSET)] if offset_s else []


def _scans(parts: list[_Part], roles: _Roles) -> tuple[_Part, Array]:
    """The slowest instrument that follows the wire, and its rows while they all run."""
    following = {part for role, (part, _) in roles.items() if role not in ROOM_ROLES}
    needed = [part for part in parts if part in following] or parts
    base = max(needed, key=lambda part: round(part.interval_s, 2))
    first, last = max(part.time_s[0] for part in needed), min(part.time_s[-1] for part in needed)
    if last - first < 2 * base.interval_s:
        ahead_s = round(needed[0].time_s[0] - needed[-1].time_s[0])
        raise InputError(
            f"the clocks do not overlap: {'; '.join(_span(part, needed) for part in needed)}. If "
            f"one is wrong, give the seconds to add to it, like {needed[-1].setting(ahead_s)}"
        )
    inside = (base.time_s >= first - _SAME_MOMENT_S) & (base.time_s <= last + _SAME_MOMENT_S)
    return base, np.flatnonzero(inside)


def _joined(parts: list[_Part], base: _Part, scans: int, lacking: int) -> Finding:
    text = f"{listed(part.name for part in parts)}, at the scans and lines of {base.name}"
    if outside := len(base.log.lines) - scans:
        text += f"; {counted(outside, 'scan')} outside the others' time left out"
    if lacking:
        text += f"; {counted(lacking, 'scan')} incomplete, as in a gap or at a change of current"
    return Finding("joined", text, _JOINED)


def _stated_offset_s(file: str, params: Params) -> float:
    """The setting that names most of the file's path."""
    path = f"/{file}".casefold()
    given = {
        "/" + key.replace("\\", "/").casefold(): s for key, s in params.logs.clock_offset_s.items()
    }
    fitting = [key for key in given if path.endswith(key) or path.rpartition(".")[0].endswith(key)]
    return given[max(fitting, key=len)] if fitting else 0.0


def _on_one_clock(logs: dict[str, Log], params: Params) -> list[_Part]:
    names = {file: PurePosixPath(file).name for file in logs}
    starts = {
        file: log.start_s
        for file, log in logs.items()
        if log.start_s is not None and len(log.lines) > 1
    }
    if unstamped := listed(names[file] for file in logs if file not in starts):
        raise InputError(f"{unstamped}: no date and time, by which to join the instruments' files")
    parts = []
    for file, log in logs.items():
        offset_s = _stated_offset_s(file, params)
        start_s = _beside(starts[file] + offset_s, max(starts.values())) - offset_s
        parts.append(_Part(names[file], log, offset_s, start_s))
    return parts


def _beside(start_s: float, latest_s: float) -> float:
    """A time of day takes the date of the others; a date like 02/05 is read as they suggest."""
    if start_s < _DATED_S:
        return start_s + DAY_S * round((latest_s - start_s) / DAY_S)
    start = datetime.fromtimestamp(start_s, UTC)
    if start.day <= 12 and start_s < latest_s - DAY_S:
        swapped_s = start.replace(day=start.month, month=start.day).timestamp()
        return swapped_s if abs(swapped_s - latest_s) < DAY_S / 2 else start_s
    return start_s


def _span(part: _Part, parts: list[_Part]) -> str:
    """With dates only if they differ, as 02/05 can be read in two ways."""
    starts = [one.time_s[0] for one in parts]
    form = "%Y-%m-%d %H:%M:%S" if max(starts) - min(starts) > DAY_S / 2 else "%H:%M:%S"
    first, last = (f"{datetime.fromtimestamp(part.time_s[at], UTC):{form}}" for at in (0, -1))
    return f"{part.name} runs from {first} to {last}"


def _at(time_s: Array, part: _Part, values: Array, changes: Array) -> Array:
    """The part's values at these times, and NaN wherever they would have to be made up."""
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
