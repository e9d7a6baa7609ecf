"""Two results side by side, as `smawire diff` sets them."""

from dataclasses import dataclass
from typing import Any

from smawire.model.comparison import Comparison, Grid, Largest
from smawire.model.fits import Fits
from smawire.model.json_types import null


@dataclass(frozen=True)
class Result:
    """One side. A fits.json alone has neither the settings nor the verdict on stress."""

    name: str
    fits: Fits
    settings: dict[str, Any] | None = None  # by their dotted names
    comparison: Comparison | None = None

    @property
    def is_paper(self) -> bool:
        return self.fits.data == "published"


@dataclass(frozen=True)
class RunChanges:
    known: bool  # False if a side does not name its runs
    added: list[str]
    removed: list[str]
    changed: list[str]


@dataclass(frozen=True, kw_only=True)
class LoadDiff:
    """The new law over the old one, less 1, where both were measured."""

    load_mpa: float
    max_difference_percent: float
    median_difference_percent: float
    significant: bool | None = null()  # None where no test is valid
    p_value: float | None = null()
    largest: Largest
    sentence: str
    grid: Grid


@dataclass(frozen=True, kw_only=True)
class Diff:
    data: dict[str, str]  # the kind of data of the old side, and of the new
    runs: RunChanges
    settings: dict[str, dict[str, Any]]  # the old and the new value of each that differs
    loads: list[LoadDiff]
    not_compared: list[str]  # a sentence on each other load
    verdict_changed: bool | None = null()  # None unless both sides have a verdict on stress
    remarks: list[str]
