"""The commands as a user meets them, and the promises about files and names."""

import json
import os
import re
from importlib import import_module
from inspect import signature

import pandas as pd
import pytest
from pytest import approx
from typer.testing import CliRunner

import smawire
from smawire.cli import app
from smawire.study.dvc_file import dvc_yaml
from support import ONE, ROOT, changed_logs, cli, make_study, small_logs, snapshot

ASCII_LOCALE = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


@pytest.mark.slow
def test_the_same_bytes_with_any_workers_locale_or_matplotlibrc(tmp_path):
    logs = {name.replace("100MPa", "100MPa/été 2"): data for name, data in small_logs().items()}
    root = make_study(tmp_path / "my stüdy", logs, "figures: {dpi: 60}")
    first = cli("run", root, "--workers", 1)
    assert first.returncode == 0 and not first.stdout
    for expected in (
        "simulated",
        "Nu = (0.16",
        "Stress matters",
        "warning: Rarefaction",
        "report.html",
    ):
        assert expected in first.stderr
    before = snapshot(root)
    (root / "reports/fig2.png").unlink()
    (tmp_path / "matplotlibrc").write_text("font.size: 30\naxes.grid: True\nsavefig.bbox: tight\n")
    assert (
        cli("run", root, "--workers", 3, cwd=tmp_path, env=os.environ | ASCII_LOCALE).returncode
        == 0
    )
    assert snapshot(root) == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "nowhere"], "smawire init"),
        (["fit"], "Run the earlier stages"),
        (["read", "absent.csv"], "absent.csv: cannot be opened"),
        (["predict", "--current-a", "1", "--angle-deg", "95", "--diameter-mm", "-1"], "2 problems"),
        (["transient", "--current-a", "1", "--csv", "no/such/folder.csv"], "folder.csv"),
    ],
)
def test_bad_input_exits_with_a_message_and_no_traceback(tmp_path, arguments, message):
    (tmp_path / "params.yaml").touch()
    done = cli(*arguments, cwd=tmp_path)
    assert done.returncode == 1
    assert message in done.stderr and "Traceback" not in done.stderr


def test_read_prints_csv_and_says_what_it_found(tmp_path):
    (tmp_path / "log.txt").write_text("Run 3\nt;=U (mV);T (K)\n5;1500,0;293,15\n6;;295,00\n")
    done = cli("read", "log.txt", cwd=tmp_path)
    assert done.stdout == "time_s,'=U (V),T (C)\n0,1.5,20\n1,,21.85\n"
    assert "semicolons" in done.stderr and "1 missing" in done.stderr


def test_read_plot_explains_the_steps_and_leaves_raw_data_alone(tmp_path):
    raw = make_study(tmp_path) / "data/raw"
    before = snapshot(raw)
    done = cli("read", "700torr_0deg.csv", "--plot", cwd=raw / "100MPa")
    assert "step 1: 0.060 A" in done.stderr
    assert (tmp_path / "700torr_0deg.png").exists() and snapshot(raw) == before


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


def test_init_and_simulate_overwrite_nothing_of_the_users(tmp_path):
    make_study(tmp_path, {"simulated/mine.csv": b"1,2\n"}, "shunt_ohm: 0.1")
    before = snapshot(tmp_path)
    assert cli("init", tmp_path).returncode == 0
    assert "not a simulated log" in cli("simulate", tmp_path).stderr
    assert snapshot(tmp_path) == before | {"dvc.yaml": dvc_yaml(with_code=False).encode()}


def test_the_public_names():
    expected = [
        "InputError",
        "RangeWarning",
        "conduction",
        "predict",
        "read_log",
        "run",
        "transient",
    ]
    assert dir(smawire) == expected
    assert all(getattr(smawire, name) for name in expected)


def test_read_plot_says_why_an_aborted_run_is_left_out(tmp_path):
    make_study(tmp_path, changed_logs(ONE, lambda log: log[log.wire.cummax() < 30]))
    said = cli("read", tmp_path / "data/raw" / ONE, "--plot", cwd=tmp_path).stderr
    assert re.search(r"left out: aborted.* where other runs reach 7\d K", said)


def test_plan_takes_a_law_or_a_studys_fits_and_gives_json(sample):
    one = ["plan", "--load-mpa", 0, "--pressure-torr", 700, "--angle-deg", 0, "--json"]
    paper, fitted, morgan = (
        json.loads(cli(*one, *law).stdout)["runs"][0]["current_a"]
        for law in ([], ["--fits", sample / "reports/fits.json"], ["--law", "morgan"])
    )
    assert fitted == approx(paper / 0.9**0.5, rel=0.005)  # the hot wire has 0.9 of the resistance
    assert 0.005 < abs(morgan / paper - 1) < 0.05


@pytest.mark.parametrize("command", ["", "run", "read", "simulate", "record", "transient", "plan"])
def test_help_names_values_in_plain_words(command):
    shown = CliRunner().invoke(app, [*command.split(), "--help"], env={"COLUMNS": "200"}).output
    assert "--help" in shown and not re.search("<(bool|float|int|list|str)", shown)
    assert not re.search(r"--(plot +NUMBER|json +[A-Z]{4})", shown)
