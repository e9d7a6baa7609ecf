"""Ordinary habits at the bench, on made-up wires that warm in proportion to their power."""

from datetime import datetime, timedelta
from itertools import product
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from smawire import InputError
from smawire.campaign.ingest import ingest
from smawire.model.calibration import Calibration
from smawire.model.columns import frame_of
from smawire.model.tables import Step
from smawire.reduction.inputs import calibrated
from smawire.reduction.pickup import measure_pickup
from smawire.settings.params import Params
from smawire.simulation.logs import write_logs
from smawire.steady.hottest import steady_states
from smawire.study.runner import run_stage
from support import make_study

RUN = "0MPa_700torr_0deg"
CHANNELS = {"wire_voltage": "U", "current": "I", "ambient_temperature": "room"}
THERMOCOUPLE = {"channels": CHANNELS | {"wire_temperature": "wire"}}
PLATINUM = {
    "channels": CHANNELS,
    "resistance": {"per_k": 0.004},
    "material": {"latent_heat_j_kg": 0},
}
K_PER_W, OHM = 25.0, 2.0  # in a room at 20 C


def examined(root, files, settings=THERMOCOUPLE):
    """Ingest and steady, with nothing stored."""
    write_logs(root, {name: text.encode() for name, text in files.items()})
    params, logs = Params(**settings, radiation={"emissivity": 0.5}), []
    intake = ingest(root, params, lambda run, readings: logs.append((run.run, readings)))
    steps, traces = steady_states(intake.runs, logs, params)
    said = [note for _, note in intake.notes] + [trace.remark for trace in traces if trace.remark]
    return SimpleNamespace(
        params=params,
        runs=intake.runs,
        steps=steps,
        hottest=[step for step in steps if step.hottest],
        left_out=[str(one.left_out) for one in (*intake.runs, *traces) if one.left_out],
        said="\n".join(map(str, said)),
    )


def log(programme, scan_s=1.0, tau_s=3.0, per_k=0.0, pickup_k_a=0.0, k_per_w=K_PER_W, first_s=0.3):
    """`programme` lists (seconds, amperes). The wire is of first order, so this is exact."""
    time = np.arange(first_s, sum(seconds for seconds, _ in programme), scan_s)
    amps, rise, start_s, start_k = np.zeros(len(time)), np.zeros(len(time)), 0.0, 0.0
    for seconds, current in programme:
        final_k = settled_k(current, per_k, k_per_w)
        later = time >= start_s
        amps[later] = current
        rise[later] = final_k + (start_k - final_k) * np.exp((start_s - time[later]) / tau_s)
        start_s += seconds
        start_k = final_k + (start_k - final_k) * np.exp(-seconds / tau_s)
    noise = np.random.default_rng(len(time)).standard_normal((3, len(time)))
    columns = {
        "U (V)": amps * OHM * (1 + per_k * rise) + 2e-6 * noise[0],
        "I (A)": amps + 1e-6 * noise[1],
        "wire (C)": 20 + rise + pickup_k_a * amps + 0.01 * noise[2],
    }
    return pd.DataFrame({"time": time, **columns, "room (C)": 20.0})


def settled_k(amps, per_k=0.0, k_per_w=K_PER_W):
    cold_k = k_per_w * OHM * amps**2
    return cold_k / (1 - per_k * cold_k)


def csv(frame):
    return frame.to_csv(index=False, lineterminator="\n")


def instrument(frame, columns, ahead_s=0.0):
    moments = [datetime(2026, 3, 17, 12) + timedelta(seconds=s + ahead_s) for s in frame.time]
    return csv(
        frame.assign(time=[f"{m:%Y-%m-%d %H:%M:%S.%f}" for m in moments])[["time", *columns]]
    )


def rises(steps):
    return [step.wire_k - step.ambient_k for step in steps]


STAIRS = [(15, 0), (40, 0.2), (45, 0.5), (40, 0.8), (50, 1.0), (20, 0)]


@pytest.mark.parametrize("ahead_s", [-3600, -44, -2, 0, 1.5, 17])
@pytest.mark.parametrize("supply_scan_s", [0.25, 2.0])
def test_the_steps_of_voltage_and_current_give_the_supplys_clock(tmp_path, ahead_s, supply_scan_s):
    meter = log(STAIRS, per_k=0.004)
    supply = log(STAIRS, supply_scan_s, per_k=0.004, first_s=0.7)
    files = {
        f"{RUN}/meter.csv": instrument(meter, ["U (V)", "room (C)"]),
        f"{RUN}/supply.csv": instrument(supply, ["I (A)"], ahead_s),
    }
    found = examined(tmp_path, files, PLATINUM)
    assert rises(found.hottest) == approx([62.5], rel=0.002)
    if not ahead_s:
        assert "clock" not in found.said
    elif abs(ahead_s) > 1 + supply_scan_s:
        offset_s = float(found.said.partition("{supply.csv: ")[2].partition("}")[0])
        assert offset_s == approx(-ahead_s, abs=(1 + supply_scan_s) / 2)


