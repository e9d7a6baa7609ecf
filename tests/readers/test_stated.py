"""Whatever a layout states is followed, or refused with the cause, in every format."""

import io
from dataclasses import dataclass, field

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import smawire
from smawire.readers import read as reading
from smawire.readers.log import Channel, Scans, WrongLayout
from smawire.readers.read import parse_log
from smawire.readers.units import parse_unit
from smawire.settings.logs import Layout, Logs

ROWS = range(6)
# Each clock and each channel has its own values, so that the result shows which one was read.
SECONDS = np.array([0, 2, 4, 6, 8, 10.0])
MINUTES_S = 30 * SECONDS
DAYS_S = 86400 * np.arange(6.0)
EVENTS_S = DAYS_S + 3600 * np.array([0, -4, 1, -2, -1, -5])
TAPS = np.array([0.25, 0.5, 0.75, 1.5, 1.25, 1.125])
WIRE = np.array([21.5, 30.5, 44.25, 61.5, 80.5, 72.5])


@dataclass(frozen=True)
class KnownLog:
    """A file, and the truth about it that any reading of it is held to."""

    data: bytes
    facts: dict  # the parts of a layout that can have only this value
    stamps: dict  # seconds from the first row, by the name of the clock
    channels: dict  # values as written, by name
    counts: dict = field(default_factory=dict)  # as `stamps`, but in the unit that is stated
    first_line: int = 2


def table_rows():
    header = ["Day", "Count", "Taps", "Wire", "Event"]
    rows = [
        [
            f"2026-03-{10 + row} 00:00:00",
            3 * row,
            float(TAPS[row]),
            float(WIRE[row]),
            f"2026-03-{10 + row} {[15, 11, 16, 13, 14, 10][row]}:20:00",
        ]
        for row in ROWS
    ]
    return [header, *rows]


def as_text(rows, separator):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def as_workbook(rows):
    book = openpyxl.Workbook()
    book.active.title = "Scan"
    for row in rows:
        book.active.append(row)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


TEXT_FACTS = {"format": "table", "sheet": None, "header_line": 1, "decimal_mark": "point"}
TABLE_TRUTH = {
    "stamps": {"Day": DAYS_S, "Event": EVENTS_S},
    "counts": {"Count": 1.5 * SECONDS},
    "channels": {"Taps": TAPS, "Wire": WIRE},
}
KNOWN_LOGS = [
    KnownLog(
        as_text(table_rows(), ",").encode(), TEXT_FACTS | {"separator": "comma"}, **TABLE_TRUTH
    ),
    KnownLog(
        as_text(table_rows(), ";").replace(".", ",").encode("utf-16"),
        TEXT_FACTS | {"separator": "semicolon", "decimal_mark": "comma", "encoding": "utf-16"},
        **TABLE_TRUTH,
    ),
    KnownLog(
        as_workbook(table_rows()),
        TEXT_FACTS | {"sheet": "Scan", "separator": None, "encoding": None},
        **TABLE_TRUTH,
    ),
    KnownLog(
        "".join(
            f"09:0{row}:00,{TAPS[row]:+.4E}VDC,+{2 * row}.0SECS,101,"
            f"{WIRE[row]:+.4E}C,+{2 * row}.1SECS,103\n"
            for row in ROWS
        ).encode(),
        TEXT_FACTS | {"format": "strings", "separator": "comma", "header_line": "none"},
        stamps={"meter": SECONDS, "computer": MINUTES_S},
        channels={"101": TAPS, "103": WIRE},
        first_line=1,
    ),
    KnownLog(
        (
            "Count\tChannel\tValue\n"
            + "".join(
                f"{2 * row}\t101\t{TAPS[row]}\n{2 * row + 1}\t103\t{WIRE[row]}\n" for row in ROWS
            )
        ).encode(),
        TEXT_FACTS | {"separator": "tab"},
        stamps={},
        counts={"Count": SECONDS},
        channels={"101": TAPS, "103": WIRE},
    ),
]
NAMES = ["Taps", "Wire", "101", "103", "Nowhere"]
CHOICES = {
    "format": ["table", "strings", "xml"],
    "encoding": ["utf-8", "utf-16", "cp932"],
    "sheet": ["Scan", "Other"],
    "separator": ["comma", "semicolon", "tab", "bar"],
    "decimal_mark": ["point", "comma"],
    "header_line": [1, 3, "none"],
    "first_line": [4, 99],
    "clock": ["Day", "Event", "Count", "meter", "computer", "Nowhere", "none"],
    "clock_unit": ["s", "min"],
    "scan_interval_s": [2, 7],
    "channel_column": ["Channel", "Nowhere"],
    "value_column": ["Value", "Nowhere"],
    "skip": [[name] for name in NAMES],
    "units": [{name: "mA"} for name in NAMES],
}
layouts = st.lists(st.sampled_from(list(CHOICES)), min_size=1, max_size=3, unique=True).flatmap(
    lambda parts: st.fixed_dictionaries({part: st.sampled_from(CHOICES[part]) for part in parts})
)


