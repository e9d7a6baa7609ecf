"""Whether stress matters, and whether wires of two diameters agree.

Each load is set against the lowest load, and each wire against the first wire, on the hottest step
of each run. Unless the user says that nothing was touched between the loads, each load counts as a
mounting of its own. Two wires always do.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from smawire.fitting.comparison_phrases import advice, fact
from smawire.fitting.contrast import (
    Contrast,
    TwoGroups,
    fair_contrast,
    one_mounting,
    separate_mountings,
)
from smawire.fitting.difference import difference, measured_differences
from smawire.fitting.equivalence import equivalence
from smawire.fitting.gauge_length import gauge_mismatches, probable_nu_errors
from smawire.fitting.sample import Sample
from smawire.fitting.significance import f_test, f_test_of_one_mounting
from smawire.fitting.surface import can_fit
from smawire.fitting.undecided import Labels, where_runs_lack, why_undecided
from smawire.fitting.verdict import (
    WordedPair,
    as_statement,
    as_verdict,
    mounting_advice,
    pair_sentences,
    study_sentences,
)
from smawire.model.columns import counted_hottest, flags_of, has_flag
from smawire.model.comparison import (
    SHOWN,
    UNDECIDED,
    Comparison,
    GaugeMismatch,
    Grid,
    Pair,
    RangeResult,
)
from smawire.model.findings import Finding
from smawire.model.fits import Fits, LoadFit, Method
from smawire.model.open_air import lowest_open_air_ra
from smawire.phrases import capital, listed, wire_name
from smawire.physics import Array
from smawire.physics.correlation import SAME_RA
from smawire.settings.params import Compare, Params

# Thin air, the jar and the leads each act differently on a thin wire and on a thick one.
_FLAGS_THAT_DEPEND_ON_DIAMETER = {"jar", "rarefaction", "leads"}


@dataclass(frozen=True)
class _Study:
    """What every comparison in one study needs."""

    points: pd.DataFrame
    sample: Sample  # the same points, as arrays
    counts: Array  # a mask of the hottest steps that count
    labels: Labels
    mismatches: list[GaugeMismatch]
    method: Method
    settings: Compare


@dataclass(frozen=True)
class _Group:
    """The points of one load or, if `diameter_mm` is set, of one wire at that load."""

    load: LoadFit
    rows: Array  # a mask of the study's points
    diameter_mm: float | None = None

    @property
    def name(self) -> str:
        return wire_name(self.load.load_mpa, self.diameter_mm)


def compare(points: pd.DataFrame, budget: pd.DataFrame, fits: Fits, params: Params) -> Comparison:
    """Return the verdict on stress and, if the study has several wires, that on the wires.

    `points` and `budget` are the tables of those names, and `points` must have passed through
    `with_mounting_shifts`.
    """
    study = _study_of(points, budget, fits, params)
    loads = [_Group(load, (points.load_mpa == load.load_mpa).to_numpy()) for load in fits.loads]
    loads = [group for group in loads if group.rows.any()]

    worded_pairs, remarks = _against_the_first(loads, study)
    if len(loads) < 2:
        remarks.append(fact("It takes two loads to tell whether stress matters."))
    sentences = study_sentences(worded_pairs) + remarks
    comparison = Comparison(
        data=fits.data,
        verdict=as_verdict(sentences),
        pairs=[worded.pair for worded in worded_pairs],
        statement=as_statement(sentences),
        gauge_mismatches=tuple(study.mismatches),
    )
    if points.diameter_mm.nunique() > 1:
        comparison = _with_verdict_on_wires(comparison, loads, study)
    return comparison


def _study_of(points: pd.DataFrame, budget: pd.DataFrame, fits: Fits, params: Params) -> _Study:
    """Return the points and the settings in the forms that the comparisons need."""
    counts = counted_hottest(points)
    left_out = points[points.hottest & has_flag(points, "left_out")]
    labels = Labels(
        pressure_pa=points.drop_duplicates("run").pressure_level_pa.to_numpy(),
        sources=list(budget.source[budget.shared].unique()),
        left_out=set(zip(left_out.angle_level_deg, left_out.pressure_level_pa, strict=True)),
    )
    return _Study(
        points=points,
        sample=Sample.of(points, budget, weighted=False, length_mm=fits.wire.length_mm),
        counts=counts,
        labels=labels,
        mismatches=gauge_mismatches(points[counts], params),
        method=fits.method,
        settings=params.compare,
    )


def _with_verdict_on_wires(
    comparison: Comparison, loads: list[_Group], study: _Study
) -> Comparison:
    """Return the comparison with each wire set against the first wire, at every load."""
    worded_pairs: list[WordedPair] = []
    remarks: list[Finding] = []
    for group in reversed(loads):
        wires = []
        for wire in group.load.wires:
            is_this_wire = (study.points.diameter_mm == wire.diameter_mm).to_numpy()
            wires.append(_Group(group.load, group.rows & is_this_wire, wire.diameter_mm))
        pairs_at_load, remarks_at_load = _against_the_first(wires, study)
        worded_pairs += pairs_at_load
        remarks += remarks_at_load
    if not worded_pairs and not remarks:
        remarks.append(
            fact(
                "No load has two wires, so the wires cannot be compared, and a difference between "
                "them would pass for an effect of stress."
            )
        )
    flags = flags_of(study.points["flags"][study.counts]) & _FLAGS_THAT_DEPEND_ON_DIAMETER
    if flags:
        remarks.append(
            advice(
                f"Some points are flagged {listed(sorted(flags))}, which can make wires differ: "
                "correct these, or add them to fit.leave_out."
            )
        )
    sentences = study_sentences(worded_pairs) + remarks
    return replace(
        comparison,
        wires_verdict=as_verdict(sentences),
        wire_pairs=tuple(worded.pair for worded in worded_pairs),
        wires_statement=as_statement(sentences),
    )


def _against_the_first(
    groups: list[_Group], study: _Study
) -> tuple[list[WordedPair], list[Finding]]:
    """Return each group compared with the first that has enough points.

    The second list has a sentence on each group that cannot be compared.
    """
    if len(groups) < 2:
        return [], []
    remarks = []
    comparable = []
    for group in groups:
        rows = _rows_to_fit(group, study)
        if can_fit(study.sample.where(rows), tied=False, angle_law=study.method.angle_law):
            comparable.append(group)
        else:
            remarks.append(fact(f"{capital(group.name)} has too few points to compare."))

    worded_pairs = []
    for group in comparable[1:]:
        baseline = comparable[0]
        pair_or_reason = _compared(group, baseline, study)
        if isinstance(pair_or_reason, WordedPair):
            worded_pairs.append(pair_or_reason)
        else:
            names = f"{capital(group.name)} and {baseline.name}"
            remarks.append(fact(f"{names} cannot be compared: {pair_or_reason}."))
    return worded_pairs, remarks


def _rows_to_fit(group: _Group, study: _Study) -> Array:
    """Return a mask of the group's hottest steps that count, at the angles that a law can use."""
    rows = group.rows & study.counts
    rows[rows] = study.sample.where(rows).supported(study.method.angle_law)
    return rows


