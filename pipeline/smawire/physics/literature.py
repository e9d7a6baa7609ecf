"""The six correlations that the paper compares itself with. `slenderness` is D/L."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from smawire.physics import Values
from smawire.physics.air import PRANDTL

_C_PR = 0.671 / (1 + (0.492 / PRANDTL) ** (9 / 16)) ** (4 / 9)


def churchill_chu(ra: Values, _slenderness: Values) -> Values:
    """Horizontal cylinder (1975). The paper's Eq. 1 misprints it."""
    from ht.conv_free_immersed import Nu_horizontal_cylinder_Churchill_Chu

    return Nu_horizontal_cylinder_Churchill_Chu(Pr=PRANDTL, Gr=ra / PRANDTL)


def morgan(ra: Values, _slenderness: Values) -> Values:
    """Horizontal cylinder (1975), Eq. 2."""
    from ht.conv_free_immersed import Nu_horizontal_cylinder_Morgan

    return np.vectorize(Nu_horizontal_cylinder_Morgan, otypes=[float])(PRANDTL, ra / PRANDTL)


def fujii_1982(ra: Values, _slenderness: Values) -> Values:
    """Horizontal thin wire, Eq. 3."""
    exponent = 0.25 + 1 / (10 + 5 * ra**0.175)
    return 2 / np.log1p(3.3 / (_C_PR * ra**exponent))


def mueller(ra: Values, _slenderness: Values) -> Values:
    """Vertical wire (1942). The paper gives no formula; this one is recalled and unchecked."""
    return ra**0.11


def fujii_1986(ra: Values, slenderness: Values) -> Values:
    """Vertical thin wire, Eq. 4, whose "D/1" is D/L."""
    group = _C_PR * (ra * slenderness) ** 0.25
    return group + 0.763 * group ** (1 / 6)


def nagendra(ra: Values, slenderness: Values) -> Values:
    """Vertical wire (1969), Eq. 5."""
    return 0.87 * (ra * slenderness) ** 0.05


@dataclass(frozen=True)
class Reference:
    label: str
    angle_deg: float
    nusselt: Callable[[Values, Values], Values]
    ra_range: Callable[[Values], tuple[Values, Values]]  # as the paper states it, given D/L


LITERATURE = {
    "churchill-chu": Reference("Churchill–Chu", 0, churchill_chu, lambda _: (1e-5, 1e12)),
    "morgan": Reference("Morgan", 0, morgan, lambda _: (1e-10, 1e4)),
    "fujii-1982": Reference("Fujii 1982", 0, fujii_1982, lambda _: (1e-8, 1e6)),
    "mueller": Reference("Mueller (recalled, unchecked)", 90, mueller, lambda _: (1e-7, 1e-2)),
    "fujii-1986": Reference(
        "Fujii 1986",
        90,
        fujii_1986,
        lambda slenderness: ((2e-3 / _C_PR) ** 4 / slenderness, np.inf),
    ),
    "nagendra": Reference("Nagendra", 90, nagendra, lambda _: (0.0, np.inf)),  # none is stated
}
