"""The commands as a user meets them, and the promises about files and names."""

import os
import re

import pytest
from typer.testing import CliRunner

import smawire
from smawire.cli import app
from smawire.study.new import template
from support import cli, make_study, small_logs, snapshot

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
        "warning: Thermocouple leads",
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
        (["run", "--stage", "report"], "Run the earlier stages"),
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


def test_init_and_simulate_overwrite_nothing_of_the_users(tmp_path):
    make_study(tmp_path, {"simulated/mine.csv": b"1,2\n"}, "shunt_ohm: 0.1")
    before = snapshot(tmp_path)
    assert cli("init", tmp_path).returncode == 0
    assert "not a simulated log" in cli("simulate", tmp_path).stderr
    assert snapshot(tmp_path) == before | {"dvc.yaml": template("stages.yaml").encode()}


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


@pytest.mark.parametrize("command", ["", "run", "read", "simulate", "record", "transient", "plan"])
def test_help_names_values_in_plain_words(command):
    shown = CliRunner().invoke(app, [*command.split(), "--help"], env={"COLUMNS": "200"}).output
    assert "--help" in shown and not re.search("<(bool|float|int|list|str)", shown)
    assert not re.search(r"--(plot +NUMBER|json +[A-Z]{4})", shown)


def test_the_commands_of_older_studies_are_there_but_not_in_the_main_help():
    older = "settings ingest steady radiation reduce fit compare diagnose tables figures report"
    shown = CliRunner().invoke(app, ["--help"], env={"COLUMNS": "200"}).output
    listed = re.findall(r"^\W (\w+)  ", shown, re.M)
    assert "run" in listed and not set(older.split()) & set(listed)
    assert all(CliRunner().invoke(app, [name, "--help"]).exit_code == 0 for name in older.split())
