"""The report's card for each run: its trace, and what became of each step."""

from dataclasses import dataclass
from math import isfinite
from typing import NamedTuple

import numpy as np

from smawire.model.columns import rows_of
from smawire.model.fits import FROM_SETTING, Fits
from smawire.model.results import Analysis
from smawire.model.tables import Point, Run, Step, Trace
from smawire.output.report.trace import Window, trace_picture
from smawire.phrases import load_name, torr_text
from smawire.physics.air import ZERO_C


class StepRow(NamedTuple):
    """The cells of one step in a card's table."""

    current_a: str
    wire_c: str  # as it was read
    lines: str
    nu: str
    outcome: str


@dataclass(frozen=True)
class Card:
    """All that the report shows of one run."""

    run: Run
    conditions: str
    rows: list[StepRow]
    hottest: str  # a line on the hottest steady step; empty if there is none
    picture: str  # an SVG; empty if the run has no readings against time
    extent: str  # a line on how far the picture's axes reach


def run_cards(analysis: Analysis) -> list[Card]:
    """Return a card for each run of the study, also for those that were left out."""
    points = {(point.run, point.step): point for point in rows_of(analysis.points, Point)}
    traces = {trace.run: trace for trace in rows_of(analysis.traces, Trace)}
    steps_by_run: dict[str, list[tuple[Step, Point]]] = {run: [] for run in analysis.runs.run}
    for step in rows_of(analysis.steps, Step):
        point = points.get((step.run, step.step)) or _point_without_nu(step, analysis.fits)
        steps_by_run[step.run].append((step, point))

    nu_label = nu_label_of(analysis)
    runs = rows_of(analysis.runs, Run)
    return [_card(run, steps_by_run[run.run], traces.get(run.run), nu_label) for run in runs]


def nu_label_of(analysis: Analysis) -> str:
    """Return "corrected" if any correction was made to the study's Nu, and else "uncorrected"."""
    return "corrected" if analysis.fits.method.corrected_for else "uncorrected"


def _point_without_nu(step: Step, fits: Fits) -> Point:
    """Return a stand-in for the point of a step that has none: in vacuum, or not steady.

    The hottest step of a vacuum run is marked as used, unless a setting gives its emissivity.
    """
    wires = [wire for load in fits.loads if load.load_mpa == step.load_mpa for wire in load.wires]
    is_set = any(
        wire.diameter_mm == step.diameter_mm and wire.source == FROM_SETTING for wire in wires
    )
    return Point(wire_k=step.wire_k, wire_read_k=step.wire_k, used=step.hottest and not is_set)


def _card(run: Run, steps: list[tuple[Step, Point]], trace: Trace | None, nu_label: str) -> Card:
    """Return the card of one run, from each of its steps together with that step's point."""
    hottest = ""
    windows = []
    for step, point in steps:
        if step.hottest:
            hottest = _about_the_hottest(step, point, nu_label)
        if step.steady:
            windows.append(Window(step.window_start_s, step.window_end_s, point.used))

    picture = ""
    extent = ""
    if trace and len(trace.time_s) >= 2:
        picture = trace_picture(trace.time_s, trace.wire_c, trace.current_a, windows)
        highest_c = np.fmax.reduce(trace.wire_c)  # this skips NaN
        highest_a = np.fmax.reduce(trace.current_a)
        extent = (
            f"{trace.time_s[-1]:.0f} s; as read, up to {highest_c:.1f} °C and {highest_a:.3f} A"
        )

    rows = [_step_row(step, point) for step, point in steps]
    return Card(run, _conditions(run), rows, hottest, picture, extent)


def _conditions(run: Run) -> str:
    """Return the run's conditions as text. A run that was left out may lack some of them."""
    known = []
    if isfinite(run.load_mpa):
        known.append(load_name(run.load_mpa))
    if isfinite(run.pressure_pa):
        known.append(f"{torr_text(run.pressure_pa)} torr")
    if isfinite(run.angle_deg):
        known.append(f"{run.angle_deg:g}°")
    if isfinite(run.diameter_mm):
        known.append(f"{run.diameter_mm:g} mm")
    return ", ".join(known)


def _lines(step: Step) -> str:
    """Return the lines of the log that were averaged, such as "137–146", or a dash if none was."""
    if step.averaged_lines:
        return step.averaged_lines.replace("-", "–")
    if isfinite(step.first_line):  # the steps of earlier releases have only the first and the last
        return f"{step.first_line:.0f}–{step.last_line:.0f}"
    return "–"


def _about_the_hottest(step: Step, point: Point, nu_label: str) -> str:
    """Return a line with the step's lines in the log, its temperature, its Nu and its flags."""
    line = f"Lines {_lines(step)}: {point.wire_read_k - ZERO_C:.1f} °C as read"
    if point.wire_k != point.wire_read_k:
        line += f", {point.wire_k - ZERO_C:.1f} °C corrected"
    if isfinite(point.nu):
        line += f"; Nu {point.nu:.4f} {nu_label}"
    if point.flags:
        line += f" ({point.flags.replace(',', ', ')})"
    return line


def _step_row(step: Step, point: Point) -> StepRow:
    """Return the cells of one step. A dash stands for a number that is not known."""
    if step.reason:
        outcome = step.reason.text
    elif point.used:
        outcome = "used"
    else:
        outcome = "steady"
    if point.flags:
        outcome += ", " + point.flags.replace(",", ", ")
    return StepRow(
        current_a=f"{step.current_a:.3f}" if isfinite(step.current_a) else "–",
        wire_c=f"{step.wire_k - ZERO_C:.1f}" if isfinite(step.wire_k) else "–",
        lines=_lines(step),
        nu=f"{point.nu:.3f}" if isfinite(point.nu) else "–",
        outcome=outcome,
    )
