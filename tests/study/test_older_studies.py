"""Studies from earlier releases lose no log either, with their own dvc.yaml."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig

import pytest
import yaml
from colleagues import read_and_account

import smawire
from smawire.study.runner import run_stage
from smawire.study.staleness import staleness
from support import ROOT, only, repro

STORED = ROOT / "tests/stored"
RELEASES = ["format1/study", "6cad573", "26f2d07"]
ONE_LOG = "0MPa/5torr_0deg.csv"
LATE_LOG = "0MPa/5torr_45deg.csv"


def copy_of(release, folder):
    """Return a copy of a stored study, with its logs in data/raw/simulated."""
    root = shutil.copytree(STORED / release, folder / "study")
    shutil.copytree(STORED / RELEASES[0] / "data/raw", root / "data/raw", dirs_exist_ok=True)
    (root / ".dvc/config.local").write_text("[core]\n    no_scm = true\n")
    (root / "params.yaml").write_text("figures: {dpi: 50}\nthermocouple: {lead_diameter_mm: 0}\n")
    return root


@pytest.mark.parametrize("release", RELEASES)
def test_the_first_run_after_an_upgrade_names_a_log_that_has_gone(release, tmp_path):
    root = copy_of(release, tmp_path)
    logs = root / "data/raw/simulated"
    (logs / ONE_LOG).unlink()
    (logs / "0MPa/100torr_0deg.csv").rename(logs / "0MPa/100torr_0deg_renamed.csv")
    (warning,) = read_and_account(root)
    assert f"lacks 1 file that this study had: simulated/{ONE_LOG}." in warning


@pytest.mark.parametrize("release", RELEASES)
def test_the_results_of_an_earlier_release_are_called_so(release, tmp_path):
    assert "a release of smawire before 0.4.0" in staleness(copy_of(release, tmp_path))[0]


@pytest.mark.slow
def test_a_new_fit_of_steps_that_an_earlier_release_found_is_not_passed_off_as_new(tmp_path):
    root = copy_of("26f2d07", tmp_path)
    for task in ("fit", "figures"):
        run_stage(root, task)
    assert "before 0.4.0" in run_stage(root, "report")[0]


@pytest.mark.parametrize("release", RELEASES)
def test_after_an_upgrade_each_stage_that_reads_the_settings_is_out_of_date(release, tmp_path):
    root = copy_of(release, tmp_path)
    run_stage(root, "settings")
    settings = json.loads((root / "data/processed/settings.json").read_bytes())
    for name, stage in yaml.safe_load((root / "dvc.yaml").read_bytes())["stages"].items():
        for entry in stage.get("params", []):
            watched = [settings.get(section) for section in entry["data/processed/settings.json"]]
            assert smawire.__version__ in json.dumps(watched), name


@pytest.mark.slow
@pytest.mark.parametrize("release", ["format1/study", "26f2d07"])
def test_dvc_repro_takes_in_a_log_that_came_during_the_last_one_and_names_one_that_has_gone(
    release, tmp_path
):
    """The log is copied in by the ingest's own command, just before DVC looks at data/raw.

    The first dvc.yaml has a stage for each task, as that of 6cad573 has. The second has the four
    stages of a new study.
    """
    root = copy_of(release, tmp_path)
    stages = (root / "dvc.yaml").read_text()
    (root / "late.csv").write_bytes(only(f"^{LATE_LOG}")[LATE_LOG])
    (root / "arrive.py").write_text(
        f"import shutil\nshutil.copy('late.csv', 'data/raw/simulated/{LATE_LOG}')\n"
    )
    (root / "dvc.yaml").write_text(stages.replace(" ingest\n", " ingest && python arrive.py\n"))
    (root / "data/raw/simulated" / ONE_LOG).unlink()

    printed = repro_with_messages(root)
    assert f"warning: data/raw lacks 1 file that this study had: simulated/{ONE_LOG}" in printed
    assert "warning: data/raw has changed since the logs were read" in printed
    assert LATE_LOG not in (root / "reports/points.csv").read_text("utf-8")

    assert "warning: data/raw" not in repro_with_messages(root)
    assert LATE_LOG in (root / "reports/points.csv").read_text("utf-8")
    assert repro(root) == []


def repro_with_messages(root):
    """Run `dvc repro`, and return what its stages printed."""
    path = f"{sysconfig.get_path('scripts')}{os.pathsep}{os.environ['PATH']}"
    command = [sys.executable, "-m", "dvc", "repro"]
    done = subprocess.run(command, cwd=root, env=os.environ | {"PATH": path}, capture_output=True)
    printed = done.stderr.decode(errors="replace")
    assert done.returncode == 0, printed
    return printed
