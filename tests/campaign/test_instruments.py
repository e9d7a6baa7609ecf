"""A run that several instruments logged, each in its own file."""

import io
import re
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from smawire import InputError
from smawire.campaign.by_path import open_run
from smawire.settings.params import Params
from smawire.simulation.logs import write_logs
from support import ONE, SET_EMISSIVITY, analyse, as_frame, make_study, only

NOON = datetime(2026, 2, 5, 12)


def stamped(frame, form="%Y-%m-%d %H:%M:%S.%f", ahead_s=0, **layout):
    stamps = [f"{NOON + timedelta(seconds=s + ahead_s):{form}}" for s in frame.time]
    return frame.assign(time=stamps).to_csv(index=False, **layout).encode()


def two_files(name, ahead_s=0):
    """The meter as it was; and a faster logger that starts earlier, with another kind of date."""
    log = as_frame(name)
    time = np.arange(-31.3, log.time.max() + 9, 1.7)
    meter = log[["time", "v", "shunt"]].set_axis(["time", "101", "102"], axis=1)
    logger = pd.DataFrame(
        {
            "time": time,
            "103": np.interp(time, log.time, log.wire),
            "104": np.interp(time, log.time, log.ambient),
        }
    )
    return {
        f"{name[:-4]}/meter.csv": stamped(meter),
        f"{name[:-4]}/logger.txt": stamped(
            logger, "%m/%d/%Y %H:%M:%S.%f", ahead_s, sep="\t", decimal=","
        ),
    }


@pytest.mark.slow
def test_two_instruments_give_the_nu_of_one(tmp_path):
    whole = analyse(make_study(tmp_path / "one", only("^100MPa"))).points.query("used")
    logs = {part: data for name in only("^100MPa") for part, data in two_files(name).items()}
    study = analyse(make_study(tmp_path / "two", logs))
    joined = study.points.query("used")
    assert joined.run.tolist() == [name[:-4] for name in whole.run]
    assert joined.nu.to_numpy() == approx(whole.nu.to_numpy(), rel=0.003)
    assert (study.notes.kind == "instruments joined").sum() == 13
    assert "offset" not in study.warnings
    assert "Pickup" not in study.warnings


def test_nothing_is_interpolated_across_a_gap_or_a_change_of_current(tmp_path):
    fast = np.delete(np.arange(-0.5, 40), range(25, 31))
    meter = pd.DataFrame(
        {"time": np.arange(0, 40, 2.0), "101": 1.0, "102": [0.01] * 5 + [0.02] * 15}
    )
    logger = pd.DataFrame({"time": fast, "103": 20 + fast, "104": 20 + fast / 100})
    write_logs(tmp_path, {"a.csv": stamped(meter), "b.csv": stamped(logger)})
    log = open_run(tmp_path, Params())
    wire, ambient = (channel.values for channel in log.channels[2:])
    assert log.time_s[np.isnan(wire)].tolist() == [8, 10, 24, 26, 28, 30]
    assert log.time_s[np.isnan(ambient)].tolist() == [24, 26, 28, 30]
    assert (wire - log.time_s)[np.isfinite(wire)] == approx(20)


@pytest.mark.parametrize("ahead_s", [-40, 25])
def test_a_thermometers_clock_that_seems_offset_is_named(tmp_path, ahead_s):
    warnings = analyse(make_study(tmp_path, two_files(ONE, ahead_s), SET_EMISSIVITY)).warnings
    advised_s = float(re.search(r"clock_offset_s: {logger.txt: (\S+)}", warnings)[1])
    assert advised_s == approx(-ahead_s, abs=6)


def test_a_stated_offset_puts_a_thermometers_clock_right(tmp_path):
    settings = SET_EMISSIVITY + "logs: {clock_offset_s: {Logger.txt: 40}}"
    study = analyse(make_study(tmp_path, two_files(ONE, ahead_s=-40), settings))
    assert "offset" not in study.warnings
    assert study.points.query("hottest").nu.item() == approx(0.16 + 0.81 * 0.53**0.16, rel=0.01)


def test_clocks_that_do_not_overlap_are_named(tmp_path):
    with pytest.raises(
        InputError, match=r"700torr_0deg: the clocks do not overlap: logger.txt runs from 12:59"
    ):
        analyse(make_study(tmp_path, two_files(ONE, 3600), SET_EMISSIVITY))


def three_complete_logs():
    logs = only("^100MPa/700torr").values()
    return {f"100MPa_700torr_0deg/{number}.csv": data for number, data in enumerate(logs)}


def test_a_folder_of_complete_logs_is_repeat_runs(tmp_path):
    study = analyse(make_study(tmp_path, three_complete_logs(), SET_EMISSIVITY))
    assert study.runs.run.tolist() == list(three_complete_logs())


def test_a_folder_of_complete_logs_cannot_be_read_as_one(tmp_path):
    write_logs(tmp_path, three_complete_logs())
    with pytest.raises(InputError, match="name one log in it"):
        open_run(tmp_path / "100MPa_700torr_0deg", Params())


@pytest.mark.parametrize("cell", ["day 2", "day 2/"])
def test_the_run_sheet_may_name_the_folder_of_a_runs_files(tmp_path, cell):
    logs = {f"day 2/{name.rpartition('/')[2]}": data for name, data in two_files(ONE).items()}
    logs["runs.csv"] = f"file,load,angle,pressure_torr\n{cell},100,0,700\n".encode()
    assert analyse(make_study(tmp_path, logs, SET_EMISSIVITY)).runs.run.tolist() == ["day 2"]


def test_a_record_of_something_else_beside_the_logs_is_passed_over(tmp_path):
    door = stamped(pd.DataFrame({"time": range(20), "open": 0}))
    logs = three_complete_logs() | {"100MPa_700torr_0deg/door.txt": door}
    assert "door.txt: passed over" in analyse(make_study(tmp_path, logs, SET_EMISSIVITY)).warnings


def test_a_wrong_channel_is_still_said_of_each_file(tmp_path):
    with pytest.raises(InputError, match=r"meter.csv: no channel 105"):
        analyse(
            make_study(
                tmp_path, two_files(ONE), SET_EMISSIVITY + "channels: {wire_temperature: 105}"
            )
        )


def test_another_gas_is_refused_in_the_file_of_one_instrument(tmp_path):
    logs = two_files(ONE)
    meter = f"{ONE[:-4]}/meter.csv"
    logs[meter] = pd.read_csv(io.BytesIO(logs[meter])).assign(Gas="He").to_csv(index=False).encode()
    with pytest.raises(InputError, match=r"meter.csv, line 2: the column Gas says 'He'"):
        analyse(make_study(tmp_path, logs, SET_EMISSIVITY))
