"""The habits of other loggers are read rightly with nothing stated, or else get a warning."""

import json
import re

import numpy as np
import pytest
import yaml
from numpy.testing import assert_allclose

from smawire.output.log_table import columns_of
from smawire.readers.read import parse_log
from smawire.settings.logs import Logs
from support import SHARED, needs_shared

NAN = np.nan
SECONDS = [0, 2, 4, 6, 8, 10]
VOLTS = [0.25, 0.5, 0.75, 1.0, 1.25, 1.0]
CELSIUS = [21.5, 30, 44.25, 61, 80.5, 72]
HOURS_OF_MAXIMUM = [15, 11, 16, 13, 14, 10]


def written(scan_template, header=""):
    """Return the known log as text, with each scan filled into the template."""
    scans = [
        scan_template.format(
            stamp=f"09:00:{seconds:02}",
            day=f"2026-03-{10 + seconds // 2}",
            hour=hour,
            s=seconds,
            later_s=seconds + 0.4,
            v=volts,
            mv=1000 * volts,
            c=celsius,
            f=round(1.8 * celsius + 32, 3),
        )
        for seconds, volts, celsius, hour in zip(
            SECONDS, VOLTS, CELSIUS, HOURS_OF_MAXIMUM, strict=True
        )
    ]
    return header + "".join(scans)


def read(text, **layout):
    return parse_log(text.encode(), Logs(layouts={"*": layout}))


def assert_columns(log, expected):
    columns = columns_of(log)
    assert list(columns) == list(expected)
    assert_allclose(list(columns.values()), list(expected.values()), atol=1e-6)


def warning_kinds(log):
    return [warning.kind for warning in log.notes.warnings]


def read_with_pasted_lines(text):
    """Return the log as it is read once the lines of its only warning are in params.yaml."""
    (warning,) = read(text).notes.warnings
    layouts = yaml.safe_load(re.search("`(.*)`", warning.text)[1])
    return parse_log(text.encode(), Logs(layouts=layouts))


