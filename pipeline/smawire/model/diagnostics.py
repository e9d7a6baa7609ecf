"""data/processed/diagnostics.json: everything that is said about a result."""

from dataclasses import dataclass

from smawire.model.findings import Finding
from smawire.model.json_types import Number, Numbers, null
from smawire.model.tables import Note

DONE, LEFT_OUT, MISSING = "done", "left out", "missing"


@dataclass(frozen=True)
class LoadCoverage:
    load_mpa: float
    vacuum: str
    cells: list[list[str]]  # by pressure, then angle


@dataclass(frozen=True)
class Coverage:
    pressures_pa: list[float]
    angles_deg: list[float]
    loads: list[LoadCoverage]


@dataclass(frozen=True)
class MethodEffect:
    """The largest change of a load's fitted Nu when one setting is changed, and where it is."""

    setting: str
    load_mpa: float
    nu_percent: Number
    ra: float
    angle_deg: float
    emissivity: Number


@dataclass(frozen=True)
class Budget:
    """The standard uncertainties at one pressure."""

    pressure_pa: float
    total_percent: dict[str, Number]  # by result
    nu_percent: dict[str, Number]  # by source
    dominant: dict[str, str]  # the source, by result


@dataclass(frozen=True, kw_only=True)
class Claim:
    claim: Finding
    computed: Finding
    lowest_percent: float | None = None
    highest_percent: float | None = None
    holds: bool | None = null()


@dataclass(frozen=True)
class PublishedGap:
    load_mpa: float
    equation: int
    ra: Numbers
    angle_deg: Numbers
    percent: Numbers


@dataclass(frozen=True, kw_only=True)
class Diagnostics:
    data: str
    sample_ignored: bool
    runs: int
    warnings: list[Finding]
    left_out: dict[str, Finding]
    notes: list[Note]
    coverage: Coverage
    method_effects: list[MethodEffect]
    budget: list[Budget]
    claims: list[Claim]
    against_published: list[PublishedGap]
