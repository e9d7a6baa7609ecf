"""A layout can be printed, and stated in part or as a whole, for the files that a pattern fits."""

import io
import re
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import yaml
from numpy.testing import assert_allclose

import smawire
from smawire.readers import read as reading
from smawire.readers.log import Channel, Scans, WrongLayout
from smawire.readers.read import parse_log, unused_layouts
from smawire.settings.logs import Layout, Logs
from smawire.settings.params_file import load_params
from support import read

GERMAN_TABLE = (
    "Anlage;7\n\n1;2;3\nDauer;Draht;Probe K\n0;1500;294,15\n2;2500;303,15\n4;3500;313,15\n"
)
SINGLE_READINGS = "Zeit,Ort,Roh,Wert\n0,7,5,20\n1,9,1,1500\n4,7,6,21\n5,9,2,1600\n"
STRINGS = "".join(
    f"09:00:0{n},+{n}.5E+00,+{n}.2SECS,101,+2.1E+01C,+{n}.3SECS,103\n" for n in (0, 2, 4)
)


def read_by(text, **layout):
    return read(text, layouts={"*": layout})


@pytest.mark.parametrize(
    ("text", "layout", "expected"),
    [
        (
            GERMAN_TABLE,
            {"header_line": 4, "clock": "dauer", "clock_unit": "min", "units": {"Draht": "mV"}},
            [[0, 1.5, 21], [120, 2.5, 30], [240, 3.5, 40]],
        ),
        (
            GERMAN_TABLE,
            {"clock": 1, "units": {"Probe K": "C", "Dauer": "ms"}},
            [[0, 1500, 294.15], [0.002, 2500, 303.15], [0.004, 3500, 313.15]],
        ),
        (
            SINGLE_READINGS,
            {"channel_column": "Ort", "value_column": "Wert", "units": {9: "mV"}},
            [[0, 20, 1.5], [4, 21, 1.6]],
        ),
        (
            SINGLE_READINGS,
            {"channel_column": "Ort", "units": {"Wert": "mV"}},
            [[0, 0.02, 1.5], [4, 0.021, 1.6]],
        ),
        (
            "t,Count\n20,5\n21,6\n",
            {"clock": None, "scan_interval_s": 3, "units": {"Count": "V"}},
            [[0, 20, 5], [3, 21, 6]],
        ),
        ("0,1,2\n0,5,7\n2,6,8\n", {"header_line": 1, "clock": "0"}, [[0, 5, 7], [2, 6, 8]]),
        ("5,0,20\n6,4,21\n7,8,23\n", {"clock": "column 2"}, [[0, 20], [4, 21], [8, 23]]),
        ("1,5\n2,5\n", {"separator": ";", "scan_interval_s": 1}, [[0, 1.5], [1, 2.5]]),
        ('Time,U\n0,"1,234"\n', {"decimal_mark": "point"}, [[0, 1234]]),
        (
            STRINGS,
            {"clock": "computer", "units": {101: "mV"}},
            [[0, 5e-4, 21], [2, 25e-4, 21], [4, 45e-4, 21]],
        ),
    ],
)
def test_what_is_stated_is_used_and_the_rest_is_guessed(text, layout, expected):
    values, warnings = read_by(text, **layout)
    assert_allclose(values, expected)
    assert not warnings