def test_the_clock_that_moves_is_never_the_thermometers(tmp_path):
    whole = log(STAIRS)
    files = {
        f"{RUN}/meter.csv": instrument(whole, ["I (A)", "wire (C)", "room (C)"]),
        f"{RUN}/volts.csv": instrument(whole, ["U (V)"], -9),
    }
    found = examined(tmp_path, files)
    assert "volts.csv is 9 s behind that of meter.csv" in found.said
    assert [step.voltage_v for step in found.steps] == approx([0.4, 1.0, 1.6, 2.0], rel=1e-4)


def test_a_supply_log_of_another_programme_is_not_shifted_to_fit(tmp_path):
    other = log([(15, 0), (30, 1.0), (30, 0), (30, 1.0), (30, 0), (30, 1.0), (45, 0)])
    files = {
        f"{RUN}/meter.csv": instrument(log(STAIRS), ["U (V)", "wire (C)", "room (C)"]),
        f"{RUN}/supply.csv": instrument(other, ["I (A)"]),
    }
    assert "do not step together at any clock offset" in examined(tmp_path, files).said


def test_the_faster_instrument_is_interpolated_by_its_nearer_reading(tmp_path):
    held = log([(60, 1.0)], scan_s=4.0, first_s=1.25)
    camera = log([(62, 1.0)], first_s=0.0).assign(
        **{"wire (C)": lambda f: 100 + 0.4 * (f.time % 2)}
    )
    files = {
        f"{RUN}/meter.csv": instrument(held, ["U (V)", "I (A)", "room (C)"]),
        f"{RUN}/camera.csv": instrument(camera, ["wire (C)"]),
    }
    # Each scan is a quarter of the way from a reading of 100.4 C to one of 100.0 C.
    assert rises(examined(tmp_path, files).hottest) == approx([80.3])


@pytest.mark.parametrize("supply", ["a.csv", "supply of the wire.csv"])
def test_only_a_whole_run_can_be_a_copy(tmp_path, supply):
    files = {}
    for folder, k_per_w in (("0.3torr", 40), ("0.1torr", 45), ("0.1torr again", 45)):
        whole = log(STAIRS, k_per_w=k_per_w)
        files[f"0MPa_0deg/{folder}/{supply}"] = instrument(whole, ["U (V)", "I (A)"])
        files[f"0MPa_0deg/{folder}/camera.csv"] = instrument(whole, ["wire (C)", "room (C)"])
    found = examined(tmp_path, files)
    assert rises(found.hottest) == approx([90, 80], abs=0.02)
    assert found.left_out == ["a byte-identical copy of 0MPa_0deg/0.1torr, counted once"]


def test_runs_at_the_same_set_voltages_are_told_apart_by_their_current(tmp_path):
    first = log(STAIRS, per_k=0.004)
    second = first.assign(**{"I (A)": first["I (A)"] * 0.99})
    files = {f"{RUN}.csv": csv(first), f"{RUN}.txt": csv(second)}
    assert len(examined(tmp_path, files, PLATINUM).hottest) == 2


@pytest.mark.parametrize(("cycles", "on_s", "amps"), [(5, 40, 1.5), (30, 8, 1.6), (12, 40, 1.1)])
def test_a_wire_that_is_cycled_first_is_reduced_at_its_long_step(tmp_path, cycles, on_s, amps):
    programme = [(10, 0), *[(on_s, amps), (20, 0)] * cycles, (120, 1.2), (20, 0)]
    found = examined(tmp_path, {f"{RUN}.csv": csv(log(programme))})
    assert rises(found.hottest) == approx([72], abs=0.02)
    assert f"{cycles} short cycles" in found.said


def test_cycles_at_two_currents_are_training_but_a_climb_in_fine_steps_is_not(tmp_path):
    cycled = [(10, 0), *[(40, 1.5), (20, 0), (40, 1.4), (20, 0)] * 3, (120, 1.2)]
    climb = [(10, 0), (40, 1.4), (40, 1.435), (40, 1.47), (120, 1.2)]
    found = examined(tmp_path, {f"{RUN}_a.csv": csv(log(cycled)), f"{RUN}_b.csv": csv(log(climb))})
    assert [step.current_a for step in found.hottest] == approx([1.2, 1.47], rel=1e-4)


