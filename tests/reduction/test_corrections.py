"""Round trips through the fake rig, which shares these formulas: they test the code alone."""

import pytest
from pytest import approx

import smawire
from support import FULL, TRUTH, analyse, simulated_study, worst_error


@pytest.mark.slow
def test_drift_is_warned_of_and_then_corrected(tmp_path):
    default = analyse(simulated_study(tmp_path, **FULL, hurried=True, scan_s=0.5))
    assert default.warnings.count("Drift:") == 1
    free = default.loads[0]
    assert 0.63 * 1.1 < free["emissivity"] < 0.63 + 2 * free["u_emissivity"]
    assert "But the runs show uncorrected drift" in default.comparison["verdict"]
    with pytest.warns(smawire.RangeWarning) as caught:
        smawire.predict(1.0, load_mpa=0, fits=tmp_path / "reports/fits.json")
    assert "0 MPa comes from runs with uncorrected drift" in str(caught[0].message)
    (tmp_path / "params.yaml").write_text("corrections: {drift: true}")
    corrected = analyse(tmp_path)
    assert "Drift:" not in corrected.warnings
    for load, fit in corrected.loads.items():
        print(
            f"{load}: Nu {worst_error(default.loads[load]['polynomials'], TRUTH[load]):.2%} to "
            f"{worst_error(fit['polynomials'], TRUTH[load]):.2%},"
            f" emissivity {default.loads[load]['emissivity'] / 0.63 - 1:+.1%} to "
            f"{fit['emissivity'] / 0.63 - 1:+.1%}"
        )
        assert worst_error(fit["polynomials"], TRUTH[load]) < 0.015
        assert fit["emissivity"] == approx(0.63, rel=0.04)


@pytest.mark.slow
def test_rarefaction_is_warned_of_and_then_corrected(tmp_path):
    default = analyse(simulated_study(tmp_path, **FULL, rarefied=True))
    assert "set fit.leave_out to [jar, rarefaction]" in default.warnings
    assert worst_error(default.loads[0]["polynomials"], TRUTH[0]) > 0.2
    (tmp_path / "params.yaml").write_text("corrections: {rarefaction: true}")
    for load, fit in analyse(tmp_path).loads.items():
        print(
            f"{load}: Nu {worst_error(default.loads[load]['polynomials'], TRUTH[load]):.1%} to "
            f"{worst_error(fit['polynomials'], TRUTH[load]):.2%}"
        )
        assert worst_error(fit["polynomials"], TRUTH[load]) < 0.015
