"""Join the files of several instruments into one log, by their dates and times.

The slowest instrument sets the scans, so that one real reading never counts as several. The
others are interpolated to those times, but never across a gap or a change of current.
"""

from collections import Counter
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np

from smawire.campaign.channels import ROOM_ROLES, roles_among
from smawire.campaign.clock_offset import NO_CHANGES, Changes, changes_of
from smawire.campaign.clocks import (
    Instrument,
    Signal,
    align_current,
    check_thermometer,
    on_one_clock,
    time_span,
)
from smawire.errors import InputError
from smawire.model.findings import Finding, Topic
from smawire.phrases import counted, listed
from smawire.physics import Array
from smawire.readers.log import TIME_DIGITS, Notes
from smawire.readers.read import Log
from smawire.settings.params import Params

_LONGEST_GAP = 3.0  # times an instrument's usual interval
_SAME_MOMENT_S = 1e-3

_JOINED = Topic("instruments joined")


def labelled(logs: dict[str, Log]) -> dict[str, Log]:
    """Return the logs, keyed by path, with each file's name in its headers, as in `supply: 1`.

    A channel answers to that header too. If two channels have one name, they answer only to it.
    """
    uses = Counter(channel.name for log in logs.values() for channel in log.channels)
    labelled_logs = {}
    for path, log in logs.items():
        channels = []
        for channel in log.channels:
            header = f"{PurePosixPath(path).stem}: {channel.name}"
            name = channel.name if uses[channel.name] == 1 else header
            channels.append(replace(channel, name=name, header=header))
        labelled_logs[path] = replace(log, channels=channels)
    return labelled_logs


def join(logs: dict[str, Log], params: Params) -> Log:
    """Return one log with the channels of all these, which come from `labelled`.

    Its notes say how they were joined, and whether their clocks agree.
    """
    instruments = on_one_clock(logs, params)
    signals = [
        Signal(instrument, channel)
        for instrument in instruments
        for channel in instrument.log.channels
    ]
    roles = _signals_by_role(signals, params)
    current = roles.get("current")
    temperature = roles.get("wire_temperature")

    notes = Notes()
    if current and "wire_voltage" in roles:
        thermometer = temperature.instrument if temperature else None
        notes.warnings += align_current(current, roles["wire_voltage"], thermometer)
    base, rows = _common_scans(instruments, roles)
    changes = NO_CHANGES
    if current:
        changes = changes_of(current.series(), params.steady.current_tolerance)

    room_signals = [roles[role] for role in ROOM_ROLES if role in roles]
    channels = []
    is_incomplete = np.zeros(len(rows), dtype=bool)
    for signal in signals:
        barriers = NO_CHANGES if signal in room_signals else changes
        values = _interpolated(signal, base.time_s[rows], barriers)
        channels.append(replace(signal.channel, values=values))
        if not roles or signal in roles.values():
            is_incomplete |= np.isnan(values)

    _add_notes_of_each(instruments, notes)
    notes.warnings.append(_joined_note(instruments, base, len(rows), is_incomplete.sum()))
    if current and temperature and temperature.instrument is not current.instrument:
        notes.warnings += check_thermometer(temperature, changes, base.interval_s)
    time_s = (base.log.time_s[rows] - base.log.time_s[rows[0]]).round(TIME_DIGITS)
    return Log(
        channels,
        time_s,
        base.log.lines[rows],
        timed=True,
        named=True,
        simulated=any(log.simulated for log in logs.values()),
        notes=notes,
        joined=True,
    )


def _signals_by_role(signals: list[Signal], params: Params) -> dict[str, Signal]:
    """Return the signal of each role under `channels`. A shunt's voltage is called "current"."""
    roles = {}
    for role, channel in roles_among([signal.channel for signal in signals], params).items():
        roles[role] = next(signal for signal in signals if signal.channel is channel)
    if "shunt_voltage" in roles:
        roles["current"] = roles.pop("shunt_voltage")
    return roles


def _common_scans(
    instruments: list[Instrument], roles: dict[str, Signal]
) -> tuple[Instrument, Array]:
    """Return the slowest instrument that follows the wire, and its rows while all of those run."""
    following = {signal.instrument for role, signal in roles.items() if role not in ROOM_ROLES}
    needed = [instrument for instrument in instruments if instrument in following] or instruments
    base = max(needed, key=lambda instrument: round(instrument.interval_s, 2))
    first_s = max(instrument.time_s[0] for instrument in needed)
    last_s = min(instrument.time_s[-1] for instrument in needed)
    if last_s - first_s < 2 * base.interval_s:
        spans = "; ".join(time_span(instrument, needed) for instrument in needed)
        behind_s = round(needed[0].time_s[0] - needed[-1].time_s[0])
        raise InputError(
            f"the clocks do not overlap: {spans}. If one clock is wrong, give the seconds to add "
            f"to it, like {needed[-1].offset_setting(behind_s)}"
        )
    inside = (base.time_s >= first_s - _SAME_MOMENT_S) & (base.time_s <= last_s + _SAME_MOMENT_S)
    return base, np.flatnonzero(inside)


def _interpolated(signal: Signal, time_s: Array, barriers: Changes) -> Array:
    """Return a signal's values at these times on the shared clock.

    A value is NaN in a gap, or if one of the `barriers`, the changes of current, lies between the
    two readings from which it would be interpolated.
    """
    values = signal.channel.values
    logged_s = signal.instrument.time_s
    after = np.searchsorted(logged_s, time_s - _SAME_MOMENT_S).clip(0, len(values) - 1)
    before = (after - 1).clip(0)
    start_s = logged_s[before]
    end_s = logged_s[after]
    interval_s = np.maximum(end_s - start_s, 1e-9)
    between = values[before] + (values[after] - values[before]) * (time_s - start_s) / interval_s

    changes_begun = np.searchsorted(barriers.before_s, end_s)
    changes_over = np.searchsorted(barriers.after_s, start_s, side="right")
    spans_a_change = changes_begun > changes_over
    spans_a_gap = end_s - start_s > _LONGEST_GAP * signal.instrument.interval_s
    is_outside = (time_s < start_s) | (time_s > end_s)
    between[spans_a_change | spans_a_gap | is_outside] = np.nan
    is_on_a_scan = np.abs(end_s - time_s) <= _SAME_MOMENT_S
    return np.where(is_on_a_scan, values[after], between)


def _add_notes_of_each(instruments: list[Instrument], notes: Notes) -> None:
    """Add what the reader noted of each file to `notes`, under the file's name."""
    for instrument in instruments:
        name = instrument.name
        notes.detected += [f"{name}: {text}" for text in instrument.log.notes.detected]
        notes.detected.append(time_span(instrument, instruments))
        for warning in instrument.log.notes.warnings:
            notes.warnings.append(replace(warning, text=f"{name}: {warning.text}"))


def _joined_note(
    instruments: list[Instrument], base: Instrument, scans: int, incomplete: int
) -> Finding:
    """Return the note that names the joined files, and counts the scans that were lost.

    `scans` counts the scans of `base` that were kept, and `incomplete` those that lack a reading.
    """
    names = listed(instrument.name for instrument in instruments)
    text = f"{names}, at the scans and lines of {base.name}"
    outside = len(base.log.lines) - scans
    if outside:
        text += f"; {counted(outside, 'scan')} outside the others' time left out"
    if incomplete:
        text += f"; {counted(incomplete, 'scan')} incomplete, as in a gap or at a change of current"
    return Finding("joined", text, _JOINED)
