"""Each layout and each fault of a log gives the right readings."""

import datetime
import io
import zipfile

import numpy as np
import openpyxl
import pytest
import xlwt
from numpy.testing import assert_allclose

import smawire
from smawire.readers import source, workbook
from smawire.readers.log import Unreadable
from smawire.readers.read import parse_log
from smawire.settings.logs import Logs
from support import read

NAN = np.nan
TWO_SCANS = [[0, 1.5, 20.5], [2, 1.6, 20.7]]


@pytest.mark.parametrize(
    "text",
    [
        "+1.5E+00VDC,+8179.250SECS,+46802RDNG#,101INTCHAN,0000LIMITS\n"
        "+2.05E+01C,+8179.350SECS,+46803RDNG#,103INTCHAN,0000LIMITS\n"
        "+1.6E+00VDC,+8181.250SECS,+46804RDNG#,101INTCHAN,0000LIMITS\n"
        "+2.07E+01C,+8181.350SECS,+46805RDNG#,103INTCHAN,0000LIMITS\n",
        "+1.5E+00VDC, +0.0SECS, +1RDNG, 101, +2.05E+01\x13C, +0.1SECS, +2RDNG, 103, "
        "+1.6E+00VDC, +2.0SECS, +3RDNG, 101, +2.07E+01_C, +2.1SECS, +4RDNG, 103",
        "+1.5E+00VDC,+0.0SECS,000,+2.05E+01°C,+0.1SECS,000\n+1.6E+00VDC,+2.0SECS,000,+2.07E+01ºC,+2.1SECS,000\n",
        "1.5VDC,DELTA+0.0SECS,68.9F,DELTA+0.5SECS\n1.6VDC,DELTA+1.5SECS,293.85K,DELTA+0.5SECS\n",
        "+1.5E+00,+0.000,101,+2.05E+01,+0.100,103\n+1.6E+00,+2.000,101,+2.07E+01,+2.100,103\n",
        "run 7\n"
        "1.5vdc;0secs;101intchan;20.5c;0secs;103intchan\n1.6vdc;2secs;101intchan;20.7c;2secs;103intchan\n",
        "+1.5E+00VDC,+99999.000SECS,101,+2.05E+01C,+99999.1SECS,103\n+1.6E+00VDC,+1.000SECS,101,+2.07E+01C,+1.1SECS,103\n",
        # the meter's real-time clock, across midnight, with units and without
        "+1.5E+00VDC,23:59:59.25,31-Dec-2024,+1RDNG#,101INTCHAN\n"
        "+2.05E+01C,23:59:59.35,31-Dec-2024,+2RDNG#,103INTCHAN\n"
        "+1.6E+00VDC,00:00:01.25,01-Jan-2025,+3RDNG#,101INTCHAN\n"
        "+2.07E+01C,00:00:01.35,01-Jan-2025,+4RDNG#,103INTCHAN\n",
        "+1.5E+00,23:59:59.25 02-May-2024,101,+2.05E+01,23:59:59.35 02-May-2024,103,"
        "+1.6E+00,00:00:01.25 03-May-2024,101,+2.07E+01,00:00:01.35 03-May-2024,103\n",
        '"+1.5E+00","09:14:05.25","02-May-2024","101"\n"+2.05E+01","09:14:05.35","02-May-2024","103"\n'
        '"+1.6E+00","09:14:07.25","02-May-2024","101"\n"+2.07E+01","09:14:07.35","02-May-2024","103"\n',
        # ExceLINX, with a time column for each channel
        "Task,DMM Scan\nChannels,101,103\nInterval,2\n\nChn 101,Time 101,Chn 103,Time 103\n"
        "1.5,0,20.5,0.1\n1.6,2,20.7,2.1\n",
        "Time,101,103\n0,1.5,20.5\n2,1.6,20.7\n",
        # KickStart
        '\ufeff"\tNPLC","\t5",,\r\n,,,\r\n"Index","DMM-1 Time (s)","V (V)","T (°C)"\r\n'
        '"1","0","1.5","20.5"\r\n,"2","1.6","20.7"\r\n',
        # DAQ6510
        "Style,Standard\nCount,4\nBase Time,05/02/2024 09:14:05.1\n"
        "Reading,Unit,Range Digits,Math,Limit1 High,Terminal,Date,Time,Fractional Seconds,Channel\n"
        "1.5,Volt DC,10,F,F,Rear,05/02/2024,09:14:05,0.75,101\n"
        "20.5,Celsius,1,F,F,Rear,05/02/2024,09:14:05,0.85,103\n"
        "1.6,Volt DC,10,F,F,Rear,05/02/2024,09:14:07,0.75,101\n"
        "20.7,Celsius,1,F,F,Rear,05/02/2024,09:14:07,0.85,103\n",
        # BenchLink
        "Name:,Data 6/03/2023 12:07:15\nTotal Channels:,2\n"
        "Channel,Name,Function,Range,Gain,Offset\n"
        "101,wire,DC Voltage,Auto,1,0\n103,tc,Temp (Type E),None,1,0\n"
        "Scan Control:,Start Action:,Immediately\n"
        "Scan,Time,101 <wire> (VDC),Alarm 101,103 <tc> (C),Alarm 103\n"
        "1,6/03/2023 12:07:15:285,1.5,0,20.5,0\n2,6/03/2023 12:07:17:285,1.6,0,20.7,0\n".encode(
            "utf-16"
        ),
        "2024-05-02, 09:14:05, 1.5, 20.5\n2024-05-02, 09:14:07, 1.6, 20.7\n",
        "+00007;+0.018;+1.5E+00;+2.05E+01;\n+00008;+2.018;+1.6E+00;+2.07E+01;\n",
        "0.0\t1.5\t0.1\t20.5\n2.0\t1.6\t2.1\t20.7\n",
        "# t (s)  U (mV)  T (K)\n  0.0  1500  293.65\n  2.0  1600  293.85\n",
        "Zeit;U;T\nms;mV;°F\n0;1500,0;68,9\n2000;1.600,0;69,26\n".encode("cp1252"),
        "time_min,u_mV,T/K\n0,1500,293.65\n0.03333333333,1600,293.85\n",
        "t,U,T\n0 s,1.5 V,20.5 °C\n2 s,1600 mV,20.7 °C\n",
        "时间(s),U(V),T(℃)\n0,1.5,20.5\n2,1.6,20.7\n".encode("gbk"),
        # headers of several rows
        "Time,Chn 101,Chn 103\n,wire,tc\n0,1.5,20.5\n2,1.6,20.7\n",
        "Time,Chn 101,Chn 103\n-----,-----,-----\n0,1.5,20.5\n2,1.6,20.7\n",
        "Time,Chn 101,Chn 103\n,DCV,TEMP\ns,mV,K\n0,1500,293.65\n2,1600,293.85\n",
        "s,mV,K\nTime,101,103\n0,1500,293.65\n2,1600,293.85\n",
        "['+1.5E+00VDC', '+0.0SECS', '101', '+2.05E+01C', '+0.1SECS', '103']\n"
        "['+1.6E+00VDC', '+2.0SECS', '101', '+2.07E+01C', '+2.1SECS', '103']\n",
        # units wherever they stand
        't_min,mv_wire,"Tw (°F, type E)"\n0,1500,68.9\n0.03333333333,1600,69.26\n',
        "Time (minute),mV_wire,T\n0,1500,20.5\n0.03333333333,1600,20.7\n",
        "TimeMs,101 (mV rms),103 (*F)\n0,1500,68.9\n2000,1600,69.26\n",
        # strings with no units or channel numbers, and as a script leaves them
        "+1.5E+00,+0.000,+7,+2.05E+01,+0.120,+8\n+1.6E+00,+2.000,+9,+2.07E+01,+2.120,+10\n",
        "U,Time,T,Time\n+1.5E+00,+0.000,+2.05E+01,+0.120\n+1.6E+00,+2.000,+2.07E+01,+2.120\n",
        "23:59:59\t+1.5E+00VDC,101,+2.05E+01C,103\n00:00:01\t+1.6E+00VDC,101,+2.07E+01C,103\n",
        "7.5,+1.5E+00VDC,101,+2.05E+01C,103\n9.5,+1.6E+00VDC,101,+2.07E+01C,103\n",
        "b'+1.5E+00VDC,+0.0SECS,+2.05E+01C,+0.1SECS\\r'\n"
        "b'+1.6E+00VDC,+2.0SECS,+2.07E+01C,+2.1SECS\\r'\n",
        "\x13+1.5E+00VDC,+0.0SECS,+2.05E+01C,+0.1SECS\x11\n"
        "\x13+1.6E+00VDC,+2.0SECS,+2.07E+01C,+2.1SECS\x11\n",
        "t,U,T\r0,1.5,20.5\r\r2,1.6,20.7\rmean,1.55,20.6\r",
    ],
)
def test_every_layout_gives_the_same_two_scans(text):
    assert_allclose(read(text)[0], TWO_SCANS, atol=1e-6)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("23:59:58", "00:00:03"),
        ("3/1/2024 23:59:55", "3/2/2024"),
        ("11:59:58 PM", "12:00:03 AM"),
        ("01/02/2024 23:59:58", "02/02/2024 00:00:03"),
        ("01/02/2024 23:59:58", "01/03/2024 00:00:03"),
        ("31.12.2023 23:59:58.5", "01.01.2024 00:00:03.5"),
        ("2 May 2024 23:59:58", "3 May 2024 00:00:03"),
        ("2 Mai 2024 23:59:58", "3 Mai 2024 00:00:03"),
        ("Thu May  2 23:59:58 2024", "Fri May  3 00:00:03 2024"),
        ("2024-03-31T01:59:58+01:00", "2024-03-31T03:00:03+02:00"),
        ("2024/03/31 01:59:58 +0100", "2024/03/31 03:00:03 +0200"),
        ("59:58.0", "00:03.0"),
        ("23:59:58.00 02-May-2024", "00:00:03.00 03-May-2024"),
        ("20240502235958", "20240503000003"),
        ("1714641245000", "1714641250000"),
        ("45414.5", "45414.50005787037"),
    ],
)
def test_times_five_seconds_apart(first, second):
    assert_allclose(read(f"Time,T\n{first},20\n{second},21\n")[0], [[0, 20], [5, 21]], atol=1e-4)


