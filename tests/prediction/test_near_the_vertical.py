"""Near the vertical, Nu depends on the wire's length, and the paper's law is too high.

The expected Nu are from solutions of the flow equations along wires of finite length, which share
no formula with the code. For the paper's wire at Ra = 0.5 and 90°, they give 0.572.
"""

import re
import shutil

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from smawire import predict, transient
from support import NO_LEADS, SHARED, analyse, needs_shared
from typed_fits import cosine_fits, polynomial_fits

pytestmark = pytest.mark.filterwarnings("ignore::smawire.RangeWarning")

AT_100_C = {"temperature_c": 100, "pressure_torr": 700}  # the paper's wire then has Ra ≈ 0.5


def warnings_with(words, result):
    return [warning for warning in result.warnings if words in warning]


def vertical_temperature_c(result):
    """Return the temperature that the result's warning gives for a truly vertical wire."""
    (warning,) = warnings_with("truly vertical", result)
    return float(re.search(r"reach ([\d.]+) C", warning)[1])


@pytest.mark.parametrize(("length_mm", "solved_nu"), [(100, 0.647), (500, 0.572), (2500, 0.512)])
def test_the_length_carries_the_cosine_law_to_another_wire(length_mm, solved_nu):
    result = predict(**AT_100_C, angle_deg=90, length_mm=length_mm, fits=cosine_fits())
    assert result.nu == approx(solved_nu, rel=0.02)


def test_the_diameter_enters_the_cosine_law_through_d_over_l_too():
    result = predict(**AT_100_C, angle_deg=90, diameter_mm=0.25, fits=cosine_fits())
    effective_ra = 3.0 * (result.ra * 0.25 / 500) ** 0.75
    assert result.nu == approx(0.26 + 0.69 * effective_ra**0.172)


def test_the_length_does_not_matter_to_a_horizontal_wire():
    result = predict(**AT_100_C, length_mm=[100, 2500], fits=cosine_fits())
    assert result.nu == approx(0.26 + 0.69 * result.ra**0.172)
    assert result.warnings == ()


def test_a_transient_follows_the_length_as_a_steady_prediction_does():
    wire = {"angle_deg": 90, "length_mm": 2500, "fits": cosine_fits()}
    assert transient(1.0, **wire).peak_c == approx(predict(1.0, **wire).temperature_c, abs=0.01)


def test_the_interval_of_the_cosine_law_is_that_of_the_predicted_wire():
    fits = cosine_fits()
    only_m_is_uncertain = np.diag([0, 0, 0, 0, 0.001**2]).tolist()
    fits["loads"][0]["curve"] |= {
        "covariance": only_m_is_uncertain,
        "scatter_covariance": only_m_is_uncertain,
    }
    wire = {"current_a": 1.0, "angle_deg": 90, "length_mm": 5000}
    edges_c = [
        predict(**wire, fits=cosine_fits(m=0.75 + sign * 1.96 * 0.001)).temperature_c
        for sign in (-1, +1)
    ]
    assert predict(**wire, fits=fits).temperature_interval_c == approx(edges_c, abs=0.002)


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize("study", ["sound-rig", "three-angles"])
def test_fitted_on_one_wire_the_cosine_law_predicts_the_solved_flow_of_others(tmp_path, study):
    logs = SHARED / "faults/conclusions" / study / "data/raw"
    shutil.copytree(logs, tmp_path / "data/raw", copy_function=shutil.copyfile)
    (tmp_path / "params.yaml").write_text(NO_LEADS + "fit: {angle_law: cosine}\n")
    solved = pd.read_csv(SHARED / "oracles/inclined_wire.csv")
    # The solved flow takes β at the film temperature, as the published laws do. Ra goes as p².
    ra_at_760_torr = predict(temperature_c=100, law="fujii-1982").ra
    result = predict(
        temperature_c=100,
        pressure_torr=760 * np.sqrt(solved.ra / ra_at_760_torr),
        angle_deg=solved.angle_deg,
        length_mm=0.5 * solved.length_over_diameter,
        load_mpa=0,
        fits=analyse(tmp_path).fits,
    )
    print(f"The worst error in Nu is {np.abs(result.nu / solved.nu - 1).max():.1%}.")
    assert result.nu == approx(solved.nu.to_numpy(), rel=0.04)


@pytest.mark.parametrize(
    ("length_mm", "expected"),
    [
        (150, "outside the range that the study measured (1.0e-6 to 7.0e-4)"),
        (90, "tested only for wires that are 200 to 5000 diameters long"),
        (3000, "tested only for wires that are 200 to 5000 diameters long"),
    ],
)
def test_the_cosine_law_warns_where_it_is_carried_beyond_its_evidence(length_mm, expected):
    result = predict(**AT_100_C, angle_deg=90, length_mm=length_mm, fits=cosine_fits())
    assert warnings_with(expected, result)


