"""Steady predictions, against the method's check values and calculations by hand."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from smawire import InputError, predict
from smawire.model.documents import read_json
from smawire.model.fits import Fits
from smawire.prediction.laws import PUBLISHED_LAWS
from typed_fits import constant_nu_fits

pytestmark = pytest.mark.filterwarnings("ignore::smawire.RangeWarning")

THIN_WIRE_IN_A_TUBE = {"diameter_mm": 0.05, "pressure_torr": 1, "jar_diameter_mm": 10}
KN_OF_THIN_WIRE = 1.17  # at 1 torr and 100 °C; the paper's wire has the same at 0.1 torr
JUMP_OF_AIR = 1.667  # 2γ/((γ + 1)·Pr)


def test_the_four_check_cases_come_out_of_one_array_call():
    result = predict(
        [1.0, 1.3, 1.0, 0.6],
        angle_deg=[15, 0, 90, 0],
        load_mpa=[100, 100, 0, 100],
        pressure_torr=[760, 760, 760, 5],
    )
    assert result.temperature_c == approx([73.1, 101.5, 84.4, 68.1], abs=0.3)


def test_the_two_heat_flows_add_up_to_the_electrical_power():
    result = predict([1.0, 0.6], pressure_torr=[760, 5])
    assert result.convection_w_m + result.radiation_w_m == approx([4.3, 4.3 * 0.36])


def test_numbers_give_plain_floats():
    assert type(predict(1.0).temperature_c) is float


def test_no_cases_give_empty_arrays():
    assert predict([]).temperature_c.shape == (0,)


@pytest.mark.parametrize("name", ["angle_deg", "load_mpa"])
def test_arrays_broadcast_and_keep_their_order_over_several_blocks(name):
    current_a = np.linspace(0, 1.5, 20_000)[:, None]
    grid_c = predict(current_a, **{name: [0, 90]}).temperature_c
    assert grid_c.shape == (20_000, 2)
    assert grid_c[-1, 1] == approx(predict(1.5, **{name: 90}).temperature_c)
    assert np.all(np.diff(grid_c, axis=0) > 0)


@given(
    rise_k=st.floats(0.01, 1200),
    diameter_mm=st.floats(0.01, 5),
    angle_deg=st.floats(0, 90),
    pressure_torr=st.sampled_from([0, 1e-3, 0.1, 760, 7600]),
    law=st.sampled_from([name for name in PUBLISHED_LAWS if name != "morgan"]),  # Morgan has steps
)
def test_the_current_for_a_temperature_gives_that_temperature_back(rise_k, **wire):
    current_a = predict(temperature_c=22 + rise_k, **wire).current_a
    assert predict(current_a, **wire).temperature_c - 22 == approx(rise_k, rel=1e-6)


def test_at_zero_pressure_only_radiation_cools_the_wire():
    expected_k = (295.15**4 + 0.3**2 * 4.3 / (0.63 * 5.67e-8 * np.pi * 0.5e-3)) ** 0.25
    result = predict(0.3, pressure_torr=0)
    assert result.temperature_c == approx(expected_k - 273.15)
    assert result.convection_w_m == 0


@pytest.mark.parametrize("law", PUBLISHED_LAWS)
def test_with_no_current_the_wire_is_at_the_ambient_temperature(law):
    assert predict(0, law=law).temperature_c == approx(22)


def test_a_published_law_is_used_when_it_is_named():
    result = predict(1.0, law="morgan")
    assert result.nu == approx(1.02 * result.ra**0.148)


def test_in_a_narrow_tube_nu_is_that_of_conduction_to_the_wall():
    assert predict(temperature_c=100, **THIN_WIRE_IN_A_TUBE).nu == approx(2 / np.log(200))


def test_an_accommodation_coefficient_adds_the_temperature_jump():
    result = predict(temperature_c=100, **THIN_WIRE_IN_A_TUBE, accommodation=0.8)
    jump = KN_OF_THIN_WIRE * JUMP_OF_AIR * (2 - 0.8) / 0.8
    assert result.nu == approx(1 / (np.log(200) / 2 + jump), rel=0.01)


def test_a_study_that_took_out_the_temperature_jump_has_it_added_again(tmp_path):
    fits = constant_nu_fits({"rarefaction": True, "accommodation": 1.0})
    path = tmp_path / "fits.json"
    path.write_text(json.dumps(fits))
    result = predict(temperature_c=100, pressure_torr=0.1, diameter_mm=0.5, fits=path)
    assert result.nu == approx(1 / (1 / 0.5 + KN_OF_THIN_WIRE * JUMP_OF_AIR), rel=0.01)


def test_the_interval_of_a_fitted_law_holds_the_truth(sample):
    result = predict(1.0, angle_deg=15, fits=sample / "reports/fits.json")
    lowest_c, highest_c = result.temperature_interval_c
    assert lowest_c < 73.1 < highest_c


def test_the_interval_is_as_wide_as_the_band_of_the_law_makes_it(sample):
    path = sample / "reports/fits.json"
    result = predict(1.0, angle_deg=15, fits=path)
    lowest_c, highest_c = result.temperature_interval_c
    band = read_json(path, Fits).curves()[100].half_width(result.ra, np.radians(15)) / result.nu
    # Convection carries nine tenths of a 51 K rise, and the loss goes as the rise to the 1.1.
    assert (highest_c - lowest_c) / 2 == approx(51 * 0.9 * band / 1.1, rel=0.1)


def test_in_vacuum_the_interval_comes_from_the_emissivity():
    fits = constant_nu_fits()
    fits["loads"][0] |= {"emissivity": 0.5, "u_emissivity": 0.01}
    result = predict(temperature_c=100, pressure_torr=0, fits=fits)
    # The power is fixed, so T⁴ − T∞⁴ is in inverse proportion to the emissivity.
    emissivity = 0.5 + 1.96 * np.array([0.01, -0.01])
    expected_k = (295.15**4 + (373.15**4 - 295.15**4) * 0.5 / emissivity) ** 0.25
    assert result.temperature_interval_c == approx(expected_k - 273.15, abs=0.001)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"diameter_mm": -0.5}, "diameter_mm is -0.5"),
        ({"angle_deg": [0, 120]}, "angle_deg is 120"),
        ({"pressure_torr": np.nan}, "pressure_torr is nan"),
        ({"current_a": [1, 2, 3], "angle_deg": [0, 90]}, "do not broadcast"),
        ({"current_a": 30}, "30 A would melt"),
        ({"pressure_torr": 0, "emissivity": 0}, "cannot lose heat"),
        ({"jar_diameter_mm": 0.4}, "must exceed"),
        ({"current_a": None, "temperature_c": 10}, "below the ambient"),
        ({"temperature_c": 50}, "either"),
        ({"law": "newton"}, "churchill-chu"),
        ({"fits": "nowhere.json"}, "nowhere.json"),
        ({"fits": {"loads": [{"load_mpa": 0}]}}, "fits, at loads.0.emissivity, is damaged"),
        ({"fits": {"loads": [{"load_mpa": 0, "emissivity": 0.5}]}}, "no law to use"),
        ({"fits": {"format": 2}}, "written by a newer smawire"),
    ],
)
def test_impossible_input_is_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        predict(**{"current_a": 1.0} | arguments)
