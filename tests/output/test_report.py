"""report.html and the summary: their numbers against hand calculations, and the page itself."""

import html
import json
import os
import re
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from output_studies import SMALL_FIGURES, eq_9_times, output, report_rows
from pytest import approx

import smawire
from smawire.model.fits import Benchmark
from smawire.output import answers
from smawire.output.report import svg
from smawire.output.report.runs import run_cards
from smawire.output.summary import summary
from smawire.study.store import Study
from support import SET_EMISSIVITY, analyse, exact_table, make_study, only

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("chrome")
# This runs in the browser, and leaves what it saw in the page's title.
PROBE = """<script>addEventListener("load", () => { document.title = JSON.stringify({
  names: [...document.querySelectorAll(".run > .name:first-child")].map(e => e.textContent),
  injected: document.querySelectorAll("li b, .name b, pre b, .methods b").length,
  image_widths: [...document.images].map(image => image.naturalWidth),
  overflow: document.documentElement.scrollWidth - innerWidth,
  headings: [...document.querySelectorAll("h2")].map(e => e.id),
  end_of_answers: document.querySelector(".first").getBoundingClientRect().bottom,
  height: document.documentElement.scrollHeight,
  dead_links: [...document.links].filter(a => !document.querySelector(a.hash)).length,
}) })</script>"""


def summary_of(root):
    study = Study.stored(root)
    return "\n".join(summary(study.fits(), study.comparison(), study.diagnostics()))


@pytest.fixture(scope="module")
def diagnostics(exact):
    return json.loads((exact / "data/processed/diagnostics.json").read_bytes())


@pytest.fixture(scope="module")
def scattered(tmp_path_factory):
    """Eq. 9 with radiation, and every run twice: 1 % above it, and 1 % below."""
    logs = {
        "steady_above.csv": exact_table({0: eq_9_times(1.01)}, emissivity=0.5)["steady.csv"],
        "steady_below.csv": exact_table({0: eq_9_times(0.99)}, emissivity=0.5)["steady.csv"],
    }
    settings = "radiation: {emissivity: 0.5}\n" + SMALL_FIGURES
    root = make_study(tmp_path_factory.mktemp("scattered"), logs, settings)
    smawire.run(root)
    return root


def test_the_budget_adds_its_sources_in_quadrature(diagnostics):
    for row in diagnostics["budget"]:
        totals = {"q_conv_w": 3, "h_w_m2k": 3, "nu": 5, "ra": 0}
        assert row["total_percent"] == approx(totals, abs=1e-3)


def test_the_budget_names_the_dominant_source(diagnostics):
    assert {row["dominant"]["nu"] for row in diagnostics["budget"]} == {"air conductivity"}


def test_the_budgets_table_has_the_totals_and_then_the_sources_by_size(exact):
    assert report_rows(exact, "budget")[0] == [
        "700",
        "3.00",
        "3.00",
        "0.00",
        "5.00",
        "4.00",
        "3.00",
    ]


def test_the_effect_of_the_films_expansion_coefficient_by_hand(exact):
    # The film's β makes Ra 295.15/334.15 as large. At Ra = 0.53, C·Ra^n is 0.795 of Nu.
    percent = 100 * 0.795 * ((334.15 / 295.15) ** 0.17 - 1)
    rows = [row[:3] for row in report_rows(exact, "trust")]
    assert ["air.expansion: film", "stress-free", f"+{percent:.2f}"] in rows


def test_the_bias_of_rarefied_air_by_hand(diagnostics):
    # At 1 torr Kn is 0.117, so the jump adds 0.238 to 1/Nu. Nu is 0.356 there at 50 MPa.
    (bias,) = [bias for bias in diagnostics["biases"] if bias["flag"] == "rarefaction"]
    assert bias["most_percent"] == approx(-100 * 0.238 * 0.356, abs=0.1)


def test_the_gap_to_the_published_law_has_its_sign(diagnostics):
    (gap,) = [gap for gap in diagnostics["against_published"] if gap["load_mpa"] == 0]
    assert gap["equation"] == 9
    assert np.array(gap["percent"]) == approx(10, abs=0.1)


