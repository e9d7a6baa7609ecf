"""Sort a stream of single readings into scans, so that a lost reading shifts no channel.

The sorting is expressed as a grid with a row for each channel and a column for each scan. Each
entry is the index of a reading in the stream, or _LOST.
"""

import re
from collections import Counter
from dataclasses import dataclass, replace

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

INCOMPLETE = Topic("incomplete scans", A_FEW_DO_NO_HARM)

_LOST = -1
_NO_UNIT = 0  # as the code of a reading's quantity
_MOST_CHANNELS = 80  # that a Keithley 2700 can hold
_SAMPLE_FOR_ORDER = 5000  # readings
_SAMPLE_FOR_UNITS = 3000  # readings
_SAMPLE_LINES = 2000
# A grid that is far larger than the stream is nearly empty, so its labels are no channels.
_MOST_ENTRIES_PER_READING = 20
_ALWAYS_ALLOWED_ENTRIES = 10_000
_CYCLES_OF_A_BUFFER = 3  # a line with this many cycles of the units, or more, is no single scan
_LONGEST_SINGLE_SCAN = 8  # readings; a stream this short may be one scan
_CHANCE_AGREEMENT = 0.5  # of the readings; a period that repeats no more of them shows no cycle
_NEARLY_AS_GOOD = 0.02  # of the readings, when periods are compared


@dataclass(frozen=True)
class Stream:
    """Single readings, in the order in which the meter went through its channels."""

    values: Array
    lines: Array
    clock: Clock | None
    units: list[Unit | None]
    unit_ids: Array  # for each reading, an index into `units`
    labels: list[str]  # of the channels; "" stands for a reading whose channel was lost
    channel_ids: Array | None  # for each reading, an index into `labels`; None if there are none


def into_scans(stream: Stream, notes: Notes) -> Scans:
    """Return the stream as scans. A scan has the line and the time of its first reading.

    A stream without channel labels gets channels that are called 1, 2 and so on.
    """
    if stream.channel_ids is None:
        grid = _grid_by_position(_quantity_codes(stream), stream.lines, notes)
        labels = [str(position + 1) for position in range(len(grid))]
    else:
        grid, labels = _grid_by_label(stream.channel_ids, stream.labels, stream.lines, notes)
    if not grid.size:
        raise Unreadable("no complete scan was found", int(stream.lines[0]))
    values = np.append(stream.values, np.nan)  # so that the index _LOST gives NaN
    channels = []
    first_readings = grid[0].copy()
    for label, readings in zip(labels, grid, strict=True):
        channel = Channel(label, label, None, values[readings])
        unit_ids = stream.unit_ids[readings]
        channels.append(in_one_unit(channel, stream.units, unit_ids, stream.lines[readings], notes))
        np.copyto(first_readings, readings, where=first_readings == _LOST)
    clock = stream.clock.rows(first_readings) if stream.clock else None
    is_named = stream.channel_ids is not None
    return Scans(channels, stream.lines[first_readings], clock, is_named)


def in_one_unit(
    channel: Channel, units: list[Unit | None], unit_ids: Array, lines: Array, notes: Notes
) -> Channel:
    """Return the channel in the unit that most of its readings have.

    `unit_ids` gives each reading's unit, as an index into `units`. A reading that cannot be
    converted becomes NaN, with a warning.
    """
    is_valid = np.abs(channel.values) < OVERFLOW
    counts = np.bincount(unit_ids[is_valid] if is_valid.any() else unit_ids)
    usual_unit = units[counts.argmax()]
    if usual_unit is None:
        return channel
    values = np.where(is_valid, channel.values, np.nan)
    for unit_id in np.flatnonzero(counts):
        if units[unit_id] != usual_unit:
            rows = unit_ids == unit_id
            values[rows] = usual_unit.from_unit(values[rows], units[unit_id] or Unit(""))
    rest = f"of {channel.name} without its usual unit, taken as missing"
    notes.count("foreign_unit", lines[is_valid & np.isnan(values)], "reading", rest, UNREADABLE)
    return replace(channel, unit=usual_unit, values=values)


