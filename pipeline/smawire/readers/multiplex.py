"""A stream of single readings, sorted into scans without ever shifting a channel."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from smawire.model.findings import Topic
from smawire.phrases import counted
from smawire.physics import Array
from smawire.readers.log import (
    A_FEW_DO_NO_HARM,
    OVERFLOW,
    UNREADABLE,
    Channel,
    Clock,
    Notes,
    Scans,
    Unreadable,
    check_width,
)
from smawire.readers.units import Unit

_MOST_CHANNELS = 80  # that a 2700 can hold
INCOMPLETE = Topic("incomplete scans", A_FEW_DO_NO_HARM)


@dataclass(frozen=True)
class Stream:
    """Single readings, the channels taking turns."""

    values: Array
    lines: Array
    clock: Clock | None
    units: list[Unit | None]
    unit_ids: Array  # into `units`
    labels: list[str]  # "" stands for a reading whose channel was lost
    channel_ids: Array | None  # into `labels`; None if the log has no channel numbers


def into_scans(stream: Stream, notes: Notes) -> Scans:
    if stream.channel_ids is None:
        bases = [None, *dict.fromkeys(unit.base for unit in stream.units if unit)]
        base_ids = np.array(
            [bases.index(unit.base if unit else None) for unit in stream.units], np.uint8
        )
        grid = _by_position(base_ids[stream.unit_ids], stream.lines, notes)
        labels = [str(position + 1) for position in range(len(grid))]
    else:
        grid, labels = _by_channel(stream.channel_ids, stream.labels, stream.lines, notes)
    if not grid.size:
        raise Unreadable("no complete scan", int(stream.lines[0]))
    values = np.append(stream.values, np.nan)  # at -1, for the readings that a scan lacks
    channels, first = [], grid[0].copy()
    for label, taken in zip(labels, grid, strict=True):
        channel = Channel(label, label, None, values[taken])
        channels.append(
            in_one_unit(channel, stream.units, stream.unit_ids[taken], stream.lines[taken], notes)
        )
        np.copyto(first, taken, where=first < 0)
    clock = stream.clock and stream.clock.rows(first)
    return Scans(channels, stream.lines[first], clock, stream.channel_ids is not None)


def in_one_unit(
    channel: Channel, units: list[Unit | None], ids: Array, lines: Array, notes: Notes
) -> Channel:
    """Readings that each name their unit, by `ids` into `units`, in the one that most have."""
    is_read = np.abs(channel.values) < OVERFLOW
    counts = np.bincount(ids[is_read] if is_read.any() else ids)
    if (usual := units[counts.argmax()]) is None:
        return channel
    values = np.where(is_read, channel.values, np.nan)
    for index in np.flatnonzero(counts):
        if units[index] != usual:
            values[ids == index] = usual.from_unit(values[ids == index], units[index] or Unit(""))
    rest = f"of {channel.name} without its usual unit, taken as missing"
    notes.count("foreign_unit", lines[is_read & np.isnan(values)], "reading", rest, UNREADABLE)
    return Channel(channel.name, channel.header, usual, values)


def _by_channel(
    ids: Array, labels: list[str], lines: Array, notes: Notes
) -> tuple[Array, list[str]]:
    """For each channel and scan, the index of its reading, or -1."""
    check_width(len(labels))
    kept = np.arange(len(ids))
    if "" in labels:
        lost = np.array([not label for label in labels])[ids]
        notes.count(
            "readings_without_channel",
            lines[lost],
            "reading",
            "without a channel skipped",
            INCOMPLETE,
        )
        kept, ids = kept[~lost], ids[~lost]
    if not len(ids):
        return np.empty((0, 0), dtype=int), []
    # The meter's order needs fewest scans. The first scan alone may lack a reading and mislead.
    present = (index for index, label in enumerate(labels) if label)
    ascending = sorted(present, key=lambda index: (len(labels[index]), labels[index]))
    sample, size = ids[:5000], len(ascending)
    orders = [ascending]
    for start in np.flatnonzero(sample == sample[0])[:3]:
        orders.append(list(dict.fromkeys([*sample[start : start + 2 * size].tolist(), *ascending])))

    def ranks(order: tuple[int, ...]) -> Array:
        rank = np.zeros(len(labels), dtype=np.int16)
        rank[list(order)] = np.arange(size)
        return rank

    order = min(
        dict.fromkeys(map(tuple, orders)),
        key=lambda order: np.count_nonzero(np.diff(ranks(order)[sample]) <= 0),
    )
    rank = ranks(order)[ids]
    scan = np.append(0, np.cumsum(rank[1:] <= rank[:-1]))
    if size * (scan[-1] + 1) > 20 * len(ids) + 10_000:
        raise Unreadable("the channel numbers follow no scan order", int(lines[0]))
    grid = np.full((size, scan[-1] + 1), -1)
    grid[rank, scan] = kept
    short = lines[grid[:, (grid < 0).any(axis=0)].max(axis=0)]
    notes.count(
        "scans_lack_a_channel", short, "scan", "without a reading of every channel", INCOMPLETE
    )
    return grid, [labels[index] for index in order]


def _by_position(bases: Array, lines: Array, notes: Notes) -> Array:
    """Whole scans only: in a short one there is no telling which reading was lost."""
    line_starts = np.flatnonzero(np.diff(lines, prepend=-1))
    per_line = np.diff(line_starts, append=len(lines))
    sizes = Counter(per_line[:2000].tolist())
    usual = max(sizes, key=lambda size: (sizes[size], size))
    pattern = _unit_pattern(bases[:3000].tobytes())
    a_scan_a_line = (
        len(line_starts) > 1 and usual > 1 and sizes[usual] * 2 >= min(len(per_line), 2000)
    )
    if a_scan_a_line and (
        usual < 3 * len(pattern) or (len(pattern) == 1 and usual <= _MOST_CHANNELS)
    ):
        size, starts = usual, line_starts[per_line == usual]
    else:
        size, starts = len(pattern), _matches(bases.tobytes(), pattern)
    grid = starts + np.arange(size)[:, None]
    left_over = np.ones(len(bases), dtype=bool)
    left_over[grid] = False
    notes.count("short_scans", lines[left_over], "reading", "of short scans skipped", INCOMPLETE)
    notes.detected.append(f"no channel numbers: {counted(size, 'channel')} by position")
    return grid


def _unit_pattern(units: bytes) -> bytes:
    """The units of one scan, such as volts, volts, degrees. Zero stands for no unit."""
    stream = np.frombuffer(units, np.uint8)
    if len(set(units) - {0}) < 2:
        return bytes([max(units)])
    periods = range(2, min(len(units) // 2, _MOST_CHANNELS) + 1)
    agreement = np.array([np.mean(stream[period:] == stream[:-period]) for period in periods])
    if len(units) <= 8 and agreement.max(initial=0) <= 0.5:
        return units
    size = periods[int(np.argmax(agreement >= agreement.max() - 0.02))]
    windows = Counter(units[start : start + size] for start in range(len(units) - size + 1))
    if 2 * windows[units[:size]] >= max(windows.values()):
        return units[:size]
    # The first scan is itself damaged: take the commonest that starts as the log does.
    first = units.lstrip(b"\0")[0]
    return max(windows, key=lambda w: (w[0] == first and w[-1] != first, windows[w]))


def _matches(units: bytes, pattern: bytes) -> Array:
    size = len(pattern)
    if size == 1 or units == pattern * (len(units) // size):
        return np.arange(0, len(units), size)
    wanted = b"".join(b"[\\x%02x\\x00]" % unit if unit else b"." for unit in pattern)
    starts = np.array([match.start() for match in re.finditer(wanted, units, re.S)], dtype=int)
    # A scan beside a short one may have borrowed a reading of the same unit from it.
    stream = np.frombuffer(b"\xff" + units + b"\xff", np.uint8)
    gap_before = np.diff(starts, prepend=-size) > size
    gap_after = np.diff(starts, append=len(units)) > size
    alike = pattern[0] == pattern[-1]
    doubtful = gap_before & (alike | np.isin(stream[starts], (pattern[0], 0)))
    doubtful |= gap_after & (alike | np.isin(stream[starts + size + 1], (pattern[-1], 0)))
    return starts[~doubtful]
