"""Keep the small files of git and DVC right, so that a study can be backed up and shared."""

import subprocess
import sys
from pathlib import Path

from smawire.errors import InputError
from smawire.model.paths import BACKUP_LIST, RAW, SAMPLE
from smawire.study import backup
from smawire.study.log_lists import ignores_the_sample

LOCAL_CONFIG = ".dvc/config.local"
WITHOUT_GIT = "[core]\n    no_scm = true\n"

_HIDE_SAMPLE = f"/{RAW}/{SAMPLE}".encode()  # a line of .dvcignore
_KEEP_LINE_ENDS = b"raw/** -text"  # a line of data/.gitattributes


def prepare_for_git(root: Path) -> None:
    """Tell git how to treat the logs, and tell DVC if the study has joined a git repository."""
    if not (root / "dvc.yaml").exists():
        return
    _keep_line_ends_of_logs(root)
    if backup.is_backed_up(root) and not (root / "data/.gitignore").exists():
        (root / "data/.gitignore").write_bytes(b"/raw\n")  # DVC refuses logs that git holds too
    _turn_on_git_in_dvc(root)


def keep_sample_out_of_backup(root: Path, is_last_stage: bool) -> None:
    """Hide the sample from DVC if the study has logs of its own, and show it if it has none.

    DVC may already have listed the sample for the backup. That list is then made again. This can
    be done only in the last stage, because DVC locks the list while a stage reads the logs.
    """
    ignore_file = root / ".dvcignore"
    if not ignore_file.exists() or not (root / RAW / SAMPLE).exists():
        return
    lines = ignore_file.read_bytes().splitlines()
    should_hide = ignores_the_sample(root)
    is_hidden = _HIDE_SAMPLE in lines
    if should_hide == is_hidden:
        return
    is_backed_up = backup.is_backed_up(root)
    # A new list would also drop any listed log that is missing.
    if is_backed_up and (not is_last_stage or backup.lacks_listed_files(root)):
        return

    lines = [line for line in lines if line != _HIDE_SAMPLE]
    if should_hide:
        lines.append(_HIDE_SAMPLE)
    ignore_file.write_bytes(b"".join(line + b"\n" for line in lines))
    if is_backed_up:
        command = [sys.executable, "-m", "dvc", "commit", "--quiet", "--force", BACKUP_LIST]
        if subprocess.call(command, cwd=root) != 0:
            raise InputError(f"{BACKUP_LIST} could not be updated. Run `dvc repro` again")


def _keep_line_ends_of_logs(root: Path) -> None:
    """Stop git from changing the line ends of the logs, if no .gitattributes does that yet.

    The rule goes into data/.gitattributes, which wins over the user's own file further up.
    """
    attributes = root / "data/.gitattributes"
    if b"data/" + _KEEP_LINE_ENDS in _lines_of(root / ".gitattributes"):
        return
    if _KEEP_LINE_ENDS in _lines_of(attributes):
        return
    attributes.parent.mkdir(exist_ok=True)
    with attributes.open("ab") as file:
        file.write(b"\n# Git must not change the line ends of a log.\n" + _KEEP_LINE_ENDS + b"\n")


def _turn_on_git_in_dvc(root: Path) -> None:
    """Remove the setting `no_scm` from DVC's local settings, once git tracks the study."""
    lines = _lines_of(root / LOCAL_CONFIG)
    other_lines = [line for line in lines if line.split() != [b"no_scm", b"=", b"true"]]
    if other_lines != lines and _git_would_track(root):
        (root / LOCAL_CONFIG).write_bytes(b"".join(line + b"\n" for line in other_lines))


def _git_would_track(root: Path) -> bool:
    """Return whether the study is in a git repository that does not ignore it."""
    command = ["git", "check-ignore", "-q", "dvc.yaml"]
    try:
        answer = subprocess.run(command, cwd=root, capture_output=True, check=False)
    except OSError:  # git is not installed
        return False
    return answer.returncode == 1  # 0 means ignored, and 128 that there is no repository


def _lines_of(path: Path) -> list[bytes]:
    return path.read_bytes().splitlines() if path.exists() else []