def test_cycles_do_not_hide_an_open_thermocouple(tmp_path):
    cycled = log([(10, 0), *[(40, 1.5), (20, 0)] * 3, (120, 1.2), (20, 0)])
    cycled["wire (C)"] = np.random.default_rng(0).uniform(-100, 400, len(cycled))
    assert "open or detached" in examined(tmp_path, {f"{RUN}.csv": csv(cycled)}).left_out[0]


@pytest.mark.parametrize(
    "programme",
    [
        [(20, 0.005), (60, 1.0)],
        [(100, 0), (15, 0.001), (60, 1.0), (20, 0)],
        [(20, 0.015), (60, 1.0), (8, 0.015)],
        [(60, 1.0), (100, 0.01)],
    ],
)
def test_a_sensing_current_gives_the_cold_resistance(tmp_path, programme):
    found = examined(tmp_path, {f"{RUN}.csv": csv(log(programme, per_k=0.004))}, PLATINUM)
    assert rises(found.hottest) == approx([62.5], abs=0.4)
    assert found.hottest[0].cold_ohm == approx(OHM, rel=0.001)
    assert "sensing current" in found.said


@pytest.mark.parametrize("programme", [[(60, 1.0), (12, 0.01)], [(30, 1e-4), (60, 1.0)]])
def test_a_wire_still_cooling_or_a_meters_offset_gives_no_cold_resistance(tmp_path, programme):
    found = examined(tmp_path, {f"{RUN}.csv": csv(log(programme, per_k=0.004))}, PLATINUM)
    assert "two different currents" in found.left_out[0]


def test_the_doubt_of_the_cold_resistance_is_in_kelvin(tmp_path):
    found = examined(tmp_path, {"steady.csv": table([(700, 0.01), (700, 1.0)], 0.004)}, PLATINUM)
    # A meter's offset of 30 ppm of the top is 0.3 % of the small reading, and 0.4 % is a kelvin.
    assert found.hottest[0].se_wire_k == approx(0.75, rel=0.01)


def pickup_of(found):
    steps = calibrated(frame_of(found.steps, Step), Calibration(), found.params)
    return measure_pickup(steps.assign(emissivity=0.5), found.params).pickups[0]


@pytest.mark.parametrize(("supply", "taps", "shunt"), list(product((1, -1), repeat=3)))
def test_pickup_follows_the_current_however_the_leads_are_put(tmp_path, supply, taps, shunt):
    programme = [(60, 0), (120, 0.2), (120, 0.4), (120, 0.6), (20, 0)]
    usual = log(programme, tau_s=12, pickup_k_a=4)
    odd = log([(s, supply * amps) for s, amps in programme], tau_s=12.5, pickup_k_a=4)
    odd[["U (V)", "I (A)"]] *= [taps, shunt]
    files = {f"{RUN}_a.csv": usual, f"{RUN}_b.csv": usual[1:], f"{RUN}_odd.csv": odd}
    found = examined(tmp_path, {name: csv(frame) for name, frame in files.items()})
    pickup = pickup_of(found)
    assert pickup.k_a == approx(4, rel=0.05)
    assert pickup.disagreeing_runs == (f"{RUN}_odd.csv",) * (shunt < 0)
    assert found.hottest[-1].polarity == supply * shunt


def table(rows, per_k=0.0, pickup_k_a=0.0, **more):
    """`rows` lists (torr, amperes)."""
    torr, amps = np.transpose(rows)
    rise = settled_k(amps, per_k)
    columns = {
        "load (MPa)": 0,
        "angle (deg)": 0,
        "pressure (torr)": torr,
        "U (V)": amps * OHM * (1 + per_k * rise),
        "I (A)": amps,
        "wire (C)": 20 + rise + pickup_k_a * amps,
        "room (C)": 20,
    }
    return csv(pd.DataFrame(columns | more))


def shuffled(text, seed):
    header, *rows = text.splitlines()
    return "\n".join([header, *np.random.default_rng(seed).permutation(rows), ""])


@pytest.mark.parametrize(("seed", "is_signed"), [(0, True), (1, True), (2, False)])
def test_a_reading_repeated_with_the_supply_reversed_cancels_pickup(tmp_path, seed, is_signed):
    rows = list(product((700, 30), (0.05, -0.05, 0.6, -0.6, 1.2, -1.21)))
    unsigned = {} if is_signed else {"I (A)": np.abs(rows)[:, 1]}
    text = shuffled(table(rows, pickup_k_a=-6, **unsigned), seed)
    found = examined(tmp_path, {"steady.csv": text})
    assert rises(found.hottest) == approx([settled_k(1.205)] * 2, abs=0.04)
    assert [step.steady for step in found.steps] == [True] * 6
    assert "3 pairs of steps with the supply reversed" in found.said
    assert pickup_of(found).k_a == approx(-6, rel=1e-3)


