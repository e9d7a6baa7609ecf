"""How far the law of each load moved between two results, and whether chance can explain it.

The size is that between the two stored laws. The test is the one that compares two loads.
"""

from dataclasses import dataclass, replace

import numpy as np

from smawire.fitting.campaign_contrast import LoadResult, campaign_contrast
from smawire.fitting.comparison_phrases import (
    angles_text,
    direction_text,
    p_text,
    place_text,
    ra_span_text,
    size_text,
)
from smawire.fitting.contrast import Contrast
from smawire.fitting.difference import ratio_of_laws, with_interval
from smawire.fitting.significance import f_test, f_test_of_one_mounting
from smawire.model.comparison import Grid
from smawire.model.diff import LoadDiff, Result
from smawire.phrases import capital, load_name, signed_percent
from smawire.physics import Array
from smawire.physics.correlation import Correlation
from smawire.settings.params import Compare

_UNMOVED_PERCENT = 0.005  # a smaller difference would be printed as 0.00 %


@dataclass(frozen=True)
class _Overlap:
    """The two results at a load where their laws overlap."""

    load_mpa: float
    old: LoadResult
    new: LoadResult
    grid: Grid  # the difference between the stored laws, as yet without an interval
    contrast: Contrast | str  # or the reason why there is no test


def law_diffs(old: Result, new: Result, settings: Compare) -> tuple[list[LoadDiff], list[str]]:
    """Return the difference at each load that can be compared, and a sentence on each other."""
    has_paper = old.is_paper or new.is_paper
    old_name = "the study's law" if has_paper else "the old law"
    new_name = "the study's law" if has_paper else "the new law"
    studies = [result for result in (old, new) if not result.is_paper] or [new]
    loads_mpa = sorted({load.load_mpa for result in studies for load in result.fits.loads})

    overlaps = []
    not_compared = []
    for load_mpa in loads_mpa:
        old_load = LoadResult.of(old, load_mpa, old_name)
        new_load = LoadResult.of(new, load_mpa, new_name)
        grid = None
        if old_load.curve and new_load.curve:
            grid = ratio_of_laws(new_load.curve, old_load.curve)
        if grid is None:
            reason = _why_no_overlap(old_load, new_load)
            not_compared.append(f"{capital(load_name(load_mpa))} cannot be compared: {reason}.")
            continue
        contrast = campaign_contrast(old_load, new_load, same_mounting=settings.same_mounting)
        overlaps.append(_Overlap(load_mpa, old_load, new_load, grid, contrast))

    test_count = sum(isinstance(overlap.contrast, Contrast) for overlap in overlaps)
    diffs = [_load_diff(overlap, test_count, settings.significance) for overlap in overlaps]
    return diffs, not_compared


def _why_no_overlap(old: LoadResult, new: LoadResult) -> str:
    """Return a clause on why the two laws of a load have no range in common."""
    if old.curve and new.curve:
        return (
            f"the two do not overlap, as {old.name} holds {_range_text(old.curve)}, and "
            f"{new.name} holds {_range_text(new.curve)}"
        )
    if old.curve:
        return "the new result has no law for it"
    if new.curve:
        return "the old result has no law for it"
    return "neither result has a law for it"


def _range_text(curve: Correlation) -> str:
    return f"for Ra {ra_span_text(*curve.ra_range)} at {angles_text(curve.angles_deg)}"


def _load_diff(overlap: _Overlap, test_count: int, significance: float) -> LoadDiff:
    """Return the size of the difference at one load and, if there is one, its test.

    Each p-value is multiplied by `test_count` (Bonferroni's bound), so that the level of
    significance holds for the whole campaign and not only for each load.
    """
    contrast = overlap.contrast
    if isinstance(contrast, str):
        grid = overlap.grid
        if overlap.old.result.is_paper != overlap.new.result.is_paper:
            grid = replace(grid, half_width_percent=_unshared_interval(overlap))
        return _sized(overlap, grid, f"There is no test, as {contrast}.")

    grid = with_interval(overlap.grid, contrast)
    p_value = min(test_count * f_test(contrast).p_value, 1.0)
    significant = p_value < significance
    beyond_scatter = test_count * f_test_of_one_mounting(contrast).p_value < significance
    if significant:
        outcome = _detected(overlap, contrast, grid, p_value)
    elif beyond_scatter:
        outcome = (
            "This is beyond the scatter, but within what a new mounting explains "
            f"({p_text(p_value)}). If the wire, its taps and its thermocouple were not touched in "
            "between, it is real, and compare.same_mounting: true gives that test."
        )
    else:
        outcome = f"No difference is detected ({p_text(p_value)})."
    return replace(
        _sized(overlap, grid, outcome),
        significant=significant,
        p_value=p_value,
        beyond_scatter=beyond_scatter,
    )


def _detected(overlap: _Overlap, contrast: Contrast, grid: Grid, p_value: float) -> str:
    """Return the sentences on a significant difference, with the interval for two rigs.

    That interval is the wider one that holds if the results share no error of calibration.
    """
    cause = "Scatter cannot explain this"
    if contrast.groups.mounting_shifts.any():
        cause = "Neither scatter nor a new mounting explains this"
    # A law's own band leaves out leads that are not corrected, so it can be the narrower.
    widest = np.maximum(_unshared_interval(overlap), grid.half_width_percent)
    half_width_percent = replace(grid, half_width_percent=widest).largest().half_width_percent
    return (
        f"{cause} ({p_text(p_value)}). If each result has its own errors of calibration, the "
        f"interval is ±{half_width_percent:.1f} %."
    )


def _sized(overlap: _Overlap, grid: Grid, outcome: str) -> LoadDiff:
    """Return the sizes of the difference on the grid, with a sentence that ends in `outcome`."""
    gap = grid.largest()
    median_percent = float(np.nanmedian(grid.difference_percent))
    covered = f"Ra {ra_span_text(grid.ra[0], grid.ra[-1])} at {angles_text(grid.angle_deg)}"
    if abs(gap.difference_percent) < _UNMOVED_PERCENT:
        words = f"the law has not moved, over {covered}."
    else:
        words = (
            f"{overlap.new.name} lies up to {size_text(gap)} {direction_text(gap)} "
            f"{overlap.old.name} (at {place_text(gap)}); over {covered}, the median difference is "
            f"{signed_percent(median_percent)}. {outcome}"
        )
    return LoadDiff(
        load_mpa=overlap.load_mpa,
        max_difference_percent=abs(gap.difference_percent),
        median_difference_percent=median_percent,
        largest=gap,
        sentence=f"{capital(load_name(overlap.load_mpa))}: {words}",
        grid=grid,
    )


def _unshared_interval(overlap: _Overlap) -> Array:
    """Return half the 95 % interval of the difference, in per cent, if no error were shared."""
    grid = overlap.grid
    phi = np.radians(grid.angle_deg)[:, None]
    relative_bands = [
        curve.half_width(grid.ra, phi) / curve.nusselt(grid.ra, phi)
        for curve in (overlap.old.curve, overlap.new.curve)
        if curve
    ]
    return np.hypot(*relative_bands) * (100 + grid.difference_percent)
