"""What git and DVC need to be told, so that a study can be backed up and shared."""

import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from smawire.campaign.discover import discover, has_log_suffix
from smawire.errors import InputError
from smawire.model.paths import RAW, SAMPLE
from smawire.study.dvc_blind_spots import linked_folders

LOCAL_CONFIG = ".dvc/config.local"
WITHOUT_GIT = "[core]\n    no_scm = true\n"
_LIST_OF_LOGS = f"{RAW}.dvc"  # which `dvc add` writes
_HIDDEN_SAMPLE = f"/{RAW}/{SAMPLE}".encode()


def is_backed_up(root: Path) -> bool:
    return (root / _LIST_OF_LOGS).exists()


def notice_git(root: Path) -> None:
    """Do what DVC leaves undone in a study that was made without git, and joins it later."""
    if is_backed_up(root) and not (root / "data/.gitignore").exists():
        (root / "data/.gitignore").write_bytes(b"/raw\n")  # DVC refuses logs that git holds too
    config = root / LOCAL_CONFIG
    lines = config.read_bytes().splitlines(keepends=True) if config.exists() else []
    others = [line for line in lines if line.split() != [b"no_scm", b"=", b"true"]]
    if others != lines and _git_would_track(root):
        config.write_bytes(b"".join(others))


def _git_would_track(root: Path) -> bool:
    try:
        asked = subprocess.run(
            ["git", "check-ignore", "-q", "dvc.yaml"], cwd=root, capture_output=True, check=False
        )
    except OSError:
        return False
    return asked.returncode == 1  # 0: ignored; 128: no repository


def keep_sample_out_of_backup(root: Path, is_last_stage: bool) -> None:
    """Hide the sample from DVC beside other logs. While it is alone, DVC must see it change.

    By now DVC may have listed it for the backup. That list is made again, but in the last stage,
    because DVC locks it while a stage that reads the logs is running.
    """
    ignore = root / ".dvcignore"
    if not ignore.exists() or (is_backed_up(root) and not is_last_stage):
        return
    lines = ignore.read_bytes().splitlines()
    has_own = any(map(has_log_suffix, discover(root / RAW).files(sample=False)))
    if (root / RAW / SAMPLE).exists() and has_own != (_HIDDEN_SAMPLE in lines):
        lines = [line for line in lines if line != _HIDDEN_SAMPLE] + [_HIDDEN_SAMPLE] * has_own
        ignore.write_bytes(b"".join(line + b"\n" for line in lines))
        commit = [sys.executable, "-m", "dvc", "commit", "--quiet", "--force", _LIST_OF_LOGS]
        if is_backed_up(root) and subprocess.call(commit, cwd=root):
            raise InputError(f"{_LIST_OF_LOGS} could not be updated. Run `dvc repro` again")


def backup_warnings(root: Path) -> Iterator[str]:
    """What `dvc push` would leave out in silence."""
    if not is_backed_up(root):
        return
    links = linked_folders(root)
    for folder in links:
        yield (
            f"warning: {folder.relative_to(root).as_posix()} is a link to a folder, so "
            "`dvc push` does not back up its logs. Put a copy of the folder in place of the link."
        )
    count = re.search(rb"nfiles: (\d+)", (root / _LIST_OF_LOGS).read_bytes())
    if count and not links and len(discover(root / RAW).files(sample=False)) > int(count[1]):
        yield (
            f"warning: {RAW} has logs that {_LIST_OF_LOGS} does not list, so `dvc push` would "
            "leave them out. Run `dvc repro` before you push."
        )
