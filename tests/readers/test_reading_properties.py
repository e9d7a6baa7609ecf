"""A log written in any supported form reads back the same; anything else fails cleanly."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from smawire.readers.log import Unreadable
from smawire.readers.read import parse_log
from smawire.settings.logs import Logs
from support import read

scans = st.lists(
    st.tuples(
        st.integers(-9999, 9999).map(lambda n: n / 1000),
        st.integers(100, 15000).map(lambda n: n / 100),
    ),
    min_size=3,
    max_size=25,
)
encodings = st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
line_ends = st.sampled_from(["\n", "\r\n", "\r"])
CLOCKS = [None, "%Y-%m-%dT%H:%M:%S", "%d.%m.%Y %H:%M:%S", "%m/%d/%Y %I:%M:%S %p", "%H:%M:%S"]


def expected(rows):
    return [[2 * index, *row] for index, row in enumerate(rows)]


@st.composite
def tables(draw):
    """Return some scans, and the bytes of a table that holds them."""
    rows = draw(scans)
    separator, mark = draw(st.sampled_from([",.", ";.", ";,", "\t.", "\t,", "|."]))
    clock = draw(st.sampled_from(CLOCKS))
    number = draw(st.sampled_from(["{:.4f}", "{:+.6E}"]))
    volts, scale = draw(st.sampled_from([("V", 1), ("mV", 1000)]))
    degrees, offset = draw(st.sampled_from([("°C", 0), ("degC", 0), ("K", 273.15)]))
    case = draw(st.sampled_from([str, str.upper, str.lower]))
    header = draw(
        st.sampled_from(
            [
                [["Time", f"Chn 101 ({volts})", f"Chn 103 [{degrees}]"]],
                [["Time", "wire", "tc"], ["", volts, degrees]],
            ]
        )
    )
    lines = draw(
        st.sampled_from([[], [["Run 12 of 30"], []], [["Operator", "lab"], ["NPLC", "1"]]])
    )
    lines = lines + [list(map(case, row)) for row in header]
    for index, (volt, celsius) in enumerate(rows):
        moment = datetime(2024, 2, 1, 23, 59, 50) + timedelta(seconds=2 * index)
        values = [number.format(x).replace(".", mark) for x in (volt * scale, celsius + offset)]
        lines.append([moment.strftime(clock) if clock else str(2 * index), *values])
    lines.insert(draw(st.integers(0, len(lines))), [])
    cell = draw(st.sampled_from(["{}", '"{}"', " {}"]))
    trailing = draw(st.sampled_from(["", separator]))
    text = [separator.join(map(cell.format, line)) + trailing for line in lines]
    return rows, draw(line_ends).join(text + [""] * draw(st.integers(0, 2))).encode(draw(encodings))


@st.composite
def reading_strings(draw):
    """Return some scans, and the bytes of the reading strings that hold them."""
    rows = draw(scans)
    count = draw(st.sampled_from(["", "+{:05d}RDNG#", "+{:05d}RDNG"]))
    channel = draw(st.sampled_from(["", "{}", "{}INTCHAN"]))
    limits = draw(st.sampled_from(["", "0000LIMITS"]))
    comma = draw(st.sampled_from([",", ", "]))
    degree = draw(st.sampled_from(["", "\x13", "_", "°"]))
    start = draw(st.sampled_from([0, 99_990, 86_390]))
    readings = []
    on_real_time = draw(st.booleans())
    for index, row in enumerate(rows):
        for place, unit in enumerate(["VDC", f"{degree}C"]):
            seconds = start + 2 * index + place / 10
            time = f"{seconds % 100_000:+.3f}SECS"
            if on_real_time:
                moment = datetime(2024, 2, 29) + timedelta(seconds=seconds)
                time = f"{moment:%H:%M:%S}.{place}0{comma}{moment:%d-%b-%Y}"
            elements = [
                f"{row[place]:+.8E}{unit}",
                time,
                count.format(len(readings)),
                channel.format(101 + place),
                limits,
            ]
            readings.append(comma.join(filter(None, elements)))
    per_line = draw(st.sampled_from([1, 2, len(readings)]))
    lines = [comma.join(readings[at : at + per_line]) for at in range(0, len(readings), per_line)]
    return rows, draw(line_ends).join(lines + [""] * draw(st.integers(0, 1))).encode(
        draw(encodings)
    )


@settings(max_examples=50)
@given(st.one_of(tables(), reading_strings()))
def test_any_form_reads_back_the_same_with_no_warning(written):
    rows, data = written
    values, warnings = read(data)
    assert_allclose(values, expected(rows), atol=1e-6)
    assert not warnings


@settings(max_examples=50)
@given(st.one_of(tables(), reading_strings()))
def test_the_printed_layout_of_any_form_can_be_pasted_back(written):
    rows, data = written
    printed = parse_log(data, Logs()).layout.parts()
    values, _ = read(data, layouts={"*": printed})
    assert_allclose(values, expected(rows), atol=1e-6)


@st.composite
def damaged(draw):
    """Return a log in which a few stretches of bytes are replaced by random ones."""
    data = bytearray(draw(st.one_of(tables(), reading_strings()))[1])
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(data)))
        data[at : at + draw(st.integers(0, 40))] = draw(st.binary(max_size=4))
    return bytes(data)


@pytest.mark.slow
@settings(max_examples=300)
@given(st.one_of(st.binary(), st.text('0123456789.,;:+-E"\t\n VDCSt#').map(str.encode), damaged()))
def test_arbitrary_bytes_give_readings_or_a_clean_error(data):
    try:
        values, _ = read(data)
    except Unreadable as error:
        assert str(error)
    else:
        assert values[0, 0] == 0
        assert np.all(np.diff(values[:, 0]) >= 0)
        assert not np.isinf(values).any()
