"""Run every check, and gather what is said about a result."""

import pandas as pd

from smawire.checks import benchmark, overrides, paper_claims, rig, sensitivity, trust
from smawire.checks import fits as about_fits
from smawire.checks import points as about_points
from smawire.checks import runs as about_runs
from smawire.checks.coverage import coverage, outcomes
from smawire.checks.evidence import CHECKS, Evidence
from smawire.checks.scope import where_it_holds
from smawire.checks.variants import Variants
from smawire.model.calibration import Calibration
from smawire.model.columns import flags_of, rows_of
from smawire.model.diagnostics import Diagnostics, Gap
from smawire.model.findings import Finding, Topic
from smawire.model.results import Analysis
from smawire.model.tables import Note
from smawire.reduction.explain import calculation
from smawire.settings.params import Params

_MUCH_DRIFT_PERCENT = 2.0
_ORDER = [
    module.__name__ for module in (rig, overrides, benchmark, about_fits, about_runs, about_points)
]
_UNUSUAL = Topic("unusual runs")
_OF_TRACES = {
    "spikes": Topic("spikes"),
    "remark": _UNUSUAL,
    "ambient_doubt": Topic(
        "a doubtful ambient", "Check the ambient's sensor: an error of 1 K moves Nu by over 1 %."
    ),
}


def diagnose(
    found: Analysis,
    notes: pd.DataFrame,
    vacuum: pd.DataFrame,
    budget: pd.DataFrame,
    calibration: Calibration,
    params: Params,
) -> Diagnostics:
    fits, points, runs = found.fits, found.points, outcomes(found.runs, found.traces, found.points)
    wires = zip(vacuum.load_mpa, vacuum.diameter_mm, strict=True)
    vacuum = vacuum.loc[[params.radiation.given(*wire) is None for wire in wires]]
    top = pd.concat(
        [rows.loc[rows.hottest, ["drift_percent", "flags"]] for rows in (points, vacuum)]
    )
    has_much_drift = bool(top.drift_percent.abs().max() > _MUCH_DRIFT_PERCENT)
    variants = Variants(found, budget, calibration, params, has_much_drift)
    seen = flags_of(top["flags"])
    ways = variants.by_the_paper(), variants.corrected(seen)
    evidence = Evidence(
        params=params,
        runs=runs,
        notes=rows_of(notes[notes.kind != "sample"], Note) + _run_notes(found.traces),
        steps=found.steps,
        traces=found.traces,
        vacuum=vacuum,
        points=points,
        fits=fits,
        comparison=found.comparison,
        coverage=coverage(runs),
        biases=trust.biases(points, seen, variants),
        gaps=tuple(
            Gap(*where, own, *(way.benchmarks.get(where) for way in ways))
            for where, own in sorted(
                variants.of_the_study.benchmarks.items(), key=lambda item: -item[0][0]
            )
        ),
        variants=variants,
        sample_ignored=bool((notes.kind == "sample").any()),
    )
    checks = sorted(CHECKS, key=lambda check: _ORDER.index(check.__module__))
    said = [(check.__name__, concern) for check in checks for concern in check(evidence)]
    said.sort(key=lambda item: not item[1].do_first)
    best = points[points.hottest & points.nu.notna()].sort_values(["used", "nu"]).run
    return Diagnostics(
        data=fits.data,
        sample_ignored=evidence.sample_ignored,
        runs=len(runs),
        warnings=[Finding(kind, str(concern)) for kind, concern in said if concern.do],
        remarks=tuple(Finding(kind, str(concern)) for kind, concern in said if not concern.do),
        next_steps=tuple(dict.fromkeys(concern.do for _, concern in said if concern.do)),
        where_it_holds=where_it_holds(points, fits),
        left_out={run: why for run, why in zip(runs.run, runs.left_out, strict=True) if why},
        notes=evidence.notes,
        coverage=evidence.coverage,
        method_effects=sensitivity.method_effects(variants, fits),
        budget=sensitivity.budget_by_pressure(points, budget),
        claims=paper_claims.claims(fits.curves(), params.wire.slenderness, found.comparison.pairs),
        against_published=paper_claims.against_published(fits.curves()),
        biases=tuple(evidence.biases.values()),
        side_by_side=trust.side_by_side(points, ways),
        gaps=evidence.gaps,
        example=calculation(best.iloc[-1], found, budget, calibration, params)
        if len(best)
        else None,
    )


def _run_notes(traces: pd.DataFrame) -> list[Note]:
    return [
        Note(run, topic.name, Finding(column, str(detail)), topic.advice)
        for column, topic in _OF_TRACES.items()
        for run, detail in zip(traces.run, traces[column], strict=True)
        if detail
    ]
