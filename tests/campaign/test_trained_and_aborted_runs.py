"""Cycles that train the wire, and runs that were stopped early."""

import numpy as np
import pytest
from pytest import approx

from linear_wire import RUN, as_csv, examined, log, rises


@pytest.mark.parametrize(("cycles", "on_s", "amps"), [(5, 40, 1.5), (30, 8, 1.6), (12, 40, 1.1)])
def test_a_wire_that_is_cycled_first_is_reduced_at_its_long_step(tmp_path, cycles, on_s, amps):
    programme = [(10, 0), *[(on_s, amps), (20, 0)] * cycles, (120, 1.2), (20, 0)]
    study = examined(tmp_path, {f"{RUN}.csv": as_csv(log(programme))})
    assert rises(study.hottest) == approx([72], abs=0.02)
    assert f"{cycles} short cycles" in study.notes


def test_cycles_at_two_currents_are_training_but_a_climb_in_fine_steps_is_not(tmp_path):
    cycled = [(10, 0), *[(40, 1.5), (20, 0), (40, 1.4), (20, 0)] * 3, (120, 1.2)]
    climb = [(10, 0), (40, 1.4), (40, 1.435), (40, 1.47), (120, 1.2)]
    study = examined(
        tmp_path, {f"{RUN}_a.csv": as_csv(log(cycled)), f"{RUN}_b.csv": as_csv(log(climb))}
    )
    assert [step.current_a for step in study.hottest] == approx([1.2, 1.47], rel=1e-4)


def test_cycles_do_not_hide_an_open_thermocouple(tmp_path):
    cycled = log([(10, 0), *[(40, 1.5), (20, 0)] * 3, (120, 1.2), (20, 0)])
    cycled["wire (C)"] = np.random.default_rng(0).uniform(-100, 400, len(cycled))
    assert "open or detached" in examined(tmp_path, {f"{RUN}.csv": as_csv(cycled)}).left_out[0]


def test_a_sweep_that_is_repeated_is_not_training(tmp_path):
    sweep = [(40, 0.4), (40, 0.8), (40, 1.2), (20, 0)]
    programme = [(10, 0), *sweep * 3, (40, 0.4), (120, 0.8)]
    study = examined(tmp_path, {f"{RUN}.csv": as_csv(log(programme))})
    assert [step.steady for step in study.steps] == [True] * 11


def test_cycles_that_fall_to_a_low_current_are_training(tmp_path):
    programme = [(10, 0), *[(40, 1.5), (30, 0.2)] * 4, (120, 1.2)]
    study = examined(tmp_path, {f"{RUN}.csv": as_csv(log(programme))})
    assert rises(study.hottest) == approx([72], abs=0.02)


@pytest.mark.parametrize(("amps", "is_aborted"), [(0.4, True), (0.9, False)])
def test_a_log_is_not_aborted_only_because_others_are_hotter(tmp_path, amps, is_aborted):
    tops = {"a": 2.5, "b": 2.6, "c": amps}
    files = {
        f"{RUN}_{n}.csv": as_csv(log([(10, 0), (60, top), (10, 0)])) for n, top in tops.items()
    }
    assert len(examined(tmp_path, files).left_out) == is_aborted


def one_step_runs(amps_and_k_per_w):
    return {
        f"{RUN}_{number}.csv": as_csv(log([(10, 0), (60, amps), (10, 0)], k_per_w=k_per_w))
        for number, (amps, k_per_w) in enumerate(amps_and_k_per_w)
    }


def test_a_cool_run_that_reached_the_current_of_all_the_others_is_not_aborted(tmp_path):
    files = one_step_runs([(0.5, 200), (0.5, 180), (0.5, 120), (0.5, 25)])
    assert rises(examined(tmp_path, files).hottest) == approx([100, 90, 60, 12.5], abs=0.02)


def test_a_cool_run_that_stopped_at_the_current_of_one_other_is_aborted(tmp_path):
    files = one_step_runs([(0.5, 160), (0.8, 60), (1.2, 28), (0.5, 25)])
    (reason,) = examined(tmp_path, files).left_out
    assert reason.startswith("aborted")
