"""The cold resistance of a wire that is its own thermometer, from logs and tables."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from linear_wire import OHM, PLATINUM, RUN, as_csv, examined, log, rises, settled_k, shuffled, table


@pytest.mark.parametrize(
    "programme",
    [
        [(20, 0.005), (60, 1.0)],
        [(100, 0), (15, 0.001), (60, 1.0), (20, 0)],
        [(20, 0.015), (60, 1.0), (8, 0.015)],
        [(60, 1.0), (100, 0.01)],
    ],
)
def test_a_sensing_current_gives_the_cold_resistance(tmp_path, programme):
    study = examined(tmp_path, {f"{RUN}.csv": as_csv(log(programme, per_k=0.004))}, PLATINUM)
    assert rises(study.hottest) == approx([62.5], abs=0.4)
    assert study.hottest[0].cold_ohm == approx(OHM, rel=0.001)
    assert "sensing current" in study.notes


@pytest.mark.parametrize("programme", [[(60, 1.0), (12, 0.01)], [(30, 1e-4), (60, 1.0)]])
def test_a_wire_still_cooling_or_a_meters_offset_gives_no_cold_resistance(tmp_path, programme):
    study = examined(tmp_path, {f"{RUN}.csv": as_csv(log(programme, per_k=0.004))}, PLATINUM)
    assert "two different currents" in study.left_out[0]


def test_the_uncertainty_of_the_cold_resistance_is_in_kelvin(tmp_path):
    study = examined(tmp_path, {"steady.csv": table([(700, 0.01), (700, 1.0)], 0.004)}, PLATINUM)
    # A meter's offset of 30 ppm of the top is 0.3 % of the small reading, and 0.4 % is a kelvin.
    assert study.hottest[0].se_wire_k == approx(0.75, rel=0.01)


@pytest.mark.parametrize("seed", range(3))
def test_a_sweep_up_and_down_has_one_cold_resistance_in_any_order(tmp_path, seed):
    up = [0.1, 0.5, 1.0, 1.4, 1.6, 1.7, 1.72, 1.74, 1.76, 1.78]
    rows = [(700, amps) for amps in (*up, *up[::-1])] + [(0.1, 0.1), (0.1, 0.3), (0.1, 0.5)]
    study = examined(tmp_path, {"steady.csv": shuffled(table(rows, 0.004), seed)}, PLATINUM)
    # The run in thin air is thirty times cooler than the other, and counts all the same.
    assert rises(study.hottest) == approx([settled_k(0.5, 0.004), settled_k(1.78, 0.004)], rel=1e-3)


@pytest.mark.parametrize("count", [4, 8, 25])
def test_a_very_hot_wire_whose_loss_outgrows_its_rise_keeps_its_cold_resistance(tmp_path, count):
    rise = np.linspace(3, 420, count)
    watts, ohms = 1e-4 * rise * (1 + rise / 900), 6 * (1 + 0.004 * rise)
    rows = pd.DataFrame({"U (V)": np.sqrt(watts * ohms), "I (A)": np.sqrt(watts / ohms)})
    text = as_csv(pd.concat([rows, rows[::-1]]).assign(**{"room (C)": 20}))
    study = examined(tmp_path, {f"steady_{RUN}.csv": text}, PLATINUM)
    assert rises(study.hottest) == approx([420], rel=0.01)


@pytest.mark.parametrize("cycles", [1, 30])
def test_steps_that_never_settled_do_not_move_the_cold_resistance(tmp_path, cycles):
    programme = [(10, 0), *[(8, 1.1), (20, 0)] * cycles, (40, 0.3), (120, 1.0), (20, 0)]
    study = examined(tmp_path, {f"{RUN}.csv": as_csv(log(programme, per_k=0.004))}, PLATINUM)
    assert rises(study.hottest) == approx([62.5], rel=0.002)
