"""A setting wins over what the logs measure, and a warning says so if the two differ."""

import re

import pytest
from pytest import approx

from smawire.physics.leads import conductivity_of_type
from smawire.settings.params import Params
from support import NO_LEADS, TRUTH, analyse, exact_table, make_study, only, simulated_study

pytestmark = pytest.mark.slow

OVERRIDDEN = "The emissivity that is set is used"
BLACK_BODY_W = 5.67e-8 * 3.14159 * 0.5e-3 * 0.45 * (373.15**4 - 295.15**4)


def with_a_vacuum_run(root, settings, in_vacuum=0.55, torr=(700, 100, 5)):
    """The wire's emissivity is 0.55, and the vacuum run gives `in_vacuum`."""
    table = exact_table({0: TRUTH[0]}, 0.55, torr=torr)["steady.csv"]
    table += f"0,0,1e-7,{in_vacuum * BLACK_BODY_W},1,100,22\n".encode()
    return analyse(make_study(root, {"steady.csv": table}, settings))


@pytest.mark.parametrize(
    "setting", ["emissivity: 0.63", "emissivity: {0: 0.63}", "by_diameter_mm: {0.5: 0.63}"]
)
def test_a_stale_emissivity_wins_and_the_measured_one_is_given(tmp_path, setting):
    study = with_a_vacuum_run(tmp_path, f"radiation: {{{setting}}}\n" + NO_LEADS)
    assert study.loads[0]["emissivity"] == 0.63
    assert "The setting is 0.63 (stress-free), and the vacuum runs give 0.55" in study.warnings


def test_the_warning_gives_what_the_measured_emissivity_would_do_to_nu(tmp_path):
    stale = with_a_vacuum_run(tmp_path, "radiation: {emissivity: 0.63}\n" + NO_LEADS)
    measured = with_a_vacuum_run(tmp_path, NO_LEADS)
    percent = float(re.search(r"would raise Nu by up to (\S+) %", stale.warnings)[1])
    assert percent == approx(100 * (measured.points.nu / stale.points.nu - 1).max(), abs=0.06)


def test_an_emissivity_within_the_measurements_interval_is_not_warned_of(tmp_path):
    study = with_a_vacuum_run(tmp_path, "radiation: {emissivity: 0.57}\n" + NO_LEADS)
    assert OVERRIDDEN not in study.said


def test_an_emissivity_that_hardly_moves_nu_is_not_warned_of(tmp_path):
    """The two differ by a fifth, but that is only 0.1 % of the power."""
    study = with_a_vacuum_run(tmp_path, "radiation: {emissivity: 0.024}\n" + NO_LEADS, 0.02)
    assert OVERRIDDEN not in study.said


def test_an_impossible_vacuum_run_beside_a_set_emissivity_is_called_so(tmp_path):
    study = with_a_vacuum_run(tmp_path, "radiation: {emissivity: 0.55}\n" + NO_LEADS, 3)
    assert re.search(r"give 3\.00 ± \S+ which is impossible", study.warnings)


def test_the_warning_names_the_corrections_that_the_vacuum_run_lacks(tmp_path):
    study = with_a_vacuum_run(tmp_path, "radiation: {emissivity: 0.45}\n")
    assert "vacuum runs are not corrected for the thermocouple's leads" in study.warnings


@pytest.mark.parametrize(("heating_c", "is_warned"), [("[75, 95]", True), ("[50, 80]", False)])
def test_fitted_points_inside_the_measured_transformation_are_named(tmp_path, heating_c, is_warned):
    rig = Params(material={"heating_c": (50, 80), "cooling_c": (45, 30)})
    settings = f"material: {{heating_c: {heating_c}, cooling_c: [45, 30]}}\nfit: {{steps: all}}"
    study = analyse(simulated_study(tmp_path, settings, params=rig))
    assert ("Set material.heating_c to the measured range" in study.warnings) == is_warned


def test_the_leads_of_type_e_have_the_papers_conductivity():
    assert Params().thermocouple.lead.conductivity_w_mk == 20


def test_two_like_leads_draw_what_one_of_copper_and_one_of_constantan_do():
    assert 2 * conductivity_of_type("t") ** 0.5 == approx(400**0.5 + 21**0.5, rel=0.02)


@pytest.mark.parametrize("letter", "BEJKNRST")
def test_every_type_of_thermocouple_has_a_conductivity(letter):
    assert 15 < Params(thermocouple={"type": letter}).thermocouple.lead.conductivity_w_mk < 200


def test_a_copper_lead_hides_about_four_times_as_much(tmp_path):
    def hidden_share(letter):
        settings = f"thermocouple: {{type: {letter}}}\ncorrections: {{leads: true}}"
        logs = exact_table({0: TRUTH[0]}, torr=(700,))
        study = analyse(make_study(tmp_path, logs, settings + "\nradiation: {emissivity: 0}"))
        return (study.points.wire_k[0] - 373.15) / 78

    assert 3.5 < hidden_share("T") / hidden_share("E") < 5


@pytest.mark.parametrize(("letter", "is_warned"), [("T", True), ("K", False)])
def test_a_conductivity_that_does_not_suit_the_type_is_warned_of(tmp_path, letter, is_warned):
    """The params.yaml of earlier releases states 20, whatever the type."""
    settings = f"thermocouple: {{type: {letter}, lead_conductivity_w_mk: 20}}"
    study = analyse(make_study(tmp_path, only("^0MPa"), settings))
    assert (f"the leads of a type {letter}" in study.warnings) == is_warned
