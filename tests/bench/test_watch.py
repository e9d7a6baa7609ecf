"""Following a growing log."""

import io
import json
import os
import re
from dataclasses import fields, replace

import numpy as np
import pytest
from pytest import approx
from rich.console import Console

from smawire.bench import follow
from smawire.bench.last_step import status_of
from smawire.bench.look import look, look_patiently
from smawire.bench.panel import line, panel
from smawire.bench.status import Status
from smawire.campaign.channels import rig_readings, unsigned
from smawire.model.tables import Readings
from smawire.physics.paper_laws import EQ_9
from smawire.readers.read import parse_log
from smawire.settings.params import Params
from smawire.simulation.logs import simulated_logs
from smawire.steady.rule import why_not_steady
from support import ONE, SMALL, cli, small_logs

PARAMS = Params()
NO_LATENT_HEAT = Params(material={"latent_heat_j_kg": 0})
PLATINUM = Params(
    resistance={"per_k": 0.0039}, material={"latent_heat_j_kg": 0}, wire={"diameter_mm": 0.1}
)
HEADER = "Time (s),101 (V),102 (V),103 (C),104 (C)\n"


def warming(seconds, tau_s=100.0, scan_s=1.0):
    """Return a log that is at rest for 20 s, and then has 1 A, which heats from 22 to 100 C."""
    time = np.arange(-20, seconds, scan_s)
    on = time > 0
    noise = 0.03 * np.random.default_rng(0).standard_normal(len(time))
    wire = 22 - 78 * np.expm1(-time.clip(0) / tau_s) + noise
    rows = zip(time + 20, 2.0 * on, 0.05 * on, wire, strict=True)
    return HEADER + "".join(f"{t:.1f},{v:.4f},{s:.5f},{c:.3f},22.0\n" for t, v, s, c in rows)


def watched(tmp_path, text, encoding="utf-8", params=PARAMS, limit_c=None):
    """Return the status of a log with this text."""
    (tmp_path / "log.csv").write_bytes(text.encode(encoding) if isinstance(text, str) else text)
    return look(tmp_path / "log.csv", params, limit_c)


def panel_text(status):
    shown = io.StringIO()
    Console(file=shown, width=80).print(panel(status))
    return shown.getvalue()


def test_the_final_temperature_of_a_first_order_wire(tmp_path):
    status = watched(tmp_path, warming(250), params=NO_LATENT_HEAT)
    assert status.temperature_c == approx(93.5, abs=0.15)
    assert status.final_c == approx(100, abs=3 * status.u_final_k)
    assert status.u_final_k < 0.5


def test_the_wait_of_a_first_order_wire(tmp_path):
    """A rise of 78 K is within 0.1 K of its end after τ·ln(780)."""
    status = watched(tmp_path, warming(250), params=NO_LATENT_HEAT)
    assert status.wait_s == approx(100 * np.log(780) - 250, rel=0.1)


def test_a_step_that_passes_the_papers_rule_is_not_settled_while_it_is_far_short(tmp_path):
    status = watched(tmp_path, warming(250), params=NO_LATENT_HEAT)
    last_ten_c = status.trace_c[-1] - np.arange(10) * 0.065
    assert not why_not_steady(last_ten_c, 10, PARAMS.steady)
    assert not status.settled


def test_a_step_is_settled_only_within_a_tenth_of_a_kelvin(tmp_path):
    assert not watched(tmp_path, warming(600)).settled  # 0.19 K short
    status = watched(tmp_path, warming(750))  # 0.04 K short
    assert (status.settled, status.wait_s, status.final_c) == (True, 0, approx(100, abs=0.03))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("diameter_mm", "torr", "scan_s"),
    [(0.5, "1e-7", 8.0), (0.5, "700", 2.0), (0.1, "700", 1.0), (0.3, "5", 2.0)],
)
def test_row_by_row_it_is_never_settled_too_early_and_is_by_the_end(diameter_mm, torr, scan_s):
    params = Params(wire={"diameter_mm": diameter_mm})
    rig = replace(
        SMALL,
        params=params,
        laws={0.0: EQ_9},
        pressures_torr=(700, 5),
        angles_deg=(0,),
        scan_s=scan_s,
        pickup_k_a=1.0,
    )
    log = parse_log(simulated_logs(rig)[f"0MPa/{torr}torr_0deg.csv"], params.logs)
    whole = unsigned(rig_readings(log, params, set()))
    hottest_rows = np.flatnonzero(whole.current_a > 0.99 * whole.current_a.max())
    final_c = whole.wire_c[hottest_rows[-10:]].mean()
    states = []
    for row in range(hottest_rows[-1] + 1):
        status = status_of(
            Readings(*(getattr(whole, f.name)[: row + 1] for f in fields(whole))), params
        )
        states.append(status.state)
        assert not status.warnings
        if row in hottest_rows:
            assert not status.settled or whole.wire_c[row] == approx(final_c, abs=0.25)
            assert whole.wire_c[row] < 98 or status.final_c == approx(final_c, abs=1)
    assert states[-1] == "settled" and ("transforming" in states or diameter_mm == 0.1)


