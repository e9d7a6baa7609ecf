"""Make a new study, and its simulated sample."""

import re
from dataclasses import replace
from importlib.resources import files as package_files
from pathlib import Path

from smawire.errors import InputError
from smawire.model.paths import PARAMS, RAW, SAMPLE
from smawire.phrases import SIMULATED_LOG
from smawire.settings.params_file import load_params
from smawire.simulation.logs import simulated_logs, write_logs
from smawire.simulation.rig import Rig
from smawire.study import backup, sharing, upkeep

_SMALL_FILES = {
    # DVC is told to copy. A setting elsewhere could make it turn the logs into links to its cache.
    ".dvc/config": (
        "[core]\n    analytics = false\n    check_update = false\n[cache]\n    type = copy\n"
    ),
    ".dvc/.gitignore": "/config.local\n/tmp\n/cache\n",
    ".dvcignore": ".staging-*\n~$*\n.~lock.*\nThumbs.db\n.DS_Store\n",
    ".gitattributes": "* text=auto eol=lf\ndata/raw/** -text\n",
    ".gitignore": (
        ".staging-*/\n/dvc_plots/\n/data/raw/simulated/\n"
        "/data/processed/*\n!/data/processed/settings.json\n"
    ),
}


def template(name: str) -> str:
    """Return the text of a file in smawire's folder templates/."""
    return (package_files("smawire") / "templates" / name).read_text(encoding="utf-8")


def sample_settings() -> str:
    """Return the text of params.yaml for the sample, whose rig has no thermocouple leads."""
    line = (
        "lead_diameter_mm: null    # Write 0 for no leads. "
        "With null, it is 0.08, but 0 for the sample."
    )
    return re.sub(r"lead_diameter_mm:.*", line, template(PARAMS))


def has_logs(root: Path) -> bool:
    """Return whether the study has anything in data/raw, or in a backup of it."""
    return any((root / RAW).glob("*")) or backup.is_backed_up(root)


def init_study(root: Path) -> list[str]:
    """Write the files that a study lacks, and return the names of those that it already had.

    No file is overwritten. A study without logs gets the simulated sample.
    """
    needs_sample = not has_logs(root)
    contents = {
        PARAMS: sample_settings() if needs_sample else template(PARAMS),
        "dvc.yaml": template("stages.yaml"),
        **_SMALL_FILES,
    }
    kept = []
    for name, text in contents.items():
        if (root / name).exists():
            kept.append(name)
        else:
            _write(root / name, text)
    if not (root / sharing.LOCAL_CONFIG).exists() and not (root / ".git").exists():
        _write(root / sharing.LOCAL_CONFIG, sharing.WITHOUT_GIT)
    sharing.prepare_for_git(root)
    sharing.keep_sample_out_of_backup(root, is_last_stage=True)
    if needs_sample:
        simulate_study(root)
    return kept


def simulate_study(root: Path, rig: Rig | None = None) -> int:
    """Write simulated logs into data/raw/simulated, and return how many there are.

    The wire and the channels are those of the study's params.yaml, which is made if need be.
    """
    rig = rig or Rig()
    folder = root / RAW / SAMPLE
    upkeep.refuse_if_listed_logs_are_missing(root)
    upkeep.refuse_study_that_awaits_its_logs(root)
    _refuse_measured_logs_in(folder)
    if not (root / PARAMS).exists():
        _write(root / PARAMS, template(PARAMS) if rig.leads else sample_settings())

    # The folder comes first, because `lead_diameter_mm: null` means 0 only if it is there.
    folder.mkdir(parents=True, exist_ok=True)
    params = load_params(root / PARAMS)
    if rig.leads and not params.has_leads:
        raise InputError(
            f"{PARAMS}: for a rig with leads, set thermocouple.lead_diameter_mm above 0"
        )
    logs = simulated_logs(replace(rig, params=params))
    write_logs(folder, logs)
    return len(logs)


def _refuse_measured_logs_in(folder: Path) -> None:
    """Raise InputError if the folder has a CSV file that is not marked as simulated."""
    for path in folder.rglob("*.csv"):
        with path.open("rb") as log:
            first_line = log.readline()
        if not first_line.startswith(SIMULATED_LOG.encode()):
            raise InputError(f"{path} is not a simulated log; move it out of {folder} first")


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8", newline="\n")
