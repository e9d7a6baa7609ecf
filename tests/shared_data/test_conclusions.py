"""The angle law and the benchmark on the simulated studies in ../shared. Skipped without it."""

import re

import numpy as np
import pandas as pd
import pytest
import yaml
from pytest import approx

from smawire.model.documents import fits_of
from solved_flow import SolvedRig
from support import SHARED, analyse, make_study, needs_shared, shared_study, snapshot

pytestmark = [needs_shared, pytest.mark.slow]
STUDIES = SHARED / "faults/conclusions"


def analysed(name, root, angle_law):
    settings = yaml.safe_load((STUDIES / name / "params.yaml").read_bytes())
    settings["fit"]["angle_law"] = angle_law
    return analyse(make_study(root, snapshot(STUDIES / name / "data/raw"), yaml.dump(settings)))


@pytest.mark.parametrize("name", ["sound-rig", "three-angles"])
def test_the_cosine_law_is_within_2_percent_of_the_truth_with_no_warning(tmp_path, name):
    study = analysed(name, tmp_path, "cosine")
    law = fits_of(study.fits, name).loads[0].law
    truth = pd.read_csv(STUDIES / name / "truth.csv")
    nu = law.nusselt(SolvedRig().stated_ra(truth.pressure_torr), np.radians(truth.angle_deg))
    assert np.asarray(nu) == approx(truth.nu.to_numpy(), rel=0.02)
    assert study.warnings == ""


@pytest.mark.parametrize(
    ("name", "angle_law", "words"),
    [
        ("sound-rig", "polynomial", "polynomial angle law has the wrong shape.*fit.angle_law"),
        ("three-angles", "polynomial", "parabola.*untested"),
        ("not-vertical", "polynomial", "about 6° off the vertical"),
        ("swapped-names", "cosine", "300torr-30deg.*300torr-60deg"),
    ],
)
def test_a_study_gets_the_one_warning_that_names_its_cause(tmp_path, name, angle_law, words):
    (warning,) = analysed(name, tmp_path, angle_law).diagnostics["warnings"]
    assert re.search(words, warning)


def test_a_gauge_offset_shows_as_a_drift_with_pressure(tmp_path):
    warnings = analysed("gauge-offset", tmp_path, "polynomial").warnings
    assert re.search(r"drifts with pressure.*about 2\d torr too high", warnings)


def test_no_run_of_a_rig_with_a_noisy_pickup_is_taken_as_reversed(tmp_path):
    """A run that is turned round comes out 6 % high. The worst of these is 2.0 % high."""
    study = analyse(shared_study("faults/conclusions/noisy-pickup", tmp_path))
    truth = pd.read_csv(STUDIES / "noisy-pickup/truth.csv", index_col="run").nu
    nu = study.points.query("hottest").set_index("run").nu
    assert nu.to_numpy() == approx(truth.rename("{}.csv".format)[nu.index].to_numpy(), rel=0.025)
