"""`smawire predict`, `transient` and `plan`, and the wire that they take from a study."""

import json
import os
import re
from dataclasses import replace
from importlib import import_module
from inspect import signature
from types import SimpleNamespace

import pandas as pd
import pytest
from pytest import approx
from typer.testing import CliRunner

import smawire
from smawire.cli import app
from smawire.physics.paper_laws import EQ_9
from smawire.settings.params import Params
from smawire.simulation.logs import simulated_logs
from support import ROOT, SMALL, analyse, cli, make_study
from typed_fits import constant_nu_fits, cosine_fits, polynomial_fits

pytestmark = pytest.mark.filterwarnings("ignore::smawire.RangeWarning")

METAL = {"latent_heat_j_kg": 0, "specific_heat_j_kgk": 133, "density_kg_m3": 21450}
PLATINUM = {"wire": {"diameter_mm": 0.1}, "resistance": {"per_k": 0.0039}, "material": METAL}
THIN_NITI = {"wire": {"diameter_mm": 0.25}, "thermocouple": {"lead_diameter_mm": 0}}
ONE_RUN = "--load-mpa 0 --angle-deg 0 --pressure-torr 700"
SHORT_STEP = "transient --current-a 0.1 --duration-s 0.1"
OWN_WIRE = {
    "wire": {"diameter_mm": 1},
    "material": {"specific_heat_j_kgk": 400},
    "radiation": {"emissivity": 0.2},
}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(command):
    """Run a command in this process, and return its result, with `stdout` and `stderr`."""
    return CliRunner().invoke(app, command.split(), catch_exceptions=False)


def json_of(command):
    return json.loads(run(f"{command} --json").stdout)


def write_json(path, document):
    """JSON is also YAML, so this writes a params.yaml too."""
    path.write_text(json.dumps(document))


def test_predict_gives_the_check_value_of_the_papers_wire():
    wire = "--diameter-mm 0.5 --ohm-per-m 4.3 --angle-deg 15 --pressure-torr 760 --ambient-c 22"
    assert json_of(f"predict --current-a 1 {wire}")["temperature_c"] == approx(73.1, abs=0.3)


def test_an_infinite_number_is_null_in_json():
    assert json_of("predict --current-a 0.3 --pressure-torr 0")["kn"] is None


def test_a_transient_that_stays_too_cool_has_no_time_to_reach():
    step = json_of("transient --current-a 1 --angle-deg 15")
    assert step["peak_c"] == approx(73.1, abs=0.3)
    assert step["time_to_reach_s"] is None


def test_a_transient_writes_its_history_as_csv():
    run("transient --current-a 1 --angle-deg 15 --csv history.csv")
    assert pd.read_csv("history.csv").temperature_c.iloc[-1] == approx(73.1, abs=0.3)


@pytest.mark.slow
def test_a_transient_draws_its_history(tmp_path):
    run("transient --current-a 1 --plot history.png")
    assert (tmp_path / "history.png").read_bytes().startswith(b"\x89PNG")


def test_after_a_boost_and_a_hold_the_cooling_is_also_timed_from_the_switch(tmp_path):
    (tmp_path / "drive.csv").write_text("time_s,current_a\n0,3\n5,1\n20,0\n")
    result = json_of("transient --current-csv drive.csv")
    assert result["peak_time_s"] == 5
    assert result["time_to_cool_from_switch_s"] == approx(result["time_to_cool_s"] - 15)


def test_a_long_label_stays_apart_from_its_value():
    printed = run("transient --current-a 2 --reach-c 91.1445 --duration-s 20").stdout
    assert "time to reach 91.14 C  " in printed


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("predict", "either --current-a or --temperature-c"),
        ("transient --pulse-s 1", "either --current-a"),
        ("transient --current-a 1 --current-csv a.csv", "either --current-a"),
        ("transient --current-a 1 --pulse-s 0", "must be above 0"),
        ("transient --current-csv a.csv --csv a.csv", "would overwrite"),
    ],
)
def test_options_that_do_not_fit_together_are_refused(command, cause):
    with pytest.raises(smawire.InputError, match=cause):
        run(command)


@pytest.mark.slow
def test_the_default_plan_is_the_papers_campaign():
    assert "for 156 runs" in run("plan").stdout


def test_a_plan_takes_a_published_law():
    planned = json_of(f"plan {ONE_RUN} --law morgan")["runs"][0]
    expected = smawire.predict(temperature_c=100, pressure_torr=700, law="morgan")
    assert planned["current_a"] == approx(expected.current_a)


