"""Steps and steady windows on traces whose truth is known."""

import numpy as np
import pytest
from pytest import approx

from smawire.model.tables import Readings, Run
from smawire.settings.params import Params
from smawire.steady.examine import examine

LEVELS = (0.0, 0.26, 0.66, 1.06, 1.26, 0.0)
HOT_C = 22 + 50 * 1.26**2


def trace(scan_s=1.0, hold_s=200.0, shape=lambda t, i: i, levels=LEVELS):
    """A first-order wire with a 12 s time constant, 50 K per square ampere."""
    time = np.arange(0, hold_s * len(levels), scan_s)
    current = shape(time, np.array(levels)[(time // hold_s).astype(int)])
    wire = np.full(len(time), 22.0)
    for n in range(1, len(time)):
        wire[n] = wire[n - 1] + (22 + 50 * current[n] ** 2 - wire[n - 1]) * -np.expm1(-scan_s / 12)
    noise = np.random.default_rng(1).standard_normal((2, len(time)))
    return {
        "time_s": time,
        "line": np.arange(len(time)) + 1.0,
        "voltage_v": 2 * current,
        "current_a": current + 1e-5 * noise[0],
        "wire_c": wire + 0.02 * noise[1],
        "ambient_c": np.full(len(time), 22.0),
        "pressure_pa": np.full(len(time), np.nan),
    }


def steps_of(readings, ambient_c=np.nan):
    run = Run(timed=True, ambient_c=ambient_c, pressure_pa=1e5)
    steps, trace = examine(Readings(**readings), run, Params())
    return [step for step in steps if step.steady], steps, trace


def knob(seconds):
    def turn(time, current):
        width = max(int(seconds / time[1]), 1)
        return np.convolve(current, np.ones(width) / width)[: len(time)]

    return turn


SHAPES = {
    "clean": lambda t, i: i,
    "noise": lambda t, i: i * (1 + 0.005 * np.random.default_rng(2).standard_normal(len(t))),
    "ripple": lambda t, i: i * (1 + 0.003 * np.sin(t / 2)),
    "creep": lambda t, i: i * (1 + 0.01 * (t % 200) / 200),
    "trim": lambda t, i: i * np.where(t % 200 > 40, 1.01, 1),
    "knob": knob(5),
    "slow knob": knob(30),
}


@pytest.mark.parametrize("scan_s", [0.1, 1.0, 4.0, 10.0])
@pytest.mark.parametrize("shape", SHAPES)
def test_steps_are_found_whatever_the_current_and_the_scan_rate(shape, scan_s):
    readings = trace(scan_s, shape=SHAPES[shape])
    held = [s for s in steps_of(readings)[1] if s.steady or s.reason.kind == "not_steady"]
    assert [step.current_a for step in held] == approx(LEVELS[1:-1], rel=0.012)
    for step in held:  # slow noise really does shake the wire by over 1 %
        last = readings["wire_c"][int(step.first_line) - 1 : int(step.last_line)]
        assert step.steady == (np.ptp(last) < 0.01 * last.mean())
        assert step.steady or (shape == "noise" and scan_s > 1)
    power = held[-1].voltage_v * held[-1].current_a
    assert (held[-1].wire_k - 295.15) / power == approx(25, rel=0.008)


def test_fifteen_second_scans():
    steady, _, _ = steps_of(trace(15.0, hold_s=240))
    assert [step.current_a for step in steady] == approx(LEVELS[1:-1], rel=1e-3)


def test_the_last_ten_readings_are_averaged_not_the_first_ten_that_pass():
    step = steps_of(trace())[0][-1]
    assert (step.first_line, step.last_line) == (991, 1000)
    assert step.wire_k - 273.15 == approx(HOT_C, abs=0.03)


def test_unsteady_steps_are_kept_with_their_reason():
    steady, steps, run = steps_of(trace(hold_s=12))
    assert not steady
    assert len(steps) == 4
    assert "spans" in str(steps[-1].reason)
    assert "no usable step" in str(run.left_out)
    assert "only 5 usable readings" in str(steps_of(trace(hold_s=5))[1][-1].reason)


@pytest.mark.parametrize("channel", ["wire_c", "voltage_v", "current_a"])
def test_a_spike_is_reported_and_left_out(channel):
    readings = trace()
    readings[channel][995] *= 1.7
    steady, _, run = steps_of(readings)
    assert steady[-1].wire_k - 273.15 == approx(HOT_C, abs=0.03)
    assert steady[-1].voltage_v * steady[-1].current_a == approx(2 * 1.26**2, rel=1e-4)
    assert str(run.spikes).startswith("1 spike") and "line 996" in str(run.spikes)


@pytest.mark.parametrize(("channel", "value"), [("voltage_v", 0.0001), ("wire_c", HOT_C - 2)])
def test_a_scan_that_straddles_the_switch_is_not_averaged(channel, value):
    readings = trace()
    readings[channel][999] = value
    assert steps_of(readings)[0][-1].last_line == 999


@pytest.mark.parametrize("rows", [[998, 999], [994, 995, 996]])
def test_a_voltage_dropout_anywhere_in_the_window_is_left_out(rows):
    readings = trace()
    readings["voltage_v"][rows] = 0.001
    steady, _, run = steps_of(readings)
    assert steady[-1].voltage_v == approx(2 * 1.26)
    assert str(run.spikes).startswith(f"{len(rows)} spike")


def test_a_voltage_that_comes_and_goes_is_not_steady():
    readings = trace()
    readings["voltage_v"][970:1000] *= np.tile([1, 1, 1, 0.5, 0.5, 0.5], 5)
    assert "does not keep pace" in str(steps_of(readings)[1][-1].reason)


@pytest.mark.parametrize("rows", [[0], [-1], [50, 51, 52]])
def test_a_huge_current_spike_does_not_make_the_steps_look_switched_off(rows):
    readings = trace()
    readings["current_a"][rows] = 100
    assert [step.current_a for step in steps_of(readings)[0]] == approx(LEVELS[1:-1], rel=1e-3)


def test_ripple_that_grows_with_the_current_is_no_spike():
    levels = (0.0, 0.06, 0.06, 0.06, 1.26, 0.0)
    assert not steps_of(trace(0.1, shape=SHAPES["noise"], levels=levels))[2].spikes


@pytest.mark.parametrize(
    ("start", "celsius", "said"),
    [(700, 0.0, "between 0.0 and 22.0"), (0, 72.0, "no room"), (0, -251.0, "check logs.units")],
)
def test_an_ambient_that_goes_wrong_is_named(start, celsius, said):
    readings = trace()
    readings["ambient_c"][start:] = celsius
    steady, _, run = steps_of(readings)
    assert said in str(run.ambient_doubt)
    assert bool(steady) == (celsius > -80)


def test_missing_readings_are_passed_over_not_filled():
    readings = trace()
    readings["wire_c"][[993, 994]] = readings["current_a"][996] = np.nan
    assert steps_of(readings)[0][-1].first_line == 988


@pytest.mark.parametrize("seed", range(5))
def test_a_wandering_thermocouple_leaves_the_run_out(seed):
    readings = trace()
    readings["wire_c"] = 22 + np.cumsum(np.random.default_rng(seed).normal(0, 12, 1200))
    steady, _, run = steps_of(readings)
    assert not steady
    assert "open or detached" in str(run.left_out)


@pytest.mark.parametrize(
    "fault",
    [
        lambda c: 22 + 0.002 * c,
        lambda c: 44 - c,
        lambda c: np.where(np.arange(1200) > 700, 22.3, c),
    ],
)
def test_a_thermocouple_that_ignores_the_current_leaves_the_run_out(fault):
    readings = trace()
    readings["wire_c"] = fault(readings["wire_c"])
    assert "open or detached" in str(steps_of(readings)[2].left_out)


def test_ambient_from_the_channel_then_the_sheet_then_the_wire():
    readings = trace()
    assert steps_of(readings, 21.0)[0][0].ambient_k == approx(295.15)
    readings["ambient_c"][:] = np.nan
    assert steps_of(readings, 21.0)[0][0].ambient_k == approx(294.15)
    assert steps_of(readings)[0][0].ambient_k == approx(295.15, abs=0.02)
    late = {name: values[250:] for name, values in readings.items()}
    assert "no ambient" in str(steps_of(late)[2].left_out)


def test_a_transformation_that_ends_lower_than_its_setting_does_not_slow_the_cooling_estimate():
    readings = trace()
    after_s = readings["time_s"][1000:] - 1000
    stalled_s = np.interp(after_s, [0, 15, 45, 200], [0, 15, 22, 177])  # from 45 to 35 C
    readings["wire_c"][1000:] = 22 + (HOT_C - 22) * np.exp(-stalled_s / 12)
    assert steps_of(readings)[2].cooling_tau_s == approx(12, rel=0.02)


def test_the_cooling_curve_gives_the_time_constant():
    assert steps_of(trace())[2].cooling_tau_s == approx(12, rel=0.01)
