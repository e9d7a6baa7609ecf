"""Loads, wires and campaigns that were each mounted anew, on a rig whose truth is known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from made_up import eq_9
from miscalibrated_rig import reduced
from remounted_rig import Mounting, cosine_shaped, new_lie, new_weld, solved_lie, steps_of
from smawire.fitting.compare import compare
from smawire.fitting.diff import diff_of
from smawire.fitting.gauge_length import gauge_mismatches
from smawire.fitting.loads import fit
from smawire.fitting.run_records import run_records
from smawire.model.calibration import Calibration
from smawire.model.diff import Result
from smawire.reduction.inputs import calibrated
from smawire.reduction.mounting import with_mounting_shifts
from smawire.settings.params import Params
from support import SHARED, analyse, make_study, needs_shared

AS_STATED = Mounting()
SHORTENED = Mounting(gauge_m=0.432)
NO_LEADS = {"thermocouple": {"lead_diameter_mm": 0}}
SAME_MOUNTING = {"compare": {"same_mounting": True}}
TWO_WIRES = {"wire": {"diameter_mm": [0.5, 0.4]}}


def params_with(**settings):
    return Params.model_validate({"fit": {"tie_a_to_n": []}} | settings)


def fitted(steps, params):
    """Return the points with their errors of mounting, their budget and the fits."""
    points, budget, table = reduced(steps, params)
    points, fits = fit(points, budget, table, Calibration(), params)
    steps = calibrated(steps, Calibration(), params)
    return with_mounting_shifts(points, steps, table, params), budget, fits


def comparison_of(*groups, **settings):
    params = params_with(**settings)
    return compare(*fitted(pd.concat(groups, ignore_index=True), params), params)


def two_loads(random, first=AS_STATED, second=AS_STATED, factor=1.0, law=eq_9, **settings):
    """Return the comparison of two loads, where stress multiplies Nu by `factor`."""
    free = steps_of(random, 0.0, first, law=law)
    loaded = steps_of(random, 100.0, second, factor, law=law)
    return comparison_of(free, loaded, **settings)


def two_wires(random, first, second, factor=1.0, **settings):
    thick = steps_of(random, 0.0, first)
    thin = steps_of(random, 0.0, second, factor, diameter_mm=0.4)
    return comparison_of(thick, thin, **TWO_WIRES, **settings).wire_pairs[0]


def campaign(random, mounting, factor=1.0, law=eq_9, **settings):
    steps = steps_of(random, 0.0, mounting, factor, law=law)
    points, budget, fits = fitted(steps, params_with(**settings))
    runs = steps.assign(sha256=steps.voltage_v.astype(str))
    return Result("made up", replace(fits, runs=run_records(runs, steps, points, budget)))


def diff(old, new, **settings):
    return diff_of(old, new, params_with(**settings).compare)


def share_that_covers_zero(grid):
    return np.mean(np.abs(grid.difference_percent) < grid.half_width_percent)


# How far a mounting moves Nu


def points_with(mounting, **settings):
    steps = steps_of(np.random.default_rng(0), 0.0, mounting, scatter=0)
    return fitted(steps, params_with(**settings))[0]


@pytest.mark.parametrize("settings", [{}, {"radiation": {"emissivity": 0.6}}])
def test_the_shift_by_the_gauge_length_is_that_of_taps_which_are_1_mm_off(settings):
    usual = points_with(AS_STATED, **settings)
    closer_taps = points_with(Mounting(gauge_m=0.449), **settings)
    assert usual.gauge_shift.to_numpy() == approx((closer_taps.nu / usual.nu - 1), rel=0.01)


@pytest.mark.parametrize("is_corrected", [False, True])
def test_the_shift_by_the_leads_is_that_of_leads_which_hide_a_fifth_more(is_corrected):
    settings = {"corrections": {"leads": is_corrected}}
    usual = points_with(AS_STATED, **settings)
    hiding_more = points_with(Mounting(leads_in_air=1.2, leads_in_vacuum=1.1), **settings)
    off_the_curve = (hiding_more.nu / usual.nu) / (hiding_more.ra / usual.ra) ** 0.1 - 1
    stated = np.hypot(usual.leads_shift, usual.lie_shift)
    # The rig's hidden shares were computed for a horizontal wire, and not at 5 torr.
    computed = (usual.angle_deg == 0) & (usual.pressure_pa > 1000)
    assert stated[computed].to_numpy() == approx(off_the_curve[computed], rel=0.12)


def test_a_sensor_without_leads_has_no_error_from_them():
    points = points_with(AS_STATED, **NO_LEADS)
    assert np.hypot(points.leads_shift, points.lie_shift).max() == 0


# How often an effect is reported


@pytest.mark.slow
def test_over_200_studies_with_new_mountings_an_effect_is_reported_5_percent_of_the_time():
    random = np.random.default_rng(24)
    pairs = [two_loads(random, new_weld(random), new_weld(random)).pairs[0] for _ in range(200)]
    reported = np.mean([pair.significant for pair in pairs])
    covered = np.mean([share_that_covers_zero(pair.grid) for pair in pairs])
    assert 0.01 <= reported <= 0.09
    assert 0.92 <= covered <= 0.98


@pytest.mark.slow
@pytest.mark.parametrize("new_mounting", [new_lie, solved_lie])
def test_leads_that_lie_another_way_are_rarely_taken_for_stress(new_mounting):
    random = np.random.default_rng(25)
    studies = [two_loads(random, new_mounting(random), new_mounting(random)) for _ in range(40)]
    assert sum(study.pairs[0].significant for study in studies) <= 5  # 2 are expected


@pytest.mark.slow
def test_an_effect_of_2_percent_in_one_mounting_is_found_9_times_in_10():
    random = np.random.default_rng(26)
    found = 0
    for _ in range(20):
        mounting = new_weld(random)
        found += two_loads(random, mounting, mounting, 1.02, **SAME_MOUNTING).pairs[0].significant
    assert found >= 18


@pytest.mark.slow
def test_an_effect_of_8_percent_in_two_mountings_is_found_9_times_in_10():
    random = np.random.default_rng(27)
    studies = [two_loads(random, new_weld(random), new_weld(random), 0.92) for _ in range(20)]
    assert sum(study.pairs[0].significant for study in studies) >= 18


# Wires, campaigns and the other angle law

NEW_WELD = Mounting(gauge_m=0.451, leads_in_air=1.3, leads_in_vacuum=1.3)


def test_two_wires_are_two_mountings_even_if_the_loads_share_one():
    pair = two_wires(np.random.default_rng(1), AS_STATED, NEW_WELD, **SAME_MOUNTING)
    assert not pair.significant
    assert "is beyond the scatter, but within what a new mounting explains" in pair.verdict.text


def test_two_wires_that_differ_by_more_than_their_mountings_are_found_to():
    assert two_wires(np.random.default_rng(1), AS_STATED, NEW_WELD, factor=1.1).significant


@pytest.fixture(scope="module")
def spring_and_autumn():
    random = np.random.default_rng(1)
    return campaign(random, AS_STATED), campaign(random, NEW_WELD)


def as_an_earlier_release_stored_it(result):
    unknown = {"gauge_shift": np.nan, "leads_shift": np.nan, "lie_shift": np.nan}
    runs = tuple(replace(run, **unknown) for run in result.fits.runs)
    return replace(result, fits=replace(result.fits, runs=runs))


def test_a_campaign_that_was_only_mounted_anew_is_not_called_different(spring_and_autumn):
    (load,) = diff(*spring_and_autumn).loads
    assert load.significant is False
    assert "beyond the scatter, but within what a new mounting explains" in load.sentence


def test_campaigns_in_the_same_mounting_are_tested_on_their_scatter(spring_and_autumn):
    differences = diff(*spring_and_autumn, **SAME_MOUNTING)
    assert differences.loads[0].significant is True
    assert "taken as untouched between the two" in differences.remarks[-1]


def test_an_earlier_releases_campaign_takes_the_mounting_errors_of_the_other(spring_and_autumn):
    spring, autumn = spring_and_autumn
    (both_known,) = diff(spring, autumn).loads
    (one_known,) = diff(as_an_earlier_release_stored_it(spring), autumn).loads
    assert one_known.grid.half_width_percent == approx(both_known.grid.half_width_percent, rel=0.1)


def test_two_campaigns_of_an_earlier_release_are_said_to_lack_their_mountings(spring_and_autumn):
    differences = diff(*map(as_an_earlier_release_stored_it, spring_and_autumn))
    assert "a wire that was mounted anew can be detected" in differences.remarks[-1]


COSINE = {"fit": {"angle_law": "cosine"}}


@pytest.mark.parametrize(("factor", "significant"), [(1.0, False), (1.1, True)])
def test_the_verdict_takes_the_cosine_law(factor, significant):
    bare = Mounting(leads_in_air=0, leads_in_vacuum=0)
    random = np.random.default_rng(2)
    (pair,) = two_loads(random, bare, bare, factor, cosine_shaped, **COSINE, **NO_LEADS).pairs
    assert not pair.paired  # the polynomials would misfit these points
    assert pair.significant is significant
    assert np.median(pair.grid.difference_percent) == approx(100 * (factor - 1), abs=0.7)


@pytest.mark.parametrize(("factor", "significant"), [(1.0, False), (1.1, True)])
@pytest.mark.parametrize(("old_law", "new_law"), [({}, COSINE), (COSINE, {})])
def test_campaigns_with_different_laws_are_tested_on_their_points(
    old_law, new_law, factor, significant
):
    random = np.random.default_rng(2)
    old = campaign(random, AS_STATED, law=cosine_shaped, **old_law)
    new = campaign(random, AS_STATED, factor, law=cosine_shaped, **new_law)
    differences = diff(old, new)
    assert differences.loads[0].significant is significant
    assert "may come from their forms alone" in " ".join(differences.remarks)


# The gauge length, as the hot resistance shows it


def shortened_under_load(factor=1.0, **settings):
    return two_loads(np.random.default_rng(3), AS_STATED, SHORTENED, factor, **NO_LEADS, **settings)


def test_the_hot_resistance_gives_the_probable_gauge_length():
    (mismatch,) = shortened_under_load().gauge_mismatches
    assert mismatch.probable_gauge_length_mm == approx(432, abs=0.5)


@pytest.mark.parametrize("settings", [{}, SAME_MOUNTING])
def test_a_shortened_wire_is_not_taken_for_an_effect_of_stress(settings):
    comparison = shortened_under_load(**settings)
    assert not comparison.pairs[0].significant
    assert "within what an error of the gauge length explains" in comparison.verdict.text


def test_the_probable_gauge_length_corrects_no_number():
    (pair,) = shortened_under_load().pairs
    assert np.median(pair.grid.difference_percent) == approx(-4, abs=0.5)


def test_the_interval_of_a_shortened_wire_reaches_zero():
    assert share_that_covers_zero(shortened_under_load().pairs[0].grid) > 0.9


def test_a_shortened_wire_does_not_refute_a_narrow_margin():
    (pair,) = shortened_under_load(compare={"equivalence_percent": 1}).pairs
    assert pair.equivalence.status == "undecided"


@pytest.mark.parametrize("factor", [0.96, 1.08])
def test_an_effect_beyond_the_shortening_is_still_found(factor):
    assert shortened_under_load(factor).pairs[0].significant


def test_with_both_gauge_lengths_stated_the_loads_agree():
    comparison = shortened_under_load(wire={"gauge_length_mm": {0: 450, 100: 432}})
    assert not comparison.gauge_mismatches
    assert comparison.verdict.text.startswith("No effect of stress is detected in open air")


def hot_steps(load_mpa, wire_c, ohm_at_100_c=2.0, flags=""):
    """Return hottest steps of a wire whose resistance rises by 0.2 % for each kelvin."""
    wire_c = np.array(wire_c, dtype=float)
    ohm = ohm_at_100_c * (1 + 0.002 * (wire_c - 100))
    columns = {"wire_k": wire_c + 273.15, "voltage_v": ohm, "current_a": 1.0, "flags": flags}
    return pd.DataFrame(columns).assign(load_mpa=load_mpa, diameter_mm=0.5)


@pytest.mark.parametrize(
    "loaded",
    [
        pytest.param(hot_steps(100, [120, 120, 120]), id="hotter"),
        pytest.param(hot_steps(100, [40, 40, 40], 1.7), id="below the transformation"),
        pytest.param(hot_steps(100, [100] * 3, 1.9, "transformation"), id="still transforming"),
        pytest.param(hot_steps(100, [100] * 3, 2.012), id="within the taps' uncertainty"),
    ],
)
def test_a_resistance_that_differs_for_another_reason_is_no_mismatch(loaded):
    steps = pd.concat([hot_steps(0, [100, 100, 100]), loaded], ignore_index=True)
    assert gauge_mismatches(steps, Params()) == []


def test_the_resistances_are_compared_at_equal_temperatures():
    steps = pd.concat([hot_steps(0, [95, 100, 105]), hot_steps(100, [115, 120, 125], 1.92)])
    (mismatch,) = gauge_mismatches(steps.reset_index(), Params())
    assert mismatch.resistance_difference_percent == approx(-4, abs=0.05)


@pytest.mark.slow
def test_the_warning_names_the_resistance_and_gives_the_setting(tmp_path):
    random = np.random.default_rng(3)
    steps = pd.concat([steps_of(random, 0.0, AS_STATED), steps_of(random, 100.0, SHORTENED)])
    columns = {
        "load_mpa": "load (MPa)",
        "angle_deg": "angle (deg)",
        "pressure_pa": "pressure (Pa)",
        "voltage_v": "U (V)",
        "current_a": "I (A)",
        "wire_k": "wire (K)",
        "ambient_k": "ambient (K)",
    }
    table = steps[list(columns)].rename(columns=columns).to_csv(index=False)
    warnings = analyse(make_study(tmp_path, {"steady.csv": table.encode()})).warnings
    assert "The hot resistance for each stated metre is 4.0 % lower at 100 MPa" in warnings
    assert "wire.gauge_length_mm, in the form {0: 450, 100: 432}" in warnings


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "more_settings", "words"),
    [
        ("new-weld", "", "within what a new mounting explains"),
        ("shortened-wire", "", "within what an error of the gauge length explains"),
        (
            "shortened-wire",
            "wire: {gauge_length_mm: {0: 450, 100: 432}}",
            "No effect of stress is detected: ",
        ),
    ],
)
def test_the_shared_studies_get_their_verdicts(tmp_path, name, more_settings, words):
    folder = SHARED / "faults/conclusions" / name
    logs = {"steady.csv": (folder / "data/raw/steady.csv").read_bytes()}
    settings = (folder / "params.yaml").read_text("utf-8") + more_settings
    comparison = analyse(make_study(tmp_path, logs, settings)).comparison
    assert not comparison["pairs"][0]["significant"]
    assert words in comparison["verdict"]