def test_a_supply_that_is_reversed_within_a_log_cancels_pickup(tmp_path):
    programme = [(15, 0), (40, -0.5), (40, 0.5), (50, 1.2), (30, -1.2), (20, 0)]
    found = examined(tmp_path, {f"{RUN}.csv": csv(log(programme, pickup_k_a=5))})
    assert rises(found.steps) == approx([12.5, 72], abs=0.02)
    assert (found.hottest[0].first_line, found.hottest[0].last_line) == (137, 176)
    assert pickup_of(found).k_a == approx(5, rel=0.01)


def test_two_runs_that_differ_only_in_direction_give_the_pickup(tmp_path):
    text = table([(700, 1.2), (700, -1.2)], pickup_k_a=5, run=["plus", "minus"])
    assert pickup_of(examined(tmp_path, {"steady.csv": text})).k_a == approx(5)


SWEEP = (0.3, 0.5, 0.7, 0.9, 1.0, 1.1)


@pytest.mark.parametrize(("seed", "drift"), [(0, 1.025), (1, 0.95), (2, 1.01)])
def test_a_wandering_gauge_does_not_split_a_run(tmp_path, seed, drift):
    rows = [(torr * drift**n, amps) for torr in (1e-6, 5, 30) for n, amps in enumerate(SWEEP)]
    found = examined(tmp_path, {"steady.csv": shuffled(table(rows), seed)})
    assert rises(found.hottest) == approx([60.5] * 3)
    assert ("one nominal pressure" in found.said) == (drift != 1.01)


def test_sweeps_at_neighbouring_pressures_and_repeated_sweeps_stay_apart(tmp_path):
    rows = [*product((700, 760, 30, 30), SWEEP), (640, 0.3), (640, 0.5)]
    found = examined(tmp_path, {"steady.csv": shuffled(table(rows), 0)})
    assert [step.pressure_pa / 133.322 for step in found.hottest] == approx(
        [760, 30, 30, 640, 700], rel=1e-4
    )


@pytest.mark.parametrize(
    ("header", "labels"), [("run", (1, 2)), ("Run no.", (7, 3)), ("run_id", ("am", "pm"))]
)
@pytest.mark.parametrize("in_turn", [False, True])
def test_a_run_column_settles_which_rows_belong_together(tmp_path, header, labels, in_turn):
    rows = [(5 * 1.3**n, amps) for n, amps in enumerate(SWEEP)] + [(5, amps / 2) for amps in SWEEP]
    lines = table(rows, **{header: np.repeat(labels, 6)}).splitlines()
    order = [0, *np.arange(1, 13).reshape(2, 6).T.ravel()] if in_turn else range(13)
    found = examined(tmp_path, {"steady.csv": "".join(f"{lines[row]}\n" for row in order)})
    by_label = {step.run.partition("#")[2].split("_")[0]: step.current_a for step in found.hottest}
    assert by_label == {str(labels[0]): 1.1, str(labels[1]): 0.55}
    assert not found.said


def test_a_row_without_its_run_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"steady.csv, line 3: the column run is empty"):
        examined(tmp_path, {"steady.csv": table([(5, 0.5), (5, 1), (9, 1)], run=["a", "", "b"])})


@pytest.mark.parametrize("seed", range(3))
def test_a_sweep_up_and_down_has_one_cold_resistance_in_any_order(tmp_path, seed):
    up = [0.1, 0.5, 1.0, 1.4, 1.6, 1.7, 1.72, 1.74, 1.76, 1.78]
    rows = [(700, amps) for amps in (*up, *up[::-1])] + [(0.1, 0.1), (0.1, 0.3), (0.1, 0.5)]
    found = examined(tmp_path, {"steady.csv": shuffled(table(rows, 0.004), seed)}, PLATINUM)
    # The run in thin air is thirty times cooler than the other, and counts all the same.
    assert rises(found.hottest) == approx([settled_k(0.5, 0.004), settled_k(1.78, 0.004)], rel=1e-3)


