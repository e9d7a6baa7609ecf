"""The tables and the report."""

import html
import json
import os
import re
import shutil
import subprocess

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

import smawire
from smawire.output.report import svg
from smawire.output.text import equation
from smawire.physics.power_law import PowerLaw
from smawire.study.paper import write_paper
from support import cli, make_study, small_logs

PRINTED = {
    "table1": {
        "C": [0.810, 0.811, 0.798, 0.772, 0.732, 0.678, 0.610],
        "A": [0.160, 0.152, 0.144, 0.136, 0.129, 0.120, 0.113],
        "n": [0.160, 0.152, 0.144, 0.136, 0.129, 0.120, 0.113],
    },
    "table2": {
        "A": [0.190, 0.180, 0.169, 0.159, 0.148, 0.138, 0.127],
        "C": [0.820, 0.815, 0.797, 0.767, 0.724, 0.670, 0.603],
        "n": [0.170, 0.162, 0.154, 0.146, 0.139, 0.131, 0.123],
    },
}
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("chrome")
AWKWARD = ["=1+1.csv", "&$x_1%{{7}}.csv" if os.name == "nt" else "<b>&$x_1%{{7}}.csv"]


def test_the_papers_tables_and_claims(tmp_path):
    claims = write_paper(tmp_path)
    for name, columns in PRINTED.items():
        table = pd.read_csv(tmp_path / f"{name}.csv")
        assert table.angle_deg.tolist() == [0, 15, 30, 45, 60, 75, 90]
        for column, printed in columns.items():
            assert table[column].tolist() == approx(printed, abs=0.001)
    assert len(list(tmp_path.glob("fig[2-7].p*"))) == 12
    for expected in (
        r"under 4 %.*\+10\.8 %.*fails",
        r"100 MPa.*-5\.6 %.*holds",
        r"free.*-14\.8 %.*fails",
        r"Mueller.*-21\.0 %",
    ):
        assert re.search(expected, claims)


def test_equations_carry_their_signs():
    polynomials = {"A": [-0.1, -0.2], "C": [0.8, 0.03, -0.1], "n": [0.16]}
    expected = "Nu = (-0.1000 - 0.2000*phi) + (0.8000 + 0.0300*phi - 0.1000*phi^2)*Ra^(0.1600)"
    assert equation(PowerLaw(**polynomials), "plain") == expected


def test_everything_made_from_the_sample_says_simulated(sample):
    """Pictures and the workbook have tests of their own, and the plot's template has no data."""
    for path in (sample / "reports").iterdir():
        if path.suffix not in (".png", ".pdf", ".xlsx") and path.name != "dvc_plot.json":
            assert "simulated" in path.read_text(encoding="utf-8"), path.name


def test_the_report_says_simulated_in_its_banner_and_in_no_heading(sample):
    page = (sample / "reports/report.html").read_text(encoding="utf-8")
    assert re.search('class="banner".{0,40}simulated', page, re.I | re.S)
    assert "simulated" not in " ".join(re.findall("<h[23].*?</h[23]>", page, re.S)).lower()


def test_the_report_is_small_and_whole(sample):
    page = (sample / "reports/report.html").read_text(encoding="utf-8")
    assert len(page.encode()) < 5e6
    assert (
        page.count('class="trace"') == len(re.findall(r"\b[0-9a-f]{64}  simulated/", page)) == 156
    )
    assert not re.search(r"""(src|href)="(?!data:|#)|\bnan\b""", re.sub(r"base64,[^\"]*", "", page))


