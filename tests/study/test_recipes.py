"""Every recipe of docs/sharing.md, and each row of its tables, with the real git and DVC."""

import os
import re
import shutil
import threading

import pytest
from colleagues import (
    ANNS_LOG,
    BOBS_LOG,
    FIRST_LOGS,
    SETTINGS,
    Colleague,
    CommandFailed,
    copy_three_files,
    git,
    needs_git,
    recipe,
    start_study,
    two_with_git,
    two_without_git,
    way_back,
    with_logs,
)

from smawire import InputError
from smawire.bench.recording import GrowingLog
from smawire.study.new import init_study, simulate_study
from support import make_study

pytestmark = [
    pytest.mark.slow,
    needs_git,
    pytest.mark.filterwarnings("ignore::DeprecationWarning:dvc"),
]

TAKE_IN = "Take in a colleague's logs with git"
A_FIRST_LOG = min(FIRST_LOGS)


@pytest.fixture
def ann(tmp_path):
    """She works alone, without git."""
    return start_study(tmp_path / "ann", tmp_path / "backup")


@pytest.fixture
def pair(tmp_path):
    """Ann has shared a new log through git, and Bob has not taken it in."""
    ann, bob = two_with_git(tmp_path)
    ann.add(ANNS_LOG)
    ann.share()
    return ann, bob


def test_the_routine_brings_a_colleagues_log_and_gives_no_warning(pair):
    _, bob = pair
    printed = bob.run(*recipe(TAKE_IN))
    assert bob.logs() == with_logs(ANNS_LOG)
    assert "data/raw lacks" not in printed and "do not exist" not in printed


@pytest.mark.parametrize("subfolder", ["", "chapter 3/wire"])
def test_when_both_have_added_logs_both_end_with_all_of_them(tmp_path, subfolder):
    ann, bob = two_with_git(tmp_path, subfolder)
    ann.add(ANNS_LOG)
    ann.share()
    bob.add(BOBS_LOG)
    bob.back_up()
    bob.commit()
    with pytest.raises(CommandFailed, match="CONFLICT"):
        bob.run(*recipe(TAKE_IN))
    bob.paste(bob.run(*recipe(TAKE_IN, 1)))
    bob.share()
    ann.run(*recipe(TAKE_IN))
    assert ann.logs() == bob.logs() == with_logs(ANNS_LOG, BOBS_LOG)


def test_without_git_a_colleagues_list_brings_their_log_and_their_run_sheet(tmp_path):
    ann, bob = two_without_git(tmp_path)
    anns_sheet = f"file,exclude\n{ANNS_LOG},yes\n".encode()
    bobs_sheet = f"file,exclude\n{BOBS_LOG},yes\n".encode()
    for colleague, log, sheet in ((ann, ANNS_LOG, anns_sheet), (bob, BOBS_LOG, bobs_sheet)):
        colleague.add(log)
        colleague.add("runs.csv", sheet)
        colleague.back_up()
    shutil.copy(ann.root / "reports/logs.csv", bob.root / "reports/logs.csv")
    bob.paste(bob.run(*recipe("Take in a colleague's logs without git")))
    assert bob.logs() == with_logs(ANNS_LOG, BOBS_LOG) | {"runs.csv": bobs_sheet}
    assert (tmp_path / "other-versions/runs.csv").read_bytes() == anns_sheet


def test_logs_that_git_held_reach_a_colleague_through_the_backup(tmp_path):
    ann = Colleague(make_study(tmp_path / "ann", FIRST_LOGS, SETTINGS), tmp_path / "backup")
    ann.run(*recipe("Start a backup", 1))
    git(tmp_path, "clone", "ann", "bob")
    ann.run(*recipe("A study whose logs are already in git"), *recipe("Start a backup"))
    ann.commit()
    bob = Colleague(tmp_path / "bob", ann.backup)
    bob.run(*recipe(TAKE_IN))
    assert ann.logs() == bob.logs() == FIRST_LOGS


# When a log has gone


def test_a_deleted_log_that_is_still_listed_comes_back_with_dvc_pull(ann):
    ann.delete(A_FIRST_LOG)
    warning = ann.run("smawire run")
    assert A_FIRST_LOG in warning and "run `dvc pull`" in warning
    ann.run("dvc pull")
    assert ann.logs() == FIRST_LOGS


def test_a_deleted_log_is_named_until_dvc_repro_has_taken_it_off_the_list(ann):
    ann.delete(A_FIRST_LOG)
    commands = ["smawire run", "smawire run", "dvc repro", "smawire run"]
    is_named = [A_FIRST_LOG in ann.run(command) for command in commands]
    assert is_named == [True, True, True, False]


@pytest.mark.parametrize("lost", [".dvc/cache", "../backup"])
def test_a_deleted_log_comes_back_from_the_cache_or_from_the_backup(ann, lost):
    name = "Zoë's $HOME & co/0MPa_300torr_0deg.csv"
    ann.add(name, FIRST_LOGS[A_FIRST_LOG] + b"\n")
    ann.back_up()
    before = ann.logs()
    ann.delete(name)
    (ann.root / lost).rename(ann.root.parent / "out of reach")
    ann.paste(ann.run("dvc repro"))
    assert ann.logs() == before


