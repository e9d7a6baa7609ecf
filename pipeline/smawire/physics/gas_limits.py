"""Where Ra alone does not settle Nu: in rarefied air, and near the wall of a jar."""

import numpy as np

from smawire.physics import Values, air

KNUDSEN_LIMIT = 0.1  # above this the gas is no continuum
_HEAT_CAPACITY_RATIO = 1.4


def knudsen(film_k: Values, pressure_pa: Values, diameter_m: Values) -> Values:
    """Mean free path over diameter."""
    speed = np.sqrt(np.pi * air.GAS_CONSTANT / 2 * film_k)
    return air.viscosity(film_k) * speed / (pressure_pa * diameter_m)


def temperature_jump(kn: Values, accommodation: Values) -> Values:
    """What a rarefied gas adds to 1/Nu, to first order in Kn."""
    gamma = _HEAT_CAPACITY_RATIO
    return kn * 2 * gamma / ((gamma + 1) * air.PRANDTL) * (2 - accommodation) / accommodation


def jar_nusselt(diameter_m: Values, jar_diameter_m: Values) -> Values:
    """Nu of plain conduction through still gas to a concentric wall."""
    return 2 / np.log(jar_diameter_m / diameter_m)
