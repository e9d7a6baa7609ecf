"""The numbers and the captions of the figures, against the laws that the points were made from."""

import numpy as np
import pandas as pd
import pytest
from output_studies import (
    COSINE_LAW,
    NO_RADIATION,
    analysed,
    cosine_nu,
    cosine_table,
    eq_9_nu,
    eq_9_times,
    output,
)
from pytest import approx

from made_up import points_of
from smawire.model.fits import Fits, LoadFit
from smawire.output.figures.captions import about_the_marks, caption
from smawire.output.figures.catalogue import figures_of
from smawire.output.figures.chart import CURVE, MEASURED_DIFFERENCES, POINTS, Chart, Series
from smawire.output.figures.charts import charts_of, shown_points
from smawire.physics.correlation import Correlation
from smawire.physics.power_law import PowerLaw
from support import exact_table

pytestmark = pytest.mark.slow


def numbers_of(root, figure):
    return pd.read_csv(root / f"reports/{figure}.csv")


def chart_and_caption(name, fits, points, comparison=None):
    """Return the first panel of a figure, and its caption, without drawing it."""
    (entry,) = [entry for entry in figures_of(fits) if entry.name == name]
    charts = charts_of(entry, fits, shown_points(points, with_left_out=True), comparison)
    return charts[0], caption(entry, charts, fits)


def figure_of_study(name, study):
    analysis = study.analysis()
    return chart_and_caption(name, analysis.fits, analysis.points, analysis.comparison)


@pytest.mark.parametrize(("name", "factor"), [("fig2", 1.32), ("fig3", 1.1)])
def test_figs_2_and_3_have_the_true_nu_and_its_interval(exact, name, factor):
    rows = numbers_of(exact, name)
    true = eq_9_nu(factor, rows.ra, rows.series.str.rstrip("°").astype(float)).to_numpy()
    assert rows.kind.value_counts().to_dict() == {"points": 24, "fitted curve": 4 * 61}
    assert rows.nu.to_numpy() == approx(true, rel=0.003)
    assert rows.half_width_95.to_numpy() == approx(1.96 * 0.05 * true, rel=0.01)


def test_fig_4_has_the_true_nu_against_the_angle(exact):
    rows = numbers_of(exact, "fig4").query("series == '700 torr, Ra = 0.53'")
    assert set(rows.kind) == {"points", "fitted curve"}
    assert rows.nu.to_numpy() == approx(eq_9_nu(1.32, 0.528, rows.angle_deg), rel=0.003)


@pytest.mark.parametrize(("name", "angle", "law"), [("fig6", 0, "Morgan"), ("fig7", 90, "Mueller")])
def test_fig_6_is_horizontal_and_fig_7_vertical(exact, name, angle, law):
    rows = numbers_of(exact, name)
    ours = rows[rows.series == "This study"]
    assert len(ours) == 6 + 61
    assert ours.nu.to_numpy() == approx(eq_9_nu(1.32, ours.ra, angle).to_numpy(), rel=0.003)
    assert law in set(rows.series)


@pytest.mark.parametrize("name", ["fig2", "fig5", "fig6", "fig7"])
def test_each_point_of_a_figure_names_its_run(exact, name):
    rows = numbers_of(exact, name)
    named = rows.merge(numbers_of(exact, "points"), on="run")
    assert len(named) == (rows.kind == "points").sum() > 0
    assert named.nu_x.tolist() == named.nu_y.tolist()


def test_fig_3_of_the_cosine_law_has_the_true_nu(cosine):
    rows = numbers_of(cosine, "fig3")
    true = cosine_nu(rows.ra, rows.series.str.rstrip("°").astype(float))
    assert (rows.kind == "fitted curve").sum() == 5 * 61
    assert rows.nu.to_numpy() == approx(true.to_numpy(), rel=0.003)


@pytest.mark.parametrize("diameter_mm", [0.5, 5])
def test_the_line_against_the_angle_is_fine_enough_for_the_steep_fall(tmp_path, diameter_mm):
    """The higher the Ra, the closer to 90° the fall ends. At 5 mm, Ra is about 500."""
    settings = NO_RADIATION + COSINE_LAW + f"wire: {{diameter_mm: {diameter_mm}}}"
    study = analysed(tmp_path, cosine_table(diameters_mm=[diameter_mm]), settings)
    chart, _ = figure_of_study("fig5", study)
    line = next(series for series in chart.series if series.kind == CURVE)
    angles_deg = np.linspace(0, 90, 2001)
    true = cosine_nu(0.528 * (diameter_mm / 0.5) ** 3, angles_deg, diameter_mm)
    assert np.interp(angles_deg, line.x, line.y) == approx(true, rel=0.002)


def test_each_vertical_wire_has_the_line_of_its_own_slenderness(two_wires):
    chart, words = figure_of_study("fig7", two_wires)
    lines = [series for series in chart.series if series.kind == CURVE]
    assert [line.diameter_mm for line in lines] == [0.5, 0.25]
    for line in lines:
        is_drawn = np.isfinite(line.y)
        true = cosine_nu(line.x[is_drawn], 90, line.diameter_mm)
        assert line.y[is_drawn] == approx(true, rel=0.003)
    assert "each wire has a line for its own D/L" in words


def test_horizontal_wires_share_one_line(two_wires):
    chart, _ = figure_of_study("fig6", two_wires)
    assert [series.kind for series in chart.series].count(CURVE) == 1


