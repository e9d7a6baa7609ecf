"""A campaign on an ideal rig, simulated by a separate model. Skipped without ../shared."""

import json
import re

import pytest
from pytest import approx

from support import SHARED, analyse, needs_shared, shared_study, worst_error

pytestmark = [needs_shared, pytest.mark.slow]


def truth():
    return json.loads((SHARED / "campaign/truth.json").read_bytes())


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return analyse(shared_study("campaign", tmp_path_factory.mktemp("campaign")))


@pytest.mark.parametrize("load", [0, 100])
def test_the_law_is_within_1_percent(study, load):
    true = truth()[str(load)]
    assert worst_error(study.loads[load]["polynomials"], true, (1e-8, 0.6)) < 0.01


@pytest.mark.parametrize("load", [0, 100])
def test_the_emissivity_is_within_2_percent(study, load):
    true = truth()[str(load)]
    assert study.loads[load]["emissivity"] == approx(true["emissivity"], rel=0.02)


def test_the_cooling_curves_give_the_laws_h(study):
    assert (study.cooling.h_cooling / study.cooling.h_law).median() == approx(1, abs=0.05)


def test_neither_the_angle_law_nor_a_run_is_blamed(study):
    assert not re.search("wrong shape|far off the law", study.warnings)
