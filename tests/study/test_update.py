"""New results replace the old ones all together or not at all."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import smawire
from smawire.study import update
from support import cli, snapshot

# A program that updates the files a, b and c, and is killed after the given number of moves.
KILLED_WHILE_MOVING = """
import os, pathlib, sys
from smawire.study import update

real_move = update._move
moves = []

def move_or_die(source, target):
    if len(moves) == int(sys.argv[2]):
        os._exit(9)
    moves.append(target)
    real_move(source, target)

update._move = move_or_die
with update.updating(pathlib.Path(sys.argv[1])) as new:
    for name in "abc":
        new.write_text(name, "new")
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


def test_a_killed_update_cannot_undo_a_later_one_whatever_became_of_its_process_id(tmp_path):
    (tmp_path / "a").write_text("old")
    assert subprocess.call([sys.executable, "-c", KILLED_WHILE_MOVING, tmp_path, "3"]) == 9
    (left,) = (path.parent for path in tmp_path.glob(".staging-*/plan.json"))
    left.rename(tmp_path / f".staging-{os.getppid()}")  # an earlier release used its process id
    with update.updating(tmp_path) as new:
        new.write_text("a", "good")
    assert not list(tmp_path.glob(".staging-*/plan.json"))
    with update.updating(tmp_path):
        assert snapshot(tmp_path) == {"a": b"good"}


@pytest.mark.slow
def test_a_second_update_at_the_same_time_is_refused(tmp_path):
    with update.updating(tmp_path) as first:
        first.write_text("a", "first")
        assert "another smawire is updating" in cli("paper", tmp_path).stderr
    assert snapshot(tmp_path) == {"a": b"first"}


def test_a_file_that_a_virus_scanner_holds_for_a_moment_is_waited_for(tmp_path, monkeypatch):
    replace = Path.replace
    refusals = [PermissionError(13, "in use")] * 2

    def held(source, target):
        if source.name == "a" and refusals:
            raise refusals.pop()
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", held)
    with update.updating(tmp_path) as new:
        new.write_text("a", "new")
    assert snapshot(tmp_path) == {"a": b"new"}
