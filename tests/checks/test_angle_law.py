"""What a study is told about its angle law and its outliers. Its wire has the solved flow's Nu."""

import re
from dataclasses import replace

import pytest

from smawire import __version__
from solved_flow import SolvedRig
from support import analyse, make_study

pytestmark = pytest.mark.slow

RIG = SolvedRig(angles=(0, 30, 60, 80, 90), torr=(700, 400, 200, 100, 50, 30))


def analysed(root, rig, logs=None, **fit):
    return analyse(make_study(root, logs or rig.logs(), rig.settings(**fit)))


@pytest.fixture(scope="module")
def cosine_study(tmp_path_factory):
    root = tmp_path_factory.mktemp("cosine")
    return analysed(root, RIG, angle_law="cosine", tie_a_to_n=[0])


def test_a_sound_rig_gets_no_warning_with_the_cosine_law(cosine_study):
    assert cosine_study.warnings == ""


def test_the_tie_does_not_act_on_the_cosine_law(cosine_study):
    load = cosine_study.loads[0]
    assert not load["tied"] and load["cosine"]["A"] > 1.2 * load["cosine"]["n"]


def test_fits_json_names_the_law_and_the_version(cosine_study):
    fits = cosine_study.fits
    assert (fits["method"]["angle_law"], fits["version"]) == ("cosine", __version__)


def test_polynomials_that_miss_get_one_warning_with_both_misfits_and_the_better_law(tmp_path):
    (warning,) = analysed(tmp_path, RIG).diagnostics["warnings"]
    polynomial_misfit, cosine_misfit = map(float, re.findall(r"([\d.]+) %", warning))
    assert polynomial_misfit > 3 > 1.5 > cosine_misfit
    assert warning.endswith("Set fit.angle_law to cosine.")


def test_no_change_of_law_is_advised_when_both_miss(tmp_path):
    logs = RIG.logs(factor=lambda torr, angle: 1.06 if angle == 30 else 1)
    study = analysed(tmp_path, RIG, logs, angle_law="cosine")
    assert "A change of fit.angle_law would not mend that" in study.warnings


def test_a_parabola_through_three_angles_is_called_untested(tmp_path):
    study = analysed(tmp_path, replace(RIG, angles=(0, 45, 90)))
    assert re.search(r"untested.* up to [6-9]\.\d % at 8\d°.*fit.angle_law", study.warnings)
    assert "it is untested" in study.diagnostics["where_it_holds"][0]


def test_an_untested_parabola_that_the_cosine_law_agrees_with_is_only_a_note(tmp_path):
    study = analysed(tmp_path, replace(RIG, angles=(0, 20, 40), scatter=0.002))
    assert "untested" in study.remarks and "untested" not in study.warnings


def test_a_held_vertical_part_and_the_limited_range_are_said(tmp_path):
    study = analysed(tmp_path, replace(RIG, angles=(0, 30, 60)), angle_law="cosine")
    (statement,) = study.diagnostics["where_it_holds"]
    assert re.search("from 0° to 60°.*B and m are held", statement)


def test_two_runs_that_bear_each_others_angle_are_named_in_one_warning(tmp_path):
    swapped = {(400, 30): (400, 60), (400, 60): (400, 30)}
    logs = RIG.logs(truly=lambda *stated: swapped.get(stated, stated))
    (warning,) = analysed(tmp_path, RIG, logs, angle_law="cosine").diagnostics["warnings"]
    assert re.search(r"p400a[36]0\S* and \S*p400a[36]0\S* would both fit if", warning)


def test_two_outliers_on_the_same_side_are_not_called_swapped(tmp_path):
    logs = RIG.logs(factor=lambda torr, angle: 1.06 if (torr, angle) in [(400, 0), (50, 60)] else 1)
    study = analysed(tmp_path, RIG, logs, angle_law="cosine")
    assert "2 points far off" in study.warnings and "swapped" not in study.warnings


def test_the_cross_checks_pass_over_a_run_that_is_left_out(tmp_path):
    logs = RIG.logs(factor=lambda torr, angle: 1.1 if (torr, angle) == (200, 30) else 1)
    study = analysed(tmp_path, RIG, logs, angle_law="cosine", leave_out="[outlier]")
    (passed_over,) = set(study.steps.run) - set(study.predicted.run)
    assert "p200a30" in passed_over
