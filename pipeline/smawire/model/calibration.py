"""data/processed/calibration.json: what the logs show about the rig and the wire's material."""

from dataclasses import dataclass, field, replace

from smawire.model.findings import Finding
from smawire.model.json_types import Numbers, null
from smawire.physics.alloy import Alloy, transformation_is_ordered

MEASURED = (
    "specific_heat_j_kgk",
    "latent_heat_j_kg",
    "heating_c",
    "cooling_c",
    "ohm_per_m",
    "resistance_ratio",
)


@dataclass(frozen=True, kw_only=True)
class Pickup:
    """What the drive current adds to the reading of one wire at one load."""

    load_mpa: float
    diameter_mm: float
    k_a: float
    u_k_a: float
    shown: bool  # beyond noise


@dataclass(frozen=True, kw_only=True)
class MeasuredRig:
    pickup_k_a: float | None = null()  # of the first wire, over all its loads
    u_pickup_k_a: float | None = null()
    reason: Finding | None = None  # why it is null
    pickups: tuple[Pickup, ...] = ()


@dataclass(frozen=True, kw_only=True)
class MeasuredMaterial:
    """Each value is None where the logs cannot tell; `reasons` then says why."""

    specific_heat_j_kgk: float | None = null()
    u_specific_heat_j_kgk: float | None = null()
    latent_heat_j_kg: float | None = null()
    u_latent_heat_j_kg: float | None = null()
    heating_c: tuple[float, float] | None = null()
    u_heating_c: tuple[float, float] | None = null()
    cooling_c: tuple[float, float] | None = null()
    u_cooling_c: tuple[float, float] | None = null()
    ohm_per_m: float | None = null()  # when cold, and for the study's first diameter
    u_ohm_per_m: float | None = null()
    resistance_ratio: float | None = null()
    u_resistance_ratio: float | None = null()
    density_kg_m3: float | None = None  # as set: the two heats are in inverse proportion to it
    reasons: dict[str, Finding] = field(default_factory=dict)

    def alloy(self, otherwise: Alloy) -> Alloy:
        """The measured values in place of the other's; the ranges only if they fit together."""
        measured = {
            name: value
            for name in vars(otherwise)
            if (value := getattr(self, name, None)) is not None
        }
        alloy = replace(otherwise, **measured)
        if transformation_is_ordered(alloy.heating_c, alloy.cooling_c):
            return alloy
        return replace(alloy, heating_c=otherwise.heating_c, cooling_c=otherwise.cooling_c)


@dataclass(frozen=True)
class Curve:
    """One run's readings, beside what the measured material gives."""

    load_mpa: float
    run: str
    x: Numbers
    measured: Numbers
    modelled: Numbers


@dataclass(frozen=True, kw_only=True)
class Calibration:
    rig: MeasuredRig = field(default_factory=MeasuredRig)
    materials: dict[float, MeasuredMaterial] = field(default_factory=dict)  # by load
    cooling_curves: tuple[Curve, ...] = ()  # °C against seconds
    resistance_curves: tuple[Curve, ...] = ()  # Ω/m against °C