def test_the_comparison_gives_open_air_first_and_the_chamber_second(exact):
    rows = report_rows(exact, "equivalence")
    assert [row[0] for row in rows] == ["in open air", "only in this chamber"]
    assert all(row[2].startswith("+20.0 ±") for row in rows)


def test_the_report_and_the_summary_give_the_same_verdict(exact):
    verdict = json.loads(output(exact, "comparison.json"))["verdict"]
    assert verdict in summary_of(exact)
    assert verdict in html.unescape(output(exact, "report.html"))


def test_the_benchmarks_table_gives_each_angles_departure_from_the_horizontal(exact):
    departures = {row[1]: row[4] for row in report_rows(exact, "benchmark")}
    assert departures["0°"] == "–"
    assert 5 < float(departures["90°"].split(" ± ")[0]) < 25  # Eq. 9 is too high at 90°


def test_the_benchmark_is_not_called_met_if_an_angle_departs_or_the_gap_drifts(exact):
    study = Study.stored(exact)
    loads = [replace(load, benchmark=Benchmark(1.0, 3.0, 5)) for load in study.fits().loads]
    answer = answers.benchmark(replace(study.fits(), loads=loads), study.diagnostics())
    assert answer.startswith("The benchmark is only partly met")
    assert "drifts with pressure" in answer and "90°" in answer


def test_the_benchmark_of_a_sound_rig_is_met(cosine):
    assert "The benchmark is met:" in summary_of(cosine)


def test_the_summary_gives_the_cosine_law_and_explains_its_symbols(cosine):
    lines = summary_of(cosine)
    assert re.search(r"Nu = 0\.2[56]\d\d \+ 0\.6[89]\d\d\*Ra_e\^0\.1[67]\d\d", lines)
    assert "L is its length between the clamps" in lines


def test_the_report_opens_with_the_cosine_law(cosine):
    top = output(cosine, "report.html").split("<nav>")[0]
    assert re.search(r"Nu = 0\.2[56]\d\d \+ 0\.6[89]\d\d·Ra<sub>e</sub><sup>0\.1[67]", top)


@pytest.mark.slow
def test_residuals_have_their_sign_and_size(scattered):
    points = pd.read_csv(scattered / "reports/points.csv")
    expected = np.where(points.run.str.startswith("steady_above"), 1, -1)
    assert points.residual_percent.to_numpy() == approx(expected, abs=0.05)
    assert "1.00 % rms" in output(scattered, "report.html")


@pytest.mark.slow
def test_the_error_of_the_predicted_temperatures_follows_from_the_scatter(scattered):
    # 1 % of Nu is 1 % of a rise of 78 K, less radiation's share and the growth of h.
    rms_k = float(re.search(r"([\d.]+) K rms", output(scattered, "report.html"))[1])
    assert 0.5 < rms_k < 0.68


@pytest.mark.slow
def test_the_share_of_radiation_by_hand(scattered):
    point = pd.read_csv(scattered / "reports/points.csv").iloc[0]
    radiated_w = 0.5 * 5.67e-8 * np.pi * 0.5e-3 * 0.45 * (373.15**4 - 295.15**4)
    assert point.radiation_percent == approx(100 * radiated_w / point.voltage_v, rel=2e-5)


@pytest.mark.slow
def test_everything_made_from_the_sample_says_simulated(sample):
    """Pictures and the workbook have tests of their own, and the plot's template has no data."""
    for path in (sample / "reports").iterdir():
        if path.suffix not in (".png", ".pdf", ".xlsx") and path.name != "dvc_plot.json":
            assert "simulated" in path.read_text(encoding="utf-8"), path.name


@pytest.mark.slow
def test_the_report_says_simulated_in_its_banner_and_in_no_heading(sample):
    page = output(sample, "report.html")
    assert re.search('class="banner".{0,40}simulated', page, re.I | re.S)
    assert "simulated" not in " ".join(re.findall("<h[23].*?</h[23]>", page, re.S)).lower()


