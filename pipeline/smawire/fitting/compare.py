"""Does stress matter, and do wires of two diameters agree? On the hottest step of each run.

Each load is set against the lowest, and each wire against the first.

A is free for both loads here. Tying it for one alone would make a difference of its own.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from smawire.fitting.contrast import Contrast, contrast_of, difference, f_test, misfits
from smawire.fitting.equivalence import Labels, equivalence, why_undecided
from smawire.fitting.sample import Sample
from smawire.fitting.surface import can_fit
from smawire.fitting.verdict import pair_verdict, verdict
from smawire.model.columns import flags_of, has_flag
from smawire.model.comparison import UNDECIDED, Comparison, Pair
from smawire.model.findings import Finding
from smawire.model.fits import Fits, LoadFit
from smawire.phrases import capital, listed, wire_name
from smawire.physics import Array
from smawire.settings.params import Compare

_NEAR_RA = 3.0  # a point within this factor of the other wire's range counts as inside it
# Thin air, the jar and the leads each act on a thin wire otherwise than on a thick one.
_BY_DIAMETER = {"jar", "rarefaction", "leads"}
_NO_SHARED_CONDITIONS = (
    "the power law does not follow the points, and they share too few conditions"
)


@dataclass(frozen=True)
class _Side:
    load: LoadFit
    rows: Array
    diameter_mm: float | None = None

    @property
    def name(self) -> str:
        return wire_name(self.load.load_mpa, self.diameter_mm)


@dataclass(frozen=True)
class _Study:
    sample: Sample
    usable: Array
    labels: Labels
    rule: Compare


def compare(points: pd.DataFrame, budget: pd.DataFrame, fits: Fits, rule: Compare) -> Comparison:
    usable = (points.hottest & points.nu.notna()).to_numpy() & ~has_flag(points, "left_out")
    out = points[points.hottest & has_flag(points, "left_out")]
    labels = Labels(
        points.drop_duplicates("run").pressure_level_pa.to_numpy(),
        list(budget.source[budget.shared].unique()),
        set(zip(out.angle_level_deg, out.pressure_level_pa, strict=True)),
    )
    study = _Study(Sample.of(points, budget, False, fits.wire.length_mm), usable, labels, rule)
    loads = [
        _Side(load, rows)
        for load in fits.loads
        if (rows := (points.load_mpa == load.load_mpa).to_numpy()).any()
    ]
    pairs, remarks = _against_the_first(loads, study)
    remarks += ["It takes two loads to tell whether stress matters."] * (len(loads) < 2)
    on_stress = Comparison(fits.data, verdict(pairs, remarks), pairs)
    if points.diameter_mm.nunique() < 2:
        return on_stress
    pairs, remarks = [], []
    for side in reversed(loads):
        wires = [
            _Side(side.load, side.rows & (points.diameter_mm == mm).to_numpy(), mm)
            for mm in (wire.diameter_mm for wire in side.load.wires)
        ]
        found, said = _against_the_first(wires, study)
        pairs, remarks = pairs + found, remarks + said
    if not pairs and not remarks:
        remarks.append(
            "No load has two wires, so the wires cannot be compared, and a difference between them "
            "would pass for an effect of stress."
        )
    if causes := listed(sorted(flags_of(points["flags"][usable]) & _BY_DIAMETER)):
        remarks.append(
            f"Some points are flagged {causes}, which can make wires differ: correct these, or add "
            "them to fit.leave_out."
        )
    return replace(on_stress, wires_verdict=verdict(pairs, remarks), wire_pairs=tuple(pairs))


def _against_the_first(sides: list[_Side], study: _Study) -> tuple[list[Pair], list[str]]:
    """The pairs, and remarks on the sides that make none."""
    fitted, remarks, pairs = [], [], []
    for side in sides if len(sides) > 1 else []:
        if can_fit(study.sample.where(_supported(side, study)), tied=False):
            fitted.append(side)
        else:
            remarks.append(capital(f"{side.name} has too few points to compare."))
    for side in fitted[1:]:
        found = _pair(side, fitted[0], study)
        if isinstance(found, Pair):
            pairs.append(found)
        else:
            remarks.append(
                f"{capital(side.name)} and {fitted[0].name} cannot be compared: {found}."
            )
    return pairs, remarks


def _supported(side: _Side, study: _Study) -> Array:
    rows = side.rows & study.usable
    rows[rows] = study.sample.where(rows).supported()
    return rows


def fair_contrast(sample: Sample, loaded: Array, of_wires: bool = False) -> Contrast | str:
    """The contrast that a misfit of the power law cannot distort, or why there is none.

    Two wires share no condition, so they cannot be paired. They are compared over the Ra that both
    have, where the misfit bends both alike.
    """
    contrast = contrast_of(sample, loaded)
    if not contrast or not misfits(contrast):
        return contrast or "they have too few points at the Ra and angles that both cover"
    if not of_wires:
        return contrast_of(sample, loaded, paired=True) or _NO_SHARED_CONDITIONS
    lows, highs = zip(*(sample.where(side).ra_span() for side in (loaded, ~loaded)), strict=True)
    both = (sample.ra > max(lows) / _NEAR_RA) & (sample.ra < min(highs) * _NEAR_RA)
    return contrast_of(sample.where(both), loaded[both]) or _NO_SHARED_CONDITIONS


def _pair(side: _Side, base: _Side, study: _Study) -> Pair | str:
    """The test and the difference, or why there are none."""
    both = _supported(side, study) | _supported(base, study)
    contrast = fair_contrast(study.sample.where(both), side.rows[both], bool(side.diameter_mm))
    if isinstance(contrast, str):
        return contrast
    if not (grid := difference(contrast)):
        return "they share no angle or no range of Ra"
    (ratio, freedom, p), margin = f_test(contrast), study.rule.equivalence_percent
    angles = np.unique(study.sample.angle_level[side.rows | base.rows])
    pair = Pair(
        verdict=Finding("verdict", ""),
        diameter_mm=side.diameter_mm,
        against_mm=base.diameter_mm,
        load_mpa=side.load.load_mpa,
        against_mpa=base.load.load_mpa,
        flags=sorted({*side.load.flags, *base.load.flags}),
        significant=p < study.rule.significance,
        p_value=p,
        f_statistic=ratio,
        degrees_of_freedom=freedom,
        scatter_percent=100 * contrast.scatter[0],
        paired=contrast.paired,
        max_difference_percent=abs(grid.largest().difference_percent),
        largest=grid.largest(),
        equivalence=equivalence(grid, contrast, margin),
        grid=grid,
        angles_left_out_deg=tuple(np.setdiff1d(angles, grid.angle_deg).tolist()),
    )
    is_open = pair.equivalence.status == UNDECIDED
    why = why_undecided(grid, contrast, margin, pair.significant, study.labels) if is_open else ""
    return replace(pair, verdict=pair_verdict(pair, why))
