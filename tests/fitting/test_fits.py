"""The fits and their uncertainty, against reference cases and simulated campaigns."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize

from miscalibrated_rig import DEFAULTS, STATED, TRUTH, campaign, reduced
from smawire.fitting.least_squares import least_squares
from smawire.fitting.loads import fit
from smawire.fitting.sample import Sample
from smawire.fitting.surface import fit_surface
from smawire.model.calibration import Calibration
from smawire.model.levels import with_levels
from smawire.physics.paper_laws import EQ_8
from support import nusselt


@pytest.fixture(scope="module")
def gum_line():
    """The calibration line of a thermometer about 20 °C, from JCGM 100, example H.3."""
    reading_c = np.array(
        [21.521, 22.012, 22.512, 23.003, 23.507, 23.999, 24.513, 25.002, 25.503, 26.010, 26.511]
    )
    correction_k = -np.array([171, 169, 166, 159, 164, 165, 156, 157, 159, 161, 160]) / 1000
    basis = np.vander(reading_c - 20, 2, increasing=True)
    return least_squares(
        lambda constants: basis @ constants, lambda _: basis, np.ones(2), correction_k, np.ones(11)
    )


def test_the_gums_line_has_its_published_constants_and_errors(gum_line):
    intercept, slope = gum_line.values
    u_intercept, u_slope = np.sqrt(np.diag(gum_line.covariance))
    assert (intercept, u_intercept) == approx((-0.1712, 0.0029), abs=5e-5)
    assert (slope, u_slope) == approx((0.00218, 0.00067), abs=5e-6)
    assert gum_line.covariance[0, 1] / (u_intercept * u_slope) == approx(-0.930, abs=5e-4)


def test_the_gums_line_has_its_published_value_and_error_at_30_c(gum_line):
    at_30_c = np.array([1, 10])
    assert at_30_c @ gum_line.values == approx(-0.1494, abs=5e-5)
    assert np.sqrt(at_30_c @ gum_line.covariance @ at_30_c) == approx(0.0041, abs=5e-5)


def test_a_power_law_meets_the_certified_values_of_nists_danwood():
    x = np.array([1.309, 1.471, 1.490, 1.565, 1.611, 1.680])
    y = np.array([2.138, 3.421, 3.597, 4.340, 4.882, 5.660])
    power = least_squares(
        lambda b: b[0] * x ** b[1],
        lambda b: np.column_stack([x ** b[1], b[0] * x ** b[1] * np.log(x)]),
        np.array([1.0, 5.0]),
        y,
        np.ones(6),
    )
    assert power.values == approx([0.76886226176, 3.8604055871], rel=1e-7)
    assert np.sqrt(np.diag(power.covariance)) == approx([0.018281973860, 0.051726610913], rel=1e-6)


def fitted_load(steps, params=DEFAULTS):
    _, fits = fit(*reduced(steps, params), Calibration(), params)
    return fits.loads[0]


def share_that_covers_the_truth(curve):
    ra = np.geomspace(2e-8, 0.45, 9)
    phi = np.radians([0, 45, 90])[:, None]
    error = np.abs(curve.nusselt(ra, phi) - nusselt(TRUTH, ra, phi))
    return np.mean(error < curve.half_width(ra, phi))


@pytest.mark.slow
def test_over_400_campaigns_the_band_covers_the_truth_95_percent_of_the_time():
    random = np.random.default_rng(2011)
    covered = []
    for _ in range(400):
        points, budget, _ = reduced(campaign(random, {0.0: TRUTH}))
        sample = Sample.of(with_levels(points), budget, weighted=False, length_mm=500)
        covered.append(share_that_covers_the_truth(fit_surface(sample, tied=False).correlation))
    assert 0.92 <= np.mean(covered) <= 0.98


@pytest.mark.slow
@pytest.mark.parametrize(
    ("steps", "rises_k"), [("hottest", (78.0,)), ("all", (15.0, 30.0, 45.0, 78.0))]
)
def test_the_band_also_covers_when_scatter_alone_sets_it(steps, rises_k):
    """The rig's errors would otherwise hide a wrong scatter."""
    exact = DEFAULTS.changed("uncertainty", **dict.fromkeys(dict(STATED), 0.0))
    exact = exact.changed("fit", steps=steps)
    random = np.random.default_rng(5)
    covered = []
    for _ in range(100):
        runs = campaign(random, {0.0: TRUTH}, rig_errors=False, scatter=0.01, rises_k=rises_k)
        covered.append(share_that_covers_the_truth(fitted_load(runs, exact).curve))
    assert 0.92 <= np.mean(covered) <= 0.98