def read(data, **layout):
    return parse_log(data, Logs(layouts={"*": layout}))


def assert_followed_or_refused(known, layout):
    try:
        log = read(known.data, **layout)
    except WrongLayout as refusal:
        assert any(f"{part}: " in str(refusal) for part in layout)
        assert ", but " in str(refusal)
        return
    if layout.get("format", known.facts["format"]) != known.facts["format"]:
        assert log.layout.format == layout["format"]
        return  # some files can be read in either format, with other channels
    if layout.get("header_line") == "none" and known.facts["header_line"] != "none":
        assert not {"Taps", "Wire"} & {channel.name for channel in log.channels}
        return
    for part in layout.keys() & known.facts.keys():
        assert layout[part] == known.facts[part]
    assert_channels_follow(known, layout, log)
    assert_time_follows(known, layout, log)


def assert_channels_follow(known, layout, log):
    channels = {channel.name: channel for channel in log.channels}
    assert log.lines.min() >= layout.get("first_line", known.first_line)
    for name in layout.get("skip", []):
        assert name in known.channels and name not in channels
    for name in layout.get("units", {}):
        assert name in layout.get("skip", []) or channels[name].unit == parse_unit("mA")
    for part in ("channel_column", "value_column"):
        assert part not in layout or known.data.startswith(b"Count\tChannel")
        assert layout.get(part) != "Nowhere"
    for name in known.channels.keys() - set(layout.get("skip", [])):
        assert_allclose(channels[name].values, known.channels[name][-len(log.lines) :])


def assert_time_follows(known, layout, log):
    unit_s = {"s": 1, "min": 60}[layout.get("clock_unit", "s")]
    clocks = {name: counts * unit_s for name, counts in known.counts.items()}
    if unit_s == 1:
        clocks |= known.stamps
    clocks["none"] = np.arange(6) * layout.get("scan_interval_s", 1)
    allowed = [clocks[layout["clock"]]] if "clock" in layout else clocks.values()
    steps_s = np.diff(log.time_s)
    assert any(np.allclose(steps_s, np.diff(clock)[-len(steps_s) :]) for clock in allowed)
    if "scan_interval_s" in layout:
        assert_allclose(steps_s, layout["scan_interval_s"])


def test_every_part_of_a_layout_is_tried_here():
    assert list(CHOICES) == list(Layout.model_fields)


@pytest.mark.parametrize("part", CHOICES)
def test_each_part_alone_is_followed_or_refused(part):
    for known in KNOWN_LOGS:
        for choice in CHOICES[part]:
            assert_followed_or_refused(known, {part: choice})


@pytest.mark.slow
@settings(max_examples=200)
@given(st.sampled_from(KNOWN_LOGS), layouts)
def test_any_few_parts_together_are_followed_or_refused(known, layout):
    assert_followed_or_refused(known, layout)


