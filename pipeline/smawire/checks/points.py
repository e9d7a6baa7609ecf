"""Checks on the points and the vacuum runs: one concern for a flag, however many carry it."""

from smawire.checks.evidence import Concern, Concerns, Evidence, at_loads, by_load, check
from smawire.model.columns import has_flag
from smawire.model.fits import FROM_SETTING, FROM_VACUUM
from smawire.phrases import counted, listed, some_of, wire_name
from smawire.physics.air import ZERO_C

_NEARLY_VACUUM_KN = 50.0
_REPEAT_IN_VACUUM = "Repeat the vacuum run, and wait longer at each step."


@check
def borrowed_emissivity(study: Evidence) -> Concerns:
    """Warn of each wire and load whose emissivity is borrowed from another."""
    has_several_wires = len(study.params.wire.diameters_mm) > 1
    borrowed = []
    for load in study.fits.loads:
        for wire in load.wires:
            if wire.source not in (FROM_VACUUM, FROM_SETTING):
                name = wire_name(load.load_mpa, wire.diameter_mm if has_several_wires else None)
                borrowed.append(f"{wire.source} ({name})")
    if borrowed:
        yield Concern(
            f"A usable vacuum run is missing, so the emissivity is {listed(borrowed)}. That makes "
            "the intervals wider.",
            "Make the missing run in vacuum, or set radiation.emissivity.",
        )


@check
def negative_emissivity(study: Evidence) -> Concerns:
    """Warn of an emissivity below 0. One above 1 has already stopped the run."""
    loads = [
        load
        for load in study.loads_from_highest()
        if any(wire.emissivity < 0 for wire in load.wires)
    ]
    if loads:
        yield Concern(
            f"The emissivity is below 0 {at_loads(loads)}, so every Nu there is too high.",
            _REPEAT_IN_VACUUM,
        )


@check
def emissivity_at_odds(study: Evidence) -> Concerns:
    """Warn if the steps of a load's vacuum runs give unlike emissivities."""
    at_odds = study.vacuum[has_flag(study.vacuum, "emissivity_at_odds")]
    if at_odds.empty:
        return
    ranges = {}
    for load_mpa in sorted(set(at_odds.load_mpa)):
        emissivities = at_odds.emissivity[at_odds.load_mpa == load_mpa]
        ranges[load_mpa] = f"{emissivities.min():.2f} to {emissivities.max():.2f}"
    too_high = some_of(study.vacuum_runs_flagged("emissivity_jump").run)
    if too_high:
        used = f"The hottest step is used, but is probably too high, from latent heat ({too_high})."
    else:
        used = "The hottest steps are used. They give the low values, which are the more reliable."
    yield Concern(
        f"The steps in vacuum give different emissivities: {by_load(ranges)}. {used}",
        _REPEAT_IN_VACUUM,
    )


@check
def transformation(study: Evidence) -> Concerns:
    """Warn of the steps that count and lie in the transformation, where they only look steady."""
    air_runs = list(study.points_flagged("transformation").run)
    vacuum_runs = list(study.vacuum_runs_flagged("transformation").run)
    counts = []
    if air_runs:
        counts.append(counted(len(air_runs), "point"))
    if vacuum_runs:
        counts.append(counted(len(vacuum_runs), "vacuum run"))
    if counts:
        yield Concern(
            f"Transformation: {listed(counts)} may only look steady, because the wire was taking "
            f"up latent heat ({some_of(vacuum_runs + air_runs)}). That makes Nu or the emissivity "
            "too high, and no correction removes it.",
            "Check material.heating_c, and end each run above that range.",
        )


@check
def left_out_by_flag(study: Evidence) -> Concerns:
    """Note how many points fit.leave_out keeps out of the fit."""
    count = int(has_flag(study.points, "left_out").sum())
    if count:
        yield Concern(f"fit.leave_out keeps {counted(count, 'point')} out of the fit.")


@check
def stopped_early(study: Evidence) -> Concerns:
    """Warn of the runs that ended much cooler than the others."""
    wire_c = study.points_flagged("stopped_early").set_index("run").wire_k - ZERO_C
    runs = [f"{run} ({celsius:.0f} C)" for run, celsius in wire_c.items()]
    if runs:
        yield Concern(
            "These runs ended cooler than the others, so their Nu is less certain: "
            f"{some_of(runs)}. They are kept.",
            "Repeat the cooler runs, or add stopped_early to fit.leave_out.",
        )


@check
def nearly_vacuum(study: Evidence) -> Concerns:
    """Warn of runs that are taken as convection, though their air is too thin to convect."""
    rarefied = study.points_flagged("rarefaction")
    runs = rarefied.run[rarefied.kn > _NEARLY_VACUUM_KN].unique()
    if len(runs):
        yield Concern(
            f"These runs are almost in vacuum, but are taken as convection: {some_of(runs)}. A run "
            "counts as a vacuum run only below 1e-4 torr.",
            "Exclude the runs that were meant to be in vacuum, in the run sheet.",
        )


@check
def radiation(study: Evidence) -> Concerns:
    """Note the points at which much of the power is radiated."""
    points = study.points_flagged("radiation")
    if len(points):
        yield Concern(
            f"In {counted(len(points), 'point')} radiation takes up to "
            f"{points.radiation_percent.max():.0f} % of the power, so Nu there depends strongly on "
            "the emissivity. The intervals allow for that."
        )
