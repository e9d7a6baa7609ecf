"""What DVC cannot see by itself."""

import json
import os

import pytest

from smawire import InputError
from smawire.simulation.logs import write_logs
from smawire.study.documents import differs_only_by_rounding
from smawire.study.new import init_study
from smawire.study.runner import run_stage
from support import ONE, analyse, make_study, only, repro, small_logs


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="a link needs an administrator")
def test_a_log_in_a_linked_folder_is_noticed_and_excels_lock_file_is_not(tmp_path):
    root, bench = make_study(tmp_path / "study", only("^0MPa"), "figures: {dpi: 50}"), tmp_path
    init_study(root)
    write_logs(bench / "share", only("100MPa/1e-7"))
    (root / "data/raw/share").symlink_to(bench / "share")
    repro(root)
    (root / "data/raw/~$run.xlsx").write_text("locked")
    assert "ingest" not in repro(root)
    write_logs(bench / "share", {ONE: small_logs()[ONE]})
    repro(root)
    assert f"share/{ONE}" in (root / "reports/points.csv").read_text("utf-8")


def test_an_experiment_on_a_copy_without_the_logs_is_refused(tmp_path):
    make_study(tmp_path, small_logs())
    copy = make_study(tmp_path / ".dvc/tmp/exps/standalone/tmp1", only("^0MPa"))
    with pytest.raises(InputError, match=r"lacks 100MPa/.*git add data/raw"):
        run_stage(copy, "ingest")
    run_stage(make_study(copy), "ingest")


def test_results_that_differ_in_their_last_digits_leave_the_files_as_they_are(tmp_path):
    fits = analyse(make_study(tmp_path)).fits
    for factor, is_kept in ((1 + 1e-11, True), (1 + 1e-4, False)):
        fits["loads"][0]["emissivity"] *= factor
        (tmp_path / "reports/fits.json").write_text(text := json.dumps(fits))
        run_stage(tmp_path, "fit")
        assert ((tmp_path / "reports/fits.json").read_text() == text) == is_kept
    assert not differs_only_by_rounding({"a": 1.0}, {"b": 1.0})
