"""Small inline charts for the report, light enough for one a run."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from html import escape
from math import ceil, floor, log10
from typing import Any

import numpy as np
from markupsafe import Markup

from smawire.output import palette
from smawire.physics import Array

_WIDTH, _LEFT, _RIGHT, _TOP, _UNDER_THE_AXIS = 440, 50, 426, 10, 38
_SHAPES = (
    "m-2.5 0a2.5 2.5 0 1 0 5 0a2.5 2.5 0 1 0-5 0",
    "m-2.3-2.3h4.6v4.6h-4.6z",
    "m0-3l3 5h-6z",
    "m0-3l3 3l-3 3l-3-3z",
)
TRACE_WIDTH, TRACE_HEIGHT = 300, 90


@dataclass(frozen=True)
class Series:
    label: str
    x: Array
    y: Array
    colour: str
    joined: bool = False

    def known(self) -> "Series":
        both = np.isfinite(self.x + self.y)
        return replace(self, x=self.x[both], y=self.y[both])


def _ticks(low: float, high: float, whole: bool) -> list[float]:
    if high - low < 1e-9:
        low, high = low - 1, high + 1
    rough = (high - low) / 6
    step = next(s for m in (1, 2, 5, 10) if (s := m * 10 ** floor(log10(rough))) >= rough)
    step = max(step, 1) if whole else step
    first = floor(low / step)
    return [count * step for count in range(first, max(ceil(high / step), first + 1) + 1)]


def _polyline(x: Array, y: Array) -> str:
    known = np.isfinite(x + y)
    pairs = np.column_stack([x[known], y[known]]).round().astype(int).ravel()
    return " ".join(map(str, pairs.tolist()))


def _path(series: Series, places: list[str], shape: str, index: int) -> str:
    line, marked = "", places
    if series.joined:
        line, marked = "M" + "L".join(places), places[index % 8 :: 8]
    return line + "".join(f"M{at}{shape}" for at in marked if series.label)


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
    """Points or lines, with a legend under them. A line with no label has no markers either.

    `band` shades so much on each side of zero.
    """
    series = [one for one in map(Series.known, series) if len(one.x)]
    if not series:
        return Markup("")
    xs = [np.log10(one.x) if log_x else one.x for one in series]
    every_y = np.concatenate([[-band, band] * from_zero, *(one.y for one in series)])
    x_ticks = _ticks(min(map(np.min, xs)), max(map(np.max, xs)), log_x)
    y_ticks = _ticks(every_y.min(), every_y.max(), False)
    bottom, keys = height - _UNDER_THE_AXIS, []
    top, under = _up([band, -band], y_ticks, bottom)
    parts = [f'<path class="window" d="M{_LEFT} {top:.1f}H{_RIGHT}V{under:.1f}H{_LEFT}"/>']
    parts += _axes(x_ticks, y_ticks, x_label, y_label, log_x, bottom)
    for index, (one, x) in enumerate(zip(series, xs, strict=True)):
        shape = _SHAPES[index % len(_SHAPES)]
        places = list(map("{:.1f} {:.1f}".format, _across(x, x_ticks), _up(one.y, y_ticks, bottom)))
        path = _path(one, places, shape, index)
        parts.append(f'<path class="data" stroke="{one.colour}" d="{path}"/>')
        sample = f'<path class="data" stroke="{one.colour}" d="M6 5{shape}"/>'
        if one.label:
            keys.append(f"<span><svg width=12 height=10>{sample}</svg>{escape(one.label)}</span>")
    return Markup(
        f'<svg class="chart" viewBox="0 0 {_WIDTH} {height}" role="img" '
        f'aria-label="{escape(y_label)} against {escape(x_label)}">{"".join(parts)}</svg>'
        f'<div class="key">{" ".join(keys)}</div>'
    )


def _across(x: Any, ticks: list[float]) -> Any:
    return np.interp(x, (ticks[0], ticks[-1]), (_LEFT, _RIGHT))


def _up(y: Any, ticks: list[float], bottom: int) -> Any:
    return np.interp(y, (ticks[0], ticks[-1]), (bottom, _TOP))


def _axes(
    x_ticks: list[float], y_ticks: list[float], x_label: str, y_label: str, log_x: bool, bottom: int
) -> Iterator[str]:
    for tick, x in zip(x_ticks, _across(x_ticks, x_ticks), strict=True):
        label = f'10<tspan dy="-4" font-size="8">{tick:g}</tspan>' if log_x else f"{tick:g}"
        yield f'<path class="rule" d="M{x:.0f} {_TOP}V{bottom}"/>'
        yield f'<text x="{x:.0f}" y="{bottom + 16}">{label}</text>'
    for tick, y in zip(y_ticks, _up(y_ticks, y_ticks, bottom), strict=True):
        yield f'<path class="{"rule" if tick else "zero"}" d="M{_LEFT} {y:.0f}H{_RIGHT}"/>'
        yield f'<text class="end" x="{_LEFT - 5}" y="{y + 4:.0f}">{tick:g}</text>'
    yield f'<text x="{(_LEFT + _RIGHT) // 2}" y="{bottom + 34}">{escape(x_label)}</text>'
    yield f'<text transform="translate(12 {bottom // 2}) rotate(-90)">{escape(y_label)}</text>'


def trace(
    time_s: Array, wire_c: Array, current_a: Array, windows: list[tuple[float, float, bool]]
) -> Markup:
    """Temperature and current, each to its own scale, over the steady windows."""

    def scaled(values: Array, low: float, size: float) -> Array:
        return (values - low) * (size / max(np.fmax.reduce(values) - low, 1e-12))

    # Twice the drawn size, so that whole numbers are fine enough.
    width, height = 2 * TRACE_WIDTH, 2 * TRACE_HEIGHT
    per_second = width / max(time_s[-1], 1e-12)
    x = time_s * per_second
    boxes = "".join(
        f'<rect class="{"used" if used else "window"}" x="{start * per_second:.0f}" '
        f'width="{max((end - start) * per_second, 3):.0f}" height="{height}"/>'
        for start, end, used in windows
    )
    lines = "".join(
        f'<polyline stroke="{colour}"{dash} points="{_polyline(x, height - 4 - y)}"/>'
        for colour, dash, y in (
            (palette.DISTINCT[0], ' class="thin"', scaled(current_a, 0, 0.6 * height)),
            (palette.DISTINCT[1], "", scaled(wire_c, np.fmin.reduce(wire_c), height - 10)),
        )
    )
    return Markup(f'<svg class="trace" viewBox="0 0 {width} {height}">{boxes}{lines}</svg>')
