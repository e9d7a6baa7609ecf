"""The steps of all the runs, with each run's hottest steady one, which the paper fits."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from smawire.model.findings import Finding
from smawire.model.tables import Readings, Run, Step, Trace
from smawire.physics.air import ZERO_C
from smawire.settings.params import Params
from smawire.steady.examine import examine

_ABORTED_SHARE = 0.25  # of the campaign's usual rise; cooler than that, offsets swamp a run


def steady_states(
    runs: list[Run], logs: Iterable[tuple[str, Readings]], params: Params
) -> tuple[list[Step], list[Trace]]:
    by_name = {run.run: run for run in runs}
    of_wire = {mm: params.changed("wire", diameter_mm=mm) for mm in params.wire.diameters_mm}
    examined = {
        name: examine(readings, by_name[name], of_wire.get(by_name[name].diameter_mm, params))
        for name, readings in logs
    }
    usual_k = usual_rise_k(steps for steps, _ in examined.values())
    usual_polarity = -1 if sum(run.polarity for run in runs if not run.left_out) < 0 else 1
    every_step, traces = [], []
    for name, (steps, trace) in sorted(examined.items()):
        aborted = why_aborted(steps, usual_k)
        run = replace(by_name[name], polarity=by_name[name].polarity * usual_polarity)
        every_step += _labelled(steps, run, aborted)
        traces.append(replace(trace, run=name, left_out=aborted or trace.left_out))
    return every_step, traces


def usual_rise_k(runs: Iterable[list[Step]]) -> float:
    """The upper quartile, so that many aborted runs cannot make aborting look usual."""
    rises = [_rise(top) for steps in runs if (top := _hottest(steps))]
    return float(np.quantile(rises, 0.75)) if rises else 0.0


def _rise(step: Step) -> float:
    return step.wire_k - step.ambient_k


def _hottest(steps: list[Step]) -> Step | None:
    return max((step for step in steps if step.steady), key=lambda s: s.wire_k, default=None)


def why_aborted(steps: list[Step], usual_k: float) -> Finding | None:
    hottest = _hottest(steps)
    if not hottest or _rise(hottest) >= _ABORTED_SHARE * usual_k:
        return None
    top = max(steps, key=lambda step: np.nan_to_num(step.wire_k))
    short = Finding("small_rise", rise=_rise(hottest), usual=usual_k)
    if top is hottest:
        return Finding("aborted", short=short)
    return Finding("aborted_or_unsteady", short=short, celsius=top.wire_k - ZERO_C, why=top.reason)


def _labelled(steps: list[Step], run: Run, aborted: Finding | None) -> list[Step]:
    hottest = None if aborted else _hottest(steps)
    return [
        replace(
            step,
            run=run.run,
            step=number,
            load_mpa=run.load_mpa,
            angle_deg=run.angle_deg,
            diameter_mm=run.diameter_mm,
            simulated=run.simulated,
            polarity=run.polarity,
            sha256=run.sha256,
            reason=step.reason or aborted,
            steady=step.steady and not aborted,
            hottest=step is hottest,
        )
        for number, step in enumerate(steps, start=1)
    ]
