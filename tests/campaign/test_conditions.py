"""Conditions from paths."""

import pytest
from pytest import approx

from smawire import InputError
from smawire.campaign.conditions import Conditions
from smawire.campaign.path_conditions import conditions_of, path_findings

TORR = 133.322368


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        ("100MPa/700torr_15deg.csv", (100, 15, 700 * TORR)),
        ("stress-free/0.3mbar_45deg_b.csv", (0, 45, 30)),
        ("0MPa/1e-7torr_0deg.csv", (0, 0, 1e-7 * TORR)),
        ("22.5DEG/2024-05-02 run3/50 mpa-100mTorr.XLSX", (50, 22.5, 0.1 * TORR)),
        ("unloaded/vertical/0,5kPa.csv", (0, 90, 500)),
        ("75MPa-30°-1atm_22degC.csv", (75, 30, 101325)),
        ("100MPa/5mPa_0deg.csv", (100, 0, 0.005)),
        ("100mpa15deg0p1bar.csv", (100, 15, 1e4)),
        ("100MPa/2x10^-5Pa_0deg.csv", (100, 0, 2e-5)),
        ("100MPa/run_1_5torr_0deg.csv", (100, 0, 5 * TORR)),
        ("100MPa/12_700torr_15deg_c.csv", (100, 15, 700 * TORR)),
        ("3_100MPa/01_5torr_15deg.csv", (100, 15, 5 * TORR)),
        ("100MPa/2024-05-10-5torr-15deg.csv", (100, 15, 5 * TORR)),
        ("100MPa/10⁻⁷torr_0deg.csv", (100, 0, 1e-7 * TORR)),
        ("100MPa/0pt1torr_0deg.csv", (100, 0, 0.1 * TORR)),
        ("100MPa/15deg-.1torr.csv", (100, 15, 0.1 * TORR)),
        ("100MPa/0deg_P=.5torr.csv", (100, 0, 0.5 * TORR)),
        ("100MPa/0point1torr_05deg.csv", (100, 5, 0.1 * TORR)),
        ("100MPa/005torr_0deg.csv", (100, 0, 5 * TORR)),
    ],
)
def test_conditions_from_a_path(path, expected):
    conditions = conditions_of(path, Conditions())
    assert (conditions.load_mpa, conditions.angle_deg, conditions.pressure_pa) == approx(expected)


@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ("100MPa/0_1torr_0deg.csv", "two ways"),
        ("100MPa/10-7torr_0deg.csv", "two ways"),
        ("100MPa/1,000Pa_0deg.csv", "two ways"),
        ("100MPa/0MPa_5torr_0deg.csv", "more than one load"),
        ("100MPa/5torr_120deg.csv", "angle from 0"),
        ("100MPa/5torr_-15deg.csv", "angle from 0"),
    ],
)
def test_an_unclear_path_is_refused(path, cause):
    with pytest.raises(InputError, match=cause):
        conditions_of(path, Conditions())


@pytest.mark.parametrize(
    "name",
    [
        *("700torr_29_5deg", "172_5MPa", "100_0MPa", "1_5torr", "15deg_0-1torr", "0_1_torr"),
        *("p0_1torr", "0_125torr", "1e_7torr", "1em7torr", "e-7torr", "2x10-7torr"),
        *("101 325 Pa", "1 000 Pa", "1_013bar", "run1.700torr"),
        *("01torr", "run1_torr750", "P.1torr", "0d1torr", "1 013 mbar", "½atm"),
    ],
)
def test_a_number_is_never_cut_at_a_separator(name):
    with pytest.raises(InputError, match="two ways"):
        conditions_of(f"{name}.csv", Conditions())


@pytest.mark.parametrize(
    ("name", "count"),
    [
        *((name, 1) for name in ("172_25MPa", "172_375MPa", "22_50deg", "1_10torr", "7-15deg")),
        *((name, 0) for name in ("run172_25MPa", "run_22_50deg", "12_700torr", "03_15deg")),
        ("100MPa/2024-05-02_15deg", 0),
        ("0.1torr_15deg_2", 0),
    ],
)
def test_a_number_taken_to_count_the_runs_is_noticed_where_it_could_be_a_value(name, count):
    assert len(path_findings(f"{name}.csv", Conditions())) == count


def test_a_number_that_the_run_sheet_settles_is_not_mentioned():
    assert not path_findings("172_25MPa.csv", Conditions(load_mpa=172.25))


def test_the_sheet_settles_what_the_path_cannot():
    assert conditions_of("0MPa/0_1torr_0deg.csv", Conditions(pressure_pa=13.0)) == Conditions(
        0, 0, 13
    )


def test_a_load_in_millipascals_is_refused():
    with pytest.raises(InputError, match="mPa means millipascals"):
        conditions_of("100mPa/700torr_0deg.csv", Conditions())


def test_the_warning_about_an_assumed_run_number_gives_both_readings():
    (warning,) = path_findings("172_25MPa/700torr_0deg.csv", Conditions())
    assert "172_25mpa is read as run 172 at 25mpa" in warning.text
    assert "172.25mpa" in warning.text
