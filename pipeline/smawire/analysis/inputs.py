"""The measured inputs of the balance, and each of them moved by its own uncertainty."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from smawire.params import Params
from smawire.physics import Array, Values

# Errors that every point shares, and errors that each point draws afresh.
SHARED = (
    *("diameter", "gauge length", "shunt", "voltmeter gain", "voltmeter offset", "shunt offset"),
    *("wire thermocouple", "ambient thermocouple", "pressure gauge", "air conductivity"),
    *("air viscosity", "assumed emissivity", "heat capacity", "accommodation"),
)
NOISE = ("power noise", "wire noise", "ambient noise", "drift noise")
PROBE = 1e-4  # derivatives are taken over this share of a standard uncertainty

_COLUMNS = (
    *("voltage_v", "current_a", "wire_k", "ambient_k", "pressure_pa", "warming_k_s"),
    *("se_power_w", "se_wire_k", "se_ambient_k", "se_warming_k_s"),
)
Columns = dict[str, Array]


@dataclass(frozen=True)
class Inputs:
    diameter_m: float
    gauge_m: float
    power_w: Array  # V·I
    stored_w: Array  # what a still-warming wire keeps
    heat_w_m: Array  # what is taken to leave each metre of wire
    wire_k: Array
    ambient_k: Array
    pressure_pa: Array
    conductivity_factor: float
    viscosity_factor: float
    accommodation: float


def columns_of(steps: pd.DataFrame) -> Columns:
    """Plain arrays. What a log cannot tell (noise in a steady table, drift with no clock) is 0."""
    columns = {name: np.nan_to_num(steps[name].to_numpy(dtype=float)) for name in _COLUMNS}
    return columns | {"one_thermocouple": (steps.ambient_from == "wire").to_numpy()}


def inputs(steps: Columns, params: Params, probed: str = "") -> Inputs:
    """The inputs as measured, or with the `probed` source moved by PROBE uncertainties."""
    u = params.uncertainty

    def error(source: str, size: Values) -> Values:
        return PROBE * size if source == probed else 0.0

    def factor(source: str, percent: float) -> float:
        return 1 + float(error(source, percent / 100))

    diameter = params.wire.diameter_m * factor("diameter", u.diameter_percent)
    gauge = params.wire.gauge_m + float(error("gauge length", u.gauge_length_mm / 1000))
    volts = steps["voltage_v"] * factor("voltmeter gain", u.voltage_ppm / 1e4)
    volts = volts + error("voltmeter offset", u.voltage_offset_uv * 1e-6)
    amps = steps["current_a"] * factor("shunt", u.shunt_percent)
    if not params.channels.current:
        amps = amps + error("shunt offset", u.shunt_offset_uv * 1e-6 / params.shunt_ohm)
    power = volts * amps + error("power noise", steps["se_power_w"])
    wire_offset = error("wire thermocouple", u.wire_temperature_k)
    # An ambient read from the wire's own thermocouple has the wire's offset, which cancels in ΔT.
    ambient_offset = np.where(
        steps["one_thermocouple"],
        wire_offset,
        error("ambient thermocouple", u.ambient_temperature_k),
    )
    capacity = params.material.alloy().heat_capacity_j_mk(diameter) * gauge
    warming = steps["warming_k_s"] + error("drift noise", steps["se_warming_k_s"])
    stored = capacity * factor("heat capacity", u.heat_capacity_percent) * warming
    return Inputs(
        diameter_m=diameter,
        gauge_m=gauge,
        power_w=power,
        stored_w=stored,
        heat_w_m=(power - stored if params.corrections.drift else power) / gauge,
        wire_k=steps["wire_k"] + wire_offset + error("wire noise", steps["se_wire_k"]),
        ambient_k=steps["ambient_k"]
        + ambient_offset
        + error("ambient noise", steps["se_ambient_k"]),
        pressure_pa=steps["pressure_pa"] * factor("pressure gauge", u.pressure_percent),
        conductivity_factor=factor("air conductivity", u.air_conductivity_percent),
        viscosity_factor=factor("air viscosity", u.air_viscosity_percent),
        accommodation=params.corrections.accommodation
        + float(error("accommodation", u.accommodation)),
    )
