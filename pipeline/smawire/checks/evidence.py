"""What the checks look at, and the list of all the checks."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import pandas as pd

from smawire.model.columns import has_flag
from smawire.model.diagnostics import Coverage, MethodEffect
from smawire.model.findings import Finding
from smawire.model.fits import Fits
from smawire.model.tables import Note
from smawire.settings.params import Params

_HARDLY_PERCENT = 0.1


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
    coverage: Coverage
    effects: list[MethodEffect]
    sample_ignored: bool

    def in_air(self, flag: str) -> pd.DataFrame:
        """The points that count, and have this flag."""
        points = self.points
        counts = (points.used | points.hottest) & ~has_flag(points, "left_out")
        return points[counts & has_flag(points, flag)]

    def in_vacuum(self, flag: str) -> pd.DataFrame:
        return self.vacuum[self.vacuum.hottest & has_flag(self.vacuum, flag)]

    def would_move(self, correction: str) -> Finding | None:
        setting = f"corrections.{correction}: true"
        moves = [effect.nu_percent for effect in self.effects if effect.setting == setting]
        if not moves:
            return None
        most = max(moves, key=abs)
        return Finding(
            "would_hardly_move" if abs(most) < _HARDLY_PERCENT else "would_move", percent=most
        )


Findings = Iterator[Finding]
Check = Callable[[Evidence], Findings]
CHECKS: list[Check] = []


def check(function: Check) -> Check:
    """Add a check. The findings of one file are listed in the order of its functions."""
    CHECKS.append(function)
    return function
