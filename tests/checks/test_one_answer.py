"""Each thing is said once, in one size, and only if it was so."""

import json
import re

import pytest
from pytest import approx

import smawire
from support import NO_LEADS, TRUTH, analyse, exact_table, make_study, only, small_logs

BARE = "radiation: {emissivity: 0}\nfigures: {dpi: 50}\n"


def test_the_samples_summary_is_short_and_asks_for_one_thing(sample_results):
    summary = repr(sample_results)
    assert len(summary.splitlines()) <= 20
    for answer in ("Nu = (0.16", "in open air for Ra 9.", "benchmark is met", "Stress matters"):
        assert answer in summary
    (warning,) = sample_results.warnings
    assert warning.endswith("set fit.leave_out to [jar, rarefaction].")
    assert not re.search(r"\(s\)|corrections\.", summary)


def test_a_bias_has_one_size_and_keeps_its_sign_once_corrected(tmp_path):
    """The paper's leads hide 3 to 6 % of the rise, which makes Nu too high by about as much."""
    make_study(tmp_path, exact_table({0: TRUTH[0]}, torr=(700, 200, 30)), BARE)
    left_in = analyse(tmp_path)
    (tmp_path / "params.yaml").write_text(BARE + "corrections: {leads: true}")
    corrected = analyse(tmp_path)
    before, after = (study.diagnostics["biases"][0] for study in (left_in, corrected))
    assert (before["status"], after["status"]) == ("not corrected", "corrected")
    assert 3 < before["typical_percent"] < before["most_percent"] < 7
    assert (after["most_percent"], after["size"]) == (
        approx(before["most_percent"]),
        before["size"],
    )
    assert before["most_percent"] == approx(
        100 * (left_in.points.nu / corrected.points.nu - 1).max()
    )
    assert left_in.warnings.count(before["size"]) == 1 and "leads" not in corrected.warnings


@pytest.mark.slow
def test_corrections_with_nothing_to_work_on_are_not_said_to_be_made(tmp_path):
    settings = BARE + NO_LEADS + "corrections: {leads: true, pickup: true, drift: true}"
    logs = exact_table({0: TRUTH[0]}) | {"runs.csv": b"file,exclude\nbad.csv,yes\n", "bad.csv": b""}
    results = smawire.run(make_study(tmp_path, logs, settings))
    methods = (tmp_path / "reports/methods.txt").read_text("utf-8")
    assert not any(results.fits["method"][name] for name in ("leads", "pickup", "drift"))
    assert "with no correction" in repr(results) and repr(results).count("does nothing") == 3
    assert "this correction" not in methods and "because no log has a clock" in methods
    assert "left out: bad.csv (excluded" in methods


def test_the_methods_paragraph_has_the_benchmark_and_the_verdict_on_equivalence(sample):
    methods = (sample / "reports/methods.txt").read_text("utf-8")
    gap = json.loads((sample / "reports/fits.json").read_bytes())["loads"][1]["benchmark"]
    size = f"{gap['gap_percent']:+.1f} ± {1.96 * gap['u_percent']:.1f} % (100 MPa"
    assert size.replace("-", "−") in methods
    assert "the 4 % margin" in methods


def test_the_papers_method_ties_a_to_n_whatever_the_study_does(tmp_path):
    make_study(tmp_path, exact_table({100: TRUTH[0]}), BARE + "fit: {tie_a_to_n: []}")
    (sides,) = analyse(tmp_path).diagnostics["side_by_side"]
    paper, own = sides["paper"]["polynomials"], sides["corrected"]["polynomials"]
    assert paper["A"] == paper["n"] and own["A"] != approx(own["n"], abs=0.005)


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ("", "in open air for Ra 9.7e-4 to 0.53. Below that, down to 1.1e-6, it describes this"),
        ("jar_diameter_mm: 2", "for Ra 1.1e-6 to 0.53, in this chamber and not in open air"),
        ("fit: {leave_out: [jar, rarefaction]}", "in open air for Ra 9.7e-4 to 0.53."),
    ],
)
def test_where_the_law_holds(tmp_path, settings, said):
    """Ra is 0.53 at 700 torr, and goes with the square of the pressure."""
    logs = exact_table({0: TRUTH[100]}, torr=(700, 200, 30, 5, 1))
    (sentence,) = analyse(make_study(tmp_path, logs, BARE + settings)).diagnostics["where_it_holds"]
    assert said in sentence and ("chamber" in sentence) == ("chamber" in said or "this" in said)


@pytest.mark.parametrize(("angle", "percent"), [(0, 0), (90, 15.5)])
def test_a_tube_matters_sooner_to_a_vertical_wire(tmp_path, angle, percent):
    """Still air conducts Nu = 2/ln 20 = 0.668. Fujii's laws give 0.92 and 0.578 in open air."""
    header, *rows = exact_table({0: TRUTH[0]}, torr=(700,))["steady.csv"].splitlines()
    logs = {"steady.csv": b"\n".join([header, rows[angle // 30], b""])}
    study = analyse(make_study(tmp_path, logs, BARE + "jar_diameter_mm: 10"))
    (wall,) = (bias for bias in study.diagnostics["biases"] if bias["flag"] == "jar")
    assert wall["most_percent"] == approx(percent, abs=0.5)
    assert (f"conduction to the wall is {wall['size']}" in study.warnings) == bool(percent)


@pytest.mark.slow
def test_a_new_studys_leads_come_back_with_its_first_log(tmp_path):
    settings = "thermocouple: {lead_diameter_mm: null}"
    make_study(
        tmp_path, {f"simulated/{name}": log for name, log in only("^0MPa").items()}, settings
    )
    assert "leads" not in analyse(tmp_path).warnings
    make_study(tmp_path, {name: small_logs()[name] for name in only("^100MPa")}, settings)
    assert "Set corrections.leads" in analyse(tmp_path).warnings
