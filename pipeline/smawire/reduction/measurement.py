"""The measurement model: from what was measured to ε in vacuum, and to h, Nu and Ra in air.

Nothing here knows of uncertainty. uncertainty.py finds it by moving each input in turn.
"""

from dataclasses import dataclass

import numpy as np

from smawire.physics import Array, Values, air, dimensionless, gas_limits, heat_balance
from smawire.reduction.corrections import Heat, corrections_in_turn
from smawire.reduction.inputs import Measurement
from smawire.settings.params import Params


@dataclass(frozen=True)
class Convection:
    """Named as the columns of points.parquet."""

    wire_k: Values
    q_rad_w: Values
    q_conv_w: Values
    h_w_m2k: Values
    ra: Values
    nu: Values
    nu_measured: Values
    kn: Values
    drift_percent: Values


def as_read(x: Measurement, params: Params) -> Heat:
    """The paper's balance: the wire is as warm as it reads, and all of V·I leaves its surface."""
    mass = params.material.alloy().mass_kg_m(x.diameter_m) * x.gauge_m
    return Heat(x.read_k, mass * x.specific_heat_j_kgk * x.warming_k_s, x.power_w / x.gauge_m)


def heat(x: Measurement, params: Params) -> Heat:
    """The same, after each correction that is on."""
    q = as_read(x, params)
    return [q, *(made.after for made in corrections_in_turn(x, q, params))][-1]


def emissivity(x: Measurement, params: Params) -> Array:
    """In vacuum, all the heat that leaves is radiated."""
    q = heat(x, params)
    return np.asarray(
        q.leaving_w_m / heat_balance.radiation_w_m(1.0, x.diameter_m, q.wire_k, x.ambient_k)
    )


def convection(x: Measurement, emissivity: Values, params: Params) -> Convection:
    """In air, what is not radiated is convected."""
    q = heat(x, params)
    radiated = heat_balance.radiation_w_m(emissivity, x.diameter_m, q.wire_k, x.ambient_k)
    convected = q.leaving_w_m - radiated  # Eq. 6
    h = heat_balance.h_from_convection(convected, x.diameter_m, q.wire_k, x.ambient_k)
    film_k = air.film(q.wire_k, x.ambient_k)
    conductivity = air.conductivity(film_k) * x.conductivity_factor
    measured = dimensionless.nusselt(h, x.diameter_m, conductivity)
    ra = dimensionless.rayleigh(
        q.wire_k, x.ambient_k, x.pressure_pa, x.diameter_m, params.air.expansion
    )
    kn = gas_limits.knudsen(film_k, x.pressure_pa, x.diameter_m) * x.viscosity_factor
    nu = measured / (1 - measured * q.jump)
    settled_w = x.power_w - q.stored_w - radiated * x.gauge_m
    return Convection(
        wire_k=q.wire_k,
        q_rad_w=radiated * x.gauge_m,
        q_conv_w=convected * x.gauge_m,
        h_w_m2k=h,
        ra=np.abs(ra) / x.viscosity_factor**2,
        nu=np.where((nu > 0) & (measured > 0) & (ra > 0), nu, np.nan),
        nu_measured=measured,
        kn=kn,
        drift_percent=100 * q.stored_w / np.where(settled_w == 0, np.nan, settled_w),
    )
