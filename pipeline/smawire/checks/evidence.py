"""What the checks look at, what they say, and the list of all the checks."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import pandas as pd

from smawire.checks.variants import Variant, Variants
from smawire.model.columns import has_flag
from smawire.model.comparison import Comparison
from smawire.model.diagnostics import Bias, Coverage, Gap
from smawire.model.fits import Fits, LoadFit
from smawire.model.tables import Note
from smawire.phrases import listed, load_name
from smawire.reduction.benchmark_trends import Trends
from smawire.settings.params import Params


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """Everything that a check may look at. The frames are the tables of `model/tables.py`."""

    params: Params
    runs: pd.DataFrame  # its column left_out holds the reason, from whichever stage gave one
    notes: list[Note]
    steps: pd.DataFrame
    traces: pd.DataFrame
    vacuum: pd.DataFrame  # the vacuum steps of the loads whose emissivity comes from them
    points: pd.DataFrame
    fits: Fits
    comparison: Comparison
    coverage: Coverage
    biases: dict[str, Bias]  # by flag
    gaps: tuple[Gap, ...]  # to the known Nu, for each load and angle
    trends: Trends  # of those gaps, with pressure and angle
    variants: Variants  # the reduction with other settings
    corrected: Variant  # the reduction with every error of the rig that was seen corrected
    sample_ignored: bool  # the study has logs of its own, so the simulated sample was passed over

    def points_flagged(self, *flags: str) -> pd.DataFrame:
        """Return the fitted or hottest points that have any of these flags, if not left out."""
        points = self.points
        counts = (points.used | points.hottest) & ~has_flag(points, "left_out")
        return points[counts & has_flag(points, *flags)]

    def vacuum_runs_flagged(self, flag: str) -> pd.DataFrame:
        """Return the hottest steps of the vacuum runs that have this flag."""
        return self.vacuum[self.vacuum.hottest & has_flag(self.vacuum, flag)]

    def loads_from_highest(self) -> list[LoadFit]:
        """Return the fits in the order in which messages name them: the highest load first."""
        return self.fits.loads[::-1]


@dataclass(frozen=True)
class Concern:
    """A warning. If there is nothing to do about it, it is only a note."""

    what: str  # what is wrong, and how much it matters
    do: str = ""  # what to do; it also stands alone, in the report's list of next steps
    do_first: bool = False  # no result should be quoted until that is done

    def __str__(self) -> str:
        if self.do_first:
            return f"{self.do} {self.what}"
        return f"{self.what} {self.do}".strip()


Concerns = Iterator[Concern]
Check = Callable[[Evidence], Concerns]
CHECKS: list[Check] = []


def check(function: Check) -> Check:
    """Add a function to `CHECKS`, and return it unchanged.

    A check gives one concern for each cause, whatever the number of loads.
    """
    CHECKS.append(function)
    return function


def at_loads(loads: Iterable[LoadFit]) -> str:
    """Return words such as "at 100 and 0 MPa"."""
    return f"at {listed(f'{load.load_mpa:g}' for load in loads)} MPa"


def by_load(texts: dict[float, str]) -> str:
    """Return texts that are keyed by load as "a (100 MPa) and b (stress-free)".

    If the text is the same for every load, it is returned once, with no load.
    """
    if len(set(texts.values())) == 1:
        return next(iter(texts.values()))
    return listed(f"{text} ({load_name(load_mpa)})" for load_mpa, text in texts.items())
