"""Heating and cooling, against the conservation of energy and a general solver."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from smawire import InputError, predict, transient

pytestmark = pytest.mark.filterwarnings("ignore::smawire.RangeWarning")

# The paper's wire, with the usual figures for NiTi.
MASS_KG_M = 6450 * np.pi * 0.25e-3**2
SPECIFIC_HEAT_J_KGK = 837
LATENT_HEAT_J_KG = 24200
DIFFUSIVITY_M2_S = 18 / (6450 * 837)


def loss_w_m(temperature_c):
    state = predict(temperature_c=np.maximum(temperature_c, 22))
    return state.convection_w_m + state.radiation_w_m


def seconds_by_scipy(power_w_m, from_c, to_c, transformation_c):
    """Return the time between two temperatures, with the latent heat spread over its range."""
    low_c, high_c = transformation_c

    def seconds_per_kelvin(celsius, _seconds):
        capacity = SPECIFIC_HEAT_J_KGK
        if low_c < celsius < high_c:
            capacity += LATENT_HEAT_J_KG / (high_c - low_c)
        return MASS_KG_M * capacity / (power_w_m - loss_w_m(celsius))

    return solve_ivp(seconds_per_kelvin, (from_c, to_c), [0.0], rtol=1e-7, atol=1e-9).y[0, -1]


def mean_of_neighbours(values):
    return (values[1:] + values[:-1]) / 2


@pytest.fixture(scope="module")
def long_pulse():
    """2 A for 12 s, which takes the wire through both transformations."""
    return transient([2.0, 0.0], [0, 12])


@pytest.fixture(scope="module")
def short_pulse():
    return transient([6.0, 0.0], [0, 0.5])


@pytest.mark.parametrize(
    "wire",
    [
        {"current_a": 1.3},
        {"current_a": 0.045, "diameter_mm": 0.025},
        {"current_a": 0.4, "pressure_torr": 0},
        {"current_a": 0.7, "pressure_torr": 1, "jar_diameter_mm": 10, "accommodation": 0.8},
    ],
)
def test_a_step_ends_at_the_steady_temperature(wire):
    assert transient(**wire).temperature_c[-1] == approx(predict(**wire).temperature_c, abs=0.01)


def test_the_hot_resistance_sets_the_final_temperature():
    final_c = transient(1.5, resistance_ratio=0.9).temperature_c[-1]
    assert final_c == approx(predict(1.5, ohm_per_m=4.3 * 0.9).temperature_c, abs=0.01)


def test_a_long_pulse_transforms_the_whole_wire_and_back(long_pulse):
    assert long_pulse.austenite.max() == 1
    assert long_pulse.austenite[-1] == 0


def test_energy_is_conserved_through_both_transformations():
    pulse = transient([2.0, 0.0], [0, 12], resistance_ratio=0.9)
    step_s = np.diff(pulse.time_s)
    ohm_per_m = 4.3 * (1 - 0.1 * mean_of_neighbours(pulse.austenite))
    supplied_j_m = np.cumsum(pulse.current_a[:-1] ** 2 * ohm_per_m * step_s)
    lost_j_m = np.cumsum(mean_of_neighbours(loss_w_m(pulse.temperature_c)) * step_s)
    sensible_j_kg = SPECIFIC_HEAT_J_KGK * (pulse.temperature_c[1:] - 22)
    stored_j_m = MASS_KG_M * (sensible_j_kg + LATENT_HEAT_J_KG * pulse.austenite[1:])
    assert supplied_j_m - lost_j_m == approx(stored_j_m, abs=1e-3 * supplied_j_m[-1])


def test_the_peak_of_a_pulse_is_at_its_end(long_pulse):
    assert long_pulse.peak_time_s == 12


def test_the_peak_of_a_plateau_is_at_its_end():
    assert transient([1.0, 1.0, 0.0], [0, 5000, 9000]).peak_time_s == 9000


def test_the_time_to_heat_agrees_with_a_general_solver(long_pulse):
    expected_s = seconds_by_scipy(2.0**2 * 4.3, 22, 95, transformation_c=(75, 95))
    assert long_pulse.time_to_reach(95) == approx(expected_s, rel=2e-3)


def test_the_time_to_cool_agrees_with_a_general_solver(long_pulse):
    expected_s = seconds_by_scipy(0, long_pulse.peak_c, 45, transformation_c=(45, 65))
    assert long_pulse.time_to_cool(45) == approx(expected_s, rel=2e-3)


def test_a_temperature_that_is_never_crossed_has_no_time(long_pulse):
    assert long_pulse.time_to_reach(500) is None
    assert long_pulse.time_to_cool(500) is None
    assert long_pulse.time_to_cool(10) is None


def test_a_duration_cuts_the_schedule_short():
    pulse = transient([2.0, 0.0], [0, 12], duration_s=5)
    assert pulse.time_s[-1] == 5
    assert set(pulse.current_a) == {2.0}


def test_the_biot_number_is_that_of_a_quarter_of_the_diameter(short_pulse):
    assert short_pulse.biot == approx(58 * 0.125e-3 / 18, rel=0.1)  # h is about 58 W/(m²·K)


def test_the_centre_lags_by_a_quarter_of_the_diffusion_time(short_pulse):
    assert short_pulse.centre_lag_s == approx(0.25e-3**2 / (4 * DIFFUSIVITY_M2_S), rel=0.01)


def test_at_first_a_clamp_cools_the_wire_as_it_would_a_semi_infinite_solid(short_pulse):
    expected_m = 2 * 1.386 * np.sqrt(DIFFUSIVITY_M2_S * 0.5)  # erfc(1.386) = 0.05
    assert short_pulse.clamp_reach_mm == approx(1000 * expected_m, rel=0.01)


def test_a_clamp_starts_to_cool_only_when_the_wire_is_heated(short_pulse):
    delayed = transient([0, 6.0, 0], [0, 100, 100.5])
    assert delayed.clamp_reach_mm == approx(short_pulse.clamp_reach_mm, rel=0.01)


@pytest.mark.parametrize(
    "time_s",
    [[1.7e9, 1.7e9 + 0.5], np.array([0, 500], "timedelta64[ms]")],
    ids=["seconds since 1970", "a timedelta"],
)
def test_time_counts_in_seconds_from_the_first_row(short_pulse, time_s):
    pulse = transient([6.0, 0], time_s)
    assert (pulse.peak_c, pulse.peak_time_s) == approx((short_pulse.peak_c, 0.5))


def test_a_wire_that_came_from_hot_still_has_its_latent_heat_to_give_off():
    from_100_c = transient(0.0, initial_c=100)
    expected_s = from_100_c.time_to_cool(45) - from_100_c.time_to_cool(70)
    from_70_c = transient(0.0, initial_c=70, initial_austenite=1)
    assert from_70_c.time_to_cool(45) == approx(expected_s, rel=3e-3)
    assert from_70_c.warnings == ()


def test_a_wire_that_starts_inside_its_hysteresis_is_said_to_come_from_cold():
    cooling = transient(0.0, initial_c=70)
    assert cooling.austenite.max() == 0
    assert "hysteresis" in cooling.warnings[0]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"current_a": 30}, "would melt the wire after"),
        ({"current_a": [1, 2], "time_s": [1, 0]}, "backwards"),
        ({"current_a": [1, 2]}, "one time for each current"),
        ({"angle_deg": [0, 90]}, "for one wire"),
        ({"heating_c": (90, 80)}, "that rise"),
        ({"duration_s": -1}, "above 0"),
        ({"specific_heat_j_kgk": 0.837}, "must be from 1 to 1e5 J"),
        ({"initial_c": -200}, "initial_c is -200"),
        ({"time_s": "a"}, "must be a number"),
        ({"time_s": np.datetime64("2024-05-02")}, "must be a number"),
        ({"cooling_c": (65, -np.inf)}, "cooling_c is -inf"),
        ({"ambient_c": None}, "ambient_c"),
    ],
)
def test_impossible_input_is_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        transient(**{"current_a": 1.0} | arguments)