@pytest.mark.parametrize(
    ("scan", "header", "names"),
    [
        pytest.param(
            "{stamp}.250 -> Tap voltage:  {mv} mV\n{stamp}.250 -> Wire:  {c} C\n{stamp}.250 -> \n",
            "",
            ("Tap voltage (V)", "Wire (C)"),
            id="serial monitor with a line for each quantity",
        ),
        pytest.param(
            "Time = {s}000 ms\r\nU = {v} volts\r\nT = {f} *F\r\n-----\r\n",
            "Starting\r\nBaud rate: 9600\r\n",
            ("U (V)", "T (C)"),
            id="the time on a line of its own",
        ),
        pytest.param(
            "2026-03-14 {stamp}\nU: {v} V\nT: {c}°C {f}°F\n",
            "",
            ("U (V)", "T (C)"),
            id="a stamp above each scan",
        ),
        pytest.param(
            "{stamp} Taps: {mv} mV Wire: {c} deg C\n",
            "",
            ("Taps (V)", "Wire (C)"),
            id="a unit just before the next name",
        ),
        pytest.param(
            "Time,{stamp},Volts,{v},Wire,{c},Mark,step\n",
            "",
            ("Volts (V)", "Wire"),
            id="each name in a cell before its value",
        ),
        pytest.param(
            "{s};Taps;{mv};mV;Wire;{f};F\n",
            "",
            ("Taps (V)", "Wire (C)"),
            id="a name, a value and a unit",
        ),
        pytest.param(
            "{stamp},101,{v},103,{c}\n", "", ("101", "103"), id="a channel number before each value"
        ),
        pytest.param(
            "{stamp},OK,{mv},mV,{f},degF\n",
            "",
            ("1 (V)", "2 (C)"),
            id="units after the values are no names",
        ),
        pytest.param(
            "{s}\t{v}\t{later_s}\t{c}\n",
            "t_taps\tV_taps\tt_wire\tT_wire\n",
            ("V_taps", "T_wire"),
            id="a small t for each channel's time",
        ),
        pytest.param(
            "{v},{s},{c},{later_s}\n", "U1,t1,T2,t2\n", ("U1", "T2"), id="t2 after its T2"
        ),
        pytest.param(
            "{mv:+.4f}E-03NVDC,+{s}.5secs,01INTCHAN,{c:+.4E}NC,+{s}.7secs,02INTCHAN\n",
            "",
            ("1 (V)", "2 (C)"),
            id="a status letter before the unit",
        ),
        pytest.param(
            "2026/03/14 {stamp}\t{mv}\t{f}\n",
            "Ch\t0001\t0002\nTag\ttaps\t\nUnit\tmV\t°F\nKind\tInst\tInst\nSampling Data\n",
            ("0001 taps (V)", "0002 (C)"),
            id="labelled rows for channel, tag and unit",
        ),
        pytest.param(
            "{s},{mv},{c}\n",
            "Channel,CH1,CH2\nUnit,mV,degC\nRange,1V,100C\nTime,,\n",
            ("CH1 (V)", "CH2 (C)"),
            id="labelled rows above the name of the clock",
        ),
        pytest.param(
            "{s},{mv},{c}\n",
            "CH,1,2\nMode,Voltage,Tc\nTime,taps [mV],wire [C]\n",
            ("taps (V)", "wire (C)"),
            id="an ordinary header under labelled rows",
        ),
        pytest.param("2026-03-14 {stamp} -0500 {v} {c}\n", "", ("1", "2"), id="a time zone"),
        pytest.param("{stamp},4W,{v},{c}\n", "", ("1", "2"), id="a mode that looks like watts"),
        pytest.param(
            "{stamp} UTC REMOTE AUTO {v} VDC {c} degC\n",
            "",
            ("1 (V)", "2 (C)"),
            id="more words than values between blanks",
        ),
        pytest.param(
            "2026-01-01 08:00:00,2026-03-14 {stamp},{v},{c}\n",
            "Start,Stamp,U,T\n",
            ("U", "T"),
            id="a stamp that never changes before the real one",
        ),
    ],
)
def test_each_habit_gives_the_known_log_with_no_warning(scan, header, names):
    log = read(written(scan, header))
    assert_columns(log, {"time_s": SECONDS, names[0]: VOLTS, names[1]: CELSIUS})
    assert not log.notes.warnings


def test_a_lost_line_leaves_its_reading_missing_and_shifts_no_other():
    lines = written("{stamp} U: {v}\n{stamp} T: {c}\n").splitlines(keepends=True)
    del lines[4]
    volts = [0.25, 0.5, NAN, 1.0, 1.25, 1.0]
    assert_columns(read("".join(lines)), {"time_s": SECONDS, "U": volts, "T": CELSIUS})


def test_a_capture_that_starts_in_mid_scan_keeps_each_scan_together():
    text = written("U: {v}\nI: 0.1\nT: {c}\n\n", header="I: 0.1\nT: 19\n\n")
    columns = columns_of(read(text))
    assert_allclose([columns["U"], columns["T"]], [[NAN, *VOLTS], [19, *CELSIUS]])


def test_a_named_value_that_is_cut_short_is_dropped():
    log = read(written("U: {v:.2f}\nT: {c:.2f}\n") + "U: 1.00\nT: 7")
    assert np.isnan(columns_of(log)["T"][-1])
    assert warning_kinds(log) == ["cut_line"]


def test_one_name_for_two_quantities_gives_two_channels():
    log = read(written("{stamp} Wire: {v} V\n{stamp} Wire: {c} C\n"))
    assert_columns(log, {"time_s": SECONDS, "Wire (V)": VOLTS, "Wire (C)": CELSIUS})


def test_settings_under_a_table_are_not_taken_for_named_values():
    footer = "".join(f"Setting {letter}: 5\n" for letter in "abcdef")
    log = read(written("{s},{v},{c}\n", header="Time,U,T\n") + footer)
    assert_columns(log, {"time_s": SECONDS, "U": VOLTS, "T": CELSIUS})