def test_a_log_that_a_checkout_has_shortened_is_named(ann):
    shutil.copy(ann.root / "data/raw.dvc", ann.root / "earlier")
    longer = FIRST_LOGS[A_FIRST_LOG] + b"\n"
    ann.add(A_FIRST_LOG, longer)
    ann.back_up()
    shutil.copy(ann.root / "earlier", ann.root / "data/raw.dvc")
    ann.paste(ann.run("dvc checkout", "dvc repro"))
    assert (ann.root.parent / "other-versions" / A_FIRST_LOG).read_bytes() == longer


def test_an_earlier_list_gives_a_missed_warning_again(pair):
    ann, _ = pair
    ann.delete(ANNS_LOG)
    ann.share()
    commands = [line.replace("COMMIT", "HEAD~1") for line in recipe("When a log has gone")]
    ann.paste(ann.run(*commands))
    assert ann.logs() == with_logs(ANNS_LOG)


# If you forgot a step


def test_a_log_that_a_push_would_leave_out_is_named_beside_a_run_sheet_and_notes(ann):
    ann.add("runs.csv", b"file,exclude\n")
    ann.add("notes.txt", b"The wire is new.\n")
    ann.add("rig.jpg", b"a picture")
    ann.back_up()
    ann.add(ANNS_LOG)
    assert f"`dvc push` would leave them out: {ANNS_LOG}." in ann.run("smawire run")


def test_files_that_are_backed_up_but_are_not_logs_give_no_warning(ann):
    for name in ("readme.txt", "notes.txt", "rig.jpg", "__MACOSX/._a.csv", "e\u0301te\u0301.txt"):
        ann.add(name, f"This is {name}.\n".encode())
    ann.back_up()
    assert ann.run("smawire run") == ""


def test_dvc_pull_refuses_to_delete_a_log_that_was_never_listed(ann):
    ann.add(ANNS_LOG)
    with pytest.raises(CommandFailed, match="unsaved files"):
        ann.run("dvc pull")
    assert ann.logs() == with_logs(ANNS_LOG)


def test_git_pull_without_dvc_pull_names_the_colleagues_log(pair):
    _, bob = pair
    bob.add(BOBS_LOG)
    bob.paste(bob.run("git pull", "dvc repro"))
    assert bob.logs() == with_logs(ANNS_LOG, BOBS_LOG)


def test_a_log_that_a_colleague_dropped_by_mistake_is_named_to_its_owner(pair):
    ann, bob = pair
    bob.run("git pull")
    bob.share()  # he has not read the warning
    ann.paste(ann.run(*recipe(TAKE_IN)))
    assert ann.logs() == with_logs(ANNS_LOG)


def test_a_log_that_a_colleague_renamed_is_named_if_it_was_not_pulled(tmp_path):
    ann, bob = two_with_git(tmp_path)
    (ann.root / "data/raw" / A_FIRST_LOG).rename(ann.root / "data/raw/0MPa/100torr_30deg.csv")
    ann.share()
    assert "another version of 0MPa/100torr_30deg.csv" in bob.run("git pull", "dvc repro")


@pytest.mark.parametrize("is_pushed", [True, False])
def test_a_log_that_a_colleague_added_without_making_results_is_noticed(tmp_path, is_pushed):
    ann, bob = two_with_git(tmp_path)
    ann.add(ANNS_LOG)
    ann.run("dvc add data/raw", *recipe("After each new log", 1))
    if is_pushed:
        ann.run("dvc push")
        bob.paste(bob.run("git pull", "dvc repro"))
    else:
        assert "has not fetched their logs" in bob.run("git pull", "dvc repro")
        ann.run("dvc push")
        bob.run(*way_back("`dvc pull` after `git pull`"))
    assert bob.logs() == with_logs(ANNS_LOG)


@pytest.mark.parametrize("has_sample", [False, True])
def test_a_restored_study_is_told_to_pull_and_the_sample_never_replaces_its_logs(
    ann, tmp_path, has_sample
):
    bob = copy_three_files(ann, tmp_path / "bob")
    if has_sample:
        bob.add(f"simulated/{A_FIRST_LOG}", FIRST_LOGS[A_FIRST_LOG])
    init_study(bob.root)
    with pytest.raises(InputError, match="Run `dvc pull`"):
        bob.run("smawire run")
    with pytest.raises(InputError, match="Run `dvc pull`"):
        simulate_study(bob.root)
    assert (bob.root / "data/raw.dvc").read_bytes() == (ann.root / "data/raw.dvc").read_bytes()


def test_a_clone_whose_list_was_emptied_is_told_how_to_put_it_back(pair, tmp_path):
    git(tmp_path, "clone", "server.git", "carl")
    carl = Colleague(tmp_path / "carl", tmp_path / "backup")
    with pytest.raises(CommandFailed, match="missing data 'source'"):
        carl.run("dvc repro")
    (carl.root / "data/raw").mkdir()
    with pytest.raises(InputError, match=r"`git checkout HEAD -- data/raw.dvc`.*`dvc pull`"):
        carl.run("dvc repro")
    carl.run("git checkout HEAD -- data/raw.dvc", "dvc pull")
    assert carl.logs() == with_logs(ANNS_LOG)


