"""Recording, through real PyVISA, from a simulated meter on the loopback address."""

import os
import re
import signal
import subprocess
import sys
import threading
import time
from datetime import datetime

import pytest
from pytest import approx

import smawire
from smawire.bench.keithley import scanning, set_up_commands
from smawire.settings.params import Params
from smawire.simulation import meter as simulated
from smawire.simulation.dry_run import DryRun
from smawire.simulation.meter import Meter, serving
from support import NO_LEADS, ONE, analyse, cli, make_study

WHOLE = ",".join(f"+1.0E+00VDC,+0.0SECS,+1RDNG#,10{n}INTCHAN" for n in (1, 2, 3, 4))
FAULTY_REPLIES = {
    "silence": None,
    "cut short": WHOLE[:20],
    "a wrong digit": WHOLE.replace("+1.0E", "+1\xfe0E", 1),
    "a lost comma": WHOLE.replace("SECS,", "SECS", 1),
}


def rig_meter(**state):
    return Meter(DryRun(ONE, Params(), 2.0).measure, **state)


def recorded(meter, log, *options):
    with serving(meter) as address:
        return cli(
            "record", log, "--resource", address, "--interval-s", 0.01, *options, cwd=log.parent
        )


def scanned(meter, scans=1, timeout_s=5, **settings):
    """The replies, and what was said on the way."""
    said = []
    with (
        serving(meter) as address,
        scanning(address, Params(**settings), timeout_s, 9600, said.append) as (_, scan),
    ):
        return [scan() for _ in range(scans)], said


def with_fault(fault, times):
    """A meter whose fourth scan fails, this many times over."""
    meter, left = rig_meter(), iter(range(times))
    answer = meter.answer

    def failing(message):
        if message.startswith("READ?") and meter.readings == 12 and next(left, None) is not None:
            meter.buffer_is_full = fault == "refusal"
            return answer(message) if fault == "refusal" else FAULTY_REPLIES[fault]
        return answer(message)

    meter.answer = failing
    return meter


def is_left_open(meter):
    return meter.relays_are_open and meter.settings["ROUT:SCAN:LSEL"] == "NONE"


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_scans_reach_the_log_with_the_computers_time_and_nothing_is_overwritten(tmp_path):
    meter, log = rig_meter(), tmp_path / "log.csv"
    assert recorded(meter, log, "--scans", 8).returncode == 0
    frame, lines = smawire.read_log(log), log.read_text().splitlines()
    assert list(frame) == ["time_s", "101 (V)", "102 (V)", "103 (C)", "104 (C)"] and len(frame) == 8
    assert frame["102 (V)"].iloc[-1] == approx(0.06 * 0.05, rel=0.01)
    written = [datetime.fromisoformat(lines[row][:23]) for row in (2, -1)]
    assert frame.time_s.iloc[-1] == approx((written[1] - written[0]).total_seconds(), abs=0.002)
    assert lines[0].startswith("Simulated") and is_left_open(meter) and not meter.errors
    assert abs((datetime.now() - datetime.fromisoformat(lines[-1][:23])).total_seconds()) < 600
    assert "never overwritten" in recorded(rig_meter(), log).stderr
    assert log.read_text().splitlines() == lines


def test_a_meter_is_set_up_whatever_its_last_user_left_in_it():
    meter = rig_meter()
    assert meter.errors and meter.settings["SYST:TST:TYPE"] == "RTCL"
    replies, said = scanned(meter, scans=2)
    assert not said
    assert [re.findall(r"([\d.]+)SECS", reply) for reply in replies] == [
        ["0.000", "0.400", "0.800", "1.200"]
    ] * 2


@pytest.mark.parametrize("has_sensor", [True, False])
def test_an_ice_bath_is_told_to_the_meter(has_sensor):
    meter = Meter(lambda: {103: 100.0, 104: 22.0}, junction_c=0.0, has_junction_sensor=has_sensor)
    (reply,), _ = scanned(meter, thermocouple={"cold_junction_c": 0})
    assert list(map(float, re.findall(r"([^,]+\d)C,", reply))) == [100, 22]


@pytest.mark.parametrize(
    ("state", "said"),
    [
        ({"inputs_at_front": True}, "INPUTS switch .* Set it to the rear"),
        ({"has_junction_sensor": False}, "-221.* needs thermocouple.cold_junction_c"),
    ],
)
def test_a_meter_that_cannot_read_the_rig_is_refused_with_the_remedy(state, said):
    with pytest.raises(smawire.InputError, match=said):
        scanned(rig_meter(**state))


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("silence", "does not answer .* baud rate .* terminator"),
        ("refusal", 'reports -225,"Out of memory"'),
        *((fault, "expected 4 readings") for fault in FAULTY_REPLIES if fault != "silence"),
    ],
)
def test_a_scan_that_fails_is_skipped_and_said(fault, cause):
    replies, said = scanned(with_fault(fault, times=1), scans=5, timeout_s=0.5)
    assert [len(reply.split(",")) for reply in replies] == [16] * 5
    assert re.search(f"skipped.*{cause}", said[0])


def test_a_reply_that_comes_too_late_does_not_put_the_next_ones_out_of_step():
    meter, late = rig_meter(), []
    answer = meter.answer

    def slow(message):
        if message.startswith("READ?") and meter.readings == 4:
            return late.append(answer(message))
        return f"{late.pop()}\n{answer(message)}" if late else answer(message)

    meter.answer = slow
    replies, said = scanned(meter, scans=3, timeout_s=0.5)
    assert len(said) == 1 and all(reply.endswith("104INTCHAN") for reply in replies)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(("times", "code", "scans"), [(2, 0, 6), (99, 1, 3)])
def test_a_recording_outlives_garbled_scans_and_is_whole_if_they_never_end(
    tmp_path, times, code, scans
):
    meter = with_fault("cut short", times)
    done = recorded(meter, tmp_path / "log.csv", "--scans", 6)
    assert done.returncode == code and "skipped" in done.stderr and "Traceback" not in done.stderr
    assert smawire.read_log(tmp_path / "log.csv").notna().sum().tolist() == [scans] * 5
    assert is_left_open(meter)


@pytest.mark.skipif(os.name == "nt", reason="it has no pseudo-terminal to stand for a serial port")
def test_a_pulled_serial_cable_is_named():
    pytest.importorskip("serial")
    meter, (far_end, port) = rig_meter(), os.openpty()

    def serve():
        with os.fdopen(far_end, "r+b", buffering=0) as line:
            while not meter.readings:
                message = b"".join(iter(lambda: line.read(1), b"\r")).decode()
                line.write(f"{reply}\r".encode() if (reply := meter.answer(message)) else b"")

    threading.Thread(target=serve, daemon=True).start()
    with (
        pytest.raises(smawire.InputError, match=r"ASRL/dev/.* does not answer .* cable"),
        scanning(f"ASRL{os.ttyname(port)}::INSTR", Params(), 2, 9600, print) as (_, scan),
    ):
        scan()
    os.close(port)


@pytest.mark.slow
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
    assert meter.settings == rig_meter().settings and not (tmp_path / "a.csv").exists()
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
    meter = rig_meter(errors=[])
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