def _grid_by_label(
    channel_ids: Array, labels: list[str], lines: Array, notes: Notes
) -> tuple[Array, list[str]]:
    """Return the grid for readings that name their channel, and the label of each of its rows.

    `channel_ids`, `labels` and `lines` are those of the Stream.
    """
    check_width(len(labels))
    readings = np.arange(len(channel_ids))
    if "" in labels:
        has_no_label = np.array([not label for label in labels])[channel_ids]
        rest = "without a channel skipped"
        notes.count("readings_without_channel", lines[has_no_label], "reading", rest, INCOMPLETE)
        readings = readings[~has_no_label]
        channel_ids = channel_ids[~has_no_label]
    if not len(readings):
        return np.empty((0, 0), dtype=int), []
    order = _scan_order(channel_ids[:_SAMPLE_FOR_ORDER], labels)
    positions = _positions_in(order, len(labels))[channel_ids]
    # A new scan begins wherever the position does not advance.
    scan_numbers = np.append(0, np.cumsum(positions[1:] <= positions[:-1]))
    scan_count = scan_numbers[-1] + 1
    most_entries = _MOST_ENTRIES_PER_READING * len(readings) + _ALWAYS_ALLOWED_ENTRIES
    if len(order) * scan_count > most_entries:
        raise Unreadable("the channel numbers follow no scan order", int(lines[0]))
    grid = np.full((len(order), scan_count), _LOST)
    grid[positions, scan_numbers] = readings
    short_scans = grid[:, (grid == _LOST).any(axis=0)]
    rest = "without a reading of every channel"
    notes.count("scans_lack_a_channel", lines[short_scans.max(axis=0)], "scan", rest, INCOMPLETE)
    return grid, [labels[channel_id] for channel_id in order]


def _scan_order(channel_ids: Array, labels: list[str]) -> tuple[int, ...]:
    """Return the channels in the order in which the meter scans them, as indices into `labels`.

    That is the order that needs the fewest scans. The rising order is tried, and so are those of
    the first three scans, because the very first may lack a reading.
    """
    labelled = [channel_id for channel_id, label in enumerate(labels) if label]
    rising = sorted(labelled, key=lambda channel_id: (len(labels[channel_id]), labels[channel_id]))
    orders = [tuple(rising)]
    for start in np.flatnonzero(channel_ids == channel_ids[0])[:3]:
        two_scans = channel_ids[start : start + 2 * len(rising)].tolist()
        order = tuple(dict.fromkeys(two_scans + rising))  # each channel where it first comes
        if order not in orders:
            orders.append(order)

    def scans_needed(order: tuple[int, ...]) -> int:
        positions = _positions_in(order, len(labels))[channel_ids]
        return 1 + int(np.count_nonzero(np.diff(positions) <= 0))

    return min(orders, key=scans_needed)


def _positions_in(order: tuple[int, ...], label_count: int) -> Array:
    """Return the position of each channel in a scan of this order, by the channel's index."""
    positions = np.zeros(label_count, dtype=np.int16)
    positions[list(order)] = np.arange(len(order))
    return positions


def _quantity_codes(stream: Stream) -> bytes:
    """Return one byte for each reading: the same for the same base unit, or else _NO_UNIT."""
    bases = list(dict.fromkeys(unit.base for unit in stream.units if unit))
    codes = [bases.index(unit.base) + 1 if unit else _NO_UNIT for unit in stream.units]
    return np.array(codes, np.uint8)[stream.unit_ids].tobytes()


def _grid_by_position(quantities: bytes, lines: Array, notes: Notes) -> Array:
    """Return the grid for readings that do not name their channel.

    A scan is a line, or else one cycle of the units. Only whole scans are kept, because in a short
    one nothing shows which reading was lost. `quantities` comes from `_quantity_codes`.
    """
    line_starts = np.flatnonzero(np.diff(lines, prepend=-1))
    line_lengths = np.diff(line_starts, append=len(lines))
    cycle = _cycle_of(quantities[:_SAMPLE_FOR_UNITS])
    scan_length = _length_of_a_scan_line(line_lengths[:_SAMPLE_LINES], len(cycle))
    if scan_length:
        starts = line_starts[line_lengths == scan_length]
    else:
        scan_length = len(cycle)
        starts = _starts_of_whole_cycles(quantities, cycle)
    grid = starts + np.arange(scan_length)[:, None]
    is_left_over = np.ones(len(quantities), dtype=bool)
    is_left_over[grid] = False
    notes.count("short_scans", lines[is_left_over], "reading", "of short scans skipped", INCOMPLETE)
    notes.detected.append(f"no channel numbers: {counted(scan_length, 'channel')} by position")
    return grid


