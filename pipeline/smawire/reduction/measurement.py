"""The measurement model: from what was measured to ε in vacuum, and to h, Nu and Ra in air.

Nothing here knows of uncertainty. uncertainty.py finds it by moving each input in turn.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from smawire.model.calibration import Calibration
from smawire.physics import (
    Array,
    Values,
    air,
    clamps,
    dimensionless,
    gas_limits,
    heat_balance,
    leads,
)
from smawire.physics.heat_balance import HeatBalance
from smawire.physics.literature import fujii_1982
from smawire.physics.paper_laws import PAPER_EMISSIVITY
from smawire.settings.params import Params

_LEAST_RISE_K = 1e-3
_CLAMP_ROUNDS = 20


@dataclass(frozen=True, kw_only=True)
class Measurement:
    """The inputs of the model, for many steady steps at once."""

    voltage_v: Values
    current_a: Values
    read_k: Values  # what the wire's sensor read
    ambient_k: Values
    pressure_pa: Values
    warming_k_s: Values
    diameter_m: Values
    gauge_m: float
    accommodation: float
    specific_heat_j_kgk: Values
    pickup_k_a: Values
    # What is taken as exact has an input too, for its uncertainty to move.
    power_noise_w: Values = 0.0
    conductivity_factor: float = 1.0
    viscosity_factor: float = 1.0
    leads_factor: float = 1.0
    clamps_factor: float = 1.0


@dataclass(frozen=True)
class Heat:
    """The wire's temperature and the heat between the voltage taps, after the corrections."""

    wire_k: Values
    power_w: Values  # V·I
    stored_w: Values  # what a still-warming wire keeps
    leaving_w_m: Values  # what is taken to leave the surface of each metre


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


def known(steps: pd.DataFrame, column: str) -> Array:
    """What a log cannot tell (noise in a steady table, drift with no clock) counts as 0."""
    return np.nan_to_num(steps[column].to_numpy(dtype=float))


def calibrated(steps: pd.DataFrame, calibration: Calibration, params: Params) -> pd.DataFrame:
    """The steps, with what the whole study shows about their wire."""
    found = {(one.load_mpa, one.diameter_mm): one for one in calibration.rig.pickups}
    pickups = [found.get(wire) for wire in zip(steps.load_mpa, steps.diameter_mm, strict=True)]
    return steps.assign(
        wire_read_k=steps.wire_k,
        pickup_k_a=np.array([one.k_a if one else 0.0 for one in pickups]) * steps.polarity,
        u_pickup_k_a=np.array([one.u_k_a if one else 0.0 for one in pickups]) * steps.polarity,
        has_pickup=np.array([bool(one and one.shown) for one in pickups], dtype=bool),
        specific_heat_j_kgk=_specific_heats(steps.load_mpa, calibration, params),
    )


def _specific_heats(loads: pd.Series, calibration: Calibration, params: Params) -> Array:
    """The drift correction takes the measured ones, unless the user has set one."""
    is_measured = params.corrections.drift and not params.material.specific_heat_j_kgk
    heats = {load: own.specific_heat_j_kgk for load, own in calibration.materials.items()}
    measured = {load: value for load, value in heats.items() if value and is_measured}
    usual = np.mean([*measured.values()] or [params.material.alloy().specific_heat_j_kgk])
    return np.array([measured.get(load, usual) for load in loads])


def measurement_of(steps: pd.DataFrame, params: Params) -> Measurement:
    """From steps that have passed through `calibrated`."""
    return Measurement(
        voltage_v=known(steps, "voltage_v"),
        current_a=known(steps, "current_a"),
        read_k=known(steps, "wire_read_k"),
        ambient_k=known(steps, "ambient_k"),
        pressure_pa=known(steps, "pressure_pa"),
        warming_k_s=known(steps, "warming_k_s"),
        diameter_m=known(steps, "diameter_mm") / 1000,
        gauge_m=params.wire.gauge_m,
        accommodation=params.corrections.accommodation,
        specific_heat_j_kgk=known(steps, "specific_heat_j_kgk"),
        pickup_k_a=known(steps, "pickup_k_a"),
    )


