"""One known log, in random combinations of the layouts that other labs' instruments write."""

from datetime import datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from smawire.readers.log import Unreadable
from smawire.readers.read import parse_log
from smawire.settings.logs import Logs
from support import read

TIMES = [0, 1.5, 3, 4.5, 6, 7.5, 9]
VOLTS = [-1.25, 0.5, 1.75, 1.5, -0.25, 2.25, 2.5]
CELSIUS = [21.5, 25.25, 40.5, 61.75, 80.25, 95.5, 99.75]
KNOWN = list(zip(TIMES, VOLTS, CELSIUS, strict=True))
MOMENTS = [datetime(2026, 3, 14, 23, 59, 55, 250_000) + timedelta(seconds=s) for s in TIMES]
NOTES = ["加热", "нагрев", "تسخين", "door open", '"two\nlines"', '"a; b, c"', ""]

# A column is its name, its unit, its statistic and its cells.
STAMP = ("Date&Time", "TS", "", [f"{m:%Y/%m/%d %H:%M:%S}" for m in MOMENTS])
MILLISECONDS = ("Milliseconds", "", "", [m.microsecond // 1000 for m in MOMENTS])
CLOCKS = [
    [("Time", "s", "", TIMES)],
    [("t_wire", "", "", TIMES), ("t_volt", "", "", [t + 0.1 for t in TIMES])],
    [STAMP, MILLISECONDS],
    [STAMP, MILLISECONDS, ("Relative time", "", "", TIMES)],
    [("TIMESTAMP", "TS", "", [f"{m:%Y-%m-%d %H:%M:%S.%f}" for m in MOMENTS])],
    [("Time", "s", "", [f"{46095.375 + t / 86400:.10f}" for t in TIMES])],
]


def in_fahrenheit(celsius):
    return round(1.8 * celsius + 32, 4)


@st.composite
def tables(draw):
    """Return the lines of the known log as a table."""
    number = draw(st.sampled_from(["{}".format, lambda x: f"{'-' if x < 0 else '+'}{abs(x):8}"]))
    degrees, scale = draw(st.sampled_from([("Deg C", float), ("Deg F", in_fahrenheit)]))
    columns = [
        *draw(
            st.sampled_from(
                [[], [("Number", "NO.", "", range(1, 8))], [("RECORD", "RN", "", range(7))]]
            )
        ),
        *draw(st.sampled_from(CLOCKS)),
        ("volt", "mV", "Min", [number(1000 * v) for v in VOLTS]),
        ("wire", degrees, "Avg", [number(scale(c)) for c in CELSIUS]),
    ]
    if draw(st.booleans()):
        notes = draw(st.lists(st.sampled_from(NOTES), min_size=7, max_size=7))
        columns.insert(draw(st.integers(len(columns) - 2, len(columns))), ("Note", "", "", notes))
    names, units, statistics, cells = zip(*columns, strict=True)
    names_with_units = [
        f"{name} ({unit})" if unit not in ("", "TS", "RN", "NO.") else name
        for name, unit in zip(names, units, strict=True)
    ]
    header = draw(st.sampled_from([[names_with_units], [names, units], [names, units, statistics]]))
    title = draw(st.sampled_from([[], [["TOA5", "bench", "CR300"]], [["Count", "7"]]]))
    separator = draw(st.sampled_from(",;\t"))
    return [separator.join(map(str, row)) for row in [*title, *header, *zip(*cells, strict=True)]]


@st.composite
def printed(draw):
    """Return the lines of the known log as a script or a serial monitor prints them."""
    stamp = draw(
        st.sampled_from(["{:%H:%M:%S.%f} -> ", "[{:%Y-%m-%d %H:%M:%S.%f}] ", "{:%H:%M:%S.%f}\t"])
    )
    values = draw(
        st.sampled_from(
            [
                "{1},{2}",
                "{1};{2}",
                "V={1} T={2}",
                "t={0}, V={1}V, T={2}C",
                "volt: {1}\twire: {2}",
                "{1:+.4E}VDC,DELTA+0.000SECS,101INTCHAN,{2:+.4E}C,DELTA+0.200SECS,103INTCHAN",
                "{1:+.4E}VDC,+0.000SECS,101INTCHAN,{2:+.4E}C,+0.200SECS,103INTCHAN",
            ]
        )
    )
    flow = draw(st.sampled_from(["", "\x13\x11"]))
    return [
        flow + stamp.format(m) + values.format(*row) for m, row in zip(MOMENTS, KNOWN, strict=True)
    ]


@pytest.mark.slow
@settings(max_examples=300)
@given(
    st.one_of(tables(), printed()),
    st.sampled_from(["\n", "\r\n"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_any_combination_reads_back_as_the_known_log(lines, end, encoding):
    values, warnings = read(end.join([*lines, ""]).encode(encoding))
    assert_allclose(values, KNOWN, atol=1e-3)
    has_days_under_a_header_of_seconds = "46095" in lines[-1]
    if has_days_under_a_header_of_seconds:
        assert "read as days" in warnings
    else:
        assert not warnings


def test_a_buffer_with_two_values_a_row_has_a_unit_for_each():
    text = "Index,Reading,Unit,Value,Unit,Relative Time\n"
    text += "1,2,Milliamp DC,1.5,Volt DC,0\n2,0.3,Amp DC,2.5,Volt DC,1\n"
    assert_allclose(read(text)[0], [[0, 0.002, 1.5], [1, 0.3, 2.5]])


def test_the_front_terminals_are_one_channel():
    text = "Reading,Unit,Channel,Time\n0.25,Volt DC,None,0\n0.5,Volt DC,None,2\n"
    assert_allclose(read(text)[0], [[0, 0.25], [2, 0.5]])


def test_repeated_stamps_are_spread_without_moving_the_good_ones_or_swallowing_a_pause():
    text = "Time,T\n" + "".join(
        f"09:{minute:02}:00,{row}\n" for row, minute in enumerate([0, 0, 1, 1, 2, 2, 10, 10, 11])
    )
    assert read(text)[0][:, 0].tolist() == [0, 30, 60, 90, 120, 150, 600, 630, 660]


@pytest.mark.parametrize(
    ("counts", "warned"),
    [
        (
            [0, 2000, 4000, 6000, 8000],
            "8000 s and Stamp spans 8 s; Stamp is used",
        ),
        ([0, 7, 1, 8, 2], "goes back and forth"),
    ],
)
def test_a_clock_that_disagrees_or_goes_back_and_forth_is_named_and_the_stamp_is_used(
    counts, warned
):
    values, warnings = read(
        "Stamp,Elapsed,T\n"
        + "".join(f"09:00:0{2 * row},{count},20\n" for row, count in enumerate(counts))
    )
    assert values[:, 0].tolist() == [0, 2, 4, 6, 8] and warned in warnings


@pytest.mark.parametrize("delta", ["", "DELTA"])
def test_a_meters_clock_that_restarts_in_every_scan_is_no_clock(delta):
    text = "".join(
        f"+{v}.0E+00VDC,{delta}+0.000SECS,101,+2.1E+01C,{delta}+0.200SECS,103\n" for v in range(4)
    )
    assert not parse_log(text.encode(), Logs()).timed
    assert read(text, scan_interval_s=5)[0][:, 0].tolist() == [0, 5, 10, 15]


def test_a_note_of_two_lines_leaves_the_later_lines_their_numbers():
    log = parse_log(b'Time (s),Note,T\n0,,20\n2,"door\nopen",21\n4,,22\n', Logs())
    assert log.lines.tolist() == [2, 3, 5]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "Time (s),0,2,4,6\nU (V),1.0,1.1,1.2,1.3\nT (C),20.5,21.5,22.5,23.5\n",
            "each scan seems to be a column",
        ),
        (
            "time,0,2.5,5,7.5\nvolts,1.0,1.1,1.2,1.3\nwire,20.5,21.5,22.5,23.5\n",
            "each scan seems to be a column",
        ),
        ("Time (s),T (C)\n0,9.9E37\n2,9.9E37\n4,9.9E37\n", "every reading is missing"),
    ],
)
def test_what_is_no_log_is_refused_with_its_cause(text, cause):
    with pytest.raises(Unreadable, match=cause):
        read(text)
