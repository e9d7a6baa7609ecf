"""New results replace the old ones all together or not at all."""

import subprocess
import sys

import pytest

import smawire
from smawire.study import update
from support import snapshot

KILLED_WHILE_MOVING = """
import os, pathlib, sys
from smawire.study import update as study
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
    with update.updating(tmp_path):
        pass
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a": "old", "c": "old"}


def test_a_file_locked_by_a_spreadsheet_leaves_all_the_old_results(tmp_path, monkeypatch):
    for name in "ab":
        (tmp_path / name).write_text("old")
    move = update._move

    def locked(source, target):
        if source == tmp_path / "b":
            raise PermissionError(13, "in use")
        move(source, target)

    monkeypatch.setattr(update, "_move", locked)
    with (
        pytest.raises(smawire.InputError, match="open in another"),
        update.updating(tmp_path) as new,
    ):
        for name in "ab":
            new.target(name).write_text("new")
    assert snapshot(tmp_path) == {"a": b"old", "b": b"old"}
