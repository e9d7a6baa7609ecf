"""The material that a study measures, what it says if it cannot, and what uses the result."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from smawire.model.calibration import MeasuredMaterial
from smawire.numerics import Ramp
from smawire.physics.paper_laws import EQ_9
from smawire.reduction import corrections
from smawire.reduction.material.summary import is_whole_transformation, with_median
from smawire.settings.params import Params
from smawire.simulation.logs import simulated_logs
from support import NO_LEADS, SMALL, analyse, changed_logs, make_study, only_uncertain

TWO_RUNS = replace(SMALL, laws={0.0: EQ_9}, pressures_torr=(5,), angles_deg=(0,), scan_s=2.0)


def material_of(root, logs, settings):
    return analyse(make_study(root, logs, settings)).loads[0]["material"]


def test_exact_instruments_leave_the_methods_own_share_of_the_uncertainty(tmp_path):
    material = material_of(tmp_path, simulated_logs(TWO_RUNS), NO_LEADS + only_uncertain())
    expected = {"specific_heat_j_kgk": 0.03, "latent_heat_j_kg": 0.08, "resistance_ratio": 0.005}
    relative_u = {name: material[f"u_{name}"] / material[name] for name in expected}
    assert relative_u == approx(expected, rel=0.05)
    assert material["u_heating_c"] + material["u_cooling_c"] == approx([2] * 4, rel=0.05)


def test_a_new_correction_reaches_the_material_by_itself(tmp_path, monkeypatch):
    """It halves the power, so the wire gives up half as much heat for each kelvin that it cools."""
    halves_the_power = replace(
        corrections.CLAMPS,
        apply=lambda measurement, heat, size: replace(heat, leaving_w_m=heat.leaving_w_m / 2),
    )
    monkeypatch.setattr(corrections, "CORRECTIONS", (corrections.PICKUP, halves_the_power))
    settings = NO_LEADS + "corrections: {clamps: true}"
    material = material_of(tmp_path, simulated_logs(TWO_RUNS), settings)
    assert material["specific_heat_j_kgk"] == approx(837 / 2, rel=0.05)


@pytest.mark.parametrize(
    ("factors", "per_k"),
    [((1.04, 1.12, 1.2, 1.32), 0.004), ((1, 1, 0.99, 0.9), None)],
    ids=["a metal", "a wire that transforms"],
)
def test_a_resistance_is_taken_for_a_line_only_if_it_rises(tmp_path, factors, per_k):
    """The cold wire has 10 ohm/m, and the factors are those at 30, 50, 70 and 100 C."""
    rows = ["load (MPa),angle (deg),pressure (torr),U (V),I (A),wire (C),ambient (C)"]
    steps = zip((0.3, 0.5, 0.65, 0.8), (30, 50, 70, 100), factors, strict=True)
    for amps, celsius, factor in steps:
        rows.append(f"0,0,760,{amps * 10 * 0.45 * factor},{amps},{celsius},20")
    logs = {"steady.csv": "\n".join([*rows, ""]).encode()}
    material = material_of(tmp_path, logs, "radiation: {emissivity: 0.1}")
    assert material["ohm_per_m"] == approx(10)
    assert material.get("resistance_per_k") == approx(per_k)


@pytest.mark.parametrize(
    ("ends_k", "is_whole"), [((314, 344), True), ((318, 344), False), ((314, 342), False)]
)
def test_a_transformation_is_whole_only_with_readings_3_k_beyond_both_ends(ends_k, is_whole):
    assert is_whole_transformation(Ramp(1, 1, 320, 340), np.array(ends_k)) == is_whole


@pytest.fixture(scope="module")
def only_hottest_steps(tmp_path_factory):
    """A study whose logs hold nothing but their last step, with no climb and no cooling."""
    logs = changed_logs("^100MPa", lambda log: log[log.shunt > 0.99 * log.shunt.max()])
    logs = {name: log for name, log in logs.items() if name.startswith("100MPa")}
    settings = "corrections: {pickup: true, drift: true}"
    return analyse(make_study(tmp_path_factory.mktemp("hottest"), logs, settings))


def test_a_pickup_that_the_logs_cannot_show_is_null_with_a_reason(only_hottest_steps):
    rig = only_hottest_steps.fits["rig"]
    assert rig["pickup_k_a"] is None
    assert "two changes of current" in rig["reason"]


@pytest.mark.parametrize("name", ["specific_heat_j_kgk", "latent_heat_j_kg", "cooling_c"])
def test_a_property_that_the_logs_cannot_show_is_null_with_a_reason(only_hottest_steps, name):
    material = only_hottest_steps.loads[100]["material"]
    assert material[name] is None
    assert "no run has a cooling curve" in material["reasons"][name]


@pytest.mark.parametrize(
    "words",
    ["corrections.pickup does nothing", "assumes a specific heat", "cannot tell all of the wire's"],
)
def test_what_the_logs_cannot_show_is_said(only_hottest_steps, words):
    assert words in only_hottest_steps.said


@pytest.fixture(scope="module")
def hurried_logs():
    """The wire's specific heat is 450, and the operator does not wait for it to settle."""
    params = Params(material={"specific_heat_j_kgk": 450})
    return simulated_logs(replace(SMALL, params=params, hurried=True, scan_s=0.5))


@pytest.mark.slow
def test_the_drift_correction_takes_the_measured_specific_heat(tmp_path, hurried_logs):
    study = analyse(make_study(tmp_path, hurried_logs, "corrections: {drift: true}"))
    assert study.loads[0]["emissivity"] == approx(0.63, rel=0.02)


@pytest.mark.slow
def test_a_specific_heat_that_is_set_wins_with_a_warning(tmp_path, hurried_logs):
    settings = "corrections: {drift: true}\nmaterial: {specific_heat_j_kgk: 837}"
    study = analyse(make_study(tmp_path, hurried_logs, settings))
    assert study.loads[0]["emissivity"] < 0.6
    assert "837, but the cooling curves give 4" in study.warnings


def test_a_relative_error_of_a_temperature_is_a_share_of_its_rise():
    """2 % of the rises of 50 and 70 K."""
    ranges_c = [(70.0, 90.0)] * 3
    material = with_median(MeasuredMaterial(), "heating_c", ranges_c, 0.02, origin=20.0)
    assert material.u_heating_c == approx((1.0, 1.4))
