"""The report's card for each run: its trace, and what became of each step."""

import numpy as np
import pandas as pd

from smawire.output import svg
from smawire.physics.air import ZERO_C
from smawire.store import Record

_STEP_COLUMNS = (
    *("run", "step", "current_a", "wire_k", "first_line", "last_line"),
    *("window_start_s", "window_end_s", "reason", "hottest"),
)


def run_cards(
    runs: pd.DataFrame,
    steps: pd.DataFrame,
    traces: pd.DataFrame,
    points: pd.DataFrame,
    left_out: Record,
) -> list[Record]:
    steps_of = _steps_by_run(steps, points)
    trace_of = {trace["run"]: trace for trace in traces.to_dict("records")}
    return [
        run
        | {"left_out": left_out.get(run["run"], "")}
        | _card(steps_of.get(run["run"], []), trace_of.get(run["run"]))
        for run in runs.to_dict("records")
    ]


def _steps_by_run(steps: pd.DataFrame, points: pd.DataFrame) -> dict[str, list[Record]]:
    reduced = points[["run", "step", "nu", "used", "flags"]].to_dict("records")
    point_of = {(point["run"], point["step"]): point for point in reduced}
    by_run: dict[str, list[Record]] = {}
    for step in steps[list(_STEP_COLUMNS)].to_dict("records"):
        no_point = {"nu": np.nan, "used": step["hottest"], "flags": ""}  # in vacuum, or not steady
        point = point_of.get((step["run"], step["step"]), no_point)
        by_run.setdefault(step["run"], []).append(step | point)
    return by_run


def _card(steps: list[Record], trace: Record | None) -> Record:
    card: Record = {
        "rows": [_step_cells(step) for step in steps],
        "hottest": next((step for step in steps if step["hottest"]), None),
        "svg": "",
    }
    if trace and len(trace["time_s"]) > 1:
        time_s, wire_c, current_a = trace["time_s"], trace["wire_c"], trace["current_a"]
        steady = [step for step in steps if not step["reason"]]
        windows = [(s["window_start_s"], s["window_end_s"], s["used"]) for s in steady]
        card["svg"] = svg.trace(time_s, wire_c, current_a, windows)
        card["extent"] = time_s[-1], np.fmax.reduce(wire_c), np.fmax.reduce(current_a)
    return card


def _step_cells(step: Record) -> list[str]:
    numbers = (
        f"{step['current_a']:.3f}",
        f"{step['wire_k'] - ZERO_C:.1f}",
        f"{step['first_line']:.0f}–{step['last_line']:.0f}",
        f"{step['nu']:.3f}",
    )
    outcome = step["reason"] or ("used" if step["used"] else "steady")
    remarks = filter(None, [outcome, *step["flags"].split(",")])
    return [*("–" if "nan" in number else number for number in numbers), ", ".join(remarks)]