@pytest.mark.parametrize("count", [4, 8, 25])
def test_a_very_hot_wire_whose_loss_outgrows_its_rise_keeps_its_cold_resistance(tmp_path, count):
    rise = np.linspace(3, 420, count)
    watts, ohms = 1e-4 * rise * (1 + rise / 900), 6 * (1 + 0.004 * rise)
    rows = pd.DataFrame({"U (V)": np.sqrt(watts * ohms), "I (A)": np.sqrt(watts / ohms)})
    text = csv(pd.concat([rows, rows[::-1]]).assign(**{"room (C)": 20}))
    found = examined(tmp_path, {f"steady_{RUN}.csv": text}, PLATINUM)
    assert rises(found.hottest) == approx([420], rel=0.01)


@pytest.mark.parametrize(("amps", "is_aborted"), [(0.4, True), (0.9, False)])
def test_a_log_is_not_aborted_only_because_others_are_hotter(tmp_path, amps, is_aborted):
    tops = {"a": 2.5, "b": 2.6, "c": amps}
    files = {f"{RUN}_{n}.csv": csv(log([(10, 0), (60, top), (10, 0)])) for n, top in tops.items()}
    assert len(examined(tmp_path, files).left_out) == is_aborted


@pytest.mark.parametrize(
    ("header", "cell"),
    [("gas", "helium"), ("Gas type", "N2"), ("medium", "water"), ("chamber fill", "Argon 4.8")],
)
def test_another_gas_is_refused_in_a_table_and_in_the_run_sheet(tmp_path, header, cell):
    with pytest.raises(InputError, match=f"line 3: the column {header} says '{cell}'.*only air"):
        examined(tmp_path / "a", {"steady.csv": table([(5, 1), (9, 1)], **{header: ["air", cell]})})
    files = {f"{RUN}.csv": csv(log(STAIRS)), "runs.csv": f"file,{header},exclude\n{RUN},{cell},\n"}
    with pytest.raises(InputError, match=r"runs.csv, line 2: .*only air"):
        examined(tmp_path / "b", files)
    files["runs.csv"] = files["runs.csv"][:-1] + "yes\n"
    assert examined(tmp_path / "b", files).left_out == ["excluded in the run sheet"]


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_another_gas_is_refused_in_a_log(tmp_path, end):
    with pytest.raises(InputError, match="line 2: the column Gas says 'He'"):
        examined(tmp_path, {f"{RUN}.csv": csv(log(STAIRS).assign(Gas="He")).replace("\n", end)})


def test_air_is_no_unknown_column_and_a_gas_in_the_path_is_named(tmp_path):
    text = table([(5, 1), (0, 1)], gas=["Dry air", "vacuum"], note=["after the helium run", ""])
    assert not examined(tmp_path, {"steady.csv": text}).said
    assert "path says argon" in examined(tmp_path, {f"Argon/{RUN}.csv": csv(log(STAIRS))}).said


@pytest.mark.parametrize(
    "files",
    [
        {"steady.csv": table([(-300, 1.0)])},
        {"0MPa_0deg/-300torr.csv": csv(log(STAIRS))},
        {"0MPa_0deg.csv": csv(log(STAIRS)), "runs.csv": "file,pressure_kpa\n0MPa_0deg.csv,-40\n"},
    ],
)
def test_a_pressure_below_zero_is_called_a_gauge_pressure(tmp_path, files):
    with pytest.raises(InputError, match=r"gauge pressure.*must be absolute"):
        examined(tmp_path, files)


def test_an_emissivity_above_one_is_an_error_unless_one_is_set(tmp_path):
    # A black wire of 0.5 by 450 mm at 98 C radiates 0.47 W, and this one takes 3.1 W.
    make_study(tmp_path, {"steady.csv": table([(0, 1.25), (300, 1.25)]).encode()})
    for stage in ("ingest", "steady"):
        run_stage(tmp_path, stage)
    with pytest.raises(InputError, match=r"above 1.*6\.\d+ in steady.csv#0MPa_0deg_0Pa.*gauge"):
        run_stage(tmp_path, "radiation")
    run_stage(make_study(tmp_path, {}, "radiation: {emissivity: 0.5}"), "radiation")


def test_advice_names_the_run_sheet_that_the_study_has(tmp_path):
    files = {"runs.tsv": "file\texclude\n", "x.csv": csv(log(STAIRS)), "22_5deg.csv": "1\n"}
    with pytest.raises(InputError) as caught:
        examined(tmp_path, files)
    assert [problem.endswith("runs.tsv") for problem in caught.value.problems] == [True, True]


def test_the_files_of_dvc_are_passed_over_in_silence(tmp_path):
    files = {f"{RUN}.csv": csv(log(STAIRS)), ".gitignore": "/x", f"{RUN}.csv.dvc": "outs:"}
    assert not examined(tmp_path, files).said
