"""Short cycles of the current before a longer hold. They train the wire, and measure nothing."""

from itertools import pairwise

import numpy as np

from smawire.model.tables import SAME_CURRENT, Readings, Step

_LEAST_CYCLES = 3
_HOLD_PER_CYCLE = 1.5  # the hold lasts more than this many times as long as a cycle
_ANOTHER_CURRENT = 0.15  # at a set voltage, the transformation moves the current by less than this


def training_cycles(steps: list[Step], readings: Readings, least_readings: int) -> list[Step]:
    """Return the steps that are training cycles, if there are any.

    These are three or more short steps at one current, before the longest steady step, with the
    current falling between them. The steps of a sweep that is repeated are not cycles. `steps`
    are in order of time, and one with under `least_readings` may be only a turn of the knob.
    """
    steady = [step for step in steps if not step.reason]
    if not steady:
        return []
    hold = max(steady, key=lambda step: step.readings)
    short_steps = [
        step
        for step in steps
        if step.end_s < hold.start_s and _HOLD_PER_CYCLE * step.readings < hold.readings
    ]
    if len(short_steps) < _LEAST_CYCLES:
        return []
    sweep_starts_s = _starts_of_sweep_steps(steps, readings, least_readings)
    short_steps = [
        step
        for step in short_steps
        if step.start_s not in sweep_starts_s and _is_peak(step, readings)
    ]
    currents_a = np.array([step.current_a for step in short_steps])
    cycles = []
    for step in short_steps:
        at_its_current = np.abs(currents_a / step.current_a - 1) < SAME_CURRENT
        if at_its_current.sum() >= _LEAST_CYCLES:
            cycles.append(step)
    # A climb in fine steps also has several at about one current, but never falls between them.
    before_hold_a = readings.current_a[readings.time_s < hold.start_s]
    is_on = before_hold_a > np.nanmax(currents_a, initial=0) / 2
    falls = (is_on[:-1] & ~is_on[1:]).sum()
    return cycles if falls >= _LEAST_CYCLES - 1 else []


def _is_peak(step: Step, readings: Readings) -> bool:
    """Return whether the scans just before and after a step have no clearly higher current."""
    first, last = np.searchsorted(readings.time_s, [step.start_s, step.end_s])
    around_a = readings.current_a[[max(first - 1, 0), last + 1]]
    return not (around_a > (1 + _ANOTHER_CURRENT) * step.current_a).any()


def _starts_of_sweep_steps(
    steps: list[Step], readings: Readings, least_readings: int
) -> set[float]:
    """Return the start times of the steps that belong to a sweep, and so are not cycles.

    Such a step has a neighbour at another current, and the current does not fall below half of
    the step's own on the way to that neighbour.
    """
    starts_s = set()
    full_steps = [step for step in steps if step.readings >= least_readings]
    for earlier, later in pairwise(full_steps):
        if abs(later.current_a / earlier.current_a - 1) < _ANOTHER_CURRENT:
            continue
        first, last = np.searchsorted(readings.time_s, [earlier.end_s, later.start_s])
        lowest_a = np.nanmin(readings.current_a[first : last + 1], initial=np.inf)
        starts_s |= {step.start_s for step in (earlier, later) if lowest_a > step.current_a / 2}
    return starts_s
