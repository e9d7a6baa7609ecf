"""The points that the fits take, and their uncertainty, on a rig whose truth is known."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from miscalibrated_rig import EMISSIVITY, NOISE_K, STATED, TRUTH, campaign, reduced
from smawire.physics import air
from smawire.settings.params import Params
from support import nusselt


def perfect_campaign(loads_mpa=(0.0,), **design):
    laws = dict.fromkeys(loads_mpa, TRUTH)
    return campaign(np.random.default_rng(0), laws, rig_errors=False, **design)


def test_a_perfect_rig_gives_the_emissivity_back():
    _, _, table = reduced(perfect_campaign(scatter=0))
    assert table.emissivity.item() == approx(EMISSIVITY, rel=1e-3)


def test_a_perfect_rig_gives_the_law_back():
    points, _, _ = reduced(perfect_campaign(scatter=0))
    true_nu = nusselt(TRUTH, points.ra, np.radians(points.angle_deg))
    assert points.nu.to_numpy() == approx(true_nu, rel=1e-3)


def monte_carlo(steps, draws=20_000):
    """Return each result for many draws of the errors, a row for each draw.

    The last of the steps is the one in vacuum, and has no column in the results.
    """
    random = np.random.default_rng(1)

    def error(uncertainty, count=1):
        return uncertainty * random.standard_normal((draws, count))

    def factor(percent):
        return 1 + error(percent / 100)

    diameter_m = 0.5e-3 * factor(STATED.diameter_percent)
    gauge_m = 0.45 + error(STATED.gauge_length_mm / 1000)
    voltage_v = steps.voltage_v.to_numpy() * factor(STATED.voltage_ppm / 1e4)
    voltage_v += error(STATED.voltage_offset_uv * 1e-6)
    current_a = steps.current_a.to_numpy() * factor(STATED.shunt_percent)
    current_a += error(STATED.shunt_offset_uv * 1e-6 / 0.05)
    wire_k = steps.wire_k.to_numpy() + error(STATED.wire_temperature_k) + error(NOISE_K, len(steps))
    ambient_k = steps.ambient_k.to_numpy() + error(STATED.ambient_temperature_k)

    rise_k = wire_k - ambient_k
    film_k = (wire_k + ambient_k) / 2
    area_m2 = np.pi * diameter_m * gauge_m
    power_w = voltage_v * current_a
    black_w = 5.67e-8 * area_m2 * (wire_k**4 - ambient_k**4)
    emissivity = (power_w / black_w)[:, -1:] * factor(STATED.emissivity_percent)
    q_conv_w = power_w - emissivity * black_w
    h = q_conv_w / area_m2 / rise_k
    nu = h * diameter_m / air.conductivity(film_k) / factor(STATED.air_conductivity_percent)
    density = steps.pressure_pa.to_numpy() * factor(STATED.pressure_percent) / 287 / film_k
    viscosity = air.viscosity(film_k) * factor(STATED.air_viscosity_percent)
    ra = 9.8 * rise_k * diameter_m**3 * density**2 * 0.7 / ambient_k / viscosity**2
    results = {"q_conv_w": q_conv_w, "h_w_m2k": h, "nu": nu, "ra": ra}
    return {name: values[:, :-1] for name, values in results.items()}


def test_linear_propagation_is_within_5_percent_of_monte_carlo():
    steps = perfect_campaign()
    points, _, _ = reduced(steps)
    for name, values in monte_carlo(steps).items():
        assert points[f"u_{name}"].to_numpy() == approx(values.std(axis=0), rel=0.05), name


@pytest.mark.parametrize(("source", "u_rise_k"), [("channel", np.hypot(1, 0.6)), ("wire", 0.8)])
def test_an_ambient_from_the_wires_own_thermocouple_cancels_its_offset_alone(source, u_rise_k):
    uncertainty = dict.fromkeys(dict(STATED), 0)
    uncertainty |= {"ambient_temperature_k": 0.6, "wire_temperature_k": 1.0}
    params = Params(uncertainty=uncertainty, radiation={"emissivity": 0})
    points, _, _ = reduced(perfect_campaign().assign(ambient_from=source), params)
    assert points.u_h_w_m2k[0] / points.h_w_m2k[0] == approx(u_rise_k / 78, rel=0.01)


@pytest.fixture(scope="module")
def two_vacuum_runs_at_one_load():
    """The emissivities of two loads. Only the first has vacuum runs: one hot, one half as hot."""
    steps = perfect_campaign(loads_mpa=(0.0, 50.0))
    steps = steps[(steps.pressure_pa > 1) | (steps.load_mpa == 0)]
    black_w = 5.67e-8 * np.pi * 0.5e-3 * 0.45 * (334.15**4 - 295.15**4)
    cooler = steps[steps.pressure_pa < 1].assign(
        run="cooler", wire_k=334.15, current_a=1, voltage_v=0.68 * black_w
    )
    _, _, table = reduced(pd.concat([steps, cooler], ignore_index=True))
    return table


def test_repeat_runs_in_vacuum_count_by_their_rise_squared(two_vacuum_runs_at_one_load):
    measured = two_vacuum_runs_at_one_load.emissivity[0]
    assert measured == approx((4 * EMISSIVITY + 0.68) / 5, rel=1e-3)


def test_a_borrowed_emissivity_is_a_further_tenth_uncertain(two_vacuum_runs_at_one_load):
    u_measured, u_borrowed = two_vacuum_runs_at_one_load.u
    assert u_borrowed == approx(np.hypot(u_measured, 0.064), rel=0.01)


def test_vacuum_runs_that_disagree_give_the_standard_error_of_their_mean():
    """For two values, s/√2 is half the distance between them."""
    steps = perfect_campaign().assign(wire_k=373.15)
    black_w = 5.67e-8 * np.pi * 0.5e-3 * 0.45 * (373.15**4 - 295.15**4)
    vacuum_runs = [
        steps[steps.pressure_pa < 1].assign(run=run, current_a=1, voltage_v=emissivity * black_w)
        for run, emissivity in {"first": 0.60, "second": 0.64}.items()
    ]
    steps = pd.concat([steps[steps.pressure_pa > 1], *vacuum_runs], ignore_index=True)
    _, _, table = reduced(steps, Params(uncertainty=dict.fromkeys(dict(STATED), 0)))
    assert table.u.item() == approx(0.02, rel=1e-3)
