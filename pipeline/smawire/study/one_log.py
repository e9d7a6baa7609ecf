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
from smawire.physics import Array
from smawire.physics.air import ZERO_C
from smawire.readers.read import Log
from smawire.settings.params import Params
from smawire.steady.examine import examine
from smawire.steady.hottest import UsualRun, usual_run, why_aborted
from smawire.steady.resistance import Thermometer, by_resistance

_SIMULATED = "simulated log"


def plot_log(
    log: Log, path: Path, root: Path | None, params: Params, to: Path | None
) -> Iterator[str]:
    """Plot the log that was read from `path`, and yield the lines to print about it.

    `root` is the log's study, if it has one. `to` is the plot's file, if the user chose one.
    """
    target = _plot_file(path, root, to)
    try:
        readings = rig_readings(log, params, optional={"ambient_temperature", "pressure"})
    except InputError as error:
        # The joined files of several instruments are worth a look before their channels are named.
        if not (log.joined and isinstance(error, ChannelsAbsent)):
            raise InputError(*(f"{path}: {problem}" for problem in error.problems)) from None
        columns = {channel.header: channel.values for channel in log.channels}
        label = _SIMULATED if log.simulated else ""
        plot_channels(target, path.name, label, log.time_s, columns)
        yield f"warning: no steps are marked until params.yaml names the channels: {error}"
    else:
        yield from _plot_steps(log, readings, path, root, params, target)
    yield f"The plot is in {target}."


def _plot_steps(
    log: Log, readings: Readings, path: Path, root: Path | None, params: Params, target: Path
) -> Iterator[str]:
    """Plot the temperature and the current into `target`; yield a line for each step or warning."""
    from_sheet = sheet_conditions(root / RAW, path) if root else Conditions()
    ambient_c = np.nan if from_sheet.ambient_c is None else from_sheet.ambient_c
    run = Run(timed=log.timed, ambient_c=ambient_c)
    steps, trace = examine(readings, run, params)
    for number, step in enumerate(steps, start=1):
        yield _step_line(number, step)

    why_left_out = "the run sheet excludes it" if from_sheet.exclude else trace.left_out
    if root and not why_left_out and path.absolute().is_relative_to((root / RAW).absolute()):
        why_left_out = why_aborted(steps, _usual_run(root, params))

    labels = [_SIMULATED] if log.simulated else []
    if why_left_out:
        labels.append(f"left out: {why_left_out}")
        yield f"warning: left out: {why_left_out}"
    for warning in (trace.spikes, trace.ambient_doubt, trace.remark):
        if warning:
            yield f"warning: {warning}"

    readings = unsigned(readings)
    wire_c = _wire_temperature_c(readings, run, params)
    label = "; ".join(labels)
    plot_history(target, path.name, label, readings.time_s, wire_c, readings.current_a, steps)


def _wire_temperature_c(readings: Readings, run: Run, params: Params) -> Array:
    """Return the wire's temperature at each scan, from its resistance if the study measures so."""
    if params.by_resistance:
        thermometer = by_resistance(readings, run, params)
        if isinstance(thermometer, Thermometer):
            return thermometer.readings.wire_c
    return readings.wire_c


def _usual_run(root: Path, params: Params) -> UsualRun:
    """Return what a usual run of the study is like. A run counts as aborted only beside that."""
    steps_of_each_run = []

    def keep_steps(run: Run, readings: Readings) -> None:
        steps, _ = examine(readings, run, params)
        steps_of_each_run.append(steps)

    with suppress(InputError):  # `smawire run` lists the faults of the other logs
        ingest(root / RAW, params, keep_steps)
    return usual_run(steps_of_each_run)


def _plot_file(log: Path, root: Path | None, chosen: Path | None) -> Path:
    """Return the path for the plot: the chosen one, or the log's name. It is never in data/raw."""
    stem = log.absolute().name if log.is_dir() else log.stem
    target = chosen or Path(f"{stem}.png")
    if root is None or not target.resolve().is_relative_to((root / RAW).resolve()):
        return target
    if chosen:
        raise InputError(f"{chosen}: smawire never writes into {RAW}")
    return root / target.name


def _step_line(number: int, step: Step) -> str:
    """Return a line with the step's means, if it has any, and whether it is steady."""
    outcome = step.reason or "steady"
    if not step.wire_k > 0:  # NaN: no readings were averaged
        return f"step {number}: {outcome}"
    means = f"{step.current_a:.3f} A, {step.wire_k - ZERO_C:.1f} C"
    lines = step.averaged_lines or f"{step.first_line:.0f}-{step.last_line:.0f}"
    return f"step {number}: {means}, lines {lines}: {outcome}"