@pytest.mark.parametrize(
    ("text", "expected", "warned"),
    [
        ("20.1\n-9.9E+37\n9.99999999e+37\nOVRFLW\n20.3", [[20.1], [NAN], [NAN], [NAN], [20.3]], ""),
        ("#231+1.00000000E+00,+9.90000000E+37", [[1], [NAN]], ""),
        ("+2.4E-01\nm2.50000000E-01\n+2.6E-01\n", [[0.24], [NAN], [0.26]], "line 2"),
        ("+2.4E-01VDC\nm2.5E-01VDC\n+2.6E-01VDC\n", [[0.24], [NAN], [0.26]], "line 2"),
        (
            "5.0VDC,0.01VDC,25C,0.01VDC,26C,5.1VDC,0.02VDC,27C",
            [[5, 0.01, 25], [5.1, 0.02, 27]],
            "short",
        ),
        ("1VDC,2VDC,3VDC\n2VDC,3VDC\n4VDC,5VDC,6VDC\n", [[1, 2, 3], [4, 5, 6]], "line 2"),
        ("1VDC,+9.9E37,3C\n4VDC,5VDC,6C\n", [[1, NAN, 3], [4, 5, 6]], ""),
        ("1VDC,101,3C,103\n4VDC,101,5VDC,102,6C,103\n", [[1, NAN, 3], [4, 5, 6]], "line 1"),
        ("1VDC,101,2VDC,102\n3VDC,???,102\n5VDC,101,6VDC,102\n", [[1, 2], [5, 6]], "line 2"),
        ("x.1VDC ,101 ,2C ,103\n3VDC ,101 ,4C ,103\n", [[NAN, 2], [3, 4]], "line 1"),
        ("t;T\n0,5;20,125", [[20.125]], ""),
        ("t\ta\tb\tc\n0\t1.0\t\t3.0", [[1, NAN, 3]], ""),
        ("t,a,b\n0,1,2\n1,3\n2,5,6\n3,7,8\n", [[1, 2], [5, 6], [7, 8]], "line 3"),
        ("t,T\n0,98.12\n1,98.13\n2,98.", [[98.12], [98.13]], "line 4 is cut"),
        ("t,T\n0,98.12\n1,98.13\n2,9", [[98.12], [98.13]], "line 4 is cut"),
        ("t,T\n0,98.12\n1,98.13\n2,98.14", [[98.12], [98.13], [98.14]], ""),
        ("+9.81E+01C\n+9.82E+01C\n+9.83E+0", [[98.1], [98.2]], "line 3 is cut"),
        ("1VDC,101,2C,103\n3VDC,101,4C,10", [[1, 2], [3, NAN]], "line 2"),
        ("t,T\n0,20\n1,21\nt,T\n2,22\n", [[20], [21], [22]], "repeated header"),
        (
            "t,T\n0,20\n1,21\n2,22\nt,T\n0,20\n1,21\n2,22\n3,23\n",
            [[20], [21], [22], [23]],
            "read once",
        ),
        ("1VDC\n2VDC\n3VDC\n4VDC\n5VDC\n" * 2, [[1], [2], [3], [4], [5]], "read once"),
        ("t,T\n3,23\n2,22\n1,21\n", [[21], [22], [23]], "runs backwards"),
        ("t,U\n0,−1.5\n1,(1.5)\n2,1.5-\n3,about 2\n", [[-1.5], [-1.5], [-1.5], [NAN]], "line 5"),
        ('t,U,note\n0,1,"open\n1,2,x\n2,3,y\n', [[1], [2], [3]], ""),
    ],
)
def test_faults_give_the_right_readings_and_are_reported(text, expected, warned):
    values, warnings = read(text)
    assert_allclose(values[:, 1:], expected)
    if warned:
        assert warned in warnings
    else:
        assert not warnings


