"""The leads' model, against solutions that share none of its approximations."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import brentq
from scipy.special import i0e, k0e

from smawire.physics import air, leads
from smawire.reduction.corrections import hidden_by_leads
from smawire.reduction.inputs import Measurement
from smawire.settings.params import Params
from support import SHARED, needs_shared, open_air_nu

WIRE_K, ROOM_K, K_AIR, MU_AIR = 373.15, 295.15, 0.028875, 2.0145e-5  # CoolProp's air at the film
DIRECTIONS = {"apart": (1, 0), "down": (0.35, -0.937), "up": (0.35, 0.937)}


def to_air(diameter_m, torr):
    """The continuum Nu, and the temperature jump as a resistance in K per W/m."""
    pa = max(torr, 1e-9) * air.TORR
    ra = 9.8 * 78 / 334.15 * diameter_m**3 * (pa / 287 / 334.15 / MU_AIR) ** 2 * 0.7
    kn = MU_AIR / pa * np.sqrt(np.pi * 287 * 334.15 / 2) / diameter_m
    return max(open_air_nu(ra), 2 / np.log(0.457 / diameter_m)), kn * 2.037 / (np.pi * K_AIR)


def ours_percent(rig, hidden_percent):
    """For a wire that is truly at 100 C, and reads low by `hidden_percent`."""
    diameter_m = rig.wire_mm / 1000
    nu, jump = to_air(diameter_m, rig.pressure_torr)
    watts_m = 78 / (1 / (np.pi * K_AIR * nu) + jump)
    watts_m += 0.55 * 5.67e-8 * np.pi * diameter_m * (WIRE_K**4 - ROOM_K**4)
    params = Params(
        thermocouple={"lead_diameter_mm": rig.lead_mm, "lead_conductivity_w_mk": rig.lead_w_mk},
        material={"conductivity_w_mk": rig.wire_w_mk},
    )
    x = Measurement(
        voltage_v=watts_m,
        current_a=1,
        gauge_m=1,
        read_k=ROOM_K + 78 / (1 + hidden_percent / 100),
        ambient_k=ROOM_K,
        pressure_pa=rig.pressure_torr * air.TORR,
        diameter_m=diameter_m,
        accommodation=0.9,
        **dict.fromkeys(("warming_k_s", "specific_heat_j_kgk", "pickup_k_a"), 0),
    )
    return 100 * float(hidden_by_leads(x, x.read_k, params))


def rods_percent(rig, direction):
    """The wire and both leads as chains of line sources, which all feel each other through moving
    air. It uses no fin formula. The unknowns are the changes that the leads make."""
    a, b = rig.wire_mm / 2e3, rig.lead_mm / 2e3
    (nu, jump), (_, lead_jump) = (to_air(2 * r, rig.pressure_torr) for r in (a, b))
    q = np.exp(brentq(lambda s: i0e(np.exp(s)) * k0e(np.exp(s)) - 2 / nu, -20, 2)) / a
    half, along = np.geomspace(1.5 * a, 0.3, 30), a + np.append(0, np.geomspace(3 * b, 0.1, 28))
    rods = [((1, 0, 0), np.concatenate([-half[::-1], half]), a)]
    rods += [
        ((0, side * DIRECTIONS[direction][0], DIRECTIONS[direction][1]), along, b)
        for side in (1, -1)
    ]
    middles = [(edges[1:] + edges[:-1]) / 2 for _, edges, _ in rods]
    places = np.vstack([np.outer(at, rod[0]) for at, rod in zip(middles, rods, strict=True)])
    which = np.repeat([0, 1, 2], list(map(len, middles)))
    is_wire, felt = which == 0, []
    for index, (axis, edges, radius) in enumerate(rods):
        s = places @ axis
        off = np.sqrt(np.maximum((places**2).sum(axis=1) - s**2, 0))
        off = np.where(
            which == index, radius, np.where(is_wire, np.hypot(off, a), off.clip(radius))
        )
        u = np.arcsinh((edges - s[:, None]) / off[:, None])
        fine = (u[:, :-1] + np.diff(u) * (np.arange(8)[:, None, None] + 0.5) / 8).transpose(0, 2, 1)
        above = places[:, 2] - (s + off * np.sinh(fine)) * axis[2]
        draught = np.exp(q * np.minimum(above - off * np.cosh(fine), 0)).mean(axis=0).T
        felt.append(draught * np.diff(u) / (4 * np.pi * K_AIR))
    lengths = np.concatenate([np.diff(edges) for _, edges, _ in rods])
    system = lengths[:, None] * np.linalg.inv(
        np.hstack(felt) + np.diag(np.where(is_wire, jump, lead_jump))
    )
    r = np.hypot(places[:, 1], places[:, 2]) + 1e-12
    warm_air = np.exp(q * (places[:, 2] - r)) * k0e(q * r) / (2 / nu + 2 * np.pi * K_AIR * jump)
    source = system @ np.where(is_wire, 0, warm_air)
    radiated = 8 * np.pi * 5.67e-8 * np.where(is_wire, a * 0.55 * WIRE_K**3, b * 0.2 * 322**3)
    system += np.diag(lengths * radiated)
    spot, at = len(middles[0]) // 2, np.concatenate(middles)
    ka = np.pi * np.where(is_wire, rig.wire_w_mk * a**2, rig.lead_w_mk * b**2)
    links = [(i, i + 1, ka[i] / (at[i + 1] - at[i])) for i in np.flatnonzero(np.diff(which) == 0)]
    for root in np.flatnonzero(np.diff(which)) + 1:
        links.append((spot, root, weld := ka[root] / (at[root] - a)))
        source[[root, spot]] += weld, -weld
    for i, j, conductance in links:
        system[np.ix_([i, j], [i, j])] += conductance * np.array([[1, -1], [-1, 1]])
    return 100 * (1 / (1 + np.linalg.solve(system, source)[spot]) - 1)


def assert_meets(rig, solved_percent):
    middle = (min(solved_percent) + max(solved_percent)) / 2
    ours = ours_percent(rig, middle)
    assert ours == approx(middle, abs=1.2, rel=0.15), rig
    assert solved_percent == approx(
        [ours] * len(solved_percent), rel=1.96 * Params().uncertainty.leads_percent / 100
    )


def rig_of(*sizes):
    names = ("wire_mm", "wire_w_mk", "lead_mm", "lead_w_mk", "pressure_torr")
    return SimpleNamespace(**dict(zip(names, sizes, strict=True)))


@pytest.mark.parametrize(
    ("torr", "solved_percent"), [(700, [6.6, 4.5, 4.4]), (30, [4.0, 3.7, 3.3])]
)
def test_the_papers_rig_against_the_flow_equations_solved_in_three_dimensions(torr, solved_percent):
    rig = rig_of(0.5, 18, 0.08, 20, torr)
    assert_meets(rig, solved_percent)
    assert rods_percent(rig, "apart") == approx(solved_percent[0], rel=0.1)


@needs_shared
def test_every_row_of_the_oracle():
    for rig in pd.read_csv(SHARED / "oracles/lead_error.csv").itertuples():
        assert_meets(rig, [rig.apart_percent, rig.down_percent, rig.up_percent])


@pytest.mark.parametrize(
    "sizes",
    [(0.1, 18, 0.025, 20), (0.375, 18, 0.127, 20), (1, 18, 0.25, 20), (0.5, 9, 0.08, 390)],
)
def test_other_wires_and_leads_against_rods(sizes):
    for torr in (700, 30, 5, 0.1):
        rig = rig_of(*sizes, torr)
        assert_meets(rig, [rods_percent(rig, direction) for direction in DIRECTIONS])


def test_in_vacuum_the_leads_are_plain_fins():
    """By hand. A lead at 2/3 of the rise has h' = 3.80e-4, so G = 6.18e-6 W/K. The slope of the
    wire's radiation is 1.018e-2 W/(m K), so its G = 1.897e-4 W/K."""
    assert ours_percent(rig_of(0.5, 18, 0.08, 20, 1e-7), 3.26) == approx(3.26, rel=0.03)


def test_a_fins_conductance_by_hand():
    assert leads.fin_conductance(0.04, 0.08e-3, 20) == approx(6.341e-5, rel=1e-3)


def test_the_rise_that_a_lead_hides_by_hand():
    # A wire that is 1.21 times as warm as read has 1/1.1 of the conductance: 0.21 = 1.1·ratio.
    assert leads.hidden_rise(0.21 / 1.1, 1.0) == approx(0.21)