def test_a_trim_of_the_current_unsettles_a_step(tmp_path):
    trimmed = "".join(f"{1520 + n},2.02,0.0505,{100 + 0.016 * n:.3f},22\n" for n in range(3))
    assert watched(tmp_path, warming(1500)).settled
    assert not watched(tmp_path, warming(1500) + trimmed).settled


@pytest.mark.parametrize(
    ("more", "limit_c", "expected"),
    [
        ("", 90, "heading for 10"),
        ("", 60, "past the limit of 60 C. Turn the current down now"),
        ("170,2,0.05,9.9E37,22\n", None, "open or detached thermocouple"),
    ],
)
def test_what_needs_attention_is_said_at_once(tmp_path, more, limit_c, expected):
    assert not watched(tmp_path, warming(150), limit_c=105).warnings
    (warning,) = watched(tmp_path, warming(150) + more, limit_c=limit_c).warnings
    assert expected in warning.text


def with_cells(text, cells, last):
    """Return the log with these cells, by column, put into its last rows."""
    rows = [row.split(",") for row in text.splitlines()]
    for row in rows[-last:]:
        row[:] = [cells.get(column, cell) for column, cell in enumerate(row)]
    return "".join(",".join(row) + "\n" for row in rows)


@pytest.mark.parametrize("last", [5, 150, 170])  # of late, since the switch, and all along
@pytest.mark.parametrize(
    ("cells", "named"),
    [
        ({1: "9.9E37"}, ["channel 101"]),
        ({2: "9.9E37"}, ["channel 102"]),
        ({2: "0.0000001"}, ["channel 102) reads zero"]),
        ({1: "9.9E37", 2: "9.9E37"}, ["channel 101", "channel 102"]),
    ],
)
def test_the_limit_is_checked_whatever_is_missing_and_that_is_named(tmp_path, cells, named, last):
    status = watched(tmp_path, with_cells(warming(150), cells, last), limit_c=60)
    assert (status.state, status.settled) == ("fault", False)
    assert [warning.kind for warning in status.warnings].count("past_the_limit") == 1
    assert all(name in line(status) for name in named)


@pytest.mark.parametrize("column", [1, 2])
def test_one_of_voltage_and_current_is_enough_to_see_the_limit_coming(tmp_path, column):
    status = watched(tmp_path, with_cells(warming(150), {column: "9.9E37"}, 150), limit_c=90)
    assert status.warnings[0].kind == "heading_past_the_limit"


def test_the_limit_is_checked_in_a_log_that_lacks_a_channel(tmp_path):
    absent = line(watched(tmp_path, warming(150).replace("102 (V)", "107 (V)"), limit_c=60))
    assert "past the limit" in absent and "no channel 102" in absent


def test_the_limit_is_checked_in_a_log_that_lacks_its_last_temperature(tmp_path):
    lost = line(watched(tmp_path, with_cells(warming(150), {3: "9.9E37"}, 1), limit_c=60))
    assert "past the limit" in lost and "channel 103" in lost


@pytest.mark.parametrize("to_come", [1, 2, 3])
def test_a_scan_that_is_still_being_written_raises_no_alarm(tmp_path, to_come):
    scan = {101: "+2.0E+00VDC", 102: "+5.0E-02VDC", 103: "+7.0E+01C", 104: "+2.2E+01C"}
    lines = [f"{v},+{t}.0SECS,{name}INTCHAN\n" for t in range(30) for name, v in scan.items()]
    status = watched(tmp_path, "".join(lines[:-to_come]))
    assert (status.temperature_c, status.warnings) == (70, [])


