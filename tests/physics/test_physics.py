"""Air and the correlations, against published values."""

import numpy as np
import pytest
from pytest import approx

from smawire.physics import air, clamps, dimensionless, gas_limits
from smawire.physics.literature import LITERATURE
from smawire.physics.paper_laws import EQ_8, EQ_9
from smawire.physics.thermocouple import thermocouple_celsius

HOT, ROOM, D = 373.15, 295.15, 0.5e-3


@pytest.mark.slow
def test_air_properties_follow_coolprop():
    from CoolProp.CoolProp import PropsSI

    kelvin = np.arange(200.0, 1001, 25)
    assert air.viscosity(kelvin) == approx(
        PropsSI("V", "T", kelvin, "P", 101325, "Air"), rel=0.0025
    )
    assert air.conductivity(kelvin) == approx(
        PropsSI("L", "T", kelvin, "P", 101325, "Air"), rel=0.0025
    )


@pytest.mark.parametrize(("torr", "expected"), [(760, 0.623), (100, 0.0108), (0.1, 1.08e-8)])
def test_rayleigh_number_of_the_papers_wire(torr, expected):
    assert dimensionless.rayleigh(HOT, ROOM, torr * air.TORR, D) == approx(expected, rel=0.005)


def test_expansion_at_the_film_temperature_gives_12_percent_less():
    ratio = dimensionless.rayleigh(HOT, ROOM, 1e5, D, "film") / dimensionless.rayleigh(
        HOT, ROOM, 1e5, D
    )
    assert ratio == approx(0.88, abs=0.005)


@pytest.mark.parametrize(("torr", "expected"), [(5, 0.0234), (0.1, 1.17)])
def test_knudsen_number(torr, expected):
    assert gas_limits.knudsen((HOT + ROOM) / 2, torr * air.TORR, D) == approx(expected, rel=0.01)


def test_temperature_jump_with_full_accommodation_is_2_gamma_over_gamma_plus_1_over_pr():
    assert gas_limits.temperature_jump(1.0, 1.0) == approx(2.8 / 2.4 / 0.7)
    assert gas_limits.temperature_jump(1.0, 0.5) == approx(5)  # half accommodation triples it


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("churchill-chu", [0.492, 0.801]),
        ("morgan", [0.452, 0.946]),
        ("fujii-1982", [0.476, 0.932]),
        ("fujii-1986", [0.400, 0.582]),
        ("nagendra", [0.436, 0.600]),
        ("mueller", [0.468, 0.945]),
    ],
)
def test_literature_check_values(name, expected):
    assert LITERATURE[name].nusselt(np.array([1e-3, 0.6]), 1e-3) == approx(expected, abs=6e-4)


def test_eq_8_check_values():
    ra = np.array([1e-3, 0.6])
    assert EQ_8.nusselt(ra, 0.0) == approx([0.428, 0.906], abs=6e-4)
    assert EQ_8.nusselt(ra, np.pi / 2) == approx([0.393, 0.689], abs=6e-4)


def test_a_laws_gradient_matches_finite_differences():
    flat = np.array([*EQ_9.A, *EQ_9.C, *EQ_9.n])

    def nu(values):
        return type(EQ_9)(*map(tuple, np.split(values, [2, 5]))).nusselt(1e-3, 0.7)

    expected = [(nu(flat + 1e-7 * axis) - nu(flat)) / 1e-7 for axis in np.eye(7)]
    assert EQ_9.gradient(1e-3, 0.7) == approx(expected, rel=1e-5)


def test_conduction_to_the_jar_and_the_clamps():
    assert gas_limits.jar_nusselt(D, 0.457) == approx(0.29, abs=0.005)
    in_air, in_vacuum = clamps.fin_length(np.array([58.0, 5.5]), D, 18.0)
    assert (in_air, in_vacuum) == approx((0.006, 0.020), abs=5e-4)
    assert clamps.clamp_share(in_air, 0.5, 0.45) == approx(0.0005, abs=1e-4)
    assert clamps.clamp_share(in_vacuum, 0.5, 0.45) == approx(0.03, abs=0.005)


@pytest.mark.parametrize(
    ("letter", "millivolts", "celsius"),
    [
        ("j", 5.269, 100),
        ("k", 4.096, 100),
        ("t", 4.279, 100),
        ("n", 2.774, 100),
        ("r", 0.647, 100),
        ("s", 0.646, 100),
        ("b", 4.834, 1000),
    ],
)
def test_thermocouples_of_each_type_follow_nists_tables(letter, millivolts, celsius):
    assert thermocouple_celsius(letter, np.array(millivolts / 1000), 0) == approx(celsius, abs=0.1)
