"""Two checks that close the loop: h from the cooling curves, and temperatures predicted back."""

import numpy as np
import pandas as pd

from smawire.model.fits import Fits, LoadFit
from smawire.physics import air, heat_balance
from smawire.physics.correlation import Correlation
from smawire.reduction import measurement
from smawire.reduction.inputs import measurement_of
from smawire.settings.params import Params


def _balance(
    fits: Fits, load: LoadFit, law: Correlation, rows: pd.DataFrame
) -> heat_balance.HeatBalance:
    return heat_balance.HeatBalance(
        law.nusselt,
        rows.diameter_mm.to_numpy() / 1000,
        np.maximum(load.emissivity_of(rows.diameter_mm.to_numpy()), 0),
        np.radians(rows.angle_deg.fillna(0).to_numpy()),
        rows.pressure_pa.to_numpy(),
        rows.ambient_k.to_numpy(),
        fits.method.expansion,
        fits.method.jump_accommodation,
    )


def predicted_steps(steps: pd.DataFrame, fits: Fits, params: Params) -> pd.DataFrame:
    """Each calibrated, steady step's temperature as its load's law gives it from its power."""
    steady = steps[steps.steady]
    heat = measurement.heat(
        measurement_of(steady, params), params.changed("corrections", drift=False)
    )
    steady = steady.assign(wire_k=heat.wire_k, power_w_m=heat.leaving_w_m, predicted_k=np.nan)
    for load in fits.loads:
        if law := load.curve:
            rows = steady[steady.load_mpa == load.load_mpa]
            radiates = load.emissivity_of(rows.diameter_mm.to_numpy()) > 0
            rows = rows[
                np.where(
                    rows.pressure_pa < air.VACUUM_PA,
                    radiates,
                    law.holds_at(rows.angle_deg.to_numpy()),
                )
            ]
            wire = _balance(fits, load, law, rows)
            steady.loc[rows.index, "predicted_k"] = heat_balance.steady_temperature(
                wire, rows.power_w_m.to_numpy()
            )
    return steady.dropna(subset="predicted_k")


def cooling_estimates(
    traces: pd.DataFrame, points: pd.DataFrame, fits: Fits, params: Params
) -> pd.DataFrame:
    """h = m·c/(τ·A) less radiation, beside the steady h and the law at the cooling temperature."""
    columns = [
        "run",
        "load_mpa",
        "diameter_mm",
        "angle_deg",
        "pressure_pa",
        "pressure_level_pa",
        "h_w_m2k",
    ]
    cooled = traces[["run", "cooling_tau_s", "cooling_wire_k", "cooling_ambient_k"]].dropna()
    runs = points.loc[points.hottest, columns].merge(cooled, on="run")
    runs = runs.rename(columns={"cooling_ambient_k": "ambient_k", "h_w_m2k": "h_steady"})
    runs = runs.assign(h_cooling=np.nan, h_law=np.nan)
    for load in fits.loads:
        rows, alloy = runs[runs.load_mpa == load.load_mpa], params.material.alloy()
        alloy = alloy if params.material.specific_heat_j_kgk else load.material.alloy(alloy)
        diameter_mm, wire_k = rows.diameter_mm.to_numpy(), rows.cooling_wire_k.to_numpy()
        per_kelvin = alloy.heat_capacity_j_mk(diameter_mm / 1000) / rows.cooling_tau_s.to_numpy()
        radiative = heat_balance.radiative_h(
            load.emissivity_of(diameter_mm), wire_k, rows.ambient_k.to_numpy()
        )
        runs.loc[rows.index, "h_cooling"] = (
            heat_balance.h_from_convection(per_kelvin, diameter_mm / 1000, 1.0, 0.0) - radiative
        )
        if law := load.curve:
            h = _balance(fits, load, law, rows).h(wire_k)
            runs.loc[rows.index, "h_law"] = np.where(
                law.holds_at(rows.angle_deg.to_numpy()), h, np.nan
            )
    return runs
