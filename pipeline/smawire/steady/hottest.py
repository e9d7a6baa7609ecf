"""The steps of all the runs, with each run's hottest steady one, which the paper fits."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from smawire.model.findings import Finding
from smawire.model.tables import SAME_CURRENT, Readings, Run, Step, Trace
from smawire.physics.air import ZERO_C
from smawire.settings.params import Params
from smawire.steady.examine import examine

# A log was aborted if its rise is under both of these. A sensor's offset would then swamp it.
_ABORTED_SHARE = 0.25  # of the campaign's usual rise
_ABORTED_K = 20.0
_COMMON_SHARE = 0.75  # a current or voltage is the usual one if more of the runs than this share it
_COPIED_FROM_RUN = ("run", "load_mpa", "angle_deg", "diameter_mm", "simulated", "sha256")


@dataclass(frozen=True)
class UsualRun:
    """How far the runs of a campaign usually go."""

    rise_k: float = 0.0
    # The current, or the voltage, at which most of the hot runs end. NaN if they do not agree.
    current_a: float = np.nan
    voltage_v: float = np.nan


def steady_states(
    runs: list[Run], logs: Iterable[tuple[str, Readings]], params: Params
) -> tuple[list[Step], list[Trace]]:
    """Return every step of every run, steady or not, and a trace for each run, in order of name.

    `logs` gives each run's name and readings. The steps carry their run's conditions, the hottest
    steady step of each run is marked, and polarity 1 is the direction that most steps have.
    """
    run_named = {run.run: run for run in runs}
    params_of_wire = {mm: params.changed("wire", diameter_mm=mm) for mm in params.wire.diameters_mm}
    steps_of: dict[str, list[Step]] = {}
    trace_of: dict[str, Trace] = {}
    for name, readings in logs:
        run = run_named[name]
        wire_params = params_of_wire.get(run.diameter_mm, params)
        steps_of[name], trace_of[name] = examine(readings, run, wire_params)

    usual = usual_run(steps_of.values())
    net_polarity = 0
    for name, steps in steps_of.items():
        net_polarity += run_named[name].polarity * sum(step.polarity for step in steps)
    usual_polarity = -1 if net_polarity < 0 else 1

    all_steps = []
    traces = []
    for name in sorted(steps_of):
        aborted = why_aborted(steps_of[name], usual)
        _label_steps(steps_of[name], run_named[name], aborted, usual_polarity)
        all_steps += steps_of[name]
        trace = trace_of[name]
        trace.run = name
        trace.left_out = aborted or trace.left_out
        traces.append(trace)
    return all_steps, traces


def usual_run(runs: Iterable[list[Step]]) -> UsualRun:
    """Return how far these runs usually go. Each run is given as the list of its steps.

    The usual rise is the upper quartile, so that many aborted runs cannot make theirs look usual.
    """
    hottest_steps = [step for step in map(_hottest, runs) if step]
    if not hottest_steps:
        return UsualRun()
    rise_k = float(np.quantile([_rise_k(step) for step in hottest_steps], 0.75))
    hot_steps = [step for step in hottest_steps if not _is_too_cool(step, rise_k)]
    return UsualRun(
        rise_k,
        current_a=_common_setting([step.current_a for step in hot_steps]),
        voltage_v=_common_setting([step.voltage_v for step in hot_steps]),
    )


def why_aborted(steps: list[Step], usual: UsualRun) -> Finding | None:
    """Return why the run with these steps counts as aborted, or None if it does not.

    An aborted run stayed much cooler than the others, and did not reach a setting of the supply
    that they share. A steady table is never aborted, as someone chose to write its rows down.
    """
    hottest = _hottest(steps)
    if not hottest or hottest.ambient_from == "table" or not _is_too_cool(hottest, usual.rise_k):
        return None
    # With one programme for every pressure, the runs in dense air are simply cooler.
    reached = [hottest.current_a, hottest.voltage_v]
    if np.isclose(reached, [usual.current_a, usual.voltage_v], rtol=SAME_CURRENT).any():
        return None
    shortfall = (
        f"its hottest steady step is {_rise_k(hottest):.1f} K above ambient, where other runs "
        f"reach {usual.rise_k:.0f} K"
    )
    peak = max(steps, key=lambda step: np.nan_to_num(step.wire_k))
    if peak is hottest:
        return Finding("aborted", f"aborted: {shortfall}")
    text = f"aborted or unsteady: {shortfall}; at {peak.wire_k - ZERO_C:.0f} C, {peak.reason}"
    return Finding("aborted_or_unsteady", text)


def _hottest(steps: list[Step]) -> Step | None:
    """Return the hottest steady step, or None if no step is steady."""
    steady = [step for step in steps if step.steady]
    return max(steady, key=lambda step: step.wire_k, default=None)


def _rise_k(step: Step) -> float:
    return step.wire_k - step.ambient_k


def _is_too_cool(step: Step, usual_rise_k: float) -> bool:
    return _rise_k(step) < min(_ABORTED_SHARE * usual_rise_k, _ABORTED_K)


def _common_setting(values: list[float]) -> float:
    """Return the value that at least two, and over three quarters, of these share; else NaN."""
    median = float(np.median(values))
    sharing = np.isclose(values, median, rtol=SAME_CURRENT).sum()
    return median if sharing >= 2 and sharing > _COMMON_SHARE * len(values) else np.nan


def _label_steps(steps: list[Step], run: Run, aborted: Finding | None, usual_polarity: int) -> None:
    """Number a run's steps, copy its conditions into them, and mark the hottest steady one.

    No step of an aborted run is steady. `usual_polarity` is the sign of the logged current in most
    steps of the campaign. Each step's polarity is made relative to that, and not to its run.
    """
    hottest = None if aborted else _hottest(steps)
    for number, step in enumerate(steps, start=1):
        for name in _COPIED_FROM_RUN:
            setattr(step, name, getattr(run, name))
        step.step = number
        step.hottest = step is hottest
        if aborted:
            step.reason = step.reason or aborted
            step.steady = False
        step.polarity *= run.polarity * usual_polarity
        step.pair_pickup_k_a *= run.polarity * usual_polarity