@pytest.mark.parametrize(
    ("written", "seconds"),
    [
        ([125952, 125956, 130000, 130004], [0, 4, 8, 12]),
        ([100, 104, 108, 112], [0, 4, 8, 12]),
        ([0, 100, 200, 300], [0, 100, 200, 300]),
    ],
)
def test_a_clock_written_as_hhmmss_is_told_from_seconds(written, seconds):
    values, _ = read("Time,T\n" + "".join(f"{time},20\n" for time in written))
    assert_allclose(values[:, 0], seconds)


@pytest.mark.parametrize(
    ("header", "names"),
    [
        (
            ",Chn 101,,Chn 103,\nScan,Reading,Time,Reading,Time",
            ["Chn 101 Reading", "Chn 103 Reading"],
        ),
        ("Scan list: 101,102,103,104,105\nScan,U,Time,T,Time", ["U", "T"]),
    ],
)
def test_channel_numbers_above_the_names_join_them_but_a_title_does_not(header, names):
    log = parse_log(f"{header}\n1,1.5,0,20.5,0\n2,1.6,2,20.7,2\n".encode(), Logs())
    assert [channel.name for channel in log.channels] == names


@pytest.mark.parametrize("names", [("101.0", "103.0"), ("3", "2"), ("0", "1"), ("1001", "1003")])
@pytest.mark.parametrize("clock", ["time", "Time (s)", "t", "elapsed_s"])
def test_numbers_beside_the_name_of_the_clock_name_their_columns(clock, names):
    log = parse_log(f"{clock},{','.join(names)}\n0,1.5,20.5\n2,1.6,20.7\n".encode(), Logs())
    assert {channel.name: channel.values[0] for channel in log.channels} == {
        names[0]: 1.5,
        names[1]: 20.5,
    }


