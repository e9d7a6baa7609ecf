"""Do two loads agree within a margin? If the data cannot tell, which runs would?"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby, product

import numpy as np

from smawire.fitting.contrast import Contrast, search_factor, shared_errors, with_interval
from smawire.model.comparison import REFUTED, SHOWN, UNDECIDED, Equivalence, Grid, RaRange
from smawire.model.findings import Finding
from smawire.phrases import listed, ra_text, span, torr_text
from smawire.physics import Array
from smawire.physics.correlation import NORMAL_95, SAME_RA

_MOST_REPEATS = 8  # nobody would run a condition more often
_SLIGHT = 0.05  # of the margin: a smaller error is not what keeps the answer open
_MOST_NAMED = 3  # more pressures or angles than this are given as a range


@dataclass(frozen=True)
class Labels:
    """What a sample knows only by number."""

    pressure_pa: Array  # of each run
    sources: list[str]  # of each shared error
    left_out: set[tuple[float, float]]  # the angle and pressure of each run in fit.leave_out


def equivalence(grid: Grid, contrast: Contrast, margin: float) -> Equivalence:
    status, ranges = _status(grid, contrast, margin), []
    for name, places in groupby(zip(status, grid.ra, strict=True), key=lambda place: place[0]):
        ra = [ra for _, ra in places]
        ranges.append(RaRange(str(name), ra[0], ra[-1]))
    found = listed(
        f"{name} for {ra_spans(ranges, name)}" for name in dict.fromkeys(status.tolist())
    )
    words = (
        f"Equivalence within {margin:g} %, judged by the 95 % interval of the difference at "
        f"{degrees(grid.angle_deg)}, is {found}."
    )
    return Equivalence(margin, _overall(status), ranges, Finding("equivalence", words))


def _status(grid: Grid, contrast: Contrast, margin: float) -> Array:
    """At each Ra: shown if every angle's interval is inside the margin, refuted if one is outside.

    An Ra that some angle has not reached can be refuted, but not shown.
    """
    size, half = np.abs(grid.difference_percent), grid.half_width_percent
    shown = (size + half < margin).all(axis=0)
    refuted = (size - search_factor(contrast) * half > margin).any(axis=0)
    return np.where(refuted, REFUTED, np.where(shown, SHOWN, UNDECIDED))


def _overall(status: Array) -> str:
    return next(name for name in (REFUTED, UNDECIDED, SHOWN) if name in status)


def why_undecided(
    grid: Grid, contrast: Contrast, margin: float, is_real: bool, labels: Labels
) -> str:
    """A sentence on what keeps the equivalence undecided, and on the runs that would decide it."""
    size, half = np.abs(grid.difference_percent), grid.half_width_percent
    errors = np.abs(100 * NORMAL_95 * shared_errors(contrast, grid))
    shared = np.linalg.norm(errors, axis=-1)
    # A difference that is not detected goes with more runs, but for the shared errors' part of it.
    lasting = size if is_real else size * (shared / half) ** 2

    def with_room(later: Array) -> Array:
        """A later interval, and room for the later estimate to stray by its own scatter."""
        return later + np.sqrt(np.maximum(later**2 - shared**2, 0))

    def decides(later: Array) -> bool:
        planned = Grid(grid.ra, grid.angle_deg, *np.nan_to_num([lasting, later]))
        return _overall(_status(planned, contrast, margin)) != UNDECIDED

    if np.nanmax(size + half) < margin:
        return _where_runs_lack(grid, contrast, labels)
    worst = errors.reshape(size.size, -1)[np.nanargmax(lasting + shared)]
    if not decides(shared) and worst.max(initial=0) > _SLIGHT * margin:
        source = labels.sources[worst.argmax()]
        remedy = "vacuum runs would narrow it" if "emissivity" in source else "measure that better"
        return (
            f"More runs in air cannot decide it, as the uncertainty of the {source} alone gives "
            f"±{worst.max():.1f} %; {remedy}."
        )
    is_open = ~(np.maximum(size + half, lasting + with_room(half)) < margin)
    runs = _runs_around(grid.ra[is_open.any(axis=0)], contrast)
    where = _torr(labels.pressure_pa[contrast.sample.run[runs]])
    scatter = f"The runs scatter by {100 * contrast.scatter[0]:.2g} %"
    for repeats in range(2, _MOST_REPEATS + 1):
        later = with_interval(grid, contrast, np.where(runs, repeats, 1))
        if decides(with_room(later.half_width_percent)):
            return (
                f"{scatter}, too much to tell; {'twice' if repeats == 2 else f'{repeats} times'} "
                f"as many runs at {where} torr, at every angle on both sides, should decide it."
            )
    cause = "the difference lies too near the margin" if is_real else "steady the rig first"
    return f"{scatter}, and even {_MOST_REPEATS} times as many may not decide it: {cause}."


def _where_runs_lack(grid: Grid, contrast: Contrast, labels: Labels) -> str:
    """The two agree wherever both have points, but some angles do not reach every Ra."""
    sample, unknown = contrast.sample, np.isnan(grid.difference_percent)
    angles, pressures = grid.angle_deg[unknown.any(axis=1)], labels.pressure_pa[sample.run]
    wanted = set(product(angles, pressures[_runs_around(grid.ra[unknown.any(axis=0)], contrast)]))
    ours, theirs = (
        set(zip(sample.angle_level[side], pressures[side], strict=True))
        for side in (contrast.loaded, ~contrast.loaded)
    )
    lacking = wanted - (ours & theirs) or wanted
    if to_run := lacking - labels.left_out:
        return (
            f"The runs at {degrees(angles)} do not cover that range on both sides; completing them "
            f"at {_torr(pa for _, pa in to_run)} torr should decide it."
        )
    return (
        f"They agree wherever both have points, and no further run can decide the rest, as "
        f"fit.leave_out keeps out those at {degrees(angles)} and {_torr(pa for _, pa in lacking)} "
        "torr."
    )


def _torr(pressures_pa: Iterable[float]) -> str:
    return _list_or_range(map(torr_text, sorted(set(pressures_pa))))


def _runs_around(ra: Array, contrast: Contrast) -> Array:
    """The points at these Ra, out to the nearest pressure on each side."""
    measured = contrast.sample.ra
    low = measured[measured <= ra.min() * SAME_RA].max(initial=0)
    high = measured[measured >= ra.max() / SAME_RA].min(initial=np.inf)
    levels = contrast.sample.pressure_level
    return np.isin(levels, levels[(measured >= min(low, high)) & (measured <= max(low, high))])


def _list_or_range(ordered: Iterable[str]) -> str:
    names = list(ordered)
    return listed(names) if len(names) <= _MOST_NAMED else f"{names[0]} to {names[-1]}"


def degrees(angles: Iterable[float]) -> str:
    return _list_or_range(f"{angle:g}°" for angle in angles)


def ra_spans(ranges: list[RaRange], status: str) -> str:
    ends = ((part.ra_from, part.ra_to) for part in ranges if part.status == status)
    return "Ra " + listed(span(map(ra_text, both)) for both in ends)