def test_a_value_under_another_name_is_taken_as_missing():
    text = written("{stamp},Volts,{v},Wire,{c}\n").replace("Volts,0.75", "Ohms,0.75")
    log = read(text)
    assert np.isnan(columns_of(log)["Volts (V)"]).tolist() == [s == 4 for s in SECONDS]
    assert warning_kinds(log) == ["other_name"]


def test_a_name_in_another_letter_case_is_the_same_name():
    log = read(written("{stamp},Volts,{v},Wire,{c}\n").replace("Volts,0.75", "VOLTS,0.75"))
    assert_columns(log, {"time_s": SECONDS, "Volts (V)": VOLTS, "Wire": CELSIUS})


def test_the_minimum_and_maximum_of_a_channel_are_told_apart_under_merged_cells():
    header = ",Ch.,CH01,,CH02,\n,Unit,mV,,°C,\nDate,Time,MIN,MAX,MIN,MAX\n"
    log = read(written("2026/03/14,{stamp},0,{mv},0,{c}\n", header))
    zeros = [0] * 6
    assert_columns(
        log,
        {
            "time_s": SECONDS,
            "CH01 MIN (V)": zeros,
            "CH01 MAX (V)": VOLTS,
            "CH02 MIN (C)": zeros,
            "CH02 MAX (C)": CELSIUS,
        },
    )


@pytest.mark.parametrize("status", ["O", "U", "Z"])
def test_a_reading_whose_status_is_not_valid_is_missing(status):
    log = read(f"+1.0E+00NVDC,+0.0SECS\n+2.0E+00{status}VDC,+2.0SECS\n+3.0E+00NVDC,+4.0SECS\n")
    assert_allclose(log.channels[0].values, [1, NAN, 3])


def test_a_reading_that_is_relative_to_a_reference_gets_a_warning():
    assert warning_kinds(read(written("{v:+.4E}RVDC,+{s}.0SECS\n"))) == ["relative_readings"]


@pytest.mark.parametrize(
    ("scan", "header"),
    [
        ("{day} 00:00:00,{c},{day} {hour}:20:00\n", "TIMESTAMP,Wire,Wire_TMx\n"),
        ("{day} {hour}:20:00,{day} 00:00:00,{c}\n", "Wire_TMx,TIMESTAMP,Wire\n"),
        ("{day},{c},{hour}:20\n", "Day,Wire,Hottest at\n"),
    ],
)
def test_a_row_for_each_day_is_timed_by_its_date_and_not_by_an_event_in_it(scan, header):
    days_s = [86400 * day for day in range(6)]
    assert_columns(read(written(scan, header)), {"time_s": days_s, "Wire": CELSIUS})


def test_a_change_to_summer_time_in_the_zone_column_is_no_pause():
    text = "2026-03-29 01:59:58 +0100 1.5 20\n2026-03-29 03:00:03 +0200 1.6 21\n"
    assert_columns(read(text), {"time_s": [0, 5], "1": [1.5, 1.6], "2": [20, 21]})


def test_a_unit_makes_a_channel_of_a_column_that_looks_like_a_time_zone():
    log = read(written("{stamp} +0100 {c}\n"), units={"column 2": "mV"})
    assert_columns(log, {"time_s": SECONDS, "1 (V)": [0.1] * 6, "2": CELSIUS})


@pytest.mark.parametrize("label", ["None", "3", "10V"])
def test_a_constant_that_may_be_a_mode_gets_lines_that_skip_it(label):
    log = read_with_pasted_lines(written("{stamp}," + label + ",{v},{c}\n"))
    assert_columns(log, {"time_s": SECONDS, "1": VOLTS, "2": CELSIUS})
    assert not log.notes.warnings


READING_AND_CONVERSION = written(
    "{s},101,PT100,{v},{c}\n{later_s},105,none,{mv},False\n", "Zeit,Ort,Art,Roh,Umgerechnet\n"
)


def test_of_a_reading_and_its_conversion_the_first_is_taken():
    millivolts = [1000 * volts for volts in VOLTS]
    assert_columns(
        read(READING_AND_CONVERSION), {"time_s": SECONDS, "101": VOLTS, "105": millivolts}
    )