def platinum(*steps, scan_s=1.0):
    """Return a log of steps, each in amperes and seconds. 0.445 A gives 100 C, and τ is 3 s."""
    rows = ["Time (s),101 (V),102 (V),104 (C)"]
    celsius = 22.0
    for amps in (amps for amps, seconds in steps for _ in range(round(seconds / scan_s))):
        celsius += (22 + 78 * (amps / 0.445) ** 2 - celsius) * -np.expm1(-scan_s / 3)
        volts = amps * 6.07 * (1 + 0.0039 * (celsius - 20))
        rows.append(f"{len(rows) * scan_s:.1f},{volts:.9f},{0.05 * amps:.9f},22.000000")
    return "\n".join([*rows, ""])


@pytest.mark.parametrize(("first", "scan_s"), [((0.005, 30), 1.0), ((0.05, 720), 0.1)])
def test_a_thermometer_is_followed_from_a_sensing_current_or_a_long_first_step(
    tmp_path, first, scan_s
):
    text = platinum(first, (0.445, 40), scan_s=scan_s)
    assert len(text) > follow.END_BYTES or scan_s == 1
    status = watched(tmp_path, text, params=PLATINUM)
    assert (status.state, status.warnings) == ("settled", [])
    assert status.final_c == approx(100, abs=0.5)


def test_a_thermometers_first_step_is_followed_with_a_warning_of_what_is_assumed(tmp_path):
    text = platinum((0, 2), (0.445, 60), scan_s=0.1)
    status = watched(tmp_path, text, params=PLATINUM, limit_c=80)
    assert [w.kind for w in status.warnings] == ["past_the_limit", "cold_resistance_unknown"]
    # Its second reading is 5 K above the room, and that is taken for none.
    assert status.temperature_c == approx(100 - 5 * (1 + 0.0039 * 78), abs=0.5)


def test_the_panels_interval_is_that_of_95_percent():
    status = Status(state="settling", final_c=100.0, u_final_k=2.0)
    assert "100.0 +/- 3.9 C (95 %)" in panel_text(status)
    assert "100.0 +/- 3.9 C (95 %)" in line(status)


def write_old_log(path, age_s):
    path.write_text(warming(100))
    changed_s = path.stat().st_mtime - age_s
    os.utime(path, (changed_s, changed_s))


def test_a_log_that_has_stopped_is_warned_of(tmp_path):
    write_old_log(tmp_path / "log.csv", age_s=100)
    assert "has not grown for 10" in look(tmp_path, PARAMS).warnings[0].text


def test_a_folders_newest_log_is_followed(tmp_path):
    write_old_log(tmp_path / "old.csv", age_s=600)
    write_old_log(tmp_path / "new.csv", age_s=100)
    (tmp_path / "photo.jpg").write_text("newer still")
    assert look(tmp_path, PARAMS).file.endswith("new.csv")


def test_brackets_in_a_name_are_not_taken_for_markup():
    assert "new [b].csv" in panel_text(Status(file="new [b].csv"))


def test_half_a_line_is_passed_over(tmp_path):
    assert watched(tmp_path, warming(100) + "120.0,2.0,0.05,7").temperature_c > 70


@pytest.mark.parametrize("text", ["", HEADER])
def test_a_log_with_no_scan_is_waited_for(tmp_path, text):
    assert watched(tmp_path, text).state == "waiting"


def test_a_log_that_is_replaced_is_read_afresh(tmp_path):
    assert watched(tmp_path, warming(100)).temperature_c > 70
    assert watched(tmp_path, warming(10)).temperature_c < 30


def test_a_log_that_is_not_there_is_tried_again(tmp_path):
    (warning,) = look_patiently(tmp_path / "gone.csv", PARAMS, None).warnings
    assert "cannot be opened" in warning.text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("form", ["table", "strings", "a reading a line"])
def test_of_a_long_log_only_the_ends_are_read(tmp_path, monkeypatch, encoding, form):
    text = warming(3000, tau_s=1000)
    if form != "table":
        rows = (row.split(",") for row in text.splitlines()[1:])
        end = "\n" if form == "a reading a line" else ","
        text = "".join(
            end.join(
                f"{float(v):+.5E}{unit},+{t}SECS"
                for v, unit in zip(values, ("VDC", "VDC", "C", "C"), strict=True)
            )
            + "\n"
            for t, *values in rows
        )
    whole = watched(tmp_path, text, encoding)
    monkeypatch.setattr(follow, "END_BYTES", 30_001 + 3)
    ends = watched(tmp_path, text, encoding)
    assert ends.step_s < 1000 and (ends.current_a, ends.temperature_c) == (1, whole.temperature_c)
    assert not ends.settled


