"""Everything that is said about a result, gathered as diagnostics.json holds it."""

import pandas as pd

from smawire.analysis import attention, claims, closure, sensitivity
from smawire.analysis.coverage import coverage, outcomes
from smawire.analysis.radiation import MEASURED
from smawire.params import Params
from smawire.physics.laws import correlations_of
from smawire.store import Record


def diagnose(
    *,
    runs: pd.DataFrame,
    notes: pd.DataFrame,
    steps: pd.DataFrame,
    traces: pd.DataFrame,
    vacuum: pd.DataFrame,
    points: pd.DataFrame,
    budget: pd.DataFrame,
    fits: Record,
    comparison: Record,
    params: Params,
) -> tuple[Record, pd.DataFrame, pd.DataFrame]:
    """The diagnostics; then the predicted steps and the cooling estimates behind two of them."""
    runs = outcomes(runs, traces, points)
    notes = _with_run_notes(notes, traces)
    grid = coverage(runs)
    effects = sensitivity.method_effects(steps, fits, params)
    laws = correlations_of(fits)
    measured = [load["load_mpa"] for load in fits["loads"] if load["emissivity_source"] == MEASURED]
    vacuum = vacuum[vacuum.load_mpa.isin(measured)]  # a set emissivity makes the rest moot
    left_out = runs[runs.left_out != ""]
    document = {
        "data": fits["data"],
        "sample_ignored": bool((notes.kind == "sample").any()),
        "runs": len(runs),
        "warnings": [
            *attention.about_scale(points),
            *attention.about_fits(fits, points),
            *attention.about_runs(runs, steps, notes, grid),
            *attention.about_offsets(runs, traces),
            *attention.about_radiation(vacuum, fits),
            *attention.about_points(points, vacuum, effects, params),
        ],
        "left_out": dict(zip(left_out.run, left_out.left_out, strict=True)),
        "notes": notes[notes.kind != "sample"].to_dict("records"),
        "coverage": grid,
        "method_effects": effects,
        "budget": sensitivity.budget_by_pressure(points, budget),
        "claims": claims.paper_claims(laws, params.wire.slenderness, comparison["pairs"]),
        "against_published": claims.against_published(laws),
    }
    predicted = closure.predicted_steps(steps, fits, params)
    return document, predicted, closure.cooling_estimates(traces, points, fits, params)


def _with_run_notes(notes: pd.DataFrame, traces: pd.DataFrame) -> pd.DataFrame:
    more = [
        (run, kind, detail)
        for kind, column in (
            ("spikes", traces.spikes),
            ("a doubtful ambient", traces.ambient_doubt),
        )
        for run, detail in zip(traces.run, column, strict=True)
        if detail
    ]
    return pd.concat(
        [notes, pd.DataFrame(more, columns=notes.columns, dtype="str")], ignore_index=True
    )
