"""What the wire is made of. The defaults are NiTi, from the maker's sheet."""

from dataclasses import dataclass

import numpy as np

from smawire.physics import Values

MELTING_C = 1300.0


@dataclass(frozen=True)
class Alloy:
    density_kg_m3: float = 6450.0
    specific_heat_j_kgk: float = 837.0
    conductivity_w_mk: float = 18.0
    latent_heat_j_kg: float = 24200.0
    # Start and finish of each transformation. Working defaults: they move with stress and batch.
    heating_c: tuple[float, float] = (75.0, 95.0)
    cooling_c: tuple[float, float] = (65.0, 45.0)
    resistance_ratio: float = 1.0  # austenite over martensite

    def mass_kg_m(self, diameter_m: Values) -> Values:
        return self.density_kg_m3 * np.pi / 4 * diameter_m**2

    def heat_capacity_j_mk(self, diameter_m: Values) -> Values:
        return self.mass_kg_m(diameter_m) * self.specific_heat_j_kgk

    @property
    def diffusivity_m2_s(self) -> float:
        return self.conductivity_w_mk / (self.density_kg_m3 * self.specific_heat_j_kgk)


def transformation_is_ordered(heating: tuple[float, float], cooling: tuple[float, float]) -> bool:
    """Heating runs upwards, cooling downwards, and the cooling branch is not the hotter one."""
    (a_start, a_finish), (m_start, m_finish) = heating, cooling
    return m_finish <= a_start < a_finish and m_finish < m_start <= a_finish


def usual_ohm_per_m(diameter_mm: Values) -> Values:
    """NiTi has about 4.3 Ω/m at 0.5 mm."""
    return 4.3 * (0.5 / diameter_mm) ** 2