def stating(**layout):
    return Params(logs={"layouts": {"log*.csv": layout}})


@pytest.mark.parametrize("end_bytes", [follow.END_BYTES, 20_000])
def test_a_stated_layout_is_followed(tmp_path, monkeypatch, end_bytes):
    monkeypatch.setattr(follow, "END_BYTES", end_bytes)
    text = "Rig 2\n" + warming(1500).replace("Time (s)", "Tick").replace("103 (C)", "103")
    stated = stating(header_line=2, clock="Tick", clock_unit="s", units={"103": "F"})
    assert watched(tmp_path, text, params=stated).final_c == approx((100 - 32) / 1.8, abs=0.1)


@pytest.mark.parametrize("end_bytes", [follow.END_BYTES, 20_000])
@pytest.mark.parametrize("encoding", ["cp932", "utf-16"])
def test_a_stated_encoding_is_followed(tmp_path, monkeypatch, encoding, end_bytes):
    monkeypatch.setattr(follow, "END_BYTES", end_bytes)
    text = warming(1500).replace("Time (s)", "時間")
    stated = stating(encoding=encoding, clock="時間", clock_unit="s")
    assert watched(tmp_path, text, encoding, stated).final_c == approx(100, abs=0.1)


def test_a_wrong_layout_is_named(tmp_path):
    (tmp_path / "log.csv").write_text(warming(100))
    (warning,) = look_patiently(tmp_path, stating(clock="Zeit"), None).warnings
    assert "logs.layouts" in warning.text
    assert "Zeit" in warning.text


def test_a_wire_that_is_its_own_thermometer(tmp_path):
    params = PLATINUM
    rig = replace(
        SMALL, params=params, laws={100.0: EQ_9}, pressures_torr=(700,), angles_deg=(0,), scan_s=1.0
    )
    lines = simulated_logs(rig)[ONE].splitlines(keepends=True)
    shunt_v = {at: round(float(lines[at].split(b",")[2]), 4) for at in range(2, len(lines))}
    last_hot_line = max(at for at, volts in shunt_v.items() if volts == max(shunt_v.values()))
    status = watched(tmp_path, b"".join(lines[: last_hot_line + 1]), params=params)
    assert status.final_c == approx(100, abs=1.5)


@pytest.mark.slow
def test_one_answer_for_a_script_with_the_studys_settings(tmp_path):
    (tmp_path / "params.yaml").write_text("shunt_ohm: 0.1")
    data = b"".join(small_logs()[ONE].splitlines(keepends=True)[:26])
    (tmp_path / "log.csv").write_bytes(data)
    done = cli("watch", tmp_path, "--once", "--json")
    answer = json.loads(done.stdout)
    assert done.stderr.startswith("wire: 0.5 mm thick (from params.yaml)")
    assert (answer["settled"], answer["simulated"], answer["current_a"]) == (
        False,
        True,
        approx(0.13, abs=1e-3),
    )
    assert answer["final_c"] == approx(27.5, abs=1.5) and answer["wait_s"] > 0
    assert (tmp_path / "log.csv").read_bytes() == data


def test_every_moment_of_a_run_can_be_shown_as_a_panel_and_as_a_line(tmp_path):
    rows = small_logs()[ONE].splitlines(keepends=True)
    states = set()
    for count in range(2, len(rows), 2):
        status = watched(tmp_path, b"".join(rows[:count]))
        assert "log.csv" in line(status)
        assert not re.search(r"\bnan\b", panel_text(status))
        states.add(status.state)
    assert states >= {"waiting", "settling", "transforming", "settled", "cooling"}


@pytest.mark.parametrize("name", ["lab notes.txt", "todo.txt"])
def test_notes_are_not_taken_for_the_newest_log(tmp_path, name):
    (tmp_path / "a.txt").write_text(warming(100))
    os.utime(tmp_path / "a.txt", (1e9, 1e9))
    (tmp_path / name).write_text("The wire: 0.5 mm, 500 mm long\nBook1.csv: 0 MPa, 5 torr\n")
    assert look(tmp_path, PARAMS).file.endswith("a.txt")


def test_a_settled_wire_that_is_past_its_limit_is_not_called_safe(tmp_path):
    assert "safe" in line(watched(tmp_path, warming(1500), limit_c=105))
    assert "safe" not in line(watched(tmp_path, warming(1500), limit_c=90))
