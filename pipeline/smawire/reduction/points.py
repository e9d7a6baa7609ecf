"""The steady steps in air as points of Nu against Ra, each with its budget of uncertainty."""

import numpy as np
import pandas as pd

from smawire.physics import Array, Values
from smawire.physics.air import VACUUM_PA
from smawire.reduction import flags
from smawire.reduction.emissivity import emissivity_of_steps
from smawire.reduction.inputs import PROBE, is_of_wire, measurement_of, wires_of
from smawire.reduction.measurement import Convection, convection
from smawire.reduction.uncertainty import Source, noise_sources, shared_sources
from smawire.settings.params import Params

RESULTS = ("q_conv_w", "h_w_m2k", "nu", "ra")  # the results that have an uncertainty


def reduce(
    steps: pd.DataFrame, emissivities: pd.DataFrame, params: Params
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return a point for each steady step in air, and the points' budget of uncertainty.

    `steps` must have passed through `calibrated`, and `emissivities` is the table of that name.
    The points have the columns of `Reduced`, and the budget has those of `BudgetEntry`.
    """
    steps = steps[steps.steady & (steps.pressure_pa >= VACUUM_PA)].reset_index(drop=True)
    emissivity_rows = emissivity_of_steps(steps, emissivities)
    emissivity = emissivity_rows.emissivity.to_numpy()
    results = convection(measurement_of(steps, params), emissivity, params)
    budget = _budget(steps, results, emissivity_rows, params)

    columns = dict(vars(results))
    for name in RESULTS:
        relative_u = np.sqrt((_by_source(budget, name) ** 2).sum(axis=0))
        columns[f"u_{name}"] = relative_u * np.abs(columns[name])
    points = pd.concat([steps.drop(columns="wire_k"), pd.DataFrame(columns)], axis=1)
    points = points.assign(
        emissivity=emissivity,
        clamp_percent=flags.clamp_percent(steps, params),
        radiation_percent=100 * points.q_rad_w / (points.voltage_v * points.current_a),
    )
    return flags.flagged(points, flags.IN_AIR, params), budget


def _budget(
    steps: pd.DataFrame, results: Convection, emissivity_rows: pd.DataFrame, params: Params
) -> pd.DataFrame:
    """Return the relative change of each step's results for one standard uncertainty of a source.

    There is a row for each source and step, source by source, with the columns point, source,
    shared and those of RESULTS. `emissivity_rows` holds each step's row of the table of
    emissivities.
    """
    measurement = measurement_of(steps, params)
    emissivity = emissivity_rows.emissivity.to_numpy()

    def results_moved_by(source: Source, emissivity_shift: Values = 0.0) -> Convection:
        if source.moves_nothing and not np.any(emissivity_shift):
            return results
        return convection(source.probe(measurement), emissivity + PROBE * emissivity_shift, params)

    moved = {}
    for name, source in shared_sources(steps, params).items():
        # A shared error also acts through the emissivity, which the same rig measured.
        moved[name] = results_moved_by(source, np.array(emissivity_rows.get(name, 0)))
    for load_mpa, diameter_mm in wires_of(steps):
        name = f"emissivity at {load_mpa:g} MPa"
        if len(params.wire.diameters_mm) > 1:
            name += f", {diameter_mm:g} mm"
        # `own` is the part of the emissivity's uncertainty that no other load shares.
        shift = np.where(is_of_wire(steps, load_mpa, diameter_mm), emissivity_rows.own, 0.0)
        moved[name] = results_moved_by(Source(), shift)
    noise = noise_sources(steps)
    for name, source in noise.items():
        moved[name] = results_moved_by(source)

    sources = list(moved)
    budget = {
        "point": np.tile(steps.index, len(sources)),
        "source": pd.Categorical(sources, sources).repeat(len(steps)),
        "shared": np.repeat([name not in noise for name in sources], len(steps)),
    }
    for result in RESULTS:
        value = getattr(results, result)
        change = np.array([getattr(moved[name], result) for name in sources]) - value
        budget[result] = (change / (PROBE * np.where(value == 0, np.nan, value))).ravel()
    return pd.DataFrame(budget)


def _by_source(budget: pd.DataFrame, result: str) -> Array:
    """Return a column of the budget as a matrix: a row for each source, a column for each point."""
    point_count = max(budget.point.nunique(), 1)
    return budget[result].to_numpy().reshape(-1, point_count)


def shared_shifts(budget: pd.DataFrame, result: str) -> Array:
    """Return the relative change of `result` for one standard uncertainty of each shared source.

    The matrix has a row for each point and a column for each source. `budget` comes from `reduce`,
    and `result` is one of RESULTS.
    """
    if budget.empty:
        return np.empty((0, 0))
    return _by_source(budget[budget.shared], result).T


def kinds_of_source(budget: pd.DataFrame) -> pd.Series:
    """Return the source of each row of the budget, under the name that users see.

    All the emissivities go under one name, and so do all the diameters, and all the noise. `budget`
    needs the columns source and shared.
    """
    sources = budget.source.astype("category")
    kinds = np.array([kind_of_source(name) for name in sources.cat.categories], dtype=object)
    return pd.Series(kinds[sources.cat.codes], budget.index).where(budget.shared, "reading noise")


def kind_of_source(name: str) -> str:
    """Return "emissivity" or "diameter" for a source of either kind, and else its own name."""
    for kind in ("emissivity", "diameter"):
        if kind in name:
            return kind
    return name
