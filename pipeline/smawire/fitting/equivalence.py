"""Whether two groups agree within a margin, at each Ra and over all."""

from itertools import groupby

import numpy as np

from smawire.fitting.comparison_phrases import angles_text, ra_ranges_text
from smawire.fitting.contrast import Contrast
from smawire.fitting.difference import interval_parts, scheffe_factor
from smawire.model.comparison import REFUTED, SHOWN, UNDECIDED, Equivalence, Grid, RaRange
from smawire.model.findings import Finding
from smawire.phrases import listed
from smawire.physics import Array


def equivalence(
    grid: Grid, contrast: Contrast, margin_percent: float, *, needs_every_angle: bool
) -> Equivalence:
    """Return whether the difference on the grid lies within ± `margin_percent`.

    At one place, that is shown if the 95 % interval lies inside the margin. It is refuted if the
    interval lies outside, after Scheffé's factor has widened it, because the whole grid is searched
    for such a place. The status over all counts only the places that both groups cover. So does
    the status of each Ra, unless `needs_every_angle`: then an Ra that an angle lacks is not shown.
    """
    is_inside = np.abs(grid.difference_percent) + grid.half_width_percent < margin_percent
    is_outside = least_difference(grid, contrast) > margin_percent
    is_covered = np.isfinite(grid.difference_percent)

    status_by_ra = np.full(len(grid.ra), UNDECIDED)
    raises_no_objection = is_inside if needs_every_angle else is_inside | ~is_covered
    status_by_ra[raises_no_objection.all(axis=0) & is_covered.any(axis=0)] = SHOWN
    status_by_ra[is_outside.any(axis=0)] = REFUTED
    ranges = _ranges(grid.ra, status_by_ra)
    if is_outside.any():
        status = REFUTED
    elif is_inside[is_covered].all():
        status = SHOWN
    else:
        status = UNDECIDED

    statuses = dict.fromkeys(part.status for part in ranges)
    outcomes = listed(f"{name} for {ra_ranges_text(ranges, name)}" for name in statuses)
    sentence = (
        f"Equivalence within {margin_percent:g} %, judged by the 95 % interval of the difference "
        f"at {angles_text(grid.angle_deg)}, is {outcomes}."
    )
    if not is_covered.all() and not needs_every_angle:
        sentence += " Where an angle lacks runs, it is not counted."
    elif not is_covered.all() and status == SHOWN:
        sentence += " It is undecided only where an angle lacks runs, and shown everywhere else."
    return Equivalence(margin_percent, status, ranges, Finding("equivalence", sentence))


def least_difference(grid: Grid, contrast: Contrast) -> Array:
    """Return the size, in per cent, that the difference surely exceeds at each place of the grid.

    It holds for all places at once, at 95 %. The part of the difference that a probable error of
    the gauge length explains does not count. It is below zero where there may be no difference.
    """
    parts = interval_parts(grid, contrast)
    as_stated = grid.difference_percent
    with_probable_gauge = as_stated - parts.gauge_mismatch
    lowest = np.minimum(as_stated, with_probable_gauge)
    highest = np.maximum(as_stated, with_probable_gauge)
    distance_from_zero = np.maximum(lowest, -highest)
    return distance_from_zero - scheffe_factor(contrast) * parts.statistical


def _ranges(ra: Array, status_by_ra: Array) -> list[RaRange]:
    """Return each stretch of neighbouring Ra that have the same status."""
    ranges = []
    for status, stretch in groupby(range(len(ra)), key=lambda place: status_by_ra[place]):
        places = list(stretch)
        ranges.append(RaRange(str(status), ra[places[0]], ra[places[-1]]))
    return ranges
