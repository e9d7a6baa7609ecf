"""The pickup, on made-up runs whose supply switches at any moment between two scans.

The wire here is of first order, with an h that grows with the rise. It shares no formula with the
reduction.
"""

from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from smawire.model.calibration import Calibration
from smawire.model.columns import frame_of
from smawire.model.tables import Readings, Run, Step
from smawire.reduction.inputs import calibrated
from smawire.reduction.pickup import measure_pickup
from smawire.settings.params import Params
from smawire.steady.hottest import steady_states
from support import NO_LEADS, analyse, as_frame, changed_logs, make_study

GAUGE_M = 0.45


@dataclass(frozen=True)
class Rig:
    diameter_mm: float = 0.5
    currents_a: tuple[float, ...] = (0.06, 0.26, 0.46, 0.66)
    scan_s: float = 2.0
    noise_k: float = 0.04
    specific_heat_j_kgk: float = 500.0  # the settings say 837
    pickup_k_a: float = -2.0
    switches_with_scans: bool = False
    starts_with_a_scan: bool = False  # only the first switch is in step with the scans

    @property
    def params(self):
        return Params(wire={"diameter_mm": self.diameter_mm}, radiation={"emissivity": 0.5})


PAPERS = Rig()
THIN = Rig(0.3, (0.03, 0.13, 0.23, 0.33), scan_s=1.0, pickup_k_a=-3.0)


def one_log(rig, random):
    """Each current is held for 50 scans, after 12 scans at rest."""
    diameter_m = rig.diameter_mm / 1000
    ohm_per_m = 4.3 * (0.5 / rig.diameter_mm) ** 2
    capacity_j_mk = 6450 * rig.specific_heat_j_kgk * np.pi / 4 * diameter_m**2
    amps = np.repeat([0.0, *rig.currents_a], [12] + [50] * len(rig.currents_a))
    nu_factor = random.uniform(0.7, 1.0)
    rises_k = [0.0]
    for before_a, now_a in pairwise(amps):
        rise_k = rises_k[-1]
        nu = nu_factor * (0.3 + 0.6 * (rise_k / 80 * (rig.diameter_mm / 0.5) ** 3) ** 0.15)
        loss_w_mk = np.pi * (0.027 * nu + 3 * diameter_m)
        share_after = random.uniform()
        if rig.switches_with_scans or (rig.starts_with_a_scan and before_a == 0):
            share_after = 1.0
        for current_a, share in ((before_a, 1 - share_after), (now_a, share_after)):
            final_k = current_a**2 * ohm_per_m / loss_w_mk
            decay = np.exp(-share * rig.scan_s * loss_w_mk / capacity_j_mk)
            rise_k = final_k + (rise_k - final_k) * decay
        rises_k.append(rise_k)
    count = len(amps)
    noise_k = rig.noise_k * random.standard_normal(count)
    return Readings(
        time_s=rig.scan_s * np.arange(count),
        line=np.arange(count) + 2.0,
        voltage_v=amps * ohm_per_m * GAUGE_M + 2e-5 * random.standard_normal(count),
        current_a=amps + 2e-6 * random.standard_normal(count),
        wire_c=22 + np.array(rises_k) + rig.pickup_k_a * amps + noise_k,
        ambient_c=np.full(count, 22.0),
        pressure_pa=np.full(count, np.nan),
    )


@cache
def steps_of(rig, runs, seed=0, load_mpa=0.0):
    random = np.random.default_rng(seed)
    like = Run(timed=True, load_mpa=load_mpa, angle_deg=0, pressure_pa=5e4)
    names = [f"{seed}-{number:04}" for number in range(runs)]
    listed = [replace(like, run=name, diameter_mm=rig.diameter_mm) for name in names]
    logs = [(name, one_log(rig, random)) for name in names]
    steps, _ = steady_states(listed, logs, rig.params)
    return frame_of(steps, Step)


def measured(steps, params):
    steps = calibrated(steps.reset_index(drop=True), Calibration(), params)
    return measure_pickup(steps.assign(emissivity=0.5), params)


def campaigns(rig, logs, count, pool=300):
    """Yield the pickup of each of `count` campaigns, whose logs are drawn from a larger pool."""
    steps = steps_of(rig, pool)
    random = np.random.default_rng(logs)
    for _ in range(count):
        chosen = random.choice(steps.run.unique(), logs, replace=False)
        yield measured(steps[steps.run.isin(chosen)], rig.params).pickups[0]


@pytest.mark.slow
@pytest.mark.parametrize("logs", [3, 30])
def test_the_95_percent_interval_holds_the_truth_from_few_logs_as_from_many(logs):
    pickups = campaigns(PAPERS, logs, 150)
    holds = [abs(pickup.k_a + 2) < 1.96 * pickup.u_k_a for pickup in pickups]
    assert np.mean(holds) >= 0.91


