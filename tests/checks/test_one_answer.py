"""Each thing is said once, in one size, and only if it was so."""

import pytest
from pytest import approx

import smawire
from support import NO_LEADS, TRUTH, analyse, exact_table, make_study, only

pytestmark = pytest.mark.slow

BARE = "radiation: {emissivity: 0}\nfigures: {dpi: 50}\n"


def test_the_samples_summary_is_short(sample_results):
    assert len(repr(sample_results).splitlines()) <= 20


@pytest.mark.parametrize(
    "answer", ["Nu = (0.16", "in open air for Ra 9.", "benchmark is", "Stress"]
)
def test_the_samples_summary_answers_each_question(sample_results, answer):
    assert answer in repr(sample_results)


def test_the_sample_is_told_once_to_leave_out_the_chambers_points(sample_results):
    advice = "set fit.leave_out to [jar, rarefaction]."
    assert sum(warning.endswith(advice) for warning in sample_results.warnings) == 1


def test_the_sample_is_not_told_to_correct_anything(sample_results):
    assert "corrections." not in repr(sample_results)


@pytest.fixture(scope="module")
def with_leads(tmp_path_factory):
    """A study with the paper's leads: as it is by default, and with them corrected for."""
    logs = exact_table({0: TRUTH[0]}, torr=(700, 200, 30))
    root = make_study(tmp_path_factory.mktemp("leads"), logs, BARE)
    left_in = analyse(root)
    (root / "params.yaml").write_text(BARE + "corrections: {leads: true}")
    return left_in, analyse(root)


def largest_bias(study):
    return study.diagnostics["biases"][0]


def test_a_bias_says_whether_it_is_corrected(with_leads):
    assert [largest_bias(study)["status"] for study in with_leads] == ["not corrected", "corrected"]


def test_the_size_of_a_bias_is_what_its_correction_does_to_nu(with_leads):
    """The paper's leads hide 3 to 6 % of the rise, which makes Nu too high by about as much."""
    left_in, corrected = with_leads
    bias = largest_bias(left_in)
    assert 3 < bias["typical_percent"] < bias["most_percent"] < 7
    assert bias["most_percent"] == approx(100 * (left_in.points.nu / corrected.points.nu - 1).max())


def test_a_bias_keeps_its_size_and_sign_once_it_is_corrected(with_leads):
    before, after = (largest_bias(study) for study in with_leads)
    assert after["most_percent"] == approx(before["most_percent"])
    assert after["size"] == before["size"]


def test_a_bias_is_warned_of_once_and_only_until_it_is_corrected(with_leads):
    left_in, corrected = with_leads
    assert left_in.warnings.count(largest_bias(left_in)["size"]) == 1
    assert "Thermocouple leads" not in corrected.warnings


@pytest.fixture(scope="module")
def nothing_to_correct(tmp_path_factory):
    """Three corrections are on, for a steady table from a sensor with no leads."""
    settings = BARE + NO_LEADS + "corrections: {leads: true, pickup: true, drift: true}"
    root = make_study(tmp_path_factory.mktemp("nothing"), exact_table({0: TRUTH[0]}), settings)
    return smawire.run(root), (root / "reports/methods.txt").read_text("utf-8")


def test_a_correction_with_nothing_to_work_on_is_not_stored_as_made(nothing_to_correct):
    results, _ = nothing_to_correct
    assert not any(results.fits["method"][name] for name in ("leads", "pickup", "drift"))


def test_the_summary_says_that_such_a_correction_does_nothing(nothing_to_correct):
    results, _ = nothing_to_correct
    assert "with no correction" in repr(results)
    assert repr(results).count("does nothing") == 3


def test_the_methods_do_not_claim_such_a_correction(nothing_to_correct):
    _, methods = nothing_to_correct
    assert "this correction" not in methods
    assert "because no log has a clock" in methods


def test_the_papers_method_ties_a_to_n_whatever_the_study_does(tmp_path):
    make_study(tmp_path, exact_table({100: TRUTH[0]}), BARE + "fit: {tie_a_to_n: []}")
    (side_by_side,) = analyse(tmp_path).diagnostics["side_by_side"]
    by_the_paper = side_by_side["paper"]["polynomials"]
    by_the_study = side_by_side["corrected"]["polynomials"]
    assert by_the_paper["A"] == by_the_paper["n"]
    assert by_the_study["A"] != approx(by_the_study["n"], abs=0.005)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ("", "in open air for Ra 9.7e-4 to 0.53. Below that, down to 1.1e-6, it describes this"),
        ("jar_diameter_mm: 2", "for Ra 1.1e-6 to 0.53, in this chamber and not in open air"),
        ("fit: {leave_out: [jar, rarefaction]}", "in open air for Ra 9.7e-4 to 0.53."),
    ],
)
def test_the_range_in_open_air_is_told_from_that_of_the_chamber(tmp_path, settings, words):
    """Ra is 0.53 at 700 torr, and goes with the square of the pressure."""
    logs = exact_table({0: TRUTH[100]}, torr=(700, 200, 30, 5, 1))
    (sentence,) = analyse(make_study(tmp_path, logs, BARE + settings)).diagnostics["where_it_holds"]
    assert words in sentence
    assert ("chamber" in sentence) == ("leave_out" not in settings)


@pytest.mark.parametrize(("angle", "percent"), [(0, 0), (90, 15.5)])
def test_a_tube_matters_sooner_to_a_vertical_wire(tmp_path, angle, percent):
    """Still air conducts Nu = 2/ln 20 = 0.668. Fujii's laws give 0.92 and 0.578 in open air."""
    header, *rows = exact_table({0: TRUTH[0]}, torr=(700,))["steady.csv"].splitlines()
    logs = {"steady.csv": b"\n".join([header, rows[angle // 30], b""])}
    study = analyse(make_study(tmp_path, logs, BARE + "jar_diameter_mm: 10"))
    (wall,) = (bias for bias in study.diagnostics["biases"] if bias["flag"] == "jar")
    assert wall["most_percent"] == approx(percent, abs=0.5)
    assert (f"conduction to the wall is {wall['size']}" in study.warnings) == bool(percent)


def test_a_new_studys_leads_come_back_with_its_first_log(tmp_path):
    settings = "thermocouple: {lead_diameter_mm: null}"
    sample = {f"simulated/{name}": log for name, log in only("^0MPa").items()}
    make_study(tmp_path, sample, settings)
    assert "leads" not in analyse(tmp_path).warnings
    make_study(tmp_path, only("^100MPa"), settings)
    assert "Set corrections.leads" in analyse(tmp_path).warnings
