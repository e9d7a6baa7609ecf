"""What users stored with a release still opens. tests/stored holds files as each wrote them."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import smawire
from smawire.settings.params_file import load_params
from smawire.study.runner import run_stage
from smawire.study.stages import STAGES
from smawire.study.store import Study
from smawire.study.update import updating
from support import cli, dvc, repro, snapshot

STORED = Path(__file__).parent / "stored" / "format1"
RELEASES = {
    "ccce8ce": STORED / "study",
    "6cad573": STORED.parent / "6cad573",
    "26f2d07": STORED.parent / "26f2d07",
}


@pytest.fixture(params=RELEASES)
def stored(request):
    return RELEASES[request.param]


@pytest.fixture
def study(stored, tmp_path):
    """As `smawire init` and `dvc repro` of that release left it. All have the same few logs."""
    root = shutil.copytree(stored, tmp_path / "study")
    shutil.copytree(STORED / "study/data/raw", root / "data/raw", dirs_exist_ok=True)
    (root / ".dvc/config.local").write_text("[core]\n    no_scm = true\n")
    return root


def constants(root):
    loads = json.loads((root / "reports/fits.json").read_bytes())["loads"]
    return [terms[0] for load in loads for terms in load["polynomials"].values()]


def test_stored_settings_still_open(stored):
    assert load_params(stored / "params.yaml").wire.gauge_length_mm == 450
    assert load_params(STORED / "params.yaml").wire.gauge_length_mm == 450


def test_stored_results_open_with_the_settings_that_made_them_even_during_an_update(study):
    (study / "params.yaml").write_text("shunt_ohm: 7")
    with updating(study):
        opened = Study.stored(study)
        assert opened.params.shunt_ohm == 0.05
        assert opened.analysis().points.used.sum() == 8


@pytest.mark.filterwarnings("ignore::smawire.RangeWarning")
@pytest.mark.parametrize(
    ("fits", "angle"), [(STORED / "fits.json", 15), (RELEASES["6cad573"] / "reports/fits.json", 0)]
)
def test_a_stored_law_still_predicts(fits, angle):
    """The logs came from Eq. 8, which gives 73 C at either angle."""
    result = smawire.predict(1.0, angle_deg=angle, fits=fits)
    assert result.temperature_interval_c[0] < 73.1 < result.temperature_interval_c[1]


@pytest.mark.slow
def test_a_released_studys_own_dvc_yaml_still_runs_and_gives_the_same_law(study, stored):
    repro(study, "--force")
    assert constants(study) == approx(constants(stored), rel=1e-6)
    assert (study / "dvc.yaml").read_bytes() == (stored / "dvc.yaml").read_bytes()
    assert "700torr_0deg_aborted.csv" in (study / "reports/report.html").read_text("utf-8")


@pytest.mark.slow
@pytest.mark.parametrize(
    "stage", ["steady", "radiation", "reduce", "fit", "compare", "diagnose", "tables", "report"]
)
def test_each_stage_takes_up_the_processed_files_of_a_release(study, stored, stage):
    for name in ("figures", stage) if stage == "report" else (stage,):
        run_stage(study, name)
    assert constants(study) == approx(constants(stored), rel=1e-6)
    for name in ("steps", "reduced", "points"):
        before, now = (
            pd.read_parquet(root / f"data/processed/{name}.parquet") for root in (stored, study)
        )
        assert set(before) <= set(now)
        assert now.wire_k.tolist() == approx(before.wire_k.tolist(), nan_ok=True)


@pytest.mark.slow
@pytest.mark.parametrize("stored", ["ccce8ce"], indirect=True)
def test_a_released_dvc_yaml_notices_a_setting_that_came_later(study, stored):
    settings = (
        (study / "params.yaml").read_text().replace("corrections:", "corrections:\n  leads: true")
    )
    (study / "params.yaml").write_text(settings)
    repro(study)
    before = constants(study)
    (study / "params.yaml").write_text(
        settings.replace("thermocouple:", "thermocouple:\n  lead_diameter_mm: 0")
    )
    repro(study)
    assert constants(study) == approx(constants(stored), rel=1e-6)
    assert constants(study) != approx(before, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("stored", ["6cad573"], indirect=True)
def test_the_upgrade_steps_give_a_released_study_the_new_stages_and_a_backup(
    study, stored, tmp_path
):
    sample = study / "data/raw/simulated"
    shutil.copytree(sample, study / "data/raw", dirs_exist_ok=True)
    own = set(snapshot(study / "data/raw").values())
    (sample / "0MPa/1torr_0deg.csv").write_text("a log of the sample alone")
    (study / "dvc.yaml").unlink()
    (study / "dvc.lock").unlink()
    assert cli("init", study).returncode == 0
    assert repro(study) == list(STAGES)
    assert constants(study) == approx(constants(stored), rel=1e-6)
    dvc(study, "add", "data/raw")
    dvc(study, "remote", "add", "--default", "backup", str(tmp_path / "backup"))
    dvc(study, "push")
    pushed = snapshot(tmp_path / "backup")
    assert {data for name, data in pushed.items() if not name.endswith(".dir")} == own
