"""The commands as a user meets them, and the promises about files and names."""

import io
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

import smawire
from smawire.cli import app
from smawire.cli.console import say
from smawire.model.paths import study_meant_by
from smawire.study.new import init_study, simulate_study, template
from support import SET_EMISSIVITY, cli, make_study, only, small_logs, snapshot

OLDER_COMMANDS = [
    *("settings", "ingest", "steady", "radiation", "reduce", "fit"),
    *("compare", "diagnose", "tables", "figures", "report"),
]
ASCII_LOCALE = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    """A study with accents in its paths, and what `smawire run` printed for it."""
    logs = {name.replace("100MPa", "100MPa/été 2"): data for name, data in small_logs().items()}
    root = make_study(tmp_path_factory.mktemp("run") / "my stüdy", logs, "figures: {dpi: 60}")
    done = cli("run", root, "--workers", 1)
    assert done.returncode == 0, done.stderr
    return root, done


def help_of(*command):
    return CliRunner().invoke(app, [*command, "--help"], env={"COLUMNS": "200"}).output


@pytest.mark.slow
def test_a_run_ends_with_a_summary_on_standard_error(first_run):
    _, done = first_run
    assert done.stdout == ""
    for expected in ("simulated", "Nu = (0.16", "Stress", "warning: Thermocouple", "report.html"):
        assert expected in done.stderr


@pytest.mark.slow
def test_the_same_bytes_with_any_workers_locale_or_matplotlibrc(first_run, tmp_path):
    root, _ = first_run
    before = snapshot(root)
    (root / "reports/fig2.png").unlink()
    (tmp_path / "matplotlibrc").write_text("font.size: 30\naxes.grid: True\nsavefig.bbox: tight\n")
    done = cli("run", root, "--workers", 3, cwd=tmp_path, env=os.environ | ASCII_LOCALE)
    assert done.returncode == 0
    assert snapshot(root) == before


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("git"), reason="git is not on PATH")
def test_run_and_diff_find_the_study_from_inside_data_raw(tmp_path):
    make_study(tmp_path, only("^0MPa/.*_0deg"), SET_EMISSIVITY + "figures: {dpi: 50}")
    inside = tmp_path / "data/raw/0MPa"
    assert cli("run", cwd=inside).returncode == 0
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for words in (["init"], ["add", "reports/fits.json"], ["commit", "-m", "results"]):
        subprocess.run(["git", *author, *words], cwd=tmp_path, check=True, capture_output=True)
    done = cli("diff", "HEAD", cwd=inside)
    assert done.returncode == 0, done.stderr
    assert snapshot(inside).keys() == {Path(name).name for name in only("^0MPa/.*_0deg")}


@pytest.mark.parametrize(
    ("current_folder", "argument", "expected"),
    [
        ("data/raw", ".", "../.."),
        ("data/raw", "elsewhere", "elsewhere"),
        ("another", ".", "."),  # it has logs of its own, so it is another study
    ],
)
def test_only_the_current_folder_stands_for_the_study_around_it(
    tmp_path, monkeypatch, current_folder, argument, expected
):
    make_study(tmp_path, {"a.csv": b""})
    (tmp_path / "another/data/raw").mkdir(parents=True)
    monkeypatch.chdir(tmp_path / current_folder)
    assert study_meant_by(Path(argument)) == Path(expected)


@pytest.mark.slow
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


def test_init_overwrites_nothing_of_the_users(tmp_path):
    make_study(tmp_path, {"mine.csv": b"1,2\n"}, "shunt_ohm: 0.1")
    before = snapshot(tmp_path)
    assert init_study(tmp_path) == ["params.yaml"]
    assert snapshot(tmp_path) == before | {"dvc.yaml": template("stages.yaml").encode()}


def test_simulate_overwrites_no_measured_log(tmp_path):
    make_study(tmp_path, {"simulated/mine.csv": b"1,2\n"})
    before = snapshot(tmp_path)
    with pytest.raises(smawire.InputError, match="not a simulated log"):
        simulate_study(tmp_path)
    assert snapshot(tmp_path) == before


def test_init_says_nothing_of_the_sample_to_a_study_that_has_logs(tmp_path, monkeypatch):
    monkeypatch.chdir(make_study(tmp_path, {"mine.csv": b"1,2\n"}))
    printed = CliRunner().invoke(app, ["init", "."]).output
    assert "is a study" in printed
    assert "sample" not in printed


def test_init_advises_dvc_pull_to_a_restored_study(tmp_path):
    (tmp_path / "data").mkdir()
    pointer = f"outs:\n- md5: {'0' * 32}.dir\n  size: 9\n  nfiles: 2\n  path: raw\n"
    (tmp_path / "data/raw.dvc").write_text(pointer)
    assert "run `dvc pull`" in CliRunner().invoke(app, ["init", str(tmp_path)]).output


def test_a_terminal_gets_sentences_wrapped_but_a_command_whole(monkeypatch):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setenv("COLUMNS", "20")
    say("one two three four five\n    dvc get-url a b c d e f")
    assert terminal.getvalue() == "one two three four\n    five\n    dvc get-url a b c d e f\n"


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
    shown = help_of(*command.split())
    assert "--help" in shown
    assert not re.search("<(bool|float|int|list|str)", shown)
    assert not re.search(r"--(plot +NUMBER|json +[A-Z]{4})", shown)


def test_the_commands_of_older_studies_are_there():
    assert [name for name in OLDER_COMMANDS if f" {name} [OPTIONS]" not in help_of(name)] == []


def test_the_commands_of_older_studies_are_not_in_the_main_help():
    listed = re.findall(r"^\W (\w+)  ", help_of(), re.M)
    assert "run" in listed
    assert not set(OLDER_COMMANDS) & set(listed)
