"""The types of `smawire diff`, which sets an old result against a new one."""

from dataclasses import dataclass
from typing import Any

from smawire.model.comparison import Comparison, Grid, Largest
from smawire.model.fits import Fits
from smawire.model.json_types import null


@dataclass(frozen=True)
class Result:
    """The old or the new result. A fits.json alone has neither the settings nor the verdict."""

    name: str
    fits: Fits
    settings: dict[str, Any] | None = None  # by their dotted names, such as "fit.steps"
    comparison: Comparison | None = None

    @property
    def is_paper(self) -> bool:
        """Whether these are the paper's published laws, which have no runs and no uncertainty."""
        return self.fits.data == "published"


@dataclass(frozen=True)
class RunChanges:
    """The runs that differ between two results, by their names."""

    known: bool  # False if one of the results does not name its runs
    added: list[str]
    removed: list[str]
    changed: list[str]
    # These two are None, and so are left out of the JSON, if they would be empty.
    renamed: dict[str, str] | None = None  # the new name for each old one
    what_changed: dict[str, str] | None = None  # in words, for each run in `changed`


@dataclass(frozen=True, kw_only=True)
class LoadDiff:
    """The new law of one load divided by the old one, less 1, where both were measured."""

    load_mpa: float
    max_difference_percent: float
    median_difference_percent: float
    significant: bool | None = null()  # None where no test is valid, as are the next two
    p_value: float | None = null()
    beyond_scatter: bool | None = null()  # it would be significant if both shared one mounting
    largest: Largest
    sentence: str
    grid: Grid


@dataclass(frozen=True, kw_only=True)
class Diff:
    """All that differs between two results. `smawire diff --json` prints it."""

    data: dict[str, str]  # the kind of data of the "old" result and of the "new" one
    runs: RunChanges
    settings: dict[str, dict[str, Any]]  # the "old" and the "new" value of each that differs
    loads: list[LoadDiff]
    not_compared: list[str]  # a sentence on each other load
    verdict_changed: bool | None = null()  # None unless both results have a verdict on stress
    remarks: list[str]
