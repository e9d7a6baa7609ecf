"""Whole simulated studies give back their truth."""

import json
import shutil
from dataclasses import replace

import pytest
from pytest import approx

import smawire
from smawire.physics.power_law import PowerLaw
from smawire.settings.params_file import load_params
from smawire.simulation.logs import simulated_logs
from smawire.study.runner import run_stage
from support import FULL, SMALL, TRUTH, analyse, simulated_study, small_logs, snapshot, worst_error

OTHER_LAW = PowerLaw((0.22, -0.03), (0.9, 0.01, -0.07), (0.2, -0.02))
OTHER_RIG = """
wire: {diameter_mm: 0.3, length_mm: 320, gauge_length_mm: 280}
shunt_ohm: 0.1
channels: {wire_voltage: 207, shunt_voltage: 203, wire_temperature: 110, ambient_temperature: null}
figures: {dpi: 50}
"""


def test_the_sample_gives_back_eqs_8_and_9(sample):
    for load in json.loads((sample / "reports/fits.json").read_bytes())["loads"]:
        assert worst_error(load["polynomials"], TRUTH[load["load_mpa"]]) < 0.01
        assert load["emissivity"] == approx(0.63, rel=0.005)


def test_the_sample_is_small_enough_for_git(sample):
    assert sum(map(len, snapshot(sample / "data/raw").values())) < 5e6


@pytest.fixture(scope="module")
def other_rig(tmp_path_factory):
    """The folder and the results of another wire, shunt, channels and angles, at three loads."""
    root = tmp_path_factory.mktemp("other_rig")
    (root / "params.yaml").write_text(OTHER_RIG)
    simulated_study(
        root,
        OTHER_RIG,
        params=load_params(root / "params.yaml"),
        laws=dict.fromkeys((0.0, 60.0, 172.5), OTHER_LAW),
        emissivity=0.4,
        scan_s=2.0,
        scatter=0.002,
        angles_deg=(0, 20, 50, 90),
        pressures_torr=(750, 300, 80, 20, 3, 0.3),
    )
    return root, smawire.run(root)


@pytest.mark.slow
def test_another_rig_gives_back_its_law(other_rig):
    _, results = other_rig
    for load in results.fits["loads"]:
        assert worst_error(load["polynomials"], vars(OTHER_LAW), (3e-8, 0.13)) < 0.01
        assert load["emissivity"] == approx(0.4, rel=0.02)


@pytest.mark.slow
def test_each_of_three_loads_is_compared_with_the_lowest(other_rig):
    _, results = other_rig
    pairs = results.comparison["pairs"]
    assert [(pair["load_mpa"], pair["against_mpa"]) for pair in pairs] == [(60, 0), (172.5, 0)]


@pytest.mark.slow
def test_three_loads_with_one_law_in_one_mounting_are_shown_to_agree(other_rig, tmp_path):
    root = shutil.copytree(other_rig[0], tmp_path / "study")
    (root / "params.yaml").write_text(OTHER_RIG + "compare: {same_mounting: true}\n")
    run_stage(root, "compare")
    pairs = json.loads((root / "reports/comparison.json").read_bytes())["pairs"]
    assert [pair["equivalence"]["status"] for pair in pairs] == ["shown", "shown"]


@pytest.mark.slow
def test_the_files_of_a_third_load_go_with_it_but_a_users_own_stay(other_rig, tmp_path):
    root = shutil.copytree(other_rig[0], tmp_path / "study")
    further = {path.name for path in (root / "reports").glob("*_load*")}
    assert {"table1_load172.5MPa.csv", "fig2_load172.5MPa.png"} <= further

    (root / "reports/fig2_mine.png").write_bytes(b"a user's own")
    shutil.rmtree(root / "data/raw/172.5MPa")
    smawire.run(root)
    assert not list((root / "reports").glob("*_load*"))
    assert (root / "reports/fig2_mine.png").exists()


@pytest.mark.slow
def test_fitting_every_steady_step(tmp_path):
    study = analyse(simulated_study(tmp_path, "fit: {steps: all}", **FULL))
    assert study.points.used.sum() > 4 * 154
    # At 0.1 torr the first step is about 1 K warm (Ra 2e-10), and is no measure of Nu.
    assert study.points.ra.min() < 3e-10 < study.loads[0]["curve"]["ra_range"][0]
    assert not study.points[study.points.used]["flags"].str.contains("transformation").any()
    assert worst_error(study.loads[0]["polynomials"], TRUTH[0]) < 0.01


@pytest.mark.slow
def test_the_fake_rig_is_seeded():
    assert simulated_logs(SMALL) == small_logs() != simulated_logs(replace(SMALL, seed=1))
