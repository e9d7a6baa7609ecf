"""Does stress matter, and do wires of two diameters agree? On the hottest step of each run.

Each load is set against the lowest, and each wire against the first.

A is free for both loads here. Tying it for one alone would make a difference of its own.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from smawire.fitting.contrast import Contrast, contrast_of, difference, f_test, misfits
from smawire.fitting.surface import Sample
from smawire.model.columns import flags_of, has_flag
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
from smawire.phrases import wire_name
from smawire.physics import Array
from smawire.settings.params import Compare

_NEAR_RA = 3.0


@dataclass(frozen=True)
class _Side:
    load: LoadFit
    rows: Array
    diameter_mm: float | None = None

    @property
    def name(self) -> str:
        return wire_name(self.load.load_mpa, self.diameter_mm)


def compare(points: pd.DataFrame, budget: pd.DataFrame, fits: Fits, rule: Compare) -> Comparison:
    sample = Sample.of(points, budget, weighted=False)
    usable = (points.hottest & points.nu.notna()).to_numpy() & ~has_flag(points, "left_out")
    loads = [
        _Side(load, usable & (points.load_mpa == load.load_mpa).to_numpy())
        for load in fits.loads
        if load.load_mpa in points.load_mpa.to_numpy()
    ]
    pairs, remarks = _against_the_first(loads, sample, rule)
    verdict = _verdict(pairs, remarks) if len(loads) > 1 else Finding("one_load")
    if points.diameter_mm.nunique() < 2:
        return Comparison(fits.data, verdict, pairs)
    wire_pairs: list[Pair] = []
    remarks = []
    for side in reversed(loads):
        wires = [
            _Side(
                side.load,
                side.rows & (points.diameter_mm == w.diameter_mm).to_numpy(),
                w.diameter_mm,
            )
            for w in side.load.wires
        ]
        found, said = _against_the_first(wires, sample, rule)
        wire_pairs, remarks = wire_pairs + found, remarks + said
    if not wire_pairs and not remarks:
        remarks.append(Finding("wires_share_no_load"))
    # Thin air, the jar and the leads each act on a thin wire otherwise than on a thick one.
    if causes := sorted(flags_of(points["flags"][usable]) & {"jar", "rarefaction", "leads"}):
        remarks.append(Finding("wires_may_differ", flags=causes))
    return Comparison(fits.data, verdict, pairs, _verdict(wire_pairs, remarks), tuple(wire_pairs))


def _against_the_first(
    sides: list[_Side], sample: Sample, rule: Compare
) -> tuple[list[Pair], list[Finding]]:
    """The pairs, and remarks on the sides that make none."""
    fitted, remarks, pairs = [], [], []
    for side in sides if len(sides) > 1 else []:
        side = replace(side, rows=side.rows.copy())
        side.rows[side.rows] = sample.where(side.rows).supported()
        if sample.where(side.rows).terms(tied=False):
            fitted.append(side)
        else:
            remarks.append(Finding("too_few_to_compare", side=side.name))
    for side in fitted[1:]:
        found = _pair(side, fitted[0], sample, rule)
        if isinstance(found, Pair):
            pairs.append(found)
        else:
            remarks.append(Finding("incomparable", side=side.name, base=fitted[0].name, why=found))
    return pairs, remarks


def _verdict(pairs: list[Pair], remarks: list[Finding]) -> Finding:
    flags = {flag for pair in pairs for flag in pair.flags}
    doubts = [Finding("verdict_in_doubt", flags=flags)] if flags else []
    return Finding("sentences", each=[*(pair.verdict for pair in pairs), *doubts, *remarks])


def _contrast(sample: Sample, loaded: Array, of_wires: bool) -> Contrast | Finding:
    """Two wires share no condition, so they cannot be paired. Where the power law misfits, they are
    compared over the Ra that both have, where it bends both alike."""
    contrast = contrast_of(sample, loaded)
    if contrast and misfits(contrast) and of_wires:
        lows, highs = zip(
            *(sample.where(side).ra_span() for side in (loaded, ~loaded)), strict=True
        )
        both = (sample.ra > max(lows) / _NEAR_RA) & (sample.ra < min(highs) * _NEAR_RA)
        return contrast_of(sample.where(both), loaded[both]) or Finding("too_few_shared_conditions")
    if contrast and misfits(contrast):
        return contrast_of(sample, loaded, paired=True) or Finding("too_few_shared_conditions")
    return contrast or Finding("no_shared_range")


def _pair(side: _Side, other: _Side, sample: Sample, rule: Compare) -> Pair | Finding:
    """The test and the difference, or why there are none."""
    load, base, both = side.load, other.load, side.rows | other.rows
    contrast = _contrast(sample.where(both), side.rows[both], bool(side.diameter_mm))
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
    verdict = Finding("stress_matters" if significant else "no_stress_effect", gap=gap, p=p)
    if side.diameter_mm:
        gap = Finding(
            "wire_gap", load=load.load_mpa, mm=side.diameter_mm, base=other.diameter_mm, peak=peak
        )
        verdict = Finding("wires_differ" if significant else "wires_agree", gap=gap, p=p)
    return Pair(
        verdict=verdict,
        diameter_mm=side.diameter_mm,
        against_mm=other.diameter_mm,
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
