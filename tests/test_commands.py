"""The commands as a user meets them, and the promises about files and names."""

import ast
import json
import os
import re
import subprocess
import sys
from importlib import import_module
from inspect import signature
from pathlib import Path

import pandas as pd
import pytest
import yaml
from pytest import approx

import smawire
from smawire import study as files
from smawire.cli.study import STAGES
from smawire.params import Params
from smawire.scaffold import template
from support import cli, make_study, small_logs, snapshot

ROOT = Path(__file__).parents[1]
ASCII_LOCALE = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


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
    assert snapshot(tmp_path) == before | {"dvc.yaml": template("stages.yaml").encode()}


KILLED_WHILE_MOVING = """
import os, pathlib, sys
from smawire import study
move, count = study._move, iter(range(int(sys.argv[2])))
study._move = lambda *paths: os._exit(9) if next(count, None) is None else move(*paths)
with study.updating(pathlib.Path(sys.argv[1])) as update:
    for name in "abc":
        update.target(name).write_text("new")
"""


@pytest.mark.parametrize("moves", range(6))
def test_a_killed_update_is_undone_by_the_next(tmp_path, moves):
    for name in "ac":
        (tmp_path / name).write_text("old")
    assert subprocess.call([sys.executable, "-c", KILLED_WHILE_MOVING, tmp_path, str(moves)]) == 9
    with files.updating(tmp_path):
        pass
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a": "old", "c": "old"}


def test_a_file_locked_by_a_spreadsheet_leaves_all_the_old_results(tmp_path, monkeypatch):
    for name in "ab":
        (tmp_path / name).write_text("old")
    move = files._move

    def locked(source, target):
        if source == tmp_path / "b":
            raise PermissionError(13, "in use")
        move(source, target)

    monkeypatch.setattr(files, "_move", locked)
    with (
        pytest.raises(smawire.InputError, match="open in another"),
        files.updating(tmp_path) as new,
    ):
        for name in "ab":
            new.target(name).write_text("new")
    assert snapshot(tmp_path) == {"a": b"old", "b": b"old"}


PIPELINE = yaml.safe_load((ROOT / "dvc.yaml").read_text(encoding="utf-8"))["stages"]


def test_a_new_studys_pipeline_is_the_checkouts_without_the_code():
    without_code = {
        name: stage | {"deps": [dep for dep in stage["deps"] if not dep.startswith("pipeline/")]}
        for name, stage in PIPELINE.items()
    }
    assert yaml.safe_load(template("stages.yaml"))["stages"] == without_code
    assert list(PIPELINE) == list(STAGES)


def modules_behind(tree, found):
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("smawire"):
            for module in (node.module, *(f"{node.module}.{alias.name}" for alias in node.names)):
                path = f"pipeline/{module.replace('.', '/')}.py"
                if (ROOT / path).exists() and path not in found:
                    found.add(path)
                    modules_behind(ast.parse((ROOT / path).read_bytes()), found)
    return found


@pytest.mark.parametrize("name", STAGES)
def test_each_dvc_stage_lists_the_code_files_and_settings_it_reads(
    name, sample, tmp_path, monkeypatch
):
    from smawire import stages

    deps = tuple(PIPELINE[name]["deps"])
    source = ast.parse((ROOT / "pipeline/smawire/stages.py").read_bytes())
    function = next(node for node in source.body if getattr(node, "name", "") == name)
    plumbing = ("params.py", "study.py", "errors.py")
    assert not [
        path
        for path in modules_behind(function, set())
        if not (path.startswith(deps) or path.endswith(plumbing))
    ]

    read, asked = set(), set()

    class WatchedStudy(files.Study):
        def source(self, file):
            read.add(file)
            return super().source(file)

    class WatchedParams(Params):
        def __getattribute__(self, setting):
            asked.add(setting)
            return super().__getattribute__(setting)

    params = WatchedParams()
    asked.clear()
    monkeypatch.setattr("smawire.output.figures.draw", lambda *_: None)
    getattr(stages, name)(WatchedStudy(sample, tmp_path), params)
    assert read <= set(deps)
    watched = [key for entry in PIPELINE[name].get("params", []) for key in entry[files.SETTINGS]]
    unwatched = (asked & Params.model_fields.keys()) - {key.partition(".")[0] for key in watched}
    # Ingest only refuses early what the radiation stage would; the report watches every setting.
    assert unwatched <= {"ingest": {"radiation"}}.get(name, set()) or name in ("settings", "report")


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
