"""The effective emissivity of each wire at each load, from vacuum runs, where V·I = Q_rad."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from smawire.errors import InputError
from smawire.model.columns import flags_of, has_flag
from smawire.model.fits import FROM_SETTING, FROM_VACUUM
from smawire.phrases import load_name, some_of
from smawire.physics import Array
from smawire.physics.air import VACUUM_PA
from smawire.physics.paper_laws import nearest_load
from smawire.reduction import flags, measurement
from smawire.reduction.inputs import measurement_of
from smawire.reduction.uncertainty import (
    ASSUMED_EMISSIVITY,
    PROBE,
    Source,
    noise_sources,
    shared_sources,
)
from smawire.settings.params import Params

Wire = tuple[float, float]  # the load in MPa, and the diameter in mm

_TRUSTED_RISE_K = 20.0  # cooler steps differ by thermocouple offset alone


@dataclass(frozen=True)
class Emissivity:
    emissivity: float
    source: str
    flags: str
    own: float  # the standard uncertainty that this load has alone
    shifts: dict[str, float]  # what each shared source of uncertainty moves it by

    @property
    def u(self) -> float:
        """The whole standard uncertainty."""
        return float(np.linalg.norm([self.own, *self.shifts.values()]))


def vacuum_steps(steps: pd.DataFrame, params: Params) -> pd.DataFrame:
    """The emissivity that each steady step in vacuum gives."""
    vacuum = steps[steps.steady & (steps.pressure_pa < VACUUM_PA)].reset_index(drop=True)
    x = measurement_of(vacuum, params)
    heat = measurement.heat(x, params)
    warm = vacuum.wire_k - vacuum.ambient_k > _TRUSTED_RISE_K
    vacuum = vacuum.assign(
        wire_k=heat.wire_k,
        emissivity=measurement.emissivity(x, params),
        drift_percent=100 * heat.stored_w / (x.power_w - heat.stored_w),
        clamp_percent=flags.clamp_percent(vacuum, params),
        comparable=vacuum.hottest | (warm & ~flags.transformation(vacuum, params)),
    )
    by_wire = vacuum.emissivity.where(vacuum.comparable).groupby(
        [vacuum.load_mpa, vacuum.diameter_mm]
    )
    lowest = by_wire.transform("min")
    vacuum["excess_percent"] = 100 * (vacuum.emissivity / lowest - 1)
    return flags.flagged(vacuum, flags.IN_VACUUM, params)


def emissivities(steps: pd.DataFrame, vacuum: pd.DataFrame, params: Params) -> pd.DataFrame:
    """A row for each load and wire: its Emissivity, its uncertainty `u`, and its shifts."""
    steady = steps[steps.steady]
    wires = sorted(set(zip(steady.load_mpa, steady.diameter_mm, strict=True)))
    known = {wire: found for wire in wires if (found := _own(wire, vacuum[vacuum.hottest], params))}
    if wires and not known:
        tried = some_of(steps.run[steps.pressure_pa < VACUUM_PA].unique())
        loads = some_of(map(load_name, sorted(set(steady.load_mpa))))
        raise InputError(
            f"no vacuum run has a steady step ({tried or 'there is none'}), and "
            f"radiation.emissivity is not set for {loads}. "
            "`smawire read LOG --plot` shows why a run has none"
        )
    rows = [known.get(wire) or _borrowed(known, wire, params) for wire in wires]
    table = pd.DataFrame(map(vars, rows), columns=["emissivity", "source", "flags", "own"])
    shifts = pd.DataFrame([row.shifts for row in rows], columns=[*shared_sources(steps, params)])
    errors = pd.concat([table.pop("own"), shifts], axis=1).astype(float).fillna(0.0)
    table.insert(1, "u", np.sqrt((errors**2).sum(axis=1)))
    which = pd.DataFrame(wires, columns=["load_mpa", "diameter_mm"], dtype=float)
    return pd.concat([which, table.astype({"emissivity": float}), errors], axis=1)


def refuse_impossible(vacuum: pd.DataFrame, params: Params) -> None:
    """No surface radiates more than a black body. `vacuum` is from `vacuum_steps`.

    Only the study's own settings are held to this, and not the variants that the checks try.
    """
    if runs := [
        f"{step.emissivity:.3g} in {step.run}"
        for step in vacuum[vacuum.hottest & (vacuum.emissivity > 1)].to_records()
        if params.radiation.given(step.load_mpa, step.diameter_mm) is None
    ]:
        raise InputError(
            f"the emissivity comes out above 1, which is impossible: {some_of(runs)}. Most likely "
            "that was no vacuum: the pressure must be absolute, and a gauge pressure of 0 is the "
            "room's. Otherwise check the pressure's unit, the wire's diameter and gauge length, "
            "shunt_ohm, and the thermocouple's contact; or correct for the leads and the clamps. "
            "To go on without it, exclude that run or set radiation.emissivity"
        )


def rows_for(steps: pd.DataFrame, emissivities: pd.DataFrame) -> pd.DataFrame:
    """The row of each step's load and wire."""
    return steps[["load_mpa", "diameter_mm"]].merge(emissivities, how="left")


