"""Make DVC notice changes that it cannot see by itself.

A stage runs again when a section of settings.json that it watches changes. So whatever else a
stage depends on is added to such a section, as a mark. A mark's name has spaces in it, which no
setting's name has.
"""

import hashlib
import os
from pathlib import Path
from typing import Any

from smawire import __version__
from smawire.campaign.discover import files_under, is_sample
from smawire.errors import InputError
from smawire.model.paths import RAW, SETTINGS
from smawire.phrases import some_of
from smawire.settings.params import Params
from smawire.study.log_lists import checksum_of, ignores_the_sample

# Some stages of an older dvc.yaml do not watch the settings on the right. They do watch the
# section on the left, which stands in for those.
STAND_INS = {
    "logs": ["wire"],
    "material": ["jar_diameter_mm", "channels", "thermocouple", "resistance"],
    "fit": ["jar_diameter_mm", "channels", "thermocouple", "uncertainty", "material"],
    "compare": [
        *("wire", "jar_diameter_mm", "channels", "thermocouple"),
        *("uncertainty", "material", "air", "corrections"),
    ],
}

_COMMAND_OF_AN_OLDER_DVC_YAML = b"smawire radiation"
_FOLDER_OF_EXPERIMENTS = (".dvc", "tmp", "exps")


def watched_settings(root: Path, params: Params) -> dict[str, Any]:
    """Return the content of settings.json: every setting, and the marks for DVC."""
    settings = params.model_dump(mode="json")

    # After an upgrade, no stage may build on the files of the earlier version.
    for section in settings.values():
        if isinstance(section, dict):
            section["version of smawire"] = __version__

    # DVC looks at data/raw after the ingest has run, so it takes a log that came meanwhile as read.
    settings["logs"]["state of the logs"] = folder_checksum(root)

    if _has_an_older_dvc_yaml(root):
        for section_name, other_names in STAND_INS.items():
            unwatched = [getattr(params, name) for name in other_names]
            settings[section_name]["other settings of its stages"] = _checksum(unwatched)

    for section_name, files in _unseen_files(root, params).items():
        states = [(file.name, file.stat().st_size, file.stat().st_mtime_ns) for file in files]
        settings[section_name]["files that DVC cannot see"] = _checksum(states)
    return settings


def folder_checksum(root: Path) -> str:
    """Return a checksum that changes when a file in data/raw comes, goes or changes its size.

    The content of the run sheet counts too, because an edit there often keeps the size.
    """
    states = []
    for name, path in sorted(_files_that_count(root).items()):
        is_run_sheet = name.lower().startswith("runs.")
        content = checksum_of(path) if is_run_sheet else ""
        states.append((name, path.stat().st_size, content))
    return _checksum(states)


def has_unseen_files(root: Path, params: Params) -> bool:
    """Return whether the results depend on files that DVC does not watch."""
    return bool(_unseen_files(root, params))


def have_dvc_start_again(root: Path) -> None:
    """Make the next `dvc repro` start at the settings, where the marks are brought up to date.

    A blank line changes the checksum of settings.json, and not its meaning.
    """
    if (root / SETTINGS).exists():
        with (root / SETTINGS).open("ab") as settings:
            settings.write(b"\n")


def refuse_experiment_without_logs(root: Path) -> None:
    """Raise InputError if this is a copy of a study, made by DVC, that lacks some of its logs.

    `dvc exp run --temp` and `--queue` work on a copy that holds only what git and DVC track.
    """
    for folder in root.absolute().parents:
        if folder.parts[-3:] != _FOLDER_OF_EXPERIMENTS:
            continue
        original = folder.parents[2]
        in_original = set(_files_that_count(original))
        in_copy = {name for name, _ in files_under(root / RAW)}
        absent = sorted(in_original - in_copy)
        if absent:
            raise InputError(
                f"{RAW}: this experiment runs on a copy that lacks {some_of(absent)}. "
                f"Run `dvc add {RAW}` first (or `git add {RAW}`, if git holds your logs), "
                "or leave out --temp and --queue"
            )


def linked_folders(root: Path) -> list[Path]:
    """Return the folders under data/raw that are links. DVC does not look into them."""
    folders = []
    for parent, folder_names, _ in os.walk(root / RAW):
        folders += [Path(parent, name) for name in folder_names]
    return sorted(folder for folder in folders if folder.is_symlink())


def _files_that_count(root: Path) -> dict[str, Path]:
    """Return the files in data/raw by name, without the sample if the study has its own logs."""
    files = {name: path for name, path in files_under(root / RAW) if path.is_file()}
    if ignores_the_sample(root):
        return {name: path for name, path in files.items() if not is_sample(name)}
    return files


def _has_an_older_dvc_yaml(root: Path) -> bool:
    """Return whether dvc.yaml is of an early release, which had a stage for each task."""
    stages = root / "dvc.yaml"
    return stages.is_file() and _COMMAND_OF_AN_OLDER_DVC_YAML in stages.read_bytes()


def _unseen_files(root: Path, params: Params) -> dict[str, list[Path]]:
    """Return the files that DVC does not watch, by the section of the settings that uses them."""
    unseen = {}
    if linked_folders(root):
        unseen["logs"] = [path for _, path in sorted(files_under(root / RAW)) if path.exists()]
    if params.figures.style and (root / params.figures.style).is_file():
        unseen["figures"] = [root / params.figures.style]
    return unseen


def _checksum(value: object) -> str:
    """Return a short checksum of the text that Python prints for a value."""
    return hashlib.sha256(ascii(value).encode()).hexdigest()[:16]
