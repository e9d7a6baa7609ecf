"""Replay every log of a study row by row, as `smawire watch` would see it, and count its errors.

    python benchmarks/replay.py STUDY

A step's final temperature is taken from its last readings, so the steps must have been held until
they settled. The forecast of the hottest step is judged once the wire is hotter than `--past-c`.
"""

import argparse
from collections import Counter
from dataclasses import fields
from pathlib import Path

import numpy as np

from smawire.bench.last_step import status_of
from smawire.campaign.channels import rig_readings, unsigned
from smawire.model.tables import Readings
from smawire.readers.read import open_log
from smawire.settings.params_file import load_params
from smawire.steady.current_steps import HELD, find_stretches

TOO_EARLY_K = 0.3  # "settled" is wrong if the wire is farther than this from its final temperature
NEAR_K = 5.0  # a forecast is judged when the wire is this near to its final temperature
FORECAST_K = 1.0  # a forecast is wrong if it misses by more than this


def replay(log, params, past_c):
    """Return the counts for one log, by the words under which they are printed."""
    readings = unsigned(rig_readings(open_log(log, params.logs), params, set()))
    stretches = find_stretches(readings.time_s, readings.current_a, params.steady.current_tolerance)
    steps = [stretch for stretch in stretches if stretch.kind == HELD]
    counts = Counter()
    is_settled = False
    for step in steps:
        final_c = np.nanmean(readings.wire_c[step.start : step.stop][-params.steady.readings :])
        for row in range(step.start, step.stop):
            status = status_of(readings_up_to(row, readings), params)
            is_settled = status.settled
            wire_c = readings.wire_c[row]
            remaining_k = abs(wire_c - final_c)
            counts["rows with a current"] += 1
            if is_settled:
                counts["settled"] += 1
                counts[f"settled, but over {TOO_EARLY_K:g} K off"] += int(remaining_k > TOO_EARLY_K)
            if step is steps[-1] and remaining_k < NEAR_K and wire_c > past_c:
                is_right = abs(status.final_c - final_c) <= FORECAST_K  # false with no forecast
                counts[f"past the transformation, within {NEAR_K:g} K"] += 1
                counts[f"there, final_c over {FORECAST_K:g} K off"] += int(not is_right)
    counts["runs"] += 1
    counts["runs that end settled"] += int(is_settled)
    return counts


def readings_up_to(row, readings):
    """Return the readings as they stood when this row had just been written."""
    columns = {column.name: getattr(readings, column.name) for column in fields(readings)}
    return Readings(**{name: values[: row + 1] for name, values in columns.items()})


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", type=Path)
    parser.add_argument("--past-c", type=float, default=90)
    arguments = parser.parse_args()
    params = load_params(arguments.study / "params.yaml")
    totals = Counter()
    for log in sorted(arguments.study.glob("data/raw/**/*.csv")):
        totals.update(replay(log, params, arguments.past_c))
    for name, count in totals.items():
        print(f"{count:>8}  {name}")


if __name__ == "__main__":
    main()
