"""What a column is taken for, with nothing stated."""

import pytest
from numpy.testing import assert_allclose

from smawire.output.log_table import columns_of
from smawire.readers.read import parse_log
from smawire.settings.logs import Logs
from support import read


def columns(text):
    """Return the log's values as lists, by the names that `smawire read` prints."""
    log = parse_log(text.encode(), Logs())
    return {name: list(values) for name, values in columns_of(log).items()}


def rows(*cells_of_rows):
    return "".join(",".join(map(str, cells)) + "\n" for cells in cells_of_rows)


@pytest.mark.parametrize(
    "names",
    [
        ("Probe E", "Probe K", "Probe S"),
        ("Fühler_A", "Fühler_C", "Fühler_F"),
        ("Mesure E", "Mesure F", "Mesure G"),
        ("temp_a", "temp_b", "temp_c"),
        ("T_s", "T_f", "T_a"),
        ("Channel A", "V_s", "Speed (m/s)"),
    ],
)
def test_a_letter_that_labels_a_column_is_no_unit(names):
    text = rows(("Time", *names), (0, 221, 222, 223), (2, 231, 233, 235))
    assert columns(text) == {
        "time_s": [0, 2],
        names[0]: [221, 231],
        names[1]: [222, 233],
        names[2]: [223, 235],
    }


def test_letters_that_are_units_stay_so():
    text = "T_s,Wire V,Wire A,Wire F,Room_K,Probe C\n0,1,2,212,293.15,5\n"
    values, warnings = read(text)
    assert_allclose(values, [[0, 1, 2, 100, 20, 5]])
    assert not warnings and "Wire (A)" in columns(text)


@pytest.mark.parametrize(
    ("header", "written", "taken", "lines"),
    [
        ("Oven K", 21.5, 21.5, "{units: {Oven K: C}}"),
        ("Oven (K)", 73.15, -200, "{units: {Oven (K): K}}"),
        ("Sensor F", 212, 100, "{units: {Sensor F: F}}"),
    ],
)
def test_a_lone_letter_that_changes_the_numbers_gets_a_warning(header, written, taken, lines):
    values, warnings = read(f"Time,{header}\n0,{written}\n")
    assert_allclose(values, [[0, taken]])
    assert lines in warnings


@pytest.mark.parametrize(
    "text",
    [
        "Time,Wire A\ns,mV\n0,1500\n1,2500\n",
        "Time,Wire_uV\ns,mV\n0,1500\n1,2500\n",
        "Time,Wire A\n0,1500 mV\n1,2.5 V\n",
        "Zeit,Draht A,Einheit\n0,1500,mV\n1,2500,mV\n",
        "Y_Unit_Label\tmV\nX_Dimension\tTime\n***\nX_Value\tWire A\tComment\n0\t1500\n1\t2500\n",
        "Unités,mV\nGain,1\n\nTemps,Fil\n0,1500\n1,2500\n",
    ],
)
def test_a_written_unit_wins_over_one_in_a_name(text):
    (name, values), *_ = list(columns(text).items())[1:]
    assert name.endswith("(V)") and values == [1.5, 2.5]


@pytest.mark.parametrize(
    "statistics", [",Mittel,Mittel", "Verfahren,Momentan,Spitze", ",Smp,Hst", "Process,Avg,Max"]
)
def test_a_row_of_statistics_is_known_by_its_place(statistics):
    text = f"Zeit,Draht,Wind\ns,°F,m/s\n{statistics}\n0,68,0.5\n2,212,0.25\n"
    assert columns(text) == {"time_s": [0, 2], "Draht (C)": [20, 100], "Wind": [0.5, 0.25]}


@pytest.mark.parametrize(
    ("header", "labels"),
    [
        ("Temps,Carte,Emplacement,Lecture", (201, 202, 205, 207)),
        ("Время,Плата,Канал,Значение", (103, 101, 102)),
        ("Tiempo,Tarjeta,Canal,Valor", (1, 2)),
        ("Time,Card,Sensor,Result", ("wire", "taps", "room")),
        ("Time,Card,Place,Result", ("A", "B", "C")),
    ],
)
def test_the_channels_of_single_readings_are_known_by_their_cycle(header, labels):
    readings = [
        (10 * scan + place, 1, label, 30 * place + scan / 4)
        for scan in range(12)
        for place, label in enumerate(labels)
    ]
    del readings[len(labels) + 1]  # a lost reading shifts nothing
    by_name = columns(header + "\n" + rows(*readings))
    assert list(by_name) == ["time_s", *map(str, labels)]
    assert by_name["time_s"][-1] == 110
    assert by_name[str(labels[-1])][2:] == [30 * (len(labels) - 1) + n / 4 for n in range(2, 12)]


def test_single_readings_are_recognised_without_a_header():
    readings = [(row / 2, 101 + row % 4, 20 * (row % 4) + row / 8) for row in range(24)]
    assert list(columns(rows(*readings))) == ["time_s", "101", "102", "103", "104"]


