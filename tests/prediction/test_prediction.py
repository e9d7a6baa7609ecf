"""Steady and transient predictions, against the method's check values and conservation laws."""

import json
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import solve_ivp

from smawire import InputError, RangeWarning, predict, transient
from smawire.model.documents import read_json
from smawire.model.fits import Fits
from smawire.prediction.laws import PUBLISHED_LAWS, choose_laws
from smawire.prediction.plan import plan
from smawire.prediction.wire import build_wire

pytestmark = pytest.mark.filterwarnings("ignore::smawire.RangeWarning")
MASS_KG_M = 6450 * np.pi * 0.25e-3**2


def test_the_four_check_cases_as_one_array_call():
    result = predict(
        [1.0, 1.3, 1.0, 0.6],
        angle_deg=[15, 0, 90, 0],
        load_mpa=[100, 100, 0, 100],
        pressure_torr=[760, 760, 760, 5],
    )
    assert result.temperature_c == approx([73.1, 101.5, 84.4, 68.1], abs=0.3)
    assert result.convection_w_m + result.radiation_w_m == approx(4.3 * result.current_a**2)


def test_scalars_give_floats_and_arrays_broadcast():
    assert type(predict(1.0).temperature_c) is float
    currents = np.linspace(0, 1.5, 20_000)[:, None]
    grid = predict(currents, angle_deg=[0, 90]).temperature_c
    assert grid.shape == (20_000, 2)
    assert grid[-1, 1] == approx(predict(1.5, angle_deg=90).temperature_c)
    assert np.all(np.diff(grid, axis=0) > 0)
    assert predict([]).temperature_c.shape == (0,)


@given(
    rise=st.floats(0.01, 1200),
    diameter_mm=st.floats(0.01, 5),
    angle_deg=st.floats(0, 90),
    pressure_torr=st.sampled_from([0, 1e-3, 0.1, 760, 7600]),
    law=st.sampled_from([name for name in PUBLISHED_LAWS if name != "morgan"]),  # Morgan has steps
)
def test_temperature_to_current_and_back(rise, **wire):
    current = predict(temperature_c=22 + rise, **wire).current_a
    temperature = predict(current, **wire).temperature_c
    assert temperature - 22 == approx(rise, rel=1e-6)
    assert predict(temperature_c=temperature, **wire).current_a == approx(current, rel=1e-6)


def test_zero_pressure_is_radiation_alone_and_zero_current_is_ambient():
    expected = (295.15**4 + 0.3**2 * 4.3 / (0.63 * 5.67e-8 * np.pi * 0.5e-3)) ** 0.25 - 273.15
    result = predict(0.3, pressure_torr=0)
    assert (result.temperature_c, result.convection_w_m) == approx((expected, 0))
    for law in PUBLISHED_LAWS:
        assert predict(0, law=law).temperature_c == approx(22)


def test_a_literature_law_is_the_one_used():
    result = predict(1.0, law="morgan")
    assert result.nu == approx(1.02 * result.ra**0.148)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"diameter_mm": -0.5}, "diameter_mm is -0.5"),
        ({"angle_deg": [0, 120]}, "angle_deg is 120"),
        ({"pressure_torr": np.nan}, "pressure_torr is nan"),
        ({"current_a": 30}, "30 A would melt"),
        ({"pressure_torr": 0, "emissivity": 0}, "cannot lose heat"),
        ({"current_a": None, "temperature_c": 10}, "below the ambient"),
        ({"temperature_c": 50}, "either"),
        ({"law": "newton"}, "churchill-chu"),
        ({"fits": "nowhere.json"}, "nowhere.json"),
        ({"fits": {"loads": [{"load_mpa": 0}]}}, "fits, at loads.0.emissivity, is damaged"),
        ({"fits": {"format": 2}}, "written by a newer smawire"),
    ],
)
def test_impossible_input_is_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        predict(**{"current_a": 1.0} | arguments)


@pytest.mark.parametrize(
    ("arguments", "which"),
    [
        ({"diameter_mm": 1.0}, "Ra = .* outside"),
        ({"load_mpa": 250}, "load 250 MPa"),
        ({"law": "morgan", "angle_deg": 45}, "angle is outside"),
        ({"pressure_torr": 0.5}, "Kn"),
        ({"diameter_mm": 0.01}, "rarefied air"),
    ],
)
def test_outside_the_law_it_warns_and_says_which(arguments, which):
    with pytest.warns(RangeWarning, match=which):
        assert len(predict(temperature_c=70, **arguments).warnings) == 1


