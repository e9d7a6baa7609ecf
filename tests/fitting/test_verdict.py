"""The verdict on stress, on points whose truth is known."""

import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from made_up import TORR, budget_of, points_of
from smawire.fitting.compare import compare
from smawire.fitting.comparison_phrases import ra_ranges_text
from smawire.model.comparison import RaRange
from smawire.model.fits import Fits, LoadFit, Method
from smawire.settings.params import Params

LOWEST_TWO = "ra < 1e-4"  # the points at 0.1 and 5 torr


def compared(*loads, u_emissivity=0.01, flags=(), method=None, **settings):
    points = pd.concat(loads, ignore_index=True)
    loads = [
        LoadFit(load_mpa=load_mpa, emissivity=0.6, flags=flags)
        for load_mpa in points.load_mpa.unique()
    ]
    fits = Fits(loads=loads, method=method or Method())
    return compare(points, budget_of(points, u_emissivity), fits, Params(compare=settings))


def two_loads(factor=1.0, seed=1, **design):
    """Return stress-free points, and points at 100 MPa whose Nu is `factor` times theirs."""
    random = np.random.default_rng(seed)
    return points_of(random, 0.0, **design), points_of(random, 100.0, factor, **design)


def flagged(loads, where, flag="jar"):
    return [points.assign(flags=np.where(points.eval(where), flag, "")) for points in loads]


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


# The size of the interval, and the rules of equivalence


def repeats_at_three_pressures(factor):
    """Return two loads with four runs at each of three pressures, at one angle.

    A law of three constants then meets the mean at each pressure, so that the textbook's interval
    for the difference of two means applies. The runs lie 1 % above and below that mean.
    """
    loads = two_loads(factor, scatter=0, torr=4 * (700, 30, 1), angles=(0,))
    above_or_below = np.repeat([1.01, 1 / 1.01, 1.01, 1 / 1.01], 3)
    return [points.assign(nu=points.nu * above_or_below) for points in loads]


FREEDOM = 24 - 2 * 3
U_DIFFERENCE_PERCENT = 100 * np.log(1.01) * np.sqrt(24 / FREEDOM) * np.sqrt(1 / 4 + 1 / 4)


def test_the_interval_from_scatter_is_students_at_95_percent():
    (pair,) = compared(*repeats_at_three_pressures(1.0), u_emissivity=0).pairs
    student_t = 2.101  # for 18 degrees of freedom, from the table
    at_both_ends = pair.grid.half_width_percent[0, [0, -1]]
    assert at_both_ends == approx(student_t * U_DIFFERENCE_PERCENT, rel=0.005)


def test_the_interval_from_two_mountings_is_the_normal_one_at_95_percent():
    (pair,) = compared(*two_loads(scatter=1e-6, u_mounting=0.01), u_emissivity=0).pairs
    assert pair.grid.half_width_percent == approx(1.96 * np.sqrt(2), rel=0.005)


def test_the_interval_from_two_emissivities_is_the_normal_one_at_95_percent():
    free, loaded = two_loads(scatter=1e-6, torr=2 * (700, 30, 1), angles=(0,))
    (pair,) = compared(free, loaded, u_emissivity=0.01).pairs
    u_percent = free.radiated_over_convected[0]  # 1 % of the radiation, at 700 torr
    assert pair.grid.half_width_percent[0, -1] == approx(1.96 * np.sqrt(2) * u_percent, rel=0.005)


@pytest.mark.parametrize(("share", "status"), [(0.97, "undecided"), (1.03, "refuted")])
def test_equivalence_is_refuted_only_beyond_scheffes_interval(share, status):
    scheffe = np.sqrt(3 * stats.f.ppf(0.95, 3, FREEDOM))  # 3.08, where Student's t is 2.10
    widened_percent = 1.1 * scheffe * U_DIFFERENCE_PERCENT  # of a ratio of 1.1
    loads = repeats_at_three_pressures(1.1)
    margin = 10 - share * widened_percent
    (pair,) = compared(*loads, u_emissivity=0, equivalence_percent=margin).pairs
    at_highest_ra = pair.equivalence.ranges[-1]
    assert at_highest_ra.status == status


