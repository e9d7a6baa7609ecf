"""Both angle laws fitted to a wire that has the Nu of the solved flow."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from pytest import approx

from smawire.fitting.one_load import FittedLoad
from smawire.fitting.sample import Sample
from smawire.fitting.surface import fit_surface
from solved_flow import SolvedRig, film_rayleigh, solved_nu

RIG = SolvedRig()
SHUNT = 0.02  # the standard uncertainty of an error that every point shares


def sample_of(rig, seed=0, factor=1.0, diameters_mm=None):
    """The rig's points, with its scatter. Each true Nu is multiplied by `factor`."""
    conditions = product(diameters_mm or [rig.diameter_mm], rig.torr, rig.angles)
    diameter_mm, torr, angle_deg = np.array(list(conditions), dtype=float).T
    ra = film_rayleigh(torr, diameter_mm)
    slenderness = diameter_mm / rig.length_mm
    scatter = rig.scatter * np.random.default_rng(seed).standard_normal(len(ra))
    nu = solved_nu(ra, angle_deg, slenderness) * factor * (1 + scatter)
    return Sample(
        run=np.arange(len(ra)),
        ra=ra,
        nu=nu,
        phi=np.radians(angle_deg),
        angle_level=angle_deg,
        pressure_level=torr * diameter_mm**1.5,
        sigma=nu,
        nu_shifts=np.full((len(ra), 1), SHUNT),
        ra_shifts=np.zeros((len(ra), 1)),
        slenderness=slenderness,
    )


def fitted(sample, angle_law):
    return FittedLoad(sample, fit_surface(sample, False, angle_law), tied=False)


def cosine_law(rig, **options):
    return fitted(sample_of(rig, **options), "cosine").surface.law


def true_nu(sample):
    return solved_nu(sample.ra, sample.angle_level, sample.slenderness)


@pytest.mark.parametrize("angles", [RIG.angles, (0, 45, 90), (0, 90)])
def test_the_cosine_law_is_within_2_percent_at_angles_that_were_not_measured(angles):
    law = cosine_law(replace(RIG, angles=angles))
    elsewhere = sample_of(replace(RIG, angles=(10, 40, 70, 80, 90)))
    assert elsewhere.nusselt(law) == approx(true_nu(elsewhere), rel=0.02)


@pytest.mark.parametrize(
    ("ra", "length_over_diameter", "nu"),
    [(0.0101, 200, 0.4900), (0.4999, 200, 0.6466), (0.5042, 5000, 0.5121)],
)
def test_it_carries_over_to_vertical_wires_of_other_lengths(ra, length_over_diameter, nu):
    law = cosine_law(RIG).for_wire(1 / length_over_diameter)
    assert law.nusselt(ra, np.pi / 2) == approx(nu, rel=0.04)


def test_each_of_several_wires_is_fitted_with_its_own_slenderness():
    sample = sample_of(replace(RIG, scatter=0, torr=(700, 300, 100)), diameters_mm=(0.25, 1.0))
    assert np.abs(fitted(sample, "cosine").surface.residuals).max() < 0.015


def test_with_points_at_the_vertical_b_and_m_are_fitted_near_their_computed_values():
    law = cosine_law(replace(RIG, scatter=0.001))
    assert law.held == ()
    assert (law.B, law.m) == (approx(3, rel=0.35), approx(0.75, abs=0.06))


@pytest.mark.parametrize("angles", [(0,), (0, 30, 60), (90,)])
def test_b_and_m_are_held_unless_both_flows_are_seen(angles):
    law = cosine_law(replace(RIG, angles=angles))
    assert (law.held, law.B, law.m) == (("B", "m"), 3, 0.75)


def test_one_pressure_at_the_vertical_fixes_b_but_not_m():
    sample = sample_of(RIG)
    sample = sample.where((sample.angle_level <= 60) | (sample.ra == sample.ra.max()))
    assert fitted(sample, "cosine").surface.law.held == ("m",)


def test_three_runs_make_no_cosine_law():
    sample = sample_of(replace(RIG, torr=(700, 100, 30), angles=(0,)))
    assert fit_surface(sample, False, "cosine") is None


@pytest.mark.slow
def test_the_band_covers_the_truth_about_95_times_in_100():
    shunt_errors = SHUNT * np.random.default_rng(1).standard_normal(300)
    covered = []
    for seed, error in enumerate(shunt_errors):
        sample = sample_of(replace(RIG, angles=(0, 30, 60, 90)), seed, factor=1 + error)
        curve = fitted(sample, "cosine").surface.correlation
        miss = np.abs(curve.nusselt(sample.ra, sample.phi) - true_nu(sample))
        covered.append(miss <= curve.half_width(sample.ra, sample.phi))
    assert np.mean(covered) == approx(0.95, abs=0.025)


def test_the_polynomials_miss_the_solved_flow_near_the_vertical():
    test = fitted(
        sample_of(replace(RIG, angles=(0, 30, 60, 80, 90))), "polynomial"
    ).angle_law_test()
    assert test.misses and test.angle_deg >= 60
    assert test.misfit_percent > 3 > 1.5 > test.other_misfit_percent


def test_their_misfit_is_blamed_neither_on_a_run_nor_on_the_power_law():
    load = fitted(sample_of(replace(RIG, angles=(0, 30, 60, 82, 90))), "polynomial")
    assert load.sample.rms_percent(load.surface.solution.residuals) > 2
    assert not load.outliers.any()
    assert not load.fits_poorly(load.angle_law_test())


def test_a_whole_angle_that_is_off_is_a_misfit_of_the_law_and_not_seven_outliers():
    sample = sample_of(RIG)
    nu = sample.nu * np.where(sample.angle_level == 45, 1.06, 1)
    load = fitted(replace(sample, nu=nu, sigma=nu), "cosine")
    assert not load.outliers.any()
    assert load.angle_law_test().misses and load.angle_law_test().angle_deg == 45


def test_a_whole_pressure_that_is_off_is_a_misfit_of_the_law_and_not_four_outliers():
    sample = sample_of(replace(RIG, angles=(0, 30, 60, 90)))
    nu = sample.nu * np.where(sample.pressure_level == np.median(sample.pressure_level), 1.1, 1)
    load = fitted(replace(sample, nu=nu, sigma=nu), "cosine")
    assert not load.outliers.any()
    assert load.fits_poorly(load.angle_law_test())


@pytest.mark.parametrize("angle_law", ["polynomial", "cosine"])
@pytest.mark.parametrize("rows", [[0], [9, 10], [1, 14, 22]])
def test_points_that_are_5_percent_off_are_found_though_they_hide_each_other(angle_law, rows):
    sample = sample_of(replace(RIG, angles=(0, 30, 60, 90)))
    nu = sample.nu.copy()
    nu[rows] *= 1.05
    load = fitted(replace(sample, nu=nu, sigma=nu), angle_law)
    assert np.flatnonzero(load.outliers).tolist() == rows


def test_one_bad_point_is_not_blamed_on_the_angle_law():
    sample = sample_of(replace(RIG, torr=(700, 300, 100, 30)))
    nu = sample.nu.copy()
    nu[2] *= 1.08
    assert not fitted(replace(sample, nu=nu, sigma=nu), "cosine").angle_law_test().misses


@pytest.mark.slow
def test_a_sound_rig_is_seldom_told_of_an_outlier_or_of_a_law_that_misses():
    false_alarms = 0
    for seed in range(200):
        load = fitted(sample_of(replace(RIG, angles=(0, 30, 60, 90), scatter=0.01), seed), "cosine")
        false_alarms += load.outliers.any() or load.angle_law_test().misses
    assert false_alarms <= 8
