"""Figures for a journal: whole at each width, legible in grey, and in the user's style."""

import shutil
from itertools import combinations, pairwise

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from PIL import Image
from pytest import approx

import smawire
from made_up import points_of
from smawire.model.documents import read_json
from smawire.model.fits import Fits, LoadFit
from smawire.output.figures import charts, layout, style
from smawire.output.figures.captions import caption
from smawire.output.figures.catalogue import figures_of
from smawire.physics.correlation import Correlation
from smawire.physics.power_law import PowerLaw
from smawire.study.runner import run_stage
from support import NO_LEADS, TRUTH, exact_table, make_study

MARK = "Simulated data, not a measurement"
NAMES = [*(f"fig{number}" for number in range(2, 8)), "comparison"]


def boxes(figure, artists):
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return [artist.get_window_extent(canvas.get_renderer()) for artist in artists]


@pytest.mark.parametrize("width_mm", [85, 170])
@pytest.mark.parametrize("name", NAMES)
def test_nothing_is_cut_off_or_covered_and_the_mark_stays(sample_results, name, width_mm):
    figure = sample_results.figure(name, width_mm=width_mm)
    (axes,) = figure.axes
    assert figure.get_figwidth() * 25.4 == approx(width_mm)
    assert [text.get_text() for text in figure.texts] == [MARK]
    parts = boxes(
        figure, [axes, axes.get_legend(), axes.xaxis.label, axes.yaxis.label, *figure.texts]
    )
    ticks = boxes(figure, axes.get_xticklabels())
    assert all(figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max) for box in parts)
    assert not any(one.overlaps(other) for one, other in combinations(parts + ticks, 2))


def test_a_title_is_drawn_only_on_request_and_a_long_one_wraps(sample_results):
    figure = sample_results.figure("fig6", width_mm=85, title=True)
    assert " ".join(text.get_text() for text in figure.texts) == (
        "Fig. 6. Horizontal wire and published correlations, 100 MPa " + MARK
    )
    assert all(box.x1 <= figure.bbox.x1 for box in boxes(figure, figure.texts))


def test_the_angles_differ_in_marker_and_in_grey(sample_results):
    lines = sample_results.figure("fig2").axes[0].get_legend().get_lines()
    assert len({line.get_marker() for line in lines}) == len(lines) == 7
    greys = [np.dot(to_rgb(line.get_color()), [0.299, 0.587, 0.114]) for line in lines]
    assert all(lighter - darker > 0.04 for darker, lighter in pairwise(greys))


@pytest.mark.parametrize("name", ["fig6", "fig7", "comparison"])
def test_a_formula_is_a_line_and_only_a_measurement_is_a_marker(sample_results, name):
    (axes,) = sample_results.figure(name).axes
    marked = [line for line in axes.lines if line.get_marker() not in ("", "None")]
    assert [(line.get_linestyle(), len(line.get_xdata())) for line in marked] == (
        [] if name == "comparison" else [("None", 11)]
    )


def test_a_doubt_about_a_source_is_in_the_caption_and_not_in_the_legend(sample_results, sample):
    legend = sample_results.figure("fig7").axes[0].get_legend()
    assert "Mueller" in [text.get_text() for text in legend.get_texts()]
    assert "unchecked" in (sample / "reports/fig7_caption.txt").read_text("utf-8")


@pytest.mark.parametrize(
    ("of_line", "of_points", "is_said"), [(0.05, 0.0, True), (0.05, 0.05, False), (0.0, 0.0, False)]
)
def test_the_caption_says_when_a_peak_is_the_polynomials_alone(of_line, of_points, is_said):
    def law(rise):  # falls from 0° to 90°, at first with this slope
        return PowerLaw((0.0,), (1.0, rise, -0.1), (0.1,))

    points = points_of(np.random.default_rng(0), torr=(700,), angles=(0, 15, 30, 60, 90))
    points["nu"] = law(of_points).nusselt(points.ra, np.radians(points.angle_deg))
    curve = Correlation(law(of_line), (0.1, 1), (0, 45, 90))
    fits = Fits(loads=[LoadFit(load_mpa=0, emissivity=0.6, curve=curve)])
    entry = next(entry for entry in figures_of(fits) if entry.name == "fig5")
    words = caption(entry, charts.charts_of(entry, fits, points, None), fits)
    assert ("At 700 torr the line has a peak, which comes from the polynomials" in words) == is_said


