"""A rig with leads, pickup and clamps: flagged by default, corrected on request, and measured.

The fake rig shares its formulas with the corrections, so this tests the code, and not the physics.
"""

import json
from dataclasses import dataclass, field, replace
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

import smawire
from smawire.physics.paper_laws import EQ_9
from smawire.settings.params import Params
from smawire.simulation.logs import simulated_logs
from support import SMALL, TRUTH, analyse, cli, make_study, nusselt

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::smawire.RangeWarning")]

CORRECTED = {"corrections": {"leads": True, "pickup": True, "clamps": True}}


@dataclass
class FlawedRig:
    pickup_k_a: float
    sizes: dict = field(default_factory=dict)  # which the study's settings state
    material: dict = field(default_factory=dict)  # which they do not


RIGS = {
    "the paper's": FlawedRig(pickup_k_a=2.0),
    "thin": FlawedRig(
        pickup_k_a=-6.0,
        sizes={"wire": {"diameter_mm": 0.25}, "thermocouple": {"lead_diameter_mm": 0.05}},
        material={
            "specific_heat_j_kgk": 460,
            "latent_heat_j_kg": 15e3,
            "heating_c": (58, 72),
            "cooling_c": (50, 36),
        },
    ),
    "thick and short": FlawedRig(
        pickup_k_a=1.0,
        sizes={
            "wire": {"diameter_mm": 0.8, "length_mm": 200, "gauge_length_mm": 150},
            "thermocouple": {"lead_diameter_mm": 0.13},
        },
        material={
            "specific_heat_j_kgk": 330,
            "latent_heat_j_kg": 28e3,
            "heating_c": (70, 88),
            "cooling_c": (62, 44),
        },
    ),
}


@pytest.fixture(scope="module", params=RIGS)
def flawed(request, tmp_path_factory):
    """One rig's truth, and its study with the default settings and with the corrections."""
    rig = RIGS[request.param]
    params = Params(**rig.sizes, material=rig.material)
    simulated = replace(
        SMALL,
        params=params,
        laws={0.0: EQ_9},
        pressures_torr=(700, 200, 30, 5, 1),
        scan_s=1.0,
        scatter=0,
        leads=True,
        clamps=True,
        pickup_k_a=rig.pickup_k_a,
    )
    root = tmp_path_factory.mktemp("flawed")
    default = analyse(make_study(root, simulated_logs(simulated), json.dumps(rig.sizes)))
    (root / "params.yaml").write_text(json.dumps(rig.sizes | CORRECTED))
    return SimpleNamespace(
        default=default,
        corrected=analyse(root),
        pickup_k_a=rig.pickup_k_a,
        alloy=params.material.alloy(),
        diameter_mm=params.wire.diameter_mm,
    )


def relative_errors(study):
    used = study.points.query("used")
    return used.nu / nusselt(TRUTH[0], used.ra, np.radians(used.angle_deg)) - 1


def relative_uncertainties(study):
    used = study.points.query("used")
    return used.u_nu / used.nu


def typical_biases_percent(study):
    return {bias["flag"]: bias["typical_percent"] or 0 for bias in study.diagnostics["biases"]}


def test_by_default_the_flaws_are_flagged_and_no_temperature_is_changed(flawed):
    points = flawed.default.points
    assert points["flags"].str.contains("leads,pickup").all()
    assert (points.wire_k == points.wire_read_k).all()


def test_by_default_the_corrections_are_advised(flawed):
    assert "Set corrections.leads to true" in flawed.default.warnings
    assert "Set corrections.pickup to true" in flawed.default.warnings


def test_a_prediction_from_the_default_fit_names_the_leads(flawed):
    warnings = " ".join(smawire.predict(0.1, fits=flawed.default.fits).warnings)
    assert "not corrected for thermocouple leads" in warnings


def test_the_corrections_bring_nu_to_the_truth(flawed):
    assert relative_errors(flawed.default).abs().max() > 0.025
    assert relative_errors(flawed.corrected).abs().max() < 0.01


def test_the_corrections_bring_the_temperature_to_the_truth(flawed):
    used = flawed.corrected.points.query("used")
    assert used.wire_read_k.min() < 373.15 - 2
    assert used.wire_k.to_numpy() == approx(373.15, abs=2)


def test_the_corrections_bring_the_emissivity_to_the_truth(flawed):
    assert flawed.corrected.loads[0]["emissivity"] == approx(0.63, rel=0.03)


def test_the_corrections_add_a_moderate_uncertainty(flawed):
    corrected = relative_uncertainties(flawed.corrected)
    assert (corrected > relative_uncertainties(flawed.default)).all()
    assert corrected.median() < 0.05


