"""How new results replace old ones all together or not at all."""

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
_RETRY_S = (0.05, 0.1, 0.2, 0.5, 1.0, 2.0)


@dataclass(frozen=True)
class Update:
    """A study being updated: new files wait in `staging` and are read in place of the old."""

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
        path = self.staging / "new" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        return path

    def write_text(self, name: str, text: str) -> None:
        self.target(name).write_text(text, encoding="utf-8", newline="\n")

    def claim(self, name: str) -> Path | None:
        """The target, unless another worker in this update has already taken it."""
        try:
            self.target(name).touch(exist_ok=False)
        except FileExistsError:
            return None
        return self.target(name)

    def retire(self, folder: str, pattern: re.Pattern[str]) -> None:
        """Have the update remove these files, unless it writes them again."""
        for path in (self.root / folder).glob("*"):
            if pattern.fullmatch(path.name):
                marker = self.staging / "retired" / folder / path.name
                marker.parent.mkdir(parents=True, exist_ok=True)
                marker.touch()


@contextmanager
def updating(root: Path) -> Iterator[Update]:
    """Collect new files, and move them into place only if the block finishes."""
    if not root.is_dir():
        raise InputError(f"{root}: no such folder")
    with _lock(root):
        # Whoever left one of these no longer holds the lock, and so was killed.
        for abandoned in set(root.glob(f"{_STAGING}*")) - {(root / _LOCK).parent}:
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
    """The system frees it when its process ends, however that happens."""
    lock = FileLock(root / _LOCK, timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(f"{root}: another smawire is updating this folder. Wait for it") from None
    try:
        yield
    finally:
        # Windows cannot remove a file that is held; elsewhere, only then is it safe to.
        if os.name == "nt":
            lock.release()
        shutil.rmtree((root / _LOCK).parent, ignore_errors=True)
        lock.release()


def _files(folder: Path) -> set[str]:
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def _move(source: Path, target: Path) -> None:
    """On Windows a viewer or a virus scanner may hold either file for a moment."""
    target.parent.mkdir(parents=True, exist_ok=True)
    for wait_s in _RETRY_S:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(wait_s)
    source.replace(target)


def _move_into_place(root: Path, staging: Path) -> None:
    new = _files(staging / "new")
    names = sorted(new | _files(staging / "retired"))
    # The plan lets the next command undo a move that was killed part way.
    existed = {name: (root / name).exists() for name in names}
    (staging / "draft").write_text(json.dumps(existed), encoding="utf-8")
    _move(staging / "draft", staging / _PLAN)
    for name in names:
        try:
            if existed[name]:
                _move(root / name, staging / "old" / name)
            if name in new:
                _move(staging / "new" / name, root / name)
        except OSError as error:
            raise InputError(
                f"{name}: cannot be replaced ({error.strerror}). Is it open in another program?"
            ) from error
    (staging / _PLAN).unlink()


def _roll_back(root: Path, staging: Path) -> None:
    if (staging / _PLAN).exists():
        for name, existed in json.loads((staging / _PLAN).read_text(encoding="utf-8")).items():
            if (staging / "old" / name).exists():
                _move(staging / "old" / name, root / name)
            elif not existed and (root / name).is_file():
                (root / name).unlink()
    shutil.rmtree(staging, ignore_errors=True)
