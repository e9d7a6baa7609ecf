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
from support import ONE, SET_EMISSIVITY, analyse, as_frame, cli, make_study, only

NOON = datetime(2026, 2, 5, 12)


def stamped(frame, form="%Y-%m-%d %H:%M:%S.%f", ahead_s=0, **layout):
    stamps = [f"{NOON + timedelta(seconds=s + ahead_s):{form}}" for s in frame.time]
    return frame.assign(time=stamps).to_csv(index=False, **layout).encode()


def two_files(name, ahead_s=0):
    """The meter as it was; and a faster logger that starts earlier, with another kind of date."""
    log, time = as_frame(name), np.arange(-31.3, as_frame(name).time.max() + 9, 1.7)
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
    print(f"Nu within {np.abs(joined.nu.to_numpy() / whole.nu.to_numpy() - 1).max():.2%}")
    assert joined.nu.to_numpy() == approx(whole.nu.to_numpy(), rel=0.003)
    assert (study.notes.kind == "instruments joined").sum() == 13
    assert "offset" not in study.warnings and "Pickup" not in study.warnings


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
def test_a_clock_that_seems_offset_is_named_and_can_be_put_right(tmp_path, ahead_s):
    said = analyse(make_study(tmp_path, two_files(ONE, ahead_s), SET_EMISSIVITY)).warnings
    assert float(re.search(r"clock_offset_s: {logger.txt: (\S+)}", said)[1]) == approx(
        -ahead_s, abs=6
    )
    study = analyse(
        make_study(
            tmp_path, {}, SET_EMISSIVITY + f"logs: {{clock_offset_s: {{Logger.txt: {-ahead_s}}}}}"
        )
    )
    assert "offset" not in study.warnings
    assert study.points.query("hottest").nu.item() == approx(0.16 + 0.81 * 0.53**0.16, rel=0.01)


def test_clocks_that_do_not_overlap_are_named(tmp_path):
    with pytest.raises(
        InputError, match=r"700torr_0deg: the clocks do not overlap: logger.txt runs from 12:59"
    ):
        analyse(make_study(tmp_path, two_files(ONE, 3600), SET_EMISSIVITY))


def test_a_folder_of_complete_logs_is_repeat_runs_and_the_sheet_may_name_a_folder(tmp_path):
    logs = {
        f"day 1/{number}.csv": data for number, data in enumerate(only("^100MPa/700torr").values())
    }
    logs |= {
        f"day 2/{name.rpartition('/')[2]}": data
        for name, data in two_files("100MPa/5torr_0deg.csv").items()
    }
    logs["runs.csv"] = b"file,load,angle,pressure_torr\nday 1,100,0,700\nday 2/,100,0,5\n"
    logs["day 1/door.txt"] = stamped(pd.DataFrame({"time": range(20), "open": 0}))
    study = analyse(make_study(tmp_path, logs, SET_EMISSIVITY))
    assert study.runs.run.tolist() == ["day 1/0.csv", "day 1/1.csv", "day 1/2.csv", "day 2"]
    assert "door.txt: passed over" in study.warnings
    assert "name one log in it" in cli("read", tmp_path / "data/raw/day 1").stderr


def test_a_wrong_channel_is_still_said_of_each_file(tmp_path):
    with pytest.raises(InputError, match=r"meter.csv: no channel 105"):
        analyse(
            make_study(
                tmp_path, two_files(ONE), SET_EMISSIVITY + "channels: {wire_temperature: 105}"
            )
        )


def test_another_gas_is_refused_in_the_file_of_one_instrument(tmp_path):
    logs, meter = two_files(ONE), f"{ONE[:-4]}/meter.csv"
    logs[meter] = pd.read_csv(io.BytesIO(logs[meter])).assign(Gas="He").to_csv(index=False).encode()
    with pytest.raises(InputError, match=r"meter.csv, line 2: the column Gas says 'He'"):
        analyse(make_study(tmp_path, logs, SET_EMISSIVITY))
