"""How far the law of each load moved between two results, and whether scatter can explain it.

The size is that between the two stored laws. The test is the one that compares two loads.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from smawire.fitting.compare import fair_contrast
from smawire.fitting.contrast import Contrast, f_test, overlap, with_interval
from smawire.fitting.equivalence import degrees
from smawire.fitting.sample import Sample
from smawire.fitting.verdict import amount, p_text, place, side
from smawire.model.comparison import Grid
from smawire.model.diff import LoadDiff, Result
from smawire.model.levels import pressure_for_one_mm, with_levels
from smawire.model.run_record import RunRecord
from smawire.phrases import capital, counted, load_name, ra_text, signed_percent
from smawire.physics import Array
from smawire.physics.correlation import SAME_RA, Correlation
from smawire.physics.paper_laws import PAPER_LOAD_MPA

_UNSEEN_PERCENT = 0.005


@dataclass(frozen=True)
class Law:
    """One side at one load."""

    name: str
    curve: Correlation | None
    runs: list[RunRecord]
    is_paper: bool

    @classmethod
    def of(cls, result: Result, load_mpa: float, name: str) -> "Law":
        """The paper's Eq. 8 stands for any stressed load."""
        if result.is_paper:
            name, load_mpa = ("Eq. 8", PAPER_LOAD_MPA) if load_mpa else ("Eq. 9", 0)
        runs = [run for run in result.fits.runs if run.load_mpa == load_mpa]
        laws = {load.load_mpa: load.law for load in result.fits.loads if load.curve}
        return cls(name, laws.get(load_mpa), runs, result.is_paper)


def law_diffs(old: Result, new: Result, significance: float) -> tuple[list[LoadDiff], list[str]]:
    """The loads that can be compared, and a sentence on each that cannot."""
    measured = [result for result in (old, new) if not result.is_paper] or [new]
    names = ["the old law", "the new law"] if len(measured) == 2 else ["the study's law"] * 2
    found, not_compared = [], []
    for mpa in sorted({load.load_mpa for result in measured for load in result.fits.loads}):
        before, after = Law.of(old, mpa, names[0]), Law.of(new, mpa, names[1])
        if before.curve and after.curve and (grid := overlap(after.curve, before.curve)):
            found.append((mpa, before, after, grid, _contrast(before, after)))
        else:
            why = _why_no_overlap(before, after)
            not_compared.append(f"{capital(load_name(mpa))} cannot be compared: {why}.")
    tests = sum(isinstance(contrast, Contrast) for *_, contrast in found)
    return [_load_diff(*one, tests, significance) for one in found], not_compared


def _why_no_overlap(old: Law, new: Law) -> str:
    if old.curve and new.curve:
        return (
            f"the two do not overlap, as {old.name} holds {_range(old.curve)}, and {new.name} "
            f"holds {_range(new.curve)}"
        )
    if old.curve or new.curve:
        return f"the {'new' if old.curve else 'old'} side has no law for it"
    return "neither side has a law for it"


def _range(curve: Correlation) -> str:
    return "for Ra {} to {} at {}".format(*map(ra_text, curve.ra_range), degrees(curve.angles_deg))


def _load_diff(
    load_mpa: float,
    old: Law,
    new: Law,
    grid: Grid,
    contrast: Contrast | str,
    tests: int,
    significance: float,
) -> LoadDiff:
    unshared = replace(grid, half_width_percent=_whole_interval(grid, old, new))
    significant, p, test = None, None, f"There is no test, as {contrast}."
    if isinstance(contrast, Contrast):
        grid = with_interval(grid, contrast)
        # Bonferroni's bound, so that the level holds for the campaigns and not only for each load.
        p = min(tests * f_test(contrast)[2], 1.0)
        significant = p < significance
        test = f"No difference is detected ({p_text(p)})."
        if significant:
            test = (
                f"Scatter cannot explain this ({p_text(p)}). If each side has its own errors of "
                f"calibration, the interval is ±{unshared.largest().half_width_percent:.1f} %."
            )
    elif old.is_paper != new.is_paper:
        grid = unshared
    peak, median = grid.largest(), float(np.nanmedian(grid.difference_percent))
    covered = f"Ra {ra_text(grid.ra[0])} to {ra_text(grid.ra[-1])} at {degrees(grid.angle_deg)}"
    words = (
        f"{new.name} lies up to {amount(peak)} {side(peak)} {old.name} (at {place(peak)}); over "
        f"{covered}, the median difference is {signed_percent(median)}. {test}"
    )
    if abs(peak.difference_percent) < _UNSEEN_PERCENT:
        words = f"the law has not moved, over {covered}."
    return LoadDiff(
        load_mpa=load_mpa,
        max_difference_percent=abs(peak.difference_percent),
        median_difference_percent=median,
        significant=significant,
        p_value=p,
        largest=peak,
        sentence=f"{capital(load_name(load_mpa))}: {words}",
        grid=grid,
    )


def _whole_interval(grid: Grid, *laws: Law) -> Array:
    """Of the difference, if no error at all were shared."""
    at = grid.ra, np.radians(grid.angle_deg)[:, None]
    shares = (law.curve.half_width(*at) / law.curve.nusselt(*at) for law in laws if law.curve)
    return np.hypot(*shares) * (100 + grid.difference_percent)


def _contrast(old: Law, new: Law) -> Contrast | str:
    """The new points against the old, where both laws hold; or why no test is valid."""
    if old.is_paper or new.is_paper:
        return "the paper gives neither points nor an uncertainty"
    if not (old.runs and new.runs):
        return "it is not known whether the two share runs"
    seen = {checksum for run in old.runs for checksum in (run.file_checksum, run.readings_checksum)}
    if shared := sum(
        run.file_checksum in seen or run.readings_checksum in seen for run in new.runs
    ):
        return f"the two share {counted(shared, 'run')}"
    points = pd.DataFrame(map(vars, [*old.runs, *new.runs]))
    points = with_levels(points.assign(is_new=points.index >= len(old.runs))[points.used])
    sample, is_new = _sample(points), points.is_new.to_numpy()
    both = np.ones(len(points), dtype=bool)
    for curve in filter(None, (old.curve, new.curve)):
        low, high = curve.ra_range_at(sample.angle_level)
        inside = (sample.ra > low / SAME_RA) & (sample.ra < high * SAME_RA)
        both &= inside & curve.holds_at(sample.angle_level)
    for rows in (both & is_new, both & ~is_new):
        both[rows] = sample.where(rows).supported()
    of_wires = set(points.diameter_mm[is_new]).isdisjoint(points.diameter_mm[~is_new])
    return fair_contrast(sample.where(both), is_new[both], of_wires)


def _sample(points: pd.DataFrame) -> Sample:
    """Each wire's emissivity on each side is an error of its own. The rig's errors cancel."""
    wires = pd.get_dummies(points.groupby(["is_new", "diameter_mm"]).ngroup()).to_numpy()
    shifts, nu = wires * points.emissivity_shift.fillna(0).to_numpy()[:, None], points.nu.to_numpy()
    return Sample(
        run=np.arange(len(points)),
        ra=points.ra.to_numpy(),
        nu=nu,
        phi=np.radians(points.angle_deg.to_numpy()),
        angle_level=points.angle_level_deg.to_numpy(),
        pressure_level=pressure_for_one_mm(points),
        sigma=nu,
        nu_shifts=shifts,
        ra_shifts=0 * shifts,
        slenderness=np.zeros(len(points)),
    )
