"""Steps and steady windows, in made-up logs whose truth is known.

The usual log has a scan each second, and holds each current for 200 s. So its hottest step is in
rows 800 to 999, which are lines 801 to 1000.
"""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

from smawire.model.tables import Readings, Run
from smawire.settings.params import Params
from smawire.steady.examine import examine

CURRENTS_A = (0.0, 0.26, 0.66, 1.06, 1.26, 0.0)
HELD_CURRENTS_A = CURRENTS_A[1:-1]
OHMS = 2
K_PER_W = 25
TAU_S = 12
AMBIENT_C = 22.0
HOTTEST_W = OHMS * 1.26**2
HOTTEST_C = AMBIENT_C + K_PER_W * HOTTEST_W


def turned_by_hand(current_a, scan_s, turn_s):
    scans = max(int(turn_s / scan_s), 1)
    return np.convolve(current_a, np.ones(scans) / scans)[: len(current_a)]


def noisy(current_a):
    return current_a * (1 + 0.005 * np.random.default_rng(2).standard_normal(len(current_a)))


# Each gives the current that really flows, from the times and from the current that was set.
SUPPLIES = {
    "clean": lambda time_s, set_a: set_a,
    "noise": lambda time_s, set_a: noisy(set_a),
    "ripple": lambda time_s, set_a: set_a * (1 + 0.003 * np.sin(time_s / 2)),
    "creep": lambda time_s, set_a: set_a * (1 + 0.01 * (time_s % 200) / 200),
    "trim": lambda time_s, set_a: set_a * np.where(time_s % 200 > 40, 1.01, 1),
    "knob": lambda time_s, set_a: turned_by_hand(set_a, time_s[1], turn_s=5),
    "slow knob": lambda time_s, set_a: turned_by_hand(set_a, time_s[1], turn_s=30),
}


