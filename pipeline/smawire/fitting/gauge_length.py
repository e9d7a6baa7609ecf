"""A check of the stated gauge lengths, from the wire's own resistance.

The same hot wire has nearly the same resistance for each metre at any load. So if V/I for each
stated metre differs between two loads, one of the gauge lengths is probably wrong by that share.
"""

import numpy as np
import pandas as pd

from smawire.model.columns import has_flag
from smawire.model.comparison import GaugeMismatch
from smawire.numerics import regression
from smawire.physics import Array
from smawire.physics.air import ZERO_C
from smawire.settings.params import Params

_LEAST_MISMATCH = 0.01  # elastic strain alone can change the resistance by half of this
_BEYOND_CHANCE = 3.0  # standard uncertainties
_LEAST_RUNS = 2  # at each load
_LEAST_SCATTER = 1e-4  # of ln R, so that readings with no noise do not get endless weight
_TYPICAL_CHANGE_PER_K = 0.002  # of a metal's resistance


def gauge_mismatches(hottest: pd.DataFrame, params: Params) -> list[GaugeMismatch]:
    """Return each load and wire whose hot resistance does not fit its stated gauge length.

    Each load is set against the lowest load of the same wire. `hottest` holds the hottest steps
    that count, with the columns load_mpa, diameter_mm, voltage_v, current_a, wire_k and flags.
    """
    mismatches = []
    for _, wire in _fully_hot(hottest, params).groupby("diameter_mm"):
        loads = [runs for _, runs in wire.groupby("load_mpa") if len(runs) >= _LEAST_RUNS]
        for runs in loads[1:]:
            mismatch = _mismatch(runs, loads[0], params)
            if mismatch:
                mismatches.append(mismatch)
    return mismatches


def probable_nu_errors(points: pd.DataFrame, mismatches: list[GaugeMismatch]) -> Array:
    """Return the error that each point's ln Nu has if the probable gauge lengths are the true ones.

    `points` needs the columns load_mpa, diameter_mm and gauge_sensitivity (d ln Nu / d ln length).
    """
    errors = np.zeros(len(points))
    for mismatch in mismatches:
        at_load = points.load_mpa == mismatch.load_mpa
        rows = (at_load & (points.diameter_mm == mismatch.diameter_mm)).to_numpy()
        excess_length = np.log(mismatch.stated_gauge_length_mm / mismatch.probable_gauge_length_mm)
        errors[rows] = points.gauge_sensitivity[rows] * excess_length
    return errors


def _fully_hot(hottest: pd.DataFrame, params: Params) -> pd.DataFrame:
    """Return the steps above the transformation, where the resistance does not follow the phase."""
    if params.material.latent_heat_j_kg == 0:
        return hottest
    is_above = hottest.wire_k - ZERO_C > max(params.material.heating_c)
    return hottest[is_above & ~has_flag(hottest, "transformation")]


def _mismatch(runs: pd.DataFrame, baseline: pd.DataFrame, params: Params) -> GaugeMismatch | None:
    """Return the mismatch between two loads of one wire, or None if it is small or uncertain."""
    load_mpa = float(runs.load_mpa.iloc[0])
    against_mpa = float(baseline.load_mpa.iloc[0])
    stated_mm = params.wire.gauge_mm_at(load_mpa)
    log_ratio, u_log_ratio = _log_resistance_ratio(runs, baseline, params)

    # Taps that are placed anew at each load may be off by their stated uncertainty.
    u_taps = np.sqrt(2) * params.uncertainty.gauge_length_mm / stated_mm
    if params.compare.same_mounting:
        u_taps = 0.0
    if abs(log_ratio) < max(_LEAST_MISMATCH, _BEYOND_CHANCE * np.hypot(u_log_ratio, u_taps)):
        return None
    return GaugeMismatch(
        load_mpa=load_mpa,
        against_mpa=against_mpa,
        diameter_mm=float(runs.diameter_mm.iloc[0]),
        resistance_difference_percent=100 * float(np.expm1(log_ratio)),
        stated_gauge_length_mm=stated_mm,
        probable_gauge_length_mm=stated_mm * float(np.exp(log_ratio)),
    )


def _log_resistance_ratio(
    runs: pd.DataFrame, baseline: pd.DataFrame, params: Params
) -> tuple[float, float]:
    """Return ln of the ratio of two loads' resistance per stated metre, and its standard error.

    The ratio is taken at equal temperatures, with one slope of ln R against temperature for both
    loads. Where the runs do not fix that slope, a typical size for it widens the error.
    """
    both = pd.concat([runs, baseline])
    ohm_per_m = (both.voltage_v / both.current_a).abs() / params.wire.gauges_m(both.load_mpa)
    log_resistance = np.log(ohm_per_m.to_numpy())
    is_loaded = np.arange(len(both)) < len(runs)
    basis = np.column_stack([np.ones(len(both)), is_loaded, both.wire_k - both.wire_k.mean()])

    residuals = log_resistance - basis @ np.linalg.lstsq(basis, log_resistance)[0]
    scatter = np.sqrt(residuals @ residuals / (len(both) - basis.shape[1]))
    sigma = np.full(len(both), max(scatter, _LEAST_SCATTER))
    expected_sizes = np.array([np.inf, np.inf, _TYPICAL_CHANGE_PER_K])
    coefficients, errors = regression(basis, log_resistance, sigma, expected_sizes)
    # The second coefficient goes with is_loaded.
    return float(coefficients[1]), float(errors[1])
