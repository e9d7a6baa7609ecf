"""Checks on the points and the vacuum runs: one concern for a flag, however many carry it."""

from smawire.checks.evidence import Concern, Concerns, Evidence, at, by_load, check
from smawire.model.columns import has_flag
from smawire.model.fits import FROM_SETTING, FROM_VACUUM
from smawire.phrases import counted, listed, some_of, wire_name
from smawire.physics.air import ZERO_C

_NEARLY_VACUUM_KN = 50.0


@check
def borrowed_emissivity(study: Evidence) -> Concerns:
    several = len(study.params.wire.diameters_mm) > 1
    borrowed = [
        f"{wire.source} ({wire_name(load.load_mpa, wire.diameter_mm * several)})"
        for load in study.fits.loads
        for wire in load.wires
        if wire.source not in (FROM_VACUUM, FROM_SETTING)
    ]
    if borrowed:
        yield Concern(
            f"For want of a usable vacuum run, the emissivity is {listed(borrowed)}. The intervals "
            "are wider for that.",
            "Make the missing run in vacuum, or set radiation.emissivity.",
        )


@check
def negative_emissivity(study: Evidence) -> Concerns:
    """One above 1 has already stopped the run."""
    if loads := study.loads(lambda load: any(wire.emissivity < 0 for wire in load.wires)):
        yield Concern(
            f"The emissivity is below 0 {at(loads)}, so every Nu there is too high.",
            "Repeat the vacuum run, and wait longer at each step.",
        )


@check
def emissivity_at_odds(study: Evidence) -> Concerns:
    at_odds = study.vacuum[has_flag(study.vacuum, "emissivity_at_odds")].groupby("load_mpa")
    spans = {float(load): f"{e.min():.2f} to {e.max():.2f}" for load, e in at_odds.emissivity}  # type: ignore[arg-type]
    if spans:
        jumps = some_of(study.in_vacuum("emissivity_jump").run)
        used = "The hottest steps are used, and they give the low values, which are the safer."
        if jumps:
            used = (
                f"The hottest step is used, but is probably too high, from latent heat ({jumps})."
            )
        yield Concern(
            f"The emissivity is at odds between steps: {by_load(spans)}. {used}",
            "Repeat the vacuum run, and wait longer at each step.",
        )


@check
def transformation(study: Evidence) -> Concerns:
    flagged = study.in_air("transformation"), study.in_vacuum("transformation")
    runs = {"point": list(flagged[0].run), "vacuum run": list(flagged[1].run)}
    if counts := listed(counted(len(each), noun) for noun, each in runs.items() if each):
        yield Concern(
            f"Transformation: {counts} may be stalled by latent heat, which no correction removes "
            f"({some_of(runs['vacuum run'] + runs['point'])}).",
            "Check material.heating_c, and end each run above that range.",
        )


@check
def left_out_by_flag(study: Evidence) -> Concerns:
    if count := int(has_flag(study.points, "left_out").sum()):
        yield Concern(f"fit.leave_out keeps {counted(count, 'point')} out of the fit.")


@check
def stopped_early(study: Evidence) -> Concerns:
    celsius = study.in_air("stopped_early").set_index("run").wire_k - ZERO_C
    each = (f"{run} ({value:.0f} C)" for run, value in celsius.items())
    if len(celsius):
        yield Concern(
            f"Cooler than the other runs, and so less certain, but kept: {some_of(each)}.",
            "Repeat the cooler runs, or add stopped_early to fit.leave_out.",
        )


@check
def nearly_vacuum(study: Evidence) -> Concerns:
    air = study.in_air("rarefaction")
    if runs := some_of(air.run[air.kn > _NEARLY_VACUUM_KN].unique()):
        yield Concern(
            f"Almost in vacuum, yet taken as convection: {runs}. A vacuum run must be under "
            "1e-4 torr.",
            "Exclude the runs that were meant to be in vacuum, in the run sheet.",
        )


@check
def radiation(study: Evidence) -> Concerns:
    if len(air := study.in_air("radiation")):
        yield Concern(
            f"In {counted(len(air), 'point')} radiation takes up to "
            f"{air.radiation_percent.max():.0f} % of the power, so Nu there leans on the "
            "emissivity. The intervals allow for that."
        )
