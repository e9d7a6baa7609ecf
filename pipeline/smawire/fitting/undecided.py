"""Why the data cannot tell whether two groups are equivalent, and which runs would tell."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from smawire.fitting.comparison_phrases import (
    advice,
    angles_text,
    fact,
    place_text,
    pressures_text,
    ra_span_text,
    size_text,
)
from smawire.fitting.contrast import Contrast
from smawire.fitting.difference import IntervalParts, interval_parts, scheffe_factor
from smawire.model.comparison import Grid
from smawire.model.findings import Finding
from smawire.physics import Array
from smawire.physics.correlation import SAME_RA

_MOST_REPEATS = 8  # nobody would run a condition more often
_NEAR_MARGIN = 0.25  # a gap within this share of the margin sits on it
_NARROW_INTERVAL = 0.5  # of the margin: so narrow an interval would decide it, but for the gap


@dataclass(frozen=True)
class Labels:
    """The names and the values of what a sample knows only by number."""

    pressure_pa: Array  # the nominal pressure of each run
    sources: list[str]  # the name of each shared error of the budget
    left_out: set[tuple[float, float]]  # the angle and pressure of each run in fit.leave_out


def why_undecided(
    grid: Grid,
    contrast: Contrast,
    margin_percent: float,
    labels: Labels,
    *,
    significant: bool,
    mounting_advice: str,
) -> list[Finding]:
    """Return sentences on what keeps the equivalence on this grid undecided, and on what to do.

    The reasons are tried in this order: a gauge length in question, scatter that more runs would
    overcome, a gap that sits on the margin, and the largest error. `significant` says whether a
    difference was detected, and `mounting_advice` is given if the largest error is the mounting's.
    """
    parts = interval_parts(grid, contrast)
    if np.nanmax(np.abs(parts.gauge_mismatch)) > 0:
        return [fact("That cannot be decided while the gauge length is in question.")]

    scatter = f"The runs scatter by {100 * contrast.scatter:.2g} %"
    plan = _repeats_that_decide(grid, contrast, parts, margin_percent, significant=significant)
    if plan:
        repeats, rows = plan
        times = "Twice" if repeats == 2 else f"{repeats} times"
        pressures = pressures_text(labels.pressure_pa[contrast.sample.run[rows]])
        return [
            fact(f"{scatter}, which is too much to tell."),
            advice(f"{times} as many runs at {pressures}, at every angle, should decide it."),
        ]

    # The place whose interval reaches farthest beyond the margin gives the reason.
    reach = np.abs(grid.difference_percent) + grid.half_width_percent
    place = np.unravel_index(np.nanargmax(reach), reach.shape)
    if _sits_on_the_margin(grid, place, margin_percent):
        gap = grid.at(place)
        return [
            fact(
                f"The gap of {size_text(gap)} (at {place_text(gap)}) lies too near the margin to "
                "tell on which side of it the truth is."
            )
        ]
    if parts.scatter[place] >= parts.systematic[place]:
        return [
            fact(f"{scatter}, which is too much to tell."),
            advice(
                f"Even {_MOST_REPEATS} times as many may not decide it, so steady the rig first."
            ),
        ]
    where = place_text(grid.at(place))
    return _largest_error(
        parts.budget[place], parts.mounting[place], where, labels, mounting_advice
    )


def _sits_on_the_margin(grid: Grid, place: tuple[np.intp, ...], margin_percent: float) -> bool:
    """Return whether the obstacle at this place is the gap's size, and not its uncertainty."""
    gap_percent = abs(grid.difference_percent[place])
    half_width_percent = grid.half_width_percent[place]
    if half_width_percent <= _NARROW_INTERVAL * margin_percent:
        return True
    is_near = abs(gap_percent - margin_percent) <= _NEAR_MARGIN * margin_percent
    return bool(is_near and gap_percent > half_width_percent)


