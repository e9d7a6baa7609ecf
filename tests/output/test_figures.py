"""Figures for a journal: whole at each width, legible in grey, and in the user's style."""

import shutil
from itertools import combinations, pairwise

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from output_studies import NO_RADIATION, eq_9_times, output
from PIL import Image
from pytest import approx

import smawire
from smawire.output.figures import layout, style
from smawire.output.figures.plots import plot_channels
from smawire.study.runner import run_stage
from support import exact_table, make_study

MARK = "Simulated data, not a measurement"
NAMES = ["fig2", "fig3", "fig4", "fig5", "fig6", "fig7", "comparison"]


def boxes(figure, artists):
    """Return the box that each artist takes when the figure is drawn."""
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return [artist.get_window_extent(canvas.get_renderer()) for artist in artists]


def redraw(root, figure_settings):
    """Draw the figures of an analysed study again, with other settings under `figures`."""
    make_study(root, {}, NO_RADIATION + f"figures: {figure_settings}")
    run_stage(root, "figures")


@pytest.fixture
def copy(cosine, tmp_path):
    return shutil.copytree(cosine, tmp_path / "copy")


@pytest.mark.slow
@pytest.mark.parametrize("width_mm", [85, 170])
@pytest.mark.parametrize("name", NAMES)
def test_nothing_is_cut_off_or_covered(sample_results, name, width_mm):
    figure = sample_results.figure(name, width_mm=width_mm)
    (axes,) = figure.axes
    parts = [axes, axes.get_legend(), axes.xaxis.label, axes.yaxis.label, *figure.texts]
    drawn = boxes(figure, [*parts, *axes.get_xticklabels()])
    for box in drawn[: len(parts)]:
        assert figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max)
    assert not any(first.overlaps(second) for first, second in combinations(drawn, 2))


@pytest.mark.slow
@pytest.mark.parametrize("width_mm", [85, 170])
def test_a_figure_has_the_width_that_is_asked_for(sample_results, width_mm):
    assert sample_results.figure("fig2", width_mm=width_mm).get_figwidth() == approx(
        width_mm / 25.4
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_a_figure_of_simulated_data_has_the_mark_and_no_title(sample_results, name):
    assert [text.get_text() for text in sample_results.figure(name).texts] == [MARK]


@pytest.mark.slow
def test_a_long_title_wraps(sample_results):
    figure = sample_results.figure("fig6", width_mm=85, title=True)
    heading = " ".join(text.get_text() for text in figure.texts)
    assert heading == "Fig. 6. Horizontal wire and published correlations, 100 MPa " + MARK
    assert all(box.x1 <= figure.bbox.x1 for box in boxes(figure, figure.texts))


@pytest.mark.slow
def test_the_angles_differ_in_their_markers(sample_results):
    lines = sample_results.figure("fig2").axes[0].get_legend().get_lines()
    assert len({line.get_marker() for line in lines}) == len(lines) == 7


@pytest.mark.slow
def test_the_angles_differ_in_grey(sample_results):
    lines = sample_results.figure("fig2").axes[0].get_legend().get_lines()
    greys = [np.dot(to_rgb(line.get_color()), [0.299, 0.587, 0.114]) for line in lines]
    assert all(lighter - darker > 0.04 for darker, lighter in pairwise(greys))


@pytest.mark.slow
@pytest.mark.parametrize(("name", "markers"), [("fig6", 11), ("fig7", 11), ("comparison", 7 * 11)])
def test_only_a_measurement_is_a_marker(sample_results, name, markers):
    """The sample has 11 pressures and 7 angles."""
    (axes,) = sample_results.figure(name).axes
    with_markers = [line for line in axes.lines if line.get_marker() not in ("", "None")]
    assert {line.get_linestyle() for line in with_markers} == {"None"}
    assert sum(len(line.get_xdata()) for line in with_markers) == markers


@pytest.mark.slow
def test_our_png_has_the_pixels_and_the_resolution_of_matplotlibs(sample_results, tmp_path):
    figure = sample_results.figure("fig6", width_mm=85)
    style.save(figure, tmp_path / "ours.png", 100)
    figure.savefig(tmp_path / "theirs.png", dpi=100)
    with Image.open(tmp_path / "ours.png") as ours, Image.open(tmp_path / "theirs.png") as theirs:
        assert np.array_equal(ours, theirs.convert("RGB"))
        assert ours.info["dpi"] == approx((100, 100), abs=0.02)


@pytest.mark.slow
def test_a_notebook_shows_the_summary(sample_results):
    assert "Ra^(" in repr(sample_results)
    assert sample_results._repr_html_().startswith("<pre")


@pytest.mark.slow
def test_a_notebook_can_restyle_a_figure(sample_results, tmp_path):
    figure = sample_results.figure("fig2", width_mm=85)
    figure.axes[0].set_ylabel("My own label")
    figure.savefig(tmp_path / "mine.svg")
    assert "My own label" in (tmp_path / "mine.svg").read_text("utf-8")


@pytest.mark.slow
def test_asking_for_an_unknown_figure_lists_those_that_exist(sample_results):
    with pytest.raises(smawire.InputError, match="this study has fig2, fig3"):
        sample_results.figure("fig9")


@pytest.mark.slow
def test_a_style_file_is_followed(copy):
    (copy / "é.txt").write_text("figure.facecolor: ff0000\n")
    redraw(copy, "{dpi: 100, width_mm: 127, style: é.txt}")
    with Image.open(copy / "reports/fig3.png") as image:
        assert image.width == 500
        assert image.getpixel((0, 0)) == (255, 0, 0)


def test_a_missing_style_file_is_named(tmp_path):
    with pytest.raises(smawire.InputError, match=r"figures\.style: .*é\.txt"):
        style.house_style("é.txt", tmp_path).__enter__()


@pytest.mark.slow
def test_svg_is_written_only_while_it_is_asked_for(copy):
    redraw(copy, "{dpi: 50, svg: true}")
    assert "<svg" in output(copy, "fig3.svg")
    redraw(copy, "{dpi: 50}")
    assert not list(copy.glob("reports/*.svg"))


@pytest.mark.slow
def test_the_setting_that_hides_left_out_points_reaches_the_figures(tmp_path):
    settings = "fit: {leave_out: [rarefaction]}\nfigures: {dpi: 50, left_out: false}"
    smawire.run(make_study(tmp_path, exact_table({0: eq_9_times(1)}), NO_RADIATION + settings))
    assert output(tmp_path, "fig3.csv").count(",points") == 5 * 4  # without 1 torr


def test_text_outside_the_cut_down_font_is_still_drawn(tmp_path, recwarn):
    with style.house_style():
        figure = layout.new_figure(85, "Опыт №3, é", "", [layout.Legend()])
        style.save(figure, tmp_path / "a.png", 50)
    assert not [warning for warning in recwarn if "Glyph" in str(warning.message)]


def test_a_name_with_dollar_signs_is_not_taken_for_mathematics(tmp_path):
    time_s = np.arange(3.0)
    plot_channels(tmp_path / "plot.png", "$x_^$.csv", "", time_s, {"$y_^$": time_s})
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
