"""A study beside the known Nu of open air. The tables are made from the solved flow equations."""

import re
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from solved_flow import SETTINGS, SolvedRig
from support import analyse, make_study, only_uncertain

pytestmark = pytest.mark.slow

HORIZONTAL = SolvedRig(torr=(700, 300, 100, 30), angles=(0,), scatter=0)
INCLINED = SolvedRig(torr=(700, 400, 200, 100, 50, 30), angles=(0, 30, 60, 90))
COSINE = SETTINGS + "fit: {angle_law: cosine}\n"


def analysed(root, logs, settings=""):
    return analyse(make_study(root, logs, COSINE + settings))


def warnings_with(study, word):
    return [warning for warning in study.diagnostics["warnings"] if word in warning]


def vertical_is(true_angle_deg):
    return lambda torr, angle: (torr, true_angle_deg if angle == 90 else angle)


def gauge_reads_high_by(offset_torr):
    return lambda torr, angle: (torr - offset_torr, angle)


def test_a_sound_rig_meets_it_at_every_angle(tmp_path):
    study = analysed(tmp_path, replace(INCLINED, scatter=0).logs())
    gaps = {gap["angle_deg"]: gap["own"]["gap_percent"] for gap in study.diagnostics["gaps"]}
    assert gaps == approx(dict.fromkeys(INCLINED.angles, -1), abs=0.8)  # Fujii is about 1 % high
    assert not warnings_with(study, "known Nu")


def test_thin_air_is_not_held_to_it(tmp_path):
    rig = replace(HORIZONTAL, torr=(*HORIZONTAL.torr, 5))
    study = analysed(tmp_path, rig.logs(factor=lambda torr, angle: 0.8 if torr == 5 else 1))
    benchmark = study.loads[0]["benchmark"]
    assert (benchmark["gap_percent"], benchmark["points"]) == (approx(-1, abs=0.7), 4)


def test_a_wire_in_a_narrow_tube_has_none(tmp_path):
    study = analysed(tmp_path, HORIZONTAL.logs(factor=lambda *_: 1.3), "jar_diameter_mm: 10")
    assert study.loads[0]["benchmark"] is None
    assert not warnings_with(study, "known Nu")


@pytest.mark.parametrize(
    ("gauge_mm", "words"),
    [(400, "above.*gauge_length_mm or shunt_ohm set too low"), (500, "below.*set too high")],
)
def test_a_gauge_length_that_is_11_percent_off_is_caught_once(tmp_path, gauge_mm, words):
    logs = replace(INCLINED, loads=(0, 100), scatter=0).logs()
    study = analysed(tmp_path, logs, f"wire: {{gauge_length_mm: {gauge_mm}}}")
    (warning,) = warnings_with(study, "known Nu")
    assert re.search(words, warning)
    assert study.loads[100]["benchmark"]["gap_percent"] == approx(45000 / gauge_mm - 101, abs=0.7)


def test_the_interval_holds_the_rigs_errors_the_scatter_and_the_reference(tmp_path):
    """A shunt moves Nu in full. A gauge moves Ra twice over, and the known Nu by 0.1 of that."""
    logs = HORIZONTAL.logs(factor=lambda torr, angle: 1.03 if torr in (700, 30) else 0.97)
    settings = "radiation: {emissivity: 0.55}\n" + only_uncertain(pressure_percent=10)
    benchmark = analysed(tmp_path, logs, settings).loads[0]["benchmark"]
    scatter = 3 * (4 / 3) ** 0.5 / 2
    assert benchmark["u_percent"] == approx(np.linalg.norm([2.05, 3 / 3**0.5, scatter]), rel=0.04)


def test_an_error_that_moves_both_nu_and_ra_counts_with_its_signs(tmp_path):
    """A wire that reads 4 K too hot in a rise of 78 K, with no radiation, by hand.

    Nu falls by 5.13 % for the rise and 0.50 % for the air's conductivity. Ra rises by 5.13 % less
    2.71 % for the warmer film, which lifts the known Nu by 0.1 of that. So the gap moves by
    5.63 + 0.25 %. With the wrong sign it would move by 5.63 − 0.25 %.
    """
    logs = replace(HORIZONTAL, emissivity=0).logs()
    settings = "radiation: {emissivity: 0}\n" + only_uncertain(wire_temperature_k=4)
    benchmark = analysed(tmp_path, logs, settings).loads[0]["benchmark"]
    expected = np.linalg.norm([0.99 * 5.88, 0.99 * 3 / 3**0.5, 0.45])
    assert benchmark["u_percent"] == approx(expected, rel=0.02)


