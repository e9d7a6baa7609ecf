"""Checks on data that is kept outside the repository, in ../shared. Skipped without it."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import smawire
from smawire.physics import air
from support import SHARED, analyse, cli, make_study, snapshot, worst_error

pytestmark = pytest.mark.skipif(not (SHARED / "campaign").is_dir(), reason="../shared is not there")


def copy_of(study, root):
    return make_study(root, snapshot(study / "data/raw"), (study / "params.yaml").read_text())


@pytest.mark.slow
def test_a_campaign_simulated_by_another_model(tmp_path):
    study = analyse(copy_of(SHARED / "campaign", tmp_path))
    truth = json.loads((SHARED / "campaign/truth.json").read_bytes())
    assert len(study.loads) == len(truth) and "benchmark" not in study.warnings
    for load, fit in study.loads.items():
        true = truth[f"{load:g}"]
        error = worst_error(fit["polynomials"], true, (1e-8, 0.6))
        print(
            f"{load}: Nu {error:.2%}, emissivity {fit['emissivity'] / true['emissivity'] - 1:+.2%}"
        )
        assert error < 0.01
        assert fit["emissivity"] == approx(true["emissivity"], rel=0.02)
    gap = (study.cooling.h_cooling / study.cooling.h_law - 1).median()
    print(f"cooling h against the law: {gap:+.1%}")
    assert abs(gap) < 0.05


@pytest.mark.slow
def test_the_platinum_wire(tmp_path):
    results = smawire.run(copy_of(SHARED / "real/platinum-wire", tmp_path))
    hottest = results.points.query("hottest").set_index("pressure_pa").nu
    assert hottest[[347, 1258, 25000]].tolist() == approx([0.330, 0.387, 0.402], abs=0.002)
    assert len(results.points) == 56
    said = "\n".join(results.warnings)
    assert "fits poorly" in said
    assert len(re.search(r"10 readings cannot be used.*line (.*)\.", said)[1].split(",")) == 10


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("name", "rows", "column", "ends", "empty"),
    [
        ("kickstart_header.csv", 419, "SMU-1 Voltage (V)", (0.09999872, 0.099997789), 0),
        (
            "kickstart_sparse_index.csv",
            1106,
            "SMU-1 Voltage (V)",
            (2.34869050979614, -0.000348878500517458),
            0,
        ),
        ("boiling_step_plateau.csv", 362, "T1 (C)", (123.4086, 133.0697), 0),
        ("labview_decimal_comma.lvm", 10, "Excitation (Trigger)", (0.914018, 0.680572), 0),
        ("labview_empty_fields.lvm", 7, "Dev0/Ai0", (-0.011923, -0.020074), 4),
    ],
)
def test_real_logs(name, rows, column, ends, empty):
    frame = smawire.read_log(SHARED / "real/logs" / name)
    assert (len(frame), frame.isna().all().sum()) == (rows, empty)
    assert frame[column].iloc[[0, -1]].tolist() == approx(ends, rel=1e-6)


def test_a_regulated_current_that_never_holds_still_has_its_plateau(tmp_path):
    settings = (
        "channels: {wire_voltage: V, current: I, wire_temperature: T1, ambient_temperature: Tw1}"
    )
    (tmp_path / "params.yaml").write_text(settings)
    done = cli("read", SHARED / "real/logs/boiling_step_plateau.csv", "--plot", cwd=tmp_path)
    assert re.search(r"0\.44\d A, 133\.\d C, lines 35\d-36\d: steady", done.stderr)


def test_air_against_the_oracle():
    oracle = pd.read_csv(SHARED / "oracles/air_coolprop.csv")
    ours = np.array([air.viscosity(oracle.T_K), air.conductivity(oracle.T_K)])
    assert ours == approx(oracle[["mu_Pa_s", "k_W_mK"]].to_numpy().T, rel=0.005)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::smawire.RangeWarning")
def test_a_flawed_rig_simulated_by_another_model(tmp_path):
    root, settings = (
        copy_of(SHARED / "flawed-rig", tmp_path),
        "corrections: {leads: true, pickup: true, clamps: true}\n",
    )
    truth = pd.read_csv(SHARED / "flawed-rig/truth.csv", index_col="run").rename("{}.csv".format)
    for corrections, limits in (("", (0.04, 0.11)), (settings, (-0.03, 0.03))):
        (root / "params.yaml").write_text(corrections + "fit: {tie_a_to_n: []}")
        study = analyse(root)
        used = study.points.query("used").set_index("run")
        print("benchmark", [load["benchmark"] for load in study.loads.values()])
        assert ("benchmark" in study.warnings) == (not corrections)
        assert corrections or study.loads[0]["rms_percent"] < 4.6  # another minimum has 4.79
        error, half = used.nu / truth.nu[used.index] - 1, 1.96 * used.u_nu / used.nu
        print(f"Nu {error.min():+.1%} to {error.max():+.1%}, interval ±{half.median():.1%}")
        assert len(used) == 64 and error.between(*limits).all()
    assert (error.abs() < half).all() and half.median() < 0.07

    (root / "params.yaml").write_text(
        settings + "fit: {tie_a_to_n: [], leave_out: [jar, rarefaction]}"
    )
    study = analyse(root)
    print("pickup", study.fits["rig"]["pickup_k_a"])
    for name, true in json.loads((SHARED / "flawed-rig/truth.json").read_bytes()).items():
        own = {"fits": study.fits, "load_mpa": float(name.removesuffix("MPa"))}
        diameters, amps = np.array(list(true["amps_for_100_c_by_diameter_mm"].items()), float).T
        celsius = smawire.predict(
            amps, diameter_mm=diameters, ohm_per_m=4.3 * (0.5 / diameters) ** 2, **own
        ).temperature_c
        material, pulse = study.loads[own["load_mpa"]]["material"], true["pulse"]
        ours = smawire.transient([pulse["current_a"], 0], [0, pulse["pulse_s"]], **own)
        times = ours.time_to_reach(90), ours.time_to_cool(40)
        print(name, celsius, ours.peak_c, times, material)
        assert celsius == approx(100, abs=2.5)
        assert material["specific_heat_j_kgk"] == approx(true["specific_heat_j_kgk"], rel=0.08)
        assert material["latent_heat_j_kg"] == approx(true["latent_heat_j_kg"], rel=0.2)
        assert ours.peak_c == approx(pulse["peak_c"], abs=6)
        assert times == approx((pulse["reach_90_c_s"], pulse["cool_to_40_c_s"]), rel=0.1)


@pytest.mark.filterwarnings("ignore::smawire.RangeWarning")
def test_the_platinum_wire_is_predicted_with_its_tube_and_the_jump():
    rows = pd.read_csv(SHARED / "real/platinum-wire/data/raw/steady.csv").iloc[:, 2:]
    rows.columns = ["pa", "mv", "ma", "wire", "room"]
    top = rows.loc[rows.groupby("pa").ma.idxmax()]
    wire = {
        "diameter_mm": 0.05,
        "ohm_per_m": top.mv / top.ma / 0.22,
        "emissivity": 0.04,
        "angle_deg": 90,
    }
    gas = {
        "pressure_torr": top.pa / air.TORR,
        "ambient_c": top.room - 273.15,
        "accommodation": 0.82,
    }
    found = smawire.predict(top.ma / 1000, **wire, **gas, jar_diameter_mm=10)
    # With no power the wire reads about 1 K below the stated room, so the rise is from the slope.
    slopes = [np.polyfit(own.mv * own.ma, own.wire, 1)[0] for _, own in rows.groupby("pa")]
    ratio = (found.temperature_c + 273.15 - top.room) / (top.mv * top.ma * slopes)
    print(ratio.round(3).tolist())
    # At 694 Pa the hottest reading is 2 K above those of the pressures on both sides of it.
    assert ratio[top.pa != 694].to_numpy() == approx(1, abs=0.11)


FAULTS = SHARED / "faults/right.json"


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", json.loads(FAULTS.read_bytes()) if FAULTS.exists() else [])
def test_each_log_that_a_release_misread(name):
    right, frame = json.loads(FAULTS.read_bytes())[name], smawire.read_log(FAULTS.with_name(name))
    time_s = frame.pop("time_s")
    assert right["last_time_s"] is None or time_s.iloc[-1] == approx(
        right["last_time_s"], abs=0.002
    )
    for part, values in right["channels"].items():
        assert approx(values) in [frame[column].tolist() for column in frame if part in column]


def test_the_tube_wire_is_its_own_thermometer(tmp_path):
    study = analyse(copy_of(SHARED / "real/tube-wire", tmp_path))
    hottest = study.points.query("hottest").iloc[0]
    print(hottest.nu, hottest.wire_k - hottest.ambient_k)
    assert (hottest.nu, hottest.wire_k - hottest.ambient_k) == approx((0.40, 27.4), rel=0.03)
    assert "one pressure makes no law" in study.warnings


@pytest.mark.slow
def test_a_camera_and_a_supply_are_joined(tmp_path):
    settings = "channels: {wire_voltage: 1, current: 2, wire_temperature: Bx1.Max.}\n"
    settings += "logs: {units: {current: mA}}"
    (tmp_path / "params.yaml").write_text(settings)
    folder = SHARED / "real/sma-camera/data/raw/run2"
    said = cli("read", folder, "--plot", cwd=tmp_path).stderr
    assert re.search(r"step \d+: 3\.3\d+ A, 15\d\.\d C", said)
    # Averaged over the steps, the camera begins to warm 8 s before the supply says that it rose.
    assert re.search(r"clock_offset_s: {camera.txt: ([7-9]|1[01])}", said)
    assert (tmp_path / "run2.png").exists()
