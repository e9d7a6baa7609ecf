"""People who follow docs/sharing.md, each in a folder of their own.

The commands are read from that page. Git and DVC are the real ones. To keep the tests short, DVC
runs inside this process, and its stages are replaced by one that does nothing. smawire then only
reads the logs and accounts for them. test_sharing.py runs the real stages.
"""

import contextlib
import io
import logging
import re
import shlex
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

import pytest

from smawire.settings.params import Params
from smawire.study import upkeep
from smawire.study.new import init_study
from smawire.study.runner import run_stage
from smawire.study.store import Study
from smawire.study.update import updating
from support import ROOT, SET_EMISSIVITY, make_study, only, snapshot

needs_git = pytest.mark.skipif(not shutil.which("git"), reason="git is not on PATH")

PAGE = (ROOT / "docs/sharing.md").read_text(encoding="utf-8")
SETTINGS = SET_EMISSIVITY + "figures: {dpi: 50}\n"
FIRST_LOGS = only("^0MPa/(700|100|5)torr_0deg")
ANNS_LOG = "100MPa/700torr_0deg.csv"
BOBS_LOG = "100MPa/5torr_0deg.csv"
IDLE_STAGE = "stages: {idle: {cmd: echo, deps: [params.yaml, data/raw]}}\n"
THREE_FILES = ("params.yaml", "data/raw.dvc", "reports/logs.csv")


class CommandFailed(Exception):
    """A command ended with an error. The exception's text is what it printed."""


def recipe(heading, number=0):
    """Return the commands in one of the blocks under a heading of the page."""
    section = re.split(rf"#+ {re.escape(heading)}\n", PAGE)[1].split("\n#")[0]
    return re.findall(r"```\n(.*?)```", section, re.S)[number].splitlines()


def way_back(start_of_row):
    """Return the commands in the last cell of the table's row that starts with this text."""
    (row,) = [line for line in PAGE.splitlines() if line.startswith(f"| {start_of_row}")]
    return re.findall(r"`((?:dvc|git|smawire) .*?)`", row.split(" | ")[-1])


def read_and_account(root):
    """Return the warnings about logs that a whole run would give, without its slow tasks."""
    run_stage(root, "ingest")
    with updating(root) as update:
        return upkeep.account_for_logs(Study(update, Params()))


def git(folder, *words):
    """Run git, and return what it printed."""
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    done = subprocess.run(["git", *author, *words], cwd=folder, capture_output=True)
    printed = (done.stdout + done.stderr).decode(errors="replace")
    if done.returncode:
        raise CommandFailed(printed)
    return printed


def dvc_here(folder, *words):
    """Run DVC inside this process, and return its warnings and errors."""
    from dvc.cli import main

    handler = logging.StreamHandler(io.StringIO())
    with pytest.MonkeyPatch.context() as patch, contextlib.chdir(folder):
        # DVC keeps the streams that it first sees, and pytest may have closed those since.
        patch.setattr("sys.stdout", io.StringIO())
        patch.setattr("sys.stderr", io.StringIO())
        for name in ("dvc", "dvc_data", "dvc_objects"):
            patch.setattr(logging.getLogger(name), "handlers", [handler])
        status = main(list(words))
    if status:
        raise CommandFailed(handler.stream.getvalue())
    return handler.stream.getvalue()


@dataclass
class Colleague:
    root: Path
    backup: Path

    def run(self, *commands):
        """Run these lines in the study's folder, and return what they printed."""
        printed = []
        for command in commands:
            backup = shlex.quote(self.backup.as_posix())
            for placeholder in ("D:/backup/wire", "E:/shared/wire"):
                command = command.replace(placeholder, backup)
            printed.append(self.run_one(shlex.split(command)))
        return "\n".join(printed)

    def run_one(self, words):
        if words == ["smawire", "init", "."]:
            init_study(self.root)
            return ""
        if words == ["smawire", "run"]:
            return "\n".join(read_and_account(self.root))
        if words == ["dvc", "repro"]:
            (self.root / "dvc.yaml").write_text(IDLE_STAGE)
            dvc_here(self.root, "repro")
            return "\n".join(read_and_account(self.root))
        return {"git": git, "dvc": dvc_here}[words[0]](self.root, *words[1:])

    def paste(self, warning):
        """Run the commands that a warning gives on lines of their own."""
        commands = re.findall(r"^    (dvc .*)$", warning, re.M)
        assert commands, warning
        self.run(*commands)

    def add(self, name, content=None):
        path = self.root / "data/raw" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content or only(re.escape(name))[name])

    def delete(self, name):
        (self.root / "data/raw" / name).unlink()

    def logs(self):
        return snapshot(self.root / "data/raw")

    def back_up(self):
        return self.run(*recipe("After each new log"))

    def commit(self):
        self.run(*recipe("After each new log", 1)[:-1])

    def share(self):
        self.run(*recipe("After each new log"), *recipe("After each new log", 1))


def with_logs(*names):
    """Return the first logs and these further ones, by name."""
    return FIRST_LOGS | only("|".join(f"^{re.escape(name)}" for name in names) or "^$")


def start_study(root, backup):
    """Return the owner of a new study that has the first logs and a backup."""
    init_study(make_study(root, FIRST_LOGS, SETTINGS))
    owner = Colleague(root, backup)
    owner.run(*recipe("Start a backup"))
    return owner


def two_with_git(folder, subfolder=""):
    """Return Ann and Bob, who share a repository and a backup."""
    ann = start_study(folder / "ann" / subfolder, folder / "backup")
    git_init, *other_commands = recipe("Start a backup", 1)
    git(folder / "ann", *git_init.split()[1:])
    ann.run(*other_commands)
    git(folder, "clone", "--bare", "ann", "server.git")
    ann.run(f"git remote add origin {shlex.quote((folder / 'server.git').as_posix())}")
    ann.run("git push --set-upstream origin HEAD")
    git(folder, "clone", "server.git", "bob")
    bob = Colleague(folder / "bob" / subfolder, folder / "backup")
    bob.run(*recipe("Get a study on another computer"))
    return ann, bob


def copy_three_files(sender, root):
    """Return the owner of a new folder that has only the three files of the sender's study."""
    for name in THREE_FILES:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(sender.root / name, root / name)
    return Colleague(root, sender.backup)


def two_without_git(folder):
    """Return Ann and Bob, who share only a backup."""
    ann = start_study(folder / "ann", folder / "backup")
    bob = copy_three_files(ann, folder / "bob")
    bob.run(*recipe("Get a study on another computer", 1))
    return ann, bob
