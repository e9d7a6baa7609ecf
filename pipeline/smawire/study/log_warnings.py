"""The warnings about logs that are missing from data/raw, or from the backup."""

import os
import shlex
from collections.abc import Collection
from pathlib import Path

from smawire.model.paths import BACKUP_LIST, RAW
from smawire.phrases import counted, some_of
from smawire.study import backup
from smawire.study.dvc_blind_spots import linked_folders
from smawire.study.log_lists import LogFile, without_sample
from smawire.study.lost_logs import Losses

_OTHER_VERSIONS = "../other-versions"  # outside the study, so that they are not read as logs
_MANUAL = "docs/sharing.md in smawire's manual"


def loss_warnings(root: Path, losses: Losses, present: Collection[LogFile]) -> list[str]:
    """Return warnings that name each missing log, and say how to get it back.

    `present` are the logs in data/raw now. A command to paste stands on a line of its own, which
    starts with four spaces.
    """
    warnings = []
    if losses.gone:
        names = "; ".join(log.name for log in losses.gone)
        warnings.append(
            f"{RAW} lacks {counted(len(losses.gone), 'file')} that this study had: {names}. "
            "New results do not include what is missing. If you removed a file on purpose, do "
            f"nothing. {_way_back(root, losses.gone, present)}"
        )
    if losses.other_versions:
        names = "; ".join(log.name for log in losses.other_versions)
        commands = _copy_commands(root, losses.other_versions, _OTHER_VERSIONS)
        warnings.append(
            f"The last results used another version of {names}. Either a colleague changed or "
            "renamed the file and you have not run `dvc pull`, or your file has lost its end. The "
            f"results use the file that is in {RAW}. To get the other version and compare the "
            f"two, run this in the study's folder:{commands}"
        )
    if losses.has_unread_list and not losses.gone:
        warnings.append(
            f"{BACKUP_LIST}, here or in the last commit, stands for a list of logs that DVC cannot "
            "find on this computer. If a log was still being written, run `dvc repro` again when "
            "it is finished. Otherwise the list is a colleague's, and this computer has not "
            "fetched their logs. They would leave the list at your next commit, so first follow "
            f'"If you forgot a step" in {_MANUAL}.'
        )
    return warnings


def backup_warnings(root: Path, present: Collection[LogFile]) -> list[str]:
    """Return warnings about those of the `present` logs that `dvc push` would leave out."""
    if not backup.is_backed_up(root):
        return []
    warnings = []
    links = linked_folders(root)
    for folder in links:
        warnings.append(
            f"{folder.relative_to(root).as_posix()} is a link to a folder, so `dvc push` does not "
            "back up its logs. Put a copy of the folder in place of the link."
        )
    listed = backup.current_list(root)
    if listed is None:
        return warnings
    unlisted = [
        log.name
        for log in sorted(set(without_sample(present)) - set(listed))
        if not any((root / RAW / log.name).is_relative_to(folder) for folder in links)
    ]
    if unlisted:
        warnings.append(
            f"{RAW} has new or changed logs that {BACKUP_LIST} does not list, so `dvc push` would "
            f"leave them out: {some_of(unlisted)}. Run `dvc repro` before you push."
        )
    return warnings


def _way_back(root: Path, gone: list[LogFile], present: Collection[LogFile]) -> str:
    """Return the sentences that say how to get these logs back."""
    if not backup.is_backed_up(root):
        return (
            "Otherwise copy it back from the recycle bin, from the logger's computer or from your "
            "own backup. If git holds your logs, `git checkout HEAD -- FILE` restores one. To let "
            f"DVC keep a backup, see {_MANUAL}."
        )
    listed = set(backup.current_list(root) or [])
    # `dvc pull` deletes what is not on the list, so it is advised only when nothing else is here.
    if listed.issuperset([*gone, *without_sample(present)]):
        return "Otherwise run `dvc pull` to get it back, before you run `dvc repro`."
    commands = _copy_commands(root, gone, RAW)
    if not commands:
        return (
            "DVC has no copy on this computer, so copy it back from the recycle bin, from the "
            "logger's computer or from a colleague."
        )
    return (
        "A log also goes missing if `git pull` is not followed by `dvc pull`. To get it back, run "
        "the following in the study's folder, and then `dvc repro`, before you commit or push. If "
        "DVC cannot find a file, it was never pushed: ask the person who added it to run "
        f"`dvc push`, or look on the logger's computer.{commands}"
    )


def _copy_commands(root: Path, logs: list[LogFile], folder: str) -> str:
    """Return a line for each log, with the command that copies it from DVC's store to `folder`.

    `dvc get-url` works with and without git, and it deletes and overwrites nothing.
    """
    lines = []
    for log in logs:
        source = _source_of(root, log)
        if source:
            lines.append(f"\n    dvc get-url {_quoted(source)} {_quoted(f'{folder}/{log.name}')}")
    return "".join(lines)


def _source_of(root: Path, log: LogFile) -> str | None:
    """Return the place of a log's copy: in DVC's cache, or else in the backup; or None."""
    if not log.md5:
        return None
    copy = backup.cached_copy(root, log.md5)
    if copy is None:
        return backup.address_in_backup(root, log.md5)
    if copy.is_relative_to(root):
        return copy.relative_to(root).as_posix()
    return copy.as_posix()


def _quoted(path: str) -> str:
    """Return a path as one word of a command. A name on Windows cannot hold a double quote."""
    return f'"{path}"' if os.name == "nt" else shlex.quote(path)
