"""What the user states, beside what the logs measure."""

import pandas as pd
import pytest
from pytest import approx

from linear_wire import RUN, STAIRS, THERMOCOUPLE, as_csv, examined, log, table
from smawire import InputError
from smawire.study.runner import run_stage
from support import make_study

WITH_GAUGE = {"channels": THERMOCOUPLE["channels"] | {"pressure": "p"}}


def gauged(torr):
    return as_csv(log(STAIRS).assign(**{"p (torr)": torr}))


@pytest.mark.parametrize(
    ("gauge_torr", "warns"), [(700, False), (660, False), (600, True), (0, False)]
)
def test_the_run_sheets_pressure_wins_and_a_gauge_that_contradicts_it_is_named(
    tmp_path, gauge_torr, warns
):
    files = {"0MPa_0deg.csv": gauged(gauge_torr), "runs.csv": "file,pressure_torr\n0MPa_0deg,700\n"}
    study = examined(tmp_path, files, WITH_GAUGE)
    assert study.hottest[0].pressure_pa == approx(93326, abs=1)
    assert ("gauge_overruled" in study.kinds) == warns


@pytest.mark.parametrize(("gauge_torr", "warns"), [(1e-3, False), (0.5, False), (30, True)])
def test_a_vacuum_run_whose_gauge_shows_air_is_named(tmp_path, gauge_torr, warns):
    study = examined(tmp_path, {"0MPa_1e-7torr.csv": gauged(gauge_torr)}, WITH_GAUGE)
    assert ("gauge_overruled" in study.kinds) == warns


@pytest.mark.parametrize(("unit", "warns"), [("mv", True), ("v", False)])
def test_a_stated_unit_that_contradicts_the_header_is_named(tmp_path, unit, warns):
    settings = THERMOCOUPLE | {"logs": {"units": {"wire_voltage": unit}}}
    files = {f"{RUN}.csv": as_csv(log(STAIRS)), "steady.csv": table([(5, 1.0)])}
    notes = examined(tmp_path, files, settings).notes
    assert notes.count("gives U in V, but it is read in mV") == (2 if warns else 0)


def test_a_path_that_the_run_sheet_overrules_is_named(tmp_path):
    sheet = f"file,angle_deg,pressure_torr\n{RUN},15,705\n"
    study = examined(tmp_path, {f"{RUN}.csv": as_csv(log(STAIRS)), "runs.csv": sheet})
    assert study.notes == "its path gives the angle as 0°, but the run sheet's 15° is used"


@pytest.mark.parametrize("pattern", ["data", "raw", "data/"])
def test_a_layouts_pattern_starts_below_data_raw(tmp_path, pattern):
    settings = THERMOCOUPLE | {"logs": {"layouts": {pattern: {"units": {"U": "mV"}}}}}
    study = examined(tmp_path / "data/raw", {f"{RUN}.csv": as_csv(log(STAIRS))}, settings)
    assert study.hottest[0].voltage_v == approx(2, rel=1e-4)
    assert study.kinds == {"unused_layout"}


@pytest.mark.parametrize("name", ["V_diff", "delta U", "U rise"])
def test_a_tables_column_that_is_named_under_channels_is_read_whatever_its_name(tmp_path, name):
    text = table([(700, 1.0)], **{"supply voltage (V)": 9.0}).replace("U (V)", f"{name} (V)")
    settings = {"channels": THERMOCOUPLE["channels"] | {"wire_voltage": name}}
    study = examined(tmp_path, {"steady.csv": text}, settings)
    assert study.hottest[0].voltage_v == 2
    assert study.notes == "passed over: supply voltage (V)"


@pytest.mark.parametrize(
    "files",
    [
        {"steady.csv": table([(-300, 1.0)])},
        {"0MPa_0deg/-300torr.csv": as_csv(log(STAIRS))},
        {
            "0MPa_0deg.csv": as_csv(log(STAIRS)),
            "runs.csv": "file,pressure_kpa\n0MPa_0deg.csv,-40\n",
        },
    ],
)
def test_a_pressure_below_zero_is_called_a_gauge_pressure(tmp_path, files):
    with pytest.raises(InputError, match=r"gauge pressure.*must be absolute"):
        examined(tmp_path, files)


def study_with_too_much_power_in_vacuum(root, settings=""):
    """A black wire of 0.5 by 450 mm at 98 C radiates 0.47 W, and this one takes 3.1 W."""
    make_study(root, {"steady.csv": table([(0, 1.25), (300, 1.25)]).encode()}, settings)
    run_stage(root, "ingest")
    run_stage(root, "steady")
    return root


def test_an_emissivity_above_one_is_an_error(tmp_path):
    with pytest.raises(InputError, match=r"above 1.*6\.\d+ in steady.csv#0MPa_0deg_0Pa.*gauge"):
        run_stage(study_with_too_much_power_in_vacuum(tmp_path), "radiation")


def test_an_emissivity_above_one_is_no_error_if_another_is_set(tmp_path):
    study_with_too_much_power_in_vacuum(tmp_path, "radiation: {emissivity: 0.5}")
    run_stage(tmp_path, "radiation")
    assert pd.read_parquet(tmp_path / "data/processed/emissivity.parquet").emissivity.item() == 0.5
