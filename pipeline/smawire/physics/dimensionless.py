"""The Nusselt, Rayleigh and Biot numbers of a wire."""

from smawire.physics import Values, air


def nusselt(h: Values, diameter_m: Values, conductivity_w_mk: Values) -> Values:
    """The Nusselt number, Nu = h·D/k.

    Parameters
    ----------
    h : the coefficient of convection alone, without radiation. [W/(m²·K)]
    diameter_m : of the wire. [m]
    conductivity_w_mk : of the air, at the film temperature. [W/(m·K)]

    Examples
    --------
    >>> round(nusselt(58, 0.5e-3, 0.029), 3)
    1.0
    """
    return h * diameter_m / conductivity_w_mk


def h_from_nusselt(nu: Values, diameter_m: Values, conductivity_w_mk: Values) -> Values:
    """The coefficient of convection, h = k·Nu/D (Eq. 13), in W/(m²·K). It undoes `nusselt`."""
    return nu * conductivity_w_mk / diameter_m


def rayleigh(
    wire_k: Values,
    ambient_k: Values,
    pressure_pa: Values,
    diameter_m: Values,
    expansion: str = "ambient",
) -> Values:
    """The Rayleigh number, Ra = g·β·ΔT·D³·ρ²·Pr/μ², as it stands in Eq. 15.

    The density ρ is that of an ideal gas. It and the viscosity μ are taken at the film
    temperature, which should lie between 200 and 1000 K. Pr is 0.7, as in the paper.

    Parameters
    ----------
    wire_k, ambient_k : the two temperatures. [K]
    pressure_pa : the absolute pressure. [Pa]
    diameter_m : of the wire. [m]
    expansion : "ambient", as in the paper, or "film". β is 1/T of this temperature.

    Examples
    --------
    >>> print(f"{rayleigh(373.15, 295.15, 101325, 0.5e-3):.2f}")
    0.62
    """
    film_k = air.film(wire_k, ambient_k)
    density_per_viscosity = pressure_pa / (air.GAS_CONSTANT * film_k * air.viscosity(film_k))
    buoyancy = air.GRAVITY * (wire_k - ambient_k) / (film_k if expansion == "film" else ambient_k)
    return buoyancy * (air.PRANDTL * diameter_m**2 * diameter_m) * density_per_viscosity**2


def biot(total_h: Values, diameter_m: Values, conductivity_w_mk: float) -> Values:
    """The Biot number of a wire, Bi = h·(D/4)/k, on its volume over its area.

    Below 0.1, one temperature describes the wire's whole cross-section.

    Parameters
    ----------
    total_h : the coefficient of convection and radiation together. [W/(m²·K)]
    diameter_m : of the wire. [m]
    conductivity_w_mk : of the wire, and not of the air. [W/(m·K)]
    """
    return total_h * diameter_m / 4 / conductivity_w_mk
