"""Two checks that close the loop: temperatures predicted back, and h from the cooling curves.

Both pass over the runs that fit.leave_out keeps out of the fit, as the law is not meant for them.
"""

import numpy as np
import pandas as pd

from smawire.model.columns import has_flag
from smawire.model.fits import Fits, LoadFit
from smawire.physics import Array, air, heat_balance
from smawire.physics.correlation import Correlation
from smawire.reduction import measurement
from smawire.reduction.inputs import measurement_of
from smawire.settings.params import Params

_POINT_COLUMNS = ["run", "load_mpa", "diameter_mm", "angle_deg", "pressure_pa", "pressure_level_pa"]
_COOLING_COLUMNS = ["run", "cooling_tau_s", "cooling_wire_k", "cooling_ambient_k"]


def predicted_steps(
    steps: pd.DataFrame, points: pd.DataFrame, fits: Fits, params: Params
) -> pd.DataFrame:
    """Return the steady steps that their load's law can predict, with the temperature it gives.

    `steps` is the calibrated table of steps, and `points` needs the columns run, hottest and flags.
    The result gains wire_k (measured and corrected), power_w_m and predicted_k.
    """
    steady = steps[steps.steady & ~steps.run.isin(_left_out_runs(points))]
    without_drift = params.changed("corrections", drift=False)
    heat = measurement.heat(measurement_of(steady, params), without_drift)
    steady = steady.assign(wire_k=heat.wire_k, power_w_m=heat.leaving_w_m, predicted_k=np.nan)

    for load in fits.loads:
        if load.curve is None:
            continue
        rows = steady[steady.load_mpa == load.load_mpa]
        # In vacuum the prediction needs only radiation. In air it needs the law at that angle.
        radiates = load.emissivity_of(rows.diameter_mm.to_numpy()) > 0
        law_holds = load.curve.holds_at(rows.angle_deg.to_numpy())
        rows = rows[np.where(rows.pressure_pa < air.VACUUM_PA, radiates, law_holds)]

        balance = _heat_balance(fits, load, load.curve, rows)
        predicted_k = heat_balance.steady_temperature(balance, rows.power_w_m.to_numpy())
        steady.loc[rows.index, "predicted_k"] = predicted_k
    return steady.dropna(subset="predicted_k")


def cooling_estimates(
    traces: pd.DataFrame, points: pd.DataFrame, fits: Fits, params: Params
) -> pd.DataFrame:
    """Return three values of h, in W/(m²·K), for each run that has a cooling curve.

    h_steady is that of the hottest step, h_cooling comes from the time constant of the cooling, and
    h_law is the law's at the temperature of the cooling. `traces` and `points` are the stored
    tables of those names.
    """
    is_included = points.hottest & ~points.run.isin(_left_out_runs(points))
    hottest = points.loc[is_included, [*_POINT_COLUMNS, "h_w_m2k"]]
    runs = hottest.merge(traces[_COOLING_COLUMNS].dropna(), on="run")
    runs = runs.rename(columns={"cooling_ambient_k": "ambient_k", "h_w_m2k": "h_steady"})
    runs = runs.assign(h_cooling=np.nan, h_law=np.nan)

    for load in fits.loads:
        rows = runs[runs.load_mpa == load.load_mpa]
        runs.loc[rows.index, "h_cooling"] = _h_from_cooling(rows, load, params)
        if load.curve is not None:
            h_law = _heat_balance(fits, load, load.curve, rows).h(rows.cooling_wire_k.to_numpy())
            law_holds = load.curve.holds_at(rows.angle_deg.to_numpy())
            runs.loc[rows.index, "h_law"] = np.where(law_holds, h_law, np.nan)
    return runs


def _left_out_runs(points: pd.DataFrame) -> pd.Series:
    """Return the names of the runs whose hottest step is left out of the fit."""
    return points.run[points.hottest & has_flag(points, "left_out")]


def _h_from_cooling(runs: pd.DataFrame, load: LoadFit, params: Params) -> Array:
    """Return h = m·c/(τ·A) less the part of radiation, in W/(m²·K), for runs of one load.

    The specific heat c is the one that is set, or else the one that was measured at this load.
    """
    alloy = params.material.alloy()
    if not params.material.specific_heat_j_kgk:
        alloy = load.material.alloy(alloy)
    diameter_mm = runs.diameter_mm.to_numpy()
    diameter_m = diameter_mm / 1000

    loss_w_mk = alloy.heat_capacity_j_mk(diameter_m) / runs.cooling_tau_s.to_numpy()
    total_h = loss_w_mk / (np.pi * diameter_m)
    radiative_h = heat_balance.radiative_h(
        load.emissivity_of(diameter_mm), runs.cooling_wire_k.to_numpy(), runs.ambient_k.to_numpy()
    )
    return np.asarray(total_h - radiative_h)


def _heat_balance(
    fits: Fits, load: LoadFit, law: Correlation, rows: pd.DataFrame
) -> heat_balance.HeatBalance:
    """Return the heat balance of the wire in each row's conditions, by this law.

    `rows` needs the columns diameter_mm, angle_deg, pressure_pa and ambient_k.
    """
    diameter_mm = rows.diameter_mm.to_numpy()
    return heat_balance.HeatBalance(
        law=law.for_wire(diameter_mm / fits.wire.length_mm).nusselt,
        diameter_m=diameter_mm / 1000,
        emissivity=np.maximum(load.emissivity_of(diameter_mm), 0),
        phi=np.radians(rows.angle_deg.fillna(0).to_numpy()),  # a vacuum run may have no angle
        pressure_pa=rows.pressure_pa.to_numpy(),
        ambient_k=rows.ambient_k.to_numpy(),
        expansion=fits.method.expansion,
        accommodation=fits.method.jump_accommodation,
    )
