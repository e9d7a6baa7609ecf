"""Two loads in one mounting, on a rig whose errors of calibration both loads share."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from miscalibrated_rig import DEFAULTS, TRUTH, campaign, reduced
from smawire.fitting.compare import compare
from smawire.model.fits import Fits, LoadFit
from smawire.model.levels import with_levels

SAME_MOUNTING = DEFAULTS.changed("compare", same_mounting=True)
JUMP_PA = 30.0  # that of the paper's wire in rarefied air


def comparison_of(steps):
    points, budget, table = reduced(steps)
    loads = [LoadFit(load_mpa=load_mpa, emissivity=0.63) for load_mpa in table.load_mpa]
    return compare(with_levels(points), budget, Fits(loads=loads), SAME_MOUNTING)


def two_loads(random, factor=1.0, **design):
    """Return the steps of two loads, where stress multiplies Nu by `factor`."""
    scaled = {name: [factor * value for value in TRUTH[name]] for name in ("A", "C")}
    return campaign(random, {0.0: TRUTH, 100.0: TRUTH | scaled}, **design)


def pair_of(steps):
    return comparison_of(steps).pairs[0]


def share_that_covers_zero(pairs):
    grids = [pair.grid for pair in pairs]
    return np.mean([np.abs(grid.difference_percent) < grid.half_width_percent for grid in grids])


@pytest.mark.slow
def test_over_200_campaigns_equal_loads_are_called_different_5_percent_of_the_time():
    random = np.random.default_rng(2011)
    pairs = [pair_of(two_loads(random)) for _ in range(200)]
    assert 0.02 <= np.mean([pair.significant for pair in pairs]) <= 0.09
    assert 0.92 <= share_that_covers_zero(pairs) <= 0.98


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
    pair = pair_of(two_loads(np.random.default_rng(3), factor))
    assert pair.significant is significant
    assert pair.equivalence.status == status
    assert pair.grid.difference_percent[:, -1] == approx(100 * (factor - 1), abs=0.6)


@pytest.mark.slow
def test_laws_3_percent_apart_are_always_called_different():
    random = np.random.default_rng(6)
    assert all(pair_of(two_loads(random, 1.03, scatter=0.01)).significant for _ in range(20))


def test_the_errors_that_two_loads_share_cancel_in_their_difference():
    steps = two_loads(np.random.default_rng(3))
    points, _, _ = reduced(steps)
    narrowest_of_a_point_percent = 200 * (points.u_nu / points.nu).min()
    assert narrowest_of_a_point_percent > 3
    assert pair_of(steps).grid.half_width_percent[:, -1].max() < 0.7


def with_a_misfit_and_one_pressure_missing(random):
    steps = two_loads(random, jump_pa=JUMP_PA)
    return pair_of(steps.query("not (load_mpa == 100 and 1 < pressure_pa < 20)"))


def test_where_the_law_misfits_the_loads_are_paired_at_the_conditions_that_both_have():
    pair = with_a_misfit_and_one_pressure_missing(np.random.default_rng(8))
    assert pair.paired
    assert pair.grid.ra[0] > 1e-5


@pytest.mark.slow
def test_a_misfit_that_both_loads_have_is_no_difference():
    random = np.random.default_rng(8)
    pairs = [with_a_misfit_and_one_pressure_missing(random) for _ in range(100)]
    assert np.mean([pair.significant for pair in pairs]) <= 0.1
    assert 0.92 <= share_that_covers_zero(pairs) <= 0.98


def test_a_misfit_that_both_loads_have_hides_no_difference():
    pair = pair_of(two_loads(np.random.default_rng(8), 1.03, jump_pa=JUMP_PA))
    assert pair.significant
    assert pair.grid.difference_percent[:, -1] == approx(3, abs=0.7)


def test_with_a_misfit_and_no_pressure_in_common_there_is_no_verdict():
    random = np.random.default_rng(8)
    torr_by_load = {0.0: (700, 300, 60, 5, 0.1), 100.0: (500, 200, 30, 2, 0.5)}
    loads = [
        campaign(random, {load_mpa: TRUTH}, rig_errors=False, jump_pa=JUMP_PA, torr=torr)
        for load_mpa, torr in torr_by_load.items()
    ]
    comparison = comparison_of(pd.concat(loads, ignore_index=True))
    assert not comparison.pairs
    assert "cannot be compared" in comparison.verdict.text
