"""Checks on data that is kept outside the repository, in ../shared. Skipped without it."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import smawire
from smawire.physics import air
from support import analyse, cli, make_study, snapshot, worst_error

SHARED = Path(__file__).parents[2] / "shared"
pytestmark = pytest.mark.skipif(not (SHARED / "campaign").is_dir(), reason="../shared is not there")


def copy_of(study, root):
    return make_study(root, snapshot(study / "data/raw"), (study / "params.yaml").read_text())


@pytest.mark.slow
def test_a_campaign_simulated_by_another_model(tmp_path):
    study = analyse(copy_of(SHARED / "campaign", tmp_path))
    truth = json.loads((SHARED / "campaign/truth.json").read_bytes())
    assert len(study.loads) == len(truth)
    for load, fit in study.loads.items():
        true = truth[f"{load:g}"]
        error = worst_error(fit["polynomials"], true, (1e-8, 0.6))
        print(
            f"{load}: Nu {error:.2%}, emissivity {fit['emissivity'] / true['emissivity'] - 1:+.2%}"
        )
        assert error < 0.01
        assert fit["emissivity"] == approx(true["emissivity"], rel=0.02)
    gap = (study.cooling.h_cooling / study.cooling.h_law - 1).median()
    print(f"cooling h against the law: {gap:+.1%}")
    assert abs(gap) < 0.05


@pytest.mark.slow
def test_the_platinum_wire(tmp_path):
    results = smawire.run(copy_of(SHARED / "real/platinum-wire", tmp_path))
    hottest = results.points.query("hottest").set_index("pressure_pa").nu
    assert hottest[[347, 1258, 25000]].tolist() == approx([0.330, 0.387, 0.402], abs=0.002)
    assert len(results.points) == 56
    said = "\n".join(results.warnings)
    assert "fits poorly" in said
    assert len(re.search(r"10 readings cannot be used.*line (.*)\.", said)[1].split(",")) == 10


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("name", "rows", "column", "ends", "empty"),
    [
        ("kickstart_header.csv", 419, "SMU-1 Voltage (V)", (0.09999872, 0.099997789), 0),
        (
            "kickstart_sparse_index.csv",
            1106,
            "SMU-1 Voltage (V)",
            (2.34869050979614, -0.000348878500517458),
            0,
        ),
        ("boiling_step_plateau.csv", 362, "T1 (C)", (123.4086, 133.0697), 0),
        ("labview_decimal_comma.lvm", 10, "Excitation (Trigger)", (0.914018, 0.680572), 0),
        ("labview_empty_fields.lvm", 7, "Dev0/Ai0", (-0.011923, -0.020074), 4),
    ],
)
def test_real_logs(name, rows, column, ends, empty):
    frame = smawire.read_log(SHARED / "real/logs" / name)
    assert (len(frame), frame.isna().all().sum()) == (rows, empty)
    assert frame[column].iloc[[0, -1]].tolist() == approx(ends, rel=1e-6)


def test_a_regulated_current_that_never_holds_still_has_its_plateau(tmp_path):
    settings = (
        "channels: {wire_voltage: V, current: I, wire_temperature: T1, ambient_temperature: Tw1}"
    )
    (tmp_path / "params.yaml").write_text(settings)
    done = cli("read", SHARED / "real/logs/boiling_step_plateau.csv", "--plot", cwd=tmp_path)
    assert re.search(r"0\.44\d A, 133\.\d C, lines 35\d-36\d: steady", done.stderr)


def test_air_against_the_oracle():
    oracle = pd.read_csv(SHARED / "oracles/air_coolprop.csv")
    ours = np.array([air.viscosity(oracle.T_K), air.conductivity(oracle.T_K)])
    assert ours == approx(oracle[["mu_Pa_s", "k_W_mK"]].to_numpy().T, rel=0.005)
