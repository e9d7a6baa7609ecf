"""What the checks look at, and the list of all the checks."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import pandas as pd

from smawire.model.diagnostics import Coverage, MethodEffect
from smawire.model.findings import Finding
from smawire.model.fits import Fits
from smawire.model.tables import Note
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
    coverage: Coverage
    effects: list[MethodEffect]


Findings = Iterator[Finding]
Check = Callable[[Evidence], Findings]
CHECKS: list[Check] = []


def check(function: Check) -> Check:
    """Add a check. The findings of one file are listed in the order of its functions."""
    CHECKS.append(function)
    return function
