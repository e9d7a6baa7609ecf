"""`smawire explain`: a calculator gives each line again, and the last ones are points.csv's."""

import json
import re
from dataclasses import replace
from math import pi

import pandas as pd
import pytest
from pytest import approx

from smawire import InputError
from smawire.physics.paper_laws import EQ_9
from smawire.settings.params import Params
from smawire.simulation.logs import simulated_logs
from smawire.study.explain import explained
from smawire.study.runner import run_stage
from support import SMALL, TRUTH, cli, exact_table, make_study

EVERY = dict.fromkeys(("leads", "pickup", "clamps", "drift", "rarefaction"), True)
PLATINUM = {
    "wire": {"diameter_mm": 0.2},
    "resistance": {"per_k": 0.00385},
    "material": {"latent_heat_j_kg": 0, "conductivity_w_mk": 72},
}
SHORT = {"wire": {"length_mm": 60, "gauge_length_mm": 40}}


def logs_of(sizes, **flaws):
    rig = replace(SMALL, laws={0.0: EQ_9}, angles_deg=(0,), params=Params(**sizes), **flaws)
    return simulated_logs(rig)


STUDIES = {
    "a thermocouple, corrected": lambda: (
        logs_of(SHORT, leads=True, clamps=True, pickup_k_a=2, hurried=True, scan_s=1),
        SHORT | {"corrections": EVERY, "air": {"expansion": "film"}},
        {"pickup", "leads", "drift", "clamps", "rarefaction"},
    ),
    "a resistance": lambda: (logs_of(PLATINUM), PLATINUM, {"cold_ohm"}),
    "a steady table": lambda: (
        exact_table({0: TRUTH[0]}, 0.5),
        {"radiation": {"emissivity": 0.5}},
        set(),
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", STUDIES)
def test_each_line_follows_from_those_above_and_ends_at_the_stored_point(tmp_path, name):
    logs, settings, lines_expected = STUDIES[name]()
    make_study(tmp_path, logs, json.dumps(settings))
    for stage in (
        "settings",
        "ingest",
        "steady",
        "radiation",
        "reduce",
        "fit",
        "compare",
        "tables",
    ):
        run_stage(tmp_path, stage)
    point = pd.read_csv(tmp_path / "reports/points.csv").query("hottest").iloc[1]
    worked = json.loads(explained(tmp_path, point.run, True))
    above = {"pi": pi}
    for line in worked["steps"]:
        if line["numbers"]:
            by_symbols = line["formula"].replace("'", "_").replace("^", "**")
            assert eval(by_symbols, above) == approx(line["value"], rel=1e-5), line
            assert eval(line["numbers"].replace("^", "**"), above) == approx(
                line["value"], rel=1e-4
            )
        above[line["symbol"].replace("'", "_")] = line["value"]
    values = {line["name"]: line["value"] for line in worked["steps"]}
    assert len(values) == len(worked["steps"]) and lines_expected <= values.keys()
    for column in ("voltage_v", "wire_k", "q_rad_w", "q_conv_w", "h_w_m2k", "nu", "ra"):
        assert values[column] == approx(point[column], rel=1e-5)
    total = sum(part**2 for part in worked["uncertainty_percent"].values()) ** 0.5
    assert total == approx(100 * point.u_nu / point.nu, rel=1e-4)


def test_the_command_shows_the_readings_whose_mean_it_takes(sample):
    shown = cli("explain", r"data\raw\simulated\0MPa\700torr_0deg", cwd=sample).stdout
    rows = [row.split() for row in re.findall(r"^ *\d+(?: +[\d.]+){4}$", shown, re.M)]
    volts = float(re.search(r"^V = (\S+)", shown, re.M)[1])
    assert len(rows) == 10 and sum(float(row[1]) for row in rows) / 10 == approx(volts, rel=1e-6)
    assert "simulated" in shown and re.search(r"wire thermocouple +1\.\d+ %", shown)
    assert "Q_conv = P - Q_rad" in (sample / "reports/report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("run", "said"),
    [
        ("0MPa/700torr_0deg", "Did you mean simulated/0MPa/700torr_0deg.csv"),
        ("simulated/0MPa/1e-7torr_0deg.csv", "in vacuum"),
        ("?", "points.csv lists them"),
    ],
)
def test_a_run_that_has_no_point_is_explained_too(sample, run, said):
    with pytest.raises(InputError, match=said):
        explained(sample, run, False)
