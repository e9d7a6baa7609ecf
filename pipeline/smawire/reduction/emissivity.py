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
from smawire.reduction import flags
from smawire.reduction.inputs import PROBE, is_of_wire, measurement_of, wires_of
from smawire.reduction.measurement import emissivity, heat
from smawire.reduction.uncertainty import ASSUMED_EMISSIVITY, Source, noise_sources, shared_sources
from smawire.settings.params import Params

Wire = tuple[float, float]  # the load in MPa, and the diameter in mm

_TRUSTED_RISE_K = 20.0  # the emissivity of a cooler step is swamped by the thermocouple's offset


@dataclass(frozen=True)
class Emissivity:
    """The emissivity of one wire at one load, where it comes from, and its uncertainty."""

    emissivity: float
    source: str
    flags: str  # of its vacuum runs, separated by commas
    u_separate: float  # the standard uncertainty that it shares with no other load
    shifts: dict[str, float]  # how far each shared source of uncertainty moves it

    @property
    def u(self) -> float:
        """The whole standard uncertainty."""
        return float(np.linalg.norm([self.u_separate, *self.shifts.values()]))


def vacuum_steps(steps: pd.DataFrame, params: Params) -> pd.DataFrame:
    """Return the steady steps in vacuum, each with the emissivity that it gives, and its flags.

    `steps` must have passed through `calibrated`. The result has the columns of `VacuumStep`, and
    `comparable`, which marks the steps whose emissivities should agree.
    """
    vacuum = steps[steps.steady & (steps.pressure_pa < VACUUM_PA)].reset_index(drop=True)
    measurement = measurement_of(vacuum, params)
    balance = heat(measurement, params)
    is_warm = vacuum.wire_k - vacuum.ambient_k > _TRUSTED_RISE_K
    vacuum = vacuum.assign(
        wire_k=balance.wire_k,
        emissivity=emissivity(measurement, params),
        drift_percent=100 * balance.stored_w / (measurement.power_w - balance.stored_w),
        clamp_percent=flags.clamp_percent(vacuum, params),
        comparable=vacuum.hottest | (is_warm & ~flags.transformation(vacuum, params)),
    )
    # A step's excess is how far its emissivity lies above the lowest of its wire and load.
    comparable = vacuum.emissivity.where(vacuum.comparable)
    lowest = comparable.groupby([vacuum.load_mpa, vacuum.diameter_mm]).transform("min")
    vacuum["excess_percent"] = 100 * (vacuum.emissivity / lowest - 1)
    return flags.flagged(vacuum, flags.IN_VACUUM, params)


def emissivities(steps: pd.DataFrame, vacuum: pd.DataFrame, params: Params) -> pd.DataFrame:
    """Return the table of emissivities, with a row for each wire and load that has a steady step.

    Each is the one that is set, or else measured, or else borrowed from the nearest load. The
    columns are load_mpa, diameter_mm, emissivity, its standard uncertainty u, source, flags, `own`
    (the part of u that no other load shares), and the shift from each shared source, by its name.
    `steps` must have passed through `calibrated`, and `vacuum` comes from `vacuum_steps`.
    """
    wires = wires_of(steps[steps.steady])
    known = {}
    for wire in wires:
        given = params.radiation.given(*wire)
        runs = vacuum[vacuum.hottest & is_of_wire(vacuum, *wire)]
        if given is not None:
            known[wire] = _assumed_emissivity(given, params)
        elif len(runs):
            known[wire] = measured_emissivity(runs, params)
    if wires and not known:
        raise _no_emissivity(steps)
    rows = [known.get(wire) or _borrowed_emissivity(known, wire, params) for wire in wires]

    table = pd.DataFrame(wires, columns=["load_mpa", "diameter_mm"], dtype=float).assign(
        emissivity=np.array([row.emissivity for row in rows], dtype=float),
        u=np.array([row.u for row in rows], dtype=float),
        source=[row.source for row in rows],
        flags=[row.flags for row in rows],
        own=np.array([row.u_separate for row in rows], dtype=float),
    )
    shifts = pd.DataFrame([row.shifts for row in rows], columns=[*shared_sources(steps, params)])
    return pd.concat([table, shifts.astype(float).fillna(0.0)], axis=1)


def emissivity_of_steps(steps: pd.DataFrame, emissivities: pd.DataFrame) -> pd.DataFrame:
    """Return each step's row of the table of emissivities, found by load_mpa and diameter_mm."""
    return steps[["load_mpa", "diameter_mm"]].merge(emissivities, how="left")