@pytest.mark.parametrize(
    "end",
    [
        "".join(f"{n},1.5,ERR\n" for n in range(100, 120)),
        "".join(f"setting {n},{n}\n" for n in range(20)),
    ],
)
def test_a_long_run_of_text_at_the_end_loses_no_channel(end):
    matrix, warned = read("t,U,T\n" + "".join(f"{n},1.5,20.5\n" for n in range(100)) + end)
    assert_allclose(matrix[:100], [[n, 1.5, 20.5] for n in range(100)])
    assert "lines 102, 103" in warned


def test_a_clock_that_restarts_every_scan_is_no_clock():
    text = "".join(f"{n}VDC,+0.000SECS,101,2{n}C,+0.120SECS,103\n" for n in range(4))
    assert_allclose(read(text, scan_interval_s=2.5)[0][:, 0], [0, 2.5, 5, 7.5])


def test_the_scans_under_a_coarse_clock_are_spread_between_its_ticks():
    coarse, warned = read("Time,T\n" + "".join(f"10:00:0{n // 4},{20 + n}\n" for n in range(16)))
    assert_allclose(coarse[:, 0], np.arange(16) / 4)
    assert "coarser" in warned


def test_the_parts_of_a_clock_that_was_reset_are_joined():
    reset, warned = read("t,T\n0,20\n2,21\n4,22\n0,23\n2,24\n")
    assert_allclose(reset[:, 0], [0, 2, 4, 6, 8])
    assert "line 5" in warned


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (b"", "empty"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x01\x02", "neither text"),
        (b"PK\x03\x04 torn", "workbook"),
        ("Dear diary\nthe pump broke at 5 torr on day 3\n", "no readings"),
        ("t,T\n0,5,20,125\n1,5,20,250\n", "semicolons"),
        ("t,a,b\n0,1,2\n1,1,2\n2,1,2\nt,b,a\n3,2,1\n", "second header"),
        ("t;a;b\n0.5;1,25;1,250\n1.5;1,35;1,350\n", "logs.decimal_mark"),
        (",".join(["1.5"] * 1500) + "\n", "limit is 1,000"),
    ],
)
def test_what_cannot_be_read_names_its_cause(text, cause):
    with pytest.raises(Unreadable, match=cause):
        read(text)