@pytest.mark.parametrize("known", KNOWN_LOGS, ids=range(len(KNOWN_LOGS)))
def test_a_layout_that_is_true_is_never_refused(known):
    facts = {part: value for part, value in known.facts.items() if value}
    for clock, seconds in (known.stamps | known.counts).items():
        assert_allclose(read(known.data, clock=clock, **facts).time_s, seconds)


@pytest.mark.parametrize("part", [part for part in CHOICES if part != "scan_interval_s"])
def test_a_new_format_that_ignores_a_part_is_refused(monkeypatch, part):
    class Careless:
        def guess(self, text, stated, notes):
            return Layout(), text.split()

        def read(self, words, layout, notes):
            values = np.array([float(word) for word in words])
            return Scans([Channel("x", "x", None, values)], np.arange(len(values)) + 1, None)

    monkeypatch.setattr(reading, "FORMATS", {"careless": Careless()})
    choice = "utf-16" if part == "encoding" else CHOICES[part][0]
    with pytest.raises(WrongLayout, match=f"{part}: "):
        read(b"1\n2\n3\n4\n5\n", **{part: choice})


@pytest.mark.parametrize(
    ("text", "layout", "cause"),
    [
        ("Time,T\n0,1\n7,2\n1,3\n8,4\n2,5\n", {"clock": "Time"}, "Time goes back and forth"),
        ("Time,T\n5,1\n5,2\n5,3\n", {"clock": "Time"}, "holds no times that change"),
        ("Time,T\n0,1\n2,2\n", {"scan_interval_s": 5}, "2 s apart.*clock: none"),
        ("Time,T\n09:00:00,1\n09:00:02,2\n", {"clock_unit": "ms"}, "not a count in that unit"),
        ("Time,T\n09:00:00,1\n09:00:02,2\n", {"units": {"Time": "ms"}}, "is the clock"),
        ("Time;T\n0;1.5\n2;2.5\n", {"decimal_mark": "comma"}, "have a decimal point"),
        ("Time,T\n0,1\n2,2\n", {"sheet": "Scan"}, "text file"),
        ("Time,T\n0,1\n2,2\n", {"skip": ["T"]}, "leaves no channel"),
    ],
)
def test_a_refusal_gives_the_cause(text, layout, cause):
    with pytest.raises(WrongLayout, match=cause):
        read(text.encode(), **layout)


def test_a_stated_date_is_completed_by_the_time_beside_it():
    log = read(b"Date,Time,T\n14.03.2026,23:59:58,20\n15.03.2026,00:00:03,21\n", clock="Date")
    assert log.time_s.tolist() == [0, 5]


@pytest.mark.parametrize(
    ("text", "skip"),
    [
        ("09:00:00,7.5,1.5,20\n09:00:02,8.5,1.6,21\n", ["column 2"]),
        ("09:00:00,7.5,1.5,20\n09:00:02,8.5,1.6,21\n", 2),
        ("7.5ADC,1.5VDC,20C\n8.5ADC,1.6VDC,21C\n", ["column 1"]),
    ],
)
def test_channels_without_names_are_numbered_without_the_skipped_one(text, skip):
    log = read(text.encode(), skip=skip)
    first_values = {channel.name: channel.values[0] for channel in log.channels}
    assert first_values == {"1": 1.5, "2": 20}


def test_a_skipped_column_is_not_taken_for_the_clock():
    log = read(b"Elapsed,Time,T\n0,0,20\n500,2,21\n", skip=["Elapsed"])
    assert log.time_s.tolist() == [0, 2]


def test_the_settings_for_all_logs_are_not_refused_by_a_log_that_does_not_need_them(tmp_path):
    (tmp_path / "log.csv").write_text("Time,T\n0,1.5\n2,2.5\n")
    frame = smawire.read_log(
        tmp_path / "log.csv", decimal_mark="comma", sheet="a", scan_interval_s=9
    )
    assert frame.to_numpy().tolist() == [[0, 1.5], [2, 2.5]]