@pytest.fixture(scope="module")
def overcorrected(tmp_path_factory):
    """The rig's leads hide nothing, but it is corrected for thick ones."""
    settings = "thermocouple: {lead_diameter_mm: 0.15}\ncorrections: {leads: true}\n"
    settings += "radiation: {emissivity: 0}\nfit: {tie_a_to_n: []}\n"
    logs = replace(HORIZONTAL, emissivity=0).logs()
    return analyse(make_study(tmp_path_factory.mktemp("leads"), logs, settings))


def test_a_correction_that_leads_away_from_it_is_named(overcorrected):
    words = r"corrections.leads the study moves away.*from -[01]\.\d % to -1\d"
    assert re.search(words, overcorrected.warnings)


def test_too_large_a_correction_is_among_the_causes_of_a_miss(overcorrected):
    assert "too large a correction for the thermocouple's leads" in overcorrected.warnings


def test_the_gap_without_corrections_is_kept_too(overcorrected):
    (gap,) = overcorrected.diagnostics["gaps"]
    assert gap["as_read"]["gap_percent"] == approx(-1, abs=0.7)


def test_without_horizontal_points_an_absurd_nu_is_still_caught(tmp_path):
    logs = replace(HORIZONTAL, angles=(90,)).logs(factor=lambda *_: 10)
    assert "Nu is implausible" in analysed(tmp_path, logs).warnings


@pytest.mark.parametrize("tilt_deg", [6, 12])
def test_a_vertical_that_is_off_gets_one_warning_with_its_tilt(tmp_path, tilt_deg):
    study = analysed(tmp_path, INCLINED.logs(truly=vertical_is(90 - tilt_deg)))
    (warning,) = warnings_with(study, "known Nu")
    stated_tilt_deg = int(re.search(r"about (\d+)° off the vertical", warning)[1])
    assert stated_tilt_deg == approx(tilt_deg, rel=0.2)


def test_no_tilt_is_offered_for_a_vertical_that_is_too_low(tmp_path):
    logs = INCLINED.logs(factor=lambda torr, angle: 0.92 if angle == 90 else 1)
    assert "No tilt from the vertical would explain" in analysed(tmp_path, logs).warnings


def test_an_error_that_all_angles_share_is_not_put_down_to_one_of_them(tmp_path):
    study = analysed(tmp_path, INCLINED.logs(factor=lambda *_: 1.1))
    assert "benchmark is missed" in study.warnings and "vertical" not in study.warnings


def test_a_wrong_middle_angle_is_given_its_true_value(tmp_path):
    logs = INCLINED.logs(truly=lambda torr, angle: (torr, 60 if angle == 30 else angle))
    (warning,) = warnings_with(analysed(tmp_path, logs), "known Nu")
    assert re.search(
        r"true angle of about (5[7-9]|6[0-3])° would explain the points at 30°", warning
    )


def test_without_horizontal_points_the_flattest_angle_stands_in(tmp_path):
    logs = replace(INCLINED, angles=(20, 50, 90)).logs(truly=vertical_is(82))
    assert re.search("points at 20°.*off the vertical", analysed(tmp_path, logs).warnings)


def test_a_gauge_that_reads_high_gets_one_warning_with_its_offset(tmp_path):
    rig = replace(INCLINED, torr=(725, 425, 225, 125, 75, 55))
    study = analysed(tmp_path, rig.logs(truly=gauge_reads_high_by(25)))
    (warning,) = warnings_with(study, "known Nu")
    offset_torr = float(re.search(r"drifts with pressure.*about (\d+) torr too high", warning)[1])
    assert offset_torr == approx(25, rel=0.25)


def test_a_gauge_so_far_off_that_the_mean_is_missed_too_still_gets_one_warning(tmp_path):
    rig = replace(INCLINED, torr=(760, 300, 150, 110, 90, 80))
    study = analysed(tmp_path, rig.logs(truly=gauge_reads_high_by(65)))
    (warning,) = warnings_with(study, "known Nu")
    assert "benchmark is missed" in warning and "drifts with pressure" in warning


@pytest.mark.parametrize(
    "rig",
    [
        SolvedRig(angles=(0, 45, 90), diameter_mm=0.25, length_mm=200, scatter=0.01),
        SolvedRig(angles=(0, 60, 85, 90), diameter_mm=1.0, length_mm=900),
        SolvedRig(angles=(0, 90), torr=(700, 100), scatter=0.01),
    ],
    ids=["thin and noisy", "thick and steep", "two pressures"],
)
def test_sound_rigs_of_other_sizes_are_not_warned(tmp_path, rig):
    study = analyse(make_study(tmp_path, rig.logs(), rig.settings(angle_law="cosine")))
    assert study.diagnostics["gaps"] and not warnings_with(study, "known Nu")
