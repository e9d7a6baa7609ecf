"""Whole studies: other rigs, unfinished campaigns, corrections and bad input."""

import io
import json
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from thermocouple_its90 import TypeE

import smawire
from smawire.logs.channels import type_e_celsius
from smawire.params_file import load_params
from smawire.physics.laws import EQ_8, EQ_9, PAPER_ANGLES_DEG, PAPER_PRESSURES_TORR, PowerLaw
from smawire.simulate import simulated_logs
from support import SMALL, analyse, make_study, simulated_study, small_logs, snapshot, worst_error

FULL = {"pressures_torr": PAPER_PRESSURES_TORR, "angles_deg": PAPER_ANGLES_DEG}
TRUTH = {100: EQ_8.polynomials(), 0: EQ_9.polynomials()}
ONE = "100MPa/700torr_0deg.csv"
SET_EMISSIVITY = "radiation: {emissivity: 0.63}\n"


def only(pattern):
    return {name: data for name, data in small_logs().items() if re.search(pattern, name)}


def as_frame(name=ONE):
    header, *rows = (line.split(",") for line in small_logs()[name].decode().splitlines()[1:])
    return pd.DataFrame(
        rows, columns=["time", "v", "shunt", "wire", "ambient"][: len(header)], dtype=float
    )


def test_the_sample_gives_back_eqs_8_and_9(sample):
    for load in json.loads((sample / "reports/fits.json").read_bytes())["loads"]:
        assert worst_error(load["polynomials"], TRUTH[load["load_mpa"]]) < 0.01
        assert load["emissivity"] == approx(0.63, rel=0.005)
    assert sum(map(len, snapshot(sample / "data/raw").values())) < 5e6


def test_the_samples_cooling_curves_and_steps_close_the_loop(sample):
    cooling = pd.read_parquet(sample / "data/processed/cooling.parquet")
    assert len(cooling) == 154
    assert cooling.h_cooling.to_numpy() == approx(cooling.h_law.to_numpy(), rel=0.04)
    hottest = pd.read_parquet(sample / "data/processed/predicted.parquet").query("hottest")
    assert hottest.predicted_k.to_numpy() == approx(hottest.wire_k.to_numpy(), abs=1)


def test_flags_fall_where_the_method_expects_them(sample):
    used = pd.read_parquet(sample / "data/processed/points.parquet").query("used")
    assert (used["flags"].str.contains("rarefaction") == (used.pressure_pa < 20)).all()
    assert (used["flags"].str.contains("jar") == (used.nu < 1.1 * 0.2934)).all()
    assert not used["flags"].str.contains("drift|transformation|outlier|clamps").any()


def test_another_wire_shunt_channels_loads_and_angles(tmp_path):
    text = (
        "wire: {diameter_mm: 0.3, length_mm: 320, gauge_length_mm: 280}\nshunt_ohm: 0.1\n"
        "channels: {wire_voltage: 207, shunt_voltage: 203, wire_temperature: 110, "
        "ambient_temperature: null}\n"
    )
    (tmp_path / "params.yaml").write_text(text)
    law = PowerLaw((0.22, -0.03), (0.9, 0.01, -0.07), (0.2, -0.02))
    truth = {
        "laws": dict.fromkeys((0.0, 60.0, 172.5), law),
        "emissivity": 0.4,
        "scan_s": 2.0,
        "scatter": 0.002,
    }
    design = {"angles_deg": (0, 20, 50, 90), "pressures_torr": (750, 300, 80, 20, 3, 0.3)}
    results = smawire.run(
        simulated_study(
            tmp_path, text, params=load_params(tmp_path / "params.yaml"), **truth, **design
        )
    )
    for load in results.fits["loads"]:
        assert worst_error(load["polynomials"], law.polynomials(), (3e-8, 0.13)) < 0.01
        assert load["emissivity"] == approx(0.4, rel=0.02)
    pairs = results.comparison["pairs"]
    assert [(pair["load_mpa"], pair["against_mpa"]) for pair in pairs] == [(60, 0), (172.5, 0)]
    assert [pair["equivalence"]["status"] for pair in pairs] == ["shown", "shown"]
    further = {path.name for path in (tmp_path / "reports").glob("*_load*")}
    assert {"table1_load172.5MPa.csv", "fig2_load172.5MPa.png"} <= further

    (tmp_path / "reports/fig2_mine.png").write_bytes(b"a user's own")
    for path in (tmp_path / "data/raw/172.5MPa").iterdir():
        path.unlink()
    smawire.run(tmp_path)
    assert not list((tmp_path / "reports").glob("*_load*"))
    assert (tmp_path / "reports/fig2_mine.png").exists()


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


