"""The material that a study measures, for its predictions to use."""

import json
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from smawire.numerics import Ramp
from smawire.physics.paper_laws import EQ_9
from smawire.reduction.material.summary import is_whole_transformation
from smawire.simulation.logs import simulated_logs
from support import NO_LEADS, SMALL, analyse, make_study, only_uncertain


def test_exact_instruments_leave_the_methods_own_share_of_the_uncertainty(tmp_path):
    rig = replace(SMALL, laws={0.0: EQ_9}, pressures_torr=(5,), angles_deg=(0,), scan_s=2.0)
    study = analyse(make_study(tmp_path, simulated_logs(rig), NO_LEADS + only_uncertain()))
    found = study.loads[0]["material"]
    shares = {"specific_heat_j_kgk": 0.03, "latent_heat_j_kg": 0.08, "resistance_ratio": 0.005}
    assert {name: found[f"u_{name}"] / found[name] for name in shares} == approx(shares, rel=0.05)
    assert found["u_heating_c"] + found["u_cooling_c"] == approx([2] * 4, rel=0.05)


@pytest.mark.parametrize(
    ("factors", "cold", "per_k"),
    [((1.04, 1.12, 1.2, 1.32), 10, 0.004), ((1, 1, 0.99, 0.9), 10, None)],
    ids=["a metal", "a wire that transforms"],
)
def test_a_resistance_is_taken_for_a_line_only_if_it_rises(tmp_path, factors, cold, per_k):
    rows = ["load (MPa),angle (deg),pressure (torr),U (V),I (A),wire (C),ambient (C)"]
    for amps, celsius, factor in zip(
        (0.3, 0.5, 0.65, 0.8), (30, 50, 70, 100), factors, strict=True
    ):
        rows.append(f"0,0,760,{amps * 10 * 0.45 * factor},{amps},{celsius},20")
    logs = {"steady.csv": "\n".join([*rows, ""]).encode()}
    study = analyse(make_study(tmp_path, logs, json.dumps({"radiation": {"emissivity": 0.1}})))
    found = study.loads[0]["material"]
    assert (found["ohm_per_m"], found.get("resistance_per_k")) == approx((cold, per_k))


@pytest.mark.parametrize(
    ("ends_k", "is_whole"), [((314, 344), 1), ((318, 344), 0), ((314, 342), 0)]
)
def test_a_transformation_is_whole_only_with_readings_3_k_beyond_both_ends(ends_k, is_whole):
    assert is_whole_transformation(Ramp(1, 1, 320, 340), np.array(ends_k)) == is_whole
