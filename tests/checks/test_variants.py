"""The reduction again with other settings: what it is compared with, and what it depends on."""

import io

import pandas as pd
import pytest
from pytest import approx

from smawire.checks.variants import Variants
from smawire.model.paths import BUDGET
from smawire.study.runner import run_stage
from smawire.study.store import Study
from support import TRUTH, analyse, exact_table, make_study

SETTINGS = """
radiation: {emissivity: 0}
corrections: {leads: true}
fit: {leave_out: [outlier]}
"""


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    """A study whose horizontal run at 700 torr has 60 % too much power, and is left out."""
    logs = exact_table({0: TRUTH[0]}, torr=(700, 500, 300, 200, 100, 60, 30))
    table = pd.read_csv(io.BytesIO(logs["steady.csv"]))
    table.loc[0, "U (V)"] *= 1.6
    logs = {"steady.csv": table.to_csv(index=False).encode()}
    return make_study(tmp_path_factory.mktemp("outlier"), logs, SETTINGS)


@pytest.fixture(scope="module")
def study(root):
    run_stage(root, "settings")
    return analyse(root)


def test_the_benchmark_before_and_after_a_correction_has_the_same_points(study):
    horizontal = next(gap for gap in study.diagnostics["gaps"] if gap["angle_deg"] == 0)
    assert not study.points.used[study.points.nu.idxmax()]
    assert {horizontal[way]["points"] for way in ("own", "as_read", "corrected")} == {6}


def test_the_benchmark_moves_by_just_the_size_of_the_correction(study):
    horizontal = next(gap for gap in study.diagnostics["gaps"] if gap["angle_deg"] == 0)
    leads = next(bias for bias in study.diagnostics["biases"] if bias["flag"] == "leads")
    moved = horizontal["as_read"]["gap_percent"] - horizontal["own"]["gap_percent"]
    assert moved == approx(leads["typical_percent"], abs=1)


def test_a_variant_does_not_depend_on_which_was_asked_for_first(study, root):
    def new_variants():
        stored = Study.stored(root)
        params = stored.params.changed("corrections", leads=False)
        return Variants(
            stored.analysis(), stored.frame(BUDGET), stored.calibration(), params, False
        )

    asked_first = new_variants().corrected({"leads"})
    variants = new_variants()
    variants.switched("leads")  # the same correction, with no uncertainty worked out
    asked_second = variants.corrected({"leads"})
    assert asked_second.points.u_nu.tolist() == asked_first.points.u_nu.tolist()
