"""Run every check, and gather what is said about a result."""

import pandas as pd

from smawire.checks import fits as about_fits
from smawire.checks import paper_claims, sensitivity, trust
from smawire.checks import points as about_points
from smawire.checks import rig as about_rig
from smawire.checks import runs as about_runs
from smawire.checks.coverage import coverage, outcomes
from smawire.checks.evidence import CHECKS, Evidence
from smawire.checks.variants import Variants
from smawire.model.calibration import Calibration
from smawire.model.columns import rows_of
from smawire.model.diagnostics import Diagnostics
from smawire.model.results import Analysis
from smawire.model.tables import Note
from smawire.settings.params import Params

_MUCH_DRIFT_PERCENT = 2.0
_ORDER = [module.__name__ for module in (about_fits, about_runs, about_rig, about_points)]


def diagnose(
    found: Analysis,
    notes: pd.DataFrame,
    vacuum: pd.DataFrame,
    budget: pd.DataFrame,
    calibration: Calibration,
    params: Params,
) -> Diagnostics:
    fits, runs = found.fits, outcomes(found.runs, found.traces, found.points)
    drifts = pd.concat([rows.drift_percent[rows.hottest].abs() for rows in (found.points, vacuum)])
    variants = Variants(
        found.steps, found.traces, calibration, params, bool(drifts.max() > _MUCH_DRIFT_PERCENT)
    )
    wires = zip(vacuum.load_mpa, vacuum.diameter_mm, strict=True)
    evidence = Evidence(
        params=params,
        runs=runs,
        notes=rows_of(notes[notes.kind != "sample"], Note) + _run_notes(found.traces),
        steps=found.steps,
        traces=found.traces,
        vacuum=vacuum.loc[[params.radiation.given(*wire) is None for wire in wires]],
        points=found.points,
        fits=fits,
        coverage=coverage(runs),
        effects=sensitivity.method_effects(variants, fits),
        sample_ignored=bool((notes.kind == "sample").any()),
    )
    checks = sorted(CHECKS, key=lambda check: _ORDER.index(check.__module__))
    return Diagnostics(
        data=fits.data,
        sample_ignored=evidence.sample_ignored,
        runs=len(runs),
        warnings=[finding for check in checks for finding in check(evidence)],
        left_out={run: why for run, why in zip(runs.run, runs.left_out, strict=True) if why},
        notes=evidence.notes,
        coverage=evidence.coverage,
        method_effects=evidence.effects,
        budget=sensitivity.budget_by_pressure(found.points, budget),
        claims=paper_claims.claims(fits.curves(), params.wire.slenderness, found.comparison.pairs),
        against_published=paper_claims.against_published(fits.curves()),
        biases=trust.biases(found.points, variants),
        side_by_side=trust.side_by_side(found.points, variants),
    )


def _run_notes(traces: pd.DataFrame) -> list[Note]:
    return [
        Note(run, topic, detail)
        for topic, column in (
            ("spikes", traces.spikes),
            ("a doubtful ambient", traces.ambient_doubt),
        )
        for run, detail in zip(traces.run, column, strict=True)
        if detail
    ]
