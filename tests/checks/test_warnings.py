"""What is wrong with a study is said."""

import io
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


def test_the_samples_cooling_curves_and_steps_close_the_loop(sample):
    cooling = pd.read_parquet(sample / "data/processed/cooling.parquet")
    assert len(cooling) == 154
    assert cooling.h_cooling.to_numpy() == approx(cooling.h_law.to_numpy(), rel=0.04)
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


@pytest.mark.slow
def test_a_vacuum_step_that_takes_too_much_heat_puts_its_load_in_doubt(tmp_path):
    def stalled(frame):  # half as much power again, in the last step only
        return frame.assign(v=frame.v.where(frame.shunt < 0.99 * frame.shunt.max(), 1.5 * frame.v))

    study = analyse(make_study(tmp_path, changed_logs("^100MPa/1e-7", stalled)))
    assert (study.loads[100]["flags"], study.loads[0]["flags"]) == (["emissivity_jump"], [])
    assert study.loads[100]["u_emissivity"] == approx(0.5 * 0.63, rel=0.1)
    assert "probably too high" in study.warnings
    assert study.diagnostics["claims"][0]["holds"] is not True


@pytest.mark.parametrize(
    ("lines", "said", "used"),
    [(2, "no readings", 11), (24, "aborted", 11), (75, "Cooler than", 12)],
)
def test_an_aborted_run_is_named(tmp_path, lines, said, used):
    cut = b"".join(small_logs()[ONE].splitlines(keepends=True)[:lines])
    study = analyse(make_study(tmp_path, small_logs() | {ONE: cut}))
    assert re.search(f"{said}.*{ONE}|{ONE}.*{said}", study.warnings)
    assert study.loads[100]["points"] == used
    assert worst_error(study.loads[100]["polynomials"], TRUTH[100]) < 0.015


def test_a_run_far_off_its_fit_is_flagged_and_kept(tmp_path):
    mislabelled = {"100MPa/60torr_0deg.csv": small_logs()["100MPa/100torr_0deg.csv"] + b"\n"}
    study = analyse(make_study(tmp_path, small_logs() | mislabelled))
    flagged = study.points[study.points["flags"].str.contains("outlier")]
    assert (flagged.run.tolist(), flagged.used.tolist()) == (list(mislabelled), [True])


def test_a_stall_is_warned_of(tmp_path):
    study = analyse(make_study(tmp_path, params="material: {heating_c: [90, 110]}"))
    assert "Transformation: 24 points and 2 vacuum runs" in study.warnings


@pytest.mark.slow
def test_a_setting_for_a_load_that_no_run_has_is_named_unless_it_is_the_default(tmp_path):
    make_study(tmp_path, only("^0MPa"))
    assert "no effect" not in analyse(tmp_path).warnings
    make_study(tmp_path, {}, "radiation: {emissivity: {10: 0.3}}\nfit: {tie_a_to_n: [0, 20]}")
    said = analyse(tmp_path).warnings
    assert "radiation.emissivity names 10 MPa, but the runs are at 0 MPa" in said
    assert "fit.tie_a_to_n names 20 MPa" in said


def test_the_bias_of_thin_air_counts_the_points_that_its_correction_cannot_reach(tmp_path):
    """At 0.01 torr Kn is 12, so the jump alone is 24 of 1/Nu; but 1/Nu was measured as 5."""
    logs = exact_table({0: TRUTH[0]}, torr=(700, 100, 30, 0.01))
    biases = analyse(make_study(tmp_path, logs, "radiation: {emissivity: 0}")).diagnostics["biases"]
    assert {bias["name"]: bias["most_percent"] for bias in biases}["Rarefied air"] == -100


def test_an_angle_that_the_polynomials_cannot_follow_is_named(tmp_path):
    table = pd.read_csv(io.BytesIO(exact_table({0: TRUTH[0]})["steady.csv"]))
    table.loc[table["angle (deg)"] == 60, "U (V)"] *= 1.04
    logs = {"steady.csv": table.to_csv(index=False).encode()}
    said = analyse(make_study(tmp_path, logs, "radiation: {emissivity: 0}")).warnings
    # A parabola through four even steps leaves 9/20 of an inner bump; A and n take up a little.
    assert 1.2 < float(re.search(r"miss some angles.* 60° by (\S+) %", said)[1]) <= 4 * 9 / 20


@pytest.mark.parametrize(
    ("settings", "remedy"),
    [("{}", "set fit.leave_out"), ("{leave_out: [jar, rarefaction]}", "out of fit.tie_a_to_n")],
)
def test_a_poor_fit_gets_a_remedy_that_has_not_been_tried(tmp_path, settings, remedy):
    logs = exact_table(
        {100: {"A": [0.45], "C": [0.6], "n": [0.3]}}, torr=(700, 300, 100, 30, 5, 0.5)
    )
    study = analyse(make_study(tmp_path, logs, f"radiation: {{emissivity: 0}}\nfit: {settings}"))
    assert remedy in next(said for said in study.warnings.splitlines() if "fits poorly" in said)