@pytest.mark.parametrize("factor", [1.0, 1.08])
def test_equivalence_is_judged_by_the_interval_and_not_by_the_estimate(factor):
    """The estimate is exact, so 0 % is inside the margin and 8 % outside; the interval is ±10 %."""
    loads = two_loads(factor, scatter=1e-5, torr=(5, 1, 0.3, 0.1))
    (pair,) = compared(*loads, u_emissivity=0.07).pairs
    assert pair.grid.difference_percent == approx(100 * (factor - 1), abs=0.1)
    assert pair.equivalence.status == "undecided"


def test_each_range_of_ra_is_named_under_its_own_status():
    ranges = [RaRange("refuted", 0.01, 0.1), RaRange("undecided", 0.2, 0.2), RaRange("shown", 1, 2)]
    named = [ra_ranges_text(ranges, part.status) for part in ranges]
    assert named == ["Ra 0.01 to 0.1", "Ra 0.2", "Ra 1 to 2"]


def test_a_real_difference_is_not_quoted_where_its_interval_hides_it():
    free, loaded = two_loads(1.01, scatter=0.001)
    loaded["nu"] += 0.002  # a further 1 % at the lowest Ra, where the emissivity allows ±4 %
    verdict = compared(free, loaded, u_emissivity=0.02).verdict.text
    size, half_width = re.search(r"most clearly ([\d.]+) ± ([\d.]+) %", verdict).groups()
    assert float(size) > float(half_width)


def test_a_cosine_law_that_misfits_does_not_bend_the_difference():
    free, loaded = two_loads(scatter=0.001, angles=(0, 15, 30, 45, 60, 75, 90))
    loaded["nu"] *= 1 + 0.06 * loaded.angle_deg / 90
    (pair,) = compared(free, loaded, method=Method(angle_law="cosine")).pairs
    assert pair.grid.difference_percent[:, -1] == approx(np.arange(7), abs=0.3)


# The mounting


def test_a_gap_within_what_a_mounting_explains_is_not_blamed_on_stress():
    comparison = compared(*two_loads(1.02, u_mounting=0.01))
    assert not comparison.pairs[0].significant
    assert comparison.verdict.text.startswith(
        "The gap between the loads is beyond the scatter, but within what a new mounting explains"
    )


def test_the_verdict_says_once_what_would_settle_a_gap_within_the_mounting():
    verdict = compared(*two_loads(1.02, u_mounting=0.015)).verdict.text
    assert verdict.count("To settle it, change the load without touching the wire") == 1


def test_with_the_same_mounting_its_errors_do_not_count():
    (stated,) = compared(*two_loads(1.02, u_mounting=0.01), same_mounting=True).pairs
    (without,) = compared(*two_loads(1.02)).pairs
    assert stated.significant
    assert stated.p_value == approx(without.p_value, rel=1e-6, abs=0)
    assert stated.grid.half_width_percent == approx(without.grid.half_width_percent)


def test_a_mounting_can_keep_equivalence_from_being_shown():
    verdict = compared(*two_loads(u_mounting=0.02)).verdict.text
    assert "but the data cannot rule one out" in verdict
    assert re.search(r"a new mounting alone can make a gap of ±5\.\d %", verdict)


def test_the_statement_has_no_advice_and_names_no_setting():
    comparison = compared(*two_loads(1.02, u_mounting=0.01))
    assert comparison.verdict.text.startswith(comparison.statement)
    assert "same_mounting" in comparison.verdict.text
    assert "same_mounting" not in comparison.statement


# Open air first, and the chamber second


