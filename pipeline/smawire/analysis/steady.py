"""Every step of every run, steady or not, with the reason."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from smawire.analysis.cooling import cooling_constant
from smawire.analysis.sensors import ambient_doubt, ambient_of, thermocouple_fault
from smawire.analysis.steps import CHANGING, OFF, Step, find_steps, middle, noise_of
from smawire.analysis.window import Readings, assess, spikes_in
from smawire.params import Params
from smawire.physics import Array
from smawire.physics.air import VACUUM_PA, ZERO_C
from smawire.store import Record

_NO_AMBIENT = "no ambient: no channel, no ambient_c in the run sheet, no reading before heating"
_ABORTED_SHARE = 0.25  # of the campaign's usual rise; cooler than that, offsets swamp a run
_TRACE_POINTS = 120

_STEP_TYPES = {
    "run": "str",
    "step": "int64",
    **dict.fromkeys(("load_mpa", "angle_deg", "pressure_pa", "start_s", "end_s"), "float64"),
    "readings": "int64",
    **dict.fromkeys(("window_start_s", "window_end_s", "first_line", "last_line"), "float64"),
    **dict.fromkeys(("current_a", "voltage_v", "wire_k", "ambient_k", "span_percent"), "float64"),
    **dict.fromkeys(("se_power_w", "se_wire_k", "se_ambient_k"), "float64"),
    **dict.fromkeys(("warming_k_s", "se_warming_k_s", "resistance_change"), "float64"),
    "ambient_from": "str",
    "reason": "str",
    "simulated": "bool",
}
_TRACE_TYPES = {
    **dict.fromkeys(("run", "left_out", "spikes", "ambient_doubt"), "str"),
    "offset_k": "float64",  # the wire before heating, less the ambient channel
    **dict.fromkeys(("cooling_tau_s", "cooling_wire_k", "cooling_ambient_k"), "float64"),
    **dict.fromkeys(("time_s", "wire_c", "current_a"), "object"),
}


def steady_states(
    runs: pd.DataFrame, logs: Iterable[tuple[str, Readings]], params: Params
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for each step; and a row for each run, with its outcome and a thinned trace."""
    about = {run["run"]: run for run in runs.to_dict("records")}
    steps, traces = [], []
    for name, readings in logs:
        run = about[name]
        found, trace = (_table_rows if run["already_steady"] else examine)(readings, run, params)
        shared = {key: run[key] for key in ("run", "load_mpa", "angle_deg", "simulated")}
        steps += [
            {
                "pressure_pa": run["pressure_pa"],
                "ambient_from": "",
                **shared,
                "step": number,
                **step,
            }
            for number, step in enumerate(found, start=1)
        ]
        traces.append({"run": name, "left_out": "", "spikes": "", "ambient_doubt": "", **trace})
    step_frame = _frame(steps, _STEP_TYPES).sort_values(["run", "step"], ignore_index=True)
    trace_frame = _frame(traces, _TRACE_TYPES).sort_values("run", ignore_index=True)
    return _choose_hottest(step_frame, trace_frame)


def _frame(records: list[Record], types: dict[str, str]) -> pd.DataFrame:
    return pd.DataFrame(records, columns=list(types)).astype(types)


def _table_rows(readings: Readings, _run: Record, _params: Params) -> tuple[list[Record], Record]:
    rows = [
        {
            "readings": 1,
            "first_line": readings["line"][row],
            "last_line": readings["line"][row],
            "current_a": readings["current_a"][row],
            "voltage_v": readings["voltage_v"][row],
            "wire_k": readings["wire_c"][row] + ZERO_C,
            "ambient_k": readings["ambient_c"][row] + ZERO_C,
            "ambient_from": "table",
            "reason": _impossible(readings["wire_c"][row], readings["ambient_c"][row]),
            "pressure_pa": readings["pressure_pa"][row],
        }
        for row in range(len(readings["line"]))
    ]
    empty = np.array([], dtype=float)
    reasons = [row["reason"] for row in rows]
    left_out = f"no usable step: {reasons[-1]}" if all(reasons) else ""
    return rows, {"left_out": left_out, "time_s": empty, "wire_c": empty, "current_a": empty}


