"""Which files count as runs."""

import io

import pytest

import smawire
from linear_wire import RUN, STAIRS, as_csv, examined, log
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


@pytest.mark.slow
def test_repeats_count_copies_count_once_and_the_sheet_overrides_and_excludes(tmp_path):
    logs = small_logs() | {
        "100MPa/700torr_0deg - Copy.csv": small_logs()[ONE],
        "100MPa/700torr_0deg_b.csv": small_logs()[ONE].replace(b"\n", b"\r\n"),
        "unnamed.csv": small_logs()[ONE] + b"\n",
        "broken.csv": b"\x00\x01\x02",
        "runs.csv": b"file,load_mpa,angle_deg,pressure_torr,ambient_c,exclude\n"
        b"unnamed.csv,100,0,700,,\nbroken.csv,,,,,yes\n0MPa/5torr_45deg.csv,,,,,TRUE\n",
        **dict.fromkeys(
            [
                "~$run.xlsx",
                ".DS_Store",
                "Thumbs.db",
                "README",
                "notes.csv",
                "5torr notes.txt",
                "700torr.jpg",
            ],
            b"junk",
        ),
    }
    study = analyse(make_study(tmp_path, logs))
    assert study.loads[100]["points"] == 14
    assert f"Copy.csv (a byte-identical copy of {ONE}" in study.warnings
    assert "The same readings twice in 2 files" in study.warnings
    assert "0MPa/5torr_45deg.csv (excluded in the run sheet)" in study.remarks
    assert study.diagnostics["coverage"]["loads"][1]["cells"][2] == ["done", "left out", "done"]


def test_a_workbook_beside_its_export_counts_once(tmp_path):
    book = io.BytesIO()
    as_frame().set_axis(["Time (s)", "101", "102", "103", "104"], axis=1).to_excel(
        book, index=False
    )
    logs = only(ONE) | {ONE.replace(".csv", ".xlsx"): book.getvalue()}
    study = analyse(make_study(tmp_path, logs, SET_EMISSIVITY))
    assert study.points.hottest.sum() == 1 and "saved twice" in study.warnings


@pytest.mark.slow
def test_the_sample_is_ignored_once_there_is_other_data(tmp_path):
    logs = {f"simulated/{name}": data for name, data in small_logs().items()}
    assert analyse(make_study(tmp_path, logs)).fits["data"] == "simulated"
    measured = small_logs()[ONE].partition(b"\n")[2]
    study = analyse(make_study(tmp_path, {ONE: measured}, SET_EMISSIVITY))
    assert (study.fits["data"], study.runs.run.tolist()) == ("measured", [ONE])
    assert study.diagnostics["sample_ignored"]


def test_a_name_may_start_with_a_decimal_point_and_the_ignored_sample_takes_no_row(tmp_path):
    files = {f"simulated/{name}": data for name, data in small_logs().items()}
    files |= {ONE: small_logs()[ONE], "runs.csv": b"file,exclude\n700torr_0deg.csv,yes\n"}
    files["100MPa/.1torr_0deg.csv"] = small_logs()["100MPa/0.1torr_0deg.csv"]
    study = analyse(make_study(tmp_path, files, SET_EMISSIVITY))
    assert study.diagnostics["left_out"] == {ONE: "excluded in the run sheet"}
    assert set(study.points.pressure_pa.round(2)) == {13.33}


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


def test_the_files_of_dvc_are_passed_over_in_silence(tmp_path):
    files = {f"{RUN}.csv": as_csv(log(STAIRS)), ".gitignore": "/x", f"{RUN}.csv.dvc": "outs:"}
    assert not examined(tmp_path, files).notes