def differing_only_in_thin_air():
    free, loaded = two_loads(scatter=0.002, torr=(700, 400, 100, 30, 5, 1, 0.1))
    loaded["nu"] *= 1 - 0.1 * (loaded.ra.min() / loaded.ra) ** 0.3
    return free, loaded


def test_the_verdict_leads_with_open_air_and_gives_the_chamber_second():
    verdict = compared(*flagged(differing_only_in_thin_air(), LOWEST_TWO)).verdict.text
    open_air, chamber = verdict.split("Below Ra 9.7e-4, the points describe only this chamber.")
    assert re.match(r"[^:]* in open air \(Ra 9.7e-4 to 0.53\): .* are equivalent", open_air)
    assert "differ by more than the 4 % margin" in chamber


def test_the_stored_answers_are_still_those_of_the_whole_range():
    (pair,) = compared(*flagged(differing_only_in_thin_air(), LOWEST_TWO)).pairs
    assert pair.equivalence.status == "refuted"
    assert pair.open_air.equivalence.status == "shown"


def test_a_difference_in_the_chamber_alone_is_not_detected_in_open_air():
    free, loaded = two_loads(scatter=0.002)
    loaded["nu"] *= np.where(loaded.ra < 1e-6, 0.9, 1)
    (pair,) = compared(*flagged([free, loaded], LOWEST_TWO)).pairs
    assert pair.chamber.significant
    assert not pair.open_air.significant


def test_rarefied_air_that_is_corrected_for_counts_as_open_air():
    loads = flagged(two_loads(), LOWEST_TWO, "rarefaction")
    assert compared(*loads).pairs[0].chamber
    assert compared(*loads, method=Method(rarefaction=True)).pairs[0].chamber is None


def test_without_a_point_as_in_open_air_the_headline_says_so():
    verdict = compared(*flagged(two_loads(1.1), "ra > 0")).verdict.text
    assert verdict.startswith("Stress matters in this chamber, which is not as open air")


def test_the_sample_leads_with_open_air(sample_results):
    verdict = sample_results.comparison["verdict"]
    assert verdict.startswith("Stress has an effect in open air")
    assert verdict.index("equivalent within") < verdict.index("only this chamber")


# The reason why it is undecided


def test_a_gap_on_the_margin_is_not_blamed_on_the_emissivity():
    verdict = compared(*two_loads(1.04, scatter=0.002), u_emissivity=0.01).verdict.text
    assert "too near the margin" in verdict
    assert "emissivity" not in verdict


def test_more_runs_are_not_advised_where_the_emissivity_is_the_limit():
    verdict = compared(*two_loads(), u_emissivity=0.1).verdict.text
    assert re.search("More runs in air cannot decide it, .* emissivity at .* vacuum runs", verdict)


def test_where_most_of_the_range_is_shown_to_agree_that_comes_before_the_exception():
    verdict = compared(*two_loads(scatter=0.001), u_emissivity=0.025).verdict.text
    assert verdict.startswith("No effect of stress is detected: ")
    assert re.search(r"are equivalent within .* but this is undecided for Ra 1.1e-8", verdict)


def test_a_rig_that_scatters_too_much_is_told_to_be_steadied():
    verdict = compared(*two_loads(scatter=0.06, torr=2 * TORR)).verdict.text
    assert verdict.endswith("may not decide it, so steady the rig first.")


@pytest.mark.slow
def test_the_runs_that_are_advised_mostly_decide_it():
    decided = []
    for seed in range(12):
        verdict = compared(*two_loads(seed=seed, scatter=0.012)).verdict.text
        advice = re.search(r"(Twice|\d) (?:times )?as many runs at (.*) torr", verdict)
        if not advice:
            continue
        repeats = 2 if advice[1] == "Twice" else int(advice[1])
        named_torr = [float(torr) for torr in re.findall(r"[\d.]+", advice[2])]
        again = tuple(torr for torr in TORR if min(named_torr) <= torr <= max(named_torr))
        loads = two_loads(seed=seed, scatter=0.012, torr=TORR + again * (repeats - 1))
        decided.append(compared(*loads).pairs[0].equivalence.status == "shown")
    assert len(decided) >= 6
    assert np.mean(decided) > 0.7


