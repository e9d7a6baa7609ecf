"""Whole simulated studies give back their truth."""

import json
from dataclasses import replace

import pytest
from pytest import approx

import smawire
from smawire.physics.power_law import PowerLaw
from smawire.settings.params_file import load_params
from smawire.simulation.logs import simulated_logs
from support import FULL, SMALL, TRUTH, analyse, simulated_study, small_logs, snapshot, worst_error


def test_the_sample_gives_back_eqs_8_and_9(sample):
    for load in json.loads((sample / "reports/fits.json").read_bytes())["loads"]:
        assert worst_error(load["polynomials"], TRUTH[load["load_mpa"]]) < 0.01
        assert load["emissivity"] == approx(0.63, rel=0.005)
    assert sum(map(len, snapshot(sample / "data/raw").values())) < 5e6


@pytest.mark.slow
def test_another_wire_shunt_channels_loads_and_angles(tmp_path):
    text = (
        "wire: {diameter_mm: 0.3, length_mm: 320, gauge_length_mm: 280}\nshunt_ohm: 0.1\n"
        "channels: {wire_voltage: 207, shunt_voltage: 203, wire_temperature: 110, "
        "ambient_temperature: null}\n"
    )
    (tmp_path / "params.yaml").write_text(text)
    law = PowerLaw((0.22, -0.03), (0.9, 0.01, -0.07), (0.2, -0.02))
    truth = {
        "laws": dict.fromkeys((0.0, 60.0, 172.5), law),
        "emissivity": 0.4,
        "scan_s": 2.0,
        "scatter": 0.002,
    }
    design = {"angles_deg": (0, 20, 50, 90), "pressures_torr": (750, 300, 80, 20, 3, 0.3)}
    results = smawire.run(
        simulated_study(
            tmp_path, text, params=load_params(tmp_path / "params.yaml"), **truth, **design
        )
    )
    for load in results.fits["loads"]:
        assert worst_error(load["polynomials"], vars(law), (3e-8, 0.13)) < 0.01
        assert load["emissivity"] == approx(0.4, rel=0.02)
    pairs = results.comparison["pairs"]
    assert [(pair["load_mpa"], pair["against_mpa"]) for pair in pairs] == [(60, 0), (172.5, 0)]
    assert [pair["equivalence"]["status"] for pair in pairs] == ["shown", "shown"]
    further = {path.name for path in (tmp_path / "reports").glob("*_load*")}
    assert {"table1_load172.5MPa.csv", "fig2_load172.5MPa.png"} <= further

    (tmp_path / "reports/fig2_mine.png").write_bytes(b"a user's own")
    for path in (tmp_path / "data/raw/172.5MPa").iterdir():
        path.unlink()
    smawire.run(tmp_path)
    assert not list((tmp_path / "reports").glob("*_load*"))
    assert (tmp_path / "reports/fig2_mine.png").exists()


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
