"""The check on points that lie far off the fit."""

from itertools import combinations

import pandas as pd

from smawire.checks.evidence import Concern, Concerns, Evidence, check
from smawire.phrases import counted, signed_percent, some_of

_MOST_NAMED = 6
_SWAP_EXPLAINS = 0.5  # a swap must shrink both residuals to less than this share


@check
def outliers(study: Evidence) -> Concerns:
    """Warn of the points that lie far off the fit, and of two whose names seem to be swapped."""
    points = study.points_flagged("outlier").sort_values(
        "residual_percent", key=abs, ascending=False
    )
    if points.empty:
        return
    residuals = [
        f"{run} ({signed_percent(percent)})"
        for run, percent in zip(points.run, points.residual_percent, strict=True)
    ]
    what = (
        f"The fit keeps {counted(len(points), 'point')} far off the law, which bends the law and "
        f"widens its band: {some_of(residuals, _MOST_NAMED)}."
    )
    for first_run, second_run in _swapped_runs(points.head(_MOST_NAMED)):
        what += f" {first_run} and {second_run} would both fit if their conditions were swapped."
    yield Concern(what, "Check the names and the traces of the runs that lie far off the fit.")


def _swapped_runs(points: pd.DataFrame) -> list[tuple[str, str]]:
    """Return the pairs of runs in which each has about the Nu that the law gives for the other.

    `points` needs the columns run, nu and nu_fit.
    """
    pairs = []
    for (_, first), (_, second) in combinations(points.iterrows(), 2):
        misfit_as_named = min(abs(first.nu - first.nu_fit), abs(second.nu - second.nu_fit))
        misfit_if_swapped = max(abs(first.nu - second.nu_fit), abs(second.nu - first.nu_fit))
        if misfit_if_swapped < _SWAP_EXPLAINS * misfit_as_named:
            pairs.append((first.run, second.run))
    return pairs
