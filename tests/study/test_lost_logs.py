"""A study names each log that has gone. test_recipes.py has the cases that need a backup."""

import shutil

import pytest
from colleagues import ANNS_LOG, FIRST_LOGS, SETTINGS, read_and_account, with_logs

import smawire
from smawire.study.log_lists import shared_list
from smawire.study.runner import run_stage
from support import cli, make_study, only

ONE_LOG = "0MPa/5torr_0deg.csv"


@pytest.fixture
def raw(tmp_path):
    """data/raw of a study whose last results used three logs and a run sheet."""
    files = FIRST_LOGS | {"runs.csv": b"file,exclude\n", "notes.txt": b"The wire is new.\n"}
    assert read_and_account(make_study(tmp_path, files, SETTINGS)) == []
    return tmp_path / "data/raw"


def warnings_of(raw):
    return "\n".join(read_and_account(raw.parents[1]))


def test_the_list_of_logs_has_the_checksum_that_dvc_uses(tmp_path):
    """The checksum is what the program md5sum gives for the sheet."""
    read_and_account(make_study(tmp_path, FIRST_LOGS | {"runs.csv": b"file,exclude\n"}, SETTINGS))
    lines = (tmp_path / "reports/logs.csv").read_text().splitlines()
    assert lines[0] == "file,md5"
    assert lines[-1] == "data/raw/runs.csv,b27acd9c5fa97c315c94f59854f9128a"
    assert len(lines) == 5


@pytest.mark.parametrize("name", [ONE_LOG, "runs.csv"])
def test_a_deleted_log_or_run_sheet_is_named_once(raw, name):
    (raw / name).unlink()
    assert f"lacks 1 file that this study had: {name}." in warnings_of(raw)
    assert warnings_of(raw) == ""


def test_every_deleted_log_is_named(tmp_path):
    logs = only("^0MPa")
    read_and_account(make_study(tmp_path, logs | only(ANNS_LOG), SETTINGS))
    shutil.rmtree(tmp_path / "data/raw/0MPa")
    (warning,) = read_and_account(tmp_path)
    assert [name for name in logs if name not in warning] == []


def test_a_log_that_was_moved_and_renamed_has_not_gone(raw):
    (raw / ONE_LOG).rename(raw / "0MPa_5torr_30deg.csv")
    assert warnings_of(raw) == ""


def test_another_log_of_the_same_size_does_not_hide_one_that_has_gone(raw):
    (raw / "0MPa_5torr_30deg.csv").write_bytes(FIRST_LOGS[ONE_LOG].replace(b"7", b"8", 1))
    (raw / ONE_LOG).unlink()
    assert ONE_LOG in warnings_of(raw)


def test_deleted_notes_are_not_called_a_log(raw):
    (raw / "notes.txt").unlink()
    assert warnings_of(raw) == ""


def test_the_sample_is_not_named_once_the_study_has_logs(tmp_path):
    sample = {f"simulated/{name}": data + b"\n" for name, data in FIRST_LOGS.items()}
    read_and_account(make_study(tmp_path, sample, SETTINGS))
    shutil.rmtree(tmp_path / "data/raw/simulated")
    assert read_and_account(make_study(tmp_path, with_logs(), SETTINGS)) == []


@pytest.mark.parametrize("lost", ["data/processed", "reports"])
def test_either_list_is_enough(raw, lost):
    shutil.rmtree(raw.parents[1] / lost)
    (raw / ONE_LOG).unlink()
    assert ONE_LOG in warnings_of(raw)


def test_a_log_is_still_named_if_the_run_that_missed_it_did_not_finish(raw):
    (raw.parents[1] / "reports/logs.csv").unlink()
    (raw / ONE_LOG).unlink()
    run_stage(raw.parents[1], "ingest")
    assert ONE_LOG in warnings_of(raw)


def test_a_list_with_a_conflict_gives_both_versions_and_nothing_outside_the_study(tmp_path):
    md5 = "0" * 32
    lines = ["file,md5", "<<<<<<< HEAD", f"data/raw/a.csv,{md5}", "======="]
    lines += [f'"data/raw/b,c.csv",{md5}', ">>>>>>> main", f"data/raw/../../d.csv,{md5}"]
    (tmp_path / "reports").mkdir()
    (tmp_path / "reports/logs.csv").write_bytes("\r\n".join(lines).encode("utf-8-sig"))
    assert [log.name for log in shared_list(tmp_path)] == ["a.csv", "b,c.csv"]


@pytest.mark.slow
def test_a_run_that_fails_for_lack_of_a_log_names_it(tmp_path):
    vacuum_run = "0MPa/1e-7torr_0deg.csv"
    read_and_account(make_study(tmp_path, with_logs(vacuum_run)))
    (tmp_path / "data/raw" / vacuum_run).unlink()
    done = cli("run", tmp_path, "--workers", 1)
    assert done.returncode == 1
    assert f"warning: data/raw lacks 1 file that this study had: {vacuum_run}" in done.stderr


@pytest.mark.slow
def test_a_program_finds_the_warning_among_the_results(raw):
    (raw / ONE_LOG).unlink()
    assert ONE_LOG in smawire.run(raw.parents[1]).warnings[-1]
