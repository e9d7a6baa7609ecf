"""Runs that are there twice, and runs that only look alike."""

import pytest
from pytest import approx

from linear_wire import PLATINUM, RUN, STAIRS, as_csv, examined, instrument, log, rises


@pytest.mark.parametrize("supply", ["a.csv", "supply of the wire.csv"])
def test_only_a_whole_run_can_be_a_copy(tmp_path, supply):
    files = {}
    for folder, k_per_w in (("0.3torr", 40), ("0.1torr", 45), ("0.1torr again", 45)):
        whole = log(STAIRS, k_per_w=k_per_w)
        files[f"0MPa_0deg/{folder}/{supply}"] = instrument(whole, ["U (V)", "I (A)"])
        files[f"0MPa_0deg/{folder}/camera.csv"] = instrument(whole, ["wire (C)", "room (C)"])
    study = examined(tmp_path, files)
    assert rises(study.hottest) == approx([90, 80], abs=0.02)
    assert study.left_out == ["a byte-identical copy of 0MPa_0deg/0.1torr, counted once"]


def test_runs_at_the_same_set_voltages_are_told_apart_by_their_current(tmp_path):
    first = log(STAIRS, per_k=0.004)
    second = first.assign(**{"I (A)": first["I (A)"] * 0.99})
    files = {f"{RUN}.csv": as_csv(first), f"{RUN}.txt": as_csv(second)}
    assert len(examined(tmp_path, files, PLATINUM).hottest) == 2
