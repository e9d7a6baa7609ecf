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
    ("pattern", "terms", "said"),
    [
        (r"^100MPa/.*_0deg", [1, 1, 1], "lowered to degree 0"),
        (r"^100MPa/.*_(0|90)deg", [2, 2, 2], "lowered to degree 1"),
        (r"^100MPa/(.*_0deg|700torr_45)", [1, 1, 1], "Not in a fit until"),
        (r"^100MPa/(?!5torr_45)", [2, 3, 2], "1 condition missing: 100 MPa, 5 torr, 45°"),
        (r"^100MPa/(700|100|1e-7)torr_0deg", None, "too few points"),
        (r"^100MPa/1e-7", None, "too few points"),
        (r"^0MPa|^100MPa/(?!1e-7)", [2, 3, 2], "borrowed from 0 MPa"),
    ],
)
@pytest.mark.slow
def test_a_campaign_in_progress_gives_what_it_can(tmp_path, pattern, terms, said):
    results = smawire.run(make_study(tmp_path, only(pattern), "figures: {dpi: 50}"))
    polynomials = results.fits["loads"][-1]["polynomials"]
    assert (polynomials and [len(polynomials[name]) for name in "ACn"]) == terms
    assert said in "\n".join(results.warnings)
    assert pd.read_csv(tmp_path / "reports/table1.csv").C.notna().any() == bool(terms)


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
        true = nusselt(TRUTH[point.load_mpa], point.ra, np.radians(point.angle_deg))
        assert point.nu_fit == approx(true, rel=0.02)


def test_a_study_with_no_usable_run_still_reports(tmp_path):
    logs = {ONE: b"\n".join(small_logs()[ONE].split(b"\n")[:12]) + b"\n"}
    results = smawire.run(make_study(tmp_path, logs, SET_EMISSIVITY + "figures: {dpi: 50}"))
    assert results.points.empty
    assert "no usable step" in results.warnings[0]


@pytest.mark.filterwarnings("ignore::smawire.RangeWarning")
@pytest.mark.slow
def test_nothing_is_said_of_pressures_that_an_angle_has_not_reached(tmp_path):
    logs = simulated_logs(replace(SMALL, pressures_torr=(700, 300, 100, 5, 0.1)))
    logs = {n: data for n, data in logs.items() if not re.search(r"/(5|0.1)torr_(45|90)", n)}
    study = analyse(make_study(tmp_path, logs))
    (pair,) = study.comparison["pairs"]
    # Eq. 8 over Eq. 9 at Ra 1.1e-8, horizontal: 0.2032 / 0.2264.
    assert (pair["largest"]["angle_deg"], pair["max_difference_percent"]) == approx(
        (0, 10.3), abs=2
    )
    assert [row[0] is None for row in pair["grid"]["difference_percent"]] == [False, True, True]
    assert re.search(r"less of Ra.*Ra 7..e-3 to 0.5. at 45°.*90°", study.warnings)
    claims = {claim["claim"]: claim["computed"] for claim in study.diagnostics["claims"]}
    assert {found for claim, found in claims.items() if "vertical at low Ra" in claim} == {
        "not covered by these data"
    }
    for angle, outside in ((0, False), (30, True), (90, True)):
        said = smawire.predict(0.6, pressure_torr=5, angle_deg=angle, fits=study.fits).warnings
        assert any("outside the range" in warning for warning in said) == outside


@pytest.mark.slow
def test_a_gap_between_measured_angles_narrows_nothing(tmp_path):
    logs = {name: data for name, data in small_logs().items() if "0.1torr_45" not in name}
    (pair,) = analyse(make_study(tmp_path, logs)).comparison["pairs"]
    assert None not in pair["grid"]["difference_percent"][1]