def xlsx(sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


HEADER = ["Time", "Chn 101", "Chn 103"]
MIDNIGHT = datetime.datetime(2024, 5, 3)
STAMPED = [
    ["ExceLINX scan"],
    [],
    HEADER,
    [MIDNIGHT, 1.5, 20.5],
    [MIDNIGHT.replace(second=2), 1.6, 20.7],
]


def test_an_xlsx_workbook_is_read_from_the_sheet_with_the_readings():
    assert_allclose(read(xlsx({"Config": [["NPLC", 1]], "Scan": STAMPED}))[0], TWO_SCANS)


def test_an_xls_workbook_is_read_wherever_its_table_stands():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Scan")
    for row, cells in enumerate([HEADER, *TWO_SCANS]):
        for column, cell in enumerate(cells):
            sheet.write(row + 3, column + 1, cell)
    book.save(data := io.BytesIO())
    assert_allclose(read(data.getvalue())[0], TWO_SCANS)


@pytest.fixture
def two_logs():
    return xlsx({"a": [HEADER, [0, 9, 9], [1, 9, 9]], "b": STAMPED})


def test_two_logs_in_one_workbook_are_refused(two_logs):
    with pytest.raises(Unreadable, match=r"logs\.sheet"):
        read(two_logs)


def test_two_logs_are_refused_also_if_one_has_a_further_channel():
    with pytest.raises(Unreadable, match=r"logs\.sheet"):
        read(xlsx({"a": [[*HEADER, "extra"], [0, 9, 9, 9], [1, 9, 9, 9]], "b": STAMPED}))


def test_the_sheet_setting_chooses_a_log_in_any_letter_case(two_logs):
    assert_allclose(read(two_logs, sheet="B")[0], TWO_SCANS)


def test_a_sheet_that_is_not_there_is_named(two_logs):
    with pytest.raises(Unreadable, match="no sheet c"):
        read(two_logs, sheet="c")


def test_a_sheet_with_one_cell_far_out_is_refused():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["ZZ1000000"] = 1
    book.save(data := io.BytesIO())
    with pytest.raises(Unreadable, match="cells; the limit"):
        read(data.getvalue())


def test_a_workbook_that_unpacks_to_too_much_is_refused(monkeypatch):
    monkeypatch.setattr(workbook, "MAX_UNPACKED_BYTES", 10_000)
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", "0" * 20_000)
    with pytest.raises(Unreadable, match="unpacks"):
        read(data.getvalue())


def test_a_file_that_is_too_large_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "MAX_BYTES", 10)
    (tmp_path / "big.csv").write_text("1\n" * 6)
    with pytest.raises(smawire.InputError, match=r"big\.csv.*limit"):
        smawire.read_log(tmp_path / "big.csv")


def test_a_log_longer_than_one_chunk_is_read_whole():
    text = "".join(
        f"{n:+.6E}VDC,{n:+.3f}SECS,101INTCHAN,{-n:+.6E}C,{n:+.3f}SECS,103INTCHAN\n"
        for n in range(40_000)
    )
    assert_allclose(read(text)[0], np.arange(40_000)[:, None] * [1, 1, -1])