def test_a_short_wire_is_warned_of_with_the_fins_figure():
    # h is 53.6 W/m2K with radiation, so the fin length is 6.48 mm; 1/cosh(7.5/6.48) = 0.57.
    with pytest.warns(RangeWarning, match="clamps.* 57% off"):
        predict(1.0, angle_deg=15, length_mm=15)
    with pytest.warns(RangeWarning, match="clamps.* 57% off"):
        transient(1.0, angle_deg=15, length_mm=15)


def test_inside_the_law_it_is_silent():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert predict(1.0, angle_deg=15).warnings == ()


def test_a_fitted_law_gives_an_interval_that_holds_the_truth(sample):
    result = predict(1.0, angle_deg=15, fits=sample / "reports/fits.json")
    low, high = result.temperature_interval_c
    curve = read_json(sample / "reports/fits.json", Fits).curves()[100]
    band = curve.half_width(result.ra, np.radians(15)) / result.nu
    # Convection carries nine tenths of a 51 K rise, and the loss goes as the rise to the 1.1.
    assert low < 73.1 < high and (high - low) / 2 == approx(51 * 0.9 * band / 1.1, rel=0.1)
    assert "simulated" in result.warnings[0]


def test_a_fitted_law_is_used_with_the_method_it_was_reduced_by(tmp_path):
    load = {"load_mpa": 100, "emissivity": 0.5, "polynomials": {"A": [0.4], "C": [0], "n": [0.1]}}
    method = {"rarefaction": True, "accommodation": 1.0}
    (tmp_path / "fits.json").write_text(json.dumps({"loads": [load], "method": method}))
    result = predict(temperature_c=100, pressure_torr=0.1, fits=tmp_path / "fits.json")
    assert (result.nu, result.emissivity) == approx((1 / (1 / 0.4 + 1.17 * 1.667), 0.5), rel=0.01)


@pytest.mark.parametrize(
    "wire", [{}, {"diameter_mm": 0.025, "current_a": 0.045}, {"pressure_torr": 0, "current_a": 0.4}]
)
def test_a_transient_ends_at_the_steady_value(wire):
    wire = {"current_a": 1.3} | wire
    assert transient(**wire).temperature_c[-1] == approx(predict(**wire).temperature_c, abs=0.01)


def test_the_change_of_resistance_sets_the_end():
    hot = transient(1.5, resistance_ratio=0.9).temperature_c[-1]
    assert hot == approx(predict(1.5, ohm_per_m=4.3 * 0.9).temperature_c, abs=0.01)


def lost_w_m(temperature_c):
    state = predict(temperature_c=np.maximum(temperature_c, 22))
    return state.convection_w_m + state.radiation_w_m


def test_energy_is_conserved_through_both_transformations():
    pulse = transient([2.0, 0.0], [0, 12], resistance_ratio=0.9)
    ohms = 4.3 * (1 - 0.1 * (pulse.austenite[1:] + pulse.austenite[:-1]) / 2)
    lost, steps = lost_w_m(pulse.temperature_c), np.diff(pulse.time_s)
    supplied = np.cumsum(pulse.current_a[:-1] ** 2 * ohms * steps)
    stored = MASS_KG_M * (837 * (pulse.temperature_c[1:] - 22) + 24200 * pulse.austenite[1:])
    assert (pulse.austenite.max(), pulse.austenite[-1]) == (1, 0)
    assert supplied - np.cumsum((lost[1:] + lost[:-1]) / 2 * steps) == approx(
        stored, abs=1e-3 * supplied[-1]
    )


def test_times_agree_with_a_general_solver_and_show_the_hysteresis():
    def seconds(power, start, end, latent_range):
        def slope(celsius, _):
            capacity = 837 + 24200 / 20 * (latent_range[0] < celsius < latent_range[1])
            return MASS_KG_M * capacity / (power - lost_w_m(celsius))

        return solve_ivp(slope, (start, end), [0.0], rtol=1e-7, atol=1e-9).y[0, -1]

    pulse = transient([2.0, 0.0], [0, 12])
    assert pulse.peak_time_s == 12
    assert pulse.time_to_reach(95) == approx(seconds(17.2, 22, 95, (75, 95)), rel=2e-3)
    assert pulse.time_to_cool(45) == approx(seconds(0, pulse.peak_c, 45, (45, 65)), rel=2e-3)
    assert pulse.time_to_reach(500) is None and transient(1.0).time_to_cool(45) is None


