"""Backing a study up and sharing it, by the commands of docs/sharing.md."""

import os
import shutil

import pytest
from colleagues import git, needs_git

import smawire
from smawire.simulation.logs import write_logs
from smawire.study.log_warnings import backup_warnings
from smawire.study.new import init_study
from smawire.study.runner import run_stage
from support import ONE, dvc, make_study, only, repro, small_logs, snapshot

OWN = only("^0MPa/.*_0deg|1e-7")
SETTINGS = "figures: {dpi: 51}\n"


def commit(root):
    git(root, "add", "--all")
    git(root, "commit", "-m", "logs")


def backed_up(folder):
    return {data for name, data in snapshot(folder).items() if not name.endswith(".dir")}


def tables(root):
    return {path.name: path.read_bytes() for path in root.glob("reports/table*")}


def on_disk(root):
    """What changes if a file is written again, or is replaced by a link."""
    stats = {path: path.lstat() for path in root.glob("data/raw/**/*.csv")}
    return {path: (s.st_ino, s.st_mtime_ns, s.st_mode, s.st_nlink) for path, s in stats.items()}


@pytest.fixture
def study(tmp_path):
    """As `smawire init` leaves it, but with a smaller sample."""
    sample = {f"simulated/{name}": data + b"\n" for name, data in OWN.items()}
    init_study(root := make_study(tmp_path / "study", sample, SETTINGS))
    return root


@pytest.mark.slow
@needs_git
def test_push_clone_pull_and_repro_give_a_colleague_the_same_tables(study, tmp_path):
    write_logs(study / "data/raw", OWN)
    repro(study)
    assert repro(study) == []
    dvc(study, "add", "data/raw")
    dvc(study, "remote", "add", "--default", "backup", str(tmp_path / "backup"))
    dvc(study, "push")
    git(study, "init")
    init_study(study)
    commit(study)
    assert backed_up(tmp_path / "backup") == set(OWN.values())

    write_logs(study / "data/raw", {ONE: small_logs()[ONE]})
    before = on_disk(study)
    with pytest.raises(AssertionError, match="unsaved files"):  # a pull by mistake
        dvc(study, "pull")
    repro(study)
    dvc(study, "push")
    commit(study)
    dvc(study, "pull")
    assert on_disk(study) == before
    assert backed_up(tmp_path / "backup") == {*OWN.values(), small_logs()[ONE]}
    assert "data/raw/" not in git(study, "log", "--name-only")

    git(tmp_path, "clone", "study", "clone")
    dvc(tmp_path / "clone", "pull")
    assert snapshot(tmp_path / "clone/data/raw") == OWN | {ONE: small_logs()[ONE]}
    shutil.rmtree(tmp_path / "clone/reports")
    repro(tmp_path / "clone")
    assert tables(tmp_path / "clone") == tables(study) != {}
    (study / "params.yaml").write_text("figures: {dpi: 52}")
    assert "figures.dpi" in dvc(study, "params", "diff")


@pytest.mark.slow
def test_without_git_and_with_a_backup_that_began_with_the_sample(study, tmp_path):
    dvc(study, "add", "data/raw")
    dvc(study, "remote", "add", "--default", "backup", str(tmp_path / "backup"))
    write_logs(study / "data/raw", OWN)
    repro(study)
    dvc(study, "push")
    assert backed_up(tmp_path / "backup") == set(OWN.values())

    (tmp_path / "copy/data").mkdir(parents=True)
    for name in ("params.yaml", "data/raw.dvc"):
        shutil.copy(study / name, tmp_path / "copy" / name)
    init_study(tmp_path / "copy")
    dvc(tmp_path / "copy", "remote", "add", "--default", "backup", str(tmp_path / "backup"))
    dvc(tmp_path / "copy", "pull")
    smawire.run(tmp_path / "copy")
    assert snapshot(tmp_path / "copy/data/raw") == OWN
    assert tables(tmp_path / "copy") == tables(study) != {}


def test_dvc_sees_the_sample_exactly_while_it_is_what_is_reduced(study):
    def is_hidden():
        run_stage(study, "settings")
        return "/data/raw/simulated" in (study / ".dvcignore").read_text().split()

    (study / "data/raw/rig.jpg").touch()
    assert not is_hidden()
    (study / "data/raw/mine.csv").touch()
    assert is_hidden()
    (study / "data/raw/mine.csv").unlink()
    assert not is_hidden()
    assert "Thumbs.db" in (study / ".dvcignore").read_text().split()


@needs_git
def test_a_study_that_joins_git_keeps_its_other_local_settings_and_its_sample_stays_out(study):
    config = study / ".dvc/config.local"
    config.write_text(config.read_text() + "    autostage = true\n")
    run_stage(study, "settings")
    assert "no_scm" in config.read_text()
    git(study, "init")
    run_stage(study, "settings")
    assert config.read_text().split() == ["[core]", "autostage", "=", "true"]
    assert "simulated" not in git(study, "add", "--all", "--dry-run")


@pytest.mark.skipif(os.name == "nt", reason="a link needs an administrator")
def test_a_linked_folder_that_a_backup_would_miss_is_named(study, tmp_path):
    (tmp_path / "share").mkdir()
    (study / "data/raw/bench").symlink_to(tmp_path / "share")
    assert backup_warnings(study, []) == []
    (study / "data/raw.dvc").touch()
    assert "data/raw/bench is a link" in backup_warnings(study, [])[0]


@needs_git
@pytest.mark.parametrize("subfolder", ["", "chapter 3"])
def test_git_keeps_a_logs_line_ends_whatever_gitattributes_was_there(tmp_path, subfolder):
    log = b"1,2\r\n3,4\r\n"
    root = make_study(tmp_path / subfolder, {"a.csv": log})
    (root / ".gitattributes").write_text("* text=auto\n*.csv text\n")
    git(tmp_path, "init")
    init_study(root)
    commit(root)
    assert git(root, "cat-file", "blob", "HEAD:./data/raw/a.csv").encode() == log
    assert (root / ".gitattributes").read_text() == "* text=auto\n*.csv text\n"
