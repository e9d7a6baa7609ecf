"""Plots against time: one log with its steps, and a predicted transient."""

from pathlib import Path

import numpy as np
from matplotlib.patches import Patch

from smawire.model.tables import Step
from smawire.output import palette
from smawire.output.figures import layout, style
from smawire.physics import Array

_BLUE, _RED, _GREEN = palette.DISTINCT[:3]
_SHAPE = 0.36
_MOST_PANELS, _MOST_STEPS = 6, 200
_WINDOWS: dict[str, style.Look] = {
    "steady window": {"facecolor": _GREEN, "edgecolor": _GREEN, "alpha": 0.35},
    "not usable": {"facecolor": "none", "edgecolor": "#777777", "hatch": "////", "lw": 0.3},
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
    """Temperature over current. Each of `steps` is numbered, and its last readings are marked."""
    with style.house_style():
        key = [(Patch(**look), label) for label, look in _WINDOWS.items() if steps]
        legends = [layout.Legend(key), layout.Legend()]
        figure = layout.new_figure(200, title, remark, legends, _SHAPE)
        top, bottom = figure.axes
        top.plot(time_s, temperature_c, color=_RED)
        bottom.plot(time_s, current_a, color=_BLUE, drawstyle="steps-post")
        bottom.sharex(top)
        top.set_ylabel("Wire temperature (°C)")
        bottom.set(xlabel="Time (s)", ylabel="Current (A)")
        free_s = 0.0
        for number, step in enumerate(steps[:_MOST_STEPS], start=1):
            for axes in (top, bottom):
                axes.axvline(step.start_s, color="#999999", lw=0.5, ls=":")
                if np.isfinite(step.window_start_s):
                    look = _WINDOWS["not usable" if step.reason else "steady window"]
                    axes.axvspan(step.window_start_s, step.window_end_s, **look)
            if (centre := (step.start_s + step.end_s) / 2) < free_s:  # no room for its number
                continue
            free_s = centre + 0.035 * time_s[-1]
            above = bottom.get_xaxis_transform()
            bottom.text(centre, 1.02, str(number), ha="center", size=7, transform=above)
        style.save(figure, path, 150)


def plot_channels(
    path: Path, title: str, remark: str, time_s: Array, columns: dict[str, Array]
) -> None:
    """Every channel, for a log whose channels have no roles yet."""
    names = list(columns)[:_MOST_PANELS]
    with style.house_style():
        figure = layout.new_figure(200, title, remark, [layout.Legend()] * len(names), _SHAPE)
        for axes, name in zip(figure.axes, names, strict=True):
            axes.plot(time_s, columns[name], color=_BLUE)
            axes.set_ylabel(name)
        figure.axes[-1].set_xlabel("Time (s)")
        style.save(figure, path, 150)