def _largest_error(
    budget_percent: Array, mounting_percent: float, where: str, labels: Labels, mounting_advice: str
) -> list[Finding]:
    """Return sentences that name the largest systematic error at one place, and its remedy.

    `where` names that place, by its Ra and angle.
    """
    if mounting_percent >= np.linalg.norm(budget_percent):
        return [
            fact(
                "More runs cannot decide it, as a new mounting alone can make a gap of "
                f"±{mounting_percent:.1f} % (at {where})."
            ),
            advice(mounting_advice),
        ]
    source = labels.sources[budget_percent.argmax()]
    remedy = "Measure that better."
    if "emissivity" in source:
        remedy = "More vacuum runs would narrow it."
    return [
        fact(
            f"More runs in air cannot decide it, as the uncertainty of the {source} alone gives "
            f"±{budget_percent.max():.1f} % (at {where})."
        ),
        advice(remedy),
    ]


def _repeats_that_decide(
    grid: Grid,
    contrast: Contrast,
    parts: IntervalParts,
    margin_percent: float,
    *,
    significant: bool,
) -> tuple[int, Array] | None:
    """Return how many times as many runs should decide the equivalence, and at which points.

    The points are a mask. The result is None if no sensible number of runs would do. This is an
    estimate, which assumes that the scatter stays the same.
    """
    gap = np.abs(grid.difference_percent)
    lasting_gap = gap
    if not significant:
        # More runs would take away a gap that is only chance, but for its systematic part.
        lasting_gap = gap * (parts.systematic / parts.statistical) ** 2
    search_factor = scheffe_factor(contrast)

    def reach_of(later: IntervalParts) -> Array:
        """Return a later interval, with room for the later gap to stray by its own scatter."""
        return later.statistical + later.scatter

    def decides(later: IntervalParts) -> bool:
        is_shown = np.nanmax(lasting_gap + reach_of(later)) < margin_percent
        is_refuted = np.nanmax(lasting_gap - search_factor * reach_of(later)) > margin_percent
        return bool(is_shown or is_refuted)

    with_endless_runs = replace(parts, scatter=0 * parts.scatter)
    if not decides(with_endless_runs):
        return None
    farthest = np.maximum(gap + parts.statistical, lasting_gap + reach_of(parts))
    reaches_margin = farthest >= margin_percent
    rows = _points_around(grid.ra[reaches_margin.any(axis=0)], contrast)
    for repeats in range(2, _MOST_REPEATS + 1):
        if decides(interval_parts(grid, contrast, np.where(rows, repeats, 1))):
            return repeats, rows
    return None


def where_runs_lack(grid: Grid, contrast: Contrast, labels: Labels) -> list[Finding]:
    """Return sentences on the angles that do not reach every Ra of the grid, if there are any."""
    is_unknown = np.isnan(grid.difference_percent)
    if not is_unknown.any():
        return []
    angles_deg = grid.angle_deg[is_unknown.any(axis=1)]
    ra = grid.ra[is_unknown.any(axis=0)]
    exception = fact(
        f"The exception to the equivalence is {angles_text(angles_deg)} for Ra "
        f"{ra_span_text(ra[0], ra[-1])}, where there are too few runs to tell."
    )

    pressure_pa = labels.pressure_pa[contrast.sample.run]
    conditions = np.column_stack([contrast.sample.angle_level, pressure_pa])
    is_tested = contrast.groups.is_tested
    run_by_both = set(map(tuple, conditions[is_tested])) & set(map(tuple, conditions[~is_tested]))
    needed = set(product(angles_deg, pressure_pa[_points_around(ra, contrast)]))
    lacking = (needed - run_by_both) or needed
    worth_running = lacking - labels.left_out
    if worth_running:
        pressures = pressures_text(pa for _, pa in worth_running)
        return [exception, advice(f"Complete the runs there at {pressures} to cover it.")]
    pressures = pressures_text(pa for _, pa in lacking)
    return [
        exception,
        advice(f"No further run can cover it, as fit.leave_out keeps out those at {pressures}."),
    ]


def _points_around(ra: Array, contrast: Contrast) -> Array:
    """Return a mask of the points at these Ra, out to the nearest pressure below and above them."""
    measured_ra = contrast.sample.ra
    nearest_below = measured_ra[measured_ra <= ra.min() * SAME_RA].max(initial=0)
    nearest_above = measured_ra[measured_ra >= ra.max() / SAME_RA].min(initial=np.inf)
    low, high = sorted([nearest_below, nearest_above])
    pressures = contrast.sample.pressure_level
    return np.isin(pressures, pressures[(measured_ra >= low) & (measured_ra <= high)])
