"""Two results against each other, on points whose truth is known."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.stats import kstest

from made_up import budget_of, points_of
from smawire.fitting.diff import diff_of
from smawire.fitting.run_records import run_records
from smawire.fitting.sample import Sample
from smawire.fitting.surface import fit_surface
from smawire.model.diff import Result
from smawire.model.fits import Benchmark, Fits, LoadFit, Method
from smawire.settings.params import Compare
from smawire.study.open_result import open_result


def result_of(*loads, files=None):
    """Each run is a log of its own, unless `files` gives the checksum of one table for all."""
    fits, records = [], ()
    for points in loads:
        budget = budget_of(points)
        curve = fit_surface(Sample.of(points, budget, False, 500), tied=False).correlation
        fits.append(LoadFit(load_mpa=points.load_mpa.iloc[0], emissivity=0.6, curve=curve))
        runs = points.assign(sha256=files or points.nu.astype(str))
        steps = points.assign(steady=True, voltage_v=points.nu, current_a=1, wire_k=1, ambient_k=1)
        records += run_records(runs, steps, points, budget)
    return Result("made up", Fits(loads=fits, runs=records))


def campaign(random, factor=1.0, loads=(0.0,), jump=0.0, **design):
    """Its emissivity is off by a draw of 1 %. With a jump, no power law follows its points."""
    every = [points_of(random, load, factor, **design) for load in loads]
    for points in every:
        points["nu"] *= 1 - 0.01 * random.standard_normal() * points.radiated_over_convected
        points["nu"] = 1 / (1 / points.nu + jump / points.pressure_pa)
    return result_of(*every)


def diff(old, new):
    return diff_of(old, new, Compare())


@pytest.mark.slow
def test_campaigns_of_one_rig_are_called_different_as_rarely_as_the_level_says():
    random = np.random.default_rng(19)
    p_values = [diff(campaign(random), campaign(random)).loads[0].p_value for _ in range(60)]
    assert sum(p < 0.05 for p in p_values) <= 7  # 3 are expected; this holds 99 % of the time
    assert kstest(p_values, "uniform").pvalue > 0.01


def test_the_level_holds_for_all_the_loads_together():
    random = np.random.default_rng(1)
    old, new = ([points_of(random, mpa, factor) for mpa in (0.0, 50.0)] for factor in (1, 1.003))
    alone = diff(result_of(old[0]), result_of(new[0])).loads[0].p_value
    assert diff(result_of(*old), result_of(*new)).loads[0].p_value == approx(2 * alone)


@pytest.mark.parametrize("factor", [1.06, 0.94])
def test_two_rigs_6_percent_apart_are_found_and_sized(factor):
    random = np.random.default_rng(2)
    old, new = (result_of(points_of(random, factor=f, scatter=0.002)) for f in (1, factor))
    found = diff(old, new)
    (load,) = found.loads
    assert load.significant is True and load.max_difference_percent == approx(6, abs=1)
    assert load.median_difference_percent == approx(100 * (factor - 1), abs=0.3)
    assert ("above" if factor > 1 else "below") in load.sentence
    assert "assume that both results share their errors of calibration" in found.remarks[-1]
    # Two shunts of 2 % each: 1.96 × √2 × 2 % of the ratio.
    assert float(load.sentence.rpartition("±")[2][:-3]) == approx(5.5 * factor, abs=0.6)


def test_an_emissivity_within_its_uncertainty_is_no_difference():
    random = np.random.default_rng(2)
    old, new = (points_of(random, scatter=1e-4) for _ in "ab")
    new["nu"] *= 1 + 0.01 * new.radiated_over_convected
    assert diff(result_of(old), result_of(new)).loads[0].significant is False


def test_a_misfit_that_both_have_hides_no_difference():
    random = np.random.default_rng(2)
    (load,) = diff(campaign(random, jump=30.0), campaign(random, 1.02, jump=30.0)).loads
    assert load.significant is True


def test_only_what_both_cover_is_compared_and_tested():
    random = np.random.default_rng(3)
    old = points_of(random, torr=(700, 400, 100, 30, 5), angles=(0, 30, 60))
    new = points_of(random)
    spoilt = new.assign(nu=new.nu * (1 + 0.03 * new.eval("ra < 1e-6 or angle_deg == 90")))
    (load,), (other,) = (diff(result_of(old), result_of(one)).loads for one in (new, spoilt))
    assert load.grid.ra[0] == approx(2.7e-5, rel=0.01) and load.grid.angle_deg.max() == 60
    assert load.p_value == approx(other.p_value) and load.significant is False


def test_without_an_overlap_the_message_gives_both_ranges():
    random = np.random.default_rng(3)
    old, new = (campaign(random, angles=angles) for angles in ((0,), (90,)))
    found = diff(old, new)
    assert not found.loads
    assert (
        "do not overlap, as the old law holds for Ra 1.1e-8 to 0.53 at 0°" in found.not_compared[0]
    )


def test_a_load_that_one_side_lacks_is_named():
    random = np.random.default_rng(3)
    found = diff(campaign(random), campaign(random, loads=(0.0, 50.0)))
    assert found.not_compared == ["50 MPa cannot be compared: the old result has no law for it."]


def test_a_row_that_is_added_to_a_table_changes_no_other_run_and_allows_no_test():
    points = points_of(np.random.default_rng(4))
    edited = points.assign(nu=points.nu.where(points.index != 3, 0.7))
    found = diff(result_of(points[:-1], files="a"), result_of(edited, files="b"))
    assert (found.runs.added, found.runs.changed) == (["0MPa/23.csv"], ["0MPa/3.csv"])
    assert found.loads[0].significant is None and "share 22 runs" in found.loads[0].sentence


def test_logs_that_were_renamed_are_still_known_to_be_shared():
    points = points_of(np.random.default_rng(4))
    found = diff(result_of(points), result_of(points.assign(run="new/" + points.run)))
    assert len(found.runs.renamed) == 24
    assert found.loads[0].significant is None


def test_a_condition_that_was_corrected_changes_its_run():
    points = points_of(np.random.default_rng(4))
    turned = points.assign(angle_deg=points.angle_deg.where(points.index != 1, 31))
    assert diff(result_of(points), result_of(turned)).runs.changed == ["0MPa/1.csv"]


def test_a_run_that_moves_to_another_wire_is_changed_but_not_one_whose_wire_is_measured_again():
    points = points_of(np.random.default_rng(4))
    moved = points.assign(diameter_mm=points.diameter_mm.where(points.index != 1, 0.25))
    assert diff(result_of(points), result_of(moved)).runs.changed == ["0MPa/1.csv"]
    assert diff(result_of(points), result_of(points.assign(diameter_mm=0.51))).runs.changed == []


def test_a_condition_that_was_unknown_and_is_now_given_changes_its_run():
    given = campaign(np.random.default_rng(4))
    first, *others = given.fits.runs
    runs = (replace(first, angle_deg=np.nan), *others)
    unknown = replace(given, fits=replace(given.fits, runs=runs))
    assert diff(unknown, given).runs.changed == diff(given, unknown).runs.changed == [first.run]
    assert diff(unknown, unknown).runs.changed == []


def test_a_side_that_does_not_name_its_runs_is_sized_but_not_tested():
    random = np.random.default_rng(2)
    old, new = campaign(random), campaign(random, 1.2)
    old = replace(old, fits=replace(old.fits, runs=(), method=Method(pickup=True)))
    found = diff(old, new)
    assert found.loads[0].significant is None and not found.runs.known
    assert found.loads[0].median_difference_percent == approx(20, abs=1)
    assert found.settings == {"corrections.pickup": {"old": True, "new": False}}


def test_the_paper_is_eq_9_without_stress_and_eq_8_under_it(tmp_path):
    study = result_of(*(points_of(np.random.default_rng(0), mpa, 1.1, 0.0) for mpa in (0.0, 50.0)))
    free, loaded = diff(open_result("paper", tmp_path), study).loads
    assert free.grid.difference_percent == approx(10, abs=0.01) and free.significant is None
    assert free.largest.half_width_percent == approx(1.96 * 2 * 1.1, rel=0.1)
    # Eq. 9 lies 10.8 % above Eq. 8 at the paper's lowest Ra, for a horizontal wire.
    assert loaded.max_difference_percent == approx(100 * (1.1 * 1.108 - 1), abs=0.1)
    assert "above Eq. 8 (at Ra = 2.6e-8, 0°)" in loaded.sentence


def test_beside_the_paper_the_studys_own_doubts_are_given():
    sound, paper = campaign(np.random.default_rng(4)), open_result("paper", None)
    load = replace(sound.fits.loads[0], uncorrected=("leads",), benchmark=Benchmark(10, 3, 5))
    flawed = replace(sound, fits=replace(sound.fits, loads=[load]))
    assert (
        diff(paper, flawed)
        .remarks[-1]
        .endswith("not corrected for thermocouple leads; the benchmark is missed by +10.0 ± 5.9 %.")
    )
    assert "own rig" not in " ".join(diff(paper, sound).remarks)
