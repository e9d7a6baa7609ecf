"""The measurement model: from what was measured to ε in vacuum, and to h, Nu and Ra in air.

Nothing here knows of uncertainty. uncertainty.py finds it by moving each input in turn.
"""

from dataclasses import dataclass

import numpy as np

from smawire.physics import Array, Values, air, dimensionless, heat_balance
from smawire.reduction.corrections import Heat, apply_corrections
from smawire.reduction.inputs import Measurement
from smawire.settings.params import Params


@dataclass(frozen=True)
class Convection:
    """The results for steps in air. They are named as the columns of points.parquet."""

    wire_k: Values
    q_rad_w: Values
    q_conv_w: Values
    h_w_m2k: Values
    ra: Values
    nu: Values  # with the temperature jump taken out, if rarefaction is corrected for
    nu_measured: Values  # with that jump left in
    kn: Values
    drift_percent: Values  # the heat that is still being stored, in per cent of that convected


def mass_between_taps_kg(measurement: Measurement, params: Params) -> Values:
    """Return the mass of the wire between the voltage taps."""
    return params.material.alloy().mass_kg_m(measurement.diameter_m) * measurement.gauge_m


def as_read(measurement: Measurement, params: Params) -> Heat:
    """Return the paper's heat balance: the wire is as warm as it reads, and loses all of V·I."""
    capacity_j_k = mass_between_taps_kg(measurement, params) * measurement.specific_heat_j_kgk
    return Heat(
        wire_k=measurement.read_k,
        stored_w=capacity_j_k * measurement.warming_k_s,
        leaving_w_m=measurement.power_w / measurement.gauge_m,
    )


def heat(measurement: Measurement, params: Params) -> Heat:
    """Return the heat balance after all the corrections that are on."""
    uncorrected = as_read(measurement, params)
    applied = apply_corrections(measurement, uncorrected, params)
    return applied[-1].after if applied else uncorrected


def emissivity(measurement: Measurement, params: Params) -> Array:
    """Return the emissivity from steps in vacuum, where all the heat that leaves is radiated."""
    balance = heat(measurement, params)
    black_body_w_m = heat_balance.radiation_w_m(
        1.0, measurement.diameter_m, balance.wire_k, measurement.ambient_k
    )
    return np.asarray(balance.leaving_w_m / black_body_w_m)


def convection(measurement: Measurement, emissivity: Values, params: Params) -> Convection:
    """Return h, Nu and Ra from steps in air, where the heat that is not radiated is convected.

    Nu is NaN where it, or Ra, would not be positive.
    """
    balance = heat(measurement, params)
    wire_k = balance.wire_k
    ambient_k = measurement.ambient_k
    diameter_m = measurement.diameter_m

    radiated_w_m = heat_balance.radiation_w_m(emissivity, diameter_m, wire_k, ambient_k)
    convected_w_m = balance.leaving_w_m - radiated_w_m  # Eq. 6
    h = heat_balance.h_from_convection(convected_w_m, diameter_m, wire_k, ambient_k)

    film_k = air.film(wire_k, ambient_k)
    conductivity = air.conductivity(film_k) * measurement.conductivity_factor
    nu_measured = dimensionless.nusselt(h, diameter_m, conductivity)
    nu = nu_measured / (1 - nu_measured * balance.jump)  # the jump is 0 unless it is corrected
    ra = dimensionless.rayleigh(
        wire_k, ambient_k, measurement.pressure_pa, diameter_m, params.air.expansion
    )
    is_physical = (nu > 0) & (nu_measured > 0) & (ra > 0)

    # The heat that is still being stored, as a share of what is truly convected.
    radiated_w = radiated_w_m * measurement.gauge_m
    truly_convected_w = measurement.power_w - balance.stored_w - radiated_w
    stored_share = balance.stored_w / np.where(truly_convected_w == 0, np.nan, truly_convected_w)
    return Convection(
        wire_k=wire_k,
        q_rad_w=radiated_w,
        q_conv_w=convected_w_m * measurement.gauge_m,
        h_w_m2k=h,
        ra=np.abs(ra) / measurement.viscosity_factor**2,
        nu=np.where(is_physical, nu, np.nan),
        nu_measured=nu_measured,
        kn=measurement.knudsen(film_k),
        drift_percent=100 * stored_share,
    )
