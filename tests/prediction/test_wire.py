"""One study gives one wire, and so one answer, whichever command asks."""

import json
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from typer.testing import CliRunner

from smawire import predict, transient
from smawire.cli import app
from smawire.physics.paper_laws import EQ_9
from smawire.settings.params import Params
from smawire.simulation.logs import simulated_logs
from support import SMALL, analyse, make_study

pytestmark = pytest.mark.filterwarnings("ignore::smawire.RangeWarning")

METAL = {"latent_heat_j_kg": 0, "specific_heat_j_kgk": 133, "density_kg_m3": 21450}
PLATINUM = {"wire": {"diameter_mm": 0.1}, "resistance": {"per_k": 0.0039}, "material": METAL}
THIN = {"wire": {"diameter_mm": 0.25}, "thermocouple": {"lead_diameter_mm": 0}}
ONE_RUN = ("--load-mpa", 0, "--angle-deg", 0, "--pressure-torr", 700)


def fits_of(method=(), **material):
    """Nu is 0.5, there is no radiation, and the wire is 0.25 mm thick."""
    load = {"load_mpa": 100, "emissivity": 0, "polynomials": {"A": [0.5], "C": [0], "n": [0.1]}}
    return {
        "loads": [load | {"material": material}],
        "wire": {"diameter_mm": 0.25},
        "method": dict(method),
    }


@pytest.fixture
def ask(tmp_path, monkeypatch):
    """Runs a command in the test's folder, and gives its JSON and its standard error."""
    monkeypatch.chdir(tmp_path)

    def ask(*arguments):
        done = CliRunner().invoke(app, [*map(str, arguments), "--json"], catch_exceptions=False)
        return json.loads(done.stdout), done.stderr

    return ask


@pytest.mark.parametrize("settings", [PLATINUM, pytest.param(THIN, marks=pytest.mark.slow)])
def test_every_way_of_asking_gives_back_the_hottest_step_of_a_study(tmp_path, ask, settings):
    rig = replace(
        SMALL, params=Params(**settings), laws={0.0: EQ_9}, angles_deg=(0,), scan_s=1.0, scatter=0
    )
    study = analyse(make_study(tmp_path, simulated_logs(rig), json.dumps(settings)))
    top = study.points[study.points.hottest & (study.points.pressure_pa > 9e4)].iloc[0]
    celsius, ambient_c = top.wire_k - 273.15, top.ambient_k - 273.15
    run = (*ONE_RUN, "--ambient-c", ambient_c, "--fits", "reports/fits.json")
    steady, in_time = (
        ask(name, "--current-a", top.current_a, *run)[0] for name in ("predict", "transient")
    )
    planned = ask("plan", "--temperature-c", steady["temperature_c"], *run)[0]["runs"][0]
    assert steady["temperature_c"] == approx(celsius, abs=0.5)
    assert steady["ohm_per_m"] == approx(top.voltage_v / top.current_a / 0.45, rel=0.003)
    assert in_time["final_c"] == approx(steady["temperature_c"], abs=0.01)
    assert planned["current_a"] == approx(top.current_a, rel=1e-6)

    own = {"load_mpa": 0, "pressure_torr": 700, "ambient_c": ambient_c, "fits": study.fits}
    assert predict(top.current_a, **own).temperature_c == approx(steady["temperature_c"])
    step = transient(top.current_a, **own)
    assert step.time_to_reach(in_time["reach_c"]) == approx(in_time["time_to_reach_s"])
    if settings is PLATINUM:  # 1.06e-7 Ω·m at 20 °C is 13.60 Ω/m at 22 °C
        assert step.material.specific_heat_j_kgk == 133
        assert step.ohm_per_m == approx(13.60, abs=0.06)
        assert not any("could not measure" in warning for warning in step.warnings)


def test_an_option_wins_then_the_fits_then_the_settings_then_the_paper(tmp_path, ask):
    def taken(*options):
        answer, said = ask("transient", "--current-a", 0.1, "--duration-s", 0.1, *options)
        return answer["ohm_per_m"], answer["material"]["specific_heat_j_kgk"], said.splitlines()[0]

    *numbers, said = taken()
    assert (
        numbers == [4.3, 837] and "0.5 mm thick, 500 mm long, emissivity 0.63 (from the pap" in said
    )
    (tmp_path / "params.yaml").write_text(
        "wire: {diameter_mm: 1}\nmaterial: {specific_heat_j_kgk: 400}\nradiation: {emissivity: 0.2}"
    )
    *numbers, said = taken()
    assert numbers == [4.3 / 4, 400] and "emissivity 0.2, 400 J/(kg K) (from params.yaml)" in said
    (tmp_path / "fits.json").write_text(json.dumps(fits_of(ohm_per_m=20)))
    *numbers, said = taken("--fits", "fits.json")
    assert numbers == [20, 400] and "20 ohm/m when cold, emissivity 0 (from --fits); 400 J" in said
    assert said.endswith("Law: the fitted law, 100 MPa (from --fits).")
    *numbers, said = taken("--fits", "fits.json", "--diameter-mm", 0.5, "--specific-heat-j-kgk", 9)
    assert numbers == [5, 9] and "0.5 mm thick, 9 J/(kg K) (as given)" in said
    assert predict(0.1).ohm_per_m == 4.3  # a function reads no params.yaml


