"""The two angle laws, against hand calculations and finite differences."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from smawire.physics.correlation import Correlation
from smawire.physics.cosine_law import CosineLaw
from smawire.physics.literature import inclined_wire
from smawire.physics.paper_laws import EQ_9
from smawire.physics.power_law import PowerLaw

LAW = CosineLaw(A=0.25, C=0.7, n=0.2, B=3.0, m=0.75, slenderness=1e-3)
RA_RANGE = (1e-3, 0.5)
VERTICAL = np.pi / 2


def test_a_horizontal_wire_has_the_plain_power_law():
    assert LAW.nusselt(1e-5, 0.0) == approx(0.25 + 0.7 * 0.1)


def test_at_60_degrees_only_half_of_ra_counts():
    assert LAW.nusselt(2.0, np.radians(60)) == approx(0.25 + 0.7)


def test_a_vertical_wire_has_only_the_flow_along_it():
    """Ra·D/L = 1e-4, so Ra_e = 3e-3, whose fifth root is 0.31291."""
    assert LAW.nusselt(0.1, VERTICAL) == approx(0.25 + 0.7 * 0.31291, rel=1e-5)


def test_where_the_two_flows_are_equal_ra_e_is_the_fourth_root_of_2_times_either():
    """With cos φ = 0.03 at Ra = 0.1, both terms are 3e-3."""
    ra_effective, along_share = LAW.effective_rayleigh(0.1, np.arccos(0.03))
    assert (ra_effective, along_share) == approx((2**0.25 * 3e-3, 0.5), rel=2e-3)


def test_a_wire_16_times_as_long_has_an_eighth_of_the_vertical_ra_e():
    longer, _ = LAW.for_wire(1e-3 / 16).effective_rayleigh(0.1, VERTICAL)
    assert longer == approx(3e-3 / 8)


def test_the_polynomials_are_the_same_for_every_wire():
    assert EQ_9.for_wire(0.1).nusselt(0.1, VERTICAL) == EQ_9.nusselt(0.1, VERTICAL)


@pytest.mark.parametrize("angle_deg", [0, 45, 86, 90])
def test_the_cosine_laws_gradient_matches_finite_differences(angle_deg):
    phi = np.radians(angle_deg)
    nudged = [replace(LAW, **{name: getattr(LAW, name) + 1e-7}) for name in "ACnBm"]
    expected = [(law.nusselt(0.01, phi) - LAW.nusselt(0.01, phi)) / 1e-7 for law in nudged]
    assert LAW.gradient(0.01, phi) == approx(expected, rel=1e-4, abs=1e-8)


def test_the_polynomials_gradient_matches_finite_differences():
    coefficients = np.array([*EQ_9.A, *EQ_9.C, *EQ_9.n])

    def nu(values):
        return PowerLaw(*map(tuple, np.split(values, [2, 5]))).nusselt(1e-3, 0.7)

    expected = [(nu(coefficients + 1e-7 * axis) - nu(coefficients)) / 1e-7 for axis in np.eye(7)]
    assert EQ_9.gradient(1e-3, 0.7) == approx(expected, rel=1e-5)


def test_a_held_coefficient_is_not_in_the_gradient():
    assert replace(LAW, held=("B", "m")).gradient(0.01, 1.0).shape == (3,)


@pytest.mark.parametrize("law", [LAW, EQ_9], ids=["cosine", "polynomial"])
@pytest.mark.parametrize("angle_deg", [0, 86, 90])
def test_the_slope_in_ra_matches_finite_differences(law, angle_deg):
    phi = np.radians(angle_deg)
    expected = np.log(law.nusselt(0.01 * 1.00001, phi) / law.nusselt(0.01, phi)) / 1e-5
    assert law.log_slope(0.01, phi) == approx(expected, rel=1e-4)


def test_the_constants_of_an_inclined_wire_have_the_cosine_in_c():
    assert LAW.constants(np.radians(30), RA_RANGE) == approx((0.25, 0.7 * 0.75**0.1, 0.2), rel=1e-4)


def test_the_constants_of_a_vertical_wire_hold_its_length():
    """C = 0.7·(3·0.001^0.75)^0.2, and n = 0.75·0.2."""
    assert LAW.constants(VERTICAL, RA_RANGE) == approx((0.25, 0.30940, 0.15), rel=1e-4)


@pytest.mark.parametrize("angle_deg", [75, 82, 86, 88])
def test_where_both_flows_matter_the_constants_still_give_the_law_within_half_a_percent(angle_deg):
    curve = Correlation(LAW, RA_RANGE, (0, 90))
    assert curve.constants_misfit_percent(np.radians(angle_deg)) < 0.5


def test_the_uncertainty_of_m_reaches_the_vertical_exponent():
    covariance = np.diag([0, 0, 0, 0, 0.05**2]).tolist()
    curve = Correlation(LAW, RA_RANGE, (0, 90), covariance=covariance)
    assert curve.constant_errors(VERTICAL)[2] == approx(0.2 * 0.05, rel=1e-3)


@pytest.mark.parametrize(
    ("law", "angles_deg", "holds_between", "is_untested"),
    [
        (EQ_9, (0, 90), False, False),
        (EQ_9, (0, 45, 90), True, True),
        (EQ_9, (0, 30, 60, 90), True, False),
        (LAW, (0, 90), True, False),
        (LAW, (0, 45, 90), True, False),
    ],
)
def test_what_a_law_claims_between_its_angles(law, angles_deg, holds_between, is_untested):
    curve = Correlation(law, RA_RANGE, angles_deg)
    assert (curve.holds_at(70), curve.is_untested_between_angles) == (holds_between, is_untested)


def test_no_law_holds_beyond_its_steepest_angle():
    assert not Correlation(LAW, RA_RANGE, (0, 30, 60)).holds_at(75)


def test_the_cosine_law_as_text():
    assert LAW.equation("unicode") == (
        "Nu = 0.2500 + 0.7000·Ra_e^0.2000, Ra_e⁴ = (Ra·cos φ)⁴ + (3·(Ra·sin φ·D/L)^0.75)⁴"
    )


@pytest.mark.parametrize(
    ("ra", "angle_deg", "solved_nu"),
    [(0.5087, 30, 0.877), (0.508, 60, 0.820), (0.5155, 85, 0.659), (0.5019, 90, 0.572)],
)
def test_the_reference_is_within_4_percent_of_the_solved_flow(ra, angle_deg, solved_nu):
    assert inclined_wire(ra, np.radians(angle_deg), 1e-3) == approx(solved_nu, rel=0.04)
