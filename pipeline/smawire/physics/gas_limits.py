"""Where Ra alone does not settle Nu: in rarefied air, and near the wall of a jar."""

import numpy as np

from smawire.physics import Values, air

KNUDSEN_LIMIT = 0.1  # above this the gas is no continuum
_HEAT_CAPACITY_RATIO = 1.4


def knudsen(film_k: Values, pressure_pa: Values, diameter_m: Values) -> Values:
    """Kn = λ/D, where the mean free path is λ = (μ/P)·√(πRT/2) at the film temperature.

    For the paper's wire at 100 °C, Kn is 0.023 at 5 torr and 1.2 at 0.1 torr. Above KNUDSEN_LIMIT,
    a law that was measured at one Kn does not carry over to another.
    """
    speed = np.sqrt(np.pi * air.GAS_CONSTANT / 2 * film_k)
    return air.viscosity(film_k) * speed / (pressure_pa * diameter_m)


def temperature_jump(kn: Values, accommodation: Values) -> Values:
    """What a rarefied gas adds to 1/Nu: Kn·2γ/((γ + 1)·Pr)·(2 − a)/a, without units.

    This is Smoluchowski's temperature jump. The accommodation coefficient a lies between 0 and 1,
    and is about 0.9 for air on a technical metal. It is first order in Kn, so rough above 0.1.
    """
    gamma = _HEAT_CAPACITY_RATIO
    return kn * 2 * gamma / ((gamma + 1) * air.PRANDTL) * (2 - accommodation) / accommodation


def jar_nusselt(diameter_m: Values, jar_diameter_m: Values) -> Values:
    """Nu = 2/ln(D_jar/D), of plain conduction through still, dense gas to a concentric wall.

    It is the least Nu that a long wire in the jar can have: 0.29 for the paper's rig. The two
    diameters may be in any one unit.
    """
    return 2 / np.log(jar_diameter_m / diameter_m)
