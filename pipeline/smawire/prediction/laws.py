"""A law for Nu as a prediction uses it: the paper's, one from the literature, or a study's."""

import os
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from smawire.errors import InputError
from smawire.model.findings import Finding
from smawire.phrases import load_name
from smawire.physics import Array, Values
from smawire.physics.correlation import Correlation
from smawire.physics.heat_balance import NusseltLaw
from smawire.physics.literature import LITERATURE, Reference
from smawire.physics.paper_laws import PUBLISHED, nearest_load

if TYPE_CHECKING:
    from smawire.model.fits import LoadFit, WireSize

FitsSource = str | os.PathLike[str] | dict[str, Any]  # the path of a fits.json, or its JSON

PAPER_DIAMETER_MM = 0.5
PAPER_LENGTH_MM = 500.0
_SAME_ANGLE_DEG = 1.0
_SMALLEST_RA = 1e-30  # keeps the logarithm of Ra finite for a wire at the ambient temperature


@dataclass(frozen=True)
class Law:
    """A law for Nu at one load, with the method that it was made by, which a prediction repeats.

    Its `curve` is an angle law with its range, or a published law for one angle. In the methods,
    `phi` is the angle from the horizontal in radians, and `slenderness` is D/L.
    """

    name: str
    curve: Correlation | Reference
    expansion: str = "ambient"  # the temperature at which β in Ra is taken: ambient or film
    accommodation: float | None = None  # given if the temperature jump must be added to the law
    warnings: tuple[Finding, ...] = ()  # those that hold whatever is predicted
    fit: "LoadFit | None" = None  # of a study, with its wires and their material
    size: "WireSize | None" = None  # of that study's first wire

    def for_wire(self, slenderness: Values) -> NusseltLaw:
        """Return the function that gives Nu from Ra and φ for such a wire. It checks no range."""
        curve = self.curve
        if isinstance(curve, Reference):
            return lambda ra, _phi: curve.nusselt(ra, slenderness)
        return curve.for_wire(slenderness).nusselt

    def relative_half_width(self, ra: Values, phi: Values, slenderness: Values) -> Values:
        """Return half the 95 % band as a share of Nu. It is zero if the law has no uncertainty."""
        if isinstance(self.curve, Reference):
            return 0.0
        curve = self.curve.for_wire(slenderness)
        ra = ra + _SMALLEST_RA
        return curve.half_width(ra, phi) / np.abs(curve.nusselt(ra, phi))

    def ra_range(self, angle_deg: Values, slenderness: Values) -> tuple[Values, Values]:
        """Return the lowest and the highest Ra at which the law holds."""
        if isinstance(self.curve, Reference):
            return self.curve.ra_range(slenderness)
        return self.curve.ra_range_at(angle_deg)

    @property
    def angles_deg(self) -> tuple[float, ...]:
        """The angles at which the law was measured, or the one for which it is meant."""
        if isinstance(self.curve, Reference):
            return (self.curve.angle_deg,)
        return self.curve.angles_deg

    def holds_at(self, angle_deg: Values) -> Array:
        """Return whether the law holds at each angle."""
        if isinstance(self.curve, Reference):
            return np.asarray(np.abs(angle_deg - self.curve.angle_deg) <= _SAME_ANGLE_DEG)
        return self.curve.holds_at(angle_deg)

    @property
    def measured_slenderness(self) -> tuple[float, float]:
        """The lowest and the highest D/L of the wires on which an angle law was measured."""
        if self.fit is None or self.size is None:
            return PAPER_DIAMETER_MM / PAPER_LENGTH_MM, PAPER_DIAMETER_MM / PAPER_LENGTH_MM
        diameters_mm = [wire.diameter_mm for wire in self.fit.wires] or [self.size.diameter_mm]
        return min(diameters_mm) / self.size.length_mm, max(diameters_mm) / self.size.length_mm


Laws = dict[float, Law] | Law  # a law for each load in MPa, or one law for every load
PUBLISHED_LAWS: dict[str, Laws] = {
    "paper": {
        load_mpa: Law(f"the paper's law, {load_name(load_mpa)}", curve)
        for load_mpa, curve in PUBLISHED.items()
    },
    # The authors of these laws take β at the film temperature.
    **{name: Law(curve.label, curve, expansion="film") for name, curve in LITERATURE.items()},
}


def choose_laws(law: str, fits: FitsSource | None) -> Laws:
    """Return the laws of a study's fits if they are given, or else the published law so named."""
    if law not in PUBLISHED_LAWS:
        raise InputError(f"law is {law!r}, but must be one of {', '.join(PUBLISHED_LAWS)}")
    if fits is None:
        return PUBLISHED_LAWS[law]
    if law != "paper":
        raise InputError("give either a law or fits, not both")
    from smawire.prediction.fitted_laws import fitted_laws  # it needs pydantic, which loads slowly

    return fitted_laws(fits)


def law_at(laws: Laws, load_mpa: float) -> Law:
    """Return the law of this load. If it has none, return the nearest load's, with a warning."""
    if isinstance(laws, Law):
        return laws
    if load_mpa in laws:
        return laws[load_mpa]
    nearest_mpa = nearest_load(list(laws), load_mpa)
    known_loads = ", ".join(f"{load:g}" for load in sorted(laws))
    other_load = Finding(
        "other_load",
        f"The load {load_mpa:g} MPa is not one of the law's loads ({known_loads} MPa), so the law "
        f"at {nearest_mpa:g} MPa is used.",
    )
    law = laws[nearest_mpa]
    return replace(law, warnings=(*law.warnings, other_load))
