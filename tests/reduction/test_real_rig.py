"""A rig with leads, pickup and clamps: flagged by default, corrected on request, and measured.

The fake rig shares its formulas with the corrections, so this tests the code, and not the physics.
"""

import json
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import smawire
from smawire.physics.paper_laws import EQ_9
from smawire.settings.params import Params
from smawire.simulation.logs import simulated_logs
from support import (
    SMALL,
    TRUTH,
    analyse,
    changed_logs,
    cli,
    make_study,
    nusselt,
)

pytestmark = pytest.mark.filterwarnings("ignore::smawire.RangeWarning")

CORRECTED = {"corrections": {"leads": True, "pickup": True, "clamps": True}}
RIGS = {
    "the paper's": ({}, 2.0, {}),
    "thin": (
        {"wire": {"diameter_mm": 0.25}, "thermocouple": {"lead_diameter_mm": 0.05}},
        -6.0,
        {
            "specific_heat_j_kgk": 460,
            "latent_heat_j_kg": 15e3,
            "heating_c": (58, 72),
            "cooling_c": (50, 36),
        },
    ),
    "thick and short": (
        {
            "wire": {"diameter_mm": 0.8, "length_mm": 200, "gauge_length_mm": 150},
            "thermocouple": {"lead_diameter_mm": 0.13},
        },
        1.0,
        {
            "specific_heat_j_kgk": 330,
            "latent_heat_j_kg": 28e3,
            "heating_c": (70, 88),
            "cooling_c": (62, 44),
        },
    ),
}


def flawed_study(root, sizes, pickup_k_a, alloy):
    rig = replace(
        SMALL,
        params=Params(**sizes, material=alloy),
        laws={0.0: EQ_9},
        pressures_torr=(700, 200, 30, 5, 1),
        scan_s=1.0,
        scatter=0,
        leads=True,
        clamps=True,
        pickup_k_a=pickup_k_a,
    )
    return make_study(root, simulated_logs(rig), json.dumps(sizes)), rig.params.material.alloy()


def errors_of(points):
    used = points[points.used]
    return used.nu / nusselt(TRUTH[0], used.ra, np.radians(used.angle_deg)) - 1, used.u_nu / used.nu


@pytest.mark.slow
@pytest.mark.parametrize("name", RIGS)
def test_flaws_are_flagged_and_then_corrected(tmp_path, name):
    sizes, pickup_k_a, _ = RIGS[name]
    root, alloy = flawed_study(tmp_path, *RIGS[name])
    default = analyse(root)
    assert default.points["flags"].str.contains("leads,pickup").all()
    assert (default.points.wire_k == default.points.wire_read_k).all()
    assert (
        "Set corrections.leads" in default.warnings and "Set corrections.pickup" in default.warnings
    )
    assert errors_of(default.points)[0].abs().max() > 0.025
    assert "not corrected for thermocouple leads" in " ".join(
        smawire.predict(0.1, fits=default.fits).warnings
    )

    (root / "params.yaml").write_text(json.dumps(sizes | CORRECTED))
    study = analyse(root)
    error, u = errors_of(study.points)
    material, hottest = study.loads[0]["material"], study.points[study.points.used]
    print(f"{name}: Nu {errors_of(default.points)[0].max():+.1%} to {error.abs().max():.1%}")
    print(study.fits["rig"]["pickup_k_a"], material)
    assert error.abs().max() < 0.01 and 1.96 * u.median() < 0.1
    assert (u > errors_of(default.points)[1]).all()
    assert not study.points["flags"].str.contains("leads|pickup|clamps").any()
    assert hottest.wire_k.to_numpy() == approx(373.15, abs=2)
    assert hottest.wire_read_k.min() < 373.15 - 2  # so the line above needs the corrections
    assert study.fits["rig"]["pickup_k_a"] == approx(pickup_k_a, rel=0.25)
    assert study.loads[0]["emissivity"] == approx(0.63, rel=0.03)
    assert material["specific_heat_j_kgk"] == approx(alloy.specific_heat_j_kgk, rel=0.04)
    assert material["latent_heat_j_kg"] == approx(alloy.latent_heat_j_kg, rel=0.1)
    assert material["heating_c"] + material["cooling_c"] == approx(
        [*alloy.heating_c, *alloy.cooling_c], abs=2
    )
    diameter = study.fits["wire"]["diameter_mm"]
    assert (material["ohm_per_m"] * diameter**2, material["resistance_ratio"]) == approx(
        (4.3 / 4, 0.9), rel=0.002
    )

    wire = {"diameter_mm": diameter, "load_mpa": 0}
    pulse = [3 * smawire.predict(temperature_c=100, **wire).current_a, 0], [0, 8 * diameter**1.6]
    own = {
        key: value for key, value in vars(alloy).items() if not key.startswith(("conduc", "resis"))
    }
    true = smawire.transient(*pulse, **wire, **own | {"resistance_ratio": 0.9})
    ours = smawire.transient(*pulse, **wire, fits=study.fits)
    assert ours.peak_c == approx(true.peak_c, abs=6) and true.peak_c > 100
    assert (ours.time_to_reach(90), ours.time_to_cool(40)) == approx(
        (true.time_to_reach(90), true.time_to_cool(40)), rel=0.06
    )

    # What the default study said of each bias, and of the result without them, was so.
    biases = {bias["name"]: bias for bias in default.diagnostics["biases"]}
    assert biases["Thermocouple leads"]["setting"].startswith("Set corrections.leads to true")
    assert np.sign(biases["Voltage pickup"]["typical_percent"]) == -np.sign(pickup_k_a)
    together = np.prod(
        [
            1 + biases[key]["typical_percent"] / 100
            for key in ("Thermocouple leads", "Voltage pickup", "Clamps")
        ]
    )
    # Each is sized with the others uncorrected, so their product is right to first order only.
    assert together - 1 == approx(errors_of(default.points)[0].median(), rel=0.12, abs=0.005)
    typical = [abs(bias["typical_percent"] or 0) for bias in biases.values()]
    assert typical == sorted(typical, reverse=True)
    (sides,) = default.diagnostics["side_by_side"]
    for way, points in (("paper", default.points), ("corrected", study.points)):
        nu = points[points.hottest].set_index("run").nu[sides["runs"]]
        assert sides[way]["nu"] == approx(nu.tolist(), rel=0.002)
    assert study.diagnostics["side_by_side"][0]["paper"]["nu"] == approx(sides["paper"]["nu"])


