"""Run every check, and gather what is said about a result."""

import pandas as pd

from smawire.checks import (
    angle_law,
    benchmark,
    benchmark_trends,
    mounting,
    outliers,
    overrides,
    paper_claims,
    rig,
    sensitivity,
    trust,
)
from smawire.checks import fits as about_fits
from smawire.checks import points as about_points
from smawire.checks import runs as about_runs
from smawire.checks.coverage import coverage, outcomes
from smawire.checks.evidence import CHECKS, Concern, Evidence
from smawire.checks.scope import where_it_holds
from smawire.checks.variants import Variant, Variants
from smawire.model.calibration import Calibration
from smawire.model.columns import counted_hottest, flags_of, rows_of
from smawire.model.diagnostics import Calculation, Diagnostics, Gap
from smawire.model.findings import Finding, Topic
from smawire.model.results import Analysis
from smawire.model.tables import Note
from smawire.reduction.benchmark_trends import Trends, trends
from smawire.reduction.explain import calculation
from smawire.settings.params import Params

_MUCH_DRIFT_PERCENT = 2.0

# The modules that hold checks, in the order in which their warnings are shown.
_ORDER = [
    rig,
    overrides,
    mounting,
    benchmark,
    benchmark_trends,
    about_fits,
    angle_law,
    about_runs,
    outliers,
    about_points,
]

# The columns of the traces that hold a note on a run, each with the topic of that note.
_TOPICS_OF_TRACES = {
    "spikes": Topic("spikes"),
    "remark": Topic("unusual runs"),
    "ambient_doubt": Topic(
        "a doubtful ambient", "Check the ambient's sensor: an error of 1 K moves Nu by over 1 %."
    ),
}


def diagnose(
    analysis: Analysis,
    notes: pd.DataFrame,
    vacuum: pd.DataFrame,
    budget: pd.DataFrame,
    calibration: Calibration,
    params: Params,
) -> Diagnostics:
    """Return the warnings, notes and cross-checks of a study, as diagnostics.json holds them.

    `notes`, `vacuum` and `budget` are the stored tables of those names.
    """
    fits = analysis.fits
    points = analysis.points
    evidence = _gather_evidence(analysis, notes, vacuum, budget, calibration, params)
    concerns = _run_checks(evidence)
    warnings = [(kind, concern) for kind, concern in concerns if concern.do]
    remarks = [(kind, concern) for kind, concern in concerns if not concern.do]

    runs = evidence.runs
    left_out = {run: reason for run, reason in zip(runs.run, runs.left_out, strict=True) if reason}
    paper_and_corrected = (evidence.variants.by_the_paper(), evidence.corrected)
    pairs = analysis.comparison.pairs
    return Diagnostics(
        data=fits.data,
        sample_ignored=evidence.sample_ignored,
        runs=len(runs),
        warnings=[Finding(kind, str(concern)) for kind, concern in warnings],
        remarks=tuple(Finding(kind, str(concern)) for kind, concern in remarks),
        next_steps=tuple(dict.fromkeys(concern.do for _, concern in warnings)),
        where_it_holds=where_it_holds(points, fits),
        left_out=left_out,
        notes=evidence.notes,
        coverage=evidence.coverage,
        method_effects=sensitivity.method_effects(evidence.variants, fits),
        budget=sensitivity.budget_by_pressure(points, budget),
        claims=paper_claims.claims(fits.curves(), params.wire.slenderness, pairs),
        against_published=paper_claims.against_published(fits.curves()),
        biases=tuple(evidence.biases.values()),
        side_by_side=trust.side_by_side(points, paper_and_corrected),
        gaps=evidence.gaps,
        drifts=evidence.trends.drifts,
        example=_worked_example(analysis, budget, calibration, params),
    )