def test_each_line_against_the_angle_ends_at_its_own_wires_vertical_point(two_wires):
    chart, _ = figure_of_study("fig5", two_wires)
    points = {series.label: series for series in chart.series if series.kind == POINTS}
    lines = [series for series in chart.series if series.kind == CURVE]
    assert len(lines) == 10
    for line in lines:
        assert line.y[-1] == approx(points[line.label].y.min(), rel=0.002)


def test_the_comparison_has_lines_and_a_marker_for_every_condition(exact):
    rows = numbers_of(exact, "comparison")
    assert set(rows.kind) == {"fitted curve", "measured differences"}
    assert (rows.kind == "measured differences").sum() == 6 * 4
    assert rows.difference_percent.to_numpy() == approx(20, abs=0.05)


def test_a_marker_of_the_comparison_is_the_measurement_and_not_the_fit(tmp_path):
    """At 100 torr, and only there, the loaded wire's Nu is 5 % higher."""
    law = eq_9_times(1)
    logs = {
        "steady_same.csv": exact_table({0: law, 50: law}, torr=(700, 300, 30, 5))["steady.csv"],
        "steady_odd.csv": exact_table({0: law, 50: eq_9_times(1.05)}, torr=(100,))["steady.csv"],
    }
    chart, _ = figure_of_study("comparison", analysed(tmp_path, logs, NO_RADIATION))
    markers = [series for series in chart.series if series.kind == MEASURED_DIFFERENCES]
    ra = np.concatenate([series.x for series in markers])
    is_at_100_torr = np.isclose(ra, 0.528 / 49, rtol=0.02)
    assert is_at_100_torr.sum() == 4
    percent = np.concatenate([series.y for series in markers])
    assert percent == approx(np.where(is_at_100_torr, 5, 0), abs=0.05)


def test_the_comparisons_caption_explains_the_markers_and_the_chambers_range(exact):
    words = output(exact, "comparison_caption.txt")
    assert "Markers are the differences between the points" in words
    assert "describe only the chamber" in words


def test_a_caption_starts_with_the_title_and_the_wire(exact):
    expected = "Fig. 2. Nu against Ra at each angle, 50 MPa. The wire is 0.5 mm"
    assert output(exact, "fig2_caption.txt").startswith(expected)


def test_a_caption_of_measured_data_gives_the_intervals_and_no_mark_of_simulation(exact):
    words = output(exact, "fig2_caption.txt")
    assert "95 % intervals" in words and "simulated" not in words


@pytest.mark.parametrize(("study", "law"), [("exact", "polynomial"), ("cosine", "cosine")])
def test_a_caption_names_the_angle_law(request, study, law):
    assert f"the {law} angle law" in output(request.getfixturevalue(study), "fig3_caption.txt")


def test_the_caption_of_fig_7_says_that_muellers_formula_is_unchecked(exact):
    assert "unchecked" in output(exact, "fig7_caption.txt")


def test_a_caption_says_when_the_vertical_part_is_held(up_to_60_degrees):
    assert "B and m are held" in figure_of_study("fig5", up_to_60_degrees)[1]


def test_only_a_parabola_through_three_angles_is_called_untested(three_angles, exact):
    assert "untested" in figure_of_study("fig5", three_angles)[1]
    assert "untested" not in output(exact, "fig5_caption.txt")


@pytest.mark.parametrize(
    ("slope_of_line", "slope_of_points", "is_false_peak"),
    [(0.05, 0.0, True), (0.05, 0.05, False), (0.0, 0.0, False)],
)
def test_a_caption_says_when_only_the_line_peaks(slope_of_line, slope_of_points, is_false_peak):
    def law(slope_at_0_deg):
        return PowerLaw((0.0,), (1.0, slope_at_0_deg, -0.1), (0.1,))

    points = points_of(np.random.default_rng(0), torr=(700,), angles=(0, 15, 30, 60, 90))
    points["nu"] = law(slope_of_points).nusselt(points.ra, np.radians(points.angle_deg))
    curve = Correlation(law(slope_of_line), (0.1, 1), (0, 45, 90))
    fits = Fits(loads=[LoadFit(load_mpa=0, emissivity=0.6, curve=curve)])
    _, words = chart_and_caption("fig5", fits, points)
    assert ("At 700 torr the line has a peak, which comes from the form" in words) == is_false_peak


@pytest.mark.parametrize(("half_width", "is_explained"), [(0.02, False), (0.4, True)])
def test_only_a_chart_with_very_uncertain_points_explains_their_cross(half_width, is_explained):
    point = Series("0°", POINTS, np.ones(1), np.ones(1), np.array([half_width]), 0.5)
    words = " ".join(about_the_marks(Chart(series=[point])))
    assert ("over 25 % of Nu" in words) == is_explained


@pytest.mark.parametrize(("with_left_out", "count"), [(True, 4), (False, 0)])
def test_points_that_are_left_out_of_the_fit_can_be_hidden(tmp_path, with_left_out, count):
    """Only the four points at 1 torr are in rarefied air."""
    settings = NO_RADIATION + "fit: {leave_out: [rarefaction]}"
    points = analysed(tmp_path, exact_table({0: eq_9_times(1)}), settings).analysis().points
    assert (~shown_points(points, with_left_out).used).sum() == count
