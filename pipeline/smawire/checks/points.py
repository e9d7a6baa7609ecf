"""Checks on the points and the vacuum runs: one finding for a flag, however many carry it."""

import pandas as pd

from smawire.checks.evidence import Evidence, Findings, check
from smawire.model.columns import has_flag
from smawire.model.findings import Finding
from smawire.physics.air import ZERO_C
from smawire.physics.gas_limits import KNUDSEN_LIMIT
from smawire.reduction.flags import jar_floor

_NEARLY_VACUUM_KN = 50.0


def _in_air(study: Evidence, flag: str) -> pd.DataFrame:
    points = study.points
    return points[(points.used | points.hottest) & has_flag(points, flag)]


def _in_vacuum(study: Evidence, flag: str) -> pd.DataFrame:
    return study.vacuum[study.vacuum.hottest & has_flag(study.vacuum, flag)]


def _count(air: pd.DataFrame, vacuum: pd.DataFrame) -> list[Finding]:
    counts = (("points", air), ("vacuum_runs", vacuum))
    return [Finding(kind, count=len(rows)) for kind, rows in counts if len(rows)]


def _would_move(study: Evidence, correction: str) -> Finding | None:
    setting = f"corrections.{correction}: true"
    moves = [effect.nu_percent for effect in study.effects if effect.setting == setting]
    return Finding("would_move", percent=max(moves, key=abs)) if moves else None


@check
def impossible_emissivity(study: Evidence) -> Findings:
    if loads := [item for item in study.fits.emissivities().items() if not 0 <= item[1] <= 1]:
        yield Finding("impossible_emissivity", loads=loads)


@check
def emissivity_at_odds(study: Evidence) -> Findings:
    at_odds = study.vacuum[has_flag(study.vacuum, "emissivity_at_odds")]
    spans = [(load, e.min(), e.max()) for load, e in at_odds.groupby("load_mpa").emissivity]
    if len(jumps := _in_vacuum(study, "emissivity_jump")):
        yield Finding("emissivity_jump", spans=spans, runs=list(jumps.run))
    elif spans:
        yield Finding("emissivity_at_odds", spans=spans)


@check
def drift(study: Evidence) -> Findings:
    air, vacuum = _in_air(study, "drift"), _in_vacuum(study, "drift")
    both = ((air, "Nu"), (vacuum, "the emissivity"))
    if errors := [(max(rows.drift_percent, key=abs), what) for rows, what in both if len(rows)]:
        cancel = Finding("drift_cancels") if len(errors) > 1 else None
        moves = _would_move(study, "drift")
        yield Finding("drift", count=_count(air, vacuum), errors=errors, cancel=cancel, moves=moves)


@check
def transformation(study: Evidence) -> Findings:
    air, vacuum = _in_air(study, "transformation"), _in_vacuum(study, "transformation")
    if count := _count(air, vacuum):
        yield Finding("transformation", count=count, runs=[*vacuum.run, *air.run])


@check
def outliers(study: Evidence) -> Findings:
    off = _in_air(study, "outlier").set_index("run").residual_percent
    if len(off):
        yield Finding("outliers", runs=list(off.sort_values(key=abs, ascending=False).items()))


@check
def stopped_early(study: Evidence) -> Findings:
    celsius = _in_air(study, "stopped_early").set_index("run").wire_k - ZERO_C
    if len(celsius):
        yield Finding("stopped_early", runs=list(celsius.items()))


@check
def rarefaction(study: Evidence) -> Findings:
    air = _in_air(study, "rarefaction")
    remedy = Finding("correct_rarefaction", moves=_would_move(study, "rarefaction"))
    if study.params.corrections.rarefaction:
        remedy = Finding("rarefaction_first_order")
    if len(air):
        kn = air.kn.max()
        yield Finding("rarefaction", count=len(air), limit=KNUDSEN_LIMIT, kn=kn, remedy=remedy)
    if len(nearly := air.run[air.kn > _NEARLY_VACUUM_KN].unique()):
        yield Finding("nearly_vacuum", runs=list(nearly))


@check
def jar(study: Evidence) -> Findings:
    if count := len(_in_air(study, "jar")):
        yield Finding("jar", count=count, floor=jar_floor(study.params))


@check
def clamps(study: Evidence) -> Findings:
    air, vacuum = _in_air(study, "clamps"), _in_vacuum(study, "clamps")
    if count := _count(air, vacuum):
        yield Finding("clamps", count=count, worst=max([*air.clamp_percent, *vacuum.clamp_percent]))


@check
def radiation(study: Evidence) -> Findings:
    if len(air := _in_air(study, "radiation")):
        yield Finding("radiation", count=len(air), worst=air.radiation_percent.max())
