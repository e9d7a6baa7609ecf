"""A supply that is reversed, and leads that are swapped."""

from itertools import product

import numpy as np
import pytest
from pytest import approx

from linear_wire import (
    RUN,
    STAIRS,
    as_csv,
    examined,
    log,
    rises,
    settled_k,
    shuffled,
    table,
)
from smawire.model.calibration import Calibration
from smawire.model.columns import frame_of
from smawire.model.tables import Step
from smawire.reduction.inputs import calibrated
from smawire.reduction.pickup import measure_pickup
from smawire.steady.averaged import averaged_readings


def pickup_of(study):
    steps = calibrated(frame_of(study.steps, Step), Calibration(), study.params)
    return measure_pickup(steps.assign(emissivity=0.5), study.params).pickups[0]


@pytest.mark.parametrize(("supply", "taps", "shunt"), list(product((1, -1), repeat=3)))
def test_pickup_follows_the_current_however_the_leads_are_put(tmp_path, supply, taps, shunt):
    programme = [(60, 0), (120, 0.2), (120, 0.4), (120, 0.6), (20, 0)]
    usual = log(programme, tau_s=12, pickup_k_a=4)
    odd = log([(s, supply * amps) for s, amps in programme], tau_s=12.5, pickup_k_a=4)
    odd[["U (V)", "I (A)"]] *= [taps, shunt]
    files = {f"{RUN}_a.csv": usual, f"{RUN}_b.csv": usual[1:], f"{RUN}_odd.csv": odd}
    study = examined(tmp_path, {name: as_csv(frame) for name, frame in files.items()})
    pickup = pickup_of(study)
    assert pickup.k_a == approx(4, rel=0.05)
    assert pickup.disagreeing_runs == (f"{RUN}_odd.csv",) * (shunt < 0)
    assert study.hottest[-1].polarity == supply * shunt


@pytest.mark.parametrize(("seed", "is_signed"), [(0, True), (1, True), (2, False)])
def test_a_reading_repeated_with_the_supply_reversed_cancels_pickup(tmp_path, seed, is_signed):
    rows = list(product((700, 30), (0.05, -0.05, 0.6, -0.6, 1.2, -1.21)))
    unsigned = {} if is_signed else {"I (A)": np.abs(rows)[:, 1]}
    text = shuffled(table(rows, pickup_k_a=-6, **unsigned), seed)
    study = examined(tmp_path, {"steady.csv": text})
    assert rises(study.hottest) == approx([settled_k(1.205)] * 2, abs=0.04)
    assert [step.steady for step in study.steps] == [True] * 6
    assert "3 pairs of steps with the supply reversed" in study.notes
    assert pickup_of(study).k_a == approx(-6, rel=1e-3)


def test_a_supply_that_is_reversed_within_a_log_cancels_pickup(tmp_path):
    programme = [(15, 0), (40, -0.5), (40, 0.5), (50, 1.2), (30, -1.2), (20, 0)]
    study = examined(tmp_path, {f"{RUN}.csv": as_csv(log(programme, pickup_k_a=5))})
    assert rises(study.steps) == approx([12.5, 72], abs=0.02)
    assert (study.hottest[0].first_line, study.hottest[0].last_line) == (137, 176)
    assert pickup_of(study).k_a == approx(5, rel=0.01)


def test_two_runs_that_differ_only_in_direction_give_the_pickup(tmp_path):
    text = table([(700, 1.2), (700, -1.2)], pickup_k_a=5, run=["plus", "minus"])
    assert pickup_of(examined(tmp_path, {"steady.csv": text})).k_a == approx(5)


def test_the_averaged_readings_of_a_pair_leave_out_its_pause_and_its_spikes(tmp_path):
    scans = log([(15, 0), (50, 1.2), (40, 0), (50, -1.2), (20, 0)], pickup_k_a=5)
    scans.loc[60, "wire (C)"] += 30  # on line 62
    study = examined(tmp_path, {f"{RUN}.csv": as_csv(scans)})
    (pair,) = study.hottest
    averaged = averaged_readings(pair, study.readings[pair.run])
    assert pair.averaged_lines == "56-61, 63-66, 147-156"
    assert averaged.line.tolist() == [*range(56, 62), *range(63, 67), *range(147, 157)]
    assert averaged.wire_c.mean() + 273.15 == approx(pair.wire_k, rel=1e-12)


def test_the_averaged_readings_of_a_pair_in_a_table_are_its_two_rows(tmp_path):
    study = examined(tmp_path, {"steady.csv": table([(700, 1.2), (700, 0.5), (700, -1.2)])})
    (pair,) = study.hottest
    assert averaged_readings(pair, study.readings[pair.run]).line.tolist() == [2, 4]


def test_a_step_of_an_earlier_release_gives_the_readings_between_its_two_lines(tmp_path):
    study = examined(tmp_path, {f"{RUN}.csv": as_csv(log(STAIRS))})
    averaged = averaged_readings(Step(first_line=5, last_line=7), study.readings[f"{RUN}.csv"])
    assert averaged.line.tolist() == [5, 6, 7]
