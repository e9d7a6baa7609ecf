"""`smawire paper`: the published equations beside their own claims, and beside the reference."""

import re

import pytest
from pytest import approx

from smawire.checks.paper_claims import claims
from smawire.output.paper_reference import beside_the_reference
from smawire.physics.paper_laws import PUBLISHED

SLENDERNESS = 1e-3


def claim_about(words):
    (claim,) = [claim for claim in claims(PUBLISHED, SLENDERNESS) if words in claim.claim.text]
    return claim


def test_the_fall_to_the_vertical_at_high_ra_holds():
    """Eq. 8 gives 0.906 at 0° and 0.689 at 90°."""
    claim = claim_about("vertical at high Ra (100 MPa)")
    assert (claim.holds, claim.lowest_percent) == (True, approx(-24, abs=0.1))


def test_a_claim_fails_if_it_is_wrong_anywhere_in_its_range():
    """At Ra = 1e-3, Eq. 8 gives 0.428 and Churchill–Chu 0.492."""
    assert claim_about("above Churchill–Chu").holds is False


def test_no_verdict_rests_on_the_unchecked_formula_of_mueller():
    claim = claim_about("Mueller")
    assert (claim.holds, claim.lowest_percent) == (None, None)


@pytest.fixture(scope="module")
def text():
    return beside_the_reference(SLENDERNESS)


def test_eq_9_is_20_percent_above_the_solved_flow_at_the_vertical(text):
    percent = re.search(r"Eq\. 9 does not agree with it at .*90° \(\+([\d.]+) % at Ra 0\.54", text)
    assert float(percent[1]) == approx(20, abs=1)


def test_eq_9_agrees_with_the_reference_for_a_horizontal_wire(text):
    assert "Eq. 9 agrees with the reference at 0°" in text


def test_the_tilt_that_would_explain_it_is_given(text):
    assert re.search("about [56]° off the vertical", text)
