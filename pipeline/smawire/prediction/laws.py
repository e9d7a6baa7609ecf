"""A law for Nu as a prediction uses it: the paper's, one from the literature, or a study's."""

import os
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from smawire.model.findings import Finding
from smawire.phrases import load_name
from smawire.physics import Values
from smawire.physics.correlation import Correlation
from smawire.physics.literature import LITERATURE, Reference
from smawire.physics.paper_laws import PUBLISHED, nearest_load

if TYPE_CHECKING:
    from smawire.model.fits import LoadFit, WireSize

FitsSource = str | os.PathLike[str] | dict[str, Any]  # the path of a fits.json, or its JSON


@dataclass(frozen=True)
class Law:
    """A law for Nu at one load, and the method that it was reduced by, which is repeated."""

    name: str
    curve: Correlation | Reference
    expansion: str = "ambient"
    accommodation: float | None = None
    cautions: tuple[Finding, ...] = ()
    fit: "LoadFit | None" = None  # of a study, with its wires and their material
    size: "WireSize | None" = None  # of that study's first wire

    def nusselt(self, ra: Values, phi: Values, slenderness: Values) -> Values:
        return self.curve.nusselt(ra, slenderness if isinstance(self.curve, Reference) else phi)

    def ra_range(self, angle_deg: Values, slenderness: Values) -> tuple[Values, Values]:
        if isinstance(self.curve, Reference):
            return self.curve.ra_range(slenderness)
        return self.curve.ra_range_at(angle_deg)


Laws = dict[float, Law] | Law  # by load, or one for every load
PUBLISHED_LAWS: dict[str, Laws] = {
    "paper": {mpa: Law(f"the paper's law, {load_name(mpa)}", c) for mpa, c in PUBLISHED.items()},
    # With β at the film temperature, as their authors define Ra.
    **{name: Law(own.label, own, expansion="film") for name, own in LITERATURE.items()},
}


def law_at(laws: Laws, load_mpa: float) -> Law:
    if isinstance(laws, Law):
        return laws
    if load_mpa in laws:
        return laws[load_mpa]
    used, loads = nearest_load(list(laws), load_mpa), ", ".join(f"{n:g}" for n in sorted(laws))
    other = Finding(
        "other_load",
        f"load {load_mpa:g} MPa is not one of the law's ({loads} MPa); {used:g} MPa is used",
    )
    return replace(laws[used], cautions=(*laws[used].cautions, other))
