"""Transient conduction, against textbook cases."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from smawire import InputError, conduction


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


def test_early_on_a_wall_is_a_semi_infinite_solid():
    depth = np.array([0.01, 0.05, 0.1])
    assert conduction.plane_wall(np.inf, 1e-3, 1 - depth) == approx(
        conduction.semi_infinite(depth, 1e-3, 1.0)
    )


def test_early_on_a_cylinders_core_is_untouched():
    assert conduction.cylinder(5.0, np.array([0, 1e-3]), 0.3) == approx(1)


def test_an_insulated_cylinder_never_cools():
    assert conduction.cylinder(0.0, [3.0, np.inf], 1.0) == approx(1)


def test_the_solutions_take_lists_and_arrays_of_any_argument():
    # The textbook's first terms for Bi = 0.1 and 1, late enough for one term to be all.
    expected = np.array([1.0246, 1.2071]) * np.exp(-2 * np.array([0.4417, 1.2558]) ** 2)
    assert conduction.cylinder([0.1, 1], 2) == approx(expected, rel=5e-4)
    assert conduction.cylinder([0.1, 1], 2, one_term=True) == approx(expected, rel=5e-4)
    assert conduction.plane_wall([[1], [2]], [0.1, 0.5, 1], 0.5).shape == (2, 3)
    assert conduction.semi_infinite([0, 1], 1, 0.25) == approx([0, 0.8427], abs=1e-4)


def test_after_an_infinite_time_a_lumped_body_is_steady():
    body = {"initial_c": 20, "capacity_j_k": 1, "conductance_w_k": 2, "power_w": 6}
    assert conduction.lumped([0, np.inf], ambient_c=20, **body) == approx([20, 23])


def test_a_conductance_needs_an_ambient_temperature():
    with pytest.raises(InputError, match="ambient_c"):
        conduction.lumped(1, initial_c=20, capacity_j_k=1, conductance_w_k=2)


def test_one_term_is_refused_too_early():
    with pytest.raises(InputError, match=r"0\.2"):
        conduction.cylinder(1.0, 0.05, one_term=True)
