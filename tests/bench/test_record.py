"""Recording, through real PyVISA, from a simulated meter on the loopback address."""

import os
import re
import signal
import subprocess
import sys
import time
from datetime import datetime

import pytest
from pytest import approx

import smawire
from smawire.bench.keithley import set_up_commands
from smawire.settings.params import Params
from smawire.simulation import meter as simulated
from smawire.simulation.dry_run import DryRun
from smawire.simulation.meter import Meter, serving
from support import NO_LEADS, ONE, analyse, cli, make_study


def rig_meter():
    return Meter(DryRun(ONE, Params(), 2.0).measure)


def recorded(meter, log, *options):
    with serving(meter) as address:
        return cli(
            "record", log, "--resource", address, "--interval-s", 0.01, *options, cwd=log.parent
        )


def is_left_open(meter):
    return meter.relays_are_open and meter.settings["ROUT:SCAN:LSEL"] == "NONE"


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_scans_reach_the_log_with_the_computers_time_and_nothing_is_overwritten(tmp_path):
    meter, log = rig_meter(), tmp_path / "log.csv"
    assert recorded(meter, log, "--scans", 8).returncode == 0
    frame, lines = smawire.read_log(log), log.read_text().splitlines()
    assert list(frame) == ["time_s", "101 (V)", "102 (V)", "103 (C)", "104 (C)"] and len(frame) == 8
    assert frame["102 (V)"].iloc[-1] == approx(0.06 * 0.05, rel=0.01)
    assert lines[0].startswith("Simulated") and is_left_open(meter) and not meter.errors
    assert abs((datetime.now() - datetime.fromisoformat(lines[-1][:23])).total_seconds()) < 600
    assert "never overwritten" in recorded(rig_meter(), log).stderr
    assert log.read_text().splitlines() == lines


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("fault", "said"),
    [("silence", "does not answer"), ("error", "-225"), ("garble", "expected 4 readings")],
)
def test_a_fault_leaves_a_whole_log_and_the_channels_open(tmp_path, fault, said):
    meter = rig_meter()
    answer = meter.answer

    def failing(message):
        if message.startswith("READ?") and meter.readings == 12:
            meter.errors += [simulated.NO_MEMORY] * (fault == "error")
            return None if fault == "silence" else "+1.0E+00VDC,+0.0"
        return answer(message)

    meter.answer = failing
    done = recorded(meter, tmp_path / "log.csv", "--timeout-s", 1)
    assert done.returncode == 1 and said in done.stderr and "Traceback" not in done.stderr
    assert smawire.read_log(tmp_path / "log.csv").notna().sum().tolist() == [3] * 5
    assert is_left_open(meter)


@pytest.mark.skipif(os.name == "nt", reason="Ctrl-C cannot be sent to one process there")
def test_ctrl_c_leaves_a_whole_log_and_the_channels_open(tmp_path):
    meter, log = rig_meter(), tmp_path / "log.csv"
    with serving(meter) as address:
        command = [
            sys.executable,
            "-m",
            "smawire",
            "record",
            log,
            "--resource",
            address,
            "--interval-s",
            "0.02",
        ]
        process = subprocess.Popen(
            command, cwd=tmp_path, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
        )
        while meter.readings < 20 and process.poll() is None:
            time.sleep(0.01)
        assert log.read_text().count("104INTCHAN") >= 4  # already on the disk
        process.send_signal(signal.SIGINT)
        assert process.wait() == 0
    assert log.read_text().endswith("104INTCHAN\n") and is_left_open(meter)


def test_a_channel_that_the_card_lacks_or_another_instrument_stops_it_before_any_file(
    tmp_path, monkeypatch
):
    (tmp_path / "params.yaml").write_text("channels: {wire_temperature: 135}")
    assert (
        '-222,"Parameter data out of range" after FUNC'
        in recorded(rig_meter(), tmp_path / "a.csv").stderr
    )
    monkeypatch.setattr(simulated, "IDENTITY", "ACME,POWER SUPPLY,1,1")
    assert "nothing was changed on it" in recorded(meter := rig_meter(), tmp_path / "a.csv").stderr
    assert meter.settings == {"INIT:CONT": "ON"} and not (tmp_path / "a.csv").exists()
    assert "give either the meter's address" in cli("record", tmp_path / "a.csv").stderr


@pytest.mark.parametrize(
    ("commands", "error"),
    [
        (["OUTP ON"], simulated.UNDEFINED),
        (["TEMP:TC:TYPE Q,(@103)"], simulated.ILLEGAL),
        (["TEMP:TC:TYPE E,(@103)"], simulated.CONFLICT),
        (
            [*(c for c in set_up_commands(Params()) if c != "TRAC:CLE"), "READ?"],
            simulated.NO_MEMORY,
        ),
    ],
)
def test_the_simulated_meter_refuses_what_the_real_one_does(commands, error):
    meter = rig_meter()
    assert not any(map(meter.answer, commands)) and meter.answer("SYST:ERR?") == error


@pytest.mark.slow
def test_a_dry_run_is_reduced_to_the_fake_rigs_nu(tmp_path):
    make_study(tmp_path, {}, NO_LEADS)
    for name in (ONE, "100MPa/1e-7torr.csv"):
        done = cli(
            "record", tmp_path / "data/raw" / name, "--dry-run", "--speed", 1e4, "--interval-s", 4
        )
        assert done.returncode == 0 and "(simulated)" in done.stdout
    study = analyse(tmp_path)
    point = study.points.query("hottest").iloc[0]
    print(f"Nu {point.nu / (0.16 + 0.81 * point.ra**0.16) - 1:+.2%}")
    assert point.nu == approx(0.16 + 0.81 * point.ra**0.16, rel=0.012)
    assert study.loads[100]["emissivity"] == approx(0.63, rel=0.005)
    assert study.fits["data"] == "simulated" and study.notes.empty


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_an_open_thermocouple_is_recorded_and_warned_of(tmp_path):
    meter = rig_meter()
    answer = meter.answer
    meter.answer = lambda message: (
        (reply := answer(message)) and re.sub(r"[^,]*E\+01C", "+9.9E37\x13\x11", reply, count=1)
    )
    assert "open or detached" in recorded(meter, tmp_path / "log.csv", "--scans", 30).stdout
    assert smawire.read_log(tmp_path / "log.csv").notna().sum().tolist() == [30, 30, 30, 0, 30]
