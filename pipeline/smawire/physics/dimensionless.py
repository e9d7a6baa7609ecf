"""The Nusselt, Rayleigh and Biot numbers of a wire, each on its diameter."""

from smawire.physics import Values, air


def nusselt(h: Values, diameter_m: Values, conductivity_w_mk: Values) -> Values:
    """Nu = hD/k."""
    return h * diameter_m / conductivity_w_mk


def h_from_nusselt(nu: Values, diameter_m: Values, conductivity_w_mk: Values) -> Values:
    """h = k·Nu/D (Eq. 13)."""
    return nu * conductivity_w_mk / diameter_m


def rayleigh(
    wire_k: Values,
    ambient_k: Values,
    pressure_pa: Values,
    diameter_m: Values,
    expansion: str = "ambient",
) -> Values:
    """Ra as it stands in Eq. 15, the whole of which is HeatBalance.h.

    β is 1/T of the `expansion` temperature: ambient or film.
    """
    film_k = air.film(wire_k, ambient_k)
    density_per_viscosity = pressure_pa / (air.GAS_CONSTANT * film_k * air.viscosity(film_k))
    buoyancy = air.GRAVITY * (wire_k - ambient_k) / (film_k if expansion == "film" else ambient_k)
    return buoyancy * (air.PRANDTL * diameter_m**2 * diameter_m) * density_per_viscosity**2


def biot(total_h: Values, diameter_m: Values, conductivity_w_mk: float) -> Values:
    """On volume over area, which is D/4, with radiation counted into h."""
    return total_h * diameter_m / 4 / conductivity_w_mk
