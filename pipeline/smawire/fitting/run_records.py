"""The record of each run that is stored with the laws."""

from collections import defaultdict
from hashlib import sha256

import pandas as pd

from smawire.model.run_record import RunRecord

_DIGITS = 16  # of a checksum
_READINGS = ["run", "voltage_v", "current_a", "wire_k", "ambient_k"]
_OWN_EMISSIVITY = "emissivity at"  # how the budget's name for that source begins


def run_records(
    runs: pd.DataFrame, steps: pd.DataFrame, points: pd.DataFrame, budget: pd.DataFrame
) -> tuple[RunRecord, ...]:
    readings: dict[str, str] = defaultdict(str)
    for run, *numbers in steps.loc[steps.steady, _READINGS].itertuples(index=False):
        readings[run] += "".join(f"{number:.7g} " for number in numbers)
    own = budget[budget.source.astype(str).str.startswith(_OWN_EMISSIVITY)]
    hottest = points.assign(emissivity_shift=own.groupby("point").nu.sum())[points.hottest]
    columns = ["diameter_mm", "ra", "nu", "u_nu", "emissivity_shift", "used"]
    point_of = dict(zip(hottest.run, hottest[columns].to_dict("records"), strict=True))
    return tuple(
        RunRecord(
            run=run["run"],
            file_checksum=run["sha256"][:_DIGITS],
            readings_checksum=_checksum(readings[run["run"]] or run["run"] + run["sha256"]),
            load_mpa=run["load_mpa"],
            angle_deg=run["angle_deg"],
            pressure_pa=run["pressure_pa"],
            **point_of.get(run["run"], {}),
        )
        for run in runs.to_dict("records")
    )


def _checksum(text: str) -> str:
    return sha256(text.encode(errors="replace")).hexdigest()[:_DIGITS]
