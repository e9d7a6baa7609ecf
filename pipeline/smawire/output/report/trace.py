"""The small SVG picture of one run: its temperature and current against time."""

from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from smawire.output import palette
from smawire.physics import Array

# In pixels. This is twice the size that is shown, so that whole numbers are fine enough.
_WIDTH = 600
_HEIGHT = 180
_BOTTOM_MARGIN = 4
_TEMPERATURE_HEIGHT = _HEIGHT - 10
_CURRENT_HEIGHT = 0.6 * _HEIGHT
_NARROWEST_WINDOW = 3

_TINY = 1e-12  # stands in for a range of zero


class Window(NamedTuple):
    """The readings that were averaged for a steady step."""

    start_s: float
    end_s: float
    is_used: bool


def trace_picture(time_s: Array, wire_c: Array, current_a: Array, windows: list[Window]) -> Markup:
    """Return an SVG of the temperature and the current, each to its own scale, over the windows."""
    pixels_per_s = _WIDTH / max(time_s[-1], _TINY)
    elements = []
    for window in windows:
        css_class = "used" if window.is_used else "window"
        left = window.start_s * pixels_per_s
        width = max((window.end_s - window.start_s) * pixels_per_s, _NARROWEST_WINDOW)
        elements.append(
            f'<rect class="{css_class}" x="{left:.0f}" width="{width:.0f}" height="{_HEIGHT}"/>'
        )

    x = time_s * pixels_per_s
    current = _polyline_points(x, current_a, 0, _CURRENT_HEIGHT)
    temperature = _polyline_points(x, wire_c, np.fmin.reduce(wire_c), _TEMPERATURE_HEIGHT)
    elements.append(f'<polyline stroke="{palette.BLUE}" class="thin" points="{current}"/>')
    elements.append(f'<polyline stroke="{palette.VERMILION}" points="{temperature}"/>')
    return Markup(f'<svg class="trace" viewBox="0 0 {_WIDTH} {_HEIGHT}">{"".join(elements)}</svg>')


def _polyline_points(x: Array, values: Array, baseline: float, height: float) -> str:
    """Return "x y x y ..." in whole pixels, without the values that are NaN.

    `baseline` is drawn at the bottom of the picture, and the largest value `height` pixels higher.
    """
    largest = np.fmax.reduce(values)  # this skips NaN, and does not warn if there is nothing else
    pixels_per_unit = height / max(largest - baseline, _TINY)
    y = _HEIGHT - _BOTTOM_MARGIN - (values - baseline) * pixels_per_unit
    is_known = np.isfinite(x) & np.isfinite(y)
    pairs = np.column_stack([x[is_known], y[is_known]]).round().astype(int)
    return " ".join(map(str, pairs.ravel().tolist()))
