"""Each correction's uncertainty and flag on one made-up step, against a calculation by hand."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from smawire.model.calibration import Calibration, MeasuredRig, Pickup
from smawire.model.columns import frame_of
from smawire.model.tables import Step
from smawire.reduction.emissivity import emissivities, vacuum_steps
from smawire.reduction.inputs import calibrated
from smawire.reduction.points import reduce
from smawire.settings.params import Params

STEP = {
    "steady": True,
    "hottest": True,
    "load_mpa": 0.0,
    "angle_deg": 0.0,
    "pressure_pa": 1e5,
    "diameter_mm": 0.5,
    "voltage_v": 2.0,
    "current_a": 1.5,
    "wire_k": 375.0,
    "ambient_k": 295.0,
    "warming_k_s": 0.2,
    "se_warming_k_s": 0.01,
}
PICKUP = Pickup(load_mpa=0, diameter_mm=0.5, k_a=2.0, u_k_a=0.4, shown=True)


def reduced(settings, **step):
    params = Params(radiation={"emissivity": 0}, **settings)
    calibration = Calibration(rig=MeasuredRig(pickups=(PICKUP,)))
    steps = calibrated(frame_of([Step(**STEP | step)], Step), calibration, params)
    points, budget = reduce(steps, emissivities(steps, vacuum_steps(steps, params), params), params)
    return points.iloc[0], pd.Series(budget.h_w_m2k.to_numpy(), budget.source.astype(str))


def test_the_uncertainty_of_the_pickup_is_its_share_of_the_rise():
    point, moves = reduced({"corrections": {"pickup": True}})
    assert (point.wire_k, moves["pickup"]) == approx((372, 0.4 * 1.5 / 77), rel=1e-3)


def test_that_of_the_drift_is_5_percent_of_the_stored_heat():
    stored_w = 6450 * np.pi / 4 * 0.5e-3**2 * 0.45 * 837 * 0.2
    point, moves = reduced({"corrections": {"drift": True}})
    assert point.q_conv_w == approx(3 - stored_w)
    assert moves["drift"] == approx(-0.05 * stored_w / (3 - stored_w), rel=1e-3)


def test_those_of_the_leads_and_the_clamps_are_a_fifth_of_what_they_do():
    point, moves = reduced({"corrections": {"leads": True}})
    assert moves["leads"] == approx(-0.2 * (point.wire_k - 375) / (point.wire_k - 295), rel=1e-3)
    short = {"length_mm": 30, "gauge_length_mm": 20}
    point, moves = reduced({"corrections": {"clamps": True}, "wire": short}, voltage_v=0.1)
    assert point.q_conv_w < 0.14
    assert moves["clamps"] == approx(-0.2 * (0.15 / point.q_conv_w - 1), rel=1e-3)


def test_the_heat_that_passes_the_taps():
    """h is 53.05, so the fin's length is 6.51 mm. With taps at the clamps, 2l/L of it passes."""
    point, _ = reduced({"wire": {"length_mm": 450}})
    assert point.clamp_percent == approx(100 * 2 * 6.512 / 450, rel=1e-3)
    assert "clamps" in point["flags"]


@pytest.mark.parametrize(
    ("warming_k_s", "error", "is_flagged"),
    [(0.2, 0.06, True), (-0.2, 0.06, True), (0.2, 0.07, False), (0.03, 0.001, False)],
)
def test_drift_is_flagged_only_if_it_matters_and_is_beyond_noise(warming_k_s, error, is_flagged):
    """The wire holds 0.477 J/K, so 0.5 % of 3 W is 0.031 K/s."""
    point, _ = reduced({}, warming_k_s=warming_k_s, se_warming_k_s=error)
    assert ("drift" in point["flags"]) == is_flagged
