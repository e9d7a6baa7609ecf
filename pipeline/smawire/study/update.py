"""Replace a study's old results by new ones, all together or not at all.

An update works in a staging folder, which holds:

    new/        the new files, until they are moved into place
    retired/    an empty file for each old file that is to be removed
    old/        the old files, once they have been moved out of the way
    plan.json   whether each file existed before. It is there only while files are being moved
"""

import json
import os
import re
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from uuid import uuid4

from filelock import FileLock, Timeout

from smawire.errors import InputError

_STAGING = ".staging-"
_PLAN = "plan.json"
_LOCK = ".staging-lock/lock"  # in a folder that every study's .gitignore already covers
_RETRY_WAITS_S = (0.05, 0.1, 0.2, 0.5, 1.0, 2.0)


@dataclass(frozen=True)
class Update:
    """A study that is being updated. A file's `name` is its path inside the study."""

    root: Path
    staging: Path

    def newest(self, name: str) -> Path:
        """Return the path of the new file if there is one, and otherwise that of the old one."""
        new_file = self.staging / "new" / name
        return new_file if new_file.exists() else self.root / name

    def source(self, name: str) -> Path:
        """Return the path from which to read a file. Raise InputError if there is no such file."""
        path = self.newest(name)
        if not path.exists():
            raise InputError(f"{name}: not found. Run the earlier stages first, or `smawire run`.")
        return path

    def target(self, name: str) -> Path:
        """Return the path at which to write a new file, and make its folder."""
        path = self.staging / "new" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        return path

    def write_text(self, name: str, text: str) -> None:
        """Write a new text file, with the same bytes on every system."""
        self.target(name).write_text(text, encoding="utf-8", newline="\n")

    def claim(self, name: str) -> Path | None:
        """Return the path at which to write a new file, or None if another worker has taken it."""
        try:
            self.target(name).touch(exist_ok=False)
        except FileExistsError:
            return None
        return self.target(name)

    def retire(self, folder: str, pattern: re.Pattern[str]) -> None:
        """Mark the folder's files that match for removal, unless the update writes them again."""
        for path in (self.root / folder).glob("*"):
            if pattern.fullmatch(path.name):
                marker = self.staging / "retired" / folder / path.name
                marker.parent.mkdir(parents=True, exist_ok=True)
                marker.touch()


@contextmanager
def updating(root: Path) -> Iterator[Update]:
    """Yield an Update, whose files are moved into place only if the block ends without an error."""
    if not root.is_dir():
        raise InputError(f"{root}: no such folder")
    with _lock(root):
        # We hold the lock, so any other staging folder was left by a process that was killed.
        lock_folder = (root / _LOCK).parent
        for abandoned in set(root.glob(f"{_STAGING}*")) - {lock_folder}:
            _roll_back(root, abandoned)
        staging = root / f"{_STAGING}{uuid4().hex[:8]}"
        staging.mkdir()
        try:
            yield Update(root, staging)
            _move_into_place(root, staging)
        finally:
            _roll_back(root, staging)


@contextmanager
def _lock(root: Path) -> Iterator[None]:
    """Hold the study's lock during the block, or raise InputError if another process holds it.

    The system frees the lock when its process ends, even if that is killed.
    """
    lock = FileLock(root / _LOCK, timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(f"{root}: another smawire is updating this folder. Wait for it") from None
    try:
        yield
    finally:
        # Windows cannot remove a locked file. Other systems can, and there it must stay locked
        # until it is removed, or another process could lock it in between.
        if os.name == "nt":
            lock.release()
        shutil.rmtree((root / _LOCK).parent, ignore_errors=True)
        lock.release()


def _files(folder: Path) -> set[str]:
    """Return the path inside `folder` of every file under it."""
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def _move(source: Path, target: Path) -> None:
    """Move a file. Try several times, as on Windows a virus scanner may hold it for a moment."""
    target.parent.mkdir(parents=True, exist_ok=True)
    for wait_s in _RETRY_WAITS_S:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(wait_s)
    source.replace(target)


def _move_into_place(root: Path, staging: Path) -> None:
    """Move each old file to old/, and each new file into the study."""
    new_names = _files(staging / "new")
    names = sorted(new_names | _files(staging / "retired"))
    # The plan lets the next command undo a move that was killed part way.
    existed = {name: (root / name).exists() for name in names}
    (staging / "draft").write_text(json.dumps(existed), encoding="utf-8")
    _move(staging / "draft", staging / _PLAN)
    for name in names:
        try:
            if existed[name]:
                _move(root / name, staging / "old" / name)
            if name in new_names:
                _move(staging / "new" / name, root / name)
        except OSError as error:
            raise InputError(
                f"{name}: cannot be replaced ({error.strerror}). Is it open in another program?"
            ) from error
    (staging / _PLAN).unlink()


def _roll_back(root: Path, staging: Path) -> None:
    """Undo a move into place that did not finish, and remove the staging folder."""
    if (staging / _PLAN).exists():
        plan = json.loads((staging / _PLAN).read_text(encoding="utf-8"))
        for name, existed in plan.items():
            if (staging / "old" / name).exists():
                _move(staging / "old" / name, root / name)
            elif not existed and (root / name).is_file():
                (root / name).unlink()
    shutil.rmtree(staging, ignore_errors=True)
