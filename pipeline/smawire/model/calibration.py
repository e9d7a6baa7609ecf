"""data/processed/calibration.json: what the logs show about the rig and the wire's material."""

from dataclasses import dataclass, field, replace
from typing import Any

from smawire.model.findings import Finding
from smawire.model.json_types import Numbers, null
from smawire.physics.alloy import Alloy


@dataclass(frozen=True, kw_only=True)
class Pickup:
    """What the drive current adds to the reading of one wire at one load."""

    load_mpa: float
    diameter_mm: float
    k_a: float  # kelvin for each ampere
    u_k_a: float  # its standard uncertainty
    shown: bool  # the logs show it: k_a is clearly beyond its uncertainty
    reversed_runs: tuple[str, ...] = ()  # always empty; the key stays for programs that read it
    disagreeing_runs: tuple[str, ...] = ()  # whose own pickup is far from that of the others


@dataclass(frozen=True, kw_only=True)
class MeasuredRig:
    """The voltage pickup that the logs show, in K/A."""

    pickup_k_a: float | None = null()  # of the first wire, over all its loads
    u_pickup_k_a: float | None = null()
    reason: Finding | None = None  # why it is null
    pickups: tuple[Pickup, ...] = ()


@dataclass(frozen=True, kw_only=True)
class MeasuredMaterial:
    """One load's material. `u_` marks a standard uncertainty.

    A value is None where the logs cannot tell it, and `reasons` then says why, by its name.
    """

    specific_heat_j_kgk: float | None = null()
    u_specific_heat_j_kgk: float | None = null()
    latent_heat_j_kg: float | None = null()
    u_latent_heat_j_kg: float | None = null()
    heating_c: tuple[float, float] | None = null()  # the start and finish of the transformation
    u_heating_c: tuple[float, float] | None = null()
    cooling_c: tuple[float, float] | None = null()
    u_cooling_c: tuple[float, float] | None = null()
    ohm_per_m: float | None = null()  # when cold, and for the study's first diameter
    u_ohm_per_m: float | None = null()
    resistance_ratio: float | None = null()  # hot over cold
    u_resistance_ratio: float | None = null()
    # If the resistance follows a line, as a metal's does: its slope, and where it is ohm_per_m.
    resistance_per_k: float | None = None
    resistance_at_c: float | None = None
    as_set: Alloy | None = None  # in the study's params.yaml: for what the logs cannot tell
    density_kg_m3: float | None = None  # as set: the two heats are in inverse proportion to it
    reasons: dict[str, Finding] = field(default_factory=dict)

    def known(self) -> dict[str, Any]:
        """Return, by name, the fields of an Alloy that have a value here."""
        of_an_alloy = {name: getattr(self, name, None) for name in vars(Alloy())}
        return {name: value for name, value in of_an_alloy.items() if value is not None}

    def alloy(self, otherwise: Alloy) -> Alloy:
        """Return the alloy `otherwise`, with the values that are known here put in."""
        return replace(otherwise, **self.known())


@dataclass(frozen=True)
class Curve:
    """One run's readings, beside what the measured material gives at the same `x`.

    A cooling curve is °C against seconds, and a resistance curve is Ω/m against °C.
    """

    load_mpa: float
    run: str
    x: Numbers
    measured: Numbers
    modelled: Numbers


@dataclass(frozen=True, kw_only=True)
class Calibration:
    """All that is measured from the logs as a whole, before any step is reduced."""

    rig: MeasuredRig = field(default_factory=MeasuredRig)
    materials: dict[float, MeasuredMaterial] = field(default_factory=dict)  # by load
    cooling_curves: tuple[Curve, ...] = ()  # °C against seconds
    resistance_curves: tuple[Curve, ...] = ()  # Ω/m against °C
