"""The measurement model: from what was measured to ε in vacuum, and to h, Nu and Ra in air.

Nothing here knows of uncertainty. uncertainty.py finds it by moving each input in turn.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from smawire.physics import Array, Values, air, dimensionless, gas_limits, heat_balance
from smawire.settings.params import Params


@dataclass(frozen=True, kw_only=True)
class Measurement:
    """The inputs of the model, for many steady steps at once."""

    voltage_v: Values
    current_a: Values
    wire_k: Values
    ambient_k: Values
    pressure_pa: Values
    warming_k_s: Values
    diameter_m: Values
    gauge_m: float
    accommodation: float
    # What is taken as exact has an input too, for its uncertainty to move.
    power_noise_w: Values = 0.0
    heat_capacity_factor: float = 1.0
    conductivity_factor: float = 1.0
    viscosity_factor: float = 1.0


@dataclass(frozen=True)
class Heat:
    """The heat between the voltage taps."""

    power_w: Values  # V·I
    stored_w: Values  # what a still-warming wire keeps
    leaving_w_m: Values  # what is taken to leave the surface of each metre


@dataclass(frozen=True)
class Convection:
    """Named as the columns of points.parquet."""

    q_rad_w: Values
    q_conv_w: Values
    h_w_m2k: Values
    ra: Values
    nu: Values
    nu_measured: Values
    kn: Values
    drift_percent: Values


def known(steps: pd.DataFrame, column: str) -> Array:
    """What a log cannot tell (noise in a steady table, drift with no clock) counts as 0."""
    return np.nan_to_num(steps[column].to_numpy(dtype=float))


def measurement_of(steps: pd.DataFrame, params: Params) -> Measurement:
    return Measurement(
        voltage_v=known(steps, "voltage_v"),
        current_a=known(steps, "current_a"),
        wire_k=known(steps, "wire_k"),
        ambient_k=known(steps, "ambient_k"),
        pressure_pa=known(steps, "pressure_pa"),
        warming_k_s=known(steps, "warming_k_s"),
        diameter_m=params.wire.diameter_m,
        gauge_m=params.wire.gauge_m,
        accommodation=params.corrections.accommodation,
    )


def heat(x: Measurement, params: Params) -> Heat:
    power = x.voltage_v * x.current_a + x.power_noise_w
    capacity = params.material.alloy().heat_capacity_j_mk(x.diameter_m) * x.gauge_m
    stored = capacity * x.heat_capacity_factor * x.warming_k_s
    return Heat(power, stored, (power - stored if params.corrections.drift else power) / x.gauge_m)


def emissivity(x: Measurement, params: Params) -> Array:
    """In vacuum, all the heat that leaves is radiated."""
    black = heat_balance.radiation_w_m(1.0, x.diameter_m, x.wire_k, x.ambient_k)
    return np.asarray(heat(x, params).leaving_w_m / black)


def convection(x: Measurement, emissivity: Values, params: Params) -> Convection:
    """In air, what is not radiated is convected."""
    q = heat(x, params)
    radiated = heat_balance.radiation_w_m(emissivity, x.diameter_m, x.wire_k, x.ambient_k)
    convected = q.leaving_w_m - radiated  # Eq. 6
    h = heat_balance.h_from_convection(convected, x.diameter_m, x.wire_k, x.ambient_k)
    film_k = air.film(x.wire_k, x.ambient_k)
    conductivity = air.conductivity(film_k) * x.conductivity_factor
    nu = measured = dimensionless.nusselt(h, x.diameter_m, conductivity)
    ra = dimensionless.rayleigh(
        x.wire_k, x.ambient_k, x.pressure_pa, x.diameter_m, params.air.expansion
    )
    kn = gas_limits.knudsen(film_k, x.pressure_pa, x.diameter_m) * x.viscosity_factor
    if params.corrections.rarefaction:
        nu = measured / (1 - measured * gas_limits.temperature_jump(kn, x.accommodation))
    settled_w = q.power_w - q.stored_w - radiated * x.gauge_m
    return Convection(
        q_rad_w=radiated * x.gauge_m,
        q_conv_w=convected * x.gauge_m,
        h_w_m2k=h,
        ra=ra / x.viscosity_factor**2,
        nu=np.where((nu > 0) & (measured > 0), nu, np.nan),
        nu_measured=measured,
        kn=kn,
        drift_percent=100 * q.stored_w / np.where(settled_w == 0, np.nan, settled_w),
    )
