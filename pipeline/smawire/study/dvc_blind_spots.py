"""What DVC cannot see by itself, and which would leave old results standing in silence.

A stage reruns when a section of settings.json that it watches changes. So whatever else it
depends on is added to such a section, as a checksum.
"""

import hashlib
import os
from pathlib import Path
from typing import Any

from smawire.campaign.discover import files_under, is_sample
from smawire.errors import InputError
from smawire.model.paths import RAW, SETTINGS
from smawire.phrases import some_of
from smawire.settings.params import Params

_EXPERIMENTS = (".dvc", "tmp", "exps")
_OLDER_COMMAND = b"smawire radiation"
# Some stages of an older dvc.yaml lack these settings, but watch the section at the left.
STAND_INS = {
    "logs": ["wire"],
    "material": ["jar_diameter_mm", "channels", "thermocouple", "resistance"],
    "fit": ["jar_diameter_mm"],
}


def watched_settings(root: Path, params: Params) -> dict[str, Any]:
    """The content of settings.json."""
    settings = params.model_dump(mode="json")
    stages = root / "dvc.yaml"
    if stages.is_file() and _OLDER_COMMAND in stages.read_bytes():
        for section, others in STAND_INS.items():
            unwatched = [getattr(params, other) for other in others]
            settings[section]["other settings of its stages"] = _checksum(unwatched)
    for section, files in _unseen_files(root, params).items():
        states = [(file.name, file.stat().st_size, file.stat().st_mtime_ns) for file in files]
        settings[section]["files that DVC cannot see"] = _checksum(states)
    return settings


def keep_looking(root: Path, params: Params) -> None:
    """While there are files that DVC cannot see, have its next run start at the settings."""
    if _unseen_files(root, params) and (root / SETTINGS).exists():
        with (root / SETTINGS).open("ab") as settings:
            settings.write(b"\n")


def refuse_experiment_without_logs(root: Path) -> None:
    """`dvc exp run --temp` and `--queue` work on a copy that holds what git and DVC track."""
    for folder in root.absolute().parents:
        if folder.parts[-3:] == _EXPERIMENTS:
            here, there = (_names_that_count(study) for study in (root, folder.parents[2]))
            if absent := sorted(there - here):
                raise InputError(
                    f"{RAW}: this experiment runs on a copy that lacks {some_of(absent)}. "
                    f"Run `dvc add {RAW}` first (or `git add {RAW}`, if git holds your logs), "
                    "or leave out --temp and --queue"
                )


def _names_that_count(root: Path) -> set[str]:
    names = {name for name, _ in files_under(root / RAW)}
    return {name for name in names if not is_sample(name)} or names


def linked_folders(root: Path) -> list[Path]:
    """DVC does not look into them."""
    folders = (Path(top, name) for top, names, _ in os.walk(root / RAW) for name in names)
    return sorted(filter(Path.is_symlink, folders))


def _unseen_files(root: Path, params: Params) -> dict[str, list[Path]]:
    """By the section of the settings that stands for them."""
    unseen = {}
    if linked_folders(root):
        unseen["logs"] = [path for _, path in sorted(files_under(root / RAW)) if path.exists()]
    if params.figures.style and (root / params.figures.style).is_file():
        unseen["figures"] = [root / params.figures.style]
    return unseen


def _checksum(value: object) -> str:
    return hashlib.sha256(ascii(value).encode()).hexdigest()[:16]