def test_a_flaw_that_is_corrected_is_not_flagged(flawed):
    assert not flawed.corrected.points["flags"].str.contains("leads|pickup|clamps").any()


def test_the_pickup_is_measured(flawed):
    assert flawed.corrected.fits["rig"]["pickup_k_a"] == approx(flawed.pickup_k_a, rel=0.25)


def test_the_specific_and_latent_heats_are_measured(flawed):
    material = flawed.corrected.loads[0]["material"]
    assert material["specific_heat_j_kgk"] == approx(flawed.alloy.specific_heat_j_kgk, rel=0.04)
    assert material["latent_heat_j_kg"] == approx(flawed.alloy.latent_heat_j_kg, rel=0.1)


def test_the_ranges_of_the_transformation_are_measured(flawed):
    material = flawed.corrected.loads[0]["material"]
    assert material["heating_c"] == approx(list(flawed.alloy.heating_c), abs=2)
    assert material["cooling_c"] == approx(list(flawed.alloy.cooling_c), abs=2)


def test_the_resistance_is_measured(flawed):
    material = flawed.corrected.loads[0]["material"]
    assert material["ohm_per_m"] == approx(4.3 * (0.5 / flawed.diameter_mm) ** 2, rel=0.002)
    assert material["resistance_ratio"] == approx(0.9, rel=0.002)


def test_the_measured_material_predicts_a_pulse_as_the_true_one_does(flawed):
    wire = {"diameter_mm": flawed.diameter_mm, "load_mpa": 0}
    currents_a = [3 * smawire.predict(temperature_c=100, **wire).current_a, 0]
    times_s = [0, 8 * flawed.diameter_mm**1.6]
    names = ("specific_heat_j_kgk", "latent_heat_j_kg", "heating_c", "cooling_c")
    alloy = {name: getattr(flawed.alloy, name) for name in names}
    true = smawire.transient(currents_a, times_s, **wire, **alloy, resistance_ratio=0.9)
    measured = smawire.transient(currents_a, times_s, **wire, fits=flawed.corrected.fits)
    assert true.peak_c > 100
    assert measured.peak_c == approx(true.peak_c, abs=6)
    assert measured.time_to_reach(90) == approx(true.time_to_reach(90), rel=0.06)
    assert measured.time_to_cool(40) == approx(true.time_to_cool(40), rel=0.06)


def test_a_pickup_that_raises_the_reading_is_said_to_lower_nu(flawed):
    assert typical_biases_percent(flawed.default)["pickup"] * flawed.pickup_k_a < 0


def test_the_stated_biases_together_make_up_the_true_error(flawed):
    """Each is sized with the others uncorrected, so their product is right to first order only."""
    percent = typical_biases_percent(flawed.default)
    together = np.prod([1 + percent[flag] / 100 for flag in ("leads", "pickup", "clamps")])
    assert together - 1 == approx(relative_errors(flawed.default).median(), rel=0.12, abs=0.005)


def test_the_largest_bias_is_listed_first(flawed):
    sizes = [abs(percent) for percent in typical_biases_percent(flawed.default).values()]
    assert sizes == sorted(sizes, reverse=True)


@pytest.mark.parametrize("shown_in", ["default", "corrected"])
def test_the_results_side_by_side_are_those_that_the_settings_would_give(flawed, shown_in):
    (side_by_side,) = getattr(flawed, shown_in).diagnostics["side_by_side"]
    for method, study in (("paper", flawed.default), ("corrected", flawed.corrected)):
        nu = study.points.query("hottest").set_index("run").nu[side_by_side["runs"]]
        assert side_by_side[method]["nu"] == approx(nu.tolist(), rel=0.002)


def test_a_rig_with_no_leads_and_no_pickup_is_not_told_to_correct_for_them(sample):
    assert "Set corrections" not in (sample / "data/processed/diagnostics.json").read_text()
    points = (sample / "reports/points.csv").read_text("utf-8")
    assert "leads" not in points
    assert "pickup" not in points


def test_simulate_gives_its_rig_the_flaws_that_are_asked_for(tmp_path):
    assert cli("simulate", tmp_path, "--leads", "--pickup-k-a", 3).returncode == 0
    study = analyse(tmp_path)
    assert study.fits["rig"]["pickup_k_a"] == approx(3, abs=0.4)
    assert "corrections.leads" in study.warnings


def test_simulate_says_so_if_the_settings_have_leads_and_its_rig_has_none(tmp_path):
    (tmp_path / "params.yaml").write_text("thermocouple: {lead_diameter_mm: 0.08}")
    assert "lead_diameter_mm to 0" in cli("simulate", tmp_path).stderr