def test_one_temperature_is_enough_for_the_papers_wire():
    alpha = 18 / (6450 * 837)
    pulse = transient([6.0, 0.0], [0, 0.5])
    assert pulse.biot == approx(58 * 0.125e-3 / 18, rel=0.1)
    assert pulse.centre_lag_s == approx(0.25e-3**2 / (4 * alpha), rel=0.01)
    assert pulse.clamp_reach_mm == approx(
        1000 * 2 * 1.386 * np.sqrt(alpha * 0.5), rel=0.01
    )  # erfc = 0.05


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"current_a": 30}, "would melt the wire after"),
        ({"current_a": [1, 2], "time_s": [1, 0]}, "backwards"),
        ({"heating_c": (90, 80)}, "that rise"),
        ({"duration_s": -1}, "above 0"),
        ({"initial_c": -200}, "initial_c is -200"),
        ({"time_s": "a"}, "must be a number"),
        ({"time_s": np.datetime64("2024-05-02")}, "must be a number"),
        ({"cooling_c": (65, -np.inf)}, "cooling_c is -inf"),
        ({"ambient_c": None}, "ambient_c"),
    ],
)
def test_impossible_transients_are_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        transient(**{"current_a": 1.0} | arguments)


def test_time_counts_from_the_first_row_and_may_be_a_timedelta():
    plain = transient([3, 0], [0, 1])
    for time_s in ([1.7e9, 1.7e9 + 1], np.array([0, 1000], "timedelta64[ms]")):
        pulse = transient([3, 0], time_s)
        assert (pulse.peak_c, pulse.peak_time_s) == approx((plain.peak_c, 1))
    assert transient([0, 3, 0], [0, 100, 101]).clamp_reach_mm == approx(plain.clamp_reach_mm, 0.01)


def test_a_wire_that_came_from_hot_still_has_its_latent_heat_to_give_off():
    actuated = transient(0.0, initial_c=100)
    from_70_s = actuated.time_to_cool(45) - actuated.time_to_cool(70)
    hot, unsaid = (transient(0.0, initial_c=70, initial_austenite=share) for share in (1, None))
    assert (hot.time_to_cool(45), hot.warnings) == (approx(from_70_s, rel=3e-3), ())
    assert unsaid.time_to_cool(45) < from_70_s / 2 and "hysteresis" in unsaid.warnings[0]


def test_a_plan_agrees_with_the_check_values_and_the_transient():
    torr = np.array([760, 0.1, 1e-7])
    given = {"load_mpa": 100, "angle_deg": np.zeros(3), "pressure_torr": torr, "ambient_c": 22.0}
    made, _ = plan([build_wire(given, choose_laws("paper", None))], 100)
    assert made.ra[:2] == approx([0.623, 1.08e-8], rel=0.005)
    assert (made.kn[1], made.current_a[2]) == approx((1.17, 0.39), rel=0.015)
    assert made.settle_s[0] == approx(transient(made.current_a[0]).time_to_reach(99.9), rel=0.01)
    assert np.all(made.run_s > made.settle_s + made.cool_s)


def test_a_tube_conducts_more_than_open_air_and_the_jump_takes_some_of_it_back():
    wire = {"temperature_c": 100, "diameter_mm": 0.05, "pressure_torr": 1, "jar_diameter_mm": 10}
    assert predict(**wire).nu == approx(2 / np.log(200))
    # Kn is 1.17; 2γ/((γ + 1)Pr) is 1.667, and (2 − a)/a is 1.5.
    jumped = predict(**wire, accommodation=0.8)
    assert jumped.nu == approx(1 / (np.log(200) / 2 + 1.17 * 1.667 * 1.5), rel=0.01)
    del wire["temperature_c"]
    assert transient(jumped.current_a, **wire, accommodation=0.8).peak_c == approx(100, abs=0.01)
    with pytest.raises(InputError, match="must exceed"):
        predict(1, jar_diameter_mm=0.4)


def test_the_material_is_as_given_or_else_as_measured_or_else_nitis():
    material = {"specific_heat_j_kgk": 400, "latent_heat_j_kg": 0, "ohm_per_m": 10}
    load = {"load_mpa": 100, "emissivity": 0.5, "polynomials": {"A": [0.4], "C": [0], "n": [0.1]}}
    fits = {"loads": [load | {"material": material}], "wire": {"diameter_mm": 0.25}}

    def rise(**given):
        """In 10 ms a wire loses next to nothing."""
        return transient([10, 0], [0, 0.01], duration_s=0.01, diameter_mm=0.5, **given).peak_c - 22

    per_ohm = 1 / (6450 * np.pi / 4 * 0.5e-3**2)
    assert rise(fits=fits) == approx(2.5 * per_ohm / 400, rel=0.002)
    assert rise(fits=fits, specific_heat_j_kgk=800, density_kg_m3=3225, ohm_per_m=5) == approx(
        5 * per_ohm / 400, rel=0.002
    )
    assert rise() == approx(4.3 * per_ohm / 837, rel=0.002)
    assert (
        "could not measure the specific heat" in transient(1, fits={"loads": [load]}).warnings[-1]
    )
