"""Drift and rarefied air. The fake rig shares their formulas, so this tests the code alone."""

import pytest
from pytest import approx

import smawire
from support import FULL, TRUTH, analyse, simulated_study, worst_error

pytestmark = pytest.mark.slow


def before_and_after(root, correction):
    """Return the study with the default settings, and with this correction on."""
    before = analyse(root)
    (root / "params.yaml").write_text(f"corrections: {{{correction}: true}}")
    return before, analyse(root)


@pytest.fixture(scope="module")
def hurried(tmp_path_factory):
    root = simulated_study(tmp_path_factory.mktemp("hurried"), **FULL, hurried=True, scan_s=0.5)
    return before_and_after(root, "drift")


@pytest.fixture(scope="module")
def rarefied(tmp_path_factory):
    root = simulated_study(tmp_path_factory.mktemp("rarefied"), **FULL, rarefied=True)
    return before_and_after(root, "rarefaction")


def test_drift_is_warned_of_once_until_it_is_corrected(hurried):
    assert [study.warnings.count("Drift:") for study in hurried] == [1, 0]


def test_drift_makes_the_emissivity_too_high_and_its_uncertainty_covers_that(hurried):
    uncorrected, _ = hurried
    fit = uncorrected.loads[0]
    assert 0.63 * 1.1 < fit["emissivity"] < 0.63 + 2 * fit["u_emissivity"]


def test_the_verdict_names_drift_that_is_not_corrected(hurried):
    uncorrected, _ = hurried
    assert "uncorrected drift" in uncorrected.comparison["verdict"]


def test_a_prediction_names_drift_that_is_not_corrected(hurried):
    uncorrected, _ = hurried
    with pytest.warns(smawire.RangeWarning) as caught:
        smawire.predict(1.0, load_mpa=0, fits=uncorrected.fits)
    assert any("uncorrected drift" in str(warning.message) for warning in caught)


@pytest.mark.parametrize("load_mpa", [0, 100])
def test_the_correction_for_drift_gives_the_true_law_and_emissivity(hurried, load_mpa):
    _, corrected = hurried
    fit = corrected.loads[load_mpa]
    assert worst_error(fit["polynomials"], TRUTH[load_mpa]) < 0.015
    assert fit["emissivity"] == approx(0.63, rel=0.04)


def test_rarefied_air_spoils_the_law_and_is_warned_of(rarefied):
    uncorrected, _ = rarefied
    assert worst_error(uncorrected.loads[0]["polynomials"], TRUTH[0]) > 0.2
    assert "set fit.leave_out to [jar, rarefaction]" in uncorrected.warnings


@pytest.mark.parametrize("load_mpa", [0, 100])
def test_the_correction_for_rarefied_air_gives_the_true_law(rarefied, load_mpa):
    _, corrected = rarefied
    assert worst_error(corrected.loads[load_mpa]["polynomials"], TRUTH[load_mpa]) < 0.015
