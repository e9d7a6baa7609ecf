"""Fitting and uncertainty, against reference cases and Monte Carlo."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import optimize

from smawire.fitting.compare import compare
from smawire.fitting.least_squares import least_squares
from smawire.fitting.loads import fit, fit_surfaces
from smawire.fitting.sample import Sample
from smawire.fitting.surface import fit_surface
from smawire.model.calibration import Calibration
from smawire.model.fits import Fits, LoadFit
from smawire.model.levels import with_levels
from smawire.physics import air
from smawire.physics.paper_laws import EQ_8, EQ_9, PAPER_ANGLES_DEG, PAPER_PRESSURES_TORR
from smawire.reduction.emissivity import emissivities, vacuum_steps
from smawire.reduction.inputs import calibrated
from smawire.reduction.points import reduce
from smawire.settings.params import Params
from support import nusselt

PARAMS = Params()
U = PARAMS.uncertainty
TRUTH = vars(EQ_9)
NOISE_K = 0.01


def test_gum_example_h3():
    reading = np.array(
        [21.521, 22.012, 22.512, 23.003, 23.507, 23.999, 24.513, 25.002, 25.503, 26.010, 26.511]
    )
    correction = -np.array([171, 169, 166, 159, 164, 165, 156, 157, 159, 161, 160]) / 1000
    basis = np.vander(reading - 20, 2, increasing=True)
    line = least_squares(lambda p: basis @ p, lambda _: basis, np.ones(2), correction, np.ones(11))
    errors, at_30 = np.sqrt(np.diag(line.covariance)), np.array([1, 10])
    assert (line.values[0], errors[0]) == approx((-0.1712, 0.0029), abs=5e-5)
    assert (line.values[1], errors[1]) == approx((0.00218, 0.00067), abs=5e-6)
    assert line.covariance[0, 1] / errors.prod() == approx(-0.930, abs=5e-4)
    assert (at_30 @ line.values, np.sqrt(at_30 @ line.covariance @ at_30)) == approx(
        (-0.1494, 0.0041), abs=5e-5
    )


def test_nist_danwood():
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


def campaign(
    random,
    laws,
    *,
    rig_errors=True,
    scatter=0.004,
    torr=PAPER_PRESSURES_TORR,
    rises=(78.0,),
    jump=0.0,
):
    """Steady steps from a rig that is off by a draw from each stated uncertainty.

    The balance is written out here again, so that the test does not lean on the product's.
    """

    def off(size):
        return size * random.standard_normal() * rig_errors

    diameter, gauge = (
        0.5e-3 * (1 + off(U.diameter_percent / 100)),
        0.45 + off(U.gauge_length_mm / 1000),
    )
    shunt, gauge_scale = 1 + off(U.shunt_percent / 100), 1 + off(U.pressure_percent / 100)
    k_scale, mu_scale = (
        1 + off(U.air_conductivity_percent / 100),
        1 + off(U.air_viscosity_percent / 100),
    )
    wire_offset, ambient_offset = off(U.wire_temperature_k), off(U.ambient_temperature_k)
    runs = [(p * air.TORR, angle) for p in torr for angle in PAPER_ANGLES_DEG] + [(1e-5, 0.0)]
    frames = []
    for load, law in laws.items():
        pressure, angle = np.repeat(runs, len(rises), axis=0).T
        run = np.repeat(np.arange(len(runs)), len(rises))
        rise, ambient = np.tile(rises, len(runs)), 295.15
        wire, film, vacuum = ambient + rise, ambient + rise / 2, pressure < 1e-3
        ra = 9.8 * rise * diameter**3 * (pressure / 287 / film) ** 2 * 0.7 / ambient
        ra /= (air.viscosity(film) * mu_scale) ** 2
        nu = nusselt(law, ra, np.radians(angle)) * (
            1 + scatter * random.standard_normal(len(runs))[run]
        )
        nu = 1 / (1 / nu + jump / pressure)  # with a jump, no power law follows the points
        emissivity = 0.63 * np.where(vacuum, 1 + off(U.emissivity_percent / 100), 1)
        power = np.pi * gauge * nu * air.conductivity(film) * k_scale * rise * ~vacuum
        power += np.pi * gauge * diameter * emissivity * 5.67e-8 * (wire**4 - ambient**4)
        columns = {
            "run": [f"{load}/{number}" for number in run],
            "pressure_pa": pressure * gauge_scale,
            "voltage_v": np.sqrt(2 * power),
            "current_a": np.sqrt(power / 2) * shunt,
            "wire_k": wire + wire_offset + NOISE_K * random.standard_normal(len(run)),
            "hottest": rise == max(rises),
        }
        fixed = {
            "load_mpa": load,
            "angle_deg": angle,
            "ambient_k": ambient + ambient_offset,
            "se_wire_k": NOISE_K,
        }
        zeros = (
            "step",
            "first_line",
            "last_line",
            "warming_k_s",
            "se_warming_k_s",
            "se_power_w",
            "se_ambient_k",
            "resistance_change",
        )
        frames.append(pd.DataFrame(columns | fixed | dict.fromkeys(zeros, 0.0)))
    return pd.concat(frames, ignore_index=True).assign(
        steady=True, simulated=True, ambient_from="channel", diameter_mm=0.5, polarity=1
    )


def reduced(steps, params=PARAMS):
    steps = calibrated(steps, Calibration(), params)
    table = emissivities(steps, vacuum_steps(steps, params), params)
    return *reduce(steps, table, params), table


def comparison_of(points, budget, emissivity):
    loads = [LoadFit(load_mpa=load, emissivity=0.63) for load in emissivity.load_mpa]
    one_mounting = PARAMS.changed("compare", same_mounting=True)
    return compare(with_levels(points), budget, Fits(loads=loads), one_mounting)


def compared(steps):
    return comparison_of(*reduced(steps)).pairs[0]


def test_a_perfect_rig_gives_the_law_back():
    points, _, table = reduced(
        campaign(np.random.default_rng(0), {0.0: TRUTH}, rig_errors=False, scatter=0)
    )
    assert table.emissivity.item() == approx(0.63, rel=1e-3)
    assert points.nu.to_numpy() == approx(
        nusselt(TRUTH, points.ra, np.radians(points.angle_deg)), rel=1e-3
    )


def test_linear_propagation_is_within_5_percent_of_monte_carlo():
    steps = campaign(np.random.default_rng(0), {0.0: TRUTH}, rig_errors=False)
    points = reduced(steps)[0]
    random, draws = np.random.default_rng(1), 20_000

    def off(size, each=1):
        return size * random.standard_normal((draws, each))

    diameter, gauge = (
        0.5e-3 * (1 + off(U.diameter_percent / 100)),
        0.45 + off(U.gauge_length_mm / 1000),
    )
    volts = steps.voltage_v.to_numpy() * (1 + off(U.voltage_ppm * 1e-6)) + off(
        U.voltage_offset_uv * 1e-6
    )
    amps = steps.current_a.to_numpy() * (1 + off(U.shunt_percent / 100)) + off(
        U.shunt_offset_uv * 1e-6 / 0.05
    )
    wire = steps.wire_k.to_numpy() + off(U.wire_temperature_k) + off(NOISE_K, len(steps))
    ambient = steps.ambient_k.to_numpy() + off(U.ambient_temperature_k)
    film, area = (wire + ambient) / 2, np.pi * diameter * gauge
    black = 5.67e-8 * area * (wire**4 - ambient**4)
    emissivity = (volts * amps / black)[:, -1:] * (1 + off(U.emissivity_percent / 100))
    q_conv = volts * amps - emissivity * black
    h = q_conv / area / (wire - ambient)
    nu = h * diameter / air.conductivity(film) / (1 + off(U.air_conductivity_percent / 100))
    density = steps.pressure_pa.to_numpy() * (1 + off(U.pressure_percent / 100)) / 287 / film
    viscosity = air.viscosity(film) * (1 + off(U.air_viscosity_percent / 100))
    ra = 9.8 * (wire - ambient) * diameter**3 * density**2 * 0.7 / ambient / viscosity**2
    for name, values in {"q_conv_w": q_conv, "h_w_m2k": h, "nu": nu, "ra": ra}.items():
        assert points[f"u_{name}"].to_numpy() == approx(values.std(axis=0)[:-1], rel=0.05)


RA, PHI = np.geomspace(2e-8, 0.45, 9), np.radians([0, 45, 90])[:, None]


def covers(correlation):
    return np.mean(
        np.abs(correlation.nusselt(RA, PHI) - nusselt(TRUTH, RA, PHI))
        < correlation.half_width(RA, PHI)
    )


@pytest.mark.slow
def test_over_400_campaigns_the_band_covers_95_percent_and_equal_loads_differ_5_percent():
    random, covered, different, zero_inside = np.random.default_rng(2011), [], [], []
    for _ in range(400):
        points, budget, table = reduced(campaign(random, {0.0: TRUTH, 50.0: TRUTH}))
        points, _, surfaces = fit_surfaces(points, budget, PARAMS)
        pair = comparison_of(points, budget, table).pairs[0]
        covered.append(covers(surfaces[0.0].correlation))
        different.append(pair.significant)
        zero_inside.append(
            np.mean(np.abs(pair.grid.difference_percent) < pair.grid.half_width_percent)
        )
    print(
        f"band {np.mean(covered):.1%}, different {np.mean(different):.1%}, interval "
        f"{np.mean(zero_inside):.1%}"
    )
    assert 0.92 <= np.mean(covered) <= 0.98
    assert 0.02 <= np.mean(different) <= 0.08
    assert 0.92 <= np.mean(zero_inside) <= 0.98


@pytest.mark.parametrize(
    ("steps", "rises"), [("hottest", (78.0,)), ("all", (15.0, 30.0, 45.0, 78.0))]
)
@pytest.mark.slow
def test_the_band_also_covers_when_scatter_alone_sets_it(steps, rises):
    # The rig's errors would otherwise hide a wrong scatter. Steps of one run share theirs.
    exact = PARAMS.changed("uncertainty", **dict.fromkeys(dict(U), 0.0)).changed("fit", steps=steps)
    random, covered = np.random.default_rng(5), []
    for _ in range(100):
        points, budget, _ = reduced(
            campaign(random, {0.0: TRUTH}, rig_errors=False, scatter=0.01, rises=rises), exact
        )
        covered.append(covers(fit_surfaces(points, budget, exact)[2][0.0].correlation))
    assert 0.92 <= np.mean(covered) <= 0.98


def scaled(factor):
    return TRUTH | {name: [factor * value for value in TRUTH[name]] for name in "AC"}


@pytest.mark.parametrize(
    ("factor", "significant", "status"),
    [
        (1.0, False, "shown"),
        (1.02, True, "shown"),
        (1.04, True, "undecided"),
        (1.08, True, "refuted"),
    ],
)
def test_a_difference_is_found_sized_and_set_against_4_percent(factor, significant, status):
    pair = compared(campaign(np.random.default_rng(3), {0.0: TRUTH, 100.0: scaled(factor)}))
    assert pair.significant is significant
    assert pair.equivalence.status == status
    assert pair.grid.difference_percent[:, -1] == approx(100 * (factor - 1), abs=0.6)


@pytest.mark.slow
def test_laws_3_percent_apart_are_always_called_different():
    random = np.random.default_rng(6)
    campaigns = (
        campaign(random, {0.0: TRUTH, 100.0: scaled(1.03)}, scatter=0.01) for _ in range(20)
    )
    assert all(compared(steps).significant for steps in campaigns)


JUMP = 30.0  # that of the paper's wire, in pascals


@pytest.mark.slow
def test_a_misfit_that_both_loads_have_is_no_difference_and_hides_none():
    random, equal, covered = np.random.default_rng(8), [], []
    for _ in range(100):
        steps = campaign(random, {0.0: TRUTH, 100.0: TRUTH}, jump=JUMP)
        pair = compared(steps.query("not (load_mpa == 100 and 1 < pressure_pa < 20)"))
        grid = pair.grid
        assert pair.paired and grid.ra[0] > 1e-5  # where both were measured
        equal.append(pair.significant)
        covered.append(np.mean(np.abs(grid.difference_percent) < grid.half_width_percent))
    print(f"different {np.mean(equal):.1%}, interval {np.mean(covered):.1%}")
    assert np.mean(equal) <= 0.1 and 0.92 <= np.mean(covered) <= 0.98
    pair = compared(campaign(random, {0.0: TRUTH, 100.0: scaled(1.03)}, jump=JUMP))
    assert pair.significant
    assert pair.grid.difference_percent[:, -1] == approx(3, abs=0.7)


def test_with_a_misfit_and_no_pressure_in_common_there_is_no_verdict():
    random = np.random.default_rng(8)
    designs = {0.0: (700, 300, 60, 5, 0.1), 100.0: (500, 200, 30, 2, 0.5)}
    parts = [
        campaign(random, {load: TRUTH}, rig_errors=False, jump=JUMP, torr=torr)
        for load, torr in designs.items()
    ]
    result = comparison_of(*reduced(pd.concat(parts, ignore_index=True)))
    assert not result.pairs and "cannot be compared" in result.verdict.text


def test_what_two_loads_share_cancels_in_their_difference():
    steps = campaign(np.random.default_rng(3), {0.0: TRUTH, 100.0: TRUTH})
    assert 2 * (reduced(steps)[0].eval("u_nu / nu")).min() > 0.03
    assert compared(steps).grid.half_width_percent[:, -1].max() < 0.7


def fitted(laws, **options):
    steps = campaign(np.random.default_rng(4), laws, rig_errors=False, **options)
    return fit(*reduced(steps), Calibration(), PARAMS)[1].loads


def test_a_narrow_range_of_pressure_gives_a_curve_but_no_constants():
    (load,) = fitted({0.0: TRUTH}, torr=(700, 600, 500, 400))
    assert (load.status, load.polynomials, load.separable) == ("undetermined", None, False)
    assert nusselt(vars(load.curve.coefficients), 0.3, 0.5) == approx(
        nusselt(TRUTH, 0.3, 0.5), rel=0.005
    )


def test_a_moderate_range_gives_constants_that_are_said_to_be_inseparable():
    (load,) = fitted({0.0: TRUTH}, torr=(700, 500, 400, 300, 200, 100))
    assert (load.status, load.separable) == ("fitted", False)


def test_a_tie_that_the_data_reject_is_noticed():
    assert not fitted({100.0: vars(EQ_8)})[0].tie_rejected
    assert fitted({100.0: TRUTH})[0].tie_rejected


def test_an_ambient_from_the_wires_own_thermocouple_cancels_its_offset_but_not_its_tolerance():
    steps = campaign(np.random.default_rng(0), {0.0: TRUTH}, rig_errors=False)
    zeros = dict.fromkeys(dict(U), 0) | {"ambient_temperature_k": 0.6, "wire_temperature_k": 1.0}
    params = Params(uncertainty=zeros, radiation={"emissivity": 0})
    for source, kelvin in (("channel", np.hypot(1, 0.6)), ("wire", 0.8)):
        point = reduced(steps.assign(ambient_from=source), params)[0].iloc[0]
        assert point.u_h_w_m2k / point.h_w_m2k == approx(kelvin / 78, rel=0.01)


def test_repeat_runs_in_vacuum_count_by_their_rise_squared_and_a_borrowed_value_is_less_sure():
    steps = campaign(np.random.default_rng(0), {0.0: TRUTH, 50.0: TRUTH}, rig_errors=False)
    steps = steps[(steps.pressure_pa > 1) | (steps.load_mpa == 0)]
    black = 5.67e-8 * np.pi * 0.5e-3 * 0.45 * (334.15**4 - 295.15**4)
    cooler = steps[steps.pressure_pa < 1].assign(
        run="b", wire_k=334.15, current_a=1, voltage_v=0.68 * black
    )
    own, borrowed = reduced(pd.concat([steps, cooler], ignore_index=True))[2].itertuples()
    assert own.emissivity == approx((4 * 0.63 + 0.68) / 5, rel=1e-3)
    assert borrowed.u == approx(np.hypot(own.u, 0.064), rel=1e-2)


def test_a_law_that_misfits_ends_in_the_least_of_its_minima():
    """Simulated points in a jar with thin air, whose second minimum is 4 % worse than the least."""
    at_each_angle = [
        [0.184, 0.309, 0.385, 0.510, 0.637, 0.740, 0.873, 1.000],
        [0.185, 0.308, 0.382, 0.503, 0.630, 0.732, 0.860, 0.984],
        [0.184, 0.301, 0.371, 0.488, 0.598, 0.694, 0.807, 0.925],
        [0.184, 0.293, 0.327, 0.405, 0.485, 0.543, 0.617, 0.692],
    ]
    grid = np.meshgrid([0.1, 1, 5, 30, 100, 200, 400, 700], [0, 30, 60, 90])
    (torr, degrees), nu = np.reshape(grid, (2, -1)), np.ravel(at_each_angle)
    ra, phi = 0.53 * (torr / 700) ** 2, np.radians(degrees)
    none = np.empty((len(ra), 0))
    sample = Sample(np.arange(len(ra)), ra, nu, phi, degrees, torr, nu, none, none, 0 * ra + 1e-3)

    def off(values):
        return nusselt({"A": values[:2], "C": values[2:5], "n": values[5:]}, ra, phi) / nu - 1

    starts = [[0.1, 0, 0.9, 0, 0, n, slope] for n in (0.08, 0.15) for slope in (-0.04, 0.04)]
    least = min(np.std(optimize.least_squares(off, start).fun, mean=0) for start in starts)
    assert np.std(fit_surface(sample, tied=False).residuals, mean=0) == approx(least, rel=1e-4)
