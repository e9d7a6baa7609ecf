"""The six correlations that the paper compares itself with, for air (Pr = 0.7).

Each gives the mean Nusselt number hD/k from the Rayleigh number `ra`, which is based on the
diameter D, and from the wire's `slenderness` D/L. All three have no unit, and may be arrays. No
function checks its range: `LITERATURE` holds that. Equation numbers are those of Eisakhani et al.
(2011). The examples are for D/L = 0.001.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from smawire.physics import Array, Values
from smawire.physics.air import PRANDTL

_C_PR = 0.671 / (1 + (0.492 / PRANDTL) ** (9 / 16)) ** (4 / 9)


def churchill_chu(ra: Values, _slenderness: Values) -> Values:
    """Nu of a long horizontal cylinder, for 1e-5 < Ra < 1e12.

    The paper's Eq. 1 misprints it, so it is taken from the `ht` package.

    Churchill and Chu (1975), Int. J. Heat Mass Transfer 18, 1049–1053.

    >>> print(f"{churchill_chu(0.6, 1e-3):.3f}")
    0.801
    """
    from ht import Nu_horizontal_cylinder_Churchill_Chu  # slow to load

    return Nu_horizontal_cylinder_Churchill_Chu(Pr=PRANDTL, Gr=ra / PRANDTL)


def morgan(ra: Values, _slenderness: Values) -> Values:
    """Nu of a long horizontal cylinder, as a power of Ra in each of three ranges (Eq. 2).

    The paper gives it for 1e-10 < Ra < 1e4. Morgan (1975), Advances in Heat Transfer 11.

    >>> print(f"{morgan(0.6, 1e-3):.3f}")
    0.946
    """
    from ht import Nu_horizontal_cylinder_Morgan

    return np.vectorize(Nu_horizontal_cylinder_Morgan, otypes=[float])(PRANDTL, ra / PRANDTL)


def fujii_1982(ra: Values, _slenderness: Values) -> Values:
    """Nu of a long, thin horizontal wire, for 1e-8 < Ra < 1e6 (Eq. 3).

    Fujii, Fujii and Honda (1982), 7th Int. Heat Transfer Conference, vol. 2, 311–316.

    >>> print(f"{fujii_1982(0.6, 1e-3):.3f}")
    0.932
    """
    exponent = 0.25 + 1 / (10 + 5 * ra**0.175)
    return 2 / np.log1p(3.3 / (_C_PR * ra**exponent))


def mueller(ra: Values, _slenderness: Values) -> Values:
    """Nu = Ra^0.11 for a vertical wire, for 1e-7 < Ra < 1e-2.

    The paper gives no formula. This one and its range are recalled, and have not been checked
    against Mueller (1942), Trans. Amer. Inst. Chem. Eng. 38, 613–627.

    >>> print(f"{mueller(1e-3, 1e-3):.3f}")
    0.468
    """
    return ra**0.11


def fujii_1986(ra: Values, slenderness: Values) -> Values:
    """Nu of a thin vertical wire, where C(Pr)·(Ra·D/L)^¼ > 0.002 (Eq. 4, whose "D/1" is D/L).

    Fujii, Koyama and Fujii (1986), 8th Int. Heat Transfer Conference, vol. 3, 1323–1328.

    >>> print(f"{fujii_1986(0.6, 1e-3):.3f}")
    0.582
    """
    group = _C_PR * (ra * slenderness) ** 0.25
    return group + 0.763 * group ** (1 / 6)


def nagendra(ra: Values, slenderness: Values) -> Values:
    """Nu of a vertical wire (Eq. 5). The paper states no range for it.

    Nagendra, Tirunarayanan and Ramachandran (1969), Chemical Engineering Science 24, 1491–1495.

    >>> print(f"{nagendra(0.6, 1e-3):.3f}")
    0.600
    """
    return 0.87 * (ra * slenderness) ** 0.05


def inclined_wire(ra: Values, phi: Values, slenderness: Values) -> Array:
    """The reference for Nu at any angle φ from the horizontal, in radians, in open air.

    It is the larger of Fujii 1982 for the flow across the wire, at Ra·cos φ, and Fujii 1986 for
    the flow along it, at Ra·sin φ. It lies from 1 % below to 4 % above solutions of the flow
    equations for wires of finite length, and within 2 % of them at 90°. In Ra, β is that of the
    film.

    >>> print(f"{inclined_wire(0.6, np.pi / 2, 1e-3):.3f}")
    0.582
    """
    across = fujii_1982(ra * np.abs(np.cos(phi)), slenderness)
    along = fujii_1986(ra * np.abs(np.sin(phi)), slenderness)
    return np.maximum(across, along)


@dataclass(frozen=True)
class Reference:
    """A published correlation, with the angle from horizontal and the Ra that it is meant for."""

    name: str
    angle_deg: float
    nusselt: Callable[[Values, Values], Values]
    ra_range: Callable[[Values], tuple[Values, Values]]  # as the paper states it, given D/L
    caveat: str = ""  # a sentence, if the formula has not been checked

    @property
    def label(self) -> str:
        """The name with a short form of the caveat, for where there is no caption to hold it."""
        if self.caveat:
            return f"{self.name} (recalled, unchecked)"
        return self.name


LITERATURE = {
    "churchill-chu": Reference("Churchill–Chu", 0, churchill_chu, lambda _: (1e-5, 1e12)),
    "morgan": Reference("Morgan", 0, morgan, lambda _: (1e-10, 1e4)),
    "fujii-1982": Reference("Fujii 1982", 0, fujii_1982, lambda _: (1e-8, 1e6)),
    "mueller": Reference(
        "Mueller",
        90,
        mueller,
        lambda _: (1e-7, 1e-2),
        "Mueller's law, Nu = Ra^0.11, is a recalled form that is unchecked against its source.",
    ),
    "fujii-1986": Reference(
        "Fujii 1986",
        90,
        fujii_1986,
        lambda slenderness: ((2e-3 / _C_PR) ** 4 / slenderness, np.inf),
    ),
    "nagendra": Reference("Nagendra", 90, nagendra, lambda _: (0.0, np.inf)),
}