def test_rarefaction_is_warned_of_and_then_corrected(tmp_path):
    default = analyse(simulated_study(tmp_path, **FULL, rarefied=True))
    assert "corrections.rarefaction" in default.warnings
    assert worst_error(default.loads[0]["polynomials"], TRUTH[0]) > 0.2
    (tmp_path / "params.yaml").write_text("corrections: {rarefaction: true}")
    for load, fit in analyse(tmp_path).loads.items():
        print(
            f"{load}: Nu {worst_error(default.loads[load]['polynomials'], TRUTH[load]):.1%} to "
            f"{worst_error(fit['polynomials'], TRUTH[load]):.2%}"
        )
        assert worst_error(fit["polynomials"], TRUTH[load]) < 0.015


def test_fitting_every_steady_step(tmp_path):
    study = analyse(simulated_study(tmp_path, "fit: {steps: all}", **FULL))
    assert study.points.used.sum() > 4 * 154
    # At 0.1 torr the first step is about 1 K warm (Ra 2e-10), and is no measure of Nu.
    assert study.points.ra.min() < 3e-10 < study.loads[0]["curve"]["ra_range"][0]
    assert not study.points[study.points.used]["flags"].str.contains("transformation").any()
    assert worst_error(study.loads[0]["polynomials"], TRUTH[0]) < 0.01


def type_e_volts(celsius):
    return celsius.map(lambda degrees: (TypeE.emf(degrees) - TypeE.emf(25.0)) / 1000)


def test_type_e_against_the_nist_table():
    millivolts = np.array([-5.237, 1.192, 3.048, 6.319, 13.421, 37.005])
    assert type_e_celsius(millivolts / 1000, 0) == approx([-100, 20, 50, 100, 200, 500], abs=0.02)
    assert type_e_celsius(np.array([6.319e-3 - 1.495e-3]), 25) == approx(100, abs=0.02)


RIGS = {
    "reversed leads": (
        lambda f: {"101 (V)": -f.v, "102 (V)": -f.shunt, "103 (C)": f.wire, "104 (C)": f.ambient},
        "",
    ),
    "leads swapped halfway": (
        lambda f: {
            "101": f.v.where(f.time < 300, -f.v),
            "102": f.shunt,
            "103": f.wire,
            "104": f.ambient,
        },
        "",
    ),
    "other units": (
        lambda f: {
            "101 (mV)": 1e3 * f.v,
            "102 [mV]": 1e3 * f.shunt,
            "103 (K)": f.wire + 273.15,
            "104 (°F)": 1.8 * f.ambient + 32,
        },
        "",
    ),
    "a current channel": (
        lambda f: {
            "U (V)": f.v,
            "I (mA)": f.shunt / 0.05e-3,
            "T wire (C)": f.wire,
            "T room (C)": f.ambient,
        },
        "channels: {wire_voltage: u, current: I, wire_temperature: t_wire, ambient_temperature: T "
        "room (C)}",
    ),
    "a thermocouple in volts": (
        lambda f: {
            "101 (V)": f.v,
            "102 (V)": f.shunt,
            "103 (V)": type_e_volts(f.wire),
            "104 (C)": f.ambient,
        },
        "thermocouple: {cold_junction_c: 25}",
    ),
    "kelvin with no unit": (
        lambda f: {
            "Chn 101": f.v,
            "Chn 102": f.shunt,
            "Chn 103": f.wire + 273.15,
            "Chn 104": f.ambient,
        },
        "logs: {units: {wire_temperature: K}}",
    ),
    "a pressure gauge": (
        lambda f: {
            "101": f.v,
            "102": f.shunt,
            "103": f.wire,
            "104": f.ambient,
            "105 (mbar)": 0 * f.v + 933.2566,
        },
        "channels: {pressure: 105}",
    ),
}


