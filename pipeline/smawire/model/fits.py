"""reports/fits.json: the law of each load, and the method that it was reduced by."""

from dataclasses import dataclass, field, replace
from math import inf
from typing import Any, TypeVar

import numpy as np

from smawire.model.calibration import MeasuredMaterial, MeasuredRig
from smawire.model.json_types import Number, Numbers, null
from smawire.model.run_record import RunRecord
from smawire.phrases import signed_interval
from smawire.physics import Values
from smawire.physics.correlation import NORMAL_95, POLYNOMIAL, AngleLaw, Correlation
from smawire.physics.cosine_law import CosineLaw
from smawire.physics.power_law import PowerLaw

Record = TypeVar("Record", bound=Any)

FORMAT = 1

# The status of a fit.
FITTED = "fitted"
UNDETERMINED = "undetermined"  # there is a curve, but its constants cannot be told apart
TOO_FEW_POINTS = "too few points"

# The model of the thermocouple's leads.
PLAIN_FINS = "plain fins"  # the first release had this one, which is wrong in air
IN_WARM_AIR = "fins in the wire's air"

# The source of an emissivity. Any other text names the load or wire that it is borrowed from.
FROM_VACUUM = "vacuum runs"
FROM_SETTING = "radiation.emissivity"

# Flags that may make a whole law wrong, and so are stored with it. Each has its words.
WARNING_FLAGS = {
    "drift": "uncorrected drift",
    "transformation": "readings inside the transformation",
    "emissivity_range": "an emissivity outside 0 to 1",
    "emissivity_jump": "an emissivity that jumps at the hottest step",
}
# These are stored with the law too, but move every load alike.
BIAS_FLAGS = {"leads": "thermocouple leads", "pickup": "voltage pickup"}


@dataclass(frozen=True, kw_only=True)
class AngleFit:
    """One angle, fitted alone. Each u_ is a standard uncertainty."""

    angle_deg: float
    points: int
    status: str
    rms_percent: float | None = None
    residuals: Numbers | None = None  # of each point, as a share of its Nu
    A: float | None = None
    u_A: float | None = None
    C: float | None = None
    u_C: float | None = None
    n: float | None = None
    u_n: float | None = None


@dataclass(frozen=True, kw_only=True)
class AngleLawTest:
    """The angle law set against each angle's own fit, at the points that were fitted."""

    misses: bool  # by more than the scatter explains, and by enough to matter
    misfit_percent: float  # the largest difference of the law from an angle's own fit
    angle_deg: float  # where that is
    other_misfit_percent: float | None = None  # that of the other angle law, if this one misses


@dataclass(frozen=True, kw_only=True)
class WireEmissivity:
    """The emissivity of one wire at one load, with its standard uncertainty."""

    diameter_mm: float
    emissivity: float
    u_emissivity: Number
    source: str


@dataclass(frozen=True)
class Benchmark:
    """How far some points lie above the known Nu of a wire in dense, open air."""

    gap_percent: float
    u_percent: float  # one standard uncertainty
    points: int

    @property
    def half_width_percent(self) -> float:
        """Half the 95 % interval of the gap."""
        return NORMAL_95 * self.u_percent

    @property
    def is_met(self) -> bool:
        """Whether the 95 % interval of the gap holds zero."""
        return abs(self.gap_percent) <= self.half_width_percent

    def __str__(self) -> str:
        return signed_interval(self.gap_percent, self.half_width_percent)


