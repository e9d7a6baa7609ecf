"""What fit.leave_out does to the fit, and what is then said of the points that remain."""

from dataclasses import replace

import pytest
from pytest import approx

from smawire.simulation.logs import simulated_logs
from support import SMALL, TRUTH, analyse, exact_table, make_study


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Only the six runs at 0.1 torr feel the jar, or are in rarefied air."""
    logs = simulated_logs(replace(SMALL, pressures_torr=(700, 300, 100, 30, 0.1), jar=True))
    settings = "fit: {leave_out: [jar, Rarefaction]}"
    return analyse(make_study(tmp_path_factory.mktemp("left_out"), logs, settings))


@pytest.mark.slow
def test_just_the_flagged_points_are_left_out(study):
    hottest = study.points.query("hottest")
    is_lowest_pressure = hottest.pressure_pa < 20
    assert (hottest.used == ~is_lowest_pressure).all()
    assert (hottest["flags"].str.contains("left_out") == is_lowest_pressure).all()


@pytest.mark.slow
def test_the_law_and_the_comparison_end_at_the_points_that_remain(study):
    lowest_ra = 0.53 * (30 / 700) ** 2
    assert study.loads[0]["curve"]["ra_range"][0] == approx(lowest_ra, rel=0.05)
    assert min(study.comparison["pairs"][0]["grid"]["ra"]) > 0.93 * lowest_ra


@pytest.mark.slow
def test_the_warning_of_rarefied_air_gives_way_to_a_note(study):
    assert "keeps 6 points out" in study.remarks
    assert "rarefied" not in study.warnings


@pytest.mark.parametrize(("torr", "status"), [(100, "left out"), (2, "partly left out")])
def test_a_bias_is_called_left_out_only_if_no_fitted_point_has_it(tmp_path, torr, status):
    """At 2 torr Kn is 0.06. That raises no flag, but the temperature jump takes 4 % off Nu."""
    logs = exact_table({0: TRUTH[0]}, torr=(700, 400, 200, torr, 0.1))
    settings = "radiation: {emissivity: 0}\nfit: {leave_out: [rarefaction]}"
    biases = analyse(make_study(tmp_path, logs, settings)).diagnostics["biases"]
    assert {bias["flag"]: bias["status"] for bias in biases}["rarefaction"] == status
