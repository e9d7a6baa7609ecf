"""Each load's effective emissivity, from the runs in vacuum, where V·I = Q_rad."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from smawire.analysis import flags
from smawire.analysis.inputs import NOISE, PROBE, SHARED, Columns, columns_of, inputs
from smawire.errors import InputError
from smawire.params import Params
from smawire.phrases import load_name, some_of
from smawire.physics import Array, balance
from smawire.physics.air import VACUUM_PA
from smawire.physics.laws import nearest_load
from smawire.store import Record

MEASURED, SET = "vacuum runs", "radiation.emissivity"
AT_ODDS_PERCENT = 10.0
_TRUSTED_RISE_K = 20.0  # cooler steps differ by thermocouple offset alone


def _each_step(steps: Columns, params: Params, probed: str = "") -> Array:
    x = inputs(steps, params, probed)
    return np.asarray(
        balance.emissivity_from_radiation(x.heat_w_m, x.diameter_m, x.wire_k, x.ambient_k)
    )


def vacuum_steps(steps: pd.DataFrame, params: Params) -> pd.DataFrame:
    """The emissivity that each steady step in vacuum gives."""
    vacuum = steps[steps.steady & (steps.pressure_pa < VACUUM_PA)].reset_index(drop=True)
    columns = columns_of(vacuum)
    x = inputs(columns, params)
    vacuum = vacuum.assign(
        emissivity=_each_step(columns, params),
        drift_percent=100 * x.stored_w / (x.power_w - x.stored_w),
        clamp_percent=flags.clamp_percent(vacuum, params),
    )
    warm = vacuum.wire_k - vacuum.ambient_k > _TRUSTED_RISE_K
    comparable = vacuum.hottest | (warm & ~flags.transforming(vacuum, params))
    by_load = vacuum.emissivity.where(comparable).groupby(vacuum.load_mpa)
    lowest = by_load.transform("min")
    spread = by_load.transform("max") / lowest - 1
    # Heat that goes into the wire, as latent heat does, can only make a step's value too high.
    vacuum["excess_percent"] = 100 * (vacuum.emissivity / lowest - 1)
    checks = {
        "emissivity_range": ~vacuum.emissivity.between(0, 1),
        "emissivity_at_odds": comparable & (100 * spread > AT_ODDS_PERCENT),
        "emissivity_jump": vacuum.hottest & (vacuum.excess_percent > AT_ODDS_PERCENT),
    }
    return flags.with_flags(vacuum, flags.common_checks(vacuum, params) | checks)


def emissivities(
    vacuum: pd.DataFrame, loads: list[float], params: Params, tried: Iterable[str] = ()
) -> pd.DataFrame:
    """A row for each load: ε, its own uncertainty, and how each shared error would move it.

    `tried` names the vacuum runs, for the message if none of them is usable.
    """
    measured = {
        load: _measured(runs, params) for load, runs in vacuum[vacuum.hottest].groupby("load_mpa")
    }
    known = measured | {
        load: _assumed(given, params)
        for load in loads
        if (given := params.radiation.given(load)) is not None
    }
    if loads and not known:
        raise InputError(
            f"no vacuum run has a steady step ({some_of(tried) or 'there is none'}), and "
            f"radiation.emissivity is not set for {some_of(map(load_name, loads))}. "
            "`smawire read LOG --plot` shows why a run has none"
        )
    rows = [
        {"load_mpa": load, **(known.get(load) or _borrowed(known, load, params))} for load in loads
    ]
    table = pd.DataFrame(
        rows, columns=["load_mpa", "emissivity", "source", "flags", "own", *SHARED]
    )
    table = table.astype(dict.fromkeys(["load_mpa", "emissivity", "own", *SHARED], float))
    table = table.fillna(dict.fromkeys(SHARED, 0.0))
    table.insert(2, "u", np.sqrt((table[["own", *SHARED]] ** 2).sum(axis=1)))
    return table


def _measured(runs: pd.DataFrame, params: Params) -> Record:
    columns = columns_of(runs)
    each = runs.emissivity.to_numpy()
    weights = (columns["wire_k"] - columns["ambient_k"]) ** 2
    weights /= weights.sum()
    value = weights @ each

    def shifts(source: str) -> Array:
        return weights * (_each_step(columns, params, source) - each) / PROBE

    noise = sum(shift @ shift for shift in map(shifts, NOISE))
    repeat = (value * params.uncertainty.emissivity_percent / 100) ** 2 * (weights @ weights)
    observed = np.var(each, ddof=1) * (weights @ weights) if len(each) > 1 else 0.0
    # An error that is known but left in counts as uncertainty, in full.
    excess = np.maximum(
        np.where(flags.has_flag(runs, "drift"), runs.drift_percent.abs(), 0),
        np.where(flags.has_flag(runs, "emissivity_jump"), runs.excess_percent, 0),
    )
    left_in = weights @ (each * excess / (100 + excess))
    own = np.sqrt(max(noise + repeat, observed) + left_in**2)
    raised = ",".join(sorted(flags.flags_of(runs["flags"])))
    shared = {source: shifts(source).sum() for source in SHARED}
    return {"emissivity": value, "source": MEASURED, "flags": raised, "own": own, **shared}


def _assumed(value: float, params: Params) -> Record:
    u = params.uncertainty
    return {
        "emissivity": value,
        "source": SET,
        "flags": "",
        "own": value * u.emissivity_percent / 100,
        "assumed emissivity": value * u.assumed_emissivity_percent / 100,
    }


def _borrowed(known: dict[float, Record], load: float, params: Params) -> Record:
    lender = nearest_load(list(known), load)
    doubt = known[lender]["emissivity"] * params.uncertainty.assumed_emissivity_percent / 100
    own = np.hypot(known[lender]["own"], doubt)
    return known[lender] | {"source": f"borrowed from {lender:g} MPa", "own": own}
