"""The measured properties of the wire's material, as the report and the workbook name them."""

from typing import NamedTuple


class Property(NamedTuple):
    name: str  # the field of MeasuredMaterial; with `u_` in front, that of its uncertainty
    label: str
    number_format: str


PROPERTIES = (
    Property("specific_heat_j_kgk", "specific heat (J/(kg·K))", ".0f"),
    Property("latent_heat_j_kg", "latent heat (J/kg)", ".0f"),
    Property("heating_c", "transformation on heating (°C)", ".1f"),
    Property("cooling_c", "transformation on cooling (°C)", ".1f"),
    Property("ohm_per_m", "resistance when cold (Ω/m)", "#.4g"),
    Property("resistance_ratio", "resistance, hot over cold", ".3f"),
)
