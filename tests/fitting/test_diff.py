"""Two results against each other, on points whose truth is known."""

from dataclasses import replace
from pathlib import Path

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
from smawire.output.diff_summary import diff_summary
from smawire.settings.params import Compare
from smawire.study.open_result import open_result

PAPER = open_result("paper", Path())


def result_of(*loads, table=None, ambient_k=295.15):
    """Return the result of these points. Each run is a log, unless `table` names one for all."""
    load_fits = []
    records = ()
    for points in loads:
        budget = budget_of(points)
        sample = Sample.of(points, budget, weighted=False, length_mm=500)
        curve = fit_surface(sample, tied=False).correlation
        load_fits.append(LoadFit(load_mpa=points.load_mpa.iloc[0], emissivity=0.6, curve=curve))
        runs = points.assign(sha256=table or points.nu.astype(str))
        steps = points.assign(steady=True, voltage_v=points.nu, ambient_k=ambient_k)
        records += run_records(runs, steps, points, budget)
    return Result("made up", Fits(loads=load_fits, runs=records))


def campaign(random, factor=1.0, loads_mpa=(0.0,), jump_pa=0.0, **design):
    """Return a result whose emissivity is off by a draw of 1 %. With a jump, the law misfits."""
    loads = [points_of(random, load_mpa, factor, **design) for load_mpa in loads_mpa]
    for points in loads:
        points["nu"] *= 1 - 0.01 * random.standard_normal() * points.radiated_over_convected
        points["nu"] = 1 / (1 / points.nu + jump_pa / points.pressure_pa)
    return result_of(*loads)


def with_fits(result, **changes):
    return replace(result, fits=replace(result.fits, **changes))


def with_first_run(result, **changes):
    first, *others = result.fits.runs
    return with_fits(result, runs=(replace(first, **changes), *others))


def excluded_first_run(result):
    """Return the result as it is stored if the run sheet excludes its first log."""
    return with_first_run(result, file_checksum="", readings_checksum="of its name", used=False)


def diff(old, new):
    return diff_of(old, new, Compare())


def summary(old, new):
    return diff_summary(diff(old, new), old, new)


# The test


@pytest.mark.slow
def test_campaigns_of_one_rig_are_called_different_as_rarely_as_the_level_says():
    random = np.random.default_rng(19)
    p_values = [diff(campaign(random), campaign(random)).loads[0].p_value for _ in range(60)]
    assert sum(p < 0.05 for p in p_values) <= 7  # 3 are expected; this holds 99 % of the time
    assert kstest(p_values, "uniform").pvalue > 0.01


def test_the_p_value_is_multiplied_by_the_number_of_loads():
    random = np.random.default_rng(1)
    old = [points_of(random, load_mpa) for load_mpa in (0.0, 50.0)]
    new = [points_of(random, load_mpa, 1.003) for load_mpa in (0.0, 50.0)]
    p_alone = diff(result_of(old[0]), result_of(new[0])).loads[0].p_value
    assert diff(result_of(*old), result_of(*new)).loads[0].p_value == approx(2 * p_alone)


def two_rigs(factor):
    random = np.random.default_rng(2)
    old = points_of(random, scatter=0.002)
    new = points_of(random, factor=factor, scatter=0.002)
    return diff(result_of(old), result_of(new))


@pytest.mark.parametrize(("factor", "direction"), [(1.06, "above"), (0.94, "below")])
def test_two_rigs_6_percent_apart_are_found_and_sized(factor, direction):
    (load,) = two_rigs(factor).loads
    assert load.significant is True
    assert load.max_difference_percent == approx(6, abs=1)
    assert load.median_difference_percent == approx(100 * (factor - 1), abs=0.3)
    assert direction in load.sentence


def test_a_detected_difference_comes_with_the_interval_for_separate_calibrations():
    (load,) = two_rigs(1.06).loads
    half_width_percent = float(load.sentence.rpartition("±")[2].removesuffix(" %."))
    two_shunts_percent = 1.96 * np.sqrt(2) * 2 * 1.06
    assert half_width_percent == approx(two_shunts_percent, abs=0.6)


def test_the_assumption_of_the_test_is_stated():
    assert "both results share their errors of calibration" in two_rigs(1.06).remarks[-1]


def test_an_emissivity_within_its_uncertainty_is_no_difference():
    random = np.random.default_rng(2)
    old = points_of(random, scatter=1e-4)
    new = points_of(random, scatter=1e-4)
    new["nu"] *= 1 + 0.01 * new.radiated_over_convected
    assert diff(result_of(old), result_of(new)).loads[0].significant is False


def test_a_misfit_that_both_have_hides_no_difference():
    random = np.random.default_rng(2)
    (load,) = diff(campaign(random, jump_pa=30.0), campaign(random, 1.02, jump_pa=30.0)).loads
    assert load.significant is True


