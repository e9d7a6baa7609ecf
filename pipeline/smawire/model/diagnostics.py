"""data/processed/diagnostics.json: everything that is said about a result."""

from dataclasses import dataclass, field

from smawire.model.findings import Finding
from smawire.model.fits import Benchmark
from smawire.model.json_types import Number, Numbers, null
from smawire.model.tables import Note
from smawire.phrases import signed_interval
from smawire.physics.correlation import AngleLaw
from smawire.physics.cosine_law import CosineLaw
from smawire.physics.power_law import PowerLaw

# The status of one condition of a campaign.
DONE = "done"
LEFT_OUT = "left out"
MISSING = "missing"

# The status of a bias. It may also be LEFT_OUT, if the points that have it are not fitted.
CORRECTED = "corrected"
UNCORRECTED = "not corrected"
NEGLIGIBLE = "negligible"
ABSENT = "none"  # this rig cannot have it
NOT_SEEN = "not seen"  # no step that counts shows it
UNKNOWN = "unknown"  # the logs cannot tell its size
PARTLY_LEFT_OUT = "partly left out"  # the flagged points are, but the fitted ones have some of it


@dataclass(frozen=True)
class LoadCoverage:
    """The status of each condition for one load of one wire."""

    load_mpa: float
    vacuum: str
    cells: list[list[str]]  # by pressure, then angle
    diameter_mm: float | None = None  # if the study has several


@dataclass(frozen=True)
class Coverage:
    """Which of the campaign's conditions are done, left out or missing."""

    pressures_pa: list[float]
    angles_deg: list[float]
    loads: list[LoadCoverage]


@dataclass(frozen=True)
class MethodEffect:
    """The largest change of a load's fitted Nu when one setting is changed, and where it is."""

    setting: str  # with the value that was tried, such as "fit.steps: all"
    load_mpa: float
    nu_percent: Number
    ra: float
    angle_deg: float
    emissivity: Number  # of that load, with the changed setting


@dataclass(frozen=True)
class Budget:
    """The standard uncertainties at one pressure."""

    pressure_pa: float
    total_percent: dict[str, Number]  # by result: q_conv_w, h_w_m2k, nu and ra
    nu_percent: dict[str, Number]  # by source
    dominant: dict[str, str]  # the largest source, by result


@dataclass(frozen=True, kw_only=True)
class Claim:
    """A claim of the paper, computed again. `holds` is None if the data cannot decide."""

    claim: Finding
    computed: Finding
    lowest_percent: float | None = None
    highest_percent: float | None = None
    holds: bool | None = null()


@dataclass(frozen=True)
class PublishedGap:
    """How far a load's law lies above the paper's, for each angle (a row) and Ra (a column)."""

    load_mpa: float
    equation: int
    ra: Numbers
    angle_deg: Numbers
    percent: Numbers


@dataclass(frozen=True, kw_only=True)
class Bias:
    """One known error of the paper's method in this study. All that is said of it is read here."""

    name: str  # its title, such as "Thermocouple leads"
    flag: str = ""
    cause: str = ""  # completes "corrected for ..."
    most_percent: Number  # what it does to the Nu of the hottest steps, if it is left in
    typical_percent: Number  # the median of the same
    size: str = ""  # the same in words, with where it matters; or why it has none
    status: str
    setting: str  # a sentence with the remedy; empty unless the status is UNCORRECTED
    bench: str  # what would avoid it in new runs


@dataclass(frozen=True, kw_only=True)
class AngleDeparture:
    """How far one angle's gap to the known Nu lies above that of the horizontal points."""

    percent: float
    half_width_percent: float  # at 95 %
    from_angle_deg: float  # 0; or the flattest angle, if the load has no horizontal points
    true_angle_deg: float | None = None  # the angle that would explain it, if any would

    @property
    def is_significant(self) -> bool:
        return abs(self.percent) > self.half_width_percent

    def __str__(self) -> str:
        return signed_interval(self.percent, self.half_width_percent)


@dataclass(frozen=True)
class PressureDrift:
    """One load's gap at its highest and lowest pressure, from a straight line in ln(pressure)."""

    highest_pa: float
    lowest_pa: float
    gap_at_highest_percent: float
    gap_at_lowest_percent: float
    half_width_percent: float  # of the difference between the two, at 95 %
    gauge_offset_pa: float  # how much too high the gauge must read to explain the difference

    @property
    def percent(self) -> float:
        """The change of the gap from the highest pressure to the lowest."""
        return self.gap_at_lowest_percent - self.gap_at_highest_percent

    @property
    def is_significant(self) -> bool:
        return abs(self.percent) > self.half_width_percent


@dataclass(frozen=True)
class Gap:
    """The benchmark of one load at one angle: how far its Nu lies above the known Nu."""

    load_mpa: float
    angle_deg: float
    own: Benchmark  # with the study's settings
    as_read: Benchmark | None  # by the paper's method, with no corrections
    corrected: Benchmark | None  # for every error of the rig
    departure: AngleDeparture | None = None  # with the study's settings


@dataclass(frozen=True)
class Line:
    """One line of a point's calculation."""

    name: str
    meaning: str
    symbol: str
    formula: str  # in symbols; or where the value comes from
    numbers: str  # the formula with its numbers put in; none for a value that is given
    value: Number
    unit: str


@dataclass(frozen=True)
class Calculation:
    """The working of one run, as `smawire explain` prints it."""

    run: str
    about: list[str]
    steps: list[Line]
    uncertainty_percent: dict[str, Number]  # of Nu, by source, largest first


@dataclass(frozen=True)
class Outcome:
    """A load as one choice of settings gives it, with the temperature and Nu of a few runs."""

    emissivity: Number
    wire_c: Numbers
    nu: Numbers
    polynomials: PowerLaw | None = None
    cosine: CosineLaw | None = None

    @property
    def determined_law(self) -> AngleLaw | None:
        """The angle law of either kind, or None if the data do not determine its constants."""
        return self.polynomials or self.cosine


@dataclass(frozen=True)
class SideBySide:
    """One load by the paper's method, and with the corrections."""

    load_mpa: float
    runs: list[str]
    paper: Outcome
    corrected: Outcome


@dataclass(frozen=True, kw_only=True)
class Diagnostics:
    """The whole of diagnostics.json."""

    data: str
    sample_ignored: bool
    runs: int  # how many there are, with those that are left out
    warnings: list[Finding]
    left_out: dict[str, Finding]  # the reason, by run
    notes: list[Note]
    coverage: Coverage
    method_effects: list[MethodEffect]
    budget: list[Budget]
    claims: list[Claim]
    against_published: list[PublishedGap]
    biases: tuple[Bias, ...] = ()
    side_by_side: tuple[SideBySide, ...] = ()
    remarks: tuple[Finding, ...] = ()  # told, but with nothing to act on
    next_steps: tuple[str, ...] = ()  # what the warnings ask for, most pressing first
    where_it_holds: tuple[str, ...] = ()
    gaps: tuple[Gap, ...] = ()
    drifts: dict[float, PressureDrift] = field(default_factory=dict)  # of the gap, by load in MPa
    example: Calculation | None = None  # the worked example that the report shows