def textbook_wire(
    x: Measurement, diameter_m: Values, emissivity: Values, params: Params
) -> HeatBalance:
    """A horizontal wire in the same air, by Fujii's law: for what cannot be measured itself."""
    return HeatBalance(
        fujii_1982,
        diameter_m,
        emissivity,
        0.0,
        x.pressure_pa,
        x.ambient_k,
        "film",
        x.accommodation,
        jar_diameter_m=params.jar_diameter_mm / 1000,
    )


def hidden_by_leads(x: Measurement, spot_k: Values, params: Params) -> Values:
    """What the thermocouple's leads hide of the wire's rise, as a share of what is read."""
    if not params.has_leads:
        return 0.0
    tc, rise_k = params.thermocouple, np.maximum(spot_k - x.ambient_k, _LEAST_RISE_K)
    lead = textbook_wire(x, tc.lead_diameter_mm / 1000, tc.lead_emissivity, params)
    lead_w_k = leads.lead_conductance(lead, x.ambient_k + rise_k, tc.lead_conductivity_w_mk)
    # The spot is a small dip in a hot wire, so the slope of the loss counts, not its mean.
    wire = textbook_wire(x, x.diameter_m, PAPER_EMISSIVITY, params)
    slope = wire.loss_exponent(x.ambient_k + rise_k) * _power_w_m(x) / rise_k
    wire_w_k = leads.fin_conductance(slope, x.diameter_m, params.material.conductivity_w_mk)
    return x.leads_factor * leads.hidden_rise(lead_w_k, wire_w_k)


def lost_to_clamps(x: Measurement, wire_k: Values, params: Params) -> Values:
    """The share of the power that the clamps take from where the temperature is read."""
    rise_k, length_m = np.maximum(wire_k - x.ambient_k, _LEAST_RISE_K), params.wire.length_mm / 1000
    all_h = heat_balance.h_from_convection(_power_w_m(x), x.diameter_m, rise_k, 0.0)
    share: Values = 0.0
    for _ in range(_CLAMP_ROUNDS):
        fin_m = clamps.fin_length(
            all_h * (1 - share), x.diameter_m, params.material.conductivity_w_mk
        )
        share = np.minimum(
            clamps.share_at_sensor(fin_m, length_m, x.gauge_m, params.by_resistance), 0.999
        )
    return x.clamps_factor * share


def _power_w_m(x: Measurement) -> Values:
    return np.maximum(x.voltage_v * x.current_a / x.gauge_m, 1e-12)


def heat(x: Measurement, params: Params) -> Heat:
    """The paper's balance if no correction is on. Each correction is one line here."""
    on = params.corrections
    spot_k = x.read_k - x.pickup_k_a * x.current_a if on.pickup else x.read_k
    hidden = hidden_by_leads(x, spot_k, params) if on.leads else 0.0
    wire_k = spot_k + hidden * (spot_k - x.ambient_k)
    power = x.voltage_v * x.current_a + x.power_noise_w
    mass = params.material.alloy().mass_kg_m(x.diameter_m) * x.gauge_m
    stored = mass * x.specific_heat_j_kgk * x.warming_k_s * (1 + hidden)
    leaving = power - stored if on.drift else power
    leaving = leaving * (1 - lost_to_clamps(x, wire_k, params)) if on.clamps else leaving
    return Heat(wire_k, power, stored, leaving / x.gauge_m)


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
    nu = measured = dimensionless.nusselt(h, x.diameter_m, conductivity)
    ra = dimensionless.rayleigh(
        q.wire_k, x.ambient_k, x.pressure_pa, x.diameter_m, params.air.expansion
    )
    kn = gas_limits.knudsen(film_k, x.pressure_pa, x.diameter_m) * x.viscosity_factor
    if params.corrections.rarefaction:
        nu = measured / (1 - measured * gas_limits.temperature_jump(kn, x.accommodation))
    settled_w = q.power_w - q.stored_w - radiated * x.gauge_m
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