# Campaigns with gaps


def without_one_corner():
    free, loaded = two_loads(scatter=0.001)
    return free, loaded.query("not (angle_deg == 90 and ra < 1e-6)")


def test_one_missing_condition_is_an_exception_to_the_equivalence_that_is_shown():
    verdict = compared(*without_one_corner(), u_emissivity=0).verdict.text
    assert verdict.startswith("No effect of stress is detected: ")
    assert re.search(r"are equivalent .* The exception .* is 90° for Ra 1.1e-8 to", verdict)
    assert verdict.endswith("Complete the runs there at 0.1 torr to cover it.")


def test_a_missing_condition_is_not_given_the_reason_of_another_undecided_range():
    loads = [points.assign(lie_shift=0.02 * points.ra**0.2) for points in without_one_corner()]
    verdict = compared(*loads, u_emissivity=0).verdict.text
    assert verdict.startswith("No effect of stress is detected: ")
    assert re.search(r"within the 4 % margin for Ra 1.1e-8 to .* a new mounting alone", verdict)
    assert re.search(r"The exception .* is 90° for Ra 1.1e-8 to", verdict)


def test_an_ra_that_one_angle_has_not_reached_is_not_stored_as_shown():
    (pair,) = compared(*without_one_corner(), u_emissivity=0).pairs
    assert [part.status for part in pair.equivalence.ranges] == ["undecided", "shown"]


def test_a_missing_condition_in_the_chambers_range_is_an_exception_there():
    verdict = compared(*flagged(without_one_corner(), LOWEST_TWO), u_emissivity=0).verdict.text
    assert verdict.index("only this chamber") < verdict.index("The exception")


def test_a_run_that_would_be_left_out_is_not_asked_for():
    free, loaded = two_loads(scatter=0.001)
    (loaded,) = flagged([loaded], "angle_deg == 90 and ra < 1e-6", "outlier,left_out")
    verdict = compared(free, loaded, u_emissivity=0).verdict.text
    assert "No further run can cover it, as fit.leave_out keeps out those at 0.1 torr" in verdict


def test_an_angle_that_only_one_load_has_is_named():
    free, loaded = two_loads()
    verdict = compared(free, loaded.query("angle_deg < 90")).verdict.text
    assert "at 0°, 30° and 60°; this leaves out 90°" in verdict


def test_of_three_loads_the_one_that_matters_comes_first():
    random = np.random.default_rng(1)
    loads = [points_of(random, 0.0), points_of(random, 50.0), points_of(random, 200.0, 1.1)]
    verdict = compared(*loads).verdict.text
    assert re.match(r"Stress matters: Nu at 200 MPa .* Nu at 50 MPa .* not detected", verdict)


def test_a_fault_that_could_make_a_difference_ends_the_verdict():
    verdict = compared(*two_loads(), flags=("drift",)).verdict.text
    assert verdict.endswith("uncorrected drift, which can make or hide a difference.")


# The measured differences


def test_the_measured_differences_are_the_ratios_of_the_runs_at_each_condition():
    free, loaded = two_loads(1.03)
    measured = compared(free, loaded).pairs[0].measured
    expected = free.assign(percent=100 * (loaded.nu / free.nu - 1)).sort_values(["ra", "angle_deg"])
    assert measured.ra == approx(expected.ra.to_numpy())
    assert measured.difference_percent == approx(expected.percent.to_numpy())


def test_where_the_baseline_has_no_run_its_law_stands_in():
    free, loaded = two_loads(1.03, scatter=1e-5)
    measured = compared(free.query("not 0.005 < ra < 0.02"), loaded).pairs[0].measured
    assert measured.difference_percent == approx(np.full(24, 3.0), abs=0.02)
