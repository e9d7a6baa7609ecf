"""The numbers that reach the manuscript, against hand calculations on a flawless rig."""

import html
import json
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

import smawire
from support import exact_table, make_study, nusselt, only_uncertain

EQ_9 = {"A": [0.19, -0.04], "C": [0.82, 0.003, -0.09], "n": [0.17, -0.03]}
ANGLES = np.radians([0, 30, 60, 90])


def scaled(factor):
    return EQ_9 | {name: [factor * value for value in EQ_9[name]] for name in "AC"}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Stress-free lies 10 % above Eq. 9, and 50 MPa lies 20 % above that. Nothing is radiated."""
    settings = "radiation: {emissivity: 0}\nfigures: {dpi: 50}\n" + only_uncertain(
        shunt_percent=3, air_conductivity_percent=4
    )
    logs = exact_table({0: scaled(1.1), 50: scaled(1.32)})
    root = make_study(tmp_path_factory.mktemp("exact"), logs, settings)
    smawire.run(root)
    return root


@pytest.fixture(scope="module")
def diagnostics(study):
    return json.loads((study / "data/processed/diagnostics.json").read_bytes())


def report_rows(study, section):
    page = (study / "reports/report.html").read_text(encoding="utf-8")
    part = page.split(f'<div id="{section}"')[1].split("<h2")[0]
    rows = [re.findall(r"<td.*?>(.*?)</td>", row, re.S) for row in part.split("<tr>")]
    return [[html.unescape(re.sub("<.*?>", "", cell)) for cell in row] for row in rows if row]


@pytest.mark.parametrize("suffix", ["", "_fit"])
@pytest.mark.parametrize(("table", "factor"), [("table1", 1.32), ("table2", 1.1)])
def test_the_tables_give_the_true_constants_and_their_uncertainty(study, table, factor, suffix):
    rows = pd.read_csv(study / f"reports/{table}.csv")
    for name, terms in scaled(factor).items():
        true = np.polyval(terms[::-1], ANGLES)
        assert rows[name + suffix].to_numpy() == approx(true, rel=0.003)
        # 3 % and 4 % make 5 % of every Nu, which scales A and C and leaves n alone.
        uncertainty = 0.05 * true * (name != "n")
        assert rows[f"u_{name}{suffix}"].to_numpy() == approx(uncertainty, abs=2e-4)


@pytest.mark.parametrize("form", ["table2.md", "table2.tex", "report.html"])
def test_every_form_of_a_table_has_the_same_numbers(study, form):
    written = (study / "reports" / form).read_text(encoding="utf-8").replace(r"$\pm$", "±")
    assert len(re.findall(r"0\.90\d\d ± 0\.045\d", written)) == 2  # C and its own fit, at 0°


def test_the_budget_adds_its_sources_in_quadrature(study, diagnostics):
    for row in diagnostics["budget"]:
        totals = {"q_conv_w": 3, "h_w_m2k": 3, "nu": 5, "ra": 0}
        assert row["total_percent"] == approx(totals, abs=1e-3)
        assert row["nu_percent"]["shunt"] == approx(3, abs=1e-3)
        assert row["dominant"]["nu"] == "air conductivity"
    assert report_rows(study, "budget")[0] == [
        "700",
        "3.00",
        "3.00",
        "0.00",
        "5.00",
        "4.00",
        "3.00",
    ]


def test_each_correction_moves_nu_the_right_way_by_the_right_amount(study, diagnostics):
    moves = {e["setting"]: e["nu_percent"] for e in diagnostics["method_effects"]}
    # The film's β makes Ra 295.15/334.15 as large; at Ra = 0.53 C·Ra^n is 0.795 of Nu.
    film = 100 * 0.795 * ((334.15 / 295.15) ** 0.17 - 1)
    assert moves["air.expansion: film"] == approx(film, abs=0.02)
    # At 1 torr Kn is 0.117, so the jump takes 0.238 off 1/Nu, where Nu is 0.356 at 50 MPa.
    biases = {bias["flag"]: bias["most_percent"] for bias in diagnostics["biases"]}
    assert biases["rarefaction"] == approx(-100 * 0.238 * 0.356, abs=0.1)
    assert ["air.expansion: film", "stress-free", f"+{film:.2f}"] in [
        row[:3] for row in report_rows(study, "trust")
    ]


def test_the_gap_to_the_published_law_has_its_sign(diagnostics):
    gap = next(gap for gap in diagnostics["against_published"] if gap["load_mpa"] == 0)
    assert gap["equation"] == 9
    assert np.array(gap["percent"]) == approx(10, abs=0.1)


def test_the_verdict_and_the_metrics_give_the_difference_between_the_loads(study):
    metrics = json.loads((study / "reports/metrics.json").read_bytes())
    assert metrics["50MPa"]["max_difference_percent"] == 20
    assert [metrics["0MPa"][name] for name in ("A0", "C0", "n0")] == approx(
        [0.209, 0.902, 0.17], abs=0.001
    )
    verdict = json.loads((study / "reports/comparison.json").read_bytes())["verdict"]
    assert "Nu at 50 MPa lies up to 20.0 ± 0.0 % above stress-free" in verdict


def test_the_points_file_gives_h_and_the_heat_flows_by_hand(study):
    point = pd.read_csv(study / "reports/points.csv").query("load_mpa == 0 and angle_deg == 0")
    point = point.loc[point.pressure_pa.idxmax()]
    nu = 1.1 * (0.19 + 0.82 * 0.528**0.17)
    h = nu * 0.028875 / 0.5e-3
    found = point[["ra", "nu", "u_nu", "h_w_m2k", "q_conv_w"]].tolist()
    assert found == approx([0.528, nu, 0.05 * nu, h, h * np.pi * 0.5e-3 * 0.45 * 78], rel=0.004)


@pytest.fixture(scope="module")
def scattered(tmp_path_factory):
    """Eq. 9 with radiation; and every run twice, 1 % above it and 1 % below."""
    logs = {
        f"steady{number}.csv": exact_table({0: scaled(factor)}, emissivity=0.5)["steady.csv"]
        for number, factor in enumerate((1.01, 0.99))
    }
    settings = "radiation: {emissivity: 0.5}\nfigures: {dpi: 50}\n"
    root = make_study(tmp_path_factory.mktemp("scattered"), logs, settings)
    return root, smawire.run(root)


def test_residuals_have_their_sign_and_size(scattered):
    root, results = scattered
    above = results.points.run.str.startswith("steady0")
    assert results.points.residual_percent.to_numpy() == approx(np.where(above, 1, -1), abs=0.05)
    assert results.fits["loads"][0]["rms_percent"] == approx(1, abs=0.01)
    # 1 % of Nu is 1 % of a 78 K rise, less radiation's share and the growth of h.
    page = (root / "reports/report.html").read_text(encoding="utf-8")
    assert 0.5 < float(re.search(r"([\d.]+) K rms", page)[1]) < 0.68


def test_the_share_of_radiation_by_hand(scattered):
    point = scattered[1].points.iloc[0]
    radiated = 0.5 * 5.67e-8 * np.pi * 0.5e-3 * 0.45 * (373.15**4 - 295.15**4)
    assert point.radiation_percent == approx(100 * radiated / point.voltage_v, rel=1e-6)


def test_the_equation_as_it_is_printed(study):
    written = (study / "reports/table2.md").read_text(encoding="utf-8")
    assert re.search(
        r"\(0\.20\d\d − 0\.04\d\dφ\) \+ \(0\.90\d\d \+ 0\.003\dφ − 0\.09\d\dφ²\)", written
    )


def true_nu(factor, ra, angle_deg):
    return nusselt(scaled(factor), ra, np.radians(angle_deg))


@pytest.mark.parametrize(("name", "factor"), [("fig2", 1.32), ("fig3", 1.1)])
def test_the_numbers_behind_figs_2_and_3(study, name, factor):
    rows = pd.read_csv(study / f"reports/{name}.csv")
    assert rows.kind.value_counts().to_dict() == {"points": 24, "fitted curve": 4 * 61}
    true = true_nu(factor, rows.ra, rows.series.str.rstrip("°").astype(float)).to_numpy()
    assert rows.nu.to_numpy() == approx(true, rel=0.003)
    assert rows.half_width_95.to_numpy() == approx(1.96 * 0.05 * true, rel=0.01)


def test_the_numbers_behind_fig_4(study):
    rows = pd.read_csv(study / "reports/fig4.csv")
    rows = rows[rows.series == "700 torr, Ra = 0.53"]
    assert rows.nu.to_numpy() == approx(true_nu(1.32, 0.528, rows.angle_deg), rel=0.003)
    assert set(rows.kind) == {"points", "fitted curve"}


@pytest.mark.parametrize("name", ["fig2", "fig5", "fig6", "fig7"])
def test_each_point_of_a_figure_names_its_run(study, name):
    rows, points = (pd.read_csv(study / f"reports/{stem}.csv") for stem in (name, "points"))
    named = rows.merge(points, on="run")
    assert len(named) == (rows.kind == "points").sum() > 0
    assert named.nu_x.tolist() == named.nu_y.tolist()


@pytest.mark.parametrize(("name", "angle", "law"), [("fig6", 0, "Morgan"), ("fig7", 90, "Mueller")])
def test_fig_6_is_horizontal_and_fig_7_vertical(study, name, angle, law):
    rows = pd.read_csv(study / f"reports/{name}.csv")
    ours = rows[rows.series == "This study"]
    assert ours.nu.to_numpy() == approx(true_nu(1.32, ours.ra, angle).to_numpy(), rel=0.003)
    assert rows.series.str.contains(law).any() and len(ours) == 6 + 61


def test_the_comparisons_numbers_and_the_captions(study):
    rows = pd.read_csv(study / "reports/comparison.csv")
    assert rows.difference_percent.to_numpy() == approx(20, abs=0.05)
    caption = (study / "reports/fig2_caption.txt").read_text("utf-8")
    assert caption.startswith("Fig. 2. Nu against Ra at each angle, 50 MPa. The wire is 0.5 mm")
    assert "95 % intervals" in caption and "simulated" not in caption


def test_the_workbook_has_real_numbers_under_headers_with_units(study):
    sheets = pd.read_excel(study / "reports/results.xlsx", sheet_name=None, engine="openpyxl")
    table = sheets["Table 1, full"].dropna(subset="C")
    assert table["angle (°)"].tolist() == [0, 30, 60, 90]
    true = np.polyval(scaled(1.32)["C"][::-1], ANGLES)
    assert table.C.to_numpy() == approx(true, rel=0.003)
    assert table["u(C)"].to_numpy() == approx(0.05 * true, rel=0.01)
    points = sheets["Points"]
    assert points["wire (K)"].to_numpy() == approx(373.15) and len(points) == 48
    assert points["h (W/(m²·K))"].to_numpy() == approx(points.nu * 0.028875 / 0.5e-3, rel=0.002)
    assert sheets["Settings"].set_index("setting").value["uncertainty.shunt_percent"] == 3


def test_the_workbooks_first_table_is_the_papers_rounded_to_its_uncertainty(study, sample):
    header, horizontal, at_30, *_ = openpyxl.load_workbook(study / "reports/results.xlsx")[
        "Table 1"
    ]
    assert [cell.value for cell in header[:6]] == [
        "angle (rad)",
        "angle (°)",
        "A",
        "u(A)",
        "C",
        "u(C)",
    ]
    # 1.32 × 0.19 = 0.2508 and 1.32 × 0.82 = 1.0824, each within 5 %.
    assert [cell.value for cell in horizontal[2:6]] == [
        0.251,
        0.013,
        approx(1.082, abs=0.002),
        0.054,
    ]
    assert horizontal[4].value == round(horizontal[4].value, 3)
    assert horizontal[4].number_format == "0.000"
    assert [cell.value for cell in at_30[:2]] == [0.52, 30]
    tied = openpyxl.load_workbook(sample / "reports/results.xlsx")["Table 1"]
    assert [cell.value for cell in tied[1][2:6]] == ["C", "u(C)", "A = n", "u(A = n)"]


def test_every_sheet_of_a_simulated_workbook_says_so(sample):
    for sheet in openpyxl.load_workbook(sample / "reports/results.xlsx"):
        assert sheet[1][-1].value.startswith("Simulated data")


def test_the_methods_paragraph_follows_the_study(study):
    paragraph = (study / "reports/methods.txt").read_text("utf-8")
    for words in (
        "at 1 to 700 torr, at 0° to 90° from horizontal, under 0 and 50 MPa (48 runs)",
        "0.000 (50 MPa, assumed)",
        "No correction was made for the thermocouple's leads",
        "±9.8 %",
    ):
        assert words in paragraph
    assert not re.search("simulated|measured in vacuum|counted as steady", paragraph)
