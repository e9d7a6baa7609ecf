"""What DVC cannot see by itself."""

import json
import os
import shutil
import subprocess

import pytest
from pytest import approx

import smawire
from smawire import InputError
from smawire.model.documents import differs_only_by_rounding
from smawire.simulation.logs import write_logs
from smawire.study.new import init_study
from smawire.study.runner import run_stage
from support import EQ_9, ONE, analyse, dvc, exact_table, make_study, only, repro, small_logs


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
    make_study(tmp_path, small_logs() | {"simulated/kept out of git.csv": b""})
    copy = make_study(tmp_path / ".dvc/tmp/exps/standalone/tmp1", only("^0MPa"))
    with pytest.raises(InputError, match=r"lacks 100MPa/.*dvc add data/raw"):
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


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("git"), reason="git is not on PATH")
def test_dvc_plots_draw_nu_against_ra_now_and_at_the_last_commit(tmp_path):
    def git(*words):
        author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        subprocess.run(["git", *author, *words], cwd=tmp_path, check=True, capture_output=True)

    def run_with(gauge_mm):
        settings = f"radiation: {{emissivity: 0}}\nwire: {{gauge_length_mm: {gauge_mm}}}\n"
        make_study(tmp_path, exact_table({0: vars(EQ_9)}), settings + "figures: {dpi: 50}")
        smawire.run(tmp_path)

    git("init")
    run_with(450)
    init_study(tmp_path)
    git("add", ".")
    git("commit", "-m", "first")
    run_with(225)
    for command, expected in (("show", {"workspace": 2}), ("diff", {"workspace": 2, "HEAD": 1})):
        (plot,) = json.loads(dvc(tmp_path, "plots", command, "--json"))["data"].values()
        spec = plot[0]["content"]
        assert [spec["encoding"][axis]["field"] for axis in "xy"] == ["ra", "nu"]
        rows = spec["data"]["values"]
        highest = {r: max(float(row["nu"]) for row in rows if row["rev"] == r) for r in expected}
        assert highest == approx({r: 0.926 * times for r, times in expected.items()}, rel=0.004)
