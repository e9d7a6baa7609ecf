"""What DVC cannot see by itself, and which would leave old results standing in silence.

A stage reruns when a section of settings.json that it watches changes. So whatever else it
depends on is added to such a section, as a checksum.
"""

import hashlib
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from smawire.campaign.discover import files_under
from smawire.errors import InputError
from smawire.model.paths import RAW, SETTINGS
from smawire.phrases import some_of
from smawire.settings.params import Params
from smawire.study.stages import STAGES

_EXPERIMENTS = (".dvc", "tmp", "exps")


def watched_settings(root: Path, params: Params) -> dict[str, Any]:
    """The content of settings.json."""
    given = params.model_dump(mode="json")
    settings = params.model_dump(mode="json")
    for section, files in _unseen_files(root, params).items():
        states = [(file.name, file.stat().st_size, file.stat().st_mtime_ns) for file in files]
        settings[section]["files that DVC cannot see"] = _checksum(states)
    # A study made by an earlier release keeps its dvc.yaml, which lacks the newer settings.
    for name, watched in _watched_by_stage(root).items():
        lacking = [given[section] for section in STAGES[name].settings if section not in watched]
        sections = [section for section in watched if isinstance(given.get(section), dict)]
        if lacking and sections:
            settings[sections[-1]][f"other settings of {name}"] = _checksum(lacking)
    return settings


def keep_looking(root: Path, params: Params) -> None:
    """While there are files that DVC cannot see, have its next run start at the settings."""
    if _unseen_files(root, params) and (root / SETTINGS).exists():
        with (root / SETTINGS).open("ab") as settings:
            settings.write(b"\n")


def refuse_experiment_without_logs(root: Path) -> None:
    """`dvc exp run --temp` and `--queue` work on a copy that holds only what git knows."""
    for folder in root.absolute().parents:
        if folder.parts[-3:] == _EXPERIMENTS:
            here, there = (dict(files_under(study / RAW)) for study in (root, folder.parents[2]))
            if absent := sorted(there.keys() - here.keys()):
                raise InputError(
                    f"{RAW}: this experiment runs on a copy that lacks {some_of(absent)}. "
                    f"Run `git add {RAW}` first, or leave out --temp and --queue"
                )


def _unseen_files(root: Path, params: Params) -> dict[str, list[Path]]:
    """By the section of the settings that stands for them."""
    raw = root / RAW
    folders = (Path(top, name) for top, names, _ in os.walk(raw) for name in names)
    unseen = {}
    if any(map(Path.is_symlink, folders)):
        unseen["logs"] = [path for _, path in sorted(files_under(raw)) if path.exists()]
    if params.figures.style and (root / params.figures.style).is_file():
        unseen["figures"] = [root / params.figures.style]
    return unseen


def _watched_by_stage(root: Path) -> dict[str, list[str]]:
    watched = {}
    # DVC itself explains a dvc.yaml that is damaged.
    with suppress(OSError, yaml.YAMLError, AttributeError, LookupError, TypeError):
        loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
        for name, stage in yaml.load((root / "dvc.yaml").read_bytes(), loader)["stages"].items():
            for entry in stage.get("params", []) if name in STAGES else []:
                watched[name] = list(entry[SETTINGS])
    return watched


def _checksum(value: object) -> str:
    return hashlib.sha256(ascii(value).encode()).hexdigest()[:16]
