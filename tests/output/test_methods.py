"""methods.txt: it can be pasted into a paper, and every sentence follows from the results."""

import json
import re
from dataclasses import replace

import pytest
from output_studies import (
    NO_RADIATION,
    analysed,
    cosine_table,
    eq_9_times,
    methods_of,
    output,
)

from smawire.output.methods import methods
from smawire.output.tables import flattened
from smawire.output.text import typeset
from smawire.settings.params import Params
from smawire.study.store import Study
from support import NO_LEADS, exact_table

TWO_LOADS = exact_table({0: eq_9_times(1), 50: eq_9_times(1)})


@pytest.fixture(scope="module")
def after_advice(tmp_path_factory):
    """The text of a study with corrections, with points left out, and with one excluded log."""
    settings = NO_RADIATION + (
        "corrections: {leads: true, pickup: true, drift: true}\n"
        "fit: {leave_out: [rarefaction, stopped_early]}\n"
    )
    logs = TWO_LOADS | {"runs.csv": b"file,exclude\n1e-5torr.csv,yes\n", "1e-5torr.csv": b""}
    return methods_of(analysed(tmp_path_factory.mktemp("advice"), logs, settings))


@pytest.fixture(params=["exact", "cosine", "after_advice"])
def any_text(request):
    study = request.getfixturevalue(request.param)
    return study if isinstance(study, str) else output(study, "methods.txt")


def body_of(text):
    return text.split("\n\nReferences\n\n")[0]


def test_the_paragraphs_are_short(any_text):
    for paragraph in any_text.split("\n\n"):
        assert len(re.findall("[A-Za-z']+", paragraph)) < 120, paragraph


def test_no_setting_is_named(any_text):
    names = [name for name, _ in flattened(Params().model_dump())]
    assert [name for name in names if name in any_text] == []
    assert not re.search(r"[a-z]_[a-z]{2}|params\.yaml|`", any_text)


def test_numbers_have_powers_of_ten_and_true_minus_signs(any_text):
    assert not re.search(r"\de[-+]?\d|-\d", body_of(any_text))


def test_no_sentence_stands_twice(after_advice):
    sentences = re.split(r"(?<=\.)\s+(?=[A-Z])", body_of(after_advice))
    assert len(sentences) == len(set(sentences))


def test_the_references_are_just_the_works_that_are_cited(any_text):
    body, entries = any_text.split("\n\nReferences\n\n")
    cited = re.findall(r"([A-Z]\w+)(?: et al\.| and \w+)? \((\d{4})\)", body)
    listed = re.findall(r"^(\w+)[, ].*?\((\d{4})\)\. ", entries, re.M)
    assert set(cited) == set(listed) and ("Eisakhani", "2011") in cited


@pytest.mark.parametrize(
    ("plain", "for_print"),
    [
        ("Ra 2.8e-5 to 0.55", "Ra 2.8×10⁻⁵ to 0.55"),
        ("1e-05 per kelvin, 1.2e3.", "1×10⁻⁵ per kelvin, 1.2×10³."),
        ("by -1.8 % (-2 at most)", "by −1.8 % (−2 at most)"),
        ("stress-free, F-test", "stress-free, F-test"),
    ],
)
def test_numbers_are_typeset_and_words_are_left_alone(plain, for_print):
    assert typeset(plain) == for_print


@pytest.mark.parametrize(
    "words",
    [
        "comprised 48 runs in air.",
        "In air at 1 to 700 torr, the wire lay at 0° to 90° from the horizontal",
        "under a stress of 0 and 50 MPa",
        "assumed to be 0.000 (50 MPa) and 0.000 (stress-free)",
        "No correction was made for the thermocouple's leads",
        "the median interval is ±9.8 %",  # 1.96 times 5 %
    ],
)
def test_the_text_gives_the_facts_of_the_study(exact, words):
    assert words in output(exact, "methods.txt")


@pytest.mark.parametrize("words", ["simulated", "in vacuum", "counted as steady", "leaves out"])
def test_the_text_says_nothing_of_what_the_study_did_not_do(exact, words):
    assert words not in output(exact, "methods.txt")


def test_a_correction_that_was_made_has_its_method_and_its_size(after_advice):
    assert re.search(r"treated as a fin.*the error in Nu would be \+\d\.\d %", after_advice)


def test_a_correction_with_nothing_to_work_on_is_not_said_to_be_made(after_advice):
    assert after_advice.count("Without this correction") == 1
    assert "Drift could not be assessed, because no log has a clock" in after_advice


