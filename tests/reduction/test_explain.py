"""`smawire explain`: a calculator gives each line again, and the last ones are those stored."""

import json
import re
from dataclasses import replace
from math import hypot, pi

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

EVERY_CORRECTION = dict.fromkeys(("leads", "pickup", "clamps", "drift", "rarefaction"), True)
PLATINUM = {
    "wire": {"diameter_mm": 0.2},
    "resistance": {"per_k": 0.00385},
    "material": {"latent_heat_j_kg": 0, "conductivity_w_mk": 72},
}
SHORT = {"wire": {"length_mm": 60, "gauge_length_mm": 40}}
VACUUM_RUN = "0MPa/1e-7torr_0deg.csv"
TABLE_HEAD = "load (MPa),angle (deg),pressure (torr),U (V),I (A),wire (C),ambient (C),run\n"


def reduced_study(root, logs, settings):
    make_study(root, logs, json.dumps(settings))
    for stage in ("settings", "ingest", "steady", "radiation", "reduce", "fit", "compare"):
        run_stage(root, stage)
    return root


def logs_of(sizes, **flaws):
    rig = replace(SMALL, laws={0.0: EQ_9}, angles_deg=(0,), params=Params(**sizes), **flaws)
    return simulated_logs(rig)


@pytest.fixture(scope="module")
def corrected(tmp_path_factory):
    logs = logs_of(SHORT, leads=True, clamps=True, pickup_k_a=2, hurried=True, scan_s=1)
    settings = SHORT | {"corrections": EVERY_CORRECTION, "air": {"expansion": "film"}}
    return reduced_study(tmp_path_factory.mktemp("corrected"), logs, settings)


@pytest.fixture(scope="module")
def by_resistance(tmp_path_factory):
    return reduced_study(tmp_path_factory.mktemp("resistance"), logs_of(PLATINUM), PLATINUM)


@pytest.fixture(scope="module")
def steady_table(tmp_path_factory):
    logs = exact_table({0: TRUTH[0]}, 0.5)
    return reduced_study(tmp_path_factory.mktemp("table"), logs, {"radiation": {"emissivity": 0.5}})


@pytest.fixture(params=["corrected", "by_resistance", "steady_table"])
def root(request):
    return request.getfixturevalue(request.param)


def stored(root, table):
    return pd.read_parquet(root / f"data/processed/{table}.parquet")


def a_point(root):
    return stored(root, "points").query("hottest").iloc[1]


def worked_out(root, run):
    return json.loads(explained(root, run, in_json=True))


def values_of(calculation):
    return {line["name"]: line["value"] for line in calculation["steps"]}


def assert_that_a_calculator_agrees(calculation):
    """Each formula, in symbols and in numbers, must give the value that stands beside it."""
    symbols = {"pi": pi}
    for line in calculation["steps"]:
        if line["numbers"]:
            formula = line["formula"].replace("'", "_").replace("^", "**")
            numbers = line["numbers"].replace("^", "**")
            assert eval(formula, symbols) == approx(line["value"], rel=1e-5), line
            assert eval(numbers, symbols) == approx(line["value"], rel=1e-4), line
        symbols[line["symbol"].replace("'", "_")] = line["value"]


def test_each_line_of_a_point_follows_from_those_above(root):
    assert_that_a_calculator_agrees(worked_out(root, a_point(root).run))


def test_the_calculation_ends_at_the_stored_point(root):
    point = a_point(root)
    values = values_of(worked_out(root, point.run))
    for column in ("voltage_v", "wire_k", "q_rad_w", "q_conv_w", "h_w_m2k", "nu", "ra"):
        assert values[column] == approx(point[column], rel=1e-5)


def test_the_sources_of_uncertainty_add_up_to_that_of_the_point(root):
    point = a_point(root)
    percents = worked_out(root, point.run)["uncertainty_percent"].values()
    assert hypot(*percents) == approx(100 * point.u_nu / point.nu, rel=1e-4)


def test_every_correction_has_its_line_and_no_two_lines_share_a_name(corrected):
    names = [line["name"] for line in worked_out(corrected, a_point(corrected).run)["steps"]]
    assert set(EVERY_CORRECTION) <= set(names)
    assert len(set(names)) == len(names)


