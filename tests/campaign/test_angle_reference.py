"""Angles that are measured from the vertical, in tables, run sheets and paths."""

import numpy as np
import pytest
from pytest import approx

from linear_wire import STAIRS, as_csv, examined, log, table
from smawire import InputError

FROM_VERTICAL = [
    "angle_from_vertical",
    "angle to vertical",
    "Angle from vertical (deg)",
    "angle (deg from vertical)",
    "angle (from the vertical)",
    "angle_deg_from_vert",
    "AngleFromVertical",
    "angle (0 = vertical)",
    "angle (90° = horizontal)",
    "tilt off plumb [°]",
    "inclination w.r.t. gravity",
    "zenith angle",
]
FROM_HORIZONTAL = [
    "angle_from_horizontal",
    "angle (deg to the horizontal)",
    "angle (0 = horizontal / 90 = vertical)",
]
UNCLEAR = ["vertical angle", "angle (vertical)", "angle from vertical (0 = horizontal)"]


def in_table(header, cell):
    rows = table([(700, 1.0), (30, 1.0)], **{"angle (deg)": cell})
    return {"steady.csv": rows.replace("angle (deg)", header)}


def in_sheet(header, cell):
    sheet = f"file,{header}\n0MPa_700torr.csv,{cell}\n"
    return {"0MPa_700torr.csv": as_csv(log(STAIRS)), "runs.csv": sheet}


def in_path(words):
    return {f"0MPa_700torr_{words}.csv": as_csv(log(STAIRS))}


in_either = pytest.mark.parametrize("files_with", [in_table, in_sheet])


@in_either
@pytest.mark.parametrize("header", FROM_VERTICAL)
def test_an_angle_from_the_vertical_is_converted_with_a_note(tmp_path, files_with, header):
    study = examined(tmp_path, files_with(header, 15))
    assert study.runs[0].angle_deg == 75
    assert study.kinds == {"angle_from_vertical"}


@in_either
@pytest.mark.parametrize("header", FROM_HORIZONTAL)
def test_an_angle_from_the_horizontal_is_taken_as_it_is(tmp_path, files_with, header):
    study = examined(tmp_path, files_with(header, 15))
    assert study.runs[0].angle_deg == 15
    assert not study.kinds


@in_either
@pytest.mark.parametrize("header", UNCLEAR)
def test_an_angle_whose_reference_is_unclear_is_refused(tmp_path, files_with, header):
    with pytest.raises(InputError, match="where its angle is measured from"):
        examined(tmp_path, files_with(header, 15))


@in_either
@pytest.mark.parametrize("header", ["angle from vertical (rad)", "angle (rad from vertical)"])
def test_radians_from_the_vertical_keep_their_unit(tmp_path, files_with, header):
    assert examined(tmp_path, files_with(header, np.pi / 6)).runs[0].angle_deg == approx(60)


@in_either
@pytest.mark.parametrize(("word", "angle_deg"), [("vertical", 90), ("Horizontal", 0)])
def test_a_word_in_a_column_from_the_vertical_keeps_its_meaning(
    tmp_path, files_with, word, angle_deg
):
    study = examined(tmp_path, files_with("angle from vertical", word))
    assert study.runs[0].angle_deg == angle_deg


@in_either
def test_an_impossible_angle_from_the_vertical_is_refused_as_it_was_written(tmp_path, files_with):
    with pytest.raises(InputError, match=r"line 2: 120 is not an angle from 0 \(vertical\)"):
        examined(tmp_path, files_with("angle from vertical", 120))


@in_either
def test_of_two_angle_columns_the_one_from_the_horizontal_is_used(tmp_path, files_with):
    files = files_with("angle from vertical,angle", "10|75")
    study = examined(tmp_path, {name: text.replace("|", ",") for name, text in files.items()})
    assert study.runs[0].angle_deg == 75
    assert "angle from vertical" in study.notes


def test_the_run_sheets_row_of_units_may_give_the_reference(tmp_path):
    files = in_sheet("angle,load\n,deg from vertical,MPa", 15)
    assert examined(tmp_path, files).runs[0].angle_deg == 75


@pytest.mark.parametrize("cell", ["near vertical", "off-vertical", "15 from vertical"])
def test_a_run_sheets_cell_that_only_mentions_the_vertical_is_refused(tmp_path, cell):
    with pytest.raises(InputError, match="is not a number"):
        examined(tmp_path, in_sheet("angle", cell))


@pytest.mark.parametrize(
    ("words", "angle_deg"),
    [
        ("90deg_from_vertical", 0),
        ("15deg from vert", 75),
        ("5°-off-vertical", 85),
        ("15deg_from_horizontal", 15),
        ("90deg_vert", 90),
        ("photo_vertical", 90),
    ],
)
def test_a_path_may_say_where_its_angle_is_measured_from(tmp_path, words, angle_deg):
    assert examined(tmp_path, in_path(words)).runs[0].angle_deg == angle_deg


@pytest.mark.parametrize(
    "words", ["near_vertical", "15_from_vertical", "15degFromVertical", "from_vertical/90deg"]
)
def test_a_path_that_only_mentions_the_vertical_is_refused(tmp_path, words):
    with pytest.raises(InputError, match="leaves the angle unclear"):
        examined(tmp_path, in_path(words))
