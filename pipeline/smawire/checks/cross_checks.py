"""Two checks that close the loop: h from the cooling curves, and temperatures predicted back."""

import numpy as np
import pandas as pd

from smawire.model.fits import Fits
from smawire.physics import air, heat_balance
from smawire.settings.params import Params


def _balance(fits: Fits, load: float, rows: pd.DataFrame) -> heat_balance.HeatBalance:
    return heat_balance.HeatBalance(
        fits.curves()[load].nusselt,
        fits.wire.diameter_mm / 1000,
        max(fits.emissivities()[load], 0),
        np.radians(rows.angle_deg.fillna(0).to_numpy()),
        rows.pressure_pa.to_numpy(),
        rows.ambient_k.to_numpy(),
        fits.method.expansion,
        fits.method.jump_accommodation,
    )


def predicted_steps(steps: pd.DataFrame, fits: Fits, params: Params) -> pd.DataFrame:
    """Each steady step's temperature as its load's law gives it from the measured power."""
    steady = steps[steps.steady].assign(predicted_k=np.nan)
    emissivity = fits.emissivities()
    for load, law in fits.curves().items():
        radiates = (steady.pressure_pa >= air.VACUUM_PA) | (emissivity[load] > 0)
        rows = steady[(steady.load_mpa == load) & radiates]
        rows = rows[law.holds_at(rows.angle_deg.to_numpy()) | (rows.pressure_pa < air.VACUUM_PA)]
        power_w_m = (rows.voltage_v * rows.current_a).to_numpy() / params.wire.gauge_m
        wire = _balance(fits, load, rows)
        steady.loc[rows.index, "predicted_k"] = heat_balance.steady_temperature(wire, power_w_m)
    return steady.dropna(subset="predicted_k")


def cooling_estimates(
    traces: pd.DataFrame, points: pd.DataFrame, fits: Fits, params: Params
) -> pd.DataFrame:
    """h = m·c/(τ·A) less radiation, beside the steady h and the law at the cooling temperature."""
    columns = ["run", "load_mpa", "angle_deg", "pressure_pa", "pressure_level_pa", "h_w_m2k"]
    cooled = traces[["run", "cooling_tau_s", "cooling_wire_k", "cooling_ambient_k"]].dropna()
    runs = points.loc[points.hottest, columns].merge(cooled, on="run")
    runs = runs.rename(columns={"cooling_ambient_k": "ambient_k", "h_w_m2k": "h_steady"})
    emissivity = fits.emissivities()
    diameter = params.wire.diameter_m
    wire_k, ambient_k = runs.cooling_wire_k.to_numpy(), runs.ambient_k.to_numpy()
    capacity = params.material.alloy().heat_capacity_j_mk(diameter)
    lost = capacity * (wire_k - ambient_k) / runs.cooling_tau_s.to_numpy()
    radiated = heat_balance.radiation_w_m(
        runs.load_mpa.map(emissivity).to_numpy(float), diameter, wire_k, ambient_k
    )
    runs = runs.assign(
        h_cooling=heat_balance.h_from_convection(lost - radiated, diameter, wire_k, ambient_k),
        h_law=np.nan,
    )
    for load, law in fits.curves().items():
        rows = runs[(runs.load_mpa == load) & law.holds_at(runs.angle_deg.to_numpy())]
        wire = _balance(fits, load, rows)
        runs.loc[rows.index, "h_law"] = wire.h(rows.cooling_wire_k.to_numpy())
    return runs