def _compared(tested: _Group, baseline: _Group, study: _Study) -> WordedPair | str:
    """Return one group compared with its baseline, or the reason why they cannot be compared."""
    of_two_wires = tested.diameter_mm is not None
    same_mounting = study.settings.same_mounting and not of_two_wires
    rows = _rows_to_fit(tested, study) | _rows_to_fit(baseline, study)
    points = study.points[rows]
    # The resistance compares loads of one wire, and says nothing of one wire against another.
    mismatches = []
    if not of_two_wires:
        loads_mpa = (tested.load.load_mpa, baseline.load.load_mpa)
        mismatches = [mismatch for mismatch in study.mismatches if mismatch.load_mpa in loads_mpa]
    if same_mounting:
        mounting_shifts = one_mounting(points)
    else:
        mounting_shifts = separate_mountings(points, ["load_mpa", "diameter_mm"])
    groups = TwoGroups(
        sample=study.sample.where(rows),
        is_tested=tested.rows[rows],
        mounting_shifts=mounting_shifts,
        gauge_errors=probable_nu_errors(points, mismatches),
    )
    contrast = fair_contrast(groups, study.method.angle_law, of_two_wires=of_two_wires)
    if isinstance(contrast, str):
        return contrast

    open_air_ra = max(
        lowest_open_air_ra(points[groups.is_tested], study.method),
        lowest_open_air_ra(points[~groups.is_tested], study.method),
    )
    grid = difference(contrast, include_ra=open_air_ra)
    if grid is None:
        return "they share no angle or no range of Ra"
    pair = _pair_of(tested, baseline, contrast, grid, study)
    pair = replace(pair, same_mounting=same_mounting)
    pair = _with_ranges(pair, contrast, open_air_ra, study.settings)
    return _worded(pair, contrast, study.labels, mismatches)


