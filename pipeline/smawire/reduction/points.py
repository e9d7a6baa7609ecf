"""The steady steps in air as points of Nu against Ra, each with its budget of uncertainty."""

import numpy as np
import pandas as pd

from smawire.physics import Array
from smawire.physics.air import VACUUM_PA
from smawire.reduction import flags
from smawire.reduction.emissivity import rows_for
from smawire.reduction.inputs import PROBE, Measurement, measurement_of
from smawire.reduction.measurement import Convection, convection
from smawire.reduction.uncertainty import Source, noise_sources, shared_sources
from smawire.settings.params import Params

RESULTS = ("q_conv_w", "h_w_m2k", "nu", "ra")  # that have an uncertainty


def reduce(
    steps: pd.DataFrame, emissivities: pd.DataFrame, params: Params
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The points, and their budget."""
    steps = steps[steps.steady & (steps.pressure_pa >= VACUUM_PA)].reset_index(drop=True)
    of_load = rows_for(steps, emissivities)
    emissivity = of_load.emissivity.to_numpy()
    x = measurement_of(steps, params)
    measured = convection(x, emissivity, params)
    results, budget = vars(measured), _budget(steps, x, measured, of_load, params)
    errors = {
        f"u_{name}": np.sqrt((_by_source(budget, name) ** 2).sum(axis=0)) * np.abs(results[name])
        for name in RESULTS
    }
    points = pd.concat([steps.drop(columns="wire_k"), pd.DataFrame(results | errors)], axis=1)
    points = points.assign(
        emissivity=emissivity,
        clamp_percent=flags.clamp_percent(steps, params),
        radiation_percent=100 * points.q_rad_w / (points.voltage_v * points.current_a),
    )
    return flags.flagged(points, flags.IN_AIR, params), budget


def _budget(
    steps: pd.DataFrame, x: Measurement, measured: Convection, of_load: pd.DataFrame, params: Params
) -> pd.DataFrame:
    emissivity = of_load.emissivity.to_numpy()

    def moved(source: Source, emissivity_shift: Array | float) -> Convection:
        if source.moves_nothing and not np.any(emissivity_shift):
            return measured
        return convection(source.probe(x), emissivity + PROBE * emissivity_shift, params)

    # A shared error also acts through the emissivity, which the same rig measured.
    shared, noise = shared_sources(steps, params), noise_sources(steps)
    probed = {
        name: moved(source, np.array(of_load.get(name, 0))) for name, source in shared.items()
    }
    for load, mm in sorted(set(zip(steps.load_mpa, steps.diameter_mm, strict=True))):
        shift = (of_load.own * ((steps.load_mpa == load) & (steps.diameter_mm == mm))).to_numpy()
        name = f"emissivity at {load:g} MPa" + f", {mm:g} mm" * (len(params.wire.diameters_mm) > 1)
        probed[name] = moved(Source({}), shift)
    probed |= {name: moved(source, 0.0) for name, source in noise.items()}
    budget = {
        "point": np.tile(steps.index, len(probed)),
        "source": pd.Categorical(list(probed), list(probed)).repeat(len(steps)),
        "shared": np.repeat([name not in noise for name in probed], len(steps)),
    }
    for name in RESULTS:
        value = getattr(measured, name)
        change = np.array([getattr(one, name) for one in probed.values()]) - value
        budget[name] = (change / (PROBE * np.where(value == 0, np.nan, value))).ravel()
    return pd.DataFrame(budget)


def _by_source(budget: pd.DataFrame, result: str) -> Array:
    return budget[result].to_numpy().reshape(-1, max(budget.point.nunique(), 1))


def shared_shifts(budget: pd.DataFrame, result: str) -> Array:
    """The budget's shared sources as a matrix: a row for each point, a column for each source."""
    return _by_source(budget[budget.shared], result).T if len(budget) else np.empty((0, 0))


def kinds_of_source(budget: pd.DataFrame) -> pd.Series:
    """Each row's source as a user is told it: those of several wires, and all noise, as one."""
    sources = budget.source.astype("category")
    kinds = sources.cat.categories.str.replace(r".*(emissivity|diameter).*", r"\1", regex=True)
    named = pd.Series(kinds.to_numpy()[sources.cat.codes], budget.index)
    return named.where(budget.shared, "reading noise")
