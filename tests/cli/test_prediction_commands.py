"""`smawire predict`, `transient` and `plan`."""

import json
import os
import re
from importlib import import_module
from inspect import signature

import pandas as pd
import pytest
from pytest import approx

import smawire
from support import ROOT, cli


@pytest.mark.slow
def test_prediction_commands(tmp_path):
    wire = "--current-a 1 --diameter-mm 0.5 --ohm-per-m 4.3 --angle-deg 15 --load-mpa 100"
    wire += " --pressure-torr 760 --ambient-c 22 --json"
    assert json.loads(cli("predict", *wire.split()).stdout)["temperature_c"] == approx(
        73.1, abs=0.3
    )
    done = cli("transient", *wire.split(), "--csv", "a.csv", "--plot", "a.png", cwd=tmp_path)
    step = json.loads(done.stdout)
    assert (step["peak_c"], step["time_to_reach_s"]) == (approx(73.1, abs=0.3), None)
    assert pd.read_csv(tmp_path / "a.csv").temperature_c.iloc[-1] == approx(73.1, abs=0.3)
    assert (tmp_path / "a.png").exists()
    assert "for 156 runs" in cli("plan").stdout


@pytest.mark.parametrize("name", ["predict", "transient"])
def test_a_command_has_the_defaults_of_its_function(name):
    command = signature(getattr(import_module(f"smawire.cli.{name}"), name)).parameters
    function = signature(getattr(smawire, name)).parameters
    shared = function.keys() - {"current_a", "time_s"}
    assert {k: command[k].default for k in shared} == {k: function[k].default for k in shared}


@pytest.mark.slow
def test_the_worked_example_in_the_docs_is_what_the_commands_print(tmp_path):
    page = (ROOT / "docs/prediction.md").read_text(encoding="utf-8")
    (tmp_path / "drive.csv").write_text(re.search(r"```csv\n(.*?)```", page, re.S)[1])
    examples = re.findall(r"^\$ smawire (.*)\n([^$`]+)", page, re.M)
    assert len(examples) == 4
    for arguments, shown in examples:
        printed = cli(*arguments.split(), cwd=tmp_path).stdout
        assert set(shown.splitlines()) <= set(printed.splitlines())


def test_predict_loads_no_heavy_library():
    done = cli("predict", "--current-a", 1, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "numpy" in loaded
    assert not loaded & {"pandas", "scipy", "lmfit", "matplotlib", "pyarrow"}


@pytest.mark.slow
def test_plan_takes_a_law_or_a_studys_fits_and_gives_json(sample):
    one = ["plan", "--load-mpa", 0, "--pressure-torr", 700, "--angle-deg", 0, "--json"]
    paper, fitted, morgan = (
        json.loads(cli(*one, *law).stdout)["runs"][0]["current_a"]
        for law in ([], ["--fits", sample / "reports/fits.json"], ["--law", "morgan"])
    )
    assert fitted == approx(paper / 0.9**0.5, rel=0.005)  # the hot wire has 0.9 of the resistance
    assert 0.005 < abs(morgan / paper - 1) < 0.05
