"""The flags of a steady step. A flag takes its name from the function that gives its mask.

A flag changes no number, unless fit.leave_out names it. Each correction has a flag too.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd

from smawire.model.columns import with_flags
from smawire.physics import Array, air, gas_limits, heat_balance
from smawire.physics.clamps import clamp_share, fin_length
from smawire.reduction.corrections import CORRECTIONS
from smawire.reduction.inputs import measurement_of
from smawire.settings.params import Params

Flag = Callable[[pd.DataFrame, Params], pd.Series]

RESISTANCE_CHANGE = 0.002  # a larger relative change within a step shows that the wire transforms
_JAR_MARGIN = 1.1  # times the Nu of conduction to the wall
_MUCH_RADIATION_PERCENT = 30.0  # of the power
_STOPPED_EARLY_SHARE = 0.75  # of the usual rise
_AT_ODDS_PERCENT = 10.0  # between the emissivities of one wire's steps
_LISTED_FIRST = ("drift", "transformation", "leads", "pickup", "clamps")  # in the column of flags


def transformation(steps: pd.DataFrame, params: Params) -> pd.Series:
    """Return a mask of the steps at which the wire may be taking up latent heat.

    They lie in the range that is set; or their resistance is changing, as that range may be wrong.
    """
    is_inside = (steps.wire_k - air.ZERO_C).between(*params.material.heating_c)
    is_changing = steps.resistance_change.abs() > RESISTANCE_CHANGE
    return (is_inside | is_changing) & (params.material.latent_heat_j_kg > 0)


def jar(points: pd.DataFrame, params: Params) -> pd.Series:
    """Return a mask of the points whose Nu is little more than conduction to the jar's wall.

    `points` needs the columns nu and diameter_mm.
    """
    return points.nu < _JAR_MARGIN * jar_floor(points, params)


def radiation(points: pd.DataFrame, _params: Params) -> pd.Series:
    """Return a mask of the points at which much of the power is radiated."""
    return points.radiation_percent > _MUCH_RADIATION_PERCENT


def emissivity_range(steps: pd.DataFrame, _params: Params) -> pd.Series:
    """Return a mask of the steps whose emissivity is not between 0 and 1."""
    return ~steps.emissivity.between(0, 1)


def stopped_early(points: pd.DataFrame, _params: Params) -> pd.Series:
    """Return a mask of the hottest steps that are much cooler than those of the other runs."""
    rise_k = points.wire_k - points.ambient_k
    usual_rise_k = rise_k[points.hottest].median()
    return points.hottest & (rise_k < _STOPPED_EARLY_SHARE * usual_rise_k)


def no_nu(points: pd.DataFrame, _params: Params) -> pd.Series:
    """Return a mask of the points that have no positive Nu."""
    return points.nu.isna()


def emissivity_at_odds(vacuum: pd.DataFrame, _params: Params) -> pd.Series:
    """Return a mask of the comparable steps of each wire whose steps give unlike emissivities.

    `vacuum` comes from `vacuum_steps`. Its excess_percent is how far a step's emissivity lies above
    the lowest of its wire and load, and `comparable` marks the steps that should agree.
    """
    excess_percent = vacuum.excess_percent.where(vacuum.comparable)
    largest = excess_percent.groupby([vacuum.load_mpa, vacuum.diameter_mm]).transform("max")
    return vacuum.comparable & (largest > _AT_ODDS_PERCENT)


def emissivity_jump(vacuum: pd.DataFrame, _params: Params) -> pd.Series:
    """Return a mask of the hottest steps whose emissivity is well above their wire's lowest.

    Heat that goes into the wire, as latent heat does, can only make a step's value too high.
    """
    return vacuum.hottest & (vacuum.excess_percent > _AT_ODDS_PERCENT)


IN_AIR = (transformation, jar, radiation, emissivity_range, stopped_early, no_nu)
IN_VACUUM = (transformation, emissivity_range, emissivity_at_odds, emissivity_jump)


def flagged(steps: pd.DataFrame, flags: tuple[Flag, ...], params: Params) -> pd.DataFrame:
    """Return the steps with a column `flags`, which holds these flags and the corrections' own.

    `flags` is IN_AIR for the points of `reduce`, or IN_VACUUM for the rows of `vacuum_steps`. An
    error of measurement is not flagged once it is corrected.
    """
    masks: dict[str, object] = dict.fromkeys(_LISTED_FIRST, False)
    for correction in CORRECTIONS:
        if not (correction.of_the_rig and correction.is_on(params)):
            masks[correction.name] = np.broadcast_to(correction.flag(steps, params), len(steps))
    for flag in flags:
        masks[flag.__name__] = flag(steps, params)
    return with_flags(steps, masks)


def clamp_percent(steps: pd.DataFrame, params: Params) -> Array:
    """Return the per cent of each step's power that is conducted out past the voltage taps.

    `steps` must have passed through `calibrated`.
    """
    measurement = measurement_of(steps, params)
    diameter_m = measurement.diameter_m
    total_h = heat_balance.h_from_convection(
        measurement.positive_power_w_m, diameter_m, measurement.read_k, measurement.ambient_k
    )
    fin_m = fin_length(total_h, diameter_m, params.material.conductivity_w_mk)
    return 100 * np.asarray(clamp_share(fin_m, params.wire.length_mm / 1000, measurement.gauge_m))


def jar_floor(points: pd.DataFrame, params: Params) -> Array:
    """Return the Nu of conduction through still air to the jar's wall. It needs diameter_mm."""
    return np.asarray(gas_limits.jar_nusselt(points.diameter_mm.to_numpy(), params.jar_diameter_mm))
