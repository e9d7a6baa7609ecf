"""A wire as its own thermometer."""

import json
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from smawire import InputError
from smawire.physics.paper_laws import EQ_9
from smawire.settings.params import Params
from smawire.simulation.logs import simulated_logs
from support import SMALL, TRUTH, analyse, cli, make_study, nusselt, only_uncertain

PLATINUM = {
    "wire": {"diameter_mm": 0.1},
    "channels": {"wire_temperature": None},
    "resistance": {"per_k": 0.0039},
    "material": {
        "latent_heat_j_kg": 0,
        "density_kg_m3": 21450,
        "specific_heat_j_kgk": 133,
        "conductivity_w_mk": 71,
    },
}
# The wire of the steady tables below.
PER_K = 0.004
K_PER_W = 400
TABLE_SETTINGS = (
    "resistance: {per_k: 0.004}\nmaterial: {latent_heat_j_kg: 0}\nradiation: {emissivity: 0}\n"
)


@pytest.fixture(scope="module")
def platinum_folder(tmp_path_factory):
    """A simulated study of a platinum wire whose clamps cool it. It tests the code alone."""
    rig = replace(
        SMALL,
        params=Params(**PLATINUM),
        laws={0.0: EQ_9},
        scan_s=1.0,
        scatter=0,
        emissivity=0.1,
        clamps=True,
    )
    logs = simulated_logs(rig)
    assert b",103" not in logs["0MPa/5torr_0deg.csv"]  # it has no thermocouple's channel
    settings = PLATINUM | {"corrections": {"clamps": True}}
    return make_study(tmp_path_factory.mktemp("platinum"), logs, json.dumps(settings))


@pytest.fixture(scope="module")
def platinum(platinum_folder):
    return analyse(platinum_folder)


@pytest.mark.slow
def test_a_simulated_platinum_wire_gives_its_nu_back(platinum):
    used = platinum.points.query("used")
    true_nu = nusselt(TRUTH[0], used.ra, np.radians(used.angle_deg))
    worst_error = (used.nu / true_nu - 1).abs().max()
    print(f"Nu within {worst_error:.2%}")
    assert len(used) == 12
    assert worst_error < 0.015


@pytest.mark.slow
def test_a_simulated_platinum_wire_gives_its_emissivity_back(platinum):
    assert platinum.loads[0]["emissivity"] == approx(0.1, rel=0.05)


@pytest.mark.slow
def test_a_platinum_wire_has_no_flags_for_leads_or_for_a_transformation(platinum):
    assert not platinum.points.query("used")["flags"].str.contains("leads|transformation").any()


@pytest.mark.slow
def test_the_traces_of_a_platinum_wire_show_its_temperature(platinum):
    assert platinum.traces.wire_c.map(np.nanmax).to_numpy() == approx(100, abs=2)


@pytest.mark.slow
def test_read_finds_the_steady_steps_of_a_platinum_wire(platinum_folder):
    messages = cli("read", "data/raw/0MPa/5torr_0deg.csv", "--plot", cwd=platinum_folder).stderr
    assert "steady" in messages
    assert "nan" not in messages


def steady_table(room_c, ohms_at_20_c=10.0, currents_a=(0.02, 0.05, 0.08, 0.1)):
    """Return a table of voltage and current, and the true rise in K of each of its rows."""
    currents_a = np.array(currents_a)
    ohms_in_room = ohms_at_20_c * (1 + PER_K * (room_c - 20))
    ohms = ohms_in_room / (1 - ohms_at_20_c * PER_K * K_PER_W * currents_a**2)
    lines = ["U (V),I (A),room (C)"]
    for voltage_v, current_a in zip(ohms * currents_a, currents_a, strict=True):
        lines.append(f"{voltage_v:.7f},{current_a},{room_c}")
    return "\n".join([*lines, ""]).encode(), K_PER_W * currents_a**2 * ohms


def test_each_run_gives_its_own_resistance_at_the_ambient_temperature(tmp_path):
    warm_table, warm_rises_k = steady_table(room_c=30, ohms_at_20_c=10.2)
    cool_table, cool_rises_k = steady_table(room_c=18)
    logs = {"0MPa_0deg/steady_5torr.csv": warm_table, "0MPa_0deg/steady_700torr.csv": cool_table}
    points = analyse(make_study(tmp_path, logs, TABLE_SETTINGS)).points
    rises_k = points.wire_k - points.ambient_k
    assert rises_k.tolist() == approx([*warm_rises_k, *cool_rises_k], abs=0.02)


def test_the_uncertainty_of_h_is_that_of_the_coefficient_not_of_a_thermocouple(tmp_path):
    table, _rises_k = steady_table(room_c=18)
    settings = TABLE_SETTINGS + only_uncertain(resistance_per_k_percent=3, wire_temperature_k=5)
    points = analyse(make_study(tmp_path, {"0MPa_0deg/steady_5torr.csv": table}, settings)).points
    hottest = points.query("hottest").iloc[0]
    assert hottest.u_h_w_m2k / hottest.h_w_m2k == approx(0.03, abs=0.002)


@pytest.mark.parametrize(
    ("table", "reason"),
    [
        (steady_table(20, currents_a=(0.1, 0.104))[0], "at least two different currents"),
        (b"U (V),I (A),room (C)\n0.2,0.02,20\n0.5,0.05,20\n0.9,0.1,20\n", "does not rise with"),
    ],
    ids=["one current", "a falling resistance"],
)
def test_a_run_that_cannot_be_its_own_thermometer_is_left_out(tmp_path, table, reason):
    study = analyse(make_study(tmp_path, {"0MPa_0deg/steady_5torr.csv": table}, TABLE_SETTINGS))
    assert reason in study.warnings


def test_a_wire_that_transforms_is_refused_with_the_reason(tmp_path):
    with pytest.raises(InputError, match=r"line 3: .*wire that transforms.*no function of temp"):
        analyse(make_study(tmp_path, params="shunt_ohm: 1\nresistance:\n  per_k: 0.004"))


def test_with_no_coefficient_a_null_channel_is_still_the_thermocouples():
    assert Params(channels={"wire_temperature": None}) == Params()