def test_a_chart_keeps_the_other_points_of_a_series_that_lacks_one():
    x, y = np.array([1, np.nan, 3, 4]), np.array([1, 2, np.nan, 4])
    whole = svg.chart([svg.Series("a", x[[0, 3]], y[[0, 3]], "red")], "x", "y")
    assert svg.chart([svg.Series("a", x, y, "red")], "x", "y") == whole != ""


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    logs = {name: data for name, data in small_logs().items() if name.startswith("100MPa")}
    logs |= {
        AWKWARD[0]: logs.pop("100MPa/5torr_0deg.csv"),
        AWKWARD[1]: logs["100MPa/700torr_0deg.csv"][:700],
    }
    logs["runs.csv"] = "".join(
        ["file,load_mpa,angle_deg,pressure_torr\n", *(f"{name},100,0,5\n" for name in AWKWARD)]
    ).encode()
    root = make_study(tmp_path_factory.mktemp("awkward"), logs, "figures: {dpi: 80}")
    smawire.run(root)
    return root


def test_file_names_stay_text_in_spreadsheets_and_plots(awkward):
    assert "'=1+1.csv" in pd.read_csv(awkward / "reports/points.csv").run.tolist()
    book = openpyxl.load_workbook(awkward / "reports/results.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if cell.value == AWKWARD[0]} == {"s"}
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
    bad_tex = awkward / "$x_^$.csv"
    log = shutil.copy(awkward / "data/raw" / AWKWARD[1], bad_tex)
    assert cli("read", log, "--plot", cwd=awkward).returncode == 0
    assert (awkward / "$x_^$.png").read_bytes().startswith(b"\x89PNG")


PROBE = """<script>addEventListener("load", () => { document.title = JSON.stringify({
  names: [...document.querySelectorAll(".run > .name:first-child")].map(e => e.textContent),
  injected: document.querySelectorAll("li b, .name b, pre b").length,
  images: [...document.images].map(image => image.naturalWidth),
  overflow: document.documentElement.scrollWidth - innerWidth,
  headings: [...document.querySelectorAll("h2")].map(e => e.id),
  answered: document.querySelector(".first").getBoundingClientRect().bottom,
  height: document.documentElement.scrollHeight,
  dead: [...document.links].filter(a => !document.querySelector(a.hash)).length,
}) })</script>"""


def in_a_browser(study, size, tmp_path):
    if not CHROMIUM:
        pytest.skip("Chromium is not on PATH")
    page = tmp_path / "report.html"
    page.write_bytes((study / "reports/report.html").read_bytes() + PROBE.encode())
    flags = [
        *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
        *("--disable-background-networking", "--disable-component-update", f"--window-size={size}"),
        f"--user-data-dir={tmp_path / 'profile'}",
        *(["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
    ]
    shown = subprocess.run(
        [CHROMIUM, *flags, "--dump-dom", page.as_uri()],
        capture_output=True,
        timeout=120,
        check=True,
    )
    return json.loads(html.unescape(re.search("<title>(.*?)</title>", shown.stdout.decode())[1]))


def test_the_four_answers_are_on_the_first_screen_of_a_laptop(sample, tmp_path):
    seen = in_a_browser(sample, "1366,768", tmp_path)
    assert seen["answered"] < 640 and seen["height"] < 2 * 768  # a browser keeps some for itself


def test_the_report_in_a_narrow_browser(awkward, tmp_path):
    seen = in_a_browser(awkward, "600,900", tmp_path)
    assert set(AWKWARD) <= set(seen["names"])
    assert (seen["injected"], seen["dead"]) == (0, 0)
    assert len(seen["images"]) == 4 and all(seen["images"])  # one load
    assert seen["overflow"] <= 0
    assert seen["headings"][:4] == ["law", "range", "verdict", "next"]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not on PATH")
def test_the_latex_tables_compile_and_fit_the_page(sample, awkward, tmp_path):
    tables = "".join(
        (root / "reports" / f"table{n}.tex").read_text(encoding="ascii")
        for root in (sample, awkward)
        for n in (1, 2)
    )
    (tmp_path / "a.tex").write_text(
        rf"\documentclass{{article}}\begin{{document}}{tables}\end{{document}}"
    )
    done = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", "a.tex"],
        cwd=tmp_path,
        capture_output=True,
        check=True,
    )
    assert b"Overfull" not in done.stdout