def test_a_rig_with_no_leads_and_no_pickup_raises_neither(sample):
    said = (sample / "data/processed/diagnostics.json").read_text()
    assert "Set corrections" not in said
    flags = (sample / "reports/points.csv").read_text("utf-8")
    assert "leads" not in flags and "pickup" not in flags


def test_a_study_with_too_little_to_measure_runs_and_says_what_it_lacks(tmp_path):
    logs = changed_logs("^100MPa", lambda log: log[log.shunt > 0.99 * log.shunt.max()])
    logs = {name: data for name, data in logs.items() if name.startswith("100MPa")}
    study = analyse(make_study(tmp_path, logs, "corrections: {pickup: true, drift: true}"))
    material = study.loads[100]["material"]
    assert study.fits["rig"]["pickup_k_a"] is None and "two changes" in study.fits["rig"]["reason"]
    assert material["specific_heat_j_kgk"] is material["heating_c"] is material["cooling_c"] is None
    assert "no run has a cooling curve" in material["reasons"]["latent_heat_j_kg"]
    for said in (
        "corrections.pickup does nothing",
        "assumes a specific heat",
        "cannot tell all of the wire's",
    ):
        assert said in study.said


@pytest.mark.slow
def test_the_drift_correction_takes_the_measured_specific_heat_unless_one_is_set(tmp_path):
    params = Params(material={"specific_heat_j_kgk": 450})
    make_study(tmp_path, simulated_logs(replace(SMALL, params=params, hurried=True, scan_s=0.5)))
    (tmp_path / "params.yaml").write_text("corrections: {drift: true}")
    assert analyse(tmp_path).loads[0]["emissivity"] == approx(0.63, rel=0.02)
    (tmp_path / "params.yaml").write_text(
        "corrections: {drift: true}\nmaterial: {specific_heat_j_kgk: 837}"
    )
    study = analyse(tmp_path)
    assert study.loads[0]["emissivity"] < 0.6
    assert "837, but the cooling curves give 4" in study.warnings


@pytest.mark.slow
def test_flagged_points_can_be_left_out_and_the_range_shrinks(tmp_path):
    logs = simulated_logs(replace(SMALL, pressures_torr=(700, 300, 100, 30, 0.1), jar=True))
    study = analyse(make_study(tmp_path, logs, "fit: {leave_out: [jar, Rarefaction]}"))
    hottest = study.points.query("hottest")
    assert (hottest.used == (hottest.pressure_pa > 20)).all()
    assert (hottest.used != hottest["flags"].str.contains("left_out")).all()
    assert study.loads[0]["curve"]["ra_range"][0] == approx(0.53 * (30 / 700) ** 2, rel=0.05)
    assert min(study.comparison["pairs"][0]["grid"]["ra"]) > 9e-4
    assert "keeps 6 points out" in study.remarks and "rarefied" not in study.warnings


@pytest.mark.slow
def test_simulate_gives_its_rig_the_flaws_and_settings_that_describe_it(tmp_path):
    assert cli("simulate", tmp_path, "--leads", "--pickup-k-a", 3).returncode == 0
    study = analyse(tmp_path)
    assert (
        study.fits["rig"]["pickup_k_a"] == approx(3, abs=0.4)
        and "corrections.leads" in study.warnings
    )
    assert "lead_diameter_mm to 0" in cli("simulate", tmp_path).stderr
