"""The properties of dry air."""

import numpy as np

from smawire.physics import Values

ZERO_C = 273.15
TORR = 101325 / 760
VACUUM_PA = 1e-4 * TORR  # below this the gas carries no heat worth counting

# The paper's values.
GRAVITY = 9.8
GAS_CONSTANT = 287.0
PRANDTL = 0.7


def _sutherland(kelvin: Values, scale: float, offset: float, stretch: float) -> Values:
    return scale * kelvin * np.sqrt(kelvin) * (1 + stretch * kelvin) / (kelvin + offset)


def viscosity(kelvin: Values) -> Values:
    """Pa·s. Fitted to Lemmon and Jacobsen (2004), to 0.25 % over 200–1000 K."""
    return _sutherland(kelvin, 1.422675e-6, 106.263, 6.4847e-5)


def conductivity(kelvin: Values) -> Values:
    """W/(m·K). Fitted to Lemmon and Jacobsen (2004), to 0.25 % over 200–1000 K."""
    return _sutherland(kelvin, 2.067549e-3, 127.377, 1.68093e-4)


def film(wire_k: Values, ambient_k: Values) -> Values:
    return (wire_k + ambient_k) / 2