def test_a_channel_column_that_only_its_cycle_shows_gets_a_warning():
    readings = [(row / 2, 1 + row % 4, 20 * (row % 4) + row / 8) for row in range(24)]
    _, warnings = read("Time,x,y\n" + rows(*readings))
    assert "{channel_column: x, value_column: y}" in warnings


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Time,Heater,T", lambda n: (n, n % 2, 50 - n / 4)),
        ("angle,U,T", lambda n: (n % 3 * 30, 1 + n % 3 + n / 50, 50 - n % 3 * 9 + n / 4)),
        ("run,U,T", lambda n: (101 + n % 2, 1 + n % 5 / 4, 50 + n / 4)),
    ],
)
def test_a_setting_that_cycles_is_no_channel_column(header, row):
    by_name = columns(header + "\n" + rows(*map(row, range(12))))
    assert len(by_name["T"]) == 12


def test_t_is_a_channel_even_if_it_rises_about_as_fast_as_the_clock():
    text = "Time,t\n" + rows(*((f"09:00:0{n}", t) for n, t in enumerate((21, 22, 22.4, 23))))
    assert columns(text) == {"time_s": [0, 1, 2, 3], "t": [21, 22, 22.4, 23]}


def test_any_words_under_a_loggers_units_are_statistics():
    text = "TIMESTAMP,RECORD,Wire,RH\nTS,RN,degC,%\n,,Med,Hst\n09:00:00,0,68,1\n09:00:02,1,69,2\n"
    assert list(columns(text)) == ["time_s", "Wire (C)", "RH"]


@pytest.mark.parametrize("clock", ["Zeit", "Elapsed (s)", "Stamp"])
def test_t_beside_a_real_clock_is_a_channel(clock):
    times = [f"09:00:0{n}" if clock == "Stamp" else n for n in (0, 2, 4, 6)]
    text = f"t,{clock},U\n" + rows(*zip((21.5, 30, 38, 44), times, [1.5] * 4, strict=True))
    assert columns(text) == {"time_s": [0, 2, 4, 6], "t": [21.5, 30, 38, 44], "U": [1.5] * 4}
    assert not read(text)[1]


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Time,µs", "09:00:00,250000", "09:00:03,750001"),
        ("Time,Nanoseconds", "09:00:00,250000000", "09:00:03,750001000"),
        ("Zeit,ms,Mikrosekunden", "09:00:00,250,0", "09:00:03,750,1"),
        ("Time,Time (us)", "09:00:00,750000", "09:00:04,250001"),
        ("secs,usecs", "1714641245,250000", "1714641248,750001"),
    ],
)
def test_parts_of_a_second_complete_the_time(header, first, second):
    by_name = columns(f"{header},T\n{first},20\n{second},21\n")
    assert by_name == {"time_s": [0, 3.500001], "T": [20, 21]}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Unit,I,Unit,U\nmA,2,V,1\nA,1,V,2\n", [[0, 0.002, 1], [1, 1, 2]]),
        ("Time,T\n09:00:00,20\n09:00:02,21\n09:00:04,22\nTotal,63\n", [[0, 20], [2, 21], [4, 22]]),
        ("Time,Channel,Value\n-,-,-\n0,101,1\n1,102,2\n2,101,3\n3,102,4\n", [[0, 1, 2], [2, 3, 4]]),
        ("+1.0E+00VDC,+0.0SECS,101.0,+2.0E+00C,+0.1SECS,103.0\n", [[0, 1, 2]]),
    ],
)
def test_what_a_spreadsheet_does_to_a_log_changes_no_reading(text, expected):
    assert_allclose(read(text)[0], expected)


def test_no_row_is_lost_under_a_clock_that_is_dead():
    readings = [39, *[40, 41, 42, 41, 40] * 2]
    stamps = ["12:00:00", *["00:00:00"] * 10]
    values, warnings = read("Time,T\n" + rows(*zip(stamps, readings, strict=True)))
    assert values[:, 1].tolist() == readings and "Time stands still" in warnings


@pytest.mark.parametrize("stuck", [range(20, 25), range(95, 100)])
def test_a_clock_that_sticks_for_a_while_keeps_its_rows_and_its_pace(stuck):
    times = [2 * (stuck[0] if n in stuck else n) for n in range(100)]
    values, warnings = read("Time,T\n" + rows(*((time, 40) for time in times)))
    assert values[:, 0].tolist() == list(range(0, 200, 2)) and "stands still" in warnings


def test_a_second_dump_under_a_coarse_clock_costs_no_equal_reading():
    dump = [(n // 2, 40 + n // 4) for n in range(16)]
    assert read("Time,T\n" + rows(*dump, *dump))[0][:, 1].tolist() == [t for _, t in dump]
