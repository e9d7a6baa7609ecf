"""results.xlsx, as a spreadsheet reads it."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from output_studies import ANGLES, eq_9_times
from pytest import approx


def sheet_as_frame(root, name):
    return pd.read_excel(root / "reports/results.xlsx", sheet_name=name, engine="openpyxl")


def book_of(root):
    return openpyxl.load_workbook(root / "reports/results.xlsx")


def values(cells):
    return [cell.value for cell in cells]


def test_the_full_table_has_the_true_constants_as_numbers(exact):
    table = sheet_as_frame(exact, "Table 1, full").dropna(subset="C")
    true_c = np.polyval(eq_9_times(1.32)["C"][::-1], ANGLES)
    assert table["angle (°)"].tolist() == [0, 30, 60, 90]
    assert table.C.to_numpy() == approx(true_c, rel=0.003)
    assert table["u(C)"].to_numpy() == approx(0.05 * true_c, rel=0.01)


def test_the_points_stand_under_headers_with_units(exact):
    points = sheet_as_frame(exact, "Points")
    assert points["wire (K)"].tolist() == approx([373.15] * 48)
    assert points["h (W/(m²·K))"].to_numpy() == approx(points.nu * 0.028875 / 0.5e-3, rel=0.002)


def test_the_settings_have_their_dotted_names(exact):
    settings = sheet_as_frame(exact, "Settings").set_index("setting")
    assert settings.value["uncertainty.shunt_percent"] == 3


def test_the_first_table_is_laid_out_like_the_papers(exact):
    header, _, at_30_deg, *_ = book_of(exact)["Table 1"]
    assert values(header[:6]) == ["angle (rad)", "angle (°)", "A", "u(A)", "C", "u(C)"]
    assert values(at_30_deg[:2]) == [0.52, 30]


def test_the_first_table_is_rounded_to_its_uncertainty(exact):
    _, _, a, u_a, c, u_c, *_ = book_of(exact)["Table 1"][2]
    # 1.32 × 0.19 = 0.2508 and 1.32 × 0.82 = 1.0824, each within 5 %.
    assert values([a, u_a, u_c]) == [0.251, 0.013, 0.054]
    assert c.value in (1.081, 1.082, 1.083)
    assert c.number_format == "0.000"


def test_the_cosine_law_stands_under_its_table_with_the_note_on_90_degrees(cosine):
    first_column = [str(cell.value) for cell in book_of(cosine)["Table 2"]["A"]]
    equation, note = first_column[-2:]
    assert "Ra_e⁴ = (Ra·cos φ)⁴" in equation
    assert "At 90°" in note


@pytest.mark.slow
def test_a_tied_table_has_one_column_for_a_and_n(sample):
    header = book_of(sample)["Table 1"][1]
    assert values(header[2:6]) == ["C", "u(C)", "A = n", "u(A = n)"]


@pytest.mark.slow
def test_every_sheet_of_a_simulated_study_says_so(sample):
    for sheet in book_of(sample):
        assert sheet[1][-1].value.startswith("Simulated data")


@pytest.mark.slow
def test_a_name_like_a_formula_stays_text(awkward):
    cells = [cell for sheet in book_of(awkward) for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=1+1.csv"} == {"s"}
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
