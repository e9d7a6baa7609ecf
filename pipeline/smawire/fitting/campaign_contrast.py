"""The runs of two results at one load, as two groups that can be tested against each other."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from smawire.fitting.contrast import (
    Contrast,
    TwoGroups,
    fair_contrast,
    one_mounting,
    separate_mountings,
)
from smawire.fitting.run_changes import files_with_one_run, is_same_measurement
from smawire.fitting.sample import Sample
from smawire.model.diff import Result
from smawire.model.levels import pressure_for_one_mm, with_levels
from smawire.model.run_record import MOUNTING_SHIFTS, RunRecord
from smawire.phrases import counted
from smawire.physics.air import VACUUM_PA
from smawire.physics.correlation import SAME_RA, Correlation
from smawire.physics.paper_laws import PAPER_LOAD_MPA


@dataclass(frozen=True)
class LoadResult:
    """What one result holds for one load."""

    name: str  # how a sentence or a legend names its law
    curve: Correlation | None
    runs: list[RunRecord]
    result: Result

    @classmethod
    def of(cls, result: Result, load_mpa: float, name: str) -> "LoadResult":
        """Return the result's law and runs at this load. Eq. 8 stands for any stress."""
        if result.is_paper and load_mpa == 0:
            name = "Eq. 9"
        elif result.is_paper:
            name = "Eq. 8"
            load_mpa = PAPER_LOAD_MPA
        runs = [run for run in result.fits.runs if run.load_mpa == load_mpa]
        laws = {load.load_mpa: load.law for load in result.fits.loads if load.curve}
        return cls(name, laws.get(load_mpa), runs, result)


def records_mounting(runs: Sequence[RunRecord]) -> bool:
    """Return whether the runs hold the errors of their mounting. Earlier releases stored none."""
    return any(np.isfinite(run.gauge_shift) for run in runs)


def campaign_contrast(old: LoadResult, new: LoadResult, *, same_mounting: bool) -> Contrast | str:
    """Return the new points set against the old ones, or the reason why no test is valid.

    Only the points in the range where both laws hold take part. Both groups are fitted with one
    kind of angle law, so that two kinds cannot make a difference of their own.
    """
    if old.result.is_paper or new.result.is_paper:
        return "the paper gives neither points nor an uncertainty"
    if not old.runs or not new.runs:
        return "it is not known whether the two share runs"
    shared = _count_shared_runs(old, new)
    if shared:
        return f"the two share {counted(shared, 'run')}"

    points = pd.concat([_points(old, is_new=False), _points(new, is_new=True)], ignore_index=True)
    points = with_levels(points)
    is_new = points.is_new.to_numpy()
    if same_mounting or not records_mounting([*old.runs, *new.runs]):
        mounting_shifts = one_mounting(points)
    else:
        mounting_shifts = separate_mountings(_with_all_shifts(points), ["is_new", "diameter_mm"])
    groups = TwoGroups(
        sample=_sample(points),
        is_tested=is_new,
        mounting_shifts=mounting_shifts,
        gauge_errors=np.zeros(len(points)),
    )

    angle_law = new.result.fits.method.angle_law
    groups = _where_laws_hold(groups, [old.curve, new.curve], angle_law)
    of_two_wires = set(points.diameter_mm[is_new]).isdisjoint(points.diameter_mm[~is_new])
    return fair_contrast(groups, angle_law, of_two_wires=of_two_wires)


def _count_shared_runs(old: LoadResult, new: LoadResult) -> int:
    """Return how many runs both laws rest on. A run that is left out does not count."""
    single_run_files = files_with_one_run(old.result.fits.runs)
    old_runs = [run for run in old.runs if run.used or run.pressure_pa < VACUUM_PA]
    new_runs = [run for run in new.runs if run.used or run.pressure_pa < VACUUM_PA]
    return sum(
        any(is_same_measurement(old_run, new_run, single_run_files) for old_run in old_runs)
        for new_run in new_runs
    )


def _points(load: LoadResult, *, is_new: bool) -> pd.DataFrame:
    """Return the records of the runs that are in the load's fit, with is_new and length_mm."""
    points = pd.DataFrame([vars(run) for run in load.runs])
    return points[points.used].assign(is_new=is_new, length_mm=load.result.fits.wire.length_mm)


def _with_all_shifts(points: pd.DataFrame) -> pd.DataFrame:
    """Return the points with errors of mounting for those that an earlier release stored without.

    Such a point takes the errors that the other result has at the same Ra.
    """
    known = points[points.gauge_shift.notna()].sort_values("ra")
    filled = {}
    for name in MOUNTING_SHIFTS:
        at_same_ra = np.interp(np.log(points.ra), np.log(known.ra), known[name])
        filled[name] = points[name].where(points[name].notna(), at_same_ra)
    return points.assign(**filled)


def _sample(points: pd.DataFrame) -> Sample:
    """Return the points as a sample, in which each wire of each result has its own emissivity.

    The errors of the rig's calibration are left out, because they cancel in the difference.
    """
    wire = points.groupby(["is_new", "diameter_mm"]).ngroup()
    emissivity_shift = points.emissivity_shift.fillna(0).to_numpy()
    nu_shifts = pd.get_dummies(wire).to_numpy() * emissivity_shift[:, None]
    return Sample(
        run=np.arange(len(points)),
        ra=points.ra.to_numpy(),
        nu=points.nu.to_numpy(),
        phi=np.radians(points.angle_deg.to_numpy()),
        angle_level=points.angle_level_deg.to_numpy(),
        pressure_level=pressure_for_one_mm(points),
        sigma=points.nu.to_numpy(),  # so that every relative residual counts alike
        nu_shifts=nu_shifts,
        ra_shifts=np.zeros_like(nu_shifts),
        slenderness=(points.diameter_mm / points.length_mm).to_numpy(),
    )


def _where_laws_hold(
    groups: TwoGroups, curves: list[Correlation | None], angle_law: str
) -> TwoGroups:
    """Return the points at which every curve holds, and which a fit of their own group can take."""
    sample = groups.sample
    keep = np.ones(len(sample.nu), dtype=bool)
    for curve in filter(None, curves):
        low_ra, high_ra = curve.ra_range_at(sample.angle_level)
        keep &= (sample.ra > low_ra / SAME_RA) & (sample.ra < high_ra * SAME_RA)
        keep &= curve.holds_at(sample.angle_level)
    for rows in (keep & groups.is_tested, keep & ~groups.is_tested):
        keep[rows] = sample.where(rows).supported(angle_law)
    return groups.where(keep)