def test_the_steps_of_one_run_count_as_one_for_students_t():
    """8 runs less 3 constants leave 5 degrees of freedom, for which the table gives 2.571."""
    torr = (700, 400, 200, 100, 30, 5, 1, 0.1)
    steps = campaign(np.random.default_rng(4), {0.0: TRUTH}, torr=torr, rises_k=(15.0, 30.0, 78.0))
    load = fitted_load(steps[steps.angle_deg == 0], DEFAULTS.changed("fit", steps="all"))
    assert load.angles[0].points > 8
    assert load.curve.student_t == approx(2.571, abs=5e-4)


def on_a_perfect_rig(laws, **design):
    return fitted_load(campaign(np.random.default_rng(4), laws, rig_errors=False, **design))


def test_a_narrow_range_of_pressure_gives_a_curve_but_no_constants():
    load = on_a_perfect_rig({0.0: TRUTH}, torr=(700, 600, 500, 400))
    assert load.status == "undetermined"
    assert load.polynomials is None
    assert load.curve.nusselt(0.3, 0.5) == approx(nusselt(TRUTH, 0.3, 0.5), rel=0.005)


def test_a_moderate_range_gives_constants_that_are_said_to_be_inseparable():
    load = on_a_perfect_rig({0.0: TRUTH}, torr=(700, 500, 400, 300, 200, 100))
    assert load.status == "fitted"
    assert load.separable is False


@pytest.mark.parametrize(("law", "is_rejected"), [(vars(EQ_8), False), (TRUTH, True)])
def test_the_tie_of_a_to_n_is_rejected_only_where_the_true_law_lacks_it(law, is_rejected):
    assert on_a_perfect_rig({100.0: law}).tie_rejected == is_rejected


def test_a_law_that_misfits_ends_in_the_least_of_its_minima():
    """Simulated points in a jar with thin air, whose second minimum is 4 % worse than the least."""
    nu_at_each_angle = [
        [0.184, 0.309, 0.385, 0.510, 0.637, 0.740, 0.873, 1.000],
        [0.185, 0.308, 0.382, 0.503, 0.630, 0.732, 0.860, 0.984],
        [0.184, 0.301, 0.371, 0.488, 0.598, 0.694, 0.807, 0.925],
        [0.184, 0.293, 0.327, 0.405, 0.485, 0.543, 0.617, 0.692],
    ]
    nu = np.ravel(nu_at_each_angle)
    torr = np.tile([0.1, 1, 5, 30, 100, 200, 400, 700], 4)
    angle_deg = np.repeat([0, 30, 60, 90], 8)
    no_shared_errors = np.empty((len(nu), 0))
    sample = Sample(
        run=np.arange(len(nu)),
        ra=0.53 * (torr / 700) ** 2,
        nu=nu,
        phi=np.radians(angle_deg),
        angle_level=angle_deg,
        pressure_level=torr,
        sigma=nu,
        nu_shifts=no_shared_errors,
        ra_shifts=no_shared_errors,
        slenderness=np.full(len(nu), 1e-3),
    )

    def residuals(constants):
        law = {"A": constants[:2], "C": constants[2:5], "n": constants[5:]}
        return nusselt(law, sample.ra, sample.phi) / nu - 1

    def rms(values):
        return np.sqrt(np.mean(values**2))

    starts = [[0.1, 0, 0.9, 0, 0, n, slope] for n in (0.08, 0.15) for slope in (-0.04, 0.04)]
    least = min(rms(optimize.least_squares(residuals, start).fun) for start in starts)
    assert rms(fit_surface(sample, tied=False).residuals) == approx(least, rel=1e-4)
