"""Tables 1–2 in each of their forms, the points and the headline numbers."""

import json
import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from output_studies import (
    ANGLES,
    COSINE_LAW,
    NO_RADIATION,
    analysed,
    cosine_table,
    eq_9_times,
    output,
)
from pytest import approx

from smawire.output.rounding import rounded_to_uncertainty
from smawire.output.tables import tables_of
from smawire.study.paper import write_paper

PRINTED_IN_THE_PAPER = {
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


@pytest.fixture(scope="module")
def paper(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper")
    write_paper(folder)
    return folder


@pytest.mark.slow
@pytest.mark.parametrize("name", PRINTED_IN_THE_PAPER)
def test_the_published_equations_give_the_printed_tables(paper, name):
    table = pd.read_csv(paper / f"{name}.csv")
    assert table.angle_deg.tolist() == [0, 15, 30, 45, 60, 75, 90]
    for column, printed in PRINTED_IN_THE_PAPER[name].items():
        assert table[column].tolist() == approx(printed, abs=0.001)


@pytest.mark.slow
def test_the_published_equations_give_figs_2_to_7_as_png_and_pdf(paper):
    assert len(list(paper.glob("fig[2-7].p*"))) == 12


@pytest.mark.slow
@pytest.mark.parametrize(
    "row", [r"under 4 %.*\+10\.8 %.*fails", r"100 MPa.*-5\.6 %.*holds", r"free.*-14\.8 %.*fails"]
)
def test_the_table_of_the_papers_claims_has_each_number_beside_its_verdict(paper, row):
    assert re.search(row, (paper / "claims.md").read_text("utf-8"))


@pytest.mark.parametrize("suffix", ["", "_fit"])
@pytest.mark.parametrize(("table", "factor"), [("table1", 1.32), ("table2", 1.1)])
def test_the_tables_give_the_true_constants(exact, table, factor, suffix):
    rows = pd.read_csv(exact / f"reports/{table}.csv")
    for name, coefficients in eq_9_times(factor).items():
        true = np.polyval(coefficients[::-1], ANGLES)
        assert rows[name + suffix].to_numpy() == approx(true, rel=0.003)


@pytest.mark.parametrize("suffix", ["", "_fit"])
def test_an_error_of_every_nu_scales_a_and_c_and_leaves_n_alone(exact, suffix):
    rows = pd.read_csv(exact / "reports/table2.csv")
    assert rows[f"u_A{suffix}"].to_numpy() == approx(0.05 * rows.A.to_numpy(), abs=2e-4)
    assert rows[f"u_C{suffix}"].to_numpy() == approx(0.05 * rows.C.to_numpy(), abs=2e-4)
    assert rows[f"u_n{suffix}"].to_numpy() == approx(0, abs=2e-4)


@pytest.mark.parametrize(
    ("value", "uncertainty", "expected"),
    [
        (0.25043, 0.01254, "0.250 0.013"),
        (0.17234, 0.00291, "0.1723 0.0029"),
        (0.7454, 0.0999, "0.75 0.10"),  # the uncertainty rounds up to the next decade
        (1234.5, 321.0, "1234 321"),
        (-0.0001, 0.05, "0.000 0.050"),
        (0.17, 1e-12, "0.170000 0.000000"),
        (0.17, 0.0, "0.170000 0.000000"),
    ],
)
def test_a_value_is_rounded_at_the_second_digit_of_its_uncertainty(value, uncertainty, expected):
    assert "{:f} {:f}".format(*rounded_to_uncertainty(value, uncertainty)) == expected


@pytest.mark.parametrize("form", ["table2.md", "table2.tex", "report.html"])
def test_every_form_of_a_table_is_rounded_to_its_uncertainty(exact, form):
    written = output(exact, form).replace(r"$\pm$", "±")
    # At 0°, C is 1.1 × 0.82 within 5 %: once from the law, and once from the angle's own fit.
    assert len(re.findall(r"0\.90[123] ± 0\.045(?!\d)", written)) == 2


def test_a_table_prints_the_true_equation(exact):
    true = r"\(0\.20\d\d − 0\.04\d\dφ\) \+ \(0\.90\d\d \+ 0\.003\dφ − 0\.09\d\dφ²\)"
    assert re.search(true, output(exact, "table2.md"))


@pytest.mark.parametrize(
    ("form", "expected"), [("table2.md", "1.1×10⁻⁶"), ("table2.tex", r"1.1$\times 10^{-6}$")]
)
def test_a_caption_writes_a_small_ra_with_a_power_of_ten(exact, form, expected):
    assert f"for Ra from {expected} to 0.53" in output(exact, form)


def test_both_angle_laws_give_tables_of_the_same_layout(exact, cosine):
    headers = [output(root, "table2.md").splitlines()[4] for root in (exact, cosine)]
    assert headers[0] == headers[1] and "A, own fit" in headers[0]


@pytest.mark.parametrize("suffix", ["", "_fit"])
@pytest.mark.parametrize(
    ("angle_deg", "c", "n"),
    [
        (0, 0.69, 0.17),
        (60, 0.69 * 0.5**0.17, 0.17),  # C·cos^n φ
        (90, 0.69 * (3 * 0.001**0.75) ** 0.17, 0.75 * 0.17),  # C·(B·(D/L)^m)^n, and m·n
    ],
)
def test_a_row_of_the_cosine_law_is_its_power_law_at_that_angle(cosine, angle_deg, c, n, suffix):
    row = pd.read_csv(cosine / "reports/table2.csv").set_index("angle_deg").loc[angle_deg]
    constants = row[[f"A{suffix}", f"C{suffix}", f"n{suffix}"]].tolist()
    assert constants == approx([0.26, c, n], rel=0.005)


def test_the_note_says_that_the_constants_at_90_degrees_belong_to_one_length(cosine):
    note = output(cosine, "table2.md")
    assert "At 90°" in note and "only for a wire that is 1000 diameters long" in note


def test_with_two_wires_the_row_at_90_degrees_is_of_the_wire_that_the_note_names(two_wires):
    table = tables_of(two_wires.fits())[1]
    assert "1000 diameters long" in table.note
    assert table.rows[-1]["C"] == approx(0.69 * (3 * 0.001**0.75) ** 0.17, rel=0.005)


def test_the_note_says_when_the_vertical_part_is_held(up_to_60_degrees):
    assert "B and m are held at their computed values" in tables_of(up_to_60_degrees.fits())[1].note


def test_a_table_with_no_steep_row_has_no_note_on_the_length(up_to_60_degrees):
    assert "diameters long" not in tables_of(up_to_60_degrees.fits())[1].note


def test_the_note_says_when_a_row_only_comes_close_to_the_law(tmp_path):
    logs = cosine_table(angles_deg=(0, 45, 87, 90))
    note = tables_of(analysed(tmp_path, logs, NO_RADIATION + COSINE_LAW).fits())[1].note
    assert re.findall(r"At (\d+)° the equation is not exactly of that form", note) == ["87"]


def test_only_a_parabola_through_three_angles_is_noted_as_untested(three_angles, exact):
    assert "untested between them" in tables_of(three_angles.fits())[1].note
    assert "untested" not in output(exact, "table2.md")


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not on PATH")
def test_the_latex_tables_compile_and_fit_the_page(sample, awkward, cosine, tmp_path):
    tables = ""
    for root in (sample, awkward, cosine):
        for name in ("table1.tex", "table2.tex"):
            tables += (root / "reports" / name).read_text(encoding="ascii")
    document = rf"\documentclass{{article}}\begin{{document}}{tables}\end{{document}}"
    (tmp_path / "tables.tex").write_text(document)
    command = ["pdflatex", "-interaction=nonstopmode", "tables.tex"]
    compiled = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)
    assert b"Overfull" not in compiled.stdout


def test_the_metrics_give_the_difference_between_the_loads(exact):
    metrics = json.loads(output(exact, "metrics.json"))
    assert metrics["50MPa"]["max_difference_percent"] == 20


@pytest.mark.parametrize(
    ("study", "true"), [("exact", [0.209, 0.902, 0.17]), ("cosine", [0.26, 0.69, 0.17])]
)
def test_the_metrics_give_the_constants_of_a_horizontal_wire(request, study, true):
    metrics = json.loads(output(request.getfixturevalue(study), "metrics.json"))["0MPa"]
    assert [metrics["A0"], metrics["C0"], metrics["n0"]] == approx(true, abs=0.002)


def test_the_points_file_agrees_with_a_hand_calculation(exact):
    points = pd.read_csv(exact / "reports/points.csv").query("load_mpa == 0 and angle_deg == 0")
    point = points.loc[points.pressure_pa.idxmax()]
    nu = 1.1 * (0.19 + 0.82 * 0.528**0.17)
    h = nu * 0.028875 / 0.5e-3
    by_hand = {
        "ra": 0.528,
        "nu": nu,
        "u_nu": 0.05 * nu,
        "h_w_m2k": h,
        "q_conv_w": h * np.pi * 0.5e-3 * 0.45 * 78,
    }
    assert point[list(by_hand)].to_dict() == approx(by_hand, rel=0.004)


@pytest.mark.slow
def test_a_name_like_a_formula_stays_text_in_the_points_file(awkward):
    assert "'=1+1.csv" in pd.read_csv(awkward / "reports/points.csv").run.tolist()
