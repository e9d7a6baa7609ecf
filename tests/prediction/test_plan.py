"""The plan of a campaign: its numbers, and its advice on the angles."""

import numpy as np
import pytest
from pytest import approx

from smawire import InputError, transient
from smawire.prediction.angle_advice import advice_on_angles
from smawire.prediction.laws import choose_laws
from smawire.prediction.plan import ladder_a, plan
from smawire.prediction.wire import build_wire

pytestmark = pytest.mark.filterwarnings("ignore::smawire.RangeWarning")

IN_AIR, IN_THIN_AIR, IN_VACUUM = range(3)  # the rows of the plan


def papers_wire():
    given = {
        "load_mpa": 100,
        "angle_deg": np.zeros(3),
        "pressure_torr": np.array([760, 0.1, 1e-7]),
        "ambient_c": 22.0,
    }
    return build_wire(given, choose_laws("paper", None))


@pytest.fixture(scope="module")
def campaign():
    campaign, _warnings = plan([papers_wire()], temperature_c=100)
    return campaign


def test_ra_and_kn_are_the_check_values_of_the_papers_wire(campaign):
    assert campaign.ra[[IN_AIR, IN_THIN_AIR]] == approx([0.623, 1.08e-8], rel=0.005)
    assert campaign.kn[[IN_THIN_AIR, IN_VACUUM]] == approx([1.17, 1.17e6], rel=0.015)


def test_the_current_in_vacuum_is_what_radiation_carries_away(campaign):
    radiation_w_m = 0.63 * 5.67e-8 * np.pi * 0.5e-3 * (373.15**4 - 295.15**4)
    assert campaign.current_a[IN_VACUUM] == approx(np.sqrt(radiation_w_m / 4.3))


def test_the_time_to_settle_is_that_of_a_transient(campaign):
    step = transient(campaign.current_a[IN_AIR])
    assert campaign.settle_s[IN_AIR] == approx(step.time_to_reach(99.9), rel=0.01)


def test_the_time_to_cool_is_that_of_a_transient(campaign):
    cooling = transient(0, initial_c=100)
    assert campaign.cool_s[IN_AIR] == approx(cooling.time_to_cool(22.1), rel=0.01)


def test_a_run_lasts_for_each_of_its_steps_and_for_the_cooling(campaign):
    heating_s = 0
    wire_c = 22
    for current_a in (0.06, 0.1, 0.2, 0.25, 0.3, 0.35, campaign.current_a[IN_VACUUM]):
        step = transient(current_a, initial_c=wire_c, pressure_torr=0)
        wire_c = step.peak_c
        heating_s += step.time_to_reach(wire_c - 0.1)
    expected_s = heating_s + campaign.cool_s[IN_VACUUM]
    assert campaign.run_s[IN_VACUUM] == approx(expected_s, rel=0.01)


@pytest.mark.parametrize(
    ("in_vacuum", "expected_ma"),
    [(False, [60, 260, 460, 660, 860]), (True, [60, 100, 200, 250, 300])],
)
def test_the_steps_of_current_are_the_papers(in_vacuum, expected_ma):
    assert 1000 * ladder_a(np.arange(5), in_vacuum, diameter_m=0.5e-3) == approx(expected_ma)


def test_a_temperature_that_is_hardly_above_the_ambient_is_refused():
    with pytest.raises(InputError, match="at least 1 K above"):
        plan([papers_wire()], temperature_c=22.5)


@pytest.mark.parametrize(
    ("angle_law", "angles_deg", "expected"),
    [
        ("polynomial", [0], ["hold only at 0 degrees"]),
        ("polynomial", [0, 0, 45], ["only at those two"]),
        ("polynomial", [0, 30, 60], ["untested between"]),
        ("polynomial", [0, 25, 50, 75], []),
        ("polynomial", [0, 30, 60, 90], ["Set fit.angle_law to cosine", "plumb line"]),
        ("polynomial", [15, 30, 45, 60], ["Add runs at 0 degrees"]),
        ("cosine", [90], ["hold only at 90 degrees", "Add runs at 0 degrees", "plumb line"]),
        ("cosine", [0, 30, 60], ["only up to 60 degrees"]),
        ("cosine", [0, 45, 90], ["a few runs at 85 degrees", "plumb line"]),
        ("cosine", [90, 85, 45, 0], ["plumb line"]),
    ],
)
def test_the_advice_follows_the_angles_and_the_angle_law(angle_law, angles_deg, expected):
    advice = advice_on_angles(angles_deg, angle_law)
    for words, sentences in zip(expected, advice, strict=True):
        assert words in sentences
