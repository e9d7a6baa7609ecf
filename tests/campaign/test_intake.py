"""Which files count as runs."""

import io

import pytest

import smawire
from linear_wire import RUN, STAIRS, as_csv, examined, log
from smawire.study.runner import run_stage
from support import (
    ONE,
    SET_EMISSIVITY,
    analyse,
    as_frame,
    make_study,
    only,
    small_logs,
    snapshot,
)

LOG = as_csv(log(STAIRS))


def test_of_a_log_and_its_copy_the_copy_is_left_out(tmp_path):
    study = examined(tmp_path, {f"{RUN} - Copy.csv": LOG, f"{RUN}.csv": LOG})
    assert study.left_out == [f"a byte-identical copy of {RUN}.csv, counted once"]


def test_a_copy_under_other_conditions_is_named_as_such(tmp_path):
    study = examined(tmp_path, {f"{RUN}.csv": LOG, "0MPa_700torr_15deg.csv": LOG})
    assert "its conditions differ" in study.left_out[0]


def test_the_same_readings_under_two_names_both_count_with_a_warning(tmp_path):
    study = examined(tmp_path, {f"{RUN}.csv": LOG, f"{RUN}_b.csv": LOG.replace("\n", "\r\n")})
    assert len(study.hottest) == 2
    assert study.kinds == {"same_readings"}


def test_the_run_sheet_gives_the_conditions_of_a_log_that_names_none(tmp_path):
    sheet = "file,load_mpa,angle_deg,pressure_pa\nunnamed.csv,100,15,700\n"
    (run,) = examined(tmp_path, {"unnamed.csv": LOG, "runs.csv": sheet}).runs
    assert (run.load_mpa, run.angle_deg, run.pressure_pa) == (100, 15, 700)


def test_an_excluded_file_need_not_be_readable(tmp_path):
    files = {f"{RUN}.csv": LOG, "broken.csv": "\0\1\2", "runs.csv": "file,exclude\nbroken,TRUE\n"}
    assert examined(tmp_path, files).left_out == ["excluded in the run sheet"]


@pytest.mark.parametrize("name", ["README", "notes.csv", "5torr notes.txt", "700torr.jpg"])
def test_notes_and_pictures_are_passed_over_with_a_word(tmp_path, name):
    study = examined(tmp_path, {f"{RUN}.csv": LOG, name: "junk"})
    assert [(file, finding.text) for file, finding in study.findings] == [(name, "passed over")]


@pytest.mark.parametrize(
    "name", ["~$run.xlsx", ".DS_Store", "Thumbs.db", ".gitignore", "a.csv.dvc"]
)
def test_the_files_of_excel_the_system_and_dvc_are_passed_over_in_silence(tmp_path, name):
    assert not examined(tmp_path, {f"{RUN}.csv": LOG, name: "junk"}).findings


@pytest.mark.slow
def test_an_excluded_run_is_reported_and_shown_in_the_grid(tmp_path):
    sheet = b"file,exclude\n0MPa/5torr_45deg.csv,yes\n"
    study = analyse(make_study(tmp_path, small_logs() | {"runs.csv": sheet}))
    assert "0MPa/5torr_45deg.csv (excluded in the run sheet)" in study.remarks
    assert study.diagnostics["coverage"]["loads"][1]["cells"][2] == ["done", "left out", "done"]


def test_a_workbook_beside_its_export_counts_once(tmp_path):
    book = io.BytesIO()
    as_frame().set_axis(["Time (s)", "101", "102", "103", "104"], axis=1).to_excel(
        book, index=False
    )
    logs = only(ONE) | {ONE.replace(".csv", ".xlsx"): book.getvalue()}
    study = analyse(make_study(tmp_path, logs, SET_EMISSIVITY))
    assert study.points.hottest.sum() == 1
    assert "saved twice" in study.warnings


def test_the_sample_counts_while_there_is_no_other_log(tmp_path):
    (run,) = examined(tmp_path, {f"simulated/{RUN}.csv": LOG, "notes.txt": "first day"}).runs
    assert run.simulated


def test_the_sample_is_ignored_once_there_is_another_log(tmp_path):
    (run,) = examined(tmp_path, {f"simulated/{RUN}.csv": LOG, f"{RUN}.csv": LOG}).runs
    assert run.run == f"{RUN}.csv"
    assert not run.simulated


def test_a_row_of_the_run_sheet_never_means_a_log_of_the_ignored_sample(tmp_path):
    files = {f"simulated/{RUN}.csv": LOG, f"monday/{RUN}.csv": LOG}
    study = examined(tmp_path, files | {"runs.csv": f"file,exclude\n{RUN}.csv,yes\n"})
    assert study.left_out == ["excluded in the run sheet"]


def test_a_name_that_starts_with_a_decimal_point_is_not_hidden(tmp_path):
    (run,) = examined(tmp_path, {"0MPa/.1torr_0deg.csv": LOG}).runs
    assert run.pressure_pa == pytest.approx(13.33, abs=0.01)


@pytest.mark.slow
def test_all_problems_come_at_once_and_earlier_results_stay(tmp_path):
    smawire.run(make_study(tmp_path, params="figures: {dpi: 50}"))
    for path in tmp_path.glob("data/raw/*/1e-7*"):
        path.unlink()
    bad = {
        "100MPa/1torr_0deg.csv": bytes(range(256)),
        "mystery.csv": small_logs()[ONE] + b"\n",
        "100MPa/2torr_0deg.csv": small_logs()[ONE].replace(b"Chn 103", b"Chn 113"),
    }
    before = snapshot(make_study(tmp_path, bad, "shunt_ohms: 1"))
    with pytest.raises(smawire.InputError) as caught:
        smawire.run(tmp_path)
    expected = [
        "params.yaml, line 1: unknown setting shunt_ohms; did you mean shunt_ohm?",
        "data/raw/mystery.csv: no load or angle or pressure",
        "data/raw/100MPa/1torr_0deg.csv, line 1: this is neither text",
        "data/raw/100MPa/2torr_0deg.csv: no channel 103 (channels.wire_temperature)",
        "no vacuum run",
    ]
    for problem, part in zip(caught.value.problems, expected, strict=True):
        assert part in problem
    assert snapshot(tmp_path) == before


def test_advice_names_the_run_sheet_that_the_study_has(tmp_path):
    files = {"runs.tsv": "file\texclude\n", "x.csv": as_csv(log(STAIRS)), "22_5deg.csv": "1\n"}
    with pytest.raises(smawire.InputError) as caught:
        examined(tmp_path, files)
    assert [problem.endswith("runs.tsv") for problem in caught.value.problems] == [True, True]


def problems_with_no_emissivity_set(root, names):
    make_study(root, {name: small_logs()[ONE] + b"\n" * len(name) for name in names})
    with pytest.raises(smawire.InputError) as caught:
        run_stage(root, "ingest")
    return str(caught.value)


def test_no_vacuum_run_is_asked_for_while_no_logs_pressure_is_known(tmp_path):
    assert "vacuum" not in problems_with_no_emissivity_set(tmp_path, ["a.csv", "bb.csv"])


def test_a_log_whose_pressure_is_not_known_may_be_the_missing_vacuum_run(tmp_path):
    problems = problems_with_no_emissivity_set(tmp_path, ["a.csv", ONE])
    assert "no vacuum run" in problems
    assert "whose pressure is not known yet: a.csv" in problems
