"""Which rows of a steady table make one run."""

from itertools import product

import numpy as np
import pytest
from pytest import approx

from linear_wire import (
    THERMOCOUPLE,
    examined,
    rises,
    shuffled,
    table,
)
from smawire import InputError

SWEEP = (0.3, 0.5, 0.7, 0.9, 1.0, 1.1)


@pytest.mark.parametrize(("seed", "drift"), [(0, 1.025), (1, 0.95), (2, 1.01), (3, 1.015)])
def test_a_wandering_gauge_does_not_split_a_run(tmp_path, seed, drift):
    rows = [(torr * drift**n, amps) for torr in (1e-6, 5, 30) for n, amps in enumerate(SWEEP)]
    study = examined(tmp_path, {"steady.csv": shuffled(table(rows), seed)})
    assert rises(study.hottest) == approx([60.5] * 3)
    assert ("one nominal pressure" in study.notes) == (drift != 1.01)


def test_sweeps_at_neighbouring_pressures_and_repeated_sweeps_stay_apart(tmp_path):
    rows = [*product((700, 760, 30, 30), SWEEP), (640, 0.3), (640, 0.5)]
    study = examined(tmp_path, {"steady.csv": shuffled(table(rows), 0)})
    assert [step.pressure_pa / 133.322 for step in study.hottest] == approx(
        [760, 30, 30, 640, 700], rel=1e-4
    )


@pytest.mark.parametrize(
    ("header", "labels"), [("run", (1, 2)), ("Run no.", (7, 3)), ("run_id", ("am", "pm"))]
)
@pytest.mark.parametrize("in_turn", [False, True])
def test_a_run_column_settles_which_rows_belong_together(tmp_path, header, labels, in_turn):
    rows = [(5 * 1.3**n, amps) for n, amps in enumerate(SWEEP)] + [(5, amps / 2) for amps in SWEEP]
    lines = table(rows, **{header: np.repeat(labels, 6)}).splitlines()
    order = [0, *np.arange(1, 13).reshape(2, 6).T.ravel()] if in_turn else range(13)
    study = examined(tmp_path, {"steady.csv": "".join(f"{lines[row]}\n" for row in order)})
    by_label = {step.run.partition("#")[2].split("_")[0]: step.current_a for step in study.hottest}
    assert by_label == {str(labels[0]): 1.1, str(labels[1]): 0.55}
    assert not study.notes


def test_a_row_without_its_run_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"steady.csv, line 3: the column run is empty"):
        examined(tmp_path, {"steady.csv": table([(5, 0.5), (5, 1), (9, 1)], run=["a", "", "b"])})


def test_one_reading_at_each_of_two_neighbouring_pressures_makes_two_runs(tmp_path):
    assert len(examined(tmp_path, {"steady.csv": table([(700, 1.2), (760, 1.25)])}).hottest) == 2


@pytest.mark.parametrize(
    "column",
    [
        {"diameter (mm)": [0.5] * 5 + [0.49] * 5},
        {"run": ["a"] * 5 + ["b"] * 5, "diameter (mm)": 0.5},
        {"angle (deg)": [88] * 5 + [90.5] * 5, "diameter (mm)": 0.5},
    ],
)
def test_repeats_of_two_wires_runs_or_angles_are_not_taken_for_a_log_in_time(tmp_path, column):
    text = table([(700, 1.0)] * 10, **column, **{"wire (C)": [70] * 5 + [95] * 5})
    settings = THERMOCOUPLE | {"wire": {"diameter_mm": [0.5, 0.49]}}
    study = examined(tmp_path, {"steady.csv": text}, settings)
    assert sorted(rises(study.steps)) == approx([50] * 5 + [75] * 5)


def test_one_current_at_slowly_falling_pressures_is_not_taken_for_a_log_in_time(tmp_path):
    rows = [(700 * 0.975**number, 1.0) for number in range(40)]
    text = table(rows, **{"wire (C)": np.linspace(70, 80, 40)})
    assert len(examined(tmp_path, {"steady.csv": text}).steps) == 40


def test_a_gauge_that_jumps_before_the_last_small_step_does_not_split_the_sweep(tmp_path):
    rows = [(30, 0.3), (30, 0.6), (30, 1.0), (32.4, 1.08)]
    assert len(examined(tmp_path, {"steady.csv": table(rows)}).hottest) == 1
