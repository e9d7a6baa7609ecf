"""A rig with a real one's flaws, simulated by a separate model. Skipped without ../shared."""

import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import smawire
from support import SHARED, analyse, needs_shared, shared_study

pytestmark = [
    needs_shared,
    pytest.mark.slow,
    pytest.mark.filterwarnings("ignore::smawire.RangeWarning"),
]

CORRECTED = "corrections: {leads: true, pickup: true, clamps: true}\n"
IN_OPEN_AIR = "fit: {angle_law: cosine, leave_out: [jar, rarefaction]}\n"


def truth():
    return json.loads((SHARED / "flawed-rig/truth.json").read_bytes())


@pytest.fixture(scope="module")
def as_read(tmp_path_factory):
    settings = "fit: {tie_a_to_n: []}"
    return analyse(shared_study("flawed-rig", tmp_path_factory.mktemp("as_read"), settings))


@pytest.fixture(scope="module")
def advised(tmp_path_factory):
    """With the settings that its warnings ask for."""
    root = tmp_path_factory.mktemp("advised")
    return analyse(shared_study("flawed-rig", root, CORRECTED + IN_OPEN_AIR))


@pytest.fixture(params=[0, 100])
def load(request):
    return request.param


@pytest.fixture
def true(load):
    return truth()[f"{load}MPa"]


def hottest_points(study):
    points = study.points.query("hottest").set_index("run")
    table = pd.read_csv(SHARED / "flawed-rig/truth.csv", index_col="run")
    return points.assign(true_nu=table.nu.rename("{}.csv".format))


def test_as_read_every_nu_is_too_high_and_the_benchmark_says_so(as_read):
    points = hottest_points(as_read)
    assert (points.nu / points.true_nu).between(1.04, 1.11).all()
    assert "benchmark is missed" in as_read.warnings


def test_a_law_that_misfits_ends_in_the_better_of_its_minima(as_read):
    assert as_read.loads[0]["rms_percent"] < 4.6  # the other minimum has 4.79


def test_corrected_every_nu_is_within_3_percent(advised):
    points = hottest_points(advised)
    assert len(points) == 64
    assert points.nu.to_numpy() == approx(points.true_nu.to_numpy(), rel=0.03)


def test_corrected_every_interval_holds_the_truth(advised):
    points = hottest_points(advised)
    assert ((points.nu - points.true_nu).abs() < 1.96 * points.u_nu).all()
    assert (1.96 * points.u_nu / points.nu).median() < 0.07


def test_corrected_it_meets_the_benchmark(advised):
    assert "known Nu" not in advised.warnings


def test_the_advised_law_is_within_2_5_percent_at_every_point_that_it_uses(advised):
    used = hottest_points(advised).query("used")
    assert used.nu_fit.to_numpy() == approx(used.true_nu.to_numpy(), rel=0.025)


def test_the_specific_and_the_latent_heat_are_measured(advised, load, true):
    material = advised.loads[load]["material"]
    assert material["specific_heat_j_kgk"] == approx(true["specific_heat_j_kgk"], rel=0.08)
    assert material["latent_heat_j_kg"] == approx(true["latent_heat_j_kg"], rel=0.2)


def test_the_law_predicts_wires_of_other_diameters(advised, load, true):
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


def test_the_law_and_the_material_predict_a_pulse(advised, load, true):
    pulse = true["pulse"]
    currents_a = [pulse["current_a"], 0]
    course = smawire.transient(currents_a, [0, pulse["pulse_s"]], fits=advised.fits, load_mpa=load)
    assert course.peak_c == approx(pulse["peak_c"], abs=6)
    assert course.time_to_reach(90) == approx(pulse["reach_90_c_s"], rel=0.1)
    assert course.time_to_cool(40) == approx(pulse["cool_to_40_c_s"], rel=0.1)
