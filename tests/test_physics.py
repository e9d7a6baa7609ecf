"""Air, the correlations and the conduction solutions, against published values."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from smawire import InputError, conduction
from smawire.physics import air, losses
from smawire.physics.laws import EQ_8, EQ_9
from smawire.physics.literature import LITERATURE

HOT, ROOM, D = 373.15, 295.15, 0.5e-3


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
    assert air.rayleigh(HOT, ROOM, torr * air.TORR, D) == approx(expected, rel=0.005)


def test_expansion_at_the_film_temperature_gives_12_percent_less():
    ratio = air.rayleigh(HOT, ROOM, 1e5, D, "film") / air.rayleigh(HOT, ROOM, 1e5, D)
    assert ratio == approx(0.88, abs=0.005)


@pytest.mark.parametrize(("torr", "expected"), [(5, 0.0234), (0.1, 1.17)])
def test_knudsen_number(torr, expected):
    assert air.knudsen((HOT + ROOM) / 2, torr * air.TORR, D) == approx(expected, rel=0.01)


def test_temperature_jump_with_full_accommodation_is_2_gamma_over_gamma_plus_1_over_pr():
    assert air.temperature_jump(1.0, 1.0) == approx(2.8 / 2.4 / 0.7)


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
    flat = np.array([*EQ_9.a, *EQ_9.c, *EQ_9.n])

    def nu(values):
        return type(EQ_9)(*map(tuple, np.split(values, [2, 5]))).nusselt(1e-3, 0.7)

    expected = [(nu(flat + 1e-7 * axis) - nu(flat)) / 1e-7 for axis in np.eye(7)]
    assert EQ_9.gradient(1e-3, 0.7) == approx(expected, rel=1e-5)


def test_conduction_to_the_jar_and_the_clamps():
    assert losses.jar_nusselt(D, 0.457) == approx(0.29, abs=0.005)
    in_air, in_vacuum = losses.fin_length(np.array([58.0, 5.5]), D, 18.0)
    assert (in_air, in_vacuum) == approx((0.006, 0.020), abs=5e-4)
    assert losses.clamp_share(in_air, 0.5, 0.45) == approx(0.0005, abs=1e-4)
    assert losses.clamp_share(in_vacuum, 0.5, 0.45) == approx(0.03, abs=0.005)


def test_lumped_body_with_no_loss():
    heated = conduction.lumped(50.475, initial_c=22, capacity_j_k=0.4155 * 875, power_w=850)
    assert heated == approx(140, abs=0.02)


def test_lumped_plates_through_an_oven():
    time_s = 3 / np.array([0.005, 0.02, 0.06])
    plates = conduction.lumped(
        time_s, initial_c=18, capacity_j_k=8000 * 570 * 0.02, conductance_w_k=150, ambient_c=950
    )
    assert plates == approx([602.6, 221.8, 91.6], abs=0.05)


def test_biot_limit():
    assert brentq(lambda size: conduction.biot(500, size, 15.1) - 0.1, 1e-6, 1) == approx(
        3.0e-3, abs=5e-5
    )


@pytest.mark.parametrize("one_term", [False, True])
def test_plane_walls(one_term):
    centre = conduction.plane_wall(np.inf, 97.1e-6 * 15 / 0.05**2, one_term=one_term)
    assert 500 - 475 * centre == approx(356.4, abs=0.1)
    face = conduction.plane_wall(80 * 0.015 / 110, 33.9e-6 * 600 / 0.015**2, 1.0, one_term=one_term)
    assert 700 - 675 * face == approx(448.2, abs=0.1)


def test_semi_infinite_solid():
    assert 80 - 60 * conduction.semi_infinite(0.015, 30, 3.96e-6) == approx(39.8, abs=0.05)


@pytest.mark.parametrize(
    ("biot", "root", "weight"),
    [(0.1, 0.4417, 1.0246), (1, 1.2558, 1.2071), (np.inf, 2.4048, 1.6020)],
)
def test_cylinder_agrees_with_the_textbook_table_of_first_terms(biot, root, weight):
    assert conduction.cylinder(biot, 1.0) == approx(weight * np.exp(-(root**2)), rel=5e-4)


def test_early_on_a_wall_is_a_semi_infinite_solid_and_a_cylinders_core_is_untouched():
    depth = np.array([0.01, 0.05, 0.1])
    assert conduction.plane_wall(np.inf, 1e-3, 1 - depth) == approx(
        conduction.semi_infinite(depth, 1e-3, 1.0)
    )
    assert conduction.cylinder(5.0, np.array([0, 1e-3]), 0.3) == approx(1)
    assert conduction.cylinder(0.0, [3.0, np.inf], 1.0) == approx(1)


def test_the_solutions_take_lists_and_arrays_of_any_argument():
    # The textbook's first terms for Bi = 0.1 and 1, late enough for one term to be all.
    expected = np.array([1.0246, 1.2071]) * np.exp(-2 * np.array([0.4417, 1.2558]) ** 2)
    assert conduction.cylinder([0.1, 1], 2) == approx(expected, rel=5e-4)
    assert conduction.cylinder([0.1, 1], 2, one_term=True) == approx(expected, rel=5e-4)
    assert conduction.plane_wall([[1], [2]], [0.1, 0.5, 1], 0.5).shape == (2, 3)
    assert conduction.semi_infinite([0, 1], 1, 0.25) == approx([0, 0.8427], abs=1e-4)
    body = {"initial_c": 20, "capacity_j_k": 1, "conductance_w_k": 2, "power_w": 6}
    assert conduction.lumped([0, np.inf], ambient_c=20, **body) == approx([20, 23])
    with pytest.raises(InputError, match="ambient_c"):
        conduction.lumped(1, **body)


def test_one_term_is_refused_too_early():
    with pytest.raises(InputError, match=r"0\.2"):
        conduction.cylinder(1.0, 0.05, one_term=True)
