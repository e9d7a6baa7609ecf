"""Does stress matter? Each load against the lowest, on the hottest step of each run.

A is free for both loads here. Tying it for one alone would make a difference of its own.
"""

import numpy as np
import pandas as pd

from smawire.fitting.contrast import Contrast, contrast_of, difference, f_test, misfits
from smawire.fitting.surface import Sample
from smawire.model.columns import has_flag
from smawire.model.comparison import (
    REFUTED,
    SHOWN,
    UNDECIDED,
    Comparison,
    Equivalence,
    Grid,
    Largest,
    Pair,
    RaRange,
)
from smawire.model.findings import Finding
from smawire.model.fits import Fits, LoadFit
from smawire.physics import Array
from smawire.settings.params import Compare


def compare(points: pd.DataFrame, budget: pd.DataFrame, fits: Fits, rule: Compare) -> Comparison:
    sample = Sample.of(points, budget, weighted=False)
    usable = (points.hottest & points.nu.notna()).to_numpy() & ~has_flag(points, "left_out")
    loads = [load for load in fits.loads if load.load_mpa in points.load_mpa.to_numpy()]
    if len(loads) < 2:
        return Comparison(fits.data, Finding("one_load"), [])
    fitted, remarks, pairs = [], [], []
    for load in loads:
        mine = usable & (points.load_mpa == load.load_mpa).to_numpy()
        mine[mine] = sample.where(mine).supported()
        if sample.where(mine).terms(tied=False):
            fitted.append((load, mine))
        else:
            remarks.append(Finding("too_few_to_compare", load=load.load_mpa))
    for load, mine in fitted[1:]:
        base, theirs = fitted[0]
        both = mine | theirs
        found = _pair(load, base, sample.where(both), mine[both], rule)
        if isinstance(found, Pair):
            pairs.append(found)
        else:
            remarks.append(
                Finding("incomparable", load=load.load_mpa, base=base.load_mpa, why=found)
            )
    return Comparison(fits.data, _verdict(pairs, remarks), pairs)


def _verdict(pairs: list[Pair], remarks: list[Finding]) -> Finding:
    flags = {flag for pair in pairs for flag in pair.flags}
    doubts = [Finding("verdict_in_doubt", flags=flags)] if flags else []
    return Finding("sentences", each=[*(pair.verdict for pair in pairs), *doubts, *remarks])


def _contrast(sample: Sample, loaded: Array) -> Contrast | Finding:
    contrast = contrast_of(sample, loaded)
    if contrast and misfits(contrast):
        return contrast_of(sample, loaded, paired=True) or Finding("too_few_shared_conditions")
    return contrast or Finding("no_shared_range")


def _pair(
    load: LoadFit, base: LoadFit, sample: Sample, loaded: Array, rule: Compare
) -> Pair | Finding:
    """The test and the difference, or why there are none."""
    contrast = _contrast(sample, loaded)
    if isinstance(contrast, Finding):
        return contrast
    if not (found := difference(contrast)):
        return Finding("no_shared_range")
    (grid, search), (ratio, freedom, p) = found, f_test(contrast)
    percent = grid.difference_percent
    at = np.unravel_index(np.nanargmax(np.abs(percent)), percent.shape)
    peak = Largest(percent[at], grid.half_width_percent[at], grid.ra[at[1]], grid.angle_deg[at[0]])
    gap = Finding("load_gap", load=load.load_mpa, base=base.load_mpa, peak=peak)
    significant = p < rule.significance
    return Pair(
        verdict=Finding("stress_matters" if significant else "no_stress_effect", gap=gap, p=p),
        load_mpa=load.load_mpa,
        against_mpa=base.load_mpa,
        flags=sorted({*load.flags, *base.flags}),
        significant=significant,
        p_value=p,
        f_statistic=ratio,
        degrees_of_freedom=freedom,
        scatter_percent=100 * contrast.scatter[0],
        paired=contrast.paired,
        max_difference_percent=abs(peak.difference_percent),
        largest=peak,
        equivalence=_equivalence(grid, search, rule.equivalence_percent),
        grid=grid,
    )


def _equivalence(grid: Grid, search: float, margin: float) -> Equivalence:
    """Shown where every angle's interval lies inside the margin; refuted where one lies outside.

    An Ra that some angle has not reached can be refuted, but not shown.
    """
    size, half = np.abs(grid.difference_percent), grid.half_width_percent
    shown, refuted = (size + half < margin).all(axis=0), (size - search * half > margin).any(axis=0)
    status = np.where(refuted, REFUTED, np.where(shown, SHOWN, UNDECIDED))
    changes = np.flatnonzero(status[1:] != status[:-1]) + 1
    ranges = [
        RaRange(str(status[rows[0]]), grid.ra[rows[0]], grid.ra[rows[-1]])
        for rows in np.split(np.arange(len(status)), changes)
    ]
    parts = [
        Finding("status_over_range" if part.ra_from < part.ra_to else "status_at_ra", part=part)
        for part in ranges
    ]
    overall = REFUTED if refuted.any() else SHOWN if shown.all() else UNDECIDED
    return Equivalence(margin, overall, ranges, Finding("equivalence", margin=margin, parts=parts))