def made_up_log(scan_s=1.0, hold_s=200.0, supply="clean", currents_a=CURRENTS_A):
    """Return the readings of a wire that approaches each steady temperature exponentially."""
    time_s = np.arange(0, hold_s * len(currents_a), scan_s)
    set_a = np.array(currents_a)[(time_s // hold_s).astype(int)]
    current_a = SUPPLIES[supply](time_s, set_a)
    steady_c = AMBIENT_C + K_PER_W * OHMS * current_a**2
    share_per_scan = 1 - np.exp(-scan_s / TAU_S)
    wire_c = np.full(len(time_s), AMBIENT_C)
    for row in range(1, len(time_s)):
        wire_c[row] = wire_c[row - 1] + (steady_c[row] - wire_c[row - 1]) * share_per_scan
    current_noise, wire_noise = np.random.default_rng(1).standard_normal((2, len(time_s)))
    return Readings(
        time_s=time_s,
        line=np.arange(len(time_s)) + 1.0,
        voltage_v=OHMS * current_a,
        current_a=current_a + 1e-5 * current_noise,
        wire_c=wire_c + 0.02 * wire_noise,
        ambient_c=np.full(len(time_s), AMBIENT_C),
        pressure_pa=np.full(len(time_s), np.nan),
    )


def examined(log, sheet_ambient_c=np.nan, pressure_pa=1e5):
    """Return the log's `steps`, the `steady` ones among them, and its `trace`."""
    run = Run(timed=True, ambient_c=sheet_ambient_c, pressure_pa=pressure_pa)
    steps, trace = examine(log, run, Params())
    steady = [step for step in steps if step.steady]
    return SimpleNamespace(steps=steps, steady=steady, trace=trace)


def currents_of(steps):
    return [step.current_a for step in steps]


def without_ambient_channel(log):
    return replace(log, ambient_c=np.full(len(log.time_s), np.nan))


@pytest.mark.parametrize("scan_s", [0.1, 1.0, 4.0, 10.0])
@pytest.mark.parametrize("supply", SUPPLIES)
def test_each_step_is_found_and_averaged_whatever_the_supply_and_the_scan_rate(supply, scan_s):
    run = examined(made_up_log(scan_s, supply=supply))
    held = run.steady
    if supply == "noise" and scan_s > 1:  # such slow noise really shakes the wire by over 1 %
        held = [step for step in run.steps if step.steady or step.reason.kind == "not_steady"]
    assert currents_of(held) == approx(HELD_CURRENTS_A, rel=0.012)
    hottest = held[-1]
    rise_k = hottest.wire_k - 273.15 - AMBIENT_C
    assert rise_k / (hottest.voltage_v * hottest.current_a) == approx(K_PER_W, rel=0.008)


def test_steps_of_only_sixteen_slow_scans_are_steady():
    run = examined(made_up_log(scan_s=15.0, hold_s=240))
    assert currents_of(run.steady) == approx(HELD_CURRENTS_A, rel=1e-3)


@pytest.mark.parametrize(("span", "is_steady"), [(0.0099, True), (0.0101, False)])
def test_a_step_is_steady_if_its_window_spans_under_one_per_cent_in_celsius(span, is_steady):
    log = made_up_log()
    log.wire_c[990:1000] = HOTTEST_C * (1 + np.linspace(-span / 2, span / 2, 10))
    assert examined(log).steps[-1].steady == is_steady


def test_the_last_ten_readings_are_averaged_not_the_first_ten_that_pass():
    hottest = examined(made_up_log()).steady[-1]
    assert (hottest.first_line, hottest.last_line) == (991, 1000)
    assert hottest.wire_k - 273.15 == approx(HOTTEST_C, abs=0.03)


def test_the_standard_error_is_that_of_the_scatter_about_a_straight_line():
    log = made_up_log()
    line = np.polyfit(log.time_s[990:1000], log.wire_c[990:1000], 1)
    residuals_k = log.wire_c[990:1000] - np.polyval(line, log.time_s[990:1000])
    assert examined(log).steady[-1].se_wire_k == approx(residuals_k.std(ddof=2) / np.sqrt(10))


@pytest.mark.parametrize("scan_s", [0.05, 1.0])
def test_the_warming_rate_is_that_in_the_middle_of_the_window(scan_s):
    log = made_up_log(scan_s, hold_s=60, currents_a=(0, 1.26, 0))
    (step,) = examined(log).steady
    remaining_k = HOTTEST_C - (step.wire_k - 273.15)
    assert step.warming_k_s == approx(remaining_k / TAU_S, rel=0.1)


def test_the_jump_at_the_start_of_a_step_leaves_out_the_warming_that_was_under_way():
    log = made_up_log()
    log.wire_c[:] = AMBIENT_C + 0.05 * log.time_s - 3 * log.current_a  # a pickup of −3 K/A
    second_step = examined(log).steps[1]
    assert second_step.jump_a == approx(0.66 - 0.26, abs=1e-4)
    assert second_step.jump_k == approx(-3 * (0.66 - 0.26), abs=1e-3)


def test_a_resistance_that_drifts_within_the_window_is_measured():
    log = made_up_log()
    log.voltage_v[990:1000] *= np.linspace(1, 0.99, 10)
    assert examined(log).steady[-1].resistance_change == approx(-0.01 / 0.99, rel=0.01)


def test_a_resistance_that_changes_only_by_noise_has_no_change():
    assert examined(made_up_log()).steady[-1].resistance_change == 0


@pytest.mark.parametrize(("run_pa", "expected_pa"), [(1000, 1994.5), (1e-5, 1e-5)])
def test_a_step_in_air_takes_the_pressure_of_its_own_window(run_pa, expected_pa):
    leaking = replace(made_up_log(), pressure_pa=1000.0 + np.arange(1200))
    assert examined(leaking, pressure_pa=run_pa).steady[-1].pressure_pa == expected_pa


@pytest.mark.parametrize(("hold_s", "reason"), [(12, "spans"), (5, "only 5 usable readings")])
def test_a_step_that_is_not_steady_is_kept_with_its_reason(hold_s, reason):
    run = examined(made_up_log(hold_s=hold_s))
    assert currents_of(run.steps) == approx(HELD_CURRENTS_A, rel=1e-3)
    assert reason in str(run.steps[-1].reason)


def test_a_run_with_no_steady_step_is_left_out():
    assert "no usable step" in str(examined(made_up_log(hold_s=12)).trace.left_out)


@pytest.mark.parametrize("channel", ["wire_c", "voltage_v", "current_a"])
def test_a_spike_is_reported_and_left_out(channel):
    log = made_up_log()
    getattr(log, channel)[995] *= 1.7
    run = examined(log)
    hottest = run.steady[-1]
    assert hottest.wire_k - 273.15 == approx(HOTTEST_C, abs=0.03)
    assert hottest.voltage_v * hottest.current_a == approx(HOTTEST_W, rel=1e-4)
    assert str(run.trace.spikes) == "1 spike left out of the averages (line 996)"


def test_a_spike_in_the_ambient_is_reported_and_left_out():
    log = made_up_log()
    usual_ambient_k = examined(log).steady[-1].ambient_k
    log.ambient_c[995] += 10
    run = examined(log)
    assert run.steady[-1].ambient_k == approx(usual_ambient_k, abs=0.03)
    assert str(run.trace.spikes) == "1 spike left out of the averages (line 996)"


@pytest.mark.parametrize(("channel", "value"), [("voltage_v", 0.0001), ("wire_c", HOTTEST_C - 2)])
def test_a_scan_during_which_the_current_was_switched_is_not_averaged(channel, value):
    log = made_up_log()
    getattr(log, channel)[999] = value
    assert examined(log).steady[-1].last_line == 999


@pytest.mark.parametrize("rows", [[998, 999], [994, 995, 996]])
def test_a_voltage_dropout_anywhere_in_the_window_is_reported_and_left_out(rows):
    log = made_up_log()
    log.voltage_v[rows] = 0.001
    run = examined(log)
    assert run.steady[-1].voltage_v == approx(OHMS * 1.26)
    assert str(run.trace.spikes).startswith(f"{len(rows)} spikes")


def test_a_voltage_that_comes_and_goes_is_not_steady():
    log = made_up_log()
    log.voltage_v[970:1000] *= np.tile([1, 1, 1, 0.5, 0.5, 0.5], 5)
    assert "does not keep pace" in str(examined(log).steps[-1].reason)


@pytest.mark.parametrize("rows", [[0], [-1], [50, 51, 52]])
def test_a_huge_current_spike_does_not_make_the_steps_look_switched_off(rows):
    log = made_up_log()
    log.current_a[rows] = 100
    assert currents_of(examined(log).steady) == approx(HELD_CURRENTS_A, rel=1e-3)


def test_ripple_that_grows_with_the_current_is_no_spike():
    log = made_up_log(0.1, supply="noise", currents_a=(0.0, 0.06, 0.06, 0.06, 1.26, 0.0))
    assert examined(log).trace.spikes is None


def test_missing_readings_are_passed_over_not_filled():
    log = made_up_log()
    log.wire_c[[993, 994]] = np.nan
    log.current_a[996] = np.nan
    assert examined(log).steady[-1].first_line == 988


@pytest.mark.parametrize("seed", range(5))
def test_a_wandering_thermocouple_leaves_the_run_out(seed):
    wandering_c = AMBIENT_C + np.cumsum(np.random.default_rng(seed).normal(0, 12, 1200))
    run = examined(replace(made_up_log(), wire_c=wandering_c))
    assert run.steady == []
    assert "open or detached" in str(run.trace.left_out)


@pytest.mark.parametrize(
    "misread",
    [
        lambda true_c: AMBIENT_C + 0.002 * true_c,
        lambda true_c: 2 * AMBIENT_C - true_c,
        lambda true_c: np.where(np.arange(1200) > 700, 22.3, true_c),
    ],
    ids=["detached", "reversed", "comes off during the run"],
)
def test_a_thermocouple_that_does_not_follow_the_current_leaves_the_run_out(misread):
    log = made_up_log()
    run = examined(replace(log, wire_c=misread(log.wire_c)))
    assert "open or detached" in str(run.trace.left_out)


def test_the_ambient_channel_is_used_before_the_run_sheet():
    assert examined(made_up_log(), sheet_ambient_c=21.0).steady[0].ambient_k == approx(295.15)


def test_the_ambient_has_the_standard_error_of_its_mean():
    log = made_up_log()
    log.ambient_c[990:1000] += np.tile([0.1, -0.1], 5)
    assert examined(log).steady[-1].se_ambient_k == approx(0.1 / np.sqrt(9))


def test_with_no_ambient_channel_the_run_sheet_is_used():
    log = without_ambient_channel(made_up_log())
    assert examined(log, sheet_ambient_c=21.0).steady[0].ambient_k == approx(294.15)


def test_with_no_run_sheet_either_the_wire_before_heating_is_the_ambient():
    log = without_ambient_channel(made_up_log())
    assert examined(log).steady[0].ambient_k == approx(295.15, abs=0.02)


def test_a_run_with_no_source_of_an_ambient_is_left_out():
    log = without_ambient_channel(made_up_log(currents_a=(0.66, 1.26)))
    assert "no ambient" in str(examined(log).trace.left_out)


@pytest.mark.parametrize(
    ("first_row", "ambient_c", "expected"),
    [
        (700, 0.0, "between 0.0 and 22.0"),
        (0, 72.0, "no room temperature"),
        (0, -251.0, "check logs.units"),
        (0, 25.0, "25.0 C is used, but the wire before heating gives 22.0 C"),
        (0, np.nan, "its channel is unusable"),
    ],
)
def test_an_ambient_channel_that_goes_wrong_is_warned_of(first_row, ambient_c, expected):
    log = made_up_log()
    log.ambient_c[first_row:] = ambient_c
    assert expected in str(examined(log).trace.ambient_doubt)


@pytest.mark.parametrize(("ambient_c", "is_used"), [(72.0, True), (-251.0, False)])
def test_an_odd_ambient_is_still_used_but_an_impossible_one_is_not(ambient_c, is_used):
    log = made_up_log()
    log.ambient_c[:] = ambient_c
    assert bool(examined(log).steady) == is_used


@pytest.mark.parametrize(("sheet_c", "warns"), [(22.8, False), (23.2, True), (20.8, True)])
def test_the_run_sheets_ambient_is_warned_of_if_the_cold_wire_is_over_1_k_from_it(sheet_c, warns):
    trace = examined(without_ambient_channel(made_up_log()), sheet_c).trace
    assert ("the wire before heating gives 22.0 C" in str(trace.ambient_doubt)) == warns


def test_the_cooling_curve_gives_the_time_constant():
    assert examined(made_up_log()).trace.cooling_tau_s == approx(TAU_S, rel=0.01)


def test_the_time_constant_belongs_to_the_temperature_that_is_given_with_it():
    log = made_up_log()
    # The solution of dθ/dt = −θ·(1 + 0.02·θ)/τ, in which a warmer wire cools faster.
    rise_k = HOTTEST_C - AMBIENT_C
    decay = np.exp(-(log.time_s[1000:] - 1000) / TAU_S)
    log.wire_c[1000:] = AMBIENT_C + rise_k * decay / (1 + 0.02 * rise_k * (1 - decay))
    trace = examined(log).trace
    at_rise_k = trace.cooling_wire_k - trace.cooling_ambient_k
    assert trace.cooling_tau_s == approx(TAU_S / (1 + 0.02 * at_rise_k), rel=0.002)


def test_a_transformation_that_ends_lower_than_its_setting_does_not_lengthen_the_time_constant():
    log = made_up_log()
    cooling_s = log.time_s[1000:] - 1000
    # From 45 to 35 °C, latent heat makes 7 s of cooling take 30 s.
    without_stall_s = np.interp(cooling_s, [0, 15, 45, 200], [0, 15, 22, 177])
    log.wire_c[1000:] = AMBIENT_C + (HOTTEST_C - AMBIENT_C) * np.exp(-without_stall_s / TAU_S)
    assert examined(log).trace.cooling_tau_s == approx(TAU_S, rel=0.02)
