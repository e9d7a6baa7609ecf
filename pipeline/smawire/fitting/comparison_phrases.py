"""Small pieces of wording that the verdict on stress and `smawire diff` share."""

from collections.abc import Iterable

import numpy as np

from smawire.model.comparison import Largest, RaRange
from smawire.model.findings import Finding
from smawire.phrases import listed, ra_text, span, torr_text

_MOST_NAMED = 3  # more pressures or angles than this are given as a range
_SMALLEST_P_SHOWN = 0.001

# The two kinds of sentence in a verdict. A methods section takes only the first.
FACT = "fact"
ADVICE = "advice"


def fact(text: str) -> Finding:
    """Return a sentence of a verdict that says what the data show."""
    return Finding(FACT, text)


def advice(text: str) -> Finding:
    """Return a sentence of a verdict that says what to do, or that names a setting."""
    return Finding(ADVICE, text)


def angles_text(angles_deg: Iterable[float]) -> str:
    """Return sorted angles as "0°, 45° and 90°", or as "0° to 90°" if there are many."""
    return _list_or_range([f"{angle:g}°" for angle in angles_deg])


def pressures_text(pressures_pa: Iterable[float]) -> str:
    """Return pressures as "5 and 30 torr", or as "5 to 700 torr" if there are many."""
    return _list_or_range([torr_text(pa) for pa in sorted(set(pressures_pa))]) + " torr"


def _list_or_range(names: list[str]) -> str:
    if len(names) <= _MOST_NAMED:
        return listed(names)
    return f"{names[0]} to {names[-1]}"


def ra_span_text(lowest_ra: float, highest_ra: float) -> str:
    """Return "0.01 to 0.53", or one number if both ends read the same."""
    return span([ra_text(lowest_ra), ra_text(highest_ra)])


def ra_ranges_text(ranges: list[RaRange], status: str) -> str:
    """Return the ranges that have this status, as "Ra 1e-8 to 2e-5 and 0.01 to 0.53"."""
    spans = [ra_span_text(part.ra_from, part.ra_to) for part in ranges if part.status == status]
    return f"Ra {listed(spans)}"


def size_text(place: Largest) -> str:
    """Return a difference without its sign, as "3.1 ± 0.8 %", or "3.1 %" if it has no interval."""
    size = abs(place.difference_percent)
    decimals = 1 if round(size, 1) > 0 else 2
    if np.isnan(place.half_width_percent):
        return f"{size:.{decimals}f} %"
    return f"{size:.{decimals}f} ± {place.half_width_percent:.{decimals}f} %"


def direction_text(place: Largest) -> str:
    """Return "above" or "below", by the sign of the difference."""
    return "above" if place.difference_percent > 0 else "below"


def place_text(place: Largest) -> str:
    """Return where a difference is, as "Ra = 0.53, 90°"."""
    return f"Ra = {ra_text(place.ra)}, {place.angle_deg:g}°"


def p_text(p_value: float) -> str:
    """Return a p-value as "p = 0.012" or "p < 0.001"."""
    if p_value < _SMALLEST_P_SHOWN:
        return f"p < {_SMALLEST_P_SHOWN:g}"
    return f"p = {p_value:.2g}"