def _own(wire: Wire, hottest: pd.DataFrame, params: Params) -> Emissivity | None:
    given, u = params.radiation.given(*wire), params.uncertainty
    if given is not None:
        shifts = {ASSUMED_EMISSIVITY: given * u.assumed_emissivity_percent / 100}
        return Emissivity(given, FROM_SETTING, "", given * u.emissivity_percent / 100, shifts)
    runs = hottest[(hottest.load_mpa == wire[0]) & (hottest.diameter_mm == wire[1])]
    return measured_emissivity(runs, params) if len(runs) else None


def measured_emissivity(runs: pd.DataFrame, params: Params) -> Emissivity:
    x, each = measurement_of(runs, params), runs.emissivity.to_numpy()
    weights = np.square(x.read_k - x.ambient_k)
    weights /= weights.sum()
    value = float(weights @ each)

    def shifts(source: Source) -> Array:
        if source.moves_nothing:
            return 0 * each
        return weights * (measurement.emissivity(source.probe(x), params) - each) / PROBE

    noise = sum(shift @ shift for shift in map(shifts, noise_sources(runs).values()))
    repeat = (value * params.uncertainty.emissivity_percent / 100) ** 2 * (weights @ weights)
    observed = np.var(each, ddof=1) * (weights @ weights) if len(each) > 1 else 0.0
    # An error that is known but left in counts as uncertainty, in full.
    excess = np.maximum(
        np.where(has_flag(runs, "drift"), runs.drift_percent.abs(), 0),
        np.where(has_flag(runs, "emissivity_jump"), runs.excess_percent, 0),
    )
    left_in = weights @ (each * excess / (100 + excess))
    own = np.sqrt(max(noise + repeat, observed) + left_in**2)
    shared = {name: shifts(source).sum() for name, source in shared_sources(runs, params).items()}
    return Emissivity(value, FROM_VACUUM, ",".join(sorted(flags_of(runs["flags"]))), own, shared)


def _borrowed(known: dict[Wire, Emissivity], wire: Wire, params: Params) -> Emissivity:
    """From the same wire at the nearest load, if it has any."""
    diameter = min((mm for _, mm in known), key=lambda mm: abs(mm - wire[1]))
    load = nearest_load([load for load, mm in known if mm == diameter], wire[0])
    lent, other = known[load, diameter], "" if diameter == wire[1] else f", {diameter:g} mm"
    doubt = lent.emissivity * params.uncertainty.assumed_emissivity_percent / 100
    return replace(lent, source=f"borrowed from {load:g} MPa{other}", own=np.hypot(lent.own, doubt))