@pytest.mark.parametrize("rig", RIGS)
def test_other_rigs_give_the_clean_logs_point(tmp_path, rig):
    clean = analyse(make_study(tmp_path / "clean", only(ONE), SET_EMISSIVITY)).points.query(
        "hottest"
    )
    columns, params = RIGS[rig]
    data = (
        pd.DataFrame({"Time (s)": as_frame().time} | columns(as_frame()))
        .to_csv(index=False)
        .encode()
    )
    name = "100MPa/0deg.csv" if "gauge" in rig else ONE
    point = analyse(make_study(tmp_path, {name: data}, SET_EMISSIVITY + params)).points.query(
        "hottest"
    )
    assert (point.nu.item(), point.ra.item()) == approx(
        (clean.nu.item(), clean.ra.item()), rel=1e-4
    )
    if "thermocouple" in rig or "kelvin" in rig:
        setting = (
            "thermocouple.cold_junction_c"
            if "thermocouple" in rig
            else "logs.units.wire_temperature"
        )
        with pytest.raises(smawire.InputError, match=setting):
            analyse(make_study(tmp_path, {name: data}, SET_EMISSIVITY))


def test_a_log_with_no_channel_numbers_is_taken_in_order_and_said_to_be(tmp_path):
    name = "0MPa/700torr_0deg.csv"
    clean = analyse(make_study(tmp_path, only(f"^{name}"), SET_EMISSIVITY))
    bare = analyse(
        make_study(tmp_path, {name: re.sub(rb",10\d\b", b"", small_logs()[name])}, SET_EMISSIVITY)
    )
    assert bare.points.nu.tolist() == clean.points.nu.tolist()
    assert "taken as channels 101, 102, 103, 104" in bare.warnings


def test_a_frame_saved_with_float_channels_under_a_name_that_may_be_misread(tmp_path):
    frame = as_frame().set_axis(["time", 101.0, 102.0, 103.0, 104.0], axis=1)
    logs = {"172_25MPa/700torr_0deg.csv": frame.to_csv(index=False).encode()}
    found = analyse(make_study(tmp_path, logs, SET_EMISSIVITY))
    (point,) = found.points.query("hottest").itertuples()
    assert point.nu == approx(EQ_8.nusselt(point.ra, 0.0), rel=0.03)
    assert "172_25mpa is read as run 172 at 25mpa" in found.warnings


def test_repeats_count_copies_count_once_and_the_sheet_overrides_and_excludes(tmp_path):
    logs = small_logs() | {
        "100MPa/700torr_0deg - Copy.csv": small_logs()[ONE],
        "100MPa/700torr_0deg_b.csv": small_logs()[ONE].replace(b"\n", b"\r\n"),
        "unnamed.csv": small_logs()[ONE] + b"\n",
        "broken.csv": b"\x00\x01\x02",
        "runs.csv": b"file,load_mpa,angle_deg,pressure_torr,ambient_c,exclude\n"
        b"unnamed.csv,100,0,700,,\nbroken.csv,,,,,yes\n0MPa/5torr_45deg.csv,,,,,TRUE\n",
        **dict.fromkeys(
            [
                "~$run.xlsx",
                ".DS_Store",
                "Thumbs.db",
                "README",
                "notes.csv",
                "5torr notes.txt",
                "700torr.jpg",
            ],
            b"junk",
        ),
    }
    study = analyse(make_study(tmp_path, logs))
    assert study.loads[100]["points"] == 14
    assert f"Copy.csv (a byte-identical copy of {ONE}" in study.warnings
    assert "The same readings twice in 2 files" in study.warnings
    assert "0MPa/5torr_45deg.csv (excluded in the run sheet)" in study.warnings
    assert study.diagnostics["coverage"]["loads"][1]["cells"][2] == ["done", "left out", "done"]


def test_a_workbook_beside_its_export_counts_once(tmp_path):
    book = io.BytesIO()
    as_frame().set_axis(["Time (s)", "101", "102", "103", "104"], axis=1).to_excel(
        book, index=False
    )
    logs = only(ONE) | {ONE.replace(".csv", ".xlsx"): book.getvalue()}
    study = analyse(make_study(tmp_path, logs, SET_EMISSIVITY))
    assert study.points.hottest.sum() == 1 and "saved twice" in study.warnings


def test_a_time_log_named_steady_is_still_a_time_log(tmp_path):
    logs = {"100MPa/steadystate_700torr_0deg.csv": small_logs()[ONE]}
    point = analyse(make_study(tmp_path, logs, SET_EMISSIVITY)).points.query("hottest")
    assert point.nu.item() == approx(EQ_8.nusselt(point.ra.item(), 0.0), rel=0.015)


def test_a_gauge_that_bottoms_out_does_not_make_a_vacuum_run(tmp_path):
    frame = as_frame().set_axis(["Time (s)", "101", "102", "103", "104"], axis=1)
    logs = {ONE: frame.assign(**{"105 (torr)": 0.0}).to_csv(index=False).encode()}
    study = analyse(make_study(tmp_path, logs, SET_EMISSIVITY + "channels: {pressure: 105}"))
    assert study.points.query("hottest").pressure_pa.item() == approx(700 * 133.322, rel=1e-4)
    assert "the path is used" in study.warnings