def test_a_row_of_dashes_under_the_header_does_not_hide_the_channel_column():
    text = READING_AND_CONVERSION.replace("\n", "\n-,-,,-,\n", 1)
    assert [channel.name for channel in read(text).channels] == ["101", "105"]


def test_the_warning_for_a_conversion_names_it_and_its_lines_settle_it():
    (warning,) = read(READING_AND_CONVERSION).notes.warnings
    assert "Umgerechnet are not used" in warning.text
    assert not read_with_pasted_lines(READING_AND_CONVERSION).notes.warnings


def test_labels_that_only_may_be_channels_get_lines_that_read_them_so():
    text = written("{s},wire,{c},{f}\n{later_s},taps,{v},{mv}\n", "Time,What,Raw,Scaled\n")
    assert_columns(
        read_with_pasted_lines(text), {"time_s": SECONDS, "wire": CELSIUS, "taps": VOLTS}
    )


def test_each_small_t_is_a_time_even_where_its_values_could_be_temperatures():
    log = read(written("1{s:02},{v},1{s:02}.4,{c}\n", "t_taps,V_taps,t_wire,T_wire\n"))
    assert_columns(log, {"time_s": SECONDS, "V_taps": VOLTS, "T_wire": CELSIUS})


def test_small_t_in_celsius_beside_capital_t_in_kelvin_is_no_clock():
    rows = "".join(f"{20 + 2 * row},{293.15 + 2 * row}\n" for row in range(6))
    assert not read("t_wire,T_wire\n" + rows).timed


@pytest.mark.parametrize("has_counter", [True, False])
@pytest.mark.parametrize("start_c", [22, 60])
def test_a_wire_that_warms_is_not_taken_for_the_clock(start_c, has_counter):
    celsius = (100 - (100 - start_c) * np.exp(-np.arange(20) / 25)).round(2)
    rows = [f"{value},1.2{row % 3}\n" for row, value in enumerate(celsius)]
    if has_counter:
        rows = [f"{500 + number},{row}" for number, row in enumerate(rows)]
    assert_allclose(read("".join(rows)).channels[0].values, celsius)


def test_an_even_rise_from_room_temperature_beside_a_counter_is_a_channel():
    log = read("".join(f"{row},{21.5 + row / 2},1.2{row % 3}\n" for row in range(9)))
    assert log.channels[0].values[-1] == 25.5


@pytest.mark.parametrize("first_column", ["{row}", "{warm}"])
def test_an_unnamed_clock_that_may_be_something_else_gets_lines_that_settle_it(first_column):
    rows = [
        first_column.format(row=row, warm=50 + row / 2) + f",1.2{row % 3}\n" for row in range(9)
    ]
    assert warning_kinds(read("".join(rows))) == ["unnamed_clock"]
    assert not read_with_pasted_lines("".join(rows)).notes.warnings


def test_a_stated_interval_times_the_scans_that_a_counter_numbers():
    rows = [f"{500 + number},{celsius}\n" for number, celsius in enumerate(CELSIUS)]
    assert_columns(read("".join(rows), scan_interval_s=2), {"time_s": SECONDS, "1": CELSIUS})


def shared_fault_files():
    for answers in sorted(SHARED.glob("faults/**/right.json")):
        for name, right in json.loads(answers.read_bytes()).items():
            yield pytest.param(answers.with_name(name), right, id=name)


@needs_shared
@pytest.mark.parametrize(("path", "right"), list(shared_fault_files()))
def test_each_file_that_a_release_misread_is_read_rightly(path, right):
    columns = columns_of(parse_log(path.read_bytes(), Logs()))
    last_time_s = columns.pop("time_s")[-1]
    assert right["last_time_s"] in (None, pytest.approx(last_time_s, abs=1e-3))
    for part_of_name, values in right["channels"].items():
        fitting = [list(column) for name, column in columns.items() if part_of_name in name]
        assert pytest.approx(values) in fitting
