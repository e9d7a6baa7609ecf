"""Checks on data that is kept outside the repository, in ../shared. Skipped without it."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import smawire
from smawire.physics import air
from support import SHARED, analyse, cli, make_study, needs_shared, snapshot, worst_error

pytestmark = needs_shared

CORRECTED = "corrections: {leads: true, pickup: true, clamps: true}\n"
IN_OPEN_AIR = "fit: {angle_law: cosine, leave_out: [jar, rarefaction]}\n"


def copy_of(name, root, settings=None):
    if settings is None:
        settings = (SHARED / name / "params.yaml").read_text()
    return make_study(root, snapshot(SHARED / name / "data/raw"), settings)


def truth_of(name):
    return json.loads((SHARED / name / "truth.json").read_bytes())


@pytest.mark.slow
class TestACampaignSimulatedByAnotherModel:
    @pytest.fixture(scope="class")
    def study(self, tmp_path_factory):
        return analyse(copy_of("campaign", tmp_path_factory.mktemp("campaign")))

    @pytest.mark.parametrize("load", [0, 100])
    def test_the_law_is_within_1_percent(self, study, load):
        true = truth_of("campaign")[str(load)]
        assert worst_error(study.loads[load]["polynomials"], true, (1e-8, 0.6)) < 0.01

    @pytest.mark.parametrize("load", [0, 100])
    def test_the_emissivity_is_within_2_percent(self, study, load):
        true = truth_of("campaign")[str(load)]
        assert study.loads[load]["emissivity"] == approx(true["emissivity"], rel=0.02)

    def test_the_cooling_curves_give_the_laws_h(self, study):
        assert (study.cooling.h_cooling / study.cooling.h_law).median() == approx(1, abs=0.05)

    def test_neither_the_angle_law_nor_a_run_is_blamed(self, study):
        assert not re.search("wrong shape|far off the law", study.warnings)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::smawire.RangeWarning")
class TestAFlawedRigSimulatedByAnotherModel:
    @pytest.fixture(scope="class")
    def as_read(self, tmp_path_factory):
        settings = "fit: {tie_a_to_n: []}"
        return analyse(copy_of("flawed-rig", tmp_path_factory.mktemp("as_read"), settings))

    @pytest.fixture(scope="class")
    def advised(self, tmp_path_factory):
        """With the settings that its warnings ask for."""
        root = tmp_path_factory.mktemp("advised")
        return analyse(copy_of("flawed-rig", root, CORRECTED + IN_OPEN_AIR))

    @pytest.fixture(params=[0, 100])
    def load(self, request):
        return request.param

    @pytest.fixture
    def true(self, load):
        return truth_of("flawed-rig")[f"{load}MPa"]

    def hottest_points(self, study):
        points = study.points.query("hottest").set_index("run")
        truth = pd.read_csv(SHARED / "flawed-rig/truth.csv", index_col="run")
        return points.assign(true_nu=truth.nu.rename("{}.csv".format))

    def test_as_read_every_nu_is_too_high_and_the_benchmark_says_so(self, as_read):
        points = self.hottest_points(as_read)
        assert (points.nu / points.true_nu).between(1.04, 1.11).all()
        assert "benchmark is missed" in as_read.warnings

    def test_a_law_that_misfits_ends_in_the_better_of_its_minima(self, as_read):
        assert as_read.loads[0]["rms_percent"] < 4.6  # the other minimum has 4.79

    def test_corrected_every_nu_is_within_3_percent(self, advised):
        points = self.hottest_points(advised)
        assert len(points) == 64
        assert points.nu.to_numpy() == approx(points.true_nu.to_numpy(), rel=0.03)

    def test_corrected_every_interval_holds_the_truth(self, advised):
        points = self.hottest_points(advised)
        assert ((points.nu - points.true_nu).abs() < 1.96 * points.u_nu).all()
        assert (1.96 * points.u_nu / points.nu).median() < 0.07

    def test_corrected_it_meets_the_benchmark(self, advised):
        assert "known Nu" not in advised.warnings

    def test_the_advised_law_is_within_2_5_percent_at_every_point_that_it_uses(self, advised):
        used = self.hottest_points(advised).query("used")
        assert used.nu_fit.to_numpy() == approx(used.true_nu.to_numpy(), rel=0.025)

    def test_the_specific_and_the_latent_heat_are_measured(self, advised, load, true):
        material = advised.loads[load]["material"]
        assert material["specific_heat_j_kgk"] == approx(true["specific_heat_j_kgk"], rel=0.08)
        assert material["latent_heat_j_kg"] == approx(true["latent_heat_j_kg"], rel=0.2)

    def test_the_law_predicts_wires_of_other_diameters(self, advised, load, true):
        currents = true["amps_for_100_c_by_diameter_mm"]
        diameters_mm = np.array(list(currents), dtype=float)
        prediction = smawire.predict(
            list(currents.values()),
            diameter_mm=diameters_mm,
            ohm_per_m=4.3 * (0.5 / diameters_mm) ** 2,
            fits=advised.fits,
            load_mpa=load,
        )
        assert prediction.temperature_c == approx(100, abs=2.5)

    def test_the_law_and_the_material_predict_a_pulse(self, advised, load, true):
        pulse = true["pulse"]
        currents_a = [pulse["current_a"], 0]
        course = smawire.transient(
            currents_a, [0, pulse["pulse_s"]], fits=advised.fits, load_mpa=load
        )
        assert course.peak_c == approx(pulse["peak_c"], abs=6)
        assert course.time_to_reach(90) == approx(pulse["reach_90_c_s"], rel=0.1)
        assert course.time_to_cool(40) == approx(pulse["cool_to_40_c_s"], rel=0.1)


@pytest.mark.slow
class TestTheRealPlatinumWire:
    @pytest.fixture(scope="class")
    def results(self, tmp_path_factory):
        return smawire.run(copy_of("real/platinum-wire", tmp_path_factory.mktemp("platinum")))

    def test_its_nu_is_that_of_the_hand_calculation(self, results):
        hottest = results.points.query("hottest").set_index("pressure_pa").nu
        assert hottest[[347, 1258, 25000]].tolist() == approx([0.330, 0.387, 0.402], abs=0.002)

    def test_the_power_law_is_said_to_fit_poorly(self, results):
        assert "fits poorly" in "\n".join(results.warnings)

    def test_the_ten_readings_that_are_no_warmer_than_the_room_are_named(self, results):
        warning = re.search(
            r"10 readings cannot be used.*lines? (.*)\.", "\n".join(results.warnings)
        )
        assert len(warning[1].split(",")) == 10
        assert len(results.points) == 56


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
    study = analyse(copy_of("real/tube-wire", tmp_path))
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
