"""New study folders."""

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
from smawire.study import sharing

_SMALL_FILES = {
    # Copies, whatever DVC is set to elsewhere: it would turn the logs into links to its cache.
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


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8", newline="\n")


def template(name: str) -> str:
    return (package_files("smawire") / "templates" / name).read_text(encoding="utf-8")


def sample_settings() -> str:
    """The defaults, but for the leads, which the sample's rig does not have."""
    line = "lead_diameter_mm: null    # yours, or 0 for none. "
    line += "null: 0.08 (40 AWG), but none for the sample"
    return re.sub(r"lead_diameter_mm:.*", line, template(PARAMS))


def init_study(root: Path) -> list[str]:
    """Add what a study lacks, and name the files that were already there. None is overwritten."""
    has_logs = any((root / RAW).glob("*")) or sharing.is_backed_up(root)
    settings = template(PARAMS) if has_logs else sample_settings()
    contents = {PARAMS: settings, "dvc.yaml": template("stages.yaml")} | _SMALL_FILES
    kept = [name for name in contents if (root / name).exists()]
    for name in contents.keys() - kept:
        _write(root / name, contents[name])
    if not ((root / sharing.LOCAL_CONFIG).exists() or (root / ".git").exists()):
        _write(root / sharing.LOCAL_CONFIG, sharing.WITHOUT_GIT)
    sharing.notice_git(root)
    sharing.keep_sample_out_of_backup(root, is_last_stage=True)
    if not has_logs:
        simulate_study(root)
    return kept


def simulate_study(root: Path, rig: Rig | None = None) -> int:
    """Write the paper's design as simulated logs, for the study's own sizes; return how many."""
    folder, rig = root / RAW / SAMPLE, rig or Rig()
    for path in folder.rglob("*.csv"):
        with path.open("rb") as log:
            if not log.readline().startswith(SIMULATED_LOG.encode()):
                raise InputError(f"{path} is not a simulated log; move it out of {folder} first")
    if not (root / PARAMS).exists():
        _write(root / PARAMS, template(PARAMS) if rig.leads else sample_settings())
    folder.mkdir(parents=True, exist_ok=True)  # a setting of null depends on whether it is there
    params = load_params(root / PARAMS)
    if rig.leads and not params.has_leads:
        raise InputError(
            f"{PARAMS}: for a rig with leads, set thermocouple.lead_diameter_mm above 0"
        )
    logs = simulated_logs(replace(rig, params=params))
    write_logs(folder, logs)
    return len(logs)
