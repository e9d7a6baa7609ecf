"""Which law a prediction uses: the paper's, one from the literature, or the user's own fit."""

import os
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from smawire.errors import InputError
from smawire.model.findings import Finding
from smawire.phrases import load_name
from smawire.physics import Array, Values
from smawire.physics.literature import LITERATURE, Reference
from smawire.physics.paper_laws import PAPER_EMISSIVITY, PUBLISHED, nearest_load
from smawire.physics.power_law import Correlation

if TYPE_CHECKING:
    from smawire.model.fits import LoadFit

FitsSource = str | os.PathLike[str] | dict[str, Any]  # the path of a fits.json, or its JSON
LAW_NAMES = ("paper", *LITERATURE)


@dataclass(frozen=True)
class Law:
    """A law for Nu at one load, and the method that it was reduced by, which is repeated."""

    name: str
    curve: Correlation | Reference
    emissivity: float = PAPER_EMISSIVITY
    u_emissivity: float = 0.0
    expansion: str = "ambient"
    accommodation: float | None = None
    cautions: tuple[Finding, ...] = ()
    fit: "LoadFit | None" = None  # of a study, with its wires and their material
    diameter_mm: float = 0.5  # of that study's first wire

    @property
    def angles_deg(self) -> tuple[float, ...]:
        return (
            (self.curve.angle_deg,) if isinstance(self.curve, Reference) else self.curve.angles_deg
        )

    @property
    def is_from_thin_air(self) -> bool:
        return isinstance(self.curve, Correlation) and self.accommodation is None

    def nusselt(self, ra: Values, phi: Values, slenderness: Values) -> Values:
        return self.curve.nusselt(ra, slenderness if isinstance(self.curve, Reference) else phi)

    def holds_at(self, angle_deg: Values) -> Array:
        if isinstance(self.curve, Reference):
            return np.asarray(np.abs(angle_deg - self.curve.angle_deg) <= 1)
        return self.curve.holds_at(angle_deg)

    def ra_range(self, angle_deg: Values, slenderness: Values) -> tuple[Values, Values]:
        if isinstance(self.curve, Reference):
            return self.curve.ra_range(slenderness)
        return self.curve.ra_range_at(angle_deg)


Laws = dict[float, Law] | Law  # by load, or one for every load


def choose_laws(law: str, fits: FitsSource | None) -> Laws:
    if law not in LAW_NAMES:
        raise InputError(f"law is {law!r}, but must be one of {', '.join(LAW_NAMES)}")
    if fits is not None and law != "paper":
        raise InputError("give either a law or fits, not both")
    if fits is not None:
        from smawire.prediction.own_fits import fitted_laws

        return fitted_laws(fits)
    if law in LITERATURE:  # with β at the film temperature, as their authors define Ra
        return Law(LITERATURE[law].label, LITERATURE[law], expansion="film")
    return {mpa: Law(f"the paper's law, {load_name(mpa)}", c) for mpa, c in PUBLISHED.items()}


def law_at(laws: Laws, load_mpa: float) -> Law:
    if isinstance(laws, Law):
        return laws
    used = nearest_load(list(laws), load_mpa)
    other = Finding("other_load", load=load_mpa, loads=sorted(laws), used=used)
    law = laws[used]
    return law if used == load_mpa else replace(law, cautions=(*law.cautions, other))
