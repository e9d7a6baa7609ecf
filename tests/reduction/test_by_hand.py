"""The corrections, their uncertainties and their flags on one made-up step, worked out by hand."""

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

# The step takes 3 W, reads 80 K above the ambient, and radiates nothing.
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
STORED_W = 6450 * np.pi / 4 * 0.5e-3**2 * 0.45 * 837 * 0.2
PICKUP = Pickup(load_mpa=0, diameter_mm=0.5, k_a=2.0, u_k_a=0.4, shown=True)


def reduced(settings, **changes_of_step):
    """Return the step's point, and the relative change of its h for each source of uncertainty."""
    params = Params(radiation={"emissivity": 0}, **settings)
    calibration = Calibration(rig=MeasuredRig(pickups=(PICKUP,)))
    steps = calibrated(frame_of([Step(**STEP | changes_of_step)], Step), calibration, params)
    points, budget = reduce(steps, emissivities(steps, vacuum_steps(steps, params), params), params)
    return points.iloc[0], pd.Series(budget.h_w_m2k.to_numpy(), budget.source.astype(str))


def corrected_for(*names):
    return {"corrections": dict.fromkeys(names, True)}


@pytest.mark.parametrize(("polarity", "wire_k"), [(1, 372), (-1, 378), (0, 375)])
def test_the_pickup_is_subtracted_with_the_sign_of_the_current(polarity, wire_k):
    point, _ = reduced(corrected_for("pickup"), polarity=polarity)
    assert point.wire_k == approx(wire_k)


def test_the_uncertainty_of_the_pickup_is_its_share_of_the_rise():
    _, change_of_h = reduced(corrected_for("pickup"))
    assert change_of_h["pickup"] == approx(0.4 * 1.5 / 77, rel=1e-3)


def test_the_stored_heat_is_subtracted_from_the_power():
    point, _ = reduced(corrected_for("drift"))
    assert point.q_conv_w == approx(3 - STORED_W)


def test_the_uncertainty_of_the_drift_is_5_percent_of_the_stored_heat():
    _, change_of_h = reduced(corrected_for("drift"))
    assert change_of_h["drift"] == approx(-0.05 * STORED_W / (3 - STORED_W), rel=1e-3)


def test_the_leads_hide_the_same_share_of_the_stored_heat_as_of_the_rise():
    point, _ = reduced(corrected_for("leads", "drift"))
    true_over_read = (point.wire_k - 295) / 80
    assert true_over_read > 1.04
    assert 3 - point.q_conv_w == approx(STORED_W * true_over_read)


def test_the_uncertainty_of_the_leads_is_a_fifth_of_what_they_hide():
    point, change_of_h = reduced(corrected_for("leads"))
    hidden_k = point.wire_k - 375
    assert change_of_h["leads"] == approx(-0.2 * hidden_k / (point.wire_k - 295), rel=1e-3)


def test_the_correction_for_the_clamps_gives_the_h_of_a_textbook_fin():
    """With h = 40, the fin's length is 7.5 mm. The middle is two of those from each clamp."""
    short_wire = {"wire": {"length_mm": 30, "gauge_length_mm": 20}}
    power_w = 40 * np.pi * 0.5e-3 * 0.020 * 80 / (1 - 1 / np.cosh(2))
    point, _ = reduced(corrected_for("clamps") | short_wire, voltage_v=power_w / 1.5)
    assert point.h_w_m2k == approx(40, rel=1e-3)


def test_the_uncertainty_of_the_clamps_is_a_fifth_of_what_they_take():
    short_wire = {"wire": {"length_mm": 30, "gauge_length_mm": 20}}
    point, change_of_h = reduced(corrected_for("clamps") | short_wire, voltage_v=0.1)
    taken_w = 0.15 - point.q_conv_w
    assert taken_w > 0.01
    assert change_of_h["clamps"] == approx(-0.2 * taken_w / point.q_conv_w, rel=1e-3)


@pytest.mark.parametrize(("shunt_ohm", "offset_a"), [(0.05, 40e-6), (0.001, 2e-3)])
def test_2_microvolts_of_offset_are_more_current_on_a_smaller_shunt(shunt_ohm, offset_a):
    _, change_of_h = reduced({"shunt_ohm": shunt_ohm})
    assert change_of_h["shunt offset"] == approx(offset_a / 1.5, rel=1e-3)


def test_a_channel_that_reads_the_current_has_no_shunt_offset():
    _, change_of_h = reduced({"channels": {"current": "I"}})
    assert change_of_h["shunt offset"] == 0


def test_a_millimetre_of_gauge_length_counts_against_that_loads_own_length():
    _, change_of_h = reduced({"wire": {"gauge_length_mm": {0: 200, 100: 400}}})
    assert change_of_h["gauge length"] == approx(-1 / 200, rel=1e-3)


def test_an_ambient_from_the_wires_own_thermocouple_shares_its_offset():
    """Of the 1.1 K of the wire's reading, 0.58 K are in the ambient too, and cancel."""
    _, change_of_h = reduced({}, ambient_from="wire")
    assert change_of_h["ambient thermocouple"] == approx(0, abs=1e-6)
    assert change_of_h["wire thermocouple"] == approx(-((1.1**2 - 0.58**2) ** 0.5) / 80, rel=1e-3)


def test_the_heat_that_passes_the_taps_is_flagged():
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