@pytest.mark.slow
def test_the_report_is_small_enough_to_mail(sample):
    assert (sample / "reports/report.html").stat().st_size < 5e6


@pytest.mark.slow
def test_every_run_has_its_trace_and_its_checksum(sample):
    page = output(sample, "report.html")
    assert page.count('class="trace"') == 156
    assert len(re.findall(r"\b[0-9a-f]{64}  simulated/", page)) == 156


@pytest.mark.parametrize(("settings", "outcome"), [("", "used"), (SET_EMISSIVITY, "steady")])
def test_a_vacuum_run_is_called_used_only_if_it_gives_the_emissivity(tmp_path, settings, outcome):
    analyse(make_study(tmp_path, only("^0MPa/.*torr_0deg"), settings))
    cards = run_cards(Study.stored(tmp_path).analysis())
    (vacuum,) = [card for card in cards if "1e-7torr" in card.run.run]
    assert vacuum.rows[-1].outcome == outcome


def test_the_report_needs_no_other_file(exact):
    assert not re.search(r'(src|href)="(?!data:|#)', output(exact, "report.html"))


@pytest.mark.slow
@pytest.mark.parametrize("study", ["sample", "awkward", "cosine"])
def test_no_number_of_the_report_reads_nan(request, study):
    page = output(request.getfixturevalue(study), "report.html")
    assert not re.search(r"\bnan\b", re.sub(r'base64,[^"]*', "", page))


def test_a_chart_keeps_the_other_points_of_a_series_that_lacks_one():
    with_gaps = svg.Series("a", np.array([1, np.nan, 3, 4]), np.array([1, 2, np.nan, 4]), "red")
    without = svg.Series("a", np.array([1, 4]), np.array([1, 4]), "red")
    assert svg.chart([with_gaps], "x", "y") == svg.chart([without], "x", "y") != ""


def seen_in_a_browser(study, window_size, folder):
    """Return what PROBE sees of the study's report, in a window of "width,height" pixels."""
    if not CHROMIUM:
        pytest.skip("Chromium is not on PATH")
    page = folder / "report.html"
    page.write_bytes((study / "reports/report.html").read_bytes() + PROBE.encode())
    flags = [
        *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
        *("--disable-background-networking", "--disable-component-update"),
        f"--window-size={window_size}",
        f"--user-data-dir={folder / 'profile'}",
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--no-sandbox")  # Chromium does not start as root without it
    command = [CHROMIUM, *flags, "--dump-dom", page.as_uri()]
    dom = subprocess.run(command, capture_output=True, timeout=120, check=True).stdout.decode()
    return json.loads(html.unescape(re.search("<title>(.*?)</title>", dom)[1]))


@pytest.mark.slow
def test_the_four_answers_are_on_the_first_screen_of_a_laptop(sample, tmp_path):
    seen = seen_in_a_browser(sample, "1366,768", tmp_path)
    assert seen["headings"][:4] == ["law", "range", "verdict", "next"]
    assert seen["end_of_answers"] < 640  # a browser keeps some of the 768 pixels for itself
    assert seen["height"] < 2 * 768


@pytest.fixture(scope="module")
def narrow_browser(awkward, tmp_path_factory):
    return seen_in_a_browser(awkward, "600,900", tmp_path_factory.mktemp("browser"))


@pytest.mark.slow
def test_file_names_stay_text_in_a_browser(narrow_browser, awkward_names):
    assert set(awkward_names) <= set(narrow_browser["names"])
    assert narrow_browser["injected"] == 0


@pytest.mark.slow
def test_every_link_leads_somewhere(narrow_browser):
    assert narrow_browser["dead_links"] == 0


@pytest.mark.slow
def test_the_four_figures_of_one_load_are_shown(narrow_browser):
    assert len(narrow_browser["image_widths"]) == 4 and all(narrow_browser["image_widths"])


@pytest.mark.slow
def test_the_report_fits_a_narrow_window(narrow_browser):
    assert narrow_browser["overflow"] <= 0
