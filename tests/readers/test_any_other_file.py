"""The manual's recipe turns a file that is refused into one that is read."""

import json
import re

import pytest

import smawire
from support import ROOT

HEADING = "Any other file"
RECORDS = [
    {"when": "2026-03-14T09:00:00", "data": {"u": 250, "ush": 1.5, "tw": 21.5, "ta": 20.5}},
    {"when": "2026-03-14T09:00:05", "data": {"u": 500, "ush": 3.0, "tw": 30.5, "ta": 20.5}},
]


@pytest.fixture
def study(tmp_path, monkeypatch):
    """A study with one log in a form that smawire does not know."""
    (tmp_path / "data/raw/0MPa").mkdir(parents=True)
    (tmp_path / "originals").mkdir()
    (tmp_path / "originals/run7.json").write_text(json.dumps(RECORDS))
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_a_refusal_points_to_the_recipe(study):
    with pytest.raises(smawire.InputError, match=f'"{HEADING}" in docs/logs.md'):
        smawire.read_log("originals/run7.json")


def test_an_empty_file_is_not_sent_to_the_recipe(study):
    (study / "empty.csv").touch()
    with pytest.raises(smawire.InputError, match=r"copy it again, or remove it$"):
        smawire.read_log("empty.csv")


@pytest.mark.filterwarnings("error")
def test_the_recipe_writes_a_log_that_is_read_with_no_warning(study):
    page = (ROOT / "docs/logs.md").read_text(encoding="utf-8")
    recipe = re.search(rf"## {HEADING}\n.*?```python\n(.*?)```", page, re.S)[1]
    exec(recipe, {})
    (log,) = (study / "data/raw/0MPa").iterdir()
    assert smawire.read_log(log).to_dict("list") == {
        "time_s": [0, 5],
        "101 (V)": [0.25, 0.5],
        "102 (V)": [0.0015, 0.003],
        "103 (C)": [21.5, 30.5],
        "104 (C)": [20.5, 20.5],
    }