def _gather_evidence(
    analysis: Analysis,
    notes: pd.DataFrame,
    vacuum: pd.DataFrame,
    budget: pd.DataFrame,
    calibration: Calibration,
    params: Params,
) -> Evidence:
    """Return what the checks look at: the results, and the same reduced with other settings."""
    points = analysis.points
    runs = outcomes(analysis.runs, analysis.traces, points)

    # A vacuum run counts only if no setting overrides the emissivity that it measures.
    wires = zip(vacuum.load_mpa, vacuum.diameter_mm, strict=True)
    vacuum = vacuum.loc[[params.radiation.given(*wire) is None for wire in wires]]
    columns = ["drift_percent", "flags"]
    hottest = pd.concat([points.loc[points.hottest, columns], vacuum.loc[vacuum.hottest, columns]])
    seen_flags = flags_of(hottest["flags"])
    has_much_drift = bool(hottest.drift_percent.abs().max() > _MUCH_DRIFT_PERCENT)

    variants = Variants(analysis, budget, calibration, params, has_much_drift)
    by_the_paper = variants.by_the_paper()
    corrected = variants.corrected(seen_flags)
    gap_trends = trends(points, budget, params)

    is_about_sample = notes.kind == "sample"  # the note that the simulated sample was passed over
    return Evidence(
        params=params,
        runs=runs,
        notes=rows_of(notes[~is_about_sample], Note) + _notes_of_traces(analysis.traces),
        steps=analysis.steps,
        traces=analysis.traces,
        vacuum=vacuum,
        points=points,
        fits=analysis.fits,
        comparison=analysis.comparison,
        coverage=coverage(runs),
        biases=trust.biases(points, seen_flags, variants),
        gaps=_gaps(variants.of_the_study, by_the_paper, corrected, gap_trends),
        trends=gap_trends,
        variants=variants,
        corrected=corrected,
        sample_ignored=bool(is_about_sample.any()),
    )


def _gaps(
    as_set: Variant, by_the_paper: Variant, corrected: Variant, gap_trends: Trends
) -> tuple[Gap, ...]:
    """Return the benchmark of each load and angle in the three reductions, highest load first."""
    gaps = []
    for condition, gap_as_set in as_set.benchmarks.items():
        load_mpa, angle_deg = condition
        gap = Gap(
            load_mpa=load_mpa,
            angle_deg=angle_deg,
            own=gap_as_set,
            as_read=by_the_paper.benchmarks.get(condition),
            corrected=corrected.benchmarks.get(condition),
            departure=gap_trends.departures.get(condition),
        )
        gaps.append(gap)
    return tuple(sorted(gaps, key=lambda gap: -gap.load_mpa))


def _run_checks(evidence: Evidence) -> list[tuple[str, Concern]]:
    """Return every concern with the name of its check. Those to act on first come first."""
    module_names = [module.__name__ for module in _ORDER]
    concerns = []
    for check in sorted(CHECKS, key=lambda check: module_names.index(check.__module__)):
        for concern in check(evidence):
            concerns.append((check.__name__, concern))
    urgent = [(name, concern) for name, concern in concerns if concern.do_first]
    others = [(name, concern) for name, concern in concerns if not concern.do_first]
    return urgent + others


def _notes_of_traces(traces: pd.DataFrame) -> list[Note]:
    """Return a note for each remark that the search for steady steps made on a run."""
    notes = []
    for column, topic in _TOPICS_OF_TRACES.items():
        for run, remark in zip(traces.run, traces[column], strict=True):
            if remark:
                notes.append(Note(run, topic.name, Finding(column, str(remark)), topic.advice))
    return notes


def _worked_example(
    analysis: Analysis, budget: pd.DataFrame, calibration: Calibration, params: Params
) -> Calculation | None:
    """Return the calculation of the fitted point with the highest Nu, or None if none counts."""
    points = analysis.points
    candidates = points[counted_hottest(points)].sort_values(["used", "nu"])
    if candidates.empty:
        return None
    return calculation(candidates.run.iloc[-1], analysis, budget, calibration, params)