def test_a_plan_carries_the_cosine_law_to_another_length(tmp_path):
    write_json(tmp_path / "fits.json", cosine_fits())
    options = "--fits fits.json --load-mpa 100 --pressure-torr 700 --angle-deg 90 --length-mm 2500"
    planned_a = json_of(f"plan {options}")["runs"][0]["current_a"]
    assert json_of(f"predict {options} --current-a {planned_a}")["nu"] == approx(0.512, rel=0.02)


def test_a_plan_from_the_papers_law_warns_of_its_vertical_runs():
    assert "truly vertical" in run("plan --load-mpa 0 --pressure-torr 700 --angle-deg 90").stderr


@pytest.mark.parametrize(
    ("fits", "settings", "expected"),
    [
        (None, None, "polynomial angle law will be untested"),
        (cosine_fits(), None, "cosine angle law will hold only up to 60"),
        (polynomial_fits(), {"fit": {"angle_law": "cosine"}}, "cosine angle law will hold"),
    ],
    ids=["the default", "that of --fits", "that of params.yaml before that of --fits"],
)
def test_a_plan_advises_for_the_angle_law_that_will_be_fitted(tmp_path, fits, settings, expected):
    command = f"plan {ONE_RUN} --angle-deg 30 --angle-deg 60"
    if fits:
        write_json(tmp_path / "fits.json", fits)
        command += " --fits fits.json"
    if settings:
        write_json(tmp_path / "params.yaml", settings)
    assert expected in run(command).stdout


def test_plan_and_predict_both_hold_a_given_resistance_constant(tmp_path):
    fits = constant_nu_fits(ohm_per_m=20, resistance_ratio=0.9, resistance_per_k=0.004)
    write_json(tmp_path / "fits.json", fits)
    options = f"{ONE_RUN} --fits fits.json --ohm-per-m 7 --emissivity 1"
    planned_a = json_of(f"plan {options}")["runs"][0]["current_a"]
    steady = json_of(f"predict {options} --current-a {planned_a}")
    assert steady["temperature_c"] == approx(100)
    assert steady["ohm_per_m"] == 7


@pytest.mark.parametrize("name", ["predict", "transient"])
def test_a_command_has_the_defaults_of_its_function(name):
    options = signature(getattr(import_module(f"smawire.cli.{name}"), name)).parameters
    arguments = signature(getattr(smawire, name)).parameters
    for argument in arguments.keys() - {"current_a", "time_s"}:
        assert options[argument].default == arguments[argument].default, argument