@pytest.mark.parametrize(
    ("text", "layout", "message"),
    [
        (GERMAN_TABLE, {"clock": "Zeit"}, "clock: Zeit.*no such column.*Dauer, Draht, Probe K"),
        (GERMAN_TABLE, {"channel_column": "Ort"}, "channel_column: Ort.*Dauer, Draht"),
        (GERMAN_TABLE, {"value_column": 9}, "value_column: 9.*Dauer, Draht"),
        (GERMAN_TABLE, {"units": {"Wire": "C"}}, "units: Wire.*Draht"),
        (GERMAN_TABLE, {"units": {"Draht": "furlong"}}, "furlong.*not known"),
        (GERMAN_TABLE, {"clock": "Dauer", "clock_unit": "V"}, "clock_unit: V.*one of s, ms"),
        (GERMAN_TABLE, {"header_line": 1}, "header_line: 1.*header_line: 4.*Draht"),
        (GERMAN_TABLE, {"header_line": 2}, "header_line: 2.*empty.*Draht"),
        (GERMAN_TABLE, {"header_line": 5}, "header_line: 5.*holds readings.*Draht"),
        (GERMAN_TABLE, {"first_line": 70}, "first_line: 70.*Draht"),
        (GERMAN_TABLE, {"separator": "comma"}, "separator: comma.*separator: semicolon.*Draht"),
        (GERMAN_TABLE, {"format": "xml"}, "format: xml.*strings, table"),
        ("Time,Note,U\n0,on,1\n1,off,2\n", {"clock": "Note"}, "clock: Note.*no times"),
        (STRINGS, {"clock": "Zeit"}, "clock: Zeit.*meter or computer or none.*101, 103"),
        (STRINGS, {"header_line": 1}, "header_line: 1.*format: table"),
    ],
)
def test_a_wrong_layout_names_the_setting_and_the_columns(text, layout, message):
    with pytest.raises(WrongLayout, match=rf"logs\.layouts has .*{message}"):
        read_by(text, **layout)


@pytest.mark.parametrize(
    "text",
    [
        "Stamp,Elapsed,T\n09:00:00,0,20\n09:00:02,2000,21\n09:00:04,4000,22\n",
        "Time,T\n0,20\n500,21\n1000,22\n",
        "Dauer,T (C)\n0,20\n5,21\n",
        'Time (ticks),"a: b, c K"\n0,20\n5,21\n',
    ],
)
def test_the_lines_that_a_warning_gives_settle_it(text):
    log = parse_log(text.encode(), Logs(), path=Path("study/data/raw/0 MPa/#1.csv"))
    log.report_no_clock()
    assert log.notes.warnings
    for finding in log.notes.warnings:
        lines = yaml.safe_load(re.search("`(.*)`", finding.text)[1])
        again = parse_log(text.encode(), Logs(layouts=lines), path=Path("data/raw/0 MPa/#1.csv"))
        again.report_no_clock()
        assert finding.kind not in [other.kind for other in again.notes.warnings]


METER_LOG = Path("lab/data/raw/100MPa/run/meter[1].csv")


@pytest.mark.parametrize(
    "pattern",
    [
        *("METER[1].CSV", "meter*.csv", "meter[?]", "*.*", "100MPa", "100MPa/*", "**/run/*.csv"),
        *(r"100MPa\run\*.csv", r".\data\raw\**\meter[1].csv", "data/raw/100MPa"),
    ],
)
def test_a_pattern_fits_in_any_case_and_with_either_slash(pattern):
    assert Logs(layouts={pattern: {}}).patterns_for(METER_LOG) == [pattern]


@pytest.mark.parametrize("pattern", ["meter1.csv", "0MPa/*", "100MPa/*.csv", "ru*", "*.txt"])
def test_a_pattern_does_not_fit_another_file(pattern):
    assert not Logs(layouts={pattern: {}}).patterns_for(METER_LOG)


@pytest.mark.parametrize("pattern", ["lab/*", "data", "raw", "data/"])
def test_a_pattern_does_not_fit_the_folders_above_the_logs(pattern):
    assert not Logs(layouts={pattern: {}}).patterns_for(METER_LOG)


def test_a_pattern_that_fits_no_file_is_named():
    (warning,) = unused_layouts(Logs(layouts={"*.csv": {}, "*.txt": {}}), [METER_LOG])
    assert "*.txt" in warning.text


@pytest.mark.parametrize("line", ["{0},{0}.5\n", "+{0}.5E+00VDC,+{0}.0SECS\n"])
def test_readings_above_the_stated_first_line_are_counted(line):
    text = "Time,U (V)\n" + "".join(map(line.format, range(20)))
    log = parse_log(text.encode(), Logs(layouts={"*": {"first_line": 12}}))
    assert log.channels[0].values[0] == 10.5 and log.channels[0].unit.base == "V"
    assert [str(note)[:28] for note in log.notes.warnings] == ["10 lines of readings skipped"]


