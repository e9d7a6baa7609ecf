"""The flags of a steady step: a function for each gives a mask. Only fit.leave_out acts on one."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from smawire.model.columns import with_flags
from smawire.physics import Array, air, gas_limits, heat_balance
from smawire.physics.clamps import clamp_share, fin_length
from smawire.reduction.corrections import CORRECTIONS, switched_on
from smawire.settings.params import Params

Flag = Callable[[pd.DataFrame, Params], pd.Series]

RESISTANCE_CHANGE = 0.002
JAR_MARGIN = 1.1
RADIATION_PERCENT = 30.0
EARLY_SHARE = 0.75
AT_ODDS_PERCENT = 10.0


def transformation(points: pd.DataFrame, params: Params) -> pd.Series:
    """Inside the stated range; or with its resistance on the move, as the range may be wrong."""
    inside = (points.wire_k - air.ZERO_C).between(*params.material.heating_c)
    moving = points.resistance_change.abs() > RESISTANCE_CHANGE
    return (inside | moving) & (params.material.latent_heat_j_kg > 0)


def jar(points: pd.DataFrame, params: Params) -> pd.Series:
    return points.nu < JAR_MARGIN * jar_floor(points, params)


def radiation(points: pd.DataFrame, _params: Params) -> pd.Series:
    return points.radiation_percent > RADIATION_PERCENT


def emissivity_range(points: pd.DataFrame, _params: Params) -> pd.Series:
    return ~points.emissivity.between(0, 1)


def stopped_early(points: pd.DataFrame, _params: Params) -> pd.Series:
    rise = points.wire_k - points.ambient_k
    return points.hottest & (rise < EARLY_SHARE * rise[points.hottest].median())


def no_nu(points: pd.DataFrame, _params: Params) -> pd.Series:
    return points.nu.isna()


def emissivity_at_odds(vacuum: pd.DataFrame, _params: Params) -> pd.Series:
    highest = vacuum.excess_percent.where(vacuum.comparable).groupby(
        [vacuum.load_mpa, vacuum.diameter_mm]
    )
    return vacuum.comparable & (highest.transform("max") > AT_ODDS_PERCENT)


def emissivity_jump(vacuum: pd.DataFrame, _params: Params) -> pd.Series:
    """Heat that goes into the wire, as latent heat does, can only make a step's value too high."""
    return vacuum.hottest & (vacuum.excess_percent > AT_ODDS_PERCENT)


_NAMED_FIRST = dict.fromkeys(("drift", "transformation", "leads", "pickup", "clamps"), ())
IN_AIR = (transformation, jar, radiation, emissivity_range, stopped_early, no_nu)
IN_VACUUM = (transformation, emissivity_range, emissivity_at_odds, emissivity_jump)


def flagged(points: pd.DataFrame, flags: tuple[Flag, ...], params: Params) -> pd.DataFrame:
    """With these flags, and those of the corrections. An error that is corrected has none."""
    on = [one for one in switched_on(params) if one.of_the_rig]
    masks = {
        one.name: np.broadcast_to(one.flag(points, params), len(points))
        for one in CORRECTIONS
        if one not in on
    }
    return with_flags(
        points, _NAMED_FIRST | masks | {flag.__name__: flag(points, params) for flag in flags}
    )


def clamp_percent(points: pd.DataFrame, params: Params) -> Array:
    wire, diameter_m = params.wire, points.diameter_mm.to_numpy() / 1000
    gauge_m = wire.gauges_m(points.load_mpa)
    heat_w_m = np.maximum((points.voltage_v * points.current_a).to_numpy() / gauge_m, 1e-12)
    temperatures = points.wire_k.to_numpy(), points.ambient_k.to_numpy()
    total_h = heat_balance.h_from_convection(heat_w_m, diameter_m, *temperatures)
    fin = fin_length(total_h, diameter_m, params.material.conductivity_w_mk)
    return 100 * np.asarray(clamp_share(fin, wire.length_mm / 1000, gauge_m))


def jar_floor(points: pd.DataFrame, params: Params) -> Array:
    return np.asarray(gas_limits.jar_nusselt(points.diameter_mm.to_numpy(), params.jar_diameter_mm))
