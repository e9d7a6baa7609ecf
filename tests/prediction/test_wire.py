"""Where a prediction takes each property of its wire from, and how its resistance behaves."""

import numpy as np
import pytest
from pytest import approx

from smawire import predict, transient
from typed_fits import constant_nu_fits

pytestmark = pytest.mark.filterwarnings("ignore::smawire.RangeWarning")

MEASURED = constant_nu_fits(specific_heat_j_kgk=400, latent_heat_j_kg=0, ohm_per_m=10)
GIVEN = {"specific_heat_j_kgk": 800, "density_kg_m3": 3225, "ohm_per_m": 6}
RESISTANCES = [
    # The material, some temperatures in °C, and the resistance at each over the cold one.
    ({"resistance_ratio": 0.9, "heating_c": (70, 90)}, [60, 80, 100], [1, 0.95, 0.9]),
    ({"resistance_ratio": 0.7, "heating_c": (40, 41)}, [39, 40.5, 42], [1, 0.85, 0.7]),
    # Here the current of 59 °C could also hold a transformed wire, at a higher temperature.
    ({"resistance_ratio": 1.3, "heating_c": (60, 62)}, [59, 90], [1, 1.3]),
    ({"resistance_per_k": 0.004, "resistance_at_c": 25}, [25, 100, 775], [1, 1.3, 4]),
]


@pytest.mark.parametrize(
    ("arguments", "ohm_per_m", "heat_j_m3k"),
    [
        ({}, 4.3, 6450 * 837),
        ({"fits": MEASURED}, 10 / 4, 6450 * 400),  # it was measured at half the diameter
        ({"fits": MEASURED, **GIVEN}, 6, 3225 * 800),
    ],
    ids=["NiTi's by default", "as measured", "as given"],
)
def test_the_material_is_as_given_or_else_as_measured_or_else_nitis(
    arguments, ohm_per_m, heat_j_m3k
):
    # In 10 ms, the wire loses next to nothing.
    result = transient(10, duration_s=0.01, diameter_mm=0.5, **arguments)
    expected_rise_k = 10**2 * ohm_per_m * 0.01 / (heat_j_m3k * np.pi / 4 * 0.5e-3**2)
    assert result.peak_c - 22 == approx(expected_rise_k, rel=0.002)


def test_a_default_range_of_cooling_gives_way_to_a_measured_range_of_heating():
    result = transient(0.1, duration_s=0.1, fits=constant_nu_fits(heating_c=(40, 50)))
    assert result.material.cooling_c == (50, 40)


@pytest.mark.parametrize(("material", "celsius", "factor"), RESISTANCES)
def test_a_measured_resistance_follows_the_temperature(material, celsius, factor):
    result = predict(temperature_c=celsius, fits=constant_nu_fits(ohm_per_m=20, **material))
    assert result.current_a**2 * 20 * np.array(factor) == approx(result.convection_w_m)


@pytest.mark.parametrize(("material", "celsius", "_factor"), RESISTANCES)
def test_with_a_changing_resistance_both_solvers_find_the_temperature(material, celsius, _factor):
    fits = constant_nu_fits(ohm_per_m=20, **material)
    currents_a = predict(temperature_c=celsius, fits=fits).current_a
    final_c = [transient(current_a, fits=fits).temperature_c[-1] for current_a in currents_a]
    assert predict(currents_a, fits=fits).temperature_c == approx(celsius, abs=1e-4)
    assert final_c == approx(celsius, abs=0.02)


def test_a_sharp_fall_of_resistance_does_not_mislead_the_solver():
    fits = constant_nu_fits(ohm_per_m=20, resistance_ratio=0.6, heating_c=(70, 71))
    celsius = np.linspace(69, 72, 300)
    current_a = predict(temperature_c=celsius, fits=fits).current_a
    assert predict(current_a, fits=fits).temperature_c == approx(celsius, abs=1e-4)


def test_a_given_resistance_is_held_constant():
    fits = constant_nu_fits(ohm_per_m=20, resistance_ratio=0.9, resistance_per_k=0.004)
    assert predict(temperature_c=100, ohm_per_m=7, fits=fits).ohm_per_m == 7


def test_fits_without_a_resistance_take_nitis_for_their_diameter():
    assert predict(temperature_c=100, fits=constant_nu_fits()).ohm_per_m == 4 * 4.3


def test_a_python_function_reads_no_params_yaml(tmp_path, monkeypatch):
    (tmp_path / "params.yaml").write_text("wire: {diameter_mm: 1}")
    monkeypatch.chdir(tmp_path)
    assert predict(0.1).ohm_per_m == 4.3
