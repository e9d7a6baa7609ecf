"""Dry air, and the dimensionless numbers of a wire in it."""

import numpy as np

from smawire.physics import Values

ZERO_C = 273.15
TORR = 101325 / 760
VACUUM_PA = 1e-4 * TORR  # below this the gas carries no heat worth counting
KNUDSEN_LIMIT = 0.1  # above this the gas is no continuum

# The paper's values.
GRAVITY = 9.8
GAS_CONSTANT = 287.0
PRANDTL = 0.7

HEAT_CAPACITY_RATIO = 1.4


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


def rayleigh(
    wire_k: Values,
    ambient_k: Values,
    pressure_pa: Values,
    diameter_m: Values,
    expansion: str = "ambient",
) -> Values:
    """Ra on the diameter (Eq. 15). β is 1/T of the `expansion` temperature: ambient or film."""
    film_k = film(wire_k, ambient_k)
    density_per_viscosity = pressure_pa / (GAS_CONSTANT * film_k * viscosity(film_k))
    buoyancy = GRAVITY * (wire_k - ambient_k) / (film_k if expansion == "film" else ambient_k)
    return buoyancy * (PRANDTL * diameter_m**2 * diameter_m) * density_per_viscosity**2


def knudsen(film_k: Values, pressure_pa: Values, diameter_m: Values) -> Values:
    """Mean free path over diameter."""
    speed = np.sqrt(np.pi * GAS_CONSTANT / 2 * film_k)
    return viscosity(film_k) * speed / (pressure_pa * diameter_m)


def temperature_jump(kn: Values, accommodation: Values) -> Values:
    """What a rarefied gas adds to 1/Nu, to first order in Kn."""
    gamma = HEAT_CAPACITY_RATIO
    return kn * 2 * gamma / ((gamma + 1) * PRANDTL) * (2 - accommodation) / accommodation