def measured_emissivity(runs: pd.DataFrame, params: Params) -> Emissivity:
    """Return the mean emissivity of these vacuum runs, each weighted by the square of its rise.

    `runs` are the hottest steps of one wire at one load, from `vacuum_steps`.
    """
    measurement = measurement_of(runs, params)
    of_runs = runs.emissivity.to_numpy()  # the emissivity that each run gives
    weights = np.square(measurement.read_k - measurement.ambient_k)
    weights /= weights.sum()
    mean = float(weights @ of_runs)

    def shifts_of_mean(source: Source) -> Array:
        """Return how far one standard uncertainty of the source moves the mean, by each run."""
        if source.moves_nothing:
            return np.zeros(len(runs))
        return weights * (emissivity(source.probe(measurement), params) - of_runs) / PROBE

    # The random part is what noise and repeatability lead one to expect, or what the runs show if
    # that is more.
    noise = [shifts_of_mean(source) for source in noise_sources(runs).values()]
    u_repeat = mean * params.uncertainty.emissivity_percent / 100
    expected_variance = np.sum(np.square(noise)) + u_repeat**2 * (weights @ weights)
    observed_variance = np.var(of_runs, ddof=1) * (weights @ weights) if len(runs) > 1 else 0.0
    # An error that is known but left in counts as uncertainty, in full.
    left_in = weights @ (of_runs * _share_known_to_be_false(runs))
    shared = shared_sources(runs, params)
    return Emissivity(
        emissivity=mean,
        source=FROM_VACUUM,
        flags=",".join(sorted(flags_of(runs["flags"]))),
        u_separate=np.sqrt(max(expected_variance, observed_variance) + left_in**2),
        shifts={name: shifts_of_mean(source).sum() for name, source in shared.items()},
    )


def _share_known_to_be_false(runs: pd.DataFrame) -> Array:
    """Return the share of each run's emissivity that comes from flagged drift or latent heat."""
    drift_percent = np.where(has_flag(runs, "drift"), runs.drift_percent.abs(), 0)
    jump_percent = np.where(has_flag(runs, "emissivity_jump"), runs.excess_percent, 0)
    excess_percent = np.maximum(drift_percent, jump_percent)
    return excess_percent / (100 + excess_percent)


def _assumed_emissivity(given: float, params: Params) -> Emissivity:
    """Return an emissivity that is set in params.yaml, with the uncertainties stated there."""
    return Emissivity(
        emissivity=given,
        source=FROM_SETTING,
        flags="",
        u_separate=given * params.uncertainty.emissivity_percent / 100,
        shifts={ASSUMED_EMISSIVITY: given * params.uncertainty.assumed_emissivity_percent / 100},
    )


def _borrowed_emissivity(known: dict[Wire, Emissivity], wire: Wire, params: Params) -> Emissivity:
    """Return the emissivity of the nearest diameter at the nearest load, made less certain."""
    load_mpa, diameter_mm = wire
    nearest_mm = min((mm for _, mm in known), key=lambda mm: abs(mm - diameter_mm))
    nearest_mpa = nearest_load([mpa for mpa, mm in known if mm == nearest_mm], load_mpa)
    nearest = known[nearest_mpa, nearest_mm]
    source = f"borrowed from {nearest_mpa:g} MPa"
    if nearest_mm != diameter_mm:
        source += f", {nearest_mm:g} mm"
    u_borrowed = nearest.emissivity * params.uncertainty.assumed_emissivity_percent / 100
    return replace(nearest, source=source, u_separate=np.hypot(nearest.u_separate, u_borrowed))


def _no_emissivity(steps: pd.DataFrame) -> InputError:
    """Return the error for a study that has neither a usable vacuum run nor a set emissivity."""
    vacuum_runs = some_of(steps.run[steps.pressure_pa < VACUUM_PA].unique())
    loads = some_of(load_name(load) for load in sorted(set(steps.load_mpa[steps.steady])))
    return InputError(
        f"no vacuum run has a steady step ({vacuum_runs or 'there is none'}), and "
        f"radiation.emissivity is not set for {loads}. "
        "`smawire read LOG --plot` shows why a run has none"
    )


def refuse_impossible(vacuum: pd.DataFrame, params: Params) -> None:
    """Raise InputError if an emissivity above 1 would be used. `vacuum` is from `vacuum_steps`.

    Only the study's own settings are held to this, and not the variants that the checks try.
    """
    impossible = [
        f"{step.emissivity:.3g} in {step.run}"
        for step in vacuum[vacuum.hottest & (vacuum.emissivity > 1)].to_records()
        if params.radiation.given(step.load_mpa, step.diameter_mm) is None
    ]
    if impossible:
        raise InputError(
            f"the emissivity comes out above 1, which is impossible: {some_of(impossible)}. Most "
            "likely that run was not in vacuum. The pressure must be absolute, and a gauge "
            "pressure of 0 is the room's pressure. Otherwise check the pressure's unit, the wire's "
            "diameter and gauge length, shunt_ohm, and the thermocouple's contact; or correct for "
            "the leads and the clamps. To go on without that run, exclude it or set "
            "radiation.emissivity"
        )
