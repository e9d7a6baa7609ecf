"""New study folders."""

import subprocess
from importlib.resources import files as package_files
from pathlib import Path

from smawire.errors import InputError
from smawire.model.paths import PARAMS, RAW, SAMPLE
from smawire.settings.params_file import load_params
from smawire.simulation.rig import MARK, Rig, simulated_logs, write_logs
from smawire.study.dvc_file import dvc_yaml

_SMALL_FILES = {
    ".dvc/config": "[core]\n    analytics = false\n    check_update = false\n",
    ".dvc/.gitignore": "/config.local\n/tmp\n/cache\n",
    ".dvcignore": ".staging-*\n~$*\n.~lock.*\nThumbs.db\n.DS_Store\n",
    ".gitattributes": "* text=auto eol=lf\ndata/raw/** -text\n",
    ".gitignore": ".staging-*/\n/data/processed/*\n!/data/processed/settings.json\n",
}


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8", newline="\n")


def template(name: str) -> str:
    return (package_files("smawire") / "templates" / name).read_text(encoding="utf-8")


def init_study(root: Path) -> list[str]:
    """Add what a study lacks, and name the files that were already there. None is overwritten."""
    contents = {PARAMS: template(PARAMS), "dvc.yaml": dvc_yaml(with_code=False)} | _SMALL_FILES
    kept = [name for name in contents if (root / name).exists()]
    for name in contents.keys() - kept:
        _write(root / name, contents[name])
    if ".dvc/config" not in kept and not _git_would_track(root):
        _write(root / ".dvc/config.local", "[core]\n    no_scm = true\n")
    if not any((root / RAW).glob("*")):
        simulate_study(root)
    return kept


def _git_would_track(root: Path) -> bool:
    try:
        asked = subprocess.run(
            ["git", "check-ignore", "-q", "dvc.yaml"], cwd=root, capture_output=True, check=False
        )
    except OSError:
        return False
    return asked.returncode == 1  # 0: ignored; 128: no repository


def simulate_study(
    root: Path, seed: int = Rig.seed, hurried: bool = False, rarefied: bool = False
) -> int:
    """Write the paper's design as simulated logs, for the study's own rig; return how many."""
    folder = root / RAW / SAMPLE
    for path in folder.rglob("*.csv"):
        with path.open("rb") as log:
            if not log.readline().startswith(MARK.encode()):
                raise InputError(f"{path} is not a simulated log; move it out of {folder} first")
    if not (root / PARAMS).exists():
        _write(root / PARAMS, template(PARAMS))
    rig = Rig(
        load_params(root / PARAMS),
        scan_s=0.5 if hurried else Rig.scan_s,
        hurried=hurried,
        rarefied=rarefied,
        seed=seed,
    )
    logs = simulated_logs(rig)
    write_logs(folder, logs)
    return len(logs)
