"""Plots against time: one log with its steps, and a predicted transient."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from smawire.model.tables import Step
from smawire.output import palette
from smawire.output.figures import layout, style
from smawire.physics import Array

_WIDTH_MM = 200
_ASPECT = 0.36  # the height of the axes over their width
_DPI = 150
_MOST_CHANNELS = 6
_MOST_STEPS = 200
_NUMBER_WIDTH = 0.035  # the room that a step's number needs, as a share of the whole time
_STEADY_WINDOW: style.Look = {"facecolor": palette.GREEN, "edgecolor": palette.GREEN, "alpha": 0.35}
_UNUSABLE_WINDOW: style.Look = {
    "facecolor": "none",
    "edgecolor": "#777777",
    "hatch": "////",
    "lw": 0.3,
}


def plot_history(
    path: Path,
    title: str,
    remark: str,
    time_s: Array,
    temperature_c: Array,
    current_a: Array,
    steps: list[Step],
) -> None:
    """Write a plot of the temperature against time, with the current in a panel below it.

    Each of `steps` is numbered, and the window of its last readings is shaded. `remark` is written
    under the title.
    """
    with style.house_style():
        entries = []
        if steps:
            entries.append((Patch(**_STEADY_WINDOW), "steady window"))
            entries.append((Patch(**_UNUSABLE_WINDOW), "not usable"))
        legends = [layout.Legend(entries), layout.Legend()]
        figure = layout.new_figure(_WIDTH_MM, title, remark, legends, _ASPECT)
        temperature_axes, current_axes = figure.axes

        temperature_axes.plot(time_s, temperature_c, color=palette.VERMILION)
        temperature_axes.set_ylabel("Wire temperature (°C)")
        current_axes.plot(time_s, current_a, color=palette.BLUE, drawstyle="steps-post")
        current_axes.sharex(temperature_axes)
        current_axes.set(xlabel="Time (s)", ylabel="Current (A)")

        if steps:
            _mark_steps(temperature_axes, steps[:_MOST_STEPS])
            _mark_steps(current_axes, steps[:_MOST_STEPS])
            _number_steps(current_axes, steps[:_MOST_STEPS], duration_s=time_s[-1])
        style.save(figure, path, _DPI)


def _mark_steps(axes: Axes, steps: list[Step]) -> None:
    """Draw a dotted line where each step starts, and shade the window of its last readings."""
    for step in steps:
        axes.axvline(step.start_s, color="#999999", lw=0.5, ls=":")
        if np.isfinite(step.window_start_s):
            look = _UNUSABLE_WINDOW if step.reason else _STEADY_WINDOW
            axes.axvspan(step.window_start_s, step.window_end_s, **look)


def _number_steps(axes: Axes, steps: list[Step], duration_s: float) -> None:
    """Write each step's number above the axes, unless it would touch the number before it."""
    free_from_s = 0.0
    for number, step in enumerate(steps, start=1):
        middle_s = (step.start_s + step.end_s) / 2
        if middle_s < free_from_s:
            continue
        axes.text(
            middle_s, 1.02, str(number), ha="center", size=7, transform=axes.get_xaxis_transform()
        )
        free_from_s = middle_s + _NUMBER_WIDTH * duration_s


def plot_channels(
    path: Path, title: str, remark: str, time_s: Array, columns: dict[str, Array]
) -> None:
    """Write a plot with a panel for each of the first few `columns`, which are keyed by name.

    It is for a log whose channels have no roles yet. `remark` is written under the title.
    """
    names = list(columns)[:_MOST_CHANNELS]
    with style.house_style():
        empty_legends = [layout.Legend() for _ in names]
        figure = layout.new_figure(_WIDTH_MM, title, remark, empty_legends, _ASPECT)
        for axes, name in zip(figure.axes, names, strict=True):
            axes.plot(time_s, columns[name], color=palette.BLUE)
            axes.set_ylabel(name)
        figure.axes[-1].set_xlabel("Time (s)")
        style.save(figure, path, _DPI)