def test_a_plan_in_a_studys_folder_is_for_its_wire(tmp_path, ask, monkeypatch):
    (tmp_path / "params.yaml").write_text(json.dumps(THIN))
    (tmp_path / "reports").mkdir()
    monkeypatch.chdir(tmp_path / "reports")
    assert ask("plan", *ONE_RUN)[0]["runs"][0]["current_a"] == approx(0.55, rel=0.02)
    (tmp_path / "params.yaml").write_text(json.dumps(PLATINUM))
    assert "resistance is taken to be NiTi's" in ask("predict", "--current-a", 0.1)[1]


def test_another_projects_params_yaml_is_passed_over(tmp_path, ask):
    (tmp_path / "params.yaml").write_text("train: {rate: 0.1}")
    assert ask("predict", "--current-a", 1)[0]["ohm_per_m"] == 4.3


def test_watch_takes_the_same_wire(tmp_path, ask):
    (tmp_path / "log.csv").write_text("")
    (tmp_path / "fits.json").write_text(json.dumps(fits_of({"leads": True}, heating_c=(50, 60))))
    said = ask("watch", "log.csv", "--once", "--fits", "fits.json")[1]
    assert "0.25 mm thick, transforms from 50 to 60 C (from --fits)" in said
    assert "old correction" in said


@pytest.mark.parametrize(
    ("material", "celsius", "factor"),
    [
        ({"resistance_ratio": 0.9, "heating_c": (70, 90)}, [60, 80, 100], [1, 0.95, 0.9]),
        ({"resistance_ratio": 0.7, "heating_c": (40, 41)}, [39, 40.5, 42], [1, 0.85, 0.7]),
        ({"resistance_ratio": 1.3, "heating_c": (60, 62)}, [59, 90], [1, 1.3]),  # 59 has a twin
        ({"resistance_per_k": 0.004, "resistance_at_c": 25}, [25, 100, 775], [1, 1.3, 4]),
    ],
)
def test_a_measured_resistance_follows_the_temperature(material, celsius, factor):
    fits = fits_of(ohm_per_m=20, **material)
    wanted = predict(temperature_c=celsius, fits=fits)
    assert wanted.current_a**2 * 20 * np.array(factor) == approx(wanted.convection_w_m)
    assert predict(wanted.current_a, fits=fits).temperature_c == approx(celsius, abs=1e-4)
    ends = [transient(amps, fits=fits).temperature_c[-1] for amps in wanted.current_a]
    assert ends == approx(celsius, abs=0.02)


def test_a_sharp_fall_of_resistance_does_not_throw_the_solver():
    fits = fits_of(ohm_per_m=20, resistance_ratio=0.6, heating_c=(70, 71))
    celsius = np.linspace(69, 72, 300)
    current_a = predict(temperature_c=celsius, fits=fits).current_a
    assert predict(current_a, fits=fits).temperature_c == approx(celsius, abs=1e-4)


def test_a_given_resistance_is_held_and_fits_with_none_take_nitis(tmp_path, ask):
    fits = fits_of(ohm_per_m=20, resistance_ratio=0.9, resistance_per_k=0.004)
    assert predict(temperature_c=100, ohm_per_m=7, fits=fits).ohm_per_m == 7
    assert predict(temperature_c=100, fits=fits_of()).ohm_per_m == 4 * 4.3
    given = ("--fits", "fits.json", "--ohm-per-m", 7, "--pressure-torr", 760, "--angle-deg", 0)
    (tmp_path / "fits.json").write_text(
        json.dumps(fits).replace('"emissivity": 0', '"emissivity": 1')
    )
    planned = ask("plan", *given, "--load-mpa", 100)[0]["runs"][0]["current_a"]
    steady = ask("predict", *given, "--current-a", planned)[0]
    assert (steady["temperature_c"], steady["ohm_per_m"]) == (approx(100), 7)


@pytest.mark.parametrize(
    ("fits", "said"),
    [
        (fits_of({"leads": True}), "old correction.* 5 to 13 % too low.* run its study again"),
        (fits_of(ohm_per_m=20), "held at its cold value"),
    ],
)
def test_stored_fits_that_would_mislead_are_warned_of(fits, said):
    for function in (predict, transient):
        with pytest.warns(UserWarning, match=said):
            function(0.3, fits=fits)


@pytest.mark.parametrize("method", [{}, {"leads": True, "leads_model": "fins in the wire's air"}])
def test_a_law_without_the_old_correction_is_not_warned_of(method):
    assert predict(0.3, fits=fits_of(method)).warnings == ()


def test_the_columns_of_a_transient_stay_apart(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    arguments = ["transient", "--current-a", "2", "--reach-c", "91.1445", "--duration-s", "20"]
    assert "time to reach 91.14 C  " in CliRunner().invoke(app, arguments).stdout
