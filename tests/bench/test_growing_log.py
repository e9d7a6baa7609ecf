"""A recording loses no scan when another program changes its file."""

import os

import pytest

from smawire.bench.recording import GrowingLog

pytestmark = pytest.mark.skipif(os.name == "nt", reason="there, an open file cannot be replaced")


def replace_by_earlier_copy(path):
    """Do what `dvc exp run` does."""
    path.unlink()
    path.write_text("1\n")


def replace_by_same_copy(path):
    content = path.read_bytes()
    path.unlink()
    path.write_bytes(content)


def delete_with_its_folder(path):
    path.unlink()
    path.parent.rmdir()


def cut_short(path):
    path.write_text("1\n")


def recorded(path, disturb, later_lines):
    """Write two lines, disturb the file, write the later lines, and return the warnings."""
    warnings = []
    log = GrowingLog(path, warnings.append)
    log.append(["1", "2"])
    disturb(path)
    for line in later_lines:
        log.append([line])
    log.close()
    return warnings


@pytest.mark.parametrize("later_lines", [["3"], ["3", "4", "5"]])
@pytest.mark.parametrize(
    "disturb", [replace_by_earlier_copy, replace_by_same_copy, delete_with_its_folder, cut_short]
)
def test_every_line_is_kept_and_the_user_is_told_once(tmp_path, disturb, later_lines):
    path = tmp_path / "100MPa/log.csv"
    warnings = recorded(path, disturb, later_lines)
    assert path.read_text().split() == ["1", "2", *later_lines]
    assert list(path.parent.iterdir()) == [path]
    assert len(warnings) == 1


def test_a_file_that_is_replaced_after_the_last_scan_is_restored(tmp_path):
    recorded(tmp_path / "log.csv", replace_by_earlier_copy, [])
    assert (tmp_path / "log.csv").read_text() == "1\n2\n"


def test_the_log_is_restored_at_the_next_scan_and_not_only_at_the_end(tmp_path):
    log = GrowingLog(tmp_path / "log.csv", print)
    log.append(["1", "2"])
    replace_by_earlier_copy(log.path)
    log.append(["3"])
    assert log.path.read_text() == "1\n2\n3\n"
    log.close()


def test_another_log_that_took_the_name_is_kept_too(tmp_path):
    def replace_by_another_log(path):
        path.unlink()
        path.write_text("a colleague's\n")

    (warning,) = recorded(tmp_path / "log.csv", replace_by_another_log, ["3"])
    assert (tmp_path / "log.csv").read_text() == "a colleague's\n"
    assert (tmp_path / "log (2).csv").read_text() == "1\n2\n3\n"
    assert "log (2).csv" in warning


def test_an_undisturbed_recording_gives_no_warning(tmp_path):
    assert recorded(tmp_path / "log.csv", lambda path: None, ["3"]) == []
