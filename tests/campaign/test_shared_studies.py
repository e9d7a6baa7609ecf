"""The small studies in ../shared with their true results. Skipped without them."""

from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

from smawire.study.runner import run_stage
from support import make_study, snapshot

STUDIES = Path(__file__).parents[3] / "shared/faults/studies"
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not STUDIES.is_dir(), reason="../shared is not there"),
]


def reduced(name, root):
    study = STUDIES / name
    make_study(root, snapshot(study / "data/raw"), (study / "params.yaml").read_text())
    for stage in ("ingest", "steady", "radiation", "reduce"):
        run_stage(root, stage)
    points = pd.read_parquet(root / "data/processed/reduced.parquet").query("hottest")
    return points.assign(
        run=points.run.str.removesuffix(".csv"),
        pressure_torr=(points.pressure_pa / 133.322).round().astype(int),
    )


@pytest.mark.parametrize(
    "name",
    [
        *("supply-clock", "same-programme", "trained-wire"),
        *("sensing-current", "swapped-taps", "both-polarities"),
    ],
)
def test_each_hottest_step_gives_its_true_nu(tmp_path, name):
    truth = pd.read_csv(STUDIES / name / "truth.csv", index_col=0).nu
    nu = reduced(name, tmp_path).set_index(truth.index.name).nu
    assert len(nu) == len(truth)
    assert nu[truth.index].tolist() == approx(truth.tolist(), rel=0.015)


def test_a_wandering_gauge_gives_four_runs(tmp_path):
    assert reduced("wandering-gauge", tmp_path).wire_k.tolist() == approx([373.15] * 3)
    assert len(pd.read_parquet(tmp_path / "data/processed/runs.parquet")) == 4
