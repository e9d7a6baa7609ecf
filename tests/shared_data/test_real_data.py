"""Real measurements, and logs that a release misread. Skipped without ../shared."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import smawire
from smawire.physics import air
from support import SHARED, analyse, cli, needs_shared, shared_study

pytestmark = needs_shared


@pytest.fixture(scope="module")
def platinum(tmp_path_factory):
    return smawire.run(shared_study("real/platinum-wire", tmp_path_factory.mktemp("platinum")))


@pytest.mark.slow
def test_the_platinum_wires_nu_is_that_of_the_hand_calculation(platinum):
    hottest = platinum.points.query("hottest").set_index("pressure_pa").nu
    assert hottest[[347, 1258, 25000]].tolist() == approx([0.330, 0.387, 0.402], abs=0.002)


@pytest.mark.slow
def test_the_power_law_is_said_to_fit_it_poorly(platinum):
    assert "fits poorly" in "\n".join(platinum.warnings)


@pytest.mark.slow
def test_the_ten_readings_that_are_no_warmer_than_the_room_are_named(platinum):
    warning = re.search(r"10 readings cannot be used.*lines? (.*)\.", "\n".join(platinum.warnings))
    assert len(warning[1].split(",")) == 10
    assert len(platinum.points) == 56


@pytest.mark.filterwarnings("ignore::smawire.RangeWarning")
def test_the_platinum_wire_is_predicted_with_its_tube_and_the_jump():
    rows = pd.read_csv(SHARED / "real/platinum-wire/data/raw/steady.csv").iloc[:, 2:]
    rows.columns = ["pa", "mv", "ma", "wire_k", "room_k"]
    hottest = rows.loc[rows.groupby("pa").ma.idxmax()]
    prediction = smawire.predict(
        hottest.ma / 1000,
        diameter_mm=0.05,
        ohm_per_m=hottest.mv / hottest.ma / 0.22,
        emissivity=0.04,
        angle_deg=90,
        pressure_torr=hottest.pa / air.TORR,
        ambient_c=hottest.room_k - 273.15,
        accommodation=0.82,
        jar_diameter_mm=10,
    )
    predicted_rise_k = prediction.temperature_c + 273.15 - hottest.room_k

    # With no power the wire reads about 1 K below the stated room, so the rise is from the slope.
    slopes = [np.polyfit(run.mv * run.ma, run.wire_k, 1)[0] for _, run in rows.groupby("pa")]
    ratio = predicted_rise_k / (hottest.mv * hottest.ma * slopes)
    # At 694 Pa the hottest reading is 2 K above those of the pressures on both sides of it.
    assert ratio[hottest.pa != 694].to_numpy() == approx(1, abs=0.11)


def test_the_tube_wire_is_its_own_thermometer(tmp_path):
    study = analyse(shared_study("real/tube-wire", tmp_path))
    hottest = study.points.query("hottest").iloc[0]
    assert (hottest.nu, hottest.wire_k - hottest.ambient_k) == approx((0.40, 27.4), rel=0.03)
    assert "one pressure makes no law" in study.warnings


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("name", "rows", "column", "ends", "empty_columns"),
    [
        ("kickstart_header.csv", 419, "SMU-1 Voltage (V)", (0.09999872, 0.099997789), 0),
        ("kickstart_sparse_index.csv", 1106, "SMU-1 Voltage (V)", (2.3486905, -0.0003488785), 0),
        ("boiling_step_plateau.csv", 362, "T1 (C)", (123.4086, 133.0697), 0),
        ("labview_decimal_comma.lvm", 10, "Excitation (Trigger)", (0.914018, 0.680572), 0),
        ("labview_empty_fields.lvm", 7, "Dev0/Ai0", (-0.011923, -0.020074), 4),
    ],
)
def test_a_real_log_is_read(name, rows, column, ends, empty_columns):
    frame = smawire.read_log(SHARED / "real/logs" / name)
    assert (len(frame), frame.isna().all().sum()) == (rows, empty_columns)
    assert frame[column].iloc[[0, -1]].tolist() == approx(ends, rel=1e-6)


FAULTS = SHARED / "faults/right.json"
RIGHT_READINGS = json.loads(FAULTS.read_bytes()) if FAULTS.exists() else {}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", RIGHT_READINGS)
def test_a_log_that_a_release_misread_is_read(name):
    right = RIGHT_READINGS[name]
    frame = smawire.read_log(FAULTS.with_name(name))
    time_s = frame.pop("time_s")
    if right["last_time_s"] is not None:
        assert time_s.iloc[-1] == approx(right["last_time_s"], abs=0.002)
    for part_of_name, values in right["channels"].items():
        candidates = [frame[column].tolist() for column in frame if part_of_name in column]
        assert approx(values) in candidates


@pytest.mark.slow
def test_a_regulated_current_that_never_holds_still_has_its_plateau(tmp_path):
    channels = "{wire_voltage: V, current: I, wire_temperature: T1, ambient_temperature: Tw1}"
    (tmp_path / "params.yaml").write_text(f"channels: {channels}")
    done = cli("read", SHARED / "real/logs/boiling_step_plateau.csv", "--plot", cwd=tmp_path)
    assert re.search(r"0\.44\d A, 133\.\d C, lines 35\d-36\d: steady", done.stderr)


@pytest.mark.slow
def test_a_camera_and_a_supply_are_joined(tmp_path):
    settings = "channels: {wire_voltage: 1, current: 2, wire_temperature: Bx1.Max.}\n"
    settings += "logs: {units: {current: mA}}"
    (tmp_path / "params.yaml").write_text(settings)
    printed = cli("read", SHARED / "real/sma-camera/data/raw/run2", "--plot", cwd=tmp_path).stderr
    assert re.search(r"step \d+: 3\.3\d+ A, 15\d\.\d C", printed)
    # Averaged over the steps, the camera begins to warm 8 s before the supply says that it rose.
    assert re.search(r"clock_offset_s: {camera.txt: ([7-9]|1[01])}", printed)
    assert (tmp_path / "run2.png").exists()


def test_air_against_the_oracle():
    oracle = pd.read_csv(SHARED / "oracles/air_coolprop.csv")
    properties = np.array([air.viscosity(oracle.T_K), air.conductivity(oracle.T_K)])
    assert properties == approx(oracle[["mu_Pa_s", "k_W_mK"]].to_numpy().T, rel=0.005)