def test_points_that_only_one_result_covers_do_not_enter_the_test():
    random = np.random.default_rng(3)
    old = result_of(points_of(random, torr=(700, 400, 100, 30, 5), angles=(0, 30, 60)))
    new = points_of(random)
    spoilt = new.assign(nu=new.nu * np.where(new.eval("ra < 1e-6 or angle_deg == 90"), 1.03, 1))
    (load,) = diff(old, result_of(spoilt)).loads
    assert load.p_value == approx(diff(old, result_of(new)).loads[0].p_value)
    assert load.grid.ra[0] == approx(2.7e-5, rel=0.01)
    assert load.grid.angle_deg.max() == 60


def test_without_an_overlap_the_message_gives_both_ranges():
    random = np.random.default_rng(3)
    (message,) = diff(campaign(random, angles=(0,)), campaign(random, angles=(90,))).not_compared
    assert "do not overlap, as the old law holds for Ra 1.1e-8 to 0.53 at 0°" in message


def test_a_load_that_one_result_lacks_is_named():
    random = np.random.default_rng(3)
    (message,) = diff(campaign(random), campaign(random, loads_mpa=(0.0, 50.0))).not_compared
    assert message == "50 MPa cannot be compared: the old result has no law for it."


# Runs that both results have


@pytest.fixture
def points():
    return points_of(np.random.default_rng(4))


def test_results_that_share_runs_are_not_tested(points):
    (load,) = diff(result_of(points[:-1]), result_of(points)).loads
    assert load.significant is None
    assert "There is no test, as the two share 23 runs." in load.sentence


def test_logs_that_were_renamed_are_still_known_to_be_shared(points):
    renamed = points.assign(run="new/" + points.run)
    assert diff(result_of(points), result_of(renamed)).loads[0].significant is None


def test_a_table_that_was_renamed_and_given_another_ambient_is_still_known_to_be_shared(points):
    renamed = points.assign(run="new/" + points.run, nu=1.06 * points.nu)
    old = result_of(points, table="a")
    new = result_of(renamed, table="a", ambient_k=299.15)
    assert diff(old, new).loads[0].significant is None


def test_a_log_that_each_campaign_excludes_is_not_a_shared_run():
    random = np.random.default_rng(5)
    old = excluded_first_run(campaign(random))
    new = excluded_first_run(campaign(random, 1.05))
    assert diff(old, new).loads[0].significant is True


def test_a_vacuum_run_that_each_campaign_excludes_is_not_a_shared_run():
    random = np.random.default_rng(5)
    old = with_first_run(excluded_first_run(campaign(random)), pressure_pa=1e-5)
    new = with_first_run(excluded_first_run(campaign(random, 1.05)), pressure_pa=1e-5)
    assert diff(old, new).loads[0].significant is True


# What changed in the runs


def test_a_row_that_is_added_to_a_table_changes_no_other_run(points):
    runs = diff(result_of(points[:-1], table="a"), result_of(points, table="b")).runs
    assert runs.added == ["0MPa/23.csv"]
    assert runs.changed == []


def test_a_row_that_is_edited_in_a_table_changes_its_own_run(points):
    edited = points.assign(nu=points.nu.mask(points.index == 3, 0.7))
    runs = diff(result_of(points, table="a"), result_of(edited, table="b")).runs
    assert runs.what_changed == {"0MPa/3.csv": "other readings in its rows of the table"}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"angle_deg": 1.0}, "angle 0 -> 1°"),
        ({"angle_deg": np.nan}, "angle 0 -> unknown"),
        ({"load_mpa": 50.0}, "load 0 -> 50 MPa"),
        ({"pressure_pa": 101325.0}, "pressure 700 -> 760 torr"),
        ({"diameter_mm": 0.25}, "wire 0.5 -> 0.25 mm"),
        ({"ambient_k": 299.15, "readings_checksum": "other"}, "ambient 22 -> 26 °C"),
        ({"file_checksum": "other"}, "other contents of the log"),
        ({"readings_checksum": "other"}, "other steady readings from the same log"),
        ({"file_checksum": "", "used": False}, "now excluded"),
    ],
)
def test_each_change_of_a_runs_inputs_is_named(points, change, words):
    old = result_of(points)
    new = with_first_run(old, **change)
    assert diff(old, new).runs.changed == ["0MPa/0.csv"]
    assert f"1 run changed ({words}" in summary(old, new)


def test_runs_with_the_same_change_share_one_line(points):
    words = summary(result_of(points), result_of(points, ambient_k=299.15))
    assert "24 runs changed (ambient 22 -> 26 °C): 0MPa/0.csv; " in words


