"""Checks on the points and the vacuum runs: one finding for a flag, however many carry it."""

import pandas as pd

from smawire.checks.evidence import Evidence, Findings, check
from smawire.model.columns import has_flag
from smawire.model.findings import Finding
from smawire.physics.air import ZERO_C
from smawire.physics.gas_limits import KNUDSEN_LIMIT
from smawire.reduction.flags import jar_floor

_NEARLY_VACUUM_KN = 50.0


def _count(air: pd.DataFrame, vacuum: pd.DataFrame) -> list[Finding]:
    counts = (("points", air), ("vacuum_runs", vacuum))
    return [Finding(kind, count=len(rows)) for kind, rows in counts if len(rows)]


@check
def impossible_emissivity(study: Evidence) -> Findings:
    every = [(load.load_mpa, wire.emissivity) for load in study.fits.loads for wire in load.wires]
    if loads := [item for item in every if not 0 <= item[1] <= 1]:
        yield Finding("impossible_emissivity", loads=loads)


@check
def emissivity_at_odds(study: Evidence) -> Findings:
    at_odds = study.vacuum[has_flag(study.vacuum, "emissivity_at_odds")]
    spans = [(load, e.min(), e.max()) for load, e in at_odds.groupby("load_mpa").emissivity]
    if len(jumps := study.in_vacuum("emissivity_jump")):
        yield Finding("emissivity_jump", spans=spans, runs=list(jumps.run))
    elif spans:
        yield Finding("emissivity_at_odds", spans=spans)


@check
def drift(study: Evidence) -> Findings:
    air, vacuum = study.in_air("drift"), study.in_vacuum("drift")
    both = ((air, "Nu"), (vacuum, "the emissivity"))
    if errors := [(max(rows.drift_percent, key=abs), what) for rows, what in both if len(rows)]:
        cancel = Finding("drift_cancels") if len(errors) > 1 else None
        moves = study.would_move("drift")
        yield Finding("drift", count=_count(air, vacuum), errors=errors, cancel=cancel, moves=moves)


@check
def transformation(study: Evidence) -> Findings:
    air, vacuum = study.in_air("transformation"), study.in_vacuum("transformation")
    if count := _count(air, vacuum):
        yield Finding("transformation", count=count, runs=[*vacuum.run, *air.run])


@check
def left_out_by_flag(study: Evidence) -> Findings:
    if count := int(has_flag(study.points, "left_out").sum()):
        yield Finding("left_out_by_flag", count=count, flags=study.params.fit.leave_out)


@check
def outliers(study: Evidence) -> Findings:
    off = study.in_air("outlier").set_index("run").residual_percent
    if len(off):
        yield Finding("outliers", runs=list(off.sort_values(key=abs, ascending=False).items()))


@check
def stopped_early(study: Evidence) -> Findings:
    celsius = study.in_air("stopped_early").set_index("run").wire_k - ZERO_C
    if len(celsius):
        yield Finding("stopped_early", runs=list(celsius.items()))


@check
def rarefaction(study: Evidence) -> Findings:
    air = study.in_air("rarefaction")
    remedy = Finding("correct_rarefaction", moves=study.would_move("rarefaction"))
    if study.params.corrections.rarefaction:
        remedy = Finding("rarefaction_first_order")
    if len(air):
        kn = air.kn.max()
        yield Finding("rarefaction", count=len(air), limit=KNUDSEN_LIMIT, kn=kn, remedy=remedy)
    if len(nearly := air.run[air.kn > _NEARLY_VACUUM_KN].unique()):
        yield Finding("nearly_vacuum", runs=list(nearly))


@check
def jar(study: Evidence) -> Findings:
    if len(air := study.in_air("jar")):
        yield Finding("jar", count=len(air), floor=jar_floor(air, study.params).max())


@check
def clamps(study: Evidence) -> Findings:
    air, vacuum = study.in_air("clamps"), study.in_vacuum("clamps")
    if count := _count(air, vacuum):
        yield Finding(
            "clamps",
            count=count,
            worst=max([*air.clamp_percent, *vacuum.clamp_percent]),
            moves=study.would_move("clamps"),
        )


@check
def radiation(study: Evidence) -> Findings:
    if len(air := study.in_air("radiation")):
        yield Finding("radiation", count=len(air), worst=air.radiation_percent.max())
