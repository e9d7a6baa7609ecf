"""A table of current against time is read as written."""

import pytest

from smawire import InputError
from smawire.prediction.drive_table import read_drive_table


@pytest.mark.parametrize(
    "text",
    [
        "time_s,current_a\n1,1.5\n3,2.5\n9,0",
        "1,1.5\n3,2.5\n9,0\n",
        "t (ms);I (mA)\n1000;1500\n3000;2500,0\n9000;0\n",
    ],
)
def test_a_schedule_is_read_as_written(tmp_path, text):
    (tmp_path / "drive.csv").write_text(text)
    time_s, current_a = read_drive_table(tmp_path / "drive.csv")
    assert time_s.tolist() == [1, 3, 9]
    assert current_a.tolist() == [1.5, 2.5, 0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("duration_s,current_a\n1,1.5\n4,2\n10,0\n", "line 1: duration_s: give the time at which"),
        ("dt,I\n1,1.5\n4,2\n10,0\n", "line 1: dt: give the time at which"),
        ("time_s,power_w\n0,1.5\n4,2\n10,0\n", "expected two columns"),
        ("time_s,duty\n0,0.5\n4,1\n10,0\n", "expected two columns"),
        ("Time (ticks),I\n0,0.5\n4,1\n10,0\n", "unit of Time .ticks. is not known"),
        ("time_s,current_a\n0,1\n4,2\n3,0\n", "line 4: the time runs backwards"),
        ("time_s,current_a\n0,1\n4,\n9,0\n", "line 3"),
        ("O,1.5\n4,2\n10,0\n", "line 1: this is neither"),
    ],
)
def test_a_faulty_schedule_is_refused_with_its_cause(tmp_path, text, cause):
    (tmp_path / "drive.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_drive_table(tmp_path / "drive.csv")


@pytest.mark.parametrize(
    "times", [(0, 10, 20, 30, 100), (0.02, 0.0205, 0.021), (40_000, 40_000.005), (0, 500, 2000)]
)
@pytest.mark.parametrize("header", ["time,current\n", ""])
def test_typed_times_are_never_taken_for_a_clock_or_for_days(tmp_path, times, header):
    (tmp_path / "drive.csv").write_text(header + "".join(f"{time},0.5\n" for time in times))
    time_s, _current_a = read_drive_table(tmp_path / "drive.csv")
    assert time_s.tolist() == list(times)