def test_an_absurd_nu_is_warned_of_though_it_fits_well(tmp_path):
    study = analyse(make_study(tmp_path, params=SET_EMISSIVITY + "shunt_ohm: 0.005"))
    assert study.warnings.startswith("Nu is implausible")


def changed_logs(pattern, change):
    """The small campaign, with the matching table logs passed through `change`."""
    header = ["Time (s)", "101", "102", "103", "104"]
    return small_logs() | {
        name: change(as_frame(name)).to_csv(index=False, header=header).encode()
        for name in only(pattern)
    }


def test_a_thermocouple_offset_at_one_load_is_named(tmp_path):
    logs = changed_logs("^100MPa", lambda frame: frame.assign(wire=frame.wire + 1))
    assert "+1.0 K (100 MPa). If that is an offset" in analyse(make_study(tmp_path, logs)).warnings


def test_a_vacuum_step_that_takes_too_much_heat_puts_its_load_in_doubt(tmp_path):
    def stalled(frame):  # half as much power again, in the last step only
        return frame.assign(v=frame.v.where(frame.shunt < 0.99 * frame.shunt.max(), 1.5 * frame.v))

    study = analyse(make_study(tmp_path, changed_logs("^100MPa/1e-7", stalled)))
    assert (study.loads[100]["flags"], study.loads[0]["flags"]) == (["emissivity_jump"], [])
    assert study.loads[100]["u_emissivity"] == approx(0.5 * 0.63, rel=0.1)
    assert "probably too high" in study.warnings
    assert study.diagnostics["claims"][0]["holds"] is not True


def test_the_sample_is_ignored_once_there_is_other_data(tmp_path):
    logs = {f"simulated/{name}": data for name, data in small_logs().items()}
    assert analyse(make_study(tmp_path, logs)).fits["data"] == "simulated"
    measured = small_logs()[ONE].partition(b"\n")[2]
    study = analyse(make_study(tmp_path, {ONE: measured}, SET_EMISSIVITY))
    assert (study.fits["data"], study.runs.run.tolist()) == ("measured", [ONE])
    assert study.diagnostics["sample_ignored"]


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
def test_a_campaign_in_progress_gives_what_it_can(tmp_path, pattern, terms, said):
    results = smawire.run(make_study(tmp_path, only(pattern), "figures: {dpi: 50}"))
    polynomials = results.fits["loads"][-1]["polynomials"]
    assert (polynomials and [len(polynomials[name]) for name in "ACn"]) == terms
    assert said in "\n".join(results.warnings)
    assert pd.read_csv(tmp_path / "reports/table1.csv").C.notna().any() == bool(terms)


@settings(max_examples=12)
@given(st.sets(st.sampled_from(sorted(small_logs())), min_size=1), st.booleans())
def test_any_part_of_a_campaign_runs_and_gives_no_wrong_curve(tmp_path_factory, names, invert):
    logs = {name: data for name, data in small_logs().items() if (name in names) != invert}
    study = analyse(make_study(tmp_path_factory.mktemp("part"), logs or only(ONE), SET_EMISSIVITY))
    used = study.points[study.points.used]
    assert used.nu_fit.to_numpy() == approx(used.nu.to_numpy(), rel=0.02)
    assert len(used) == sum(load["points"] for load in study.loads.values())


def test_a_study_with_no_usable_run_still_reports(tmp_path):
    logs = {ONE: b"\n".join(small_logs()[ONE].split(b"\n")[:12]) + b"\n"}
    results = smawire.run(make_study(tmp_path, logs, SET_EMISSIVITY + "figures: {dpi: 50}"))
    assert results.points.empty
    assert "no usable step" in results.warnings[0]


@pytest.mark.parametrize(
    ("lines", "said", "used"),
    [(2, "no readings", 11), (24, "aborted", 11), (75, "Cooler than", 12)],
)
def test_an_aborted_run_is_named(tmp_path, lines, said, used):
    cut = b"".join(small_logs()[ONE].splitlines(keepends=True)[:lines])
    study = analyse(make_study(tmp_path, small_logs() | {ONE: cut}))
    assert re.search(f"{said}.*{ONE}|{ONE}.*{said}", study.warnings)
    assert study.loads[100]["points"] == used
    assert worst_error(study.loads[100]["polynomials"], TRUTH[100]) < 0.015