def test_a_garbled_cell_longer_than_a_block_is_one_bad_reading():
    rows = [f"{n},1.5,2.5" for n in range(100)]
    rows[50] = "50,1.5," + "x" * 3_000_000
    matrix, warned = read("\n".join(["t,a,b", *rows, ""]))
    assert_allclose(matrix[49:52], [[49, 1.5, 2.5], [50, 1.5, NAN], [51, 1.5, 2.5]])
    assert "line 52" in warned


def test_read_log_gives_a_frame_and_counts_missing_readings(tmp_path):
    (tmp_path / "log.csv").write_text("Time (s),Chn 101 (mV)\n10,1500\n12,OVRFLW\n")
    with pytest.warns(UserWarning, match="1 missing"):
        frame = smawire.read_log(tmp_path / "log.csv")
    assert list(frame) == ["time_s", "Chn 101 (V)"]
    assert_allclose(frame, [[0, 1.5], [2, NAN]])


@pytest.mark.parametrize(
    "spelling",
    [
        *("%Y-%m-%d_%H-%M-%S", "%Y%m%d_%H%M%S", "%Y%m%d-%H%M%S", "%Y%m%dT%H%M%SZ"),
        *("%H.%M.%S", "%d.%m.%Y %H.%M.%S", "%d.%m.%Y;%H.%M.%S"),
    ],
)
def test_clocks_without_colons(spelling):
    start = datetime.datetime(2024, 3, 5, 23, 59, 50)
    times = [start + datetime.timedelta(seconds=4 * scan) for scan in range(8)]
    values, _ = read("".join(f"{time:{spelling}};1.5;20.5\n" for time in times))
    assert values.tolist() == [[4 * scan, 1.5, 20.5] for scan in range(8)]


@pytest.mark.parametrize(("header", "volts"), [("t (s),a (mV),b,c\n", 0.005), ("", 5)])
def test_a_word_in_the_first_rows_costs_neither_them_nor_the_header(header, volts):
    rows = (f"{scan / 2},5,{'Overload' if scan < 9 else 6},7\n" for scan in range(30))
    values, warnings = read(header + "".join(rows))
    assert_allclose(values[[0, 9]], [[0, volts, NAN, 7], [4.5, volts, 6, 7]])
    assert "9 unreadable" in warnings


@pytest.fixture
def unclear_commas(tmp_path):
    (tmp_path / "log.csv").write_text('Time (s),U (V)\n0,"1,234"\n2,"1,240"\n')
    return tmp_path / "log.csv"


def test_read_log_asks_for_the_decimal_mark_where_the_numbers_do_not_show_it(unclear_commas):
    with pytest.raises(smawire.InputError, match="decimal_mark"):
        smawire.read_log(unclear_commas)


@pytest.mark.parametrize(("mark", "first"), [("comma", 1.234), ("point", 1234)])
def test_read_log_takes_the_decimal_mark(unclear_commas, mark, first):
    assert smawire.read_log(unclear_commas, decimal_mark=mark)["U (V)"][0] == first


def test_read_log_refuses_a_negative_interval(unclear_commas):
    with pytest.raises(smawire.InputError, match="scan_interval_s"):
        smawire.read_log(unclear_commas, scan_interval_s=-1)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    "middle",
    ["", "2500.5,9.9E37\n", "door open\n", "Time (s),T (C)\n", '2500.5,"7"\n', "2500.5,\xb0\n"],
)
@pytest.mark.parametrize("start", ["", "\ufeff", "Run at 20 °C\r\n"])
def test_a_large_file_is_read_as_a_small_one_is(tmp_path, monkeypatch, start, middle):
    rows = [f"{second},{20 + second / 8}\n" for second in range(5000)]
    text = "".join([start, "Time (s),T (C)\n", *rows[:2501], middle, *rows[2501:]])
    (tmp_path / "log.csv").write_bytes(text.encode())
    small = smawire.read_log(tmp_path / "log.csv")
    monkeypatch.setattr(source, "_LARGE_BYTES", 9000)
    monkeypatch.setattr(source, "_END_BYTES", 2000)
    large = smawire.read_log(tmp_path / "log.csv")
    assert large.equals(small) and len(large) >= 5000
    large.iloc[0, 1] = 0  # the frame is the user's to change
