"""The report's card for each run: its trace, and what became of each step."""

from dataclasses import dataclass

import numpy as np

from smawire.model.columns import rows_of
from smawire.model.results import Analysis
from smawire.model.tables import Point, Run, Step, Trace
from smawire.output.report import svg
from smawire.phrases import torr_text, wire_name
from smawire.physics.air import ZERO_C


@dataclass(frozen=True)
class Card:
    run: Run
    conditions: str
    rows: list[list[str]]
    hottest: Point | None
    svg: str = ""
    extent: tuple[float, ...] = ()  # seconds, °C and amperes


def run_cards(found: Analysis) -> list[Card]:
    points = {(point.run, point.step): point for point in rows_of(found.points, Point)}
    traces = {trace.run: trace for trace in rows_of(found.traces, Trace)}
    steps: dict[str, list[tuple[Step, Point]]] = {run: [] for run in found.runs.run}
    for step in rows_of(found.steps, Step):
        steps[step.run].append((step, points.get((step.run, step.step)) or _no_point(step)))
    return [_card(run, steps[run.run], traces.get(run.run)) for run in rows_of(found.runs, Run)]


def _no_point(step: Step) -> Point:
    """For a step in vacuum, or one that is not steady."""
    first, last = step.first_line, step.last_line
    return Point(
        wire_k=step.wire_k,
        wire_read_k=step.wire_k,
        first_line=first,
        last_line=last,
        used=step.hottest,
    )


def _card(run: Run, steps: list[tuple[Step, Point]], trace: Trace | None) -> Card:
    rows = [_cells(*both) for both in steps]
    hottest = next((point for step, point in steps if step.hottest), None)
    if not trace or len(trace.time_s) < 2:
        return Card(run, _conditions(run), rows, hottest)
    windows = [(s.window_start_s, s.window_end_s, point.used) for s, point in steps if s.steady]
    picture = svg.trace(trace.time_s, trace.wire_c, trace.current_a, windows)
    extent = trace.time_s[-1], np.fmax.reduce(trace.wire_c), np.fmax.reduce(trace.current_a)
    return Card(run, _conditions(run), rows, hottest, picture, extent)


def _conditions(run: Run) -> str:
    """Those that are known: a run that was left out may lack some."""
    parts = {
        wire_name(run.load_mpa, None): run.load_mpa,
        f"{torr_text(run.pressure_pa)} torr": run.pressure_pa,
        f"{run.angle_deg:g}°": run.angle_deg,
        f"{run.diameter_mm:g} mm": run.diameter_mm,
    }
    return ", ".join(words for words, value in parts.items() if np.isfinite(value))


def _cells(step: Step, point: Point) -> list[str]:
    numbers = (
        f"{step.current_a:.3f}",
        f"{step.wire_k - ZERO_C:.1f}",
        f"{step.first_line:.0f}–{step.last_line:.0f}",
        f"{point.nu:.3f}",
    )
    outcome = str(step.reason or "") or ("used" if point.used else "steady")
    remarks = filter(None, [outcome, *point.flags.split(",")])
    return [*("–" if "nan" in number else number for number in numbers), ", ".join(remarks)]
