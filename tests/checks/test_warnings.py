"""Each thing that can be wrong with a study gets its warning."""

import re

import pandas as pd
import pytest
from pytest import approx

from support import (
    ONE,
    SET_EMISSIVITY,
    TRUTH,
    analyse,
    changed_logs,
    exact_table,
    make_study,
    only,
    small_logs,
    worst_error,
)

pytestmark = pytest.mark.slow


def test_the_samples_cooling_curves_give_the_h_of_its_law(sample):
    cooling = pd.read_parquet(sample / "data/processed/cooling.parquet")
    assert len(cooling) == 154
    assert cooling.h_cooling.to_numpy() == approx(cooling.h_law.to_numpy(), rel=0.04)


def test_the_samples_law_gives_back_the_temperatures_that_it_was_fitted_to(sample):
    hottest = pd.read_parquet(sample / "data/processed/predicted.parquet").query("hottest")
    assert hottest.predicted_k.to_numpy() == approx(hottest.wire_k.to_numpy(), abs=1)


def test_flags_fall_where_the_method_expects_them(sample):
    used = pd.read_parquet(sample / "data/processed/points.parquet").query("used")
    assert (used["flags"].str.contains("rarefaction") == (used.pressure_pa < 20)).all()
    assert (used["flags"].str.contains("jar") == (used.nu < 1.1 * 0.2934)).all()
    assert not used["flags"].str.contains("drift|transformation|outlier|clamps").any()


def test_an_absurd_nu_is_warned_of_though_it_fits_well(tmp_path):
    study = analyse(make_study(tmp_path, params=SET_EMISSIVITY + "shunt_ohm: 0.005"))
    assert study.warnings.startswith("Find why the benchmark is missed")


def test_a_thermocouple_offset_at_one_load_is_named(tmp_path):
    logs = changed_logs("^100MPa", lambda frame: frame.assign(wire=frame.wire + 1))
    assert "+1.0 K (100 MPa). If that is an offset" in analyse(make_study(tmp_path, logs)).warnings


@pytest.fixture(scope="module")
def stalled_in_vacuum(tmp_path_factory):
    """The last step of the loaded wire's vacuum run takes half as much power again."""

    def stalled(log):
        is_last_step = log.shunt > 0.99 * log.shunt.max()
        return log.assign(v=log.v.mask(is_last_step, 1.5 * log.v))

    logs = changed_logs("^100MPa/1e-7", stalled)
    return analyse(make_study(tmp_path_factory.mktemp("stalled"), logs))


def test_a_vacuum_step_that_takes_too_much_heat_flags_just_its_own_load(stalled_in_vacuum):
    assert stalled_in_vacuum.loads[100]["flags"] == ["emissivity_jump"]
    assert stalled_in_vacuum.loads[0]["flags"] == []


def test_the_excess_of_such_a_step_counts_as_uncertainty(stalled_in_vacuum):
    assert stalled_in_vacuum.loads[100]["u_emissivity"] == approx(0.5 * 0.63, rel=0.1)


def test_such_a_step_is_warned_of(stalled_in_vacuum):
    assert "probably too high" in stalled_in_vacuum.warnings


def test_such_a_study_confirms_no_claim_of_the_paper_on_the_loads(stalled_in_vacuum):
    assert stalled_in_vacuum.diagnostics["claims"][0]["holds"] is not True


@pytest.mark.parametrize(
    ("lines", "words", "points_used"),
    [(2, "no readings", 11), (24, "aborted", 11), (75, "cooler than the others", 12)],
)
def test_a_run_that_was_cut_short_is_named_and_spoils_nothing(tmp_path, lines, words, points_used):
    cut = b"".join(small_logs()[ONE].splitlines(keepends=True)[:lines])
    study = analyse(make_study(tmp_path, small_logs() | {ONE: cut}))
    assert re.search(f"{words}.*{ONE}|{ONE}.*{words}", study.warnings)
    assert study.loads[100]["points"] == points_used
    assert worst_error(study.loads[100]["polynomials"], TRUTH[100]) < 0.015


def test_a_run_far_off_its_fit_is_flagged_and_kept(tmp_path):
    mislabelled = {"100MPa/60torr_0deg.csv": small_logs()["100MPa/100torr_0deg.csv"] + b"\n"}
    study = analyse(make_study(tmp_path, small_logs() | mislabelled))
    flagged = study.points[study.points["flags"].str.contains("outlier")]
    assert flagged.run.tolist() == list(mislabelled)
    assert flagged.used.all()


def test_steps_inside_the_transformation_are_warned_of(tmp_path):
    study = analyse(make_study(tmp_path, params="material: {heating_c: [90, 110]}"))
    assert "Transformation: 24 points and 2 vacuum runs" in study.warnings


def test_a_default_for_a_load_that_no_run_has_is_not_warned_of(tmp_path):
    assert "no effect" not in analyse(make_study(tmp_path, only("^0MPa"))).warnings


def test_a_setting_for_a_load_that_no_run_has_is_warned_of(tmp_path):
    settings = "radiation: {emissivity: {10: 0.3}}\nfit: {tie_a_to_n: [0, 20]}"
    warnings = analyse(make_study(tmp_path, only("^0MPa"), settings)).warnings
    assert "radiation.emissivity names 10 MPa, but the runs are at 0 MPa" in warnings
    assert "fit.tie_a_to_n names 20 MPa" in warnings


def test_the_bias_of_thin_air_counts_the_points_that_its_correction_cannot_reach(tmp_path):
    """At 0.01 torr Kn is 12, so the jump alone is 24 of 1/Nu; but 1/Nu was measured as 5."""
    logs = exact_table({0: TRUTH[0]}, torr=(700, 100, 30, 0.01))
    biases = analyse(make_study(tmp_path, logs, "radiation: {emissivity: 0}")).diagnostics["biases"]
    assert {bias["name"]: bias["most_percent"] for bias in biases}["Rarefied air"] == -100


@pytest.mark.parametrize(
    ("settings", "remedy"),
    [("{}", "set fit.leave_out"), ("{leave_out: [jar, rarefaction]}", "out of fit.tie_a_to_n")],
)
def test_a_poor_fit_gets_a_remedy_that_has_not_been_tried(tmp_path, settings, remedy):
    logs = exact_table(
        {100: {"A": [0.45], "C": [0.6], "n": [0.3]}}, torr=(700, 300, 100, 30, 5, 0.5)
    )
    study = analyse(make_study(tmp_path, logs, f"radiation: {{emissivity: 0}}\nfit: {settings}"))
    (warning,) = (line for line in study.warnings.splitlines() if "fits poorly" in line)
    assert remedy in warning
