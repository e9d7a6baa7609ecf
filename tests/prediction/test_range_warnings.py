"""A prediction warns when it leaves what its law, its study or its model supports."""

import warnings

import pytest

from smawire import RangeWarning, predict, transient
from typed_fits import constant_nu_fits, cosine_fits, polynomial_fits

pytestmark = pytest.mark.filterwarnings("ignore::smawire.RangeWarning")


def only_warning(result):
    assert len(result.warnings) == 1, result.warnings
    return result.warnings[0]


def test_inside_the_range_of_the_law_there_is_no_warning():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert predict(1.0, angle_deg=15).warnings == ()


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ({"diameter_mm": 1.0}, "Ra = .* outside.* may be wrong"),
        ({"diameter_mm": 0.58}, "Ra = .* outside.* probably small"),
        ({"load_mpa": 250}, "load 250 MPa.* 100 MPa is used"),
        ({"law": "morgan", "angle_deg": 45}, "angle is outside.* 0 degrees"),
        ({"pressure_torr": 0.5}, "Kn is above"),
        ({"diameter_mm": 0.01}, "measured in rarefied air"),
        ({"temperature_c": 250, "pressure_torr": 300}, "above 200 C"),
    ],
)
def test_each_limit_of_a_law_has_one_warning(arguments, expected):
    with pytest.warns(RangeWarning, match=expected):
        result = predict(**{"temperature_c": 70} | arguments)
    assert len(result.warnings) == 1


def test_a_case_far_outside_is_not_hidden_by_an_earlier_one_that_is_close():
    diameter_mm = [0.58] * 20_000 + [1.0]
    assert "may be wrong" in predict(temperature_c=70, diameter_mm=diameter_mm).warnings[-1]


@pytest.mark.parametrize("function", [predict, transient])
def test_the_warning_points_at_the_line_of_the_caller(function):
    with pytest.warns(RangeWarning) as caught:
        function(1.0, load_mpa=250)
    assert caught[0].filename == __file__


@pytest.mark.parametrize("function", [predict, transient])
def test_a_short_wire_is_told_how_much_its_clamps_cool_it(function):
    # h is 53.6 W/(m²·K) with radiation, so the fin length is 6.48 mm; 1/cosh(7.5/6.48) = 0.57.
    with pytest.warns(RangeWarning, match="clamps.* 57% off"):
        function(1.0, angle_deg=15, length_mm=15)


@pytest.mark.parametrize("function", [predict, transient])
def test_a_parabola_through_three_angles_is_untested_between_them(function):
    result = function(1.0, angle_deg=70, fits=polynomial_fits([0, 45, 90]))
    assert "untested between its angles, which are 0, 45 and 90" in result.warnings[0]


@pytest.mark.parametrize(
    ("fits", "angle_deg"),
    [
        (polynomial_fits([0, 45, 90]), 45),
        (polynomial_fits([0, 30, 60, 90]), 70),
        (cosine_fits([0, 45, 90]), 70),
    ],
    ids=["at a measured angle", "with four angles", "with the cosine law"],
)
def test_no_other_law_or_angle_is_called_untested(fits, angle_deg):
    assert predict(1.0, angle_deg=angle_deg, fits=fits).warnings == ()


def test_the_cosine_law_does_not_hold_beyond_the_steepest_measured_angle():
    result = predict(1.0, angle_deg=75, fits=cosine_fits([0, 30, 60], held=["B", "m"]))
    assert "which was made for 0, 30 and 60 degrees" in only_warning(result)


@pytest.mark.parametrize(("held", "expected"), [(["m"], "m = 0.75"), (["B", "m"], "B = 3 and m")])
def test_a_vertical_part_that_was_held_is_named_near_the_vertical(held, expected):
    result = predict(1.0, angle_deg=90, fits=cosine_fits(held=held))
    assert f"held at {expected}" in only_warning(result)


def test_a_vertical_part_that_was_held_does_not_matter_to_a_slanting_wire():
    assert predict(1.0, angle_deg=45, fits=cosine_fits(held=["B", "m"])).warnings == ()


def fits_that_miss(other_misfit_percent):
    test = {"misses": True, "misfit_percent": 6.3, "angle_deg": 75}
    return polynomial_fits(angle_law_test=test | {"other_misfit_percent": other_misfit_percent})


def test_an_angle_law_that_misses_its_points_says_by_how_much_and_advises_the_other():
    warning = only_warning(predict(1.0, fits=fits_that_miss(other_misfit_percent=0.6)))
    assert "polynomial angle law misses the study's own points by up to 6.3 %" in warning
    assert "Set fit.angle_law to cosine" in warning


@pytest.mark.parametrize("other_misfit_percent", [8.0, None])
def test_the_other_angle_law_is_not_advised_unless_it_is_better(other_misfit_percent):
    warning = only_warning(predict(1.0, fits=fits_that_miss(other_misfit_percent)))
    assert "fit.angle_law" not in warning


@pytest.mark.parametrize(
    ("fits", "expected"),
    [
        (constant_nu_fits({"leads": True}), "old correction.* 5 to 13 % too low.* its study again"),
        (constant_nu_fits(ohm_per_m=20), "held at its cold value"),
        (constant_nu_fits() | {"data": "simulated"}, "simulated data"),
        (polynomial_fits(fits_poorly=True), "fits its data poorly"),
        (polynomial_fits(flags=["drift"]), "runs with uncorrected drift"),
        (polynomial_fits(uncorrected=["leads"]), "not corrected for thermocouple leads"),
    ],
)
@pytest.mark.parametrize("function", [predict, transient])
def test_what_a_study_warned_of_travels_with_its_fits(function, fits, expected):
    with pytest.warns(RangeWarning, match=expected):
        function(0.3, fits=fits)


@pytest.mark.parametrize("method", [{}, {"leads": True, "leads_model": "fins in the wire's air"}])
def test_a_law_without_the_old_correction_has_no_warning(method):
    assert predict(0.3, fits=constant_nu_fits(method)).warnings == ()


def test_a_transient_says_which_figures_its_study_could_not_measure():
    warning = only_warning(transient(0.3, fits=constant_nu_fits(latent_heat_j_kg=20000)))
    assert "could not measure the specific heat, range on heating and range on cooling" in warning
