"""What the wire is made of. The defaults are NiTi, from the maker's sheet."""

from dataclasses import dataclass

import numpy as np

from smawire.physics import Values
from smawire.physics.air import ZERO_C

MELTING_C = 1300.0
_LEAST_RESISTANCE = 0.1  # of the cold value: a falling line is not followed down to zero


@dataclass(frozen=True)
class Alloy:
    """The properties of a wire's metal, in the units that their names give.

    None of them varies with temperature, but for the resistance. A metal that does not transform
    has no latent heat, and a `resistance_ratio` of 1.
    """

    density_kg_m3: float = 6450.0
    specific_heat_j_kgk: float = 837.0
    conductivity_w_mk: float = 18.0
    latent_heat_j_kg: float = 24200.0
    # Start and finish of each transformation. Working defaults: they move with stress and batch.
    heating_c: tuple[float, float] = (75.0, 95.0)
    cooling_c: tuple[float, float] = (65.0, 45.0)
    resistance_ratio: float = 1.0  # austenite over martensite
    resistance_per_k: float = 0.0  # as a share of the cold resistance
    resistance_at_c: float = 20.0  # where the resistance has its cold value

    def mass_kg_m(self, diameter_m: Values) -> Values:
        """The mass of a metre of round wire, ρπD²/4, in kg/m."""
        return self.density_kg_m3 * np.pi / 4 * diameter_m**2

    def heat_capacity_j_mk(self, diameter_m: Values) -> Values:
        """The sensible heat that a metre of wire takes for each kelvin, in J/(m·K)."""
        return self.mass_kg_m(diameter_m) * self.specific_heat_j_kgk

    @property
    def diffusivity_m2_s(self) -> float:
        """The thermal diffusivity k/(ρc), in m²/s."""
        return self.conductivity_w_mk / (self.density_kg_m3 * self.specific_heat_j_kgk)

    def resistance_factor(self, wire_k: Values, austenite: Values | None = None) -> Values:
        """The resistance over its cold value, at a temperature in K.

        It is linear in the austenite fraction (0 to 1) and in the temperature, which for platinum
        is within 1 % up to 150 °C. With no fraction given, the wire has been heated from cold.
        """
        factor: Values = 1.0
        if self.resistance_ratio != 1:
            if austenite is None:
                austenite = np.interp(wire_k - ZERO_C, self.heating_c, (0.0, 1.0))
            factor = 1 + (self.resistance_ratio - 1) * austenite
        if self.resistance_per_k:
            line = 1 + self.resistance_per_k * (wire_k - ZERO_C - self.resistance_at_c)
            factor = factor * np.maximum(line, _LEAST_RESISTANCE)
        return factor


def transformation_is_ordered(heating: tuple[float, float], cooling: tuple[float, float]) -> bool:
    """Return whether heating runs upwards, cooling downwards, and cooling is not the hotter."""
    a_start, a_finish = heating  # of austenite
    m_start, m_finish = cooling  # of martensite
    return m_finish <= a_start < a_finish and m_finish < m_start <= a_finish


def usual_ohm_per_m(diameter_mm: Values) -> Values:
    """The resistance of NiTi wire in Ω/m: a maker's 4.3 at 0.5 mm, scaled by the cross-section."""
    return 4.3 * (0.5 / diameter_mm) ** 2
