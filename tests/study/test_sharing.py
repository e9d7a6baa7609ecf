"""Backing a study up and sharing it, with the real stages. test_recipes.py has the other cases."""

import os
import shutil

import pytest
from colleagues import dvc_here, git, needs_git

from smawire.simulation.logs import write_logs
from smawire.study.log_warnings import backup_warnings
from smawire.study.new import init_study
from smawire.study.runner import run_stage
from smawire.study.sharing import keep_sample_out_of_backup
from support import ONE, dvc, make_study, only, repro, snapshot

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:dvc")

OWN = only("^0MPa/.*_0deg|1e-7")
SETTINGS = "figures: {dpi: 51}\n"


def commit(root):
    git(root, "add", "--all")
    git(root, "commit", "-m", "logs")


def backed_up(folder):
    """Return the contents of the files in a backup, without DVC's lists."""
    return {data for name, data in snapshot(folder).items() if not name.endswith(".dir")}


def tables(root):
    return {path.name: path.read_bytes() for path in root.glob("reports/table*")}


def on_disk(root):
    """Return, for each log, what changes if a file is written again, or is replaced by a link."""
    stats = {path: path.lstat() for path in root.glob("data/raw/**/*.csv")}
    return {path: (s.st_ino, s.st_mtime_ns, s.st_mode, s.st_nlink) for path, s in stats.items()}


def new_study(folder):
    """Return a study as `smawire init` leaves it, but with a smaller sample."""
    sample = {f"simulated/{name}": data + b"\n" for name, data in OWN.items()}
    root = make_study(folder / "study", sample, SETTINGS)
    init_study(root)
    return root


@pytest.fixture
def study(tmp_path):
    return new_study(tmp_path)


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    """A study in git with a backup, after the routine for one more log; and its files before."""
    folder = tmp_path_factory.mktemp("shared")
    root = new_study(folder)
    write_logs(root / "data/raw", OWN)
    repro(root)
    dvc_here(root, "add", "data/raw")
    dvc_here(root, "remote", "add", "--default", "backup", str(folder / "backup"))
    git(root, "init")
    init_study(root)
    write_logs(root / "data/raw", only(ONE))
    files_before = on_disk(root)
    repro(root)
    dvc_here(root, "push")
    commit(root)
    return root, files_before


@pytest.mark.slow
@needs_git
def test_the_backup_holds_every_log_and_not_the_sample(shared):
    root, _ = shared
    assert backed_up(root.parent / "backup") == set((OWN | only(ONE)).values())


@pytest.mark.slow
@needs_git
def test_git_holds_no_log(shared):
    root, _ = shared
    assert "data/raw/" not in git(root, "log", "--name-only")


@pytest.mark.slow
@needs_git
def test_the_routine_and_a_pull_leave_the_logs_untouched(shared):
    root, files_before = shared
    dvc_here(root, "pull")
    assert on_disk(root) == files_before


@pytest.mark.slow
@needs_git
def test_clone_pull_and_repro_give_a_colleague_the_same_tables(shared, tmp_path):
    root, _ = shared
    git(tmp_path, "clone", str(root), "clone")
    dvc_here(tmp_path / "clone", "pull")
    shutil.rmtree(tmp_path / "clone/reports")
    repro(tmp_path / "clone")
    assert tables(root) != {}
    assert tables(tmp_path / "clone") == tables(root)


@pytest.mark.slow
@needs_git
def test_dvc_params_diff_names_a_changed_setting(shared, tmp_path):
    root, _ = shared
    git(tmp_path, "clone", str(root), "clone")
    (tmp_path / "clone/params.yaml").write_text("figures: {dpi: 52}")
    assert "figures.dpi" in dvc(tmp_path / "clone", "params", "diff")


@pytest.mark.slow
def test_a_backup_that_began_with_the_sample_drops_it_for_the_first_logs(study, tmp_path):
    dvc_here(study, "add", "data/raw")
    dvc_here(study, "remote", "add", "--default", "backup", str(tmp_path / "backup"))
    write_logs(study / "data/raw", OWN)
    repro(study)
    dvc_here(study, "push")
    assert backed_up(tmp_path / "backup") == set(OWN.values())


@pytest.mark.slow
def test_hiding_the_sample_takes_no_missing_log_off_the_list(study):
    write_logs(study / "data/raw", OWN)
    dvc_here(study, "add", "data/raw")
    listed = (study / "data/raw.dvc").read_bytes()
    (study / "data/raw" / ONE.replace("100MPa", "0MPa")).unlink()
    keep_sample_out_of_backup(study, is_last_stage=True)
    assert (study / "data/raw.dvc").read_bytes() == listed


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
def test_dvc_is_told_when_a_study_joins_git_and_keeps_its_other_local_settings(study):
    config = study / ".dvc/config.local"
    config.write_text(config.read_text() + "    autostage = true\n")
    run_stage(study, "settings")
    assert "no_scm" in config.read_text()
    git(study, "init")
    run_stage(study, "settings")
    assert config.read_text().split() == ["[core]", "autostage", "=", "true"]


@needs_git
def test_the_sample_stays_out_of_git(study):
    git(study, "init")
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