# DVC commands that can delete logs


@pytest.mark.parametrize("command", ["dvc pull", "dvc checkout"])
def test_the_way_back_after_a_colleagues_list_has_replaced_ones_own(tmp_path, command):
    ann, bob = two_without_git(tmp_path)
    ann.add(ANNS_LOG)
    ann.back_up()
    shutil.copy(bob.root / "data/raw.dvc", ann.root / "data/raw.dvc")
    ann.run(command)
    assert ann.logs() == FIRST_LOGS
    ann.paste(ann.run(*way_back("`dvc pull`, `dvc checkout`")))
    assert ann.logs() == with_logs(ANNS_LOG)


def test_a_forced_pull_deletes_a_log_that_was_never_listed_and_that_is_said(ann):
    ann.add(ANNS_LOG)
    warning = ann.run("smawire run", "dvc pull --force", "smawire run")
    assert ann.logs() == FIRST_LOGS
    assert f"lacks 1 file that this study had: {ANNS_LOG}" in warning


def test_the_ways_back_after_a_pull_that_came_before_the_colleagues_push(tmp_path):
    ann, bob = two_with_git(tmp_path)
    ann.add(ANNS_LOG)
    ann.run("dvc repro", *recipe("After each new log", 1))
    assert "do not exist" in bob.run(*recipe(TAKE_IN)[:2])
    with pytest.raises(CommandFailed):
        bob.run("dvc pull")
    assert bob.logs() == {}

    commands = way_back("`dvc pull` before")
    bob.run(*commands[:2])
    assert bob.logs() == FIRST_LOGS
    ann.run("dvc push")
    bob.run(*commands[2:])
    assert bob.logs() == with_logs(ANNS_LOG)


def test_the_way_back_after_dvc_exp_apply(tmp_path):
    ann, _ = two_with_git(tmp_path)
    ann.run("git config user.name test", "git config user.email test@example.invalid")
    (ann.root / "params.yaml").write_text(SETTINGS + "shunt_ohm: 0.051\n")
    ann.run("dvc exp save --name earlier")
    ann.add(ANNS_LOG)
    ann.run("dvc repro", "dvc exp apply earlier")
    assert ann.logs() == FIRST_LOGS
    ann.paste(ann.run(*way_back("`dvc exp apply`")))
    assert ann.logs() == with_logs(ANNS_LOG)


@pytest.mark.skipif(os.name == "nt", reason="there, an open file cannot be replaced")
def test_a_recording_loses_nothing_to_dvc_exp_run(tmp_path):
    ann, _ = two_with_git(tmp_path)
    ann.run("git config user.name test", "git config user.email test@example.invalid")
    warnings = []
    lines = []
    log = GrowingLog(ann.root / "data/raw/growing.csv", warnings.append)
    is_finished = threading.Event()

    def record():
        while not is_finished.wait(0.002):
            lines.append(str(len(lines)))
            log.append(lines[-1:])

    recorder = threading.Thread(target=record)
    recorder.start()
    try:
        ann.run("dvc exp run")
    finally:
        is_finished.set()
        recorder.join()
    log.close()
    assert log.path.read_text().split() == lines
    assert warnings  # or DVC left the file alone, and this test shows nothing


def test_when_a_failed_checkout_has_deleted_every_log_the_error_brings_them_back(ann):
    """An experiment that ran while a log was growing lists checksums that were never stored."""
    pointer = ann.root / "data/raw.dvc"
    pointer.write_text(re.sub("[0-9a-f]{32}", "f" * 32, pointer.read_text()))
    shared_list = ann.root / "reports/logs.csv"
    shared_list.write_text(re.sub("[0-9a-f]{32}", "f" * 32, shared_list.read_text(), count=1))
    shutil.rmtree(ann.root / "data/raw")
    with pytest.raises(InputError) as refusal:
        ann.run("smawire run")
    ann.paste(*refusal.value.__notes__)
    assert ann.logs() == FIRST_LOGS


def test_the_way_back_after_dvc_gc_has_cleaned_the_backup(pair):
    ann, bob = pair
    bob.run("dvc gc -w -c --force")
    assert "do not exist" in bob.run(*recipe(TAKE_IN)[:2])
    ann.run(*way_back("`dvc gc -w`"))
    bob.run(*recipe(TAKE_IN))
    assert bob.logs() == with_logs(ANNS_LOG)


def test_the_way_back_after_dvc_remove(pair):
    ann, _ = pair
    ann.run("dvc remove --outs data/raw.dvc")
    assert ann.logs() == {}
    ann.run(*way_back("`dvc remove"), "dvc repro")
    assert ann.logs() == with_logs(ANNS_LOG)
    assert "data/raw/" not in ann.run("git add --all --dry-run")
