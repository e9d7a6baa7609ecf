"""The properties of dry air, as an ideal gas. They are taken at the film temperature."""

import numpy as np

from smawire.physics import Values

ZERO_C = 273.15
TORR = 101325 / 760
VACUUM_PA = 1e-4 * TORR  # below this the gas carries no heat worth counting

# The paper's values.
GRAVITY = 9.8
GAS_CONSTANT = 287.0
PRANDTL = 0.7

# The scale, offset and stretch of Sutherland's law with one more term.
VISCOSITY_FIT = (1.422675e-6, 106.263, 6.4847e-5)
CONDUCTIVITY_FIT = (2.067549e-3, 127.377, 1.68093e-4)


def _sutherland(kelvin: Values, scale: float, offset: float, stretch: float) -> Values:
    return scale * kelvin * np.sqrt(kelvin) * (1 + stretch * kelvin) / (kelvin + offset)


def viscosity(kelvin: Values) -> Values:
    """The dynamic viscosity of air, in Pa·s, at a temperature in K.

    It is Sutherland's law with one more term, scale·T^1.5·(1 + stretch·T)/(T + offset). From 200
    to 1000 K it is within 0.25 % of the reference at 1 atm. It does not depend on the pressure.

    References
    ----------
    Lemmon and Jacobsen (2004), Int. J. Thermophys. 25, 21–69, as CoolProp computes it.

    Examples
    --------
    >>> print(f"{viscosity(334.15):.1e}")
    2.0e-05
    """
    return _sutherland(kelvin, *VISCOSITY_FIT)


def conductivity(kelvin: Values) -> Values:
    """The thermal conductivity of air, in W/(m·K), at a temperature in K.

    It has the form, the range and the source of `viscosity`. It is the value of the continuum,
    so it takes no account of the temperature jump in thin air.

    Examples
    --------
    >>> print(f"{conductivity(300):.4f}")
    0.0264
    """
    return _sutherland(kelvin, *CONDUCTIVITY_FIT)


def film(wire_k: Values, ambient_k: Values) -> Values:
    """The film temperature, in K: the mean of the wire's and the ambient one, both in K."""
    return (wire_k + ambient_k) / 2
