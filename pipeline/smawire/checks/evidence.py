"""What the checks look at, what they say, and the list of all the checks."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import pandas as pd

from smawire.checks.variants import Variants
from smawire.model.columns import has_flag
from smawire.model.comparison import Comparison
from smawire.model.diagnostics import Bias, Coverage, Gap
from smawire.model.fits import Fits, LoadFit
from smawire.model.tables import Note
from smawire.phrases import listed, load_name
from smawire.settings.params import Params


@dataclass(frozen=True, kw_only=True)
class Evidence:
    params: Params
    runs: pd.DataFrame  # `left_out` holds the reason from whichever stage gave one
    notes: list[Note]
    steps: pd.DataFrame
    traces: pd.DataFrame
    vacuum: pd.DataFrame  # of the loads whose emissivity comes from it
    points: pd.DataFrame
    fits: Fits
    comparison: Comparison
    coverage: Coverage
    biases: dict[str, Bias]  # by flag
    gaps: tuple[Gap, ...]
    variants: Variants
    sample_ignored: bool

    def in_air(self, *flags: str) -> pd.DataFrame:
        """The points that count, and have one of these flags."""
        points = self.points
        counts = (points.used | points.hottest) & ~has_flag(points, "left_out")
        return points[counts & has_flag(points, *flags)]

    def in_vacuum(self, flag: str) -> pd.DataFrame:
        return self.vacuum[self.vacuum.hottest & has_flag(self.vacuum, flag)]

    def fitted(self, load: LoadFit) -> pd.DataFrame:
        return self.points[self.points.used & (self.points.load_mpa == load.load_mpa)]

    def loads(self, where: Callable[[LoadFit], object]) -> list[LoadFit]:
        return list(filter(where, reversed(self.fits.loads)))


@dataclass(frozen=True)
class Concern:
    """A warning; or, if there is nothing to do about it, a note."""

    what: str  # is wrong, and how much it matters
    do: str = ""  # it also stands alone, in the report's list of what to do next
    do_first: bool = False

    def __str__(self) -> str:
        return " ".join([self.do, self.what] if self.do_first else [self.what, self.do]).strip()


Concerns = Iterator[Concern]
Check = Callable[[Evidence], Concerns]
CHECKS: list[Check] = []


def check(function: Check) -> Check:
    """Add a check. One cause gives one concern, whatever the number of loads."""
    CHECKS.append(function)
    return function


def at(loads: Iterable[LoadFit]) -> str:
    return f"at {listed(f'{load.load_mpa:g}' for load in loads)} MPa"


def by_load(texts: dict[float, str]) -> str:
    """a (100 MPa) and b (stress-free); or just a, if it is the same for all."""
    if len(set(texts.values())) == 1:
        return next(iter(texts.values()))
    return listed(f"{text} ({load_name(load)})" for load, text in texts.items())
