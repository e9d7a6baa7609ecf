"""The verdict on stress, on points whose truth is known."""

import re

import numpy as np
import pandas as pd
import pytest

from made_up import TORR, budget_of, points_of
from smawire.fitting.compare import compare
from smawire.fitting.equivalence import ra_spans
from smawire.model.comparison import RaRange
from smawire.model.fits import Fits, LoadFit
from smawire.settings.params import Compare


def compared(*loads, u_emissivity=0.01, flags=()):
    points = pd.concat(loads, ignore_index=True)
    fits = [LoadFit(load_mpa=mpa, emissivity=0.6, flags=flags) for mpa in points.load_mpa.unique()]
    found = compare(points, budget_of(points, u_emissivity), Fits(loads=fits), Compare())
    assert 2 <= len(re.findall(r"\.( |$)", found.verdict.text)) <= 4
    return found


def two_loads(factor=1.0, seed=1, **design):
    random = np.random.default_rng(seed)
    return points_of(random, 0.0, **design), points_of(random, 100.0, factor, **design)


@pytest.mark.parametrize(
    ("factor", "words"),
    [
        (1.0, r"No effect of stress is detected: .* are equivalent within the 4 % margin for Ra"),
        (1.02, r"Stress has a real but small effect: .* up to 2\.\d ± .* above .* are equivalent"),
        (0.9, r"Stress matters: .* up to 10\.\d ± .* below .* differ by more than the 4 % margin"),
        (1.04, r"Stress has an effect: .* undecided .* too near the margin"),
    ],
)
def test_each_outcome_has_its_own_words(factor, words):
    assert re.match(words, compared(*two_loads(factor), u_emissivity=0).verdict.text)


@pytest.mark.parametrize("factor", [1.0, 1.08])
def test_equivalence_is_judged_by_the_interval_and_not_by_the_estimate(factor):
    """The estimate is exact, so 0 % is inside the margin and 8 % outside; the interval is ±10 %."""
    loads = two_loads(factor, scatter=1e-5, torr=(5, 1, 0.3, 0.1))
    (pair,) = compared(*loads, u_emissivity=0.07).pairs
    assert np.abs(pair.grid.difference_percent - 100 * (factor - 1)).max() < 0.1
    assert pair.grid.half_width_percent.min() > 8
    assert pair.equivalence.status == "undecided"
    assert "is undecided for Ra 1.1e-8 to 2.7e-5" in pair.equivalence.sentence.text


def test_more_runs_are_not_advised_where_a_shared_error_is_the_limit():
    verdict = compared(*two_loads(), u_emissivity=0.1).verdict.text
    assert verdict.startswith("No effect of stress is detected, but the data cannot rule one out")
    assert re.search("More runs in air cannot decide it, .* emissivity at .* vacuum runs", verdict)


@pytest.mark.slow
def test_the_runs_that_are_advised_mostly_decide_it():
    decided = []
    for seed in range(12):
        verdict = compared(*two_loads(seed=seed, scatter=0.012)).verdict.text
        if advice := re.search(r"(twice|\d) (?:times )?as many runs at (.*) torr", verdict):
            named = [float(torr) for torr in re.findall(r"[\d.]+", advice[2])]
            again = tuple(torr for torr in TORR if min(named) <= torr <= max(named))
            more = again * (int(advice[1].replace("twice", "2")) - 1)
            (pair,) = compared(*two_loads(seed=seed, scatter=0.012, torr=TORR + more)).pairs
            decided.append(pair.equivalence.status == "shown")
    assert len(decided) >= 6 and np.mean(decided) > 0.7


def test_an_angle_that_only_one_load_has_is_named():
    free, loaded = two_loads()
    found = compared(free, loaded.query("angle_deg < 90"))
    assert "at 0°, 30° and 60°; this leaves out 90°" in found.verdict.text


def test_of_three_loads_the_one_that_matters_comes_first():
    random = np.random.default_rng(1)
    loads = (points_of(random, *load) for load in ((0.0, 1), (50.0, 1), (200.0, 1.1)))
    verdict = compared(*loads, flags=("drift",)).verdict.text
    assert re.match(r"Stress matters: Nu at 200 MPa .* Nu at 50 MPa .* not detected", verdict)
    assert verdict.endswith("uncorrected drift, which can make or hide a difference.")


def test_a_real_difference_is_not_quoted_where_its_interval_hides_it():
    free, loaded = two_loads(1.01, scatter=0.001)
    loaded["nu"] += 0.002  # a further 1 % at the lowest Ra, where the emissivity allows ±4 %
    verdict = compared(free, loaded, u_emissivity=0.02).verdict.text
    size, half = map(float, re.search(r"most clearly ([\d.]+) ± ([\d.]+) %", verdict).groups())
    assert size > half


def test_each_range_of_ra_is_named_under_its_own_status():
    ranges = [RaRange("refuted", 0.01, 0.1), RaRange("undecided", 0.2, 0.2), RaRange("shown", 1, 2)]
    named = [ra_spans(ranges, one.status) for one in ranges]
    assert named == ["Ra 0.01 to 0.1", "Ra 0.2", "Ra 1 to 2"]


@pytest.mark.parametrize(
    ("flag", "words"),
    [
        (None, "The runs at 90° do not cover .* completing them at 0.1 torr should decide it"),
        ("jar,left_out", "no further run can decide .* keeps out those at 90° and 0.1 torr"),
    ],
)
def test_an_unfinished_angle_is_named_with_the_runs_that_it_lacks_if_they_would_count(flag, words):
    free, loaded = two_loads(scatter=0.001)
    corner = (loaded.angle_deg == 90) & (loaded.pressure_pa == loaded.pressure_pa.min())
    loaded = loaded.assign(flags=loaded["flags"].mask(corner, flag)) if flag else loaded[~corner]
    assert re.search(words, compared(free, loaded, u_emissivity=0).verdict.text)
