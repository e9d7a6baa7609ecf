"""Small charts that are written straight into the report as SVG. report.css styles them.

Positions are in the pixels of the SVG, which count from its top left corner.
"""

from dataclasses import dataclass, replace
from html import escape
from math import ceil, floor, log10

import numpy as np
from markupsafe import Markup
from numpy.typing import ArrayLike

from smawire.physics import Array

_WIDTH = 440
_LEFT = 50  # the edges of the plotted area
_RIGHT = 426
_TOP = 10
_ROOM_UNDER_THE_AXIS = 38
_MOST_TICK_INTERVALS = 6
_LEAST_SPAN = 1e-9  # values that span less count as all the same
_POINTS_PER_MARKER = 8  # along a line
_MARKERS = (  # a circle, a square, a triangle and a diamond, as SVG paths around the pen
    "m-2.5 0a2.5 2.5 0 1 0 5 0a2.5 2.5 0 1 0-5 0",
    "m-2.3-2.3h4.6v4.6h-4.6z",
    "m0-3l3 5h-6z",
    "m0-3l3 3l-3 3l-3-3z",
)


@dataclass(frozen=True)
class Series:
    """Points of one colour. With no label, they get neither markers nor an entry in the legend."""

    label: str
    x: Array
    y: Array
    colour: str
    joined: bool = False  # by a line

    def without_gaps(self) -> "Series":
        """Return the series without the points whose x or y is not known."""
        is_known = np.isfinite(self.x) & np.isfinite(self.y)
        return replace(self, x=self.x[is_known], y=self.y[is_known])


@dataclass(frozen=True)
class _Axes:
    """The plotted area, which reaches from the first tick to the last."""

    x_ticks: list[float]  # log10 of x, if log_x
    y_ticks: list[float]
    log_x: bool
    bottom: int  # the pixel of its lower edge

    def x_pixels(self, x: ArrayLike) -> Array:
        return np.interp(np.asarray(x), (self.x_ticks[0], self.x_ticks[-1]), (_LEFT, _RIGHT))

    def y_pixels(self, y: ArrayLike) -> Array:
        return np.interp(np.asarray(y), (self.y_ticks[0], self.y_ticks[-1]), (self.bottom, _TOP))


def chart(
    series: list[Series],
    x_label: str,
    y_label: str,
    *,
    log_x: bool = False,
    from_zero: bool = True,
    band: float = 0.0,
    height: int = 270,
) -> Markup:
    """Return the HTML of a chart with its legend under it, or "" if no point is known.

    `from_zero` makes the y axis include zero. The area from y = −band to y = +band is shaded.
    """
    drawn = [each.without_gaps() for each in series]
    drawn = [each for each in drawn if len(each.x)]
    if not drawn:
        return Markup("")
    if log_x:
        drawn = [replace(each, x=np.log10(each.x)) for each in drawn]

    every_x = np.concatenate([each.x for each in drawn])
    every_y = np.concatenate([each.y for each in drawn])
    if from_zero:
        every_y = np.append(every_y, [-band, band])
    axes = _Axes(
        x_ticks=_ticks(every_x.min(), every_x.max(), whole_numbers=log_x),
        y_ticks=_ticks(every_y.min(), every_y.max(), whole_numbers=False),
        log_x=log_x,
        bottom=height - _ROOM_UNDER_THE_AXIS,
    )

    band_top, band_bottom = axes.y_pixels([band, -band])
    band_path = f"M{_LEFT} {band_top:.1f}H{_RIGHT}V{band_bottom:.1f}H{_LEFT}"
    elements = [f'<path class="window" d="{band_path}"/>', *_grid(axes, x_label, y_label)]
    legend = []
    for index, each in enumerate(drawn):
        marker = _MARKERS[index % len(_MARKERS)]
        path = _path(each, axes, marker, index)
        elements.append(f'<path class="data" stroke="{each.colour}" d="{path}"/>')
        if each.label:
            sample = f'<path class="data" stroke="{each.colour}" d="M6 5{marker}"/>'
            legend.append(
                f"<span><svg width=12 height=10>{sample}</svg>{escape(each.label)}</span>"
            )
    return Markup(
        f'<svg class="chart" viewBox="0 0 {_WIDTH} {height}" role="img" '
        f'aria-label="{escape(y_label)} against {escape(x_label)}">{"".join(elements)}</svg>'
        f'<div class="key">{" ".join(legend)}</div>'
    )


def _ticks(low: float, high: float, whole_numbers: bool) -> list[float]:
    """Return round, evenly spaced values that reach from `low` or less to `high` or more."""
    if high - low < _LEAST_SPAN:
        low -= 1
        high += 1
    least_step = (high - low) / _MOST_TICK_INTERVALS
    decade = 10 ** floor(log10(least_step))
    step = min(factor * decade for factor in (1, 2, 5, 10) if factor * decade >= least_step)
    if whole_numbers:
        step = max(step, 1)
    first = floor(low / step)
    last = max(ceil(high / step), first + 1)
    return [count * step for count in range(first, last + 1)]


def _grid(axes: _Axes, x_label: str, y_label: str) -> list[str]:
    """Return the SVG elements of the grid lines, their numbers and the labels of the two axes."""
    elements = []
    for tick, x in zip(axes.x_ticks, axes.x_pixels(axes.x_ticks), strict=True):
        number = f'10<tspan dy="-4" font-size="8">{tick:g}</tspan>' if axes.log_x else f"{tick:g}"
        elements.append(f'<path class="rule" d="M{x:.0f} {_TOP}V{axes.bottom}"/>')
        elements.append(f'<text x="{x:.0f}" y="{axes.bottom + 16}">{number}</text>')
    for tick, y in zip(axes.y_ticks, axes.y_pixels(axes.y_ticks), strict=True):
        css_class = "zero" if tick == 0 else "rule"
        elements.append(f'<path class="{css_class}" d="M{_LEFT} {y:.0f}H{_RIGHT}"/>')
        elements.append(f'<text class="end" x="{_LEFT - 5}" y="{y + 4:.0f}">{tick:g}</text>')
    middle = (_LEFT + _RIGHT) // 2
    upright = f"translate(12 {axes.bottom // 2}) rotate(-90)"
    elements.append(f'<text x="{middle}" y="{axes.bottom + 34}">{escape(x_label)}</text>')
    elements.append(f'<text transform="{upright}">{escape(y_label)}</text>')
    return elements


def _path(series: Series, axes: _Axes, marker: str, index: int) -> str:
    """Return the SVG path of the `index`-th series of a chart: its line, and then its markers."""
    pixels = zip(axes.x_pixels(series.x), axes.y_pixels(series.y), strict=True)
    places = [f"{x:.1f} {y:.1f}" for x, y in pixels]
    path = ""
    if series.joined:
        path = "M" + "L".join(places)
        # A line has few markers. Each series starts them elsewhere, so that they do not coincide.
        places = places[index % _POINTS_PER_MARKER :: _POINTS_PER_MARKER]
    if series.label:
        path += "".join(f"M{place}{marker}" for place in places)
    return path