def test_left_out_points_are_counted_with_only_the_flags_that_they_carry(after_advice):
    # Only at 1 torr is Kn above 0.1, and that makes four angles at each of two loads.
    assert "The fit leaves out 8 points marked for rarefied air." in after_advice


def test_a_bias_that_remains_in_the_fitted_points_is_not_called_left_out(after_advice):
    assert re.search(r"from rarefied air is under 0\.5 % except at 5 torr", after_advice)


def test_a_left_out_run_is_counted_in_the_text_and_named_after_it(after_advice):
    assert "One further run was not used (excluded by the experimenter)." in after_advice
    assert after_advice.endswith("left out: 1e-5torr.csv (excluded by the experimenter).")


def test_the_benchmark_is_that_of_the_fits(exact):
    gap = json.loads(output(exact, "fits.json"))["loads"][1]["benchmark"]
    expected = f"{gap['gap_percent']:+.1f} ± {1.96 * gap['u_percent']:.1f} % (50 MPa"
    assert expected in output(exact, "methods.txt")


def test_an_angle_that_departs_from_the_benchmark_is_named(exact):
    """At 90°, the paper's Eq. 9 lies well above the known Nu of a vertical wire."""
    assert re.search(r"flattest angle by .*\+\d+\.\d ± \S+ % at 90°", output(exact, "methods.txt"))


def test_a_gap_that_drifts_with_pressure_is_stated(exact):
    """The paper's Eq. 9 meets the known Nu at Ra = 0.5, and lies 7 % below it at 1e-3."""
    assert "drifts with pressure, from +" in output(exact, "methods.txt")


def test_a_sound_rig_has_no_departure_and_no_drift(cosine):
    text = output(cosine, "methods.txt")
    assert "No angle's gap differs" in text and "drifts" not in text


def test_the_verdict_stands_without_its_advice(exact):
    statement = json.loads(output(exact, "comparison.json"))["statement"]
    assert "20.0" in statement and typeset(statement) in output(exact, "methods.txt")


def test_by_default_each_load_is_said_to_have_its_own_mounting(after_advice):
    assert "Each load was assumed to have a mounting of its own" in after_advice


def test_one_mounting_is_stated_when_the_user_says_so(tmp_path):
    settings = NO_RADIATION + "compare: {same_mounting: true}"
    text = methods_of(analysed(tmp_path, TWO_LOADS, settings))
    assert "assumed to be the same at every load" in text
    assert "mounting of its own" not in text


def test_gauge_lengths_that_differ_are_given_for_each_load(tmp_path):
    settings = NO_RADIATION + "wire: {gauge_length_mm: {0: 450, 50: 432}}"
    text = methods_of(analysed(tmp_path, TWO_LOADS, settings))
    assert "gauge length of 450 mm at 0 MPa and 432 mm at 50 MPa" in text


def test_the_cosine_law_comes_with_the_meaning_of_its_symbols(cosine):
    text = output(cosine, "methods.txt")
    assert re.search(r"Nu = 0\.2[56]\d\d \+ 0\.6[89]\d\d·Ra_e\^0\.1[67]\d\d", text)
    assert "L is its length between the clamps" in text


def test_a_held_vertical_part_is_stated_once(up_to_60_degrees):
    assert methods_of(up_to_60_degrees).count("computed value") == 1


def test_a_parabola_through_three_angles_is_called_untested(three_angles):
    assert methods_of(three_angles).count("untested") == 1


def test_polynomials_that_miss_the_angles_have_their_misfit_given(tmp_path):
    text = methods_of(analysed(tmp_path, cosine_table(), NO_RADIATION + NO_LEADS))
    assert len(re.findall(r"from a fit of one angle alone is \d\.\d %", text)) == 1


def test_a_study_too_small_to_fit_claims_no_fit(tmp_path):
    text = methods_of(
        analysed(tmp_path, exact_table({0: eq_9_times(1)}, torr=(700,)), NO_RADIATION)
    )
    assert "too few points to fit" in text
    assert "was fitted" not in text and "lmfit" not in text.lower()


@pytest.mark.parametrize(
    ("version", "named"), [("9.8.7", "smawire 9.8.7"), (None, "smawire before 0.4.0")]
)
def test_the_version_is_the_one_that_made_the_fits(exact, version, named):
    study = Study.stored(exact)
    analysis = replace(study.analysis(), fits=replace(study.fits(), version=version))
    assert named in methods(analysis, study.params, study.diagnostics())
