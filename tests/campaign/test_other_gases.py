"""Only air is modelled."""

import pytest

from linear_wire import RUN, STAIRS, as_csv, examined, log, table
from smawire import InputError

OTHER_GASES = [
    ("gas", "helium"),
    ("Gas type", "N2"),
    ("medium", "water"),
    ("chamber fill", "Argon 4.8"),
]


@pytest.mark.parametrize(("header", "cell"), OTHER_GASES)
def test_another_gas_is_refused_in_a_table(tmp_path, header, cell):
    with pytest.raises(InputError, match=f"line 3: the column {header} says '{cell}'.*only air"):
        examined(tmp_path, {"steady.csv": table([(5, 1), (9, 1)], **{header: ["air", cell]})})


@pytest.mark.parametrize(("header", "cell"), OTHER_GASES)
def test_another_gas_is_refused_in_the_run_sheet(tmp_path, header, cell):
    sheet = f"file,{header},exclude\n{RUN},{cell},\n"
    with pytest.raises(InputError, match=r"runs.csv, line 2: .*only air"):
        examined(tmp_path, {f"{RUN}.csv": as_csv(log(STAIRS)), "runs.csv": sheet})


def test_an_excluded_run_may_be_in_another_gas(tmp_path):
    sheet = f"file,gas,exclude\n{RUN},helium,yes\n"
    study = examined(tmp_path, {f"{RUN}.csv": as_csv(log(STAIRS)), "runs.csv": sheet})
    assert study.left_out == ["excluded in the run sheet"]


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_another_gas_is_refused_in_a_log(tmp_path, end):
    with pytest.raises(InputError, match="line 2: the column Gas says 'He'"):
        examined(tmp_path, {f"{RUN}.csv": as_csv(log(STAIRS).assign(Gas="He")).replace("\n", end)})


def test_air_and_a_remark_on_another_gas_are_passed_over_in_silence(tmp_path):
    text = table([(5, 1), (0, 1)], gas=["Dry air", "vacuum"], note=["after the helium run", ""])
    assert not examined(tmp_path, {"steady.csv": text}).notes


def test_another_gas_in_the_path_is_named(tmp_path):
    study = examined(tmp_path, {f"Argon/{RUN}.csv": as_csv(log(STAIRS))})
    assert "path says argon" in study.notes
