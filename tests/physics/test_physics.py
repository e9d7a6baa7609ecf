"""Air and the correlations, against published values."""

import numpy as np
import pytest
from pytest import approx

from smawire.physics import air, clamps, dimensionless, gas_limits
from smawire.physics.literature import LITERATURE
from smawire.physics.paper_laws import EQ_8

HOT = 373.15
ROOM = 295.15
D = 0.5e-3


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


def test_conduction_to_the_papers_jar():
    assert gas_limits.jar_nusselt(D, 0.457) == approx(0.29, abs=0.005)


@pytest.mark.parametrize(("total_h", "fin_m"), [(58.0, 0.006), (5.5, 0.020)], ids=["air", "vacuum"])
def test_how_far_a_clamp_cools_the_papers_wire(total_h, fin_m):
    assert clamps.fin_length(total_h, D, 18.0) == approx(fin_m, abs=5e-4)


@pytest.mark.parametrize("fin_m", [0.006, 0.020, 0.2])
def test_the_share_that_passes_the_taps_is_that_of_the_textbook_fin(fin_m):
    share = 2 * fin_m / 0.45 * np.sinh(0.45 / (2 * fin_m)) / np.cosh(0.5 / (2 * fin_m))
    assert clamps.clamp_share(fin_m, 0.5, 0.45) == approx(share)
