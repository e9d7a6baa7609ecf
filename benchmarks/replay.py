"""Replay every log of a study row by row, as `smawire watch` would see it, and count its errors.

python benchmarks/replay.py STUDY

A step's final temperature is taken from its last readings, so the steps must have been held
until they settled. The hottest step is judged once the wire is past `--past-c`.
"""

import argparse
from collections import Counter
from dataclasses import fields
from pathlib import Path

import numpy as np

from smawire.bench.status import status_of
from smawire.campaign.channels import rig_readings, unsigned
from smawire.model.tables import Readings
from smawire.readers.read import open_log
from smawire.settings.params_file import load_params
from smawire.steady.current_steps import HELD, find_stretches

TOO_EARLY_K, NEAR_K, FINAL_K = 0.3, 5.0, 1.0


def replay(log, params, past_c):
    whole = unsigned(rig_readings(open_log(log, params.logs), params, set()))
    stretches = find_stretches(whole.time_s, whole.current_a, params.steady.current_tolerance)
    steps, counts = [step for step in stretches if step.kind == HELD], Counter()
    for step in steps:
        final_c = np.nanmean(whole.wire_c[step.start : step.stop][-params.steady.readings :])
        for row in range(step.start, step.stop):
            so_far = Readings(*(getattr(whole, own.name)[: row + 1] for own in fields(whole)))
            status, off_k = status_of(so_far, params), abs(whole.wire_c[row] - final_c)
            is_near = step is steps[-1] and off_k < NEAR_K and whole.wire_c[row] > past_c
            counts["rows with a current"] += 1
            counts["settled"] += status.settled
            counts["settled, but over 0.3 K off"] += status.settled and off_k > TOO_EARLY_K
            counts["past the transformation, within 5 K"] += is_near
            counts["there, final_c over 1 K off"] += is_near and not (
                abs(status.final_c - final_c) <= FINAL_K
            )
    counts.update({"runs": 1, "runs that end settled": status.settled})
    return counts


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", type=Path)
    parser.add_argument("--past-c", type=float, default=90)
    asked, total = parser.parse_args(), Counter()
    for path in sorted(asked.study.glob("data/raw/**/*.csv")):
        total.update(replay(path, load_params(asked.study / "params.yaml"), asked.past_c))
    for name, count in total.items():
        print(f"{count:>8}  {name}")