@pytest.mark.parametrize("length_mm", [500, 1000, 2500])
def test_the_cosine_law_is_carried_in_silence_within_the_measured_range(length_mm):
    result = predict(**AT_100_C, angle_deg=90, length_mm=length_mm, fits=cosine_fits())
    assert result.warnings == ()


@pytest.mark.parametrize(
    ("length_mm", "direction", "solved_percent"),
    [(100, "higher", 100 * (0.647 / 0.572 - 1)), (2500, "lower", 100 * (1 - 0.512 / 0.572))],
)
def test_the_polynomials_say_what_they_miss_of_another_length(length_mm, direction, solved_percent):
    result = predict(**AT_100_C, angle_deg=90, length_mm=length_mm, fits=polynomial_fits())
    (warning,) = warnings_with("takes no account", result)
    percent = float(re.search(rf"(\d+) % {direction}", warning)[1])
    assert percent == approx(solved_percent, abs=2)


def test_the_polynomials_are_silent_on_the_length_of_a_slanting_wire():
    assert predict(**AT_100_C, angle_deg=60, length_mm=2500, fits=polynomial_fits()).warnings == ()


@pytest.mark.parametrize("angle_deg", [80, 90])
def test_the_papers_law_says_how_hot_a_truly_vertical_wire_gets(angle_deg):
    # With Nu = 0.572, a wire at 100 °C gives the air 4.047 W/m, and it radiates 0.662 W/m.
    current_a = np.sqrt((4.047 + 0.662) / 4.3)
    result = predict(current_a, angle_deg=angle_deg, pressure_torr=720, load_mpa=0)
    assert result.temperature_c < 92
    assert vertical_temperature_c(result) == approx(100, abs=1)


def test_the_papers_law_says_how_far_its_nu_is_above_the_reference():
    result = predict(**AT_100_C, angle_deg=90, load_mpa=0)
    percent = float(re.search(r"(\d+) % above", result.warnings[0])[1])
    assert percent == approx(20, abs=1.5)


def test_the_law_that_the_warning_advises_gives_the_temperature_that_it_names():
    wire = {"current_a": 0.5, "angle_deg": 90, "diameter_mm": 0.25, "length_mm": 800}
    advised_c = predict(**wire, law="fujii-1986").temperature_c
    assert vertical_temperature_c(predict(**wire)) == approx(advised_c, abs=0.05)


def test_the_truly_vertical_wire_has_the_measured_change_of_resistance():
    fits = cosine_fits(B=20)
    fits["loads"][0]["material"] = {"ohm_per_m": 4.3, "resistance_ratio": 0.8}
    wire = {"current_a": 1.3, "angle_deg": 90}
    advised = predict(**wire, law="fujii-1986", ohm_per_m=4.3 * 0.8, emissivity=0.6)
    warned_c = vertical_temperature_c(predict(**wire, fits=fits))
    assert warned_c == approx(advised.temperature_c, abs=0.05)


def test_of_many_cases_the_warning_describes_the_one_that_would_be_hotter_by_the_most():
    many = predict([1.5, 0.5, 1.0, 0.8], angle_deg=[0, 90, 90, 90], length_mm=[500, 200, 900, 500])
    worst = predict(1.0, angle_deg=90, length_mm=900)
    assert vertical_temperature_c(many) == vertical_temperature_c(worst)


def test_a_transient_says_how_high_a_truly_vertical_wire_peaks():
    pulse = {"current_a": [2.0, 0], "time_s": [0, 10], "angle_deg": 90}
    advised_c = transient(**pulse, law="fujii-1986").peak_c
    assert vertical_temperature_c(transient(**pulse)) == approx(advised_c, abs=0.05)


def test_a_wire_that_only_cools_is_said_to_cool_more_slowly():
    cooling = transient(0, initial_c=100, angle_deg=90)
    assert warnings_with("the same peak, but it cools more slowly", cooling)


def test_the_law_of_a_rig_that_was_not_quite_vertical_gets_the_same_warning():
    assert warnings_with("truly vertical", predict(1.0, angle_deg=90, fits=cosine_fits(B=20)))


def test_an_excess_that_the_band_of_the_law_explains_gets_no_warning():
    fits = cosine_fits(B=20)
    a_is_uncertain = np.diag([0.06**2, 0, 0, 0, 0]).tolist()
    fits["loads"][0]["curve"] |= {
        "covariance": a_is_uncertain,
        "scatter_covariance": a_is_uncertain,
    }
    assert not warnings_with("truly vertical", predict(1.0, angle_deg=90, fits=fits))


@pytest.mark.parametrize(
    "case",
    [
        {"angle_deg": 75},
        {"pressure_torr": 0},
        {"pressure_torr": 5},  # the paper's law is below the reference here
        {"current_a": 0},
        {"law": "nagendra"},
        {"fits": cosine_fits()},
    ],
)
@pytest.mark.parametrize("function", [predict, transient])
def test_other_predictions_do_not_speak_of_a_truly_vertical_wire(function, case):
    result = function(**{"current_a": 0.4, "angle_deg": 90} | case)
    assert not warnings_with("truly vertical", result)