def test_a_run_far_off_its_fit_is_flagged_and_kept(tmp_path):
    mislabelled = {"100MPa/60torr_0deg.csv": small_logs()["100MPa/100torr_0deg.csv"] + b"\n"}
    study = analyse(make_study(tmp_path, small_logs() | mislabelled))
    flagged = study.points[study.points["flags"].str.contains("outlier")]
    assert (flagged.run.tolist(), flagged.used.tolist()) == (list(mislabelled), [True])


def test_an_impossible_emissivity_and_a_stall_are_warned_of(tmp_path):
    study = analyse(
        make_study(tmp_path, params="shunt_ohm: 0.025\nmaterial: {heating_c: [90, 110]}")
    )
    assert "outside 0 to 1: 1.26" in study.warnings
    assert "Transformation: 24 points and 2 vacuum runs" in study.warnings


def test_a_table_of_steady_readings_by_hand_calculation(tmp_path):
    table = (
        "load (MPa),angle (deg),pressure (kPa),voltage (mV),current (mA),wire temperature "
        "(C),ambient temperature (K)\n"
        "0,0,100,10,5,21.9,295.15\n0,0,100,1000,500,40,295.15\n0,0,100,2000,1000,100,295.15\n"
        "0,0,100,2000,1001,100,295.15\n0,0,1e-9,500,400,100,295.15\n0,0,1e-9,100,100,45,295.15\n"
    )
    study = analyse(make_study(tmp_path, {"steady.csv": table.encode()}))
    # (2 W - 0.2 W) / (pi x 0.45 m x 78 K x 0.02887 W/mK); the fourth row repeats the run.
    assert study.points.query("hottest").nu.tolist() == approx([0.5654, 0.5660], rel=0.002)
    assert "no warmer than the ambient: steady.csv, line 2." in study.warnings
    assert "at odds between steps" in study.warnings


STEADY = (
    "load (MPa),angle (deg),pressure (Pa),voltage (V),current (A),wire (C),ambient (C),exclude\n"
)
STEADY += "0,0,1000,1,0.4,60,22,no\n0,0,1003,1.5,0.6,100,22,no\n"


@pytest.mark.filterwarnings("ignore::smawire.RangeWarning")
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
    assert re.search(r"less of Ra.*45° \(Ra 7..e-3 to 0.5.*90°", study.warnings)
    claims = {claim["claim"]: claim["computed"] for claim in study.diagnostics["claims"]}
    assert {found for claim, found in claims.items() if "vertical at low Ra" in claim} == {
        "not covered by these data"
    }
    for angle, outside in ((0, False), (30, True), (90, True)):
        said = smawire.predict(0.6, pressure_torr=5, angle_deg=angle, fits=study.fits).warnings
        assert any("outside the range" in warning for warning in said) == outside


def test_a_gap_between_measured_angles_narrows_nothing(tmp_path):
    logs = {name: data for name, data in small_logs().items() if "0.1torr_45" not in name}
    (pair,) = analyse(make_study(tmp_path, logs)).comparison["pairs"]
    assert None not in pair["grid"]["difference_percent"][1]


def test_a_steady_row_with_an_impossible_temperature_is_named(tmp_path):
    table = STEADY + "0,0,1000,1.8,0.7,120,-999,no\n0,0,1000,2,0.8,9999,22,no\n"
    study = analyse(make_study(tmp_path, {"steady.csv": table.encode()}, SET_EMISSIVITY))
    assert study.points.first_line.tolist() == [2, 3]
    assert re.search(r"2 readings cannot be used.*outside.*steady.csv, line 4, 5\.", study.warnings)


def test_a_steady_table_as_people_type_it(tmp_path):
    table = (
        "stress,theta [°],p (Pa),U (V),I (A),Tw [°C],Ta [°C]\n"
        "Stress-free,vertical,1e5,2,1,100,22\nstress-free,,1e-6,0.5,0.4,100,22\n"
    )
    files = {"steady.csv": table.encode(), "runs.csv": b"file,load_mpa\nsteady.csv,100\n"}
    study = analyse(make_study(tmp_path, files))
    point = study.points[["load_mpa", "angle_deg", "nu"]].to_numpy().ravel()
    assert point == approx([0, 90, 0.5654], rel=0.002)  # as in the hand calculation above
    assert "the table's own load is used" in study.warnings