def test_readings_that_follow_a_changed_setting_are_no_change_of_the_run(points):
    old = replace(result_of(points), settings={"steady.readings": 10})
    new = replace(with_first_run(old, readings_checksum="other"), settings={"steady.readings": 20})
    assert diff(old, new).runs.changed == []


def test_a_wire_whose_diameter_is_measured_again_changes_no_run(points):
    assert diff(result_of(points), result_of(points.assign(diameter_mm=0.51))).runs.changed == []


def test_a_value_that_is_unknown_in_both_results_is_no_change(points):
    result = with_first_run(result_of(points), angle_deg=np.nan, used=False)
    assert diff(result, result).runs.changed == []


def test_an_ambient_that_an_earlier_release_did_not_store_is_no_change(points):
    new = result_of(points)
    assert diff(with_first_run(new, ambient_k=np.nan), new).runs.changed == []


def test_a_renamed_log_is_called_renamed_and_neither_added_nor_removed(points):
    old = result_of(points)
    lines = summary(old, with_first_run(old, run="first.csv")).splitlines()
    about_runs = [line for line in lines if line.startswith("1 run ")]
    assert about_runs == ["1 run renamed: 0MPa/0.csv -> first.csv"]


def test_a_log_that_is_renamed_to_another_angle_is_renamed_and_changed(points):
    old = result_of(points)
    runs = diff(old, with_first_run(old, run="1deg.csv", angle_deg=1.0)).runs
    assert runs.renamed == {"0MPa/0.csv": "1deg.csv"}
    assert runs.changed == ["1deg.csv"]


def test_two_excluded_logs_are_not_taken_for_one_that_was_renamed(points):
    old = excluded_first_run(result_of(points))
    assert diff(old, with_first_run(old, run="another.csv")).runs.renamed is None


# Results that hold less


def test_a_result_that_does_not_name_its_runs_is_sized_but_not_tested():
    random = np.random.default_rng(2)
    (load,) = diff(with_fits(campaign(random), runs=()), campaign(random, 1.2)).loads
    assert load.significant is None
    assert load.median_difference_percent == approx(20, abs=1)


@pytest.mark.parametrize(
    ("method", "setting", "old", "new"),
    [
        (Method(pickup=True), "corrections.pickup", False, True),
        (Method(angle_law="cosine"), "fit.angle_law", "polynomial", "cosine"),
    ],
)
def test_a_fits_json_alone_gives_the_settings_of_its_method(points, method, setting, old, new):
    result = result_of(points)
    settings = diff(result, with_fits(result, method=method)).settings
    assert settings == {setting: {"old": old, "new": new}}


def test_a_gauge_length_that_is_given_for_one_load_is_a_change_of_setting():
    old = campaign(np.random.default_rng(4), loads_mpa=(0.0, 100.0))
    free, loaded = old.fits.loads
    new = with_fits(old, loads=[free, replace(loaded, gauge_length_mm=432)])
    assert diff(old, new).settings["wire.gauge_length_mm"]["new"] == {"0": 450, "100": 432}


def ten_percent_above_eq_9(load_mpa):
    points = points_of(np.random.default_rng(0), load_mpa, factor=1.1, scatter=0.0)
    return diff(PAPER, result_of(points)).loads[0]


def test_a_stress_free_load_is_set_against_eq_9():
    assert ten_percent_above_eq_9(0.0).grid.difference_percent == approx(10, abs=0.01)


def test_any_stressed_load_is_set_against_eq_8():
    load = ten_percent_above_eq_9(50.0)
    # Eq. 9 lies 10.8 % above Eq. 8 at the paper's lowest Ra, for a horizontal wire.
    assert load.max_difference_percent == approx(100 * (1.1 * 1.108 - 1), abs=0.1)
    assert "above Eq. 8 (at Ra = 2.6e-8, 0°)" in load.sentence


def test_beside_the_paper_the_interval_is_the_studys_own_and_there_is_no_test():
    load = ten_percent_above_eq_9(0.0)
    assert load.largest.half_width_percent == approx(1.96 * 2 * 1.1, rel=0.1)  # from the shunt
    assert load.significant is None


def test_beside_the_paper_the_studys_known_faults_are_given(points):
    sound = result_of(points)
    load = replace(sound.fits.loads[0], uncorrected=("leads",), benchmark=Benchmark(10, 3, 5))
    remark = diff(PAPER, with_fits(sound, loads=[load])).remarks[-1]
    assert remark.endswith("thermocouple leads; the benchmark is missed by +10.0 ± 5.9 %.")


def test_beside_the_paper_a_sound_rig_is_not_blamed(points):
    assert "own rig" not in " ".join(diff(PAPER, result_of(points)).remarks)