@dataclass(frozen=True, kw_only=True, eq=False)
class LoadFit:
    """The law of one load, how well it fits, and what it rests on."""

    load_mpa: float
    emissivity: float
    u_emissivity: Number = 0.0
    emissivity_source: str = FROM_SETTING
    tied: bool = False  # A = n
    points: int = 0
    flags: tuple[str, ...] = ()  # those of WARNING_FLAGS that its points have
    status: str = TOO_FEW_POINTS
    # The angle law that was fitted stands under its own key, if the data determine its constants.
    polynomials: PowerLaw | None = null()
    cosine: CosineLaw | None = None
    curve: Correlation | None = null()  # the law with its range and uncertainty, determined or not
    angles: tuple[AngleFit, ...] = ()
    rms_percent: float | None = None  # of the points about the law
    fits_poorly: bool | None = None  # the form A + C·Ra^n does not follow the points
    separable: bool | None = None  # A, C and n are each known well enough to be quoted alone
    standard_errors: dict[str, tuple[float, ...]] | dict[str, float] | None = None  # by coefficient
    angle_law_test: AngleLawTest | None = None  # if the points have enough angles to test the law
    tie_rejected: bool | None = None  # the points show that A is not n
    uncorrected: tuple[str, ...] = ()  # those of BIAS_FLAGS that its points have
    wires: tuple[WireEmissivity, ...] = ()  # `emissivity` is that of the first
    material: MeasuredMaterial = field(default_factory=MeasuredMaterial)
    benchmark: Benchmark | None = null()  # of the horizontal points
    gauge_length_mm: float | None = None  # files of earlier releases have only that of Fits.wire

    @property
    def determined_law(self) -> AngleLaw | None:
        """The angle law of either kind, or None if the data do not determine its constants."""
        return self.polynomials or self.cosine

    @property
    def misses_angles(self) -> bool:
        """Whether the angle law was found not to follow the fits of the single angles."""
        return self.angle_law_test is not None and self.angle_law_test.misses

    @property
    def law(self) -> Correlation | None:
        """The determined law with the range and uncertainty of `curve`; else `curve` as it is.

        A user may type a law into fits.json with no curve. It then holds everywhere.
        """
        coefficients = self.determined_law
        if coefficients is None:
            return self.curve
        if self.curve is None:
            return Correlation(coefficients, ra_range=(0, inf), angles_deg=(0, 30, 60, 90))
        return replace(self.curve, coefficients=coefficients)

    def emissivity_of(self, diameter_mm: Values) -> Values:
        """Return, for each diameter in mm, the emissivity of the measured wire nearest to it."""
        if len(self.wires) < 2:
            return self.emissivity
        measured_mm = np.array([wire.diameter_mm for wire in self.wires])
        emissivities = np.array([wire.emissivity for wire in self.wires])
        log_ratios = np.log(np.divide.outer(diameter_mm, measured_mm))
        return emissivities[np.abs(log_ratios).argmin(axis=-1)]


def with_law(record: Record, law: AngleLaw) -> Record:
    """Return the record with the law put into the field `cosine` or `polynomials`, by its kind."""
    if isinstance(law, CosineLaw):
        return replace(record, cosine=law)
    return replace(record, polynomials=law)


@dataclass(frozen=True, kw_only=True)
class Method:
    """How the points were reduced and fitted. A prediction must repeat it for the laws to hold."""

    expansion: str = "ambient"
    angle_law: str = POLYNOMIAL
    steps: str = "hottest"
    leave_out: tuple[str, ...] = ()
    leads: bool = False
    leads_model: str = PLAIN_FINS  # files that name none were made with that
    pickup: bool = False
    clamps: bool = False
    drift: bool = False
    rarefaction: bool = False
    accommodation: float = 0.9
    corrected_for: tuple[str, ...] = ()  # in words; like the switches, only what was really done

    @property
    def jump_accommodation(self) -> float | None:
        """The accommodation coefficient, if the temperature jump must be added to the laws.

        That is so when the points were corrected for rarefaction. Otherwise it is None.
        """
        return self.accommodation if self.rarefaction else None


@dataclass(frozen=True)
class WireSize:
    """The wire's size: `length_mm` between the clamps, and the gauge length between the taps."""

    diameter_mm: float = 0.5  # of the first wire, if there are several
    length_mm: float = 500.0
    gauge_length_mm: float = 450.0  # of the lowest load; each LoadFit has its own


@dataclass(frozen=True, kw_only=True)
class Fits:
    """The whole of fits.json."""

    format: int = FORMAT
    version: str | None = None  # of the smawire that made the fits; releases before 0.4.0 gave none
    data: str = "measured"  # or simulated, partly simulated, published
    method: Method = field(default_factory=Method)
    wire: WireSize = field(default_factory=WireSize)
    rig: MeasuredRig = field(default_factory=MeasuredRig)
    loads: list[LoadFit]
    runs: tuple[RunRecord, ...] = ()  # files of earlier releases have none

    def curves(self) -> dict[float, Correlation]:
        """Return the fitted curve of each load that has one, by load in MPa."""
        return {load.load_mpa: load.curve for load in self.loads if load.curve}
