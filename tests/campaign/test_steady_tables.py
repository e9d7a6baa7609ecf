"""Tables of readings that are already steady."""

import re

import pytest
from pytest import approx

import smawire
from linear_wire import examined
from smawire.physics.paper_laws import EQ_8
from support import ONE, SET_EMISSIVITY, analyse, make_study, small_logs


def test_a_time_log_named_steady_is_still_a_time_log(tmp_path):
    logs = {"100MPa/steadystate_700torr_0deg.csv": small_logs()[ONE]}
    point = analyse(make_study(tmp_path, logs, SET_EMISSIVITY)).points.query("hottest")
    assert point.nu.item() == approx(EQ_8.nusselt(point.ra.item(), 0.0), rel=0.015)


@pytest.fixture(scope="module")
def by_hand(tmp_path_factory):
    table = (
        "load (MPa),angle (deg),pressure (kPa),voltage (mV),current (mA),wire temperature (C),"
        "ambient temperature (K)\n"
        "0,0,100,10,5,21.9,295.15\n"
        "0,0,100,1000,500,40,295.15\n"
        "0,0,100,2000,1000,100,295.15\n"
        "0,0,100,2000,1001,100,295.15\n"
        "0,0,1e-9,500,400,100,295.15\n"
        "0,0,1e-9,100,100,45,295.15\n"
    )
    return analyse(make_study(tmp_path_factory.mktemp("table"), {"steady.csv": table.encode()}))


def test_a_table_gives_the_nu_of_a_hand_calculation(by_hand):
    # (2 W - 0.2 W) / (pi x 0.45 m x 78 K x 0.02887 W/mK); the fourth row repeats the run.
    assert by_hand.points.query("hottest").nu.tolist() == approx([0.5654, 0.5660], rel=0.002)


def test_a_row_that_is_no_warmer_than_the_room_is_named(by_hand):
    assert "no warmer than the ambient: steady.csv, line 2." in by_hand.warnings


def test_vacuum_rows_that_give_different_emissivities_are_named(by_hand):
    assert "give different emissivities" in by_hand.warnings


STEADY = (
    "load (MPa),angle (deg),pressure (Pa),voltage (V),current (A),wire (C),ambient (C),exclude\n"
    "0,0,1000,1,0.4,60,22,no\n0,0,1003,1.5,0.6,100,22,no\n"
)


def test_a_steady_row_with_an_impossible_temperature_is_named(tmp_path):
    table = STEADY + "0,0,1000,1.8,0.7,120,-999,no\n0,0,1000,2,0.8,9999,22,no\n"
    study = analyse(make_study(tmp_path, {"steady.csv": table.encode()}, SET_EMISSIVITY))
    assert study.points.first_line.tolist() == [2, 3]
    assert re.search(r"2 readings cannot be used.*outside.*steady.csv, line 4, 5\.", study.warnings)


def test_a_steady_table_as_people_type_it(tmp_path):
    table = (
        "stress,theta [°],p (Pa),U (V),I (A),Tw [°C],Ta [°C]\n"
        "Stress-free,vertical,1e5,2,1,100,22\nstress-free,,1e-6,0.5,0.4,100,22\n"
    )
    study = analyse(make_study(tmp_path, {"steady.csv": table.encode()}))
    point = study.points[["load_mpa", "angle_deg", "nu"]].to_numpy().ravel()
    assert point == approx([0, 90, 0.5654], rel=0.002)  # as in the hand calculation above


def test_a_tables_own_load_wins_over_the_run_sheets_with_a_warning(tmp_path):
    study = examined(tmp_path, {"steady.csv": STEADY, "runs.csv": "file,load\nsteady.csv,100\n"})
    assert study.runs[0].load_mpa == 0
    assert "the table's own load is used" in study.notes


def test_a_row_that_lacks_a_number_is_left_out_with_a_warning(tmp_path):
    study = examined(tmp_path, {"steady.csv": STEADY + "0,0,1000,,0.7,120,22,no\n"})
    assert len(study.steps) == 2
    assert "1 row left out for want of a number (line 4)" in study.notes


def test_a_shunts_voltage_gives_the_current(tmp_path):
    table = STEADY.replace("current (A)", "shunt (V)")
    study = examined(tmp_path, {"steady.csv": table}, {"shunt_ohm": 0.5})
    assert study.hottest[0].current_a == approx(1.2)


def test_an_unknown_column_is_passed_over_with_a_warning(tmp_path):
    assert examined(tmp_path, {"steady.csv": STEADY}).notes == "passed over: exclude"


@pytest.mark.parametrize(
    ("name", "runs", "warning"),
    [("steady.txt", 1, "saved twice"), ("steady_b.csv", 2, "both count")],
)
def test_a_steady_table_that_is_there_twice_is_noticed(tmp_path, name, runs, warning):
    files = {"steady.csv": STEADY.encode(), name: STEADY.replace(",100,", ",100.04,").encode()}
    study = analyse(make_study(tmp_path, files, SET_EMISSIVITY))
    assert (study.points.hottest.sum(), warning in study.warnings) == (runs, True)


def test_a_log_with_no_clock_is_not_taken_for_a_steady_table(tmp_path):
    table = STEADY + "".join(f"0,0,1000,2,0.8,{celsius},22,no\n" for celsius in range(100, 112))
    with pytest.raises(smawire.InputError, match="lines 4 to 15 have one current") as caught:
        analyse(make_study(tmp_path, {"steady.csv": table.encode()}))
    assert len(caught.value.problems) == 1


def test_a_steady_table_with_a_gauge_reading_for_each_row_is_one_run(tmp_path):
    study = analyse(make_study(tmp_path, {"steady.csv": STEADY.encode()}, SET_EMISSIVITY))
    assert study.points[["pressure_pa", "hottest"]].to_numpy().tolist() == [
        [1000, False],
        [1003, True],
    ]


@pytest.mark.parametrize(
    ("column", "written", "cause"),
    [
        ("load (MPa)", "load (kg)", "needs a unit that fits"),
        ("wire (C)", "temperature rise (C)", "no column for wire"),
    ],
)
def test_a_steady_table_does_not_take_one_quantity_for_another(tmp_path, column, written, cause):
    table = STEADY.replace(column, written).encode()
    with pytest.raises(smawire.InputError, match=cause):
        analyse(make_study(tmp_path, {"steady.csv": table}, SET_EMISSIVITY))
