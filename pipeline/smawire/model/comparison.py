"""reports/comparison.json: does stress matter?"""

from dataclasses import dataclass

import numpy as np

from smawire.model.findings import Finding
from smawire.model.json_types import Number, Numbers
from smawire.physics import Values

SHOWN, REFUTED, UNDECIDED = "shown", "refuted", "undecided"


@dataclass(frozen=True)
class Largest:
    difference_percent: float
    half_width_percent: Number
    ra: float
    angle_deg: float


@dataclass(frozen=True)
class Grid:
    """One Nu over another, less 1, by angle and Ra; NaN unless both were measured there."""

    ra: Numbers
    angle_deg: Numbers
    difference_percent: Numbers
    half_width_percent: Numbers  # 95 %

    def largest(self, relative_to: Values = 1.0) -> Largest:
        size = np.abs(self.difference_percent) / relative_to
        at = np.unravel_index(np.nanargmax(size), size.shape)
        percent, half = self.difference_percent[at], self.half_width_percent[at]
        return Largest(percent, half, self.ra[at[1]], self.angle_deg[at[0]])


@dataclass(frozen=True)
class RaRange:
    status: str
    ra_from: float
    ra_to: float


@dataclass(frozen=True)
class Equivalence:
    margin_percent: float
    status: str
    ranges: list[RaRange]
    sentence: Finding


@dataclass(frozen=True, kw_only=True)
class Pair:
    verdict: Finding
    load_mpa: float
    against_mpa: float
    flags: list[str]
    significant: bool
    p_value: float
    f_statistic: float
    degrees_of_freedom: tuple[int, int]
    scatter_percent: float
    paired: bool  # condition by condition, as the power law misfits
    max_difference_percent: float
    largest: Largest
    equivalence: Equivalence
    grid: Grid
    angles_left_out_deg: tuple[float, ...] = ()  # run, but not often enough on both sides
    diameter_mm: float | None = None  # set if it is two wires at one load that are compared
    against_mm: float | None = None


@dataclass(frozen=True)
class Comparison:
    data: str
    verdict: Finding
    pairs: list[Pair]
    wires_verdict: Finding | None = None  # does a lower pressure stand in for a thinner wire?
    wire_pairs: tuple[Pair, ...] = ()
