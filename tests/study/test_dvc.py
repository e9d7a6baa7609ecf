"""What DVC cannot see by itself."""

import json
import os

import pytest
from colleagues import git, needs_git
from pytest import approx

import smawire
from smawire import InputError
from smawire.settings.params import Params
from smawire.simulation.logs import write_logs
from smawire.study.dvc_blind_spots import watched_settings
from smawire.study.new import init_study
from smawire.study.runner import run_stage
from smawire.study.store import Study
from smawire.study.update import updating
from support import EQ_9, ONE, dvc, exact_table, make_study, only, repro, small_logs


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="a link needs an administrator")
def test_a_new_log_in_a_linked_folder_is_noticed(tmp_path):
    root = make_study(tmp_path / "study", only("^0MPa"), "figures: {dpi: 50}")
    init_study(root)
    write_logs(tmp_path / "share", only("100MPa/1e-7"))
    (root / "data/raw/share").symlink_to(tmp_path / "share")
    repro(root)
    write_logs(tmp_path / "share", {ONE: small_logs()[ONE]})
    repro(root)
    assert f"share/{ONE}" in (root / "reports/points.csv").read_text("utf-8")


@pytest.mark.parametrize(
    ("name", "content", "is_a_change"),
    [
        ("b.csv", b"1,2\n", True),
        ("a.csv", b"1,2\n3,4\n", True),
        ("runs.csv", b"a.csv,45\n", True),
        ("~$run.xlsx", b"the lock file of Excel", False),
        ("simulated/a.csv", b"1,2\n", False),
    ],
)
def test_the_mark_for_the_logs_changes_with_what_the_ingest_reads(
    tmp_path, name, content, is_a_change
):
    make_study(tmp_path, {"a.csv": b"1,2\n", "runs.csv": b"a.csv,30\n"})
    before = watched_settings(tmp_path, Params())["logs"]
    write_logs(tmp_path / "data/raw", {name: content})
    assert (watched_settings(tmp_path, Params())["logs"] != before) == is_a_change


def test_the_mark_for_the_logs_follows_the_sample_beside_a_run_sheet(tmp_path):
    make_study(tmp_path, {"simulated/a.csv": b"1,2\n", "runs.csv": b"a.csv,30\n"})
    before = watched_settings(tmp_path, Params())["logs"]
    write_logs(tmp_path / "data/raw", {"simulated/b.csv": b"1,2\n"})
    assert watched_settings(tmp_path, Params())["logs"] != before


def test_an_experiment_on_a_copy_without_the_logs_is_refused(tmp_path):
    make_study(tmp_path, small_logs())
    copy = make_study(tmp_path / ".dvc/tmp/exps/standalone/tmp1", only("^0MPa"))
    with pytest.raises(InputError, match=r"lacks 100MPa/.*dvc add data/raw"):
        run_stage(copy, "ingest")


def test_an_experiment_on_a_copy_without_the_sample_is_run(tmp_path):
    make_study(tmp_path, only("1e-7") | {"simulated/kept out of git.csv": b""})
    copy = make_study(tmp_path / ".dvc/tmp/exps/standalone/tmp1", only("1e-7"))
    run_stage(copy, "ingest")
    assert (copy / "data/processed/runs.parquet").exists()


@pytest.mark.parametrize(
    ("new", "is_kept"), [({"a": 1 + 1e-11}, True), ({"a": 1 + 1e-4}, False), ({"b": 1.0}, False)]
)
def test_a_result_that_differs_only_in_its_last_digits_keeps_its_file(tmp_path, new, is_kept):
    (tmp_path / "reports").mkdir()
    (tmp_path / "reports/fits.json").write_text('{"a": 1.0}')
    with updating(tmp_path) as update:
        Study(update, Params()).save("reports/fits.json", new)
    assert ((tmp_path / "reports/fits.json").read_text() == '{"a": 1.0}') == is_kept


@pytest.mark.slow
@needs_git
def test_dvc_plots_draw_nu_against_ra_now_and_at_the_last_commit(tmp_path):
    """Eq. 9 gives Nu = 0.926 at 700 torr. Half the gauge length makes Nu twice as large."""

    def run_with(gauge_mm):
        settings = f"radiation: {{emissivity: 0}}\nwire: {{gauge_length_mm: {gauge_mm}}}\n"
        make_study(tmp_path, exact_table({0: vars(EQ_9)}), settings + "figures: {dpi: 50}")
        smawire.run(tmp_path)

    git(tmp_path, "init")
    run_with(450)
    init_study(tmp_path)
    git(tmp_path, "add", ".")
    git(tmp_path, "commit", "-m", "first")
    run_with(225)
    for command, expected in (("show", {"workspace": 2}), ("diff", {"workspace": 2, "HEAD": 1})):
        (plot,) = json.loads(dvc(tmp_path, "plots", command, "--json"))["data"].values()
        spec = plot[0]["content"]
        assert [spec["encoding"][axis]["field"] for axis in "xy"] == ["ra", "nu"]
        rows = spec["data"]["values"]
        for revision, factor in expected.items():
            highest = max(float(row["nu"]) for row in rows if row["rev"] == revision)
            assert highest == approx(0.926 * factor, rel=0.004)