def _pair_of(
    tested: _Group, baseline: _Group, contrast: Contrast, grid: Grid, study: _Study
) -> Pair:
    """Return the numbers of a comparison over its whole range, as yet without a verdict."""
    test = f_test(contrast)
    angles_run_deg = np.unique(study.sample.angle_level[tested.rows | baseline.rows])
    u_mounting = np.linalg.norm(contrast.groups.mounting_shifts, axis=1)
    return Pair(
        verdict=as_verdict([]),
        diameter_mm=tested.diameter_mm,
        against_mm=baseline.diameter_mm,
        load_mpa=tested.load.load_mpa,
        against_mpa=baseline.load.load_mpa,
        flags=sorted({*tested.load.flags, *baseline.load.flags}),
        significant=test.p_value < study.settings.significance,
        p_value=test.p_value,
        f_statistic=test.f_statistic,
        degrees_of_freedom=test.degrees_of_freedom,
        scatter_percent=100 * contrast.scatter,
        paired=contrast.paired,
        max_difference_percent=abs(grid.largest().difference_percent),
        largest=grid.largest(),
        equivalence=equivalence(
            grid, contrast, study.settings.equivalence_percent, needs_every_angle=True
        ),
        grid=grid,
        angles_left_out_deg=tuple(np.setdiff1d(angles_run_deg, grid.angle_deg).tolist()),
        mounting_percent=100 * float(np.median(u_mounting)),
        measured=measured_differences(contrast, grid),
    )


def _with_ranges(pair: Pair, contrast: Contrast, open_air_ra: float, settings: Compare) -> Pair:
    """Return the pair with its results in open air, from `open_air_ra` up, and in the chamber."""
    grid = pair.grid
    if open_air_ra <= SAME_RA * grid.ra[0]:
        open_air_ra = 0.0  # the lowest pressure that both groups have is as open air
    # These mark what is in open air: the Ra of the grid, and the points. The points of one pressure
    # differ a little in Ra, so their limit lies somewhat lower.
    columns = grid.ra >= open_air_ra
    rows = contrast.sample.ra >= open_air_ra / np.sqrt(SAME_RA)
    if columns.all() or not columns.any():  # there is only one range, which takes every point
        rows = np.full(len(rows), columns.all())
    return replace(
        pair,
        open_air=_range_result(grid.at_ra(columns), contrast, rows, settings),
        chamber=_range_result(grid.at_ra(~columns), contrast, ~rows, settings),
    )


def _range_result(
    grid: Grid, contrast: Contrast, rows: Array, settings: Compare
) -> RangeResult | None:
    """Return the comparison on one part of the grid, or None if that part is empty.

    `rows` is a mask of the points in that part. A difference counts as detected only if both
    these points and all the points show it, so that two ranges give no more false alarms than one.
    """
    if not np.isfinite(grid.difference_percent).any():
        return None
    p_value = max(f_test(contrast).p_value, f_test(contrast, rows).p_value)
    p_of_one_mounting = max(
        f_test_of_one_mounting(contrast).p_value, f_test_of_one_mounting(contrast, rows).p_value
    )
    return RangeResult(
        ra_from=grid.ra[0],
        ra_to=grid.ra[-1],
        significant=p_value < settings.significance,
        p_value=p_value,
        beyond_scatter=p_of_one_mounting < settings.significance,
        equivalence=equivalence(
            grid, contrast, settings.equivalence_percent, needs_every_angle=False
        ),
        largest=grid.largest(),
        clearest=grid.clearest(),
    )


def _worded(
    pair: Pair, contrast: Contrast, labels: Labels, mismatches: list[GaugeMismatch]
) -> WordedPair:
    """Return the pair with its verdict, and the sentences that the verdict is made of."""
    leading = pair.leading
    assert leading
    about_the_margin = []
    if leading.equivalence.status == UNDECIDED:
        about_the_margin = why_undecided(
            _grid_of(pair, leading),
            contrast,
            leading.equivalence.margin_percent,
            labels,
            significant=leading.significant,
            mounting_advice=mounting_advice(pair),
        )
    about_the_margin += _exceptions_to_equivalence(pair, leading, contrast, labels)
    chamber_exceptions = []
    if pair.open_air and pair.chamber:
        chamber_exceptions = _exceptions_to_equivalence(pair, pair.chamber, contrast, labels)
    sentences = pair_sentences(pair, about_the_margin, chamber_exceptions, mismatches)
    return WordedPair(replace(pair, verdict=as_verdict(sentences)), sentences)


def _exceptions_to_equivalence(
    pair: Pair, result: RangeResult, contrast: Contrast, labels: Labels
) -> list[Finding]:
    """Return sentences on the angles that lack runs, at the Ra where equivalence is shown.

    `labels` gives the pressure of each run, so that the advice can name the runs to add.
    """
    ra = pair.grid.ra
    is_shown = np.zeros(len(ra), dtype=bool)
    for part in result.equivalence.ranges:
        if part.status == SHOWN:
            is_shown |= (ra >= part.ra_from) & (ra <= part.ra_to)
    return where_runs_lack(pair.grid.at_ra(is_shown), contrast, labels)


def _grid_of(pair: Pair, result: RangeResult) -> Grid:
    """Return the part of the pair's grid that lies in this range."""
    return pair.grid.at_ra((pair.grid.ra >= result.ra_from) & (pair.grid.ra <= result.ra_to))
