"""Other ways to wire a rig give the same point."""

import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import smawire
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
        lambda log: {
            "101 (V)": -log.v,
            "102 (V)": -log.shunt,
            "103 (C)": log.wire,
            "104 (C)": log.ambient,
        },
        "",
    ),
    "leads swapped halfway": (
        lambda log: {
            "101": log.v.where(log.time < 300, -log.v),
            "102": log.shunt,
            "103": log.wire,
            "104": log.ambient,
        },
        "",
    ),
    "other units": (
        lambda log: {
            "101 (mV)": 1e3 * log.v,
            "102 [mV]": 1e3 * log.shunt,
            "103 (K)": log.wire + 273.15,
            "104 (°F)": 1.8 * log.ambient + 32,
        },
        "",
    ),
    "a current channel": (
        lambda log: {
            "U (V)": log.v,
            "I (mA)": log.shunt / 0.05e-3,
            "T wire (C)": log.wire,
            "T room (C)": log.ambient,
        },
        "channels: {wire_voltage: u, current: I, wire_temperature: t_wire, ambient_temperature: T "
        "room (C)}",
    ),
    "a thermocouple in volts": (
        lambda log: {
            "101 (V)": log.v,
            "102 (V)": log.shunt,
            "103 (V)": type_e_volts(log.wire),
            "104 (C)": log.ambient,
        },
        "thermocouple: {cold_junction_c: 25}",
    ),
    "kelvin with no unit": (
        lambda log: {
            "Chn 101": log.v,
            "Chn 102": log.shunt,
            "Chn 103": log.wire + 273.15,
            "Chn 104": log.ambient,
        },
        "logs: {units: {wire_temperature: K}}",
    ),
    "a pressure gauge": (
        lambda log: {
            "101": log.v,
            "102": log.shunt,
            "103": log.wire,
            "104": log.ambient,
            "105 (mbar)": 0 * log.v + 933.2566,
        },
        "channels: {pressure: 105}",
    ),
}


def rewired(rig):
    """Return the log of one run, by its name, as this rig would have written it."""
    columns, _ = RIGS[rig]
    scans = pd.DataFrame({"Time (s)": as_frame().time} | columns(as_frame()))
    name = "100MPa/0deg.csv" if "gauge" in rig else ONE
    return {name: scans.to_csv(index=False).encode()}


def nu_and_ra(root, logs, settings=""):
    points = analyse(make_study(root, logs, SET_EMISSIVITY + settings)).points.query("hottest")
    return points.nu.item(), points.ra.item()


@pytest.fixture(scope="module")
def clean_point(tmp_path_factory):
    return nu_and_ra(tmp_path_factory.mktemp("clean"), only(ONE))


@pytest.mark.parametrize("rig", RIGS)
def test_other_rigs_give_the_clean_logs_point(tmp_path, clean_point, rig):
    _, settings = RIGS[rig]
    assert nu_and_ra(tmp_path, rewired(rig), settings) == approx(clean_point, rel=1e-4)


@pytest.mark.parametrize(
    ("rig", "setting"),
    [
        ("a thermocouple in volts", "thermocouple.cold_junction_c"),
        ("kelvin with no unit", "logs.units.wire_temperature"),
    ],
)
def test_a_temperature_that_needs_a_setting_is_refused_without_it(tmp_path, rig, setting):
    with pytest.raises(smawire.InputError, match=setting):
        nu_and_ra(tmp_path, rewired(rig))


def test_a_log_with_no_channel_numbers_is_taken_in_order_and_said_to_be(tmp_path):
    name = "0MPa/700torr_0deg.csv"
    clean = analyse(make_study(tmp_path, only(f"^{name}"), SET_EMISSIVITY))
    bare = analyse(
        make_study(tmp_path, {name: re.sub(rb",10\d\b", b"", small_logs()[name])}, SET_EMISSIVITY)
    )
    assert bare.points.nu.tolist() == clean.points.nu.tolist()
    assert "taken as channels 101, 102, 103, 104" in bare.warnings


def test_channel_numbers_that_were_saved_as_floats_are_found(tmp_path, clean_point):
    frame = as_frame().set_axis(["time", 101.0, 102.0, 103.0, 104.0], axis=1)
    assert nu_and_ra(tmp_path, {ONE: frame.to_csv(index=False).encode()}) == approx(clean_point)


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
