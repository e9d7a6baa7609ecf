"""A campaign in progress gives what it can, and no more."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import smawire
from smawire.simulation.logs import simulated_logs
from support import (
    ONE,
    SET_EMISSIVITY,
    SMALL,
    TRUTH,
    analyse,
    make_study,
    nusselt,
    only,
    small_logs,
)


@pytest.mark.parametrize(
    ("pattern", "terms", "warning"),
    [
        (r"^100MPa/.*_0deg", [1, 1, 1], "only at the angles that were measured: 0°."),
        (r"^100MPa/.*_(0|90)deg", [2, 2, 2], "that were measured: 0° and 90°."),
        (r"^100MPa/(.*_0deg|700torr_45)", [1, 1, 1], "in no fit until their angle has 3"),
        (r"^100MPa/(?!5torr_45)", [2, 3, 2], "1 condition missing: 100 MPa, 5 torr, 45°"),
        (r"^100MPa/(700|100|1e-7)torr_0deg", None, "too few points"),
        (r"^100MPa/1e-7", None, "too few points"),
        (r"^0MPa|^100MPa/(?!1e-7)", [2, 3, 2], "borrowed from 0 MPa"),
    ],
)
@pytest.mark.slow
def test_a_campaign_in_progress_gives_what_it_can(tmp_path, pattern, terms, warning):
    results = smawire.run(make_study(tmp_path, only(pattern), "figures: {dpi: 50}"))
    polynomials = results.fits["loads"][-1]["polynomials"]
    table_has_constants = pd.read_csv(tmp_path / "reports/table1.csv").C.notna().any()
    assert warning in "\n".join(results.warnings)
    if terms is None:
        assert polynomials is None
        assert not table_has_constants
    else:
        assert [len(polynomials[name]) for name in ("A", "C", "n")] == terms
        assert table_has_constants


@settings(max_examples=12)
@given(st.sets(st.sampled_from(sorted(only("^(?!100MPa/.*_0deg)")))))
@pytest.mark.slow
def test_any_part_of_a_campaign_runs_and_gives_no_wrong_curve(tmp_path_factory, absent):
    # The horizontal runs under stress are always there, so there is always a curve to check.
    logs = {name: data for name, data in small_logs().items() if name not in absent}
    study = analyse(make_study(tmp_path_factory.mktemp("part"), logs, SET_EMISSIVITY))
    used = study.points[study.points.used]
    assert len(used) == sum(load["points"] for load in study.loads.values()) >= 4
    for point in used.itertuples():
        true_nu = nusselt(TRUTH[point.load_mpa], point.ra, np.radians(point.angle_deg))
        assert point.nu_fit == approx(true_nu, rel=0.02)


@pytest.mark.slow
def test_a_study_with_no_usable_run_still_reports(tmp_path):
    first_lines = small_logs()[ONE].splitlines(keepends=True)[:12]
    logs = {ONE: b"".join(first_lines)}
    results = smawire.run(make_study(tmp_path, logs, SET_EMISSIVITY + "figures: {dpi: 50}"))
    assert results.points.empty
    assert "no usable step" in results.warnings[0]


@pytest.fixture(scope="module")
def steep_angles_only_in_dense_air(tmp_path_factory):
    """A study with no run at 5 or 0.1 torr at 45° or 90°."""
    logs = simulated_logs(replace(SMALL, pressures_torr=(700, 300, 100, 5, 0.1)))
    not_yet_run = re.compile(r"/(5|0.1)torr_(45|90)")
    logs = {name: data for name, data in logs.items() if not not_yet_run.search(name)}
    return analyse(make_study(tmp_path_factory.mktemp("unfinished"), logs))


@pytest.mark.slow
def test_the_loads_are_compared_only_where_an_angle_has_runs(steep_angles_only_in_dense_air):
    (pair,) = steep_angles_only_in_dense_air.comparison["pairs"]
    at_0_deg, at_45_deg, at_90_deg = (row[0] for row in pair["grid"]["difference_percent"])
    assert at_0_deg == approx(-10.3, abs=2)  # Eq. 8 over Eq. 9 at Ra 1.1e-8 is 0.2032 / 0.2264
    assert at_45_deg is None
    assert at_90_deg is None


@pytest.mark.slow
def test_a_warning_names_the_angles_that_cover_less_of_ra(steep_angles_only_in_dense_air):
    warnings = steep_angles_only_in_dense_air.warnings
    assert re.search(r"smaller range of Ra.*Ra 7..e-3 to 0.5. at 45°.*90°", warnings)


@pytest.mark.slow
def test_the_papers_claims_are_not_judged_where_there_are_no_runs(steep_angles_only_in_dense_air):
    claims = steep_angles_only_in_dense_air.diagnostics["claims"]
    answers = {claim["computed"] for claim in claims if "vertical at low Ra" in claim["claim"]}
    assert answers == {"not covered by these data"}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::smawire.RangeWarning")
@pytest.mark.parametrize(("angle_deg", "is_outside"), [(0, False), (30, True), (90, True)])
def test_a_prediction_warns_of_a_pressure_that_its_angle_has_not_reached(
    steep_angles_only_in_dense_air, angle_deg, is_outside
):
    fits = steep_angles_only_in_dense_air.fits
    warnings = smawire.predict(0.6, pressure_torr=5, angle_deg=angle_deg, fits=fits).warnings
    assert any("outside the range" in warning for warning in warnings) == is_outside


@pytest.mark.slow
def test_a_gap_between_measured_angles_narrows_nothing(tmp_path):
    logs = {name: data for name, data in small_logs().items() if "0.1torr_45" not in name}
    (pair,) = analyse(make_study(tmp_path, logs)).comparison["pairs"]
    assert None not in pair["grid"]["difference_percent"][1]