def test_a_temperature_from_the_resistance_is_worked_out(by_resistance):
    assert "cold_ohm" in values_of(worked_out(by_resistance, a_point(by_resistance).run))


def test_each_line_of_a_vacuum_run_follows_from_those_above(corrected):
    assert_that_a_calculator_agrees(worked_out(corrected, VACUUM_RUN))


def test_a_vacuum_run_ends_at_the_emissivity_that_is_used_with_its_uncertainty(corrected):
    calculation = worked_out(corrected, VACUUM_RUN)
    used = stored(corrected, "emissivity").iloc[0]
    percents = calculation["uncertainty_percent"].values()
    assert values_of(calculation)["emissivity"] == approx(used.emissivity)
    assert hypot(*percents) == approx(100 * used.u / used.emissivity)


def test_a_vacuum_run_is_not_said_to_be_corrected_for_rarefied_air(corrected):
    assert "rarefied" not in explained(corrected, VACUUM_RUN, in_json=False)


@pytest.mark.parametrize(
    ("settings", "sentence"),
    [
        ({}, "use 0.5500. That is the mean of 2 vacuum runs"),
        ({"radiation": {"emissivity": 0.7}}, "not used, as params.yaml sets the emissivity to 0.7"),
    ],
)
def test_a_vacuum_run_says_which_emissivity_the_points_use(tmp_path, settings, sentence):
    """A black wire would radiate 0.4729 W, so the two runs give 0.5 and 0.6."""
    rows = "0,0,1e-7,0.23645,1,100,22,a\n0,0,1e-7,0.28374,1,100,22,b\n0,0,700,3,1,100,22,c\n"
    reduced_study(tmp_path, {"steady.csv": (TABLE_HEAD + rows).encode()}, settings)
    text = explained(tmp_path, stored(tmp_path, "vacuum").run[0], in_json=False)
    assert "eps = 0.5000 ±" in text
    assert sentence in text


def listed_readings(text):
    """Return the table of readings in the text: line, volts, amperes, wire and ambient."""
    rows = re.findall(r"^ *\d+(?: +-?[\d.]+){4}$", text, re.M)
    columns = ["line", "volts", "amps", "wire_c", "ambient_c"]
    return pd.DataFrame([row.split() for row in rows], columns=columns, dtype=float)


def test_a_reversed_pair_with_a_pause_lists_just_the_rows_that_were_averaged(tmp_path):
    amps = [0] * 15 + [1] * 30 + [0] * 50 + [-1] * 30 + [0] * 10
    rows = [f"{s},{2 * a},{0.05 * a},{22 + 78 * a**2 + 3 * a},22" for s, a in enumerate(amps)]
    log = "\n".join(["Time (s),101,102,103,104", *rows, ""]).encode()
    reduced_study(tmp_path, {"0MPa/700torr_0deg.csv": log}, {"radiation": {"emissivity": 0.5}})
    text = explained(tmp_path, "0MPa/700torr_0deg.csv", in_json=False)
    readings = listed_readings(text)
    assert readings.line.tolist() == [*range(37, 47), *range(117, 127)]
    assert readings.wire_c.mean() + 273.15 == approx(float(re.search(r"^T = (\S+)", text, re.M)[1]))
    assert "lines 37 to 46 and 117 to 126" in text


@pytest.mark.slow
def test_the_command_takes_a_windows_path_and_shows_the_readings_that_it_averages(sample):
    text = cli("explain", r"data\raw\simulated\0MPa\700torr_0deg", cwd=sample / "data").stdout
    readings = listed_readings(text)
    assert len(readings) == 10
    assert readings.volts.mean() == approx(float(re.search(r"^V = (\S+)", text, re.M)[1]))


def test_a_simulated_log_is_called_so(corrected):
    assert "The log is simulated." in explained(corrected, VACUUM_RUN, in_json=False)


def test_the_report_works_out_one_point(sample):
    assert "Q_conv = P - Q_rad" in (sample / "reports/report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("name", "hint"),
    [("700torr_0deg", "Did you mean 0MPa/700torr_0deg.csv"), ("?", "points.csv lists them")],
)
def test_an_unknown_run_is_refused_with_a_hint(corrected, name, hint):
    with pytest.raises(InputError, match=hint):
        explained(corrected, name, in_json=False)
