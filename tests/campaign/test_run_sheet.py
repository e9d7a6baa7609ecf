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

LOGS = ["day 1/Été.csv", "a/x.csv", "b/x.csv"]


def read_sheet(tmp_path, text):
    """Return a run sheet's rows, and its faults and warnings as sentences."""
    (tmp_path / "runs.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    sheet = read_run_sheet(tmp_path / "runs.csv", LOGS)
    faults = [fault.about("runs.csv") for fault in sheet.faults]
    return sheet.rows, faults + [finding.text for finding in sheet.findings]


def test_words_may_stand_for_a_load_and_an_angle(tmp_path):
    rows, _ = read_sheet(tmp_path, "file,load,angle,excluded\nÉté,unloaded,Vertical,yes\n")
    assert rows == {"day 1/Été.csv": Conditions(0, 90, exclude=True)}


def test_a_column_of_the_users_own_is_passed_over_with_a_warning(tmp_path):
    _, messages = read_sheet(tmp_path, "file,pressure_pa,pressure gauge\nÉté,5,Pirani\n")
    assert messages == ["column 'pressure gauge' was passed over"]


def test_a_diameters_unit_may_stand_in_a_row_of_its_own(tmp_path):
    rows, messages = read_sheet(tmp_path, "file,diameter\n,µm\na/x.csv,250\n")
    assert rows == {"a/x.csv": Conditions(diameter_mm=0.25)}
    assert not messages


def test_a_logs_own_row_wins_over_the_row_of_its_folder(tmp_path):
    (tmp_path / "runs.csv").write_text("file,load,angle\na,100,15\na/x.csv,0,\n")
    assert read_run_sheet(tmp_path / "runs.csv", LOGS).conditions("a/x.csv") == Conditions(0, 15)


def test_a_comma_that_could_mark_decimals_or_thousands_is_refused(tmp_path):
    _, (message,) = read_sheet(tmp_path, "file;pressure_pa\na/x.csv;1,250\n")
    assert "decimal or a thousands mark" in message


def test_other_cells_settle_what_a_comma_means(tmp_path):
    rows, _ = read_sheet(tmp_path, "file;pressure_pa\na/x.csv;1,250\nb/x.csv;0,5\n")
    assert rows["a/x.csv"].pressure_pa == 1.25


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
    rows, messages = read_sheet(tmp_path, text)
    assert not messages
    assert vars(rows["day 1/Été.csv"]) == approx(vars(Conditions(100, None, 100, 21.5)))


def test_every_tab_of_a_workbook_is_read(tmp_path):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Lab book"])
    for folder, exclude in (("a", "no"), ("b", "yes")):
        tab = book.create_sheet(folder)
        tab.append(["file", "exclude"])
        tab.append([f"{folder}/x.csv", exclude])
    book.save(saved)
    rows, messages = read_sheet(tmp_path, saved.getvalue())
    assert rows == {"a/x.csv": Conditions(), "b/x.csv": Conditions(exclude=True)}
    assert messages == ["passed over: Sheet"]


def test_every_fault_of_a_run_sheet_is_named(tmp_path):
    _, messages = read_sheet(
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
    for message, part in zip(messages, expected, strict=True):
        assert part in message


def test_millipascals_and_megapascals_are_told_apart_by_their_case(tmp_path):
    rows, _ = read_sheet(tmp_path, "file,load_mpa,pressure (mPa)\na/x.csv,100,5\n")
    assert rows == {"a/x.csv": Conditions(load_mpa=100, pressure_pa=0.005)}


@pytest.mark.parametrize("column", ["pressure_mpa", "load (mPa)"])
def test_a_unit_that_could_be_millipascals_or_megapascals_is_refused(tmp_path, column):
    _, (message,) = read_sheet(tmp_path, f"file,{column}\na/x.csv,5\n")
    assert "line 2" in message
    assert "millipascals (mPa) or megapascals" in message


def test_a_misspelt_row_is_named_beside_the_log_that_then_lacks_its_conditions(tmp_path):
    sheet = b"file,load_mpa,angle_deg,pressure_torr\nBok10.csv,100,0,700\n"
    make_study(tmp_path, {"Book10.csv": small_logs()[ONE], "runs.csv": sheet}, SET_EMISSIVITY)
    with pytest.raises(InputError, match=r"(?s)Book10.csv.*runs.csv, line 2: .* called Bok10.csv"):
        run_stage(tmp_path, "ingest")