@pytest.mark.parametrize(
    ("name", "runs", "said"), [("steady.txt", 1, "saved twice"), ("steady_b.csv", 2, "both count")]
)
def test_a_steady_table_that_is_there_twice_is_noticed(tmp_path, name, runs, said):
    files = {"steady.csv": STEADY.encode(), name: STEADY.replace(",100,", ",100.04,").encode()}
    study = analyse(make_study(tmp_path, files, SET_EMISSIVITY))
    assert (study.points.hottest.sum(), said in study.warnings) == (runs, True)


def test_a_log_with_no_clock_is_not_taken_for_a_steady_table(tmp_path):
    table = STEADY + "".join(f"0,0,1000,2,0.8,{celsius},22,no\n" for celsius in range(100, 112))
    with pytest.raises(smawire.InputError, match="lines 4 to 15 have one current") as caught:
        analyse(make_study(tmp_path, {"steady.csv": table.encode()}))
    assert len(caught.value.problems) == 1


def test_a_name_may_start_with_a_decimal_point_and_the_ignored_sample_takes_no_row(tmp_path):
    files = {f"simulated/{name}": data for name, data in small_logs().items()}
    files |= {ONE: small_logs()[ONE], "runs.csv": b"file,exclude\n700torr_0deg.csv,yes\n"}
    files["100MPa/.1torr_0deg.csv"] = small_logs()["100MPa/0.1torr_0deg.csv"]
    study = analyse(make_study(tmp_path, files, SET_EMISSIVITY))
    assert study.diagnostics["left_out"] == {ONE: "excluded in the run sheet"}
    assert set(study.points.pressure_pa.round(2)) == {13.33}


def test_a_gauge_that_reads_below_zero_is_no_vacuum(tmp_path):
    log = "time,101,102,103,104,p (torr)\n0,0,0,22,22,-60\n1,0,0,22,22,-60\n"
    with pytest.raises(smawire.InputError, match="must be absolute pressure"):
        analyse(make_study(tmp_path, {"0MPa_0deg.csv": log.encode()}, "channels: {pressure: p}"))


def test_a_steady_table_with_a_gauge_reading_for_each_row_is_one_run(tmp_path):
    study = analyse(make_study(tmp_path, {"steady.csv": STEADY.encode()}, SET_EMISSIVITY))
    assert study.points[["pressure_pa", "hottest"]].to_numpy().tolist() == [
        [1000, False],
        [1003, True],
    ]
    assert "passed over: exclude" in study.warnings


@pytest.mark.parametrize(
    ("column", "written", "cause"),
    [
        ("load (MPa)", "load (kg)", "needs a unit that fits"),
        ("wire (C)", "temperature rise (C)", "no column for wire"),
        ("angle (deg)", "angle from vertical (deg)", "no column for angle"),
    ],
)
def test_a_steady_table_does_not_take_one_quantity_for_another(tmp_path, column, written, cause):
    table = STEADY.replace(column, written).encode()
    with pytest.raises(smawire.InputError, match=cause):
        analyse(make_study(tmp_path, {"steady.csv": table}, SET_EMISSIVITY))


def test_all_problems_come_at_once_and_earlier_results_stay(tmp_path):
    smawire.run(make_study(tmp_path, params="figures: {dpi: 50}"))
    for path in tmp_path.glob("data/raw/*/1e-7*"):
        path.unlink()
    bad = {
        "100MPa/1torr_0deg.csv": bytes(range(256)),
        "mystery.csv": small_logs()[ONE] + b"\n",
        "100MPa/2torr_0deg.csv": small_logs()[ONE].replace(b"Chn 103", b"Chn 113"),
    }
    before = snapshot(make_study(tmp_path, bad, "shunt_ohms: 1"))
    with pytest.raises(smawire.InputError) as caught:
        smawire.run(tmp_path)
    expected = [
        "params.yaml, line 1: unknown setting shunt_ohms; did you mean shunt_ohm?",
        "data/raw/mystery.csv: no load or angle or pressure",
        "data/raw/100MPa/1torr_0deg.csv, line 1: this is neither text",
        "data/raw/100MPa/2torr_0deg.csv: no channel 103 (channels.wire_temperature)",
        "no vacuum run",
    ]
    for problem, part in zip(caught.value.problems, expected, strict=True):
        assert part in problem
    assert snapshot(tmp_path) == before


def test_the_fake_rig_is_seeded():
    assert simulated_logs(SMALL) == small_logs() != simulated_logs(replace(SMALL, seed=1))