def test_predict_loads_no_heavy_library():
    done = cli("predict", "--current-a", 1, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "numpy" in loaded
    assert not loaded & {"pandas", "scipy", "lmfit", "matplotlib", "pyarrow"}


@pytest.mark.slow
def test_the_examples_in_the_manual_are_what_the_commands_print(tmp_path):
    page = (ROOT / "docs/prediction.md").read_text(encoding="utf-8")
    (tmp_path / "drive.csv").write_text(re.search(r"```csv\n(.*?)```", page, re.S)[1])
    examples = re.findall(r"^\$ smawire (.*)\n([^$`]+)", page, re.M)
    assert len(examples) >= 4
    for command, shown in examples:
        assert set(shown.splitlines()) <= set(run(command).stdout.splitlines()), command


def test_outside_a_study_the_wire_is_the_papers():
    expected = "0.5 mm thick, 500 mm long, emissivity 0.63 (from the paper)"
    assert expected in run(SHORT_STEP).stderr


def test_the_settings_of_a_study_win_over_the_paper(tmp_path):
    write_json(tmp_path / "params.yaml", OWN_WIRE)
    assert "emissivity 0.2, 400 J/(kg K) (from params.yaml)" in run(SHORT_STEP).stderr
    assert json_of(SHORT_STEP)["ohm_per_m"] == 4.3 / 4


def test_the_fits_win_over_the_settings(tmp_path):
    write_json(tmp_path / "params.yaml", OWN_WIRE)
    write_json(tmp_path / "fits.json", constant_nu_fits(ohm_per_m=20))
    assert run(f"{SHORT_STEP} --fits fits.json").stderr.splitlines()[0] == (
        "wire: 0.25 mm thick, 500 mm long, 20 ohm/m when cold, emissivity 0 (from --fits); "
        "400 J/(kg K) (from params.yaml). Law: the fitted law, 100 MPa (from --fits)."
    )


def test_an_option_wins_over_the_fits(tmp_path):
    write_json(tmp_path / "fits.json", constant_nu_fits(ohm_per_m=20, specific_heat_j_kgk=400))
    command = f"{SHORT_STEP} --fits fits.json --diameter-mm 0.5 --specific-heat-j-kgk 9"
    assert "0.5 mm thick, 9 J/(kg K) (as given)" in run(command).stderr
    assert json_of(command)["ohm_per_m"] == 20 / 4


def test_the_study_is_found_from_a_folder_inside_it(tmp_path, monkeypatch):
    write_json(tmp_path / "params.yaml", THIN_NITI)
    (tmp_path / "reports").mkdir()
    monkeypatch.chdir(tmp_path / "reports")
    assert json_of(f"plan {ONE_RUN}")["runs"][0]["current_a"] == approx(0.55, rel=0.02)


def test_a_study_of_another_metal_is_told_that_its_resistance_is_assumed(tmp_path):
    write_json(tmp_path / "params.yaml", PLATINUM)
    assert "resistance is taken to be NiTi's" in run("predict --current-a 0.1").stderr


def test_another_projects_params_yaml_is_passed_over(tmp_path):
    (tmp_path / "params.yaml").write_text("train: {rate: 0.1}")
    assert json_of("predict --current-a 1")["ohm_per_m"] == 4.3


def test_watch_takes_its_wire_and_its_warnings_from_the_fits_too(tmp_path):
    (tmp_path / "log.csv").write_text("")
    write_json(tmp_path / "fits.json", constant_nu_fits({"leads": True}, heating_c=(50, 60)))
    messages = run("watch log.csv --once --fits fits.json").stderr
    assert "0.25 mm thick, transforms from 50 to 60 C (from --fits)" in messages
    assert "old correction" in messages


def simulate_and_reduce(folder, settings):
    """Return a simulated study's fits, its hottest step at 700 torr, and that step's options."""
    rig = replace(
        SMALL, params=Params(**settings), laws={0.0: EQ_9}, angles_deg=(0,), scan_s=1.0, scatter=0
    )
    study = analyse(make_study(folder, simulated_logs(rig), json.dumps(settings)))
    step = study.points[study.points.hottest & (study.points.pressure_pa > 9e4)].iloc[0]
    options = f"{ONE_RUN} --ambient-c {step.ambient_k - 273.15} --fits fits.json"
    return SimpleNamespace(fits=study.fits, step=step, options=options)


@pytest.fixture(scope="module")
def platinum(tmp_path_factory):
    return simulate_and_reduce(tmp_path_factory.mktemp("platinum"), PLATINUM)


@pytest.fixture(scope="module")
def thin_niti(tmp_path_factory):
    return simulate_and_reduce(tmp_path_factory.mktemp("thin_niti"), THIN_NITI)


@pytest.fixture(params=["platinum", pytest.param("thin_niti", marks=pytest.mark.slow)])
def study(request, tmp_path):
    """A simulated study, with its fits.json in the test's folder. It tests the code alone."""
    study = request.getfixturevalue(request.param)
    write_json(tmp_path / "fits.json", study.fits)
    return study


def test_predict_gives_back_the_hottest_step_of_a_study(study):
    steady = json_of(f"predict --current-a {study.step.current_a} {study.options}")
    measured_ohm_per_m = study.step.voltage_v / study.step.current_a / 0.45
    assert steady["temperature_c"] == approx(study.step.wire_k - 273.15, abs=0.5)
    assert steady["ohm_per_m"] == approx(measured_ohm_per_m, rel=0.003)


def test_the_three_commands_agree_on_the_wire_of_a_study(study):
    current_a = json_of(f"plan --temperature-c 100 {study.options}")["runs"][0]["current_a"]
    options = f"--current-a {current_a} {study.options}"
    assert json_of(f"predict {options}")["temperature_c"] == approx(100)
    assert json_of(f"transient {options}")["final_c"] == approx(100, abs=0.01)


def test_the_python_function_agrees_with_the_command(study):
    current_a = study.step.current_a
    command = json_of(f"transient --current-a {current_a} --reach-c 90 {study.options}")
    ambient_c = study.step.ambient_k - 273.15
    function = smawire.transient(
        current_a, load_mpa=0, pressure_torr=700, ambient_c=ambient_c, fits=study.fits
    )
    assert function.time_to_reach(90) == approx(command["time_to_reach_s"])


def test_the_fits_of_a_platinum_wire_carry_its_material(platinum):
    step = smawire.transient(0.1, load_mpa=0, fits=platinum.fits)
    assert step.material.specific_heat_j_kgk == 133
    assert step.ohm_per_m == approx(13.60, abs=0.06)  # 1.06e-7 Ω·m at 20 °C, taken to 22 °C
    assert not any("could not measure" in warning for warning in step.warnings)
