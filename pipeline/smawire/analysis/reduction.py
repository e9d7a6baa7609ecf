"""Steady steps to Q_conv, h, Nu and Ra, with the uncertainty budget of each point."""

import numpy as np
import pandas as pd

from smawire.analysis import flags
from smawire.analysis.inputs import NOISE, PROBE, SHARED, Columns, columns_of, inputs
from smawire.params import Params
from smawire.physics import Array, air, balance

RESULTS = ("q_conv_w", "h_w_m2k", "nu", "ra")
_KEPT = (
    *("run", "step", "load_mpa", "angle_deg", "pressure_pa", "current_a", "voltage_v", "wire_k"),
    *("ambient_k", "first_line", "last_line", "hottest", "simulated"),
    *("warming_k_s", "se_warming_k_s", "resistance_change"),
)


def _reduce(steps: Columns, emissivity: Array, params: Params, probed: str = "") -> Columns:
    x = inputs(steps, params, probed)
    radiated = balance.radiation_w_m(emissivity, x.diameter_m, x.wire_k, x.ambient_k)
    convected = x.heat_w_m - radiated  # Eq. 6
    h = balance.h_from_convection(convected, x.diameter_m, x.wire_k, x.ambient_k)
    film_k = air.film(x.wire_k, x.ambient_k)
    measured = h * x.diameter_m / (air.conductivity(film_k) * x.conductivity_factor)
    ra = air.rayleigh(x.wire_k, x.ambient_k, x.pressure_pa, x.diameter_m, params.air.expansion)
    kn = air.knudsen(film_k, x.pressure_pa, x.diameter_m) * x.viscosity_factor
    nu = measured
    if params.corrections.rarefaction:
        nu = measured / (1 - measured * air.temperature_jump(kn, x.accommodation))
    settled_w = x.power_w - x.stored_w - radiated * x.gauge_m
    results = {
        "q_rad_w": radiated * x.gauge_m,
        "q_conv_w": convected * x.gauge_m,
        "h_w_m2k": h,
        "ra": ra / x.viscosity_factor**2,
        "nu": np.where((nu > 0) & (measured > 0), nu, np.nan),
        "nu_measured": measured,
        "kn": kn,
        "drift_percent": 100 * x.stored_w / np.where(settled_w == 0, np.nan, settled_w),
    }
    return {name: np.asarray(values) for name, values in results.items()}


def reduce(
    steps: pd.DataFrame, emissivities: pd.DataFrame, params: Params
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The points; and the budget, which is the signed change of each result for one standard
    uncertainty of each source, as a share of the result."""
    steps = steps[steps.steady & (steps.pressure_pa >= air.VACUUM_PA)].reset_index(drop=True)
    columns = columns_of(steps)
    own = emissivities.set_index("load_mpa").loc[steps.load_mpa]
    emissivity = own.emissivity.to_numpy()
    results = _reduce(columns, emissivity, params)

    # A shared error also acts through the emissivity, which the same rig measured.
    moves = {source: own[source].to_numpy() for source in SHARED}
    for load in emissivities.load_mpa:
        moves[f"emissivity at {load:g} MPa"] = own.own.to_numpy() * (own.index == load)
    moves |= {source: np.zeros(len(steps)) for source in NOISE}
    moved = [_reduce(columns, emissivity + PROBE * move, params, s) for s, move in moves.items()]
    shifts = {
        name: (np.array([other[name] for other in moved]) - results[name])
        / (PROBE * np.where(results[name] == 0, np.nan, results[name]))
        for name in RESULTS
    }
    budget = pd.DataFrame(
        {
            "point": np.tile(steps.index, len(moves)),
            "source": pd.Categorical(list(moves), list(moves)).repeat(len(steps)),
            "shared": np.repeat([source not in NOISE for source in moves], len(steps)),
            **{name: shift.ravel() for name, shift in shifts.items()},
        }
    )
    errors = {
        f"u_{name}": np.sqrt((shift**2).sum(axis=0)) * np.abs(results[name])
        for name, shift in shifts.items()
    }
    points = pd.concat([steps[list(_KEPT)], pd.DataFrame(results | errors)], axis=1)
    return _flagged(points, emissivity, params), budget


def _flagged(points: pd.DataFrame, emissivity: Array, params: Params) -> pd.DataFrame:
    points = points.assign(
        clamp_percent=flags.clamp_percent(points, params),
        radiation_percent=100 * points.q_rad_w / (points.voltage_v * points.current_a),
    )
    checks = {
        "rarefaction": points.kn > air.KNUDSEN_LIMIT,
        "jar": points.nu < flags.JAR_MARGIN * flags.jar_floor(params),
        "radiation": points.radiation_percent > flags.RADIATION_PERCENT,
        "emissivity_range": (emissivity < 0) | (emissivity > 1),
        "stopped_early": flags.stopped_early(points),
        "no_nu": points.nu.isna(),
    }
    return flags.with_flags(points, flags.common_checks(points, params) | checks)


def shared_shifts(budget: pd.DataFrame, name: str) -> Array:
    """The budget's shared sources as a matrix: a row for each point, a column for each source."""
    shared = budget[budget.shared]
    return (
        shared[name].to_numpy().reshape(shared.source.nunique(), -1).T
        if len(shared)
        else np.empty((0, 0))
    )
