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


@pytest.mark.slow
def test_a_simulated_platinum_wire_gives_its_nu_back(tmp_path):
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
    assert b",103" not in logs["0MPa/5torr_0deg.csv"]
    study = analyse(
        make_study(tmp_path, logs, json.dumps(PLATINUM | {"corrections": {"clamps": True}}))
    )
    used = study.points.query("used")
    error = (used.nu / nusselt(TRUTH[0], used.ra, np.radians(used.angle_deg)) - 1).abs().max()
    print(f"Nu within {error:.2%}")
    assert len(used) == 12 and error < 0.015
    assert study.loads[0]["emissivity"] == approx(0.1, rel=0.05)
    assert not used["flags"].str.contains("leads|transformation").any()
    assert study.traces.wire_c.map(np.nanmax).to_numpy() == approx(100, abs=2)
    said = cli("read", tmp_path / "data/raw/0MPa/5torr_0deg.csv", "--plot", cwd=tmp_path).stderr
    assert "steady" in said and "nan" not in said


def table(room_c, ohms_at_20=10.0, amps=(0.02, 0.05, 0.08, 0.1)):
    """A wire that warms by 400 K a watt, and gains 0.4 % of its resistance a kelvin."""
    amps, cold = np.array(amps), ohms_at_20 * (1 + 0.004 * (room_c - 20))
    ohms = cold / (1 - ohms_at_20 * 0.004 * 400 * amps**2)
    rows = "".join(f"{i * r:.7f},{i},{room_c}\n" for i, r in zip(amps, ohms, strict=True))
    return f"U (V),I (A),room (C)\n{rows}".encode(), 400 * amps**2 * ohms


SETTINGS = (
    "resistance: {per_k: 0.004}\nmaterial: {latent_heat_j_kg: 0}\nradiation: {emissivity: 0}\n"
)


def test_each_run_gives_its_own_resistance_at_ambient_and_the_coefficient_is_in_the_budget(
    tmp_path,
):
    (warm, warm_rises), (cool, cool_rises) = table(30, 10.2), table(18)
    logs = {"0MPa_0deg/steady_5torr.csv": warm, "0MPa_0deg/steady_700torr.csv": cool}
    unsure = only_uncertain(resistance_per_k_percent=3, wire_temperature_k=5)
    points = analyse(make_study(tmp_path, logs, SETTINGS + unsure)).points
    assert (points.wire_k - points.ambient_k).tolist() == approx(
        [*warm_rises, *cool_rises], abs=0.02
    )
    hottest = points.query("hottest")
    assert (hottest.u_h_w_m2k / hottest.h_w_m2k).to_numpy() == approx(0.03, abs=0.002)


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (table(20, amps=(0.1, 0.104))[0], "at least two different currents"),
        (
            b"U (V),I (A),room (C)\n0.2,0.02,20\n0.5,0.05,20\n0.9,0.1,20\n",
            "does not rise with power",
        ),
    ],
)
def test_a_run_that_cannot_be_its_own_thermometer_is_left_out_with_the_reason(tmp_path, data, said):
    assert (
        said
        in analyse(make_study(tmp_path, {"0MPa_0deg/steady_5torr.csv": data}, SETTINGS)).warnings
    )


def test_a_wire_that_transforms_is_refused_with_the_reason(tmp_path):
    with pytest.raises(InputError, match=r"line 3: .*wire that transforms.*no function of temp"):
        analyse(make_study(tmp_path, params="shunt_ohm: 1\nresistance:\n  per_k: 0.004"))


def test_with_no_coefficient_a_null_channel_is_still_the_thermocouples():
    assert Params(channels={"wire_temperature": None}) == Params()
