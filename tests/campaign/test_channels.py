"""Other ways to wire a rig give the same point."""

import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import smawire
from smawire.physics.paper_laws import EQ_8
from smawire.physics.thermocouple import thermocouple_celsius
from support import ONE, SET_EMISSIVITY, analyse, as_frame, make_study, only, small_logs

# NIST's table, at 0, 10, ... 120 °C. Straight lines between these are good to 0.03 K.
TYPE_E_MV = [0, 0.591, 1.192, 1.801, 2.420, 3.048, 3.685, 4.330, 4.985, 5.648, 6.319, 6.998, 7.685]


def type_e_volts(celsius):
    """Against a junction at 25 °C, where the table has 1.495 mV."""
    return (np.interp(celsius, range(0, 121, 10), TYPE_E_MV) - 1.495) / 1000


def test_type_e_against_the_nist_table():
    millivolts = np.array([-5.237, 1.192, 3.048, 6.319, 13.421, 37.005])
    assert thermocouple_celsius("e", millivolts / 1000, 0) == approx(
        [-100, 20, 50, 100, 200, 500], abs=0.02
    )
    assert thermocouple_celsius("e", np.array([6.319e-3 - 1.495e-3]), 25) == approx(100, abs=0.02)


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


def test_a_gauge_that_bottoms_out_does_not_make_a_vacuum_run(tmp_path):
    frame = as_frame().set_axis(["Time (s)", "101", "102", "103", "104"], axis=1)
    logs = {ONE: frame.assign(**{"105 (torr)": 0.0}).to_csv(index=False).encode()}
    study = analyse(make_study(tmp_path, logs, SET_EMISSIVITY + "channels: {pressure: 105}"))
    assert study.points.query("hottest").pressure_pa.item() == approx(700 * 133.322, rel=1e-4)
    assert "the path is used" in study.warnings


def test_a_gauge_that_reads_below_zero_is_no_vacuum(tmp_path):
    log = "time,101,102,103,104,p (torr)\n0,0,0,22,22,-60\n1,0,0,22,22,-60\n"
    with pytest.raises(smawire.InputError, match="must be absolute pressure"):
        analyse(make_study(tmp_path, {"0MPa_0deg.csv": log.encode()}, "channels: {pressure: p}"))
