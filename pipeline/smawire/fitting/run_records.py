"""The record of each run that is stored with the laws."""

from hashlib import sha256

import pandas as pd

from smawire.model.run_record import MOUNTING_SHIFTS, RunRecord

_CHECKSUM_DIGITS = 16
_READINGS = ["voltage_v", "current_a", "wire_k", "ambient_k"]
_OF_THE_POINT = ["diameter_mm", "ra", "nu", "u_nu", "emissivity_shift", *MOUNTING_SHIFTS, "used"]
_EMISSIVITY_OF_ONE_LOAD = "emissivity at"  # how the budget's name for such a source begins


def run_records(
    runs: pd.DataFrame, steps: pd.DataFrame, points: pd.DataFrame, budget: pd.DataFrame
) -> tuple[RunRecord, ...]:
    """Return a record of each run, with its hottest point in air if it has one.

    The four frames are the tables of those names. The errors of the mounting are recorded if
    `points` has passed through `with_mounting_shifts`, and are NaN otherwise.
    """
    readings = _steady_readings(steps)
    hottest_steps = steps[steps.steady & steps.hottest]
    ambient_k = dict(zip(hottest_steps.run, hottest_steps.ambient_k, strict=True))

    emissivity_rows = budget[budget.source.astype(str).str.startswith(_EMISSIVITY_OF_ONE_LOAD)]
    points = points.assign(emissivity_shift=emissivity_rows.groupby("point").nu.sum())
    hottest = points[points.hottest]
    point_values = hottest.reindex(columns=_OF_THE_POINT).to_dict("records")
    point_of_run = dict(zip(hottest.run, point_values, strict=True))

    records = []
    for run in runs.to_dict("records"):
        name = run["run"]
        records.append(
            RunRecord(
                run=name,
                file_checksum=run["sha256"][:_CHECKSUM_DIGITS],
                # A run with no steady step gets a checksum that no other run has.
                readings_checksum=_checksum(readings.get(name, name + run["sha256"])),
                load_mpa=run["load_mpa"],
                angle_deg=run["angle_deg"],
                pressure_pa=run["pressure_pa"],
                ambient_k=ambient_k.get(name, float("nan")),
                **point_of_run.get(name, {}),
            )
        )
    return tuple(records)


def _steady_readings(steps: pd.DataFrame) -> dict[str, str]:
    """Return the mean readings of each run's steady steps as one text, to seven digits."""
    readings: dict[str, str] = {}
    for run, *numbers in steps.loc[steps.steady, ["run", *_READINGS]].itertuples(index=False):
        readings[run] = readings.get(run, "") + "".join(f"{number:.7g} " for number in numbers)
    return readings


def _checksum(text: str) -> str:
    return sha256(text.encode(errors="replace")).hexdigest()[:_CHECKSUM_DIGITS]