@pytest.mark.slow
def test_no_run_of_twenty_noisy_campaigns_is_reversed_or_named():
    for seed in range(20):
        steps = steps_of(THIN, 13, seed)
        rig = measured(steps, THIN.params)
        applied = calibrated(steps, Calibration(rig=rig), THIN.params).pickup_k_a
        assert applied.nunique() == 1
        assert rig.pickups[0].disagreeing_runs == ()


def test_a_supply_that_switches_with_the_scans_gives_a_narrower_interval():
    in_step = replace(PAPERS, switches_with_scans=True)
    at_random, with_scans = (measured(steps_of(rig, 20), rig.params) for rig in (PAPERS, in_step))
    assert with_scans.u_pickup_k_a < 0.7 * at_random.u_pickup_k_a


def test_a_run_with_the_opposite_pickup_is_named_and_not_turned_round():
    usual = steps_of(replace(PAPERS, pickup_k_a=6), 8)
    opposite = steps_of(replace(PAPERS, pickup_k_a=-6), 1, seed=1)
    steps = pd.concat([usual, opposite], ignore_index=True)
    rig = measured(steps, PAPERS.params)
    assert rig.pickups[0].disagreeing_runs == ("1-0000",)
    applied = calibrated(steps, Calibration(rig=rig), PAPERS.params).pickup_k_a
    assert applied.to_numpy() == approx(6, abs=0.8)


def test_runs_are_named_when_half_of_them_have_the_opposite_pickup():
    halves = [steps_of(replace(PAPERS, pickup_k_a=k_a), 4, abs(k_a)) for k_a in (11, -12)]
    assert measured(pd.concat(halves), PAPERS.params).pickups[0].disagreeing_runs


@pytest.mark.parametrize(("loaded_k_a", "is_shared"), [(-2, True), (0.5, False)])
def test_the_loads_share_one_pickup_unless_they_differ(loaded_k_a, is_shared):
    loaded = steps_of(replace(PAPERS, pickup_k_a=loaded_k_a), 12, seed=1, load_mpa=100.0)
    free, loaded = measured(pd.concat([steps_of(PAPERS, 12), loaded]), PAPERS.params).pickups
    assert (free.k_a == loaded.k_a) == is_shared
    assert (free.k_a, loaded.k_a) == approx((-2, loaded_k_a), abs=0.7)


@pytest.mark.parametrize(
    ("torr", "angles_deg"),
    [((700, 701), (0, 0)), ((704, 705), (0, 0)), ((99, 101), (45, 45.5)), ((0, 1e-7), (0, 0))],
)
def test_a_reversed_pair_is_found_though_the_gauge_reads_a_little_differently(torr, angles_deg):
    """The two steps read 5 K above and below 375 K, at 1.25 A."""
    forward = Step(
        run="forward",
        steady=True,
        load_mpa=0,
        diameter_mm=0.5,
        voltage_v=2.4,
        current_a=1.25,
        wire_k=380,
        ambient_k=295,
    )
    backward = replace(forward, run="backward", polarity=-1, wire_k=370)
    steps = frame_of([forward, backward], Step)
    steps = steps.assign(pressure_pa=np.array(torr) * 133.322, angle_deg=angles_deg)
    assert measured(steps, Params()).pickup_k_a == approx(4)


def picked_up(log):
    """Return the log with a pickup of 4 K/A. Its shunt is of 0.05 ohm."""
    return log.assign(wire=log.wire + 4 * log.shunt / 0.05)


REVERSED_RUN = "100MPa/5torr_0deg.csv"


def study_with_a_reversed_run(root, logs_its_sign):
    """The loaded wire has a pickup, and one of its runs had the supply reversed."""
    reversed_log = picked_up(as_frame(REVERSED_RUN) * [1, -1, -1, 1, 1])
    if not logs_its_sign:
        reversed_log = reversed_log * [1, -1, -1, 1, 1]
    logs = changed_logs("^100MPa", picked_up)
    logs[REVERSED_RUN] = changed_logs(REVERSED_RUN, lambda _: reversed_log)[REVERSED_RUN]
    return analyse(make_study(root, logs, "corrections: {pickup: true}\n" + NO_LEADS))


def test_the_correction_follows_the_sign_that_the_channels_show(tmp_path):
    study = study_with_a_reversed_run(tmp_path, logs_its_sign=True)
    assert study.points.query("hottest").wire_k.to_numpy() == approx(373.15, abs=1.6)
    assert "voltage pickup of" not in study.warnings


def test_a_reversal_that_no_channel_shows_is_warned_of(tmp_path):
    study = study_with_a_reversed_run(tmp_path, logs_its_sign=False)
    assert f"pickup of 1 run is far from that of the others: {REVERSED_RUN}" in study.warnings