def test_our_png_has_the_pixels_and_the_resolution_of_matplotlibs(sample_results, tmp_path):
    figure = sample_results.figure("fig6", width_mm=85)
    style.save(figure, tmp_path / "ours.png", 100)
    figure.savefig(tmp_path / "theirs.png", dpi=100)
    with Image.open(tmp_path / "ours.png") as ours, Image.open(tmp_path / "theirs.png") as theirs:
        assert np.array_equal(ours, theirs.convert("RGB"))
        assert ours.info["dpi"] == approx((100, 100), abs=0.02)


def test_a_notebook_gets_a_summary_and_a_figure_to_restyle(sample_results, tmp_path):
    assert "simulated" in repr(sample_results).lower() and "Ra^(" in repr(sample_results)
    assert sample_results._repr_html_().startswith("<pre")
    figure = sample_results.figure("fig2", width_mm=85)
    figure.axes[0].set_ylabel("My own label")
    figure.savefig(tmp_path / "mine.svg")
    assert "My own label" in (tmp_path / "mine.svg").read_text("utf-8")
    with pytest.raises(smawire.InputError, match="this study has fig2, fig3"):
        sample_results.figure("fig9")


@pytest.mark.slow
def test_a_style_file_is_followed_and_svg_is_written_only_while_it_is_asked_for(sample, tmp_path):
    root = shutil.copytree(sample, tmp_path / "copy")
    make_study(root, {}, NO_LEADS + "figures: {dpi: 100, width_mm: 127, svg: true, style: é.txt}")
    with pytest.raises(smawire.InputError, match=r"figures\.style: .*é\.txt"):
        run_stage(root, "figures")
    (root / "é.txt").write_text("figure.facecolor: ff0000\nsvg.fonttype: none\n")
    run_stage(root, "figures")
    with Image.open(root / "reports/fig2.png") as image:
        assert (image.width, image.getpixel((0, 0))) == (500, (255, 0, 0))
    assert f">{MARK}</text>" in (root / "reports/fig2.svg").read_text("utf-8")
    run_stage(make_study(root, {}, NO_LEADS + "figures: {dpi: 50}"), "figures")
    assert not list(root.glob("reports/*.svg"))


def test_text_outside_the_cut_down_font_is_still_drawn(tmp_path, recwarn):
    with style.house_style():
        figure = layout.new_figure(85, "Опыт №3, é", "", [layout.Legend()])
        style.save(figure, tmp_path / "a.png", 50)
    assert not [warning for warning in recwarn if "Glyph" in str(warning.message)]


@pytest.mark.parametrize(("half", "is_explained"), [(0.02, False), (0.4, True)])
def test_only_a_figure_with_vague_points_explains_their_mark(sample, half, is_explained):
    fits, one = read_json(sample / "reports/fits.json", Fits), np.ones(1)
    chart = charts.Chart(series=[charts.Series("0°", charts.POINTS, one, one, half * one, 0.5)])
    assert ("over 25 % of Nu" in caption(figures_of(fits)[0], [chart], fits)) == is_explained


@pytest.mark.slow
def test_points_that_are_left_out_of_the_fit_can_be_hidden(tmp_path):
    settings = "radiation: {emissivity: 0}\nfit: {leave_out: [rarefaction]}\n"
    for shown, count in (("true", 4), ("false", 0)):  # 1 torr, at four angles
        figures = f"figures: {{dpi: 50, left_out: {shown}}}"
        smawire.run(make_study(tmp_path, exact_table({0: TRUTH[0]}), settings + figures))
        assert (tmp_path / "reports/fig3.csv").read_text("utf-8").count("not fitted") == count
