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
    """Return the replies to this many scans, and the warnings on the way."""
    warnings = []
    with (
        serving(meter) as address,
        scanning(address, Params(**settings), timeout_s, 9600, warnings.append) as (_, scan),
    ):
        return [scan() for _ in range(scans)], warnings


def with_fault(fault, times):
    """Return a meter whose fourth scan fails this many times."""
    meter = rig_meter()
    failures = []
    answer = meter.answer

    def failing(message):
        if message.startswith("READ?") and meter.readings == 12 and len(failures) < times:
            failures.append(message)
            meter.buffer_is_full = fault == "refusal"
            return answer(message) if fault == "refusal" else FAULTY_REPLIES[fault]
        return answer(message)

    meter.answer = failing
    return meter


def is_left_open(meter):
    return meter.relays_are_open and meter.settings["ROUT:SCAN:LSEL"] == "NONE"


@pytest.fixture(scope="module")
def eight_scans(tmp_path_factory):
    """The meter and the log after `smawire record --scans 8`."""
    meter = rig_meter()
    log = tmp_path_factory.mktemp("record") / "log.csv"
    assert recorded(meter, log, "--scans", 8).returncode == 0
    return meter, log


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_every_scan_reaches_the_log(eight_scans):
    _, log = eight_scans
    frame = smawire.read_log(log)
    assert list(frame) == ["time_s", "101 (V)", "102 (V)", "103 (C)", "104 (C)"]
    assert len(frame) == 8
    assert frame["102 (V)"].iloc[-1] == approx(0.06 * 0.05, rel=0.01)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_logs_clock_is_the_computers(eight_scans):
    _, log = eight_scans
    lines = log.read_text().splitlines()
    first, last = (datetime.fromisoformat(lines[row][:23]) for row in (2, -1))
    elapsed_s = smawire.read_log(log).time_s.iloc[-1]
    assert elapsed_s == approx((last - first).total_seconds(), abs=0.002)
    assert last.timestamp() == approx(log.stat().st_mtime, abs=600)


@pytest.mark.slow
def test_the_log_of_a_simulated_meter_says_so(eight_scans):
    _, log = eight_scans
    assert log.read_text().startswith("Simulated")


@pytest.mark.slow
def test_the_meter_is_left_with_its_channels_open_and_no_error(eight_scans):
    meter, _ = eight_scans
    assert is_left_open(meter)
    assert not meter.errors


@pytest.mark.slow
def test_a_log_is_never_overwritten(tmp_path):
    (tmp_path / "log.csv").write_text("mine")
    assert "never overwritten" in recorded(rig_meter(), tmp_path / "log.csv").stderr
    assert (tmp_path / "log.csv").read_text() == "mine"


def test_a_meter_is_set_up_whatever_its_last_user_left_in_it():
    meter = rig_meter()
    assert meter.errors and meter.settings["SYST:TST:TYPE"] == "RTCL"
    replies, warnings = scanned(meter, scans=2)
    assert not warnings
    assert [re.findall(r"([\d.]+)SECS", reply) for reply in replies] == [
        ["0.000", "0.400", "0.800", "1.200"]
    ] * 2


@pytest.mark.parametrize("has_sensor", [True, False])
def test_an_ice_bath_is_told_to_the_meter(has_sensor):
    meter = Meter(lambda: {103: 100.0, 104: 22.0}, junction_c=0.0, has_junction_sensor=has_sensor)
    (reply,), _ = scanned(meter, thermocouple={"cold_junction_c": 0})
    assert list(map(float, re.findall(r"([^,]+\d)C,", reply))) == [100, 22]


@pytest.mark.parametrize(
    ("state", "message"),
    [
        ({"inputs_at_front": True}, "INPUTS switch .* Set it to the rear"),
        ({"has_junction_sensor": False}, "-221.* needs thermocouple.cold_junction_c"),
    ],
)
def test_a_meter_that_cannot_read_the_rig_is_refused_with_the_remedy(state, message):
    with pytest.raises(smawire.InputError, match=message):
        scanned(rig_meter(**state))


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("silence", "does not answer .* baud rate .* terminator"),
        ("refusal", 'reports -225,"Out of memory"'),
        *((fault, "expected 4 readings") for fault in FAULTY_REPLIES if fault != "silence"),
    ],
)
def test_a_scan_that_fails_is_skipped_with_a_warning(fault, cause):
    replies, warnings = scanned(with_fault(fault, times=1), scans=5, timeout_s=0.5)
    assert [len(reply.split(",")) for reply in replies] == [16] * 5
    assert re.search(f"skipped.*{cause}", warnings[0])


def test_a_reply_that_comes_too_late_does_not_put_the_next_ones_out_of_step():
    meter = rig_meter()
    late = []
    answer = meter.answer

    def slow(message):
        if message.startswith("READ?") and meter.readings == 4:
            return late.append(answer(message))
        return f"{late.pop()}\n{answer(message)}" if late else answer(message)

    meter.answer = slow
    replies, warnings = scanned(meter, scans=3, timeout_s=0.5)
    assert len(warnings) == 1 and all(reply.endswith("104INTCHAN") for reply in replies)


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
    meter = rig_meter()
    far_end, port = os.openpty()

    def serve():
        with os.fdopen(far_end, "r+b", buffering=0) as line:
            while not meter.readings:
                message = b"".join(iter(lambda: line.read(1), b"\r")).decode()
                reply = meter.answer(message)
                if reply:
                    line.write(f"{reply}\r".encode())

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
    meter = rig_meter()
    log = tmp_path / "log.csv"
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


@pytest.mark.slow
def test_a_channel_that_the_card_lacks_stops_the_recording_before_any_file(tmp_path):
    (tmp_path / "params.yaml").write_text("channels: {wire_temperature: 135}")
    done = recorded(rig_meter(), tmp_path / "a.csv")
    assert '-222,"Parameter data out of range" after FUNC' in done.stderr
    assert not (tmp_path / "a.csv").exists()


def test_another_instrument_is_refused_and_left_as_it_was(monkeypatch):
    monkeypatch.setattr(simulated, "IDENTITY", "ACME,POWER SUPPLY,1,1")
    meter = rig_meter()
    with pytest.raises(smawire.InputError, match="nothing was changed on it"):
        scanned(meter)
    assert meter.settings == rig_meter().settings


def test_a_recording_needs_an_address_or_a_dry_run(tmp_path):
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
    assert point.nu == approx(0.16 + 0.81 * point.ra**0.16, rel=0.012)
    assert study.loads[100]["emissivity"] == approx(0.63, rel=0.005)
    assert study.fits["data"] == "simulated" and study.notes.empty


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_an_open_thermocouple_is_recorded_and_warned_of(tmp_path):
    meter = rig_meter()
    answer = meter.answer

    def with_open_thermocouple(message):
        reply = answer(message)
        return reply and re.sub(r"[^,]*E\+01C", "+9.9E37\x13\x11", reply, count=1)

    meter.answer = with_open_thermocouple
    assert "open or detached" in recorded(meter, tmp_path / "log.csv", "--scans", 30).stdout
    assert smawire.read_log(tmp_path / "log.csv").notna().sum().tolist() == [30, 30, 30, 0, 30]