def test_a_sheet_is_part_of_a_layout():
    book = openpyxl.Workbook()
    for name, value in (("a", 1), ("b", 2)):
        sheet = book.create_sheet(name)
        for row in (["Time", "U"], [0, value], [1, value]):
            sheet.append(row)
    book.save(data := io.BytesIO())
    guessed = parse_log(data.getvalue(), Logs(sheet="b")).layout.parts()
    assert read_by(data.getvalue(), **guessed)[0].tolist() == [[0, 2], [1, 2]]


def test_the_longer_pattern_wins_also_after_the_settings_were_stored():
    layouts = {
        "a.csv": {"clock": None, "units": {"x": "K"}},
        "*.csv": {"clock": "Zeit", "header_line": 3, "units": {"x": "F", "y": "mV"}},
    }
    settings = Logs.model_validate_json(Logs(layouts=layouts).model_dump_json())
    assert settings.layout_of(Path("a.csv")).parts() == {
        "header_line": 3,
        "clock": "none",
        "units": {"x": "K", "y": "mV"},
    }


@pytest.mark.parametrize(
    ("layout", "message"),
    [
        ("{clok: Zeit}", "a.csv has clok, but a layout has format"),
        ("{header_line: x}", "header_line of a.csv is 'x'"),
        ("7", "file's name"),
    ],
)
def test_a_misspelt_layout_is_refused_with_the_settings(tmp_path, layout, message):
    (tmp_path / "params.yaml").write_text(f"logs:\n  layouts:\n    a.csv: {layout}\n")
    (tmp_path / "a.csv").write_text(GERMAN_TABLE)
    with pytest.raises(smawire.InputError, match=message):
        load_params(tmp_path / "params.yaml")
    with pytest.raises(smawire.InputError, match=message):
        smawire.read_log(tmp_path / "a.csv")


@pytest.fixture
def log_in_study(tmp_path):
    """A log whose study states that its clock counts hours."""
    (tmp_path / "params.yaml").write_text("logs: {layouts: {A.csv: {clock: Dauer, clock_unit: h}}}")
    (tmp_path / "a.csv").write_text(GERMAN_TABLE)
    return tmp_path / "a.csv"


def test_read_log_follows_the_layout_of_the_study(log_in_study):
    assert smawire.read_log(log_in_study).time_s[1] == 7200


def test_the_layout_given_to_read_log_wins_over_that_of_the_study(log_in_study):
    assert smawire.read_log(log_in_study, layout={"clock_unit": "min"}).time_s[1] == 120


def test_read_log_names_the_file_that_a_layout_does_not_fit(log_in_study):
    with pytest.raises(smawire.InputError, match=r"a\.csv: logs\.layouts has clock: x"):
        smawire.read_log(log_in_study, layout={"clock": "x"})


def test_a_fault_in_another_setting_does_not_stop_read_log(log_in_study):
    log_in_study.with_name("params.yaml").write_text("shunt_ohm: x\nlogs:\n  layouts:\n")
    with pytest.warns(UserWarning, match="shunt_ohm"):
        frame = smawire.read_log(log_in_study, layout={"clock": "Dauer"})
    assert frame.time_s.tolist() == [0, 2, 4]


@pytest.fixture
def hexadecimal_format(monkeypatch):
    """A new format, added as the manual says: two functions and an entry in the list."""

    class Hexadecimal:
        def guess(self, text, stated, notes):
            return (Layout(), text.split()[1:]) if text.startswith(b"HEX") else None

        def read(self, words, layout, notes):
            values = np.array([float(int(word, 16)) for word in words])
            return Scans([Channel("x", "x", None, values)], np.arange(len(values)) + 2, None)

    monkeypatch.setattr(reading, "FORMATS", {"hex": Hexadecimal(), **reading.FORMATS})


def test_a_new_format_gets_the_stated_units(hexadecimal_format):
    assert_allclose(read_by("HEX\nff\n3e8\n", units={"x": "mV"})[0], [[0, 0.255], [1, 1]])


def test_a_new_format_is_given_the_whole_of_a_large_file(hexadecimal_format, tmp_path):
    (tmp_path / "large.txt").write_text("HEX\n" + f"{'1':0>500} 2\n" * 10_000)
    assert len(reading.open_log(tmp_path / "large.txt", Logs()).lines) == 20_000
