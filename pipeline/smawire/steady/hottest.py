"""The steps of all the runs, with each run's hottest steady one, which the paper fits."""

from collections.abc import Iterable

import numpy as np

from smawire.model.findings import Finding
from smawire.model.tables import Readings, Run, Step, Trace
from smawire.physics.air import ZERO_C
from smawire.settings.params import Params
from smawire.steady.examine import examine

# A log was aborted if its rise is under both of these. Then a sensor's offset would swamp it.
_ABORTED_SHARE, _ABORTED_K = 0.25, 20.0  # the share is of the campaign's usual rise
_OF_ITS_RUN = ("run", "load_mpa", "angle_deg", "diameter_mm", "simulated", "sha256")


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
    balance = sum(by_name[n].polarity * s.polarity for n in examined for s in examined[n][0])
    for name, (steps, trace) in examined.items():
        aborted = why_aborted(steps, usual_k)
        trace.run, trace.left_out = name, aborted or trace.left_out
        _label(steps, by_name[name], aborted, usual_polarity=-1 if balance < 0 else 1)
    in_order = [examined[name] for name in sorted(examined)]
    return [step for steps, _ in in_order for step in steps], [trace for _, trace in in_order]


def usual_rise_k(runs: Iterable[list[Step]]) -> float:
    """The upper quartile, so that many aborted runs cannot make aborting look usual."""
    rises = [top.wire_k - top.ambient_k for steps in runs if (top := _hottest(steps))]
    return float(np.quantile(rises, 0.75)) if rises else 0.0


def _hottest(steps: list[Step]) -> Step | None:
    return max((step for step in steps if step.steady), key=lambda s: s.wire_k, default=None)


def why_aborted(steps: list[Step], usual_k: float) -> Finding | None:
    """Never for a table, whose rows someone chose to write down."""
    hottest = _hottest(steps)
    if not hottest or hottest.ambient_from == "table":
        return None
    if (rise_k := hottest.wire_k - hottest.ambient_k) >= min(_ABORTED_SHARE * usual_k, _ABORTED_K):
        return None
    short = (
        f"its hottest steady step is {rise_k:.1f} K above ambient, where other runs reach "
        f"{usual_k:.0f} K"
    )
    top = max(steps, key=lambda step: np.nan_to_num(step.wire_k))
    if top is hottest:
        return Finding("aborted", f"aborted: {short}")
    text = f"aborted or unsteady: {short}; at {top.wire_k - ZERO_C:.0f} C, {top.reason}"
    return Finding("aborted_or_unsteady", text)


def _label(steps: list[Step], run: Run, aborted: Finding | None, usual_polarity: int) -> None:
    hottest = None if aborted else _hottest(steps)
    for number, step in enumerate(steps, start=1):
        vars(step).update({name: getattr(run, name) for name in _OF_ITS_RUN})
        step.step, step.hottest = number, step is hottest
        step.reason, step.steady = step.reason or aborted, step.steady and not aborted
        step.polarity *= run.polarity * usual_polarity
        step.pair_pickup_k_a *= run.polarity * usual_polarity
