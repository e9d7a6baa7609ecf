"""A supply and a meter with clocks of their own, matched by the steps that both saw."""

import pytest
from pytest import approx

from linear_wire import PLATINUM, RUN, STAIRS, examined, instrument, log, rises


def meter_and_supply(programme, ahead_s, supply_scan_s=1.0, meter_rows=slice(None)):
    meter = log(programme, per_k=0.004)[meter_rows]
    supply = log(programme, supply_scan_s, per_k=0.004, first_s=0.7)
    return {
        f"{RUN}/meter.csv": instrument(meter, ["U (V)", "wire (C)", "room (C)"]),
        f"{RUN}/supply.csv": instrument(supply, ["I (A)"], ahead_s),
    }


def advised_offset_s(study):
    return float(study.notes.partition("{supply.csv: ")[2].partition("}")[0])


def trained(cycles, on_s=8.0, off_s=19.85):
    return [(10, 0), *[(on_s, 1.1), (off_s, 0)] * cycles, (40, 0.3), (120, 1.0), (20, 0)]


@pytest.mark.parametrize("ahead_s", [-3600, -44, -2, 0, 1.5, 17])
@pytest.mark.parametrize("supply_scan_s", [0.25, 2.0])
def test_the_rise_is_right_whatever_the_supplys_clock(tmp_path, ahead_s, supply_scan_s):
    study = examined(tmp_path, meter_and_supply(STAIRS, ahead_s, supply_scan_s), PLATINUM)
    assert rises(study.hottest) == approx([62.5], rel=0.002)


@pytest.mark.parametrize("ahead_s", [-3600, -44, 17])
@pytest.mark.parametrize("supply_scan_s", [0.25, 2.0])
def test_a_corrected_offset_is_given_to_within_the_scans(tmp_path, ahead_s, supply_scan_s):
    study = examined(tmp_path, meter_and_supply(STAIRS, ahead_s, supply_scan_s), PLATINUM)
    assert advised_offset_s(study) == approx(-ahead_s, abs=(1 + supply_scan_s) / 2)


@pytest.mark.parametrize("supply_scan_s", [0.25, 2.0])
@pytest.mark.parametrize("programme", [STAIRS, trained(30)])
def test_clocks_that_agree_are_not_mentioned(tmp_path, programme, supply_scan_s):
    study = examined(tmp_path, meter_and_supply(programme, 0, supply_scan_s), PLATINUM)
    assert "clock" not in study.notes


@pytest.mark.parametrize(("cycles", "ahead_s"), [(30, 17), (30, -61), (100, 17), (5, 100)])
def test_training_cycles_do_not_put_the_clock_a_cycle_off(tmp_path, cycles, ahead_s):
    study = examined(tmp_path, meter_and_supply(trained(cycles), ahead_s))
    assert advised_offset_s(study) == approx(-ahead_s, abs=1)
    assert rises(study.hottest) == approx([62.5], rel=0.002)


def test_a_meter_that_missed_the_first_cycles_is_matched_by_the_end(tmp_path):
    files = meter_and_supply(trained(30), 17, meter_rows=slice(150, None))
    assert advised_offset_s(examined(tmp_path, files, PLATINUM)) == approx(-17, abs=1)


def test_offsets_that_fit_equally_well_move_no_clock(tmp_path):
    files = meter_and_supply(trained(12), 17, meter_rows=slice(50, 270))  # only cycles
    study = examined(tmp_path, files, PLATINUM)
    assert study.kinds == {"joined", "out_of_step"}


def test_a_stated_offset_is_kept_and_the_measured_one_is_given(tmp_path):
    settings = PLATINUM | {"logs": {"clock_offset_s": {"supply.csv": -7}}}
    study = examined(tmp_path, meter_and_supply(STAIRS, 17), settings)
    assert study.kinds == {"joined", "stated_offset_at_odds"}
    assert advised_offset_s(study) == approx(-17, abs=1)


def test_a_stated_offset_that_is_right_is_not_mentioned(tmp_path):
    settings = PLATINUM | {"logs": {"clock_offset_s": {"supply.csv": -17}}}
    assert examined(tmp_path, meter_and_supply(STAIRS, 17), settings).kinds == {"joined"}


def test_the_clock_that_moves_is_never_the_thermometers(tmp_path):
    whole = log(STAIRS)
    files = {
        f"{RUN}/meter.csv": instrument(whole, ["I (A)", "wire (C)", "room (C)"]),
        f"{RUN}/volts.csv": instrument(whole, ["U (V)"], -9),
    }
    study = examined(tmp_path, files)
    assert "volts.csv is 9 s behind that of meter.csv" in study.notes
    assert [step.voltage_v for step in study.steps] == approx([0.4, 1.0, 1.6, 2.0], rel=1e-4)


def test_a_supply_log_of_another_programme_is_not_shifted_to_fit(tmp_path):
    other = log([(15, 0), (30, 1.0), (30, 0), (30, 1.0), (30, 0), (30, 1.0), (45, 0)])
    files = {
        f"{RUN}/meter.csv": instrument(log(STAIRS), ["U (V)", "wire (C)", "room (C)"]),
        f"{RUN}/supply.csv": instrument(other, ["I (A)"]),
    }
    assert "do not step together at any clock offset" in examined(tmp_path, files).notes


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


@pytest.mark.parametrize("first_s", [0.05, 0.5, 0.95, 1.5])
def test_scans_that_fall_at_other_moments_are_no_clock_offset(tmp_path, first_s):
    programme = [(16, 0), (60, 1.0), (20, 0)]
    meter = log(programme, scan_s=2.0, first_s=1.98)
    supply = log(programme, scan_s=2.0, first_s=first_s)
    files = {
        f"{RUN}/meter.csv": instrument(meter, ["U (V)", "wire (C)", "room (C)"]),
        f"{RUN}/supply.csv": instrument(supply, ["I (A)"]),
    }
    assert examined(tmp_path, files).kinds == {"joined"}