def examine(readings: Readings, run: Record, params: Params) -> tuple[list[Record], Record]:
    """One log's steps, and what was learnt about the run as a whole."""
    rule = params.steady
    stretches = find_steps(readings["time_s"], readings["current_a"], rule.current_tolerance)
    spikes = spikes_in(readings["wire_c"], rule.tolerance)
    powered = np.zeros(len(spikes), dtype=bool)
    for step in stretches:
        if step.kind != OFF:
            powered[step.start : step.stop] = True
        elif step.start > 0:  # cooling, which is in no average
            spikes[step.start : step.stop] = False
    for name in ("voltage_v", "current_a"):
        ripple = noise_of(np.log(np.abs(readings[name][powered]) + 1e-12))  # grows with the current
        spikes |= spikes_in(readings[name], max(rule.current_tolerance, 8 * ripple)) & powered
    product = readings["wire_c"] * readings["voltage_v"] * readings["current_a"]
    sound = np.isfinite(product) & ~spikes
    before_c = _before_heating(readings, stretches, sound, rule.readings)
    noise_k = noise_of(np.diff(readings["wire_c"])) / 3**0.5  # second differences ignore a trend
    usable = sound & (readings["voltage_v"] != 0) & (readings["current_a"] != 0)
    steps = []
    for step in stretches:
        if step.kind == OFF or (step.kind == CHANGING and step.stop - step.start < 3):
            continue
        record, window, strays = assess(readings, step, usable, noise_k, params)
        spikes[strays] = True
        if len(window):
            record |= ambient_of(readings, window, before_c, run["ambient_c"])
            record |= _gauge_pressure(readings["pressure_pa"][window], run["pressure_pa"])
        if not run["timed"]:
            record |= {"warming_k_s": np.nan, "se_warming_k_s": np.nan}
        steps.append(record)
    fault = thermocouple_fault(readings, sound, [s for s in steps if not s["reason"]], params)
    for record in steps:
        record["reason"] = fault or record["reason"] or _unusable(record)
    trace = _thinned(readings, stretches) | {"left_out": fault or _why_none(steps, readings)}
    if spikes.any():
        lines = ", ".join(f"{line:.0f}" for line in readings["line"][spikes][:5])
        trace["spikes"] = f"{spikes.sum()} spike(s) left out of the averages (line {lines})"
    known = [record for record in steps if record.get("ambient_from")]
    if known and not fault:
        trace["ambient_doubt"] = ambient_doubt(known, before_c, run["ambient_c"])
        if len(before_c) and known[0]["ambient_from"] == "channel":
            trace["offset_k"] = middle(before_c) + ZERO_C - known[0]["ambient_k"]
        if params.channels.ambient_temperature and known[-1]["ambient_from"] == "wire":
            trace["ambient_doubt"] = "its channel is unusable, so the wire before heating is used"
        if run["timed"] and stretches[-1].kind == OFF:
            rows = stretches[-1].start + sound[stretches[-1].start :].nonzero()[0]
            cooling = readings["time_s"][rows], readings["wire_c"][rows]
            trace |= cooling_constant(*cooling, known[-1]["ambient_k"], params.material)
    return steps, trace


def _before_heating(readings: Readings, stretches: list[Step], sound: Array, count: int) -> Array:
    if not stretches or stretches[0].kind != OFF:
        return np.array([])
    stop = max(stretches[0].stop - 1, 1)  # the last scan may straddle the switch
    return readings["wire_c"][:stop][sound[:stop]][-count:]


def _gauge_pressure(logged: Array, whole_run_pa: float) -> Record:
    """The gauge during the window itself, as a chamber may leak over a run."""
    logged = logged[logged > 0]
    if not len(logged) or whole_run_pa < VACUUM_PA:
        return {}
    return {"pressure_pa": float(np.median(logged))}


def _unusable(step: Record) -> str:
    if not step["ambient_from"]:
        return _NO_AMBIENT
    return _impossible(step["wire_k"] - ZERO_C, step["ambient_k"] - ZERO_C)


def _impossible(wire_c: float, ambient_c: float) -> str:
    if not (-80 <= ambient_c <= 150 and wire_c <= 2000):
        return "the ambient is outside -80 to 150 C, or the wire above 2000 C (check logs.units)"
    return "the wire is no warmer than the ambient" if wire_c <= ambient_c else ""


def _why_none(steps: list[Record], readings: Readings) -> str:
    if not steps:
        unread = not np.isfinite(readings["current_a"]).any()
        return "the current has no reading" if unread else "the current was never held on"
    if all(step["reason"] for step in steps):
        strongest = max(steps, key=lambda step: step.get("current_a", 0))
        return f"no usable step: at its highest current, {strongest['reason']}"
    return ""


def _thinned(readings: Readings, stretches: list[Step]) -> Record:
    count = len(readings["time_s"])
    edges = [row for step in stretches[:40] for row in (step.start, step.stop - 1)]
    even = np.linspace(0, count - 1, min(count, _TRACE_POINTS)).astype(int)
    rows = np.unique(np.append(even, np.array(edges, dtype=int)))
    return {name: readings[name][rows] for name in ("time_s", "wire_c", "current_a")}


def _choose_hottest(steps: pd.DataFrame, traces: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    rise = steps.wire_k - steps.ambient_k
    hottest = steps[steps.reason == ""].groupby("run").wire_k.idxmax()
    # The upper quartile, so that many aborted runs cannot make aborting look usual.
    usual = rise[hottest].quantile(0.75)
    for run, index in hottest[rise[hottest].to_numpy() < _ABORTED_SHARE * usual].items():
        reason = (
            f"its hottest steady step is {rise[index]:.1f} K above ambient, "
            f"where other runs reach {usual:.0f} K"
        )
        if (top := steps.wire_k[steps.run == run].idxmax()) == index:
            reason = f"aborted: {reason}"
        else:
            top_c = steps.wire_k[top] - ZERO_C
            reason = f"aborted or unsteady: {reason}; at {top_c:.0f} C, {steps.reason[top]}"
        steps.loc[(steps.run == run) & (steps.reason == ""), "reason"] = reason
        traces.loc[traces.run == run, "left_out"] = reason
    steps["steady"] = steps.reason == ""
    steps["hottest"] = steps.index.isin(hottest) & steps.steady
    return steps, traces
