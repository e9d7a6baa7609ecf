"""`smawire read --plot`: one log's steps, as the pipeline would find them."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from smawire.campaign.channels import ChannelsAbsent, rig_readings, unsigned
from smawire.campaign.conditions import Conditions
from smawire.campaign.ingest import ingest, sheet_conditions
from smawire.errors import InputError
from smawire.model.paths import RAW
from smawire.model.tables import Readings, Run, Step
from smawire.output.figures.plots import plot_channels, plot_history
from smawire.physics.air import ZERO_C
from smawire.readers.read import Log
from smawire.settings.params import Params
from smawire.steady.examine import examine
from smawire.steady.hottest import UsualRun, usual_run, why_aborted
from smawire.steady.resistance import Thermometer, by_resistance


def plot_log(
    log: Log, path: Path, root: Path | None, params: Params, to: Path | None
) -> Iterator[str]:
    """Draw the plot, and give the lines that explain it."""
    target = _target(path, root, to)
    try:
        readings = rig_readings(log, params, optional={"ambient_temperature", "pressure"})
    except InputError as error:
        if not (log.joined and isinstance(error, ChannelsAbsent)):
            raise InputError(*(f"{path}: {problem}" for problem in error.problems)) from None
        columns = {channel.header: channel.values for channel in log.channels}
        plot_channels(target, path.name, "simulated log" * log.simulated, log.time_s, columns)
        yield f"warning: no steps are marked until params.yaml names the channels: {error}"
    else:
        yield from _plot_steps(log, readings, path, root, params, target)
    yield f"The plot is in {target}."


def _plot_steps(
    log: Log, readings: Readings, path: Path, root: Path | None, params: Params, target: Path
) -> Iterator[str]:
    given = (root and sheet_conditions(root / RAW, path)) or Conditions()
    ambient_c = np.nan if given.ambient_c is None else given.ambient_c
    run = Run(timed=log.timed, ambient_c=ambient_c)
    steps, trace = examine(readings, run, params)
    yield from map(_step_line, range(1, len(steps) + 1), steps)
    why = "the run sheet excludes it" if given.exclude else trace.left_out
    if root and not why and path.absolute().is_relative_to((root / RAW).absolute()):
        why = why_aborted(steps, _usual_run(root, params))
    left_out = f"left out: {why}" if why else ""
    yield from map(
        "warning: {}".format,
        filter(None, [left_out, trace.spikes, trace.ambient_doubt, trace.remark]),
    )
    remark = "; ".join(filter(None, ["simulated log" * log.simulated, left_out]))
    readings = unsigned(readings)
    found = params.by_resistance and by_resistance(readings, run, params)
    wire_c = (found.readings if isinstance(found, Thermometer) else readings).wire_c
    plot_history(target, path.name, remark, readings.time_s, wire_c, readings.current_a, steps)


def _usual_run(root: Path, params: Params) -> UsualRun:
    """A run counts as aborted only beside the others, so they are all examined."""
    runs = []

    def keep(run: Run, readings: Readings) -> None:
        runs.append(examine(readings, run, params)[0])

    with suppress(InputError):  # the faults of other logs are for `smawire run` to list
        ingest(root / RAW, params, keep)
    return usual_run(runs)


def _target(log: Path, root: Path | None, to: Path | None) -> Path:
    target = to or Path(f"{log.absolute().name if log.is_dir() else log.stem}.png")
    if not (root and target.resolve().is_relative_to((root / RAW).resolve())):
        return target
    if to:
        raise InputError(f"{to}: smawire never writes into {RAW}")
    return root / target.name


def _step_line(number: int, step: Step) -> str:
    where = f"{step.current_a:.3f} A, {step.wire_k - ZERO_C:.1f} C, "
    where += f"lines {step.first_line:.0f}-{step.last_line:.0f}: "
    return f"step {number}: {where if step.wire_k > 0 else ''}{step.reason or 'steady'}"
