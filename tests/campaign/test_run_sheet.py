"""Conditions from the run sheet."""

import io

import openpyxl
import pytest
from pytest import approx

from smawire import InputError
from smawire.campaign.conditions import Conditions
from smawire.campaign.run_sheet import read_run_sheet
from smawire.study.runner import run_stage
from support import ONE, SET_EMISSIVITY, make_study, small_logs


def test_the_sheet_takes_words_and_passes_over_columns_of_its_users(tmp_path):
    text = (
        "file,load,angle,pressure_pa,pressure gauge,excluded\nÉté,unloaded,Vertical,5,Pirani,yes\n"
    )
    found, said = sheet(tmp_path, text)
    assert found == {"day 1/Été.csv": Conditions(0, 90, 5, exclude=True)}
    assert said == ["column 'pressure gauge' was passed over"]


def test_a_diameters_unit_may_stand_in_a_row_of_its_own(tmp_path):
    assert sheet(tmp_path, "file,diameter\n,µm\na/x.csv,250\n") == (
        {"a/x.csv": Conditions(diameter_mm=0.25)},
        [],
    )


def sheet(tmp_path, text, logs=("day 1/Été.csv", "a/x.csv", "b/x.csv")):
    (tmp_path / "runs.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    found = read_run_sheet(tmp_path / "runs.csv", list(logs))
    faults = [fault.about("runs.csv") for fault in found.faults]
    return found.rows, faults + list(map(str, found.findings))


@pytest.mark.parametrize(
    "text",
    [
        "file,load_mpa,angle_deg,pressure_torr,ambient_c,exclude\nday "
        "1/Été.csv,100,,0.75006168,21.5,\n",
        "Runs\r\n\r\nFILE;Load (MPa);Pressure (mbar);Ambient (K);Exclude\r\n"
        "DAY 1\\été.CSV;100;1,0;294,65;no\r\n".encode("cp1252"),
        "note\tfile\tload\tpressure\tambient\n"
        '"two\nlines"\tE\u0301te\u0301\t100\t100 Pa\t21.5\n'.encode("utf-16"),
        "file,load,pressure,ambient\n(name),MPa,kPa,°C\nÉté.csv,100,0.1,21.5\n",
        "file,load,pressure_pa,ambient\n,-,-,\nÉté.csv,100,100,21.5\n",
    ],
)
def test_run_sheets_as_people_save_them(tmp_path, text):
    found, said = sheet(tmp_path, text)
    assert not said
    assert vars(found["day 1/Été.csv"]) == approx(vars(Conditions(100, None, 100, 21.5)))


def test_every_tab_of_a_workbook_is_read(tmp_path):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Lab book"])
    for folder, exclude in (("a", "no"), ("b", "yes")):
        tab = book.create_sheet(folder)
        tab.append(["file", "exclude"])
        tab.append([f"{folder}/x.csv", exclude])
    book.save(saved)
    found, said = sheet(tmp_path, saved.getvalue())
    assert found == {"a/x.csv": Conditions(), "b/x.csv": Conditions(exclude=True)}
    assert said == ["passed over: Sheet"]


def test_every_fault_of_a_run_sheet_is_named(tmp_path):
    _, said = sheet(
        tmp_path,
        "file,angle_deg,presure_torr,exclude\nx.csv,0,,\na/x.csv,steep,,\nb/x.csv,0,,maybe\ngone.csv,0,,\n",
    )
    expected = [
        "line 1: unknown column",
        "line 2: x.csv could be",
        "line 3: the angle",
        "line 4: exclude",
        "line 5 names gone.csv",
    ]
    for message, part in zip(said, expected, strict=True):
        assert part in message


def test_millipascals_and_megapascals_are_told_apart_or_refused(tmp_path):
    found, _ = sheet(tmp_path, "file,load_mpa,pressure (mPa)\na/x.csv,100,5\n")
    assert (found["a/x.csv"].load_mpa, found["a/x.csv"].pressure_pa) == (100, 0.005)
    for column in ("pressure_mpa", "load (mPa)"):
        (said,) = sheet(tmp_path, f"file,{column}\na/x.csv,5\n")[1]
        assert "line 2" in said and "millipascals (mPa) or megapascals" in said


def test_a_misspelt_row_is_named_beside_the_log_that_then_lacks_its_conditions(tmp_path):
    sheet = b"file,load_mpa,angle_deg,pressure_torr\nBok10.csv,100,0,700\n"
    make_study(tmp_path, {"Book10.csv": small_logs()[ONE], "runs.csv": sheet}, SET_EMISSIVITY)
    with pytest.raises(InputError, match=r"(?s)Book10.csv.*runs.csv, line 2: .* called Bok10.csv"):
        run_stage(tmp_path, "ingest")