def _length_of_a_scan_line(line_lengths: Array, cycle_length: int) -> int | None:
    """Return the usual number of readings on a line if each line is one scan, and else None.

    `line_lengths` counts the readings on each line, and `cycle_length` those after which the
    units repeat.
    """
    counts = Counter(line_lengths.tolist())
    usual_length = max(counts, key=lambda length: (counts[length], length))
    half_the_lines_agree = 2 * counts[usual_length] >= len(line_lengths)
    if len(line_lengths) == 1 or usual_length == 1 or not half_the_lines_agree:
        return None
    if cycle_length == 1:  # there is only one unit, so no cycle to go by
        is_one_scan = usual_length <= _MOST_CHANNELS
    else:
        is_one_scan = usual_length < _CYCLES_OF_A_BUFFER * cycle_length
    return usual_length if is_one_scan else None


def _cycle_of(quantities: bytes) -> bytes:
    """Return the quantity codes of one scan, such as those of volts, volts and degrees."""
    if len(set(quantities) - {_NO_UNIT}) < 2:
        return bytes([max(quantities)])
    codes = np.frombuffer(quantities, np.uint8)
    periods = range(2, min(len(codes) // 2, _MOST_CHANNELS) + 1)
    agreement = np.array([np.mean(codes[period:] == codes[:-period]) for period in periods])
    if len(codes) <= _LONGEST_SINGLE_SCAN and agreement.max(initial=0) <= _CHANCE_AGREEMENT:
        return quantities
    # Multiples of the period agree as well as it does, so the shortest good one is taken.
    period = periods[int(np.argmax(agreement >= agreement.max() - _NEARLY_AS_GOOD))]
    counts = Counter(quantities[start : start + period] for start in range(len(codes) - period + 1))
    first_scan = quantities[:period]
    if 2 * counts[first_scan] >= max(counts.values()):
        return first_scan
    # The first scan is itself damaged, so take the commonest cycle that starts as the log does.
    first_code = quantities.lstrip(bytes([_NO_UNIT]))[0]

    def merit(cycle: bytes) -> tuple[bool, int]:
        starts_as_the_log = cycle[0] == first_code and cycle[-1] != first_code
        return starts_as_the_log, counts[cycle]

    return max(counts, key=merit)


def _starts_of_whole_cycles(quantities: bytes, cycle: bytes) -> Array:
    """Return the index of the first reading of each scan whose quantities follow the cycle."""
    length = len(cycle)
    if length == 1 or quantities == cycle * (len(quantities) // length):
        return np.arange(0, len(quantities), length)
    # An overflow has no unit, so a reading without one fits in any position.
    expression = b"".join(b"[\\x%02x\\x00]" % code if code else b"." for code in cycle)
    matches = re.finditer(expression, quantities, re.S)
    starts = np.array([match.start() for match in matches], dtype=int)

    # A scan beside a short one may have borrowed a reading of the same quantity from it.
    padded = np.frombuffer(b"\xff" + quantities + b"\xff", np.uint8)  # no quantity has this code
    code_before = padded[starts]
    code_after = padded[starts + length + 1]
    has_gap_before = np.diff(starts, prepend=-length) > length
    has_gap_after = np.diff(starts, append=len(quantities)) > length
    ends_are_alike = cycle[0] == cycle[-1]
    may_borrow_before = ends_are_alike | np.isin(code_before, (cycle[0], _NO_UNIT))
    may_borrow_after = ends_are_alike | np.isin(code_after, (cycle[-1], _NO_UNIT))
    is_unsafe = (has_gap_before & may_borrow_before) | (has_gap_after & may_borrow_after)
    return starts[~is_unsafe]
